"""Work orders, and the steps that change their status."""

from dataclasses import replace
from datetime import datetime

from flask import abort
from sqlmodel import col, select

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Choice, Text
from assetapp.core.values.times import utc_now
from assetapp.gateways.api.auth import require
from assetapp.gateways.api.errors import ApiError
from assetapp.gateways.api.fields import api_values, gives, takes
from assetapp.gateways.api.paging import OfAssets, Page, equality_filters, page_of, period_filters
from assetapp.gateways.api.references import TAG, assignee_named, email_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.resources.work import ASSIGNEE, PARTS, PartNeed, Work, part_needs
from assetapp.gateways.api.schema import Date, Flag, Input, Instant, Name, Output, about, optional
from assetapp.maintenance.work_orders import models, service
from assetapp.maintenance.work_orders.failures import FAILURE_FIELDS
from assetapp.maintenance.work_orders.fields import NUMBER, ORDER_FIELDS, RESTRICTED
from assetapp.maintenance.work_orders.steps import COMPLETE, STEPS
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.workflows.order_steps import service as order_steps
from assetapp.workflows.orders import editing

resource = Resource(
    "work_orders",
    _l("Work orders"),
    _l("A restricted order is seen only by planners, admins and its assignee."),
)
_FIELDS = [*ORDER_FIELDS, RESTRICTED, *FAILURE_FIELDS]
_FOR_PLANNERS = {"number", "assignee", "planned_parts", RESTRICTED.name}
_NUMBER = replace(NUMBER, hint=_l("Your own, so that sending it twice makes one order."))
_STEP = Choice(
    "step", _l("Step"), {name: step.label for name, step in STEPS.items()}, required=True
)
_NOTE = Text("note", _l("The reason, or what was found and done"), longest=50_000, lines=3)


@gives(_FIELDS)
class WorkOrder(Output):
    number: str
    asset: str = about(TAG)
    status: models.OrderStatus
    created_at: datetime
    closed_at: datetime | None = about(_l("When it was completed or cancelled."))
    days_late: int = about(_l("Days past due: today, or when it was completed."))
    planned: bool = about(_l("Whether a plan made it."))
    assignee: str | None = about(ASSIGNEE)
    planned_parts: list[PartNeed] = about(PARTS)
    ticked: list[str] = about(_l("The steps of the checklist that are done."))


@takes([_NUMBER, *ORDER_FIELDS, RESTRICTED], new=models.WorkOrder)
class NewWorkOrder(Work):
    asset: Name = about(TAG)
    number: str | None


@takes(_FIELDS, partly=True)
class WorkOrderChanges(Work):
    pass


@takes([_STEP, _NOTE, *FAILURE_FIELDS])
class Step(Input):
    finished_at: Instant | None = optional(_l("When the work ended. Now, if left out."))


class WorkOrderQuery(OfAssets):
    status: models.OrderStatus | None = None
    unfinished: Flag | None = optional(_l("Whether it is open, in progress or on hold."))
    type: models.OrderType | None = None
    priority: models.Priority | None = None
    assignee: Name | None = optional(ASSIGNEE)
    due_from: Date | None = optional(_l("Due on this date or later."))
    due_to: Date | None = optional(_l("Due before this date."))


@resource.operation("GET /work-orders", Role.VIEWER, _l("List work orders"))
def list_work_orders(query: WorkOrderQuery) -> Page[WorkOrder]:
    order = models.WorkOrder
    assignee_id = assignee_named(query.assignee).id if query.assignee else None
    conditions = [
        *query.conditions(),
        *period_filters(order.due, query.due_from, query.due_to),
        *equality_filters(
            (order.status, query.status),
            (col(order.status).in_(models.UNFINISHED), query.unfinished),
            (order.type, query.type),
            (order.priority, query.priority),
            (order.assignee_id, assignee_id),
        ),
    ]
    return page_of(select(order).join(Asset).where(*conditions), query, show_order)


@resource.operation(
    "POST /work-orders",
    Role.TECHNICIAN,
    _l("Make a work order"),
    _l("Only a planner may give its number, assignee or parts, or restrict it."),
    status=201,
)
def create_work_order(body: NewWorkOrder) -> WorkOrder:
    if any(value for name, value in body.given().items() if name in _FOR_PLANNERS):
        require(Role.PLANNER)
    with writing(db()):
        if body.number and service.find_order(db(), body.number):
            message = _("There is already an order %(number)s.", number=body.number)
            raise ApiError(409, problems=[("number", message)])
        order = editing.raise_order(db(), body.resolved(), stamp())
    return show_order(order)


@resource.operation("GET /work-orders/<name:number>", Role.VIEWER, _l("Read a work order"))
def get_work_order(number: str) -> WorkOrder:
    return show_order(_load_order(number))


@resource.operation("PATCH /work-orders/<name:number>", Role.PLANNER, _l("Change a work order"))
def update_work_order(number: str, body: WorkOrderChanges) -> WorkOrder:
    order = _load_order(number)
    with writing(db()):
        editing.edit_order(db(), order, body.resolved(order.assignee_id), stamp())
    return show_order(order)


@resource.operation(
    "POST /work-orders/<name:number>/steps",
    Role.TECHNICIAN,
    _l("Change a work order's status"),
    _l(
        "Only a planner may cancel, reopen or hold for a shutdown. Holding and cancelling need "
        "a note. The time of finishing, failure codes and downtime go only with “complete”."
    ),
)
def take_step(number: str, body: Step) -> WorkOrder:
    order = _load_order(number)
    given = {name: value for name, value in body if value}
    step = STEPS[given.pop(_STEP.name)]
    note = given.pop(_NOTE.name, "")
    require(step.role)
    if given and step is not COMPLETE:
        raise RefusedError(_("This goes only with “complete”."), next(iter(given)))
    finished_at = given.pop("finished_at", None)
    completion = order_steps.Completion(finished_at=finished_at, failure=given)
    order_steps.take_step(db(), order, step, stamp(), note, completion)
    return show_order(order)


def show_order(order: models.WorkOrder) -> WorkOrder:
    return WorkOrder(
        number=order.number,
        asset=order.asset.tag,
        status=order.status,
        created_at=order.created_at,
        closed_at=order.closed_at,
        days_late=order.days_late(utc_now()),
        planned=order.planned,
        assignee=email_of(order.assignee_id),
        planned_parts=part_needs(order.planned_parts),
        ticked=[step for step, done in order.steps.items() if done],
        **api_values(_FIELDS, order),
    )


def _load_order(number: str) -> models.WorkOrder:
    """The order with that number. Raises 404 if there is none that the user may see."""
    return service.find_order(db(), number) or abort(404)
