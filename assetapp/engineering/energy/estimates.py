"""The estimate for the time that a pump's readings miss: hours run, times mean power."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analytics.energy.metering import Sums
from analytics.energy.motor import Motor
from analytics.energy.operating_cost import nameplate_input_w, running_share
from assetapp.engineering.energy.figures import Amounts, Remark
from assetapp.engineering.energy.models import StatedUse

# A month with no readings of its own goes by the latest of this many before it.
MONTHS_BACK = 3
_DAY_S = 86_400
_MIN_GAP_S = 1


class PumpInterval(NamedTuple):
    """What is known of a pump in a month, or in a part of one."""

    span_s: float
    sums: Sums[float]
    counted_s: float  # the time between readings of its hour counter
    counted_run_s: float  # what the counter gained in that time

    @property
    def unseen_s(self) -> float:
        """The time in which no reading showed whether the pump was running."""
        return self.span_s - self.sums.seen_s

    @property
    def share_by_counter(self) -> float | None:
        """The share of the time that it ran, if counter readings span at least half of it."""
        return self._running_share(self.counted_run_s, self.counted_s)

    @property
    def share_by_readings(self) -> float | None:
        """The share of the time that it ran, if its readings show at least half of it."""
        return self._running_share(self.sums.run_s, self.sums.seen_s)

    def _running_share(self, run_s: float, known_s: float) -> float | None:
        if known_s > 0 and known_s >= self.span_s / 2:
            return run_s / known_s
        return None


class _Rate(NamedTuple):
    """A mean power or flow while running, and the remarks that say where it comes from."""

    value: float | None
    remarks: set[Remark]


@dataclass(frozen=True)
class Estimator:
    """Estimates one pump's gaps. Its methods take an interval, followed by the earlier ones."""

    motor: Motor
    rated_flow_m3_s: float | None
    stated: StatedUse

    def gap(self, intervals: Sequence[PumpInterval]) -> Amounts:
        """The energy and volume that the readings of the first interval miss, not yet priced.

        Each is None where there is no gap, or too little to go on.
        """
        interval = intervals[0]
        power = self._mean_power_w(intervals)
        flow = self._mean_flow_m3_s(intervals)
        remarks = set()
        run_s = interval.sums.run_s
        gap_is_accounted_for = False
        if interval.unseen_s >= _MIN_GAP_S:
            unseen_run_s, source = self._unseen_run_s(intervals, flow.value)
            run_s += unseen_run_s
            remarks.add(source)
            gap_is_accounted_for = source != Remark.NO_HOURS

        def missed(rate: _Rate, measured_s: float) -> float | None:
            missed_s = run_s - measured_s
            if missed_s < _MIN_GAP_S:
                # A gap in which the pump stood still has an estimate, which is zero.
                return 0.0 if gap_is_accounted_for else None
            remarks.update(rate.remarks)
            return None if rate.value is None else rate.value * missed_s

        energy_j = missed(power, interval.sums.powered_s)
        volume_m3 = missed(flow, interval.sums.flowing_s)
        paired_j = 0.0
        paired_m3 = 0.0
        if energy_j and power.value and flow.value:
            paired_j = energy_j
            paired_m3 = energy_j / power.value * flow.value
        return Amounts(
            energy_j, volume_m3, paired_j=paired_j, paired_m3=paired_m3, remarks=frozenset(remarks)
        )

    def _unseen_run_s(
        self, intervals: Sequence[PumpInterval], flow_m3_s: float | None
    ) -> tuple[float, Remark]:
        """The time that the pump ran unseen, from the best source, and the remark that names it."""
        interval = intervals[0]
        if interval.share_by_counter is not None:
            beyond_seen_s = interval.share_by_counter * interval.span_s - interval.sums.run_s
            return min(max(beyond_seen_s, 0.0), interval.unseen_s), Remark.HOURS_FROM_COUNTER

        sources = [
            (interval.share_by_readings, Remark.HOURS_FROM_READINGS),
            (self._stated_share(flow_m3_s), Remark.HOURS_AS_STATED),
        ]
        for earlier in intervals[1:]:
            sources.append((earlier.share_by_counter, Remark.HOURS_FROM_EARLIER))
            sources.append((earlier.share_by_readings, Remark.HOURS_FROM_EARLIER))
        for share, remark in sources:
            if share is not None:
                return min(share, 1.0) * interval.unseen_s, remark
        return 0.0, Remark.NO_HOURS

    def _stated_share(self, flow_m3_s: float | None) -> float | None:
        """The share of the day that the pump runs, by its stated use."""
        if self.stated.volume_m3_per_day is not None and flow_m3_s:
            return running_share(self.stated.volume_m3_per_day, flow_m3_s)
        if self.stated.run_s_per_day is not None:
            return self.stated.run_s_per_day / _DAY_S
        return None

    def _mean_power_w(self, intervals: Sequence[PumpInterval]) -> _Rate:
        """The mean of the latest interval that has readings, or else the nameplate's power."""
        for months_back, interval in enumerate(intervals):
            sums = interval.sums
            if not sums.power_readings:
                continue
            remarks = set()
            if months_back > 0:
                remarks.add(Remark.POWER_FROM_EARLIER)
            if sums.from_current_readings:
                remarks.add(Remark.POWER_FROM_CURRENT)
            return _Rate(sums.power_sum_w / sums.power_readings, remarks)
        power_w = stated_power_w(self.motor, self.stated.load_factor)
        if power_w is None:
            return _Rate(None, {Remark.NO_POWER})
        return _Rate(power_w, {Remark.POWER_FROM_NAMEPLATE})

    def _mean_flow_m3_s(self, intervals: Sequence[PumpInterval]) -> _Rate:
        """The mean of the latest interval that has readings, or else the rated flow."""
        for interval in intervals:
            sums = interval.sums
            if sums.flow_readings:
                remarks = {Remark.FLOW_FROM_CURVE} if sums.from_curve_readings else set()
                return _Rate(sums.flow_sum_m3_s / sums.flow_readings, remarks)
        if not self.rated_flow_m3_s:
            return _Rate(None, {Remark.NO_FLOW})
        return _Rate(self.rated_flow_m3_s, {Remark.FLOW_FROM_NAMEPLATE})


def stated_power_w(motor: Motor, load_factor: float | None) -> float | None:
    """A motor's input at a stated load. None without the load, its rating or its efficiency."""
    if not (motor.power_w and motor.rated_efficiency and load_factor):
        return None
    return nameplate_input_w(motor.power_w, load_factor, motor.rated_efficiency)
