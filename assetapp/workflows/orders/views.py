"""The forms that raise and edit a work order."""

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.web import asked_id, db, load
from assetapp.core.values.fields import Field, Values
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.work_orders.failures import failure_fields
from assetapp.maintenance.work_orders.fields import ORDER_FIELDS, RESTRICTED
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import acting_user, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.views import asset_choice
from assetapp.workflows.orders import editing
from assetapp.workflows.orders.inputs import assignee_choice, parts_as_typed, with_parts_parsed

blueprint = Blueprint("order_forms", __name__)


@blueprint.route("/orders/new", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def new_order() -> ResponseReturnValue:
    fields = [asset_choice(), *ORDER_FIELDS]
    if acting_user().may(Role.PLANNER):
        fields += _planners_fields(assignee_id=None)
    initial = {
        "title": request.args.get("title"),
        "description": request.args.get("description"),
        "asset_id": asked_id("asset"),
    }
    form = Form(fields, WorkOrder, initial)
    if form.submitted():
        with form.saving():
            order = editing.raise_order(db(), with_parts_parsed(form.values), stamp())
            return redirect(url_for("overview.order", order_id=order.id))
    return form.page(title=_("New work order"), back=url_for("work_orders.orders"))


@blueprint.route("/orders/<int:order_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_order(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    fields = [
        *ORDER_FIELDS,
        *_planners_fields(order.assignee_id),
        *failure_fields(order.asset.site.zone, order.type),
    ]

    def save(values: Values) -> None:
        editing.edit_order(db(), order, with_parts_parsed(values), stamp())

    return edit_page(
        Form(fields, order, parts_as_typed(order.planned_parts)),
        save,
        url_for("overview.order", order_id=order.id),
        title=_("Edit %(number)s", number=order.number),
        subtitle=order.asset.label,
    )


def _planners_fields(assignee_id: int | None) -> list[Field]:
    return [assignee_choice(assignee_id), PARTS_NEEDED, RESTRICTED]
