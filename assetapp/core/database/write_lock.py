"""Taking SQLite's write lock in turn.

Left to itself, a waiting writer asks for the lock again after up to 100 ms. By then bulk work has
long begun its next transaction. So a writer first takes a second lock, the gate, and holds it while
it asks often for SQLite's. Bulk work needs the gate too, and so cannot get ahead of that writer.

The gate only orders the writers. SQLite's own lock keeps the data safe, with the gate or without.
"""

import os
import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

_RETRY_EVERY_MS = 3
# Whoever holds the gate for longer may be a suspended process, so others then go on without it.
_MAX_GATE_WAIT_S = 2.0


def begin_writing(connection: sa.Connection, statement: str, timeout_s: float) -> None:
    """Run the BEGIN statement that takes the write lock. Raises `OperationalError` on a timeout."""
    deadline = time.monotonic() + timeout_s
    driver: Any = connection.connection.dbapi_connection
    folder = Path(connection.engine.url.database or "").parent
    with _gate(folder, timeout_s):
        driver.execute(f"PRAGMA busy_timeout = {_RETRY_EVERY_MS}")
        try:
            _retry_while_busy(connection, statement, deadline)
        finally:
            if not connection.invalidated:
                driver.execute(f"PRAGMA busy_timeout = {timeout_s * 1000:.0f}")


def _retry_while_busy(connection: sa.Connection, statement: str, deadline: float) -> None:
    while True:
        try:
            connection.exec_driver_sql(statement)
            return
        except sa.exc.OperationalError as error:
            # The low byte of an extended result code is the primary code.
            primary_code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
            if primary_code != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise


@contextmanager
def _gate(folder: Path, timeout_s: float) -> Iterator[None]:
    """Hold a lock on the database's folder, if one can be had in time.

    It is not on the database's file, as closing that would drop SQLite's own locks on it.
    """
    with ExitStack() as cleanup:
        if sys.platform != "win32":
            import fcntl

            deadline = time.monotonic() + min(timeout_s, _MAX_GATE_WAIT_S)
            with suppress(OSError):  # Not every file system has such locks.
                descriptor = os.open(folder, os.O_RDONLY)
                cleanup.callback(os.close, descriptor)  # Closing it releases the lock.
                while time.monotonic() < deadline:
                    try:
                        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    except BlockingIOError:
                        time.sleep(_RETRY_EVERY_MS / 1000)
        yield
