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
from assetapp.maintenance.work_orders.service import STEPS, advance, create_order
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset, save_asset

_IN_SERVICE = timedelta(days=6 * 365)
_PUMPS = [f"{family}-{number}" for family in ("MAIN", "SPRAY") for number in range(1, 5)]


@dataclass(frozen=True)
class _Part:
    """Its true Weibull life, its plan, and costs that are made up, in the site's currency."""

    item: str
    mode: str
    shape: float
    scale_days: float
    renewed_after_months: int
    planned_cost: float
    failure_cost: float


_PARTS = (
    _Part("seal", "ELP", 3.0, 520, 18, 180_000, 950_000),
    _Part("thrust bearing", "NOI", 1.0, 700, 24, 260_000, 700_000),
)


def add_history(session: Session, now: datetime) -> None:
    """Seals that wear out and bearings that fail at random, each with a plan to improve."""
    chance, installed = random.Random(1), Stamp(now - _IN_SERVICE)
    for tag in _PUMPS:
        asset = require_asset(session, tag)
        save_asset(session, asset, {"installed_on": asset.site.today(installed.at)}, installed)
        for part in _PARTS:
            plan = {
                "asset_id": asset.id,
                "task": f"Renew the {part.item}",
                "every": f"{part.renewed_after_months} months",
                "first_due": asset.site.today(_live_through(session, asset, part, now, chance)),
                "basis": Basis.FLOATING,
                "trade": "mechanic",
                "estimated_s": 4 * 3600.0,
                "renews": part.item,
            }
            save_plan(session, None, plan, installed)


def _live_through(
    session: Session, asset: Asset, part: _Part, now: datetime, chance: random.Random
) -> datetime:
    """Record each replacement until now, and say when the next is due."""
    fitted = now - _IN_SERVICE
    while True:
        due = fitted + relativedelta(months=part.renewed_after_months)
        fails = fitted + timedelta(days=chance.weibullvariate(part.scale_days, part.shape))
        if (fitted := min(fails, due)) >= now:
            return due
        failed, stamp = fails < due, Stamp(fitted)
        values: Values = {
            "asset_id": asset.id,
            "title": f"Replace the failed {part.item}" if failed else f"Renew the {part.item}",
            "description": "Simulated history.",
            "type": OrderType.CORRECTIVE if failed else OrderType.PREVENTIVE,
            "failed_item": part.item,
        }
        if failed:
            values |= {"failure_mode": part.mode, "down_until": fitted}
            values["down_from"] = fitted - timedelta(hours=6 + fitted.day)
        order = create_order(session, values, stamp)
        cost = (part.failure_cost if failed else part.planned_cost) * chance.uniform(0.8, 1.2)
        costs.add_cost(session, order, "Parts and contractor", round(cost, -3), stamp)
        advance(session, order, STEPS["complete"], stamp)
