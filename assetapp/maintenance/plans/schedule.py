"""Work by date: the plans' occurrences, and with them every other order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import takewhile

from sqlmodel import Session, col, func, or_, select

from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderStatus, WorkOrder
from assetapp.plant.assets.models import Asset


@dataclass(frozen=True)
class Entry:
    """One occurrence of a plan: with its order, `missed`, or still to come."""

    plan: Plan
    due: date
    order: WorkOrder | None = None
    missed: bool = False


@dataclass(frozen=True)
class Work:
    """An order, or an occurrence of a plan that has none yet."""

    due: date | None
    source: WorkOrder | Plan

    @property
    def order(self) -> WorkOrder | None:
        return self.source if isinstance(self.source, WorkOrder) else None

    @property
    def title(self) -> str:
        return self.source.title if isinstance(self.source, WorkOrder) else self.source.task

    @property
    def asset(self) -> Asset:
        return self.source.asset

    @property
    def to_do(self) -> bool:
        return self.order is None or self.order.unfinished


def all_plans(session: Session, asset_id: int | None = None) -> Sequence[Plan]:
    query = select(Plan) if asset_id is None else select(Plan).where(Plan.asset_id == asset_id)
    return session.exec(query.order_by(col(Plan.id))).all()


def missed_in_last_year(session: Session, today: date) -> dict[int, int]:
    """By plan, the dates that passed while an earlier order was still open."""
    query = select(Occurrence.plan_id, func.count()).group_by(col(Occurrence.plan_id))
    query = query.where(
        col(Occurrence.order_id).is_(None), Occurrence.due > today - timedelta(days=365)
    )
    return dict(session.exec(query).all())


def schedule(
    session: Session, plans: Sequence[Plan], first: date, last: date, now: datetime
) -> list[Entry]:
    """Every occurrence between two dates, both included: the past as it was, then the forecast."""
    by_id = {plan.id: plan for plan in plans}
    stored = select(Occurrence).where(
        col(Occurrence.plan_id).in_(by_id), col(Occurrence.due).between(first, last)
    )
    entries = {
        (one.plan_id, one.due): Entry(by_id[one.plan_id], one.due, one.order, one.order is None)
        for one in session.exec(stored)
    }
    for progress in progress_of(session, [plan for plan in plans if plan.running], now):
        plan, today = progress.plan, progress.today
        for due in takewhile(lambda day: day <= last, progress.coming()):
            entries.setdefault((plan.id, due), Entry(plan, due))
        if order := progress.open_order:
            # Dates that the open order stands in for: until today, or its deferred date.
            for due in progress.passed(max(today, order.due or today) + timedelta(days=1)):
                entries.setdefault((plan.id, due), Entry(plan, due, missed=due < today))
    within = (entry for entry in entries.values() if first <= entry.due <= last)
    return sorted(within, key=lambda entry: (entry.due, entry.plan.asset.tag, entry.plan.task))


def agenda(
    session: Session, first: date, last: date, now: datetime, *, backlog: bool = False
) -> list[Work]:
    """All work due between two dates. The `backlog` adds every other unfinished order."""
    dated = col(WorkOrder.due).between(first, last) & (
        col(WorkOrder.status) != OrderStatus.CANCELLED
    )
    wanted = or_(dated, col(WorkOrder.status).in_(UNFINISHED)) if backlog else dated
    work = [Work(order.due, order) for order in session.exec(select(WorkOrder).where(wanted))]
    entries = schedule(session, all_plans(session), first, last, now)
    work += [Work(entry.due, entry.plan) for entry in entries if not (entry.order or entry.missed)]
    return sorted(work, key=lambda one: (one.due or date.max, one.asset.tag, one.source.id))
