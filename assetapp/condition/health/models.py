"""What the health job stores, and the periods that people declare healthy."""

from datetime import datetime
from typing import Any

from sqlmodel import Field, SQLModel

from analytics.signals import Quantity
from assetapp.core.database.tables import Record, enum_field, json_field, ms_field
from assetapp.plant.results.models import Checkpoint


class HealthState(Checkpoint, table=True):
    """Where the job has got to with an asset. Derived: it can be rebuilt from the readings."""

    __tablename__ = "health_state"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    # Only the method version that wrote these four can read them. See `state`.
    findings: list[Any] = json_field(default_factory=list)
    baselines: Any = json_field(default_factory=dict)
    periods: list[Any] = json_field(default_factory=list)
    outlook: dict[str, Any] = json_field(default_factory=dict)
    last_reading_ms: int | None = ms_field(default=None)
    running: bool | None = None  # at the last reading
    error: str = ""  # why the last run failed, if it did


class LearningRestart(Record, table=True):
    """A period that someone declared healthy. Normal behaviour is learned afresh from it."""

    __tablename__ = "learning_restart"

    asset_id: int = Field(foreign_key="asset.id", index=True)
    start: datetime
    end: datetime | None = None


class Spell(SQLModel, table=True):
    """A signal's means against its baseline over six hours. Derived; the columns are `Spells`'."""

    __table_args__ = {"sqlite_with_rowid": False}

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity, primary_key=True)
    place: str = Field(primary_key=True)
    time_ms: int = ms_field(primary_key=True)
    first_ms: int = ms_field()
    measured: float
    expected: float
    excess: float  # the departure, in alert thresholds
    doubt: float  # the instruments' uncertainty
    input_power_w: float | None
    disturbed: float  # the share of the readings that cavitation explains


class Feed(SQLModel, table=True):
    """An asset's live sensors, whose readings arrive as they are taken. Derived."""

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity)  # of the sensor that reports most often
    last_ms: int = ms_field()
    usual_gap_ms: int = ms_field()
    overdue_ms: int = ms_field()
