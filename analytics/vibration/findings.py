"""What an analysis can say: a fault with its evidence, or a reason why it cannot tell."""

from dataclasses import dataclass
from enum import StrEnum, auto

from analytics.vibration.spectrum import Line


class Fault(StrEnum):
    """The fault patterns that the rules know."""

    UNBALANCE = auto()
    MISALIGNMENT = auto()
    LOOSENESS = auto()
    OUTER_RACE = auto()
    INNER_RACE = auto()
    ROLLING_ELEMENT = auto()
    IMPACTS = auto()  # They repeat like a bearing's, at no frequency that is known.
    VANE_PASS = auto()
    CAVITATION = auto()
    ELECTRICAL = auto()


class Caveat(StrEnum):
    """Why an analysis may miss or mistake a fault."""

    TOO_SHORT = auto()  # The recording holds too few turns of the shaft.
    TOO_SLOW = auto()  # The sample rate is too low for the shaft's harmonics.
    SPEED_NOT_FOUND = auto()
    CLIPPED = auto()
    UNCALIBRATED = auto()
    PART_OF_BAND = auto()  # The sample rate is too low for the whole band of the overall level.
    SHAFT_BELOW_BAND = auto()  # The overall level leaves out the shaft's own frequency.
    NOT_ACCELERATION = auto()
    TOO_SLOW_FOR_BEARINGS = auto()
    TOO_SLOW_FOR_CAVITATION = auto()
    NO_BEARING = auto()
    BEARING_ESTIMATED = auto()
    BEARING_ON_HARMONIC = auto()  # A defect's frequency is also one of the shaft or the mains.
    NO_VANES = auto()
    TWO_VANES = auto()  # Vane pass falls on the 2× of misalignment.
    NO_LINE_FREQUENCY = auto()
    LINE_ON_HARMONIC = auto()  # Twice the line frequency falls on a harmonic of the shaft.


@dataclass(frozen=True)
class Finding:
    """A fault pattern, with its evidence.

    Amplitudes are velocities, except for a bearing, whose lines are in the envelope, and for
    cavitation, which is an acceleration.

    Attributes:
        fault: What the pattern points to.
        strength: The pattern's size over its rule's threshold.
        amplitude: The RMS of the whole pattern.
        lines: The lines that make up the pattern.
        sidebands: The lines on either side of a bearing defect's first line.
        expected_hz: The frequency that the bearing's geometry gives for the defect.
        firm: False if something else could as well have caused the pattern.
    """

    fault: Fault
    strength: float
    amplitude: float
    lines: tuple[Line, ...] = ()
    sidebands: tuple[Line, ...] = ()
    expected_hz: float | None = None
    firm: bool = True
