"""Deciding which alerts people are told of, and when nobody has answered."""

from datetime import datetime, timedelta

from sqlmodel import Session, col, select

from analytics.condition.findings import Severity
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.values.times import to_ms
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import Alert
from assetapp.plant.notices.outbox import NEWS_LASTS, Event, enqueue, notice_settings

_MAY_ESCALATE = (col(Alert.severity) == Severity.CRITICAL.value) & col(Alert.escalated_at).is_(None)


def announce(session: Session, now: datetime) -> None:
    """Queue a notice for each alert that is new, worse, back from a snooze, or unanswered."""
    with writing(session):
        patience = timedelta(minutes=notice_settings(session).escalate_after_min)
        # One that came and went between two runs is still told.
        current = col(Alert.cleared).is_(None) | (col(Alert.cleared) > now - timedelta(hours=1))
        untold = col(Alert.announced_severity) < Alert.severity
        query = select(Alert).where(current, ~col(Alert.withdrawn), untold | _MAY_ESCALATE)
        for alert in session.exec(query).all():
            if alert.snoozed(now) or alert.false_alarm:
                continue
            if alert.announced_severity < alert.severity and _is_news(alert, now):
                alert.announced_severity, alert.announced_at = alert.severity, now
                alert.escalated_at = None
                enqueue(session, _event(alert, wording.SEVERITIES[alert.severity], now), now)
            elif (
                _is_unanswered(alert)
                and alert.announced_at
                and now - alert.announced_at >= patience
            ):
                event = _event(alert, _l("Not acknowledged"), now)
                alert.escalated_at = now if enqueue(session, event, now, escalation=True) else None


def _is_news(alert: Alert, now: datetime) -> bool:
    if alert.cleared and not alert.about_condition:
        return False
    if alert.announced_at:
        return True
    if alert.about_condition:
        return alert.latest_ms >= to_ms(now - NEWS_LASTS)
    due = alert.order.due if alert.order else None
    return due is None or due >= alert.site.today(now - NEWS_LASTS)


def _is_unanswered(alert: Alert) -> bool:
    return alert.critical and not (alert.cleared or alert.acknowledged_at or alert.escalated_at)


def _event(alert: Alert, lead: str, now: datetime) -> Event:
    def words() -> tuple[str, str]:
        what = wording.title(alert)
        about = f"{what}, {alert.asset.label}" if alert.asset else what
        title = f"{lead}: {about}" if alert.about_condition else about
        body = filter(None, [wording.summary(alert), wording.advice(alert)])
        return f"{title} ({alert.site.name})", "\n".join(body)

    return Event(
        key=f"alert:{alert.id}:{to_ms(now)}",
        site_id=alert.site.id,
        zone=alert.site.zone,
        severity=alert.severity,
        words=words,
        path=f"/alerts/{alert.id}",
    )
