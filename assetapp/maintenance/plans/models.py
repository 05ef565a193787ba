"""Plans and their occurrences, task libraries, and lubrication points."""

from datetime import date
from enum import StrEnum
from typing import Any

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.maintenance.plans.triggers import Triggers
from assetapp.maintenance.work_orders.models import Priority, WorkOrder
from assetapp.plant.assets.models import Asset


class Basis(StrEnum):
    """What the next occurrence is counted from: when the last was due, or when it was done."""

    FIXED = "fixed"
    FLOATING = "floating"


class Task(Record):
    """What a plan and a library's task have in common."""

    task: str
    every: str = ""  # As in files: "500 h or 3 months".
    basis: Basis = enum_field(Basis, default=Basis.FIXED)
    lead_days: int = 0
    priority: Priority = enum_field(Priority, default=Priority.MEDIUM)
    trade: str = ""
    estimated_s: float | None = None
    description: str = ""
    checklist: str = ""
    lubricates: bool = False
    renews: str | None = None  # The item that it replaces with a new one.

    @property
    def triggers(self) -> Triggers:
        return Triggers.parse(self.every) if self.every else Triggers()


class Plan(Task, table=True):
    """A task that recurs on one asset."""

    __table_args__ = (UniqueConstraint("asset_id", "task"),)

    asset_id: int = Field(foreign_key="asset.id")
    first_due: date | None = None
    planned_parts: list[dict[str, Any]] = json_field(default_factory=list)  # part_id, quantity
    assignee_id: int | None = Field(default=None, foreign_key="account.id")
    active: bool = True
    # The day it was last resumed. Dates that passed during a pause are not owed.
    resumed_on: date | None = None

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})

    @property
    def running(self) -> bool:
        return self.active and not self.asset.retired


class Occurrence(Record, table=True):
    """A date on which a plan fell due. With no order, it passed while an earlier one was open."""

    __table_args__ = (UniqueConstraint("plan_id", "due"),)

    plan_id: int = Field(foreign_key="plan.id")
    due: date
    first_due: date | None = None  # as the plan had it then, which shows a later change
    # If hours or starts brought it due: the lifetime total at which they did, by quantity.
    totals: dict[str, float] = json_field(default_factory=dict)
    order_id: int | None = Field(default=None, foreign_key="work_order.id", index=True)

    order: WorkOrder | None = Relationship(sa_relationship_kwargs={"lazy": "joined"})


class Library(Record, table=True):
    name: str = Field(unique=True)
    shipped_as: str | None = Field(default=None, unique=True)  # its key, if it came built in


class LibraryTask(Task, table=True):
    __tablename__ = "library_task"

    library_id: int = Field(foreign_key="library.id", index=True)
    for_standby: bool = False
    origin: str = ""


class LubricationPoint(Record, table=True):
    __tablename__ = "lubrication_point"

    asset_id: int = Field(foreign_key="asset.id", index=True)
    place: str
    lubricant: str
    quantity: str = ""
    method: str = ""

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})

    @property
    def step(self) -> str:
        """The point's line in a checklist."""
        details = filter(None, [self.lubricant, self.quantity, self.method])
        return f"{self.place}: {', '.join(details)}"
