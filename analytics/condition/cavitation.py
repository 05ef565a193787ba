"""The learned signs that add up to cavitation, with or without a suction gauge."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from analytics.arrays import Bools
from analytics.condition.findings import AlertKind, Check, Method, Severity, Verdicts
from analytics.condition.model import LONGEST_WINDOW
from analytics.condition.rules import Rules
from analytics.condition.tracks import CLEAR_SHARE, Track
from analytics.signals import Quantity

_OUTPUTS = (Quantity.HEAD, Quantity.PRESSURE_AT_FLOW, Quantity.FLOW, Quantity.DISCHARGE_PRESSURE)
_SHAKING = (Quantity.VIBRATION, Quantity.ACCELERATION)
_UNSTEADIED = (*_OUTPUTS, Quantity.CURRENT, Quantity.POWER)
# Jitter, over the baseline's.
_ERRATIC, _UNSTEADY, _CALM = 4.0, 2.5, 1.5
# Jitter wavers, so once seen it counts for this many readings, unless it calms.
_REMEMBERED = 24


class Cavitation:
    """The less the NPSH margin says, the more signs it takes.

    Wear lowers the output and a bad bearing shakes, but neither makes the output unsteady.
    `explained` marks the rows in which such changes are put down to the suction.
    """

    def __init__(self, tracks: Sequence[Track], rules: Rules, newly_short: Bools) -> None:
        self._tracks = tracks

        def anywhere(quantities: Sequence[Quantity], sign: Callable[[Track], Bools]) -> Bools:
            own = (t for t in tracks if t.sample.signal.quantity in quantities)
            found = sum((track.carried(sign(track)) for track in own), np.zeros(newly_short.size))
            return found > 0

        weak = anywhere(_OUTPUTS, lambda track: track.low)
        shaking = anywhere(_SHAKING, lambda track: track.high)
        erratic = anywhere(_OUTPUTS, lambda track: track.found.jitter > _ERRATIC)
        unsteady = anywhere(_UNSTEADIED, _unsteady)
        self._calm = ~anywhere(_OUTPUTS, lambda track: track.found.jitter > _CALM)
        unproven = np.isnan(rules.margin_m) | rules.starved
        self._cavitating = ((erratic | newly_short) & (weak | shaking)) | (
            unproven & unsteady & weak & shaking
        )
        self.explained: Bools = self._cavitating | newly_short

    def lingering(self, track: Track) -> Bools:
        """A track's readings that are averaged with some taken while cavitating."""
        return _lately(self._cavitating[track.sample.rows], LONGEST_WINDOW)

    def verdicts(self) -> Iterator[Verdicts]:
        for track in self._tracks:
            signal, found = track.sample.signal, track.found
            cavitating = self._cavitating[track.sample.rows]
            if signal.quantity in _UNSTEADIED:
                check, unsteady = (
                    Check(AlertKind.CAVITATION, Method.SIGNS, signal),
                    _unsteady(track),
                )
                yield track.verdicts(check, cavitating & unsteady, ~unsteady, Severity.CRITICAL)
            if signal.quantity in (*_OUTPUTS, *_SHAKING):
                check = Check(AlertKind.CAVITATION, Method.BASELINE, signal)
                sign = track.low if signal.quantity in _OUTPUTS else track.high
                over = self._calm[track.sample.rows] & ~self.lingering(track)
                normal = (np.abs(found.excess) < CLEAR_SHARE) | over
                yield track.verdicts(check, cavitating & sign, normal, Severity.CRITICAL)


def _unsteady(track: Track) -> Bools:
    return _lately(track.found.jitter > _UNSTEADY, _REMEMBERED) & (track.found.jitter > _CALM)


def _lately(seen: Bools, readings: int) -> Bools:
    count = np.cumsum(seen)
    return np.asarray(count > np.r_[np.zeros(readings), count][: count.size])
