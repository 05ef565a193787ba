"""A throwaway PostgreSQL cluster on loopback, for benchmarks and tests."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg

# Debian keeps it off the PATH.
INITDB = [
    "initdb",
    *sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), reverse=True),
]


class Cluster:
    def __init__(self, port: int) -> None:
        self._base, self._numbers = f"postgresql://tests@127.0.0.1:{port}", count()

    def _run(self, statement: str) -> None:
        with psycopg.connect(f"{self._base}/postgres", autocommit=True) as connection:
            connection.execute(statement)

    @contextmanager
    def database(self, like: str = "template1") -> Iterator[str]:
        """Its URL. `like` is that of one to copy."""
        name = f"test_{next(self._numbers)}"
        self._run(f"CREATE DATABASE {name} TEMPLATE {like.rpartition('/')[2]}")
        try:
            yield f"{self._base}/{name}"
        finally:
            self._run(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def running_cluster(initdb: str, *, durable: bool) -> Iterator[Cluster]:
    """One that is not `durable` does not wait for the disk."""
    programs = Path(initdb).resolve().parent
    user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory(prefix="assetapp-pg-") as folder:

        def run(name: str, *arguments: str) -> None:
            command = [str(programs / name), "-D", folder, *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(folder, user)
        run("initdb", "-U", "tests", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
        options = f"-p {port} -h 127.0.0.1 -k ''"
        if not durable:
            options += " -c fsync=off -c full_page_writes=off"
        run("pg_ctl", "start", "-w", "-t", "300", "-l", f"{folder}/log", "-o", options)
        try:
            yield Cluster(port)
        finally:
            run("pg_ctl", "stop", "-m", "immediate")
