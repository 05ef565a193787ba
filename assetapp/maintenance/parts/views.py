"""The list of parts, and the forms for a part and its stock."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Filter, ImportFormat, Listing
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.fields import Choice, Field, Text, Values
from assetapp.maintenance.parts import service
from assetapp.maintenance.parts.fields import (
    MINIMUM,
    PART_FIELDS,
    QUANTITY,
    STORE,
    UNIT_COST,
    USED_BY,
)
from assetapp.maintenance.parts.models import IS_LOW, Part, Stock, Store
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.service import site_names

blueprint = Blueprint("parts", __name__)
SEARCH_COLUMNS = [col(Part.number), col(Part.name), col(Part.notes)]


@blueprint.get("/parts")
@requires(Role.VIEWER)
def parts() -> ResponseReturnValue:
    def stocked(condition: Any) -> Any:
        return col(Part.id).in_(select(Stock.part_id).where(condition))

    store_options = {
        str(store.id): (store.name, stocked(Stock.store_id == store.id))
        for store in db().exec(select(Store).order_by(Store.name))
    }
    listing = Listing(
        select(Part),
        search=SEARCH_COLUMNS,
        filters=[
            Filter("store", _("Store"), store_options),
            Filter("stock", _("Stock"), {"low": (_("Below its minimum"), stocked(IS_LOW))}),
        ],
        sorts={"number": Part.number, "name": Part.name},
        default_sort="number",
        export=ImportFormat("parts"),
    )
    stocks = service.stocks_of(db(), [part.id for part in listing.items])
    return render_template("maintenance/parts/list.html", listing=listing, stocks=stocks)


@blueprint.route("/parts/new", methods=["GET", "POST"])
@blueprint.route("/parts/<int:part_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_part(part_id: int | None = None) -> ResponseReturnValue:
    part = load_optional(Part, part_id)
    tags = [asset.tag for asset in service.assets_using(db(), part)] if part else []
    form = Form([*PART_FIELDS, USED_BY], part, {"assets": service.write_tags(tags)})
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            saved, _changed = service.save_part(db(), part, form.values, stamp())
            return redirect(url_for("overview.part", part_id=saved.id))
    return form.page(title=_("Edit part") if part else _("New part"), back=url_for(".parts"))


@blueprint.route("/parts/<int:part_id>/stores/new", methods=["GET", "POST"])
@blueprint.route("/parts/<int:part_id>/stores/<int:stock_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_stock(part_id: int, stock_id: int | None = None) -> ResponseReturnValue:
    stock = load_optional(Stock, stock_id)
    part = stock.part if stock else load(Part, part_id)
    sites = site_names(db())
    fields: list[Field] = []
    if stock is None:
        fields.append(replace(STORE, suggestions=tuple(db().exec(select(Store.name)))))
        fields.append(Choice("site_id", _("Site of a new store"), sites))
    fields += [replace(QUANTITY, label=_("Quantity counted")), MINIMUM, UNIT_COST]
    only_site_id = next(iter(sites)) if len(sites) == 1 else None

    def save(values: Values) -> None:
        saved = stock or service.ensure_stock(
            db(), part, values["store"], values["site_id"], stamp()
        )
        settings = {"minimum": values["minimum"], "unit_cost": values["unit_cost"]}
        audit.save(db(), saved, settings, stamp())
        service.count(db(), saved, values["quantity"], stamp())

    return edit_page(
        Form(fields, stock, {"site_id": only_site_id}),
        save,
        url_for("overview.part", part_id=part.id),
        title=_("Stock in %(store)s", store=stock.store.name) if stock else _("Keep in a store"),
        subtitle=part.label,
    )


@blueprint.route("/stock/<int:stock_id>/receive", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def receive(stock_id: int) -> ResponseReturnValue:
    stock = load(Stock, stock_id)
    note = Text("note", _("Note"), hint=_("Such as the delivery note's number."))

    def save(values: Values) -> None:
        service.receive(
            db(), stock, values["quantity"], values["unit_cost"], values["note"], stamp()
        )

    return edit_page(
        Form([QUANTITY, UNIT_COST, note]),
        save,
        url_for("overview.part", part_id=stock.part_id),
        title=_("Receive into %(store)s", store=stock.store.name),
        subtitle=stock.part.label,
    )
