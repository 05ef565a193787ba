"""Keeping the register. A change that alters past results marks them stale."""

from collections.abc import Sequence

from sqlalchemy import func
from sqlmodel import Session, col, select

from analytics.arrays import BEGINNING_MS
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp, to_ms, zone_names
from assetapp.plant.assets.boundary import EVERYWHERE
from assetapp.plant.assets.fields import SECTIONS
from assetapp.plant.assets.models import Asset, AssetType, Site, StaleMark, Status

# Every section but the first, which only says what the asset is called.
_ENGINEERING = {"type", "site_id"} | {f.name for section in SECTIONS[1:] for f in section.fields}
_ENGINEERING -= {"overhaul_cost"}  # Money is worked out when it is shown.


def mark_stale(session: Session, asset_id: int, since_ms: int = BEGINNING_MS) -> None:
    session.add(StaleMark(asset_id=asset_id, since_ms=since_ms))


def find_site(session: Session, name: str) -> Site | None:
    return session.exec(select(Site).where(func.lower(Site.name) == name.lower())).first()


def require_site(session: Session, name: str) -> Site:
    if site := find_site(session, name):
        return site
    raise RefusedError(_("There is no site “%(name)s”.", name=name), "site")


def find_asset(session: Session, tag: str) -> Asset | None:
    """The asset with that tag, in any letter case."""
    exact = session.exec(select(Asset).where(Asset.tag == tag)).first()
    return exact or session.exec(select(Asset).where(func.lower(Asset.tag) == tag.lower())).first()


def require_asset(session: Session, tag: str, field: str = "asset") -> Asset:
    if asset := find_asset(session, tag):
        return asset
    raise RefusedError(_("There is no asset “%(tag)s”. Add it to the register.", tag=tag), field)


def pump_names(session: Session) -> dict[int, str]:
    """Of those in service."""
    query = select(Asset).where(Asset.type == AssetType.PUMP, Asset.status == Status.IN_SERVICE)
    return {pump.id: pump.label for pump in session.exec(query.order_by(Asset.tag))}


def site_names(session: Session) -> dict[int, str]:
    return {site.id: site.name for site in session.exec(select(Site).order_by(Site.name))}


def asset_names(session: Session, keep: int | None = None) -> dict[int, str]:
    """The assets in service, and the one to `keep` even if it is retired."""
    query = select(Asset).where((Asset.status == Status.IN_SERVICE) | (Asset.id == keep))
    return {asset.id: asset.label for asset in session.exec(query.order_by(Asset.tag))}


def children(session: Session, asset: Asset) -> Sequence[Asset]:
    return session.exec(select(Asset).where(Asset.parent_id == asset.id).order_by(Asset.tag)).all()


def save_site(session: Session, site: Site | None, values: Values, stamp: Stamp) -> Site:
    with writing(session):
        values = dict(values)
        if "time_zone" in values:
            values["time_zone"] = _zone_name(values["time_zone"])
        if "name" in values and find_site(session, values["name"]) not in (None, site):
            raise RefusedError(_("There is already a site with that name."), "name")
        site = site or Site(name=values["name"])
        if "altitude_m" in audit.save(session, site, values, stamp):
            for asset_id in session.exec(select(Asset.id).where(Asset.site_id == site.id)).all():
                mark_stale(session, asset_id)
    return site


def save_asset(session: Session, asset: Asset | None, values: Values, stamp: Stamp) -> Asset:
    """Add or change an asset. Its parts go with it when it moves to another site."""
    with writing(session):
        if "tag" in values and _is_taken(session, values["tag"], asset):
            raise RefusedError(_("There is already an asset with that tag."), "tag")
        old_parent_id = asset.parent_id if asset else None
        asset = asset or Asset(tag=values["tag"], site_id=values["site_id"])
        changed = audit.save(session, asset, values, stamp)
        session.expire(asset, ["site", "parent"])
        _check_place(asset)

        if changed & _ENGINEERING:
            mark_stale(session, asset.id)
        elif "status" in changed:
            mark_stale(session, asset.id, to_ms(stamp.at))
        if asset.type == AssetType.MOTOR and changed & {*_ENGINEERING, "parent_id", "status"}:
            for pump_id in filter(None, {old_parent_id, asset.parent_id}):
                mark_stale(session, pump_id)
        if "site_id" in changed:
            for part in children(session, asset):
                save_asset(session, part, {"site_id": asset.site_id}, stamp)
    return asset


def as_tree(assets: Sequence[Asset]) -> list[tuple[Asset, int]]:
    """Each asset after its parent, with its depth. One whose parent is not listed is a root."""
    listed = {asset.id for asset in assets}
    under: dict[int | None, list[Asset]] = {}
    for asset in assets:
        under.setdefault(asset.parent_id if asset.parent_id in listed else None, []).append(asset)
    ordered, waiting = [], [(root, 0) for root in reversed(under.get(None, []))]
    while waiting:
        asset, depth = waiting.pop()
        ordered.append((asset, depth))
        waiting += [(part, depth + 1) for part in reversed(under.get(asset.id, []))]
    return ordered


def all_assets(session: Session) -> Sequence[Asset]:
    return session.exec(select(Asset).join(Site).order_by(col(Site.name), Asset.tag)).all()


def _is_taken(session: Session, tag: str, own: Asset | None) -> bool:
    same = select(Asset.id).where(func.lower(Asset.tag) == tag.lower())
    ids = session.exec(same.execution_options(**EVERYWHERE)).all()
    return bool(ids) and not (own and own.id in ids)


def _check_place(asset: Asset) -> None:
    if asset.parent and asset.parent.site_id != asset.site_id:
        raise RefusedError(_("%(tag)s is at another site.", tag=asset.parent.tag), "parent_id")
    above = asset.parent
    while above:
        if above is asset:
            raise RefusedError(_("An asset cannot be part of itself or of its parts."), "parent_id")
        above = above.parent


def _zone_name(text: str) -> str:
    wanted = text.replace(" ", "_").lower()
    if name := next((name for name in zone_names() if name.lower() == wanted), None):
        return name
    message = _("“%(text)s” is not a time zone. Use a name such as America/Guayaquil.", text=text)
    raise RefusedError(message, "time_zone")
