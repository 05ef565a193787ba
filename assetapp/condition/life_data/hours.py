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

# Readings measure a span only if this share of its days have some.
_MIN_SHARE_OF_DAYS = 0.9


class Span(NamedTuple):
    """A stretch of time on one asset.

    An `open` span may be cut short at the last reading. That suits a part that has not failed,
    which lasted at least so long.
    """

    asset_id: int
    start_ms: int
    end_ms: int
    open: bool


@dataclass(frozen=True)
class Use:
    """An asset ran for `run_s` in `watched_s` of calendar time."""

    run_s: float
    watched_s: float


def use_in(session: Session, spans: Collection[Span]) -> dict[Span, Use]:
    """The running time in each span, from an hour counter or else from the other readings.

    A span that neither source covers is left out.
    """
    counted = _use_by_counter(session, spans)
    uncounted = [span for span in spans if span not in counted]
    return counted | _use_by_readings(session, uncounted)


def _use_by_counter(session: Session, spans: Collection[Span]) -> dict[Span, Use]:
    """Interpolate each asset's hour counter at both ends of its spans."""
    counter_ids = _counter_ids_by_asset(session)
    spans = [span for span in spans if span.asset_id in counter_ids]
    instants = set()
    for span in spans:
        instants.add((counter_ids[span.asset_id], span.start_ms))
        instants.add((counter_ids[span.asset_id], span.end_ms))
    totals = _totals_around(session, instants)

    use_by_span = {}
    for span in spans:
        time_ms, total_s = floats(totals[counter_ids[span.asset_id]]).T
        needed_until_ms = span.start_ms if span.open else span.end_ms
        covers_start = time_ms[0] - FRESH_MS <= span.start_ms
        covers_end = needed_until_ms <= time_ms[-1] + FRESH_MS
        if covers_start and covers_end:
            ends_ms = np.clip([span.start_ms, span.end_ms], time_ms[0], time_ms[-1])
            start_total_s, end_total_s = np.interp(ends_ms, time_ms, total_s)
            use_by_span[span] = Use(
                run_s=float(end_total_s - start_total_s), watched_s=float(np.ptp(ends_ms)) / 1000
            )
    return use_by_span


def _counter_ids_by_asset(session: Session) -> dict[int, int]:
    """The id of each asset's first run-hours point that has readings."""
    has_readings = select(Reading.point_id).where(Reading.point_id == Point.id, visible()).exists()
    query = (
        select(Point.asset_id, func.min(Point.id))
        .where(Point.quantity == Quantity.RUN_HOURS, has_readings)
        .group_by(col(Point.asset_id))
    )
    return dict(session.exec(query).all())


def _totals_around(
    session: Session, instants: Collection[tuple[int, int]]
) -> dict[int, list[tuple[int, float]]]:
    """The counter readings just before and just after each (point id, time).

    Returns, for each point id, the (time, lifetime total) of those readings in order of time.
    """
    if not instants:
        return {}
    asked = _values_table(("point_id", "time_ms"), instants)
    time_ms = col(Reading.time_ms)
    times = sa.select(time_ms).where(col(Reading.point_id) == asked.c.point_id, visible()).limit(1)
    before = times.where(time_ms <= asked.c.time_ms).order_by(time_ms.desc()).correlate(asked)
    after = times.where(time_ms >= asked.c.time_ms).order_by(time_ms).correlate(asked)

    nearest = aliased(Reading)
    is_nearest = sa.and_(
        col(nearest.point_id) == asked.c.point_id,
        col(nearest.time_ms).in_([before.scalar_subquery(), after.scalar_subquery()]),
    )
    # A lifetime total includes what earlier meters had counted.
    offset = sa.select(func.coalesce(func.sum(CounterChange.offset), 0)).where(
        col(CounterChange.point_id) == nearest.point_id,
        col(CounterChange.time_ms) <= nearest.time_ms,
    )
    lifetime_total = col(nearest.value) + offset.scalar_subquery()
    query = (
        sa.select(col(nearest.point_id), col(nearest.time_ms), lifetime_total)
        .distinct()
        .join_from(asked, nearest, is_nearest)
    )
    totals = defaultdict(list)
    for point_id, read_ms, total_s in sorted(fetch_rows(session, query)):
        totals[point_id].append((read_ms, total_s))
    return totals


class _UsageSum(NamedTuple):
    """The daily usage rows within a span, added up."""

    days: int
    run_s: float
    last_ms: int


def _use_by_readings(session: Session, spans: Sequence[Span]) -> dict[Span, Use]:
    """Add up the daily running times that were worked out from each asset's readings."""
    sums = _usage_sums(session, spans)
    use_by_span = {}
    for span in spans:
        usage = sums.get(span, _UsageSum(days=0, run_s=0.0, last_ms=span.start_ms))
        # An open span with no usage counts only if it is too young to have a day of its own.
        end_ms = usage.last_ms if span.open and usage.days else span.end_ms
        days_needed = _MIN_SHARE_OF_DAYS * (end_ms - span.start_ms) / DAY_MS - 1
        if usage.days >= days_needed:
            use_by_span[span] = Use(usage.run_s, watched_s=usage.days * DAY_MS / 1000)
    return use_by_span


def _usage_sums(session: Session, spans: Sequence[Span]) -> dict[Span, _UsageSum]:
    if not spans:
        return {}
    rows = [
        (number, span.asset_id, span.start_ms, span.end_ms) for number, span in enumerate(spans)
    ]
    asked = _values_table(("number", "asset_id", "start_ms", "end_ms"), rows)
    within_span = sa.and_(
        col(Usage.asset_id) == asked.c.asset_id,
        col(Usage.day_ms).between(asked.c.start_ms - DAY_MS, asked.c.end_ms),  # for the index
        col(Usage.last_ms).between(asked.c.start_ms + 1, asked.c.end_ms),
    )
    query = (
        sa.select(asked.c.number, func.count(), func.sum(Usage.run_s), func.max(Usage.last_ms))
        .join_from(asked, Usage, within_span)
        .group_by(asked.c.number)
    )
    return {spans[number]: _UsageSum(*sums) for number, *sums in fetch_rows(session, query)}


def _values_table(names: Sequence[str], rows: Collection[tuple[int, ...]]) -> Any:
    """A table of whole numbers to join with.

    The numbers are written into the statement, as a database takes only so many parameters.
    """
    columns = (sa.column(name, sa.BigInteger) for name in names)
    return sa.values(*columns, literal_binds=True).data(list(rows)).cte("asked")
