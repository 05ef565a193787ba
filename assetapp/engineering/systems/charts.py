"""The pumps' curves on the system's, and the trend of its resistance."""

from collections.abc import Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import Floats, floats
from analytics.hydraulics.changes import Resistances
from analytics.hydraulics.duty import Unit, combined_curve
from assetapp.core.charts import Chart, Guide, Mark, Style, Trace, local_times
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.systems.figures import Figures
from assetapp.engineering.systems.measured import Measured
from assetapp.engineering.systems.models import Control

_CURVE_POINTS = 80
_MEASURED_DAYS = 60
# The chart ends at this many times the largest flow that is marked on it.
_FLOW_MARGIN = 1.35
# The system curve is cut off at this many times the pumps' highest head.
_HEAD_MARGIN = 1.15


def system_charts(
    figures: Figures, measured: Measured, diagnosis: Resistances | None
) -> list[Chart]:
    """The chart of the duty point and, where the pipework sets the flow, that of its resistance."""
    record = figures.layout.record
    charts = []
    duty_chart = _duty_chart(figures, measured)
    if duty_chart:
        charts.append(duty_chart)
    if diagnosis and record.control == Control.PIPEWORK:
        charts.append(_resistance_chart(diagnosis, record.site.zone))
    return charts


def _duty_chart(figures: Figures, measured: Measured) -> Chart | None:
    """Head against flow. Heads are those at the pumps' flanges, as their gauges give them."""
    measured_m3_s = measured.flow_m3_s[-_MEASURED_DAYS:]
    measured_m = measured.head_m[-_MEASURED_DAYS:]
    end_m3_s = _last_flow_m3_s(figures, measured_m3_s)
    if end_m3_s == 0:
        return None
    flows_m3_s = np.linspace(0, end_m3_s, _CURVE_POINTS)

    traces = _pump_traces(figures, flows_m3_s)
    if figures.layout.system:
        traces.append(_system_trace(figures, flows_m3_s, pump_traces=traces))
    if measured_m3_s.size:
        traces.append(_trace(_("Measured"), measured_m3_s, measured_m, "dots", colour=1))
    duty = figures.duty
    if duty and duty.delivers:
        duty_m3_s = floats([duty.flow_m3_s])
        duty_m = floats([duty.head_m])
        traces.append(_trace(_("Duty point"), duty_m3_s, duty_m, "highlight", colour=3))
    if not traces:
        return None

    flow_unit = shown_unit(Dimension.FLOW)
    required_m3_s = figures.layout.record.required_flow_m3_s
    return Chart(
        title=_("Pumps and system"),
        y_label=shown_unit(Dimension.HEIGHT).symbol,
        traces=traces,
        x_label=_("Flow, %(unit)s", unit=flow_unit.symbol),
        marks=[Mark(_("Required"), flow_unit.from_si(required_m3_s))] if required_m3_s else [],
    )


def _last_flow_m3_s(figures: Figures, measured_m3_s: Floats) -> float:
    """Where the chart ends: past every marked flow, and no sooner than any pump's curve."""
    marked_m3_s = [figures.layout.record.required_flow_m3_s or 0.0, *measured_m3_s]
    if figures.duty:
        marked_m3_s.append(figures.duty.flow_m3_s)
    curve_ends_m3_s = [unit.scale * unit.whole.last_m3_s for unit in figures.units]
    return float(max([_FLOW_MARGIN * max(marked_m3_s), *curve_ends_m3_s]))


def _pump_traces(figures: Figures, flows_m3_s: Floats) -> list[Trace]:
    """Each of several pumps alone, all of them as new if any is worn, and all as they are."""
    units = figures.units
    if not units:
        return []

    def curve(name: str, together: Sequence[Unit], style: Style, colour: int) -> Trace:
        curve_m3_s, curve_m = combined_curve(together, figures.layout.record.arrangement)
        heads_m = floats(np.interp(flows_m3_s, curve_m3_s, curve_m, right=np.nan))
        return _trace(name, flows_m3_s, heads_m, style, colour)

    tags = [member.asset.tag for member in figures.running]
    traces = []
    if len(units) > 1:
        for tag, unit in zip(tags, units, strict=True):
            traces.append(curve(tag, [unit], "fine", colour=4))
    if any(unit.head_share < 1 for unit in units):
        as_new = [replace(unit, head_share=1.0) for unit in units]
        traces.append(curve(_("As new"), as_new, "fine", colour=5))
    separator = " → " if figures.layout.in_series else " + "
    traces.append(curve(separator.join(tags), units, "line", colour=0))
    return traces


def _system_trace(figures: Figures, flows_m3_s: Floats, pump_traces: Sequence[Trace]) -> Trace:
    """The system curve, up to a little above the pumps' curves, which it would else flatten."""
    needed_m = floats([figures.needed_head_m(flow_m3_s) for flow_m3_s in flows_m3_s])
    needed_shown = shown_unit(Dimension.HEIGHT).from_si(needed_m)
    highest_shown = max((np.nanmax(trace.y) for trace in pump_traces), default=np.inf)
    in_view = needed_shown <= _HEAD_MARGIN * max(highest_shown, needed_shown[0])
    return _trace(_("System"), flows_m3_s[in_view], needed_m[in_view], "line", colour=2)


def _trace(name: str, flows_m3_s: Floats, heads_m: Floats, style: Style, colour: int) -> Trace:
    flows_shown = shown_unit(Dimension.FLOW).from_si(flows_m3_s).round(4).tolist()
    return Trace(name, flows_shown, shown_unit(Dimension.HEIGHT).from_si(heads_m), style, colour)


def _resistance_chart(diagnosis: Resistances, zone: ZoneInfo) -> Chart:
    unit = shown_unit(Dimension.SHARE)
    times = local_times(floats(diagnosis.time_ms), zone)
    trace = Trace(_("Resistance"), times, unit.from_si(floats(diagnosis.shares)), "fine")
    title = _("Resistance, against when it was sound")
    return Chart(title, unit.symbol, [trace], guides=[Guide(_("Sound"), unit.from_si(1.0))])
