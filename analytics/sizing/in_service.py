"""Whether pumps in service keep to the duty and the starts that they were sized for."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, Floats, Ints

# Shares of the design duty under which a pump falls short; see `falls_short`. They are assumed, and
# leave room for a handheld meter and for the margins that a design carries.
LEAST_FLOW_SHARE = 0.8
LEAST_DUTY_SHARE = 0.9


@dataclass(frozen=True)
class Spell:
    """A stretch of time, with the number of `starts` that a set of so many `pumps` made in it."""

    start_ms: int
    end_ms: int
    starts: float
    pumps: int

    @property
    def hours(self) -> float:
        return (self.end_ms - self.start_ms) / HOUR_MS

    @property
    def per_h(self) -> float:
        """The starts an hour of all the pumps together."""
        return self.starts / self.hours

    def exceeds(self, most_per_h: float) -> bool:
        """Whether there were more starts than a limit for each hour allows.

        One extra start of each pump is allowed, as it may belong to the spell before.
        """
        return self.starts - most_per_h * self.hours > self.pumps


def last_spells(totals: Sequence[tuple[Ints, Floats]]) -> list[Spell]:
    """The last day of a set's starts, in spells of an hour or more.

    `totals` has, for each pump, the times of its readings and its running total of starts. A day's
    mean would hide the hours of half demand, in which a set starts most often.
    """
    counters = [(time_ms, total) for time_ms, total in totals if time_ms.size]
    if not counters:
        return []
    edges_ms = _spell_edges_ms(np.concatenate([time_ms for time_ms, _total in counters]))
    totals_at_edges = [np.interp(edges_ms, time_ms, total) for time_ms, total in counters]
    starts = np.diff(totals_at_edges).sum(axis=0)
    return [
        Spell(start_ms, end_ms, starts=float(count), pumps=len(counters))
        for (start_ms, end_ms), count in zip(pairwise(edges_ms), starts, strict=True)
    ]


def _spell_edges_ms(reading_times_ms: Ints) -> list[int]:
    """Times of readings, in order and at least an hour apart, that reach a day before the last."""
    latest_ms, *earlier_ms = np.unique(reading_times_ms)[::-1].tolist()
    edges_ms = [latest_ms]
    for time_ms in earlier_ms:
        if edges_ms[-1] - time_ms >= HOUR_MS:
            edges_ms.append(time_ms)
            if latest_ms - time_ms >= DAY_MS:
                break
    return edges_ms[::-1]


def falls_short(flow_share: float, head_share: float, *, steady: bool) -> bool:
    """Whether a pump gives clearly less than its design duty.

    The shares are its flow and head at full speed over the design's, or NaN if unknown. A pump with
    a `steady` duty must give its flow. One that follows the demand may give little flow, or little
    head, but not both at once.
    """
    low_on_both = flow_share < LEAST_DUTY_SHARE and head_share < LEAST_DUTY_SHARE
    return low_on_both or (steady and flow_share < LEAST_FLOW_SHARE)
