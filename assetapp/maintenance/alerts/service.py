"""Keeping alerts in step with what the checks find, and turning them into work."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from sqlmodel import Session, col, select

from analytics.condition.causes import Suspect
from analytics.condition.findings import AlertKind
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, from_ms
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import (
    ABOUT_CONDITION,
    FEED,
    IS_OPEN,
    SUSPECTS,
    Alert,
    Clue,
    Statement,
    Verdict,
)
from assetapp.maintenance.parts.models import IS_LOW, Stock
from assetapp.maintenance.work_orders.models import OrderType, Priority, WorkOrder
from assetapp.maintenance.work_orders.service import create_order, require_in_service
from assetapp.maintenance.work_orders.visibility import RestrictedOrderError
from assetapp.plant.assets.models import Asset

_DAYS_TO_ACT_ON_CRITICAL = 1
_DAYS_TO_ACT_ON_WARNING = 14
_FOR_AN_ELECTRICIAN = (AlertKind.CURRENT, AlertKind.SENSOR)


@dataclass(frozen=True)
class Episode:
    """A condition problem as the readings now show it."""

    kind: AlertKind
    subject: str
    since: datetime
    cleared: datetime | None
    clues: Sequence[Clue]
    suspects: list[Suspect] | None  # None leaves those that are stored.

    def overlaps(self, alert: Alert) -> bool:
        """Whether the alert is about the same problem, at some of the same time."""
        same_problem = alert.kind == self.kind and alert.subject == self.subject
        starts_in_time = alert.cleared is None or self.since <= alert.cleared
        ends_in_time = self.cleared is None or alert.since <= self.cleared
        return same_problem and starts_in_time and ends_in_time


def open_alerts(session: Session, asset_id: int | None = None) -> Sequence[Alert]:
    """The open alerts of one asset or of all, the most severe first."""
    query = select(Alert).where(IS_OPEN)
    if asset_id is not None:
        query = query.where(Alert.asset_id == asset_id)
    return session.exec(query.order_by(col(Alert.severity).desc(), col(Alert.since))).all()


def reconcile(session: Session, asset: Asset, episodes: Sequence[Episode], now: datetime) -> None:
    """Make the asset's condition alerts match the episodes found up to `now`.

    An alert keeps its identity, and so its work order, while an episode overlaps it.
    """
    with writing(session):
        query = select(Alert).where(Alert.asset_id == asset.id, ABOUT_CONDITION)
        stored = session.exec(query.order_by(col(Alert.since))).all()
        if asset.retired:
            for alert in stored:
                _clear(alert, now)
            return

        # Other jobs keep the alerts about a silent feed, and those that hold a statement.
        unmatched = [alert for alert in stored if alert.subject != FEED and not alert.stated]
        # Where episodes have merged, the alert that someone is working on is the one to keep.
        unmatched.sort(key=lambda alert: (alert.withdrawn, alert.order_id is None))
        over: list[tuple[Alert, Episode]] = []
        ongoing: list[tuple[Alert, Episode]] = []
        for episode in episodes:
            alert = _take_overlapping(unmatched, episode) or Alert(
                asset_id=asset.id,
                kind=episode.kind,
                subject=episode.subject,
                since=episode.since,
                raised_at=now,
            )
            matches = ongoing if episode.cleared is None else over
            matches.append((alert, episode))

        for alert in unmatched:
            if not alert.withdrawn:
                alert.withdrawn = True
                _clear(alert, now)
        # The database allows a problem one open alert, so those that are over are written first.
        for alert, episode in over + ongoing:
            session.flush()
            _follow_episode(alert, episode)
            session.add(alert)


def _take_overlapping(alerts: list[Alert], episode: Episode) -> Alert | None:
    """Remove the first alert that the episode overlaps from the list, and return it."""
    for position, alert in enumerate(alerts):
        if episode.overlaps(alert):
            return alerts.pop(position)
    return None


def _follow_episode(alert: Alert, episode: Episode) -> None:
    alert.since = episode.since
    alert.cleared = episode.cleared
    alert.withdrawn = False
    _set_severity(alert, max(clue.severity for clue in episode.clues))
    alert.evidence = [clue.model_dump(mode="json") for clue in episode.clues]
    if episode.suspects is not None:
        alert.causes = SUSPECTS.dump_python(episode.suspects, mode="json")


def keep_stated(
    session: Session,
    kind: AlertKind,
    asset_ids: Collection[int],
    statements: Mapping[tuple[int, str], Statement],
    now: datetime,
) -> None:
    """Keep an alert open for each statement, and clear these assets' other alerts of the kind.

    The statements are keyed by asset id and subject.
    """
    with writing(session):
        query = select(Alert).where(Alert.kind == kind, col(Alert.asset_id).in_(asset_ids), IS_OPEN)
        open_by_key = {(alert.asset_id, alert.subject): alert for alert in session.exec(query)}
        for key, alert in open_by_key.items():
            if key not in statements:
                _clear(alert, now)
        for (asset_id, subject), statement in statements.items():
            since = min(from_ms(statement.since_ms), now)
            alert = open_by_key.get((asset_id, subject)) or Alert(
                asset_id=asset_id, kind=kind, subject=subject, since=since, raised_at=now
            )
            _set_severity(alert, int(statement.severity))
            alert.stated = statement.model_dump(mode="json")
            session.add(alert)


def _clear(alert: Alert, now: datetime) -> None:
    """Clear an open alert, but not before it began, as `now` may be a time in the past."""
    if alert.cleared is None:
        alert.cleared = max(now, alert.since)


def _set_severity(alert: Alert, severity: int) -> None:
    if severity > alert.severity:
        # What was accepted as a warning needs a fresh look.
        alert.acknowledged_at = None
        alert.acknowledged_by_id = None
        alert.snoozed_until = None
        if alert.false_alarm:
            alert.verdict = None
            alert.verdict_at = None
            alert.verdict_by_id = None
    alert.severity = severity


def act_by(alert: Alert, now: datetime) -> date:
    """The due date that an order for the alert would get if it were made now."""
    days = _DAYS_TO_ACT_ON_CRITICAL if alert.critical else _DAYS_TO_ACT_ON_WARNING
    return alert.site.today(now) + timedelta(days=days)


def make_order(session: Session, alert: Alert, stamp: Stamp) -> WorkOrder:
    """The alert's work order, made from its evidence unless it has one under way."""
    with writing(session):
        if alert.has_hidden_order:
            raise RestrictedOrderError
        if not (alert.needs_order and alert.asset):
            if alert.order is None:
                raise RefusedError(_("This alert no longer stands, so it needs no work."))
            return alert.order
        require_in_service(alert.asset)
        evidence = [wording.sentence(alert, clue, clue.worst) for clue in alert.clues]
        evidence = evidence or [wording.summary(alert)]
        values = {
            "asset_id": alert.asset_id,
            "title": wording.task(alert),
            "description": "\n".join([*evidence, "", *wording.instructions(alert)]),
            "type": OrderType.PREDICTIVE,
            "priority": Priority.URGENT if alert.critical else Priority.HIGH,
            "trade": _("electrician") if alert.kind in _FOR_AN_ELECTRICIAN else _("mechanic"),
            "due": act_by(alert, stamp.at),
        }
        order = create_order(session, values, stamp)
        alert.order = order
        acknowledge(session, alert, stamp)
    return order


def acknowledge(session: Session, alert: Alert, stamp: Stamp) -> None:
    """Record that someone has seen the alert and takes it on, so that it is not escalated."""
    with writing(session):
        if alert.acknowledged_at is None:
            values = {"acknowledged_at": stamp.at, "acknowledged_by_id": stamp.user_id}
            audit.save(session, alert, values, stamp)


def give_verdict(
    session: Session, alert: Alert, verdict: Verdict | None, note: str, stamp: Stamp
) -> None:
    """Record whether the alert was right. None takes a verdict back.

    A false alarm asks for no more attention, unless it gets worse.
    """
    with writing(session):
        if alert.withdrawn or not alert.about_condition:
            raise RefusedError(_("Only a condition alert that still stands can be marked."))
        values = {
            "verdict": verdict,
            "verdict_note": note,
            "verdict_at": stamp.at if verdict else None,
            "verdict_by_id": stamp.user_id if verdict else None,
        }
        audit.save(session, alert, values, stamp)
        if verdict:
            acknowledge(session, alert, stamp)


def snooze(session: Session, alert: Alert, length: timedelta, stamp: Stamp) -> None:
    """Keep an alert quiet for a while. If it is still open afterwards, people are told again."""
    with writing(session):
        audit.save(session, alert, {"snoozed_until": stamp.at + length}, stamp)
        alert.announced_severity = 0


def watch_stock(session: Session, now: datetime) -> None:
    """Keep an alert open for each stock for as long as it is below its minimum."""
    with writing(session):
        low_ids = set(session.exec(select(Stock.id).where(IS_LOW)))
        query = select(Alert).where(Alert.kind == AlertKind.LOW_STOCK, IS_OPEN)
        alerts = session.exec(query).all()
        for alert in alerts:
            if alert.stock_id not in low_ids:
                _clear(alert, now)
        for stock_id in sorted(low_ids.difference(alert.stock_id for alert in alerts)):
            alert = Alert(
                stock_id=stock_id,
                kind=AlertKind.LOW_STOCK,
                subject=f"stock:{stock_id}",
                since=now,
                raised_at=now,
            )
            session.add(alert)
