"""A well's charts: its levels and specific capacity over time, and its pump's duty point."""

from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import floats
from analytics.hydraulics.well_log import Seen
from assetapp.core.charts import Chart, Guide, Style, Trace, local_times
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, Unit, shown_unit
from assetapp.engineering.wells.outlook import Outlook
from assetapp.engineering.wells.survey import Survey, series_of

_CURVE_POINTS = 60


class _Series(NamedTuple):
    """Values over time, in SI, and how they are drawn."""

    name: str
    values: Sequence[Seen]
    style: Style
    colour: int


def history_charts(survey: Survey) -> list[Chart]:
    """The charts of the levels and of the specific capacity. An empty chart is left out."""
    return [chart for chart in (_level_chart(survey), _capacity_chart(survey)) if chart.traces]


def _level_chart(survey: Survey) -> Chart:
    logged_pumping = series_of(survey.logged, "pumping_m")
    tested_pumping = series_of(survey.tested, "pumping_m")
    all_series = [
        _Series(_("Static, logged"), _as_heights(survey.logged_statics), "fine", colour=5),
        _Series(_("Pumping, logged"), _as_heights(logged_pumping), "fine", colour=4),
        _Series(_("Static, tested"), _as_heights(survey.tested_statics), "readings", colour=0),
        _Series(_("Pumping, tested"), _as_heights(tested_pumping), "readings", colour=1),
    ]
    unit = shown_unit(Dimension.HEIGHT)
    traces = _traces(all_series, unit, survey.asset.site.zone)
    return Chart(_("Water level, from the wellhead"), unit.symbol, traces)


def _as_heights(depths: Sequence[Seen]) -> list[Seen]:
    """Depths as heights above the wellhead, so that lower water is lower on the chart."""
    return [Seen(depth.time_ms, -depth.value) for depth in depths]


def _capacity_chart(survey: Survey) -> Chart:
    logged = series_of(survey.logged, "specific_capacity_m2_s")
    tested = series_of(survey.tested, "specific_capacity_m2_s")
    all_series = [
        _Series(_("Logged"), logged, "fine", colour=5),
        _Series(_("Tested"), tested, "readings", colour=0),
    ]
    unit = shown_unit(Dimension.SPECIFIC_CAPACITY)
    guides = []
    first_m2_s = survey.first_capacity_m2_s
    if first_m2_s:
        least_m2_s = first_m2_s * (1 - survey.well.most_capacity_loss)
        guides.append(Guide(_("At first"), unit.from_si(first_m2_s)))
        guides.append(Guide(_("Limit"), unit.from_si(least_m2_s), "warning"))
    traces = _traces(all_series, unit, survey.asset.site.zone)
    return Chart(_("Specific capacity"), unit.symbol, traces, guides=guides)


def _traces(all_series: Sequence[_Series], unit: Unit, zone: ZoneInfo) -> list[Trace]:
    """A trace for each series that has values."""
    traces = []
    for series in all_series:
        if series.values:
            time_ms, values = floats(series.values).T
            times = local_times(time_ms, zone)
            shown = unit.from_si(values)
            traces.append(Trace(series.name, times, shown, series.style, series.colour))
    return traces


def duty_charts(outlook: Outlook) -> list[Chart]:
    """The pump's curve on the system curve from each static level, if there is a duty point."""
    pump = outlook.unit
    if pump is None or not outlook.duties:
        return []
    flow_unit = shown_unit(Dimension.FLOW)
    head_unit = shown_unit(Dimension.HEIGHT)
    duty_flows_m3_s = floats([duty.flow_m3_s for duty in outlook.duties])
    duty_heads_m = floats([duty.head_m for duty in outlook.duties])
    end_m3_s = max(pump.scale * pump.whole.last_m3_s, duty_flows_m3_s.max())
    flows_m3_s = np.linspace(0, end_m3_s, _CURVE_POINTS)
    flows_shown = flow_unit.from_si(flows_m3_s).round(3).tolist()

    traces = [Trace(_("Pump"), flows_shown, head_unit.from_si(pump.head_m(flows_m3_s)))]
    for colour, duty in enumerate(outlook.duties, start=1):
        heads_shown = head_unit.from_si(duty.system.head_m(flows_m3_s))
        traces.append(Trace(duty.label, flows_shown, heads_shown, "fine", colour))
    traces.append(
        Trace(
            _("Duty point"),
            x=flow_unit.from_si(duty_flows_m3_s).round(3).tolist(),
            y=head_unit.from_si(duty_heads_m),
            style="highlight",
            colour=3,
        )
    )
    return [Chart(_("Head against flow"), head_unit.symbol, traces, x_label=flow_unit.symbol)]
