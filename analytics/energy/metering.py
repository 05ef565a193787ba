"""Energy and volume from readings of power and flow, over only the time that they cover."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from analytics.arrays import MINUTE_MS, Bools, Floats, Ints, floats
from analytics.performance import Note
from analytics.reliability.usage import LONGEST_GAP_MS
from analytics.timeline import JOIN_TOLERANCE_MS

T = TypeVar("T")
QUARTER_MS = 15 * MINUTE_MS
# A silence is an outage if it lasts longer than this many reports before it took together.
_REPORTS_BEFORE_OUTAGE = 6
# Whether a moment is covered depends on readings this far before it.
LOOK_BACK_MS = 2 * LONGEST_GAP_MS + JOIN_TOLERANCE_MS


class Sums(NamedTuple, Generic[T]):
    """Totals over an interval. Each is a float for one interval, or an array for many."""

    covered_s: T  # stopped, or running at a known power
    powered_s: T  # running at a known power
    energy_j: T
    from_current_j: T  # the part of the energy that was estimated from the current
    flow_covered_s: T  # stopped, or running at a known flow
    flowing_s: T  # running at a known flow
    volume_m3: T
    from_curve_m3: T  # the part of the volume that was estimated from the pump's curve
    paired_j: T  # the energy while both power and flow were known
    paired_m3: T  # the volume in that same time
    seen_s: T  # known to be running or stopped
    run_s: T
    # Counts and sums of single readings, which give a mean even where they cover no time.
    power_readings: T
    from_current_readings: T
    power_sum_w: T
    flow_readings: T
    from_curve_readings: T
    flow_sum_m3_s: T


@dataclass(frozen=True)
class Log:
    """A pump's running and stopped instants, in order. Power and flow are NaN where unknown."""

    time_ms: Ints
    running: Bools
    power_w: Floats
    flow_m3_s: Floats
    notes: Ints

    def sums(self, edges_ms: Ints) -> Sums[Floats]:
        """The totals for each interval between one edge and the next.

        A reading stands until the next, if `bridged` allows. Implausible readings are left out.
        """
        implausible = self._noted(Note.IMPLAUSIBLE)
        power_w = np.where(implausible, np.nan, self.power_w)
        flow_m3_s = np.where(implausible, np.nan, self.flow_m3_s)
        has_power = ~np.isnan(power_w)
        has_flow = ~np.isnan(flow_m3_s)
        from_current = has_power & self._noted(Note.POWER_FROM_CURRENT)
        from_curve = has_flow & self._noted(Note.FLOW_FROM_CURVE)

        # A start or an implausible reading ends what held before, even if it gives no new value.
        was_running = np.r_[False, self.running][:-1]
        breaks = (self.running & ~was_running) | implausible

        def coverage_of(has_value: Bools) -> _Coverage:
            return _Coverage(self.time_ms, has_value | ~self.running, breaks, edges_ms)

        power = coverage_of(has_power)
        flow = coverage_of(has_flow)
        both = coverage_of(has_power & has_flow)
        state = coverage_of(self.running)
        rows_before_edge = np.searchsorted(self.time_ms, edges_ms)

        def total_of(column: Floats | Bools) -> Floats:
            running_total = np.r_[0, np.nancumsum(floats(column))]
            return floats(np.diff(running_total[rows_before_edge]))

        return Sums(
            covered_s=power.seconds(),
            powered_s=power.integral(self.running),
            energy_j=power.integral(power_w),
            from_current_j=power.integral(np.where(from_current, power_w, 0.0)),
            flow_covered_s=flow.seconds(),
            flowing_s=flow.integral(self.running),
            volume_m3=flow.integral(flow_m3_s),
            from_curve_m3=flow.integral(np.where(from_curve, flow_m3_s, 0.0)),
            paired_j=both.integral(power_w),
            paired_m3=both.integral(flow_m3_s),
            seen_s=state.seconds(),
            run_s=state.integral(self.running),
            power_readings=total_of(has_power),
            from_current_readings=total_of(from_current),
            power_sum_w=total_of(power_w),
            flow_readings=total_of(has_flow),
            from_curve_readings=total_of(from_curve),
            flow_sum_m3_s=total_of(flow_m3_s),
        )

    def _noted(self, note: Note) -> Bools:
        return np.asarray(self.notes & note.value != 0)


class _Coverage:
    """The time that the `known` rows cover, each until the next known row or break."""

    def __init__(self, time_ms: Ints, known: Bools, breaks: Bools, edges_ms: Ints) -> None:
        self._known = known
        self._edges_ms = edges_ms
        self._rows = known | breaks
        self._time_ms = time_ms[self._rows]
        holds_until_next = known[self._rows][:-1] & bridged(self._time_ms)
        self._held_s = np.where(holds_until_next, np.diff(self._time_ms) / 1000, 0.0)

    def seconds(self) -> Floats:
        """The covered time in each interval between the edges."""
        return self.integral(self._known)

    def integral(self, rate: Floats | Bools) -> Floats:
        """The integral of a rate over each interval's covered time. A mask gives its seconds."""
        if not self._time_ms.size:
            return np.zeros(self._edges_ms.size - 1)
        held_rate = np.nan_to_num(floats(rate))[self._rows][:-1]
        running_total = np.r_[0, np.cumsum(held_rate * self._held_s)]
        return np.diff(np.interp(self._edges_ms, self._time_ms, running_total))


def bridged(time_ms: Ints) -> Bools:
    """For each gap between two readings, whether the first may stand until the second.

    It may not stand for over twelve hours, nor through an outage of a sensor that had been
    reporting more often. Readings within five minutes count as one report, as channels seldom
    arrive together. Here a sensor reports every ten minutes, and then falls silent for ninety:

    >>> bridged(np.array([0, 1, 2, 3, 4, 5, 6, 7, 16]) * 10 * MINUTE_MS)[-2:].tolist()
    [True, False]
    """
    slots, report_of_reading = np.unique(time_ms // JOIN_TOLERANCE_MS, return_inverse=True)
    report_ms = slots * JOIN_TOLERANCE_MS
    # For each reading, the time of the sixth report before its own. The first reports have none.
    earlier_ms = np.r_[np.full(_REPORTS_BEFORE_OUTAGE, -np.inf), report_ms][report_of_reading]
    longest_gap_ms = np.minimum(time_ms - earlier_ms, LONGEST_GAP_MS)
    return np.asarray(np.diff(time_ms) <= longest_gap_ms[:-1])
