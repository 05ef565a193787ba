"""The mappings of topics, each listener's state, and the latest bad messages."""

from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import BigInteger, UniqueConstraint
from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.plant.assets.models import Asset

# A running listener writes to its row about this often, even with nothing to tell.
HEARTBEAT = timedelta(seconds=30)
_MAX_SILENCE = 4 * HEARTBEAT


class Mapping(Record, table=True):
    """Where a value is in the messages of some topics, and which point it belongs to."""

    __tablename__ = "sensor_mapping"
    __table_args__ = (UniqueConstraint("topic", "field", "asset_id"),)

    topic: str  # a filter
    field: str = ""  # empty for a bare number
    time_field: str = ""  # empty for the time of arrival
    asset_id: int = Field(foreign_key="asset.id")
    header: str  # as in a readings file, such as `flow [m3/h]`
    heard_at: datetime | None = None

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined"})


class State(StrEnum):
    CONNECTED = "connected"
    RETRYING = "retrying"
    STOPPED = "stopped"


class Listener(Record, table=True):
    """One session at one broker, as `assetapp mqtt` last left it."""

    __tablename__ = "sensor_listener"
    __table_args__ = (UniqueConstraint("broker", "client_id"),)

    broker: str
    client_id: str
    state: State = enum_field(State, default=State.RETRYING)
    problem: str = ""
    alive_at: datetime
    heard_at: datetime | None = None
    messages: int = Field(default=0, sa_type=BigInteger)
    readings: int = Field(default=0, sa_type=BigInteger)
    bad_messages: int = Field(default=0, sa_type=BigInteger)
    # The broker keeps subscriptions between runs, and cannot be asked which.
    topics: list[str] = json_field(default_factory=list)
    # Those of the latest messages stored, whose acknowledgements may not have reached the broker.
    fingerprints: list[int] = json_field(default_factory=list)

    def is_silent(self, now: datetime) -> bool:
        """Whether it was killed or cannot write, so that `state` no longer holds."""
        return self.state != State.STOPPED and now - self.alive_at > _MAX_SILENCE


class BadMessage(Record, table=True):
    """One of the latest messages that could not be stored in full."""

    __tablename__ = "sensor_bad_message"

    received_at: datetime
    topic: str
    payload: str  # its beginning
    reason: str
    unmapped: bool  # whether a mapping for its topic might mend it
