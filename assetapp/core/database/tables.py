"""Building blocks for tables."""

from enum import Enum
from typing import Any

import sqlalchemy as sa
from sqlmodel import Field, SQLModel

# Named constraints can be altered by later migrations, on SQLite too.
SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "pk": "pk_%(table_name)s",
}
LARGEST_ID = 2**31 - 1  # that PostgreSQL's integer holds


class Record(SQLModel):
    """The base of a table whose rows are known by a number."""

    id: int = Field(default=None, primary_key=True)


class _EnumValue(sa.TypeDecorator[Enum]):
    """An enum stored by value with no constraint, so that a new member needs no migration."""

    impl = sa.String
    cache_ok = True

    def __init__(self, enum: type[Enum]) -> None:
        super().__init__()
        self.enum = enum

    def process_bind_param(self, value: Enum | None, dialect: sa.Dialect) -> str | None:
        return None if value is None else str(self.enum(value).value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Enum | None:
        return None if value is None else self.enum(value)


def enum_field(enum: type[Enum], **options: Any) -> Any:
    """A column that holds a member of the enum."""
    sa_type: Any = _EnumValue(enum)
    return Field(sa_type=sa_type, **options)


def ms_field(**options: Any) -> Any:
    """A column of milliseconds since the epoch, which are compact and suit NumPy."""
    return Field(sa_type=sa.BigInteger, **options)


def json_field(**options: Any) -> Any:
    """A column that holds a list or a dictionary, as JSON."""
    return Field(sa_type=sa.JSON, **options)


def table_of(model: type[SQLModel]) -> sa.Table:
    return SQLModel.metadata.tables[str(model.__tablename__)]
