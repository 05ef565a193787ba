"""Which pumps of a station, and at what speed, meet a demand for the least power."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.optimize import brentq

from analytics.energy.drawn import input_power_w, shaft_power_w
from analytics.energy.regulation import SLOWEST
from analytics.hydraulics.duty import (
    Arrangement,
    DutyPoint,
    State,
    System,
    Unit,
    combined_curve,
    flow_at_m3_s,
    solve,
)
from analytics.hydraulics.pipes import Resistance
from analytics.pump import Pump

# A duty point that gives this share of the demand meets it.
_MIN_DELIVERED_SHARE = 0.99


@dataclass(frozen=True)
class Choice:
    """One way to meet a demand.

    Attributes:
        pumps: The positions, in the station's list, of the pumps that run.
        speed: The one speed of those on drives, over their rated speed. None if none has a drive.
        duty: Their duty point.
        throttled_m: The head that a valve takes to hold the flow to the demand.
        time_share: The share of the time for which they run. It is under 1 with storage.
        mean_power_w: Their mean input. It is NaN if too little is known of a curve or a motor.
    """

    pumps: tuple[int, ...]
    speed: float | None
    duty: DutyPoint
    throttled_m: float
    time_share: float
    mean_power_w: float


@dataclass(frozen=True)
class Station:
    """Pumps that serve one system. `pumps` and `units` describe the same pumps, in the same order.

    With `storage`, the pumps stop once they have given the volume. Without it they are throttled.
    """

    pumps: Sequence[Pump]
    units: Sequence[Unit]
    system: System
    arrangement: Arrangement
    density_kg_m3: float
    storage: bool

    def choices(self, flow_m3_s: float) -> list[Choice]:
        """The ways to meet a demand with at most one pump more than it takes, least power first."""
        positions = range(len(self.units))
        choices: list[Choice] = []
        for count in range(1, len(positions) + 1):
            if choices and count > len(choices[0].pumps) + 1:
                break
            for which in combinations(positions, count):
                if choice := self._choice(which, flow_m3_s):
                    choices.append(choice)
        return sorted(choices, key=lambda choice: np.nan_to_num(choice.mean_power_w, nan=np.inf))

    def power_w(self, which: Sequence[int], units: Sequence[Unit], duty: DutyPoint) -> list[float]:
        """The input of each pump at the positions `which`, running as `units` at a duty point."""
        powers_w = []
        for position, unit, flow_m3_s in zip(which, units, duty.flows_m3_s, strict=True):
            pump = self.pumps[position]
            shaft_w = shaft_power_w(unit, flow_m3_s, unit.scale, self.density_kg_m3)
            powers_w.append(float(input_power_w(pump, shaft_w, on_drive=pump.variable_speed)))
        return powers_w

    def at_speed(self, which: Sequence[int], speed: float) -> list[Unit]:
        """The pumps at the positions `which`, with those on drives at that share of their speed."""
        units = []
        for position in which:
            unit = self.units[position]
            if self.pumps[position].variable_speed:
                unit = replace(unit, speed_ratio=unit.speed_ratio * speed)
            units.append(unit)
        return units

    def _choice(self, which: tuple[int, ...], demand_m3_s: float) -> Choice | None:
        """How these pumps would meet the demand, or None if they cannot all take part in it."""
        needed_m = float(self.system.common_head_m(demand_m3_s))

        def surplus(speed: float) -> float:
            return self._surplus(self.at_speed(which, speed), demand_m3_s, needed_m)

        if surplus(1.0) < 0:
            return None
        if not any(self.pumps[position].variable_speed for position in which):
            speed = None
        elif surplus(SLOWEST) >= 0:
            speed = SLOWEST
        else:
            speed = float(brentq(surplus, SLOWEST, 1.0))
        units = self.at_speed(which, speed or 1.0)

        system = self.system
        throttled_m = 0.0
        if not self.storage:
            # A valve moves the system curve until it meets the pumps' curve at the demand.
            flows_m3_s, heads_m = combined_curve(units, self.arrangement, system.each)
            header_m = float(np.interp(demand_m3_s, flows_m3_s, heads_m))
            throttled_m = max(header_m - needed_m, 0.0)
            system = System(0.0, Resistance(header_m / demand_m3_s**2), system.each)

        duty = solve(units, system, self.arrangement)
        if duty.flow_m3_s < _MIN_DELIVERED_SHARE * demand_m3_s:
            return None
        if State.SHUT_OUT in duty.states or State.OVERRUN in duty.states:
            return None
        time_share = min(demand_m3_s / duty.flow_m3_s, 1.0)
        return Choice(
            pumps=which,
            speed=speed,
            duty=duty,
            throttled_m=throttled_m,
            time_share=time_share,
            mean_power_w=time_share * sum(self.power_w(which, units, duty)),
        )

    def _surplus(self, units: list[Unit], demand_m3_s: float, needed_m: float) -> float:
        """What the pumps give beyond the demand: head if in series, and flow if in parallel."""
        own_pipes = self.system.each
        if self.arrangement == Arrangement.SERIES or len(units) == 1:
            own_loss_m = own_pipes.loss_m(demand_m3_s)
            return float(sum(unit.head_m(demand_m3_s) - own_loss_m for unit in units)) - needed_m
        return sum(flow_at_m3_s(unit, needed_m, own_pipes) for unit in units) - demand_m3_s
