"""Making work orders and moving them along. Each step is kept in the order's history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import count
from typing import Any

from sqlalchemy import func
from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazily
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.work_orders.failures import failure_fields
from assetapp.maintenance.work_orders.fields import ORDER_FIELDS, RESTRICTED, STATUSES
from assetapp.maintenance.work_orders.models import (
    UNFINISHED,
    EventKind,
    OrderEvent,
    OrderStatus,
    WorkOrder,
)
from assetapp.maintenance.work_orders.notices import order_event
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.assets.boundary import EVERYWHERE
from assetapp.plant.assets.models import Asset
from assetapp.plant.notices.outbox import enqueue, withdraw


@dataclass(frozen=True)
class Step:
    """A change of status: its button, where it may start from, and who may take it."""

    label: str
    sources: tuple[OrderStatus, ...]
    target: OrderStatus
    event: EventKind
    role: Role = Role.TECHNICIAN
    needs_reason: bool = False


_S, _E = OrderStatus, EventKind
STEPS = {
    "start": Step(_l("Start"), (_S.OPEN, _S.ON_HOLD), _S.IN_PROGRESS, _E.STARTED),
    "complete": Step(_l("Complete"), UNFINISHED, _S.COMPLETED, _E.COMPLETED),
    "hold": Step(_l("Hold"), (_S.OPEN, _S.IN_PROGRESS), _S.ON_HOLD, _E.HELD, needs_reason=True),
    "shutdown": Step(
        _l("Hold for a shutdown"), UNFINISHED, _S.ON_HOLD, _E.HELD_FOR_SHUTDOWN, Role.PLANNER, True
    ),
    "cancel": Step(_l("Cancel order"), UNFINISHED, _S.CANCELLED, _E.CANCELLED, Role.PLANNER, True),
    "reopen": Step(_l("Reopen"), (_S.COMPLETED, _S.CANCELLED), _S.OPEN, _E.REOPENED, Role.PLANNER),
}


def find_order(session: Session, number: str) -> WorkOrder | None:
    return session.exec(select(WorkOrder).where(WorkOrder.number == number)).first()


def unfinished_orders(session: Session, asset_id: int | None = None) -> Sequence[WorkOrder]:
    query = select(WorkOrder).where(col(WorkOrder.status).in_(UNFINISHED))
    if asset_id is not None:
        query = query.where(WorkOrder.asset_id == asset_id)
    return session.exec(query.order_by(col(WorkOrder.due).nulls_last(), col(WorkOrder.id))).all()


def history(session: Session, order: WorkOrder) -> Sequence[OrderEvent]:
    query = select(OrderEvent).where(OrderEvent.order_id == order.id)
    return session.exec(query.order_by(col(OrderEvent.id))).all()


def create_order(session: Session, values: Values, stamp: Stamp) -> WorkOrder:
    """A new open order. It gets the next number unless `values` brings one."""
    with writing(session):
        values = dict(values)
        assignee_id = values.pop("assignee_id", None)
        number = values.pop("number", None) or _next_number(session)
        order = WorkOrder(**values, number=number, created_at=stamp.at, created_by_id=stamp.user_id)
        _check(order, stamp)
        session.add(order)
        session.flush()
        log(session, order, EventKind.CREATED, stamp)
        assign(session, order, assignee_id, stamp)
    return order


def require_in_service(asset: Asset) -> None:
    if asset.retired:
        raise RefusedError(_("%(tag)s is retired.", tag=asset.tag), "asset_id")


def edit_order(session: Session, order: WorkOrder, values: Values, stamp: Stamp) -> bool:
    """Change an order's details, and say whether any differed."""
    with writing(session):
        values = dict(values)
        assigned = "assignee_id" in values and assign(
            session, order, values.pop("assignee_id"), stamp
        )
        if changed := audit.save(session, order, values, stamp):
            _check(order, stamp)
            if "restricted" in changed and order.restricted:
                withdraw(session, order.path)
            failure = failure_fields(None, order.type)
            labels = (
                str(field.label)
                for field in (*ORDER_FIELDS, PARTS_NEEDED, RESTRICTED, *failure)
                if field.name in changed
            )
            log(session, order, EventKind.EDITED, stamp, ", ".join(labels))
    return assigned or bool(changed)


def assign(session: Session, order: WorkOrder, user_id: int | None, stamp: Stamp) -> bool:
    with writing(session):
        if user_id == order.assignee_id:
            return False
        user = session.get(User, user_id) if user_id else None
        if user_id and not (user and user.active and user.may(Role.TECHNICIAN)):
            raise RefusedError(
                _("Work goes to an active technician, planner or admin."), "assignee_id"
            )
        if user and not user.may_see(order.asset.site_id):
            raise RefusedError(
                _("%(name)s does not work at this site.", name=user.label), "assignee_id"
            )
        order.assignee_id = user_id
        log(session, order, EventKind.ASSIGNED, stamp, f"→ {user.label if user else _('Nobody')}")
    return True


def advance(
    session: Session,
    order: WorkOrder,
    step: Step,
    stamp: Stamp,
    note: str = "",
    at: datetime | None = None,
) -> None:
    """Take a step. `at` is when the work really ended, if that was before it is recorded."""
    with writing(session):
        if order.status not in step.sources:
            status = STATUSES[order.status]
            raise RefusedError(
                _(
                    "That cannot be done: %(number)s is now “%(status)s”.",
                    number=order.number,
                    status=status,
                )
            )
        if at and at > stamp.at:
            raise RefusedError(_("That time is in the future."), "finished_at")
        if step.needs_reason and not note:
            raise RefusedError(_("Give the reason."), "note")
        if step.target == OrderStatus.IN_PROGRESS and order.assignee_id is None:
            assign(session, order, stamp.user_id, stamp)
        if step.target == OrderStatus.COMPLETED and not (note or all(order.steps.values())):
            raise RefusedError(_("Some steps are not ticked. Tick them, or say why not."), "note")
        order.status, order.for_shutdown = step.target, step.event == EventKind.HELD_FOR_SHUTDOWN
        order.closed_at = None if order.unfinished else at or stamp.at
        log(session, order, step.event, stamp, note)


def tell_assignee(session: Session, order: WorkOrder, stamp: Stamp) -> None:
    """After a planner has handed an order out. Each person is told of each order once."""
    if order.unfinished and order.assignee_id not in (None, stamp.user_id):
        lead = lazily(lambda: _("%(number)s is assigned to you", number=order.number))
        event = order_event(order, f"assigned:{order.assignee_id}", lead, 1, order.assignee_id)
        enqueue(session, event, stamp.at)


def defer(session: Session, order: WorkOrder, due: date, reason: str, stamp: Stamp) -> None:
    """Put an order off. The date that it first had is kept, so that deferring hides no delay."""
    with writing(session):
        _require_unfinished(order)
        today = order.asset.site.today(stamp.at)
        if due < today or (order.due and due <= order.due):
            raise RefusedError(_("Give a date after the present one, and not in the past."), "due")
        note = f"{display.day(order.due)} → {display.day(due)}: {reason}"
        order.deferred_from, order.due = order.deferred_from or order.due, due
        log(session, order, EventKind.DEFERRED, stamp, note)


def tick(session: Session, order: WorkOrder, changes: Mapping[str, bool], stamp: Stamp) -> None:
    """Tick or clear some steps, leaving those that a workmate has ticked meanwhile."""
    with writing(session):
        _require_unfinished(order)
        steps = order.steps
        changes = {step: done for step, done in changes.items() if steps.get(step, done) != done}
        if changes:
            order.ticked = [step for step, done in (steps | changes).items() if done]
            lines = (f"{'✓' if done else '✗'} {step}" for step, done in changes.items())
            log(session, order, EventKind.TICKED, stamp, "\n".join(lines))


def comment(session: Session, order: WorkOrder, text: str, stamp: Stamp) -> None:
    with writing(session):
        log(session, order, EventKind.COMMENTED, stamp, text)


def _require_unfinished(order: WorkOrder) -> None:
    if not order.unfinished:
        raise RefusedError(_("%(number)s is closed. Reopen it first.", number=order.number))


def _check(order: WorkOrder, stamp: Stamp) -> None:
    if order.down_until and order.down_until > stamp.at + timedelta(hours=1):
        raise RefusedError(_("That time is in the future."), "down_until")
    if order.restricted and order.planned:
        raise RefusedError(
            _("Anyone can read a plan, so its orders cannot be restricted."), "restricted"
        )
    if order.down_until and not (order.down_from and order.down_from <= order.down_until):
        raise RefusedError(_("Downtime needs a start, before its end."), "down_from")


def log(session: Session, order: WorkOrder, kind: EventKind, stamp: Stamp, note: str = "") -> None:
    session.add(
        OrderEvent(order_id=order.id, at=stamp.at, user_id=stamp.user_id, kind=kind, note=note)
    )


def _next_number(session: Session) -> str:
    def first(query: Any) -> Any:
        return session.exec(query.execution_options(**EVERYWHERE)).first()

    last_id = first(select(func.max(WorkOrder.id))) or 0
    numbers = (f"WO-{serial:05}" for serial in count(last_id + 1))
    return next(n for n in numbers if not first(select(WorkOrder.id).where(WorkOrder.number == n)))
