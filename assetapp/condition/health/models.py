from datetime import datetime
from typing import Any

from sqlmodel import Field, SQLModel

from analytics.signals import Quantity
from assetapp.core.database.tables import Record, enum_field, json_field, ms_field


class HealthState(SQLModel, table=True):
    """Where the job has got to with an asset. Derived: it can be rebuilt from the readings."""

    __tablename__ = "health_state"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    # Counts the job's writes, so that of two runs at once only one goes on.
    revision: int = 0
    # The `METHOD_VERSION` that made the next four, which mean nothing to another.
    method_version: int = 0
    findings: list[Any] = json_field(default_factory=list)
    baselines: Any = json_field(default_factory=dict)
    periods: list[Any] = json_field(default_factory=list)
    outlook: dict[str, Any] = json_field(default_factory=dict)
    last_reading_ms: int | None = ms_field(default=None)
    running: bool | None = None
    error: str = ""


class LearningRestart(Record, table=True):
    """Someone vouches for the asset from this time on: its normal behaviour is learned afresh."""

    __tablename__ = "learning_restart"

    asset_id: int = Field(foreign_key="asset.id", index=True)
    start: datetime
    end: datetime | None = None


class Spell(SQLModel, table=True):
    """A signal against its baseline over some hours. Derived; the columns are those of `Spells`."""

    __table_args__ = {"sqlite_with_rowid": False}

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity, primary_key=True)
    place: str = Field(primary_key=True)
    time_ms: int = ms_field(primary_key=True)
    first_ms: int = ms_field()
    measured: float
    expected: float
    excess: float
    doubt: float
    input_power_w: float | None
    disturbed: float


class Feed(SQLModel, table=True):
    """Sensors whose readings have been arriving as they were taken. Derived."""

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity)  # of the one that reports most often
    last_ms: int = ms_field()
    usual_gap_ms: int = ms_field()
    overdue_ms: int = ms_field()
