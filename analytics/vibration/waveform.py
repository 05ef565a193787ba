"""Evenly spaced samples of vibration, and the figures that need no spectrum."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import stats

from analytics.arrays import Floats, Ints

# A waveform is clipped if its highest or lowest value occurs this often, and this many times as
# often as the next value. A coarsely rounded sine reaches 2.4 times.
_CLIPPED_MIN_SAMPLES = 10
_CLIPPED_RATIO = 4


class Motion(StrEnum):
    """What a waveform's samples measure."""

    ACCELERATION = "acceleration"
    VELOCITY = "velocity"


@dataclass(frozen=True)
class Waveform:
    """A recording in m/s² or m/s or, if it is not `calibrated`, in an unknown multiple of that."""

    samples: Floats
    rate_hz: float
    motion: Motion = Motion.ACCELERATION
    calibrated: bool = True

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz

    @property
    def centred(self) -> Floats:
        """The samples less their mean, which takes out gravity and the sensor's bias."""
        return self.samples - float(self.samples.mean())

    @property
    def rms(self) -> float:
        """The root mean square of the centred samples."""
        return float(self.samples.std())

    @property
    def peak(self) -> float:
        """The largest departure from the mean, in either direction."""
        return float(np.abs(self.centred).max())

    @property
    def crest_factor(self) -> float:
        """Peak over RMS: √2 for a sine, about 4 for noise, more with impacts."""
        return self.peak / self.rms

    @property
    def kurtosis(self) -> float:
        """The fourth moment over the variance squared: 1.5 for a sine, 3 for noise."""
        return float(stats.kurtosis(self.centred, fisher=False))

    @property
    def clipped(self) -> bool:
        """Whether samples pile up on the highest or lowest value, as when a recorder overloads."""
        _values, counts = np.unique(self.samples, return_counts=True)
        return _piles_up(counts) or _piles_up(counts[::-1])


def _piles_up(counts: Ints) -> bool:
    """Whether the first value occurs far more often than the second."""
    return bool(counts[0] >= _CLIPPED_MIN_SAMPLES and counts[0] > _CLIPPED_RATIO * counts[1])


def extremes(values: Floats, most: int) -> Ints:
    """At most `most` positions, in order, that draw the same outline as all the values.

    They are those of the lowest and the highest value in each of a row of equal blocks.

    >>> extremes(np.array([0.0, 9, 1, 1, 2, -7, 2, 3]), 4).tolist()
    [0, 1, 5, 7]
    """
    if len(values) <= most:
        return np.arange(len(values))
    block_size = math.ceil(len(values) / (most // 2))
    block_count = math.ceil(len(values) / block_size)
    padding = block_count * block_size - len(values)
    blocks = np.pad(values, (0, padding), mode="edge").reshape(block_count, block_size)
    starts = block_size * np.arange(block_count)
    return np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))
