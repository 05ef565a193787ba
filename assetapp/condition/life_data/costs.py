"""What a planned and a failed replacement have cost, by the orders."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from sqlmodel import Session, col, select

from assetapp.condition.life_data.lives import History
from assetapp.maintenance.work_orders.costs import totals_by_order
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset


@dataclass(frozen=True)
class UsualCost:
    mean: float | None
    jobs: int


@dataclass(frozen=True)
class UsualCosts:
    """In the currency that most of the jobs were priced in. The others are counted, not used."""

    currency: str
    planned: UsualCost
    failure: UsualCost
    in_other_currencies: int


def usual_costs(session: Session, history: History, among: Any) -> UsualCosts:
    """A job with no costs, or with some labour or part unpriced, is left out."""
    ours = col(WorkOrder.asset_id).in_(select(Asset.id).where(among))
    totals = totals_by_order(session, ours & (col(WorkOrder.failed_item) == history.item))
    priced = []
    for job in history.replacements:
        own = [totals[order.id] for order in job.orders if order.id in totals]
        if all(one.complete for one in own) and (amount := sum(one.amount for one in own)) > 0:
            priced.append((job.orders[0].asset.site.currency, job.failed, amount))
    used = Counter(currency for currency, _failed, _amount in priced)
    currency = max(used, key=used.__getitem__) if used else _first_currency(history)

    def usual(*, failed: bool) -> UsualCost:
        amounts = [amount for *kind, amount in priced if kind == [currency, failed]]
        return UsualCost(round(fmean(amounts), 2) if amounts else None, len(amounts))

    others = len(priced) - used[currency]
    return UsualCosts(currency, usual(failed=False), usual(failed=True), others)


def _first_currency(history: History) -> str:
    return history.replacements[0].orders[0].asset.site.currency
