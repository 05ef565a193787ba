"""What a fit and a replacement policy mean, in plain words."""

from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import Flaw, Pattern
from assetapp.core.language.i18n import _, _l, ngettext

FLAWS = {
    Flaw.BAD_AGE: _l("Every age has to be a number above zero."),
    Flaw.BAD_INTERVAL: _l(
        "An interval is the age when last seen sound, then the later age when found failed."
    ),
    Flaw.TOO_FEW: _l("A fit needs at least two failures."),
    Flaw.NO_SPREAD: _l(
        "The failures may all have come at the same age, so they show nothing of how lives vary."
    ),
    Flaw.UNDETERMINED: _l("These lives say too little to fix a shape and a scale."),
}
PATTERNS = {
    Pattern.WEAR_OUT: _l("Wears out"),
    Pattern.RANDOM: _l("Fails at random"),
    Pattern.EARLY: _l("Fails early"),
    Pattern.UNCLEAR: _l("Not clear yet"),
}
MEANINGS = {
    Pattern.WEAR_OUT: _l("The older it is, the likelier it is to fail."),
    Pattern.RANDOM: _l(
        "An old one is about as likely to fail as a new one. "
        "Watch its condition, and look for causes in how the machine is run."
    ),
    Pattern.EARLY: _l(
        "A new one is likelier to fail than an old one. "
        "Look at fitting, alignment, start-up and the quality of the spares."
    ),
    Pattern.UNCLEAR: _l(
        "The failures so far could be chance, and do not show whether age matters. "
        "More of them will tell."
    ),
}


def why_no_age_pays(policy: AgeReplacement) -> str:
    """Why replacing at a fixed age costs more than running to failure."""
    if policy.failure_cost <= policy.planned_cost:
        return _("No age pays, as a failure costs no more than planned work.")
    if policy.life.shape <= 1:
        return _("No age pays, as a new part is no less likely to fail than an old one.")
    return _("No age pays, as the risk grows too slowly to make up for the life thrown away.")


def more_failures(count: int) -> str:
    return ngettext("Needs %(num)s more failure.", "Needs %(num)s more failures.", count)
