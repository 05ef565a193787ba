"""The record of the jobs' runs, and the schedule of backups."""

from datetime import datetime

from sqlalchemy import BigInteger
from sqlmodel import Field, SQLModel

from assetapp.core.database.tables import Record


class JobRun(SQLModel, table=True):
    """A job's last run."""

    __tablename__ = "job_run"

    name: str = Field(primary_key=True)
    finished_at: datetime
    duration_s: float
    error: str = ""


class BackupRule(Record, table=True):
    """How often to back up, and how many backups to keep. One row, once an admin saves it."""

    __tablename__ = "backup_rule"

    every_h: int | None = None  # None is never.
    keep_latest: int = 7
    keep_months: int = 12


class BackupRun(Record, table=True):
    """One attempt at a backup."""

    __tablename__ = "backup_run"

    at: datetime
    file: str
    # None while it is under way, or if it failed.
    size: int | None = Field(default=None, sa_type=BigInteger)
    scheduled: bool
    error: str = ""
