"""What is recorded on an order while it is worked: ticks, comments, time, parts and costs."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.web import asked_id, db, load
from assetapp.core.values.fields import Choice, Day, Number, Text, Values
from assetapp.core.values.units import Dimension
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.parts.fields import QUANTITY
from assetapp.maintenance.parts.models import Stock
from assetapp.maintenance.work_orders import costs, service
from assetapp.maintenance.work_orders.fields import MAX_LABOUR_S
from assetapp.maintenance.work_orders.models import OrderCost, WorkOrder
from assetapp.plant.accounts.access import acting_user, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names

blueprint = Blueprint("order_records", __name__, url_prefix="/orders/<int:order_id>")


def _order_url(order: WorkOrder, anchor: str | None = None) -> str:
    return url_for("overview.order", order_id=order.id, _anchor=anchor)


def _page(
    order: WorkOrder, form: Form, save: Callable[[Values], None], title: str
) -> ResponseReturnValue:
    """A form about an order, which leads back to the order once it is saved."""
    subtitle = f"{order.number} · {order.title}"
    return edit_page(form, save, _order_url(order), title=title, subtitle=subtitle)


@blueprint.post("/checklist")
@requires(Role.TECHNICIAN)
def tick(order_id: int) -> ResponseReturnValue:
    """The form says what was ticked when it was opened, so only this user's changes are applied."""
    order = load(WorkOrder, order_id)
    ticked_before = set(request.form.getlist("was"))
    ticked_now = set(request.form.getlist("done"))
    toggled = ticked_before.symmetric_difference(ticked_now)
    changes = {step: step in ticked_now for step in order.steps if step in toggled}
    with flashing_refusals():
        service.tick(db(), order, changes, stamp())
    return redirect(_order_url(order, "checklist"))


@blueprint.route("/comment", methods=["GET", "POST"])
@requires(Role.VIEWER)
def comment(order_id: int) -> ResponseReturnValue:
    """Raises 403 for a viewer, unless the order is a fault that they reported."""
    order = load(WorkOrder, order_id)
    if not (acting_user().may(Role.TECHNICIAN) or order.created_by_id == acting_user().id):
        abort(403)
    form = Form([Text("text", _("Comment"), longest=50_000, lines=3, required=True)])

    def save(values: Values) -> None:
        service.comment(db(), order, values["text"], stamp())

    return _page(order, form, save, _("Comment"))


@blueprint.route("/defer", methods=["GET", "POST"])
@requires(Role.PLANNER)
def defer(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    fields = [
        Day("due", _("New due date"), required=True),
        Text("reason", _("Reason"), required=True, longest=1000),
    ]

    def save(values: Values) -> None:
        service.defer(db(), order, values["due"], values["reason"], stamp())

    return _page(order, Form(fields), save, _("Defer"))


@blueprint.route("/labour", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def add_labour(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    fields = [
        Choice(
            "worker_id",
            _("Who"),
            user_names(db(), Role.TECHNICIAN),
            hint=_("Empty for a contractor."),
        ),
        Number("labour_s", _("Time"), Dimension.DURATION, low=36, high=MAX_LABOUR_S, required=True),
        Number("rate", _("Cost per hour"), hint=order.asset.site.currency),
    ]
    form = Form(
        fields, initial={"worker_id": acting_user().id, "rate": order.asset.site.labour_rate_per_h}
    )

    def save(values: Values) -> None:
        costs.add_labour(
            db(), order, values["worker_id"], values["labour_s"], stamp(), values["rate"]
        )

    return _page(order, form, save, _("Add labour"))


@blueprint.route("/cost", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def add_cost(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    amount = Number("amount", _("Amount"), required=True, hint=order.asset.site.currency)
    form = Form([Text("description", _("For what"), required=True), amount])

    def save(values: Values) -> None:
        costs.add_cost(db(), order, values["description"], values["amount"], stamp())

    return _page(order, form, save, _("Add another cost"))


@blueprint.post("/costs/<int:line_id>/remove")
@requires(Role.TECHNICIAN)
def remove_cost(order_id: int, line_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    line = load(OrderCost, line_id)
    if line.order_id != order.id:
        abort(404)
    costs.remove_line(db(), order, line, stamp())
    return redirect(_order_url(order, "costs"))


@blueprint.route("/parts", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def issue_part(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    part_id = asked_id("part")
    stocks = _stocks_by_relevance(order)
    options = {
        stock.id: f"{stock.part.label} ({stock.store.name}: {stock.part.count(stock.quantity)})"
        for stock in stocks
    }
    planned_quantities = {need["part_id"]: need["quantity"] for need in order.planned_parts}
    initial = {
        "stock_id": next((stock.id for stock in stocks if stock.part_id == part_id), None),
        "quantity": planned_quantities.get(part_id, 1),
    }
    fields = [Choice("stock_id", _("Part"), options, required=True, prompt=True), QUANTITY]

    def save(values: Values) -> None:
        costs.issue_part(db(), order, load(Stock, values["stock_id"]), values["quantity"], stamp())

    return _page(order, Form(fields, initial=initial), save, _("Take a part from stock"))


def _stocks_by_relevance(order: WorkOrder) -> list[Stock]:
    """Every stock, with the asset's own parts first. Of one part, the nearest stock leads."""
    own_part_ids = {part.id for part in parts.parts_of(db(), order.asset_id)}

    def relevance(stock: Stock) -> tuple[object, ...]:
        for_another_asset = stock.part_id not in own_part_ids
        at_another_site = stock.store.site_id != order.asset.site_id
        empty = stock.quantity == 0
        return (for_another_asset, stock.part.number, at_another_site, empty)

    return sorted(db().exec(select(Stock)), key=relevance)


@blueprint.route("/parts/<int:stock_id>/return", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def return_part(order_id: int, stock_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    stock = load(Stock, stock_id)
    form = Form([replace(QUANTITY, hint=stock.part.label)])

    def save(values: Values) -> None:
        costs.return_part(db(), order, stock, values["quantity"], stamp())

    return _page(order, form, save, _("Return to stock"))
