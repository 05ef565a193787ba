"""The records that indicators rest on, read once for any number of periods."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlmodel import Session, col, func, select

from analytics.reliability.spans import Span, covered_s, merged
from assetapp.core.database.audit import Change
from assetapp.core.values.times import from_ms, start_of_day
from assetapp.engineering.savings.promises import Ordered, ordered
from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.work_orders.costs import Totals, totals_by_order
from assetapp.maintenance.work_orders.models import (
    EventKind,
    OrderEvent,
    OrderStatus,
    OrderType,
    WorkOrder,
)
from assetapp.plant.assets.models import Asset, Status
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.queries import visible
from assetapp.reporting.indicators.selection import Selection

_GRACE_SHARE = 0.1
_E = EventKind
_WORK_EVENTS = (_E.STARTED, _E.HELD, _E.HELD_FOR_SHUTDOWN, _E.COMPLETED, _E.CANCELLED)


@dataclass(frozen=True)
class Failure:
    """A corrective order, with any others of the same stop."""

    orders: list[WorkOrder]
    at: datetime
    stop: Span | None = None
    repair_s: float | None = None  # once the stop is over

    @property
    def asset(self) -> Asset:
        return self.orders[0].asset

    @property
    def mode(self) -> str | None:
        return next(filter(None, (order.failure_mode for order in self.orders)), None)

    @property
    def down_s(self) -> float | None:
        return covered_s([self.stop]) if self.stop else None


@dataclass(frozen=True)
class Owed:
    """Preventive work that fell due. With no order, it passed while an earlier one was open."""

    asset: Asset
    task: str
    due: date
    last_day: date  # of its grace
    order: WorkOrder | None

    @property
    def done_on(self) -> date | None:
        done = self.order and self.order.status == OrderStatus.COMPLETED
        return self.order.closed_on if self.order and done else None

    @property
    def in_time(self) -> bool:
        return self.done_on is not None and self.done_on <= self.last_day

    def can_be_judged(self, now: datetime) -> bool:
        waiting = self.order is not None and self.order.unfinished
        return not waiting or self.asset.site.today(now) > self.last_day


def opened_at(order: WorkOrder) -> datetime:
    """History that is imported was closed before it was entered."""
    return min(filter(None, [order.created_at, order.closed_at, order.down_from]))


class Ledger:
    """For a selection, the period before it and its trend, in a fixed number of queries."""

    def __init__(
        self, session: Session, selection: Selection, now: datetime, back_to: date = date.max
    ) -> None:
        """With `back_to`, it serves any other period of those assets from that day on."""
        self.session, self.selection, self.now = session, selection, now
        self.assets = session.exec(
            select(Asset).where(*selection.conditions).order_by(Asset.tag)
        ).all()
        self._ids = select(Asset.id).where(*selection.conditions)
        self._since = min(selection.before.first, selection.months[0].first, back_to)
        since = start_of_day(self._since - timedelta(days=1), ZoneInfo("UTC"))  # in any time zone
        self._wanted = col(WorkOrder.asset_id).in_(self._ids) & sa.or_(
            col(WorkOrder.closed_at).is_(None),
            col(WorkOrder.closed_at) >= since,
            col(WorkOrder.down_until) >= since,
            col(WorkOrder.due) >= self._since,
        )
        query = select(WorkOrder).where(self._wanted).order_by(col(WorkOrder.id))
        self.orders: Sequence[WorkOrder] = session.exec(query).all()

    @cached_property
    def totals(self) -> dict[int, Totals]:
        return totals_by_order(self.session, self._wanted)

    @cached_property
    def measures(self) -> list[Ordered]:
        return ordered(self.session, *self.selection.conditions)

    @cached_property
    def stops(self) -> dict[int, list[tuple[Span, WorkOrder]]]:
        """By asset. One with no end lasts until its order was closed, or until now."""
        found = defaultdict(list)
        for order in self.orders:
            # A cancelled report of a stop that was never ended is taken for a mistake.
            if order.down_from and (order.down_until or order.status != OrderStatus.CANCELLED):
                end = max(order.down_until or order.closed_at or self.now, order.down_from)
                found[order.asset_id].append(((order.down_from, end), order))
        return dict(found)

    @cached_property
    def failures(self) -> list[Failure]:
        def counts(order: WorkOrder) -> bool:
            return order.type == OrderType.CORRECTIVE and order.status != OrderStatus.CANCELLED

        found = [Failure([o], opened_at(o)) for o in self.orders if counts(o) and not o.down_from]
        for stops in self.stops.values():
            own = [(span, order) for span, order in stops if counts(order)]
            for start, end in merged(span for span, _order in own):
                orders = [order for span, order in own if start <= span[0] <= end]
                found.append(
                    Failure(orders, start, (start, end), self._repair_s(orders, (start, end)))
                )
        return sorted(found, key=lambda one: one.at)

    def _repair_s(self, orders: list[WorkOrder], stop: Span) -> float | None:
        """The stop less its waiting, if work was started within it; or else all of it."""
        if not all(order.down_until or order.closed_at for order in orders):
            return None
        work = [span for order in orders for span in self._work(order)]
        begun = any(stop[0] <= start < stop[1] for start, _end in work)
        return covered_s(work if begun else [stop], stop)

    def _work(self, order: WorkOrder) -> Iterator[Span]:
        events = self._events.get(order.id, [])
        for n, event in enumerate(events):
            if event.kind == EventKind.STARTED:
                yield event.at, events[n + 1].at if events[n + 1 :] else self.now

    @cached_property
    def _events(self) -> dict[int, list[OrderEvent]]:
        stopped = select(WorkOrder.id).where(self._wanted, col(WorkOrder.down_from).is_not(None))
        query = select(OrderEvent).where(
            col(OrderEvent.order_id).in_(stopped), col(OrderEvent.kind).in_(_WORK_EVENTS)
        )
        found = defaultdict(list)
        for event in self.session.exec(query.order_by(col(OrderEvent.id))):
            found[event.order_id].append(event)
        return dict(found)

    @cached_property
    def owed(self) -> list[Owed]:
        """Each by the date that it first had, so that deferring hides no delay."""
        query = select(Occurrence, Plan).join(Plan).where(col(Plan.asset_id).in_(self._ids))
        found = []
        for one, plan in self.session.exec(query.where(Occurrence.due >= self._since)):
            interval = plan.triggers.interval
            days = int((interval.after(one.due) - one.due).days * _GRACE_SHARE) if interval else 0
            found.append(Owed(plan.asset, plan.task, one.due, one.due + timedelta(days), one.order))
        for order in self.orders:
            one_off = order.type == OrderType.PREVENTIVE and not order.planned
            due = order.deferred_from or order.due
            if one_off and due and order.status != OrderStatus.CANCELLED:
                found.append(Owed(order.asset, order.title, due, due, order))
        return sorted(found, key=lambda one: (one.due, one.asset.tag))

    @cached_property
    def first_records(self) -> dict[int, datetime]:
        """By asset, its first order or reading. Before that, nothing is known of it."""
        times = (WorkOrder.created_at, WorkOrder.closed_at, WorkOrder.down_from)
        orders: Any = sa.select(col(WorkOrder.asset_id), *map(func.min, times))
        orders = orders.where(col(WorkOrder.asset_id).in_(self._ids))
        found = {
            asset_id: min(filter(None, firsts))
            for asset_id, *firsts in self.session.exec(orders.group_by(col(WorkOrder.asset_id)))
        }
        first = select(Reading.time_ms).where(Reading.point_id == Point.id, visible())
        first_ms = first.order_by(col(Reading.time_ms)).limit(1).scalar_subquery()
        points = select(Point.asset_id, first_ms).where(col(Point.asset_id).in_(self._ids))
        for asset_id, time_ms in self.session.exec(points):
            if time_ms is not None:
                found[asset_id] = min(from_ms(time_ms), found.get(asset_id, self.now))
        return found

    @cached_property
    def registered_at(self) -> dict[int, datetime]:
        query = select(Change.record_id, Change.at).where(Change.table_name == "asset")
        query = query.where(col(Change.record_id).in_(self._ids), col(Change.created))
        return dict(self.session.exec(query).all())

    @cached_property
    def retired_at(self) -> dict[int, datetime]:
        retired = self._ids.where(Asset.status == Status.RETIRED)
        query = select(Change).where(Change.table_name == "asset")
        query = query.where(col(Change.record_id).in_(retired)).order_by(col(Change.id))
        return {one.record_id: one.at for one in self.session.exec(query) if "status" in one.values}
