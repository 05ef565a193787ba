"""Readings as a wide table, a stretch of time at once so that any history fits in memory."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from sqlmodel import Session, col, func, select

from analytics.signals import Signal
from assetapp.core.files.spreadsheets import Row, Sheet
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import metric_unit
from assetapp.gateways.exports.selection import Selection
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.quantities import QUANTITIES, header, in_order
from assetapp.plant.readings.queries import Span, series, visible

_VALUES_AT_ONCE = 5000  # of each point


def readings(selection: Selection) -> Sheet:
    session, points = selection.session, defaultdict[int, list[Point]](list)
    for point in session.exec(select(Point).where(selection.holds(Point.asset_id))):
        points[point.asset_id].append(point)
    signals = sorted({point.signal for own in points.values() for point in own}, key=in_order)
    measured = [
        (asset, points[asset.id], selection.span(asset.site))
        for asset in selection.assets
        if asset.id in points
    ]
    rows = (
        row
        for asset, own, span in measured
        for stretch in _stretches(session, own, span)
        for row in _rows(session, asset, own, stretch, signals)
    )
    return Sheet(
        ["time", "asset", *map(header, signals)],
        rows,
        count=lambda: sum(_count(session, own, span) for _asset, own, span in measured),
    )


def _count(session: Session, points: Sequence[Point], span: Span) -> int:
    query = select(func.count(col(Reading.time_ms).distinct())).where(
        col(Reading.point_id).in_([point.id for point in points]),
        col(Reading.time_ms).between(*span),
        visible(),
    )
    return session.exec(query).one()


def _stretches(session: Session, points: Sequence[Point], span: Span) -> Iterator[Span]:
    """The span in pieces, each ending where the busiest point has had its share."""
    start_ms, end_ms = span
    while start_ms <= end_ms:
        last = select(Reading.time_ms).where(col(Reading.time_ms).between(start_ms, end_ms))
        last = last.order_by(col(Reading.time_ms)).offset(_VALUES_AT_ONCE - 1).limit(1)
        ends = (session.exec(last.where(Reading.point_id == one.id)).first() for one in points)
        until_ms = min((time_ms for time_ms in ends if time_ms is not None), default=end_ms)
        yield start_ms, until_ms
        start_ms = until_ms + 1


def _rows(
    session: Session, asset: Asset, points: Sequence[Point], span: Span, signals: Sequence[Signal]
) -> Iterator[Row]:
    found = {point.signal: series(session, point.id, [span]) for point in points}
    times = np.unique(np.concatenate([time_ms for time_ms, _values in found.values()]))
    grid = np.full((times.size, len(signals)), np.nan)
    for signal, (time_ms, values) in found.items():
        unit = metric_unit(QUANTITIES[signal.quantity].dimension)
        grid[np.searchsorted(times, time_ms), signals.index(signal)] = unit.from_si(values)
    tag, zone = asset.tag, asset.site.zone
    for instant_ms, row in zip(times.tolist(), grid, strict=True):
        yield [from_ms(instant_ms).astimezone(zone), tag, *row.tolist()]
