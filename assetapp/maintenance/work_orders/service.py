"""Storing work orders, and keeping each change in the order's history.

Assigning an order and changing its status reach into other features, so they are in
`workflows.orders` and `workflows.order_steps`.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta

from sqlalchemy import func
from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.work_orders.failures import failure_fields
from assetapp.maintenance.work_orders.fields import ORDER_FIELDS, RESTRICTED
from assetapp.maintenance.work_orders.models import UNFINISHED, EventKind, OrderEvent, WorkOrder
from assetapp.maintenance.work_orders.steps import HOLD_FOR_SHUTDOWN, Step
from assetapp.maintenance.work_orders.visibility import including_restricted
from assetapp.plant.assets.boundary import EVERYWHERE
from assetapp.plant.assets.models import Asset
from assetapp.plant.notices.outbox import withdraw

# An order may be closed a little before the pump is started again.
_RESTART_ALLOWANCE = timedelta(hours=1)


def find_order(session: Session, number: str) -> WorkOrder | None:
    return session.exec(select(WorkOrder).where(WorkOrder.number == number)).first()


def unfinished_orders(session: Session, asset_id: int | None = None) -> Sequence[WorkOrder]:
    """The unfinished orders of one asset or of all, by due date, with undated ones last."""
    query = select(WorkOrder).where(col(WorkOrder.status).in_(UNFINISHED))
    if asset_id is not None:
        query = query.where(WorkOrder.asset_id == asset_id)
    return session.exec(query.order_by(col(WorkOrder.due).nulls_last(), col(WorkOrder.id))).all()


def history(session: Session, order: WorkOrder) -> Sequence[OrderEvent]:
    """Everything that has happened to the order, oldest first."""
    query = select(OrderEvent).where(OrderEvent.order_id == order.id)
    return session.exec(query.order_by(col(OrderEvent.id))).all()


def create_order(session: Session, values: Values, stamp: Stamp) -> WorkOrder:
    """Store a new open order with no assignee. It gets the next number unless `values` has one."""
    with writing(session):
        details = dict(values)
        number = details.pop("number", None) or _next_number(session)
        order = WorkOrder(
            **details,
            number=number,
            assignee_id=None,
            created_at=stamp.at,
            created_by_id=stamp.user_id,
        )
        _check_details(order, stamp)
        session.add(order)
        session.flush()
        log_event(session, order.id, EventKind.CREATED, stamp)
    return order


def save_details(session: Session, order: WorkOrder, values: Values, stamp: Stamp) -> bool:
    """Change anything but an order's status and assignee. Returns whether a value differed."""
    with writing(session):
        changed_names = audit.save(session, order, values, stamp)
        if not changed_names:
            return False
        _check_details(order, stamp)
        if "restricted" in changed_names and order.restricted:
            withdraw(session, order.path)
        fields = [*ORDER_FIELDS, PARTS_NEEDED, RESTRICTED, *failure_fields(None, order.type)]
        labels = [str(field.label) for field in fields if field.name in changed_names]
        log_event(session, order.id, EventKind.EDITED, stamp, ", ".join(labels))
    return True


def save_status(
    session: Session,
    order: WorkOrder,
    step: Step,
    stamp: Stamp,
    note: str,
    finished_at: datetime | None = None,
) -> None:
    """Store the status that a step leads to. The caller has decided that the step may be taken.

    `finished_at` is when the work really ended, if that was before it is recorded.
    """
    with writing(session):
        order.status = step.target
        order.for_shutdown = step is HOLD_FOR_SHUTDOWN
        if order.unfinished:
            order.closed_at = None
        else:
            order.closed_at = finished_at or stamp.at
        log_event(session, order.id, step.event, stamp, note)


def defer(session: Session, order: WorkOrder, due: date, reason: str, stamp: Stamp) -> None:
    """Put an order off. The date that it first had is kept, so that deferring hides no delay."""
    with writing(session):
        _require_unfinished(order)
        in_the_past = due < order.asset.site.today(stamp.at)
        no_later = order.due is not None and due <= order.due
        if in_the_past or no_later:
            raise RefusedError(_("Give a date after the present one, and not in the past."), "due")
        note = f"{display.day(order.due)} → {display.day(due)}: {reason}"
        order.deferred_from = order.deferred_from or order.due
        order.due = due
        log_event(session, order.id, EventKind.DEFERRED, stamp, note)


def tick(session: Session, order: WorkOrder, changes: Mapping[str, bool], stamp: Stamp) -> None:
    """Tick or clear some checklist steps, leaving any that a workmate has ticked meanwhile."""
    with writing(session):
        _require_unfinished(order)
        steps = order.steps
        real_changes = {
            step: done for step, done in changes.items() if step in steps and steps[step] != done
        }
        if not real_changes:
            return
        order.ticked = [step for step, done in (steps | real_changes).items() if done]
        lines = [f"{'✓' if done else '✗'} {step}" for step, done in real_changes.items()]
        log_event(session, order.id, EventKind.TICKED, stamp, "\n".join(lines))


def comment(session: Session, order: WorkOrder, text: str, stamp: Stamp) -> None:
    with writing(session):
        log_event(session, order.id, EventKind.COMMENTED, stamp, text)


def log_event(
    session: Session, order_id: int, kind: EventKind, stamp: Stamp, note: str = ""
) -> None:
    """Add a line to an order's history."""
    event = OrderEvent(order_id=order_id, at=stamp.at, user_id=stamp.user_id, kind=kind, note=note)
    session.add(event)


def require_in_service(asset: Asset) -> None:
    if asset.retired:
        raise RefusedError(_("%(tag)s is retired.", tag=asset.tag), "asset_id")


def _require_unfinished(order: WorkOrder) -> None:
    if not order.unfinished:
        raise RefusedError(_("%(number)s is closed. Reopen it first.", number=order.number))


def _check_details(order: WorkOrder, stamp: Stamp) -> None:
    if order.down_until and order.down_until > stamp.at + _RESTART_ALLOWANCE:
        raise RefusedError(_("That time is in the future."), "down_until")
    if order.restricted and order.planned:
        message = _("Anyone can read a plan, so its orders cannot be restricted.")
        raise RefusedError(message, "restricted")
    if order.down_until and (order.down_from is None or order.down_from > order.down_until):
        raise RefusedError(_("Downtime needs a start, before its end."), "down_from")


def _next_number(session: Session) -> str:
    """A number that no order has, at any site, restricted or not."""
    last_id = including_restricted(select(func.max(WorkOrder.id))).execution_options(**EVERYWHERE)
    order_ids = including_restricted(select(WorkOrder.id)).execution_options(**EVERYWHERE)
    serial = session.exec(last_id).one() or 0
    while True:
        serial += 1
        number = f"WO-{serial:05}"
        # An imported order may have brought this number with it.
        if session.exec(order_ids.where(WorkOrder.number == number)).first() is None:
            return number
