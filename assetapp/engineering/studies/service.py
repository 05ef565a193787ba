"""Saving, copying and removing studies, and linking assets to them."""

from collections.abc import Sequence

from sqlmodel import Session, col, or_, select

from analytics.signals import Quantity, Signal
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.studies.calculation import Json
from assetapp.engineering.studies.design import Design
from assetapp.engineering.studies.edited_tables import plant_tables
from assetapp.engineering.studies.models import DESIGN_ADAPTER, DesignedAsset, SavedStudy
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.shipped_tables import TABLES
from assetapp.engineering.studies.study import Study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.watch import linked_assets, unlink_assets, update_design_alerts
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.points import ensure_point

_MAX_COPIED_NAME = 180  # leaves room for "(copy)" within the form's limit


def study_tables(session: Session, saved: SavedStudy | None) -> Tables:
    """The plant's tables, with a saved study's own copies in place of those that it has used."""
    overrides = dict(plant_tables(session).overrides)
    if saved:
        overrides |= saved.tables
    return Tables(overrides)


def outdated_tables(session: Session, saved: SavedStudy) -> list[str]:
    """The titles of the tables that have changed since the study copied them."""
    current = plant_tables(session)
    return [
        _(TABLES[name].title)
        for name, copied in saved.tables.items()
        if copied != current.contents(TABLES[name])
    ]


def save_study(
    session: Session,
    saved: SavedStudy | None,
    values: Values,
    stamp: Stamp,
    tables: Tables | None = None,
) -> SavedStudy:
    """Add a study or change one. It is worked out first, and is refused if that fails.

    A study that is about an asset takes the asset's site. `tables` replaces the study's own copies.
    """
    with writing(session):
        values = dict(values)
        tables = tables or study_tables(session, saved)
        if values.get("asset_id"):
            values["site_id"] = session.get_one(Asset, values["asset_id"]).site_id
        present_site_id = saved.site_id if saved else None
        if not values.get("site_id", present_site_id):
            raise RefusedError(_("Choose a site or an asset."), "site_id")
        if saved is None:
            saved = SavedStudy(
                kind=values["kind"],
                name=values["name"],
                site_id=values["site_id"],
                saved_at=stamp.at,
            )

        values |= _worked_out(STUDIES[saved.kind], values.get("inputs", saved.inputs), tables)
        changed = audit.save(session, saved, values, stamp)
        if changed & {"inputs", "tables"}:
            saved.saved_at = stamp.at
        session.flush()
        session.expire(saved, ["site", "asset"])
        if "site_id" in changed:
            _require_same_site(saved, linked_assets(session, saved))
        update_design_alerts(session, saved, stamp.at)
    return saved


def _worked_out(study: Study, inputs: Json, tables: Tables) -> Values:
    """The columns of a saved study that follow from working it out."""
    result = study.run(inputs, tables)
    return {
        # The defaults are stored too, as a later release may change them.
        "inputs": study.read(inputs).model_dump(mode="json"),
        "tables": {used.name: tables.contents(TABLES[used.name]) for used in result.tables},
        "asks_for": DESIGN_ADAPTER.dump_python(result.extras.design or Design(), mode="json"),
    }


def copy_study(session: Session, saved: SavedStudy, stamp: Stamp) -> SavedStudy:
    """Add a copy, with the same tables and chosen pump but no linked assets."""
    values = saved.model_dump(exclude={"id", "saved_at"})
    values["name"] = _("%(name)s (copy)", name=saved.name[:_MAX_COPIED_NAME])
    return save_study(session, None, values, stamp, study_tables(session, saved))


def remove_study(session: Session, saved: SavedStudy, stamp: Stamp) -> None:
    """Remove a study. Its assets stay in the register, with no design to be compared with."""
    with writing(session):
        unlink_assets(session, [asset.id for asset in linked_assets(session, saved)], stamp)
        audit.remove(session, saved, stamp)


def set_linked_pumps(
    session: Session, saved: SavedStudy, pump_ids: Sequence[int], stamp: Stamp
) -> None:
    """Compare exactly these pumps with the study. A pump that had another study leaves it."""
    with writing(session):
        _require_same_site(saved, [session.get_one(Asset, pump_id) for pump_id in pump_ids])
        linked_ids = {asset.id for asset in linked_assets(session, saved) if asset.is_pump}
        added_ids = [pump_id for pump_id in pump_ids if pump_id not in linked_ids]
        dropped_ids = linked_ids.difference(pump_ids)
        unlink_assets(session, dropped_ids.union(added_ids), stamp)
        link_assets(session, saved, added_ids, stamp)


def link_assets(
    session: Session, saved: SavedStudy, asset_ids: Sequence[int], stamp: Stamp
) -> None:
    """Link assets that have no study to this one, and compare its pumps with its design."""
    for asset_id in asset_ids:
        audit.save(session, DesignedAsset(asset_id=asset_id, study_id=saved.id), {}, stamp)
        if saved.design.most_starts_per_h and session.get_one(Asset, asset_id).is_pump:
            # With this point, the pump's inspections ask for its start counter.
            ensure_point(session, asset_id, Signal(Quantity.STARTS))
    update_design_alerts(session, saved, stamp.at)


def studies_about(session: Session, asset: Asset) -> Sequence[SavedStudy]:
    """The studies that name this asset as their subject, and the one that it is linked to."""
    linked_study_id = select(DesignedAsset.study_id).where(DesignedAsset.asset_id == asset.id)
    is_about = or_(col(SavedStudy.asset_id) == asset.id, col(SavedStudy.id).in_(linked_study_id))
    return session.exec(select(SavedStudy).where(is_about).order_by(SavedStudy.name)).all()


def _require_same_site(saved: SavedStudy, assets: Sequence[Asset]) -> None:
    for asset in assets:
        if asset.site_id != saved.site_id:
            raise RefusedError(_("%(tag)s is at another site.", tag=asset.tag), "site_id")
