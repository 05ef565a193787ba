"""A bounded sample of a pump's results, spread evenly over time however often it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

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

# Over 30 days, so many slots do not keep step with the hours of the day.
MAX_SLOTS = 499
_RECENT_MS = 30 * DAY_MS
_OLDEST_MS = 365 * DAY_MS
# Readings from rounds are taken from further back, to make up this many days.
_ENOUGH_DAYS = 12
# Two pumps that were read running this close together ran together.
_TOGETHER_MS = HOUR_MS // 2


@dataclass(frozen=True)
class Sampled:
    """A sample, with the `Note` flags of each of its results."""

    sample: Sample
    notes: Floats

    def noted(self, note: Note) -> Bools:
        """Which of the results have that note."""
        return np.asarray((self.notes.astype(int) & note.value) != 0)


class _Slots(NamedTuple):
    """Stretches of time of equal width, from each of which one result is taken."""

    starts_ms: Sequence[int]
    width_ms: int


class _SlotResults(NamedTuple):
    """One result for each slot that has any, as columns."""

    slot_start_ms: Floats
    time_ms: Floats
    flow_m3_s: Floats
    head_m: Floats
    speed_ratio: Floats
    input_w: Floats
    notes: Floats


def recent(session: Session, asset_id: int, span: Span, *, power_only: bool = False) -> Sampled:
    """A sample of the latest results in a span.

    Each result has a power, a flow and a head. With `power_only`, only the power is needed, and
    the flow and the head are left unknown.
    """
    conditions = [col(Result.input_power_w) > 0]
    if power_only:
        quantities = [Quantity.POWER, Quantity.CURRENT]
    else:
        quantities = [Quantity.WIRE_TO_WATER]
        conditions += [col(Result.flow_m3_s) >= 0, col(Result.head_m) > 0]
    slots = _recent_slots(session, asset_id, span, quantities)
    results = _first_in_each_slot(session, asset_id, slots, conditions)

    _since_ms, until_ms = span
    in_span = results.time_ms <= until_ms  # The last slot may reach past the span.
    unknown = np.full_like(results.time_ms, np.nan)
    sample = Sample(
        time_ms=results.time_ms,
        flow_m3_s=unknown if power_only else results.flow_m3_s,
        head_m=unknown if power_only else results.head_m,
        speed_ratio=results.speed_ratio,
        input_w=results.input_w,
        beside_m3_s=np.zeros_like(results.time_ms),
        beside_m=np.zeros_like(results.time_ms),
    )
    return Sampled(sample.part(in_span), results.notes[in_span])


def _recent_slots(
    session: Session, asset_id: int, span: Span, quantities: Sequence[Quantity]
) -> _Slots:
    """Slots over the last 30 days up to the span's last day with any of these quantities.

    They reach further back, by up to a year, if that is needed to take in enough days.
    """
    since_ms, until_ms = span
    since_ms = max(since_ms, until_ms - _OLDEST_MS)
    query = (
        select(Rollup.day_ms)
        .distinct()
        .where(
            Rollup.asset_id == asset_id,
            col(Rollup.quantity).in_(quantities),
            col(Rollup.day_ms).between(since_ms - DAY_MS, until_ms),
        )
        .order_by(col(Rollup.day_ms).desc())
        .limit(_ENOUGH_DAYS)
    )
    days_ms = session.exec(query).all()
    if not days_ms:
        return _Slots(starts_ms=[], width_ms=0)
    last_ms = min(max(days_ms) + DAY_MS - 1, until_ms)
    wanted_from_ms = min(min(days_ms), last_ms - _RECENT_MS)
    first_ms = max(wanted_from_ms, since_ms)
    width_ms = max(last_ms - first_ms, 0) // MAX_SLOTS + 1
    return _Slots(range(first_ms, last_ms + 1, width_ms), width_ms)


def with_other_pumps(session: Session, asset_id: int, sample: Sample, layout: Layout) -> Sample:
    """The sample with the flow and head that the system's other pumps gave at each instant.

    Where the readings do not show when another duty pump runs, it is taken to run alongside and
    give as much. That errs towards more head needed, and so a smaller saving.
    """
    starts_ms = [int(time_ms) - _TOGETHER_MS for time_ms in sample.time_ms]
    slots = _Slots(starts_ms, width_ms=2 * _TOGETHER_MS)
    duty_ids = {member.asset.id for member in layout.usual}
    for member in layout.members:
        other_id = member.asset.id
        if other_id == asset_id:
            continue
        results = _first_in_each_slot(session, other_id, slots, conditions=[])
        positions = np.searchsorted(starts_ms, results.slot_start_ms)
        flow_m3_s = np.full(len(starts_ms), np.nan)
        head_m = np.full(len(starts_ms), np.nan)
        flow_m3_s[positions] = results.flow_m3_s
        head_m[positions] = results.head_m

        running = np.isin(starts_ms, results.slot_start_ms)
        both_on_duty = asset_id in duty_ids and other_id in duty_ids
        if both_on_duty and not _has_running_times(session, other_id, starts_ms[0]):
            running[:] = True
        added_m3_s = np.where(running, first_known(flow_m3_s, sample.flow_m3_s), 0.0)
        added_m = np.where(running, first_known(head_m, sample.head_m), 0.0)
        sample = replace(
            sample,
            beside_m3_s=sample.beside_m3_s + added_m3_s,
            beside_m=sample.beside_m + added_m,
        )
    return sample


def _has_running_times(session: Session, asset_id: int, since_ms: int) -> bool:
    """Whether a pump is read often enough to show when it runs: a day has over an hour of it."""
    query = select(Usage.day_ms).where(
        Usage.asset_id == asset_id,
        Usage.last_ms >= since_ms,
        Usage.run_s > 2 * _TOGETHER_MS / 1000,
    )
    return session.exec(query).first() is not None


def _first_in_each_slot(
    session: Session, asset_id: int, slots: _Slots, conditions: Sequence[Any]
) -> _SlotResults:
    """Each slot's first plausible result that meets the SQL conditions, at one seek a slot."""
    if not slots.starts_ms:
        return _SlotResults(*np.empty((len(_SlotResults._fields), 0)))
    starts = (
        sa.values(sa.column("start_ms", sa.BigInteger), name="slot", literal_binds=True)
        .data([(start_ms,) for start_ms in slots.starts_ms])
        .cte("slots")
    )
    first_time = select(func.min(Result.time_ms)).where(
        Result.asset_id == asset_id,
        col(Result.time_ms).between(starts.c.start_ms, starts.c.start_ms + slots.width_ms - 1),
        col(Result.notes).op("&")(Note.IMPLAUSIBLE.value) == 0,
        *conditions,
    )
    # Without MATERIALIZED, SQLite may walk through the results and try every slot on each.
    picked = (
        sa.select(
            starts.c.start_ms, first_time.correlate(starts).scalar_subquery().label("time_ms")
        )
        .cte("picked")
        .prefix_with("MATERIALIZED")
    )
    is_picked = (col(Result.asset_id) == asset_id) & (col(Result.time_ms) == picked.c.time_ms)
    query = (
        sa.select(
            picked.c.start_ms,
            col(Result.time_ms),
            col(Result.flow_m3_s),
            col(Result.head_m),
            col(Result.speed_ratio),
            col(Result.input_power_w),
            col(Result.notes),
        )
        .select_from(picked)
        .outerjoin(Result, is_picked)
        .order_by(picked.c.start_ms)
    )
    every_slot = _SlotResults(*floats(fetch_rows(session, query)).T)
    has_result = ~np.isnan(every_slot.time_ms)
    return _SlotResults(*(column[has_result] for column in every_slot))
