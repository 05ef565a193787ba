"""The register of assets."""

from sqlmodel import select

from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.gateways.api.fields import api_values, gives, takes
from assetapp.gateways.api.paging import Page, Paged, equality_filters, page_of
from assetapp.gateways.api.references import asset_at, asset_id_in_service, site_id_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.schema import Input, Name, Output, about, optional
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import models
from assetapp.plant.assets.fields import ASSET_FIELDS
from assetapp.plant.assets.service import require_asset, save_asset

resource = Resource(
    "assets", _l("Assets"), _l("The register. An asset is retired by its status, never deleted.")
)
_SITE = _l("The site's name.")
_PARENT = _l("The tag of the asset that it is part of.")


@gives(ASSET_FIELDS)
class Asset(Output):
    tag: str
    site: str = about(_SITE)
    parent: str | None = about(_PARENT)


@takes(ASSET_FIELDS, new=models.Asset)
class NewAsset(Input):
    site: Name = about(_SITE)
    parent: Name | None = optional(_PARENT)


@takes(ASSET_FIELDS, partly=True)
class AssetChanges(Input):
    site: Name = optional(_SITE)
    parent: Name | None = optional(_PARENT)


class AssetQuery(Paged):
    site: Name | None = optional(_SITE)
    parent: Name | None = optional(_l("Only the parts of this asset, by its tag."))
    type: models.AssetType | None = None
    status: models.Status | None = None
    criticality: models.Criticality | None = None


@resource.operation("GET /assets", Role.VIEWER, _l("List assets"))
def list_assets(query: AssetQuery) -> Page[Asset]:
    site_id = site_id_of(query.site)
    parent_id = require_asset(db(), query.parent, "parent").id if query.parent else None
    conditions = equality_filters(
        (models.Asset.site_id, site_id),
        (models.Asset.parent_id, parent_id),
        (models.Asset.type, query.type),
        (models.Asset.status, query.status),
        (models.Asset.criticality, query.criticality),
    )
    return page_of(select(models.Asset).where(*conditions), query, _show)


@resource.operation("POST /assets", Role.PLANNER, _l("Add an asset"), status=201)
def create_asset(body: NewAsset) -> Asset:
    return _save(None, body)


@resource.operation("GET /assets/<name:tag>", Role.VIEWER, _l("Read an asset"))
def get_asset(tag: str) -> Asset:
    return _show(asset_at(tag))


@resource.operation("PATCH /assets/<name:tag>", Role.PLANNER, _l("Change an asset"))
def update_asset(tag: str, body: AssetChanges) -> Asset:
    return _save(asset_at(tag), body)


def _save(asset: models.Asset | None, body: NewAsset | AssetChanges) -> Asset:
    values = body.given()
    with writing(db()):
        if "site" in values:
            values["site_id"] = site_id_of(values.pop("site"))
        # A parent that was retired since may be kept, but not chosen.
        old_parent = asset.parent.tag if asset and asset.parent else None
        new_parent = values.pop("parent", old_parent)
        if new_parent != old_parent:
            values["parent_id"] = asset_id_in_service(new_parent, "parent") if new_parent else None
        saved = save_asset(db(), asset, values, stamp())
    return _show(saved)


def _show(asset: models.Asset) -> Asset:
    parent = asset.parent.tag if asset.parent else None
    return Asset(site=asset.site.name, parent=parent, **api_values(ASSET_FIELDS, asset))
