"""Reading the stored values."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.arrays import BEGINNING_MS, END_MS, Floats, Ints, floats
from assetapp.core.database.bulk import fetch_rows
from assetapp.plant.readings.models import Batch, Reading

Span = tuple[int, int]  # first and last millisecond, both included
ALL_TIME: Span = (BEGINNING_MS, END_MS)


def visible() -> Any:
    """The condition that hides the readings of an import still under way."""
    incomplete = select(Batch.id).where(col(Batch.complete).is_(False))
    return col(Reading.batch_id).not_in(incomplete)


# Building a query costs more than running it, so these frequent ones are built once.
_SERIES = (
    sa.select(col(Reading.time_ms), col(Reading.value))
    .where(col(Reading.point_id) == sa.bindparam("point_id"), visible())
    .where(col(Reading.time_ms).between(sa.bindparam("first_ms"), sa.bindparam("last_ms")))
    .order_by(col(Reading.time_ms))
)
_LAST = (
    select(Reading)
    .where(col(Reading.point_id) == sa.bindparam("point_id"), visible())
    .where(col(Reading.time_ms) <= sa.bindparam("until_ms"))
    .order_by(col(Reading.time_ms).desc())
    .limit(1)
)
_NEXT_TIME = (
    sa.select(col(Reading.time_ms))
    .where(col(Reading.point_id) == sa.bindparam("point_id"), visible())
    .where(col(Reading.time_ms) > sa.bindparam("after_ms"))
    .order_by(col(Reading.time_ms))
    .limit(1)
)


def series(session: Session, point_id: int, spans: Iterable[Span]) -> tuple[Ints, Floats]:
    """A point's times and values in spans that are in order and do not overlap."""
    rows: list[Any] = []
    for first_ms, last_ms in spans:
        rows += fetch_rows(session, _SERIES, point_id=point_id, first_ms=first_ms, last_ms=last_ms)
    time_ms, values = floats(rows).reshape(-1, 2).T
    return time_ms.astype(np.int64), values


def last_reading(session: Session, point_id: int, until_ms: int = END_MS) -> Reading | None:
    """A point's last reading at or before a time."""
    return session.exec(_LAST, params={"point_id": point_id, "until_ms": until_ms}).first()


def first_time_after(session: Session, point_ids: Sequence[int], after_ms: int) -> int | None:
    """The time of the first reading after that time, at any of the points."""
    times_ms = []
    for point_id in point_ids:
        for (time_ms,) in fetch_rows(session, _NEXT_TIME, point_id=point_id, after_ms=after_ms):
            times_ms.append(time_ms)
    return min(times_ms, default=None)


def more_than(session: Session, count: int, point_ids: Sequence[int], span: Span) -> bool:
    """Whether the points have more than `count` values in a span, without counting them all."""
    query = select(Reading.time_ms).where(col(Reading.point_id).in_(point_ids), visible())
    query = query.where(col(Reading.time_ms).between(*span))
    return session.exec(query.offset(count).limit(1)).first() is not None
