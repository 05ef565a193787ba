"""The schedules of reports, and the archive of those that were printed."""

from datetime import date, datetime
from enum import StrEnum

from sqlmodel import Field, SQLModel

from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.core.language.locale import Language, UnitSystem


class Cadence(StrEnum):
    WEEK = "week"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"


class ReportSchedule(Record, table=True):
    __tablename__ = "report_schedule"

    kind: str = "management"
    site_id: int | None = Field(default=None, foreign_key="site.id")
    asset_id: int | None = Field(default=None, foreign_key="asset.id")
    cadence: Cadence = enum_field(Cadence, default=Cadence.MONTH)
    language: Language = enum_field(Language, default=Language.ENGLISH)
    units: UnitSystem = enum_field(UnitSystem, default=UnitSystem.METRIC)
    recipient_ids: list[int] = json_field(default_factory=list)
    active: bool = True
    # Periods that ended before this day have their report, or are not owed one.
    owed_from: date


class ArchivedReport(Record, table=True):
    __tablename__ = "archived_report"

    kind: str
    site_id: int | None = Field(default=None, foreign_key="site.id")
    subject: str = ""  # the site or the asset, as it was named then
    first: date
    last: date
    language: Language = enum_field(Language)
    made_at: datetime
    size: int


class ReportContent(SQLModel, table=True):
    """An archived report's PDF. It has its own table, so that listing the archive reads no PDF."""

    __tablename__ = "report_content"

    report_id: int = Field(primary_key=True, foreign_key="archived_report.id")
    content: bytes
