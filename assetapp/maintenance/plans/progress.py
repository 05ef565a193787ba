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


@dataclass(frozen=True, order=True)
class Due:
    """A date, and the hours or starts that bring it about, unless the calendar does."""

    day: date
    totals: dict[str, float] = field(default_factory=dict, compare=False)


class Progress:
    """A plan with its last occurrence that had an order.

    An open order is taken as done when it is due, or now if it is overdue.
    """

    def __init__(
        self, session: Session, plan: Plan, last: Occurrence | None, now: datetime
    ) -> None:
        self.plan, self.last, self.today = plan, last, plan.asset.site.today(now)
        self._session, self._now, self._triggers = session, now, plan.triggers
        self._order = last.order if last else None
        # A first due date that was moved to after the last order is a fresh start.
        moved = last and plan.first_due not in (None, last.first_due)
        self._fresh = last is None or bool(moved and plan.first_due and plan.first_due > last.due)

    @property
    def open_order(self) -> WorkOrder | None:
        return self._order if self._order and self._order.unfinished else None

    @cached_property
    def following(self) -> Due | None:
        """The first occurrence that has no order. None while hours or starts foretell nothing."""
        options = [Due(day) for day in [next(self._calendar(), None)] if day]
        for quantity, target in self._targets.items():
            if day := self._meters[quantity].day_of(target):
                options.append(Due(max(day, self._earliest), {quantity.value: target}))
        return min(options, default=None)

    @property
    def next_due(self) -> date | None:
        if order := self.open_order:
            return order.due
        return self.following.day if self.following else None

    def coming(self) -> Iterator[date]:
        """The dates that have no order yet, if each job is done on its day."""
        if not self._triggers.counts:
            yield from self._calendar()
        elif self.following:
            yield self.following.day
            start, interval = max(self.following.day, self.today), self._triggers.interval
            rates = ((step, self._meters[q].daily_use) for q, step in self._triggers.steps.items())
            days = min((max(step / rate, 1) for step, rate in rates if rate), default=math.inf)
            if interval and interval.longest_days <= days:
                yield from interval.dates(start, start + _DAY)
            elif days < 50 * 365:
                yield from (start + timedelta(days=round(n * days)) for n in count(1))

    def passed(self, until: date) -> list[date]:
        """The dates of a fixed calendar that went by while the last order was open."""
        plan, interval = self.plan, self._triggers.interval
        keeps_dates = plan.basis == Basis.FIXED and not self._triggers.counts
        if not (self.last and self._order and interval and plan.first_due and keeps_dates):
            return []
        end = self._order.closed_on or until
        start = max(self.last.due + _DAY, plan.resumed_on or date.min)
        return list(takewhile(lambda day: day < end, interval.dates(plan.first_due, start)))

    @property
    def use_left(self) -> str:
        """For a plan by hours or starts: how far it has to go, or why that is not known."""
        if self.open_order or not self._triggers.counts:
            return ""
        if not any(meter.last for meter in self._meters.values()):
            return _("Needs a counter reading")
        left = (
            _(
                "%(amount)s to go",
                amount=shown(quantity, max(target - meter.last[1], 0), as_typed=True),
            )
            for quantity, target in self._targets.items()
            if (meter := self._meters[quantity]).last
        )
        return " · ".join(left)

    @cached_property
    def _meters(self) -> dict[Quantity, Meter]:
        return {
            q: Meter(self._session, self.plan.asset, q, self._now) for q in self._triggers.counts
        }

    @property
    def _earliest(self) -> date:
        return self.last.due + _DAY if self.last else date.min

    @property
    def _counts_from_completion(self) -> bool:
        cancelled = self._order and self._order.status == OrderStatus.CANCELLED
        return self.plan.basis == Basis.FLOATING and not cancelled

    def _calendar(self) -> Iterator[date]:
        plan, interval = self.plan, self._triggers.interval
        if plan.first_due is None:
            return iter(())
        if interval is None:
            return iter([plan.first_due] if self._fresh else [])
        anchor = start = plan.first_due
        if self.last and self._order:
            done_on = self._order.closed_on or max(self.today, self._order.due or self.today)
            start = max(self.last.due, done_on) + _DAY
            if not self._fresh and self._counts_from_completion:
                anchor = start = max(interval.after(done_on), self._earliest)
            elif not self._fresh and (plan.basis == Basis.FLOATING or self._triggers.counts):
                anchor = interval.after(self.last.due)
        return interval.dates(anchor, max(start, plan.resumed_on or start))

    @cached_property
    def _targets(self) -> dict[Quantity, float]:
        """The lifetime totals at which the work is next due."""
        found = {q: self._target(q, step) for q, step in self._triggers.steps.items()}
        return {quantity: total for quantity, total in found.items() if total is not None}

    def _target(self, quantity: Quantity, step: float) -> float | None:
        meter, plan, interval = self._meters[quantity], self.plan, self._triggers.interval
        if meter.first is None:
            return None
        if self._fresh or not (self.last and self._order):
            if plan.first_due is None:
                return meter.first[1] + step
            # The work is taken as last done one interval before its first date.
            return (
                (meter.total_on(interval.after(plan.first_due, -1)) or 0) + step
                if interval
                else None
            )
        when_due = self.last.totals.get(quantity.value, meter.total_on(self.last.due) or 0)
        when_done = self._total_when_done(meter, self._order)
        if self._counts_from_completion:
            return (max(when_done, when_due) if self.open_order else when_done) + step
        return when_due + step * (math.floor(max(when_done - when_due, 0) / step) + 1)

    def _total_when_done(self, meter: Meter, order: WorkOrder) -> float:
        done_at, zone = order.closed_at or self._now, self.plan.asset.site.zone
        if order.closed_on and done_at == start_of_day(order.closed_on, zone):
            done_at += _DAY - timedelta(milliseconds=1)  # Only the date is known.
        return meter.estimate_at(done_at) or 0


def progress_of(session: Session, plans: Sequence[Plan], now: datetime) -> list[Progress]:
    newest = select(func.max(Occurrence.id)).where(col(Occurrence.order_id).is_not(None))
    newest = newest.where(col(Occurrence.plan_id).in_([plan.id for plan in plans]))
    query = select(Occurrence).where(
        col(Occurrence.id).in_(newest.group_by(col(Occurrence.plan_id)))
    )
    last = {occurrence.plan_id: occurrence for occurrence in session.exec(query)}
    return [Progress(session, plan, last.get(plan.id), now) for plan in plans]
