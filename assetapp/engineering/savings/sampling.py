"""A bounded sample of a pump's results, spread evenly over time however often it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, func, select

from analytics.arrays import DAY_MS, HOUR_MS, Bools, Floats, first_known, floats
from analytics.energy.profile import Sample
from analytics.performance import Note
from analytics.signals import Quantity
from assetapp.core.database.bulk import fetch_rows
from assetapp.engineering.systems.layout import Layout
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.models import Result, Rollup, Usage

# Over 30 days, these do not keep step with the hours of the day.
MOST_SAMPLED = 499
_RECENT_MS, _OLDEST_MS = 30 * DAY_MS, 365 * DAY_MS
# Readings from rounds are taken from further back, to make up this many days.
_ENOUGH_DAYS = 12
# Two pumps that were read running this close together ran together.
_TOGETHER_MS = HOUR_MS // 2
_FLOW, _HEAD, _POWER = col(Result.flow_m3_s), col(Result.head_m), col(Result.input_power_w)


@dataclass(frozen=True)
class Sampled:
    sample: Sample
    notes: Floats

    def noted(self, note: Note) -> Bools:
        return np.asarray(self.notes.astype(int) & note.value != 0)


def recent(session: Session, asset_id: int, span: Span, *, power_only: bool = False) -> Sampled:
    """From the end of what a span holds. Each instant has a power, and else a flow and a head."""
    shown_by = (Quantity.POWER, Quantity.CURRENT) if power_only else (Quantity.WIRE_TO_WATER,)
    since_ms, until_ms = max(span[0], span[1] - _OLDEST_MS), span[1]
    query = select(Rollup.day_ms).distinct().order_by(col(Rollup.day_ms).desc())
    query = query.where(Rollup.asset_id == asset_id, col(Rollup.quantity).in_(shown_by))
    query = query.where(col(Rollup.day_ms).between(since_ms - DAY_MS, until_ms))
    starts, width_ms = [], 0
    if days := session.exec(query.limit(_ENOUGH_DAYS)).all():
        last_ms = min(days[0] + DAY_MS - 1, until_ms)
        first_ms = max(min(days[-1], last_ms - _RECENT_MS), since_ms)
        width_ms = max(last_ms - first_ms, 0) // MOST_SAMPLED + 1
        starts = list(range(first_ms, last_ms + 1, width_ms))
    known = [_POWER > 0] if power_only else [_POWER > 0, _FLOW >= 0, _HEAD > 0]
    rows = _first_in_each(session, asset_id, starts, width_ms, known)
    _start, time_ms, flow, head_m, speed, input_w, notes = rows[rows[:, 1] <= until_ms].T
    if power_only:
        flow = head_m = np.full_like(time_ms, np.nan)
    return Sampled(Sample(time_ms, flow, head_m, speed, input_w, 0 * time_ms, 0 * time_ms), notes)


def in_company(session: Session, asset_id: int, sample: Sample, layout: Layout) -> Sample:
    """With what the other pumps gave at each instant.

    Where the readings do not show when another duty pump runs, it is taken to run alongside and
    give as much. That errs towards more head needed, and so a smaller saving.
    """
    starts = [int(time_ms) - _TOGETHER_MS for time_ms in sample.time_ms]
    usual = {member.asset.id for member in layout.usual}
    for other in (member.asset.id for member in layout.members if member.asset.id != asset_id):
        rows = _first_in_each(session, other, starts, 2 * _TOGETHER_MS, [])
        at = np.searchsorted(starts, rows[:, 0])
        flow, head_m = np.full((2, len(starts)), np.nan)
        flow[at], head_m[at] = rows[:, 2], rows[:, 3]
        running = np.isin(starts, rows[:, 0])
        running |= {asset_id, other} <= usual and not _is_timed(session, other, starts[0])
        sample = replace(
            sample,
            beside_m3_s=sample.beside_m3_s + running * first_known(flow, sample.flow_m3_s),
            beside_m=sample.beside_m + running * first_known(head_m, sample.head_m),
        )
    return sample


def _is_timed(session: Session, asset_id: int, since_ms: int) -> bool:
    query = select(Usage.day_ms).where(Usage.asset_id == asset_id, Usage.last_ms >= since_ms)
    return session.exec(query.where(Usage.run_s > 2 * _TOGETHER_MS / 1000)).first() is not None


def _first_in_each(
    session: Session, asset_id: int, starts: Sequence[int], width_ms: int, known: Sequence[Any]
) -> Floats:
    """For each slot that has a believable result: its start, and that result. One seek each."""
    columns = (
        col(Result.time_ms),
        _FLOW,
        _HEAD,
        col(Result.speed_ratio),
        _POWER,
        col(Result.notes),
    )
    if not starts:
        return np.empty((0, 1 + len(columns)))
    slot = sa.values(sa.column("start_ms", sa.BigInteger), name="slot", literal_binds=True)
    slots = slot.data([(start,) for start in starts]).cte("slots")
    first = select(func.min(Result.time_ms)).where(
        Result.asset_id == asset_id,
        col(Result.time_ms).between(slots.c.start_ms, slots.c.start_ms + width_ms - 1),
        col(Result.notes).op("&")(Note.IMPLAUSIBLE.value) == 0,
        *known,
    )
    firsts = sa.select(slots.c.start_ms, first.correlate(slots).scalar_subquery().label("time_ms"))
    # Left to itself, SQLite may walk through the results and try every slot on each.
    picked = firsts.cte("picked").prefix_with("MATERIALIZED")
    on = (col(Result.asset_id) == asset_id) & (col(Result.time_ms) == picked.c.time_ms)
    query = sa.select(picked.c.start_ms, *columns).select_from(picked).outerjoin(Result, on)
    rows = floats(fetch_rows(session, query.order_by(picked.c.start_ms)))
    return floats(rows[~np.isnan(rows[:, 1])])
