"""Real processes are killed, or find the disk full. Nothing acknowledged may be lost."""

import json
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from http.client import HTTPException
from itertools import count
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from assetapp.core.values.times import from_ms
from tests.support.commands import COMMAND, KILLED, cli, server_process
from tests.support.common import eventually
from tests.support.files import rows_of, tables

pytestmark = [pytest.mark.sqlite, pytest.mark.slow]

resource = pytest.importorskip("resource", reason="It takes a Unix system to limit a file's size.")


def killed(words, nth, *arguments):
    command = [sys.executable, "-c", KILLED, words, str(nth), *map(str, arguments)]
    assert subprocess.run(command).returncode == -signal.SIGKILL


def is_sound(home):
    with closing(sqlite3.connect(home / "assetapp.db")) as connection:
        integrity = connection.execute("PRAGMA integrity_check").fetchall()
        broken_links = connection.execute("PRAGMA foreign_key_check").fetchall()
    return integrity == [("ok",)] and not broken_links


@pytest.fixture
def send(plant, users):
    """Posts the nth ten readings, and says how that was answered."""
    plant.pump()
    token = cli("token", "create", "technician@plant.test").stdout.strip()

    def send(address, n):
        times = (from_ms(1_700_000_000_000 + 60_000 * (10 * n + k)) for k in range(10))
        body = [{"asset": "P-1", "time": t.isoformat(), "values": {"starts": n}} for t in times]
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        try:
            with urlopen(Request(f"{address}/api/v1/readings", json.dumps(body).encode(), headers)):
                return "saved"
        except HTTPError as error:
            with error:
                return error.code
        except (OSError, HTTPException):
            return "no answer"

    return send


def batches(plant):
    """The numbers of those that are stored. Each must be whole."""
    stored = [int(row["starts"]) for row in plant.rows("readings")]
    assert {stored.count(n) for n in stored} == {10}
    return set(stored)


def test_a_kill_during_api_writes_loses_none_that_was_acknowledged(plant, send, home):
    acknowledged = []

    def write():
        for n in count():
            if send(address, n) != "saved":
                return
            acknowledged.append(n)

    with server_process([*COMMAND, "serve"]) as (address, process):
        writer = threading.Thread(target=write)
        writer.start()
        eventually(lambda: len(acknowledged) > 15)
        process.kill()
        writer.join()
    assert len(acknowledged) > 15
    assert batches(plant) - {len(acknowledged)} == set(acknowledged)
    assert is_sound(home)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="It takes Linux.")
def test_a_full_disk_refuses_writes_and_the_server_goes_on_once_there_is_room(plant, send, home):
    with server_process([*COMMAND, "serve"]) as (address, process):
        threading.Thread(target=process.stderr.readlines, daemon=True).start()
        assert send(address, 0) == "saved"
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
        assert [send(address, n) for n in (1, 2)] == [503, 503]
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        assert send(address, 3) == "saved"
    assert batches(plant) == {0, 3}
    assert is_sound(home)


@pytest.fixture
def large(plant, tmp_path):
    """More values than one transaction takes."""
    plant.pump()
    rows = (f"{from_ms(1_700_000_000_000 + 60_000 * n):%FT%TZ},P-1,5,6" for n in range(25_000))
    file = tmp_path / "large.csv"
    file.write_text("\n".join(["time,asset,current L1,current L2", *rows]))
    return file


def test_a_killed_import_shows_nothing_and_can_be_repeated(plant, large, home):
    killed("INSERT INTO reading ", 3, "import", "readings", large)
    assert tables(home / "assetapp.db")["reading"]
    assert plant.rows("readings") == []
    cli("import", "readings", large)
    assert len(plant.rows("readings")) == 25_000


def test_a_command_that_fills_the_disk_says_so_and_leaves_nothing(plant, large, home):
    def on_a_small_disk(*arguments, room_bytes=900_000):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, resource.RLIM_INFINITY))

        done = subprocess.run(
            [*COMMAND, *arguments], preexec_fn=limit, capture_output=True, text=True
        )
        assert (done.returncode, "Traceback" in done.stderr) == (1, False)
        return done.stderr

    assert "disk" in on_a_small_disk("import", "readings", large)
    assert plant.rows("readings") == []
    cli("import", "readings", large)
    earlier = large.with_name("backup.zip")
    earlier.write_text("an earlier backup")
    assert "was not written" in on_a_small_disk("backup", earlier)
    assert earlier.read_text() == "an earlier backup"
    earlier = large.with_name("readings.csv")
    earlier.write_text("an earlier export")
    said = on_a_small_disk("export", "readings", "-o", earlier, room_bytes=100_000)
    assert "cannot be written" in said
    assert earlier.read_text() == "an earlier export"
    assert list(large.parent.glob(".assetapp-*")) == []
    assert is_sound(home)


def test_a_killed_recompute_ends_as_an_unbroken_one_does(plant, home, tmp_path, monkeypatch):
    def outcome():
        cli("run", "--as-of", "2026-06-01")
        return [rows_of(cli("export", kind).stdout) for kind in ("results", "alerts")]

    plant.station("readings")
    cli("backup", tmp_path / "before.zip")
    killed("INSERT INTO rollup", 2, "run", "--as-of", "2026-06-01")
    broken = outcome()
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "unbroken"))
    cli("restore", tmp_path / "before.zip")
    assert all(broken)
    assert broken == outcome()


def test_a_killed_migration_changes_nothing_and_the_next_start_finishes_it(first_format, home):
    before = tables(home / "assetapp.db")
    killed("CREATE TABLE", 12, "export", "alerts")
    assert tables(home / "assetapp.db") == before
    assert [row["asset"] for row in rows_of(cli("export", "alerts").stdout)] == ["P-1"]
    assert is_sound(home)
