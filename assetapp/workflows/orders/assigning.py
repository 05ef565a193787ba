"""Giving a work order to someone, and telling them."""

from sqlmodel import Session

from analytics.condition.findings import Severity
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, lazy_text
from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.models import EventKind, WorkOrder
from assetapp.maintenance.work_orders.notices import order_event
from assetapp.maintenance.work_orders.service import log_event
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.notices.outbox import enqueue


def assign_order(session: Session, order: WorkOrder, user_id: int | None, stamp: Stamp) -> bool:
    """Give an order to a user, or with None to nobody. Returns whether the assignee changed."""
    with writing(session):
        if user_id == order.assignee_id:
            return False
        name = _("Nobody") if user_id is None else _assignee_for(session, order, user_id).label
        order.assignee_id = user_id
        log_event(session, order.id, EventKind.ASSIGNED, stamp, f"→ {name}")
        tell_assignee(session, order, stamp)
    return True


def tell_assignee(session: Session, order: WorkOrder, stamp: Stamp) -> None:
    """Queue a notice for whoever has an unfinished order, unless they gave it to themselves.

    Each person is told of each order once.
    """
    if not order.unfinished or order.assignee_id in (None, stamp.user_id):
        return
    event = order_event(
        order,
        topic=f"assigned:{order.assignee_id}",
        headline=lazy_text(lambda: _("%(number)s is assigned to you", number=order.number)),
        severity=Severity.WARNING,
        user_id=order.assignee_id,
    )
    enqueue(session, event, stamp.at)


def require_worker(user: User | None) -> User:
    """Refuse anyone but an active user whose role allows work."""
    if user is None or not user.active or not user.may(Role.TECHNICIAN):
        raise RefusedError(_("Work goes to an active technician, planner or admin."), "assignee_id")
    return user


def _assignee_for(session: Session, order: WorkOrder, user_id: int) -> User:
    user = require_worker(session.get(User, user_id))
    if not user.may_see(order.asset.site_id):
        message = _("%(name)s does not work at this site.", name=user.label)
        raise RefusedError(message, "assignee_id")
    return user
