"""A health score that is a plain sum, so that anyone can check it, and the risk that follows.

The points are a convention for ranking. They are no probability of failure.
"""

from collections.abc import Sequence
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

_FULL_HEALTH = 100
_CRITICAL_POINTS = 60
_WARNING_POINTS = 25
# These warnings say less about the machine itself.
_LESSER_WARNING_POINTS = {
    AlertKind.SENSOR: 10,
    AlertKind.ANOMALY: 15,
    AlertKind.OPERATING_RANGE: 15,
    AlertKind.SYSTEM: 15,
    AlertKind.DESIGN: 15,
}
_DRIFT_POINTS = 10
# For a limit that is forecast within that many days. The nearest comes first.
_POINTS_BY_DAYS_TO_LIMIT = {30: 20, 90: 10}

_CONSEQUENCE = {Criticality.LOW: 0.5, Criticality.MEDIUM: 0.75, Criticality.HIGH: 1.0}
_STANDBY_FACTOR = 0.7


@dataclass(frozen=True)
class Deduction:
    """Points that are taken off the score, and why."""

    points: int
    reason: str


@dataclass(frozen=True)
class Score:
    """The deductions, largest first, and how much a failure of the asset matters, from 0 to 1."""

    deductions: list[Deduction]
    consequence: float

    @property
    def health(self) -> int:
        """100 less the deductions, but at least 0."""
        points_lost = sum(deduction.points for deduction in self.deductions)
        return max(0, _FULL_HEALTH - points_lost)

    @property
    def risk(self) -> int:
        """The points lost, times the consequence."""
        return round((_FULL_HEALTH - self.health) * self.consequence)


def score_of(
    asset: Asset, alerts: Sequence[Alert], outlook: Outlook, *, out_of_service: bool, now_ms: int
) -> Score:
    """Take off points for a stop, each open alert, each drift, and a limit that is near."""
    deductions = []
    if out_of_service:
        deductions.append(Deduction(_FULL_HEALTH, _("Stopped by a fault")))
    for alert in alerts:
        deductions.append(_for_alert(alert))
    deductions += _for_drifts(outlook.drifts, alerts)
    if near_limit := _for_next_limit(outlook, now_ms):
        deductions.append(near_limit)
    deductions.sort(key=lambda deduction: -deduction.points)

    consequence = _CONSEQUENCE[asset.criticality]
    if asset.duty == Duty.STANDBY:
        consequence *= _STANDBY_FACTOR
    return Score(deductions, consequence)


def _for_alert(alert: Alert) -> Deduction:
    reason = f"{wording.SEVERITIES[alert.severity]}: {wording.title(alert)}"
    if alert.critical:
        return Deduction(_CRITICAL_POINTS, reason)
    return Deduction(_LESSER_WARNING_POINTS.get(alert.kind, _WARNING_POINTS), reason)


def _for_drifts(drifts: Sequence[Drift], alerts: Sequence[Alert]) -> list[Deduction]:
    """A drift counts once for each kind of alert, and only until that alert is raised."""
    counted = {alert.kind for alert in alerts}
    deductions = []
    for drift in drifts:
        kind = _alert_kind_of(drift)
        if drift.shown and kind not in counted:
            counted.add(kind)
            reason = _("%(name)s is off normal", name=label(drift.signal))
            deductions.append(Deduction(_DRIFT_POINTS, reason))
    return deductions


def _for_next_limit(outlook: Outlook, now_ms: int) -> Deduction | None:
    drift = outlook.next_limit
    if drift is None or drift.forecast is None:
        return None
    for days, points in _POINTS_BY_DAYS_TO_LIMIT.items():
        if drift.forecast.likely_ms <= now_ms + days * DAY_MS:
            name = label(drift.signal)
            reason = _("%(name)s is due at a limit within %(days)s days", name=name, days=days)
            return Deduction(points, reason)
    return None


def _alert_kind_of(drift: Drift) -> AlertKind:
    """The kind of alert that the drift raises if it goes on."""
    if drift.signal.quantity in LOSSES:
        return AlertKind.DEGRADATION
    if drift.signal.quantity in TEMPERATURES:
        return AlertKind.TEMPERATURE
    return AlertKind.VIBRATION
