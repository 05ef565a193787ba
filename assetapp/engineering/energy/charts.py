"""An account's charts, for its page and for reports."""

from typing import NamedTuple

from analytics.arrays import floats
from assetapp.core.charts import Chart, Style, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values.display import day
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.energy.accounts import Account


class _Series(NamedTuple):
    """One value for each month, in SI."""

    name: str
    values: list[float | None]
    style: Style = "bars"


def account_charts(account: Account) -> list[Chart]:
    """The charts of energy and specific energy by month. An empty chart is left out."""
    measured = [line.figures.measured for line in account.months]
    estimated = [line.figures.estimated for line in account.months]
    billed_j = [
        line.bill.energy_j if line.bill and line.bill.pumps_only else None
        for line in account.months
    ]
    energy = [
        _Series(_("Measured"), [amounts.energy_j for amounts in measured]),
        _Series(_("Estimate for gaps"), [amounts.energy_j for amounts in estimated]),
        _Series(_("Billed"), billed_j, style="readings"),
    ]
    specific = [_Series(_("Measured"), [amounts.specific_energy_j_m3 for amounts in measured])]
    months = [day(line.month, "MMM y") for line in account.months]
    charts = [
        _monthly_chart(_("Energy by month"), Dimension.ENERGY, months, energy),
        _monthly_chart(_("Specific energy"), Dimension.SPECIFIC_ENERGY, months, specific),
    ]
    return [chart for chart in charts if chart]


def _monthly_chart(
    title: str, dimension: Dimension, months: list[str], all_series: list[_Series]
) -> Chart | None:
    """A chart of the first series, and of any other that has values. None if none has any."""
    if not any(any(series.values) for series in all_series):
        return None
    unit = shown_unit(dimension)
    traces = []
    for index, series in enumerate(all_series):
        if index == 0 or any(series.values):
            shown = unit.from_si(floats(series.values))
            traces.append(Trace(series.name, months, shown, series.style, colour=index))
    # One trace gets no legend, so the title has to say what it is.
    if len(traces) == 1:
        title = f"{title} · {traces[0].name}"
    return Chart(title, unit.symbol, traces)
