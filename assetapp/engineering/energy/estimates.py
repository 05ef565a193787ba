"""The estimate for the time that a pump's readings miss: hours run, times mean power."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analytics.energy.metering import Sums
from analytics.energy.motor import Motor
from analytics.energy.operating_cost import nameplate_input_w, running_share
from assetapp.engineering.energy.figures import Remark
from assetapp.engineering.energy.models import StatedUse

# A month with no readings of its own goes by the latest of this many before it.
MONTHS_BACK = 3
_DAY_S = 86_400


class Stretch(NamedTuple):
    """What is known of a pump in a month, or in a part of one."""

    span_s: float
    sums: Sums[float]
    counted_s: float  # between readings of its hour counter
    counted_run_s: float

    @property
    def share_counted(self) -> float | None:
        enough = self.counted_s > 0 and self.counted_s >= self.span_s / 2
        return self.counted_run_s / self.counted_s if enough else None

    @property
    def share_seen(self) -> float | None:
        enough = self.sums.seen_s > 0 and self.sums.seen_s >= self.span_s / 2
        return self.sums.run_s / self.sums.seen_s if enough else None


class Gap(NamedTuple):
    """Energy and volume are None where there is no gap, or too little to go on."""

    energy_j: float | None
    volume_m3: float | None
    paired_j: float
    paired_m3: float


@dataclass(frozen=True)
class Estimator:
    motor: Motor
    rated_flow_m3_s: float | None
    stated: StatedUse

    def gap(self, stretches: Sequence[Stretch], remarks: set[Remark]) -> Gap:
        """For the first stretch; the others are those before it. Adds to `remarks`."""
        sums = stretches[0].sums
        of_power: set[Remark] = set()
        of_flow: set[Remark] = set()
        power_w, flow_m3_s = self._power_w(stretches, of_power), self._flow(stretches, of_flow)
        run_s = sums.run_s + self._unseen_run_s(stretches, flow_m3_s, remarks)

        def missed(rate: float | None, measured_s: float, rests_on: set[Remark]) -> float | None:
            if run_s - measured_s < 1:
                idle = stretches[0].span_s - sums.seen_s >= 1 and Remark.NO_HOURS not in remarks
                return 0.0 if idle else None
            remarks.update(rests_on)
            return None if rate is None else rate * (run_s - measured_s)

        energy_j = missed(power_w, sums.powered_s, of_power)
        volume_m3 = missed(flow_m3_s, sums.flowing_s, of_flow)
        if energy_j and power_w and flow_m3_s:
            return Gap(energy_j, volume_m3, energy_j, energy_j / power_w * flow_m3_s)
        return Gap(energy_j, volume_m3, 0.0, 0.0)

    def _unseen_run_s(
        self, stretches: Sequence[Stretch], flow_m3_s: float | None, remarks: set[Remark]
    ) -> float:
        """The time run while no reading showed whether the pump was running."""
        own, stated = stretches[0], self.stated
        if (unseen_s := own.span_s - own.sums.seen_s) < 1:
            return 0.0
        if own.share_counted is not None:
            remarks.add(Remark.HOURS_FROM_COUNTER)
            return min(max(own.share_counted * own.span_s - own.sums.run_s, 0.0), unseen_s)

        as_stated = None if stated.run_s_per_day is None else stated.run_s_per_day / _DAY_S
        if stated.volume_m3_per_day is not None and flow_m3_s:
            as_stated = running_share(stated.volume_m3_per_day, flow_m3_s)
        earlier = (share for one in stretches[1:] for share in (one.share_counted, one.share_seen))
        for share, remark in (
            (own.share_seen, Remark.HOURS_FROM_READINGS),
            (as_stated, Remark.HOURS_AS_STATED),
            *((share, Remark.HOURS_FROM_EARLIER) for share in earlier),
        ):
            if share is not None:
                remarks.add(remark)
                return min(share, 1.0) * unseen_s
        remarks.add(Remark.NO_HOURS)
        return 0.0

    def _power_w(self, stretches: Sequence[Stretch], remarks: set[Remark]) -> float | None:
        for back, (_span_s, sums, *_counter) in enumerate(stretches):
            if sums.power_readings:
                remarks.update([Remark.POWER_FROM_EARLIER] if back else [])
                remarks.update([Remark.POWER_FROM_CURRENT] if sums.from_current_readings else [])
                return sums.power_sum_w / sums.power_readings
        power_w = stated_power_w(self.motor, self.stated.load_factor)
        remarks.add(Remark.NO_POWER if power_w is None else Remark.POWER_FROM_NAMEPLATE)
        return power_w

    def _flow(self, stretches: Sequence[Stretch], remarks: set[Remark]) -> float | None:
        for _span_s, sums, *_counter in stretches:
            if sums.flow_readings:
                remarks.update([Remark.FLOW_FROM_CURVE] if sums.from_curve_readings else [])
                return sums.flow_sum_m3_s / sums.flow_readings
        remarks.add(Remark.FLOW_FROM_NAMEPLATE if self.rated_flow_m3_s else Remark.NO_FLOW)
        return self.rated_flow_m3_s or None


def stated_power_w(motor: Motor, load_factor: float | None) -> float | None:
    if not (motor.power_w and motor.rated_efficiency and load_factor):
        return None
    return nameplate_input_w(motor.power_w, load_factor, motor.rated_efficiency)
