"""Deciding which alerts people are told of, and when nobody has answered."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlmodel import Session, col, select

from analytics.condition.findings import Severity
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.values.times import to_ms
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import IS_OPEN, Alert
from assetapp.plant.notices.outbox import MAX_EVENT_AGE, Event, enqueue, notice_settings

# An alert that came and went between two runs is still told, if it cleared this recently.
_RECENTLY_CLEARED = timedelta(hours=1)


def announce(session: Session, now: datetime) -> None:
    """Queue a notice for each alert that is new, worse, back from a snooze, or unanswered."""
    with writing(session):
        patience = timedelta(minutes=notice_settings(session).escalate_after_min)
        for alert in _candidates(session, now):
            if alert.snoozed(now) or alert.false_alarm:
                continue
            if alert.announced_severity < alert.severity and _is_news(alert, now):
                alert.announced_severity = alert.severity
                alert.announced_at = now
                alert.escalated_at = None
                enqueue(session, _event(alert, wording.SEVERITIES[alert.severity], now), now)
            elif _is_unanswered(alert, told_before=now - patience):
                event = _event(alert, _l("Not acknowledged"), now)
                recipient_count = enqueue(session, event, now, escalation=True)
                if recipient_count > 0:
                    alert.escalated_at = now


def _candidates(session: Session, now: datetime) -> Sequence[Alert]:
    """The alerts that may need a notice or an escalation."""
    current = IS_OPEN | (col(Alert.cleared) > now - _RECENTLY_CLEARED)
    untold = col(Alert.announced_severity) < Alert.severity
    critical = col(Alert.severity) == Severity.CRITICAL.value
    may_escalate = critical & col(Alert.escalated_at).is_(None)
    query = select(Alert).where(current, ~col(Alert.withdrawn), untold | may_escalate)
    return session.exec(query).all()


def _is_news(alert: Alert, now: datetime) -> bool:
    """Whether people would want to hear of it. An alert from imported history is no news."""
    if alert.cleared and not alert.about_condition:
        return False
    if alert.announced_at:
        return True
    if alert.about_condition:
        return alert.latest_ms >= to_ms(now - MAX_EVENT_AGE)
    due = alert.order.due if alert.order else None
    return due is None or due >= alert.site.today(now - MAX_EVENT_AGE)


def _is_unanswered(alert: Alert, told_before: datetime) -> bool:
    """Whether a critical alert was announced by that time, and nothing has come of it."""
    if not alert.critical or alert.cleared or alert.acknowledged_at or alert.escalated_at:
        return False
    return alert.announced_at is not None and alert.announced_at <= told_before


def _event(alert: Alert, headline: str, now: datetime) -> Event:
    def words() -> tuple[str, str]:
        title = wording.title(alert)
        if alert.asset:
            title = f"{title}, {alert.asset.label}"
        if alert.about_condition:
            title = f"{headline}: {title}"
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
