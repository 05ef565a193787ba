"""From the checks' findings to the episodes that alerts report."""

from collections.abc import Sequence
from functools import reduce

from analytics.condition.assessment import Assessment
from analytics.condition.causes import suspects
from analytics.condition.findings import Check, Evidence, Finding, Method, group_episodes
from analytics.condition.rules import Limits
from analytics.condition.standards import Zones
from assetapp.core.values.times import from_ms
from assetapp.maintenance.alerts.models import Clue, Observation
from assetapp.maintenance.alerts.service import Episode


def episodes_of(
    assessment: Assessment, findings: Sequence[Finding], zones: Zones | None, judged_from_ms: int
) -> list[Episode]:
    """Causes are ranked for those whose last bad reading the assessment has judged."""
    episodes, limits = [], assessment.rules.limits
    for group in group_episodes(findings):
        by_check: dict[Check, list[Finding]] = {}
        for finding in group:
            by_check.setdefault(finding.check, []).append(finding)
        clues = [_clue(reduce(_joined, same), limits, zones) for same in by_check.values()]
        # What is still going on comes first, then the most severe, then a fixed limit.
        clues.sort(
            key=lambda c: (not c.ongoing, -c.severity, list(Method).index(c.method), -_gap(c))
        )
        ends = [finding.cleared_ms for finding in group if finding.cleared_ms is not None]
        cleared = from_ms(max(ends)) if len(ends) == len(group) else None
        judged = max(finding.latest.time_ms for finding in group) >= judged_from_ms
        causes = suspects(assessment, group, findings) if judged else None
        check, since = group[0].check, from_ms(group[0].since_ms)
        episodes.append(Episode(check.kind, check.subject, since, cleared, clues, causes))
    return episodes


def _joined(first: Finding, second: Finding) -> Finding:
    worst = max(first.worst, second.worst, key=lambda evidence: evidence.weight)
    return Finding(first.check, first.since_ms, worst, second.latest, second.cleared_ms)


def _gap(clue: Clue) -> float:
    return abs(clue.worst.measured - clue.worst.reference) / (abs(clue.worst.reference) or 1)


def _observation(evidence: Evidence, zones: Zones | None) -> Observation:
    return Observation(
        time_ms=evidence.time_ms,
        measured=evidence.measured,
        reference=evidence.reference,
        zone=zones.zone(evidence.measured) if zones else None,
    )


def _clue(finding: Finding, limits: Limits, zones: Zones | None) -> Clue:
    _kind, method, signal = finding.check
    limit = limits.by_signal.get(signal) or limits.unbalance.get(signal.quantity)
    limit = limit if method == Method.LIMIT else None
    zones = zones if zones and limit == zones.limit else None
    return Clue(
        method=method,
        quantity=signal.quantity,
        place=signal.place,
        severity=finding.worst.severity,
        since_ms=finding.since_ms,
        ongoing=finding.cleared_ms is None,
        worst=_observation(finding.worst, zones),
        latest=_observation(finding.latest, zones),
        origin=limit.origin if limit else None,
    )
