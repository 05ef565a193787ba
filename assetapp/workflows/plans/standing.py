"""What a plan calls for at a given time: the one set of conditions that the sweep acts on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from sqlmodel import Session, col, select

from assetapp.maintenance.alerts.models import IS_OPEN, Alert
from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.plans.progress import Due, Progress, progress_of
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder


@dataclass(frozen=True)
class PlanStanding:
    """A plan's progress, beside the alert and the missed dates that are stored for it."""

    progress: Progress
    open_alert: Alert | None
    missed_dates: set[date]

    @property
    def is_settled(self) -> bool:
        """Whether the plan calls for nothing at all."""
        return not (
            self.order_to_recheck
            or self.dates_newly_missed
            or self.dates_met_after_all
            or self.due_to_order
            or self.alert_to_clear
            or self.order_to_alert
        )

    @property
    def order_to_recheck(self) -> WorkOrder | None:
        """An untouched order that hours or starts brought due, as the counter may be corrected."""
        last = self.progress.last
        order = self.progress.open_order
        if not (self.progress.plan.running and last and last.totals and order):
            return None
        untouched = order.status == OrderStatus.OPEN and order.deferred_from is None
        return order if untouched else None

    @property
    def dates_newly_missed(self) -> list[date]:
        """The dates that went by while the last order was open, and are not recorded yet."""
        if not self.progress.plan.running:
            return []
        passed = self.progress.passed(self.progress.today)
        return [day for day in passed if day not in self.missed_dates]

    @property
    def dates_met_after_all(self) -> list[date]:
        """Dates recorded as missed, though work that was entered later had been done by then."""
        last = self.progress.last
        if not (self.progress.plan.running and last and last.order):
            return []
        closed_on = last.order.closed_on
        if closed_on is None:
            return []
        return [day for day in self.missed_dates if day > last.due and day >= closed_on]

    @property
    def due_to_order(self) -> Due | None:
        """The next occurrence, once its lead days have begun and no earlier order is open."""
        plan = self.progress.plan
        if not plan.running or self.progress.open_order:
            return None
        due = self.progress.following
        if due and self.progress.today >= due.day - timedelta(days=plan.lead_days):
            return due
        return None

    @property
    def alert_to_clear(self) -> Alert | None:
        """The open alert, if its order has been closed or the asset retired."""
        order = self._order_needing_alert
        if self.open_alert and order and self.open_alert.order_id == order.id:
            return None
        return self.open_alert

    @property
    def order_to_alert(self) -> WorkOrder | None:
        """The open order, if it has no open alert."""
        if self.open_alert and not self.alert_to_clear:
            return None
        return self._order_needing_alert

    @property
    def _order_needing_alert(self) -> WorkOrder | None:
        return None if self.progress.plan.asset.retired else self.progress.open_order


def alert_subject(plan: Plan) -> str:
    """What tells a plan's alerts apart from those of the asset's other plans."""
    return f"plan:{plan.id}"


def standings_of(session: Session, plans: Sequence[Plan], now: datetime) -> list[PlanStanding]:
    """The standing of each plan, with one query for each kind of record."""
    open_alerts = select(Alert).where(
        col(Alert.asset_id).in_({plan.asset_id for plan in plans}),
        col(Alert.subject).in_([alert_subject(plan) for plan in plans]),
        IS_OPEN,
    )
    alert_by_subject = {alert.subject: alert for alert in session.exec(open_alerts)}

    missed = select(col(Occurrence.plan_id), col(Occurrence.due)).where(
        col(Occurrence.plan_id).in_([plan.id for plan in plans]),
        col(Occurrence.order_id).is_(None),
    )
    missed_by_plan: dict[int, set[date]] = defaultdict(set)
    for plan_id, due in session.exec(missed):
        missed_by_plan[plan_id].add(due)

    return [
        PlanStanding(
            progress=progress,
            open_alert=alert_by_subject.get(alert_subject(progress.plan)),
            missed_dates=missed_by_plan[progress.plan.id],
        )
        for progress in progress_of(session, plans, now)
    ]
