"""Table building blocks, and transactions."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from itertools import chain
from typing import Any

import sqlalchemy as sa
from sqlmodel import Field, Session, SQLModel

from analytics.arrays import Floats
from assetapp.core.errors import RefusedError
from assetapp.core.i18n import _

# Named constraints can be altered by later migrations, on SQLite too.
SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "pk": "pk_%(table_name)s",
}
# Rows written in one transaction by bulk work, so that nobody waits long for SQLite's one writer.
CHUNK_ROWS = 20_000
# The same for derived rows, which are wider and replace others.
DERIVED_ROWS = 2000
_MOST_MARKS = 999  # in one statement, on any build of SQLite
LARGEST_ID = 2**31 - 1


class Record(SQLModel):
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
    sa_type: Any = _EnumValue(enum)
    return Field(sa_type=sa_type, **options)


def ms_field(**options: Any) -> Any:
    """Milliseconds since the epoch: compact, and what NumPy wants."""
    return Field(sa_type=sa.BigInteger, **options)


def json_field(**options: Any) -> Any:
    return Field(sa_type=sa.JSON, **options)


def table_of(model: type[SQLModel]) -> sa.Table:
    return SQLModel.metadata.tables[str(model.__tablename__)]


@contextmanager
def writing(session: Session) -> Iterator[None]:
    """One use case, one transaction: committed at the end, rolled back by any error.

    The write lock is taken first and every loaded record is read afresh, so checks made inside
    still hold at the commit. A nested call joins the transaction that is open.
    """
    if session.info.get("writing"):
        yield
        session.flush()
        return
    session.rollback()
    session.info["writing"] = True
    try:
        session.connection(execution_options={"begin": "BEGIN IMMEDIATE"})
        yield
        session.commit()
    except BaseException as error:
        session.rollback()
        # Its own checks could not see the record of another site that has the name.
        if isinstance(error, sa.exc.IntegrityError) and session.info.get("confined"):
            raise RefusedError(_("That name or number is in use at another site.")) from error
        raise
    finally:
        session.info["writing"] = False


def insert_rows(
    session: Session, model: type[SQLModel], rows: Iterable[Sequence[Any]], on_conflict: str = ""
) -> None:
    """Bulk insert straight through the driver. Each row has every column, in the table's order."""
    insert_into(session.connection(), table_of(model), rows, on_conflict)


def insert_into(
    connection: sa.Connection, table: sa.Table, rows: Iterable[Sequence[Any]], on_conflict: str = ""
) -> None:
    if not (values := list(map(tuple, rows))):
        return
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    if connection.dialect.name == "postgresql":
        from assetapp.core import postgres  # Its driver is an extra.

        postgres.insert(connection, table.name, names, values, on_conflict)
    else:
        # SQLite takes many rows to a statement over twice as fast as one.
        marks, many = f"({', '.join('?' * len(table.columns))})", _MOST_MARKS // len(table.columns)
        whole = len(values) - len(values) % many
        groups = [tuple(chain.from_iterable(values[n : n + many])) for n in range(0, whole, many)]
        for count, each in ((many, groups), (1, values[whole:])):
            if each:
                into = f"INSERT INTO {table.name} ({names}) VALUES {', '.join([marks] * count)}"
                connection.exec_driver_sql(f"{into} {on_conflict}", each)


def nullable(values: Floats) -> list[float | None]:
    """A column for `insert_rows`, in which unknown is NULL."""
    return [None if value != value else value for value in values.tolist()]


def fetch_rows(session: Session, query: sa.Select[*tuple[Any, ...]], **values: object) -> list[Any]:
    """Bulk select of plain numbers, as the driver's own tuples.

    Building a query costs more than running it, so a frequent one is built once and given `values`.
    """
    with session.connection().execute(query, values) as result:
        return list(result.cursor.fetchall())
