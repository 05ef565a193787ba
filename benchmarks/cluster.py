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

# The places to look for initdb: the PATH, and then where Debian keeps it, newest first.
INITDB = [
    "initdb",
    *sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), reverse=True),
]


class Cluster:
    """A running server, in which databases are made and dropped."""

    def __init__(self, port: int) -> None:
        self._server_url = f"postgresql://tests@127.0.0.1:{port}"
        self._database_numbers = count()

    def _execute(self, statement: str) -> None:
        with psycopg.connect(f"{self._server_url}/postgres", autocommit=True) as connection:
            connection.execute(statement)

    @contextmanager
    def database(self, like: str = "template1") -> Iterator[str]:
        """The URL of a new database, dropped afterwards. `like` is the URL of one to copy."""
        name = f"test_{next(self._database_numbers)}"
        template_name = like.split("/")[-1]
        self._execute(f"CREATE DATABASE {name} TEMPLATE {template_name}")
        try:
            yield f"{self._server_url}/{name}"
        finally:
            self._execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def running_cluster(initdb: str, *, durable: bool) -> Iterator[Cluster]:
    """Run a new cluster in a temporary folder. Unless `durable`, it does not wait for the disk."""
    programs = Path(initdb).resolve().parent
    user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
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
