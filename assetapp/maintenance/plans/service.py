"""Storing plans. `workflows.plans` raises their orders and alerts."""

from datetime import date

from sqlalchemy import func
from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.plans.models import LubricationPoint, Occurrence, Plan, Task
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.maintenance.work_orders.service import save_details


def find_plan(session: Session, asset_id: int, task: str) -> Plan | None:
    query = select(Plan).where(Plan.asset_id == asset_id, func.lower(Plan.task) == task.lower())
    return session.exec(query).first()


def plan_of(session: Session, order: WorkOrder) -> Plan | None:
    """The plan that raised the order, if a plan did."""
    query = select(Plan).join(Occurrence).where(Occurrence.order_id == order.id)
    return session.exec(query).first()


def save_plan(session: Session, plan: Plan | None, values: Values, stamp: Stamp) -> Plan:
    """Add or change a plan. Any work that is due appears at the next run of the jobs."""
    with writing(session):
        asset_id = plan.asset_id if plan else values["asset_id"]
        namesake = find_plan(session, asset_id, values["task"]) if "task" in values else None
        if namesake and namesake is not plan:
            raise RefusedError(_("This asset already has a plan for that task."), "task")
        if plan is None:
            plan = Plan(asset_id=asset_id, task="")
        elif not plan.active and values.get("active"):
            plan.resumed_on = plan.asset.site.today(stamp.at)

        changed_names = audit.save(session, plan, values, stamp)
        if plan.triggers.interval and plan.first_due is None:
            raise RefusedError(_("A calendar interval needs its first due date."), "first_due")
        if "first_due" in changed_names and plan.first_due:
            _correct_first_order(session, plan, plan.first_due, stamp)
    return plan


def _correct_first_order(session: Session, plan: Plan, due: date, stamp: Stamp) -> None:
    """Move the plan's only order to a new first due date, if nobody has begun the work.

    The old date is taken as a typing slip, so the dates missed since then are forgotten.
    """
    occurrences = session.exec(select(Occurrence).where(Occurrence.plan_id == plan.id)).all()
    with_order = [occurrence for occurrence in occurrences if occurrence.order]
    if len(with_order) != 1:
        return
    [first] = with_order
    assert first.order is not None
    due_by_counter = bool(first.totals)
    if first.order.status != OrderStatus.OPEN or due_by_counter:
        return

    for occurrence in occurrences:
        if occurrence is not first:
            session.delete(occurrence)
    session.flush()
    first.due = due
    first.first_due = due
    save_details(session, first.order, {"due": due}, stamp)


def order_values(session: Session, task: Task, asset_id: int) -> Values:
    """The details of a work order that carries out a task on an asset."""
    steps = [task.checklist]
    if task.lubricates:
        points = select(LubricationPoint).where(LubricationPoint.asset_id == asset_id)
        steps += [point.step for point in session.exec(points.order_by(col(LubricationPoint.id)))]
    return {
        "asset_id": asset_id,
        "title": task.task,
        "type": OrderType.PREVENTIVE,
        "description": task.description,
        "priority": task.priority,
        "trade": task.trade,
        "estimated_s": task.estimated_s,
        "failed_item": task.renews,
        "checklist": "\n".join(filter(None, steps)),
    }
