"""The stored networks, with their nodes, pipes, pumps and imported files."""

from enum import StrEnum

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, Relationship, SQLModel

from assetapp.core.database.tables import Record, enum_field
from assetapp.plant.assets.models import Asset, Site, SiteRecord


class Passage(StrEnum):
    """Which ways water can pass through a pipe."""

    OPEN = "open"
    CLOSED = "closed"
    ONE_WAY = "one way"


class Network(SiteRecord, table=True):
    """A pipe network, either entered as nodes, pipes and pumps, or imported from `file_name`."""

    name: str = Field(unique=True)
    hazen_williams: bool = False
    least_pressure_pa: float | None = None  # at each outlet that has none of its own
    file_name: str = ""

    site: Site = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})

    @property
    def path(self) -> str:
        return f"/networks/{self.id}"


class NetworkFile(SQLModel, table=True):
    """An imported network's file. It has its own table, as it is too large for the change log."""

    __tablename__ = "network_file"

    network_id: int = Field(primary_key=True, foreign_key="network.id")
    text: str


class Part(Record):
    """What the nodes, pipes and pumps of a network have in common."""

    network_id: int = Field(foreign_key="network.id")
    name: str


class NetworkNode(Part, table=True):
    """A tank or a junction. An open outlet gives `outlet_flow_m3_s` at `outlet_pressure_pa`."""

    __tablename__ = "network_node"
    __table_args__ = (UniqueConstraint("network_id", "name"),)

    source: bool = False
    elevation_m: float
    demand_m3_s: float | None = None
    outlet_flow_m3_s: float | None = None
    outlet_pressure_pa: float | None = None
    least_pressure_pa: float | None = None
    least_flow_m3_s: float | None = None


class NetworkPipe(Part, table=True):
    """A pipe. `bore_m` is its bore when clean, and `scale_m` the thickness of its scale today."""

    __tablename__ = "network_pipe"
    __table_args__ = (UniqueConstraint("network_id", "name"),)

    start_id: int = Field(foreign_key="network_node.id")
    end_id: int = Field(foreign_key="network_node.id")
    length_m: float | None = None
    bore_m: float | None = None
    material: str = "steel"
    loss_k: float | None = None
    equipment_loss_m: float | None = None
    equipment_flow_m3_s: float | None = None
    scale_m: float | None = None
    least_flow_m3_s: float | None = None
    passage: Passage = enum_field(Passage, default=Passage.OPEN)


class NetworkPump(Part, table=True):
    """A pump. In an imported network, it only ties the file's pump of that name to an asset."""

    __tablename__ = "network_pump"
    __table_args__ = (UniqueConstraint("network_id", "name"),)

    asset_id: int = Field(foreign_key="asset.id")
    start_id: int | None = Field(default=None, foreign_key="network_node.id")
    end_id: int | None = Field(default=None, foreign_key="network_node.id")
    speed: float = 1.0  # as a share of the rated speed
    running: bool = True

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})
