"""Keeping restricted orders, and other sites, from those who may not see them."""

from sqlalchemy import event
from sqlalchemy.orm import ORMExecuteState, with_loader_criteria
from sqlmodel import Session, col

from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.assets.boundary import confine


def read_as(session: Session, user: User) -> None:
    """From now on the session's reads leave out what the user may not see.

    A write still sees restricted orders, or rules such as one order for each alert would fail.
    """
    if user.site_ids is not None:
        confine(session, user.site_ids)
    if user.may(Role.PLANNER):
        return
    user_id = user.id
    allowed = with_loader_criteria(
        WorkOrder,
        ~col(WorkOrder.restricted) | (col(WorkOrder.assignee_id) == user_id),
        include_aliases=True,
    )

    @event.listens_for(session, "do_orm_execute")
    def narrow(query: ORMExecuteState) -> None:
        if query.is_select and not session.info.get("writing"):
            query.statement = query.statement.options(allowed)
