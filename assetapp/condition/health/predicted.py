"""Work that alerts and forecasts call for, and that has no order yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlmodel import Session

from analytics.signals import Quantity
from assetapp.condition.health.condition import Condition
from assetapp.condition.health.state import memory_in
from assetapp.condition.health.waste import Waste, waste_of
from assetapp.condition.health.wording import prospect
from assetapp.core.language.i18n import _
from assetapp.core.values.times import from_ms
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.service import act_by
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import label

Wastes = Mapping[int, Waste]  # by the asset's id


@dataclass(frozen=True)
class PredictedWork:
    """A piece of work that should be done by `due`."""

    asset: Asset
    due: date
    title: str
    reason: str
    cost: float | None = None


def waste_of_condition(session: Session, condition: Condition) -> Waste | None:
    """What the asset's wear wastes. None unless its efficiency is measurably down."""
    efficiency = condition.outlook.drift(Quantity.WIRE_TO_WATER)
    if efficiency is None:
        return None
    memory = memory_in(condition.state)
    return waste_of(session, condition.asset, efficiency, memory, condition.now)


def wastes_by_asset(session: Session, fleet: Sequence[Condition]) -> Wastes:
    """The waste of each asset that has any."""
    wastes = {}
    for condition in fleet:
        if waste := waste_of_condition(session, condition):
            wastes[condition.asset.id] = waste
    return wastes


def predicted_work(
    session: Session, fleet: Sequence[Condition], wastes: Wastes | None = None
) -> list[PredictedWork]:
    """The fleet's predicted work, the soonest first. Give `wastes` if they are worked out."""
    in_service = [condition for condition in fleet if not condition.asset.retired]
    if wastes is None:
        wastes = wastes_by_asset(session, in_service)
    predicted = []
    for condition in in_service:
        predicted += _work_for(condition, wastes.get(condition.asset.id))
    return sorted(predicted, key=lambda work: (work.due, work.asset.tag))


def _work_for(condition: Condition, waste: Waste | None) -> list[PredictedWork]:
    """Work for each alert with no order, and an overhaul or a repair if none is under way."""
    asset = condition.asset
    for_alerts = [
        PredictedWork(
            asset,
            due=act_by(alert, condition.now),
            title=wording.task(alert),
            reason=wording.title(alert),
        )
        for alert in condition.alerts
        if alert.needs_order
    ]
    if any(order.type == OrderType.PREDICTIVE for order in condition.orders):
        return for_alerts

    today = asset.site.today(condition.now)
    if waste and waste.overhaul_on:
        overhaul = PredictedWork(
            asset,
            due=max(waste.overhaul_on, today),
            title=_("Overhaul"),
            reason=_("Best overhaul date"),
            cost=asset.overhaul_cost,
        )
        return [*for_alerts, overhaul]

    drift = condition.outlook.next_limit
    if for_alerts or drift is None or drift.forecast is None:
        return for_alerts
    # The early end of the forecast, as the work has to come before the limit.
    earliest = asset.site.today(from_ms(drift.forecast.earliest_ms))
    repair = PredictedWork(
        asset,
        due=max(earliest, today),
        title=_("Mend before the limit: %(name)s", name=label(drift.signal)),
        reason=prospect(drift, asset),
    )
    return [repair]
