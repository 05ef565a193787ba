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
_MAX_PLACEHOLDERS = 999  # in one statement, on any build of SQLite


def insert_rows(
    session: Session, model: type[SQLModel], rows: Iterable[Sequence[Any]], on_conflict: str = ""
) -> None:
    """Insert many rows. Each has every column, in the table's order.

    `on_conflict` is an ON CONFLICT clause, in SQL that both databases understand.
    """
    insert_into(session.connection(), table_of(model), rows, on_conflict)


def insert_into(
    connection: sa.Connection, table: sa.Table, rows: Iterable[Sequence[Any]], on_conflict: str = ""
) -> None:
    """Do as `insert_rows`, for a table that has no model or session."""
    tuples = list(map(tuple, rows))
    if not tuples:
        return
    columns = ", ".join(f'"{column.name}"' for column in table.columns)
    if connection.dialect.name == "postgresql":
        from assetapp.core.database import postgres  # Its driver is an extra.

        postgres.insert(connection, table.name, columns, tuples, on_conflict)
    else:
        _insert_into_sqlite(connection, table, columns, tuples, on_conflict)


def _insert_into_sqlite(
    connection: sa.Connection,
    table: sa.Table,
    columns: str,
    rows: list[tuple[Any, ...]],
    on_conflict: str,
) -> None:
    """Put many rows in each statement, which is over twice as fast as one row in each."""
    row_placeholders = "(" + ", ".join("?" * len(table.columns)) + ")"

    def statement(row_count: int) -> str:
        placeholders = ", ".join([row_placeholders] * row_count)
        return f"INSERT INTO {table.name} ({columns}) VALUES {placeholders} {on_conflict}"

    group_size = _MAX_PLACEHOLDERS // len(table.columns)
    grouped_count = len(rows) - len(rows) % group_size
    groups = [
        tuple(chain.from_iterable(rows[start : start + group_size]))
        for start in range(0, grouped_count, group_size)
    ]
    left_over = rows[grouped_count:]
    if groups:
        connection.exec_driver_sql(statement(group_size), groups)
    if left_over:
        connection.exec_driver_sql(statement(1), left_over)


def nullable(values: Floats) -> list[float | None]:
    """A column for `insert_rows`, with None in place of NaN."""
    # Only NaN differs from itself, and comparing is quicker than calling `isnan`.
    return [None if value != value else value for value in values.tolist()]


def fetch_rows(session: Session, query: sa.Select[*tuple[Any, ...]], **values: object) -> list[Any]:
    """Run a query for plain numbers, and return the driver's own tuples.

    Building a query costs more than running it, so a frequent one is built once and given `values`.
    """
    with session.connection().execute(query, values) as result:
        return list(result.cursor.fetchall())
