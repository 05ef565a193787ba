"""What electricity and water cost under a tariff. Prices are per kWh and kW, as bills give them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.arrays import Bools, Floats

J_PER_KWH = 3.6e6
YEAR_S = 365 * 86_400
HOURS_A_WEEK = 7 * 24


@dataclass(frozen=True)
class Period:
    """Hours with a price of their own, on a run of weekdays, of which Monday is 0.

    Hours that pass midnight belong to the day on which they begin.
    """

    name: str
    first_day: int
    last_day: int
    from_hour: int
    to_hour: int
    price_per_kwh: float

    @property
    def hours(self) -> Bools:
        """For each hour of the week, counted from Monday 00:00, whether it is in the period.

        >>> np.flatnonzero(Period("Sunday night", 6, 6, 22, 2, 0.05).hours).tolist()
        [0, 1, 166, 167]
        """
        day_count = (self.last_day - self.first_day) % 7 + 1
        # A period that ends at the hour at which it begins lasts all day.
        hour_count = (self.to_hour - self.from_hour) % 24 or 24
        days = self.first_day + np.arange(day_count)
        hours = self.from_hour + np.arange(hour_count)
        hours_of_week = (24 * days[:, None] + hours) % HOURS_A_WEEK
        return np.isin(np.arange(HOURS_A_WEEK), hours_of_week)


@dataclass(frozen=True)
class Rates:
    """An electricity tariff. A price or a CO₂ factor that is unknown is NaN.

    `price_per_kwh` holds outside the periods. `demand_per_kw_month` is the monthly charge for each
    kW of peak demand.
    """

    price_per_kwh: float
    periods: Sequence[Period] = ()
    demand_per_kw_month: float = 0.0
    co2_kg_per_kwh: float = np.nan

    @cached_property
    def week(self) -> Floats:
        """The price of a kWh in each hour of the week. Where periods overlap, the later holds."""
        prices = np.full(HOURS_A_WEEK, self.price_per_kwh, dtype=float)
        for period in self.periods:
            prices[period.hours] = period.price_per_kwh
        return prices

    @property
    def steady_price_per_kwh(self) -> float:
        """What a kWh costs a load that never changes, with the demand charge included.

            price = mean hourly price + demand charge / 730

        Each kW of such a load takes 730 kWh in a mean month.

        >>> round(Rates(0.10, demand_per_kw_month=7.3).steady_price_per_kwh, 6)
        0.11
        """
        return float(self.week.mean()) + self.demand_per_kw_month * 12 * 3600 / YEAR_S


def coincident_peak(power_w: Floats) -> tuple[int, Floats]:
    """The interval in which several loads draw most together, and what each draws then.

    `power_w` has a row for each load and a column for each interval.

    >>> coincident_peak(np.array([[9.0, 6.0, 0.0], [0.0, 5.0, 7.0]]))
    (1, array([6., 5.]))
    """
    interval = int(power_w.sum(axis=0).argmax())
    return interval, power_w[:, interval]


def water_charge(
    volume_m3: float, price_per_m3: float, allowance_m3: float | None, excess_per_m3: float | None
) -> float:
    """The charge for a volume of water: one price up to the allowance, and another beyond it.

    Unless both the allowance and the excess price are given, the first price holds throughout.

    >>> water_charge(120, 1.0, 100, 3.0)
    160.0
    """
    if allowance_m3 is None or excess_per_m3 is None:
        return volume_m3 * price_per_m3
    within_m3 = min(volume_m3, allowance_m3)
    return within_m3 * price_per_m3 + (volume_m3 - within_m3) * excess_per_m3
