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
from assetapp.maintenance.work_orders.models import OrderCost, WorkOrder
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names

blueprint = Blueprint("order_records", __name__, url_prefix="/orders/<int:order_id>")


def _back(order: WorkOrder, anchor: str | None = None) -> str:
    return url_for("overview.order", order_id=order.id, _anchor=anchor)


def _page(
    order: WorkOrder, form: Form, save: Callable[[Values], object], title: str
) -> ResponseReturnValue:
    return edit_page(
        form, save, _back(order), title=title, subtitle=f"{order.number} · {order.title}"
    )


@blueprint.post("/checklist")
@requires(Role.TECHNICIAN)
def tick(order_id: int) -> ResponseReturnValue:
    """The form says what was ticked when it was opened, so only this user's changes are applied."""
    order = load(WorkOrder, order_id)
    was, now = set(request.form.getlist("was")), set(request.form.getlist("done"))
    with flashing_refusals():
        service.tick(
            db(), order, {step: step in now for step in order.steps if step in was ^ now}, stamp()
        )
    return redirect(_back(order, "checklist"))


@blueprint.route("/comment", methods=["GET", "POST"])
@requires(Role.VIEWER)
def comment(order_id: int) -> ResponseReturnValue:
    """Open to viewers on the faults that they reported; otherwise 403."""
    order = load(WorkOrder, order_id)
    if not (me().may(Role.TECHNICIAN) or order.created_by_id == me().id):
        abort(403)
    form = Form([Text("text", _("Comment"), longest=50_000, lines=3, required=True)])
    return _page(
        order,
        form,
        lambda values: service.comment(db(), order, values["text"], stamp()),
        _("Comment"),
    )


@blueprint.route("/defer", methods=["GET", "POST"])
@requires(Role.PLANNER)
def defer(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    form = Form(
        [
            Day("due", _("New due date"), required=True),
            Text("reason", _("Reason"), required=True, longest=1000),
        ]
    )
    return _page(
        order,
        form,
        lambda v: service.defer(db(), order, v["due"], v["reason"], stamp()),
        _("Defer"),
    )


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
        Number("labour_s", _("Time"), Dimension.DURATION, 36, 3.6e6, required=True),
        Number("rate", _("Cost per hour"), hint=order.asset.site.currency),
    ]
    form = Form(fields, initial={"worker_id": me().id, "rate": order.asset.site.labour_rate_per_h})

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
    return _page(
        order,
        form,
        lambda v: costs.add_cost(db(), order, v["description"], v["amount"], stamp()),
        _("Add another cost"),
    )


@blueprint.post("/costs/<int:line_id>/remove")
@requires(Role.TECHNICIAN)
def remove_cost(order_id: int, line_id: int) -> ResponseReturnValue:
    order, line = load(WorkOrder, order_id), load(OrderCost, line_id)
    if line.order_id != order.id:
        abort(404)
    costs.remove_line(db(), order, line, stamp())
    return redirect(_back(order, "costs"))


@blueprint.route("/parts", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def issue_part(order_id: int) -> ResponseReturnValue:
    order, part_id = load(WorkOrder, order_id), asked_id("part")
    own = {part.id for part in parts.parts_of(db(), order.asset_id)}
    # This asset's parts first, and of those, what is at its site.
    stocks = sorted(
        db().exec(select(Stock)),
        key=lambda s: (
            s.part_id not in own,
            s.part.number,
            s.store.site_id != order.asset.site_id,
            not s.quantity,
        ),
    )
    options = {s.id: f"{s.part.label} ({s.store.name}: {s.part.count(s.quantity)})" for s in stocks}
    planned = {need["part_id"]: need["quantity"] for need in order.planned_parts}
    initial = {
        "stock_id": next((s.id for s in stocks if s.part_id == part_id), None),
        "quantity": planned.get(part_id, 1),
    }
    form = Form(
        [Choice("stock_id", _("Part"), options, required=True, prompt=True), QUANTITY],
        initial=initial,
    )

    def save(values: Values) -> None:
        costs.issue_part(db(), order, load(Stock, values["stock_id"]), values["quantity"], stamp())

    return _page(order, form, save, _("Take a part from stock"))


@blueprint.route("/parts/<int:stock_id>/return", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def return_part(order_id: int, stock_id: int) -> ResponseReturnValue:
    order, stock = load(WorkOrder, order_id), load(Stock, stock_id)
    form = Form([replace(QUANTITY, hint=stock.part.label)])
    return _page(
        order,
        form,
        lambda v: costs.return_part(db(), order, stock, v["quantity"], stamp()),
        _("Return to stock"),
    )
