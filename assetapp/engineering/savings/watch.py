"""The scheduled job that assesses a pump again when anything that it depends on has changed.

An assessment depends on many records, of the pump and of the other pumps in its system. So each
assessment is stored with a fingerprint of those records, and is stale when that differs.
"""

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
from assetapp.core.batches import run_each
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
    """Assess each pump whose assessment is stale. Gives a message for each pump that failed."""
    stored = dict(session.exec(select(StoredAssessment.asset_id, StoredAssessment.seen)).all())
    current = _fingerprints(session, now)
    stale_ids = [asset_id for asset_id in current if current[asset_id] != stored.get(asset_id)]
    tasks = []
    if stale_ids:
        catalogue = load_catalogue(session)
        for pump in session.exec(select(Asset).where(col(Asset.id).in_(stale_ids))):
            task = partial(_assess_and_store, session, pump, current[pump.id], catalogue, now)
            tasks.append((pump.tag, task))
    return run_each(session, tasks)


def refresh(session: Session, asset: Asset, now: datetime) -> None:
    """Assess one pump, without waiting for the job."""
    fingerprint = _fingerprints(session, now).get(asset.id)
    if fingerprint:
        _assess_and_store(session, asset, fingerprint, load_catalogue(session), now)


def _assess_and_store(
    session: Session, asset: Asset, fingerprint: str, catalogue: Catalogue, now: datetime
) -> None:
    """Store a pump's assessment, and the measured savings of its completed measures.

    The fingerprint was taken first, so whatever changes meanwhile is seen by the next run.
    """
    assessment = assess(session, asset, catalogue, now)
    measured_by_promise = measure_all(session, asset.id, now)
    stored = StoredAssessment(
        asset_id=asset.id,
        seen=fingerprint,
        method_version=METHOD_VERSION,
        content=ASSESSMENT.dump_python(assessment, mode="json"),
    )
    with writing(session):
        session.merge(stored)
        for promise_id, measured in measured_by_promise.items():
            session.get_one(Promise, promise_id).measured = measured


def _fingerprints(session: Session, now: datetime) -> dict[int, str]:
    """A digest of all that each pump's assessment depends on, by id, for the pumps in service."""
    own_inputs = _inputs_by_asset(session, now)
    system_inputs = _system_inputs_by_pump(session, own_inputs)
    last_catalogue_change = session.exec(
        select(func.max(Change.id)).where(Change.table_name == table_of(CatalogueCurve).name)
    ).one()
    shared_inputs = (METHOD_VERSION, last_catalogue_change)

    fingerprints = {}
    for pump_id in session.exec(select(Asset.id).where(IN_SERVICE)):
        inputs = system_inputs.get(pump_id, own_inputs[pump_id])
        fingerprints[pump_id] = blake2s(repr((shared_inputs, inputs)).encode()).hexdigest()
    return fingerprints


def _inputs_by_asset(session: Session, now: datetime) -> dict[int, list[object]]:
    """Each asset's own records and orders, and the state of its readings."""
    inputs: dict[int, list[object]] = defaultdict(list)
    for row in _all_rows(session, Asset):
        inputs[row.id].append(row)
        inputs[row.parent_id].append(row)  # It may be the pump's motor.
    for model in (Curve, Stated, StatedUse):
        for row in _all_rows(session, model):
            inputs[row.asset_id].append(row)

    orders = select(WorkOrder.asset_id, WorkOrder.closed_at, WorkOrder.down_from).join(Promise)
    for asset_id, closed_at, down_from in session.exec(orders.order_by(col(Promise.id))):
        inputs[asset_id].append([closed_at, down_from])

    ids_with_sensors = set(session.exec(select(Feed.asset_id)))
    states = select(HealthState.asset_id, HealthState.revision, HealthState.last_reading_ms)
    for asset_id, revision, last_reading_ms in session.exec(states):
        silent_ms = to_ms(now) - last_reading_ms if last_reading_ms else 0
        if last_reading_ms and asset_id in ids_with_sensors and silent_ms < HOUR_MS:
            # Live sensors raise the revision every minute, which hardly moves a month's profile.
            readings_version = last_reading_ms // HOUR_MS
        else:
            readings_version = revision
        inputs[asset_id] += [readings_version, silent_ms // _LAPSE_MS]
    return inputs


def _system_inputs_by_pump(
    session: Session, own_inputs: dict[int, list[object]]
) -> dict[int, list[object]]:
    """For each pump in a system: the system, its sections, and the inputs of all its pumps."""
    by_system: dict[int, list[object]] = {row.id: [row] for row in _all_rows(session, PumpSystem)}
    for row in _all_rows(session, Section):
        by_system[row.system_id].append(row)
    by_pump = {}
    for row in _all_rows(session, SystemPump):
        by_system[row.system_id] += [row, own_inputs[row.asset_id]]
        by_pump[row.asset_id] = by_system[row.system_id]
    return by_pump


def _all_rows(session: Session, model: type[SQLModel]) -> sa.Result[*tuple[Any, ...]]:
    """A table's plain rows, in a fixed order."""
    table = table_of(model)
    return session.connection().execute(table.select().order_by(*table.primary_key))
