"""A maker's pump curves, read at any flow and speed by the affinity laws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from scipy.interpolate import PchipInterpolator

from analytics.arrays import Floats, Values, floats, ratio
from analytics.energy.efficiency import hydraulic_power_w

# Makers draw their curves for water at 20 °C.
CATALOGUE_DENSITY_KG_M3 = 998.2
# A curve is trusted this share of its last flow past each end, so that meter noise at the end
# of the curve does not blank a result.
REACH = 0.05
# Least |d ln H / d ln Q| for reading flow off head: 2 % of head is then at most 8 % of flow.
LEAST_STEEPNESS = 0.25
# The top of an efficiency curve is the points that reach this share of its highest one.
_NEAR_PEAK_SHARE = 0.97


@dataclass(frozen=True)
class CurvePoint:
    """One row of a data sheet. Each series may have flows of its own."""

    flow_m3_s: float
    head_m: float | None = None
    efficiency: float | None = None
    npshr_m: float | None = None
    shaft_power_w: float | None = None


class Series:
    """One value against flow, such as the head. Call it with flows to read it.

    It passes through the maker's points, and is NaN further than `REACH` beyond them. A series with
    no points is false.
    """

    def __init__(self, points: Sequence[tuple[float, float | None]]) -> None:
        known = sorted((flow, value) for flow, value in points if value is not None)
        table = floats(known).reshape(-1, 2)
        self.flows = table[:, 0]
        self.values = table[:, 1]

    def __bool__(self) -> bool:
        return self.flows.size > 0

    @cached_property
    def _through_points(self) -> PchipInterpolator | Polynomial:
        # Three points mean a parabola in the trade; more need a spline that cannot overshoot.
        if self.flows.size > 3:
            return PchipInterpolator(self.flows, self.values)
        if self.flows.size == 1:
            return Polynomial(self.values)
        return Polynomial.fit(self.flows, self.values, deg=self.flows.size - 1)

    def __call__(self, flow_m3_s: Values) -> Floats:
        flows_m3_s = floats(flow_m3_s)
        if not self:
            return np.full_like(flows_m3_s, np.nan)
        reach_m3_s = REACH * self.flows[-1]
        least_m3_s = max(self.flows[0] - reach_m3_s, 0)
        most_m3_s = self.flows[-1] + reach_m3_s
        covered = (flows_m3_s >= least_m3_s) & (flows_m3_s <= most_m3_s)
        return floats(np.where(covered, self._through_points(flows_m3_s), np.nan))

    def grid(self, size: int = 200) -> Floats:
        """Evenly spaced flows from the first point to the last."""
        return np.linspace(self.flows[0], self.flows[-1], size) if self else self.flows


class PumpCurve:
    """A pump's head, efficiency and NPSH required against flow.

    In every method, `speed_ratio` s is the running speed over the speed of the curve, and a result
    is NaN where the maker's points do not reach. At half speed, 0.01 m³/s corresponds to the
    curve's 0.02 m³/s, and the head is a quarter of 32 m:

    >>> curve = PumpCurve([CurvePoint(0, 40), CurvePoint(0.01, 38), CurvePoint(0.02, 32)])
    >>> print(curve.head_m(0.01, speed_ratio=0.5).round(2))
    8.0
    """

    def __init__(self, points: Sequence[CurvePoint] = ()) -> None:
        self.head = Series([(point.flow_m3_s, point.head_m) for point in points])
        self.npshr = Series([(point.flow_m3_s, point.npshr_m) for point in points])
        self.efficiency = Series([(point.flow_m3_s, point.efficiency) for point in points])
        if not self.efficiency:
            implied = [(point.flow_m3_s, self.efficiency_by_power(point)) for point in points]
            self.efficiency = Series(implied)

    def efficiency_by_power(self, point: CurvePoint) -> float | None:
        """The efficiency that a point's shaft power implies on cold water, if it has one."""
        head_m = self.head(point.flow_m3_s)
        hydraulic_w = hydraulic_power_w(point.flow_m3_s, head_m, CATALOGUE_DENSITY_KG_M3)
        efficiency = float(ratio(hydraulic_w, point.shaft_power_w))
        return None if np.isnan(efficiency) else efficiency

    def head_m(self, flow_m3_s: Values, speed_ratio: Values = 1.0) -> Floats:
        """The total head, m, at a flow in m³/s: H(Q, s) = s² H(Q/s)."""
        return speed_ratio**2 * self.head(ratio(flow_m3_s, speed_ratio))

    def npshr_m(self, flow_m3_s: Values, speed_ratio: Values = 1.0) -> Floats:
        """The NPSH required, m, at a flow in m³/s: NPSHr(Q, s) = s² NPSHr(Q/s).

        This is only approximate far from the curve's speed.
        """
        return speed_ratio**2 * self.npshr(ratio(flow_m3_s, speed_ratio))

    def least_npshr_m(self, flow_m3_s: Values, speed_ratio: Values = 1.0) -> Floats:
        """The same as `npshr_m`, but past the end of the curve its last value, a lower bound."""
        last_m3_s = self.npshr.flows[-1] if self.npshr else np.nan
        on_curve_m3_s = np.minimum(ratio(flow_m3_s, speed_ratio), last_m3_s)
        return speed_ratio**2 * self.npshr(on_curve_m3_s)

    def efficiency_at(self, flow_m3_s: Values, speed_ratio: Values = 1.0) -> Floats:
        """The efficiency, as a fraction, at a flow in m³/s. It falls a little with the speed.

            η(Q, s) = 1 − (1 − η(Q/s)) s^−0.1, after Sarbu and Borza

        At half speed, a loss of 20 % grows by 2^0.1 to 21.4 %:

        >>> curve = PumpCurve([CurvePoint(0.02, efficiency=0.8)])
        >>> print(curve.efficiency_at(0.01, speed_ratio=0.5).round(3))
        0.786
        """
        loss = 1 - self.efficiency(ratio(flow_m3_s, speed_ratio))
        return 1 - loss * ratio(1.0, speed_ratio) ** 0.1

    @cached_property
    def best_flow_m3_s(self) -> float | None:
        """The best-efficiency flow, or None unless the points lie on both sides of the peak."""
        flows_m3_s = self.efficiency.flows
        efficiencies = self.efficiency.values
        if flows_m3_s.size < 3:
            return None
        peak = int(efficiencies.argmax())
        if peak in (0, flows_m3_s.size - 1):
            return None
        # The peak is flat and falls between points, so fit a parabola to its top.
        top = efficiencies >= _NEAR_PEAK_SHARE * efficiencies[peak]
        top[peak - 1 : peak + 2] = True
        top_m3_s = flows_m3_s[top]
        square, linear, _constant = np.polyfit(top_m3_s, efficiencies[top], 2)
        vertex_m3_s = -linear / (2 * square) if square < 0 else flows_m3_s[peak]
        return float(np.clip(vertex_m3_s, top_m3_s[0], top_m3_s[-1]))

    def flow_from_head_m3_s(
        self, static_head_m: Floats, speed_ratio: Values, velocity_k_s2_m5: float = 0.0
    ) -> Floats:
        """The flow that the gauges imply, for a pump with no flow meter.

        It solves H(Q, s) = static head + k Q².

        Args:
            static_head_m: The head from the gauges' pressures and heights alone, m.
            speed_ratio: s, the running speed over the curve's.
            velocity_k_s2_m5: k, such that k Q² is what velocity heads and losses add to that head.

        Returns:
            Flow, m³/s. It is NaN off the curve, and where that is flatter than `LEAST_STEEPNESS`.
        """
        unknown = np.full_like(static_head_m, np.nan)
        if self.head.flows.size < 2:
            return unknown
        flows_m3_s = self.head.grid()
        heads_m = self.head(flows_m3_s) - velocity_k_s2_m5 * flows_m3_s**2
        slopes = np.gradient(heads_m, flows_m3_s)
        steep = -slopes * flows_m3_s >= LEAST_STEEPNESS * np.abs(heads_m)
        # A head means a single flow only on the last steep stretch, below every flat part.
        usable = heads_m < heads_m[~steep].min(initial=np.inf)
        if usable.sum() < 2:
            return unknown
        at_curve_speed_m = ratio(static_head_m, speed_ratio**2)
        # np.interp needs the heads in rising order.
        on_curve_m3_s = np.interp(
            at_curve_speed_m,
            heads_m[usable][::-1],
            flows_m3_s[usable][::-1],
            left=np.nan,
            right=np.nan,
        )
        return floats(speed_ratio * on_curve_m3_s)
