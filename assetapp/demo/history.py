"""Years of simulated replacements, so that the demo's life data has something to show."""

import random
from dataclasses import dataclass
from datetime import datetime, timedelta

from dateutil.relativedelta import relativedelta
from sqlmodel import Session

from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.plans.models import Basis
from assetapp.maintenance.plans.service import save_plan
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.maintenance.work_orders.service import create_order
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset, save_asset
from assetapp.workflows.order_steps.service import take_step

_IN_SERVICE = timedelta(days=6 * 365)
_PUMPS = [f"{family}-{number}" for family in ("MAIN", "SPRAY") for number in range(1, 5)]


@dataclass(frozen=True)
class _Part:
    """A part with its true Weibull life and its plan. Costs are made up, in the site's currency."""

    item: str
    failure_mode: str
    shape: float
    scale_days: float
    renewed_after_months: int
    planned_cost: float
    failure_cost: float


_PARTS = (
    _Part(
        "seal",
        failure_mode="ELP",
        shape=3.0,
        scale_days=520,
        renewed_after_months=18,
        planned_cost=180_000,
        failure_cost=950_000,
    ),
    _Part(
        "thrust bearing",
        failure_mode="NOI",
        shape=1.0,
        scale_days=700,
        renewed_after_months=24,
        planned_cost=260_000,
        failure_cost=700_000,
    ),
)


def add_history(session: Session, now: datetime) -> None:
    """Add seals that wear out and bearings that fail at random, each with a plan to improve."""
    chance = random.Random(1)
    installed = Stamp(now - _IN_SERVICE)
    for tag in _PUMPS:
        asset = require_asset(session, tag)
        save_asset(session, asset, {"installed_on": asset.site.today(installed.at)}, installed)
        for part in _PARTS:
            next_due_at = _record_replacements(session, asset, part, now, chance)
            plan = {
                "asset_id": asset.id,
                "task": f"Renew the {part.item}",
                "every": f"{part.renewed_after_months} months",
                "first_due": asset.site.today(next_due_at),
                "basis": Basis.FLOATING,
                "trade": "mechanic",
                "estimated_s": 4 * 3600.0,
                "renews": part.item,
            }
            save_plan(session, None, plan, installed)


def _record_replacements(
    session: Session, asset: Asset, part: _Part, now: datetime, chance: random.Random
) -> datetime:
    """Record each replacement of a part until now, and return when the next is due."""
    fitted_at = now - _IN_SERVICE
    while True:
        due_at = fitted_at + relativedelta(months=part.renewed_after_months)
        fails_at = fitted_at + timedelta(days=chance.weibullvariate(part.scale_days, part.shape))
        replaced_at = min(fails_at, due_at)
        if replaced_at >= now:
            return due_at

        if fails_at < due_at:
            values = _failure_order(asset, part, replaced_at)
            usual_cost = part.failure_cost
        else:
            values = _renewal_order(asset, part)
            usual_cost = part.planned_cost
        stamp = Stamp(replaced_at)
        order = create_order(session, values, stamp)
        cost = round(usual_cost * chance.uniform(0.8, 1.2), -3)
        costs.add_cost(session, order, "Parts and contractor", cost, stamp)
        take_step(session, order, STEPS["complete"], stamp)
        fitted_at = replaced_at


def _renewal_order(asset: Asset, part: _Part) -> Values:
    return {
        "asset_id": asset.id,
        "title": f"Renew the {part.item}",
        "description": "Simulated history.",
        "type": OrderType.PREVENTIVE,
        "failed_item": part.item,
    }


def _failure_order(asset: Asset, part: _Part, replaced_at: datetime) -> Values:
    # The day of the month serves to make the stops differ, from 7 to 37 hours.
    downtime = timedelta(hours=6 + replaced_at.day)
    return _renewal_order(asset, part) | {
        "title": f"Replace the failed {part.item}",
        "type": OrderType.CORRECTIVE,
        "failure_mode": part.failure_mode,
        "down_until": replaced_at,
        "down_from": replaced_at - downtime,
    }
