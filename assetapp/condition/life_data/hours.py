"""How long assets ran in many spans of time, in a fixed number of queries.

The sources are those of `results.meter.Meter`, which asks for one asset and instant at a time.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, func, select

from analytics.arrays import DAY_MS, floats
from analytics.signals import Quantity
from assetapp.core.database.bulk import fetch_rows
from assetapp.plant.readings.models import CounterChange, Point, Reading
from assetapp.plant.readings.queries import visible
from assetapp.plant.results.meter import FRESH_MS
from assetapp.plant.results.models import Usage

_LEAST_SHARE_OF_DAYS = 0.9


class Span(NamedTuple):
    """One that is `open` may be cut short at the last reading: the part lasted at least so long."""

    asset_id: int
    start_ms: int
    end_ms: int
    open: bool


@dataclass(frozen=True)
class Use:
    run_s: float
    watched_s: float  # the calendar time in which it ran so long


def use_in(session: Session, spans: Collection[Span]) -> dict[Span, Use]:
    """For the spans that a counter covers, or else the readings that show it running."""
    counted = _by_counter(session, spans)
    return counted | _by_readings(session, [span for span in spans if span not in counted])


def _by_counter(session: Session, spans: Collection[Span]) -> dict[Span, Use]:
    read = select(Reading.point_id).where(Reading.point_id == Point.id, visible()).exists()
    query = select(Point.asset_id, func.min(Point.id)).group_by(col(Point.asset_id))
    counters = dict(session.exec(query.where(Point.quantity == Quantity.RUN_HOURS, read)).all())
    spans = [span for span in spans if span.asset_id in counters]
    ends = {(counters[s.asset_id], ms) for s in spans for ms in (s.start_ms, s.end_ms)}
    totals, found = _totals_around(session, ends), {}
    for span in spans:
        time_ms, total_s = floats(totals[counters[span.asset_id]]).T
        last_ms = span.start_ms if span.open else span.end_ms
        if time_ms[0] - FRESH_MS <= span.start_ms and last_ms <= time_ms[-1] + FRESH_MS:
            ends_ms = np.clip([span.start_ms, span.end_ms], time_ms[0], time_ms[-1])
            [run_s] = np.diff(np.interp(ends_ms, time_ms, total_s))
            found[span] = Use(float(run_s), float(np.ptp(ends_ms)) / 1000)
    return found


def _totals_around(
    session: Session, instants: Collection[tuple[int, int]]
) -> dict[int, list[tuple[int, float]]]:
    """By counter, in order: the time and lifetime total of the readings beside each instant."""
    if not instants:
        return {}
    asked, time_ms = _table(("point_id", "time_ms"), instants), col(Reading.time_ms)
    own = sa.select(time_ms).where(col(Reading.point_id) == asked.c.point_id, visible()).limit(1)
    before = own.where(time_ms <= asked.c.time_ms).order_by(time_ms.desc()).correlate(asked)
    after = own.where(time_ms >= asked.c.time_ms).order_by(time_ms).correlate(asked)
    near = aliased(Reading)
    offset = sa.select(func.coalesce(func.sum(CounterChange.offset), 0)).where(
        col(CounterChange.point_id) == near.point_id, col(CounterChange.time_ms) <= near.time_ms
    )
    total = col(near.value) + offset.scalar_subquery()
    beside = col(near.time_ms).in_([before.scalar_subquery(), after.scalar_subquery()])
    query = sa.select(col(near.point_id), col(near.time_ms), total).distinct()
    query = query.join_from(asked, near, (col(near.point_id) == asked.c.point_id) & beside)
    totals = defaultdict(list)
    for point_id, read_ms, total_s in sorted(fetch_rows(session, query)):
        totals[point_id].append((read_ms, total_s))
    return totals


def _by_readings(session: Session, spans: Collection[Span]) -> dict[Span, Use]:
    if not spans:
        return {}
    asked = _table(("number", *Span._fields[:3]), [(n, *span[:3]) for n, span in enumerate(spans)])
    within = sa.and_(
        col(Usage.asset_id) == asked.c.asset_id,
        col(Usage.day_ms).between(asked.c.start_ms - DAY_MS, asked.c.end_ms),  # for the index
        col(Usage.last_ms).between(asked.c.start_ms + 1, asked.c.end_ms),
    )
    sums = func.count(), func.sum(Usage.run_s), func.max(Usage.last_ms)
    query = (
        sa.select(asked.c.number, *sums).join_from(asked, Usage, within).group_by(asked.c.number)
    )
    seen, found = {row: rest for row, *rest in fetch_rows(session, query)}, {}
    for row, span in enumerate(spans):
        days, run_s, last_ms = seen.get(row, (0, 0.0, span.start_ms))
        # With no day of its own, an open span counts only if it is too young to have one.
        end_ms = last_ms if span.open and days else span.end_ms
        if days >= _LEAST_SHARE_OF_DAYS * (end_ms - span.start_ms) / DAY_MS - 1:
            found[span] = Use(run_s, days * DAY_MS / 1000)
    return found


def _table(names: Sequence[str], rows: Collection[tuple[int, ...]]) -> Any:
    """Whole numbers to join with. They go in the statement, as parameters are limited in number."""
    columns = (sa.column(name, sa.BigInteger) for name in names)
    return sa.values(*columns, literal_binds=True).data(list(rows)).cte("asked")
