"""The tables of systems, their pumps and their sections."""

from datetime import date
from enum import StrEnum
from typing import Any

from sqlmodel import Field, Relationship

from analytics.hydraulics.duty import Arrangement
from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.results.models import Checkpoint


class Control(StrEnum):
    """What sets the flow."""

    PIPEWORK = "pipework"  # The pumps give what they can, as into a tank.
    DEMAND = "demand"  # Taps or a control valve do, and the system curve is the least head needed.


class Side(StrEnum):
    """Where a section lies, in the order of the flow. Each pump has its own of the middle two."""

    COMMON_SUCTION = "common suction"
    SUCTION = "suction"
    DISCHARGE = "discharge"
    COMMON_DISCHARGE = "common discharge"


class PumpSystem(Record, table=True):
    """The source, pipework and delivery that one or more pumps work on.

    Levels are above the pumps' impeller centre. A `fitted` curve stands in for the sections.
    """

    __tablename__ = "pump_system"

    name: str = Field(unique=True)
    site_id: int = Field(foreign_key="site.id")
    arrangement: Arrangement = enum_field(Arrangement, default=Arrangement.PARALLEL)
    control: Control = enum_field(Control, default=Control.PIPEWORK)
    hazen_williams: bool = False
    suction_level_m: float | None = None
    suction_pressure_pa: float | None = None
    delivery_level_m: float | None = None
    delivery_pressure_pa: float | None = None
    specific_capacity_m2_s: float | None = None  # of a well that the pumps draw on
    required_flow_m3_s: float | None = None
    sound_from: date | None = None  # Changes are counted from here, or else the first readings.
    notes: str = ""

    fitted_static_m: float | None = None
    fitted_k_s2_m5: float | None = None
    fitted_on: dict[str, Any] = json_field(default_factory=dict)  # first, last, count, scatter_m

    site: Site = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})

    @property
    def fitted(self) -> bool:
        return self.fitted_k_s2_m5 is not None

    @property
    def fitted_period(self) -> tuple[date, date]:
        """The first and last day of the readings that a fitted curve comes from."""
        first = date.fromisoformat(self.fitted_on["first"])
        last = date.fromisoformat(self.fitted_on["last"])
        return first, last

    @property
    def path(self) -> str:
        return f"/systems/{self.id}"


class SystemPump(Record, table=True):
    """A pump's place in a system. `trim` is its impeller's diameter over that of its curve."""

    __tablename__ = "system_pump"

    system_id: int = Field(foreign_key="pump_system.id", index=True)
    asset_id: int = Field(foreign_key="asset.id", unique=True)
    trim: float = 1.0

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})


class Section(Record, table=True):
    """A length of pipe with its fittings, a piece of equipment, or both.

    Sections of one `parallel_group` lie side by side, but those of one `branch` follow each other.
    """

    __tablename__ = "pipe_section"

    system_id: int = Field(foreign_key="pump_system.id", index=True)
    name: str
    side: Side = enum_field(Side, default=Side.COMMON_DISCHARGE)
    length_m: float | None = None
    nominal_in: float | None = None
    schedule: str = "40"
    bore_m: float | None = None  # in place of the schedule's
    material: str = "steel"
    roughness_m: float | None = None  # in place of the material's
    hazen_williams_c: float | None = None
    fittings: dict[str, int] = json_field(default_factory=dict)
    from_bore_m: float | None = None  # of what comes before, where the bore changes suddenly
    loss_k: float | None = None
    equipment_loss_m: float | None = None
    equipment_flow_m3_s: float | None = None
    copies: int = 1  # alike, and side by side
    parallel_group: str = ""
    branch: str = ""


class SystemCheck(Checkpoint, table=True):
    """What the job last made of a system. It can be worked out again."""

    __tablename__ = "system_check"

    system_id: int = Field(primary_key=True, foreign_key="pump_system.id")
    diagnosis: dict[str, Any] = json_field(default_factory=dict)
