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
from assetapp.plant.notices.models import Delivery, Destination, NamedFile, Notice, NoticeSettings

# A function that returns a notice's title and body. It is called in each recipient's language.
Wording = Callable[[], tuple[str, str]]

# What was last seen longer ago than this is imported history, and nobody is told of it.
MAX_EVENT_AGE = timedelta(days=7)
# While one process sends, no other takes the same notices. If it dies, they are tried again.
_LEASE = timedelta(minutes=5)
# The wait after a failure doubles each time, from the first to the longest.
_FIRST_RETRY = timedelta(seconds=10)
_LONGEST_RETRY = timedelta(minutes=30)
_MAX_DOUBLINGS = 10
# A message lists only the titles of any further notices, so that it stays readable.
_MAX_NOTICES_IN_FULL = 40


@dataclass(frozen=True)
class Event:
    """Something to tell people of."""

    key: str  # It is the same each time that the same thing is reported.
    site_id: int
    zone: ZoneInfo  # the site's, for the hour of the digest
    severity: int
    words: Wording
    path: str  # of the page that it is about
    user_id: int | None = None  # Only for this user, whatever sites and severity they follow.

    def concerns(self, destination: Destination) -> bool:
        """Whether the destination follows such events, and its user may see this one."""
        if destination.user and not destination.user.may_see(self.site_id):
            return False
        if self.user_id:
            return destination.user_id == self.user_id
        follows_site = destination.site_id in (None, self.site_id)
        return follows_site and self.severity >= destination.least_severity


def notice_settings(session: Session) -> NoticeSettings:
    """The stored settings, or the defaults."""
    return session.exec(select(NoticeSettings)).first() or NoticeSettings()


def enqueue(session: Session, event: Event, now: datetime, *, escalation: bool = False) -> int:
    """Queue the event, once, for everyone who is to hear of it.

    Returns the number of those destinations, including any for which it was queued before.
    """
    deliveries = {Delivery.ESCALATION} if escalation else {Delivery.AT_ONCE, Delivery.DIGEST}
    with writing(session):
        queued_for = set(session.exec(select(Notice.destination_id).where(Notice.key == event.key)))
        destinations = [
            destination
            for destination in session.exec(select(Destination))
            if destination.reachable
            and destination.delivery in deliveries
            and event.concerns(destination)
        ]
        for destination in destinations:
            if destination.id in queued_for:
                continue
            notice = _new_notice(session, destination, event.key, event.path, event.words, now)
            if destination.delivery == Delivery.DIGEST:
                notice.send_at = _next_digest(notice_settings(session), event.zone, now)
            session.add(notice)
    return len(destinations)


def mail_file(
    session: Session,
    user_id: int,
    path: str,
    words: Wording,
    file: tuple[str, bytes],
    now: datetime,
) -> None:
    """Queue a report for a user. `file` is its name and content, and `path` is its page."""
    with writing(session):
        destination = _destination_for_reports(session, user_id)
        if destination.reachable:
            notice = _new_notice(session, destination, f"{path}:{to_ms(now)}", path, words, now)
            notice.file_name, notice.file = file
            session.add(notice)


def withdraw(session: Session, path: str) -> None:
    """Drop the notices about a page that have not gone out yet."""
    with writing(session):
        session.exec(delete(Notice).where(col(Notice.path) == path, col(Notice.sent_at).is_(None)))


def deliver(session: Session, now: datetime) -> Iterator[str]:
    """Send what is due, as one message to each destination. Yields what could not be sent."""
    with_notices_due = select(Notice.destination_id).where(col(Notice.send_at) <= now).distinct()
    for destination_id in session.exec(with_notices_due).all():
        destination = session.get_one(Destination, destination_id)
        if not destination.reachable:
            continue
        notice_ids = _claim(session, destination_id, now)
        notices = _notices(session, notice_ids)
        if not notices:  # Another process has claimed them.
            continue
        try:
            _send_together(session, destination, notices)
        except RefusedError as refusal:
            _note_failure(session, notice_ids, str(refusal), now)
            yield f"{destination.label}: {refusal}"
        else:
            _note_success(session, notice_ids, now)


def retry_now(session: Session, now: datetime) -> None:
    """Make the failed notices due, as a setting may just have been mended."""
    with writing(session):
        session.exec(update(Notice).where(col(Notice.error) != "").values(send_at=now))


def _new_notice(
    session: Session, destination: Destination, key: str, path: str, words: Wording, now: datetime
) -> Notice:
    """A notice that is due at once, in the language and units of the destination's user."""
    with use_locale(locale_for(session, destination.user)):
        title, body = words()
    return Notice(
        key=key,
        destination_id=destination.id,
        title=title,
        body=body,
        path=path,
        created_at=now,
        send_at=now,
    )


def _destination_for_reports(session: Session, user_id: int) -> Destination:
    """Reports have a destination of their own, so that they subscribe nobody to alerts."""
    query = select(Destination).filter_by(user_id=user_id, delivery=Delivery.REPORTS)
    destination = session.exec(query).first()
    if destination is None:
        destination = Destination(user_id=user_id, delivery=Delivery.REPORTS)
        session.add(destination)
        session.flush()
    return destination


def _next_digest(settings: NoticeSettings, zone: ZoneInfo, now: datetime) -> datetime:
    # The hour is found on the local clock, so that a clock change does not shift it.
    today = now.astimezone(zone).date()
    digest_time = time(settings.digest_hour)
    digest = datetime.combine(today, digest_time, zone)
    if digest <= now:
        digest = datetime.combine(today + timedelta(days=1), digest_time, zone)
    return digest.astimezone(UTC)


def _claim(session: Session, destination_id: int, now: datetime) -> Sequence[int]:
    """Put off a destination's due notices for the length of the lease, and return their ids."""
    claim = (
        update(Notice)
        .where(col(Notice.destination_id) == destination_id, col(Notice.send_at) <= now)
        .values(send_at=now + _LEASE)
        .returning(col(Notice.id))
    )
    with writing(session):
        return session.exec(claim).scalars().all()


def _notices(session: Session, notice_ids: Sequence[int]) -> Sequence[Notice]:
    """Those of the notices that have not been withdrawn meanwhile, oldest first."""
    query = select(Notice).where(col(Notice.id).in_(notice_ids)).order_by(col(Notice.id))
    return session.exec(query).all()


def _send_together(session: Session, destination: Destination, notices: Sequence[Notice]) -> None:
    settings = notice_settings(session)
    with use_locale(locale_for(session, destination.user)):
        title, body = _compose(notices, settings.address)
    files = [NamedFile(notice.file_name or "", notice.file) for notice in notices if notice.file]
    sending.send(settings, destination, title, body, files)


def _note_success(session: Session, notice_ids: Sequence[int], now: datetime) -> None:
    with writing(session):
        for notice in _notices(session, notice_ids):
            notice.attempts += 1
            notice.error = ""
            notice.send_at = None
            notice.sent_at = now
            notice.file = None


def _note_failure(session: Session, notice_ids: Sequence[int], error: str, now: datetime) -> None:
    with writing(session):
        notices = _notices(session, notice_ids)
        # They all get the same wait, so that they stay one message.
        earlier_failures = max((notice.attempts for notice in notices), default=0)
        wait = min(_FIRST_RETRY * 2 ** min(earlier_failures, _MAX_DOUBLINGS), _LONGEST_RETRY)
        for notice in notices:
            notice.attempts += 1
            notice.error = error
            notice.send_at = now + wait
            notice.sent_at = None


def _compose(notices: Sequence[Notice], server_address: str) -> tuple[str, str]:
    """The title and the body of one message that holds all the notices."""

    def body_with_link(notice: Notice) -> str:
        if not server_address:
            return notice.body
        return f"{notice.body}\n{server_address.rstrip('/')}{notice.path}"

    if len(notices) == 1:
        return notices[0].title, body_with_link(notices[0])

    in_full = notices[:_MAX_NOTICES_IN_FULL]
    other_titles = [notice.title for notice in notices[_MAX_NOTICES_IN_FULL:]]
    paragraphs = [f"{notice.title}\n{body_with_link(notice)}" for notice in in_full]
    if other_titles:
        paragraphs.append("\n".join([_("Also:"), *other_titles]))
    title = ngettext("%(num)s notice from assetapp", "%(num)s notices from assetapp", len(notices))
    return title, "\n\n".join(paragraphs)
