"""Each asset's condition at a glance, and the fleet ranked by need."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum
from functools import cached_property

from sqlmodel import Session, col, select

from analytics.signals import Quantity, Signal
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.outlook import Outlook
from assetapp.condition.health.score import Score, score_of
from assetapp.condition.health.state import outlook_in
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.times import from_ms, to_ms
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.alerts.service import open_alerts
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderType, Priority, WorkOrder
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.plant.assets.models import Asset, Criticality, Duty, Status
from assetapp.plant.results.models import Latest
from assetapp.plant.results.queries import latest

KEY_FIGURES = (
    Quantity.FLOW,
    Quantity.HEAD,
    Quantity.EFFICIENCY,
    Quantity.NPSH_MARGIN,
    Quantity.VIBRATION,
)
# A monthly round with some slack. Older readings say little about today.
_READINGS_LAST = timedelta(days=45)


class Standing(IntEnum):
    """In order of need."""

    DOWN = 0
    CRITICAL = 1
    WARNING = 2
    UNREAD = 3
    STALE = 4
    GOOD = 5


_STANDINGS = {
    Standing.DOWN: (_l("Stopped by a fault"), "critical"),
    Standing.CRITICAL: (_l("Act now"), "critical"),
    Standing.WARNING: (_l("Plan work"), "warning"),
    Standing.UNREAD: (_l("No readings"), "neutral"),
    Standing.STALE: (_l("Not read lately"), "neutral"),
    Standing.GOOD: (_l("No alerts"), "good"),
}


@dataclass(frozen=True)
class Condition:
    asset: Asset
    now: datetime
    state: HealthState | None
    values: dict[Signal, Latest]
    alerts: list[Alert]  # open, about its condition and not marked false; the most severe first
    orders: list[WorkOrder]  # unfinished

    @property
    def last_reading(self) -> datetime | None:
        time_ms = self.state.last_reading_ms if self.state else None
        return None if time_ms is None else from_ms(time_ms)

    @property
    def standing(self) -> Standing:
        if self.out_of_service:
            return Standing.DOWN
        if self.alerts:
            return Standing.CRITICAL if self.alerts[0].critical else Standing.WARNING
        if self.last_reading is None:
            return Standing.UNREAD
        return Standing.STALE if self.now - self.last_reading > _READINGS_LAST else Standing.GOOD

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_in(self.state)

    @cached_property
    def score(self) -> Score | None:
        """None when there is nothing recent to judge by."""
        if self.standing in (Standing.UNREAD, Standing.STALE):
            return None
        return score_of(self.asset, self.alerts, self.outlook, self.out_of_service, to_ms(self.now))

    @property
    def risk(self) -> int:
        return self.score.risk if self.score else 0

    @property
    def label(self) -> str:
        return _STANDINGS[self.standing][0]

    @property
    def tone(self) -> str:
        return _STANDINGS[self.standing][1]

    @property
    def pressing(self) -> list[WorkOrder]:
        """Orders that are overdue or keep it stopped, and faults that are urgent or undated."""

        def is_pressing(order: WorkOrder) -> bool:
            unplanned = order.due is None and not order.for_shutdown
            fault = order.type == OrderType.CORRECTIVE and (
                unplanned or order.priority == Priority.URGENT
            )
            return fault or self._stops_it(order) or order.days_late(self.now) > 0

        return list(filter(is_pressing, self.orders))

    @property
    def out_of_service(self) -> bool:
        return any(map(self._stops_it, self.orders))

    def _stops_it(self, order: WorkOrder) -> bool:
        return bool(order.down_from and order.down_from <= self.now and not order.down_until)

    @property
    def needs_attention(self) -> bool:
        awake = not all(alert.snoozed(self.now) for alert in self.alerts)
        return awake or bool(self.pressing)

    @property
    def rank(self) -> tuple[object, ...]:
        """Stops and alerts, then pressing work; among equals, the greatest risk."""
        return (
            not self.needs_attention,
            min(self.standing, Standing.UNREAD),
            -self.risk,
            self.standing == Standing.GOOD,
            -list(Criticality).index(self.asset.criticality),
            self.asset.duty == Duty.STANDBY,
            -len(self.alerts),
            self.asset.tag,
        )

    def value(self, quantity: Quantity) -> Latest | None:
        """The last value; of several places, the highest. A newer estimate stands in for flow."""
        found = (value for signal, value in self.values.items() if signal.quantity == quantity)
        last = max(found, key=lambda value: value.value, default=None)
        estimate = self.value(Quantity.CURVE_FLOW) if quantity == Quantity.FLOW else None
        return max(filter(None, [last, estimate]), key=lambda value: value.time_ms, default=None)

    @property
    def advice(self) -> list[str]:
        """What to do, a line for each alert and pressing fault."""
        faults = [
            f"{o.title} ({o.number})" for o in self.pressing if o.type == OrderType.CORRECTIVE
        ]
        unread = self.standing in (Standing.UNREAD, Standing.STALE)
        lines = [*map(_advice, self.alerts), *faults, *[_("Take a set of readings.")] * unread]
        return lines or [_("Carry on with the planned work.")]


def _advice(alert: Alert) -> str:
    order = alert.order
    if order and alert.awaits_reading:
        return _("%(number)s is done. Take readings to confirm the repair.", number=order.number)
    under_way = f" ({order.number})" if order and order.unfinished else ""
    return f"{wording.task(alert)}{under_way}. {wording.advice(alert)}"


def conditions(session: Session, now: datetime, asset: Asset | None = None) -> list[Condition]:
    """One asset, or all in service ranked by need, in a fixed number of queries."""
    asset_id = asset.id if asset else None
    # A retired asset stays in view until its last order is closed.
    busy = select(WorkOrder.asset_id).where(col(WorkOrder.status).in_(UNFINISHED))
    in_service = select(Asset).where(
        (col(Asset.status) == Status.IN_SERVICE) | col(Asset.id).in_(busy)
    )
    assets = [asset] if asset else session.exec(in_service).all()
    states = select(HealthState)
    states = states.where(col(HealthState.asset_id) == asset_id) if asset else states
    state_of = {state.asset_id: state for state in session.exec(states)}
    values = latest(session, asset_id)
    alerts: dict[int, list[Alert]] = defaultdict(list)
    for alert in open_alerts(session, asset_id):
        if alert.asset_id and alert.about_condition and not alert.false_alarm:
            alerts[alert.asset_id].append(alert)
    orders: dict[int, list[WorkOrder]] = defaultdict(list)
    for order in unfinished_orders(session, asset_id):
        orders[order.asset_id].append(order)
    found = (
        Condition(one, now, state_of.get(one.id), values[one.id], alerts[one.id], orders[one.id])
        for one in assets
    )
    return sorted(found, key=lambda condition: condition.rank)
