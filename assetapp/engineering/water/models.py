"""What is stored of a site's water: its balance, tariffs, bills and analyses."""

from datetime import date
from enum import StrEnum

from sqlalchemy import UniqueConstraint

from assetapp.core.database.tables import enum_field
from assetapp.plant.assets.models import SiteRecord


class Part(StrEnum):
    """The part of the balance that an item belongs to."""

    SOURCE = "source"
    USE = "use"
    STORAGE = "storage"
    NORM = "norm"


class WaterItem(SiteRecord, table=True):
    """A line of a site's balance. With a `count`, the flow is that of each outlet, or each bed."""

    __tablename__ = "water_item"

    part: Part = enum_field(Part)
    name: str
    flow_m3_s: float | None = None
    count: float | None = None
    simultaneity: float | None = None
    returnable: bool = False
    volume_m3: float | None = None


class WaterTariff(SiteRecord, table=True):
    """Water's price from `month` until the next tariff, with a yearly or quarterly allowance."""

    __tablename__ = "water_tariff"
    __table_args__ = (UniqueConstraint("site_id", "month"),)

    month: date
    price_per_m3: float
    excess_per_m3: float | None = None
    allowance_m3: float | None = None
    quarter_1_m3: float | None = None
    quarter_2_m3: float | None = None
    quarter_3_m3: float | None = None
    quarter_4_m3: float | None = None

    @property
    def quarters_m3(self) -> list[float]:
        """The four quarters' allowances, or none if the allowance is not by quarter."""
        given = (self.quarter_1_m3, self.quarter_2_m3, self.quarter_3_m3, self.quarter_4_m3)
        return [volume for volume in given if volume is not None]


class WaterBill(SiteRecord, table=True):
    """A month's water, from the bill or the site's meters."""

    __tablename__ = "water_bill"
    __table_args__ = (UniqueConstraint("site_id", "month"),)

    month: date
    taken_m3: float
    used_m3: float | None = None
    amount: float | None = None


class WaterAnalysis(SiteRecord, table=True):
    """A laboratory's results for one sample. Hardness and alkalinity are as CaCO₃."""

    __tablename__ = "water_analysis"

    sampled_on: date
    place: str
    ph: float | None = None
    temperature_c: float | None = None
    dissolved_kg_m3: float | None = None
    calcium_kg_m3: float | None = None
    magnesium_kg_m3: float | None = None
    hardness_kg_m3: float | None = None
    alkalinity_kg_m3: float | None = None
