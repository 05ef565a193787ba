"""From a waveform to its spectra, its ranked fault patterns, and what it cannot tell."""

from dataclasses import dataclass, replace

from scipy.constants import g

from analytics.vibration.bearing_rules import BearingRules, envelope_width_hz
from analytics.vibration.envelope import Envelope, demodulate
from analytics.vibration.findings import Caveat, Fault, Finding
from analytics.vibration.machine import Setup, find_shaft_hz
from analytics.vibration.shaft_rules import HIGHEST_ORDER, ShaftRules
from analytics.vibration.spectrum import (
    LEVEL_BAND_HZ,
    SEGMENT_S,
    Spectrum,
    amplitude_spectrum,
    overall_velocity_m_s,
    velocity_spectrum,
)
from analytics.vibration.waveform import Motion, Waveform

# A recording must hold this many turns of the shaft, and so must each segment of its spectrum.
LEAST_TURNS = 16
LEAST_SPEED_RPM = 60 * LEAST_TURNS / SEGMENT_S
# Cavitation is sought as noise in this band, if the waveform was sampled at this rate or faster.
CAVITATION_RATE_HZ = 10_000.0
HISS_BAND_HZ = (1000.0, 20_000.0)
_CAVITATION_HISS_M_S2 = 1.0 * g
# Short segments average so many spectra that their median is the noise's true level.
_HISS_SEGMENT_S = 0.1
# With one of these caveats, no rule is applied.
_UNREADABLE = {Caveat.TOO_SHORT, Caveat.TOO_SLOW}
# With one of these, no finding is firm.
_UNRELIABLE = {Caveat.SPEED_NOT_FOUND, Caveat.CLIPPED}


@dataclass(frozen=True)
class Analysis:
    """All that one waveform shows."""

    waveform: Waveform
    setup: Setup
    shaft_hz: float  # from the spectrum if `speed_found`, or else from the stated speed
    speed_found: bool
    velocity: Spectrum
    overall_m_s: float | None
    envelope: Envelope | None
    findings: tuple[Finding, ...]  # the firm ones first, then by strength
    caveats: tuple[Caveat, ...]

    @property
    def conclusive(self) -> bool:
        """Whether the recording is good enough for a lack of findings to mean anything."""
        return not (_UNREADABLE | _UNRELIABLE).intersection(self.caveats)

    def velocity_at(self, order: float) -> float | None:
        """The RMS velocity of the line at a multiple of the shaft's frequency, if there is one."""
        line = self.velocity.line_at(order * self.shaft_hz)
        return line.amplitude if line else None


def analyse(waveform: Waveform, setup: Setup) -> Analysis:
    """Look for every fault pattern in a waveform.

    The samples must vary, and the speed must be at least `LEAST_SPEED_RPM`.
    """
    velocity = velocity_spectrum(waveform)
    caveats = _caveats_of_recording(waveform, setup)
    readable = not _UNREADABLE.intersection(caveats)
    measured_hz = find_shaft_hz(velocity, setup) if readable else None
    shaft_hz = measured_hz or setup.speed_rpm / 60
    if readable and not measured_hz:
        caveats.append(Caveat.SPEED_NOT_FOUND)

    envelope = None
    findings: list[Finding] = []
    if readable and waveform.motion == Motion.ACCELERATION:
        envelope = demodulate(waveform, envelope_width_hz(shaft_hz, setup))
        if envelope:
            bearing_rules = BearingRules(envelope, shaft_hz, setup, waveform.rms)
            caveats += bearing_rules.caveats()
            # A damaged bearing hisses too, and explains the hiss better than cavitation does.
            findings += bearing_rules.findings() or _cavitation(waveform, setup)
        else:
            caveats.append(Caveat.TOO_SLOW_FOR_BEARINGS)
    if measured_hz:
        shaft_rules = ShaftRules(velocity, measured_hz, setup, waveform.calibrated)
        caveats += shaft_rules.caveats()
        findings += shaft_rules.findings()
    if _UNRELIABLE.intersection(caveats):
        findings = [replace(finding, firm=False) for finding in findings]
    findings.sort(key=lambda finding: (finding.firm, finding.strength), reverse=True)

    return Analysis(
        waveform=waveform,
        setup=setup,
        shaft_hz=shaft_hz,
        speed_found=measured_hz is not None,
        velocity=velocity,
        overall_m_s=overall_velocity_m_s(waveform),
        envelope=envelope,
        findings=tuple(findings),
        caveats=tuple(caveat for caveat in Caveat if caveat in caveats),
    )


def least_rate_hz(speed_rpm: float) -> float:
    """The least sample rate that holds every harmonic of the shaft that the rules look at.

    >>> least_rate_hz(1500)
    500.0
    """
    return 2 * HIGHEST_ORDER * speed_rpm / 60


def _caveats_of_recording(waveform: Waveform, setup: Setup) -> list[Caveat]:
    """The caveats that are plain before any spectrum is read."""
    stated_hz = setup.speed_rpm / 60
    rate_hz = waveform.rate_hz
    band_low_hz, band_high_hz = LEVEL_BAND_HZ
    is_acceleration = waveform.motion == Motion.ACCELERATION
    could_show_cavitation = is_acceleration and setup.is_pump
    applies = {
        Caveat.TOO_SHORT: waveform.duration_s * stated_hz < LEAST_TURNS,
        Caveat.TOO_SLOW: rate_hz < least_rate_hz(setup.speed_rpm),
        Caveat.CLIPPED: waveform.clipped,
        Caveat.UNCALIBRATED: not waveform.calibrated,
        Caveat.PART_OF_BAND: waveform.calibrated and rate_hz / 2 < band_high_hz,
        Caveat.SHAFT_BELOW_BAND: waveform.calibrated and stated_hz <= band_low_hz,
        Caveat.NOT_ACCELERATION: not is_acceleration,
        Caveat.TOO_SLOW_FOR_CAVITATION: could_show_cavitation and rate_hz < CAVITATION_RATE_HZ,
    }
    return [caveat for caveat, holds in applies.items() if holds]


def _cavitation(waveform: Waveform, setup: Setup) -> list[Finding]:
    """A finding of cavitation if there is loud random noise at high frequency.

    It is never firm, as a dry bearing or a valve hisses in the same way.
    """
    if not (setup.is_pump and waveform.calibrated and waveform.rate_hz >= CAVITATION_RATE_HZ):
        return []
    spectrum = amplitude_spectrum(waveform.samples, waveform.rate_hz, _HISS_SEGMENT_S)
    hiss_m_s2 = spectrum.floor.rms(*HISS_BAND_HZ)
    if hiss_m_s2 < _CAVITATION_HISS_M_S2:
        return []
    strength = hiss_m_s2 / _CAVITATION_HISS_M_S2
    return [Finding(Fault.CAVITATION, strength=strength, amplitude=hiss_m_s2, firm=False)]
