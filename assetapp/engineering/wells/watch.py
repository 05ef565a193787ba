"""The scheduled job: each well whose pump has new results is brought up to date."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import asdict
from datetime import datetime
from functools import partial

from sqlmodel import Session, col, select

from analytics.condition.findings import AlertKind
from assetapp.condition.health.models import HealthState
from assetapp.core.batches import failures
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import to_ms
from assetapp.engineering.wells import log
from assetapp.engineering.wells.models import Well, WellCheck
from assetapp.engineering.wells.service import judge
from assetapp.engineering.wells.survey import pump_among, well_of
from assetapp.engineering.wells.wording import Limit
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.assets.models import Asset, AssetType

# Raise this when a method changes: each well is then worked out afresh.
METHOD_VERSION = 1


def watch_wells(session: Session, now: datetime) -> Iterator[str]:
    """Gives a message for each record that failed."""
    is_well = col(Asset.type) == AssetType.WELL
    parts, revisions = defaultdict(list), {}
    query = select(Asset, HealthState.revision).outerjoin(HealthState)
    under = col(Asset.parent_id).in_(select(Asset.id).where(is_well).correlate(None))
    for part, revision in session.exec(query.where(under)):
        parts[part.parent_id].append(part)
        revisions[part.id] = revision

    due, in_service = [], set()
    wells = select(Asset, Well.recovery_s, WellCheck.seen).outerjoin(Well).outerjoin(WellCheck)
    for well, recovery_s, seen in session.exec(wells.where(is_well)).all():
        pump = pump_among(parts[well.id])
        pump_id = pump.id if pump else None
        in_service |= set() if well.retired else {well.id, pump_id}
        mark = (
            f"{METHOD_VERSION} {well.status} {recovery_s} {pump_id} {revisions.get(pump_id or 0)}"
        )
        if mark != seen:
            due.append((well.tag, partial(_refresh, session, well.id, pump_id, mark, now)))

    _clear_others(session, in_service, now)
    return failures(session, due)


def _refresh(session: Session, well_id: int, pump_id: int | None, mark: str, now: datetime) -> None:
    well, check = session.get_one(Asset, well_id), session.get(WellCheck, well_id)
    before, update = check.progress if check else {}, log.Update()
    if pump_id:
        same_method = check is not None and check.seen.startswith(f"{METHOD_VERSION} ")
        progress = log.Progress(**before) if same_method else log.Progress()
        pump, recovery_s = session.get_one(Asset, pump_id), well_of(session, well).recovery_s
        update = log.work_out(session, pump, recovery_s, progress, to_ms(now))
    with writing(session):
        check = session.get(WellCheck, well_id)
        if (check.progress if check else {}) == before:  # Otherwise another run got there first.
            update.store(session, well_id)
            check = judge(session, well, now)
            check.seen, check.progress = mark, asdict(update.progress)


def _clear_others(session: Session, in_service: Collection[int | None], now: datetime) -> None:
    """The alerts of what is retired, is no longer a well, or was taken out of one."""
    query = select(Alert.asset_id).where(
        Alert.kind == AlertKind.OPERATING_LIMIT,
        col(Alert.subject).in_([limit.value for limit in Limit]),
        col(Alert.cleared).is_(None),
    )
    if gone := {one for one in session.exec(query) if one and one not in in_service}:
        keep_stated(session, AlertKind.OPERATING_LIMIT, gone, {}, now)
