"""How a system has changed, from the head that it takes for the flow that it gets.

A worn pump slides down the same system curve. Only a changed system moves that curve.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analytics.arrays import DAY_MS, Floats, floats

# The sound period, with which later points are compared: the first four weeks, but no fewer points.
SOUND_MS = 28 * DAY_MS
LEAST_POINTS = 4
# A change is judged on the median of this many latest points.
_MEDIAN_POINTS = 3
# A change must exceed all three: a share of the losses, a share of the head, and the scatter.
_MIN_SHARE_OF_LOSSES = 0.15
_MIN_SHARE_OF_HEAD = 0.03
_MIN_STANDARD_DEVIATIONS = 3.0
# At the suction, this takes the place of the share of the losses.
_MIN_SUCTION_LOSS_M = 1.0
_SUDDEN_MS = 7 * DAY_MS


class Change(StrEnum):
    """The ways in which a system can be seen to have changed."""

    FOULED = "fouled"  # more resistance, slowly: scale or deposits
    THROTTLED = "throttled"  # more resistance, at once
    OPENED = "opened"  # less resistance: a leak, a bypass or a new user
    SUCTION = "suction"  # less head at the suction: a strainer, or the level


@dataclass(frozen=True)
class Points:
    """A system's measured duty points, in order of time and at most one a day."""

    time_ms: Floats
    flow_m3_s: Floats
    head_m: Floats
    loss_m: Floats  # the head above the static head
    predicted_m: Floats  # the loss that the described pipes would have
    suction_m: Floats  # the suction head less what it should be; NaN where not measured


@dataclass(frozen=True)
class Shift:
    """A change that still stands at the latest point."""

    change: Change
    since_ms: int
    head_m: float  # the head that it costs, or saves
    share: float  # that head over the losses of the sound system


@dataclass(frozen=True)
class Resistances:
    """The course of a system's resistance, the k of H = static + k Q², and the changes it shows."""

    time_ms: list[float]
    shares: list[float]  # each point's k over the sound k
    sound_until_ms: int
    sound_k_s2_m5: float
    present_k_s2_m5: float
    # How far the losses exceed the predicted ones, as a k: in the sound period, and at present.
    sound_extra_k_s2_m5: float
    present_extra_k_s2_m5: float
    shifts: list[Shift]


def resistances(points: Points, *, valves_move: bool) -> Resistances | None:
    """Compare a system's latest losses with those of its sound period, the first four weeks.

    Where `valves_move` with demand, only the suction can be judged. The result is None if too few
    points follow the sound period, or if that period shows no losses.
    """
    time_ms = points.time_ms
    if not time_ms.size:
        return None
    sound_count = max(int(np.searchsorted(time_ms, time_ms[0] + SOUND_MS)), LEAST_POINTS)
    if time_ms.size < sound_count + _MEDIAN_POINTS:
        return None
    sound = slice(sound_count)
    latest = slice(-_MEDIAN_POINTS, None)

    suction_loss_m = _suction_loss_m(points.suction_m, sound)
    loss_m = points.loss_m - suction_loss_m
    flow_squared = points.flow_m3_s**2
    # The pipes give the losses their shape, which differs with the number of pumps.
    shape = points.predicted_m if points.predicted_m.min() > 0 else flow_squared
    expected_m = shape * np.median((loss_m / shape)[sound])
    if expected_m.min() <= 0:
        return None

    detector = _ShiftDetector(time_ms, sound_count, float(np.median(expected_m[latest])))
    least_m = _MIN_SHARE_OF_HEAD * points.head_m
    least_suction_m = np.maximum(least_m, _MIN_SUCTION_LOSS_M)
    shifts = [detector.find(Change.SUCTION, suction_loss_m, least_suction_m)]
    if not valves_move:
        least_loss_m = np.maximum(least_m, _MIN_SHARE_OF_LOSSES * expected_m)
        shifts.append(detector.find(Change.FOULED, loss_m - expected_m, least_loss_m))
        shifts.append(detector.find(Change.OPENED, expected_m - loss_m, least_loss_m))

    k_s2_m5 = loss_m / flow_squared
    extra_k_s2_m5 = (points.loss_m - points.predicted_m) / flow_squared
    return Resistances(
        time_ms=time_ms.tolist(),
        shares=(loss_m / expected_m).round(4).tolist(),
        sound_until_ms=int(time_ms[sound_count - 1]),
        sound_k_s2_m5=float(np.median(k_s2_m5[sound])),
        present_k_s2_m5=float(np.median(k_s2_m5[latest])),
        sound_extra_k_s2_m5=float(np.median(extra_k_s2_m5[sound])),
        present_extra_k_s2_m5=float(np.median(extra_k_s2_m5[latest])),
        shifts=[shift for shift in shifts if shift],
    )


def _suction_loss_m(suction_m: Floats, sound: slice) -> Floats:
    """How far the suction head is below that of the sound period; 0 where either is unknown."""
    measured_m = suction_m[sound][~np.isnan(suction_m[sound])]
    if not measured_m.size:
        return np.zeros(suction_m.size)
    return floats(np.nan_to_num(np.median(measured_m) - suction_m))


@dataclass(frozen=True)
class _ShiftDetector:
    time_ms: Floats
    sound_count: int
    usual_loss_m: float

    def find(self, change: Change, departure_m: Floats, least_m: Floats) -> Shift | None:
        """The shift that each point's departure from the sound system shows, if any.

        A shift stands from when it passes the threshold until it is back under half of that.
        """
        count = self.sound_count
        time_ms = self.time_ms[count:]
        windows = sliding_window_view(departure_m[count - _MEDIAN_POINTS + 1 :], _MEDIAN_POINTS)
        smoothed_m = floats(np.median(windows, axis=1))
        scatter_m = departure_m[:count].std()
        threshold_m = np.maximum(least_m[count:], _MIN_STANDARD_DEVIATIONS * scatter_m)

        last_normal = np.flatnonzero(smoothed_m < threshold_m / 2).max(initial=-1)
        rows_over = np.flatnonzero(smoothed_m >= threshold_m)
        rows_over = rows_over[rows_over > last_normal]
        if not rows_over.size:
            return None
        if change == Change.FOULED and _is_sudden(time_ms, smoothed_m):
            change = Change.THROTTLED
        head_m = float(smoothed_m[-1])
        return Shift(change, int(time_ms[rows_over[0]]), head_m, head_m / self.usual_loss_m)


def _is_sudden(time_ms: Floats, rise_m: Floats) -> bool:
    """Whether the middle half of a rise came between two readings or within a week.

    A valve's change does, and that of scale or deposits does not.
    """
    start = np.flatnonzero(rise_m < rise_m[-1] / 4).max(initial=0)
    end = start + int(np.argmax(rise_m[start:] > rise_m[-1] * 3 / 4))
    return bool(end - start <= 1 or time_ms[end] - time_ms[start] <= _SUDDEN_MS)
