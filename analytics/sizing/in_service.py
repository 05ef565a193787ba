"""Holding pumps in service to what they were sized for."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, Floats, Ints

# Assumed. They leave room for a handheld meter and for the margins that a design carries.
LEAST_FLOW_SHARE = 0.8
LEAST_DUTY_SHARE = 0.9


@dataclass(frozen=True)
class Spell:
    """The starts of all of a set's pumps between two times."""

    start_ms: int
    end_ms: int
    starts: float
    pumps: int

    @property
    def hours(self) -> float:
        return (self.end_ms - self.start_ms) / HOUR_MS

    @property
    def per_h(self) -> float:
        return self.starts / self.hours

    def exceeds(self, most_per_h: float) -> bool:
        """A count may take in one start of each pump that belongs to the spell before."""
        return self.starts - most_per_h * self.hours > self.pumps


def last_spells(totals: Sequence[tuple[Ints, Floats]]) -> list[Spell]:
    """From each pump's times and running totals: spells of an hour or more, over the last day.

    A day's mean would hide the hours of half demand, in which a set starts most often.
    """
    totals = [(time_ms, total) for time_ms, total in totals if time_ms.size]
    edges: list[int] = []
    for time_ms in sorted({ms for times, _total in totals for ms in times.tolist()}, reverse=True):
        if not edges or edges[-1] - time_ms >= HOUR_MS:
            edges.append(time_ms)
            if edges[0] - time_ms >= DAY_MS:
                break
    edges.reverse()
    starts = np.diff([np.interp(edges, *one) for one in totals]).sum(axis=0) if totals else ()
    return [
        Spell(*ends, float(count), len(totals))
        for ends, count in zip(pairwise(edges), starts, strict=True)
    ]


def falls_short(flow_share: float, head_share: float, *, steady: bool) -> bool:
    """Shares are of the design duty, at full speed. Unknown is NaN.

    A pump that follows the demand may give little flow, or little head, but not both at once.
    """
    weak = flow_share < LEAST_DUTY_SHARE and head_share < LEAST_DUTY_SHARE
    return weak or (steady and flow_share < LEAST_FLOW_SHARE)
