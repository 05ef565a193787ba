"""The saving that readings show: after a change, against what the same work took before it."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.stats import t as student

from analytics.arrays import DAY_MS, Floats, Values, floats
from analytics.energy.profile import Sample

# A comparison takes readings on this many days before the change, and as many after it.
LEAST_DAYS = 5
CONFIDENCE = 0.95
# A flow up to this fraction outside the range seen before the change can still be compared.
_FLOW_RANGE_MARGIN = 0.03
# Over a range of flow under this share of its mean, a straight line is all that can be fitted.
_MIN_RANGE_FOR_PARABOLA = 0.3


class Basis(StrEnum):
    """What is held equal when the energy before and after a change is compared."""

    FLOW = "flow"
    DUTY = "duty"  # flow and head
    VOLUME = "volume"  # at any flow, so energy for each cubic metre


@dataclass(frozen=True)
class Measured:
    """A measured saving. With too few days to compare, all but the counts of days are None.

    Attributes:
        days_before: The number of days with usable readings before the change.
        days_after: The number after it.
        share: The fraction of the energy that was saved.
        doubt: The uncertainty of `share`: half the width of its interval at `CONFIDENCE`.
        before_j_m3: The energy for a cubic metre that the later work would have taken before.
        after_j_m3: The energy for a cubic metre that it did take.
    """

    days_before: int
    days_after: int
    share: float | None = None
    doubt: float | None = None
    before_j_m3: float | None = None
    after_j_m3: float | None = None


def measure_saving(before: Sample, after: Sample, basis: Basis) -> Measured:
    """The saving between the readings before a change and those after it.

        saving = 1 − energy drawn after / energy that the same work would have drawn before

    Unless the basis is volume, later flows outside the earlier range are left out. An instrument's
    steady error is in both periods, and cancels.
    """
    before = _while_working(before, basis)
    after = _while_working(after, basis)
    degree = 0  # of the polynomial that gives the earlier power from the flow
    earlier_m3_s = before.flow_m3_s
    if basis != Basis.VOLUME and earlier_m3_s.size:
        least_m3_s = earlier_m3_s.min() * (1 - _FLOW_RANGE_MARGIN)
        most_m3_s = earlier_m3_s.max() * (1 + _FLOW_RANGE_MARGIN)
        after = after.part((after.flow_m3_s >= least_m3_s) & (after.flow_m3_s <= most_m3_s))
        degree = 2 if np.ptp(earlier_m3_s) > _MIN_RANGE_FOR_PARABOLA * earlier_m3_s.mean() else 1

    days_before = _days(before).size
    days_after = _days(after).size
    fewest_days = min(days_before, days_after)
    if fewest_days < LEAST_DAYS:
        return Measured(days_before, days_after)

    def saving(earlier: Sample, later: Sample) -> float:
        return float(1 - later.input_w.sum() / _as_before_w(earlier, later, basis, degree).sum())

    # The readings of one day err together, so the jackknife leaves out a whole day at a time.
    variance = _jackknife_variance([saving(rest, after) for rest in _without_each_day(before)])
    variance += _jackknife_variance([saving(before, rest) for rest in _without_each_day(after)])
    uncertainty = student.ppf((1 + CONFIDENCE) / 2, fewest_days - 1) * np.sqrt(variance)
    share = saving(before, after)
    after_j_m3 = _specific_energy_j_m3(after)
    return Measured(
        days_before=days_before,
        days_after=days_after,
        share=share,
        doubt=float(uncertainty),
        before_j_m3=after_j_m3 / (1 - share),
        after_j_m3=after_j_m3,
    )


def _head_held_m(sample: Sample, basis: Basis) -> Values:
    """The head if the basis holds it equal. Otherwise 1, so that it has no effect."""
    return sample.head_m if basis == Basis.DUTY else 1.0


def _while_working(sample: Sample, basis: Basis) -> Sample:
    """The instants at which the pump is known to have drawn power and done work."""
    return sample.part(sample.flow_m3_s * _head_held_m(sample, basis) * sample.input_w > 0)


def _days(sample: Sample) -> Floats:
    """The UTC days on which the sample has readings."""
    return np.unique(sample.time_ms // DAY_MS)


def _without_each_day(sample: Sample) -> Iterator[Sample]:
    for day in _days(sample):
        yield sample.part(sample.time_ms // DAY_MS != day)


def _jackknife_variance(estimates: list[float]) -> float:
    return float((len(estimates) - 1) * np.var(estimates))


def _specific_energy_j_m3(sample: Sample) -> float:
    return float(sample.input_w.sum() / sample.flow_m3_s.sum())


def _as_before_w(before: Sample, after: Sample, basis: Basis, degree: int) -> Floats:
    """The power that each later instant would have drawn before the change."""
    if basis == Basis.VOLUME:
        return after.flow_m3_s * _specific_energy_j_m3(before)
    # Flows are centred, so that where they never varied the fit is the mean and has no slope.
    mean_m3_s = before.flow_m3_s.mean()
    terms_before = np.vander(before.flow_m3_s / mean_m3_s - 1, degree + 1)
    terms_after = np.vander(after.flow_m3_s / mean_m3_s - 1, degree + 1)
    power_before = before.input_w / _head_held_m(before, basis)
    coefficients = np.linalg.lstsq(terms_before, power_before, rcond=1e-6)[0]
    return floats(terms_after @ coefficients * _head_held_m(after, basis))
