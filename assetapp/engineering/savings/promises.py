"""Measures that were ordered, and the saving that the readings show afterwards."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from sqlmodel import Session, col, select

from analytics.arrays import BEGINNING_MS, DAY_MS
from analytics.energy.appraisal import Appraisal, Terms
from analytics.energy.verification import Measured, measure_saving
from analytics.performance import Note
from assetapp.core.values.times import to_ms
from assetapp.engineering.savings import sampling
from assetapp.engineering.savings.assessment import appraise, kwh_per_year
from assetapp.engineering.savings.models import Promise
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.assets.models import Asset

# Later than this, new wear would be counted against the measure.
_WATCHED_MS = 90 * DAY_MS


@dataclass(frozen=True)
class Ordered:
    """Yearly figures are at the promise's hours and price, so that the two can be compared."""

    promise: Promise
    order: WorkOrder

    @property
    def completed(self) -> bool:
        return self.order.status == OrderStatus.COMPLETED

    @property
    def measured(self) -> Measured | None:
        return (
            Measured(**self.promise.measured) if self.completed and self.promise.measured else None
        )

    @property
    def promised_share(self) -> float:
        return self.promise.saved_w / self.promise.before_w

    @property
    def measured_share(self) -> float | None:
        return self.measured.share if self.measured else None

    def kwh_per_year(self, share: float | None) -> float | None:
        """Of a share of the energy."""
        power_w = None if share is None else share * self.promise.before_w
        return kwh_per_year(power_w, self.promise.run_s_per_year)

    def appraisal(self, share: float | None) -> Appraisal | None:
        """If that share of the energy is saved."""
        promise = self.promise
        return appraise(
            self.kwh_per_year(1.0),
            self.kwh_per_year(share),
            promise.price_per_kwh,
            promise.upkeep_per_year,
            promise.investment,
            Terms(promise.rate, promise.years),
        )


def ordered(session: Session, *conditions: Any) -> list[Ordered]:
    """The newest first, without those cancelled. Conditions may be on the order or its asset."""
    query = select(Promise, WorkOrder).join(WorkOrder).join(Asset)
    query = query.where(WorkOrder.status != OrderStatus.CANCELLED, *conditions)
    return [Ordered(*row) for row in session.exec(query.order_by(col(Promise.id).desc()))]


def completions_ms(session: Session, asset_id: int) -> list[int]:
    """When each measure on a pump was carried out."""
    found = ordered(session, WorkOrder.asset_id == asset_id)
    return [to_ms(one.order.closed_at) for one in found if one.order.closed_at]


def measure_all(session: Session, asset_id: int, now: datetime) -> dict[int, dict[str, Any]]:
    """By promise. Neither period reaches past another measure on the pump."""
    done_ms, found = completions_ms(session, asset_id), {}
    for one in ordered(session, WorkOrder.asset_id == asset_id):
        if one.order.closed_at is None:
            continue
        at_ms = to_ms(one.order.closed_at)
        first_ms = max((ms for ms in done_ms if ms < at_ms), default=BEGINNING_MS)
        last_ms = min(to_ms(now), at_ms + _WATCHED_MS, *(ms for ms in done_ms if ms > at_ms))
        began_ms = min(to_ms(one.order.down_from or one.order.closed_at), at_ms)
        periods = (
            sampling.recent(session, asset_id, span)
            for span in ((first_ms, began_ms), (at_ms + 1, last_ms))
        )
        # A flow that was read off the old curve says nothing of the changed pump.
        before, after = (p.sample.part(~p.noted(Note.FLOW_FROM_CURVE)) for p in periods)
        found[one.promise.id] = asdict(measure_saving(before, after, one.promise.basis))
    return found
