"""Work orders, their history and their costs."""

from collections import Counter
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.core.values.fields import lines_of
from assetapp.plant.assets.models import Asset


class OrderType(StrEnum):
    PREVENTIVE = "preventive"
    CORRECTIVE = "corrective"
    PREDICTIVE = "predictive"


class OrderStatus(StrEnum):
    OPEN = "open"
    IN_PROGRESS = "in progress"
    ON_HOLD = "on hold"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


UNFINISHED = (OrderStatus.OPEN, OrderStatus.IN_PROGRESS, OrderStatus.ON_HOLD)


class Priority(StrEnum):
    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"
    URGENT = "urgent"


class WorkOrder(Record, table=True):
    __tablename__ = "work_order"

    number: str = Field(unique=True)
    asset_id: int = Field(foreign_key="asset.id", index=True)
    title: str
    description: str = ""
    type: OrderType = enum_field(OrderType, default=OrderType.CORRECTIVE)
    priority: Priority = enum_field(Priority, default=Priority.MEDIUM)
    status: OrderStatus = enum_field(OrderStatus, default=OrderStatus.OPEN, index=True)
    due: date | None = None
    trade: str = ""
    estimated_s: float | None = None
    assignee_id: int | None = Field(default=None, foreign_key="account.id")
    created_at: datetime
    closed_at: datetime | None = None
    created_by_id: int | None = Field(default=None, foreign_key="account.id")
    # Seen only by planners, admins and the assignee.
    restricted: bool = False
    planned: bool = False  # made by a plan

    checklist: str = ""  # a step on each line
    ticked: list[str] = json_field(default_factory=list)
    planned_parts: list[dict[str, Any]] = json_field(default_factory=list)  # part_id, quantity
    deferred_from: date | None = None  # the due date before the first deferral
    for_shutdown: bool = False  # on hold until the next shutdown

    down_from: datetime | None = None
    down_until: datetime | None = None
    failure_mode: str | None = None
    failure_cause: str | None = None
    failed_item: str | None = None  # In an order that is not corrective, the item renewed.

    asset: Asset = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})

    @property
    def unfinished(self) -> bool:
        return self.status in UNFINISHED

    @property
    def steps(self) -> dict[str, bool]:
        """The checklist, and whether each step is done."""
        steps = {}
        times_seen: Counter[str] = Counter()
        for line in lines_of(self.checklist):
            times_seen[line] += 1
            # A step that comes again is numbered, so that each can be ticked.
            step = line if times_seen[line] == 1 else f"{line} ({times_seen[line]})"
            steps[step] = step in self.ticked
        return steps

    @property
    def path(self) -> str:
        """The address of the order's page, to which notices link."""
        return f"/orders/{self.id}"

    @property
    def downtime_s(self) -> float | None:
        if self.down_from and self.down_until:
            return (self.down_until - self.down_from).total_seconds()
        return None

    @property
    def closed_on(self) -> date | None:
        return self.asset.site.today(self.closed_at) if self.closed_at else None

    def stops_asset(self, now: datetime) -> bool:
        """Whether its downtime has begun, and has no end yet."""
        return self.down_from is not None and self.down_from <= now and self.down_until is None

    def days_late(self, now: datetime) -> int:
        """Days past due on the site's calendar: today, or when it was completed."""
        if self.due is None or self.status == OrderStatus.CANCELLED:
            return 0
        last_day = self.closed_on or self.asset.site.today(now)
        return max(0, (last_day - self.due).days)


class EventKind(StrEnum):
    CREATED = "created"
    EDITED = "edited"
    ASSIGNED = "assigned"
    STARTED = "started"
    HELD = "held"
    COMPLETED = "completed"
    CANCELLED = "cancelled"
    REOPENED = "reopened"
    DEFERRED = "deferred"
    HELD_FOR_SHUTDOWN = "held for shutdown"
    COMMENTED = "commented"
    TICKED = "ticked"
    COSTED = "costed"


class OrderEvent(Record, table=True):
    """A line in an order's history."""

    __tablename__ = "order_event"

    order_id: int = Field(foreign_key="work_order.id", index=True)
    at: datetime
    user_id: int | None = Field(foreign_key="account.id")
    kind: EventKind = enum_field(EventKind)
    note: str = ""


class OrderCost(Record, table=True):
    """A cost other than parts, in the site's currency. It is labour if `labour_s` is set."""

    __tablename__ = "order_cost"

    order_id: int = Field(foreign_key="work_order.id", index=True)
    at: datetime
    worker_id: int | None = Field(default=None, foreign_key="account.id")
    description: str = ""
    labour_s: float | None = None
    amount: float | None = None  # Unknown for labour with no rate.
