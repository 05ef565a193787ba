"""The mail server, who is told of what, and the outbox."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, enum_field
from assetapp.plant.accounts.models import User


class NamedFile(NamedTuple):
    """A file that goes with a message."""

    name: str
    content: bytes


class NoticeSettings(Record, table=True):
    """The mail server and the timing. There is one row, or none until an admin saves it."""

    __tablename__ = "notice_settings"

    address: str = ""  # of this server, for links
    digest_hour: int = 7
    escalate_after_min: int = 60
    mail_host: str = ""
    mail_port: int = 587
    mail_security: str = "starttls"  # or "ssl", or "insecure"
    mail_user: str = ""
    mail_password: str = ""
    mail_sender: str = ""


class Delivery(StrEnum):
    """When a destination is sent its notices."""

    AT_ONCE = "at once"
    DIGEST = "digest"
    ESCALATION = "escalation"  # only when nobody answers in time
    REPORTS = "reports"  # only scheduled reports


class Destination(Record, table=True):
    """Who is told of what: at an Apprise `url`, or with none at the user's e-mail address."""

    user_id: int | None = Field(default=None, foreign_key="account.id")
    url: str = ""
    name: str = ""
    site_id: int | None = Field(default=None, foreign_key="site.id")
    least_severity: int = 1
    delivery: Delivery = enum_field(Delivery, default=Delivery.AT_ONCE)
    active: bool = True

    user: User | None = Relationship(sa_relationship_kwargs={"lazy": "joined"})

    @property
    def label(self) -> str:
        """A name to show. It is never the whole URL, which holds a secret."""
        if self.name:
            return self.name
        if self.user:
            return self.user.email
        scheme, _colon, _secret = self.url.partition(":")
        return scheme

    @property
    def reachable(self) -> bool:
        """Whether it is switched on, and its user, if it has one, is not disabled."""
        return self.active and (self.user is None or self.user.active)


class Notice(Record, table=True):
    """An entry of the outbox. It is tried until it is sent, however long that takes."""

    __table_args__ = (UniqueConstraint("key", "destination_id"),)

    key: str  # names the event, so that it is queued once
    destination_id: int = Field(foreign_key="destination.id")
    title: str
    body: str
    path: str  # of the page that it is about
    created_at: datetime
    # When to try next; None once it is sent.
    send_at: datetime | None = Field(index=True)
    sent_at: datetime | None = None
    attempts: int = 0
    error: str = ""
    file_name: str | None = None
    file: bytes | None = None  # dropped once it is sent

    destination: Destination = Relationship(sa_relationship_kwargs={"lazy": "joined"})
