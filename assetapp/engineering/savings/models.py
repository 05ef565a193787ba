"""What is stored of savings: users' figures and quotes, assessments, and promised savings."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, SQLModel

from analytics.energy.appraisal import Terms
from analytics.energy.verification import Basis
from assetapp.core.database.tables import Record, enum_field, json_field


class MeasureKind(StrEnum):
    OVERHAUL = "overhaul"
    TRIM = "trim"
    DRIVE = "drive"
    UNTHROTTLE = "unthrottle"
    CLEAN = "clean"
    ENLARGE = "enlarge"
    MOTOR = "motor"
    PUMP = "pump"


class SiteTerms(Record, table=True):
    """The discount rate and the number of years by which a site judges an investment."""

    __tablename__ = "saving_terms"

    site_id: int = Field(foreign_key="site.id", unique=True)
    rate: float = Terms.rate
    years: int = Terms.years


class Stated(Record, table=True):
    """What a user says of a pump, and of what could take its place."""

    __tablename__ = "saving_stated"

    asset_id: int = Field(foreign_key="asset.id", unique=True)
    run_s_per_year: float | None = None
    pump_efficiency: float | None = None
    motor_efficiency: float | None = None
    bore_m: float | None = None


class Quote(Record, table=True):
    """What a measure would cost, in the site's currency."""

    __tablename__ = "saving_quote"
    __table_args__ = (UniqueConstraint("asset_id", "kind"),)

    asset_id: int = Field(foreign_key="asset.id")
    kind: MeasureKind = enum_field(MeasureKind)
    investment: float | None = None
    upkeep_per_year: float | None = None
    source: str = ""


class StoredAssessment(SQLModel, table=True):
    """A pump's latest `Assessment`, as JSON. It is derived, so it can be worked out again."""

    __tablename__ = "saving_assessment"

    asset_id: int = Field(primary_key=True, foreign_key="asset.id")
    seen: str  # a fingerprint of all that it was worked out from
    method_version: int
    content: dict[str, Any] = json_field(default_factory=dict)


class Promise(Record, table=True):
    """A measure's figures on the day it was ordered. Only `measured`, which is derived, changes."""

    __tablename__ = "saving_promise"

    order_id: int = Field(foreign_key="work_order.id", unique=True)
    kind: MeasureKind = enum_field(MeasureKind)
    made_at: datetime
    basis: Basis = enum_field(Basis)
    before_w: float
    saved_w: float
    run_s_per_year: float | None = None
    price_per_kwh: float | None = None
    currency: str = ""
    investment: float | None = None
    upkeep_per_year: float = 0.0
    rate: float
    years: int
    assumptions: str  # one on each line
    measured: dict[str, Any] = json_field(default_factory=dict)
