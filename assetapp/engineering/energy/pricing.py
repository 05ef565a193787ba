"""One month of a site's energy, priced by the quarter of an hour."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from analytics.arrays import Floats, Ints
from analytics.energy.metering import QUARTER_MS
from analytics.energy.tariffs import J_PER_KWH, coincident_peak
from assetapp.core.values.times import from_ms
from assetapp.engineering.energy.figures import Amounts, Figures, Remark
from assetapp.engineering.energy.history import SiteHistory
from assetapp.engineering.energy.models import QUARTER_TYPE
from assetapp.engineering.energy.months import days_in
from assetapp.plant.assets.tariffs import none_if_nan

_QUARTER_S = QUARTER_MS / 1000
_QUARTERS_PER_HOUR = 4
_QUARTERS_PER_DAY = 96  # unless the clocks change


class PricedMonth:
    """The figures of a site's pumps from `start` up to `end`, within one month.

    `end` is the day after the last. The peak is that of the whole month.
    """

    def __init__(self, history: SiteHistory, start: date, end: date) -> None:
        self._history = history
        self._intervals = [history.intervals(row, start) for row in range(len(history.pumps))]
        self.first_day = start.replace(day=1)
        self.span_s = history.span_s(start)

        # Number the month's quarters. The last of these days is the first of the next month.
        days = [self.first_day + timedelta(days=offset) for offset in range(days_in(start) + 1)]
        begin_ms = history.midnight_ms(self.first_day)
        first_quarter = {day: (history.midnight_ms(day) - begin_ms) // QUARTER_MS for day in days}
        quarter_count = first_quarter[days[-1]]
        self._period = slice(first_quarter[start], first_quarter[end])

        self._power_w = np.zeros((len(history.pumps), quarter_count))
        self._price_per_kwh = np.zeros(quarter_count)
        self._steady_price_per_kwh = np.zeros(quarter_count)
        self._co2_kg_per_kwh = np.zeros(quarter_count)
        self._demand_per_kw_month = np.zeros(quarter_count)
        for day, next_day in pairwise(days):
            self._fill_day(day, slice(first_quarter[day], first_quarter[next_day]))

        peak_quarter, self.drawn_at_peak_w = coincident_peak(self._power_w)
        peak_ms = begin_ms + peak_quarter * QUARTER_MS
        self.peak_at = from_ms(peak_ms) if self._power_w.any() else None
        # A part of a month bears that part of the month's demand charge.
        share_of_month = self.span_s / _QUARTER_S / quarter_count
        self._demand_per_kw = self._mean_rate(self._demand_per_kw_month) * share_of_month

    def _fill_day(self, day: date, quarters: slice) -> None:
        """Enter a day's rates, and each pump's power, in its quarters of the month."""
        rates = self._history.prices.on(day)
        hours = self._clock_hours(day, quarters.stop - quarters.start)
        self._price_per_kwh[quarters] = rates.week[24 * day.weekday() + hours]
        self._steady_price_per_kwh[quarters] = rates.steady_price_per_kwh
        self._co2_kg_per_kwh[quarters] = rates.co2_kg_per_kwh
        self._demand_per_kw_month[quarters] = rates.demand_per_kw_month
        for row, stored in self._history.quarters.get(day, ()):
            # Until the job has seen a change of time zone, a day may be of another length.
            power_w = np.frombuffer(stored, QUARTER_TYPE)[: hours.size]
            self._power_w[row, quarters.start : quarters.start + power_w.size] = power_w

    def _clock_hours(self, day: date, quarter_count: int) -> Ints:
        """The hour that the site's clock shows in each quarter of the day."""
        if quarter_count == _QUARTERS_PER_DAY:
            return np.arange(quarter_count) // _QUARTERS_PER_HOUR
        times_ms = self._history.midnight_ms(day) + QUARTER_MS * np.arange(quarter_count)
        zone = self._history.zone
        hours = [from_ms(time_ms).astimezone(zone).hour for time_ms in times_ms.tolist()]
        return np.array(hours, dtype=np.int64)

    def in_service(self, row: int) -> bool:
        """Whether a pump was in service at some time in these days."""
        interval = self._intervals[row][0]
        # The day on which a pump was retired is not kept, so its readings have to show it.
        if self._history.pumps[row].retired:
            return any(interval.sums) or interval.counted_run_s > 0
        return interval.span_s > 0

    def figures(self, row: int) -> Figures:
        """A pump's figures for these days."""
        interval = self._intervals[row][0]
        demand_cost = float(self.drawn_at_peak_w[row]) / 1000 * self._demand_per_kw
        measured = self._measured(row, demand_cost)
        estimated = self._estimated(row)

        remarks = set(measured.remarks | estimated.remarks)
        for amounts in (measured, estimated):
            if amounts.energy_j and amounts.cost is None:
                remarks.add(Remark.NO_PRICE)
            if amounts.energy_j and amounts.co2_kg is None:
                remarks.add(Remark.NO_CO2_FACTOR)

        rated_w = self._history.estimators[row].motor.power_w
        return Figures(
            span_s=interval.span_s,
            covered_s=min(interval.sums.covered_s, interval.span_s),
            measured=measured,
            estimated=estimated,
            demand_cost=demand_cost,
            nameplate_j=rated_w * interval.span_s if rated_w else None,
            remarks=frozenset(remarks),
        )

    def _measured(self, row: int, demand_cost: float) -> Amounts:
        sums = self._intervals[row][0].sums
        remarks = set()
        if sums.from_current_j > 0:
            remarks.add(Remark.POWER_FROM_CURRENT)
        if sums.from_curve_m3 > 0:
            remarks.add(Remark.FLOW_FROM_CURVE)
        cost = None
        co2_kg = None
        if sums.covered_s:
            cost = none_if_nan(self._charged(row, self._price_per_kwh) + demand_cost)
            co2_kg = none_if_nan(self._charged(row, self._co2_kg_per_kwh))
        return Amounts(
            energy_j=sums.energy_j if sums.covered_s else None,
            volume_m3=sums.volume_m3 if sums.flow_covered_s else None,
            cost=cost,
            co2_kg=co2_kg,
            paired_j=sums.paired_j,
            paired_m3=sums.paired_m3,
            remarks=frozenset(remarks),
        )

    def _estimated(self, row: int) -> Amounts:
        """The estimate for the gaps. Its hours are unknown, so it is priced as a steady load."""
        gap = self._history.estimators[row].gap(self._intervals[row])
        gap_kwh = np.nan if gap.energy_j is None else gap.energy_j / J_PER_KWH
        return replace(
            gap,
            cost=none_if_nan(gap_kwh * self._mean_rate(self._steady_price_per_kwh)),
            co2_kg=none_if_nan(gap_kwh * self._mean_rate(self._co2_kg_per_kwh)),
        )

    def _mean_rate(self, rate_by_quarter: Floats) -> float:
        return float(rate_by_quarter[self._period].mean())

    def _charged(self, row: int, rate_by_quarter: Floats) -> float:
        """A pump's measured energy times a rate per kWh.

        It is NaN if any of that energy falls where the rate is unknown, or if no rate is known.
        """
        per_kwh = rate_by_quarter[self._period]
        if np.isnan(per_kwh).all():
            return np.nan
        energy_kwh = self._power_w[row, self._period] * _QUARTER_S / J_PER_KWH
        drawn = energy_kwh > 0
        return float(energy_kwh[drawn] @ per_kwh[drawn])
