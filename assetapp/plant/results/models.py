"""Derived tables. All of them can be rebuilt from the readings."""

from sqlmodel import Field, SQLModel

from analytics.signals import Quantity
from assetapp.core.database.tables import enum_field, ms_field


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


# Where each worked-out quantity is, in a `Result` and in a `Performance`.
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
    """A signal's believable running values in one UTC day."""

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
    """A signal's last believable running value."""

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
