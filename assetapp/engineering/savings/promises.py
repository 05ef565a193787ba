"""Measures that were ordered, and the saving that the readings show afterwards."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from sqlmodel import Session, col, select

from analytics.arrays import BEGINNING_MS, DAY_MS
from analytics.energy.appraisal import Appraisal, Terms
from analytics.energy.profile import Sample
from analytics.energy.verification import Measured, measure_saving
from analytics.performance import Note
from assetapp.core.values.times import to_ms
from assetapp.engineering.savings import sampling
from assetapp.engineering.savings.assessment import appraise, kwh_per_year
from assetapp.engineering.savings.models import Promise
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.queries import Span

# Later than this, new wear would be counted against the measure.
_WATCHED_MS = 90 * DAY_MS


@dataclass(frozen=True)
class OrderedMeasure:
    """A measure that has a work order.

    The promised and the measured saving both use the promise's hours and price, so that they can
    be compared.
    """

    promise: Promise
    order: WorkOrder

    @property
    def completed(self) -> bool:
        return self.order.status == OrderStatus.COMPLETED

    @property
    def measured(self) -> Measured | None:
        if not self.completed or not self.promise.measured:
            return None
        return Measured(**self.promise.measured)

    @property
    def promised_share(self) -> float:
        return self.promise.saved_w / self.promise.before_w

    @property
    def measured_share(self) -> float | None:
        return self.measured.share if self.measured else None

    def kwh_per_year(self, share: float | None) -> float | None:
        """A share of the energy that the pump drew in a year before the measure."""
        power_w = None if share is None else share * self.promise.before_w
        return kwh_per_year(power_w, self.promise.run_s_per_year)

    def appraisal(self, share: float | None) -> Appraisal | None:
        """The measure's worth, if it saves that share of the energy."""
        promise = self.promise
        return appraise(
            kwh_before=self.kwh_per_year(1.0),
            kwh_saved=self.kwh_per_year(share),
            price_per_kwh=promise.price_per_kwh,
            upkeep_per_year=promise.upkeep_per_year,
            investment=promise.investment,
            terms=Terms(promise.rate, promise.years),
        )


def ordered_measures(session: Session, *conditions: Any) -> list[OrderedMeasure]:
    """The measures whose orders are not cancelled, the newest first.

    The SQL conditions may be on the promise, the order or its asset.
    """
    query = (
        select(Promise, WorkOrder)
        .join(WorkOrder)
        .join(Asset)
        .where(WorkOrder.status != OrderStatus.CANCELLED, *conditions)
        .order_by(col(Promise.id).desc())
    )
    return [OrderedMeasure(promise, order) for promise, order in session.exec(query)]


def completions_ms(session: Session, asset_id: int) -> list[int]:
    """When each measure on a pump was carried out."""
    jobs = ordered_measures(session, WorkOrder.asset_id == asset_id)
    return [to_ms(job.order.closed_at) for job in jobs if job.order.closed_at]


def measure_all(session: Session, asset_id: int, now: datetime) -> dict[int, dict[str, Any]]:
    """The measured saving of each measure carried out on a pump, as JSON, by its promise's id.

    The periods before and after the work end at any other measure on the pump.
    """
    all_done_ms = completions_ms(session, asset_id)
    savings = {}
    for job in ordered_measures(session, WorkOrder.asset_id == asset_id):
        order = job.order
        if order.closed_at is None:
            continue
        done_ms = to_ms(order.closed_at)
        began_ms = min(to_ms(order.down_from or order.closed_at), done_ms)
        earlier_ms = [other_ms for other_ms in all_done_ms if other_ms < done_ms]
        later_ms = [other_ms for other_ms in all_done_ms if other_ms > done_ms]
        first_ms = max(earlier_ms, default=BEGINNING_MS)
        last_ms = min(to_ms(now), done_ms + _WATCHED_MS, *later_ms)

        before = _metered_sample(session, asset_id, (first_ms, began_ms))
        after = _metered_sample(session, asset_id, (done_ms + 1, last_ms))
        savings[job.promise.id] = asdict(measure_saving(before, after, job.promise.basis))
    return savings


def _metered_sample(session: Session, asset_id: int, span: Span) -> Sample:
    """The results whose flow was metered. The old curve says nothing of a changed pump."""
    sampled = sampling.recent(session, asset_id, span)
    return sampled.sample.part(~sampled.noted(Note.FLOW_FROM_CURVE))
