"""The scheduled job: each well whose pump has new results is brought up to date."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, select

from analytics.condition.findings import AlertKind
from assetapp.core.batches import run_each
from assetapp.core.values.times import to_ms
from assetapp.engineering.wells import log
from assetapp.engineering.wells.models import Well, WellCheck
from assetapp.engineering.wells.service import update_status
from assetapp.engineering.wells.survey import pump_among, well_of
from assetapp.engineering.wells.wording import Limit
from assetapp.maintenance.alerts.models import IS_OPEN, Alert
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.results.models import Follower
from assetapp.plant.results.staleness import Derivation, OvertakenError, Recompute

_PART = aliased(Asset)
# Raise the method version when a method changes: each well is then worked out afresh.
WELLS = Derivation(
    WellCheck,
    method_version=1,
    follower=Follower.WELLS,
    assets=select(_PART.parent_id, _PART.id),
)


class _Settings(NamedTuple):
    """What a well's results depend on, besides its pump's readings and data."""

    retired: bool
    recovery_s: float | None
    pump_id: int | None


def watch_wells(session: Session, now: datetime) -> Iterator[str]:
    """Bring each stale well up to date, and give a message for each that failed."""
    is_well = col(Asset.type) == AssetType.WELL
    well_ids = select(Asset.id).where(is_well).correlate(None)
    parts = defaultdict(list)
    for part in session.exec(select(Asset).where(col(Asset.parent_id).in_(well_ids))):
        parts[part.parent_id].append(part)

    wells = sa.select(Asset, col(Well.recovery_s), WELLS.status(Asset.id, now))
    wells = wells.select_from(Asset).outerjoin(Well).outerjoin(WellCheck).where(is_well)
    tasks = []
    in_service: set[int | None] = set()
    for well, recovery_s, status in session.execute(wells).all():
        pump = pump_among(parts[well.id])
        settings = _Settings(well.retired, recovery_s, pump.id if pump else None)
        if not well.retired:
            in_service |= {well.id, settings.pump_id}
        if WELLS.stale_from(status, settings) is not None:
            tasks.append((well.tag, partial(_refresh, session, well.id, settings, now)))

    _clear_orphaned_alerts(session, in_service, now)
    return run_each(session, tasks)


def _refresh(session: Session, well_id: int, settings: _Settings, now: datetime) -> None:
    recompute = Recompute(session, WELLS, well_id, now, settings)
    if recompute.from_ms is None:
        return
    well = session.get_one(Asset, well_id)
    update = log.Update()
    if settings.pump_id:
        pump = session.get_one(Asset, settings.pump_id)
        recovery_s = well_of(session, well).recovery_s
        update = log.work_out(session, pump, recovery_s, recompute.from_ms, to_ms(now))
    with suppress(OvertakenError), recompute.transaction():
        update.store(session, well_id)
        update_status(session, well, now)
        recompute.finish()


def _clear_orphaned_alerts(
    session: Session, in_service: Collection[int | None], now: datetime
) -> None:
    """Clear the limit alerts of any asset that is neither a well in service nor its pump."""
    query = select(Alert.asset_id).where(
        Alert.kind == AlertKind.OPERATING_LIMIT,
        col(Alert.subject).in_([limit.value for limit in Limit]),
        IS_OPEN,
    )
    alerted_ids = {asset_id for asset_id in session.exec(query) if asset_id}
    orphaned_ids = alerted_ids.difference(in_service)
    if orphaned_ids:
        keep_stated(session, AlertKind.OPERATING_LIMIT, orphaned_ids, {}, now)
