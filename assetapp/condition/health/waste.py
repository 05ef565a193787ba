"""What a pump's lost efficiency costs, and the best date to overhaul it."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlmodel import Session

from analytics.arrays import DAY_MS
from analytics.condition.assessment import Memory
from analytics.condition.drift import Drift
from analytics.energy.tariffs import J_PER_KWH
from analytics.energy.wear import best_overhaul_age, wasted_power_w
from analytics.signals import Quantity
from assetapp.core.values.times import from_ms
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.tariffs import energy_price
from assetapp.plant.results.meter import Meter

_MAX_OVERHAUL_AGE_DAYS = 20 * 365


@dataclass(frozen=True)
class Waste:
    """The power that wear wastes. Each other figure is None if something it needs is unknown."""

    power_w: float
    run_s_per_day: float | None = None
    kwh_per_year: float | None = None
    cost_per_year: float | None = None
    overhaul_on: date | None = None


def waste_of(
    session: Session, asset: Asset, efficiency: Drift | None, memory: Memory, now: datetime
) -> Waste | None:
    """The waste, or None unless wire-to-water efficiency is down beyond the instruments' error."""
    if not (efficiency and efficiency.shown and efficiency.input_power_w):
        return None
    power_w = wasted_power_w(efficiency.input_power_w, 1 + efficiency.change)

    run_s_per_day = Meter(session, asset, Quantity.RUN_HOURS, now).daily_use
    if run_s_per_day is None:
        return Waste(power_w)
    kwh_per_year = 365 * (power_w * run_s_per_day / J_PER_KWH)

    price_per_kwh = energy_price(session, asset.site, now)
    if not price_per_kwh:
        return Waste(power_w, run_s_per_day, kwh_per_year)
    energy_cost_per_day = efficiency.input_power_w * run_s_per_day / J_PER_KWH * price_per_kwh
    return Waste(
        power_w=power_w,
        run_s_per_day=run_s_per_day,
        kwh_per_year=kwh_per_year,
        cost_per_year=kwh_per_year * price_per_kwh,
        overhaul_on=_best_overhaul_date(asset, efficiency, memory, energy_cost_per_day),
    )


def _best_overhaul_date(
    asset: Asset, efficiency: Drift, memory: Memory, energy_cost_per_day: float
) -> date | None:
    """None without an overhaul's cost, or if the loss grows too slowly to pay for an overhaul."""
    trend = efficiency.trend
    if not (asset.overhaul_cost and trend):
        return None
    cost_growth_per_day = energy_cost_per_day * trend.per_day
    if cost_growth_per_day <= 0:
        return None
    # The cycle began when this baseline did: at the last overhaul, or the first reading.
    cycle_start_ms = max(
        baseline.first_ms
        for baseline in memory.normal.signals
        if baseline.signal == efficiency.signal and baseline.models
    )
    onset_days = max(trend.onset_ms - cycle_start_ms, 0) / DAY_MS
    age_days = best_overhaul_age(asset.overhaul_cost, cost_growth_per_day, onset_days)
    if age_days >= _MAX_OVERHAUL_AGE_DAYS:
        return None
    return asset.site.today(from_ms(cycle_start_ms + int(age_days * DAY_MS)))
