"""A work order's page."""

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.condition.health.repairs import repair_of
from assetapp.core.pages.web import db, load
from assetapp.engineering.savings.promises import ordered_measures
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.inspections.queries import inspections_behind
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.parts.models import Stock
from assetapp.maintenance.plans.service import plan_of
from assetapp.maintenance.work_orders import costs, service
from assetapp.maintenance.work_orders.failures import failure_fields
from assetapp.maintenance.work_orders.fields import EVENTS
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.plant.accounts.access import acting_user, requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.attachments.service import attached
from assetapp.reporting.overview.blueprint import blueprint


@blueprint.get("/orders/<int:order_id>")
@requires(Role.VIEWER)
def order(order_id: int) -> ResponseReturnValue:
    session = db()
    order = load(WorkOrder, order_id)
    issued = [
        (load(Stock, stock_id), issue.quantity, issue.cost)
        for stock_id, issue in parts.issued_to(session, order.id).items()
    ]
    issued_part_ids = {stock.part_id for stock, _quantity, _cost in issued}
    still_needed = [
        (part, quantity)
        for part, quantity in parts.needed(session, order.planned_parts)
        if part.id not in issued_part_ids
    ]
    possible_steps = {
        name: step
        for name, step in STEPS.items()
        if order.status in step.sources and acting_user().may(step.role)
    }
    return render_template(
        "reporting/overview/order.html",
        order=order,
        plan=plan_of(session, order),
        alert=session.exec(select(Alert).where(Alert.order_id == order.id)).first(),
        promises=ordered_measures(session, WorkOrder.id == order.id),
        repair=repair_of(session, order),
        inspections=inspections_behind(session, order),
        steps=possible_steps,
        history=service.history(session, order),
        events=EVENTS,
        names=user_names(session),
        still_needed=still_needed,
        issued=issued,
        cost_lines=costs.lines_of(session, order),
        totals=costs.totals(session, WorkOrder.id == order.id),
        failure_fields=failure_fields(order.asset.site.zone, order.type),
        files=attached(session, order.asset_id, order.id),
    )
