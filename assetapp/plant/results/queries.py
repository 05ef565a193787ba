"""Stored results for pages, in amounts that do not grow with the history."""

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
from assetapp.plant.results.service import of_signal

_MOST_DRAWN = 600
_MOST_THINNED = 100_000
_BELIEVABLE = col(Result.notes).op("&")(Note.IMPLAUSIBLE.value) == 0


@dataclass(frozen=True)
class Trend:
    """Values to draw. Where they stand for many readings, `spread` keeps the lows and highs."""

    time_ms: Ints
    values: Floats
    spread: tuple[Floats, Floats] | None = None


def latest(session: Session, asset_id: int | None = None) -> dict[int, dict[Signal, Latest]]:
    """Each signal's last value, by asset."""
    query = (
        select(Latest) if asset_id is None else select(Latest).where(Latest.asset_id == asset_id)
    )
    found: dict[int, dict[Signal, Latest]] = defaultdict(dict)
    for row in session.exec(query):
        found[row.asset_id][Signal(row.quantity, row.place)] = row
    return found


def last_result(session: Session, asset_id: int) -> Result | None:
    query = select(Result).where(Result.asset_id == asset_id)
    return session.exec(query.order_by(col(Result.time_ms).desc()).limit(1)).first()


def last_flows(session: Session, asset_id: int, until_ms: int, count: int) -> Sequence[Result]:
    """The last believable results that have a flow, the latest first."""
    query = _with_flow(asset_id).where(Result.time_ms <= until_ms)
    return session.exec(query.order_by(col(Result.time_ms).desc()).limit(count)).all()


def _with_flow(asset_id: int) -> SelectOfScalar[Result]:
    has_flow = col(Result.flow_m3_s).is_not(None)
    return select(Result).where(Result.asset_id == asset_id, _BELIEVABLE, has_flow)


def duty_points(session: Session, asset_id: int, span: Span) -> Sequence[Result]:
    """The last result of each day that has a head or a flow, and the last few in full."""
    day_ends = select(Rollup.last_ms).where(
        Rollup.asset_id == asset_id,
        col(Rollup.quantity).in_(list(COLUMNS)),
        col(Rollup.day_ms).between(span[0] - DAY_MS, span[1]),
    )
    query = _with_flow(asset_id).where(col(Result.time_ms).between(*span))
    daily = session.exec(query.where(col(Result.time_ms).in_(day_ends))).all()
    recent = session.exec(query.order_by(col(Result.time_ms).desc()).limit(60)).all()
    return sorted({row.time_ms: row for row in (*daily, *recent)}.values(), key=lambda r: r.time_ms)


def trend(session: Session, asset_id: int, signal: Signal, span: Span) -> Trend:
    """A signal while running: every value if they are few, or else means with their spread."""
    columns = (Rollup.last_ms, Rollup.count, Rollup.low, Rollup.mean, Rollup.high)
    query = sa.select(*(col(column) for column in columns)).where(*of_signal(asset_id, signal))
    query = query.where(col(Rollup.day_ms).between(span[0] - DAY_MS + 1, span[1]))
    days = fetch_rows(session, query.order_by(col(Rollup.day_ms)))
    time_ms, counts, low, mean, high = floats(days).reshape(-1, 5).T
    many_days = counts.size > 40 and counts.sum() > _MOST_DRAWN
    if many_days or (counts.size > 2 and counts.sum() > _MOST_THINNED):
        return thinned(time_ms, low, mean, high)
    time_ms, values = (
        floats(fetch_rows(session, _every_value(asset_id, signal, span))).reshape(-1, 2).T
    )
    return thinned(time_ms, values, values, values)


def _every_value(asset_id: int, signal: Signal, span: Span) -> sa.Select[int, float]:
    """Nothing for a quantity that only the checks work out, such as an unbalance."""
    running = (col(Result.asset_id) == asset_id, col(Result.time_ms).between(*span))
    if signal.quantity in COLUMNS:
        column = getattr(Result, COLUMNS[signal.quantity])
        query = sa.select(col(Result.time_ms), column).where(column.is_not(None), _BELIEVABLE)
    else:
        point = select(Point.id).where(
            Point.asset_id == asset_id,
            Point.quantity == signal.quantity,
            Point.place == signal.place,
        )
        query = sa.select(col(Result.time_ms), col(Reading.value)).where(
            col(Reading.point_id) == point.scalar_subquery(),
            col(Reading.time_ms) == Result.time_ms,
            col(Reading.value).between(*POSSIBLE.get(signal.quantity, (0, 0))),
            visible(),
        )
    return query.where(*running).order_by(col(Result.time_ms))


def thinned(time_ms: Floats, low: Floats, mean: Floats, high: Floats) -> Trend:
    starts = np.arange(0, time_ms.size, max(1, -(-time_ms.size // _MOST_DRAWN)))
    counts = np.diff(starts, append=time_ms.size)
    low, high = np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)
    return Trend(
        time_ms[starts + counts // 2].astype(np.int64),
        np.add.reduceat(mean, starts) / counts,
        (low, high) if (low < high).any() else None,
    )
