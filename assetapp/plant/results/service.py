"""Loading an asset's readings for the engineering, and storing what it works out."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import repeat
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, delete, select

from analytics.arrays import DAY_MS, END_MS, Floats, Ints
from analytics.condition.assessment import CONTEXT_MS
from analytics.condition.tracks import CONTEXT_READINGS
from analytics.performance import Note, Performance
from analytics.pump import Pump
from analytics.reliability.usage import LONGEST_GAP_MS, daily_use
from analytics.signals import Quantity, Signal
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.core.database.bulk import DERIVED_ROWS, fetch_rows, insert_rows, nullable
from assetapp.core.database.tables import table_of
from assetapp.plant.readings import queries
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.models import COLUMNS, Latest, Result, Rollup, Usage

# A row's values come from rows this near, whose running state comes from rows as near again.
_REACH_MS = 2 * JOIN_TOLERANCE_MS
# Up to this many earlier instants are loaded in one stretch, and any before them one by one.
_STRETCH_ROWS = 2000
_FROM_FLOW = Note.FLOW_FROM_CURVE
_ESTIMATED_BY = {
    Quantity.CURVE_FLOW: _FROM_FLOW,
    Quantity.WIRE_TO_WATER: _FROM_FLOW | Note.POWER_FROM_CURRENT,
    Quantity.EFFICIENCY: _FROM_FLOW | Note.POWER_FROM_CURRENT,
    Quantity.BEST_FLOW_SHARE: _FROM_FLOW,
    Quantity.NPSH_AVAILABLE: Note.ALTITUDE_ASSUMED,
    Quantity.NPSH_REQUIRED: _FROM_FLOW,
    Quantity.NPSH_MARGIN: _FROM_FLOW | Note.ALTITUDE_ASSUMED,
}
_OF_SIGNAL = [
    getattr(Rollup, name) == sa.bindparam(name) for name in ("asset_id", "quantity", "place")
]
_OWN_RESULT = col(Result.asset_id) == sa.bindparam("asset_id")
_DROP_ROLLUPS = sa.delete(Rollup).where(*_OF_SIGNAL, col(Rollup.day_ms) >= sa.bindparam("day_ms"))
_LAST_ROLLUP = (
    sa.select(col(Rollup.last_ms), col(Rollup.last), col(Result.notes))
    .select_from(Rollup)
    .where(*_OF_SIGNAL)
    .outerjoin(Result, _OWN_RESULT & (col(Result.time_ms) == Rollup.last_ms))
    .order_by(col(Rollup.day_ms).desc())
    .limit(1)
)
_RUNNING_TIMES = (
    sa.select(col(Reading.time_ms))
    .where(col(Reading.point_id) == sa.bindparam("point_id"))
    .where(col(Reading.time_ms) < sa.bindparam("before_ms"))
    .where(sa.exists().where(_OWN_RESULT, col(Result.time_ms) == Reading.time_ms))
    .order_by(col(Reading.time_ms).desc())
    .limit(CONTEXT_READINGS)
)


def load_timeline(
    session: Session, pump: Pump, points: Sequence[Point], from_ms: int, until_ms: int
) -> Timeline:
    """The readings from a time on, and as many before it as rollups and checks look back on."""
    start_ms = min(from_ms - CONTEXT_MS, _day_of(from_ms) - LONGEST_GAP_MS)
    earlier = sorted({t for point in points for t in _running_times(session, point, start_ms)})
    if earlier:
        query = select(Result.time_ms).where(
            Result.asset_id == points[0].asset_id, Result.time_ms < start_ms
        )
        query = query.order_by(col(Result.time_ms).desc()).offset(_STRETCH_ROWS).limit(1)
        start_ms = max(earlier[0], session.exec(query).first() or earlier[0])

    spans: list[Span] = []
    for first, last in [*((t, t) for t in earlier if t < start_ms), (start_ms, until_ms)]:
        begin = spans.pop()[0] if spans and spans[-1][1] >= first - _REACH_MS else first - _REACH_MS
        spans.append((begin, min(last + _REACH_MS, until_ms)))
    return Timeline({p.signal: queries.series(session, p.id, spans) for p in points}, pump)


def store(
    session: Session,
    asset_id: int,
    line: Timeline,
    result: Performance,
    from_ms: int,
    transaction: Callable[[], AbstractContextManager[None]],
) -> None:
    """Replace what is stored from a time on, a stretch at a time, each in a `transaction`."""
    rows = np.flatnonzero(line.running & (line.time_ms >= from_ms))
    names = [column.name for column in table_of(Result).columns][2:]
    starts = [from_ms, *line.time_ms[rows[DERIVED_ROWS::DERIVED_ROWS]].tolist()]
    for index, (start, end) in enumerate(zip(starts, [*starts[1:], END_MS], strict=True)):
        chunk = rows[index * DERIVED_ROWS : (index + 1) * DERIVED_ROWS]
        columns = [nullable(getattr(result, name)[chunk]) for name in names]
        values = list(zip(repeat(asset_id), line.time_ms[chunk].tolist(), *columns))
        with transaction():
            stretch = col(Result.time_ms).between(start, end - 1)
            session.exec(delete(Result).where(col(Result.asset_id) == asset_id, stretch))
            insert_rows(session, Result, values)

    signals = {**line.read}
    signals |= {Signal(q): result.believable(getattr(result, name)) for q, name in COLUMNS.items()}
    day_ms = _day_of(from_ms)
    whole_days = line.running & (line.time_ms >= day_ms)
    keys = {signal: (asset_id, signal.quantity.value, signal.place) for signal in signals}
    stale: list[dict[str, object]] = []
    rollups: list[tuple[Any, ...]] = []
    for count, (signal, column) in enumerate(signals.items(), 1):
        stale.append(_named(asset_id, signal) | {"day_ms": day_ms})
        days = _by_day(line.time_ms[whole_days], column[whole_days])
        rollups += (keys[signal] + day for day in days)
        if len(rollups) >= DERIVED_ROWS or count == len(signals):
            with transaction():
                session.connection().execute(_DROP_ROLLUPS, stale)
                insert_rows(session, Rollup, rollups)
            stale, rollups = [], []

    usage = zip(*(column.tolist() for column in daily_use(line)), strict=True)
    with transaction():
        redone = (col(Usage.asset_id) == asset_id, col(Usage.day_ms) >= day_ms)
        session.exec(delete(Usage).where(*redone))
        insert_rows(session, Usage, ((asset_id, *day) for day in usage if day[0] >= day_ms))
        session.exec(delete(Latest).where(col(Latest.asset_id) == asset_id))
        latest = ((keys[signal], _latest(session, asset_id, signal)) for signal in signals)
        insert_rows(session, Latest, (key + found for key, found in latest if found))


def of_signal(asset_id: int, signal: Signal) -> list[Any]:
    """The conditions that pick a signal's rollups."""
    return [
        Rollup.asset_id == asset_id,
        Rollup.quantity == signal.quantity,
        Rollup.place == signal.place,
    ]


def _named(asset_id: int, signal: Signal) -> dict[str, object]:
    return {"asset_id": asset_id, "quantity": signal.quantity, "place": signal.place}


def _latest(session: Session, asset_id: int, signal: Signal) -> tuple[int, float, bool] | None:
    """The time, the value, and whether it is an estimate."""
    if not (found := fetch_rows(session, _LAST_ROLLUP, **_named(asset_id, signal))):
        return None
    [(time_ms, value, notes)] = found
    return time_ms, value, bool((notes or 0) & _ESTIMATED_BY.get(signal.quantity, 0))


def _running_times(session: Session, point: Point, before_ms: int) -> Sequence[int]:
    values = {"asset_id": point.asset_id, "point_id": point.id, "before_ms": before_ms}
    return [time_ms for (time_ms,) in fetch_rows(session, _RUNNING_TIMES, **values)]


def _day_of(time_ms: int) -> int:
    return time_ms - time_ms % DAY_MS


def _by_day(time_ms: Ints, values: Floats) -> Iterator[tuple[Any, ...]]:
    """Day, count, low, mean, high, and the last time and value."""
    known = ~np.isnan(values)
    time_ms, values = time_ms[known], values[known]
    days, starts, counts = np.unique(time_ms // DAY_MS, return_index=True, return_counts=True)
    ends = starts + counts - 1
    columns = (
        days * DAY_MS,
        counts,
        np.minimum.reduceat(values, starts),
        np.add.reduceat(values, starts) / counts,
        np.maximum.reduceat(values, starts),
        time_ms[ends],
        values[ends],
    )
    return zip(*(column.tolist() for column in columns), strict=True)
