"""The pages of the register: the lists of assets and sites, and their forms."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.grids import Grid
from assetapp.core.pages.listing import Columns, Filter, ImportFormat, Listing, field_columns
from assetapp.core.pages.web import asked_id, db, load, load_optional, next_argument, next_page_url
from assetapp.core.values.fields import Choice, Values
from assetapp.core.values.times import zone_names
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import curves, service
from assetapp.plant.assets.fields import (
    ASSET_FIELDS,
    CURVE_FIELDS,
    CURVE_SPEED,
    IDENTITY,
    SECTIONS,
    SITE_FIELDS,
    STATUSES,
    TIME_ZONE,
    TYPES,
)
from assetapp.plant.assets.models import Asset, AssetType, Site, Status

blueprint = Blueprint("assets", __name__)
SEARCH_COLUMNS = [col(Asset.tag), col(Asset.name), col(Asset.model), col(Asset.serial_number)]
# A digitised curve has hundreds of points, too many for a form.
_MAX_TYPED_POINTS = 60


def site_filter(column: Any = Asset.site_id) -> Filter:
    """A list's drop-down of sites. `column` holds each record's site id."""
    return Filter.on("site", _("Site"), column, service.site_names(db()))


def asset_choice(keep: int | None = None) -> Choice:
    """A form's choice of the assets in service, and of the asset to `keep` even if retired."""
    return Choice(
        "asset_id", _("Asset"), service.asset_names(db(), keep), required=True, prompt=True
    )


@blueprint.get("/assets")
@requires(Role.VIEWER)
def register() -> ResponseReturnValue:
    status = Filter.on("status", _("Status"), Asset.status, STATUSES)
    listing = Listing(
        select(Asset).join(Site),
        search=SEARCH_COLUMNS,
        filters=[
            site_filter(),
            Filter.on("type", _("Type"), Asset.type, TYPES),
            replace(status, default=Status.IN_SERVICE),
        ],
        sorts={"site": col(Site.name) + col(Asset.tag), "tag": Asset.tag, "type": Asset.type},
        default_sort="site",
        export=ImportFormat("assets"),
    )
    if listing.sort == "site":
        rows = service.as_tree(listing.items)
    else:
        rows = [(asset, 0) for asset in listing.items]
    fields = {field.name: field for field in IDENTITY}
    return render_template("plant/assets/register.html", listing=listing, rows=rows, fields=fields)


@blueprint.route("/assets/new", methods=["GET", "POST"])
@blueprint.route("/assets/<int:asset_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_asset(asset_id: int | None = None) -> ResponseReturnValue:
    asset = load_optional(Asset, asset_id)
    site_names = service.site_names(db())
    if not site_names:
        flash(_("Add a site first: its time zone and altitude apply to every asset there."), "info")
        return redirect(url_for(".edit_site", next=next_argument(url_for(".edit_asset"))))
    parents = service.asset_names(db(), asset.parent_id if asset else None)
    if asset:
        parents.pop(asset.id, None)
    place = [
        Choice("site_id", _("Site"), site_names, required=True),
        Choice("parent_id", _("Part of"), parents),
    ]
    form = Form([*ASSET_FIELDS, *place], asset or Asset, _initial_values(asset))
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            saved = service.save_asset(db(), asset, form.values, stamp())
            return redirect(next_page_url(url_for("overview.asset", asset_id=saved.id)))
    # The site and the parent follow the tag, the name and the type.
    identity = [*IDENTITY[:3], *place, *IDENTITY[3:]]
    return form.page("plant/assets/edit.html", asset=asset, identity=identity, sections=SECTIONS)


def _initial_values(asset: Asset | None) -> Values:
    """What the address asks to fill in: `?parent=<id>` for a new part, or `?route`."""
    parent_id = asked_id("parent") if asset is None else None
    if parent_id:
        return {"parent_id": parent_id, "site_id": load(Asset, parent_id).site_id}
    if "route" in request.args:
        return {"type": AssetType.ROUTE}
    return {}


@blueprint.route("/assets/<int:asset_id>/curve", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_curve(asset_id: int) -> ResponseReturnValue:
    asset = load(Asset, asset_id)
    stored = curves.curve_of(db(), asset)
    if len(stored.points) > _MAX_TYPED_POINTS:
        flash(_("This curve has too many points to edit here. Import a new one."), "info")
        return redirect(url_for("imports.upload", kind="curves", asset=asset.id))
    # No column is required here, as `add_point` explains better what a row lacks.
    columns = [replace(field, required=False) for field in CURVE_FIELDS]
    grid = Grid("point", columns, stored.points, most=_MAX_TYPED_POINTS, least=8)
    form = Form([CURVE_SPEED, *grid.fields], stored, grid.initial, added=grid.added)
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            points = _typed_points(form, grid)
            curves.save_curve(db(), asset, points, form.values["speed_rpm"], stamp())
            for warning in curves.curve_warnings(curves.curve_of(db(), asset)):
                flash(warning, "warning")
            return redirect(next_page_url(url_for("overview.asset", asset_id=asset.id)))
    return form.page("plant/assets/curve.html", asset=asset, grid=grid)


def _typed_points(form: Form, grid: Grid) -> list[Values]:
    """The points in the grid. A refusal names the cell at fault."""
    points: dict[float, Values] = {}
    for row, values in grid.typed(form.values).items():
        try:
            curves.add_point(points, values)
        except RefusedError as error:
            raise RefusedError(str(error), grid.cell(row, error.field or "")) from None
    return list(points.values())


@blueprint.get("/sites")
@requires(Role.VIEWER)
def sites() -> ResponseReturnValue:
    listing = Listing(
        select(Site),
        search=[col(Site.name)],
        sorts={"name": Site.name},
        default_sort="name",
        export=Columns("sites", field_columns(SITE_FIELDS)),
    )
    return render_template("plant/assets/sites.html", listing=listing, fields=SITE_FIELDS)


@blueprint.route("/sites/new", methods=["GET", "POST"])
@blueprint.route("/sites/<int:site_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_site(site_id: int | None = None) -> ResponseReturnValue:
    site = load_optional(Site, site_id)
    with_suggestions = replace(TIME_ZONE, suggestions=tuple(zone_names()))
    fields = [with_suggestions if field is TIME_ZONE else field for field in SITE_FIELDS]
    return edit_page(
        Form(fields, site),
        lambda values: service.save_site(db(), site, values, stamp()),
        next_page_url(url_for(".sites")),
        title=_("Edit site") if site else _("New site"),
    )
