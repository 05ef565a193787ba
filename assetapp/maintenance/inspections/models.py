"""Inspections, the templates that ask them, and the stops of routes."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic import BaseModel
from sqlalchemy import UniqueConstraint
from sqlmodel import Field, Relationship

from analytics.signals import Quantity, Signal
from assetapp.core.database.tables import Record, json_field
from assetapp.plant.assets.models import Asset


class ItemKind(StrEnum):
    CHECK = "check"
    CHOICE = "choice"
    READING = "reading"
    NOTE = "note"
    PHOTO = "photo"


class Item(BaseModel):
    """One question. A choice has `good` and `failing` answers; a reading has a quantity."""

    kind: ItemKind
    label: str = ""
    required: bool = False
    quantity: Quantity | None = None
    place: str = ""
    good: list[str] = []
    failing: list[str] = []

    @property
    def signal(self) -> Signal | None:
        return Signal(self.quantity, self.place) if self.quantity else None


class Template(Record, table=True):
    name: str = Field(unique=True)
    questions: list[dict[str, Any]] = json_field(default_factory=list)

    @property
    def items(self) -> list[Item]:
        return [Item.model_validate(question) for question in self.questions]


class Stop(Record, table=True):
    """An asset on a route. With no template it gets the usual inspection for its type."""

    __table_args__ = (UniqueConstraint("route_id", "asset_id"),)

    route_id: int = Field(foreign_key="asset.id")
    position: int
    asset_id: int = Field(foreign_key="asset.id", index=True)
    template_id: int | None = Field(default=None, foreign_key="template.id")

    asset: Asset = Relationship(
        sa_relationship_kwargs={"lazy": "joined", "foreign_keys": "Stop.asset_id"}
    )
    template: Template | None = Relationship(sa_relationship_kwargs={"lazy": "joined"})


class Inspection(Record, table=True):
    # Made on the phone, so that one sent twice is stored once.
    key: str = Field(unique=True)
    asset_id: int = Field(foreign_key="asset.id", index=True)
    round_id: int | None = Field(default=None, foreign_key="work_order.id", index=True)
    at: datetime
    received_at: datetime
    user_id: int | None = Field(foreign_key="account.id")
    note: str = ""
    # Each has a label, and `passed`, `text` or both. Kept as asked, whatever the template becomes.
    answers: list[dict[str, Any]] = json_field(default_factory=list)
    failed: bool = False
    batch_id: int | None = Field(default=None, foreign_key="batch.id")

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})


class FailedCheck(Record, table=True):
    """Links a failed answer to the order that deals with it."""

    __tablename__ = "failed_check"

    inspection_id: int = Field(foreign_key="inspection.id", index=True)
    label: str
    order_id: int = Field(foreign_key="work_order.id", index=True)
