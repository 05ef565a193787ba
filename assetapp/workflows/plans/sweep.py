"""The job that raises each plan's order and alert when it falls due."""

import logging
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial

from sqlmodel import Session, col, delete, select

from analytics.condition.findings import AlertKind
from assetapp.core.batches import run_each
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, start_of_day
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.plans.progress import Due, Progress
from assetapp.maintenance.plans.schedule import all_plans
from assetapp.maintenance.plans.service import order_values
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.service import save_details, save_status
from assetapp.maintenance.work_orders.steps import CANCEL
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.workflows.orders.editing import raise_order
from assetapp.workflows.plans.standing import PlanStanding, alert_subject, standings_of

logger = logging.getLogger(__name__)
_PLANS_PER_QUERY = 400


def sweep_all(session: Session, now: datetime) -> Iterator[str]:
    """Sweep every plan that needs it. Yields a message for each that failed."""
    plans = unsettled(session, all_plans(session), now)
    tasks = (
        (f"{plan.asset.tag}, {plan.task}", partial(sweep, session, plan, now)) for plan in plans
    )
    return run_each(session, tasks)


def unsettled(session: Session, plans: Sequence[Plan], now: datetime) -> list[Plan]:
    """The plans that call for something. Most do not, and so need no write lock."""
    unsettled_plans: list[Plan] = []
    for start in range(0, len(plans), _PLANS_PER_QUERY):
        batch = plans[start : start + _PLANS_PER_QUERY]
        try:
            unsettled_plans += [
                standing.progress.plan
                for standing in standings_of(session, batch, now)
                if not standing.is_settled
            ]
        except Exception:
            logger.exception("The plans could not be checked together")
            session.rollback()
            # Sweeping them one by one names the plan that fails, and still does the rest.
            unsettled_plans += batch
    return unsettled_plans


def sweep(session: Session, plan: Plan, now: datetime) -> None:
    """Do what the date and the counters call for. No order is raised while the last is open."""

    def read_standing() -> PlanStanding:
        return standings_of(session, [plan], now)[0]

    with writing(session):
        standing = read_standing()
        if order := standing.order_to_recheck:
            _recheck_order(session, standing.progress, order, now)
            standing = read_standing()

        _record_missed_dates(session, standing)
        if due := standing.due_to_order:
            _raise_planned_order(session, plan, due, now)
            standing = read_standing()
            _record_missed_dates(session, standing)

        if alert := standing.alert_to_clear:
            _clear_alert(session, alert, now)
        if order := standing.order_to_alert:
            _open_alert(session, standing.progress, order, now)


def _recheck_order(session: Session, progress: Progress, order: WorkOrder, now: datetime) -> None:
    """Move or cancel an order whose hours or starts have been corrected since it was raised."""
    plan = progress.plan
    occurrence = progress.last
    assert occurrence is not None
    if now < order.created_at:
        return  # A run as of an earlier time has not seen the readings that raised it.

    before = Progress(session, plan, _previous_with_order(session, occurrence), now)
    if before.open_order:
        return
    due = before.following
    if due is None and plan.lead_days:
        return  # It was raised on a forecast, and the counter gives none at present.

    # Twice the lead days, so that a wavering forecast does not cancel and raise it by turns.
    still_due_by = before.today + timedelta(days=2 * plan.lead_days)
    if due is None or due.day > still_due_by:
        reason = _("By its plan and counter, it is no longer due.")
        save_status(session, order, CANCEL, Stamp(now), reason)
        session.delete(occurrence)
    elif due.totals != occurrence.totals:
        occurrence.due = due.day
        occurrence.totals = due.totals
        occurrence.first_due = plan.first_due
        save_details(session, order, {"due": due.day}, Stamp(now))


def _previous_with_order(session: Session, occurrence: Occurrence) -> Occurrence | None:
    earlier = select(Occurrence).where(
        Occurrence.plan_id == occurrence.plan_id,
        Occurrence.id < occurrence.id,
        col(Occurrence.order_id).is_not(None),
    )
    return session.exec(earlier.order_by(col(Occurrence.id).desc())).first()


def _record_missed_dates(session: Session, standing: PlanStanding) -> None:
    """Store the dates that went by, so that they count against compliance whatever is edited."""
    plan = standing.progress.plan
    for day in standing.dates_newly_missed:
        session.add(Occurrence(plan_id=plan.id, due=day))
    if met_dates := standing.dates_met_after_all:
        of_plan = col(Occurrence.plan_id) == plan.id
        session.exec(delete(Occurrence).where(of_plan, col(Occurrence.due).in_(met_dates)))
    session.flush()


def _raise_planned_order(session: Session, plan: Plan, due: Due, now: datetime) -> None:
    values = order_values(session, plan, plan.asset_id)
    values |= {"due": due.day, "planned": True, "planned_parts": plan.planned_parts}
    # The plan's assignee may have left, or moved to another site. The order is raised anyway.
    if plan.assignee_id in user_names(session, Role.TECHNICIAN, plan.asset.site_id):
        values["assignee_id"] = plan.assignee_id
    order = raise_order(session, values, Stamp(now))
    occurrence = Occurrence(
        plan_id=plan.id, due=due.day, first_due=plan.first_due, totals=due.totals, order=order
    )
    session.add(occurrence)


def _clear_alert(session: Session, alert: Alert, now: datetime) -> None:
    closed_at = alert.order.closed_at if alert.order else None
    alert.cleared = max(closed_at or now, alert.since)
    session.flush()  # The database allows a plan only one open alert at a time.


def _open_alert(session: Session, progress: Progress, order: WorkOrder, now: datetime) -> None:
    """Open the order's alert. An order that was reopened gets its old alert back."""
    plan = progress.plan
    earlier = select(Alert).where(Alert.order_id == order.id, Alert.subject == alert_subject(plan))
    if alert := session.exec(earlier).first():
        alert.cleared = None
        return
    assert progress.last is not None
    first_lead_day = progress.last.due - timedelta(days=plan.lead_days)
    alert = Alert(
        asset_id=plan.asset_id,
        kind=AlertKind.MAINTENANCE_DUE,
        subject=alert_subject(plan),
        since=min(start_of_day(first_lead_day, plan.asset.site.zone), now),
        raised_at=now,
        order_id=order.id,
    )
    session.add(alert)
