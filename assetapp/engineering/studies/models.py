"""The stored studies, their links to assets, and the tables that a plant has edited."""

from datetime import datetime
from typing import Any

from pydantic import TypeAdapter
from sqlmodel import Field, Relationship

from assetapp.core.database.tables import Record, json_field
from assetapp.engineering.studies.design import Design
from assetapp.plant.assets.models import Asset, Site, SiteRecord

DESIGN_ADAPTER = TypeAdapter(Design)


class SavedStudy(SiteRecord, table=True):
    """A study that was saved.

    It keeps its own copy of the tables and the curve that it used, so no edit to those alters it.
    """

    __tablename__ = "study"

    kind: str
    name: str
    asset_id: int | None = Field(default=None, foreign_key="asset.id", index=True)
    saved_at: datetime
    inputs: dict[str, Any] = json_field(default_factory=dict)  # as `assetapp calc` takes them
    tables: dict[str, Any] = json_field(default_factory=dict)  # the `Tables.overrides`
    asks_for: dict[str, Any] = json_field(default_factory=dict)  # a `Design`
    conditions: dict[str, Any] = json_field(default_factory=dict)  # the changed `Conditions`
    pump: dict[str, Any] = json_field(default_factory=dict)  # the chosen `CatalogueCurve`

    site: Site = Relationship()
    asset: Asset | None = Relationship()

    @property
    def design(self) -> Design:
        return DESIGN_ADAPTER.validate_python(self.asks_for)

    @property
    def path(self) -> str:
        return f"/studies/{self.id}"


class DesignedAsset(Record, table=True):
    """A link from an asset to the study of its design. A linked pump is compared with it."""

    __tablename__ = "study_asset"

    asset_id: int = Field(foreign_key="asset.id", unique=True)
    study_id: int = Field(foreign_key="study.id", index=True)
    seen_revision: int | None = None  # of its `HealthState`, when it was last compared


class EditedTable(Record, table=True):
    """A plant's own version of a table, which replaces the shipped one whole."""

    __tablename__ = "study_table"

    name: str = Field(unique=True)
    origin: str
    rows: list[dict[str, Any]] = json_field(default_factory=list)
