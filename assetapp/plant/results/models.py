"""Derived tables. All of them can be rebuilt from the readings."""

from enum import StrEnum

from sqlmodel import Field, SQLModel

from analytics.signals import Quantity
from assetapp.core.database.tables import Record, enum_field, ms_field


class Result(SQLModel, table=True):
    """One running instant of a pump. The columns are those of `Performance`."""

    __table_args__ = {"sqlite_with_rowid": False}

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    time_ms: int = ms_field(primary_key=True)
    speed_ratio: float | None
    flow_m3_s: float | None
    curve_flow_m3_s: float | None
    head_m: float | None
    input_power_w: float | None
    wire_to_water: float | None
    efficiency: float | None
    best_flow_share: float | None
    npsha_m: float | None
    npshr_m: float | None
    npsh_margin_m: float | None
    notes: int


# The attribute of a `Result` and of a `Performance` that holds each computed quantity.
COLUMNS = {
    Quantity.CURVE_FLOW: "curve_flow_m3_s",
    Quantity.HEAD: "head_m",
    Quantity.WIRE_TO_WATER: "wire_to_water",
    Quantity.EFFICIENCY: "efficiency",
    Quantity.BEST_FLOW_SHARE: "best_flow_share",
    Quantity.NPSH_AVAILABLE: "npsha_m",
    Quantity.NPSH_REQUIRED: "npshr_m",
    Quantity.NPSH_MARGIN: "npsh_margin_m",
}


class Rollup(SQLModel, table=True):
    """A summary of one signal's plausible values while the asset ran, over one UTC day."""

    __table_args__ = {"sqlite_with_rowid": False}

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity, primary_key=True)
    place: str = Field(primary_key=True)
    day_ms: int = ms_field(primary_key=True)
    count: int
    low: float
    mean: float
    high: float
    last_ms: int = ms_field()
    last: float


class Latest(SQLModel, table=True):
    """A signal's last plausible value while the asset ran."""

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    quantity: Quantity = enum_field(Quantity, primary_key=True)
    place: str = Field(primary_key=True)
    time_ms: int = ms_field()
    value: float
    estimated: bool


class Usage(SQLModel, table=True):
    """Running time and starts in one UTC day, as the readings show them, up to `last_ms`."""

    __table_args__ = {"sqlite_with_rowid": False}

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    day_ms: int = ms_field(primary_key=True)
    last_ms: int = ms_field()
    run_s: float
    starts: int


class Follower(StrEnum):
    """A job that builds on the health job's results. The values are stored."""

    ENERGY = "energy"
    SYSTEMS = "systems"
    WELLS = "wells"


class FollowerMark(Record, table=True):
    """A `StaleMark` that the health job has dealt with, and passed on to a follower."""

    __tablename__ = "follower_mark"
    # An id must never be used again, or a job could take off a mark that it has not seen.
    __table_args__ = ({"sqlite_autoincrement": True},)

    follower: Follower = enum_field(Follower)
    asset_id: int = Field(foreign_key="asset.id", index=True)
    since_ms: int = ms_field()


class Checkpoint(SQLModel):
    """The columns in which a job notes what it made a record's results from. See `staleness`."""

    method_version: int = 0  # 0 until a run has finished
    seen: str = ""  # a fingerprint of the record's settings
    revision: int = 0  # counts the job's writes
