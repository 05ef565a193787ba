"""The tables of wells, their tests and their logged days."""

from datetime import date
from typing import Any

from scipy.constants import day, hour
from sqlmodel import Field, SQLModel

from analytics.hydraulics.well_limits import LONGEST_STANDSTILL_S, MOST_SAND_KG_M3
from assetapp.core.database.tables import Record, json_field, ms_field
from assetapp.plant.results.models import Checkpoint


class Well(Record, table=True):
    """The data of an asset that is a well. Depths are below the wellhead."""

    asset_id: int = Field(foreign_key="asset.id", unique=True)
    depth_m: float | None = None
    setting_m: float | None = None  # of the first impeller
    top_flange_m: float | None = None
    cooling_sleeve: bool = False
    yield_m3_s: float | None = None
    specific_capacity_m2_s: float | None = None  # when new
    daily_volume_m3: float | None = None
    daily_pumping_s: float = 12 * hour

    bore_m: float | None = None
    transmissivity_m2_s: float | None = None
    storativity: float | None = None
    season_s: float = 182.5 * day

    recovery_s: float = 4 * hour
    most_capacity_loss: float = 0.2
    longest_standstill_s: float = LONGEST_STANDSTILL_S
    most_sand_kg_m3: float = MOST_SAND_KG_M3
    # These two, if given, take the place of the published limits.
    least_rest_s: float | None = None
    least_cover_m: float | None = None


class WellTest(Record, table=True):
    """What was measured at a well by hand. A step test is several of these on one day.

    Depths are as the tape read them, from a datum that is `datum_m` above the wellhead.
    """

    __tablename__ = "well_test"

    asset_id: int = Field(foreign_key="asset.id", index=True)
    day: date
    static_m: float | None = None
    pumping_m: float | None = None
    flow_m3_s: float | None = None
    datum: str = ""
    datum_m: float = 0.0
    sand_kg_m3: float | None = None
    insulation_ohm: float | None = None
    notes: str = ""

    @property
    def static_depth_m(self) -> float | None:
        """The static level, below the wellhead."""
        return None if self.static_m is None else self.static_m - self.datum_m

    @property
    def pumping_depth_m(self) -> float | None:
        """The pumping level, below the wellhead."""
        return None if self.pumping_m is None else self.pumping_m - self.datum_m


class WellDay(SQLModel, table=True):
    """A `LoggedDay` of the well's pump, which the job derives from its readings."""

    __tablename__ = "well_day"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    day_ms: int = ms_field(primary_key=True)
    figures: dict[str, Any] = json_field()


class WellCheck(Checkpoint, table=True):
    """Where the job has got to with a well, and the derived figures that the list shows."""

    __tablename__ = "well_check"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    static_m: float | None = None
    pumping_m: float | None = None
    drawdown_m: float | None = None
    specific_capacity_m2_s: float | None = None
    submergence_m: float | None = None
    broken: int = 0  # how many limits are broken
    watched: int = 0  # how many limits there is enough data to judge

    # Unused. Format 0017 has this column, and an upgrade drops nothing.
    progress: dict[str, Any] = json_field(default_factory=dict)
