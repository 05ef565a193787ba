"""No command takes a wrong folder for an empty plant, or spoils a good file."""

import errno
import os
import sqlite3
import stat
import subprocess
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

from assetapp.core.files import spreadsheets
from assetapp.core.files.replacing import is_stream, replacing
from tests.support.commands import COMMAND, cli
from tests.support.common import PASSWORD
from tests.support.files import rows_of

GOOD = b"tag,site\nP-1,Works\n"
# Each is followed by the file that it writes.
WRITERS = {
    "backup": ["backup"],
    "export": ["export", "assets", "-o"],
    "report": ["report", "plan", "-o"],
}
OTHER_READERS = {
    "export": ["export", "assets"],
    "token list": ["token", "list"],
    "token create": ["token", "create", "admin@plant.test"],
    "token revoke": ["token", "revoke", "1"],
    "user password": ["user", "password", "admin@plant.test", "--password-stdin"],
}
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="It takes a Unix file system.")


@pytest.fixture
def good_file(tmp_path):
    """Last week's file, alone in its folder."""
    (tmp_path / "out").mkdir()
    file = tmp_path / "out" / "good.csv"
    file.write_bytes(GOOD)
    return file


def contents(folder):
    """Every file of a folder, or None if there is no such folder."""
    if not folder.exists():
        return None
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def is_untouched(good_file):
    return contents(good_file.parent) == {good_file.name: GOOD}


# No installation


@pytest.fixture(params=["missing", "empty", "zero bytes", "another program's"])
def wrong_folder(request, tmp_path, monkeypatch):
    folder = tmp_path / "wrong"
    monkeypatch.setenv("ASSETAPP_HOME", str(folder))
    if request.param != "missing":
        folder.mkdir()
    if request.param == "zero bytes":
        (folder / "assetapp.db").touch()
    if request.param == "another program's":
        with closing(sqlite3.connect(folder / "assetapp.db")) as other:
            other.execute("CREATE TABLE note (text)")
    return folder


def test_a_folder_with_no_installation_is_named_and_left_as_it_was(wrong_folder, good_file):
    before = contents(wrong_folder)
    commands = [[*command, good_file] for command in WRITERS.values()]
    commands += OTHER_READERS.values()
    commands.append(["copy-to-postgres", f"postgresql:///plant?host={wrong_folder}"])
    for command in commands:
        result = cli(*command, status=1, stdin=PASSWORD)
        assert f"no assetapp installation in {wrong_folder}." in result.stderr, command
        assert result.stdout == ""
        assert contents(wrong_folder) == before
        assert is_untouched(good_file)


def test_a_worker_that_is_refused_makes_no_installation(tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "new"))
    assert "Workers need PostgreSQL" in cli("worker", status=1).stderr
    assert not (tmp_path / "new").exists()


def test_a_dry_run_checks_its_file_and_makes_no_installation(tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "new"))
    said = cli("import", "assets", "-", "--dry-run", stdin=GOOD).stderr
    assert f"no assetapp installation in {tmp_path / 'new'}" in said
    assert "1 added" in said
    assert not (tmp_path / "new").exists()


@pytest.mark.postgres
def test_an_empty_postgres_database_is_named_and_gets_no_tables(cluster, good_file, monkeypatch):
    with cluster.database() as url:
        secret_url = sa.make_url(url).set(password="hush-hush")
        monkeypatch.setenv("ASSETAPP_DATABASE_URL", secret_url.render_as_string(False))
        for command in WRITERS.values():
            said = cli(*command, good_file, status=1).stderr
            assert "no assetapp installation in postgresql" in said
            assert secret_url.database in said
            assert "hush-hush" not in said
        engine = sa.create_engine(secret_url.set(drivername="postgresql+psycopg"))
        table_names = sa.inspect(engine).get_table_names()
        engine.dispose()
    assert table_names == []
    assert is_untouched(good_file)


# An installation with no data, such as one that a command made by mistake


@pytest.mark.parametrize("command", WRITERS.values(), ids=WRITERS)
def test_an_installation_with_no_data_replaces_no_file(session, good_file, command):
    assert "has no data" in cli(*command, good_file, status=1).stderr
    assert is_untouched(good_file)


def test_a_mere_start_is_no_data_and_is_not_backed_up_or_copied(app, tmp_path):
    cli("run")
    assert "has no data" in cli("backup", tmp_path / "new.zip", status=1).stderr
    assert not (tmp_path / "new.zip").exists()
    nowhere = f"postgresql:///plant?host={tmp_path}"
    assert "has no data" in cli("copy-to-postgres", nowhere, status=1).stderr


def test_an_installation_with_no_data_exports_a_header_with_a_warning(home, tmp_path):
    result = cli("export", "assets")
    assert result.stdout.startswith("tag,")
    assert f"Warning: The installation in {home} has no data." in result.stderr
    cli("export", "assets", "-o", tmp_path / "new.csv")
    assert (tmp_path / "new.csv").read_text("utf-8-sig") == result.stdout


# An export with no rows


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_an_export_with_no_rows_replaces_rows_only_when_told_to(plant, tmp_path, name):
    plant.pump()
    file = tmp_path / name
    cli("export", "alerts", "-o", file)  # There was no file.
    cli("export", "alerts", "-o", file)  # It had no rows either.
    cli("export", "assets", "-o", file)
    with_rows = file.read_bytes()
    assert "--allow-empty" in cli("export", "alerts", "-o", file, status=1).stderr
    assert file.read_bytes() == with_rows
    cli("export", "alerts", "-o", file, "--allow-empty")
    assert file.read_bytes() != with_rows


def test_an_export_over_an_older_one_has_all_its_rows(plant, good_file):
    plant.pump("A")
    plant.pump("B")
    cli("export", "assets", "-o", good_file)
    assert [row["tag"] for row in rows_of(good_file.read_text("utf-8-sig"))] == ["A", "B"]


# Failures midway

BAD_ROWS = ["import", "readings", "-", "--asset", "P-1", "--bad-rows"]
BAD_READINGS = "time,flow [m3/h]\n2026-01-01,much"
EVERY_WRITER = {**WRITERS, "bad rows": BAD_ROWS}


@pytest.mark.parametrize("command", EVERY_WRITER.values(), ids=EVERY_WRITER)
@pytest.mark.parametrize(
    ("trouble", "said"),
    [
        pytest.param(OSError(errno.ENOSPC, "No space left"), "No space left", id="full disk"),
        pytest.param(KeyboardInterrupt(), "Aborted", id="interrupt"),
    ],
)
def test_trouble_at_the_last_step_leaves_the_old_file(
    plant, good_file, monkeypatch, command, trouble, said
):
    def fail(descriptor):
        raise trouble

    plant.pump()
    monkeypatch.setattr(os, "fsync", fail)
    assert said in cli(*command, good_file, status=1, stdin=BAD_READINGS).stderr
    assert is_untouched(good_file)


def test_a_bug_while_bad_rows_are_written_leaves_the_old_file(plant, good_file, monkeypatch):
    def write_half(sheet, output):
        output.write("time,")
        raise ZeroDivisionError

    plant.pump()
    monkeypatch.setattr(spreadsheets, "write_text", write_half)
    with pytest.raises(ZeroDivisionError):
        cli(*BAD_ROWS, good_file, stdin=BAD_READINGS)
    assert is_untouched(good_file)


@pytest.mark.sqlite
@pytest.mark.parametrize("command", [WRITERS["report"], BAD_ROWS], ids=["report", "bad rows"])
def test_no_output_goes_over_the_database(plant, home, command):
    plant.pump()
    said = cli(*command, home / "assetapp.db", status=1, stdin=BAD_READINGS).stderr
    assert "database itself" in said
    assert "P-1" in cli("export", "assets").stdout


# Links, permissions and streams


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@on_unix
def test_a_link_is_followed_and_the_file_keeps_its_permissions(plant, good_file, tmp_path):
    plant.pump("NEW")
    good_file.chmod(0o640)
    link = tmp_path / "latest.csv"
    link.symlink_to(good_file)
    cli("export", "assets", "-o", link)
    assert link.is_symlink()
    assert b"NEW" in good_file.read_bytes()
    assert mode_of(good_file) == 0o640


@on_unix
def test_a_new_export_has_the_usual_permissions_and_a_backup_is_private(plant, good_file, tmp_path):
    plant.pump()
    cli("export", "assets", "-o", tmp_path / "new.csv")
    assert mode_of(tmp_path / "new.csv") == mode_of(good_file)
    good_file.chmod(0o644)
    cli("backup", good_file)
    assert mode_of(good_file) == 0o600


def test_a_write_protected_file_is_not_replaced(good_file, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # Root may write to any file.
    with pytest.raises(PermissionError), replacing(good_file) as draft:
        draft.write_text("new")
    assert is_untouched(good_file)


@on_unix
def test_a_named_pipe_is_written_to_and_stays_a_pipe(plant, tmp_path):
    plant.pump()
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    received = tmp_path / "received.zip"
    reader = threading.Thread(target=lambda: received.write_bytes(pipe.read_bytes()), daemon=True)
    reader.start()
    cli("backup", pipe)
    reader.join()
    assert pipe.is_fifo()
    with zipfile.ZipFile(received) as archive:
        assert archive.read("assetapp.db").startswith(b"SQLite format 3")


@on_unix
@pytest.mark.slow
def test_standard_output_may_be_named_whether_it_is_a_pipe_or_a_file(plant, good_file):
    plant.pump("NEW")
    command = [*COMMAND, "export", "assets", "-o", "/dev/fd/1"]
    piped = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    assert b"NEW" in piped
    with good_file.open("ab") as appended:
        subprocess.run(command, stdout=appended, check=True)
    assert good_file.read_bytes() == GOOD + piped


@on_unix
def test_dev_stdout_is_a_stream_even_when_it_leads_to_a_file(capfd):
    assert is_stream(Path("/dev/stdout"))  # `capfd` has put a file there.
