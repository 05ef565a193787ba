"""What the work orders say that a replacement costs, when planned and after a failure."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from sqlmodel import Session, col, select

from assetapp.condition.life_data.lives import History, Replacement
from assetapp.maintenance.work_orders.costs import totals_by_order
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset


@dataclass(frozen=True)
class UsualCost:
    """The mean cost of a number of jobs. The mean is None if there were no jobs."""

    mean: float | None
    jobs: int


@dataclass(frozen=True)
class UsualCosts:
    """Mean costs in the currency that most jobs were priced in. Other jobs are only counted."""

    currency: str
    planned: UsualCost
    failure: UsualCost
    in_other_currencies: int


@dataclass(frozen=True)
class _PricedJob:
    amount: float
    currency: str
    failed: bool


def usual_costs(session: Session, history: History, asset_filter: Any) -> UsualCosts:
    """The mean costs of the replacements in a history."""
    jobs = _priced_jobs(session, history, asset_filter)
    if jobs:
        [(currency, _count)] = Counter(job.currency for job in jobs).most_common(1)
    else:
        currency = _currency_of(history.replacements[0])
    comparable = [job for job in jobs if job.currency == currency]
    return UsualCosts(
        currency=currency,
        planned=_mean_cost([job.amount for job in comparable if not job.failed]),
        failure=_mean_cost([job.amount for job in comparable if job.failed]),
        in_other_currencies=len(jobs) - len(comparable),
    )


def _priced_jobs(session: Session, history: History, asset_filter: Any) -> list[_PricedJob]:
    """The replacements that have costs, with a price for all their labour and parts."""
    on_these_assets = col(WorkOrder.asset_id).in_(select(Asset.id).where(asset_filter))
    for_this_item = col(WorkOrder.failed_item) == history.item
    order_totals = totals_by_order(session, on_these_assets & for_this_item)
    jobs = []
    for replacement in history.replacements:
        totals = [
            order_totals[order.id] for order in replacement.orders if order.id in order_totals
        ]
        if not all(total.complete for total in totals):
            continue
        amount = sum(total.amount for total in totals)
        if amount > 0:
            jobs.append(_PricedJob(amount, _currency_of(replacement), replacement.failed))
    return jobs


def _mean_cost(amounts: list[float]) -> UsualCost:
    mean = round(fmean(amounts), 2) if amounts else None
    return UsualCost(mean, jobs=len(amounts))


def _currency_of(replacement: Replacement) -> str:
    return replacement.orders[0].asset.site.currency
