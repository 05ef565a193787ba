"""Amplitude spectra, and the lines that stand out of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage, signal

from analytics.arrays import Floats
from analytics.vibration.waveform import Motion, Waveform

# A spectrum averages segments of this length. It is long enough to part twice line frequency from
# 2× on a two-pole motor, and short enough that a wandering speed does not smear the lines.
SEGMENT_S = 4.0
# The band of the overall velocity.
LEVEL_BAND_HZ = (10.0, 1000.0)
# A line stands this many times above the noise around it. A bin of pure noise exceeds k times the
# median with a chance of 2^(−k²), which here is 1 in 65,000.
DISTINCT = 4.0
_FLOOR_BINS = 81
# A Hann window spreads a tone's power over this many bins' worth.
_HANN_NOISE_BINS = 1.5
# Integration blows up whatever drift lies below this.
_LOWEST_VELOCITY_HZ = 2.0
# The fraction by which the speed, or the mains, wanders within a recording.
_SPEED_WANDER = 0.003


@dataclass(frozen=True)
class Line:
    """A tone. Its amplitude is RMS, and `prominence` is its height over the noise around it."""

    frequency_hz: float
    amplitude: float
    prominence: float


def combined_rms(lines: Iterable[Line]) -> float:
    """The RMS of several tones together: the root of the sum of their squares.

    >>> combined_rms([Line(25, amplitude=3, prominence=9), Line(50, amplitude=4, prominence=9)])
    5.0
    """
    return math.hypot(*(line.amplitude for line in lines))


@dataclass(frozen=True)
class Spectrum:
    """Amplitudes in bins that are `resolution_hz` apart, from 0 Hz.

    A sine that falls on a bin shows there with its RMS value. `integrations` counts how often the
    recorded signal was integrated to give this spectrum.
    """

    amplitudes: Floats
    resolution_hz: float
    integrations: int = 0

    @property
    def frequencies_hz(self) -> Floats:
        """The frequency of each bin."""
        return self.resolution_hz * np.arange(len(self.amplitudes), dtype=np.float64)

    @property
    def top_hz(self) -> float:
        """The frequency of the last bin."""
        return self.resolution_hz * (len(self.amplitudes) - 1)

    def rms(self, low_hz: float, high_hz: float) -> float:
        """The RMS of everything in a band, by Parseval's theorem."""
        hz = self.frequencies_hz
        inside = self.amplitudes[(hz >= low_hz) & (hz <= high_hz)]
        return math.sqrt(np.sum(inside**2) / _HANN_NOISE_BINS)

    def integrated(self) -> "Spectrum":
        """The spectrum of velocity from that of acceleration: v = a / 2πf, and 0 below 2 Hz."""
        hz = self.frequencies_hz
        divisor = np.where(hz >= _LOWEST_VELOCITY_HZ, 2 * np.pi * hz, np.inf)
        return Spectrum(self.amplitudes / divisor, self.resolution_hz, self.integrations + 1)

    @cached_property
    def floor(self) -> "Spectrum":
        """The noise that is left without the lines: a running median."""
        median = ndimage.median_filter(self.amplitudes, _FLOOR_BINS, mode="mirror")
        return Spectrum(median, self.resolution_hz)

    def tolerance_hz(self, frequency_hz: float) -> float:
        """How far from a frequency a line may be and still count as being at it."""
        return max(self.resolution_hz, _SPEED_WANDER * frequency_hz)

    def lines(self, low_hz: float, high_hz: float, prominence: float = DISTINCT) -> list[Line]:
        """The lines in a band that stand so many times above the noise, strongest first."""
        # A peak needs a bin on either side, so the search is a little wider than the band.
        first_bin = max(math.floor(low_hz / self.resolution_hz) - 1, 1)
        end_bin = min(math.ceil(high_hz / self.resolution_hz) + 2, len(self.amplitudes))
        least_heights = prominence * self.floor.amplitudes[first_bin:end_bin]
        peaks, _details = signal.find_peaks(self.amplitudes[first_bin:end_bin], least_heights)
        lines = [self._line_around(first_bin + int(peak)) for peak in peaks]
        inside = [line for line in lines if low_hz <= line.frequency_hz <= high_hz]
        return sorted(inside, key=lambda line: -line.amplitude)

    def line_at(self, frequency_hz: float, prominence: float = DISTINCT) -> Line | None:
        """The strongest line within `tolerance_hz` of a frequency, if there is one."""
        reach_hz = self.tolerance_hz(frequency_hz)
        near = self.lines(frequency_hz - reach_hz, frequency_hz + reach_hz, prominence)
        return near[0] if near else None

    def _line_around(self, peak_bin: int) -> Line:
        """The tone that makes a peak.

        A tone between bins reads up to 15 % low. The shape of the Hann window gives back both its
        frequency and its height from the three bins around it.
        """
        # Integration tilted the three, which would pull the frequency down, so that is undone.
        bins = np.arange(peak_bin - 1, peak_bin + 2)
        left, middle, right = self.amplitudes[bins] * (bins / peak_bin) ** self.integrations
        offset_bins = float(np.clip(2 * (right - left) / (left + 2 * middle + right), -0.5, 0.5))
        height = middle * (1 - offset_bins**2) / np.sinc(offset_bins)
        noise = max(self.floor.amplitudes[peak_bin], middle * 1e-9)
        return Line(
            frequency_hz=(peak_bin + offset_bins) * self.resolution_hz,
            amplitude=float(height / (1 + offset_bins / peak_bin) ** self.integrations),
            prominence=float(middle / noise),
        )


def amplitude_spectrum(samples: Floats, rate_hz: float, segment_s: float = SEGMENT_S) -> Spectrum:
    """The RMS spectrum of a signal, by Welch's average of Hann-windowed segments.

    Args:
        samples: Evenly spaced values. The amplitudes have their unit.
        rate_hz: Samples a second.
        segment_s: The length of a segment, s. A recording that is hardly longer is one segment.

    >>> sine = 2**0.5 * np.sin(2 * np.pi * 50 * np.arange(1000) / 1000)
    >>> round(float(amplitude_spectrum(sine, 1000).amplitudes[50]), 3)
    1.0
    """
    length = round(segment_s * rate_hz)
    if len(samples) < 1.25 * length:
        length = len(samples)
        overlap = 0
    else:
        # The segments overlap by at least half, and are spaced so that they cover all the samples.
        remaining = len(samples) - length
        step_count = math.ceil(2 * remaining / length)
        overlap = length - remaining // step_count
    _frequencies_hz, power = signal.welch(
        samples, rate_hz, window="hann", nperseg=length, noverlap=overlap, scaling="spectrum"
    )
    return Spectrum(np.sqrt(power), resolution_hz=rate_hz / length)


def velocity_spectrum(waveform: Waveform) -> Spectrum:
    """The spectrum of a waveform's velocity, whether it records velocity or acceleration."""
    spectrum = amplitude_spectrum(waveform.samples, waveform.rate_hz)
    return spectrum if waveform.motion == Motion.VELOCITY else spectrum.integrated()


def overall_velocity_m_s(waveform: Waveform) -> float | None:
    """The RMS velocity, m/s, from 10 to 1000 Hz, which the ISO zones judge.

    It is None without a calibration, or if the recording is so short that its bins are too wide to
    keep drift out of the band.
    """
    low_hz, high_hz = LEVEL_BAND_HZ
    if not waveform.calibrated or waveform.duration_s < 2 / low_hz:
        return None
    return velocity_spectrum(waveform).rms(low_hz, high_hz)
