"""The scheduled job: assessing again each pump of which something has changed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from hashlib import blake2s
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session, SQLModel, col, func, select

from analytics.arrays import DAY_MS, HOUR_MS
from assetapp.condition.health.models import Feed, HealthState
from assetapp.core.batches import failures
from assetapp.core.database.audit import Change
from assetapp.core.database.tables import table_of
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import to_ms
from assetapp.engineering.energy.models import StatedUse
from assetapp.engineering.savings.assess import Catalogue, assess, load_catalogue
from assetapp.engineering.savings.assessment import ASSESSMENT, METHOD_VERSION
from assetapp.engineering.savings.models import Promise, Stated, StoredAssessment
from assetapp.engineering.savings.promises import measure_all
from assetapp.engineering.systems.models import PumpSystem, Section, SystemPump
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve, Curve, Status

IN_SERVICE = (col(Asset.type) == AssetType.PUMP) & (col(Asset.status) == Status.IN_SERVICE)
# A pump that is no longer read is looked at this often, so that its figures lapse.
_LAPSE_MS = 7 * DAY_MS


def watch_savings(session: Session, now: datetime) -> Iterator[str]:
    """Gives a message for each pump that failed."""
    seen = dict(session.exec(select(StoredAssessment.asset_id, StoredAssessment.seen)).all())
    stale = {pump: mark for pump, mark in _marks(session, now).items() if mark != seen.get(pump)}
    catalogue = load_catalogue(session) if stale else ()
    pumps = session.exec(select(Asset).where(col(Asset.id).in_(stale))).all() if stale else ()
    tasks = ((a.tag, partial(_store, session, a, stale[a.id], catalogue, now)) for a in pumps)
    return failures(session, tasks)


def refresh(session: Session, asset: Asset, now: datetime) -> None:
    """One pump, without waiting for the job."""
    if mark := _marks(session, now).get(asset.id):
        _store(session, asset, mark, load_catalogue(session), now)


def _store(session: Session, asset: Asset, mark: str, catalogue: Catalogue, now: datetime) -> None:
    """The mark was taken first, so whatever changed meanwhile is seen by the next run."""
    content = ASSESSMENT.dump_python(assess(session, asset, catalogue, now), mode="json")
    measured = measure_all(session, asset.id, now)
    stored = StoredAssessment(
        asset_id=asset.id, seen=mark, method_version=METHOD_VERSION, content=content
    )
    with writing(session):
        session.merge(stored)
        for promise_id, values in measured.items():
            session.get_one(Promise, promise_id).measured = values


def _marks(session: Session, now: datetime) -> dict[int, str]:
    """For each pump, a digest of its own records and those of its system and its fellows."""

    def rows(model: type[SQLModel]) -> sa.Result[*tuple[Any, ...]]:
        table = table_of(model)
        return session.connection().execute(table.select().order_by(*table.primary_key))

    own: dict[int, list[object]] = defaultdict(list)
    for row in rows(Asset):
        own[row.id].append(row)
        own[row.parent_id].append(row)  # It may be the pump's motor.
    for row in (*rows(Curve), *rows(Stated), *rows(StatedUse)):
        own[row.asset_id].append(row)
    orders = select(WorkOrder.asset_id, WorkOrder.closed_at, WorkOrder.down_from).join(Promise)
    for asset_id, *times in session.exec(orders.order_by(col(Promise.id))):
        own[asset_id].append(times)
    fed = set(session.exec(select(Feed.asset_id)))
    states = select(HealthState.asset_id, HealthState.revision, HealthState.last_reading_ms)
    for asset_id, revision, last_ms in session.exec(states):
        silent_ms = to_ms(now) - (last_ms or to_ms(now))
        # Live sensors raise the revision every minute, which hardly moves a month's profile.
        live = asset_id in fed and last_ms and silent_ms < HOUR_MS
        own[asset_id] += [(last_ms or 0) // HOUR_MS if live else revision, silent_ms // _LAPSE_MS]

    systems: dict[int, list[object]] = {row.id: [row] for row in rows(PumpSystem)}
    for row in rows(Section):
        systems[row.system_id].append(row)
    system_of = {}
    for row in rows(SystemPump):
        systems[row.system_id] += [row, own[row.asset_id]]
        system_of[row.asset_id] = systems[row.system_id]

    sheets = select(func.max(Change.id)).where(Change.table_name == table_of(CatalogueCurve).name)
    common = METHOD_VERSION, session.exec(sheets).one()
    return {
        pump: blake2s(repr((common, system_of.get(pump, own[pump]))).encode()).hexdigest()
        for pump in session.exec(select(Asset.id).where(IN_SERVICE))
    }
