"""Raising and editing a work order from values that may name its assignee."""

from sqlmodel import Session

from assetapp.core.database.transactions import writing
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.service import create_order, save_details
from assetapp.workflows.orders.assigning import assign_order


def raise_order(session: Session, values: Values, stamp: Stamp) -> WorkOrder:
    """Make a new open order, and give it to the user in `assignee_id`, if there is one."""
    with writing(session):
        order = create_order(session, without_assignee(values), stamp)
        assign_order(session, order, values.get("assignee_id"), stamp)
    return order


def edit_order(session: Session, order: WorkOrder, values: Values, stamp: Stamp) -> bool:
    """Change an order's details and assignee. Returns whether anything differed."""
    with writing(session):
        # The details go first, as restricting an order withdraws its unsent notices.
        edited = save_details(session, order, without_assignee(values), stamp)
        assignee_id = values.get("assignee_id", order.assignee_id)
        reassigned = assign_order(session, order, assignee_id, stamp)
    return edited or reassigned


def without_assignee(values: Values) -> Values:
    return {name: value for name, value in values.items() if name != "assignee_id"}
