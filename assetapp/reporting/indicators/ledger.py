"""The records that indicators rest on, read once for any number of periods."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlmodel import Session, col, func, select

from analytics.reliability.spans import Span, covered_s, merged
from assetapp.core.database.audit import Change
from assetapp.core.values.times import from_ms, start_of_day
from assetapp.engineering.savings.promises import OrderedMeasure, ordered_measures
from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.work_orders.costs import Totals, totals_by_order
from assetapp.maintenance.work_orders.downtime import hidden_stops
from assetapp.maintenance.work_orders.models import (
    EventKind,
    OrderEvent,
    OrderStatus,
    OrderType,
    WorkOrder,
)
from assetapp.maintenance.work_orders.visibility import including_restricted
from assetapp.plant.assets.models import Asset, Status
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.queries import visible
from assetapp.reporting.indicators.selection import Selection

# Planned work is in time until this share of its plan's calendar interval has passed.
_GRACE_SHARE = 0.1
# The events that start or end a stretch of work on an order.
_WORK_EVENTS = (
    EventKind.STARTED,
    EventKind.HELD,
    EventKind.HELD_FOR_SHUTDOWN,
    EventKind.COMPLETED,
    EventKind.CANCELLED,
)


class Stop(NamedTuple):
    """The time for which an order says that its asset was out of service."""

    order: WorkOrder
    start: datetime
    end: datetime

    @property
    def span(self) -> Span:
        return self.start, self.end


@dataclass(frozen=True)
class Failure:
    """A corrective order. Several orders for one stop count as one failure."""

    orders: list[WorkOrder]
    at: datetime
    stop: Span | None = None
    repair_s: float | None = None  # known once the stop is over

    @property
    def asset(self) -> Asset:
        return self.orders[0].asset

    @property
    def mode(self) -> str | None:
        """The failure mode of the first order that has one."""
        return next((order.failure_mode for order in self.orders if order.failure_mode), None)

    @property
    def down_s(self) -> float | None:
        return covered_s([self.stop]) if self.stop else None


@dataclass(frozen=True)
class DueTask:
    """Preventive work that fell due.

    It has no order if its date passed while the plan's previous order was still open.
    """

    asset: Asset
    task: str
    due: date
    last_day_of_grace: date
    order: WorkOrder | None

    @property
    def done_on(self) -> date | None:
        if self.order and self.order.status == OrderStatus.COMPLETED:
            return self.order.closed_on
        return None

    @property
    def in_time(self) -> bool:
        return self.done_on is not None and self.done_on <= self.last_day_of_grace

    def can_be_judged(self, now: datetime) -> bool:
        """Whether the outcome is known. An unfinished order may still be done within its grace."""
        if self.order is None or not self.order.unfinished:
            return True
        return self.asset.site.today(now) > self.last_day_of_grace


def opened_at(order: WorkOrder) -> datetime:
    """The earliest time that an order records.

    This is not always its creation, as imported history was closed before it was entered.
    """
    return min(filter(None, [order.created_at, order.closed_at, order.down_from]))


def _is_failure(order: WorkOrder) -> bool:
    return order.type == OrderType.CORRECTIVE and order.status != OrderStatus.CANCELLED


class Ledger:
    """The records for a selection, for the period before it and for its trend.

    They are read in a fixed number of queries. Given `back_to`, the ledger also serves any other
    period of the same assets that begins on or after that day.
    """

    def __init__(
        self, session: Session, selection: Selection, now: datetime, back_to: date = date.max
    ) -> None:
        self.session = session
        self.selection = selection
        self.now = now
        self.assets = session.exec(
            select(Asset).where(*selection.conditions).order_by(Asset.tag)
        ).all()
        self._asset_ids = select(Asset.id).where(*selection.conditions)
        self._first_day = min(selection.before.first, selection.months[0].first, back_to)
        # One day earlier in UTC is early enough in any time zone.
        since = start_of_day(self._first_day - timedelta(days=1), ZoneInfo("UTC"))
        self._order_condition = col(WorkOrder.asset_id).in_(self._asset_ids) & sa.or_(
            col(WorkOrder.closed_at).is_(None),
            col(WorkOrder.closed_at) >= since,
            col(WorkOrder.down_until) >= since,
            col(WorkOrder.due) >= self._first_day,
        )
        query = select(WorkOrder).where(self._order_condition).order_by(col(WorkOrder.id))
        self.orders: Sequence[WorkOrder] = session.exec(query).all()

    @cached_property
    def totals(self) -> dict[int, Totals]:
        """The hours and costs of each order, by its id."""
        return totals_by_order(self.session, self._order_condition)

    @cached_property
    def measures(self) -> list[OrderedMeasure]:
        """The energy-saving measures that have a work order."""
        return ordered_measures(self.session, *self.selection.conditions)

    @cached_property
    def stops(self) -> dict[int, list[Stop]]:
        """The stops by asset id. A stop with no end lasts until its order closed, or until now."""
        stops = defaultdict(list)
        for order in [*self.orders, *hidden_stops(self.session, self._order_condition)]:
            if order.down_from is None:
                continue
            # A cancelled report of a stop that was never ended is taken for a mistake.
            if order.status == OrderStatus.CANCELLED and order.down_until is None:
                continue
            end = order.down_until or order.closed_at or self.now
            stops[order.asset_id].append(Stop(order, order.down_from, max(end, order.down_from)))
        return dict(stops)

    @cached_property
    def failures(self) -> list[Failure]:
        """The failures, with or without a stop, from the oldest to the newest."""
        failures = [
            Failure([order], at=opened_at(order))
            for order in self.orders
            if _is_failure(order) and not order.down_from
        ]
        for stops in self.stops.values():
            failures.extend(self._failures_in(stops))
        return sorted(failures, key=lambda failure: failure.at)

    def _failures_in(self, stops: list[Stop]) -> Iterator[Failure]:
        """One failure for each group of an asset's corrective stops that overlap."""
        corrective = [stop for stop in stops if _is_failure(stop.order)]
        for span in merged(stop.span for stop in corrective):
            start, end = span
            orders = [stop.order for stop in corrective if start <= stop.start <= end]
            yield Failure(orders, at=start, stop=span, repair_s=self._repair_s(orders, span))

    def _repair_s(self, orders: list[WorkOrder], stop: Span) -> float | None:
        """The time worked during a stop, or None while the stop goes on.

        If no order was started during the stop, the waiting is unknown and the whole stop counts.
        """
        if not all(order.down_until or order.closed_at for order in orders):
            return None
        stop_start, stop_end = stop
        worked = [span for order in orders for span in self._spans_worked(order)]
        if any(stop_start <= start < stop_end for start, _end in worked):
            return covered_s(worked, stop)
        return covered_s([stop])

    def _spans_worked(self, order: WorkOrder) -> Iterator[Span]:
        """The time from each start of work until the next event, or until now."""
        events = self._work_events.get(order.id, [])
        ends = [event.at for event in events[1:]] + [self.now]
        for event, end in zip(events, ends, strict=False):
            if event.kind == EventKind.STARTED:
                yield event.at, end

    @cached_property
    def _work_events(self) -> dict[int, list[OrderEvent]]:
        """The starts and ends of work by order id, for the orders that have a stop."""
        with_stop = select(WorkOrder.id).where(
            self._order_condition, col(WorkOrder.down_from).is_not(None)
        )
        query = select(OrderEvent).where(
            col(OrderEvent.order_id).in_(with_stop), col(OrderEvent.kind).in_(_WORK_EVENTS)
        )
        events = defaultdict(list)
        for event in self.session.exec(including_restricted(query).order_by(col(OrderEvent.id))):
            events[event.order_id].append(event)
        return dict(events)

    @cached_property
    def due_tasks(self) -> list[DueTask]:
        """The preventive work, each by its original date, so that deferring hides no delay."""
        tasks = [*self._planned_tasks(), *self._one_off_tasks()]
        return sorted(tasks, key=lambda task: (task.due, task.asset.tag))

    def _planned_tasks(self) -> Iterator[DueTask]:
        query = (
            select(Occurrence, Plan)
            .join(Plan)
            .where(col(Plan.asset_id).in_(self._asset_ids), Occurrence.due >= self._first_day)
        )
        for occurrence, plan in self.session.exec(query):
            due = occurrence.due
            grace_days = 0
            if interval := plan.triggers.interval:
                interval_days = (interval.after(due) - due).days
                grace_days = int(interval_days * _GRACE_SHARE)
            yield DueTask(
                asset=plan.asset,
                task=plan.task,
                due=due,
                last_day_of_grace=due + timedelta(days=grace_days),
                order=occurrence.order,
            )

    def _one_off_tasks(self) -> Iterator[DueTask]:
        """The preventive orders that no plan raised. They have no grace."""
        for order in self.orders:
            is_one_off = order.type == OrderType.PREVENTIVE and not order.planned
            due = order.deferred_from or order.due
            if is_one_off and due and order.status != OrderStatus.CANCELLED:
                yield DueTask(order.asset, order.title, due, last_day_of_grace=due, order=order)

    @cached_property
    def first_record_at(self) -> dict[int, datetime]:
        """The time of each asset's first order or reading. Nothing is known of it before that."""
        first_at = self._first_order_at()
        first_reading_ms = (
            select(Reading.time_ms)
            .where(Reading.point_id == Point.id, visible())
            .order_by(col(Reading.time_ms))
            .limit(1)
            .scalar_subquery()
        )
        points = select(Point.asset_id, first_reading_ms).where(
            col(Point.asset_id).in_(self._asset_ids)
        )
        for asset_id, time_ms in self.session.exec(points):
            if time_ms is not None:
                first_at[asset_id] = min(from_ms(time_ms), first_at.get(asset_id, self.now))
        return first_at

    def _first_order_at(self) -> dict[int, datetime]:
        """The earliest `opened_at` of each asset's orders, however old."""
        query: Any = (
            sa.select(
                col(WorkOrder.asset_id),
                func.min(WorkOrder.created_at),
                func.min(WorkOrder.closed_at),
                func.min(WorkOrder.down_from),
            )
            .where(col(WorkOrder.asset_id).in_(self._asset_ids))
            .group_by(col(WorkOrder.asset_id))
        )
        # An asset whose only record is a restricted stop was still in service then.
        rows = self.session.exec(including_restricted(query))
        return {asset_id: min(filter(None, times)) for asset_id, *times in rows}

    @cached_property
    def registered_at(self) -> dict[int, datetime]:
        """When each asset was entered, by its id."""
        query = select(Change.record_id, Change.at).where(
            Change.table_name == "asset",
            col(Change.record_id).in_(self._asset_ids),
            col(Change.created),
        )
        return dict(self.session.exec(query).all())

    @cached_property
    def retired_at(self) -> dict[int, datetime]:
        """When each retired asset last changed its status, by its id."""
        retired_ids = self._asset_ids.where(Asset.status == Status.RETIRED)
        query = select(Change).where(
            Change.table_name == "asset", col(Change.record_id).in_(retired_ids)
        )
        changes = self.session.exec(query.order_by(col(Change.id)))
        return {change.record_id: change.at for change in changes if "status" in change.values}
