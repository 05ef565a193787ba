"""Each asset's condition at a glance, and the fleet ranked by need."""

from collections import defaultdict
from collections.abc import Sequence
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
from assetapp.maintenance.work_orders.downtime import stopped_asset_ids
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderType, Priority, WorkOrder
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.maintenance.work_orders.visibility import including_restricted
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
_MAX_READING_AGE = timedelta(days=45)


class Standing(IntEnum):
    """An asset's state in one word. The lower the number, the greater the need."""

    DOWN = 0
    CRITICAL = 1
    ANALYSIS_FAILED = 2
    WARNING = 3
    UNREAD = 4
    STALE = 5
    GOOD = 6


_LABELS = {
    Standing.DOWN: _l("Stopped by a fault"),
    Standing.CRITICAL: _l("Act now"),
    Standing.ANALYSIS_FAILED: _l("Analysis failed"),
    Standing.WARNING: _l("Plan work"),
    Standing.UNREAD: _l("No readings"),
    Standing.STALE: _l("Not read lately"),
    Standing.GOOD: _l("No alerts"),
}
_TONES = {
    Standing.DOWN: "critical",
    Standing.CRITICAL: "critical",
    Standing.ANALYSIS_FAILED: "warning",
    Standing.WARNING: "warning",
    Standing.UNREAD: "neutral",
    Standing.STALE: "neutral",
    Standing.GOOD: "good",
}
_LACKS_READINGS = (Standing.UNREAD, Standing.STALE)


@dataclass(frozen=True)
class Condition:
    """How one asset is at `now`, from its latest values, its alerts and its work orders."""

    asset: Asset
    now: datetime
    state: HealthState | None
    values: dict[Signal, Latest]
    alerts: list[Alert]  # open, about its condition and not marked false; the most severe first
    orders: list[WorkOrder]  # the unfinished ones that the user may see
    out_of_service: bool  # by any order, even one that is hidden from the user

    @property
    def last_reading(self) -> datetime | None:
        if self.state is None or self.state.last_reading_ms is None:
            return None
        return from_ms(self.state.last_reading_ms)

    @property
    def analysis_failed(self) -> bool:
        """Whether the checks last ended in an error, so that a fault may have gone unseen."""
        return bool(self.state and self.state.error)

    @property
    def standing(self) -> Standing:
        if self.out_of_service:
            return Standing.DOWN
        if self.alerts and self.alerts[0].critical:
            return Standing.CRITICAL
        if self.analysis_failed:
            return Standing.ANALYSIS_FAILED
        if self.alerts:
            return Standing.WARNING
        if self.last_reading is None:
            return Standing.UNREAD
        if self.now - self.last_reading > _MAX_READING_AGE:
            return Standing.STALE
        return Standing.GOOD

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_in(self.state)

    @cached_property
    def score(self) -> Score | None:
        """The health score, or None if there is no recent analysis to judge by."""
        if self.standing in (*_LACKS_READINGS, Standing.ANALYSIS_FAILED):
            return None
        return score_of(
            self.asset,
            self.alerts,
            self.outlook,
            out_of_service=self.out_of_service,
            now_ms=to_ms(self.now),
        )

    @property
    def risk(self) -> int:
        return self.score.risk if self.score else 0

    @property
    def label(self) -> str:
        """The standing in words. A worse standing does not hide a failed analysis."""
        label = _LABELS[self.standing]
        if self.analysis_failed and self.standing != Standing.ANALYSIS_FAILED:
            return f"{label} · {_LABELS[Standing.ANALYSIS_FAILED]}"
        return label

    @property
    def tone(self) -> str:
        """The name of the standing's colour."""
        return _TONES[self.standing]

    @property
    def pressing(self) -> list[WorkOrder]:
        """Orders that are overdue or keep the asset stopped, and urgent or undated faults."""
        return [order for order in self.orders if self._is_pressing(order)]

    def _is_pressing(self, order: WorkOrder) -> bool:
        if order.type == OrderType.CORRECTIVE:
            unplanned = order.due is None and not order.for_shutdown
            if unplanned or order.priority == Priority.URGENT:
                return True
        return order.stops_asset(self.now) or order.days_late(self.now) > 0

    @property
    def stopped_by_hidden_order(self) -> bool:
        """Whether the asset is out of service, and the user may see no order that says why."""
        return self.out_of_service and not any(order.stops_asset(self.now) for order in self.orders)

    @property
    def hidden_stop_note(self) -> str:
        """What is said in place of a hidden order that keeps the asset stopped."""
        return _("The order for this stop is restricted. Ask a planner.")

    @property
    def needs_attention(self) -> bool:
        """Whether it is stopped, its analysis failed, an alert is awake, or work is pressing."""
        unsnoozed = any(not alert.snoozed(self.now) for alert in self.alerts)
        return self.out_of_service or self.analysis_failed or unsnoozed or bool(self.pressing)

    @property
    def rank(self) -> tuple[object, ...]:
        """A sort key: stops and alerts, then pressing work; among equals, the greatest risk."""
        # Below the alerts, risk counts for more than the age of the readings.
        urgency = min(self.standing, Standing.UNREAD)
        criticality = list(Criticality).index(self.asset.criticality)
        return (
            not self.needs_attention,
            urgency,
            -self.risk,
            self.standing == Standing.GOOD,
            -criticality,
            self.asset.duty == Duty.STANDBY,
            -len(self.alerts),
            self.asset.tag,
        )

    def value(self, quantity: Quantity) -> Latest | None:
        """The last value; of several places, the highest. A newer estimate stands in for flow."""
        places = [value for signal, value in self.values.items() if signal.quantity == quantity]
        highest = max(places, key=lambda place: place.value, default=None)
        if quantity == Quantity.FLOW:
            estimate = self.value(Quantity.CURVE_FLOW)
            if estimate and (highest is None or estimate.time_ms > highest.time_ms):
                return estimate
        return highest

    @property
    def failure_advice(self) -> str:
        """What to do about a failed analysis. Empty if it did not fail."""
        if not self.analysis_failed:
            return ""
        return _(
            "Its readings could not be analysed, so a fault may go unseen. Inspect it, and "
            "report the error that its page shows."
        )

    @property
    def advice(self) -> list[str]:
        """What to do: a line for a failed analysis, each alert and each pressing fault."""
        lines = []
        if self.analysis_failed:
            lines.append(self.failure_advice)
        for alert in self.alerts:
            lines.append(_advice_for(alert))
        for order in self.pressing:
            if order.type == OrderType.CORRECTIVE:
                lines.append(f"{order.title} ({order.number})")
        if self.stopped_by_hidden_order:
            lines.append(self.hidden_stop_note)
        if self.standing in _LACKS_READINGS:
            lines.append(_("Take a set of readings."))
        return lines or [_("Carry on with the planned work.")]


def _advice_for(alert: Alert) -> str:
    order = alert.order
    if order and alert.awaits_reading:
        return _("%(number)s is done. Take readings to confirm the repair.", number=order.number)
    under_way = f" ({order.number})" if order and order.unfinished else ""
    return f"{wording.task(alert)}{under_way}. {wording.advice(alert)}"


def conditions(session: Session, now: datetime, asset: Asset | None = None) -> list[Condition]:
    """The condition of one asset, or of all in service by need, in a fixed number of queries."""
    asset_id = asset.id if asset else None
    assets = [asset] if asset else _assets_in_view(session)
    states = _states_by_asset(session, asset_id)
    values = latest(session, asset_id)

    alerts: dict[int, list[Alert]] = defaultdict(list)
    for alert in open_alerts(session, asset_id):
        if alert.asset_id and alert.about_condition and not alert.false_alarm:
            alerts[alert.asset_id].append(alert)
    orders: dict[int, list[WorkOrder]] = defaultdict(list)
    for order in unfinished_orders(session, asset_id):
        orders[order.asset_id].append(order)
    stopped_ids = stopped_asset_ids(session, now)

    fleet = [
        Condition(
            asset=listed,
            now=now,
            state=states.get(listed.id),
            values=values[listed.id],
            alerts=alerts[listed.id],
            orders=orders[listed.id],
            out_of_service=listed.id in stopped_ids,
        )
        for listed in assets
    ]
    return sorted(fleet, key=lambda condition: condition.rank)


def _assets_in_view(session: Session) -> Sequence[Asset]:
    """The assets in service. A retired asset stays in view until its last order is closed."""
    with_work = select(WorkOrder.asset_id).where(col(WorkOrder.status).in_(UNFINISHED))
    in_view = (col(Asset.status) == Status.IN_SERVICE) | col(Asset.id).in_(with_work)
    return session.exec(including_restricted(select(Asset).where(in_view))).all()


def _states_by_asset(session: Session, asset_id: int | None) -> dict[int, HealthState]:
    query = select(HealthState)
    if asset_id is not None:
        query = query.where(HealthState.asset_id == asset_id)
    return {state.asset_id: state for state in session.exec(query)}
