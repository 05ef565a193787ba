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
    SUSPECTS,
    Alert,
    Clue,
    Statement,
    Verdict,
)
from assetapp.maintenance.parts.models import IS_LOW, Stock
from assetapp.maintenance.work_orders.models import OrderType, Priority, WorkOrder
from assetapp.maintenance.work_orders.service import create_order, require_in_service
from assetapp.plant.assets.models import Asset

_DAYS_TO_ACT = {True: 1, False: 14}  # by whether the alert is critical
_ELECTRICAL = (AlertKind.CURRENT, AlertKind.SENSOR)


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
        starts_in_time = alert.cleared is None or self.since <= alert.cleared
        ends_in_time = self.cleared is None or alert.since <= self.cleared
        return (
            (alert.kind, alert.subject) == (self.kind, self.subject)
            and starts_in_time
            and ends_in_time
        )


def open_alerts(session: Session, asset_id: int | None = None) -> Sequence[Alert]:
    """The most severe first."""
    query = select(Alert).where(col(Alert.cleared).is_(None))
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
                alert.cleared = alert.cleared or max(now, alert.since)
            return

        # Where episodes have merged, the alert that someone is working on is the one to keep.
        spare = sorted(
            (alert for alert in stored if alert.subject != FEED and not alert.stated),
            key=lambda alert: (alert.withdrawn, alert.order_id is None),
        )
        matched: list[tuple[Alert, Episode]] = []
        for episode in episodes:
            alert = next((alert for alert in spare if episode.overlaps(alert)), None) or Alert(
                asset_id=asset.id,
                kind=episode.kind,
                subject=episode.subject,
                since=episode.since,
                raised_at=now,
            )
            spare = [other for other in spare if other is not alert]
            matched.append((alert, episode))

        for alert in spare:
            if not alert.withdrawn:
                alert.withdrawn, alert.cleared = True, alert.cleared or max(now, alert.since)
        # Only one may be open at a time, so those that end are written before those that go on.
        for alert, episode in sorted(matched, key=lambda pair: pair[1].cleared is None):
            session.flush()
            alert.since, alert.cleared, alert.withdrawn = episode.since, episode.cleared, False
            _set_severity(alert, max(clue.severity for clue in episode.clues))
            alert.evidence = [clue.model_dump(mode="json") for clue in episode.clues]
            if episode.suspects is not None:
                alert.causes = SUSPECTS.dump_python(episode.suspects, mode="json")
            session.add(alert)


def keep_stated(
    session: Session,
    kind: AlertKind,
    asset_ids: Collection[int],
    found: Mapping[tuple[int, str], Statement],
    now: datetime,
) -> None:
    """Of these assets' alerts of that kind, keep open just those found, by asset and subject."""
    with writing(session):
        query = select(Alert).where(Alert.kind == kind, col(Alert.asset_id).in_(asset_ids))
        standing = session.exec(query.where(col(Alert.cleared).is_(None))).all()
        alerts = {(alert.asset_id, alert.subject): alert for alert in standing}
        for key in alerts.keys() - found.keys():
            alerts[key].cleared = max(now, alerts[key].since)
        for (asset_id, subject), statement in found.items():
            since = min(from_ms(statement.since_ms), now)
            new = Alert(asset_id=asset_id, kind=kind, subject=subject, since=since, raised_at=now)
            alert = alerts.get((asset_id, subject), new)
            _set_severity(alert, int(statement.severity))
            alert.stated = statement.model_dump(mode="json")
            session.add(alert)


def _set_severity(alert: Alert, severity: int) -> None:
    if severity > alert.severity:  # What was accepted as a warning needs a fresh look.
        alert.acknowledged_at = alert.acknowledged_by_id = alert.snoozed_until = None
        if alert.false_alarm:
            alert.verdict = alert.verdict_at = alert.verdict_by_id = None
    alert.severity = severity


def act_by(alert: Alert, now: datetime) -> date:
    """The due date of an order that is made for it now."""
    return alert.site.today(now) + timedelta(days=_DAYS_TO_ACT[alert.critical])


def make_order(session: Session, alert: Alert, stamp: Stamp) -> WorkOrder:
    """The alert's work order, made from its evidence unless it has one under way."""
    with writing(session):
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
            "trade": _("electrician") if alert.kind in _ELECTRICAL else _("mechanic"),
            "due": act_by(alert, stamp.at),
        }
        alert.order = order = create_order(session, values, stamp)
        acknowledge(session, alert, stamp)
    return order


def acknowledge(session: Session, alert: Alert, stamp: Stamp) -> None:
    """Someone has seen it and takes it on, so it is not escalated."""
    with writing(session):
        if alert.acknowledged_at is None:
            audit.save(
                session,
                alert,
                {"acknowledged_at": stamp.at, "acknowledged_by_id": stamp.user_id},
                stamp,
            )


def give_verdict(
    session: Session, alert: Alert, verdict: Verdict | None, note: str, stamp: Stamp
) -> None:
    """A false alarm asks for no more attention, unless it gets worse. None takes a verdict back."""
    with writing(session):
        if alert.withdrawn or not alert.about_condition:
            raise RefusedError(_("Only a condition alert that still stands can be marked."))
        values = {
            "verdict": verdict,
            "verdict_note": note,
            "verdict_at": verdict and stamp.at,
            "verdict_by_id": verdict and stamp.user_id,
        }
        audit.save(session, alert, values, stamp)
        if verdict:
            acknowledge(session, alert, stamp)


def snooze(session: Session, alert: Alert, length: timedelta, stamp: Stamp) -> None:
    """Keep it quiet for a while. If it is still open afterwards, people are told again."""
    with writing(session):
        audit.save(session, alert, {"snoozed_until": stamp.at + length}, stamp)
        alert.announced_severity = 0


def watch_stock(session: Session, now: datetime) -> None:
    """Keep an alert open for each stock for as long as it is below its minimum."""
    with writing(session):
        low = set(session.exec(select(Stock.id).where(IS_LOW)))
        for alert in session.exec(
            select(Alert).where(Alert.kind == AlertKind.LOW_STOCK, col(Alert.cleared).is_(None))
        ).all():
            alert.cleared = None if alert.stock_id in low else max(now, alert.since)
            low.discard(alert.stock_id or 0)
        for stock_id in low:
            subject = f"stock:{stock_id}"
            session.add(
                Alert(
                    stock_id=stock_id,
                    kind=AlertKind.LOW_STOCK,
                    subject=subject,
                    since=now,
                    raised_at=now,
                )
            )
