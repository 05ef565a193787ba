"""Work that alerts and forecasts call for, and that has no order yet."""

from collections.abc import Iterator, Mapping, Sequence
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

Wastes = Mapping[int, Waste]  # by asset


@dataclass(frozen=True)
class Predicted:
    asset: Asset
    due: date
    title: str
    reason: str
    cost: float | None = None


def waste_in(session: Session, one: Condition) -> Waste | None:
    if (efficiency := one.outlook.drift(Quantity.WIRE_TO_WATER)) is None:
        return None
    return waste_of(session, one.asset, efficiency, memory_in(one.state), one.now)


def wastes_in(session: Session, fleet: Sequence[Condition]) -> Wastes:
    return {one.asset.id: waste for one in fleet if (waste := waste_in(session, one))}


def predicted_work(
    session: Session, fleet: Sequence[Condition], wastes: Wastes | None = None
) -> list[Predicted]:
    """Give `wastes` if they are worked out already."""
    kept = [one for one in fleet if not one.asset.retired]
    known = wastes_in(session, kept) if wastes is None else wastes
    found = (work for one in kept for work in _for(one, known.get(one.asset.id)))
    return sorted(found, key=lambda work: (work.due, work.asset.tag))


def _for(one: Condition, waste: Waste | None) -> Iterator[Predicted]:
    asset, today = one.asset, one.asset.site.today(one.now)
    waiting = [alert for alert in one.alerts if alert.needs_order]
    for alert in waiting:
        yield Predicted(asset, act_by(alert, one.now), wording.task(alert), wording.title(alert))
    if any(order.type == OrderType.PREDICTIVE for order in one.orders):
        return
    if waste and waste.overhaul_on:
        due = max(waste.overhaul_on, today)
        yield Predicted(asset, due, _("Overhaul"), _("Best overhaul date"), asset.overhaul_cost)
    elif not waiting and (drift := one.outlook.next_limit) and drift.forecast:
        # The early end of the forecast, as the work has to come before the limit.
        due = max(asset.site.today(from_ms(drift.forecast.earliest_ms)), today)
        title = _("Mend before the limit: %(name)s", name=label(drift.signal))
        yield Predicted(asset, due, title, prospect(drift, asset))
