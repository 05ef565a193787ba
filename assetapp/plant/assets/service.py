"""Keeping the register. A change that alters past results marks them stale."""

from collections import defaultdict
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
from assetapp.plant.assets import sections
from assetapp.plant.assets.boundary import EVERYWHERE
from assetapp.plant.assets.fields import SECTIONS
from assetapp.plant.assets.models import Asset, AssetType, Site, StaleMark, Status


def _fields_that_alter_results() -> set[str]:
    names = {"type", "site_id"}
    for section in SECTIONS:
        if section is not sections.NAMEPLATE:  # The nameplate only says what the asset is called.
            names |= {field.name for field in section.fields}
    return names - {"overhaul_cost"}  # Money is worked out when it is shown.


_ENGINEERING = _fields_that_alter_results()


def mark_stale(session: Session, asset_id: int, since_ms: int = BEGINNING_MS) -> None:
    session.add(StaleMark(asset_id=asset_id, since_ms=since_ms))


def find_site(session: Session, name: str) -> Site | None:
    return session.exec(select(Site).where(func.lower(Site.name) == name.lower())).first()


def require_site(session: Session, name: str) -> Site:
    """The site with that name, in any letter case. Refuses an unknown name."""
    site = find_site(session, name)
    if site is None:
        raise RefusedError(_("There is no site “%(name)s”.", name=name), "site")
    return site


def find_asset(session: Session, tag: str) -> Asset | None:
    """The asset with that tag, in any letter case."""
    exact = session.exec(select(Asset).where(Asset.tag == tag)).first()
    return exact or session.exec(select(Asset).where(func.lower(Asset.tag) == tag.lower())).first()


def require_asset(session: Session, tag: str, field: str = "asset") -> Asset:
    """The asset with that tag. Refuses an unknown tag, and names `field` as the input at fault."""
    asset = find_asset(session, tag)
    if asset is None:
        message = _("There is no asset “%(tag)s”. Add it to the register.", tag=tag)
        raise RefusedError(message, field)
    return asset


def pump_names(session: Session) -> dict[int, str]:
    """The labels of the pumps in service, by id."""
    query = select(Asset).where(Asset.type == AssetType.PUMP, Asset.status == Status.IN_SERVICE)
    return {pump.id: pump.label for pump in session.exec(query.order_by(Asset.tag))}


def site_names(session: Session) -> dict[int, str]:
    return {site.id: site.name for site in session.exec(select(Site).order_by(Site.name))}


def asset_names(session: Session, keep: int | None = None) -> dict[int, str]:
    """The labels of the assets in service, by id. The id to `keep` is listed even if retired."""
    query = select(Asset).where((Asset.status == Status.IN_SERVICE) | (Asset.id == keep))
    return {asset.id: asset.label for asset in session.exec(query.order_by(Asset.tag))}


def children(session: Session, asset: Asset) -> Sequence[Asset]:
    """The parts listed directly under an asset."""
    return session.exec(select(Asset).where(Asset.parent_id == asset.id).order_by(Asset.tag)).all()


def save_site(session: Session, site: Site | None, values: Values, stamp: Stamp) -> Site:
    """Add or change a site."""
    with writing(session):
        values = dict(values)
        if "time_zone" in values:
            values["time_zone"] = _zone_name(values["time_zone"])
        if "name" in values and find_site(session, values["name"]) not in (None, site):
            raise RefusedError(_("There is already a site with that name."), "name")
        site = site or Site(name=values["name"])
        changed = audit.save(session, site, values, stamp)
        if "altitude_m" in changed:
            for asset_id in session.exec(select(Asset.id).where(Asset.site_id == site.id)).all():
                mark_stale(session, asset_id)
    return site


def save_asset(session: Session, asset: Asset | None, values: Values, stamp: Stamp) -> Asset:
    """Add or change an asset. Its parts go with it when it moves to another site."""
    with writing(session):
        if "tag" in values and _is_tag_taken(session, values["tag"], asset):
            raise RefusedError(_("There is already an asset with that tag."), "tag")
        old_parent_id = asset.parent_id if asset else None
        asset = asset or Asset(tag=values["tag"], site_id=values["site_id"])
        changed = audit.save(session, asset, values, stamp)
        session.expire(asset, ["site", "parent"])
        _check_parent(asset)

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
    """The assets with their depths, each after its parent.

    An asset whose parent is not in the list is at depth 0.
    """
    listed_ids = {asset.id for asset in assets}
    roots = []
    parts_by_parent = defaultdict(list)
    for asset in assets:
        if asset.parent_id in listed_ids:
            parts_by_parent[asset.parent_id].append(asset)
        else:
            roots.append(asset)

    rows = []
    stack = [(root, 0) for root in reversed(roots)]
    while stack:
        asset, depth = stack.pop()
        rows.append((asset, depth))
        stack += [(part, depth + 1) for part in reversed(parts_by_parent[asset.id])]
    return rows


def all_assets(session: Session) -> Sequence[Asset]:
    return session.exec(select(Asset).join(Site).order_by(col(Site.name), Asset.tag)).all()


def _is_tag_taken(session: Session, tag: str, own: Asset | None) -> bool:
    """Whether an asset other than `own` has the tag, even at a site that the user cannot see."""
    same_tag = select(Asset.id).where(func.lower(Asset.tag) == tag.lower())
    ids = session.exec(same_tag.execution_options(**EVERYWHERE)).all()
    if own and own.id in ids:
        return False
    return bool(ids)


def _check_parent(asset: Asset) -> None:
    """Refuse a parent at another site, and one that would make the asset part of itself."""
    if asset.parent and asset.parent.site_id != asset.site_id:
        raise RefusedError(_("%(tag)s is at another site.", tag=asset.parent.tag), "parent_id")
    ancestor = asset.parent
    while ancestor:
        if ancestor is asset:
            raise RefusedError(_("An asset cannot be part of itself or of its parts."), "parent_id")
        ancestor = ancestor.parent


def _zone_name(text: str) -> str:
    """The exact name of the time zone typed, in which case and spaces are forgiven."""
    wanted = text.replace(" ", "_").lower()
    for name in zone_names():
        if name.lower() == wanted:
            return name
    message = _("“%(text)s” is not a time zone. Use a name such as America/Guayaquil.", text=text)
    raise RefusedError(message, "time_zone")
