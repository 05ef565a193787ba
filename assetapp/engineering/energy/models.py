"""The tables of bills, costs, stated use and daily sums."""

from datetime import date, datetime

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, SQLModel

from assetapp.core.database.tables import Record, json_field
from assetapp.plant.assets.models import SiteRecord
from assetapp.plant.results.models import Checkpoint

QUARTER_TYPE = "<f4"  # NumPy's type for the numbers in `EnergyDay.quarters`


class EnergyBill(SiteRecord, table=True):
    """A month's electricity bill. `pumps_only` is false if the meter feeds other loads too."""

    __tablename__ = "energy_bill"
    __table_args__ = (UniqueConstraint("site_id", "month"),)

    month: date  # its first day
    energy_j: float | None = None
    peak_w: float | None = None
    amount: float | None = None
    pumps_only: bool = False


class SiteCosts(SiteRecord, table=True):
    """What a site's pumping costs besides its energy."""

    __tablename__ = "site_costs"
    __table_args__ = (UniqueConstraint("site_id"),)

    operators: float | None = None
    operator_s_per_year: float | None = None
    labour_on_cost: float | None = None
    maintenance_per_year: float | None = None
    pumps_value: float | None = None
    pipes_value: float | None = None
    depreciation_per_year: float = 0.06
    pipe_length_m: float | None = None


class StatedUse(Record, table=True):
    """What someone says of a pump's work, for estimating the time that its readings miss."""

    __tablename__ = "stated_use"

    asset_id: int = Field(foreign_key="asset.id", unique=True)
    run_s_per_day: float | None = None
    volume_m3_per_day: float | None = None
    load_factor: float | None = None


class EnergyDay(SQLModel, table=True):
    """A pump's sums for one day on its site's clock, which the job derives from its results.

    From `covered_s` on, the columns are the fields of `Sums`.
    """

    __tablename__ = "energy_day"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    day: date = Field(primary_key=True)
    # The mean watts of each quarter of an hour, so that a new tariff needs no new sums.
    quarters: bytes
    covered_s: float
    powered_s: float
    energy_j: float
    from_current_j: float
    flow_covered_s: float
    flowing_s: float
    volume_m3: float
    from_curve_m3: float
    paired_j: float
    paired_m3: float
    seen_s: float
    run_s: float
    power_readings: float
    from_current_readings: float
    power_sum_w: float
    flow_readings: float
    from_curve_readings: float
    flow_sum_m3_s: float


class EnergyState(Checkpoint, table=True):
    """Where the job has got to with a pump. It can be worked out again."""

    __tablename__ = "energy_state"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    rests_from: datetime | None = None  # when a pump with dense readings was last summed

    # Unused. Format 0017 has these columns, and an upgrade drops nothing.
    time_zone: str = ""
    pump_mark: str = ""
    day_marks: dict[str, int] = json_field(default_factory=dict)
