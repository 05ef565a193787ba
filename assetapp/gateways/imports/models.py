"""The record of imports, their saved mappings and their uploaded files."""

from datetime import datetime
from typing import Any

from sqlmodel import Field, SQLModel

from assetapp.core.database.tables import Record, json_field


class FileImport(Record, table=True):
    """A file that was brought in, and how the last try at it went."""

    __tablename__ = "file_import"
    __table_args__ = {"sqlite_autoincrement": True}  # noqa: RUF012

    kind: str
    name: str
    at: datetime
    user_id: int | None = Field(foreign_key="account.id")
    options: dict[str, Any] = json_field(default_factory=dict)
    outcome: dict[str, Any] = json_field(default_factory=dict)  # with its first problems only
    error: str = ""  # why the whole file was refused
    remedy: str = ""  # the option that would settle that refusal
    saved: bool = False
    undone_at: datetime | None = None


class SavedMapping(Record, table=True):
    """The options for a kind of file that comes again."""

    __tablename__ = "saved_mapping"

    name: str = Field(unique=True)
    kind: str
    options: dict[str, Any] = json_field()


class KeptFile(SQLModel, table=True):
    """An upload, or its bad rows. It is in the database so that every server and worker has it."""

    __tablename__ = "kept_file"

    import_id: int = Field(primary_key=True, foreign_key="file_import.id")
    is_bad_rows: bool = Field(primary_key=True)
    kept_at: datetime
    content: bytes


class ImportRun(SQLModel, table=True):
    """An import that was asked for on the page, for as long as it waits or is under way."""

    __tablename__ = "import_run"

    import_id: int = Field(primary_key=True, foreign_key="file_import.id")
    user_id: int = Field(foreign_key="account.id")
    reader: str  # the user's locale
    options: dict[str, Any] = json_field()
    save_as: str  # the name to save the mapping under, if any
    share: float = 0.0  # of the work that is done
    tries: int = 0
    seen_at: datetime  # when it was asked for, or last showed progress
