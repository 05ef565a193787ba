"""Where a system really ran: its pumps' results, taken together once a day."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS, HOUR_MS, Floats, floats
from analytics.hydraulics.changes import Points
from analytics.hydraulics.duty import System
from analytics.performance import Note
from analytics.signals import Quantity
from analytics.timeline import JOIN_TOLERANCE_MS
from assetapp.core.values.times import to_ms
from assetapp.engineering.systems.layout import Layout
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.models import Result, Rollup

# A day with no more readings than this was read by hand, on a round.
_MAX_HAND_READINGS = 3
# A round may take this long to get from one pump to the next.
_ROUND_MS = 2 * HOUR_MS
_UNUSABLE = Note.IMPLAUSIBLE | Note.FLOW_FROM_CURVE
_RECENT_MS = 730 * DAY_MS


class _DayPoint(NamedTuple):
    """One day of `Measured`."""

    time_ms: float
    flow_m3_s: float
    head_m: float
    own_m3_s: float
    npsha_m: float
    pump_count: float


@dataclass(frozen=True)
class Measured:
    """A system's measured duty points, one a day."""

    time_ms: Floats
    flow_m3_s: Floats
    head_m: Floats  # of the pumps together, as in a `DutyPoint`
    own_m3_s: Floats  # the mean flow of a running pump
    npsha_m: Floats
    pump_count: Floats  # how many were running

    def against(self, layout: Layout, system: System) -> Points:
        """The points, with the loss that each shows and the loss that the system predicts."""
        static_m = system.static_m + system.drawdown_s_m2 * self.flow_m3_s
        own_loss_m = system.each.loss_m(self.own_m3_s)
        if layout.in_series:
            own_loss_m = self.pump_count * own_loss_m
        return Points(
            time_ms=self.time_ms,
            flow_m3_s=self.flow_m3_s,
            head_m=self.head_m,
            loss_m=self.head_m - static_m,
            predicted_m=system.common.loss_m(self.flow_m3_s) + own_loss_m,
            # Only its changes count, so the level of the source need not be known.
            suction_m=self.npsha_m - layout.suction_head_m(self.own_m3_s, self.flow_m3_s),
        )


def recent_points(session: Session, layout: Layout, now: datetime) -> Measured:
    """The measured duty points of the last two years."""
    return measured_points(session, layout, (to_ms(now) - _RECENT_MS, to_ms(now)))


def measured_points(session: Session, layout: Layout, span: Span) -> Measured:
    """The duty point at each day's last reading, if every running pump's flow was metered."""
    asset_ids = [member.asset.id for member in layout.members]
    points = []
    for time_ms, results in sorted(_results_at_day_ends(session, asset_ids, span).items()):
        point = _combined_point(layout, time_ms, results)
        if point:
            points.append(point)
    columns = floats(points).reshape(-1, len(_DayPoint._fields)).T
    return Measured(**dict(zip(_DayPoint._fields, columns, strict=True)))


def _results_at_day_ends(
    session: Session, asset_ids: list[int], span: Span
) -> dict[int, list[Result]]:
    """By the time of each day's last head of any pump, the result of each pump then running."""
    day_ends = (
        sa.select(
            sa.func.max(Rollup.last_ms).label("end_ms"), sa.func.max(Rollup.count).label("readings")
        )
        .where(col(Rollup.asset_id).in_(asset_ids), col(Rollup.quantity) == Quantity.HEAD)
        .where(col(Rollup.last_ms).between(*span))
        .group_by(col(Rollup.day_ms))
        .subquery()
    )
    end_ms = day_ends.c.end_ms
    read_by_hand = day_ends.c.readings <= _MAX_HAND_READINGS
    tolerance_ms = sa.case((read_by_hand, _ROUND_MS), else_=JOIN_TOLERANCE_MS)

    by_time: dict[int, list[Result]] = defaultdict(list)
    for asset_id in asset_ids:
        nearby = aliased(Result)
        last_ms = sa.select(sa.func.max(nearby.time_ms)).where(
            col(nearby.asset_id) == asset_id,
            col(nearby.time_ms).between(end_ms - tolerance_ms, end_ms),
        )
        is_last = col(Result.time_ms) == last_ms.correlate(day_ends).scalar_subquery()
        query = (
            select(end_ms, Result)
            .select_from(day_ends)
            .join(Result, (col(Result.asset_id) == asset_id) & is_last)
        )
        for time_ms, result in session.exec(query):
            by_time[time_ms].append(result)
    return by_time


def _combined_point(layout: Layout, time_ms: int, results: list[Result]) -> _DayPoint | None:
    """The running pumps taken together. None if any lacks a head or a plausible metered flow."""
    if any(result.notes & _UNUSABLE for result in results):
        return None
    flows_m3_s = floats([result.flow_m3_s for result in results])
    heads_m = floats([result.head_m for result in results])
    npshas_m = floats([result.npsha_m for result in results])
    if not (flows_m3_s > 0).all() or np.isnan(heads_m).any():
        return None

    if layout.in_series:
        flow_m3_s = flows_m3_s.mean()
        head_m = heads_m.sum()
        npsha_m = npshas_m.min()
    else:
        flow_m3_s = flows_m3_s.sum()
        head_m = np.average(heads_m, weights=flows_m3_s)
        npsha_m = npshas_m.mean()
    return _DayPoint(
        time_ms=time_ms,
        flow_m3_s=flow_m3_s,
        head_m=head_m,
        own_m3_s=flows_m3_s.mean(),
        npsha_m=npsha_m,
        pump_count=len(results),
    )
