"""An asset's trends, and its measured points on the maker's curves."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from sqlmodel import Session

from analytics.arrays import Bools, Floats, floats, ratio
from analytics.condition.standards import Limit
from analytics.hydraulics.curves import PumpCurve, Series
from analytics.performance import Note
from analytics.signals import Quantity, Signal
from assetapp.core.charts import Chart, Guide, Style, Trace, local_times
from assetapp.core.language.i18n import _, pgettext
from assetapp.core.values.units import Dimension, Unit, shown_unit
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.readings.points import limit_of, points_of
from assetapp.plant.readings.quantities import QUANTITIES, in_order, label
from assetapp.plant.readings.queries import Span
from assetapp.plant.results import queries

# These are shown on the NPSH curve. Their difference, the margin, has the trend.
_WITHOUT_TREND = {Quantity.NPSH_AVAILABLE, Quantity.NPSH_REQUIRED}
_SHOWN_FIRST = [
    Quantity.VIBRATION,
    Quantity.BEARING_TEMPERATURE,
    Quantity.EFFICIENCY,
    Quantity.NPSH_MARGIN,
    Quantity.HEAD,
    Quantity.FLOW,
]
# A trend with more readings than this is drawn as a line, with no marker for each.
MAX_MARKED_READINGS = 120
_POINTS_ON_CURVE = 50


def trend_charts(
    session: Session, machine: Machine, signals: Sequence[Signal], span: Span
) -> Iterator[Chart]:
    """A chart for each quantity, with a line for each place, and the limits that apply."""
    asset = machine.asset
    limits = {point.signal: limit_of(machine, point) for point in points_of(session, asset.id)}
    drawn = [signal for signal in signals if signal.quantity not in _WITHOUT_TREND]
    for quantity, group in groupby(sorted(drawn, key=_chart_order), lambda signal: signal.quantity):
        of_quantity = list(group)
        unit = shown_unit(QUANTITIES[quantity].dimension)
        traces = _trend_traces(session, machine, of_quantity, span, unit)
        if traces:
            title = traces[0].name if len(traces) == 1 else QUANTITIES[quantity].label
            guides = _guides(
                machine, quantity, [limits.get(signal) for signal in of_quantity], unit
            )
            yield Chart(title, unit.symbol, traces, guides=guides)


def _chart_order(signal: Signal) -> tuple[int, Any]:
    rank = len(_SHOWN_FIRST)
    if signal.quantity in _SHOWN_FIRST:
        rank = _SHOWN_FIRST.index(signal.quantity)
    return rank, in_order(signal)


def _trend_traces(
    session: Session, machine: Machine, signals: Sequence[Signal], span: Span, unit: Unit
) -> list[Trace]:
    """A trace for each of the signals that has values in the span."""
    asset = machine.asset
    traces: list[Trace] = []
    for signal in signals:
        trend = queries.trend(session, asset.id, signal, span)
        if not trend.time_ms.size:
            continue
        spread = None
        if trend.spread:
            lows, highs = trend.spread
            spread = (unit.from_si(lows), unit.from_si(highs))
        times = local_times(trend.time_ms, asset.site.zone)
        style: Style = "readings" if len(times) <= MAX_MARKED_READINGS else "line"
        values = unit.from_si(trend.values)
        traces.append(Trace(label(signal), times, values, style, colour=len(traces), spread=spread))
    return traces


def _guides(
    machine: Machine, quantity: Quantity, limits: Sequence[Limit | None], unit: Unit
) -> list[Guide]:
    """The lines of a quantity's limits. Where its places differ, the strictest is drawn."""
    if quantity == Quantity.NPSH_MARGIN:
        return [Guide(_("Cavitation"), 0, "critical")]
    if quantity == Quantity.BEST_FLOW_SHARE:
        least, most = machine.flow_region
        return [
            Guide(_("Least"), unit.from_si(least), "warning"),
            Guide(_("Most"), unit.from_si(most), "warning"),
        ]
    known = [limit for limit in limits if limit]
    if not known:
        return []
    strictest = min(known, key=lambda limit: limit.warning)
    guides = [
        Guide(_("Warning"), unit.from_si(strictest.warning), "warning"),
        Guide(pgettext("limit", "Critical"), unit.from_si(strictest.critical), "critical"),
    ]
    return [guide for guide in guides if np.isfinite(guide.y)]


class _Comparison(NamedTuple):
    """A maker's curve, and the values in SI that were measured for it."""

    title: str
    dimension: Dimension
    curve: Series
    curve_name: str
    values: Floats
    values_name: str


def curve_charts(session: Session, machine: Machine, span: Span) -> Iterator[Chart]:
    """Head, efficiency and NPSH against flow, with every point referred to the curve's speed.

    By the affinity laws, flow is divided by the speed ratio, and head and NPSH by its square.
    """
    pump = machine.pump(session)
    results = queries.duty_points(session, machine.asset.id, span)
    flow_unit = shown_unit(Dimension.FLOW)

    def column(name: str) -> Floats:
        return floats([getattr(result, name) for result in results])

    speed_ratio = column("speed_ratio")
    flows = flow_unit.from_si(ratio(column("flow_m3_s"), speed_ratio))
    is_estimated = np.array([result.notes & Note.FLOW_FROM_CURVE for result in results], dtype=bool)
    band = None
    if pump.best_flow_m3_s:
        least, most = (share * pump.best_flow_m3_s for share in machine.flow_region)
        band = (_("Operating range"), flow_unit.from_si(least), flow_unit.from_si(most))

    comparisons = [
        _Comparison(
            title=_("Head"),
            dimension=Dimension.HEIGHT,
            curve=pump.curve.head,
            curve_name=_("Maker's curve"),
            values=ratio(column("head_m"), speed_ratio**2),
            values_name=_("Measured"),
        ),
        _Comparison(
            title=_("Pump efficiency"),
            dimension=Dimension.SHARE,
            curve=pump.curve.efficiency,
            curve_name=_("Maker's curve"),
            values=column("efficiency"),
            values_name=_("Measured"),
        ),
        _Comparison(
            title=_("NPSH"),
            dimension=Dimension.HEIGHT,
            curve=pump.curve.npshr,
            curve_name=_("Required"),
            values=ratio(column("npsha_m"), speed_ratio**2),
            values_name=_("Available"),
        ),
    ]
    for comparison in comparisons:
        unit = shown_unit(comparison.dimension)
        traces = []
        if comparison.curve:
            traces.append(_curve_trace(comparison.curve_name, comparison.curve, unit))
        values = unit.from_si(comparison.values)
        traces.extend(_point_traces(comparison.values_name, flows, values, is_estimated))
        if traces:
            yield Chart(comparison.title, unit.symbol, traces, x_label=_flow_label(), band=band)


def _point_traces(name: str, flows: Floats, values: Floats, is_estimated: Bools) -> Iterator[Trace]:
    """The points whose flow was measured, those whose flow is estimated, and the latest point."""

    def trace(name: str, rows: Any, style: Style, colour: int) -> Trace:
        return Trace(name, flows[rows].tolist(), values[rows], style, colour)

    is_known = ~np.isnan(flows) & ~np.isnan(values)
    measured = is_known & ~is_estimated
    estimated = is_known & is_estimated
    if measured.any():
        yield trace(name, measured, "dots", colour=1)
    if estimated.any():
        yield trace(_("Flow estimated"), estimated, "dots", colour=4)
    if is_known.any():
        latest = np.flatnonzero(is_known)[-1:]
        yield trace(_("Latest"), latest, "highlight", colour=3)


def sheet_charts(curve: PumpCurve) -> list[Chart]:
    """A maker's curves by themselves, with no measured points."""
    charts = []
    for title, series, dimension in (
        (_("Head"), curve.head, Dimension.HEIGHT),
        (_("Pump efficiency"), curve.efficiency, Dimension.SHARE),
        (_("NPSH required"), curve.npshr, Dimension.HEIGHT),
    ):
        if series:
            unit = shown_unit(dimension)
            trace = _curve_trace(title, series, unit)
            charts.append(Chart(title, unit.symbol, [trace], x_label=_flow_label()))
    return charts


def _flow_label() -> str:
    return _("Flow, %(unit)s", unit=shown_unit(Dimension.FLOW).symbol)


def _curve_trace(name: str, series: Series, unit: Unit) -> Trace:
    flows_m3_s = series.grid(_POINTS_ON_CURVE)
    flows = shown_unit(Dimension.FLOW).from_si(flows_m3_s).tolist()
    style: Style = "line" if series.flows.size > 1 else "dots"
    return Trace(name, flows, unit.from_si(series(flows_m3_s)), style)
