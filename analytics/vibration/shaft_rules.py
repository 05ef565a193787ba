"""Rules of thumb on the velocity spectrum.

Every pump shows 1× and vane pass, so a pattern has to be large as well as have the right shape.
"""

from collections.abc import Iterator, Sequence

from analytics.vibration.findings import Caveat, Fault, Finding
from analytics.vibration.machine import Setup
from analytics.vibration.spectrum import LEVEL_BAND_HZ, Line, Spectrum, combined_rms

HIGHEST_ORDER = 10
# The 1× dominates if it has this share of the overall level.
_DOMINANT_SHARE = 0.7
# Misalignment takes a 2× of this share of the 1×.
_MISALIGNED_SHARE = 0.5
# Looseness takes this many lines at these orders, each with this share of the 1×.
_LOOSE_LINE_COUNT = 4
_LOOSE_ORDERS = (0.5, 1.5, 2.5, *range(3, HIGHEST_ORDER + 1))
_LOOSE_SHARE = 0.15
# Two tones closer than this many bins merge under a Hann window.
_RESOLVED_BINS = 2.5


class ShaftRules:
    """Finds unbalance, misalignment, looseness, vane pass and electrical faults.

    `shaft_hz` must be the frequency of a line that was found in `velocity`.
    """

    def __init__(self, velocity: Spectrum, shaft_hz: float, setup: Setup, calibrated: bool) -> None:
        self._velocity = velocity
        self._shaft_hz = shaft_hz
        self._setup = setup
        self._calibrated = calibrated
        self._lines_1x = self._lines_at(1)
        self._rms_1x = combined_rms(self._lines_1x)
        # A pattern that a sound machine hardly shows counts from half the top of zone A. With no
        # calibration to go by, it has to outgrow the 1×.
        self._notable_rms = setup.quiet_m_s / 2 if calibrated else self._rms_1x

    def findings(self) -> list[Finding]:
        """The patterns that are present. Those that every pump shows need a calibration."""
        findings = [self._looseness(), self._misalignment(), self._electrical()]
        if self._calibrated:
            findings += [self._dominant_1x(), self._vane_pass()]
        return [finding for finding in findings if finding]

    def caveats(self) -> Iterator[Caveat]:
        """What keeps these rules from telling one pattern from another."""
        if self._setup.is_pump and not self._setup.vanes:
            yield Caveat.NO_VANES
        if self._setup.vanes == 2:
            yield Caveat.TWO_VANES
        if not self._setup.line_hz:
            yield Caveat.NO_LINE_FREQUENCY
        if self._order_on_twice_line():
            yield Caveat.LINE_ON_HARMONIC

    def _dominant_1x(self) -> Finding | None:
        """A dominant 1× is unbalance across the shaft, and an angle at the coupling along it."""
        low_hz, high_hz = LEVEL_BAND_HZ
        overall_rms = self._velocity.rms(min(low_hz, self._shaft_hz / 2), high_hz)
        if self._rms_1x < _DOMINANT_SHARE * overall_rms:
            return None
        if self._misalignment() or self._looseness():
            return None
        if self._setup.axial:
            return _finding(Fault.MISALIGNMENT, self._lines_1x, self._setup.quiet_m_s, firm=False)
        return _finding(Fault.UNBALANCE, self._lines_1x, self._setup.quiet_m_s)

    def _misalignment(self) -> Finding | None:
        """A large 2×, unless that is vane pass."""
        lines_2x = self._lines_at(2)
        rms_2x = combined_rms(lines_2x)
        if self._setup.vanes == 2 or rms_2x < _MISALIGNED_SHARE * self._rms_1x:
            return None
        looseness = self._looseness()
        if looseness and looseness.amplitude > rms_2x:
            return None  # The 2× is one harmonic among many.
        firm = self._order_on_twice_line() != 2
        return _finding(Fault.MISALIGNMENT, lines_2x, self._notable_rms, firm=firm)

    def _looseness(self) -> Finding | None:
        """Many harmonics and half orders, other than those of vane pass."""
        vanes = self._setup.vanes
        orders = [order for order in _LOOSE_ORDERS if not vanes or order % vanes != 0]
        least_rms = _LOOSE_SHARE * self._rms_1x
        lines = [line for line in self._lines_at(*orders) if line.amplitude >= least_rms]
        if len(lines) < _LOOSE_LINE_COUNT:
            return None
        # With no vane count, the largest of them may well be vane pass.
        if self._setup.is_pump and not vanes:
            lines.remove(max(lines, key=lambda line: line.amplitude))
        return _finding(Fault.LOOSENESS, lines, self._notable_rms)

    def _vane_pass(self) -> Finding | None:
        """Large lines at the number of vanes, and at twice that."""
        vanes = self._setup.vanes
        if not vanes:
            return None
        lines = self._lines_at(vanes, 2 * vanes)
        firm = vanes != 2 and self._order_on_twice_line() != vanes
        return _finding(Fault.VANE_PASS, lines, self._setup.quiet_m_s, firm=firm)

    def _electrical(self) -> Finding | None:
        """A large line at twice the line frequency, if no harmonic of the shaft falls there."""
        if not self._setup.line_hz or self._order_on_twice_line():
            return None
        lines = self._lines_at(2 * self._setup.line_hz / self._shaft_hz)
        return _finding(Fault.ELECTRICAL, lines, self._notable_rms)

    def _order_on_twice_line(self) -> int | None:
        """The shaft's harmonic that cannot be told from twice the line frequency, if any."""
        if not self._setup.line_hz:
            return None
        twice_line_hz = 2 * self._setup.line_hz
        order = round(twice_line_hz / self._shaft_hz)
        resolved_hz = max(
            _RESOLVED_BINS * self._velocity.resolution_hz,
            self._velocity.tolerance_hz(twice_line_hz),
        )
        return order if abs(order * self._shaft_hz - twice_line_hz) < resolved_hz else None

    def _lines_at(self, *orders: float) -> list[Line]:
        lines = (self._velocity.line_at(order * self._shaft_hz) for order in orders)
        return [line for line in lines if line]


def _finding(
    fault: Fault, lines: Sequence[Line], threshold_rms: float, *, firm: bool = True
) -> Finding | None:
    """A finding of that fault, if the lines together reach the threshold."""
    rms = combined_rms(lines)
    if rms < threshold_rms:
        return None
    return Finding(
        fault, strength=rms / threshold_rms, amplitude=rms, lines=tuple(lines), firm=firm
    )
