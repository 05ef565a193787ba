"""A measure against today, band by band."""

from collections.abc import Sequence

from analytics.arrays import floats
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.savings.assessment import Band
from assetapp.engineering.savings.ranking import Measure


def of_measure(measure: Measure) -> list[Chart]:
    """Head and power against flow, today and afterwards. A single band makes no chart."""
    if len(measure.finding.after) < 2:
        return []
    return [
        _chart(measure, _("Head"), "head_m", Dimension.HEIGHT),
        _chart(measure, _("Input power"), "input_w", Dimension.POWER),
    ]


def _chart(measure: Measure, title: str, attribute: str, dimension: Dimension) -> Chart:
    flow_unit = shown_unit(Dimension.FLOW)
    unit = shown_unit(dimension)

    def trace(name: str, bands: Sequence[Band], colour: int) -> Trace:
        flows = flow_unit.from_si(floats([band.flow_m3_s or 0.0 for band in bands]))
        values = unit.from_si(floats([getattr(band, attribute) for band in bands]))
        return Trace(name, flows.tolist(), values, style="readings", colour=colour)

    traces = [
        trace(_("Today"), measure.assessment.bands, colour=0),
        trace(_("Afterwards"), measure.finding.after, colour=2),
    ]
    return Chart(title, unit.symbol, traces, x_label=f"{_('Flow')} [{flow_unit.symbol}]")
