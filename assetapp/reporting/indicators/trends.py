"""The indicators month by month."""

from dataclasses import replace
from typing import Any

import numpy as np

from analytics.arrays import floats
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.energy.figures import Figures
from assetapp.maintenance.work_orders.fields import TYPES
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.wording import INDICATORS


def trend_charts(period: Period) -> list[Chart]:
    """A month with no data is a gap, and a chart with none at all is left out."""
    months = period.months
    labels = [display.day(month.selection.first, "MMM y") for month in months]
    days = [f"{month.selection.first} 00:00:00" for month in months]

    def line(name: str, dimension: Dimension) -> Chart:
        one, unit = INDICATORS[name], shown_unit(dimension)
        values = unit.from_si(floats([one.value(month) for month in months]))
        return Chart(one.label, unit.symbol, [Trace(one.label, days, values, "readings")])

    def bars(title: str, unit: str, series: dict[str, Any]) -> Chart:
        each = enumerate(series.items())
        return Chart(title, unit, [Trace(s, labels, floats(v), "bars", n) for n, (s, v) in each])

    def count(month: Period, kind: OrderType) -> int | None:
        return sum(order.type == kind for order in month.completed) if month.completed else None

    done = {str(TYPES[kind]): [count(month, kind) for month in months] for kind in OrderType}
    title, costs = str(INDICATORS["cost"].label), [month.cost for month in months]
    charts = [
        line("availability", Dimension.SHARE),
        line("compliance", Dimension.SHARE),
        line("mttr", Dimension.DURATION),
        bars(_("Orders completed"), "", done),
        *(
            bars(
                ", ".join(filter(None, [title, currency])),
                "",
                {title: [cost.get(currency) for cost in costs]},
            )
            for currency in sorted({currency for cost in costs for currency in cost})
        ),
        bars(_("Energy"), shown_unit(Dimension.ENERGY).symbol, _energy(period)),
    ]
    return [chart for chart in charts if any(np.isfinite(one.y).any() for one in chart.traces)]


def _energy(period: Period) -> dict[str, Any]:
    """From one account of all the months, which costs far less than one for each."""
    firsts = [month.selection.first for month in period.months]
    accounts = Period(period.ledger, replace(period.selection, first=firsts[0])).accounts
    lines = [line for account in accounts for line in account.months]
    totals = [Figures.total([one.figures for one in lines if one.month == day]) for day in firsts]
    unit = shown_unit(Dimension.ENERGY)
    return {
        _("Measured"): unit.from_si(floats([one.measured.energy_j for one in totals])),
        _("Estimate for gaps"): unit.from_si(floats([one.estimated.energy_j for one in totals])),
    }
