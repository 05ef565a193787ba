"""The indicators month by month."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analytics.arrays import Floats, floats
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.energy.figures import Figures
from assetapp.maintenance.work_orders.fields import TYPES
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.wording import INDICATORS, Indicator


def trend_charts(period: Period) -> list[Chart]:
    """The charts by month. A month with no data is a gap, and a chart with none is left out."""
    months = period.months
    charts = [
        _line_chart(months, INDICATORS["availability"], Dimension.SHARE),
        _line_chart(months, INDICATORS["compliance"], Dimension.SHARE),
        _line_chart(months, INDICATORS["mttr"], Dimension.DURATION),
        _orders_chart(months),
        *_cost_charts(months),
        _energy_chart(period),
    ]
    return [chart for chart in charts if _has_data(chart)]


def _has_data(chart: Chart) -> bool:
    return any(np.isfinite(trace.y).any() for trace in chart.traces)


def _line_chart(months: Sequence[Period], indicator: Indicator, dimension: Dimension) -> Chart:
    unit = shown_unit(dimension)
    starts = [f"{month.selection.first} 00:00:00" for month in months]
    values = unit.from_si(floats([indicator.value(month) for month in months]))
    return Chart(indicator.label, unit.symbol, [Trace(indicator.label, starts, values, "readings")])


def _bar_chart(
    months: Sequence[Period], title: str, series: dict[str, Floats], unit_symbol: str = ""
) -> Chart:
    """A bar for each month, in which the named series are stacked."""
    labels = [display.day(month.selection.first, "MMM y") for month in months]
    traces = [
        Trace(name, labels, values, style="bars", colour=colour)
        for colour, (name, values) in enumerate(series.items())
    ]
    return Chart(title, unit_symbol, traces)


def _orders_chart(months: Sequence[Period]) -> Chart:
    series = {}
    for order_type in OrderType:
        counts = [
            len(month.completed_of(order_type)) if month.completed else None for month in months
        ]
        series[str(TYPES[order_type])] = floats(counts)
    return _bar_chart(months, _("Orders completed"), series)


def _cost_charts(months: Sequence[Period]) -> Iterator[Chart]:
    """A chart for each currency."""
    label = str(INDICATORS["cost"].label)
    monthly_costs = [month.cost for month in months]
    currencies = {currency for cost in monthly_costs for currency in cost}
    for currency in sorted(currencies):
        title = f"{label}, {currency}" if currency else label
        amounts = floats([cost.get(currency) for cost in monthly_costs])
        yield _bar_chart(months, title, {label: amounts})


def _energy_chart(period: Period) -> Chart:
    starts = [month.selection.first for month in period.months]
    # One account of all the months costs far less than an account for each.
    all_months = Period(period.ledger, replace(period.selection, first=starts[0]))
    lines = [line for account in all_months.accounts for line in account.months]
    totals = []
    for start in starts:
        totals.append(Figures.total([line.figures for line in lines if line.month == start]))

    unit = shown_unit(Dimension.ENERGY)
    measured_j = floats([total.measured.energy_j for total in totals])
    estimated_j = floats([total.estimated.energy_j for total in totals])
    series = {
        _("Measured"): unit.from_si(measured_j),
        _("Estimate for gaps"): unit.from_si(estimated_j),
    }
    return _bar_chart(period.months, _("Energy"), series, unit.symbol)
