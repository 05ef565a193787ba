"""Keeping restricted orders, and other sites, from users who may not see them."""

from typing import TypeVar

from sqlalchemy import Executable, event
from sqlalchemy.orm import ORMExecuteState, with_loader_criteria
from sqlmodel import Session, col

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.assets.boundary import confine

QueryT = TypeVar("QueryT", bound=Executable)
_INCLUDING_RESTRICTED = "including_restricted"


class RestrictedOrderError(RefusedError):
    """The work that a user asks for is already under way, in an order that they may not see."""

    def __init__(self) -> None:
        super().__init__(_("It already has an order, which is restricted."))


def read_as(session: Session, user: User) -> None:
    """Make every later query of the session leave out what the user may not see.

    This holds inside a transaction as well as outside one. A rule that must count a restricted
    order asks for it with `including_restricted`.
    """
    if user.site_ids is not None:
        confine(session, user.site_ids)
    if user.may(Role.PLANNER):
        return
    may_see = ~col(WorkOrder.restricted) | (col(WorkOrder.assignee_id) == user.id)
    visible_orders = with_loader_criteria(WorkOrder, may_see, include_aliases=True)

    @event.listens_for(session, "do_orm_execute")
    def hide_restricted(query: ORMExecuteState) -> None:
        if query.is_select and not query.execution_options.get(_INCLUDING_RESTRICTED):
            query.statement = query.statement.options(visible_orders)


def including_restricted(query: QueryT) -> QueryT:
    """The same query, which also finds the orders that are hidden from the session's user.

    Select only the columns that the rule needs, and show the user none of the order's text.
    """
    return query.execution_options(**{_INCLUDING_RESTRICTED: True})
