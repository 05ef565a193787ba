"""Taking SQLite's write lock in turn.

Left to itself, a waiting writer asks again after up to 100 ms, by when bulk work has long begun its
next transaction. So a writer waits inside a gate that all must pass, and asks often. The gate only
orders the writers: SQLite's own lock keeps the data safe, with it or without.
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

_ASK_EVERY_MS = 3
# Whoever stands in the gate for longer may be a suspended process.
_LONGEST_AT_GATE_S = 2.0


def begin_writing(connection: sa.Connection, statement: str, timeout_s: float) -> None:
    deadline = time.monotonic() + timeout_s
    driver: Any = connection.connection.dbapi_connection
    with _gate(Path(connection.engine.url.database or "").parent, timeout_s):
        driver.execute(f"PRAGMA busy_timeout = {_ASK_EVERY_MS}")
        try:
            while True:
                try:
                    connection.exec_driver_sql(statement)
                    return
                except sa.exc.OperationalError as error:
                    code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
                    if code != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                        raise
        finally:
            if not connection.invalidated:
                driver.execute(f"PRAGMA busy_timeout = {timeout_s * 1000:.0f}")


@contextmanager
def _gate(folder: Path, timeout_s: float) -> Iterator[None]:
    """A lock on the folder, as closing a database file would drop SQLite's own locks on it."""
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            deadline = time.monotonic() + min(timeout_s, _LONGEST_AT_GATE_S)
            with suppress(OSError):  # Not every file system has such locks.
                held.callback(os.close, gate := os.open(folder, os.O_RDONLY))
                while time.monotonic() < deadline:
                    with suppress(BlockingIOError):
                        fcntl.flock(gate, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(_ASK_EVERY_MS / 1000)
        yield
