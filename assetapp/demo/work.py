"""The demo's plans with their year of simulated work, and the answers to its alerts."""

import random
from datetime import datetime, timedelta

from sqlmodel import Session, select

from analytics.condition.findings import AlertKind
from assetapp.core.values.times import Stamp, start_of_day
from assetapp.demo.plants import PLANTS
from assetapp.demo.plants.common import DemoTask
from assetapp.demo.staff import Staff
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert, Verdict
from assetapp.maintenance.alerts.service import give_verdict, make_order
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.plans.models import LubricationPoint, Plan
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.plans.service import save_plan
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.service import tick
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.assets.service import require_asset
from assetapp.workflows.order_steps.service import take_step
from assetapp.workflows.orders.assigning import assign_order
from assetapp.workflows.plans.sweep import sweep

# Each planned job is done one of these numbers of days after its date, so mostly on time.
_DAYS_LATE = (-3, -2, -1, -1, 0, 0, 0, 2, 12)
# The valve's jobs of these last days are left undone, so that there is overdue work to see.
_VALVE_FORGOTTEN_FOR = timedelta(days=35)


def add_plans(session: Session, staff: Staff, opened: Stamp, now: datetime) -> None:
    """Enter each asset's plans as of `opened`, and do their work from then until now.

    The results must be up to date, as plans by run hours count from them.
    """
    chance = random.Random(1)
    for plant in PLANTS:
        for described in plant.assets:
            asset = require_asset(session, described.tag)
            for task in described.tasks:
                plan = _add_plan(session, asset, task, staff, opened, chance)
                _do_planned_work(session, plan, staff, now, chance)


def _add_plan(
    session: Session,
    asset: Asset,
    task: DemoTask,
    staff: Staff,
    stamp: Stamp,
    chance: random.Random,
) -> Plan:
    values = {
        "asset_id": asset.id,
        "task": task.title,
        "every": task.every,
        "first_due": asset.site.today(stamp.at) + timedelta(days=chance.randrange(8, 100)),
        "basis": task.basis,
        "lead_days": 7,
        "trade": task.trade,
        "estimated_s": task.hours * 3600.0,
        "checklist": task.checklist,
        "lubricates": task.lubricates,
        "planned_parts": parts.parse_needs(session, task.parts),
        "assignee_id": staff.technician_id if task.trade == "mechanic" else None,
    }
    if task.lubricates:
        for place in ("Drive-end bearing", "Far-end bearing"):
            session.add(
                LubricationPoint(asset_id=asset.id, place=place, lubricant="Lithium grease, NLGI 2")
            )
    return save_plan(session, None, values, stamp)


def _do_planned_work(
    session: Session, plan: Plan, staff: Staff, now: datetime, chance: random.Random
) -> None:
    """Raise and finish the plan's orders one after another, until one is still to be done."""
    while True:
        [progress] = progress_of(session, [plan], now)
        if progress.next_due is None:
            return
        due_at = start_of_day(progress.next_due, plan.asset.site.zone)
        raised_at = due_at - timedelta(days=plan.lead_days - 1)
        if raised_at > now:
            return
        sweep(session, plan, raised_at)

        done_at = due_at + timedelta(days=chance.choice(_DAYS_LATE), hours=10)
        is_forgotten = plan.asset.type == AssetType.VALVE and now - due_at < _VALVE_FORGOTTEN_FOR
        if done_at > now or is_forgotten:
            return
        [progress] = progress_of(session, [plan], now)
        if progress.open_order is None:
            return
        _finish_order(session, progress.open_order, staff.technician(done_at))


def answer_alerts(session: Session, staff: Staff, now: datetime) -> None:
    """Repair what was cleared, and order work on the wear. The other alerts await the visitor."""
    for alert in session.exec(select(Alert).where(ABOUT_CONDITION)).all():
        if alert.cleared:
            _record_repair(session, alert, alert.cleared, staff)
        elif alert.kind == AlertKind.DEGRADATION:
            _order_overhaul(session, alert, staff, now)


def _record_repair(session: Session, alert: Alert, cleared_at: datetime, staff: Staff) -> None:
    """Record the order that renewed a bearing shortly before the alert cleared."""
    raised = staff.planner(max(alert.since, cleared_at - timedelta(days=6)))
    done = staff.technician(max(raised.at, cleared_at - timedelta(hours=6)))
    order = make_order(session, alert, raised)
    if alert.kind == AlertKind.VIBRATION:
        order.planned_parts = parts.parse_needs(session, "2 x BRG-6309")
        order.estimated_s = 4 * 3600.0
        order.down_from = done.at - timedelta(hours=5)
        order.down_until = done.at
        order.failure_mode = "VIB"
        order.failure_cause = "wear"
        order.failed_item = "radial bearing"
    _finish_order(session, order, done, "Drive-end bearing renewed.")
    give_verdict(session, alert, Verdict.CONFIRMED, "Outer race pitted.", done)


def _order_overhaul(session: Session, alert: Alert, staff: Staff, now: datetime) -> None:
    raised = staff.planner(now - timedelta(days=5))
    order = make_order(session, alert, raised)
    order.estimated_s = 8 * 3600.0
    assign_order(session, order, staff.technician_id, raised)
    take_step(session, order, STEPS["hold"], raised, "Waiting for wear rings.")


def _finish_order(session: Session, order: WorkOrder, stamp: Stamp, note: str = "") -> None:
    """Do the job as planned: its steps, parts and hours."""
    take_step(session, order, STEPS["start"], stamp)
    tick(session, order, dict.fromkeys(order.steps, True), stamp)
    for part, quantity in parts.needed(session, order.planned_parts):
        [stock] = parts.stocks_of(session, [part.id])[part.id]
        costs.issue_part(session, order, stock, quantity, stamp)
    if order.estimated_s:
        costs.add_labour(session, order, stamp.user_id, order.estimated_s, stamp)
    take_step(session, order, STEPS["complete"], stamp, note)
