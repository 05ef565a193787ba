"""The job that compares each system with how it was, and raises an alert when it has changed."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial

import sqlalchemy as sa
from pydantic import TypeAdapter
from sqlmodel import Session, col, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS
from analytics.condition.findings import AlertKind
from analytics.hydraulics.changes import Resistances, resistances
from analytics.signals import Quantity
from assetapp.core.batches import run_each
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.systems import wording
from assetapp.engineering.systems.layout import Layout
from assetapp.engineering.systems.measured import measured_points
from assetapp.engineering.systems.models import (
    Control,
    PumpSystem,
    Section,
    SystemCheck,
    SystemPump,
)
from assetapp.engineering.systems.service import links_of
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.results.models import Follower, Rollup
from assetapp.plant.results.staleness import Derivation, OvertakenError, Recompute

# Raise the method version when the diagnosis changes: each system is then checked afresh.
SYSTEMS = Derivation(
    SystemCheck,
    method_version=1,
    follower=Follower.SYSTEMS,
    assets=select(SystemPump.system_id, SystemPump.asset_id),
)

# Fewer readings than this in a day were taken by hand.
_SENSOR_READINGS_PER_DAY = 10
_DIAGNOSIS_JSON: TypeAdapter[Resistances] = TypeAdapter(Resistances)


def watch_systems(session: Session, now: datetime) -> Iterator[str]:
    """Check each stale system, and give a message for each that failed."""
    query = sa.select(PumpSystem, SYSTEMS.status(PumpSystem.id, now))
    systems = session.execute(query.select_from(PumpSystem).outerjoin(SystemCheck)).all()
    today_ms = to_ms(now) // DAY_MS * DAY_MS
    tasks = []
    for system, status in systems:
        settings = _settings_of(session, system, now)
        stale_from_ms = SYSTEMS.stale_from(status, settings)
        # A live sensor marks its pump every minute, so today's marks wait until tomorrow.
        if stale_from_ms is not None and stale_from_ms < today_ms:
            tasks.append((system.name, partial(_check, session, system, now)))
    return run_each(session, tasks)


def last_check(session: Session, system: PumpSystem) -> Resistances | None:
    """The diagnosis that the job last stored for a system, if it could make one."""
    check = session.get(SystemCheck, system.id)
    return _DIAGNOSIS_JSON.validate_python(check.diagnosis) if check and check.diagnosis else None


def _settings_of(session: Session, system: PumpSystem, now: datetime) -> object:
    """The inputs in which a change has the system checked at once, and not at the day's end."""
    sections = select(Section).where(Section.system_id == system.id).order_by(col(Section.id))
    records = [system, *session.exec(sections)]
    description = [sorted(record.model_dump().items()) for record in records]

    pumps = [link.asset for link in links_of(session, system) if not link.asset.retired]
    pump_ids = [pump.id for pump in sorted(pumps, key=lambda pump: pump.tag)]
    hand_readings = select(func.sum(Rollup.mean), func.sum(Rollup.count)).where(
        col(Rollup.asset_id).in_(pump_ids),
        col(Rollup.quantity).in_([Quantity.HEAD, Quantity.FLOW]),
        Rollup.day_ms <= to_ms(now),
        col(Rollup.count) < _SENSOR_READINGS_PER_DAY,
    )
    return [description, pump_ids, system.site.time_zone, *session.exec(hand_readings).one()]


def _check(session: Session, system: PumpSystem, now: datetime) -> None:
    recompute = Recompute(session, SYSTEMS, system.id, now, _settings_of(session, system, now))
    if recompute.from_ms is None:
        return
    layout = Layout.load(session, system)
    diagnosis = _diagnose(session, layout, now)
    # An alert is of one asset, so the system's go to its first pump.
    statements = {
        (layout.members[0].asset.id, subject): statement
        for subject, statement in wording.statements(system, diagnosis).items()
    }
    with suppress(OvertakenError), recompute.transaction():
        stored = _DIAGNOSIS_JSON.dump_python(diagnosis, mode="json") if diagnosis else {}
        recompute.checkpoint.diagnosis = stored
        pump_ids = [link.asset_id for link in links_of(session, system)]
        keep_stated(session, AlertKind.SYSTEM, pump_ids, statements, now)
        recompute.finish()


def _diagnose(session: Session, layout: Layout, now: datetime) -> Resistances | None:
    """How the system's resistance has changed since it was sound, if that can be told."""
    if layout.system is None or not layout.members:
        return None
    record = layout.record
    first_ms = BEGINNING_MS
    if record.sound_from:
        first_ms = to_ms(start_of_day(record.sound_from, record.site.zone))
    measured = measured_points(session, layout, (first_ms, to_ms(now)))
    points = measured.against(layout, layout.system)
    return resistances(points, valves_move=record.control == Control.DEMAND)
