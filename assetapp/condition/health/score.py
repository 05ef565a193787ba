"""A health score that is a plain sum, so that anyone can check it, and the risk that follows.

The points are a convention for ranking. They are no probability of failure.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from analytics.arrays import DAY_MS
from analytics.condition.drift import LOSSES, TEMPERATURES, Drift
from analytics.condition.findings import AlertKind
from assetapp.condition.health.outlook import Outlook
from assetapp.core.language.i18n import _
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import Alert
from assetapp.plant.assets.models import Asset, Criticality, Duty
from assetapp.plant.readings.quantities import label

_CRITICAL, _WARNING, _DRIFTING = 60, 25, 10
# These say less of the machine itself.
_LESSER_WARNINGS = {AlertKind.SENSOR: 10} | dict.fromkeys(
    (AlertKind.ANOMALY, AlertKind.OPERATING_RANGE, AlertKind.SYSTEM, AlertKind.DESIGN), 15
)
_LIMIT_WITHIN_DAYS = {30: 20, 90: 10}
_CONSEQUENCE = {Criticality.LOW: 0.5, Criticality.MEDIUM: 0.75, Criticality.HIGH: 1.0}
_ON_STANDBY = 0.7


@dataclass(frozen=True)
class Deduction:
    points: int
    reason: str


@dataclass(frozen=True)
class Score:
    deductions: list[Deduction]
    consequence: float

    @property
    def health(self) -> int:
        return max(0, 100 - sum(one.points for one in self.deductions))

    @property
    def risk(self) -> int:
        return round((100 - self.health) * self.consequence)


def score_of(
    asset: Asset, alerts: Sequence[Alert], outlook: Outlook, out_of_service: bool, now_ms: int
) -> Score:
    deductions = [Deduction(100, _("Stopped by a fault"))] * out_of_service
    deductions += [*map(_for_alert, alerts), *_for_trends(outlook, alerts, now_ms)]
    consequence = _CONSEQUENCE[asset.criticality] * (
        _ON_STANDBY if asset.duty == Duty.STANDBY else 1
    )
    return Score(sorted(deductions, key=lambda one: -one.points), consequence)


def _for_alert(alert: Alert) -> Deduction:
    points = _CRITICAL if alert.critical else _LESSER_WARNINGS.get(alert.kind, _WARNING)
    return Deduction(points, f"{wording.SEVERITIES[alert.severity]}: {wording.title(alert)}")


def _for_trends(outlook: Outlook, alerts: Sequence[Alert], now_ms: int) -> Iterator[Deduction]:
    """A drift counts once for each kind, and only until an alert takes its place."""
    counted = {alert.kind for alert in alerts}
    for drift in outlook.drifts:
        if drift.shown and _kind(drift) not in counted:
            counted.add(_kind(drift))
            yield Deduction(_DRIFTING, _("%(name)s is off normal", name=label(drift.signal)))
    if (first := outlook.next_limit) and first.forecast:
        for days, points in _LIMIT_WITHIN_DAYS.items():
            if first.forecast.likely_ms <= now_ms + days * DAY_MS:
                values = {"name": label(first.signal), "days": days}
                yield Deduction(
                    points, _("%(name)s is due at a limit within %(days)s days", **values)
                )
                return


def _kind(drift: Drift) -> AlertKind:
    if drift.signal.quantity in LOSSES:
        return AlertKind.DEGRADATION
    return AlertKind.TEMPERATURE if drift.signal.quantity in TEMPERATURES else AlertKind.VIBRATION
