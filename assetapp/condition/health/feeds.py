"""Noticing that all of an asset's sensors have gone quiet, which no reading can show."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from sqlmodel import Session, col, delete, select

from analytics.arrays import HOUR_MS
from analytics.condition.assessment import Normal
from analytics.condition.causes import rank
from analytics.condition.findings import AlertKind, Method, Severity
from analytics.condition.signs import Sign
from assetapp.condition.health.models import Feed
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import from_ms, to_ms
from assetapp.maintenance.alerts.models import FEED, SUSPECTS, Alert, Clue, Observation
from assetapp.plant.assets.models import Asset, Status
from assetapp.plant.readings.models import Batch, Point
from assetapp.plant.readings.queries import last_reading

# History that is imported ends some time, and that is no fault. A feed has delivered this many
# batches running, each within this long of its last reading.
_LIVE_BATCHES, _LIVE_WITHIN_MS = 5, HOUR_MS


def note_feed(
    session: Session, asset_id: int, points: Sequence[Point], normal: Normal, now_ms: int
) -> None:
    """Record when the asset's sensors will be overdue, if they are live."""
    session.exec(delete(Feed).where(col(Feed.asset_id) == asset_id))
    habits = {one.signal: one.models[-1] for one in normal.habits if one.models}
    logged = [
        (habits[p.signal], p) for p in points if p.signal in habits and habits[p.signal].logged
    ]
    if not logged:
        return
    habit, point = min(logged, key=lambda pair: pair[0].usual_gap_ms)
    arrivals_ms: list[int] = []
    until_ms = now_ms
    while len(arrivals_ms) < _LIVE_BATCHES:
        if (reading := last_reading(session, point.id, until_ms)) is None:
            return
        batch = session.get_one(Batch, reading.batch_id)
        arrivals_ms.append(to_ms(batch.received_at))
        until_ms = batch.first_ms - 1
        if arrivals_ms[-1] - reading.time_ms > _LIVE_WITHIN_MS:
            return
    longest_ms = max(later - earlier for later, earlier in pairwise(arrivals_ms))
    # Some loggers send nothing while the pump is stopped.
    patience_ms = max(HOUR_MS, 3 * longest_ms, 1.5 * habit.longest_gap_ms)
    last_ms = max(r.time_ms for _, p in logged if (r := last_reading(session, p.id, now_ms)))
    session.add(
        Feed(
            asset_id=asset_id,
            quantity=point.quantity,
            last_ms=last_ms,
            usual_gap_ms=int(habit.usual_gap_ms),
            overdue_ms=last_ms + int(patience_ms),
        )
    )


def watch_feeds(session: Session, now: datetime) -> None:
    """Keep an alert open for each feed for as long as it is overdue."""
    now_ms = to_ms(now)
    with writing(session):
        late = select(Feed).join(Asset)
        late = late.where(Feed.overdue_ms < now_ms, Asset.status == Status.IN_SERVICE)
        overdue = {feed.asset_id: feed for feed in session.exec(late)}
        query = select(Alert).where(Alert.subject == FEED, col(Alert.cleared).is_(None))
        alerts = {alert.asset_id: alert for alert in session.exec(query)}
        for asset_id, alert in alerts.items():
            if asset_id not in overdue:
                alert.cleared = max(now, alert.since)
        for asset_id, feed in overdue.items():
            alert = alerts.get(asset_id) or Alert(
                asset_id=asset_id,
                kind=AlertKind.SENSOR,
                subject=FEED,
                since=from_ms(feed.overdue_ms),
                raised_at=now,
                causes=SUSPECTS.dump_python(rank(AlertKind.SENSOR, {Sign.SILENT}), mode="json"),
            )
            alert.evidence = [_silence(feed, now_ms).model_dump(mode="json")]
            session.add(alert)


def _silence(feed: Feed, now_ms: int) -> Clue:
    seen = Observation(
        time_ms=now_ms, measured=(now_ms - feed.last_ms) / 1e3, reference=feed.usual_gap_ms / 1e3
    )
    return Clue(
        method=Method.OFFLINE,
        quantity=feed.quantity,
        place="",
        severity=Severity.WARNING,
        since_ms=feed.overdue_ms,
        ongoing=True,
        worst=seen,
        latest=seen,
    )
