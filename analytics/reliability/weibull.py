"""Two-parameter Weibull lives by maximum likelihood, with likelihood-ratio limits.

The share that survives to age t is R(t) = exp(−(t / scale)^shape). Ages are in any one unit.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
from scipy import optimize, special
from scipy.optimize import elementwise

from analytics.arrays import Floats, Values, floats

CONFIDENCE = 0.95
# With fewer failures, the shape comes out too high and its limits too narrow to act on.
ENOUGH_FAILURES = 5
# A shape known to lie in this range is as good as 1: age hardly changes the risk.
_RANDOM_SHAPES = (0.6, 1.6)
# The confidence contour is sought along this many rays from the peak, for this far along each.
_RAY_COUNT = 360
_MAX_STANDARD_ERRORS = 200.0
# Far from the peak the log-likelihood is −∞, so its fall is capped for the root finder.
_MAX_FALL = 200.0


class Flaw(StrEnum):
    """Why a set of lives cannot be fitted."""

    BAD_AGE = auto()  # An age is not a finite number above zero.
    BAD_INTERVAL = auto()  # An interval's ends are impossible, or the wrong way round.
    TOO_FEW = auto()  # There are fewer than two failures.
    NO_SPREAD = auto()  # A single age could explain every failure.
    UNDETERMINED = auto()  # The likelihood has no clear peak, or its limits are not finite.


class UnfitError(ValueError):
    """The lives give no Weibull distribution."""

    def __init__(self, flaw: Flaw) -> None:
        super().__init__(flaw)
        self.flaw = flaw


class Pattern(StrEnum):
    """Whether the risk of failure rises with age, stays level or falls."""

    WEAR_OUT = "wear-out"
    RANDOM = "random"
    EARLY = "early"
    UNCLEAR = "unclear"


@dataclass(frozen=True)
class Weibull:
    """A Weibull distribution of lives or, if the fields are arrays, many of them.

    `shape` is dimensionless, and `scale` is the age by which 63.2 % have failed.

    >>> life = Weibull(shape=2.0, scale=1000.0)
    >>> round(life.mean, 1).item(), round(life.b10, 1).item()
    (886.2, 324.6)
    """

    shape: Values
    scale: Values

    @property
    def mean(self) -> Values:
        """The mean life: scale × Γ(1 + 1/shape)."""
        return _scalar_if_single(self.scale * special.gamma(1 + 1 / self.shape))

    @property
    def b10(self) -> Values:
        """The age by which a tenth have failed."""
        return self.age_at(-math.log(0.9))

    def hazard_to(self, age: Values) -> Floats:
        """The cumulative hazard up to an age: −ln R = (age / scale)^shape."""
        with np.errstate(over="ignore"):
            return floats(np.power(age / self.scale, self.shape))

    def age_at(self, hazard: float) -> Values:
        """The age at which the cumulative hazard reaches a value: the inverse of `hazard_to`."""
        return _scalar_if_single(self.scale * np.power(hazard, 1 / self.shape))

    def failed_by(self, age: Values) -> Floats:
        """The share that has failed by an age: 1 − R."""
        return -np.expm1(-self.hazard_to(age))


def _scalar_if_single(values: Values) -> Values:
    """An array as it is, or a plain NumPy number in place of an array with no dimensions."""
    return floats(values)[()]


@dataclass(frozen=True)
class Estimate:
    """The likeliest value of a figure, and its confidence limits."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """A Weibull distribution fitted to lives.

    Attributes:
        best: The likeliest distribution.
        ring: Many distributions that the lives only just allow: the confidence contour.
        failures: The number of failures, with those known only to an interval.
        log_likelihood: The log-likelihood of `best`.
    """

    best: Weibull
    ring: Weibull
    failures: int
    log_likelihood: float

    def estimate(self, figure: Callable[[Weibull], Values]) -> Estimate:
        """Any figure of the distribution, with its profile-likelihood limits.

        Those limits are the least and greatest value that the figure takes on the contour.
        """
        on_contour = figure(self.ring)
        return Estimate(
            value=float(figure(self.best)),
            low=float(np.min(on_contour)),
            high=float(np.max(on_contour)),
        )

    @property
    def shape(self) -> Estimate:
        return self.estimate(lambda life: life.shape)

    @property
    def scale(self) -> Estimate:
        return self.estimate(lambda life: life.scale)

    @property
    def mean(self) -> Estimate:
        return self.estimate(lambda life: life.mean)

    @property
    def b10(self) -> Estimate:
        return self.estimate(lambda life: life.b10)

    @property
    def pattern(self) -> Pattern:
        """How the risk changes with age, only as far as the limits of the shape show it."""
        shape = self.shape
        if self.failures < ENOUGH_FAILURES:
            return Pattern.UNCLEAR
        if shape.low > 1:
            return Pattern.WEAR_OUT
        if shape.high < 1:
            return Pattern.EARLY
        lowest, highest = _RANDOM_SHAPES
        if lowest <= shape.low and shape.high <= highest:
            return Pattern.RANDOM
        return Pattern.UNCLEAR


def fit_weibull(
    failures: Sequence[float],
    suspensions: Sequence[float] = (),
    intervals: Sequence[tuple[float, float]] = (),
    confidence: float = CONFIDENCE,
) -> Fit:
    """Fit a Weibull distribution to lives, with no correction for a small sample.

    Args:
        failures: The age of each part that failed.
        suspensions: The age of each part that had not failed.
        intervals: For each failure whose age is not known exactly, the age when the part was last
            seen sound, which may be 0, and the age when it was found failed.
        confidence: The level of the limits, between 0 and 1.

    Raises:
        UnfitError: If the lives give no distribution. Its `flaw` says why.

    >>> shape = fit_weibull([410, 620, 640, 810, 1100], suspensions=[970, 1090]).shape
    >>> round(shape.value, 1), round(shape.low, 1), round(shape.high, 1)
    (2.9, 1.2, 5.6)
    """
    if not 0 < confidence < 1:
        raise ValueError("confidence is between 0 and 1")
    likelihood = _Likelihood(floats(failures), floats(suspensions), floats(intervals))
    # Far from the peak the hazards overflow, which only means "very unlikely".
    with np.errstate(all="ignore"):
        shape, level = likelihood.peak()
        contour_shapes, contour_levels = likelihood.contour(shape, level, confidence)
        fit = Fit(
            best=likelihood.weibull(shape, level),
            ring=likelihood.weibull(contour_shapes, contour_levels),
            failures=likelihood.failure_count,
            log_likelihood=float(likelihood(shape, level)),
        )
        if not (fit.b10.low > 0 and math.isfinite(fit.mean.high)):
            raise UnfitError(Flaw.UNDETERMINED)
    return fit


def plotting_positions(
    failures: Sequence[float],
    suspensions: Sequence[float] = (),
    intervals: Sequence[tuple[float, float]] = (),
) -> tuple[Floats, Floats]:
    """The points of a Weibull plot: each failure's age, in order, and the share failed by then.

        share = (rank − 0.3) / (number of parts + 0.4), which is Benard's median rank

    The ranks are adjusted for suspensions by Johnson's method. The arguments are those of
    `fit_weibull`, and an interval is drawn at its middle. Here the ranks are 1 and 2.5, of 3:

    >>> plotting_positions([10, 30], suspensions=[20])[1].round(3).tolist()
    [0.206, 0.647]
    """
    middles = [(low + high) / 2 for low, high in intervals]
    ages = np.sort([*failures, *middles])
    part_count = ages.size + len(suspensions)
    failed_earlier = np.arange(ages.size)
    # A part that was suspended at the very age of a failure is taken to have outlived it.
    suspended_earlier = np.searchsorted(np.sort(suspensions), ages)
    at_risk = part_count - failed_earlier - suspended_earlier
    ranks = (part_count + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return floats(ages), floats((ranks - 0.3) / (part_count + 0.4))


class _Likelihood:
    """The log-likelihood of a shape and a level, where ln hazard = shape × x − level.

    x is the log of an age over that of a typical failure. In these terms the function is concave,
    so it has one peak, and a ray from there crosses each contour once.
    """

    def __init__(self, failures: Floats, suspensions: Floats, intervals: Floats) -> None:
        last_sound, found_failed = intervals.reshape(-1, 2).T
        _check_lives(failures, suspensions, last_sound, found_failed)
        # An interval of no width is a failure at a known age.
        has_width = last_sound < found_failed
        failures = np.append(failures, found_failed[~has_width])
        last_sound = last_sound[has_width]
        found_failed = found_failed[has_width]

        self.failure_count = failures.size + found_failed.size
        self._log_typical_age = np.log(np.append(failures, found_failed)).mean()
        # Every part is known to have survived to one of these ages.
        survived_to = [*failures, *suspensions, *last_sound[last_sound > 0]]
        self._x_survived = np.log(survived_to) - self._log_typical_age
        self._x_failed = np.log(failures) - self._log_typical_age
        self._x_found = np.log(found_failed) - self._log_typical_age
        with np.errstate(divide="ignore"):
            self._x_width = np.log(found_failed / last_sound)

    def __call__(self, shape: Values, level: Values) -> Floats:
        # The last axis runs over the parts.
        shapes = floats(shape)[..., None]
        levels = floats(level)[..., None]
        hazard_survived = np.exp(shapes * self._x_survived - levels)
        log_failure_rate = (
            np.log(shapes) + (shapes - 1) * self._x_failed - levels - self._log_typical_age
        )
        # The hazard within an interval, written so that a narrow one loses no digits.
        hazard_when_found = np.exp(shapes * self._x_found - levels)
        hazard_within = hazard_when_found * -np.expm1(-shapes * self._x_width)
        log_chance_within = np.log(-np.expm1(-hazard_within))
        total = log_failure_rate.sum(-1) + log_chance_within.sum(-1) - hazard_survived.sum(-1)
        return np.where((floats(shape) > 0) & ~np.isnan(total), total, -np.inf)

    def weibull(self, shape: Values, level: Values) -> Weibull:
        return Weibull(shape, scale=np.exp(self._log_typical_age + level / shape))

    def peak(self) -> tuple[float, float]:
        """The likeliest shape and level."""

        def cost(point: Floats) -> Floats:
            log_shape, level = point
            return -self(np.exp(log_shape), level) / self.failure_count

        # The search starts from a risk that does not change with age, which is a shape of 1.
        exposure = np.exp(np.append(self._x_survived, self._x_found)).sum()
        start = floats([0, math.log(exposure / self.failure_count)])
        search = optimize.minimize(
            cost,
            start,
            method="Nelder-Mead",
            options={"initial_simplex": start + np.eye(3, 2), "xatol": 1e-8, "maxiter": 2000},
        )
        if not search.success:
            raise UnfitError(Flaw.UNDETERMINED)
        log_shape, level = search.x
        return float(np.exp(log_shape)), float(level)

    def contour(self, shape: float, level: float, confidence: float) -> tuple[Floats, Floats]:
        """Shapes and levels all round the peak, at the edge of the confidence region.

        There, twice the fall from the peak is χ² with one degree of freedom.
        """
        at_peak = self(shape, level)
        normal_score = special.ndtri((1 + confidence) / 2)  # the square root of that χ²

        def point_on_ray(standard_errors: Floats, angle: Floats) -> tuple[Floats, Floats]:
            # A standard error is about 1/√failures.
            distance = standard_errors / math.sqrt(self.failure_count)
            return shape * (1 + distance * np.cos(angle)), level + distance * np.sin(angle)

        def past_contour(standard_errors: Floats, angle: Floats) -> Floats:
            fall = np.clip(at_peak - self(*point_on_ray(standard_errors, angle)), 0, _MAX_FALL)
            return floats(np.sqrt(2 * fall) - normal_score)

        angles = np.linspace(0, 2 * math.pi, _RAY_COUNT, endpoint=False)
        roots = elementwise.find_root(
            past_contour, (0, _MAX_STANDARD_ERRORS), args=(angles,), tolerances={"xrtol": 1e-7}
        )
        if not roots.success.all():
            raise UnfitError(Flaw.UNDETERMINED)
        return point_on_ray(roots.x, angles)


def _check_lives(
    failures: Floats, suspensions: Floats, last_sound: Floats, found_failed: Floats
) -> None:
    """Raise `UnfitError` if the lives plainly give no distribution."""
    ages = np.append(failures, suspensions)
    if not np.all(np.isfinite(ages) & (ages > 0)):
        raise UnfitError(Flaw.BAD_AGE)
    in_order = (last_sound >= 0) & (last_sound <= found_failed)
    if not np.all(np.isfinite(found_failed) & (found_failed > 0) & in_order):
        raise UnfitError(Flaw.BAD_INTERVAL)
    failed_by = np.append(failures, found_failed)
    if failed_by.size < 2:
        raise UnfitError(Flaw.TOO_FEW)
    # If one age can explain every life, the likelihood rises for ever with the shape.
    one_age_fits_all = np.append(ages, last_sound).max() <= failed_by.min()
    if one_age_fits_all or np.ptp(np.append(failed_by, last_sound)) == 0:
        raise UnfitError(Flaw.NO_SPREAD)
