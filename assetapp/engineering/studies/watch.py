"""The scheduled job: pumps that have new results are compared with their designs."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from functools import partial

from sqlmodel import Session, col, select

from analytics.condition.findings import AlertKind
from assetapp.condition.health.models import HealthState
from assetapp.core.batches import failures
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp
from assetapp.engineering.studies.comparison import Cycling, Delivery
from assetapp.engineering.studies.models import DesignedAsset, SavedStudy
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.assets.models import Asset


def watch_designs(session: Session, now: datetime) -> Iterator[str]:
    """Gives a message for each record that failed."""
    behind = (
        select(DesignedAsset.study_id)
        .join(HealthState, col(HealthState.asset_id) == DesignedAsset.asset_id)
        .where(col(DesignedAsset.seen_revision).is_distinct_from(HealthState.revision))
    )
    due = session.exec(select(SavedStudy).where(col(SavedStudy.id).in_(behind))).all()
    return failures(session, [(one.name, partial(judge, session, one, now)) for one in due])


def assets_of(session: Session, saved: SavedStudy) -> Sequence[Asset]:
    query = select(Asset).join(DesignedAsset).where(DesignedAsset.study_id == saved.id)
    return session.exec(query.order_by(col(Asset.id))).all()


def judge(session: Session, saved: SavedStudy, now: datetime) -> None:
    """A set's starts raise one alert, on its first pump."""
    with writing(session):
        design, assets = saved.design, assets_of(session, saved)
        pumps, found = in_service(assets), {}
        if cycling := Cycling.of(session, design, pumps, now).statement(saved.path):
            found[pumps[0].id, "starts"] = cycling
        for pump in pumps:
            if design.duty and (
                short := Delivery.of(session, pump, now).statement(design.duty, saved.path)
            ):
                found[pump.id, "flow"] = short
        keep_stated(session, AlertKind.DESIGN, [one.id for one in assets], found, now)
        for link in session.exec(select(DesignedAsset).where(DesignedAsset.study_id == saved.id)):
            state = session.get(HealthState, link.asset_id)
            link.seen_revision = state.revision if state else None


def release(session: Session, asset_ids: Collection[int], stamp: Stamp) -> None:
    """Hold these assets to no study, and judge afresh the sets that they leave."""
    query = select(DesignedAsset).where(col(DesignedAsset.asset_id).in_(asset_ids))
    links = session.exec(query).all()
    left = {link.study_id for link in links}
    for link in links:
        audit.remove(session, link, stamp)
    keep_stated(session, AlertKind.DESIGN, asset_ids, {}, stamp.at)
    for study_id in left:
        judge(session, session.get_one(SavedStudy, study_id), stamp.at)


def in_service(assets: Sequence[Asset]) -> list[Asset]:
    return [one for one in assets if one.is_pump and not one.retired]
