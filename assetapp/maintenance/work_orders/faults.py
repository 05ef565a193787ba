"""Corrective orders that nobody planned, of which the planners are told."""

from datetime import datetime, timedelta

from sqlmodel import Session, col, select

from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, Priority, WorkOrder
from assetapp.maintenance.work_orders.notices import order_event
from assetapp.maintenance.work_orders.service import create_order, require_in_service
from assetapp.plant.attachments.service import Checked, attach
from assetapp.plant.notices.outbox import NEWS_LASTS, enqueue, notice_settings


def report_fault(
    session: Session,
    values: Values,
    stamp: Stamp,
    *,
    stopped: bool = False,
    photo: Checked | None = None,
) -> WorkOrder:
    """A fault that has `stopped` the asset is urgent, and its downtime starts now."""
    with writing(session):
        urgency = {"priority": Priority.URGENT, "down_from": stamp.at} if stopped else {}
        order = create_order(session, {**values, **urgency, "type": OrderType.CORRECTIVE}, stamp)
        asset, site = order.asset, order.asset.site
        require_in_service(asset)
        order.due = site.today(stamp.at) if stopped else None
        if photo:
            attach(session, photo, stamp, asset_id=asset.id, order_id=order.id)
        enqueue(session, order_event(order, "fault", _l("Fault"), 2 if stopped else 1), stamp.at)
    return order


def escalate_faults(session: Session, now: datetime) -> None:
    """Tell, once, of each asset stopped in the last week whose order nobody has taken up."""
    with writing(session):
        latest = now - timedelta(minutes=notice_settings(session).escalate_after_min)
        untouched = select(WorkOrder).where(
            WorkOrder.status == OrderStatus.OPEN,
            col(WorkOrder.assignee_id).is_(None),
            ~col(WorkOrder.restricted),
            col(WorkOrder.down_from).between(now - NEWS_LASTS, latest),
            col(WorkOrder.down_until).is_(None),
        )
        for order in session.exec(untouched).all():
            enqueue(
                session,
                order_event(order, "unanswered", _l("Fault not taken up"), 2),
                now,
                escalation=True,
            )
