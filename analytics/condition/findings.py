"""Checks, their verdict on each reading, and the episodes that those verdicts add up to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum, StrEnum
from typing import NamedTuple

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, Bools, Floats, Ints
from analytics.signals import Quantity, Signal


class AlertKind(StrEnum):
    """What an alert is about."""

    CAVITATION = "cavitation"
    DEGRADATION = "degradation"
    VIBRATION = "vibration"
    TEMPERATURE = "temperature"
    CURRENT = "current"
    OPERATING_RANGE = "operating-range"
    DRY_RUNNING = "dry-running"
    ANOMALY = "anomaly"
    SENSOR = "sensor"
    SYSTEM = "system"
    OPERATING_LIMIT = "operating-limit"
    DESIGN = "design"
    MAINTENANCE_DUE = "maintenance-due"
    LOW_STOCK = "low-stock"


# These come and go with demand, which has a weekly rhythm.
HYDRAULIC_KINDS = (AlertKind.CAVITATION, AlertKind.DEGRADATION, AlertKind.OPERATING_RANGE)


class Severity(IntEnum):
    WARNING = 1
    CRITICAL = 2


class Method(StrEnum):
    """What a reading was compared with."""

    LIMIT = "limit"
    CURVE = "curve"
    BASELINE = "baseline"
    SIGNS = "signs"
    # Of instruments:
    STUCK = "stuck"
    SILENT = "silent"
    OFFLINE = "offline"
    IMPOSSIBLE = "impossible"
    CONTRADICTED = "contradicted"


class Check(NamedTuple):
    kind: AlertKind
    method: Method
    signal: Signal

    @property
    def subject(self) -> str:
        """Each instrument has an alert of its own."""
        return " ".join(self.signal).strip() if self.kind == AlertKind.SENSOR else ""

    @property
    def quiet_ms(self) -> int:
        """How long after the last bad reading a normal one clears it."""
        # Duty follows demand through the day, so a quiet night does not end a hydraulic episode.
        no_flow = self.kind == AlertKind.OPERATING_RANGE and self.signal.quantity == Quantity.FLOW
        if self.kind in HYDRAULIC_KINDS and not no_flow:
            return DAY_MS
        return HOUR_MS if self.method == Method.BASELINE else 0


@dataclass(frozen=True)
class Evidence:
    """A measured value beside the limit or expectation that it broke."""

    time_ms: int
    measured: float
    reference: float
    severity: Severity

    @property
    def weight(self) -> tuple[Severity, float]:
        return self.severity, abs(self.measured - self.reference)


@dataclass(frozen=True)
class Finding:
    """One check's episode, from the reading that raised it to the one that cleared it."""

    check: Check
    since_ms: int
    worst: Evidence
    latest: Evidence
    cleared_ms: int | None = None


@dataclass(frozen=True)
class Verdicts:
    """One check over the readings that it could judge.

    A reading is bad (`severity` above 0), clearly `normal`, or in the dead band between, where
    it neither raises nor clears.
    """

    check: Check
    time_ms: Ints
    measured: Floats
    reference: Floats
    severity: Ints
    normal: Bools
    score: Floats  # The departure over its threshold, where that has a meaning; else the severity.

    def standing(self) -> Bools:
        """True from each bad reading until the next normal one."""
        bad, rows = self.severity > 0, np.arange(self.time_ms.size)
        return np.asarray(bad[np.maximum.accumulate(np.where(bad | self.normal, rows, 0))])

    def episodes(self, from_ms: int, ongoing: Finding | None = None) -> list[Finding]:
        """The episodes from a time on, starting with the one that was open then, if any."""
        wanted = self.time_ms >= from_ms
        bad = wanted & (self.severity > 0)
        # Being replayed, an episode may already know of bad readings after `from_ms`.
        before = min(ongoing.latest.time_ms, from_ms) if ongoing else -np.inf
        last_bad_ms = np.maximum.accumulate(np.where(bad, self.time_ms, before))
        quiet = self.time_ms - last_bad_ms >= self.check.quiet_ms
        clearing = np.flatnonzero(wanted & self.normal & ~bad & quiet)
        bad_rows = np.flatnonzero(bad)

        found = []
        while ongoing or bad_rows.size:
            following = 0 if ongoing else np.searchsorted(clearing, bad_rows[0])
            end = clearing[following] if following < clearing.size else self.time_ms.size
            rows, bad_rows = np.split(bad_rows, [np.searchsorted(bad_rows, end)])
            finding = self._extend(ongoing, rows)
            cleared_ms = int(self.time_ms[end]) if end < self.time_ms.size else None
            found.append(replace(finding, cleared_ms=cleared_ms))
            ongoing = None
        return found

    def _extend(self, finding: Finding | None, rows: Ints) -> Finding:
        if finding and not rows.size:
            return finding
        gap = np.abs(self.measured[rows] - self.reference[rows])
        worst = self._evidence(rows[np.lexsort((-rows, gap, self.severity[rows]))[-1]])
        latest = self._evidence(rows[-1])
        if finding is None:
            return Finding(self.check, int(self.time_ms[rows[0]]), worst, latest)
        worst = max(finding.worst, worst, key=lambda evidence: evidence.weight)
        return replace(finding, worst=worst, latest=latest)

    def _evidence(self, row: int) -> Evidence:
        return Evidence(
            int(self.time_ms[row]),
            float(self.measured[row]),
            float(self.reference[row]),
            Severity(int(self.severity[row])),
        )


def group_episodes(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Findings of one kind that overlap, or soon come back, are one problem and one alert."""
    groups: list[list[Finding]] = []
    reach_ms: dict[tuple[AlertKind, str], float] = {}
    current: dict[tuple[AlertKind, str], list[Finding]] = {}
    for finding in sorted(findings, key=lambda finding: finding.since_ms):
        key = finding.check.kind, finding.check.subject
        if finding.since_ms >= reach_ms.get(key, -np.inf):
            current[key] = []
            groups.append(current[key])
        current[key].append(finding)
        end_ms = np.inf if finding.cleared_ms is None else finding.cleared_ms
        relapse_ms = 7 * DAY_MS if finding.check.kind in HYDRAULIC_KINDS else DAY_MS
        reach_ms[key] = max(reach_ms.get(key, -np.inf), end_ms + relapse_ms)
    return groups
