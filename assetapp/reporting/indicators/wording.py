"""Each indicator's name and definition, and its figure and its change in words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from assetapp.core.language.i18n import _, _l, ngettext
from assetapp.core.values import display
from assetapp.core.values.display import Tile, amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.wording import coverage
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.reporting.indicators import records
from assetapp.reporting.indicators.period import Money, Period

NO_DATA = _l("no data")


def money(amounts: Money) -> str:
    """Amounts in several currencies as a sum, such as "85.0 USD + 3.00 EUR"."""
    parts = [f"{display.number(value)} {currency}".strip() for currency, value in amounts.items()]
    return " + ".join(parts) or str(NO_DATA)


def hours(seconds: float | None) -> str:
    return amount(seconds, Dimension.DURATION)


def _percent(share: float) -> str:
    if 0.99 < share < 1:
        # A little downtime must not be rounded to 100 %.
        return amount(min(share, 0.9999), Dimension.SHARE, figures=4)
    return amount(share, Dimension.SHARE)


class Better(Enum):
    """Which way an indicator moves when things improve."""

    HIGHER = auto()
    LOWER = auto()


class Remark(NamedTuple):
    text: str
    tone: str


@dataclass(frozen=True)
class Indicator:
    """How one figure of a `Period` is presented."""

    attribute: str  # of `Period`
    label: str
    definition: str
    in_words: Callable[[Any], str]
    note: Callable[[Period], str]  # the line under the figure
    tables: Sequence[Callable[[Period], records.Table]]
    better: Better | None = None

    def value(self, period: Period) -> Any:
        """The figure, or None if there is no data."""
        value = getattr(period, self.attribute)
        return None if value == {} else value

    def shown(self, period: Period) -> str:
        value = self.value(period)
        return str(NO_DATA) if value is None else self.in_words(value)

    def tile(self, period: Period) -> Tile:
        tone = "neutral" if self.value(period) is None else ""
        return Tile(self.label, self.shown(period), self.note(period), tone)

    def change(self, period: Period) -> Remark | None:
        """The change from the period before. None unless both have a figure and the two differ."""
        current = self.value(period)
        previous = self.value(period.before)
        if current is None or previous is None:
            return None
        current_text = self.in_words(current)
        previous_text = self.in_words(previous)
        if current_text == previous_text:
            return None

        text = _(
            "%(name)s: from %(before)s to %(now)s.",
            name=self.label,
            before=previous_text,
            now=current_text,
        )
        if self.better is None:
            return Remark(text, "neutral")
        improved = current > previous if self.better == Better.HIGHER else current < previous
        if improved:
            return Remark(f"{text} {_('Better.')}", "good")
        return Remark(f"{text} {_('Worse.')}", "warning")


def _about_availability(period: Period) -> str:
    if not period.service_times:
        return _("No asset has an order or a reading yet.")
    return ngettext(
        "%(hours)s of downtime on %(num)s asset",
        "%(hours)s of downtime on %(num)s assets",
        len(period.service_times),
        hours=hours(period.down_s),
    )


def _about_mtbf(period: Period) -> str:
    if not period.service_times:
        return ""
    return ngettext(
        "%(num)s failure in %(hours)s of operation",
        "%(num)s failures in %(hours)s of operation",
        len(period.failures),
        hours=hours(period.operating_s),
    )


def _about_mttr(period: Period) -> str:
    if not period.repairs:
        return _("No repair with a recorded stop ended.")
    return ngettext(
        "%(num)s repair; %(hours)s with the waiting",
        "%(num)s repairs; %(hours)s each with the waiting",
        len(period.repairs),
        hours=hours(period.mean_downtime_s),
    )


def _about_compliance(period: Period) -> str:
    if not period.due_tasks:
        return _("No preventive work fell due.")
    in_time = [task for task in period.due_tasks if task.in_time]
    return _("%(done)s of %(due)s in time", done=len(in_time), due=len(period.due_tasks))


def _about_planned(period: Period) -> str:
    if not period.completed:
        return _("No order was completed.")
    return _(
        "Corrective: %(corrective)s of %(all)s orders",
        corrective=len(period.completed_of(OrderType.CORRECTIVE)),
        all=len(period.completed),
    )


def _about_backlog(period: Period) -> str:
    facts = [ngettext("%(num)s order", "%(num)s orders", len(period.backlog))]
    if period.backlog_s:
        facts.append(hours(period.backlog_s))
    unestimated = [order for order in period.backlog if not order.estimated_s]
    if unestimated:
        facts.append(_("%(num)s with no estimate", num=len(unestimated)))
    sentences = [", ".join(facts) + "."]
    if not period.crew_week_s:
        sentences.append(_("Give each site its crew hours a week."))
    return " ".join(sentences)


def _about_cost(period: Period) -> str:
    count = len(period.unpriced)
    if not count:
        return ""
    return ngettext(
        "%(num)s order is not fully priced.", "%(num)s orders are not fully priced.", count
    )


def _about_energy(period: Period) -> str:
    if period.energy_j is None:
        return _("It needs readings of power or current.")
    sentences = []
    if period.energy_cost:
        sentences.append(f"{money(period.energy_cost)}.")
    sentences.append(
        _("Readings cover %(share)s of the time in service.", share=coverage(period.energy))
    )
    if period.energy.estimated.energy_j:
        sentences.append(_("Gaps are estimated."))
    if not period.energy.whole:
        sentences.append(_("Gaps that have no estimate add to that."))
    return " ".join(sentences)


def _about_saved(period: Period) -> str:
    if not period.savings:
        return _("No saving has been measured yet.")
    return ngettext("%(num)s measure", "%(num)s measures", len(period.savings))


INDICATORS = {
    "availability": Indicator(
        attribute="availability",
        label=_l("Availability"),
        definition=_l(
            "Time in service less downtime, over time in service. Planned stops count as downtime, "
            "stops that overlap count once, and standby counts as up. Assets with no order or "
            "reading are left out."
        ),
        in_words=_percent,
        note=_about_availability,
        tables=[records.stops, records.service_times],
        better=Better.HIGHER,
    ),
    "mtbf": Indicator(
        attribute="mtbf_s",
        label=_l("MTBF"),
        definition=_l(
            "Mean time between failures: operating time over failures. A failure is a corrective "
            "order, and those of one stop count once. Where run hours are unknown, the time that "
            "the asset was up stands in."
        ),
        in_words=hours,
        note=_about_mtbf,
        tables=[records.failures, records.service_times],
        better=Better.HIGHER,
    ),
    "mttr": Indicator(
        attribute="mttr_s",
        label=_l("MTTR"),
        definition=_l(
            "Mean time to repair, of the failures whose stop ended in the period. It is the stop "
            "less the waiting before the order was started or while it was on hold. If the order "
            "was not started during the stop, the whole stop counts."
        ),
        in_words=hours,
        note=_about_mttr,
        tables=[records.repairs],
        better=Better.LOWER,
    ),
    "compliance": Indicator(
        attribute="compliance",
        label=_l("Plan compliance"),
        definition=_l(
            "Preventive work done in time, over that which fell due. The grace is a tenth of a "
            "plan's calendar interval. Missed, cancelled and deferred dates count against it; work "
            "that is still within its grace is left out."
        ),
        in_words=_percent,
        note=_about_compliance,
        tables=[records.due_tasks],
        better=Better.HIGHER,
    ),
    "planned": Indicator(
        attribute="planned_share",
        label=_l("Planned work"),
        definition=_l(
            "Preventive and predictive orders, over all the orders completed in the period."
        ),
        in_words=_percent,
        note=_about_planned,
        tables=[records.completed_orders],
        better=Better.HIGHER,
    ),
    "backlog": Indicator(
        attribute="backlog_weeks",
        label=_l("Backlog"),
        definition=_l(
            "The estimated hours of the orders that were unfinished at the period's end, over the "
            "crew's hours a week. Two to six weeks is a usual aim."
        ),
        in_words=lambda weeks: _("%(n)s weeks", n=display.number(weeks, 2)),
        note=_about_backlog,
        tables=[records.backlog],
    ),
    "cost": Indicator(
        attribute="cost",
        label=_l("Maintenance cost"),
        definition=_l(
            "Labour, parts and other costs of the orders closed in the period, by currency."
        ),
        in_words=money,
        note=_about_cost,
        tables=[records.cost_by_asset, records.cost_by_order],
    ),
    "energy": Indicator(
        attribute="energy_j",
        label=_l("Energy"),
        definition=_l(
            "What the pumps drew: measured, plus an estimate for the time that readings miss."
        ),
        in_words=lambda energy_j: amount(energy_j, Dimension.ENERGY),
        note=_about_energy,
        tables=[records.energy],
    ),
    "saved": Indicator(
        attribute="saved",
        label=_l("Money saved"),
        definition=_l(
            "The savings that readings showed after a measure was carried out, at the hours and "
            "price of its promise, for the part of the period since then. Promises are not counted."
        ),
        in_words=money,
        note=_about_saved,
        tables=[records.savings],
    ),
}


def changes(period: Period) -> list[Remark]:
    """A sentence for each indicator that differs from the period before."""
    remarks = [indicator.change(period) for indicator in INDICATORS.values()]
    return [remark for remark in remarks if remark]
