"""Checks against fixed limits and the maker's curve. They need no history."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from analytics.arrays import MINUTE_MS, SECOND_MS, Bools, Floats, first_known, floats, ratio
from analytics.condition import standards
from analytics.condition.delivery import Delivery
from analytics.condition.findings import AlertKind, Check, Method, Verdicts
from analytics.condition.holding import LONGEST_HOLD_MS, judge, twice_if_logged
from analytics.condition.standards import PREFERRED_REGION, Limit, Service, exceeds
from analytics.energy.motor import unbalance
from analytics.performance import Note, Performance
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from analytics.timeline import Timeline
from analytics.uncertainty import Accuracy, Uncertainty

LIMITED: dict[Quantity, AlertKind] = {
    Quantity.VIBRATION: AlertKind.VIBRATION,
    Quantity.ACCELERATION: AlertKind.VIBRATION,
    Quantity.BEARING_TEMPERATURE: AlertKind.TEMPERATURE,
    Quantity.MOTOR_TEMPERATURE: AlertKind.TEMPERATURE,
    Quantity.LIQUID_TEMPERATURE: AlertKind.TEMPERATURE,
    Quantity.CURRENT: AlertKind.CURRENT,
    Quantity.POWER: AlertKind.CURRENT,
}
_PHASED = {
    Quantity.CURRENT_UNBALANCE: Quantity.CURRENT,
    Quantity.VOLTAGE_UNBALANCE: Quantity.VOLTAGE,
}
# Beyond a new pump's test tolerance and a plant's gauges together.
CURVE_SHORTFALL = (0.10, 0.20)


@dataclass(frozen=True)
class Limits:
    """What one asset is held to, and how well its instruments can tell."""

    by_signal: Mapping[Signal, Limit] = field(default_factory=dict)
    flow_region: tuple[float, float] = PREFERRED_REGION
    npsh_margin_m: float | None = None
    service: Service = Service.WATER
    unbalance: Mapping[Quantity, Limit] = field(default_factory=standards.UNBALANCE.copy)
    accuracy: Mapping[Signal, Accuracy] = field(default_factory=dict)

    def uncertainty(self, values: Mapping[Quantity, Floats | float]) -> Uncertainty:
        return Uncertainty({s.quantity: stated for s, stated in self.accuracy.items()}, values)


class Rules:
    """The fixed checks over one timeline."""

    def __init__(self, pump: Pump, limits: Limits, line: Timeline, result: Performance) -> None:
        self.pump, self.limits, self.line, self.result = pump, limits, line, result
        self.delivery = Delivery(pump, line, result)
        # A flow read off the curve cannot judge the pump against that curve.
        self._metered = self.delivery.sound & ~result.noted(Note.FLOW_FROM_CURVE)
        stated = {signal.quantity for signal in limits.accuracy}
        needed = {Quantity.SUCTION_PRESSURE, Quantity.POWER, *stated} if stated else ()
        values = {quantity: line.joined(quantity) for quantity in needed}
        self.uncertainty = limits.uncertainty(values | {Quantity.HEAD: result.head_m})

        self.npshr_m = pump.curve.least_npshr_m(result.flow_m3_s, result.speed_ratio)
        self.margin_m = np.where(self.delivery.sound, result.npsha_m - self.npshr_m, np.nan)
        low, high = PREFERRED_REGION
        preferred = ~((result.best_flow_share < low) | (result.best_flow_share > high))
        self._needed_m = first_known(
            limits.npsh_margin_m,
            standards.npsh_margin_needed_m(self.npshr_m, preferred, limits.service, pump),
        )
        # Lost head or extra vibration in these rows is the suction's doing, not wear.
        self.starved: Bools = self.margin_m < self._needed_m

    def verdicts(self) -> Iterator[Verdicts]:
        for signal, limit in self.limits.by_signal.items():
            if signal in self.line.read:
                check = Check(LIMITED[signal.quantity], Method.LIMIT, signal)
                yield self._upper_limit(check, self.line.read[signal], limit)
        for quantity, limit in self.limits.unbalance.items():
            if len(phases := self.line.phases(_PHASED[quantity])) == 3:
                yield self._unbalance(quantity, phases, limit)
        yield from self.delivery.verdicts(self.limits.flow_region[0])
        yield self._npsh_margin()
        yield self._operating_range()
        yield self._head_against_curve()

    def _upper_limit(self, check: Check, values: Floats, limit: Limit) -> Verdicts:
        warning, critical = (
            twice_if_logged(self.line, ~np.isnan(values), exceeds(values, one))
            for one in (limit.warning, limit.critical)
        )
        return judge(
            self.line,
            check,
            values,
            np.where(critical, limit.critical, limit.warning),
            warning=warning,
            critical=critical,
            normal=values <= limit.warning - 0.03 * abs(limit.warning),
            hold_ms=10 * SECOND_MS,
        )

    def _unbalance(self, quantity: Quantity, phases: list[Floats], limit: Limit) -> Verdicts:
        # Near idle, a motor's currents differ by much and heat it by little.
        idle = np.max(phases, axis=0) < 0.4 * floats(self.pump.motor.current_a)
        wanted = self.line.was_read(_PHASED[quantity])
        wanted &= ~idle if quantity == Quantity.CURRENT_UNBALANCE else True
        check = Check(AlertKind.CURRENT, Method.LIMIT, Signal(quantity))
        return self._upper_limit(check, np.where(wanted, unbalance(*phases), np.nan), limit)

    def _npsh_margin(self) -> Verdicts:
        line, margin_m = self.line, self.margin_m
        gauges = (Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE, Quantity.LEVEL)
        return judge(
            line,
            Check(AlertKind.CAVITATION, Method.LIMIT, Signal(Quantity.NPSH_MARGIN)),
            np.where(line.was_read(*gauges), margin_m, np.nan),
            self._needed_m,
            warning=self.starved,
            critical=margin_m < 0,
            normal=margin_m >= self._needed_m + 0.2,
            hold_ms=MINUTE_MS,
        )

    def _operating_range(self) -> Verdicts:
        share, (low, high) = self.result.best_flow_share, self.limits.flow_region
        return judge(
            self.line,
            Check(AlertKind.OPERATING_RANGE, Method.LIMIT, Signal(Quantity.BEST_FLOW_SHARE)),
            np.where(self._metered & self.line.was_read(Quantity.FLOW), share, np.nan),
            np.clip(share, low, high),
            warning=exceeds(-share, -low) | exceeds(share, high),
            normal=(share >= low + 0.02) & (share <= high - 0.02),
            hold_ms=LONGEST_HOLD_MS,
        )

    @property
    def against_curve(self) -> dict[Quantity, Floats]:
        """Head and efficiency as shares of the maker's, where the pump can be held to those."""
        curve, result = self.pump.curve, self.result
        fair = self._metered & self.line.steady & ~self.starved
        fair &= self.line.was_read(Quantity.DISCHARGE_PRESSURE)
        duty = result.flow_m3_s, result.speed_ratio
        shares = {
            Quantity.HEAD: ratio(result.head_m, curve.head_m(*duty)),
            Quantity.EFFICIENCY: ratio(result.efficiency, curve.efficiency_at(*duty)),
        }
        return {quantity: np.where(fair, share, np.nan) for quantity, share in shares.items()}

    def _head_against_curve(self) -> Verdicts:
        head_m, share = self.result.head_m, self.against_curve[Quantity.HEAD]
        expected_m = ratio(head_m, share)
        doubt = ratio(self.uncertainty.head_m, expected_m)
        warning, critical = (np.fmax(least, doubt) for least in CURVE_SHORTFALL)
        return judge(
            self.line,
            Check(AlertKind.DEGRADATION, Method.CURVE, Signal(Quantity.HEAD)),
            head_m,
            expected_m,
            warning=share < 1 - warning,
            critical=share < 1 - critical,
            normal=share > 1 - 0.7 * warning,
            hold_ms=LONGEST_HOLD_MS,
        )
