"""When a plan falls due next, worked out from the plan and what became of its last order."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import count, takewhile

from sqlmodel import Session, col, func, select

from analytics.signals import Quantity
from assetapp.core.language.i18n import _
from assetapp.core.values.times import start_of_day
from assetapp.maintenance.plans.models import Basis, Occurrence, Plan
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.readings.quantities import shown
from assetapp.plant.results.meter import Meter

_DAY = timedelta(days=1)
_LONGEST_FORECAST_DAYS = 50 * 365


@dataclass(frozen=True, order=True)
class Due:
    """A due date. If hours or starts bring it about, `totals` has their lifetime total then."""

    day: date
    totals: dict[str, float] = field(default_factory=dict, compare=False)


class Progress:
    """Where a plan stands, given `last`, its latest occurrence that has an order.

    To look beyond an open order, we assume that it is done on its due date, or today if it is
    overdue.
    """

    def __init__(
        self, session: Session, plan: Plan, last: Occurrence | None, now: datetime
    ) -> None:
        self.plan = plan
        self.last = last
        self.today = plan.asset.site.today(now)
        self._session = session
        self._now = now
        self._triggers = plan.triggers
        self._last_order = last.order if last else None
        self._starts_afresh = _starts_afresh(plan, last)

    @property
    def open_order(self) -> WorkOrder | None:
        if self._last_order and self._last_order.unfinished:
            return self._last_order
        return None

    @cached_property
    def following(self) -> Due | None:
        """The first occurrence that has no order yet, by whichever trigger comes first.

        It is None when the plan goes by hours or starts alone, and the counter gives no forecast.
        """
        candidates = []
        if calendar_day := next(self._calendar_dates(), None):
            candidates.append(Due(calendar_day))
        for quantity, total in self._totals_when_due.items():
            if day := self._meters[quantity].day_of(total):
                candidates.append(Due(max(day, self._earliest_next_day), {quantity.value: total}))
        return min(candidates, default=None)

    @property
    def next_due(self) -> date | None:
        """The due date of the open order or, with none, of the following occurrence."""
        if order := self.open_order:
            return order.due
        return self.following.day if self.following else None

    def coming(self) -> Iterator[date]:
        """The dates that have no order yet, if each job is done on its day. There may be no end."""
        if not self._triggers.counts:
            yield from self._calendar_dates()
            return
        if self.following is None:
            return
        yield self.following.day

        start = max(self.following.day, self.today)
        interval = self._triggers.interval
        days_by_use = self._days_between_jobs_by_use()
        if interval and interval.longest_days <= days_by_use:
            yield from interval.dates(start, start + _DAY)
        elif days_by_use < _LONGEST_FORECAST_DAYS:
            for job_number in count(1):
                yield start + timedelta(days=round(job_number * days_by_use))

    def passed(self, until: date) -> list[date]:
        """The dates of a fixed calendar that went by while the last order was open.

        They end at the order's closing or, while it is still open, the day before `until`.
        """
        plan = self.plan
        interval = self._triggers.interval
        if plan.basis != Basis.FIXED or self._triggers.counts:
            return []
        if not (self._last_order and interval and plan.first_due):
            return []
        start = max(self._earliest_next_day, plan.resumed_on or date.min)
        end = self._last_order.closed_on or until
        return list(takewhile(lambda day: day < end, interval.dates(plan.first_due, start)))

    @property
    def use_left(self) -> str:
        """For a plan by hours or starts: how many are left, or why that is not known."""
        if self.open_order or not self._triggers.counts:
            return ""
        if not any(meter.last for meter in self._meters.values()):
            return _("Needs a counter reading")
        phrases = []
        for quantity, total_when_due in self._totals_when_due.items():
            if last_reading := self._meters[quantity].last:
                _time, total_now = last_reading
                amount = shown(quantity, max(total_when_due - total_now, 0), as_typed=True)
                phrases.append(_("%(amount)s to go", amount=amount))
        return " · ".join(phrases)

    @cached_property
    def _meters(self) -> dict[Quantity, Meter]:
        return {
            quantity: Meter(self._session, self.plan.asset, quantity, self._now)
            for quantity in self._triggers.counts
        }

    @property
    def _earliest_next_day(self) -> date:
        return self.last.due + _DAY if self.last else date.min

    @property
    def _counts_from_completion(self) -> bool:
        """A floating plan counts from when the work was done, and a cancelled order never was."""
        cancelled = self._last_order and self._last_order.status == OrderStatus.CANCELLED
        return self.plan.basis == Basis.FLOATING and not cancelled

    def _days_between_jobs_by_use(self) -> float:
        """How many days the quickest counter takes over its interval, at the present rate."""
        shortest_days = math.inf
        for quantity, use_between_jobs in self._triggers.steps.items():
            if daily_use := self._meters[quantity].daily_use:
                shortest_days = min(shortest_days, use_between_jobs / daily_use)
        return max(shortest_days, 1)

    def _calendar_dates(self) -> Iterator[date]:
        """The dates after the last order on which the calendar alone would bring the work due."""
        plan = self.plan
        interval = self._triggers.interval
        if plan.first_due is None:
            return iter([])
        if interval is None:
            return iter([plan.first_due] if self._starts_afresh else [])

        # The dates are whole intervals after `anchor`, and those before `start` are dropped.
        anchor = plan.first_due
        start = plan.first_due
        if self.last and self._last_order:
            done_on = self._done_on(self._last_order)
            start = max(self.last.due, done_on) + _DAY
            keeps_first_dates = plan.basis == Basis.FIXED and not self._triggers.counts
            if self._starts_afresh or keeps_first_dates:
                anchor = plan.first_due
            elif self._counts_from_completion:
                anchor = max(interval.after(done_on), self._earliest_next_day)
                start = anchor
            else:
                anchor = interval.after(self.last.due)
        return interval.dates(anchor, max(start, plan.resumed_on or start))

    def _done_on(self, order: WorkOrder) -> date:
        """The day on which the order was closed, or is assumed to be."""
        return order.closed_on or max(self.today, order.due or self.today)

    @cached_property
    def _totals_when_due(self) -> dict[Quantity, float]:
        """The lifetime totals at which the work is next due, for the counters that have one."""
        totals = {}
        for quantity, use_between_jobs in self._triggers.steps.items():
            total = self._next_total(quantity, use_between_jobs)
            if total is not None:
                totals[quantity] = total
        return totals

    def _next_total(self, quantity: Quantity, use_between_jobs: float) -> float | None:
        meter = self._meters[quantity]
        if meter.first is None:
            return None
        if self._starts_afresh or not (self.last and self._last_order):
            starting_total = self._starting_total(meter)
            return None if starting_total is None else starting_total + use_between_jobs

        when_due = self.last.totals.get(quantity.value, meter.total_on(self.last.due) or 0)
        when_done = self._total_when_done(meter, self._last_order)
        if self._counts_from_completion:
            if self.open_order:
                when_done = max(when_done, when_due)
            return when_done + use_between_jobs
        # A fixed plan keeps to its multiples, and skips those that late work has gone past.
        intervals_overrun = math.floor(max(when_done - when_due, 0) / use_between_jobs)
        return when_due + use_between_jobs * (intervals_overrun + 1)

    def _starting_total(self, meter: Meter) -> float | None:
        """The total from which the first job is counted. None if only its date decides it."""
        if self.plan.first_due is None:
            assert meter.first is not None
            _time, first_total = meter.first
            return first_total
        interval = self._triggers.interval
        if interval is None:
            return None
        # The work is taken as last done one interval before its first date.
        return meter.total_on(interval.after(self.plan.first_due, -1)) or 0

    def _total_when_done(self, meter: Meter, order: WorkOrder) -> float:
        done_at = order.closed_at or self._now
        zone = self.plan.asset.site.zone
        if order.closed_on and done_at == start_of_day(order.closed_on, zone):
            # Midnight means that only the date is known, so the whole day's use is counted.
            done_at += _DAY - timedelta(milliseconds=1)
        return meter.estimate_at(done_at) or 0


def _starts_afresh(plan: Plan, last: Occurrence | None) -> bool:
    """Whether the plan has had no order, or its first due date was moved to after the last one."""
    if last is None:
        return True
    if plan.first_due is None or plan.first_due == last.first_due:
        return False
    return plan.first_due > last.due


def progress_of(session: Session, plans: Sequence[Plan], now: datetime) -> list[Progress]:
    """The progress of each plan, in the same order."""
    latest_ids = (
        select(func.max(Occurrence.id))
        .where(col(Occurrence.order_id).is_not(None))
        .where(col(Occurrence.plan_id).in_([plan.id for plan in plans]))
        .group_by(col(Occurrence.plan_id))
    )
    latest = session.exec(select(Occurrence).where(col(Occurrence.id).in_(latest_ids)))
    last_by_plan = {occurrence.plan_id: occurrence for occurrence in latest}
    return [Progress(session, plan, last_by_plan.get(plan.id), now) for plan in plans]
