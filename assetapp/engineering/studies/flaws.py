"""Why a pump is rejected for a duty, or kept with a reservation, in words."""

from collections.abc import Sequence

from analytics.energy.regulation import LEAST_TRUSTED, WINDOW
from analytics.hydraulics.wells import NPSH_MARGIN_M
from analytics.sizing.selection import Fit, Flaw
from assetapp.core.language.i18n import _l
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension

_SENTENCES = {
    Flaw.NO_HEAD: _l("Its curve gives no head."),
    Flaw.TOO_WEAK: _l("Too small: it would need %(scale)s of its impeller or speed."),
    Flaw.TOO_STRONG: _l(
        "Too large: it would need %(scale)s of its impeller or speed, and the least is %(least)s."
    ),
    Flaw.OFF_CURVE: _l("The duty lies outside the maker's curve."),
    Flaw.UNSTABLE: _l("The duty lies where its head rises with flow, so it would hunt."),
    Flaw.OUTSIDE_WINDOW: _l(
        "It would run at %(share)s of best-efficiency flow, outside %(low)s to %(high)s."
    ),
    Flaw.CAVITATES: _l("It needs %(npshr)s of NPSH. The margin is %(margin)s, under %(needed)s."),
    Flaw.OVERLOADS: _l("It needs %(shaft)s, and its motor has %(motor)s."),
    Flaw.TOO_WIDE: _l("At %(width)s it is too wide."),
    Flaw.DEEP_TRIM: _l("For a trim of over a tenth, ask for the maker's curve."),
    Flaw.OVERSPEED: _l("It would run above the curve's speed. Ask the maker."),
    Flaw.OFF_BEST: _l("It would run well under its best-efficiency flow."),
    Flaw.RUNS_OUT: _l(
        "At the cut-in it would run past %(high)s of best-efficiency flow, or off its curve, and "
        "the set would start more often than designed. A steeper curve suits it better."
    ),
    Flaw.TIGHT_NPSH: _l("Its NPSH margin of %(margin)s is under the %(advised)s that is advised."),
    Flaw.TIGHT_MOTOR: _l(
        "Its motor should have %(least_motor)s, for a margin and the whole curve."
    ),
    Flaw.POWER_UNKNOWN: _l("Its curve gives no efficiency or power here."),
    Flaw.BEST_UNKNOWN: _l("Its curve shows no point of best efficiency."),
    Flaw.NPSH_UNKNOWN: _l("Its curve gives no NPSH here."),
    Flaw.WIDTH_UNKNOWN: _l("Its outside diameter is not known."),
}


def describe_flaws(fit: Fit, flaws: Sequence[Flaw]) -> list[str]:
    """A sentence for each flaw, with the pump's figures in the user's units."""
    if not flaws:
        return []
    lowest_share, highest_share = WINDOW
    figures = {
        "scale": amount(fit.scale, Dimension.SHARE),
        "least": amount(LEAST_TRUSTED, Dimension.SHARE),
        "share": amount(fit.best_flow_share, Dimension.SHARE),
        "low": amount(lowest_share, Dimension.SHARE),
        "high": amount(highest_share, Dimension.SHARE),
        "npshr": amount(fit.npshr_m, Dimension.HEIGHT),
        "margin": amount(fit.npsh_margin_m, Dimension.HEIGHT),
        "needed": amount(NPSH_MARGIN_M, Dimension.HEIGHT),
        "advised": amount(fit.advised_npsh_margin_m, Dimension.HEIGHT),
        "shaft": amount(fit.shaft_w, Dimension.SHAFT_POWER),
        "motor": amount(fit.motor_w, Dimension.SHAFT_POWER),
        "least_motor": amount(fit.least_motor_w, Dimension.SHAFT_POWER),
        "width": amount(fit.offer.outside_diameter_m, Dimension.BORE),
    }
    return [str(_SENTENCES[flaw]) % figures for flaw in flaws]
