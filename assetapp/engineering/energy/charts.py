"""An account's charts, for its page and for reports."""

from analytics.arrays import floats
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values.display import day
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.energy.accounts import Account


def account_charts(account: Account) -> list[Chart]:
    """Energy and specific energy by month. A trace with nothing to show is left out."""
    months, figures = account.months, [month.figures for month in account.months]
    own_bills = [m.bill if m.bill and m.bill.pumps_only else None for m in months]
    energy = {
        _("Measured"): [one.measured.energy_j for one in figures],
        _("Estimate for gaps"): [one.estimated.energy_j for one in figures],
        _("Billed"): [bill.energy_j if bill else None for bill in own_bills],
    }
    specific = {_("Measured"): [one.measured.specific_energy_j_m3 for one in figures]}
    charts = []
    for title, dimension, series in (
        (_("Energy by month"), Dimension.ENERGY, energy),
        (_("Specific energy"), Dimension.SPECIFIC_ENERGY, specific),
    ):
        unit, x = shown_unit(dimension), [day(month.month, "MMM y") for month in months]
        traces = [
            Trace(
                name, x, unit.from_si(floats(values)), "bars" if colour < 2 else "readings", colour
            )
            for colour, (name, values) in enumerate(series.items())
            if any(values) or not colour
        ]
        # One trace gets no legend, so the title has to say what it is.
        named = f"{title} · {traces[0].name}" if len(traces) == 1 else title
        charts += [Chart(named, unit.symbol, traces)] if any(map(any, series.values())) else []
    return charts
