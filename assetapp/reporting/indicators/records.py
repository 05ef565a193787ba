"""The records behind each indicator, as tables for a page and its export."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Cells, Columns, measured
from assetapp.core.values import display
from assetapp.core.values.units import Dimension
from assetapp.maintenance.work_orders.failures import MODES
from assetapp.maintenance.work_orders.fields import TYPES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset
from assetapp.reporting.indicators.ledger import Failure, Owed
from assetapp.reporting.indicators.period import Period


@dataclass(frozen=True)
class Row:
    asset: Asset
    orders: Sequence[WorkOrder]
    values: Sequence[Any]


@dataclass(frozen=True)
class Table:
    """A column has a title, and a dimension if it is a number in SI; `MONEY` is the site's."""

    name: str
    title: str
    columns: dict[str, Dimension | str | None]
    rows: Sequence[Row]

    @property
    def has_orders(self) -> bool:
        return any(row.orders for row in self.rows)

    def shown(self, row: Row) -> list[str]:
        site = row.asset.site

        def text(value: Any, kind: Dimension | str | None) -> str:
            if value is None:
                return ""
            if isinstance(kind, Dimension):
                return display.amount(value, kind)
            if isinstance(value, datetime):
                return display.moment(value, site.zone)
            if kind == MONEY:
                return display.money(value, site.currency)
            return display.day(value) if isinstance(value, date) else str(value)

        return list(map(text, row.values, self.columns.values()))

    @property
    def export(self) -> Columns[Row]:
        def cell(n: int) -> Callable[[Row], Any]:
            return lambda row: (
                on_clock(value, row.asset.site.zone)
                if isinstance(value := row.values[n], datetime)
                else value
            )

        cells: Cells = {_("Asset"): lambda row: row.asset.tag}
        if self.has_orders:
            cells[_("Work order")] = lambda row: " ".join(order.number for order in row.orders)
        for n, (title, kind) in enumerate(self.columns.items()):
            cells |= (
                measured(title, kind, cell(n)) if isinstance(kind, Dimension) else {title: cell(n)}
            )
        if MONEY in self.columns.values():
            cells[_("Currency")] = lambda row: row.asset.site.currency
        return Columns(self.name, cells)


MONEY, _HOURS = "money", Dimension.DURATION


def mode_name(mode: str | None) -> str:
    return str(MODES.get(mode or "", mode or _("Not recorded")))


def service(period: Period) -> Table:
    titles = (_("In service"), _("Downtime"), _("Run hours"))
    rows = [
        Row(one.asset, [], [one.required_s, one.down_s, period.run_s.get(one.asset.id)])
        for one in period.service
    ]
    return Table("service", _("Time by asset"), dict.fromkeys(titles, _HOURS), rows)


def stops(period: Period) -> Table:
    titles = (_("Title"), _("Out of service from"), _("Out of service until"))
    rows = [Row(o.asset, [o], [o.title, *span, within_s]) for o, span, within_s in period.stops]
    return Table("stops", _("Stops"), dict.fromkeys(titles) | {_("In the period"): _HOURS}, rows)


def _failures(name: str, title: str, found: Sequence[Failure]) -> Table:
    columns = dict.fromkeys((_("Title"), _("When"), _("Failure mode")))
    rows = [
        Row(f.asset, f.orders, [f.orders[0].title, f.at, mode_name(f.mode), f.down_s, f.repair_s])
        for f in found
    ]
    return Table(name, title, columns | {_("Downtime"): _HOURS, _("Repair time"): _HOURS}, rows)


def failures(period: Period) -> Table:
    return _failures("failures", _("Failures"), period.failures)


def repairs(period: Period) -> Table:
    return _failures("repairs", _("Repairs"), period.repairs)


def owed(period: Period) -> Table:
    def verdict(one: Owed) -> str:
        return _("In time") if one.in_time else _("Done late") if one.done_on else _("Not done")

    titles = (_("Task"), _("Due"), _("Last day of grace"), _("Done on"), _("State"))
    rows = [
        Row(
            o.asset,
            [o.order] if o.order else [],
            [o.task, o.due, o.last_day, o.done_on, verdict(o)],
        )
        for o in period.owed
    ]
    return Table("due", _("Preventive work due"), dict.fromkeys(titles), rows)


def _orders(name: str, title: str, period: Period, orders: Sequence[WorkOrder]) -> Table:
    columns = dict.fromkeys((_("Title"), _("Type"), _("Closed on")))
    rows = [
        Row(o.asset, [o], [o.title, str(TYPES[o.type]), o.closed_on, period.cost_of(o)])
        for o in orders
    ]
    return Table(name, title, columns | {_("Cost"): MONEY}, rows)


def completed(period: Period) -> Table:
    return _orders("completed", _("Work done"), period, period.completed)


def costed(period: Period) -> Table:
    priced = [order for order in period.closed if period.cost_of(order) is not None]
    return _orders("costs", _("Cost by order"), period, priced)


def assets(period: Period) -> Table:
    columns: dict[str, Any] = {_("Cost"): MONEY, _("Failures"): None, _("Downtime"): _HOURS}
    rows = [Row(one.asset, [], [one.cost, one.failures, one.down_s]) for one in period.by_cost]
    return Table("assets", _("Cost by asset"), columns, rows)


def backlog(period: Period) -> Table:
    columns = dict.fromkeys((_("Title"), _("Due"), _("Trade")))
    rows = [Row(o.asset, [o], [o.title, o.due, o.trade, o.estimated_s]) for o in period.backlog]
    return Table("backlog", _("Unfinished at the end"), columns | {_("Hours"): _HOURS}, rows)


def energy(period: Period) -> Table:
    columns: dict[str, Any] = dict.fromkeys(
        (_("Measured"), _("Estimate for gaps")), Dimension.ENERGY
    )
    rows = [
        Row(pump.asset, [], [f.measured.energy_j, f.estimated.energy_j, f.coverage, f.both.cost])
        for account in period.accounts
        for pump in account.pumps
        for f in [pump.figures]
    ]
    columns |= {_("Covered"): Dimension.SHARE, _("Cost"): MONEY}
    return Table("energy", _("By pump"), columns, rows)


def savings(period: Period) -> Table:
    columns: dict[str, Any] = dict.fromkeys((_("Title"), _("Done on")))
    rows = [
        Row(o.order.asset, [o.order], [o.order.title, o.order.closed_on, o.measured_share, amount])
        for o, amount in period.savings
    ]
    columns |= {_("Share of energy saved"): Dimension.SHARE, _("In the period"): MONEY}
    return Table("savings", _("Measured savings"), columns, rows)
