"""Noticing that all of an asset's sensors have gone quiet, which no reading can show."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from sqlmodel import Session, col, delete, select

from analytics.arrays import HOUR_MS, SECOND_MS
from analytics.condition.assessment import Normal
from analytics.condition.causes import rank
from analytics.condition.findings import AlertKind, Method, Severity
from analytics.condition.signs import Sign
from assetapp.condition.health.models import Feed
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import from_ms, to_ms
from assetapp.maintenance.alerts.models import FEED, IS_OPEN, SUSPECTS, Alert, Clue, Observation
from assetapp.plant.assets.models import Asset, Status
from assetapp.plant.readings.models import Batch, Point
from assetapp.plant.readings.queries import last_reading

# Imported history ends at some time, and that is no fault. A feed is live only if it has
# delivered this many batches in a row, each within this long of the batch's last reading.
_LIVE_BATCHES = 5
_LIVE_WITHIN_MS = HOUR_MS


def note_feed(
    session: Session, asset_id: int, points: Sequence[Point], normal: Normal, now_ms: int
) -> None:
    """Record when the asset's sensors will be overdue, if they are live."""
    session.exec(delete(Feed).where(col(Feed.asset_id) == asset_id))
    # How often each signal reports, as last learned.
    reporting = {
        baseline.signal: baseline.models[-1] for baseline in normal.habits if baseline.models
    }
    sensors = [
        point for point in points if point.signal in reporting and reporting[point.signal].logged
    ]
    if not sensors:
        return
    fastest = min(sensors, key=lambda point: reporting[point.signal].usual_gap_ms)
    arrivals_ms = _live_arrivals_ms(session, fastest, now_ms)
    if not arrivals_ms:
        return

    usual = reporting[fastest.signal]
    longest_wait_ms = max(later - earlier for later, earlier in pairwise(arrivals_ms))
    # The longest gap counts too, as some loggers send nothing while the pump is stopped.
    allowed_ms = max(HOUR_MS, 3 * longest_wait_ms, 1.5 * usual.longest_gap_ms)
    last_readings = [last_reading(session, point.id, now_ms) for point in sensors]
    last_ms = max(reading.time_ms for reading in last_readings if reading)
    feed = Feed(
        asset_id=asset_id,
        quantity=fastest.quantity,
        last_ms=last_ms,
        usual_gap_ms=int(usual.usual_gap_ms),
        overdue_ms=last_ms + int(allowed_ms),
    )
    session.add(feed)


def _live_arrivals_ms(session: Session, point: Point, now_ms: int) -> list[int]:
    """When the point's last batches arrived, the newest first. Empty unless its feed is live."""
    arrivals_ms = []
    until_ms = now_ms
    for _batch_number in range(_LIVE_BATCHES):
        reading = last_reading(session, point.id, until_ms)
        if reading is None:
            return []
        batch = session.get_one(Batch, reading.batch_id)
        arrived_ms = to_ms(batch.received_at)
        if arrived_ms - reading.time_ms > _LIVE_WITHIN_MS:
            return []
        arrivals_ms.append(arrived_ms)
        until_ms = batch.first_ms - 1
    return arrivals_ms


def watch_feeds(session: Session, now: datetime) -> None:
    """Keep an alert open for each feed for as long as it is overdue."""
    now_ms = to_ms(now)
    in_service = select(Feed).join(Asset).where(Asset.status == Status.IN_SERVICE)
    open_alerts = select(Alert).where(Alert.subject == FEED, IS_OPEN)
    with writing(session):
        overdue = session.exec(in_service.where(Feed.overdue_ms < now_ms)).all()
        alerts = {alert.asset_id: alert for alert in session.exec(open_alerts)}
        for feed in overdue:
            alert = alerts.pop(feed.asset_id, None) or _new_alert(feed, now)
            alert.evidence = [_silence(feed, now_ms).model_dump(mode="json")]
            session.add(alert)
        # The feeds of the alerts that are left have come back.
        for alert in alerts.values():
            alert.cleared = max(now, alert.since)


def _new_alert(feed: Feed, now: datetime) -> Alert:
    causes = rank(AlertKind.SENSOR, {Sign.SILENT})
    return Alert(
        asset_id=feed.asset_id,
        kind=AlertKind.SENSOR,
        subject=FEED,
        since=from_ms(feed.overdue_ms),
        raised_at=now,
        causes=SUSPECTS.dump_python(causes, mode="json"),
    )


def _silence(feed: Feed, now_ms: int) -> Clue:
    """The evidence: the seconds since the last reading, beside the usual gap."""
    observation = Observation(
        time_ms=now_ms,
        measured=(now_ms - feed.last_ms) / SECOND_MS,
        reference=feed.usual_gap_ms / SECOND_MS,
    )
    return Clue(
        method=Method.OFFLINE,
        quantity=feed.quantity,
        place="",
        severity=Severity.WARNING,
        since_ms=feed.overdue_ms,
        ongoing=True,
        worst=observation,
        latest=observation,
    )
