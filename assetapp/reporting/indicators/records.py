"""The records behind each indicator, as tables for a page and its export."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from typing import Any

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Cells, Columns, measured_column
from assetapp.core.values import display
from assetapp.core.values.units import Dimension
from assetapp.maintenance.work_orders.failures import MODES
from assetapp.maintenance.work_orders.fields import TYPES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset, Site
from assetapp.reporting.indicators.ledger import DueTask, Failure
from assetapp.reporting.indicators.period import Period


@dataclass(frozen=True)
class Column:
    """A column of a table. With a dimension it holds SI values; money is in the site's currency."""

    title: str
    dimension: Dimension | None = None
    is_money: bool = False

    def show(self, value: Any, site: Site) -> str:
        if value is None:
            return ""
        if self.dimension is not None:
            return display.amount(value, self.dimension)
        if self.is_money:
            return display.money(value, site.currency)
        if isinstance(value, datetime):
            return display.moment(value, site.zone)
        if isinstance(value, date):
            return display.day(value)
        return str(value)


@dataclass(frozen=True)
class Row:
    """A record, with a value for each column. Its asset and orders are shown before the values."""

    asset: Asset
    values: Sequence[Any]
    orders: Sequence[WorkOrder] = ()

    @property
    def visible_orders(self) -> list[WorkOrder]:
        """Its orders without the stand-ins for hidden stops, which have no number."""
        return [order for order in self.orders if order.number]


@dataclass(frozen=True)
class Table:
    """A list of records. `name` is that of its exported file."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]

    @property
    def has_orders(self) -> bool:
        return any(row.visible_orders for row in self.rows)

    @property
    def header(self) -> list[str]:
        """The titles on the page, with those of the asset and its orders."""
        titles = [_("Asset")]
        if self.has_orders:
            titles.append(_("Work order"))
        return titles + [column.title for column in self.columns]

    @property
    def export(self) -> Columns[Row]:
        cells: Cells = {_("Asset"): lambda row: row.asset.tag}
        if self.has_orders:
            cells[_("Work order")] = lambda row: " ".join(
                order.number for order in row.visible_orders
            )
        for index, column in enumerate(self.columns):
            cell = partial(_exported_value, index)
            if column.dimension is None:
                cells[column.title] = cell
            else:
                cells |= measured_column(column.title, column.dimension, cell)
        if any(column.is_money for column in self.columns):
            cells[_("Currency")] = lambda row: row.asset.site.currency
        return Columns(self.name, cells)


def _exported_value(index: int, row: Row) -> Any:
    value = row.values[index]
    if isinstance(value, datetime):
        return on_clock(value, row.asset.site.zone)
    return value


def mode_name(mode: str | None) -> str:
    """A failure mode in words. A code that is not in the list is shown as it is."""
    if not mode:
        return _("Not recorded")
    return str(MODES.get(mode, mode))


def service_times(period: Period) -> Table:
    columns = [
        Column(_("In service"), Dimension.DURATION),
        Column(_("Downtime"), Dimension.DURATION),
        Column(_("Run hours"), Dimension.DURATION),
    ]
    rows = [
        Row(service.asset, [service.required_s, service.down_s, period.run_s.get(service.asset.id)])
        for service in period.service_times
    ]
    return Table("service", _("Time by asset"), columns, rows)


def stops(period: Period) -> Table:
    columns = [
        Column(_("Title")),
        Column(_("Out of service from")),
        Column(_("Out of service until")),
        Column(_("In the period"), Dimension.DURATION),
    ]
    rows = [
        Row(stop.order.asset, [stop.order.title, stop.start, stop.end, within_s], [stop.order])
        for stop, within_s in period.stops
    ]
    return Table("stops", _("Stops"), columns, rows)


def failures(period: Period) -> Table:
    return _failure_table("failures", _("Failures"), period.failures)


def repairs(period: Period) -> Table:
    return _failure_table("repairs", _("Repairs"), period.repairs)


def _failure_table(name: str, title: str, failures: Sequence[Failure]) -> Table:
    columns = [
        Column(_("Title")),
        Column(_("When")),
        Column(_("Failure mode")),
        Column(_("Downtime"), Dimension.DURATION),
        Column(_("Repair time"), Dimension.DURATION),
    ]
    rows = []
    for failure in failures:
        values = [
            failure.orders[0].title,
            failure.at,
            mode_name(failure.mode),
            failure.down_s,
            failure.repair_s,
        ]
        rows.append(Row(failure.asset, values, failure.orders))
    return Table(name, title, columns, rows)


def due_tasks(period: Period) -> Table:
    columns = [
        Column(_("Task")),
        Column(_("Due")),
        Column(_("Last day of grace")),
        Column(_("Done on")),
        Column(_("State")),
    ]
    rows = []
    for task in period.due_tasks:
        values = [task.task, task.due, task.last_day_of_grace, task.done_on, _outcome(task)]
        rows.append(Row(task.asset, values, [task.order] if task.order else []))
    return Table("due", _("Preventive work due"), columns, rows)


def _outcome(task: DueTask) -> str:
    if task.in_time:
        return _("In time")
    if task.done_on:
        return _("Done late")
    return _("Not done")


def completed_orders(period: Period) -> Table:
    return _order_table("completed", _("Work done"), period, period.completed)


def cost_by_order(period: Period) -> Table:
    priced = [order for order in period.closed if period.cost_of(order) is not None]
    return _order_table("costs", _("Cost by order"), period, priced)


def _order_table(name: str, title: str, period: Period, orders: Sequence[WorkOrder]) -> Table:
    columns = [
        Column(_("Title")),
        Column(_("Type")),
        Column(_("Closed on")),
        Column(_("Cost"), is_money=True),
    ]
    rows = []
    for order in orders:
        values = [order.title, str(TYPES[order.type]), order.closed_on, period.cost_of(order)]
        rows.append(Row(order.asset, values, [order]))
    return Table(name, title, columns, rows)


def cost_by_asset(period: Period) -> Table:
    columns = [
        Column(_("Cost"), is_money=True),
        Column(_("Failures")),
        Column(_("Downtime"), Dimension.DURATION),
    ]
    rows = [Row(line.asset, [line.cost, line.failures, line.down_s]) for line in period.by_cost]
    return Table("assets", _("Cost by asset"), columns, rows)


def backlog(period: Period) -> Table:
    columns = [
        Column(_("Title")),
        Column(_("Due")),
        Column(_("Trade")),
        Column(_("Hours"), Dimension.DURATION),
    ]
    rows = [
        Row(order.asset, [order.title, order.due, order.trade, order.estimated_s], [order])
        for order in period.backlog
    ]
    return Table("backlog", _("Unfinished at the end"), columns, rows)


def energy(period: Period) -> Table:
    columns = [
        Column(_("Measured"), Dimension.ENERGY),
        Column(_("Estimate for gaps"), Dimension.ENERGY),
        Column(_("Covered"), Dimension.SHARE),
        Column(_("Cost"), is_money=True),
    ]
    rows = []
    for account in period.accounts:
        for pump in account.pumps:
            figures = pump.figures
            values = [
                figures.measured.energy_j,
                figures.estimated.energy_j,
                figures.coverage,
                figures.with_estimates.cost,
            ]
            rows.append(Row(pump.asset, values))
    return Table("energy", _("By pump"), columns, rows)


def savings(period: Period) -> Table:
    columns = [
        Column(_("Title")),
        Column(_("Done on")),
        Column(_("Share of energy saved"), Dimension.SHARE),
        Column(_("In the period"), is_money=True),
    ]
    rows = []
    for measure, amount in period.savings:
        order = measure.order
        values = [order.title, order.closed_on, measure.measured_share, amount]
        rows.append(Row(order.asset, values, [order]))
    return Table("savings", _("Measured savings"), columns, rows)
