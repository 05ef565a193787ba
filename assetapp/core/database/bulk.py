"""Reading and writing many rows at once, straight through the driver."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session, SQLModel

from analytics.arrays import Floats
from assetapp.core.database.tables import table_of

# Rows written in one transaction by bulk work, so that nobody waits long for SQLite's one writer.
CHUNK_ROWS = 20_000
# The same for derived rows, which are wider and replace others.
DERIVED_ROWS = 2000
_MOST_MARKS = 999  # in one statement, on any build of SQLite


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
        from assetapp.core.database import postgres  # Its driver is an extra.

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
