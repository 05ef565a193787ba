"""How far pumping draws a well down, and what that does to its pump. Depths count downward."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from analytics.arrays import DAY_MS, Floats, floats
from analytics.condition.forecast import find_trend
from analytics.energy.efficiency import hydraulic_power_w
from analytics.hydraulics.duty import System
from analytics.hydraulics.head import npsh_available_m
from analytics.hydraulics.pipes import Resistance, Run

# The least NPSH to leave above what the pump requires.
NPSH_MARGIN_M = 0.5
# A dip tape's error is too large a part of any smaller drawdown.
LEAST_DRAWDOWN_M = 0.1
# Specific capacity falls as flow rises. Flows within this share of each other count as alike.
LIKE_FLOW = 0.2
_DAYS_A_YEAR = 365.25
_WEEK_MS = 7 * DAY_MS
_MIN_TREND_WEEKS = 6


def pumping_flow_m3_s(daily_volume_m3: float, daily_pumping_s: float) -> float:
    """The flow, m³/s, that gives a day's water in the time allowed for pumping it.

    >>> pumping_flow_m3_s(720, daily_pumping_s=10 * 3600)
    0.02
    """
    return daily_volume_m3 / daily_pumping_s


def least_submergence_m(
    npshr_m: float, barometric_pa: float, vapour_pa: float, density_kg_m3: float, loss_m: float = 0
) -> float:
    """The least depth of water over the first impeller that leaves `NPSH_MARGIN_M`.

        S = NPSHr + margin + loss − (p_barometric − p_vapour) / ρg

    Args:
        npshr_m: The NPSH that the pump requires, m.
        barometric_pa: The air's absolute pressure at the well, Pa.
        vapour_pa: The water's vapour pressure, Pa.
        density_kg_m3: The water's density ρ, kg/m³.
        loss_m: The head lost on the way to the impeller, m.

    Returns:
        Submergence, m. A negative one is a suction lift that is allowed.

    At sea level and 20 °C, the air gives 10.11 m:

    >>> round(least_submergence_m(12, 101_325, 2339, 998.2), 2)
    2.39
    """
    from_air_m = float(npsh_available_m(0.0, barometric_pa, vapour_pa, density_kg_m3))
    return npshr_m + NPSH_MARGIN_M + loss_m - from_air_m


@dataclass(frozen=True)
class Levels:
    """The depths to water, at rest and while pumping, that one test or one day's readings gave."""

    time_ms: int
    static_m: float | None = None
    pumping_m: float | None = None
    flow_m3_s: float | None = None

    @property
    def drawdown_m(self) -> float | None:
        """How far pumping lowers the water. None if a level is missing, or the water rose."""
        if self.static_m is None or self.pumping_m is None or self.pumping_m < self.static_m:
            return None
        return self.pumping_m - self.static_m

    @property
    def specific_capacity_m2_s(self) -> float | None:
        """The flow for each metre of drawdown. None if that is under `LEAST_DRAWDOWN_M`.

        >>> Levels(0, static_m=20, pumping_m=25, flow_m3_s=0.01).specific_capacity_m2_s
        0.002
        """
        # Rounded, so that the difference of two levels is not just under the limit by accident.
        drawdown_m = round(self.drawdown_m or 0.0, 6)
        if self.flow_m3_s and drawdown_m >= LEAST_DRAWDOWN_M:
            return self.flow_m3_s / drawdown_m
        return None


@dataclass(frozen=True)
class DrawdownCurve:
    """Drawdown against flow, after Jacob: s = B Q + C Q².

    B Q is the loss in the aquifer, and C Q² the loss in the well itself.
    """

    b_s_m2: float
    c_s2_m5: float = 0.0

    @classmethod
    def fit(cls, flows_m3_s: Floats, drawdowns_m: Floats) -> "DrawdownCurve | None":
        """Fit s/Q = B + C Q to a step test, with neither B nor C negative.

        The result is None with fewer than three different flows, or if they are all alike.

        >>> curve = DrawdownCurve.fit(floats([0.01, 0.02, 0.03]), floats([1.1, 2.4, 3.9]))
        >>> round(curve.b_s_m2), round(curve.c_s2_m5)
        (100, 1000)
        """
        if np.unique(flows_m3_s).size < 3 or flows_m3_s.min() > (1 - LIKE_FLOW) * flows_m3_s.max():
            return None
        terms = np.column_stack([np.ones_like(flows_m3_s), flows_m3_s])
        coefficients, _residual = nnls(terms, drawdowns_m / flows_m3_s)
        b_s_m2, c_s2_m5 = coefficients
        return cls(float(b_s_m2), float(c_s2_m5))

    def drawdown_m(self, flow_m3_s: float) -> float:
        """The drawdown, m, at a flow in m³/s."""
        return self.b_s_m2 * flow_m3_s + self.c_s2_m5 * flow_m3_s**2

    def through(self, flow_m3_s: float, drawdown_m: float) -> "DrawdownCurve":
        """A curve of the same shape, scaled to pass through a later measurement."""
        scale = drawdown_m / self.drawdown_m(flow_m3_s)
        return DrawdownCurve(scale * self.b_s_m2, scale * self.c_s2_m5)

    def added_to(self, system: System) -> System:
        """The system with this drawdown as part of the head that it needs."""
        common = Run([system.common, Resistance(self.c_s2_m5)])
        return replace(system, common=common, drawdown_s_m2=self.b_s_m2)


@dataclass(frozen=True)
class Season:
    """A season of steady pumping from a confined aquifer that had fully recovered.

    The method is Cooper and Jacob's.

    Attributes:
        transmissivity_m2_s: The aquifer's transmissivity T.
        storativity: Its storage coefficient S, dimensionless.
        radius_m: The well's radius r.
        flow_m3_s: The steady flow Q.
        length_s: The time t for which it is pumped.
    """

    transmissivity_m2_s: float
    storativity: float
    radius_m: float
    flow_m3_s: float
    length_s: float

    @property
    def _u(self) -> float:
        """The argument of the well function: u = r² S / 4 T t."""
        return self.radius_m**2 * self.storativity / (4 * self.transmissivity_m2_s * self.length_s)

    @property
    def valid(self) -> bool:
        """Whether the method holds, which it does once u = r² S / 4 T t is under 0.01."""
        return self._u < 0.01

    @property
    def _slope_m(self) -> float:
        """Q / 4πT: the drawdown that is added each time ln t grows by 1."""
        return self.flow_m3_s / (4 * math.pi * self.transmissivity_m2_s)

    @property
    def drawdown_m(self) -> float:
        """The aquifer's drawdown, m, at the end of the season.

            s = Q / 4πT × ln(2.25 T t / r² S)

        Here that is 0.796 m × ln(2.25 × 10¹⁰):

        >>> round(Season(0.01, 1e-4, radius_m=0.1, flow_m3_s=0.1, length_s=1e6).drawdown_m, 1)
        19.0
        """
        return self._slope_m * math.log(2.25 / (4 * self._u))

    def energy_j(self, other_head_m: float, efficiency: float, density_kg_m3: float) -> float:
        """The energy that the season's pumping takes.

            E = ρ g Q (other head + s − Q / 4πT) t / η

        The mean drawdown over the season is the final one, s, less Q / 4πT.

        Args:
            other_head_m: The lift from the static level, plus every loss but the aquifer's, m.
            efficiency: The pump set's efficiency η, as a fraction.
            density_kg_m3: The water's density ρ, kg/m³.

        Returns:
            Energy, J.
        """
        mean_head_m = other_head_m + self.drawdown_m - self._slope_m
        hydraulic_w = float(hydraulic_power_w(self.flow_m3_s, mean_head_m, density_kg_m3))
        return hydraulic_w * self.length_s / efficiency


@dataclass(frozen=True)
class Course:
    """The course of a value over time, as weekly medians.

    Going by the week keeps a logger's many days from outweighing the occasional test.
    """

    time_ms: Floats
    values: Floats

    @classmethod
    def of(cls, time_ms: Floats, values: Floats) -> "Course":
        """Each week's last time and median value, from values in order of time.

        Weeks are counted back from the last value, so that the last week is a whole one.
        """
        weeks_ago = (time_ms[-1] - time_ms) // _WEEK_MS
        week_starts = np.flatnonzero(np.diff(weeks_ago)) + 1
        return cls(
            time_ms=floats([week[-1] for week in np.split(time_ms, week_starts)]),
            values=floats([np.median(week) for week in np.split(values, week_starts)]),
        )

    @property
    def first(self) -> float:
        """The starting value: the first week's or, from five weeks on, the median of three."""
        week_count = 3 if self.values.size > 4 else 1
        return float(np.median(self.values[:week_count]))

    @property
    def long_enough(self) -> bool:
        """Whether it has enough weeks for `worsening` to find a trend."""
        return self.values.size >= _MIN_TREND_WEEKS

    def worsening(self, sign: int) -> "Decline | None":
        """A rise (sign 1) or a fall (sign −1) that noise cannot explain, and that still goes on."""
        trend = find_trend(self.time_ms, sign * (self.values - self.first))
        return Decline(trend.onset_ms, trend.per_day * _DAYS_A_YEAR) if trend else None


@dataclass(frozen=True)
class Decline:
    """When a value began to worsen, and by how much it worsens in a year, in its own unit."""

    since_ms: int
    per_year: float
