"""Measuring points, their readings, and the history of what was voided."""

from datetime import datetime

from sqlalchemy import Index, UniqueConstraint
from sqlmodel import Field, SQLModel

from analytics.signals import Quantity, Signal
from assetapp.core.database.tables import Record, enum_field, json_field, ms_field
from assetapp.plant.accounts import models as _accounts  # noqa: F401  (its table is referred to)


class Point(Record, table=True):
    """A measuring point: a quantity at a place on an asset."""

    __table_args__ = (UniqueConstraint("asset_id", "quantity", "place"),)

    asset_id: int = Field(foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity)
    place: str = ""
    # Limits of its own, in SI, which replace the default ones.
    warning: float | None = None
    critical: float | None = None
    # The instrument is right to ± this share of the reading, plus this amount.
    accuracy_share: float | None = None
    accuracy: float | None = None

    @property
    def signal(self) -> Signal:
        return Signal(self.quantity, self.place)


class Batch(Record, table=True):
    """Readings that arrived together. They stay hidden until the batch is `complete`."""

    __table_args__ = (Index(None, "complete"), {"sqlite_autoincrement": True})

    source: str  # "inspection", "correction", or a file's name
    received_at: datetime
    user_id: int | None = Field(foreign_key="account.id")
    complete: bool
    # Where to find its readings, which have no index by batch.
    point_ids: list[int] = json_field()
    first_ms: int = ms_field()
    last_ms: int = ms_field()
    new_point_ids: list[int] = json_field()  # the points that were made for it


class Reading(SQLModel, table=True):
    """A point's value at one time, in SI."""

    __table_args__ = {"sqlite_with_rowid": False}

    point_id: int = Field(primary_key=True, foreign_key="point.id")
    time_ms: int = ms_field(primary_key=True)
    value: float
    batch_id: int  # No foreign key: it would make deleting a batch scan every reading.


class VoidedReading(Record, table=True):
    """A reading that was taken back or corrected."""

    __tablename__ = "voided_reading"
    __table_args__ = (Index(None, "point_id", "time_ms"),)

    point_id: int = Field(foreign_key="point.id")
    time_ms: int = ms_field()
    value: float
    batch_id: int
    voided_at: datetime
    user_id: int | None = Field(foreign_key="account.id")
    reason: str
    replaced_by: int | None = None  # the batch whose value took its place


class CounterChange(Record, table=True):
    """A counter rolled over or was replaced: from this time on, add `offset` for lifetime use."""

    __tablename__ = "counter_change"
    __table_args__ = (UniqueConstraint("point_id", "time_ms"),)

    point_id: int = Field(foreign_key="point.id")
    time_ms: int = ms_field()
    kind: str  # "rollover" or "new-meter"
    offset: float
