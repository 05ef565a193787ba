from datetime import datetime
from enum import StrEnum

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, enum_field
from assetapp.plant.accounts.models import User


class NoticeSettings(Record, table=True):
    """One row, or none until an admin first saves it."""

    __tablename__ = "notice_settings"

    address: str = ""  # of this server, for links
    digest_hour: int = 7
    escalate_after_min: int = 60
    mail_host: str = ""
    mail_port: int = 587
    mail_security: str = "starttls"
    mail_user: str = ""
    mail_password: str = ""
    mail_sender: str = ""


class Delivery(StrEnum):
    AT_ONCE = "at once"
    DIGEST = "digest"
    ESCALATION = "escalation"
    REPORTS = "reports"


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
        """Never the URL, which holds a secret."""
        return self.name or (self.user.email if self.user else "") or self.url.partition(":")[0]

    @property
    def reachable(self) -> bool:
        return self.active and (self.user is None or self.user.active)


class Notice(Record, table=True):
    """The outbox. A notice stays until it is sent, however long that takes."""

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
