"""Saving, copying and removing studies."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from analytics.signals import Quantity, Signal
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.studies.design import Design
from assetapp.engineering.studies.editions import plant_tables
from assetapp.engineering.studies.models import DESIGN, DesignedAsset, SavedStudy
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.shipped_tables import TABLES
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.watch import assets_of, judge, release
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.points import ensure_point


def tables_of(session: Session, saved: SavedStudy | None) -> Tables:
    """The plant's, but for those of which the study has its own copy."""
    return Tables({**plant_tables(session).editions, **(saved.tables if saved else {})})


def outdated_tables(session: Session, saved: SavedStudy) -> list[str]:
    """The titles of those that have changed since the study copied them."""
    present = plant_tables(session)
    return [
        _(TABLES[name].title)
        for name, edition in saved.tables.items()
        if edition != present.edition(TABLES[name])
    ]


def save_study(
    session: Session,
    saved: SavedStudy | None,
    values: Values,
    stamp: Stamp,
    tables: Tables | None = None,
) -> SavedStudy:
    """Only a study that works out is saved. One that is tied to an asset is at its site."""
    with writing(session):
        values, tables = dict(values), tables or tables_of(session, saved)
        if values.get("asset_id"):
            values["site_id"] = session.get_one(Asset, values["asset_id"]).site_id
        if not values.get("site_id", saved):
            raise RefusedError(_("Choose a site or an asset."), "site_id")
        saved = saved or SavedStudy(
            kind=values["kind"], name=values["name"], site_id=values["site_id"], saved_at=stamp.at
        )
        study = STUDIES[saved.kind]
        given = values.get("inputs", saved.inputs)
        result = study.run(given, tables)
        values |= {
            # With its defaults, which a later release may change.
            "inputs": study.read(given).model_dump(mode="json"),
            "tables": {one.name: tables.edition(TABLES[one.name]) for one in result.tables},
            "asks_for": DESIGN.dump_python(result.extras.design or Design(), mode="json"),
        }
        changed = audit.save(session, saved, values, stamp)
        if changed & {"inputs", "tables"}:
            saved.saved_at = stamp.at
        session.flush()
        session.expire(saved, ["site", "asset"])
        if "site_id" in changed:
            _check_sites(saved, assets_of(session, saved))
        judge(session, saved, stamp.at)
    return saved


def copy_study(session: Session, saved: SavedStudy, stamp: Stamp) -> SavedStudy:
    values = saved.model_dump(exclude={"id", "saved_at"})
    values["name"] = _("%(name)s (copy)", name=saved.name[:180])
    return save_study(session, None, values, stamp, tables_of(session, saved))


def remove_study(session: Session, saved: SavedStudy, stamp: Stamp) -> None:
    """Its assets stay in the register, and are no longer compared with it."""
    with writing(session):
        release(session, [one.id for one in assets_of(session, saved)], stamp)
        audit.remove(session, saved, stamp)


def hold_pumps(session: Session, saved: SavedStudy, pump_ids: Sequence[int], stamp: Stamp) -> None:
    """Compare just these pumps with the study. One that was held to another leaves that."""
    with writing(session):
        _check_sites(saved, [session.get_one(Asset, one) for one in pump_ids])
        held = {one.id for one in assets_of(session, saved) if one.is_pump}
        release(session, held.symmetric_difference(pump_ids), stamp)
        tie(session, saved, [one for one in pump_ids if one not in held], stamp)


def tie(session: Session, saved: SavedStudy, asset_ids: Sequence[int], stamp: Stamp) -> None:
    for asset_id in asset_ids:
        audit.save(session, DesignedAsset(asset_id=asset_id, study_id=saved.id), {}, stamp)
        if saved.design.most_starts_per_h and session.get_one(Asset, asset_id).is_pump:
            ensure_point(session, asset_id, Signal(Quantity.STARTS))  # so that inspections ask
    judge(session, saved, stamp.at)


def studies_about(session: Session, asset: Asset) -> Sequence[SavedStudy]:
    """Those that are tied to it, and the one that it was made from."""
    made_from = select(DesignedAsset.study_id).where(DesignedAsset.asset_id == asset.id)
    about = (col(SavedStudy.asset_id) == asset.id) | col(SavedStudy.id).in_(made_from)
    return session.exec(select(SavedStudy).where(about).order_by(SavedStudy.name)).all()


def _check_sites(saved: SavedStudy, assets: Sequence[Asset]) -> None:
    for asset in assets:
        if asset.site_id != saved.site_id:
            raise RefusedError(_("%(tag)s is at another site.", tag=asset.tag), "site_id")
