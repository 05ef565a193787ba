"""Alerts, and the evidence that is stored with them."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic import BaseModel, TypeAdapter
from sqlalchemy import Index, text
from sqlmodel import Field, Relationship, col

from analytics.arrays import BEGINNING_MS
from analytics.condition.causes import Suspect
from analytics.condition.findings import AlertKind, Method, Severity
from analytics.condition.standards import Origin
from analytics.signals import Quantity, Signal
from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.core.values.times import to_ms
from assetapp.maintenance.parts.models import Stock
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.assets.models import Asset, Site

_NOT_ABOUT_CONDITION = (AlertKind.MAINTENANCE_DUE, AlertKind.LOW_STOCK)
SUSPECTS = TypeAdapter(list[Suspect])
# The subject of the alert that all of an asset's sensors have stopped reporting.
FEED = "feed"


def _unique_while(condition: str, name: str, *columns: str) -> Index:
    """A partial index: the columns are unique among the rows that meet the condition."""
    where = text(condition)
    return Index(name, *columns, unique=True, sqlite_where=where, postgresql_where=where)


class Observation(BaseModel):
    """A reading beside the limit or expected value that it was compared with."""

    time_ms: int
    measured: float
    reference: float
    zone: str | None = None  # of vibration severity


class Clue(BaseModel):
    """What one check saw during an alert, in SI. Kept as numbers, to be worded for each user."""

    method: Method
    quantity: Quantity
    place: str
    severity: int
    since_ms: int
    ongoing: bool
    worst: Observation
    latest: Observation
    origin: Origin | None = None

    @property
    def signal(self) -> Signal:
        return Signal(self.quantity, self.place)


class Statement(BaseModel):
    """What a job found, for an alert that no check of a single reading raises.

    Its texts are marked with `N_`. A number is in SI, with the name of its `Dimension`.
    """

    text: str
    values: dict[str, str | tuple[float, str]] = {}
    task: str  # the title of its work order
    advice: str
    path: str  # of the page with the evidence
    since_ms: int
    latest_ms: int  # the last reading that showed it
    severity: Severity = Severity.WARNING


class Verdict(StrEnum):
    """What staff found when they looked."""

    CONFIRMED = "confirmed"
    FALSE = "false"


class Alert(Record, table=True):
    """One episode of a problem. It is `withdrawn` if corrected data shows it never happened."""

    __table_args__ = (
        _unique_while("cleared IS NULL", "one_open_alert", "asset_id", "kind", "subject"),
        _unique_while("cleared IS NULL AND asset_id IS NULL", "one_open_store_alert", "subject"),
    )

    asset_id: int | None = Field(default=None, foreign_key="asset.id", index=True)
    stock_id: int | None = Field(default=None, foreign_key="stock.id")  # in place of an asset
    kind: AlertKind = enum_field(AlertKind)
    subject: str = ""  # The plan or the instrument, where there is one.
    severity: int = Severity.WARNING.value
    since: datetime
    cleared: datetime | None = None
    withdrawn: bool = False
    raised_at: datetime
    evidence: list[dict[str, Any]] = json_field(default_factory=list)
    causes: list[dict[str, Any]] = json_field(default_factory=list)
    stated: dict[str, Any] = json_field(default_factory=dict)
    order_id: int | None = Field(default=None, foreign_key="work_order.id", index=True)

    verdict: Verdict | None = enum_field(Verdict, default=None)
    verdict_at: datetime | None = None
    verdict_by_id: int | None = Field(default=None, foreign_key="account.id")
    verdict_note: str = ""

    acknowledged_at: datetime | None = None
    acknowledged_by_id: int | None = Field(default=None, foreign_key="account.id")
    snoozed_until: datetime | None = None
    # The severity that people were last told of, and when. 0 means not yet.
    announced_severity: int = 0
    announced_at: datetime | None = None
    escalated_at: datetime | None = None

    asset: Asset | None = Relationship(sa_relationship_kwargs={"lazy": "joined"})
    stock: Stock | None = Relationship(sa_relationship_kwargs={"lazy": "selectin"})
    order: WorkOrder | None = Relationship(sa_relationship_kwargs={"lazy": "joined"})

    @property
    def site(self) -> Site:
        place = self.asset or (self.stock.store if self.stock else None)
        assert place is not None
        return place.site

    def snoozed(self, now: datetime) -> bool:
        return self.snoozed_until is not None and now < self.snoozed_until

    @property
    def false_alarm(self) -> bool:
        return self.verdict == Verdict.FALSE

    @property
    def suspects(self) -> list[Suspect]:
        """The possible causes, the likeliest first."""
        return SUSPECTS.validate_python(self.causes)

    @property
    def clues(self) -> list[Clue]:
        """The evidence, the most telling first."""
        return [Clue.model_validate(clue) for clue in self.evidence]

    @property
    def statement(self) -> Statement | None:
        return Statement.model_validate(self.stated) if self.stated else None

    @property
    def latest_ms(self) -> int:
        """The time of the last reading that showed the problem."""
        if statement := self.statement:
            return statement.latest_ms
        return max((clue.latest.time_ms for clue in self.clues), default=BEGINNING_MS)

    @property
    def critical(self) -> bool:
        return self.severity == Severity.CRITICAL

    @property
    def about_condition(self) -> bool:
        return self.kind not in _NOT_ABOUT_CONDITION

    @property
    def awaits_reading(self) -> bool:
        """Whether the work is done, and no reading since has shown that the problem remains."""
        if self.cleared or self.order is None or self.order.status != OrderStatus.COMPLETED:
            return False
        closed_at = self.order.closed_at
        return closed_at is not None and self.latest_ms <= to_ms(closed_at)

    @property
    def has_hidden_order(self) -> bool:
        """Whether its order is a restricted one that the session's user may not see."""
        return self.order_id is not None and self.order is None

    @property
    def needs_order(self) -> bool:
        """Whether it has no order yet, or its last order is closed and the problem remains."""
        if self.withdrawn or self.false_alarm or not self.about_condition:
            return False
        if self.awaits_reading or self.has_hidden_order:
            return False
        if self.order is None:
            return True
        return self.cleared is None and not self.order.unfinished


ABOUT_CONDITION = col(Alert.kind).not_in(_NOT_ABOUT_CONDITION)
IS_OPEN = col(Alert.cleared).is_(None)
IS_CLEARED = col(Alert.cleared).is_not(None) & ~col(Alert.withdrawn)
