"""Loading as much of an asset's readings as it takes to carry on from some time."""

from collections.abc import Sequence

import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS
from analytics.condition.assessment import CONTEXT_MS
from analytics.condition.tracks import CONTEXT_READINGS
from analytics.pump import Pump
from analytics.reliability.usage import LONGEST_GAP_MS
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.core.database.bulk import fetch_rows
from assetapp.plant.readings import queries
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.models import Result

# A row's values come from rows near it, whose running state comes from rows as near again.
_MARGIN_MS = 2 * JOIN_TOLERANCE_MS
# Up to this many earlier instants are loaded in one stretch, and any before them one by one.
_MAX_STRETCH_ROWS = 2000

# There is a result for each instant at which the asset ran.
_WHILE_RUNNING = sa.exists().where(
    col(Result.asset_id) == sa.bindparam("asset_id"), col(Result.time_ms) == Reading.time_ms
)
_LAST_RUNNING_TIMES = (
    sa.select(col(Reading.time_ms))
    .where(col(Reading.point_id) == sa.bindparam("point_id"))
    .where(col(Reading.time_ms) < sa.bindparam("before_ms"))
    .where(_WHILE_RUNNING)
    .order_by(col(Reading.time_ms).desc())
    .limit(CONTEXT_READINGS)
)


def load_timeline(
    session: Session, pump: Pump, points: Sequence[Point], from_ms: int, until_ms: int
) -> Timeline:
    """The readings from a time on, and as many before it as rollups and checks look back on.

    The checks need each point's last readings, which for a weekly round go back a year. Loading
    a year of a fast sensor along with them would be slow, so old instants are loaded singly.
    """
    day_start_ms = from_ms - from_ms % DAY_MS
    start_ms = min(from_ms - CONTEXT_MS, day_start_ms - LONGEST_GAP_MS)
    earlier_ms = _last_running_times(session, points, start_ms)
    if earlier_ms:
        start_ms = _start_of_stretch(session, points[0].asset_id, earlier_ms[0], start_ms)

    wanted = [(time_ms, time_ms) for time_ms in earlier_ms if time_ms < start_ms]
    wanted.append((start_ms, until_ms))
    spans = _with_margins(wanted, until_ms)
    channels = {point.signal: queries.series(session, point.id, spans) for point in points}
    return Timeline(channels, pump)


def _last_running_times(session: Session, points: Sequence[Point], before_ms: int) -> list[int]:
    """The times of each point's last few readings while running, in order."""
    times_ms: set[int] = set()
    for point in points:
        rows = fetch_rows(
            session,
            _LAST_RUNNING_TIMES,
            asset_id=point.asset_id,
            point_id=point.id,
            before_ms=before_ms,
        )
        times_ms.update(time_ms for (time_ms,) in rows)
    return sorted(times_ms)


def _start_of_stretch(session: Session, asset_id: int, wanted_ms: int, end_ms: int) -> int:
    """`wanted_ms`, or a later time if too many instants lie between it and `end_ms`."""
    earlier = select(Result.time_ms).where(Result.asset_id == asset_id, Result.time_ms < end_ms)
    newest_first = earlier.order_by(col(Result.time_ms).desc())
    furthest_ms = session.exec(newest_first.offset(_MAX_STRETCH_ROWS).limit(1)).first()
    return wanted_ms if furthest_ms is None else max(wanted_ms, furthest_ms)


def _with_margins(wanted: Sequence[Span], until_ms: int) -> list[Span]:
    """Widen spans that are in order, and join those that then overlap."""
    spans: list[Span] = []
    for first_ms, last_ms in wanted:
        start_ms = first_ms - _MARGIN_MS
        end_ms = min(last_ms + _MARGIN_MS, until_ms)
        if spans and spans[-1][1] >= start_ms:
            start_ms, _previous_end_ms = spans.pop()
        spans.append((start_ms, end_ms))
    return spans
