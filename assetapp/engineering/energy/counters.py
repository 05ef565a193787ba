"""What the hour counters of many pumps show between given times, without reading them whole."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.arrays import Floats, floats
from analytics.signals import Quantity
from assetapp.core.database.bulk import fetch_rows
from assetapp.plant.readings.models import CounterChange, Point, Reading
from assetapp.plant.readings.queries import visible

_EDGES_AT_ONCE = 200  # SQLite joins at most 500 selects.


class CountedHours(NamedTuple):
    """For each interval, the time that a counter's readings span, and the time run in it."""

    spanned_s: Floats
    run_s: Floats


def counted_hours(
    session: Session, asset_ids: Sequence[int], edges_ms: Sequence[int], now_ms: int
) -> dict[int, CountedHours]:
    """What each asset's hour counter shows between the edges, by the asset's id.

    Between two readings the hours are taken as spread evenly. Of an asset's counters, the first
    that has readings is used.
    """
    totals = _totals_near_edges(session, asset_ids, edges_ms, now_ms)
    by_asset = {}
    for (asset_id, _point_id), total_by_time in sorted(totals.items()):
        if asset_id in by_asset:
            continue
        time_ms, total_s = floats(sorted(total_by_time.items())).T
        by_asset[asset_id] = CountedHours(
            spanned_s=np.diff(np.clip(edges_ms, time_ms[0], time_ms[-1])) / 1000,
            run_s=np.diff(np.interp(edges_ms, time_ms, total_s)),
        )
    return by_asset


def _totals_near_edges(
    session: Session, asset_ids: Sequence[int], edges_ms: Sequence[int], now_ms: int
) -> dict[tuple[int, int], dict[int, float]]:
    """By asset and point, the seconds run in all at the readings on either side of each edge."""
    is_counter = (col(Point.asset_id).in_(asset_ids), col(Point.quantity) == Quantity.RUN_HOURS)
    changes = defaultdict(list)
    for change in session.exec(select(CounterChange).join(Point).where(*is_counter)):
        changes[change.point_id].append(change)

    totals: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for start in range(0, len(edges_ms), _EDGES_AT_ONCE):
        query = _readings_around(edges_ms[start : start + _EDGES_AT_ONCE], now_ms)
        for row in fetch_rows(session, query.where(*is_counter)):
            asset_id, point_id, before_ms, before_s, after_ms, after_s = row
            for time_ms, shown_s in ((before_ms, before_s), (after_ms, after_s)):
                if time_ms is None:
                    continue
                earlier = [change for change in changes[point_id] if change.time_ms <= time_ms]
                offset_s = sum(change.offset for change in earlier)
                totals[asset_id, point_id][time_ms] = shown_s + offset_s
    return totals


def _readings_around(edges_ms: Sequence[int], now_ms: int) -> Any:
    """A query with a row for each point and edge.

    The row has the asset's id, the point's id, the time and value of the last reading up to the
    edge, and those of the first reading after it.
    """
    edge_rows = [sa.select(sa.literal(edge_ms, sa.BigInteger).label("ms")) for edge_ms in edges_ms]
    edges = sa.union_all(*edge_rows).subquery()
    time_ms = col(Reading.time_ms)

    def nearest(on_side: Any, order: Any) -> list[Any]:
        return [
            sa.select(column)
            .where(col(Reading.point_id) == Point.id, on_side, time_ms <= now_ms, visible())
            .order_by(order)
            .limit(1)
            .correlate(Point, edges)
            .scalar_subquery()
            for column in (time_ms, col(Reading.value))
        ]

    before = nearest(time_ms <= edges.c.ms, time_ms.desc())
    after = nearest(time_ms > edges.c.ms, time_ms.asc())
    return sa.select(col(Point.asset_id), col(Point.id), *before, *after).join(edges, sa.true())
