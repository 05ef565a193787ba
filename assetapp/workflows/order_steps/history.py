"""Loading work orders that were raised, and perhaps done, outside the application."""

from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import CLOCK_SLACK, Stamp
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.maintenance.work_orders.service import create_order, save_details
from assetapp.maintenance.work_orders.steps import CANCEL, COMPLETE, HOLD, REOPEN, START
from assetapp.workflows.order_steps.service import Completion, take_step
from assetapp.workflows.orders.assigning import assign_order
from assetapp.workflows.orders.editing import without_assignee

_STEP_TO = {step.target: step for step in (START, COMPLETE, HOLD, CANCEL, REOPEN)}


@dataclass(frozen=True, kw_only=True)
class PastOrder:
    """An order as another record has it. What is None or left out stays as it is."""

    values: Values  # the details, and perhaps `assignee_id`
    status: OrderStatus | None
    created_at: datetime | None
    finished_at: datetime | None
    source: str  # the name of the file, for the order's history

    def changes_status_of(self, order: WorkOrder | None) -> bool:
        """Whether it gives the order another status or time of completion. None is a new order."""
        if self.status is None:
            return False
        if order is None:
            return self.status != OrderStatus.OPEN
        return self.status != order.status or self.finished_at not in (None, order.closed_at)


def add_past_order(session: Session, asset_id: int, past: PastOrder, stamp: Stamp) -> WorkOrder:
    with writing(session):
        if past.created_at and past.created_at > stamp.at + CLOCK_SLACK:
            raise RefusedError(_("That time is in the future."), "created_at")
        order = create_order(session, without_assignee(past.values) | {"asset_id": asset_id}, stamp)
        order.created_at = past.created_at or past.finished_at or stamp.at
        update_from_past(session, order, past, stamp)
    return order


def update_from_past(session: Session, order: WorkOrder, past: PastOrder, stamp: Stamp) -> bool:
    """Bring an order in line with the other record. Returns whether anything differed.

    `take_step` lists the checks that history skips.
    """
    with writing(session):
        edited = save_details(session, order, without_assignee(past.values), stamp)
        assignee_id = past.values.get("assignee_id", order.assignee_id)
        # Only the person who is left with unfinished work hears of it. So an order that opens
        # again is assigned first, and any other is assigned once it has its status.
        reassigned = False
        if not order.unfinished:
            reassigned = assign_order(session, order, assignee_id, stamp)
        moved = _take_past_step(session, order, past, stamp)
        reassigned |= assign_order(session, order, assignee_id, stamp)
    return edited or moved or reassigned


def _take_past_step(session: Session, order: WorkOrder, past: PastOrder, stamp: Stamp) -> bool:
    if past.status is None or not past.changes_status_of(order):
        return False
    note = _("From %(file)s", file=past.source)
    completion = Completion(finished_at=past.finished_at)
    take_step(session, order, _STEP_TO[past.status], stamp, note, completion, as_history=True)
    return True
