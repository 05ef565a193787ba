"""What only PostgreSQL has: workers, several servers, and copies to and from SQLite."""

import io
import shutil
import signal
import sys

import pytest
from sqlalchemy import text

from assetapp.app import create_app
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import utc_now
from assetapp.jobs.workers import SCHEMA, round_asker
from assetapp.plant.notices.service import save_destination, save_settings
from tests.support.commands import COMMAND, KILLED, cli, server_process, worker_process
from tests.support.common import PASSWORD, STAMP, eventually
from tests.support.visitor import Visitor

pytestmark = [pytest.mark.postgres, pytest.mark.slow]
KINDS = ("assets", "curves", "plans", "work-orders", "parts", "alerts")


def exported():
    return [cli("export", kind).stdout for kind in KINDS] + [
        cli("export", kind, "--asset", "MAIN-1").stdout for kind in ("readings", "results")
    ]


def test_the_demo_is_copied_whole_and_its_backup_restores_to_sqlite(
    session, demo_home, tmp_path, monkeypatch
):
    url = session.get_bind().url.render_as_string(hide_password=False)
    monkeypatch.delenv("ASSETAPP_DATABASE_URL")
    monkeypatch.setenv("ASSETAPP_HOME", str(shutil.copytree(demo_home, tmp_path / "demo")))
    before = exported()
    assert "Copied and verified" in cli("copy-to-postgres", url).stderr
    assert "has data already" in cli("copy-to-postgres", url, status=1).stderr
    monkeypatch.setenv("ASSETAPP_DATABASE_URL", url)
    assert exported() == before
    cli("backup", tmp_path / "all.zip")
    cli("user", "add", "new@plant.test", "--role", "viewer", "--password-stdin", stdin=PASSWORD)

    monkeypatch.delenv("ASSETAPP_DATABASE_URL")
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "back"))
    cli("restore", tmp_path / "all.zip")
    assert exported() == before


def test_a_backup_restores_to_postgres_only_when_told_to(plant, tmp_path):
    plant.station()
    cli("backup", tmp_path / "all.zip")
    plant.pump("LATER")
    cli("restore", tmp_path / "all.zip", status=1)
    cli("restore", tmp_path / "all.zip", "--force")
    assert (plant.asset("LATER"), len(plant.rows("curves"))) == (None, 28)
    assert plant.pump("NEXT")


def test_work_that_dies_with_a_worker_is_done_once_by_another(plant, session, users, mailbox):
    save_settings(session, mailbox.settings, STAMP)
    save_destination(session, None, {"user_id": users["planner"].id}, STAMP)
    for tag in "ABC":
        plant.pump(tag)
        plant.load("readings", f"time,asset,vibration [mm/s]\n{utc_now():%FT%TZ},{tag},9")
    plant.load("plans", f"asset,task,every,first due\nA,Grease,1 year,{utc_now().date()}")

    def alerts():
        return sorted((row["asset"], row["kind"]) for row in plant.rows("alerts"))

    def told():
        return " ".join(mail["Subject"] + mail.get_content() for mail in mailbox.messages)

    with round_asker(session.get_bind()) as ask:
        ask()
        with worker_process(
            [sys.executable, "-c", KILLED, "INSERT INTO rollup", "1", "worker"]
        ) as doomed:
            assert doomed.wait(300) == -signal.SIGKILL
        with worker_process(), worker_process():
            assert eventually(lambda: len(alerts()) == 3)
            assert ("A", "vibration") not in alerts()
            with writing(session):  # as if the first worker had been silent for an hour
                silence = "SET last_heartbeat = now() - interval '1 hour' WHERE id = 1"
                session.connection().execute(
                    text(f"UPDATE {SCHEMA}.procrastinate_workers {silence}")
                )
            assert eventually(lambda: ask() or len(alerts()) == 4)
            assert eventually(lambda: ask() or told().count("Vibration, ") == 3)
    assert alerts() == [("A", "maintenance-due"), *((tag, "vibration") for tag in "ABC")]
    assert len(plant.rows("work-orders")) == 1
    assert told().count("Maintenance due, A") == 1


def test_an_upload_to_one_server_is_confirmed_on_another_and_done_by_a_worker(
    plant, sign_in, tmp_path, monkeypatch
):
    plant.pump()
    file = io.BytesIO(b"time,asset,flow [m3/h]\n2026-01-01,P-1,50"), "flows.csv"
    path = sign_in("planner").submit("/import", kind="readings", file=file).path
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "other machine"))
    other = create_app()
    other.extensions["has workers"] = True
    planner = Visitor(other)
    planner.submit("/sign-in", email="planner@plant.test", password=PASSWORD)
    assert "Importing flows.csv" in planner.submit(path).text
    monkeypatch.setenv("ASSETAPP_JOB_INTERVAL_S", "1")
    with server_process([*COMMAND, "serve"]), server_process([*COMMAND, "serve"]):
        assert plant.rows("readings") == []
        with worker_process():
            assert eventually(lambda: "1 added" in planner.open(path).text)
    assert len(plant.rows("readings")) == 1
    other.extensions["engine"].dispose()
