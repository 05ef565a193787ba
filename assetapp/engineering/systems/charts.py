"""The pumps' curves on the system's, and the trend of its resistance."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import Floats, floats
from analytics.hydraulics.changes import Resistances
from analytics.hydraulics.duty import Arrangement, Unit, combined_curve
from assetapp.core.charts import Chart, Guide, Mark, Style, Trace, local_times
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.systems.figures import Figures
from assetapp.engineering.systems.measured import Measured
from assetapp.engineering.systems.models import Control

_DRAWN_POINTS, _DRAWN_DAYS = 80, 60
# The chart ends this far past the largest flow that matters.
_PAST = 1.35


def of_system(figures: Figures, measured: Measured, found: Resistances | None) -> list[Chart]:
    drawn, record = [_duty_chart(figures, measured)], figures.layout.record
    if found and record.control == Control.PIPEWORK:
        drawn.append(_resistance_chart(found, record.site.zone))
    return list(filter(None, drawn))


def _duty_chart(figures: Figures, measured: Measured) -> Chart | None:
    """Heads are those at the pumps' flanges, as their gauges give them."""
    layout, duty, units = figures.layout, figures.duty, figures.units
    flow_unit, head_unit = shown_unit(Dimension.FLOW), shown_unit(Dimension.HEIGHT)
    required, arrangement = layout.record.required_flow_m3_s, layout.record.arrangement
    recent = slice(-_DRAWN_DAYS, None)
    ends = [unit.scale * unit.whole.last_m3_s / _PAST for unit in units]
    marked = [required or 0, duty.flow_m3_s if duty else 0, *measured.flow_m3_s[recent], *ends]
    if not (most := _PAST * max(marked)):
        return None
    flows, traces = np.linspace(0, most, _DRAWN_POINTS), []

    def draw(name: str, x: Floats, y: Floats, style: Style, colour: int) -> None:
        x_shown = flow_unit.from_si(x).round(4).tolist()
        traces.append(Trace(name, x_shown, head_unit.from_si(y), style, colour))

    def together(some: list[Unit]) -> Floats:
        return floats(np.interp(flows, *combined_curve(some, arrangement), right=np.nan))

    tags = [one.asset.tag for one in figures.running]
    for tag, unit in zip(tags, units, strict=False) if len(units) > 1 else ():
        draw(tag, flows, together([unit]), "fine", 4)
    if any(unit.head_share < 1 for unit in units):
        draw(_("As new"), flows, together([replace(u, head_share=1.0) for u in units]), "fine", 5)
    if units:
        joint = " + " if arrangement == Arrangement.PARALLEL else " → "
        draw(joint.join(tags), flows, together(units), "line", 0)
    if layout.system:
        needed_m = floats([figures.needed_head_m(flow) for flow in flows])
        highest_m = max((np.nanmax(one.y) for one in traces), default=np.inf)
        in_view = head_unit.from_si(needed_m) <= 1.15 * max(
            highest_m, head_unit.from_si(needed_m[0])
        )
        draw(_("System"), flows[in_view], needed_m[in_view], "line", 2)
    if measured.time_ms.size:
        draw(_("Measured"), measured.flow_m3_s[recent], measured.head_m[recent], "dots", 1)
    if duty and duty.delivers:
        draw(_("Duty point"), floats([duty.flow_m3_s]), floats([duty.head_m]), "highlight", 3)
    marks = [Mark(_("Required"), flow_unit.from_si(required))] if required else []
    across = _("Flow, %(unit)s", unit=flow_unit.symbol)
    return (
        Chart(_("Pumps and system"), head_unit.symbol, traces, across, marks=marks)
        if traces
        else None
    )


def _resistance_chart(found: Resistances, zone: ZoneInfo) -> Chart:
    unit = shown_unit(Dimension.SHARE)
    times = local_times(floats(found.time_ms), zone)
    trace = Trace(_("Resistance"), times, unit.from_si(floats(found.shares)), "fine")
    title = _("Resistance, against when it was sound")
    return Chart(title, unit.symbol, [trace], guides=[Guide(_("Sound"), unit.from_si(1.0))])
