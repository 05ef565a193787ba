"""PostgreSQL, set up to behave as the services expect of SQLite.

A read sees one snapshot, and writes take turns. So every check inside `writing` holds on any
number of machines, while the computing, which is done outside it, runs side by side.
"""

from collections.abc import Sequence
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.types.numeric import FloatLoader

_WRITE_LOCK = int.from_bytes(b"assetapp")  # the key of the advisory lock
# The idle timeout frees the lock of a machine that has vanished in the middle of a write.
_BEGIN_WRITING = f"""
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    SET LOCAL lock_timeout = '60s';
    SET LOCAL idle_in_transaction_session_timeout = '10min';
    SELECT pg_advisory_xact_lock({_WRITE_LOCK})"""
_MIN_ROWS_FOR_COPY = 100


def create_engine(url: sa.URL) -> sa.Engine:
    """An engine on which reads see one snapshot and writes take turns."""
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"),
        isolation_level="REPEATABLE READ",
        pool_pre_ping=True,
        hide_parameters=True,
        # No prepared statements: a query plan that was made for a small table is very slow once
        # an import has filled the table.
        connect_args={"connect_timeout": 10, "prepare_threshold": None},
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: psycopg.Connection[Any], record: Any) -> None:
        connection.adapters.register_loader("numeric", FloatLoader)  # Sums come as "numeric".
        connection.execute("SET TIME ZONE 'UTC'; SET jit = off")
        connection.commit()

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        if "begin" in connection.get_execution_options():
            connection.exec_driver_sql(_BEGIN_WRITING)

    return engine


def insert(
    connection: sa.Connection, table: str, columns: str, rows: Sequence[Any], on_conflict: str
) -> None:
    """Insert rows in the quickest way. `columns` is the list of their names, as SQL."""
    if len(rows) < _MIN_ROWS_FOR_COPY:
        placeholders = ", ".join(["%s"] * len(rows[0]))
        connection.exec_driver_sql(
            f"INSERT INTO {table} ({columns}) VALUES ({placeholders}) {on_conflict}", rows
        )
    elif on_conflict:
        # COPY has no ON CONFLICT clause, so the rows go by way of a temporary table.
        staging = f"incoming_{table}"
        connection.exec_driver_sql(
            f"CREATE TEMPORARY TABLE IF NOT EXISTS {staging} (LIKE {table}) ON COMMIT DELETE ROWS"
        )
        _copy(connection, staging, columns, rows)
        connection.exec_driver_sql(
            f"WITH moved AS (DELETE FROM {staging} RETURNING {columns}) "
            f"INSERT INTO {table} ({columns}) SELECT * FROM moved {on_conflict}"
        )
    else:
        _copy(connection, table, columns, rows)


def _copy(connection: sa.Connection, table: str, columns: str, rows: Sequence[Any]) -> None:
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    except psycopg.Error as error:
        # Callers expect SQLAlchemy's errors, as from any other statement.
        raise sa.exc.DBAPIError.instance("COPY", None, error, psycopg.Error) from error
