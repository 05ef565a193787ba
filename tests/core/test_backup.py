import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing
from datetime import timedelta

import pytest
from sqlmodel import Session

from assetapp.core.database.transactions import writing
from assetapp.core.settings import Settings
from assetapp.core.values.times import utc_now
from assetapp.jobs.backups import back_up_if_due
from assetapp.jobs.models import BackupRule, JobRun
from assetapp.maintenance.parts.models import Part
from assetapp.plant.attachments.service import attach, check
from tests.support import STAMP, at, cli, photo, tables

pytestmark = pytest.mark.sqlite


@pytest.fixture
def backup(plant, users, tmp_path):
    plant.station("plans")
    attach(plant.session, check(("a.png", photo()), "file"), STAMP, asset_id=1)
    cli("backup", tmp_path / "plant.zip")
    return tmp_path / "plant.zip"


@pytest.fixture
def elsewhere(backup, tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "new"))
    return tmp_path / "new" / "assetapp.db"


def test_everything_comes_back_on_another_machine(backup, home, elsewhere):
    cli("export", "assets")  # An installation that was only started has nothing to lose.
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


@pytest.mark.parametrize("harm", ["flipped", "cut", "text", "other", "newer"])
def test_a_bad_backup_is_refused_before_anything_changes(backup, home, tmp_path, harm):
    before, content = tables(home / "assetapp.db"), bytearray(backup.read_bytes())
    content[len(content) // 2] ^= 1
    backup.write_bytes({"flipped": content, "cut": content[:9000]}.get(harm, b"tag\nP-1"))
    if harm in ("other", "newer"):
        with closing(sqlite3.connect(backup := tmp_path / "plain.db")) as other:
            other.executescript("CREATE TABLE account (id); CREATE TABLE note (text)")
            if harm == "newer":
                other.executescript("CREATE TABLE alembic_version AS SELECT '9999' AS version_num")
    said = cli("restore", backup, "--force", status=1).stderr
    assert ("newer assetapp" if harm == "newer" else "not a sound backup") in said
    assert tables(home / "assetapp.db") == before


def test_the_database_is_never_overwritten_by_its_backup(home, tmp_path):
    assert "database itself" in cli("backup", home / "assetapp.db", status=1).stderr
    assert "was not written" in cli("backup", tmp_path / "no" / "a.zip", status=1).stderr


def test_a_backup_among_writes_holds_whole_transactions(session, tmp_path):
    stop, begun = threading.Event(), threading.Event()

    def write():
        with Session(session.get_bind()) as own:
            for turn in range(10**6):
                with writing(own):
                    own.add_all(Part(number=f"{turn}-{n}", notes="x" * 999) for n in range(7))
                begun.set()
                if stop.wait(0.005):
                    return

    (writer := threading.Thread(target=write)).start()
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
