"""Readings as a wide table, a stretch of time at once so that any history fits in memory."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from sqlmodel import Session, col, func, select

from analytics.signals import Signal
from assetapp.core.files.spreadsheets import Row, Sheet
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Unit, metric_unit
from assetapp.gateways.exports.selection import Selection
from assetapp.gateways.imports.headers import join_header
from assetapp.gateways.imports.kinds import lower_case_tags
from assetapp.gateways.imports.meanings import Channel, name_with_quoted_place
from assetapp.gateways.imports.readings import WIDE
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.quantities import QUANTITIES, header, in_order
from assetapp.plant.readings.queries import Span, series, visible

_VALUES_AT_ONCE = 5000  # of each point


def readings(selection: Selection) -> Sheet:
    """A row for each asset and time, with a column for each signal that any of the assets has."""
    session = selection.session
    points_by_asset: dict[int, list[Point]] = defaultdict(list)
    all_points = session.exec(select(Point).where(selection.has_asset(Point.asset_id))).all()
    for point in all_points:
        points_by_asset[point.asset_id].append(point)
    signals = _column_signals(all_points)
    column_of = {_column_key(signal): column for column, signal in enumerate(signals)}
    assets = [asset for asset in selection.assets if asset.id in points_by_asset]

    def rows() -> Iterator[Row]:
        for asset in assets:
            points = points_by_asset[asset.id]
            for stretch in _stretches(session, points, selection.span(asset.site)):
                yield from _rows(session, asset, points, stretch, column_of)

    def count() -> int:
        return sum(
            _count_times(session, points_by_asset[asset.id], selection.span(asset.site))
            for asset in assets
        )

    asset_tags = lower_case_tags(session)
    titles = [_title(signal, asset_tags) for signal in signals]
    return Sheet(["time", "asset", *titles], rows(), count)


def _column_signals(points: Sequence[Point]) -> list[Signal]:
    """A signal for each column, in order. Of the spellings of one place, it has the first."""
    signal_by_key: dict[Signal, Signal] = {}
    for signal in sorted({point.signal for point in points}, key=in_order):
        signal_by_key.setdefault(_column_key(signal), signal)
    return list(signal_by_key.values())


def _column_key(signal: Signal) -> Signal:
    """What the signals of one column share. To the import, `Top` and `top` are one place."""
    return Signal(signal.quantity, normalise_name(signal.place))


def _title(signal: Signal, asset_tags: Collection[str]) -> str:
    """A signal's header. The place is in quotes if the import would take it for something else.

    For example, `flow P-102` is the flow of the asset P-102, and `flow max` is no measurement.
    """
    read_back = WIDE.read_header(header(signal), asset_tags)
    if not signal.place or (read_back and read_back.meaning == Channel(signal)):
        return header(signal)
    return join_header(name_with_quoted_place(signal), _unit_of(signal).plain)


def _unit_of(signal: Signal) -> Unit:
    return metric_unit(QUANTITIES[signal.quantity].dimension)


def _count_times(session: Session, points: Sequence[Point], span: Span) -> int:
    """How many different times the points have readings at."""
    query = select(func.count(col(Reading.time_ms).distinct())).where(
        col(Reading.point_id).in_([point.id for point in points]),
        col(Reading.time_ms).between(*span),
        visible(),
    )
    return session.exec(query).one()


def _stretches(session: Session, points: Sequence[Point], span: Span) -> Iterator[Span]:
    """The span in stretches, in none of which a point has over `_VALUES_AT_ONCE` readings."""
    start_ms, end_ms = span
    while start_ms <= end_ms:
        stretch_end_ms = end_ms
        for point in points:
            query = select(Reading.time_ms).where(
                Reading.point_id == point.id, col(Reading.time_ms).between(start_ms, end_ms)
            )
            query = query.order_by(col(Reading.time_ms)).offset(_VALUES_AT_ONCE - 1).limit(1)
            last_allowed_ms = session.exec(query).first()
            if last_allowed_ms is not None:
                stretch_end_ms = min(stretch_end_ms, last_allowed_ms)
        yield start_ms, stretch_end_ms
        start_ms = stretch_end_ms + 1


def _rows(
    session: Session,
    asset: Asset,
    points: Sequence[Point],
    span: Span,
    column_of: dict[Signal, int],
) -> Iterator[Row]:
    """An asset's rows in a span, in metric units, with NaN for a signal that has no value then."""
    series_by_signal = {point.signal: series(session, point.id, [span]) for point in points}
    all_ms = np.unique(np.concatenate([time_ms for time_ms, _values in series_by_signal.values()]))
    grid = np.full((all_ms.size, len(column_of)), np.nan)
    for signal, (time_ms, values) in series_by_signal.items():
        column = column_of[_column_key(signal)]
        grid[np.searchsorted(all_ms, time_ms), column] = _unit_of(signal).from_si(values)
    tag = asset.tag
    zone = asset.site.zone
    for instant_ms, row in zip(all_ms.tolist(), grid, strict=True):
        yield [from_ms(instant_ms).astimezone(zone), tag, *row.tolist()]
