"""Measures in words: what to do, whether it pays, and what was saved in the end."""

from analytics.energy.appraisal import Appraisal
from analytics.energy.measures import Futile, Gap
from analytics.energy.verification import LEAST_DAYS, Basis
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.savings.assessment import Assessment, Finding
from assetapp.engineering.savings.models import MeasureKind
from assetapp.engineering.savings.promises import OrderedMeasure

KINDS = {
    MeasureKind.OVERHAUL: _l("Overhaul the pump"),
    MeasureKind.TRIM: _l("Trim the impeller"),
    MeasureKind.DRIVE: _l("Fit a speed drive"),
    MeasureKind.UNTHROTTLE: _l("Open the throttled valve"),
    MeasureKind.CLEAN: _l("Clean the pipes"),
    MeasureKind.ENLARGE: _l("Enlarge a pipe"),
    MeasureKind.MOTOR: _l("Fit a better motor"),
    MeasureKind.PUMP: _l("Fit another pump"),
}
GAPS = {
    Gap.POWER: _l(
        "Needs three recent readings of power, or of current with the motor's nameplate."
    ),
    Gap.DUTY: _l("Needs readings of flow and pressures, taken together with the power."),
    Gap.SPEED: _l("Needs readings of speed or frequency."),
    Gap.SYSTEM: _l("Needs the pump's system, with its delivery level or pressure."),
    Gap.CURVES: _l("Needs the pump's curves of head and efficiency."),
    Gap.REACH: _l("Needs curves that reach the flow at which the pump runs, or would run."),
    Gap.MOTOR: _l("Needs the motor's rated power and efficiency."),
    Gap.BASELINE: _l("Needs a baseline of efficiency, learned from flow, pressures and power."),
    Gap.PIPES: _l("Needs the lengths and bores of the pipes; any new bore must be larger."),
    Gap.NEW_MOTOR: _l("Needs the efficiency of the motor on offer."),
    Gap.NEW_PUMP: _l("Needs a catalogue pump that suits the duty, or an attainable efficiency."),
}
_FUTILE = {
    Futile.NO_GAIN: _l("The energy would change by less than the method can tell."),
    Futile.NOT_WORN: _l("The readings show no loss of efficiency against the baseline."),
    Futile.HAS_DRIVE: _l("The pump already has a speed drive."),
    Futile.NO_SPARE_HEAD: _l("The pump gives no more head than its system needs."),
    Futile.WHOLE_IMPELLER: _l(
        "A smaller impeller would not give the highest or the required flow, or would need more "
        "hours than a year has."
    ),
    Futile.VALVE_NEEDED: _l(
        "Demand sets the flow, so at a fixed speed another valve would take up the head. Any "
        "more flow would usually raise the power."
    ),
    Futile.VALVE_TAKES_IT: _l(
        "Demand sets the flow, so at a fixed speed a valve would take up the head that is gained."
    ),
    Futile.SMOOTH: _l("No pipe is described as scaled or rough."),
    Futile.GOOD_MOTOR: _l("The motor is already as efficient as the new one would be."),
}
BASES = {
    Basis.FLOW: _l("Power before and after, at the same flow."),
    Basis.DUTY: _l("Power before and after, at the same flow and head."),
    Basis.VOLUME: _l("Energy for each cubic metre, before and after."),
}


def percent(share: float | None) -> str:
    return amount(share, Dimension.SHARE, figures=2)


def money(value: float | None, currency: str) -> str:
    """An estimated sum, rounded so that it shows no more figures than are known."""
    return display.UNKNOWN if value is None else f"{display.number(value)} {currency}".strip()


def years(value: float | None) -> str:
    return display.UNKNOWN if value is None else _("%(n)s years", n=display.number(value, 2))


def saving(share: float | None, kwh: float | None, value: float | None, currency: str) -> str:
    """A saving as a share of the energy, and as yearly energy and money where they are known."""
    parts = [_("%(share)s of the energy", share=percent(share))]
    if kwh is not None:
        parts.append(_("%(amount)s a year", amount=f"{amount(kwh)} kWh"))
    if value is not None:
        parts.append(_("%(amount)s a year", amount=money(value, currency)))
    return ", ".join(parts)


class DesignFigures:
    """The named figures of a finding, such as a trim's diameter or a drive's slowest speed."""

    def __init__(self, finding: Finding) -> None:
        self._figures = finding.figures

    def has(self, name: str) -> bool:
        return name in self._figures

    def text(self, name: str) -> str:
        return str(self._figures[name])

    def number(self, name: str) -> float:
        """A figure in SI, or 0 if the finding lacks it."""
        return float(self._figures.get(name, 0.0))

    def show(self, name: str, dimension: Dimension) -> str:
        """A figure with its unit, for the user."""
        return amount(self.number(name), dimension)


def action(kind: MeasureKind, finding: Finding) -> str:
    """What to do, or why the measure saves nothing, or which data it lacks."""
    if finding.gap:
        return str(GAPS[finding.gap])
    if not finding.futile:
        return _task(kind, DesignFigures(finding))
    extra_w = -(finding.saved_w or 0)
    if finding.futile == Futile.NO_GAIN and extra_w > 0:
        return _("It would draw %(power)s more.", power=amount(extra_w, Dimension.POWER))
    return str(_FUTILE[finding.futile])


def _task(kind: MeasureKind, figures: DesignFigures) -> str:
    def share(name: str) -> str:
        return figures.show(name, Dimension.SHARE)

    match kind:
        case MeasureKind.OVERHAUL:
            return _("Win back the %(share)s of its efficiency that is lost.", share=share("lost"))
        case MeasureKind.TRIM:
            return _("Cut the impeller to %(share)s of its diameter.", share=share("diameter"))
        case MeasureKind.DRIVE:
            if figures.number("fastest") - figures.number("slowest") < 0.01:
                return _("Run at %(share)s of today's speed.", share=share("fastest"))
            return _(
                "Run at %(low)s to %(high)s of today's speed.",
                low=share("slowest"),
                high=share("fastest"),
            )
        case MeasureKind.UNTHROTTLE:
            head = figures.show("spare_m", Dimension.HEIGHT)
            return _("Remove the %(head)s that is lost beyond the system's need.", head=head)
        case MeasureKind.CLEAN:
            return _("Descale: %(sections)s.", sections=figures.text("sections"))
        case MeasureKind.ENLARGE:
            return _(
                "Take “%(name)s” from %(old)s to %(new)s.",
                name=figures.text("sections"),
                old=figures.show("old", Dimension.BORE),
                new=figures.show("new", Dimension.BORE),
            )
        case MeasureKind.MOTOR:
            return _("Go from %(old)s to %(new)s at full load.", old=share("old"), new=share("new"))
        case MeasureKind.PUMP:
            if figures.has("model"):
                return _("Fit %(model)s, from the catalogue.", model=figures.text("model"))
            efficiency = share("efficiency")
            return _("Choose one that is %(share)s efficient at this duty.", share=efficiency)


def verdict(appraisal: Appraisal | None, assessment: Assessment, currency: str) -> str:
    """Whether a measure pays, or what is needed to tell."""
    if appraisal is None:
        if assessment.run_s_per_year is None:
            return _("To price it, log the run hours or state them.")
        return _("To price it, give the site an energy price.")
    if appraisal.saving <= 0:
        return _("It never pays: the added upkeep takes the whole saving.")
    limits = {"n": appraisal.terms.years, "most": money(appraisal.break_even, currency)}
    if appraisal.npv is None:
        return _("It pays within %(n)s years if it costs under %(most)s.", **limits)
    if appraisal.npv < 0:
        return _(
            "It does not pay within %(n)s years: it would have to cost under %(most)s.", **limits
        )
    return _("It pays: the investment is back in %(time)s.", time=years(appraisal.payback_years))


def promised(job: OrderedMeasure) -> str:
    """The saving that was expected when the measure was ordered."""
    return _saving_of(job, job.promised_share)


def measured(job: OrderedMeasure) -> str:
    """The saving that the readings show, or why they show none yet."""
    if not job.completed:
        return _("Measured once the order is completed.")
    measurement = job.measured
    if measurement is None:
        return _("Too few readings yet.")
    if measurement.share is None or measurement.doubt is None:
        return _(
            "Too few readings yet: %(before)s days before and %(after)s after have metered flow, "
            "pressures and power at like duty. Each side needs %(least)s.",
            before=measurement.days_before,
            after=measurement.days_after,
            least=LEAST_DAYS,
        )
    return _(
        "%(saving)s (± %(doubt)s of the energy)",
        saving=_saving_of(job, measurement.share),
        doubt=percent(measurement.doubt),
    )


def outcome(job: OrderedMeasure) -> tuple[str, str] | None:
    """A word on the measured saving against the promise, and its tone. None until measured."""
    measurement = job.measured
    if measurement is None or measurement.share is None:
        return None
    uncertainty = measurement.doubt or 0.0
    if measurement.share < -uncertainty:
        return _("Draws more"), "critical"
    if measurement.share <= uncertainty:
        return _("No saving shown"), "warning"
    # A promise is an estimate too, so a tenth under it still keeps it.
    if measurement.share + uncertainty < 0.9 * job.promised_share:
        return _("Less than promised"), "warning"
    return _("Promise kept"), "good"


def _saving_of(job: OrderedMeasure, share: float) -> str:
    appraisal = job.appraisal(share)
    money_per_year = appraisal.saving if appraisal else None
    return saving(share, job.kwh_per_year(share), money_per_year, job.promise.currency)
