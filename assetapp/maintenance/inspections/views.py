"""The list of inspections, and the planner's templates and routes."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _, _l, pgettext
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.fields import Choice, Field, Number, Text, Values, yes_or_no
from assetapp.maintenance.inspections import rounds, templates
from assetapp.maintenance.inspections.models import Inspection, Item, ItemKind, Template
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset, AssetType, Status
from assetapp.plant.assets.views import site_filter
from assetapp.plant.readings.points import MAX_PLACE_LENGTH
from assetapp.plant.readings.quantities import MEASURED

blueprint = Blueprint("inspections", __name__)
# Empty rows under those that a template or a route already has.
_SPARE_ROWS = 12
_KINDS = {
    ItemKind.CHECK: _l("Pass or fail"),
    ItemKind.CHOICE: _l("Choice"),
    ItemKind.READING: _l("Reading"),
    ItemKind.NOTE: _l("Note"),
    ItemKind.PHOTO: _l("Photo"),
}


@blueprint.get("/inspections")
@requires(Role.VIEWER)
def inspections() -> ResponseReturnValue:
    names = user_names(db())
    listing = Listing(
        select(Inspection).join(Asset),
        search=[col(Asset.tag), col(Asset.name), col(Inspection.note)],
        filters=[
            site_filter(),
            Filter.on("by", _("By"), Inspection.user_id, names),
            Filter(
                "result",
                _("Result"),
                {"failed": (_("With a failed check"), col(Inspection.failed))},
            ),
        ],
        sorts={"taken": Inspection.at, "asset": Asset.tag},
        default_sort="-taken",
        export=Columns(
            "inspections",
            {
                _("Taken"): lambda inspection: on_clock(inspection.at, inspection.asset.site.zone),
                _("Asset"): lambda inspection: inspection.asset.tag,
                _("By"): lambda inspection: names.get(inspection.user_id or 0),
                _("Note"): lambda inspection: inspection.note,
                _("Failed check"): lambda inspection: inspection.failed,
            },
        ),
    )
    return render_template("maintenance/inspections/list.html", listing=listing, names=names)


@blueprint.get("/templates")
@requires(Role.PLANNER)
def all_templates() -> ResponseReturnValue:
    listing = Listing(
        select(Template),
        search=[col(Template.name)],
        sorts={"name": Template.name},
        default_sort="name",
        export=Columns(
            "templates",
            {
                _("Name"): lambda template: template.name,
                _("Items"): lambda template: len(template.questions),
            },
        ),
    )
    return render_template("maintenance/inspections/templates.html", listing=listing)


def _position_field(row: int) -> Number:
    return Number(f"position-{row}", _("Order"))


def _initial_positions(rows: range) -> dict[str, Any]:
    return {f"position-{row}": row + 1 for row in rows}


def _used_rows(values: Values, rows: range, key_column: str) -> list[int]:
    """The rows whose key column is filled in, sorted by the numbers typed beside them."""

    def position(row: int) -> float:
        typed: float | None = values[f"position-{row}"]
        return row + 1 if typed is None else typed

    used = [row for row in rows if values[f"{key_column}-{row}"] is not None]
    return sorted(used, key=position)


def _item_fields(row: int) -> list[Field]:
    hint = _("With semicolons between them.")
    return [
        _position_field(row),
        Choice(f"kind-{row}", _("Kind"), _KINDS),
        Text(f"label-{row}", _("Question"), longest=150),
        Choice(f"quantity-{row}", pgettext("measured", "Quantity"), MEASURED),
        Text(f"place-{row}", _("Place"), longest=MAX_PLACE_LENGTH),
        Text(f"good-{row}", _("Good answers"), hint=hint),
        Text(f"failing-{row}", _("Answers that fail"), hint=hint),
        yes_or_no(f"required-{row}", pgettext("question", "Required")),
    ]


def _item_in_row(values: Values, row: int) -> Item:
    """The question in a row of the form, without the inputs that its kind does not use."""

    def answers(name: str) -> list[str]:
        typed = values[f"{name}-{row}"].split(";")
        return [answer.strip() for answer in typed if answer.strip()]

    item = Item(
        kind=values[f"kind-{row}"], label=values[f"label-{row}"], required=values[f"required-{row}"]
    )
    if item.kind == ItemKind.READING:
        item.quantity = values[f"quantity-{row}"]
        item.place = values[f"place-{row}"]
    elif item.kind == ItemKind.CHOICE:
        item.good = answers("good")
        item.failing = answers("failing")
    return item


@blueprint.route("/templates/new", methods=["GET", "POST"])
@blueprint.route("/templates/<int:template_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_template(template_id: int | None = None) -> ResponseReturnValue:
    template = load_optional(Template, template_id)
    stored_items = template.items if template else []
    rows = range(len(stored_items) + _SPARE_ROWS)
    fields: list[Field] = [Text("name", _("Name"), required=True)]
    for row in rows:
        fields += _item_fields(row)
    initial = _initial_positions(rows)
    for row, item in enumerate(stored_items):
        for name, value in item:
            initial[f"{name}-{row}"] = "; ".join(value) if isinstance(value, list) else value

    def save(values: Values) -> None:
        items: list[Item] = []
        for row in _used_rows(values, rows, "kind"):
            item = _item_in_row(values, row)
            try:
                templates.check_item(item, items)
            except RefusedError as error:
                raise RefusedError(str(error), f"{error.field}-{row}") from None
            items.append(item)
        templates.save_template(db(), template, values["name"], items, stamp())

    return edit_page(
        Form(fields, template, initial),
        save,
        url_for(".all_templates"),
        "maintenance/inspections/template.html",
        rows=rows,
        template_id=template_id,
    )


@blueprint.get("/routes")
@requires(Role.VIEWER)
def routes() -> ResponseReturnValue:
    listing = Listing(
        select(Asset).where(Asset.type == AssetType.ROUTE, Asset.status == Status.IN_SERVICE),
        search=[col(Asset.tag), col(Asset.name)],
        filters=[site_filter()],
        sorts={"tag": Asset.tag},
        default_sort="tag",
        export=Columns(
            "routes",
            {
                _("Route"): lambda route: route.tag,
                _("Name"): lambda route: route.name,
                _("Site"): lambda route: route.site.name,
            },
        ),
    )
    return render_template("maintenance/inspections/routes.html", listing=listing)


def _load_route(route_id: int) -> Asset:
    route = load(Asset, route_id)
    return route if route.is_route else abort(404)


@blueprint.route("/routes/<int:route_id>/stops", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_stops(route_id: int) -> ResponseReturnValue:
    route = _load_route(route_id)
    stops = rounds.stops_of(db(), route.id)
    template_names = templates.template_names(db())
    at_site = select(Asset).where(Asset.site_id == route.site_id, Asset.status == Status.IN_SERVICE)
    candidates = [*db().exec(at_site.order_by(Asset.tag)), *(stop.asset for stop in stops)]
    asset_labels = {asset.id: asset.label for asset in candidates if not asset.is_route}

    rows = range(len(stops) + _SPARE_ROWS)
    fields: list[Field] = []
    for row in rows:
        fields += [
            _position_field(row),
            Choice(f"asset-{row}", _("Asset"), asset_labels),
            Choice(f"template-{row}", _("Template"), template_names),
        ]
    initial = _initial_positions(rows)
    for row, stop in enumerate(stops):
        initial |= {f"asset-{row}": stop.asset_id, f"template-{row}": stop.template_id}

    def save(values: Values) -> None:
        template_by_asset: dict[int, int | None] = {}
        for row in _used_rows(values, rows, "asset"):
            asset_id = values[f"asset-{row}"]
            if asset_id in template_by_asset:
                raise RefusedError(_("That asset is on the route already."), f"asset-{row}")
            template_by_asset[asset_id] = values[f"template-{row}"]
        rounds.save_stops(db(), route, template_by_asset, stamp())

    back = url_for("overview.asset", asset_id=route.id)
    return edit_page(
        Form(fields, route, initial),
        save,
        back,
        "maintenance/inspections/stops.html",
        route=route,
        rows=rows,
    )


@blueprint.post("/routes/<int:route_id>/start")
@requires(Role.TECHNICIAN)
def start_round(route_id: int) -> ResponseReturnValue:
    with flashing_refusals():
        order = rounds.start_round(db(), _load_route(route_id), stamp())
        return redirect(url_for("inspecting.walk_round", order_id=order.id))
    return redirect(url_for("overview.asset", asset_id=route_id))
