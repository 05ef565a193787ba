"""A measure against today, band by band."""

from collections.abc import Sequence

from analytics.arrays import floats
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.savings.assessment import Band
from assetapp.engineering.savings.ranking import Measure


def of_measure(measure: Measure) -> list[Chart]:
    now, after = measure.assessment.bands, measure.finding.after
    if len(after) < 2:
        return []
    flow = shown_unit(Dimension.FLOW)

    def chart(title: str, figure: str, dimension: Dimension) -> Chart:
        unit = shown_unit(dimension)

        def trace(name: str, bands: Sequence[Band], colour: int) -> Trace:
            flows = flow.from_si(floats([band.flow_m3_s or 0.0 for band in bands]))
            values = unit.from_si(floats([getattr(band, figure) for band in bands]))
            return Trace(name, flows.tolist(), values, "readings", colour)

        traces = [trace(_("Today"), now, 0), trace(_("Afterwards"), after, 2)]
        return Chart(title, unit.symbol, traces, f"{_('Flow')} [{flow.symbol}]")

    return [
        chart(_("Head"), "head_m", Dimension.HEIGHT),
        chart(_("Input power"), "input_w", Dimension.POWER),
    ]
