"""An asset's trends, and its measured points on the maker's curves."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from sqlmodel import Session

from analytics.arrays import Floats, floats, ratio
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

# Shown on the NPSH curve; their difference has the trend.
_NOT_DRAWN = {Quantity.NPSH_AVAILABLE, Quantity.NPSH_REQUIRED}
_FIRST = [
    Quantity.VIBRATION,
    Quantity.BEARING_TEMPERATURE,
    Quantity.EFFICIENCY,
    Quantity.NPSH_MARGIN,
    Quantity.HEAD,
    Quantity.FLOW,
]


def trend_charts(
    session: Session, machine: Machine, signals: Sequence[Signal], span: Span
) -> Iterator[Chart]:
    """A chart for each quantity, with a line for each place, and the limits that apply."""
    asset = machine.asset
    limits = {point.signal: limit_of(machine, point) for point in points_of(session, asset.id)}

    wanted = sorted(
        (signal for signal in signals if signal.quantity not in _NOT_DRAWN),
        key=lambda s: (
            _FIRST.index(s.quantity) if s.quantity in _FIRST else len(_FIRST),
            in_order(s),
        ),
    )
    for quantity, group in groupby(wanted, lambda signal: signal.quantity):
        unit = shown_unit(QUANTITIES[quantity].dimension)
        traces: list[Trace] = []
        own = list(group)
        for signal in own:
            trend = queries.trend(session, asset.id, signal, span)
            if trend.time_ms.size:
                spread = trend.spread and (
                    unit.from_si(trend.spread[0]),
                    unit.from_si(trend.spread[1]),
                )
                times = local_times(trend.time_ms, asset.site.zone)
                style: Style = "readings" if len(times) <= 120 else "line"
                traces.append(
                    Trace(
                        label(signal), times, unit.from_si(trend.values), style, len(traces), spread
                    )
                )
        if traces:
            guides = _guides(machine, quantity, [limits.get(signal) for signal in own], unit)
            title = traces[0].name if len(traces) == 1 else QUANTITIES[quantity].label
            yield Chart(title, unit.symbol, traces, guides=guides)


def _guides(
    machine: Machine, quantity: Quantity, limits: Sequence[Limit | None], unit: Unit
) -> list[Guide]:
    if quantity == Quantity.NPSH_MARGIN:
        return [Guide(_("Cavitation"), 0, "critical")]
    if quantity == Quantity.BEST_FLOW_SHARE:
        least, most = (unit.from_si(share) for share in machine.flow_region)
        return [Guide(_("Least"), least, "warning"), Guide(_("Most"), most, "warning")]
    if (limit := min(filter(None, limits), key=lambda one: one.warning, default=None)) is None:
        return []
    guides = [
        Guide(_("Warning"), unit.from_si(limit.warning), "warning"),
        Guide(pgettext("limit", "Critical"), unit.from_si(limit.critical), "critical"),
    ]
    return [guide for guide in guides if np.isfinite(guide.y)]


def curve_charts(session: Session, machine: Machine, span: Span) -> Iterator[Chart]:
    """Head, efficiency and NPSH against flow, with every point referred to the curve's speed."""
    pump = machine.pump(session)
    results = queries.duty_points(session, machine.asset.id, span)
    flow_unit = shown_unit(Dimension.FLOW)

    def column(name: str) -> Floats:
        return floats([getattr(result, name) for result in results])

    speed = column("speed_ratio")
    flows = flow_unit.from_si(ratio(column("flow_m3_s"), speed))
    estimated = np.array([bool(r.notes & Note.FLOW_FROM_CURVE) for r in results], dtype=bool)
    band = None
    if best := pump.best_flow_m3_s:
        least, most = (flow_unit.from_si(share * best) for share in machine.flow_region)
        band = (_("Operating range"), least, most)

    maker, measured = _("Maker's curve"), _("Measured")
    views: list[tuple[str, Dimension, Series, str, Floats, str]] = [
        (
            _("Head"),
            Dimension.HEIGHT,
            pump.curve.head,
            maker,
            ratio(column("head_m"), speed**2),
            measured,
        ),
        (
            _("Pump efficiency"),
            Dimension.SHARE,
            pump.curve.efficiency,
            maker,
            column("efficiency"),
            measured,
        ),
        (
            _("NPSH"),
            Dimension.HEIGHT,
            pump.curve.npshr,
            _("Required"),
            ratio(column("npsha_m"), speed**2),
            _("Available"),
        ),
    ]
    for title, dimension, series, curve_name, values, name in views:
        unit, traces = shown_unit(dimension), []
        if series:
            traces.append(_curve_trace(curve_name, series, unit))
        known = ~np.isnan(flows + values)
        last = known & (known.cumsum() == known.sum())
        for rows, trace_name, colour in (
            (known & ~estimated, name, 1),
            (known & estimated, _("Flow estimated"), 4),
        ):
            if rows.any():
                traces.append(
                    Trace(
                        trace_name, flows[rows].tolist(), unit.from_si(values[rows]), "dots", colour
                    )
                )
        if last.any():
            traces.append(
                Trace(_("Latest"), flows[last].tolist(), unit.from_si(values[last]), "highlight", 3)
            )
        if traces:
            yield Chart(
                title, unit.symbol, traces, _("Flow, %(unit)s", unit=flow_unit.symbol), band=band
            )


def sheet_charts(curve: PumpCurve) -> list[Chart]:
    """A maker's curves by themselves."""
    views = {
        _("Head"): (curve.head, Dimension.HEIGHT),
        _("Pump efficiency"): (curve.efficiency, Dimension.SHARE),
        _("NPSH required"): (curve.npshr, Dimension.HEIGHT),
    }
    across = _("Flow, %(unit)s", unit=shown_unit(Dimension.FLOW).symbol)
    units = {title: shown_unit(dimension) for title, (series, dimension) in views.items() if series}
    return [
        Chart(title, unit.symbol, [_curve_trace(title, views[title][0], unit)], across)
        for title, unit in units.items()
    ]


def _curve_trace(name: str, series: Series, unit: Unit) -> Trace:
    grid = series.grid(50)
    flows = shown_unit(Dimension.FLOW).from_si(grid).tolist()
    return Trace(
        name, flows, unit.from_si(series(grid)), "line" if series.flows.size > 1 else "dots"
    )
