"""Bringing one asset up to date: results, then findings, then alerts."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.condition.assessment import Assessment, Memory
from analytics.condition.drift import Spells, spells_of
from analytics.performance import Performance, compute_performance
from analytics.signals import Signal
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.condition.health import spells, state
from assetapp.condition.health.episodes import episodes_of
from assetapp.condition.health.feeds import note_feed
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.outlook import outlook_of
from assetapp.condition.health.periods import periods_by_asset
from assetapp.condition.health.state import HEALTH
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import to_ms
from assetapp.maintenance.alerts.service import Episode, reconcile
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, StaleMark
from assetapp.plant.readings import queries as readings
from assetapp.plant.readings.models import Point
from assetapp.plant.readings.points import limits_of, points_of
from assetapp.plant.results import service as results
from assetapp.plant.results.staleness import OvertakenError, Recompute, pass_on
from assetapp.plant.results.timelines import load_timeline

# A page works out up to this many stale values itself, and leaves more to the job.
_QUICK_VALUES = 20_000
# Up to this many instants are stored in one transaction, and more in many short ones.
_ROWS_IN_ONE_TURN = 200


def stale_assets(session: Session, now: datetime) -> list[int]:
    """The ids of the assets that are stale, whose learning periods changed, or that failed."""
    periods = periods_by_asset(session, now)
    query = sa.select(
        col(Asset.id),
        HEALTH.status(Asset.id, now),
        col(HealthState.periods),
        col(HealthState.error),
    )
    query = query.select_from(Asset).outerjoin(HealthState).order_by(col(Asset.id))
    return [
        asset_id
        for asset_id, status, known_periods, error in session.execute(query)
        if error
        or HEALTH.stale_from(status) is not None
        or state.PERIODS.validate_python(known_periods) != periods.get(asset_id, [])
    ]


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
        try:
            _refresh_once(session, asset_id, now, if_quick=if_quick)
        except OvertakenError:
            continue
        return


def is_pending(session: Session, asset_id: int, at: datetime) -> bool:
    """Whether the asset's results for that time are still to be worked out."""
    marks = select(StaleMark.id).where(
        StaleMark.asset_id == asset_id, StaleMark.since_ms <= to_ms(at)
    )
    return session.exec(marks.limit(1)).first() is not None


def record_failure(session: Session, asset_id: int, error: str) -> None:
    """Keep the reason why a run failed, until a run succeeds."""
    with writing(session):
        failed = session.get(HealthState, asset_id) or HealthState(asset_id=asset_id)
        failed.error = error
        session.add(failed)


@dataclass(frozen=True)
class _Analysis:
    """All that a run works out before it writes anything."""

    asset: Asset
    points: Sequence[Point]
    line: Timeline
    performance: Performance
    assessment: Assessment
    memory: Memory
    episodes: list[Episode]
    spells: dict[Signal, Spells]


def _refresh_once(session: Session, asset_id: int, now: datetime, *, if_quick: bool) -> None:
    # 1. Find the earliest change: a mark, or a learning period that was added or removed.
    recompute = Recompute(session, HEALTH, asset_id, now)
    memory = state.memory_in(recompute.checkpoint)
    periods = periods_by_asset(session, now, asset_id).get(asset_id, [])
    changes_ms = [period.start_ms for period in set(periods) ^ set(memory.periods)]
    if recompute.from_ms is not None:
        changes_ms.append(recompute.from_ms)
    if not changes_ms:
        if recompute.checkpoint.error:
            # Another run finished the work at which one failed.
            with recompute.transaction():
                recompute.checkpoint.error = ""
        return
    changed_ms = min(changes_ms)

    points = points_of(session, asset_id)
    if if_quick:
        point_ids = [point.id for point in points]
        if readings.more_than(session, _QUICK_VALUES, point_ids, (changed_ms, to_ms(now))):
            return

    # 2. Forget what rests on readings from then on, and judge them again. This holds no lock.
    memory = replace(memory, periods=periods).changed_at(changed_ms)
    analysis = _analyse(session, session.get_one(Asset, asset_id), points, memory, now)

    # 3. Store it. Another run may have got there meanwhile: each transaction checks for that.
    _store(session, recompute, analysis, changed_ms, now)


def _analyse(
    session: Session, asset: Asset, points: Sequence[Point], memory: Memory, now: datetime
) -> _Analysis:
    """Judge the readings from where the memory ends, up to `now`."""
    machine = Machine.load(session, asset)
    pump = machine.pump(session)
    limits = limits_of(machine, points)
    while True:
        line = load_timeline(session, pump, points, memory.from_ms, to_ms(now))
        performance = compute_performance(pump, line)
        assessment = Assessment(pump, limits, line, performance, memory)
        # A baseline that is due for a new model needs all its readings, so go back for them.
        replay_from_ms = assessment.replay_from_ms
        if replay_from_ms is None:
            break
        memory = memory.back_to(replay_from_ms)

    findings = assessment.findings()
    return _Analysis(
        asset=asset,
        points=points,
        line=line,
        performance=performance,
        assessment=assessment,
        memory=Memory(findings=findings, normal=assessment.normal, periods=memory.periods),
        episodes=episodes_of(assessment, findings, machine.zones, memory.from_ms),
        spells=spells_of(assessment),
    )


def _store(
    session: Session,
    recompute: Recompute[HealthState],
    analysis: _Analysis,
    changed_ms: int,
    now: datetime,
) -> None:
    """Replace the stored results from the change on. The asset stays stale until the last step."""
    asset_id = analysis.asset.id
    line = analysis.line
    # An instant borrows values from the readings near it.
    from_ms = changed_ms - JOIN_TOLERANCE_MS
    few_rows = np.count_nonzero(line.time_ms >= from_ms) <= _ROWS_IN_ONE_TURN

    # Inside an outer transaction, the short ones below join it.
    with recompute.transaction() if few_rows else nullcontext():
        results.store(session, asset_id, line, analysis.performance, from_ms, recompute.transaction)
        spells.store(session, asset_id, analysis.spells, from_ms, recompute.transaction)
        outlook = outlook_of(session, asset_id, analysis.assessment)
        with recompute.transaction():
            recompute.checkpoint.error = ""
            state.remember(recompute.checkpoint, analysis.memory, outlook)
            _note_last_reading(recompute.checkpoint, line)
            note_feed(session, asset_id, analysis.points, analysis.memory.normal, to_ms(now))
            reconcile(session, analysis.asset, analysis.episodes, now)
            pass_on(session, asset_id, changed_ms)
            recompute.finish()


def _note_last_reading(health: HealthState, line: Timeline) -> None:
    """Note the last instant that shows whether the asset ran, which a counter does not."""
    rows = np.flatnonzero(line.running | line.stopped)
    if rows.size:
        health.last_reading_ms = int(line.time_ms[rows[-1]])
        health.running = bool(line.running[rows[-1]])
    else:
        health.last_reading_ms = None
        health.running = None
