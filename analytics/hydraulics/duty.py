"""Where pumps run on a system: alone, side by side or one after another."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import brentq

from analytics.arrays import Floats, Values, floats
from analytics.hydraulics.curves import REACH, PumpCurve, Series
from analytics.hydraulics.pipes import Element, Run

# Evenly spaced fractions of a range, at which curves are tabulated.
_GRID = np.linspace(0, 1, 2001)
# Stands in for zero where a formula divides by it.
_TINY = 1e-12
# The header's head is found by narrowing a range this many times, to one of this many steps.
_SEARCH_PASSES = 4
_SEARCH_STEPS = 200


class Arrangement(StrEnum):
    """How the pumps of one system are connected."""

    PARALLEL = "parallel"
    SERIES = "series"


class State(StrEnum):
    """How one pump stands at a duty point."""

    ON_CURVE = "on-curve"
    OFF_CURVE = "off-curve"  # It is outside the maker's points, where the curve is only extended.
    UNSTABLE = "unstable"  # It is where its head rises with flow.
    SHUT_OUT = "shut-out"  # The head of the other pumps holds its check valve shut.
    NO_DELIVERY = "no-delivery"  # The static head is above its shut-off head.
    OVERRUN = "overrun"  # The others or gravity drive more through it than it can pump.


@dataclass(frozen=True)
class System:
    """What pumps work against.

        head needed = static + drawdown × Q + common losses + the pump's own losses

    Attributes:
        static_m: The head needed with no flow.
        common: The pipework that the whole flow passes.
        each: The pipework that each pump has to itself.
        drawdown_s_m2: The inverse of a well's specific capacity.
    """

    static_m: float
    common: Element = field(default_factory=Run)
    each: Element = field(default_factory=Run)
    drawdown_s_m2: float = 0.0

    def common_head_m(self, flow_m3_s: Values) -> Floats:
        """The head needed at the header for a total flow, without the pumps' own pipework."""
        return self.static_m + self.drawdown_s_m2 * flow_m3_s + self.common.loss_m(flow_m3_s)

    def head_m(self, flow_m3_s: Values, pumps: int = 1) -> Floats:
        """The head that each of so many equal pumps in parallel must give, for a total flow."""
        return self.common_head_m(flow_m3_s) + self.each.loss_m(flow_m3_s / pumps)


class WholeCurve:
    """A head curve extended by a parabola to shut-off and to no head, which makers leave off.

    Call it with flows to read heads. `first_m3_s` and `last_m3_s` are the ends of the maker's
    points, and `run_out_m3_s` is the flow at no head.
    """

    def __init__(self, head: Series) -> None:
        if not (head and head.flows[-1] > 0 and head.values.max() > 0):
            raise ValueError("A curve needs a head at some flow.")
        self.first_m3_s = float(head.flows[0])
        self.last_m3_s = float(head.flows[-1])
        self._parabola = _falling_parabola(head.flows, head.values)
        self._between_points = head if head.flows.size > 2 else self._parabola
        # Past the last point, the parabola is moved up or down to join the curve.
        offset_m = float(self._between_points(self.last_m3_s) - self._parabola(self.last_m3_s))
        no_head_m3_s = float((self._parabola + offset_m).roots().real.max())
        self.run_out_m3_s = max(no_head_m3_s, self.last_m3_s)

    def __call__(self, flow_m3_s: Values) -> Floats:
        nearest_m3_s = np.clip(flow_m3_s, self.first_m3_s, self.last_m3_s)
        nearest_m = self._between_points(nearest_m3_s)
        return floats(nearest_m + self._parabola(flow_m3_s) - self._parabola(nearest_m3_s))


def _falling_parabola(flows_m3_s: Floats, heads_m: Floats) -> Polynomial:
    """The best parabola through the points if it bends down, or else A − C Q² through the ends."""
    if flows_m3_s.size > 2:
        fitted = Polynomial.fit(flows_m3_s, heads_m, 2).convert()
        if fitted.degree() == 2 and fitted.coef[2] < 0:
            return fitted
    last_squared = flows_m3_s[-1] ** 2
    span_squared = last_squared - flows_m3_s[0] ** 2
    drop_s2_m5 = (heads_m[0] - heads_m[-1]) / (span_squared or 1)
    if drop_s2_m5 <= 0:
        # A single point, or points that do not fall, get the usual shut-off head: a third higher.
        drop_s2_m5 = heads_m[-1] / (3 * last_squared)
    shut_off_m = heads_m[-1] + drop_s2_m5 * last_squared
    return Polynomial([shut_off_m, 0, -drop_s2_m5])


@dataclass(frozen=True)
class Unit:
    """A pump as it runs.

    Attributes:
        curve: The maker's curve.
        speed_ratio: The running speed over the curve's.
        trim: The impeller's diameter over the curve's.
        head_share: The fraction of the curve's head that wear has left.
    """

    curve: PumpCurve
    speed_ratio: float = 1.0
    trim: float = 1.0
    head_share: float = 1.0

    @cached_property
    def whole(self) -> WholeCurve:
        """The maker's head curve, extended at both ends, with no change of speed, trim or wear."""
        return WholeCurve(self.curve.head)

    @property
    def scale(self) -> float:
        """The speed ratio times the trim. Flow goes with this, and head with its square."""
        return self.speed_ratio * self.trim

    @property
    def flows_m3_s(self) -> Floats:
        """Evenly spaced flows from shut-off to no head."""
        return _GRID * self.scale * self.whole.run_out_m3_s

    def head_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, that it gives at a flow: head share × scale² × H(Q / scale)."""
        return self.head_share * self.scale**2 * self.whole(flow_m3_s / self.scale)

    def scale_for(self, flow_m3_s: Values, head_m: Values) -> Floats:
        """The speed, or impeller diameter, over the curve's at which the pump gives a duty.

        A change of scale moves a point along the parabola through the origin on which H/Q² is
        constant. That parabola meets the curve once, and the scale is the ratio of the two flows.

        >>> from analytics.hydraulics.curves import CurvePoint
        >>> unit = Unit(PumpCurve([CurvePoint(0.05, 40)]))
        >>> print(unit.scale_for(0.9 * 0.05, 0.9**2 * 40).round(3))
        0.9
        """
        curve_m3_s = _GRID[1:] * self.whole.run_out_m3_s
        curve_steepness = self.head_share * self.whole(curve_m3_s) / curve_m3_s**2
        duty_m3_s = np.maximum(flow_m3_s, _TINY)
        duty_steepness = np.maximum(head_m, 0) / duty_m3_s**2
        # Against Q/√H the flow is nearly straight, even near shut-off, so it interpolates well.
        curve_q_over_root_h = np.maximum.accumulate(np.maximum(curve_steepness, _TINY) ** -0.5)
        duty_q_over_root_h = np.maximum(duty_steepness, _TINY) ** -0.5
        matching_m3_s = np.interp(
            duty_q_over_root_h, np.r_[0, curve_q_over_root_h], np.r_[0, curve_m3_s]
        )
        return floats(duty_m3_s / matching_m3_s)

    def state_at(self, flow_m3_s: float) -> State:
        """Where on its curve the pump is while it delivers that flow."""
        curve = self.whole
        on_curve_m3_s = flow_m3_s / self.scale
        reach_m3_s = REACH * curve.last_m3_s
        head_m = curve(on_curve_m3_s)
        if head_m < 1e-6:
            return State.OVERRUN
        if not curve.first_m3_s - reach_m3_s <= on_curve_m3_s <= curve.last_m3_s + reach_m3_s:
            return State.OFF_CURVE
        if curve(on_curve_m3_s + reach_m3_s) > head_m:
            return State.UNSTABLE
        return State.ON_CURVE


@dataclass(frozen=True)
class DutyPoint:
    """Where pumps run: the flow and head of them all, then each pump's flow, head and state.

    In series, `head_m` is the sum of the heads. In parallel it is their mean, weighted by flow.
    """

    flow_m3_s: float
    head_m: float
    flows_m3_s: list[float]
    heads_m: list[float]
    states: list[State]

    @property
    def delivers(self) -> bool:
        """Whether any water flows."""
        return self.flow_m3_s > 0


def solve(
    units: Sequence[Unit], system: System, arrangement: Arrangement = Arrangement.PARALLEL
) -> DutyPoint:
    """The duty point of pumps on a system. A pump that gives no flow is shown at its shut-off head.

    A pump of H = 50 − 10,000 Q² meets a system of H = 32 + 10,000 Q² at 0.03 m³/s and 41 m:

    >>> from analytics.hydraulics.curves import CurvePoint
    >>> from analytics.hydraulics.pipes import Resistance
    >>> pump = Unit(PumpCurve([CurvePoint(0, 50), CurvePoint(0.05, 25)]))
    >>> duty = solve([pump], System(32, Resistance(10_000)))
    >>> round(duty.flow_m3_s, 4), round(duty.head_m, 2)
    (0.03, 41.0)
    """
    in_series = arrangement == Arrangement.SERIES or len(units) == 1
    if in_series:
        total_m3_s = _flow_in_series_m3_s(units, system)
        flows_m3_s = [total_m3_s] * len(units)
    else:
        flows_m3_s = _flows_in_parallel_m3_s(units, system)
        total_m3_s = sum(flows_m3_s)

    idle_state = State.SHUT_OUT if total_m3_s else State.NO_DELIVERY
    heads_m = []
    states = []
    for unit, flow_m3_s in zip(units, flows_m3_s, strict=True):
        heads_m.append(float(unit.head_m(flow_m3_s)))
        states.append(unit.state_at(flow_m3_s) if flow_m3_s else idle_state)

    if in_series:
        head_m = float(sum(heads_m))
    elif total_m3_s:
        head_m = float(np.average(heads_m, weights=flows_m3_s))
    else:
        head_m = max(heads_m)
    return DutyPoint(total_m3_s, head_m, flows_m3_s, heads_m, states)


def combined_curve(
    units: Sequence[Unit], arrangement: Arrangement, each: Element | None = None
) -> tuple[Floats, Floats]:
    """The flows and heads of the pumps together, less the losses of `each` pump's own pipework."""
    own_pipes = each or Run()
    if arrangement == Arrangement.SERIES or len(units) == 1:
        flows_m3_s = _widest_flows_m3_s(units)
        net_heads_m = [unit.head_m(flows_m3_s) - own_pipes.loss_m(flows_m3_s) for unit in units]
        return flows_m3_s, np.sum(net_heads_m, axis=0)
    branches = [_Branch(unit, own_pipes) for unit in units]
    heads_m = _GRID[::-1] * max(branch.peak_m for branch in branches)
    return np.sum([branch.flow_m3_s(heads_m) for branch in branches], axis=0), heads_m


def flow_at_m3_s(unit: Unit, header_m: float, each: Element) -> float:
    """The flow that one of several pumps in parallel gives against the header's head.

    `each` is the pump's own pipework. The flow is 0 if the pump cannot open its check valve.
    """
    branch = _Branch(unit, each)
    return float(branch.flow_m3_s(header_m)) if branch.shut_off_m > header_m else 0.0


def _widest_flows_m3_s(units: Sequence[Unit]) -> Floats:
    """The range of flows of the pump that reaches furthest."""
    return max((unit.flows_m3_s for unit in units), key=np.max)


def _flow_in_series_m3_s(units: Sequence[Unit], system: System) -> float:
    """The highest flow at which the pumps meet the system, or 0 if they cannot start a flow."""

    def surplus_m(flow_m3_s: Values) -> Floats:
        given_m = sum(unit.head_m(flow_m3_s) - system.each.loss_m(flow_m3_s) for unit in units)
        return given_m - system.common_head_m(flow_m3_s)

    can_start = surplus_m(0.0) > 0
    if not can_start:
        return 0.0
    flows_m3_s = _widest_flows_m3_s(units)
    last = int(np.flatnonzero(surplus_m(flows_m3_s) > 0)[-1])
    if last == flows_m3_s.size - 1:
        return float(flows_m3_s[-1])
    return float(brentq(surplus_m, flows_m3_s[last], flows_m3_s[last + 1], xtol=1e-15))


class _Branch:
    """A pump with its own pipes, as the header sees it."""

    def __init__(self, unit: Unit, own_pipes: Element) -> None:
        # From run-out back to shut-off, so that the heads rise.
        flows_m3_s = unit.flows_m3_s[::-1]
        heads_m = unit.head_m(flows_m3_s) - own_pipes.loss_m(flows_m3_s)
        self.shut_off_m = float(heads_m[-1])
        self.peak_m = float(heads_m.max())
        # Of two flows at one head, a pump settles at the larger.
        highest_so_far_m = np.maximum.accumulate(np.r_[-np.inf, heads_m[:-1]])
        stable = heads_m > highest_so_far_m
        self._flows_m3_s = flows_m3_s[stable]
        self._heads_m = heads_m[stable]

    def flow_m3_s(self, head_m: Values) -> Floats:
        return floats(np.interp(head_m, self._heads_m, self._flows_m3_s, right=0.0))


def _flows_in_parallel_m3_s(units: Sequence[Unit], system: System) -> list[float]:
    """Each pump's flow. The strongest starts first, and another joins if it can open its valve.

    Pumps with the same shut-off head start together.
    """
    branches = [_Branch(unit, system.each) for unit in units]
    shut_offs_m = [branch.shut_off_m for branch in branches]
    strongest_first = sorted(range(len(units)), key=lambda position: -shut_offs_m[position])
    flows_m3_s = np.zeros(len(units))
    header_m = system.static_m
    running: list[int] = []
    for position in strongest_first:
        shut_off_m = shut_offs_m[position]
        twin_runs = any(np.isclose(shut_offs_m[other], shut_off_m) for other in running)
        if not twin_runs and shut_off_m <= header_m:
            break
        running.append(position)
        running_m3_s, header_m = _balance([branches[index] for index in running], system)
        flows_m3_s[running] = running_m3_s
    return [float(flow_m3_s) for flow_m3_s in flows_m3_s]


def _balance(branches: Sequence[_Branch], system: System) -> tuple[Floats, float]:
    """Each branch's flow and the header's head, when all these branches run."""

    def flows_at(head_m: Values) -> Floats:
        return floats([branch.flow_m3_s(head_m) for branch in branches])

    # At the low head, the pumps give more flow than the system takes. At the high one they do not.
    low_m = min(system.static_m, 0.0)
    high_m = max(branch.peak_m for branch in branches) + 1
    for _ in range(_SEARCH_PASSES):
        heads_m = np.linspace(low_m, high_m, _SEARCH_STEPS)
        needed_m = system.common_head_m(flows_at(heads_m).sum(axis=0))
        first_enough = max(int(np.argmax(needed_m <= heads_m)), 1)
        low_m = float(heads_m[first_enough - 1])
        high_m = float(heads_m[first_enough])

    # On the top of a hump the flow jumps, and the system takes only a part of that jump.
    least_m3_s = flows_at(high_m)
    jump_m3_s = flows_at(low_m) - least_m3_s
    needed_m = system.common_head_m(least_m3_s.sum() + _GRID * jump_m3_s.sum())
    part_taken = np.interp(high_m, needed_m, _GRID)
    return least_m3_s + jump_m3_s * part_taken, high_m


@dataclass(frozen=True)
class SystemFit:
    """H = static + k Q². `scatter_m` is the standard deviation of the points about that curve."""

    static_m: float
    k_s2_m5: float
    scatter_m: float


def fit_system(flows_m3_s: Floats, heads_m: Floats, static_m: float | None = None) -> SystemFit:
    """Fit H = static + k Q² to measured points by least squares. A given static head is kept.

    >>> fit = fit_system(floats([0.01, 0.02]), floats([21, 24]))
    >>> round(fit.static_m), round(fit.k_s2_m5)
    (20, 10000)
    """
    squared = flows_m3_s**2
    if static_m is None:
        k_s2_m5, static_m = np.polyfit(squared, heads_m, 1)
    else:
        k_s2_m5 = (heads_m - static_m) @ squared / (squared @ squared)
    residuals_m = heads_m - static_m - k_s2_m5 * squared
    return SystemFit(float(static_m), float(k_s2_m5), float(np.std(residuals_m)))
