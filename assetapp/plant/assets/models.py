"""The register's records: sites, assets and makers' curves."""

from datetime import date, datetime
from enum import StrEnum
from typing import Any, Optional
from zoneinfo import ZoneInfo

from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, enum_field, json_field, ms_field


class AssetType(StrEnum):
    PUMP = "pump"
    MOTOR = "motor"
    VALVE = "valve"
    PIPE = "pipe"
    TANK = "tank"
    WELL = "well"
    OTHER = "other"
    # A walk over other assets. Being in the register gives it plans, orders and a life record.
    ROUTE = "route"


class Criticality(StrEnum):
    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"


class Duty(StrEnum):
    DUTY = "duty"
    STANDBY = "standby"


class Status(StrEnum):
    IN_SERVICE = "in service"
    RETIRED = "retired"


class Site(Record, table=True):
    """A plant or station, whose assets share a clock, an altitude and a currency."""

    name: str = Field(unique=True)
    time_zone: str = "UTC"
    altitude_m: float | None = None
    currency: str = ""
    energy_price_per_kwh: float | None = None
    labour_rate_per_h: float | None = None
    crew_week_s: float | None = None

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self, now: datetime) -> date:
        """The site's local date at an instant."""
        return now.astimezone(self.zone).date()


class SiteRecord(Record):
    """The base of the small records that a site keeps, such as its bills."""

    site_id: int = Field(foreign_key="site.id")
    notes: str = ""


class Asset(Record, table=True):
    """A piece of equipment, or an inspection route.

    A pump carries its motor's nameplate itself, or takes it from a motor listed under it.
    """

    tag: str = Field(unique=True)
    name: str = ""
    type: AssetType = enum_field(AssetType, default=AssetType.PUMP)
    site_id: int = Field(foreign_key="site.id", index=True)
    parent_id: int | None = Field(default=None, foreign_key="asset.id", index=True)
    status: Status = enum_field(Status, default=Status.IN_SERVICE)
    criticality: Criticality = enum_field(Criticality, default=Criticality.MEDIUM)
    duty: Duty = enum_field(Duty, default=Duty.DUTY)
    notes: str = ""
    isolation: str = ""

    maker: str = ""
    model: str = ""
    serial_number: str = ""
    installed_on: date | None = None
    rated_flow_m3_s: float | None = None
    rated_head_m: float | None = None
    rated_speed_rpm: float | None = None
    best_flow_m3_s: float | None = None

    motor_power_w: float | None = None
    motor_efficiency: float | None = None
    rated_voltage_v: float | None = None
    rated_current_a: float | None = None
    rated_power_factor: float | None = None
    rated_frequency_hz: float | None = None
    service_factor: float | None = None
    phases: int | None = None
    insulation_class: str | None = None
    variable_speed: bool = False
    transmission_efficiency: float | None = None

    suction_bore_m: float | None = None
    discharge_bore_m: float | None = None
    suction_gauge_height_m: float | None = None
    discharge_gauge_height_m: float | None = None
    suction_level_m: float | None = None
    suction_loss_k: float | None = None
    discharge_loss_k: float | None = None

    liquid: str = "water"
    liquid_temperature_c: float | None = None
    density_kg_m3: float | None = None
    vapour_pressure_pa: float | None = None

    vibration_category: int = 2
    least_flow_share: float | None = None
    most_flow_share: float | None = None
    npsh_margin_m: float | None = None
    service: str | None = None
    voltage_unbalance: float | None = None
    current_unbalance: float | None = None
    overhaul_cost: float | None = None

    site: Site = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})
    parent: Optional["Asset"] = Relationship(sa_relationship_kwargs={"remote_side": "Asset.id"})

    @property
    def label(self) -> str:
        return f"{self.tag} · {self.name}" if self.name else self.tag

    @property
    def retired(self) -> bool:
        return self.status == Status.RETIRED

    @property
    def is_pump(self) -> bool:
        return self.type == AssetType.PUMP

    @property
    def is_route(self) -> bool:
        return self.type == AssetType.ROUTE


class Curve(Record, table=True):
    """The maker's data sheet. Each point has the fields of `CurvePoint`."""

    asset_id: int = Field(foreign_key="asset.id", unique=True)
    speed_rpm: float | None = None  # None is the pump's rated speed.
    points: list[dict[str, Any]] = json_field(default_factory=list)


class CatalogueCurve(Record, table=True):
    """A maker's data sheet that belongs to no asset. Its first four fields identify it."""

    __tablename__ = "catalogue_curve"

    model: str = Field(index=True)
    impeller_m: float | None = None
    stages: int | None = None
    speed_rpm: float | None = None
    points: list[dict[str, Any]] = json_field(default_factory=list)
    motor_power_w: float | None = None
    outside_diameter_m: float | None = None
    price: float | None = None


class StaleMark(Record, table=True):
    """An asset's results are out of date from this time on. The job takes marks off as it goes."""

    __tablename__ = "stale_mark"
    # An id must never be used again, or a job could take off a mark that it has not seen.
    __table_args__ = {"sqlite_autoincrement": True}  # noqa: RUF012

    asset_id: int = Field(foreign_key="asset.id", index=True)
    since_ms: int = ms_field()
