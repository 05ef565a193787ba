"""The job that compares each system with how it was, and raises an alert when it has changed."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from zlib import crc32

from pydantic import TypeAdapter
from sqlmodel import Session, col, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS
from analytics.condition.findings import AlertKind
from analytics.hydraulics.changes import Resistances, resistances
from analytics.signals import Quantity
from assetapp.core.batches import failures
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.systems import wording
from assetapp.engineering.systems.layout import Layout
from assetapp.engineering.systems.measured import measured
from assetapp.engineering.systems.models import Control, PumpSystem, SystemCheck
from assetapp.engineering.systems.service import links_of
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.results.models import Rollup

_STORED: TypeAdapter[Resistances] = TypeAdapter(Resistances)


def watch_systems(session: Session, now: datetime) -> Iterator[str]:
    """Gives a message for each system that failed."""
    systems = session.exec(select(PumpSystem))
    return failures(session, ((one.name, partial(_check, session, one, now)) for one in systems))


def last_check(session: Session, system: PumpSystem) -> Resistances | None:
    check = session.get(SystemCheck, system.id)
    return _STORED.validate_python(check.diagnosis) if check and check.diagnosis else None


def _check(session: Session, record: PumpSystem, now: datetime) -> None:
    layout = Layout.load(session, record)
    seen = _mark(session, layout, now)
    if (check := session.get(SystemCheck, record.id)) and check.seen == seen:
        return
    found = None
    if layout.system and layout.members:
        day = record.sound_from
        first_ms = to_ms(start_of_day(day, record.site.zone)) if day else BEGINNING_MS
        points = measured(session, layout, (first_ms, to_ms(now))).against(layout, layout.system)
        found = resistances(points, valves_move=record.control == Control.DEMAND)
    # An alert is of one asset, so the system's go to its first pump.
    statements = {
        (layout.members[0].asset.id, subject): statement
        for subject, statement in wording.statements(record, found).items()
    }
    with writing(session):
        stored = _STORED.dump_python(found, mode="json") if found else {}
        session.merge(SystemCheck(system_id=record.id, seen=seen, diagnosis=stored))
        pump_ids = [link.asset_id for link in links_of(session, record)]
        keep_stated(session, AlertKind.SYSTEM, pump_ids, statements, now)


def _mark(session: Session, layout: Layout, now: datetime) -> str:
    """Changes with the description and with the results, but once a day for a live sensor."""
    today_ms = to_ms(now) // DAY_MS * DAY_MS
    lasting = (col(Rollup.day_ms) < today_ms) | (col(Rollup.count) < 10)
    query = select(func.count(), func.sum(Rollup.mean), func.sum(Rollup.count)).where(
        col(Rollup.asset_id).in_([one.asset.id for one in layout.members]),
        col(Rollup.quantity).in_([Quantity.HEAD, Quantity.FLOW]),
        Rollup.day_ms <= today_ms,
        lasting,
    )
    records = (layout.record, *layout.sections)
    parts = [
        [sorted(one.model_dump().items()) for one in records],
        tuple(session.exec(query).one()),
    ]
    return f"{crc32(repr([*parts, [one.asset.id for one in layout.members]]).encode()):x}"
