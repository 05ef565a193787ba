"""Measures in words: what to do, whether it pays, and what was assumed."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from analytics.energy.appraisal import Appraisal, Terms
from analytics.energy.measures import Futile, Gap
from analytics.energy.regulation import LEAST_PLAIN_TRIM, LEAST_TRUSTED, SLOWEST, WINDOW
from analytics.energy.verification import LEAST_DAYS, Basis
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.display import amount
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.engineering.savings.assessment import Assessment, Finding
from assetapp.engineering.savings.models import MeasureKind, Quote
from assetapp.engineering.savings.promises import Ordered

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
    """An estimate, so with no more figures than it has."""
    return display.UNKNOWN if value is None else f"{display.number(value)} {currency}".strip()


def years(value: float | None) -> str:
    return display.UNKNOWN if value is None else _("%(n)s years", n=display.number(value, 2))


def saving(share: float | None, kwh: float | None, value: float | None, currency: str) -> str:
    parts = [_("%(share)s of the energy", share=percent(share))]
    parts += [] if kwh is None else [_("%(amount)s a year", amount=f"{amount(kwh)} kWh")]
    parts += [] if value is None else [_("%(amount)s a year", amount=money(value, currency))]
    return ", ".join(parts)


class _Figures:
    """A finding's figures, for showing."""

    def __init__(self, finding: Finding) -> None:
        self.all = finding.figures

    def __getitem__(self, name: str) -> float:
        return float(self.all.get(name, 0.0))

    def __call__(self, name: str, dimension: Dimension = Dimension.SHARE) -> str:
        return amount(self[name], dimension)


def action(kind: MeasureKind, finding: Finding) -> str:
    if finding.gap:
        return str(GAPS[finding.gap])
    if finding.futile == Futile.NO_GAIN and (extra_w := -(finding.saved_w or 0)) > 0:
        return _("It would draw %(power)s more.", power=amount(extra_w, Dimension.POWER))
    return str(_FUTILE[finding.futile]) if finding.futile else _task(kind, _Figures(finding))


def _task(kind: MeasureKind, f: _Figures) -> str:
    match kind:
        case MeasureKind.OVERHAUL:
            return _("Win back the %(share)s of its efficiency that is lost.", share=f("lost"))
        case MeasureKind.TRIM:
            return _("Cut the impeller to %(share)s of its diameter.", share=f("diameter"))
        case MeasureKind.DRIVE if f["fastest"] - f["slowest"] < 0.01:
            return _("Run at %(share)s of today's speed.", share=f("fastest"))
        case MeasureKind.DRIVE:
            speeds = {"low": f("slowest"), "high": f("fastest")}
            return _("Run at %(low)s to %(high)s of today's speed.", **speeds)
        case MeasureKind.UNTHROTTLE:
            head = f("spare_m", Dimension.HEIGHT)
            return _("Remove the %(head)s that is lost beyond the system's need.", head=head)
        case MeasureKind.CLEAN:
            return _("Descale: %(sections)s.", sections=f.all["sections"])
        case MeasureKind.ENLARGE:
            bores = {name: f(name, Dimension.BORE) for name in ("old", "new")}
            return _("Take “%(name)s” from %(old)s to %(new)s.", name=f.all["sections"], **bores)
        case MeasureKind.MOTOR:
            return _("Go from %(old)s to %(new)s at full load.", old=f("old"), new=f("new"))
        case MeasureKind.PUMP if "model" in f.all:
            return _("Fit %(model)s, from the catalogue.", model=f.all["model"])
        case MeasureKind.PUMP:
            return _("Choose one that is %(share)s efficient at this duty.", share=f("efficiency"))


def verdict(appraisal: Appraisal | None, assessment: Assessment, currency: str) -> str:
    if appraisal is None:
        if assessment.run_s_per_year is None:
            return _("To price it, log the run hours or state them.")
        return _("To price it, give the site an energy price.")
    if appraisal.saving <= 0:
        return _("It never pays: the added upkeep takes the whole saving.")
    values = {"n": appraisal.terms.years, "most": money(appraisal.break_even, currency)}
    if appraisal.npv is None:
        return _("It pays within %(n)s years if it costs under %(most)s.", **values)
    if appraisal.npv < 0:
        return _(
            "It does not pay within %(n)s years: it would have to cost under %(most)s.", **values
        )
    return _("It pays: the investment is back in %(time)s.", time=years(appraisal.payback_years))


def of_method(kind: MeasureKind, finding: Finding, assessment: Assessment) -> Iterator[str]:
    f = _Figures(finding)
    yield from _of_kind(kind, f)
    if kind in (MeasureKind.OVERHAUL, MeasureKind.MOTOR):
        return
    if assessment.static_m is None:
        yield _("With no system described, the measured head is taken as needed.")
        return
    yield _(
        "The head needed is that of “%(name)s”, with %(static)s of static head.",
        name=assessment.system,
        static=amount(assessment.static_m, Dimension.HEIGHT),
    )
    if f["spare_m"]:
        yield _("On average the pump gives %(spare)s more.", spare=f("spare_m", Dimension.HEIGHT))
    if "hours" in f.all:
        yield _(
            "The same volume is pumped at %(flow)s and %(power)s, in %(share)s of today's hours. "
            "The saving needs the pump to stop when that volume is delivered.",
            flow=f("flow_m3_s", Dimension.FLOW),
            power=f("input_w", Dimension.POWER),
            share=f("hours"),
        )
    else:
        yield _("The flows and the hours stay as they are.")
    if assessment.required_m3_s:
        flow = amount(assessment.required_m3_s, Dimension.FLOW)
        yield _("The pump is required to give %(flow)s.", flow=flow)
    elif f["hours"] > 1:
        yield _("No required flow is stated for the system, so a lower one is allowed.")
    if assessment.in_company:
        yield _(
            "Other pumps run with it, and are taken to get the same measure. Alone, a weakened "
            "pump would lose flow to them. The saving is this pump's part."
        )
    if f["outside"] > 0:
        yield _(
            "For %(share)s of the time it would run outside %(low)s to %(high)s of its "
            "best-efficiency flow.",
            share=percent(f["outside"]),
            low=percent(WINDOW[0]),
            high=percent(WINDOW[1]),
        )
    if f["hours"] and f["hours"] < 1:
        yield _("At the higher flow, check the motor's load and the NPSH margin.")


def _of_kind(kind: MeasureKind, f: _Figures) -> Iterator[str]:
    match kind:
        case MeasureKind.OVERHAUL:
            yield _(
                "The pump returns to its own baseline, and does the same work. If the head that "
                "it regains is throttled away, it saves less. Wear will begin again."
            )
        case MeasureKind.TRIM:
            yield _("Flow goes with the diameter, and head with its square.")
            if f["of_full"] < LEAST_PLAIN_TRIM:
                yield _("For so deep a trim, ask the maker for its curve.")
        case MeasureKind.DRIVE:
            yield _(
                "In each band the speed is that at which the pump's curve meets the head needed, "
                "and at least %(least)s. A typical drive's own loss is taken off.",
                least=percent(SLOWEST),
            )
            yield _(
                "The cube law alone would promise %(power)s, as it leaves out the static head and "
                "the drive's loss.",
                power=f("cube_law_w", Dimension.POWER),
            )
            if f["torque"]:
                yield _("The torque reaches %(share)s of the motor's rating.", share=f("torque"))
            if f["slowest"] < LEAST_TRUSTED:
                yield _("So far under its speed, the pump may depart from the affinity laws.")
        case MeasureKind.UNTHROTTLE:
            yield _(
                "The spare head is taken to be lost in a valve. If none is throttled, look for "
                "fouling, or for a loss that the system's description lacks."
            )
        case MeasureKind.CLEAN | MeasureKind.ENLARGE:
            head = f("eased_m", Dimension.HEIGHT)
            yield _("At today's flow the pipes would lose %(head)s less.", head=head)
            if kind == MeasureKind.CLEAN:
                roughness = f("roughness_m", Dimension.ROUGHNESS)
                yield _("Cleaning is assumed to leave a roughness of %(size)s.", size=roughness)
            else:
                yield _("Its fittings are enlarged with it, and its roughness stays the same.")
        case MeasureKind.MOTOR:
            yield _("The new motor has the same size and speed. A faster one would draw more.")
            if not f["stated"]:
                yield _("Its efficiency is NEMA Premium for an enclosed 60 Hz motor (second-hand).")
        case MeasureKind.PUMP:
            yield _("The motor is kept. Check the NPSH required, the materials and the flanges.")


def of_duty(assessment: Assessment, zone: ZoneInfo) -> Iterator[str]:
    if assessment.span:
        first, last = (display.day(from_ms(ms).astimezone(zone).date()) for ms in assessment.span)
        yield _(
            "The duty is that of %(count)s readings from %(first)s to %(last)s, at a mean of "
            "%(power)s, and is taken to hold all year.",
            count=assessment.readings,
            first=first,
            last=last,
            power=amount(assessment.input_w, Dimension.POWER),
        )
    if assessment.flow_estimated:
        yield _("The flow is estimated from the curve. Measure it before spending.")
    if assessment.power_estimated:
        yield _("The power is estimated from the current.")
    hours = amount(assessment.run_s_per_year, Dimension.DURATION)
    if assessment.hours_stated:
        yield _("It runs %(hours)s a year, as stated.", hours=hours)
    elif assessment.run_s_per_year:
        yield _("It runs %(hours)s a year, going by the last month.", hours=hours)


def of_money(
    price: float | None, currency: str, terms: Terms, quote: Quote | None
) -> Iterator[str]:
    if price:
        yield _(
            "Energy stays at %(price)s a kWh. Money is discounted at %(rate)s over %(n)s years.",
            price=money(price, currency),
            rate=percent(terms.rate),
            n=terms.years,
        )
    if quote and quote.upkeep_per_year:
        yield _("Upkeep changes by %(cost)s a year.", cost=money(quote.upkeep_per_year, currency))
    if quote and quote.source:
        yield _("Source of the investment: %(source)s", source=quote.source)


def promised(one: Ordered) -> str:
    return _saving_of(one, one.promised_share)


def measured(one: Ordered) -> str:
    """The saving that the readings show, or why they show none yet."""
    if not one.completed:
        return _("Measured once the order is completed.")
    if (found := one.measured) is None:
        return _("Too few readings yet.")
    if found.share is None or found.doubt is None:
        return _(
            "Too few readings yet: %(before)s days before and %(after)s after have metered flow, "
            "pressures and power at like duty. Each side needs %(least)s.",
            before=found.days_before,
            after=found.days_after,
            least=LEAST_DAYS,
        )
    return _(
        "%(saving)s (± %(doubt)s of the energy)",
        saving=_saving_of(one, found.share),
        doubt=percent(found.doubt),
    )


def outcome(one: Ordered) -> tuple[str, str] | None:
    """A word on the measured saving against the promise, and its tone."""
    if not one.measured or (share := one.measured.share) is None:
        return None
    doubt = one.measured.doubt or 0.0
    if share < -doubt:
        return _("Draws more"), "critical"
    if share <= doubt:
        return _("No saving shown"), "warning"
    # A promise is an estimate too, so a tenth under it still keeps it.
    if share + doubt < 0.9 * one.promised_share:
        return _("Less than promised"), "warning"
    return _("Promise kept"), "good"


def _saving_of(one: Ordered, share: float) -> str:
    value = appraisal.saving if (appraisal := one.appraisal(share)) else None
    return saving(share, one.kwh_per_year(share), value, one.promise.currency)
