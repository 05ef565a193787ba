"""Where a system really ran: its pumps' results, taken together once a day."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS, HOUR_MS, Floats, floats
from analytics.hydraulics.changes import Points
from analytics.hydraulics.duty import Arrangement, System
from analytics.performance import Note
from analytics.signals import Quantity
from analytics.timeline import JOIN_TOLERANCE_MS
from assetapp.core.values.times import to_ms
from assetapp.engineering.systems.layout import Layout
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.models import Result, Rollup

# A round takes this long to get from one pump to the next.
_BY_HAND_MS, _MOST_BY_HAND = 2 * HOUR_MS, 3
_UNFIT = Note.IMPLAUSIBLE | Note.FLOW_FROM_CURVE


@dataclass(frozen=True)
class Measured:
    """`head_m` is as in a `DutyPoint`, and `own_m3_s` each running pump's mean flow."""

    time_ms: Floats
    flow_m3_s: Floats
    head_m: Floats
    own_m3_s: Floats
    npsha_m: Floats
    running: Floats

    def against(self, layout: Layout, system: System) -> Points:
        flow = self.flow_m3_s
        passed = self.running if layout.record.arrangement == Arrangement.SERIES else 1
        static_m = system.static_m + system.drawdown_s_m2 * flow
        predicted_m = system.common.loss_m(flow) + passed * system.each.loss_m(self.own_m3_s)
        # Only its changes count, so the level need not be known.
        suction_m = self.npsha_m - layout.suction_head_m(self.own_m3_s, flow)
        return Points(
            self.time_ms, flow, self.head_m, self.head_m - static_m, predicted_m, suction_m
        )


def lately(session: Session, layout: Layout, now: datetime) -> Measured:
    return measured(session, layout, (to_ms(now) - 730 * DAY_MS, to_ms(now)))


def measured(session: Session, layout: Layout, span: Span) -> Measured:
    """At each day's last reading. A day is left out unless every running pump's flow is metered."""
    ids, moment = [one.asset.id for one in layout.members], aliased(Rollup)
    ends = (
        sa.select(
            sa.func.max(moment.last_ms).label("end_ms"), sa.func.max(moment.count).label("readings")
        )
        .where(col(moment.asset_id).in_(ids), col(moment.quantity) == Quantity.HEAD)
        .where(col(moment.last_ms).between(*span))
        .group_by(col(moment.day_ms))
        .subquery()
    )
    reach_ms = sa.case((ends.c.readings <= _MOST_BY_HAND, _BY_HAND_MS), else_=JOIN_TOLERANCE_MS)
    by_time: dict[int, list[Result]] = defaultdict(list)
    for asset_id in ids:
        near = aliased(Result)
        last_ms = sa.select(sa.func.max(near.time_ms)).where(
            col(near.asset_id) == asset_id,
            col(near.time_ms).between(ends.c.end_ms - reach_ms, ends.c.end_ms),
        )
        at_end = col(Result.time_ms) == last_ms.correlate(ends).scalar_subquery()
        query = (
            select(ends.c.end_ms, Result)
            .select_from(ends)
            .join(Result, (col(Result.asset_id) == asset_id) & at_end)
        )
        for end_ms, result in session.exec(query):
            by_time[end_ms].append(result)
    rows = (_together(layout, *one) for one in sorted(by_time.items()))
    return Measured(*floats(list(filter(None, rows))).reshape(-1, 6).T)


def _together(layout: Layout, time_ms: int, results: list[Result]) -> list[float] | None:
    flows, heads, npsha = np.array([(r.flow_m3_s, r.head_m, r.npsha_m) for r in results], float).T
    if any(r.notes & _UNFIT for r in results) or not (flows > 0).all() or np.isnan(heads).any():
        return None
    if layout.record.arrangement == Arrangement.SERIES:
        together = flows.mean(), heads.sum(), flows.mean(), npsha.min()
    else:
        together = flows.sum(), np.average(heads, weights=flows), flows.mean(), npsha.mean()
    return [time_ms, *together, len(results)]
