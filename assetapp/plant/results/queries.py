"""Stored results for pages, in amounts that do not grow with the history."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select
from sqlmodel.sql.expression import SelectOfScalar

from analytics.arrays import DAY_MS, Floats, Ints, floats
from analytics.performance import Note
from analytics.signals import POSSIBLE, Signal
from assetapp.core.database.bulk import fetch_rows
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.queries import Span, visible
from assetapp.plant.results.models import COLUMNS, Latest, Result, Rollup
from assetapp.plant.results.signal_rows import is_signal, signal_parameters

_MAX_DRAWN_VALUES = 600
# Daily means make a good enough trend over this many days, or where more values than this would
# have to be loaded.
_MANY_DAYS = 40
_MAX_LOADED_VALUES = 100_000
_RECENT_DUTY_POINTS = 60

_PLAUSIBLE = col(Result.notes).op("&")(Note.IMPLAUSIBLE.value) == 0
_NEWEST_FIRST = col(Result.time_ms).desc()
_ROLLUPS_IN_SPAN = (
    sa.select(
        col(Rollup.last_ms), col(Rollup.count), col(Rollup.low), col(Rollup.mean), col(Rollup.high)
    )
    .where(is_signal(Rollup))
    .where(col(Rollup.day_ms).between(sa.bindparam("first_ms"), sa.bindparam("last_ms")))
    .order_by(col(Rollup.day_ms))
)


@dataclass(frozen=True)
class Trend:
    """Values to draw. Where each stands for many readings, `spread` keeps the lows and highs."""

    time_ms: Ints
    values: Floats
    spread: tuple[Floats, Floats] | None = None


def latest(session: Session, asset_id: int | None = None) -> dict[int, dict[Signal, Latest]]:
    """Each signal's last value, by the asset's id, for one asset or for all."""
    query = select(Latest)
    if asset_id is not None:
        query = query.where(Latest.asset_id == asset_id)
    by_asset: dict[int, dict[Signal, Latest]] = defaultdict(dict)
    for row in session.exec(query):
        by_asset[row.asset_id][Signal(row.quantity, row.place)] = row
    return by_asset


def last_result(session: Session, asset_id: int) -> Result | None:
    query = select(Result).where(Result.asset_id == asset_id)
    return session.exec(query.order_by(_NEWEST_FIRST).limit(1)).first()


def last_flows(session: Session, asset_id: int, until_ms: int, count: int) -> Sequence[Result]:
    """The last plausible results that have a flow, the newest first."""
    query = _with_flow(asset_id).where(Result.time_ms <= until_ms)
    return session.exec(query.order_by(_NEWEST_FIRST).limit(count)).all()


def _with_flow(asset_id: int) -> SelectOfScalar[Result]:
    has_flow = col(Result.flow_m3_s).is_not(None)
    return select(Result).where(Result.asset_id == asset_id, _PLAUSIBLE, has_flow)


def duty_points(session: Session, asset_id: int, span: Span) -> Sequence[Result]:
    """Results with a flow, in order of time: the last of each day, and all of the last few."""
    first_ms, last_ms = span
    day_ends = select(Rollup.last_ms).where(
        Rollup.asset_id == asset_id,
        col(Rollup.quantity).in_(list(COLUMNS)),
        col(Rollup.day_ms).between(first_ms - DAY_MS, last_ms),
    )
    in_span = _with_flow(asset_id).where(col(Result.time_ms).between(first_ms, last_ms))
    daily = session.exec(in_span.where(col(Result.time_ms).in_(day_ends))).all()
    recent = session.exec(in_span.order_by(_NEWEST_FIRST).limit(_RECENT_DUTY_POINTS)).all()
    by_time = {result.time_ms: result for result in (*daily, *recent)}
    return [by_time[time_ms] for time_ms in sorted(by_time)]


def trend(session: Session, asset_id: int, signal: Signal, span: Span) -> Trend:
    """A signal while running: every value if they are few, or else means with their spread."""
    first_ms, last_ms = span
    parameters = signal_parameters(asset_id, signal)
    rollups = fetch_rows(
        session, _ROLLUPS_IN_SPAN, **parameters, first_ms=first_ms - DAY_MS + 1, last_ms=last_ms
    )
    time_ms, counts, low, mean, high = floats(rollups).reshape(-1, 5).T
    many_days = counts.size > _MANY_DAYS and counts.sum() > _MAX_DRAWN_VALUES
    too_many_values = counts.size > 2 and counts.sum() > _MAX_LOADED_VALUES
    if many_days or too_many_values:
        return thinned(time_ms, low, mean, high)

    query = _computed_values(signal) if signal.quantity in COLUMNS else _read_values(signal)
    query = query.where(
        col(Result.asset_id) == asset_id, col(Result.time_ms).between(first_ms, last_ms)
    )
    rows = fetch_rows(session, query.order_by(col(Result.time_ms)), **parameters)
    time_ms, values = floats(rows).reshape(-1, 2).T
    return thinned(time_ms, values, values, values)


def _computed_values(signal: Signal) -> sa.Select[int, float]:
    column = getattr(Result, COLUMNS[signal.quantity])
    return sa.select(col(Result.time_ms), column).where(column.is_not(None), _PLAUSIBLE)


def _read_values(signal: Signal) -> sa.Select[int, float]:
    """The possible readings at running instants.

    There are none of a quantity that only the checks work out, such as an unbalance.
    """
    point_id = select(Point.id).where(is_signal(Point)).scalar_subquery()
    lowest, highest = POSSIBLE.get(signal.quantity, (0, 0))
    return sa.select(col(Result.time_ms), col(Reading.value)).where(
        col(Reading.point_id) == point_id,
        col(Reading.time_ms) == Result.time_ms,
        col(Reading.value).between(lowest, highest),
        visible(),
    )


def thinned(time_ms: Floats, low: Floats, mean: Floats, high: Floats) -> Trend:
    """Few enough values to draw. Neighbours are averaged, and their lows and highs are kept."""
    group_size = max(1, math.ceil(time_ms.size / _MAX_DRAWN_VALUES))
    starts = np.arange(0, time_ms.size, group_size)
    counts = np.diff(starts, append=time_ms.size)
    middles = starts + counts // 2
    lows = np.minimum.reduceat(low, starts)
    highs = np.maximum.reduceat(high, starts)
    return Trend(
        time_ms=time_ms[middles].astype(np.int64),
        values=np.add.reduceat(mean, starts) / counts,
        spread=(lows, highs) if (lows < highs).any() else None,
    )
