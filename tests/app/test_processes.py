"""Real processes: the server with its scheduler, many jobs at once, and an installed wheel."""

import os
import re
import subprocess
import sys
import zipfile
from urllib.request import urlopen

import pytest

from assetapp.core.values.times import utc_now
from assetapp.plant.notices.service import save_destination, save_settings
from tests.support.commands import COMMAND, cli, serving
from tests.support.common import ROOT, STAMP, eventually

# Runs each of its arguments as a program in a process of its own. Where processes can be forked,
# the libraries are loaded only once, which saves most of the time and starts them closer together.
AT_ONCE = """
import multiprocessing, sys
import assetapp.cli, assetapp.jobs.run

context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
processes = [context.Process(target=exec, args=(program, {})) for program in sys.argv[1:]]
for process in processes:
    process.start()
for process in processes:
    process.join()
print([process.exitcode for process in processes])
"""
RUN_JOBS = """
from assetapp.cli import main

main(["run"])
"""
OPEN_DATABASE = """
from assetapp.cli.sessions import database

with database():
    pass
"""
SAVE_READINGS = """
from datetime import timedelta
from analytics.signals import Quantity, Signal
from assetapp.cli.sessions import database
from assetapp.core.values.times import Stamp, from_ms
from assetapp.plant.readings.service import record
import assetapp.jobs.run

with database() as session:
    for day in range(100):
        at = from_ms(0) + timedelta(days=day, hours=%(hour)s)
        record(session, 1, at, {Signal(Quantity.FLOW): 0.01}, "test", Stamp(at))
"""


def together(*programs):
    command = [sys.executable, "-c", AT_ONCE, *programs]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    exit_codes = done.stdout.strip()
    assert exit_codes == str([0] * len(programs)), done.stderr


@pytest.mark.slow
def test_eight_runs_at_once_make_one_order_and_one_notice(plant, session, users, mailbox):
    plant.pump()
    save_settings(session, mailbox.settings, STAMP)
    save_destination(session, None, {"user_id": users["planner"].id}, STAMP)
    plant.load("plans", f"asset,task,every,first due\nP-1,Grease,1 year,{utc_now().date()}")
    plant.load("readings", "time,asset,vibration [mm/s]\n2026-01-01,P-1,9")
    together(*[RUN_JOBS] * 8)
    assert len(plant.rows("work-orders")) == 1
    assert sorted(row["kind"] for row in plant.rows("alerts")) == ["maintenance-due", "vibration"]
    assert [mail["Subject"] for mail in mailbox.messages] == ["Maintenance due, P-1 (Works)"]


@pytest.mark.slow
def test_four_writers_during_a_run_lose_nothing(plant):
    plant.station("readings", "plans")
    writers = [SAVE_READINGS % {"hour": hour} for hour in range(4)]
    together(RUN_JOBS, *writers)
    assert len(plant.rows("readings", "P-101", last="1971-01-01")) == 400


@pytest.mark.slow
def test_processes_may_create_the_database_together(tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "new"))
    together(*[OPEN_DATABASE] * 3)
    assert cli("export", "assets").stdout.startswith("tag,")


@pytest.mark.slow
def test_serve_prints_the_admin_link_and_runs_the_jobs(plant, monkeypatch):
    monkeypatch.setenv("ASSETAPP_JOB_INTERVAL_S", "1")
    with serving([*COMMAND, "serve"]) as (address, said):
        with urlopen(re.search(r"http\S+", said.readline())[0]) as page:
            assert b"Create the first admin" in page.read()
        same_port = [*COMMAND, "serve", "--port", address.rpartition(":")[2]]
        assert b"Error: Cannot listen" in subprocess.run(same_port, capture_output=True).stderr
        plant.pump()
        plant.load("readings", "time,asset,vibration [mm/s]\n2026-01-01,P-1,9")
        eventually(plant.condition_alerts)
    assert [row["kind"] for row in plant.condition_alerts()] == ["vibration"]


def test_help_loads_no_heavy_library():
    code = "import sys, assetapp.cli; print({'numpy', 'pandas', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.slow
def test_the_wheel_works_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    installed = tmp_path / "installed"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    environment = os.environ | {"ASSETAPP_HOME": str(tmp_path / "new")}
    with serving([*COMMAND, "serve"], cwd=installed, env=environment) as (address, _said):
        (installed / "assetapp" / "static" / "app.css").write_text("from the wheel")
        for path, expected in (("/sign-in", b"Sign in"), ("/static/app.css", b"from the wheel")):
            with urlopen(address + path) as page:
                assert expected in page.read()
