"""Rules of thumb on the envelope spectrum.

A damaged bearing gives a line and its harmonics at a rate that is no whole order. Vanes, rubs and
the motor's field also shape the envelope, but only at whole orders and twice line frequency.
"""

from collections.abc import Iterator

from analytics.vibration.envelope import Envelope
from analytics.vibration.findings import Caveat, Fault, Finding
from analytics.vibration.machine import Setup
from analytics.vibration.spectrum import DISTINCT, Line, combined_rms

# Where a line's frequency is known beforehand, it need only stand this far above the noise.
_EXPECTED_PROMINENCE = 3.0
# A defect is sought up to this harmonic, and explains this many sidebands on each side.
_HARMONICS = 3
_SIDEBANDS = 4
# The defects of any bearing lie between these orders.
_MIN_DEFECT_ORDER = 1.5
_MAX_DEFECT_ORDER = 15.0
_MIN_ENVELOPE_ORDERS = 20
# Noise has a kurtosis of 3. Steady tones beat, and so fill an envelope too, but lower the kurtosis.
_IMPULSIVE_KURTOSIS = 3.1
# Rounding alone leaves lines under this share of the waveform's RMS in a clean signal.
_MIN_SHARE_OF_RMS = 0.005
# A defect's impacts scatter small lines all over the envelope, so a second defect's line must
# reach this share of the first one's.
_MIN_SHARE_OF_STRONGEST = 0.25


def envelope_width_hz(shaft_hz: float, setup: Setup) -> float:
    """The width of envelope that holds the harmonics of the fastest defect, and their sidebands."""
    orders: float = _MIN_ENVELOPE_ORDERS
    if setup.bearing:
        orders = max(orders, _HARMONICS * setup.bearing.bpfi + 2)
    return shaft_hz * orders


class BearingRules:
    """Finds bearing defects in an envelope. `rms` is that of the waveform that it came from."""

    def __init__(self, envelope: Envelope, shaft_hz: float, setup: Setup, rms: float) -> None:
        self._spectrum = envelope.spectrum
        self._shaft_hz = shaft_hz
        self._setup = setup
        self._is_impulsive = envelope.kurtosis > _IMPULSIVE_KURTOSIS
        self._least_amplitude = _MIN_SHARE_OF_RMS * rms

    def findings(self) -> list[Finding]:
        """At most one finding for each fault. Unnamed impacts count only if nothing else does."""
        if not self._is_impulsive:
            return []
        low_hz = _MIN_DEFECT_ORDER * self._shaft_hz
        high_hz = max(
            _MAX_DEFECT_ORDER * self._shaft_hz,
            envelope_width_hz(self._shaft_hz, self._setup) / _HARMONICS,
        )
        by_fault: dict[Fault, Finding] = {}
        least_amplitude = self._least_amplitude
        # Strongest first, so that a defect's own harmonics and sidebands are not named again.
        for line in self._spectrum.lines(low_hz, high_hz):
            if line.amplitude < least_amplitude or self._is_shaft_or_mains(line.frequency_hz):
                continue
            if any(self._explains(earlier, line) for earlier in by_fault.values()):
                continue
            if finding := self._finding_from(line):
                by_fault.setdefault(finding.fault, finding)
                least_amplitude = max(least_amplitude, _MIN_SHARE_OF_STRONGEST * line.amplitude)
        if len(by_fault) > 1:
            by_fault.pop(Fault.IMPACTS, None)
        return list(by_fault.values())

    def caveats(self) -> Iterator[Caveat]:
        """What keeps these rules from being sure of a defect's frequency."""
        if not self._setup.bearing:
            yield Caveat.NO_BEARING
        elif self._setup.bearing.estimated:
            yield Caveat.BEARING_ESTIMATED
        elif any(self._is_shaft_or_mains(hz) for hz in self._defects_hz().values()):
            yield Caveat.BEARING_ON_HARMONIC

    def _finding_from(self, fundamental: Line) -> Finding | None:
        """The finding that a line begins, if its harmonics follow."""
        hz = fundamental.frequency_hz
        fault, expected_hz = self._nearest_defect(hz)
        harmonics = self._lines_at(*(multiple * hz for multiple in range(2, _HARMONICS + 1)))
        # Any of many frequencies could be an unknown defect's, so that takes every harmonic.
        harmonics_needed = 1 if expected_hz else _HARMONICS - 1
        if len(harmonics) < harmonics_needed:
            return None
        lines = (fundamental, *harmonics)
        spacing_hz = self._sideband_spacing_hz(fault)
        sidebands = self._lines_at(hz - spacing_hz, hz + spacing_hz) if spacing_hz else ()
        bearing = self._setup.bearing
        return Finding(
            fault=fault,
            strength=fundamental.prominence / DISTINCT,
            amplitude=combined_rms(lines),
            lines=lines,
            sidebands=sidebands,
            expected_hz=expected_hz,
            firm=bool(expected_hz and bearing and not bearing.estimated),
        )

    def _defects_hz(self) -> dict[Fault, float]:
        """The frequency of each defect that can be worked out for this bearing."""
        bearing = self._setup.bearing
        if not bearing:
            return {}
        orders = {
            Fault.OUTER_RACE: bearing.bpfo,
            Fault.INNER_RACE: bearing.bpfi,
            Fault.ROLLING_ELEMENT: bearing.ball_defect,
        }
        return {fault: order * self._shaft_hz for fault, order in orders.items() if order}

    def _nearest_defect(self, hz: float) -> tuple[Fault, float | None]:
        """The nearest defect that could have this frequency, and where it was expected."""
        if bearing := self._setup.bearing:
            defects_hz = self._defects_hz()
            nearest = min(defects_hz, key=lambda fault: abs(defects_hz[fault] - hz))
            expected_hz = defects_hz[nearest]
            if abs(hz - expected_hz) <= bearing.tolerance * expected_hz:
                return nearest, expected_hz
        return Fault.IMPACTS, None

    def _sideband_spacing_hz(self, fault: Fault) -> float | None:
        """How often the defect is carried through the loaded zone. The outer race stands still."""
        if fault == Fault.OUTER_RACE:
            return None
        if fault == Fault.ROLLING_ELEMENT and self._setup.bearing:
            return self._setup.bearing.ftf * self._shaft_hz
        return self._shaft_hz

    def _explains(self, finding: Finding, line: Line) -> bool:
        """Whether a line is a harmonic of a finding, or a sideband of such a harmonic."""
        fundamental_hz = finding.lines[0].frequency_hz
        spacing_hz = self._sideband_spacing_hz(finding.fault) or 0.0
        highest_multiple = round(line.frequency_hz / fundamental_hz) + 1
        return any(
            self._coincide(line.frequency_hz, multiple * fundamental_hz + sideband * spacing_hz)
            for multiple in range(1, highest_multiple + 1)
            for sideband in range(-_SIDEBANDS, _SIDEBANDS + 1)
        )

    def _is_shaft_or_mains(self, hz: float) -> bool:
        """Whether a frequency is a multiple of the shaft's, or of twice the line frequency."""
        bases_hz = [self._shaft_hz]
        if self._setup.line_hz:
            bases_hz.append(2 * self._setup.line_hz)
        return any(self._coincide(hz, round(hz / base_hz) * base_hz) for base_hz in bases_hz)

    def _coincide(self, hz: float, other_hz: float) -> bool:
        return abs(hz - other_hz) <= self._spectrum.tolerance_hz(hz)

    def _lines_at(self, *frequencies_hz: float) -> tuple[Line, ...]:
        lines = (self._spectrum.line_at(hz, _EXPECTED_PROMINENCE) for hz in frequencies_hz)
        return tuple(line for line in lines if line)
