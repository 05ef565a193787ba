"""The assumptions behind a measure's saving, as sentences: on its method, duty and money."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from analytics.energy.appraisal import Terms
from analytics.energy.regulation import LEAST_PLAIN_TRIM, LEAST_TRUSTED, SLOWEST, WINDOW
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.display import amount
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.engineering.savings.assessment import Assessment, Finding
from assetapp.engineering.savings.models import MeasureKind, Quote
from assetapp.engineering.savings.wording import DesignFigures, money, percent


def of_method(kind: MeasureKind, finding: Finding, assessment: Assessment) -> Iterator[str]:
    """What was assumed in working out a measure, and what to check before making it."""
    figures = DesignFigures(finding)
    yield from _of_kind(kind, figures)
    # An overhaul and a new motor are taken to leave the flow and the head as they are.
    if kind not in (MeasureKind.OVERHAUL, MeasureKind.MOTOR):
        yield from _of_system(figures, assessment)


def _of_kind(kind: MeasureKind, figures: DesignFigures) -> Iterator[str]:
    match kind:
        case MeasureKind.OVERHAUL:
            yield _(
                "The pump returns to its own baseline, and does the same work. If the head that "
                "it regains is throttled away, it saves less. Wear will begin again."
            )
        case MeasureKind.TRIM:
            yield _("Flow goes with the diameter, and head with its square.")
            if figures.number("of_full") < LEAST_PLAIN_TRIM:
                yield _("For so deep a trim, ask the maker for its curve.")
        case MeasureKind.DRIVE:
            yield from _of_drive(figures)
        case MeasureKind.UNTHROTTLE:
            yield _(
                "The spare head is taken to be lost in a valve. If none is throttled, look for "
                "fouling, or for a loss that the system's description lacks."
            )
        case MeasureKind.CLEAN | MeasureKind.ENLARGE:
            head = figures.show("eased_m", Dimension.HEIGHT)
            yield _("At today's flow the pipes would lose %(head)s less.", head=head)
            if kind == MeasureKind.CLEAN:
                roughness = figures.show("roughness_m", Dimension.ROUGHNESS)
                yield _("Cleaning is assumed to leave a roughness of %(size)s.", size=roughness)
            else:
                yield _("Its fittings are enlarged with it, and its roughness stays the same.")
        case MeasureKind.MOTOR:
            yield _("The new motor has the same size and speed. A faster one would draw more.")
            if not figures.number("stated"):
                yield _("Its efficiency is NEMA Premium for an enclosed 60 Hz motor (second-hand).")
        case MeasureKind.PUMP:
            yield _("The motor is kept. Check the NPSH required, the materials and the flanges.")


def _of_drive(figures: DesignFigures) -> Iterator[str]:
    yield _(
        "In each band the speed is that at which the pump's curve meets the head needed, "
        "and at least %(least)s. A typical drive's own loss is taken off.",
        least=percent(SLOWEST),
    )
    yield _(
        "The cube law alone would promise %(power)s, as it leaves out the static head and "
        "the drive's loss.",
        power=figures.show("cube_law_w", Dimension.POWER),
    )
    if figures.number("torque"):
        torque = figures.show("torque", Dimension.SHARE)
        yield _("The torque reaches %(share)s of the motor's rating.", share=torque)
    if figures.number("slowest") < LEAST_TRUSTED:
        yield _("So far under its speed, the pump may depart from the affinity laws.")


def _of_system(figures: DesignFigures, assessment: Assessment) -> Iterator[str]:
    """What the system needs of the pump, and how the pump would run in it afterwards."""
    if assessment.static_m is None:
        yield _("With no system described, the measured head is taken as needed.")
        return
    yield _(
        "The head needed is that of “%(name)s”, with %(static)s of static head.",
        name=assessment.system,
        static=amount(assessment.static_m, Dimension.HEIGHT),
    )
    if figures.number("spare_m"):
        spare = figures.show("spare_m", Dimension.HEIGHT)
        yield _("On average the pump gives %(spare)s more.", spare=spare)

    share_of_hours = figures.number("hours")  # 0 if the hours do not change
    if figures.has("hours"):
        yield _(
            "The same volume is pumped at %(flow)s and %(power)s, in %(share)s of today's hours. "
            "The saving needs the pump to stop when that volume is delivered.",
            flow=figures.show("flow_m3_s", Dimension.FLOW),
            power=figures.show("input_w", Dimension.POWER),
            share=figures.show("hours", Dimension.SHARE),
        )
    else:
        yield _("The flows and the hours stay as they are.")

    if assessment.required_m3_s:
        flow = amount(assessment.required_m3_s, Dimension.FLOW)
        yield _("The pump is required to give %(flow)s.", flow=flow)
    elif share_of_hours > 1:
        yield _("No required flow is stated for the system, so a lower one is allowed.")
    if assessment.in_company:
        yield _(
            "Other pumps run with it, and are taken to get the same measure. Alone, a weakened "
            "pump would lose flow to them. The saving is this pump's part."
        )
    if figures.number("outside") > 0:
        low, high = WINDOW
        yield _(
            "For %(share)s of the time it would run outside %(low)s to %(high)s of its "
            "best-efficiency flow.",
            share=percent(figures.number("outside")),
            low=percent(low),
            high=percent(high),
        )
    if 0 < share_of_hours < 1:
        yield _("At the higher flow, check the motor's load and the NPSH margin.")


def of_duty(assessment: Assessment, zone: ZoneInfo) -> Iterator[str]:
    """Where the pump's duty and its yearly hours come from."""

    def local_day(time_ms: int) -> str:
        return display.day(from_ms(time_ms).astimezone(zone).date())

    if assessment.span:
        first_ms, last_ms = assessment.span
        yield _(
            "The duty is that of %(count)s readings from %(first)s to %(last)s, at a mean of "
            "%(power)s, and is taken to hold all year.",
            count=assessment.readings,
            first=local_day(first_ms),
            last=local_day(last_ms),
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
    """The energy price, the discounting, and what the quote adds."""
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
