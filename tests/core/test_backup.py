import os
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing
from datetime import timedelta

import pytest
from sqlmodel import Session

from assetapp.core.database import backup as backup_module
from assetapp.core.database.transactions import writing
from assetapp.core.settings import Settings
from assetapp.core.values.times import utc_now
from assetapp.jobs.backups import back_up_if_due, backup_rule
from assetapp.jobs.models import BackupRule, JobRun
from assetapp.maintenance.parts.models import Part
from assetapp.plant.attachments.service import attach, check_upload
from tests.support.commands import cli
from tests.support.common import STAMP, at
from tests.support.files import photo, tables

pytestmark = pytest.mark.sqlite


@pytest.fixture
def backup(plant, users, tmp_path):
    plant.station("plans")
    attach(plant.session, check_upload(("a.png", photo()), "file"), STAMP, asset_id=1)
    cli("backup", tmp_path / "plant.zip")
    return tmp_path / "plant.zip"


@pytest.fixture
def elsewhere(backup, tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "new"))
    return tmp_path / "new" / "assetapp.db"


def test_everything_comes_back_on_another_machine(backup, home, elsewhere):
    cli("run")  # An installation that was only started has nothing to lose.
    cli("restore", backup)
    assert tables(elsewhere) == tables(home / "assetapp.db") | {"backup_run": []}
    assert tables(elsewhere)["attachment_content"]


def test_data_is_replaced_only_when_told_to_and_is_then_kept(backup, plant, home):
    plant.pump("LATER")
    assert "--force" in cli("restore", backup, status=1).stderr
    assert plant.asset("LATER")
    cli("restore", backup, "--force")
    assert plant.asset("LATER") is None
    [kept] = (home / "backups").iterdir()
    cli("restore", kept, "--force")
    assert plant.asset("LATER")


def test_a_damaged_database_can_be_restored_over(backup, elsewhere):
    elsewhere.parent.mkdir()
    elsewhere.write_bytes(b"damaged" * 999)
    cli("restore", backup, status=1)
    cli("restore", backup, "--force")
    assert "P-101" in cli("export", "assets").stdout


def flip_a_bit(backup):
    """Change a letter of a tag, which only the archive's checksum can reveal.

    A flipped bit in compressed data may leave the content as it was, so it is stored uncompressed.
    """
    with zipfile.ZipFile(backup) as archive:
        database = archive.read("assetapp.db")
    with zipfile.ZipFile(backup, "w", zipfile.ZIP_STORED) as archive:
        archive.writestr("assetapp.db", database)
    content = bytearray(backup.read_bytes())
    content[content.index(b"P-101")] ^= 1
    backup.write_bytes(content)


def break_the_compression(backup):
    """Give the first block the type that deflate reserves (RFC 1951, section 3.2.3)."""
    content = bytearray(backup.read_bytes())
    first_block = content.index(b"assetapp.db") + len(b"assetapp.db")
    content[first_block] |= 0b110
    backup.write_bytes(content)


def cut_short(backup):
    content = backup.read_bytes()
    backup.write_bytes(content[: len(content) // 2])


def replace_with_text(backup):
    backup.write_text("tag\nP-1")


def replace_with_another_database(backup):
    backup.unlink()
    with closing(sqlite3.connect(backup)) as other:
        other.executescript("CREATE TABLE account (id); CREATE TABLE note (text)")


def replace_with_a_newer_format(backup):
    replace_with_another_database(backup)
    with closing(sqlite3.connect(backup)) as newer:
        newer.executescript("CREATE TABLE alembic_version AS SELECT '9999' AS version_num")


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        pytest.param(flip_a_bit, "not a sound backup: Bad CRC-32", id="flipped"),
        pytest.param(break_the_compression, "not a sound backup: Error -3", id="garbled"),
        pytest.param(cut_short, "not a sound backup", id="cut"),
        pytest.param(replace_with_text, "not a sound backup", id="text"),
        pytest.param(replace_with_another_database, "not a sound backup", id="other"),
        pytest.param(replace_with_a_newer_format, "newer assetapp", id="newer"),
    ],
)
def test_a_bad_backup_is_refused_before_anything_changes(backup, home, damage, reason):
    before = tables(home / "assetapp.db")
    damage(backup)
    assert reason in cli("restore", backup, "--force", status=1).stderr
    assert tables(home / "assetapp.db") == before


def test_a_backup_of_an_empty_installation_replaces_no_data(plant, migrated_home, tmp_path):
    plant.pump()
    with zipfile.ZipFile(tmp_path / "empty.zip", "w") as archive:
        archive.write(migrated_home / "assetapp.db", "assetapp.db")
    assert "holds no data" in cli("restore", tmp_path / "empty.zip", "--force", status=1).stderr
    assert plant.asset("P-1")


def test_the_database_is_never_overwritten_by_its_backup(plant, home, tmp_path):
    plant.pump()
    assert "database itself" in cli("backup", home / "assetapp.db", status=1).stderr
    assert "was not written" in cli("backup", tmp_path / "no" / "a.zip", status=1).stderr


def test_a_backup_among_writes_holds_whole_transactions(session, tmp_path):
    stop = threading.Event()
    begun = threading.Event()

    def write():
        with Session(session.get_bind()) as own:
            for turn in range(10**6):
                with writing(own):
                    own.add_all(Part(number=f"{turn}-{part}", notes="x" * 999) for part in range(7))
                begun.set()
                if stop.wait(0.005):
                    return

    writer = threading.Thread(target=write)
    writer.start()
    try:
        begun.wait(60)
        cli("backup", tmp_path / "a.zip")
    finally:
        stop.set()
        writer.join()
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        count = len(tables(archive.extract("assetapp.db", tmp_path))["part"])
    assert count > 0
    assert count % 7 == 0


def test_scheduled_backups_keep_the_latest_and_each_months_last(session, tmp_path):
    folder = tmp_path / "safe"

    def run(when):
        return list(back_up_if_due(session, folder, at(f"2026-{when}")))

    run("01-01")
    assert not folder.exists()
    with writing(session):
        session.add(BackupRule(every_h=24, keep_latest=2, keep_months=3))
    folder.touch()
    assert "safe" in run("01-02 00:00")[0]
    assert run("01-02 00:30")  # still failed, and not tried again yet
    folder.unlink()
    assert run("01-02 01:00") == []
    (folder / "mine.zip").touch()
    for when in ("02-10", "02-20", "03-05", "04-01", "04-02", "04-03", "04-03 23:00"):
        run(when)
    kept = sorted(path.name.removeprefix("assetapp-2026")[:4] for path in folder.iterdir())
    assert kept == ["0220", "0305", "0402", "0403", "mine"]


@pytest.fixture
def keeping_one(session, tmp_path):
    """A folder with the backup of 1 March 2026, under a rule that keeps only the latest."""
    with writing(session):
        session.add(BackupRule(every_h=24, keep_latest=1, keep_months=0))
    assert list(back_up_if_due(session, tmp_path / "safe", at("2026-03-01"))) == []
    return tmp_path / "safe"


def days_in(folder):
    return sorted(path.name.removeprefix("assetapp-")[:8] for path in folder.iterdir())


def test_a_scheduled_backup_that_fails_deletes_nothing(session, keeping_one, monkeypatch):
    def fail(database):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(backup_module, "_verify", fail)
    [error] = back_up_if_due(session, keeping_one, at("2026-03-02"))
    assert "disk is full" in error
    assert days_in(keeping_one) == ["20260301"]


def test_a_clock_that_was_set_back_costs_neither_the_old_backup_nor_the_new(session, keeping_one):
    assert list(back_up_if_due(session, keeping_one, at("2020-01-01"))) == []
    assert days_in(keeping_one) == ["20200101", "20260301"]


def test_an_empty_file_takes_no_good_backups_place(session, keeping_one):
    with writing(session):
        backup_rule(session).keep_months = 2
    (keeping_one / "assetapp-20260331T000000Z.zip").touch()
    assert list(back_up_if_due(session, keeping_one, at("2026-04-01"))) == []
    assert days_in(keeping_one) == ["20260301", "20260331", "20260401"]


def test_what_a_killed_backup_left_is_cleared_after_a_day(session, keeping_one):
    (keeping_one / ".assetapp-scratch").mkdir()
    left_at = {"scratch": "2026-03-01", "old.part": "2026-03-01", "new.part": "2026-03-02 12:00"}
    for name, when in left_at.items():
        (keeping_one / f".assetapp-{name}").touch()
        os.utime(keeping_one / f".assetapp-{name}", (0, at(when).timestamp()))
    assert list(back_up_if_due(session, keeping_one, at("2026-03-03"))) == []
    assert [path.name for path in keeping_one.glob(".*")] == [".assetapp-new.part"]


def test_the_status_page_shows_the_last_backup(sign_in, home):
    admin = sign_in("admin")
    assert "Last backup Never" in admin.submit("/status/backups", every_h="24").text
    cli("run")
    [made] = Settings().backups.iterdir()
    assert made.name in admin.open("/status").text


def test_healthz_fails_with_the_jobs_or_the_database(app, session, home):
    def health():
        response = app.test_client().get("/healthz")
        return response.status_code, response.json["status"]

    assert health() == (200, "ok")
    app.extensions["started"] -= timedelta(minutes=16)
    assert health() == (503, "jobs stalled")
    with writing(session):
        session.add(JobRun(name="plans", finished_at=utc_now(), duration_s=1))
    assert health() == (200, "ok")
    app.extensions["engine"].dispose()
    shutil.rmtree(home)
    assert health() == (503, "database unavailable")
