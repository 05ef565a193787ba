"""Work by date: the plans' occurrences, and with them every other order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import takewhile

from sqlmodel import Session, and_, col, func, or_, select

from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.plans.progress import Progress, progress_of
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderStatus, WorkOrder
from assetapp.plant.assets.models import Asset


@dataclass(frozen=True)
class Entry:
    """A date on which a plan falls due. It has an order, or was missed, or is still to come."""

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
    """For each plan's id, how many of its dates passed while an earlier order was still open."""
    query = select(Occurrence.plan_id, func.count()).group_by(col(Occurrence.plan_id))
    query = query.where(
        col(Occurrence.order_id).is_(None), Occurrence.due > today - timedelta(days=365)
    )
    return dict(session.exec(query).all())


def schedule(
    session: Session, plans: Sequence[Plan], first: date, last: date, now: datetime
) -> list[Entry]:
    """Every occurrence between two dates, both included: the past as it was, then the forecast."""
    plan_by_id = {plan.id: plan for plan in plans}
    entries: dict[tuple[int, date], Entry] = {}

    stored = select(Occurrence).where(
        col(Occurrence.plan_id).in_(plan_by_id), col(Occurrence.due).between(first, last)
    )
    for occurrence in session.exec(stored):
        plan = plan_by_id[occurrence.plan_id]
        missed = occurrence.order is None
        entries[plan.id, occurrence.due] = Entry(plan, occurrence.due, occurrence.order, missed)

    running_plans = [plan for plan in plans if plan.running]
    for progress in progress_of(session, running_plans, now):
        for entry in _forecast(progress, last):
            entries.setdefault((entry.plan.id, entry.due), entry)

    in_range = [entry for entry in entries.values() if first <= entry.due <= last]
    return sorted(in_range, key=lambda entry: (entry.due, entry.plan.asset.tag, entry.plan.task))


def _forecast(progress: Progress, last: date) -> Iterator[Entry]:
    """A plan's dates that have no order of their own."""
    for due in takewhile(lambda day: day <= last, progress.coming()):
        yield Entry(progress.plan, due)
    if order := progress.open_order:
        # An open order stands in for every date until today, or until its deferred date.
        stands_in_until = max(progress.today, order.due or progress.today)
        for due in progress.passed(stands_in_until + timedelta(days=1)):
            yield Entry(progress.plan, due, missed=due < progress.today)


def agenda(
    session: Session, first: date, last: date, now: datetime, *, backlog: bool = False
) -> list[Work]:
    """All work due between two dates. The `backlog` adds every other unfinished order."""
    wanted = and_(
        col(WorkOrder.due).between(first, last), col(WorkOrder.status) != OrderStatus.CANCELLED
    )
    if backlog:
        wanted = or_(wanted, col(WorkOrder.status).in_(UNFINISHED))
    jobs = [Work(order.due, order) for order in session.exec(select(WorkOrder).where(wanted))]
    for entry in schedule(session, all_plans(session), first, last, now):
        if entry.order is None and not entry.missed:
            jobs.append(Work(entry.due, entry.plan))
    return sorted(jobs, key=lambda job: (job.due or date.max, job.asset.tag, job.source.id))
