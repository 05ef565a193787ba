"""PostgreSQL, set up to behave as the services expect of SQLite.

A read sees one snapshot, and writes take turns. So every check inside `db.writing` holds on any
number of machines, while the computing, which is done outside it, runs side by side.
"""

from collections.abc import Sequence
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.types.numeric import FloatLoader

_WRITE_LOCK = int.from_bytes(b"assetapp")
# The last frees the lock of a machine that has vanished in the middle of a write.
_BEGIN_WRITING = f"""
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    SET LOCAL lock_timeout = '60s';
    SET LOCAL idle_in_transaction_session_timeout = '10min';
    SELECT pg_advisory_xact_lock({_WRITE_LOCK})"""
_WORTH_COPYING = 100


def create_engine(url: sa.URL) -> sa.Engine:
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"),
        isolation_level="REPEATABLE READ",
        pool_pre_ping=True,
        hide_parameters=True,
        # A kept plan that was made for a small table is ruinous once an import has filled it.
        connect_args={"connect_timeout": 10, "prepare_threshold": None},
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: psycopg.Connection[Any], record: Any) -> None:
        connection.adapters.register_loader("numeric", FloatLoader)  # as of sums
        connection.execute("SET TIME ZONE 'UTC'; SET jit = off")
        connection.commit()

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        if "begin" in connection.get_execution_options():
            connection.exec_driver_sql(_BEGIN_WRITING)

    return engine


def insert(
    connection: sa.Connection, table: str, names: str, rows: Sequence[Any], on_conflict: str
) -> None:
    """By COPY, which knows no conflicts: those rows go by way of a temporary table."""
    if len(rows) < _WORTH_COPYING:
        marks = ", ".join(["%s"] * len(rows[0]))
        connection.exec_driver_sql(
            f"INSERT INTO {table} ({names}) VALUES ({marks}) {on_conflict}", rows
        )
        return
    target = f"incoming_{table}" if on_conflict else table
    if on_conflict:
        connection.exec_driver_sql(
            f"CREATE TEMPORARY TABLE IF NOT EXISTS {target} (LIKE {table}) ON COMMIT DELETE ROWS"
        )
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} ({names}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    except psycopg.Error as error:
        raise sa.exc.DBAPIError.instance("COPY", None, error, psycopg.Error) from error
    if on_conflict:
        connection.exec_driver_sql(
            f"WITH moved AS (DELETE FROM {target} RETURNING {names}) "
            f"INSERT INTO {table} ({names}) SELECT * FROM moved {on_conflict}"
        )
