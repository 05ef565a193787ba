"""Whether a running pump moves liquid at all, and whether its gauges agree on that."""

from collections.abc import Iterator

import numpy as np

from analytics.arrays import MINUTE_MS, Bools, Floats, first_known, floats, ratio
from analytics.condition.findings import AlertKind, Check, Method, Verdicts
from analytics.condition.holding import LONGEST_HOLD_MS, judge
from analytics.performance import Note, Performance
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from analytics.timeline import Timeline

# Of best-efficiency flow: the published least for submersibles, and too little for any pump.
LEAST_FLOW_SHARE = 0.10
# Of the head at the end of the curve. A pump full of liquid makes more, whatever its flow.
_LEAST_HEAD_SHARE = 0.20
# Of rated input. Even against a shut valve, a pump full of liquid takes more.
_DRY_POWER_SHARE = 0.25
_DRY_CURRENT_SHARE = 0.50
_NO_OUTLET_M, _PA_PER_M = 1.0, 9.8e3
_HOLD_MS = 5 * MINUTE_MS


class Delivery:
    """`idling` rows are dry or shut in. In `sound` rows the pump works and its gauges agree."""

    def __init__(self, pump: Pump, line: Timeline, result: Performance) -> None:
        self._pump, self._line, self._result = pump, line, result
        speed, motor = result.speed_ratio, pump.motor
        metered = ~result.noted(Note.FLOW_FROM_CURVE)
        self._flow_share = np.where(metered, result.best_flow_share, np.nan)
        no_flow, flows = self._flow_share < LEAST_FLOW_SHARE, self._flow_share > 0.5

        heads = pump.curve.head.values if pump.curve.head else floats([np.nan])
        self._least_head_m = _LEAST_HEAD_SHARE * heads[-1] * speed**2
        # With no suction gauge, a discharge gauge at nothing says as much.
        outlet_m = line.joined(Quantity.DISCHARGE_PRESSURE) / _PA_PER_M
        self._head_m = first_known(result.head_m, outlet_m)
        no_head = (self._head_m < self._least_head_m) & ~(
            np.isnan(result.head_m) & (outlet_m > _NO_OUTLET_M)
        )
        has_head = result.head_m >= self._least_head_m
        of_rated = speed / pump.curve_speed_ratio
        load = first_known(
            ratio(line.joined(Quantity.POWER), floats(motor.power_w) * of_rated**3)
            / _DRY_POWER_SHARE,
            ratio(line.joined(Quantity.CURRENT), motor.current_a) / _DRY_CURRENT_SHARE,
        )
        # An oversized motor is always light, so a light load counts only as a second sign.
        signs = np.sum([no_flow, no_head, load < 1], axis=0)
        self.dry: Bools = (signs >= 2) & ~flows & ~has_head
        self._wet = flows | has_head | (outlet_m >= self._least_head_m)

        # A worn pump loses head at no flow too, but a good flow's load gives the meter away.
        self._dead_meter = no_flow & has_head & (result.head_m < 0.9 * heads.max() * speed**2)
        self._dead_meter &= load > 1.3
        self._dead_gauge = (result.head_m < self._least_head_m) & flows
        self._implausible = result.noted(Note.IMPLAUSIBLE) & ~self.dry & ~self._dead_gauge
        self.idling: Bools = self.dry | (no_flow & ~self._dead_meter)
        self.sound: Bools = ~(self.dry | self._dead_meter | self._dead_gauge | self._implausible)

    def verdicts(self, least_flow_share: float) -> Iterator[Verdicts]:
        line, result, share = self._line, self._result, self._flow_share
        flow = np.where(line.was_read(Quantity.FLOW), result.flow_m3_s, np.nan)
        least_flow = LEAST_FLOW_SHARE * result.speed_ratio * floats(self._pump.best_flow_m3_s)
        flowing = share > 1.5 * LEAST_FLOW_SHARE
        shut_in = (share < min(LEAST_FLOW_SHARE, least_flow_share)) & self.sound
        seen = {
            Quantity.FLOW: (flow, least_flow),
            Quantity.HEAD: (self._head_m, self._least_head_m),
        }

        def check(
            kind: AlertKind, method: Method, quantity: Quantity, bad: Bools, normal: Bools
        ) -> Verdicts:
            return judge(
                line,
                Check(kind, method, Signal(quantity)),
                *seen[quantity],
                warning=bad,
                critical=None if kind == AlertKind.SENSOR else bad,
                normal=normal,
                hold_ms=MINUTE_MS if kind == AlertKind.DRY_RUNNING else _HOLD_MS,
            )

        yield check(AlertKind.OPERATING_RANGE, Method.LIMIT, Quantity.FLOW, shut_in, flowing)
        for quantity, dead in (
            (Quantity.FLOW, self._dead_meter),
            (Quantity.HEAD, self._dead_gauge),
        ):
            shows = self.dry & (seen[quantity][0] < seen[quantity][1])
            yield check(AlertKind.DRY_RUNNING, Method.LIMIT, quantity, shows, self._wet)
            yield check(AlertKind.SENSOR, Method.CONTRADICTED, quantity, dead, ~dead)
        efficiency = np.fmax(result.efficiency, result.wire_to_water)
        yield self._beyond(Quantity.EFFICIENCY, efficiency, 1.0, efficiency > 1)
        yield self._beyond(Quantity.HEAD, result.head_m, 0.0, result.head_m < 0)
        yield self._beyond(Quantity.NPSH_AVAILABLE, result.npsha_m, 0.0, result.npsha_m < 0)

    def _beyond(self, quantity: Quantity, values: Floats, bound: float, past: Bools) -> Verdicts:
        """A result that no pump could give, from readings that are each possible."""
        return judge(
            self._line,
            Check(AlertKind.SENSOR, Method.IMPOSSIBLE, Signal(quantity)),
            values,
            bound,
            warning=past & self._implausible,
            normal=~past,
            hold_ms=LONGEST_HOLD_MS,
        )
