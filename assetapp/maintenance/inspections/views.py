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
from assetapp.plant.readings.points import LONGEST_PLACE
from assetapp.plant.readings.quantities import MEASURED

blueprint = Blueprint("inspections", __name__)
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
                _("Taken"): lambda one: on_clock(one.at, one.asset.site.zone),
                _("Asset"): lambda one: one.asset.tag,
                _("By"): lambda one: names.get(one.user_id or 0),
                _("Note"): lambda one: one.note,
                _("Failed check"): lambda one: one.failed,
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
            {_("Name"): lambda one: one.name, _("Items"): lambda one: len(one.questions)},
        ),
    )
    return render_template("maintenance/inspections/templates.html", listing=listing)


def _rows(filled: int) -> range:
    """Enough rows to edit what there is and add to it."""
    return range(filled + 12)


def _place_field(row: int) -> Number:
    return Number(f"position-{row}", _("Order"))


def _in_order(values: Values, rows: range, needed: str) -> list[int]:
    """The rows in use, by the numbers typed beside them."""
    used = (row for row in rows if values[f"{needed}-{row}"] is not None)
    return sorted(used, key=lambda row: row + 1 if (n := values[f"position-{row}"]) is None else n)


def _item_fields(row: int) -> list[Field]:
    hint = _("With semicolons between them.")
    return [
        _place_field(row),
        Choice(f"kind-{row}", _("Kind"), _KINDS),
        Text(f"label-{row}", _("Question"), longest=150),
        Choice(f"quantity-{row}", pgettext("measured", "Quantity"), MEASURED),
        Text(f"place-{row}", _("Place"), longest=LONGEST_PLACE),
        Text(f"good-{row}", _("Good answers"), hint=hint),
        Text(f"failing-{row}", _("Answers that fail"), hint=hint),
        yes_or_no(f"required-{row}", pgettext("question", "Required")),
    ]


def _typed_item(values: Values, row: int) -> Item:
    typed: dict[str, Any] = {
        name: values[f"{name}-{row}"] for name in ("kind", "label", "required")
    }
    if typed["kind"] == ItemKind.READING:
        typed |= {name: values[f"{name}-{row}"] for name in ("quantity", "place")}
    elif typed["kind"] == ItemKind.CHOICE:
        for name in ("good", "failing"):
            typed[name] = list(filter(None, map(str.strip, values[f"{name}-{row}"].split(";"))))
    return Item(**typed)


@blueprint.route("/templates/new", methods=["GET", "POST"])
@blueprint.route("/templates/<int:template_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_template(template_id: int | None = None) -> ResponseReturnValue:
    template = load_optional(Template, template_id)
    items = template.items if template else []
    rows = _rows(len(items))
    initial: dict[str, Any] = {f"position-{row}": row + 1 for row in rows}
    for row, item in enumerate(items):
        initial |= {f"{k}-{row}": "; ".join(v) if isinstance(v, list) else v for k, v in item}

    def save(values: Values) -> None:
        typed: list[Item] = []
        for row in _in_order(values, rows, "kind"):
            try:
                templates.check_item(item := _typed_item(values, row), typed)
            except RefusedError as error:
                raise RefusedError(str(error), f"{error.field}-{row}") from None
            typed.append(item)
        templates.save_template(db(), template, values["name"], typed, stamp())

    fields = [
        Text("name", _("Name"), required=True),
        *(f for row in rows for f in _item_fields(row)),
    ]
    form = Form(fields, template, initial)
    return edit_page(
        form,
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
    stops, names = rounds.stops_of(db(), route.id), templates.template_names(db())
    here = select(Asset).where(Asset.site_id == route.site_id, Asset.status == Status.IN_SERVICE)
    on_offer = [*db().exec(here.order_by(Asset.tag)), *(stop.asset for stop in stops)]
    assets = {asset.id: asset.label for asset in on_offer if not asset.is_route}
    rows = _rows(len(stops))
    initial: dict[str, Any] = {f"position-{row}": row + 1 for row in rows}
    fields: list[Field] = []
    for row in rows:
        fields += [
            _place_field(row),
            Choice(f"asset-{row}", _("Asset"), assets),
            Choice(f"template-{row}", _("Template"), names),
        ]
    for row, stop in enumerate(stops):
        initial |= {f"asset-{row}": stop.asset_id, f"template-{row}": stop.template_id}

    def save(values: Values) -> None:
        chosen: dict[int, int | None] = {}
        for row in _in_order(values, rows, "asset"):
            if values[f"asset-{row}"] in chosen:
                raise RefusedError(_("That asset is on the route already."), f"asset-{row}")
            chosen[values[f"asset-{row}"]] = values[f"template-{row}"]
        rounds.save_stops(db(), route, chosen, stamp())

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
        return redirect(url_for("overview.walk_round", order_id=order.id))
    return redirect(url_for("overview.asset", asset_id=route_id))
