"""What a well pump's readings show of its well and of how it is worked, a UTC day at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, MINUTE_MS, Bools, Floats, Ints, first_known, floats
from analytics.condition.delivery import Delivery
from analytics.performance import Note, Performance
from analytics.pump import Pump
from analytics.reliability.usage import LONGEST_GAP_MS
from analytics.signals import Quantity
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline

# Readings further apart than this cannot show that a pump never ran.
WATCHFUL_GAP_MS = HOUR_MS
# The level is still falling fast for this long after a start.
_DRAWING_DOWN_MS = 10 * MINUTE_MS
# A day's extreme is the median of a window this long, which a logger's spike does not move.
_WINDOW_MS = 10 * MINUTE_MS
# A logger's window with fewer readings has only just begun, and could be all spike.
_MIN_WINDOW_READINGS = 3
# A valve is shut if the flow is under this share of the best flow or, with no flow meter, if the
# head is over this share of the shut-off head.
_NO_FLOW_SHARE = 0.02
_SHUT_OFF_HEAD_SHARE = 0.99
_SIGNS_OF_RUNNING = (
    Quantity.POWER,
    Quantity.CURRENT,
    Quantity.SPEED,
    Quantity.FREQUENCY,
    Quantity.FLOW,
    Quantity.VIBRATION,
    Quantity.DISCHARGE_PRESSURE,
)


class Seen(NamedTuple):
    """A value, and when it was seen."""

    time_ms: int
    value: float


@dataclass(frozen=True)
class LoggedDay:
    """What one day's readings show. Levels are as the gauge reads them, and None is unknown."""

    last_ms: int  # the last reading that tells whether the pump runs
    gap_s: float | None  # the usual time between such readings
    ran_ms: int | None  # when it was last seen running
    unwatched_ms: int | None  # the end of the last gap in which it may have run unseen
    static_m: float | None  # the median level once the well has recovered
    pumping_m: float | None  # the median level in steady pumping
    flow_m3_s: float | None  # the median metered flow at that level
    lowest_m: Seen | None  # the lowest level
    least_flow_m3_s: Seen | None  # referred to the curve's speed
    most_flow_m3_s: Seen | None  # referred to the curve's speed
    rest_s: Seen | None  # The shortest rest lasted no longer than this.
    shut_s: Seen | None  # The longest run against a shut valve lasted at least this long.


def context_ms(recovery_s: float) -> int:
    """How far before a day's start `logged_days` needs readings."""
    return int(recovery_s * 1000) + LONGEST_GAP_MS


def logged_days(
    pump: Pump, line: Timeline, result: Performance, recovery_s: float
) -> Iterator[LoggedDay]:
    """A summary of each UTC day that has readings, in order.

    A level counts as static once the pump has been stopped for `recovery_s`.
    """
    log = _WellLog(pump, line, result, recovery_s)
    _days, first_rows = np.unique(line.time_ms // DAY_MS, return_index=True)
    bounds = [*first_rows.tolist(), line.time_ms.size]
    return (log.day(slice(start, end)) for start, end in pairwise(bounds))


class _WellLog:
    """A column for each figure of a day, with NaN in the rows that say nothing of that figure."""

    def __init__(self, pump: Pump, line: Timeline, result: Performance, recovery_s: float) -> None:
        self._line = line
        self._time_ms = line.time_ms
        # A timeline takes a level with nothing beside it for running, but it may as well be static.
        any_sign = first_known(*(line.joined(quantity) for quantity in _SIGNS_OF_RUNNING))
        self._running = line.running & ~np.isnan(any_sign)
        self._state_known = self._running | line.stopped
        self._gap_ms = self._gaps_ms(self._state_known)
        self._rest_s = self._rests_ms() / 1000

        # Levels.
        self._level_m = _first_level_m(line)
        stopped_for_ms = self._held_ms(line.stopped, self._state_known, LONGEST_GAP_MS)
        self._static_m = np.where(stopped_for_ms >= recovery_s * 1000, self._level_m, np.nan)
        delivery = Delivery(pump, line, result)
        steady = self._running & line.steady & ~_may_average_a_stop(line)
        last_stopped_ms = np.maximum.accumulate(np.where(line.stopped, line.time_ms, -np.inf))
        drawn_down = line.time_ms - last_stopped_ms > _DRAWING_DOWN_MS
        self._pumping_m = np.where(steady & drawn_down & ~delivery.idling, self._level_m, np.nan)

        # Flows.
        metered_m3_s = np.where(result.noted(Note.FLOW_FROM_CURVE), np.nan, result.flow_m3_s)
        has_pumping_level = ~np.isnan(self._pumping_m)
        self._flow_m3_s = np.where(delivery.sound & has_pumping_level, metered_m3_s, np.nan)
        shut = self._running & delivery.sound & _is_shut(pump, result, metered_m3_s)
        valve_known = line.stopped | line.was_read(Quantity.FLOW, Quantity.DISCHARGE_PRESSURE)
        self._shut_s = self._held_ms(shut, valve_known, JOIN_TOLERANCE_MS) / 1000
        delivering = steady & delivery.sound & ~shut & line.was_read(Quantity.FLOW)
        self._referred_m3_s = np.where(delivering, metered_m3_s / result.speed_ratio, np.nan)

    def day(self, rows: slice) -> LoggedDay:
        time_ms = self._time_ms[rows]
        state_known = self._state_known[rows]
        gap_ms = self._gap_ms[rows]
        # The very first reading has no gap, and so counts as following an unwatched time.
        watched = gap_ms <= WATCHFUL_GAP_MS
        level_times_ms, levels_m = _window_medians(time_ms, self._level_m[rows])
        flow_times_ms, flows_m3_s = _window_medians(time_ms, self._referred_m3_s[rows])
        return LoggedDay(
            last_ms=int(time_ms[state_known].max(initial=time_ms[0])),
            gap_s=_median(gap_ms / 1000),
            ran_ms=_last(time_ms[self._running[rows]]),
            unwatched_ms=_last(time_ms[state_known & ~watched]),
            static_m=_median(self._static_m[rows]),
            pumping_m=_median(self._pumping_m[rows]),
            flow_m3_s=_median(self._flow_m3_s[rows]),
            lowest_m=_extreme(np.nanargmin, level_times_ms, levels_m),
            least_flow_m3_s=_extreme(np.nanargmin, flow_times_ms, flows_m3_s),
            most_flow_m3_s=_extreme(np.nanargmax, flow_times_ms, flows_m3_s),
            rest_s=_extreme(np.nanargmin, time_ms, self._rest_s[rows]),
            shut_s=_extreme(np.nanargmax, time_ms, self._shut_s[rows]),
        )

    def _gaps_ms(self, rows: Bools) -> Floats:
        """At each of these rows, the time since the previous one of them."""
        gaps_ms = self._line.unknown()
        gaps_ms[rows] = np.diff(floats(self._time_ms[rows]), prepend=np.nan)
        return gaps_ms

    def _rests_ms(self) -> Floats:
        """At the first running row after each stop, the time since the previous running row."""
        stops_so_far = np.cumsum(self._line.stopped)[self._running]
        restarted = np.zeros(self._time_ms.size, dtype=bool)
        restarted[self._running] = np.diff(stops_so_far, prepend=stops_so_far[:1]) > 0
        return np.where(restarted, self._gaps_ms(self._running), np.nan)

    def _held_ms(self, state: Bools, observed: Bools, longest_gap_ms: int) -> Floats:
        """Milliseconds for which `state` has held, at each row in that state.

        Only the `observed` rows count, and a longer gap between two of them restarts the count.
        """
        time_ms = self._time_ms[observed]
        holds = state[observed]
        held_before = np.r_[False, holds][:-1]
        continues = holds & held_before & (self._gaps_ms(observed)[observed] <= longest_gap_ms)
        began_ms = np.maximum.accumulate(np.where(continues, -np.inf, time_ms))
        held_ms = self._line.unknown()
        held_ms[observed] = np.where(holds, time_ms - began_ms, np.nan)
        return held_ms


def head_tells_shut_valve(pump: Pump) -> bool:
    """Whether a shut valve can be told from the head alone.

    The curve must start at no flow, and fall by over 5 % from there to half the best flow.
    """
    head = pump.curve.head
    if not head or head.flows[0] > 0 or pump.best_flow_m3_s is None:
        return False
    shut_off_m = head.values[0]
    return bool(head(pump.best_flow_m3_s / 2) < 0.95 * shut_off_m)


def _first_level_m(line: Timeline) -> Floats:
    """The readings of the first level gauge, whether the pump ran or not."""
    for signal, column in line.read.items():
        if signal.quantity == Quantity.LEVEL:
            return column
    return line.unknown()


def _may_average_a_stop(line: Timeline) -> Bools:
    """The rows that may be a logger's mean over a start or a stop: neither a flow nor a level."""
    next_stopped = np.r_[line.stopped[1:], False]
    previous_stopped = np.r_[False, line.stopped[:-1]]
    return np.asarray(line.maybe_part_stopped & (next_stopped | previous_stopped))


def _is_shut(pump: Pump, result: Performance, metered_m3_s: Floats) -> Bools:
    """The rows that show a shut valve, by the flow meter or else by the head."""
    no_flow = metered_m3_s <= _NO_FLOW_SHARE * (pump.best_flow_m3_s or 0.0)
    if not head_tells_shut_valve(pump):
        return no_flow
    at_shut_off = result.head_m >= _SHUT_OFF_HEAD_SHARE * pump.curve.head_m(0.0, result.speed_ratio)
    return np.asarray(no_flow | (np.isnan(metered_m3_s) & at_shut_off))


def _window_medians(time_ms: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The last time and the median of each window. A hand reading has a window to itself."""
    known = ~np.isnan(values)
    time_ms = time_ms[known]
    values = values[known]
    window = time_ms // _WINDOW_MS
    _windows, first, counts = np.unique(window, return_index=True, return_counts=True)
    # With each window's values in order, all the medians can be picked out at once.
    ordered = values[np.lexsort((values, window))]
    lower_middle = ordered[first + (counts - 1) // 2]
    upper_middle = ordered[first + counts // 2]
    medians = (lower_middle + upper_middle) / 2
    last_ms = time_ms[first + counts - 1]
    full_enough = counts >= min(_MIN_WINDOW_READINGS, counts.max(initial=0))
    return last_ms[full_enough], medians[full_enough]


def _extreme(pick: Callable[[Floats], np.intp], time_ms: Ints, values: Floats) -> Seen | None:
    """The value whose position `pick` returns, with its time. Of equal values, the latest."""
    if np.isnan(values).all():
        return None
    row = values.size - 1 - pick(values[::-1])
    return Seen(int(time_ms[row]), float(values[row]))


def _median(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else None


def _last(time_ms: Ints) -> int | None:
    return int(time_ms[-1]) if time_ms.size else None
