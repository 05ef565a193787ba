"""Bringing one asset up to date: results, then findings, then alerts."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from datetime import datetime

import numpy as np
from sqlmodel import Session, col, delete, select

from analytics.arrays import BEGINNING_MS
from analytics.condition.assessment import Assessment, Memory
from analytics.condition.drift import spells_of
from analytics.performance import compute_performance
from analytics.timeline import JOIN_TOLERANCE_MS
from assetapp.condition.health import spells, state
from assetapp.condition.health.episodes import episodes_of
from assetapp.condition.health.feeds import note_feed
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.outlook import outlook_of
from assetapp.condition.health.periods import periods_by_asset
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import to_ms
from assetapp.maintenance.alerts.service import reconcile
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, StaleMark
from assetapp.plant.assets.service import mark_stale
from assetapp.plant.readings import queries as readings
from assetapp.plant.readings.points import limits_of, points_of
from assetapp.plant.results import service as results

_QUICK_VALUES, _ROWS_IN_ONE_TURN = 20_000, 200


class _OvertakenError(Exception):
    """Another run has written to this asset, and will finish it or leave it marked stale."""


def stale_assets(session: Session, now: datetime) -> list[int]:
    """Those with changed readings or data, an older method, or a repair not yet taken in."""
    marked = select(StaleMark.asset_id).where(StaleMark.since_ms <= to_ms(now))
    periods = periods_by_asset(session, now)
    states = select(HealthState.asset_id, HealthState.method_version, HealthState.periods)
    outdated = (
        asset_id
        for asset_id, version, known in session.exec(states).all()
        if version != state.METHOD_VERSION
        or state.PERIODS.validate_python(known) != periods.get(asset_id, [])
    )
    return sorted({*session.exec(marked), *outdated})


def refresh(
    session: Session, asset_id: int, now: datetime, attempts: int = 1, *, if_quick: bool = False
) -> None:
    """Recompute what is stale, from the readings up to `now`. Safe to repeat or to interrupt.

    Of two runs at once, one gives way. A caller that is about to show the outcome asks for more
    `attempts`, as the other run may have begun before the caller's readings were saved.
    With `if_quick`, a long stale stretch, as after a large import, is left for the job.
    """
    for _attempt in range(attempts):
        session.rollback()  # A fresh snapshot, in which the marks and the readings agree.
        with suppress(_OvertakenError):
            return _Refresh(session, asset_id, now).run(if_quick)
    return None


def is_pending(session: Session, asset_id: int, at: datetime) -> bool:
    """Whether the results of that time are still to be worked out."""
    marks = select(StaleMark.id).where(StaleMark.asset_id == asset_id)
    return session.exec(marks.where(StaleMark.since_ms <= to_ms(at)).limit(1)).first() is not None


def record_failure(session: Session, asset_id: int, error: str) -> None:
    with writing(session):
        failed = session.get(HealthState, asset_id) or HealthState(asset_id=asset_id)
        failed.error = error
        session.add(failed)


class _Refresh:
    def __init__(self, session: Session, asset_id: int, now: datetime) -> None:
        self._session, self._asset_id, self._now = session, asset_id, now
        self._state = session.get(HealthState, asset_id) or HealthState(asset_id=asset_id)
        self._revision = self._state.revision

    def run(self, if_quick: bool) -> None:
        session, asset_id, now_ms = self._session, self._asset_id, to_ms(self._now)
        due = select(StaleMark).where(StaleMark.asset_id == asset_id, StaleMark.since_ms <= now_ms)
        marks = session.exec(due).all()
        mark_ids = [mark.id for mark in marks]
        memory = state.memory_in(self._state)
        periods = periods_by_asset(session, self._now, asset_id).get(asset_id, [])
        changes_ms = [
            *(mark.since_ms for mark in marks),
            *(period.start_ms for period in set(periods) ^ set(memory.periods)),
            *([] if state.is_current(self._state) else [BEGINNING_MS]),
        ]
        if not changes_ms:
            return

        machine = Machine.load(session, session.get_one(Asset, asset_id))
        pump, points = machine.pump(session), points_of(session, asset_id)
        limits = limits_of(machine, points)
        memory = replace(memory, periods=periods).changed_at(min(changes_ms))
        point_ids, stale = [point.id for point in points], (min(changes_ms), now_ms)
        if if_quick and readings.more_than(session, _QUICK_VALUES, point_ids, stale):
            return
        while True:
            line = results.load_timeline(session, pump, points, memory.from_ms, now_ms)
            performance = compute_performance(pump, line)
            assessment = Assessment(pump, limits, line, performance, memory)
            if (replay_ms := assessment.replay_from_ms) is None:
                break
            memory = memory.back_to(replay_ms)
        findings, normal = assessment.findings(), assessment.normal
        episodes = episodes_of(assessment, findings, machine.zones, memory.from_ms)
        new_spells = spells_of(assessment)
        next_ms = readings.first_time_after(session, point_ids, now_ms)

        from_ms = min(changes_ms) - JOIN_TOLERANCE_MS
        # A little is stored in one turn at the write lock, and a lot in many short ones.
        little = np.count_nonzero(line.time_ms >= from_ms) <= _ROWS_IN_ONE_TURN
        with self._transaction() if little else nullcontext():
            results.store(session, asset_id, line, performance, from_ms, self._transaction)
            spells.store(session, asset_id, new_spells, from_ms, self._transaction)
            outlook = outlook_of(session, asset_id, assessment)
            with self._transaction():
                memory = Memory(findings=findings, normal=normal, periods=periods)
                state.remember(self._state, memory, outlook)
                seen = np.flatnonzero(line.running | line.stopped)
                self._state.last_reading_ms = int(line.time_ms[seen[-1]]) if seen.size else None
                self._state.running = bool(line.running[seen[-1]]) if seen.size else None
                note_feed(session, asset_id, points, normal, now_ms)
                reconcile(session, machine.asset, episodes, self._now)
                self._take_off(mark_ids)
                if next_ms is not None:
                    mark_stale(session, asset_id, next_ms)

    def _take_off(self, mark_ids: Sequence[int]) -> None:
        for start in range(0, len(mark_ids), 500):
            some = col(StaleMark.id).in_(mark_ids[start : start + 500])
            self._session.exec(delete(StaleMark).where(some))

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        """A write that goes ahead only if nobody else has written since this run's last one."""
        if self._session.info.get("writing"):
            yield
            return
        with writing(self._session):
            self._state = self._session.get(HealthState, self._asset_id) or self._state
            if self._state.revision != self._revision:
                raise _OvertakenError
            self._state.revision = self._revision = self._revision + 1
            self._session.add(self._state)
            yield
