"""Each indicator's name, definition and figure in words, and its trend."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from assetapp.core.language.i18n import _, _l, ngettext
from assetapp.core.values import display
from assetapp.core.values.display import Tile, amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.wording import coverage
from assetapp.reporting.indicators import records
from assetapp.reporting.indicators.period import Money, Period

NO_DATA = _l("no data")


def money(amounts: Money) -> str:
    parts = (f"{display.number(value)} {currency}".strip() for currency, value in amounts.items())
    return " + ".join(parts) or str(NO_DATA)


def hours(seconds: float | None) -> str:
    return amount(seconds, Dimension.DURATION)


def _share(value: float) -> str:
    """A little downtime must not be rounded to 100 %."""
    return (
        amount(min(value, 0.9999), Dimension.SHARE, figures=4)
        if 0.99 < value < 1
        else amount(value, Dimension.SHARE)
    )


@dataclass(frozen=True)
class Indicator:
    """`figure` names the attribute of a `Period`, and `better` is the sign of a good change."""

    figure: str
    label: str
    definition: str
    words: Callable[[Any], str]
    note: Callable[[Period], str]
    tables: Sequence[Callable[[Period], records.Table]]
    better: int = 0

    def value(self, period: Period) -> Any:
        value = getattr(period, self.figure)
        return None if value == {} else value

    def shown(self, period: Period) -> str:
        value = self.value(period)
        return str(NO_DATA) if value is None else self.words(value)

    def tile(self, period: Period) -> Tile:
        tone = "neutral" if self.value(period) is None else ""
        return Tile(self.label, self.shown(period), self.note(period), tone)

    def change(self, period: Period) -> tuple[str, str] | None:
        """From the period before, with its tone. None unless both have a figure and they differ."""
        now, before = self.value(period), self.value(period.before)
        shown = {"now": self.shown(period), "before": self.shown(period.before)}
        if now is None or before is None or shown["now"] == shown["before"]:
            return None
        good = self.better and self.better * (now - before) > 0
        tone = "good" if good else "warning" if self.better else "neutral"
        said = _("%(name)s: from %(before)s to %(now)s.", name=self.label, **shown)
        return f"{said} {_('Better.') if good else _('Worse.')}" if self.better else said, tone


def _about_availability(period: Period) -> str:
    if not period.service:
        return _("No asset has an order or a reading yet.")
    return ngettext(
        "%(hours)s of downtime on %(num)s asset",
        "%(hours)s of downtime on %(num)s assets",
        len(period.service),
        hours=hours(period.down_s),
    )


def _about_mtbf(period: Period) -> str:
    if not period.service:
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
    if not period.owed:
        return _("No preventive work fell due.")
    done = sum(one.in_time for one in period.owed)
    return _("%(done)s of %(due)s in time", done=done, due=len(period.owed))


def _about_planned(period: Period) -> str:
    if not period.completed:
        return _("No order was completed.")
    counts = {"corrective": period.corrective, "all": len(period.completed)}
    return _("Corrective: %(corrective)s of %(all)s orders", **counts)


def _about_backlog(period: Period) -> str:
    count, unknown = len(period.backlog), sum(not order.estimated_s for order in period.backlog)
    said = [ngettext("%(num)s order", "%(num)s orders", count)]
    said += [hours(period.backlog_s)] if period.backlog_s else []
    said += [_("%(num)s with no estimate", num=unknown)] if unknown else []
    hint = "" if period.crew_week_s else _("Give each site its crew hours a week.")
    return f"{', '.join(said)}. {hint}".strip()


def _about_cost(period: Period) -> str:
    count = period.unpriced
    said = ngettext(
        "%(num)s order is not fully priced.", "%(num)s orders are not fully priced.", count
    )
    return said if count else ""


def _about_energy(period: Period) -> str:
    if period.energy_j is None:
        return _("It needs readings of power or current.")
    said = [money(period.energy_cost) + "."] * bool(period.energy_cost)
    said.append(
        _("Readings cover %(share)s of the time in service.", share=coverage(period.energy))
    )
    said += [_("Gaps are estimated.")] * bool(period.energy.estimated.energy_j)
    said += [_("Gaps that have no estimate add to that.")] * (not period.energy.whole)
    return " ".join(said)


def _about_saved(period: Period) -> str:
    if not period.savings:
        return _("No saving has been measured yet.")
    return ngettext("%(num)s measure", "%(num)s measures", len(period.savings))


INDICATORS = {
    "availability": Indicator(
        "availability",
        _l("Availability"),
        _l(
            "Time in service less downtime, over time in service. Planned stops count as downtime, "
            "stops that overlap count once, and standby counts as up. Assets with no order or "
            "reading are left out."
        ),
        _share,
        _about_availability,
        [records.stops, records.service],
        better=1,
    ),
    "mtbf": Indicator(
        "mtbf_s",
        _l("MTBF"),
        _l(
            "Mean time between failures: operating time over failures. A failure is a corrective "
            "order, and those of one stop count once. Where run hours are unknown, the time that "
            "the asset was up stands in."
        ),
        hours,
        _about_mtbf,
        [records.failures, records.service],
        better=1,
    ),
    "mttr": Indicator(
        "mttr_s",
        _l("MTTR"),
        _l(
            "Mean time to repair, of the failures whose stop ended in the period. It is the stop "
            "less the waiting before the order was started or while it was on hold. If the order "
            "was not started during the stop, the whole stop counts."
        ),
        hours,
        _about_mttr,
        [records.repairs],
        better=-1,
    ),
    "compliance": Indicator(
        "compliance",
        _l("Plan compliance"),
        _l(
            "Preventive work done in time, over that which fell due. The grace is a tenth of a "
            "plan's calendar interval. Missed, cancelled and deferred dates count against it; work "
            "that is still within its grace is left out."
        ),
        _share,
        _about_compliance,
        [records.owed],
        better=1,
    ),
    "planned": Indicator(
        "planned_share",
        _l("Planned work"),
        _l("Preventive and predictive orders, over all the orders completed in the period."),
        _share,
        _about_planned,
        [records.completed],
        better=1,
    ),
    "backlog": Indicator(
        "backlog_weeks",
        _l("Backlog"),
        _l(
            "The estimated hours of the orders that were unfinished at the period's end, over the "
            "crew's hours a week. Two to six weeks is a usual aim."
        ),
        lambda weeks: _("%(n)s weeks", n=display.number(weeks, 2)),
        _about_backlog,
        [records.backlog],
    ),
    "cost": Indicator(
        "cost",
        _l("Maintenance cost"),
        _l("Labour, parts and other costs of the orders closed in the period, by currency."),
        money,
        _about_cost,
        [records.assets, records.costed],
    ),
    "energy": Indicator(
        "energy_j",
        _l("Energy"),
        _l("What the pumps drew: measured, plus an estimate for the time that readings miss."),
        lambda energy_j: amount(energy_j, Dimension.ENERGY),
        _about_energy,
        [records.energy],
    ),
    "saved": Indicator(
        "saved",
        _l("Money saved"),
        _l(
            "The savings that readings showed after a measure was carried out, at the hours and "
            "price of its promise, for the part of the period since then. Promises are not counted."
        ),
        money,
        _about_saved,
        [records.savings],
    ),
}


def changes(period: Period) -> list[tuple[str, str]]:
    return list(filter(None, (one.change(period) for one in INDICATORS.values())))
