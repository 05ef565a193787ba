"""A regression of one signal on speed and load, kept as plain numbers."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.arrays import (
    DAY_MS,
    HOUR_MS,
    MINUTE_MS,
    Bools,
    Floats,
    Ints,
    first_known,
    floats,
    ratio,
)
from analytics.condition.findings import AlertKind
from analytics.condition.samples import Sample
from analytics.signals import Quantity

# A departure must exceed this many standard deviations of the smoothed baseline residual.
SIGMAS = 4.0
_HAND_WINDOW, LONGEST_WINDOW = 3, 10
# A sudden change is one from the median of this long, if that holds this many readings.
RECENT_MS, _RECENT_READINGS = 3 * HOUR_MS, 100
# Jumps smaller than this share of the value are never erratic, however steady it used to be.
_LEAST_JITTER = 0.0075
# Duty that varies less than this is mostly meter noise, and a slope fitted to it misleads.
_LEAST_SPREAD = 0.02


@dataclass(frozen=True)
class Driver:
    """A measure of duty and the range learned. Its weights are for x and x², x in ±1."""

    quantity: Quantity
    low: float
    high: float
    linear: float = 0.0
    square: float = 0.0

    def scaled(self, values: Floats) -> Floats:
        """Position in the learned range. Nothing is extrapolated; unknown is the middle."""
        half = (self.high - self.low) / 2 or 1.0
        return first_known(np.clip((values - (self.high + self.low) / 2) / half, -1, 1), 0.0)


@dataclass(frozen=True)
class Departure:
    """A sample's judged readings against the model.

    `excess` is the departure, averaged over the model's window, in alert thresholds: 1 is the
    threshold, and a fall is negative. `own_excess` is that of each reading alone, which should
    have been `normal`. `jitter` is how much the readings jump about, over how much they did.
    """

    rows: Ints
    measured: Floats  # averaged
    expected: Floats  # averaged
    excess: Floats
    normal: Floats
    own_excess: Floats
    jitter: Floats


@dataclass(frozen=True)
class Model:
    """Normal behaviour as learned up to `until_ms`. Noise, swing and jitter are in `unit`s."""

    until_ms: int
    intercept: float
    drivers: tuple[Driver, ...]
    unit: float
    window: int
    noise: float
    swing: float  # the furthest that the averaged readings strayed while it was learned
    jitter: float
    alerts_at: float  # for people to see: the least change, in `unit`s, and negative for a fall

    def departure(self, sample: Sample) -> Departure:
        """Judge each reading from itself and the ones before it."""
        may_rise, may_fall = self.coverage(sample)
        keep = may_rise | may_fall
        sample, may_rise, may_fall = sample.part(keep), may_rise[keep], may_fall[keep]
        watch, normal = sample.watch, self._normal(sample)
        residual = (sample.measured - normal) / sample.prior / self.unit
        residual = np.clip(residual, np.where(may_fall, -np.inf, 0), np.where(may_rise, np.inf, 0))

        least = np.maximum(SIGMAS * self.noise, sample.doubt / sample.prior / self.unit)
        years = (sample.time_ms - self.until_ms) / (365.25 * DAY_MS)
        rise = np.maximum(watch.rise, least) + watch.seasonal * np.abs(np.sin(np.pi * years))
        excess, own_excess = self._excess(residual, rise, np.maximum(watch.fall, least))
        expected = _rolling_mean(normal, self.window)

        if self.window == LONGEST_WINDOW and min(watch.sudden_rise, watch.sudden_fall) < math.inf:
            recent = _recent_median(sample.time_ms, residual)
            # Only a move away from the baseline counts, and a return to it is none.
            zero = np.clip(recent, np.minimum(residual, 0), np.maximum(residual, 0))
            least = np.maximum(least, self.swing)
            limits = (np.maximum(one, least) for one in (watch.sudden_rise, watch.sudden_fall))
            sudden, own_sudden = self._excess(residual - zero, *limits)
            wins = np.abs(sudden) > np.abs(excess)
            excess, own_excess = np.where(wins, [sudden, own_sudden], [excess, own_excess])
            expected = expected + np.where(wins, recent * self.unit * sample.prior, 0)

        # Outside the learned duty the model is flat, and changes of demand would look erratic.
        # So would a clamp meter's scatter from one round to the next.
        telling = (
            may_rise & may_fall & (self.window > _HAND_WINDOW or watch.kind != AlertKind.CURRENT)
        )
        steps = np.where(telling, np.abs(np.diff(residual, prepend=np.nan)), 0)
        jitter = floats(_rolling(steps, max(2 * self.window + 2, 12)).median())
        jitter = jitter / max(self.jitter, _LEAST_JITTER)
        measured = _rolling_mean(sample.measured, self.window)
        return Departure(sample.rows, measured, expected, excess, normal, own_excess, jitter)

    def coverage(self, sample: Sample) -> tuple[Bools, Bools]:
        """Rows at which a rise, and a fall, can be told: both within reach of the learned duty."""
        watch = sample.watch
        may_rise, may_fall = np.ones((2, sample.rows.size), dtype=bool)
        for driver in self.drivers:
            values = sample.duty[driver.quantity]
            is_speed = driver.quantity == Quantity.SPEED
            # Head and efficiency follow the affinity laws a long way.
            share = 0.5 if is_speed and watch.needs_load else 0.05 if is_speed else watch.reach
            reach = share * abs(driver.high + driver.low) / 2
            under, over = values < driver.low - reach, values > driver.high + reach
            # Where the duty decides the value, a reading without it cannot be judged.
            decides = is_speed or watch.kind in (AlertKind.CURRENT, AlertKind.ANOMALY)
            if decides and (driver.linear or driver.square):
                may_rise &= ~np.isnan(values)
                may_fall &= ~np.isnan(values)
            may_rise &= ~(under | over) | (is_speed and watch.speed_power is not None)
            may_fall &= ~(over if watch.falls_with_load and not is_speed else under | over)
        return may_rise, may_fall

    def _normal(self, sample: Sample) -> Floats:
        """Faster than was learned, this is the most that is normal."""
        normal = _predict(self.intercept, self.drivers, sample) * sample.prior
        for driver in self.drivers:
            if driver.quantity == Quantity.SPEED and sample.watch.speed_power:
                faster = np.fmax(ratio(sample.duty[Quantity.SPEED], driver.high), 1)
                normal *= faster**sample.watch.speed_power
        return normal

    def _excess(self, residual: Floats, rise: Floats, fall: Floats) -> tuple[Floats, Floats]:
        # Capped, so that one wild reading cannot carry the whole window over the threshold.
        cap = 2 * np.fmax(*(np.where(np.isinf(one), np.nan, one) for one in (rise, fall)))
        capped = np.clip(residual, -np.nan_to_num(cap), np.nan_to_num(cap))
        smooth = _rolling_mean(capped, self.window)
        averaged, own = (one / np.where(one > 0, rise, fall) for one in (smooth, residual))
        return averaged, own


def fit(sample: Sample, until_ms: int) -> Model:
    """Learn a sample's normal behaviour by ridge regression, setting wild readings aside."""
    target = sample.measured / sample.prior
    residual = target - _predict(*_regress(sample), sample)
    typical = np.abs(residual - np.median(residual)) <= 3 * _spread(residual)
    intercept, drivers = _regress(sample.part(typical))

    unit = (float(np.abs(target[typical]).mean()) or 1.0) if sample.watch.relative else 1.0
    residual = (target - _predict(intercept, drivers, sample)) / unit
    window = _window(sample.time_ms)
    swing = float(np.nanmax(np.abs(_rolling(residual, min(window, residual.size)).median())))
    residual = residual[typical]
    noise = residual.std() / math.sqrt(window)
    if residual.size >= 5 * window:
        # Readings that wander together average out more slowly. A baseline with a step or a
        # daily swing in it has no long tails, so twice its furthest reach is threshold enough.
        smooth = _rolling_mean(residual, window)
        noise = max(noise, min(np.nanstd(smooth), 2 * np.nanmax(np.abs(smooth)) / SIGMAS))
    # A short baseline knows its own mean and spread poorly.
    noise *= 1 + 7 / residual.size
    jitter = float(np.abs(np.diff(residual)).mean())
    watch = sample.watch
    least = min(watch.rise, -watch.fall, watch.sudden_rise, -watch.sudden_fall, key=abs)
    alerts_at = math.copysign(max(abs(least), SIGMAS * noise), least)
    return Model(until_ms, intercept, drivers, unit, window, float(noise), swing, jitter, alerts_at)


def _regress(sample: Sample) -> tuple[float, tuple[Driver, ...]]:
    from sklearn.linear_model import Ridge  # Slow to load, and most runs fit nothing.

    def known(quantity: Quantity) -> bool:
        return bool(np.isfinite(sample.duty[quantity]).mean() >= 0.6)

    loads = [quantity for quantity in sample.watch.loads if known(quantity)]
    ranges, columns = [], [np.zeros(sample.rows.size)]
    for quantity in [*filter(known, [Quantity.SPEED]), *loads[:1]]:
        values = sample.duty[quantity]
        driver = Driver(quantity, float(np.nanmin(values)), float(np.nanmax(values)))
        varies = np.nanstd(values) > _LEAST_SPREAD * abs(np.nanmean(values))
        x = driver.scaled(values) * varies
        ranges.append(driver)
        columns += [x, x**2 * (sample.rows.size >= 30)]
    ridge = Ridge(alpha=0.1).fit(np.column_stack(columns), sample.measured / sample.prior)
    weights = ridge.coef_[1:].reshape(-1, 2).tolist()
    drivers = (Driver(d.quantity, d.low, d.high, *w) for d, w in zip(ranges, weights, strict=True))
    return float(ridge.intercept_), tuple(drivers)


def _predict(intercept: float, drivers: tuple[Driver, ...], sample: Sample) -> Floats:
    normal = np.full(sample.rows.size, intercept)
    for driver in drivers:
        x = driver.scaled(sample.duty[driver.quantity])
        normal += driver.linear * x + driver.square * x**2
    return normal


def _spread(residual: Floats) -> float:
    """A width that ignores the wildest tenth, yet is not zero for a coarse gauge."""
    return float(np.quantile(np.abs(residual - np.median(residual)), 0.9))


def _window(time_ms: Ints) -> int:
    """Readings to average: few when each costs a week of waiting, more from a sensor."""
    gap_ms = np.median(np.diff(time_ms)) if time_ms.size > 1 else DAY_MS
    return (
        _HAND_WINDOW if gap_ms >= DAY_MS / 2 else 8 if gap_ms >= 10 * MINUTE_MS else LONGEST_WINDOW
    )


def _rolling(values: Floats, window: int) -> Any:
    import pandas as pd  # Slow to load, and pages read models without running them.

    return pd.Series(values).rolling(window)


def _rolling_mean(values: Floats, window: int) -> Floats:
    return floats(_rolling(values, window).mean())


def _recent_median(time_ms: Ints, values: Floats) -> Floats:
    import pandas as pd

    series = pd.Series(values, index=pd.to_timedelta(time_ms, "ms"))
    return floats(series.rolling(f"{RECENT_MS}ms", min_periods=_RECENT_READINGS).median())
