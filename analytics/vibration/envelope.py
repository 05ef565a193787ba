"""Demodulation. Each impact rings the housing at kilohertz; the envelope shows how often."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from analytics.arrays import Floats
from analytics.vibration.spectrum import Spectrum, amplitude_spectrum
from analytics.vibration.waveform import Motion, Waveform

LEAST_RATE_HZ = 5000.0
# Below this range the shaft and the vanes drown the ringing, and above it few sensors follow.
_RINGING_LOW_HZ = 500.0
_RINGING_HIGH_HZ = 20_000.0
# The range is tried whole, and in halves, quarters and eighths.
_BAND_DIVISIONS = (2, 4, 8)
_KURTOSIS_SEGMENTS = 5
_SINE_KURTOSIS = 1.5
# A band with less than this share of the loudest band's level was filtered away by the recorder.
_EMPTY_BAND_SHARE = 0.02

_BandHz = tuple[float, float]


@dataclass(frozen=True)
class Envelope:
    """The spectrum of the envelope of one band of a waveform.

    `kurtosis` is that of the band: 3 for noise, less for tones, and more for impacts.
    """

    spectrum: Spectrum
    band_hz: tuple[float, float]
    kurtosis: float


def demodulate(waveform: Waveform, least_width_hz: float) -> Envelope | None:
    """The envelope of the most impulsive band, or None if the sampling is too slow for one.

    A band shows repetition rates only up to its own width, so none is under `least_width_hz`.
    """
    low_hz = _RINGING_LOW_HZ
    high_hz = min(_RINGING_HIGH_HZ, waveform.rate_hz / 2)
    if waveform.rate_hz < LEAST_RATE_HZ or high_hz - low_hz < least_width_hz:
        return None
    return _most_impulsive(waveform, list(_bands_hz(low_hz, high_hz, least_width_hz)))


def demodulate_like(waveform: Waveform, other: Envelope) -> Envelope | None:
    """The envelope in the same band as another, so that the two can be compared.

    It is None if the waveform is not of acceleration, or was sampled too slowly for that band.
    """
    _low_hz, high_hz = other.band_hz
    if waveform.motion != Motion.ACCELERATION or high_hz > 1.01 * waveform.rate_hz / 2:
        return None
    return _most_impulsive(waveform, [other.band_hz])


def _most_impulsive(waveform: Waveform, bands_hz: list[_BandHz]) -> Envelope:
    """The envelope of the band with the highest kurtosis, of those that are not empty."""
    sample_count = len(waveform.samples)
    fft_length = fft.next_fast_len(sample_count, real=True)
    # Untapered, the step from the last sample to the first would be an impact.
    bins = fft.rfft(waveform.centred * signal.windows.tukey(sample_count, 0.01), fft_length)

    def envelope_of(band_hz: _BandHz) -> tuple[Floats, float]:
        """The magnitude of the band's analytic signal, and its rate: twice the band's width."""
        first_bin, end_bin = (round(hz * fft_length / waveform.rate_hz) for hz in band_hz)
        length = fft.next_fast_len(2 * (end_bin - first_bin))
        magnitude = np.abs(fft.ifft(bins[first_bin:end_bin], length)) * 2 * length / fft_length
        unpadded_length = length * sample_count // fft_length
        return magnitude[:unpadded_length], waveform.rate_hz * length / fft_length

    levels = {}
    kurtoses = {}
    for band_hz in bands_hz:
        magnitude, _rate_hz = envelope_of(band_hz)
        levels[band_hz] = magnitude.mean()
        kurtoses[band_hz] = _lasting_kurtosis(magnitude)
    least_level = _EMPTY_BAND_SHARE * max(levels.values())
    usable_hz = [band_hz for band_hz in bands_hz if levels[band_hz] >= least_level]
    best_hz = max(usable_hz, key=lambda band_hz: (kurtoses[band_hz], band_hz))
    magnitude, rate_hz = envelope_of(best_hz)
    return Envelope(amplitude_spectrum(magnitude, rate_hz), best_hz, kurtoses[best_hz])


def _bands_hz(low_hz: float, high_hz: float, least_width_hz: float) -> Iterator[_BandHz]:
    """The whole range and its divisions, which overlap by half so that no resonance is split."""
    yield low_hz, high_hz
    for parts in _BAND_DIVISIONS:
        width_hz = (high_hz - low_hz) / parts
        if width_hz < least_width_hz:
            return
        for half_steps in range(2 * parts - 1):
            start_hz = low_hz + half_steps * width_hz / 2
            yield start_hz, start_hz + width_hz


def _lasting_kurtosis(magnitude: Floats) -> float:
    """A band's kurtosis, from its envelope.

    It is the median of several segments, so that one knock on the sensor does not pick the band.
    """
    ratios = []
    for segment in np.array_split(magnitude, _KURTOSIS_SEGMENTS):
        power = segment**2
        squared_mean = np.mean(power) ** 2
        ratios.append(np.mean(power**2) / squared_mean if squared_mean else 0.0)
    # The envelope leaves out the carrier, which has a kurtosis of its own.
    return _SINE_KURTOSIS * float(np.median(ratios))
