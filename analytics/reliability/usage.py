"""Running time and starts, from readings that show whether a pump was running."""

from typing import NamedTuple

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, Floats, Ints
from analytics.timeline import Timeline

# Over a longer gap, nothing is known of what the pump did.
LONGEST_GAP_MS = 12 * HOUR_MS


class DailyUse(NamedTuple):
    """A value for each UTC day that the readings cover."""

    day_ms: Ints  # the start of the day
    last_reading_ms: Ints
    run_s: Floats
    starts: Ints


def daily_use(line: Timeline) -> DailyUse:
    """The running time and the starts of each UTC day.

    A pump stays as it was last seen until the next reading, and that time goes to the day of the
    next reading. Starts between two running readings are not seen, so their count is a lower bound.
    """
    state_known = line.running | line.stopped
    time_ms = line.time_ms[state_known]
    running = line.running[state_known]

    # From here on, each value is for the gap between one reading and the next.
    gap_ms = np.diff(time_ms)
    counted = gap_ms <= LONGEST_GAP_MS
    was_running = running[:-1]
    end_ms = time_ms[1:][counted]
    run_s = np.where(was_running, gap_ms / 1000, 0.0)[counted]
    started = (running[1:] & ~was_running)[counted]

    days, first_gap, gap_counts = np.unique(end_ms // DAY_MS, return_index=True, return_counts=True)
    return DailyUse(
        day_ms=days * DAY_MS,
        last_reading_ms=end_ms[first_gap + gap_counts - 1],
        run_s=np.add.reduceat(run_s, first_gap),
        starts=np.add.reduceat(started.astype(np.int64), first_gap),
    )
