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

_FARTHEST_DAYS = 20 * 365


@dataclass(frozen=True)
class Waste:
    """Each figure after the first is None if something that it needs is unknown."""

    power_w: float
    run_s_per_day: float | None
    kwh_per_year: float | None
    cost_per_year: float | None
    overhaul_on: date | None


def waste_of(
    session: Session, asset: Asset, efficiency: Drift | None, memory: Memory, now: datetime
) -> Waste | None:
    """None unless wire-to-water efficiency is down by more than the instruments can show."""
    if not (efficiency and efficiency.shown and efficiency.input_power_w):
        return None
    power_w = wasted_power_w(efficiency.input_power_w, 1 + efficiency.change)
    run_s = Meter(session, asset, Quantity.RUN_HOURS, now).daily_use
    if run_s is None:
        return Waste(power_w, None, None, None, None)
    kwh, price = power_w * run_s / J_PER_KWH, energy_price(session, asset.site, now)
    overhaul_on = None
    if price and asset.overhaul_cost and (trend := efficiency.trend):
        # The cycle began when this baseline did: at the last overhaul, or the first reading.
        new_ms = max(
            one.first_ms
            for one in memory.normal.signals
            if one.signal == efficiency.signal and one.models
        )
        growth = efficiency.input_power_w * run_s / J_PER_KWH * price * trend.per_day
        onset_days = max(trend.onset_ms - new_ms, 0) / DAY_MS
        if (days := best_overhaul_age(asset.overhaul_cost, growth, onset_days)) < _FARTHEST_DAYS:
            overhaul_on = asset.site.today(from_ms(new_ms + int(days * DAY_MS)))
    return Waste(power_w, run_s, 365 * kwh, 365 * kwh * price if price else None, overhaul_on)
