"""Keeping the design alerts up to date, for the pumps that are linked to a study."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from functools import partial

from sqlmodel import Session, col, select

from analytics.condition.findings import AlertKind
from assetapp.condition.health.models import HealthState
from assetapp.core.batches import run_each
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp
from assetapp.engineering.studies.comparison import MeasuredDuty, MeasuredStarts
from assetapp.engineering.studies.models import DesignedAsset, SavedStudy
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.assets.models import Asset


def watch_designs(session: Session, now: datetime) -> Iterator[str]:
    """The scheduled job: compare each pump that has new results with its design.

    Yields a message for each study that failed.
    """
    stale_study_ids = (
        select(DesignedAsset.study_id)
        .join(HealthState, col(HealthState.asset_id) == DesignedAsset.asset_id)
        .where(col(DesignedAsset.seen_revision).is_distinct_from(HealthState.revision))
    )
    studies = session.exec(select(SavedStudy).where(col(SavedStudy.id).in_(stale_study_ids))).all()
    tasks = [(saved.name, partial(update_design_alerts, session, saved, now)) for saved in studies]
    return run_each(session, tasks)


def linked_assets(session: Session, saved: SavedStudy) -> Sequence[Asset]:
    """The assets that were added from a study, or are compared with it, oldest first."""
    query = select(Asset).join(DesignedAsset).where(DesignedAsset.study_id == saved.id)
    return session.exec(query.order_by(col(Asset.id))).all()


def pumps_in_service(assets: Sequence[Asset]) -> list[Asset]:
    return [asset for asset in assets if asset.is_pump and not asset.retired]


def update_design_alerts(session: Session, saved: SavedStudy, now: datetime) -> None:
    """Raise and clear the alerts of a study's pumps, for too many starts and too little flow."""
    with writing(session):
        design = saved.design
        assets = linked_assets(session, saved)
        pumps = pumps_in_service(assets)

        statements = {}
        # The starts are those of the whole set, so they raise one alert, on its first pump.
        if too_many_starts := MeasuredStarts.load(session, design, pumps, now).alert(saved.path):
            statements[pumps[0].id, "starts"] = too_many_starts
        if design.duty:
            for pump in pumps:
                measured = MeasuredDuty.load(session, pump, now)
                if too_little_flow := measured.alert(design.duty, saved.path):
                    statements[pump.id, "flow"] = too_little_flow
        keep_stated(session, AlertKind.DESIGN, [asset.id for asset in assets], statements, now)

        for link in session.exec(select(DesignedAsset).where(DesignedAsset.study_id == saved.id)):
            state = session.get(HealthState, link.asset_id)
            link.seen_revision = state.revision if state else None


def unlink_assets(session: Session, asset_ids: Collection[int], stamp: Stamp) -> None:
    """Take these assets from their studies, and compare the pumps that remain there afresh."""
    query = select(DesignedAsset).where(col(DesignedAsset.asset_id).in_(asset_ids))
    links = session.exec(query).all()
    study_ids = {link.study_id for link in links}
    for link in links:
        audit.remove(session, link, stamp)
    keep_stated(session, AlertKind.DESIGN, asset_ids, {}, stamp.at)
    for study_id in study_ids:
        update_design_alerts(session, session.get_one(SavedStudy, study_id), stamp.at)
