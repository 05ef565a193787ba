"""The same checks as the jobs run, told row by row, with a baseline that the caller names."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import BEGINNING_MS, Bools, Floats
from analytics.condition.assessment import Assessment, Memory
from analytics.condition.baseline import Period
from analytics.condition.findings import AlertKind
from analytics.condition.rules import Limits
from analytics.performance import compute_performance
from analytics.pump import Pump
from analytics.signals import Signal
from analytics.timeline import Timeline


@dataclass(frozen=True)
class Screening:
    """For each row: the largest departure over its threshold, and which kinds of alert stand."""

    score: Floats
    kinds: dict[AlertKind, Bools]
    learned: list[Signal]


def screen(pump: Pump, limits: Limits, line: Timeline, healthy_until_ms: int) -> Screening:
    """A check stands from a bad reading to the next clearly normal one, while the pump runs."""
    memory = Memory(periods=[Period(BEGINNING_MS, healthy_until_ms)])
    assessment = Assessment(pump, limits, line, compute_performance(pump, line), memory)
    score = np.zeros(line.time_ms.size)
    kinds: dict[AlertKind, Bools] = {}
    for verdicts in assessment.verdicts():
        # Each row takes the latest verdict; position 0 stands for "none yet".
        latest = np.searchsorted(verdicts.time_ms, line.time_ms, side="right") * line.running
        stands = np.r_[False, verdicts.standing()][latest]
        kinds[verdicts.check.kind] = kinds.get(verdicts.check.kind, False) | stands
        score = np.fmax(score, np.r_[0, verdicts.score][latest])
    return Screening(score, kinds, [one.signal for one in assessment.normal.signals if one.models])
