"""A pump at its measured duty, and what it would draw if it or its system were changed.

Curves and pipe losses only say by how much a measured figure would move. With nothing changed,
every prediction is the measurement, so an error in a curve is not taken for a saving.

Each array has a value for each band of the duty profile. Two ratios describe a change:

- `factor` is the new flow over the measured flow.
- `scale` is the speed ratio times the trim ratio, both against the maker's curve.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.arrays import Floats, Values, first_known, floats, ratio
from analytics.energy.drawn import input_power_w, shaft_power_w
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.profile import Profile
from analytics.hydraulics.curves import PumpCurve
from analytics.hydraulics.duty import Unit
from analytics.pump import Pump

# A system curve: from a flow factor to the head in each band, m.
Heads = Callable[[Values], Floats]
# Spare head under this share of the pump's head may be an error of the gauges or the description.
LEAST_SPARE = 0.05
# The flow factors among which a duty point is sought: a column, so that bands run across.
_FACTORS = np.linspace(0.05, 3, 296)[:, None]
# The curves must reach this share of the running time. In the rest, nothing is taken to change.
_MIN_COVERED_SHARE = 0.8
# A required flow, or a limit on hours, may be missed by this fraction.
_TOLERANCE = 1e-3


def has_curves(curve: PumpCurve) -> bool:
    """Whether head and efficiency can be read at more than one flow."""
    point_count = min(curve.head.flows.size, curve.efficiency.flows.size)
    return point_count > 1 and bool(curve.head.values.any())


@dataclass(frozen=True)
class Running:
    """How the pump runs in each band after a change.

    It pumps the same volume as before, at `factor` times the flow.
    """

    factor: Floats
    head_m: Floats
    scale: Floats
    input_w: Floats


@dataclass(frozen=True)
class Operation:
    """A pump as it works today, from which the effect of a change is predicted.

    Attributes:
        pump: The pump set.
        profile: Its measured duty.
        density_kg_m3: The liquid's density.
        trim: The impeller's diameter over that of the curve.
        described: The head that the system needs with its valves open, by its description.
        by_demand: True if the users' demand sets the flow, and False if the pipework does.
        design: The flow, m³/s, and head, m, that the pump must stay able to give.
        longest: The most hours that the pump could run, over the hours that it runs today.
    """

    pump: Pump
    profile: Profile
    density_kg_m3: float
    trim: float = 1.0
    described: Heads | None = None
    by_demand: bool = True
    design: tuple[float, float] | None = None
    longest: float = 1.0

    @property
    def has_curves(self) -> bool:
        """Whether the pump's head and efficiency can be read at more than one flow."""
        return has_curves(self.pump.curve)

    @cached_property
    def unit(self) -> Unit:
        """The pump as its maker's curve shows it: unworn, untrimmed and at the curve's speed."""
        return Unit(self.pump.curve)

    @cached_property
    def scale(self) -> Floats:
        """Today's speed ratio times the trim."""
        return self.profile.speed_ratio * self.trim

    @cached_property
    def head_share(self) -> Floats:
        """The measured head over the curve's. It takes in wear and whatever else is amiss."""
        curve_m = self.scale**2 * self.unit.whole(self.profile.flow_m3_s / self.scale)
        return ratio(self.profile.head_m, curve_m)

    @cached_property
    def anchor(self) -> Floats:
        """The measured power over the curves' power, by which every predicted power is scaled."""
        shaft_w = shaft_power_w(self.unit, self.profile.flow_m3_s, self.scale, self.density_kg_m3)
        by_curves_w = input_power_w(self.pump, shaft_w, on_drive=self.pump.variable_speed)
        return ratio(self.profile.input_w, by_curves_w)

    @cached_property
    def excess_m(self) -> Floats:
        """The measured head less the described head. It is zero with no description."""
        measured_m = self.profile.head_m
        described_m = self.described(1.0) if self.described else measured_m
        return measured_m - described_m

    @cached_property
    def spare_m(self) -> Floats:
        """The head that is lost in a valve or delivered unwanted. Under `LEAST_SPARE` it is 0."""
        spare_m = np.maximum(self.excess_m, 0)
        if self.profile.mean(spare_m) > LEAST_SPARE * self.profile.mean(self.profile.head_m):
            return spare_m
        return spare_m * 0.0  # An unknown head stays unknown.

    def throttled_m(self, factor: Values) -> Floats:
        """The system's head with its valves as they are. It passes through the measured points."""
        if self.described is None:
            return self.profile.head_m * factor**2
        return self.described(factor) + self.excess_m * factor**2

    def needed_m(self, factor: Values) -> Floats:
        """The system's head with its valves open."""
        return self.throttled_m(factor) - self.spare_m * factor**2

    def scale_for(self, factor: Values, head_m: Floats) -> Floats:
        """The scale at which this pump, as worn as it is, gives that flow and head."""
        unworn_head_m = ratio(head_m, self.head_share)
        return self.unit.scale_for(self.profile.flow_m3_s * factor, unworn_head_m)

    def factor_on(self, system_m: Heads, scale: Values, other: Unit | None = None) -> Floats:
        """The flow factor at which this pump, or an `other`, meets a system; NaN if it does not."""
        surplus_m = self._head_m(_FACTORS, scale, other) - system_m(_FACTORS)
        crosses = (surplus_m[:-1] > 0) & (surplus_m[1:] <= 0)
        # A curve with a hump may cross more than once, and the pump settles at the highest flow.
        last_crossing = len(crosses) - 1 - crosses[::-1].argmax(axis=0)
        bands = np.arange(crosses.shape[1])
        before_m = surplus_m[last_crossing, bands]
        after_m = surplus_m[last_crossing + 1, bands]
        step = _FACTORS[1] - _FACTORS[0]
        factor = _FACTORS[last_crossing, 0] + step * ratio(before_m, before_m - after_m)
        return np.where(crosses.any(axis=0), factor, np.nan)

    def at(
        self, factor: Values, scale: Values, *, add_drive: bool = False, other: Unit | None = None
    ) -> Running | None:
        """How this pump, or an `other`, would run at that flow and scale.

        `add_drive` counts the loss of a new speed drive. The result is None if the curves do not
        reach enough of the duty.
        """
        flow_m3_s = self.profile.flow_m3_s * factor
        shaft_w = shaft_power_w(other or self.unit, flow_m3_s, scale, self.density_kg_m3)
        on_drive = add_drive or self.pump.variable_speed
        by_curves_w = input_power_w(self.pump, shaft_w, on_drive=on_drive)
        head_m = self._head_m(factor, scale, other)
        return self.running(factor, head_m, scale, by_curves_w * self._power_correction(other))

    def running(
        self, factor: Values, head_m: Floats, scale: Values, input_w: Floats
    ) -> Running | None:
        """Predicted figures as a `Running`, or None if they are unknown for too much of the time.

        A band whose prediction is unknown stays as it is today. No band draws less than the
        hydraulic power.
        """
        profile = self.profile
        known = np.isfinite(input_w * factor)
        if profile.mean(known) < _MIN_COVERED_SHARE:
            return None
        hydraulic_w = hydraulic_power_w(profile.flow_m3_s * factor, head_m, self.density_kg_m3)
        return Running(
            factor=np.where(known, factor, 1.0),
            head_m=np.where(known, head_m, profile.head_m),
            scale=np.where(known, scale, self.scale),
            input_w=np.where(known, np.fmax(input_w, hydraulic_w), profile.input_w),
        )

    def mean_w(self, running: Running) -> float:
        """The energy that would be drawn, divided by the time that the pump runs today."""
        return self.profile.mean(running.input_w / running.factor)

    def suffices(self, running: Running) -> bool:
        """Whether the pump would give enough flow, and its volume within the hours that there are.

        Enough is the design flow, or today's mean flow if that is less.
        """
        profile = self.profile
        required_m3_s = 0.0
        if self.design:
            design_m3_s, _design_m = self.design
            required_m3_s = min(design_m3_s, profile.mean(profile.flow_m3_s))
        mean_flow_m3_s = profile.mean(profile.flow_m3_s * running.factor)
        enough_flow = mean_flow_m3_s >= required_m3_s * (1 - _TOLERANCE)
        return enough_flow and profile.mean(1 / running.factor) <= self.longest * (1 + _TOLERANCE)

    def _power_correction(self, other: Unit | None) -> Values:
        """The factor on the curves' power.

        Another pump is charged with what this one draws above its curves, but gets no credit if
        this one draws less.
        """
        if other is None:
            return self.anchor
        if not self.has_curves:
            return 1.0
        return np.maximum(first_known(self.anchor, 1.0), 1.0)

    def _head_m(self, factor: Values, scale: Values, other: Unit | None) -> Floats:
        """The head of this pump with its wear, or of an `other` as new."""
        unit = other or self.unit
        head_share = 1.0 if other else self.head_share
        return floats(head_share * scale**2 * unit.whole(self.profile.flow_m3_s * factor / scale))
