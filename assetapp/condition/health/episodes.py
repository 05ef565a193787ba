"""From the checks' findings to the episodes that alerts report."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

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
    """Group the findings into episodes, each with its evidence.

    Causes are ranked only for an episode with a bad reading from `judged_from_ms` on. The
    assessment does not hold the readings of earlier ones, which keep their stored causes.
    """
    episodes = []
    for group in group_episodes(findings):
        causes = None
        if max(finding.latest.time_ms for finding in group) >= judged_from_ms:
            causes = suspects(assessment, group, findings)
        first = group[0]
        episode = Episode(
            kind=first.check.kind,
            subject=first.check.subject,
            since=from_ms(first.since_ms),
            cleared=_cleared_at(group),
            clues=_clues(group, assessment.rules.limits, zones),
            suspects=causes,
        )
        episodes.append(episode)
    return episodes


def _cleared_at(group: Sequence[Finding]) -> datetime | None:
    """When the last of the findings cleared. None while any goes on."""
    ends_ms = [finding.cleared_ms for finding in group if finding.cleared_ms is not None]
    return from_ms(max(ends_ms)) if len(ends_ms) == len(group) else None


def _clues(group: Sequence[Finding], limits: Limits, zones: Zones | None) -> list[Clue]:
    """One clue for each check, the most telling first."""
    by_check: dict[Check, list[Finding]] = defaultdict(list)
    for finding in group:
        by_check[finding.check].append(finding)
    clues = [_clue(_merged(findings), limits, zones) for findings in by_check.values()]
    return sorted(clues, key=_importance)


def _merged(findings: Sequence[Finding]) -> Finding:
    """Successive findings of one check, as one."""
    first = findings[0]
    last = findings[-1]
    worst = max((finding.worst for finding in findings), key=lambda evidence: evidence.weight)
    return Finding(first.check, first.since_ms, worst, last.latest, last.cleared_ms)


def _importance(clue: Clue) -> tuple[float, ...]:
    """A sort key: still going on, then most severe, then a fixed limit, then furthest off."""
    method_order = list(Method).index(clue.method)
    gap = abs(clue.worst.measured - clue.worst.reference)
    relative_gap = gap / (abs(clue.worst.reference) or 1)
    return (not clue.ongoing, -clue.severity, method_order, -relative_gap)


def _clue(finding: Finding, limits: Limits, zones: Zones | None) -> Clue:
    signal = finding.check.signal
    limit = None
    if finding.check.method == Method.LIMIT:
        limit = limits.by_signal.get(signal) or limits.unbalance.get(signal.quantity)
    # A vibration zone is named only where the standard's zones set the limit.
    if zones and limit != zones.limit:
        zones = None
    return Clue(
        method=finding.check.method,
        quantity=signal.quantity,
        place=signal.place,
        severity=finding.worst.severity,
        since_ms=finding.since_ms,
        ongoing=finding.cleared_ms is None,
        worst=_observation(finding.worst, zones),
        latest=_observation(finding.latest, zones),
        origin=limit.origin if limit else None,
    )


def _observation(evidence: Evidence, zones: Zones | None) -> Observation:
    return Observation(
        time_ms=evidence.time_ms,
        measured=evidence.measured,
        reference=evidence.reference,
        zone=zones.zone(evidence.measured) if zones else None,
    )
