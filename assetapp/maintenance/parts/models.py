"""Spare parts, the stores that keep them, and each movement of stock."""

from datetime import datetime

from sqlalchemy import CheckConstraint, UniqueConstraint
from sqlmodel import Field, Relationship, SQLModel, col

from assetapp.core.database.tables import Record
from assetapp.core.values import display
from assetapp.plant.assets.models import Site

_JOINED = {"lazy": "joined", "innerjoin": True}


class Part(Record, table=True):
    number: str = Field(unique=True)
    name: str = ""
    unit: str = ""  # such as kg; empty for pieces
    notes: str = ""

    @property
    def label(self) -> str:
        return f"{self.number} · {self.name}" if self.name else self.number

    def count(self, quantity: float) -> str:
        """A quantity of this part with its unit, such as "2.5 kg"."""
        return f"{display.amount(quantity, as_typed=True)} {self.unit}".strip()


class PartUse(SQLModel, table=True):
    """An asset takes this part."""

    __tablename__ = "part_use"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    part_id: int = Field(primary_key=True, foreign_key="part.id", index=True)


class Store(Record, table=True):
    name: str = Field(unique=True)
    site_id: int = Field(foreign_key="site.id")

    site: Site = Relationship(sa_relationship_kwargs=_JOINED)


class Stock(Record, table=True):
    """A part in a store. `quantity` is the sum of its movements. Costs are the site's."""

    __table_args__ = (
        UniqueConstraint("part_id", "store_id"),
        CheckConstraint("quantity >= 0", name="stock_not_negative"),
    )

    part_id: int = Field(foreign_key="part.id")
    store_id: int = Field(foreign_key="store.id")
    quantity: float = 0.0
    minimum: float | None = None
    unit_cost: float | None = None

    part: Part = Relationship(sa_relationship_kwargs=_JOINED)
    store: Store = Relationship(sa_relationship_kwargs=_JOINED)

    @property
    def low(self) -> bool:
        return self.quantity < (self.minimum or 0)


IS_LOW = col(Stock.quantity) < col(Stock.minimum)


class Movement(Record, table=True):
    """A change of stock, which is never edited.

    With an order it is an issue or a return. With none it is a receipt or a count.
    """

    stock_id: int = Field(foreign_key="stock.id", index=True)
    change: float
    unit_cost: float | None
    order_id: int | None = Field(default=None, foreign_key="work_order.id", index=True)
    note: str = ""
    at: datetime
    user_id: int | None = Field(foreign_key="account.id")

    stock: Stock = Relationship(sa_relationship_kwargs=_JOINED)
