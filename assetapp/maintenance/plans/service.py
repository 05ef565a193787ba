"""Setting plans, and raising their alerts and orders when they fall due."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from sqlalchemy import func
from sqlmodel import Session, col, select

from analytics.condition.findings import AlertKind
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp, start_of_day
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.plans.models import LubricationPoint, Occurrence, Plan, Task
from assetapp.maintenance.plans.progress import Due, Progress, progress_of
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.maintenance.work_orders.service import STEPS, advance, create_order, edit_order
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names

logger = logging.getLogger(__name__)
_PLANS_AT_ONCE = 500


def find_plan(session: Session, asset_id: int, task: str) -> Plan | None:
    query = select(Plan).where(Plan.asset_id == asset_id, func.lower(Plan.task) == task.lower())
    return session.exec(query).first()


def plan_of(session: Session, order: WorkOrder) -> Plan | None:
    return session.exec(
        select(Plan).join(Occurrence).where(Occurrence.order_id == order.id)
    ).first()


def save_plan(session: Session, plan: Plan | None, values: Values, stamp: Stamp) -> Plan:
    with writing(session):
        asset_id = plan.asset_id if plan else values["asset_id"]
        if "task" in values and find_plan(session, asset_id, values["task"]) not in (None, plan):
            raise RefusedError(_("This asset already has a plan for that task."), "task")
        if plan and not plan.active and values.get("active"):
            plan.resumed_on = plan.asset.site.today(stamp.at)
        plan = plan or Plan(asset_id=asset_id, task="")
        changed = audit.save(session, plan, values, stamp)
        if plan.triggers.interval and plan.first_due is None:
            raise RefusedError(_("A calendar interval needs its first due date."), "first_due")
        if "first_due" in changed and plan.first_due:
            _correct_first_order(session, plan, plan.first_due, stamp)
    return plan


def _correct_first_order(session: Session, plan: Plan, due: date, stamp: Stamp) -> None:
    """A first date that is changed before any work has begun was a slip, and owes nothing."""
    occurrences = session.exec(select(Occurrence).where(Occurrence.plan_id == plan.id)).all()
    ordered = [(one, one.order) for one in occurrences if one.order]
    if len(ordered) == 1 and ordered[0][1].status == OrderStatus.OPEN and not ordered[0][0].totals:
        [(first, order)] = ordered
        for missed in (one for one in occurrences if one is not first):
            session.delete(missed)
        session.flush()
        first.due = first.first_due = due
        edit_order(session, order, {"due": due}, stamp)


def unsettled(session: Session, plans: Sequence[Plan], now: datetime) -> list[Plan]:
    """Those that `sweep` may change, found without the write lock, which most plans do not need."""
    alerts = select(Alert.subject, Alert.order_id).where(
        Alert.kind == AlertKind.MAINTENANCE_DUE, col(Alert.cleared).is_(None)
    )
    alerted = dict(session.exec(alerts).all())
    missed: dict[int, set[date]] = defaultdict(set)
    unordered = select(col(Occurrence.plan_id), col(Occurrence.due)).filter_by(order_id=None)
    for plan_id, due in session.exec(unordered):
        missed[plan_id].add(due)

    def is_settled(progress: Progress) -> bool:
        plan, last = progress.plan, progress.last
        order = None if plan.asset.retired else progress.open_order
        if alerted.get(_subject(plan), 0) != (order.id if order else 0):
            return False
        recorded = {due for due in missed[plan.id] if last and due > last.due}
        return not plan.running or not (
            _may_move(progress)
            or _to_order(progress)
            or recorded != set(progress.passed(progress.today))
        )

    found = []
    for start in range(0, len(plans), _PLANS_AT_ONCE):
        some = plans[start : start + _PLANS_AT_ONCE]
        try:
            found += [one.plan for one in progress_of(session, some, now) if not is_settled(one)]
        except Exception:
            logger.exception("The plans could not be checked together")
            session.rollback()
            found += some  # The sweep says which one fails, and does the rest.
    return found


def sweep(session: Session, plan: Plan, now: datetime) -> None:
    """Do what the date and the counters call for. No order is made while the last is open."""
    with writing(session):
        [progress] = progress_of(session, [plan], now)
        if plan.running:
            progress = _rechecked(session, progress, now)
            _record_missed(session, progress)
            if due := _to_order(progress):
                order = create_order(
                    session, _planned_order(session, plan) | {"due": due.day}, Stamp(now)
                )
                made = Occurrence(
                    plan_id=plan.id,
                    due=due.day,
                    first_due=plan.first_due,
                    totals=due.totals,
                    order=order,
                )
                session.add(made)
                progress = Progress(session, plan, made, now)
                _record_missed(session, progress)
        _keep_alert(session, progress, now)


def _to_order(progress: Progress) -> Due | None:
    due = None if progress.open_order else progress.following
    near = due and progress.today >= due.day - timedelta(days=progress.plan.lead_days)
    return due if near else None


def _may_move(progress: Progress) -> bool:
    """Whether its order was raised by hours or starts, and is untouched."""
    last, order = progress.last, progress.open_order
    untouched = order and order.status == OrderStatus.OPEN and not order.deferred_from
    return bool(last and last.totals and untouched)


def _subject(plan: Plan) -> str:
    return f"plan:{plan.id}"


def _rechecked(session: Session, progress: Progress, now: datetime) -> Progress:
    """Move or take back an untouched order whose hours or starts have since been corrected."""
    plan, last, order = progress.plan, progress.last, progress.open_order
    if not (last and order and _may_move(progress)):
        return progress
    if now < order.created_at:  # A run as of an earlier time has not seen what raised it.
        return progress
    earlier = select(Occurrence).where(
        Occurrence.plan_id == plan.id,
        Occurrence.id < last.id,
        col(Occurrence.order_id).is_not(None),
    )
    before = Progress(
        session, plan, session.exec(earlier.order_by(col(Occurrence.id).desc())).first(), now
    )
    if before.open_order:
        return progress
    due = before.following
    # Twice the lead, so that a forecast that wavers does not cancel and raise it by turns.
    if due and due.day <= before.today + timedelta(days=2 * plan.lead_days):
        if due.totals != last.totals:
            last.due, last.totals, last.first_due = due.day, due.totals, plan.first_due
            edit_order(session, order, {"due": due.day}, Stamp(now))
        return Progress(session, plan, last, now)
    if due is None and plan.lead_days:
        return progress
    advance(
        session,
        order,
        STEPS["cancel"],
        Stamp(now),
        _("By its plan and counter, it is no longer due."),
    )
    session.delete(last)
    session.flush()
    return before


def order_values(session: Session, task: Task, asset_id: int) -> Values:
    """The order for a task on an asset."""
    steps = [task.checklist]
    if task.lubricates:
        points = select(LubricationPoint).where(LubricationPoint.asset_id == asset_id)
        steps += [point.step for point in session.exec(points.order_by(col(LubricationPoint.id)))]
    return {
        **{
            name: getattr(task, name)
            for name in ("description", "priority", "trade", "estimated_s")
        },
        "asset_id": asset_id,
        "title": task.task,
        "type": OrderType.PREVENTIVE,
        "failed_item": task.renews,
        "checklist": "\n".join(filter(None, steps)),
    }


def _planned_order(session: Session, plan: Plan) -> Values:
    can_work = plan.assignee_id in user_names(session, Role.TECHNICIAN, plan.asset.site_id)
    own = {
        "planned": True,
        "planned_parts": plan.planned_parts,
        "assignee_id": plan.assignee_id if can_work else None,
    }
    return order_values(session, plan, plan.asset_id) | own


def _record_missed(session: Session, progress: Progress) -> None:
    """Keep the dates that went by, so that they count against compliance whatever is edited."""
    if progress.last is None:
        return
    plan = progress.plan
    later = select(Occurrence).where(
        Occurrence.plan_id == plan.id, Occurrence.due > progress.last.due
    )
    recorded = {occurrence.due: occurrence for occurrence in session.exec(later)}
    for due in progress.passed(progress.today):
        if due not in recorded:
            session.add(Occurrence(plan_id=plan.id, due=due))
    # Work recorded afterwards may turn out to have been done in time for some of them.
    if progress.last.order and (closed_on := progress.last.order.closed_on):
        for due, occurrence in recorded.items():
            if due >= closed_on and occurrence.order_id is None:
                session.delete(occurrence)
    session.flush()


def _keep_alert(session: Session, progress: Progress, now: datetime) -> None:
    """The plan has an open alert for just as long as it has an open order."""
    plan, subject = progress.plan, _subject(progress.plan)
    order = None if plan.asset.retired else progress.open_order
    ours = select(Alert).where(Alert.asset_id == plan.asset_id, Alert.subject == subject)
    alert = session.exec(ours.where(col(Alert.cleared).is_(None))).first()
    if alert and alert.order is not order:
        alert.cleared = max((alert.order and alert.order.closed_at) or now, alert.since)
        session.flush()
    if order and progress.last:
        announced_on = progress.last.due - timedelta(days=plan.lead_days)
        alert = session.exec(ours.where(Alert.order_id == order.id)).first() or Alert(
            asset_id=plan.asset_id,
            kind=AlertKind.MAINTENANCE_DUE,
            subject=subject,
            since=min(start_of_day(announced_on, plan.asset.site.zone), now),
            raised_at=now,
            order_id=order.id,
        )
        alert.cleared = None
        session.add(alert)
