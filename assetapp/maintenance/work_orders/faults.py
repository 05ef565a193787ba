"""Reported faults: corrective orders that nobody planned, of which the planners are told."""

from datetime import datetime, timedelta

from sqlmodel import Session, col, select

from analytics.condition.findings import Severity
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, Priority, WorkOrder
from assetapp.maintenance.work_orders.notices import order_event
from assetapp.maintenance.work_orders.service import create_order, require_in_service
from assetapp.plant.attachments.service import CheckedFile, attach
from assetapp.plant.notices.outbox import MAX_EVENT_AGE, enqueue, notice_settings


def report_fault(
    session: Session,
    values: Values,
    stamp: Stamp,
    *,
    stopped: bool = False,
    photo: CheckedFile | None = None,
) -> WorkOrder:
    """Raise a corrective order. If the asset has `stopped`, it is urgent and downtime starts."""
    with writing(session):
        details = {**values, "type": OrderType.CORRECTIVE}
        if stopped:
            details |= {"priority": Priority.URGENT, "down_from": stamp.at}
        order = create_order(session, details, stamp)
        require_in_service(order.asset)
        order.due = order.asset.site.today(stamp.at) if stopped else None
        if photo:
            attach(session, photo, stamp, asset_id=order.asset_id, order_id=order.id)
        severity = Severity.CRITICAL if stopped else Severity.WARNING
        event = order_event(order, topic="fault", headline=_l("Fault"), severity=severity)
        enqueue(session, event, stamp.at)
    return order


def escalate_faults(session: Session, now: datetime) -> None:
    """Tell, once, of each asset that stopped in the last week and whose order nobody has taken."""
    with writing(session):
        patience = timedelta(minutes=notice_settings(session).escalate_after_min)
        unanswered = select(WorkOrder).where(
            WorkOrder.status == OrderStatus.OPEN,
            col(WorkOrder.assignee_id).is_(None),
            ~col(WorkOrder.restricted),
            col(WorkOrder.down_from).between(now - MAX_EVENT_AGE, now - patience),
            col(WorkOrder.down_until).is_(None),
        )
        for order in session.exec(unanswered).all():
            event = order_event(
                order,
                topic="unanswered",
                headline=_l("Fault not taken up"),
                severity=Severity.CRITICAL,
            )
            enqueue(session, event, now, escalation=True)
