"""Faults of the instruments, told from each channel's habits: stuck, silent or impossible."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from analytics.arrays import HOUR_MS, MINUTE_MS, Bools, Floats, Ints, floats
from analytics.condition.baseline import Fit, Learning
from analytics.condition.findings import AlertKind, Check, Finding, Method, Verdicts
from analytics.condition.holding import judge, twice_if_logged
from analytics.signals import POSSIBLE, Quantity, Signal
from analytics.timeline import Timeline

_DRIVE = (Quantity.SPEED, Quantity.FREQUENCY)
_ELECTRICAL = (Quantity.CURRENT, Quantity.POWER)
# Supply, level and the liquid's temperature may well stay as they are for weeks.
_NEVER_STILL = (
    *_DRIVE,
    Quantity.FLOW,
    Quantity.SUCTION_PRESSURE,
    Quantity.DISCHARGE_PRESSURE,
    Quantity.POWER,
    Quantity.CURRENT,
    Quantity.VIBRATION,
    Quantity.ACCELERATION,
    Quantity.BEARING_TEMPERATURE,
    Quantity.MOTOR_TEMPERATURE,
)
# The chance that a sound instrument repeats a value often enough to be called stuck.
_STUCK_BY_CHANCE = 1e-7
_LEAST_STUCK_MS = 30 * MINUTE_MS
# A longer wait for proof would outrun what a timeline holds of the past.
_MOST_STUCK_READINGS, _MOST_STUCK_MS = 50, 3 * HOUR_MS
# Readings further apart are taken by hand, and a skipped one is no instrument's fault.
_LOGGED_WITHIN_MS = 6 * HOUR_MS
# Evidence is stored as JSON, which has no infinity, and is shown in smaller units.
_LARGEST_EVIDENCE = 1e99


@dataclass(frozen=True)
class Habit:
    """How a channel reports while the asset runs.

    A value that comes more than `usual_repeats` times running is doubted, and at `stuck_repeats`
    it is stuck; 0 is never. `most_missed` counts the rows between two of its readings.
    """

    until_ms: int
    level: float
    low: float
    high: float
    usual_gap_ms: float
    longest_gap_ms: float
    most_missed: int
    usual_repeats: int
    stuck_repeats: int

    @property
    def logged(self) -> bool:
        return self.usual_gap_ms <= _LOGGED_WITHIN_MS


def own_rows(line: Timeline, signal: Signal) -> Ints:
    """The rows at which a channel was read while running."""
    return np.flatnonzero(line.running & ~np.isnan(line.read[signal]))


def habit_fit(line: Timeline, signal: Signal) -> Fit[Habit]:
    """Learns from positions in `own_rows`."""

    def fit(positions: Ints, _before: Habit | None) -> Habit:
        rows = own_rows(line, signal)[positions]
        values, gaps_ms = line.read[signal][rows], np.diff(line.time_ms[rows])
        usual_gap_ms = float(np.median(gaps_ms))
        usual, stuck = _repeats(values) if signal.quantity in _NEVER_STILL else (0, 0)
        if stuck > _MOST_STUCK_READINGS and stuck * usual_gap_ms > _MOST_STUCK_MS:
            usual = stuck = 0
        return Habit(
            until_ms=int(line.time_ms[rows[-1]]),
            level=float(np.median(np.abs(values))),
            low=float(values.min()),
            high=float(values.max()),
            usual_gap_ms=usual_gap_ms,
            longest_gap_ms=float(gaps_ms.max()),
            most_missed=int(np.diff(np.cumsum(line.running)[rows]).max()) - 1,
            usual_repeats=usual,
            stuck_repeats=stuck,
        )

    return fit


def _repeats(values: Floats) -> tuple[int, int]:
    """The usual and the damning number of equal readings running; none for a value that sits."""
    lengths = np.sort(np.diff(np.flatnonzero(np.r_[True, values[1:] != values[:-1], True])))
    if lengths.size < 8:
        return 0, 0
    # The longest is left out, as the gauge may have stuck while this was being learned.
    lengths = lengths[:-1]
    chance = (lengths.sum() - lengths.size + 1) / (lengths.sum() + 2)
    by_chance = 1 + math.ceil(math.log(_STUCK_BY_CHANCE) / math.log(chance))
    return max(int(lengths[-1]), 2), max(by_chance, 3 * int(lengths[-1]))


class Instruments:
    """The channels of one timeline. `doubted` marks readings that must not judge the pump."""

    def __init__(
        self, line: Timeline, habits: Mapping[Signal, Learning[Habit]], idling: Bools
    ) -> None:
        """A pump that is `idling`, dry or shut in, really does hold its gauges still."""
        self._line, self._habits = line, habits
        self.doubted: dict[Signal, Bools] = {}
        # For each time that a gauge stuck: its first such reading, and when that was certain.
        self._stuck_spans: list[tuple[Signal, int, int]] = []
        self._found = [self._judge_repeats(signal, idling) for signal in habits]
        self._found += [self._judge_zero(s, idling) for s in habits if s.quantity in _ELECTRICAL]

    def discredit(self, finding: Finding) -> bool:
        """Whether it rests on the readings of a gauge that was only later seen to have stuck."""
        kind, method, signal = finding.check
        own_reading = method == Method.LIMIT and signal in self._line.read
        return kind != AlertKind.SENSOR and any(
            first_ms <= finding.since_ms and finding.latest.time_ms <= known_ms
            for gauge, first_ms, known_ms in self._stuck_spans
            if gauge == signal or not own_reading
        )

    def verdicts(self) -> Iterator[Verdicts]:
        yield from self._found
        for signal in self._habits:
            yield self._silence(signal)
            yield self._impossible(signal)

    def _by_row(self, signal: Signal, name: str) -> Floats:
        """A figure of the habit that is in force at each row; unknown with none."""
        column = self._line.unknown()
        for rows, habit in self._habits[signal].in_force(self._line.time_ms):
            column[rows] = getattr(habit, name, np.nan)
        return column

    def _judge_repeats(self, signal: Signal, idling: Bools) -> Verdicts:
        line, rows = self._line, own_rows(self._line, signal)
        values, position = line.read[signal][rows], np.arange(rows.size)
        fresh = (np.diff(values, prepend=np.nan) != 0) | (idling | self._may_rest(signal))[rows]
        first = np.maximum.accumulate(np.where(fresh, position, 0))
        repeats, still_ms = line.unknown(), line.unknown()
        repeats[rows] = position - first + 1
        still_ms[rows] = line.time_ms[rows] - line.time_ms[rows[first]]

        needed = self._by_row(signal, "stuck_repeats")
        doubted = (needed > 0) & (repeats > self._by_row(signal, "usual_repeats"))
        self._doubt(signal, doubted)
        stuck = doubted & (repeats >= needed) & (still_ms >= _LEAST_STUCK_MS)
        for row in np.flatnonzero(np.diff(stuck[rows].astype(int), prepend=0) == 1):
            first_ms, known_ms = line.time_ms[rows[[first[row], row]]].tolist()
            self._stuck_spans.append((signal, first_ms, known_ms))
        return judge(
            line,
            Check(AlertKind.SENSOR, Method.STUCK, signal),
            line.read[signal],
            line.read[signal],
            warning=stuck,
            normal=(repeats == 1) | ~(needed > 0),
        )

    def _may_rest(self, signal: Signal) -> Bools:
        """A drive rests at either end of its range, and a current at zero is judged by itself."""
        values = self._line.read[signal]
        if signal.quantity in _DRIVE:
            low, high = (self._by_row(signal, end) for end in ("low", "high"))
            return (values <= 1.002 * low) | (values >= 0.998 * high)
        return self._at_zero(signal) & (signal.quantity in _ELECTRICAL)

    def _at_zero(self, signal: Signal) -> Bools:
        return self._line.running & (self._line.read[signal] < 0.02 * self._by_row(signal, "level"))

    def _judge_zero(self, signal: Signal, idling: Bools) -> Verdicts:
        """No motor works on nothing. If a phase is really lost, the others carry its load."""
        line, dead = self._line, self._at_zero(signal) & ~idling
        for other in self._habits:
            if other.quantity == signal.quantity and other != signal:
                dead &= ~(line.read[other] > 1.25 * self._by_row(other, "level"))
        self._doubt(signal, dead)
        return judge(
            line,
            Check(AlertKind.SENSOR, Method.CONTRADICTED, signal),
            line.read[signal],
            np.nan_to_num(self._by_row(signal, "level")),
            warning=twice_if_logged(line, ~np.isnan(line.read[signal]), dead),
            normal=~dead,
            hold_ms=MINUTE_MS,
        )

    def _doubt(self, signal: Signal, rows: Bools) -> None:
        if rows.any():
            self.doubted[signal] = self.doubted.get(signal, False) | rows

    def _silence(self, signal: Signal) -> Verdicts:
        """Other channels report and this one does not. Its evidence is in seconds."""
        line = self._line
        heard = ~np.isnan(line.read[signal]) | ~np.isnan(line.impossible_values(signal))
        last = np.maximum.accumulate(np.where(heard, np.arange(heard.size), 0))
        count, gap_ms = np.cumsum(line.running), self._by_row(signal, "usual_gap_ms")
        silent_ms = line.time_ms - line.time_ms[last]
        watched = gap_ms <= _LOGGED_WITHIN_MS
        overdue = (silent_ms > np.maximum(5 * gap_ms, HOUR_MS)) & (
            count - count[last] > 3 * self._by_row(signal, "most_missed") + 6
        )
        return judge(
            line,
            Check(AlertKind.SENSOR, Method.SILENT, signal),
            silent_ms / 1e3,
            np.nan_to_num(gap_ms) / 1e3,
            warning=watched & overdue,
            normal=heard | ~watched,
        )

    def _impossible(self, signal: Signal) -> Verdicts:
        line = self._line
        wrong, sound = line.impossible_values(signal), ~np.isnan(line.read[signal])
        wrong = np.clip(wrong, -_LARGEST_EVIDENCE, _LARGEST_EVIDENCE)
        nearest = np.clip(wrong, *POSSIBLE[signal.quantity])
        # A meter at rest may read a little under zero.
        beyond = np.abs(wrong - nearest) > 0.05 * np.nan_to_num(self._by_row(signal, "level"))
        return judge(
            line,
            Check(AlertKind.SENSOR, Method.IMPOSSIBLE, signal),
            np.where(sound, line.read[signal], wrong),
            floats(np.nan_to_num(nearest)),
            warning=twice_if_logged(line, sound | ~np.isnan(wrong), beyond),
            normal=sound,
            hold_ms=MINUTE_MS,
        )
