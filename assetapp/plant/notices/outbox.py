"""Queueing notices with the event that causes them, and sending them later, with retries."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from sqlmodel import Session, col, delete, select, update

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, ngettext
from assetapp.core.language.locale import use_locale
from assetapp.core.values.times import to_ms
from assetapp.plant.accounts.organisation import locale_for
from assetapp.plant.notices import sending
from assetapp.plant.notices.models import Delivery, Destination, Notice, NoticeSettings

# What was last seen longer ago than this is imported history, not news.
NEWS_LASTS = timedelta(days=7)
# While one process sends, no other takes the same notices. If it dies, they are tried again.
_LEASE = timedelta(minutes=5)
_FIRST_RETRY, _LONGEST_RETRY = timedelta(seconds=10), timedelta(minutes=30)
_MOST_LISTED = 40


@dataclass(frozen=True)
class Event:
    """Something to tell. `key` is the same each time that the same thing is reported."""

    key: str
    site_id: int
    zone: ZoneInfo
    severity: int
    words: Callable[[], tuple[str, str]]  # The title and the body, called for each reader.
    path: str
    user_id: int | None = None  # Only for this user, whatever sites and severity they follow.

    def concerns(self, destination: Destination) -> bool:
        if destination.user and not destination.user.may_see(self.site_id):
            return False
        if self.user_id:
            return destination.user_id == self.user_id
        return (
            destination.site_id in (None, self.site_id)
            and destination.least_severity <= self.severity
        )


def notice_settings(session: Session) -> NoticeSettings:
    return session.exec(select(NoticeSettings)).first() or NoticeSettings()


def enqueue(session: Session, event: Event, now: datetime, *, escalation: bool = False) -> int:
    """Queue the event for everyone who is to hear of it, and count them."""
    with writing(session):
        told = set(session.exec(select(Notice.destination_id).where(Notice.key == event.key)))
        wanted = [
            one
            for one in session.exec(select(Destination))
            if one.reachable
            and one.delivery != Delivery.REPORTS
            and event.concerns(one)
            and (one.delivery == Delivery.ESCALATION) == escalation
        ]
        for one in (one for one in wanted if one.id not in told):
            digest = one.delivery == Delivery.DIGEST
            with use_locale(locale_for(session, one.user)):
                title, body = event.words()
            notice = Notice(
                key=event.key,
                destination_id=one.id,
                title=title,
                body=body,
                path=event.path,
                created_at=now,
                send_at=_next_digest(notice_settings(session), event.zone, now) if digest else now,
            )
            session.add(notice)
    return len(wanted)


def mail_file(
    session: Session,
    user_id: int,
    path: str,
    words: Callable[[], tuple[str, str]],
    file: tuple[str, bytes],
    now: datetime,
) -> None:
    """Queue a report. It has a destination of its own, so that it subscribes nobody to alerts."""
    with writing(session):
        own = select(Destination).filter_by(user_id=user_id, delivery=Delivery.REPORTS)
        if (destination := session.exec(own).first()) is None:
            session.add(destination := Destination(user_id=user_id, delivery=Delivery.REPORTS))
            session.flush()
        if destination.reachable:
            with use_locale(locale_for(session, destination.user)):
                title, body = words()
            notice = Notice(
                key=f"{path}:{to_ms(now)}",
                destination_id=destination.id,
                title=title,
                body=body,
                path=path,
                created_at=now,
                send_at=now,
            )
            notice.file_name, notice.file = file
            session.add(notice)


def withdraw(session: Session, path: str) -> None:
    """Drop what has not gone out yet about a page."""
    with writing(session):
        session.exec(delete(Notice).where(col(Notice.path) == path, col(Notice.sent_at).is_(None)))


def deliver(session: Session, now: datetime) -> Iterator[str]:
    """Send what is due, as one message to each destination. Yields what could not be sent."""
    due = col(Notice.send_at) <= now
    for destination_id in session.exec(select(Notice.destination_id).where(due).distinct()).all():
        destination = session.get_one(Destination, destination_id)
        if not destination.reachable:
            continue
        with writing(session):
            claim = update(Notice).where(col(Notice.destination_id) == destination_id, due)
            claimed = session.exec(claim.values(send_at=now + _LEASE).returning(col(Notice.id)))
            ours = (
                select(Notice)
                .where(col(Notice.id).in_(claimed.scalars().all()))
                .order_by(col(Notice.id))
            )
        if not (notices := session.exec(ours).all()):
            continue
        settings, error = notice_settings(session), ""
        try:
            with use_locale(locale_for(session, destination.user)):
                title, body = _compose(notices, settings.address)
            files = [(one.file_name or "", one.file) for one in notices if one.file]
            sending.send(settings, destination, title, body, files)
        except RefusedError as refusal:
            error = str(refusal)
        with writing(session):
            notices = session.exec(ours).all()
            # One wait for them all, so that they stay one message.
            wait = min(
                _FIRST_RETRY * 2 ** min(max((n.attempts for n in notices), default=0), 10),
                _LONGEST_RETRY,
            )
            for notice in notices:
                notice.attempts, notice.error = notice.attempts + 1, error
                notice.send_at, notice.sent_at = (now + wait, None) if error else (None, now)
                notice.file = notice.file if error else None
        if error:
            yield f"{destination.label}: {error}"


def retry_now(session: Session, now: datetime) -> None:
    """After a setting is mended, what has failed need not wait out its delay."""
    with writing(session):
        session.exec(update(Notice).where(col(Notice.error) != "").values(send_at=now))


def _next_digest(settings: NoticeSettings, zone: ZoneInfo, now: datetime) -> datetime:
    # The hour is found on the local clock, so that a clock change does not shift it.
    today = now.astimezone(zone).date()
    times = (
        datetime.combine(today + timedelta(days=n), time(settings.digest_hour), zone)
        for n in (0, 1)
    )
    return next(one.astimezone(UTC) for one in times if one > now)


def _compose(notices: Sequence[Notice], address: str) -> tuple[str, str]:
    def text(notice: Notice) -> str:
        return f"{notice.body}\n{address.rstrip('/')}{notice.path}" if address else notice.body

    if len(notices) == 1:
        return notices[0].title, text(notices[0])
    # Past the limit only titles are listed, so that the message stays readable and none is lost.
    parts = [f"{notice.title}\n{text(notice)}" for notice in notices[:_MOST_LISTED]]
    if rest := notices[_MOST_LISTED:]:
        parts.append("\n".join([_("Also:"), *(notice.title for notice in rest)]))
    title = ngettext("%(num)s notice from assetapp", "%(num)s notices from assetapp", len(notices))
    return title, "\n\n".join(parts)
