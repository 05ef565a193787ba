"""What the hour counters of many pumps show between given times, without reading them whole."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.arrays import Floats, floats
from analytics.signals import Quantity
from assetapp.core.database.bulk import fetch_rows
from assetapp.plant.readings.models import CounterChange, Point, Reading
from assetapp.plant.readings.queries import visible

_EDGES_AT_ONCE = 200  # SQLite joins at most 500 selects.


def counted(
    session: Session, asset_ids: Sequence[int], edges_ms: Sequence[int], now_ms: int
) -> dict[int, tuple[Floats, Floats]]:
    """By asset, for each interval: the seconds that counter readings span, and those run in them.

    Between two readings the hours are taken as spread evenly.
    """
    counters = (col(Point.asset_id).in_(asset_ids), col(Point.quantity) == Quantity.RUN_HOURS)
    changes = defaultdict(list)
    for change in session.exec(select(CounterChange).join(Point).where(*counters)):
        changes[change.point_id].append(change)

    totals: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for start in range(0, len(edges_ms), _EDGES_AT_ONCE):
        query = _readings_around(edges_ms[start : start + _EDGES_AT_ONCE], now_ms).where(*counters)
        for asset_id, point_id, *around in fetch_rows(session, query):
            for time_ms, value in (around[:2], around[2:]):
                if time_ms is not None:
                    offset = sum(one.offset for one in changes[point_id] if one.time_ms <= time_ms)
                    totals[asset_id, point_id][time_ms] = value + offset

    found: dict[int, tuple[Floats, Floats]] = {}
    for (asset_id, _point_id), readings in sorted(totals.items()):
        time_ms, total_s = floats(sorted(readings.items())).T
        spanned_s = np.diff(np.clip(edges_ms, time_ms[0], time_ms[-1])) / 1000
        found.setdefault(asset_id, (spanned_s, np.diff(np.interp(edges_ms, time_ms, total_s))))
    return found


def _readings_around(edges_ms: Sequence[int], now_ms: int) -> Any:
    """For each point and edge, the time and value of the reading before it and of that after."""
    times = (sa.select(sa.literal(ms, sa.BigInteger).label("ms")) for ms in edges_ms)
    edges, time_ms = sa.union_all(*times).subquery(), col(Reading.time_ms)
    sides = ((time_ms <= edges.c.ms, time_ms.desc()), (time_ms > edges.c.ms, time_ms.asc()))
    nearest = (
        sa.select(column)
        .where(col(Reading.point_id) == Point.id, side, time_ms <= now_ms, visible())
        .order_by(order)
        .limit(1)
        .correlate(Point, edges)
        .scalar_subquery()
        for side, order in sides
        for column in (time_ms, col(Reading.value))
    )
    return sa.select(col(Point.asset_id), col(Point.id), *nearest).join(edges, sa.true())
