"""When a rising series will reach a limit, if it is rising at all."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from analytics.arrays import DAY_MS, Floats, floats

_LEAST_POINTS, _MOST_POINTS = 6, 60
# Strict, as the onset is picked to suit the data and the test is repeated with every reading.
_SIGNIFICANCE = 0.9995
_CONFIDENCE = 0.90
# Of the level. A series that never changes has no scatter, so rounding would pass for a rise.
_ROUNDING_PER_DAY = 1e-12


@dataclass(frozen=True)
class Trend:
    """A rise since `onset_ms`: level + per_day t + bend t², in days from `time_ms`. ± at 90 %."""

    onset_ms: int
    time_ms: int
    level: float
    level_doubt: float
    per_day: float
    per_day_doubt: float
    bend: float = 0.0

    def at(self, time_ms: Floats) -> Floats:
        days = (time_ms - self.time_ms) / DAY_MS
        return self.level + self.per_day * days + self.bend * days**2

    def reaches(self, limit: float) -> "Forecast":
        """Damage often feeds on itself, so the early end compounds; the late one goes straight.

        >>> found = Trend(0, 0, 2.0, 0.0, 0.1, 0.0).reaches(4.0)
        >>> [round(ms / DAY_MS, 1) for ms in (found.earliest_ms, found.likely_ms)]
        [13.9, 20.0]
        """
        high, low = self.level + self.level_doubt, self.level - self.level_doubt
        left = max(limit - self.level, 0)
        likely = 2 * left / (self.per_day + math.sqrt(self.per_day**2 + 4 * self.bend * left))
        earliest = high * math.log(limit / high) / (self.per_day + self.per_day_doubt)
        latest = (limit - low) / (self.per_day - self.per_day_doubt)
        days = min(earliest, likely), likely, latest
        return Forecast(*(self.time_ms + int(max(one, 0) * DAY_MS) for one in days))


@dataclass(frozen=True)
class Forecast:
    earliest_ms: int
    likely_ms: int
    latest_ms: int


def find_trend(time_ms: Floats, change: Floats) -> Trend | None:
    """The rise that a departure from normal is on; None for noise, a fall, or a past step."""
    if time_ms.size < _LEAST_POINTS:
        return None
    days = (time_ms - time_ms[-1]) / DAY_MS
    onset = _onset(days, change)
    days, change = (_grouped(values[onset:]) for values in (days, change))
    (level, slope), errors, freedom = _fit(days, change, 1)
    half = days.size // 2
    lately = np.polyfit(days[half:], change[half:], 1)[0]
    least = max(stdtrit(freedom, _SIGNIFICANCE) * errors[1], _ROUNDING_PER_DAY * level)
    if level <= 0 or slope <= least or lately < slope / 4:
        return None
    spread, bend = float(stdtrit(freedom, (1 + _CONFIDENCE) / 2)), 0.0
    curve, curve_errors, _ = _fit(days, change, 2)
    if curve[2] > spread * curve_errors[2]:
        (level, slope, bend), errors = curve, curve_errors
    onset_ms, last_ms = int(time_ms[onset]), int(time_ms[-1])
    return Trend(onset_ms, last_ms, level, spread * errors[0], slope, spread * errors[1], bend)


def _onset(days: Floats, change: Floats) -> int:
    """The position at which a level line that then turns straight fits best."""
    last = days.size - _LEAST_POINTS
    # Close together near the end, where a young trend begins.
    starts = np.unique(last + 1 - np.geomspace(1, last + 1, _MOST_POINTS).round().astype(int))
    ramps = np.maximum(days - days[starts, None], 0)
    ramps -= ramps.mean(axis=1, keepdims=True)
    return int(starts[np.argmax(ramps @ (change - change.mean()) / np.linalg.norm(ramps, axis=1))])


def _grouped(values: Floats) -> Floats:
    """Means of neighbours, as many close readings say little more than a few."""
    return floats([part.mean() for part in np.array_split(values, min(values.size, _MOST_POINTS))])


def _fit(days: Floats, values: Floats, degree: int) -> tuple[list[float], list[float], float]:
    """Least squares: the coefficients from the constant up, their errors, the degrees of freedom.

    Residuals that wander together count as n (1 − r) / (1 + r) independent ones.
    """
    weights, unscaled = np.polyfit(days, values, degree, cov="unscaled")
    residual = values - np.polyval(weights, days)
    squares = float(residual @ residual)
    together = np.clip(residual[1:] @ residual[:-1] / (squares or 1.0), 0, 0.9)
    freedom = max(days.size * (1 - together) / (1 + together) - degree - 1, 3.0)
    errors = np.sqrt(np.diag(unscaled) * squares / freedom)
    return weights[::-1].tolist(), errors[::-1].tolist(), float(freedom)
