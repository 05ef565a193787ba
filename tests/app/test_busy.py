"""People go on working during an import or a recompute."""

import os
import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest
import sqlalchemy as sa
from flask import Flask
from sqlmodel import Session

from assetapp.condition.health import refresh, spells
from assetapp.core.database import storage, write_lock
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import utc_now
from assetapp.jobs import precedence
from assetapp.jobs.run import jobs, run_job
from assetapp.plant.results import service as results
from tests.support.commands import cli
from tests.support.common import at, eventually
from tests.support.files import tables

PENDING = "will be judged once the asset's history has been worked out again"


@contextmanager
def counting_writes(engine):
    writes = []

    def note(connection):
        if "begin" in connection.get_execution_options():
            writes.append(connection)

    sa.event.listen(engine, "begin", note)
    yield writes
    sa.event.remove(engine, "begin", note)


@pytest.mark.parametrize(("imported", "waits"), [(4, False), (5, True)])
def test_an_inspection_leaves_a_large_backlog_to_the_job(
    plant, sign_in, monkeypatch, imported, waits
):
    monkeypatch.setattr(refresh, "_QUICK_VALUES", 5)  # of which the inspection's own is one
    plant.pump()
    rows = "".join(f"2026-01-0{day + 1},P-1,1\n" for day in range(imported))
    plant.load("readings", f"time,asset,vibration DE-H [mm/s]\n{rows}")
    technician = sign_in("technician")
    page = technician.submit("/assets/1/inspect", **{"vibration_DE-H_[mm/s]": "12"})
    assert (PENDING in page.text, len(plant.condition_alerts())) == (waits, 0 if waits else 1)
    assert "no open condition alert" not in page.text
    plant.run(utc_now().isoformat())
    assert PENDING not in technician.open(page.path).text
    assert len(plant.condition_alerts()) == 1


def test_a_long_history_that_is_up_to_date_delays_no_inspection(plant, sign_in, monkeypatch):
    monkeypatch.setattr(refresh, "_QUICK_VALUES", 5)
    plant.pump()
    rows = "".join(f"2026-01-0{day},P-1,12\n" for day in range(1, 10))
    plant.load("readings", f"time,asset,vibration DE-H [mm/s]\n{rows}")
    plant.run()
    page = sign_in("technician").submit("/assets/1/inspect", **{"vibration_DE-H_[mm/s]": "12"})
    assert PENDING not in page.text


def test_a_few_readings_take_the_write_lock_once(plant, session):
    plant.pump()
    plant.load("readings", "time,asset,vibration [mm/s]\n2026-01-01,P-1,12")
    with counting_writes(session.get_bind()) as writes:
        refresh.refresh(session, 1, at("2026-01-02"))
    assert (len(writes), len(plant.condition_alerts())) == (1, 1)


@pytest.mark.slow
@pytest.mark.sqlite
def test_many_short_turns_store_what_one_does(plant, home, tmp_path, monkeypatch):
    def derived(folder):
        monkeypatch.setenv("ASSETAPP_HOME", str(folder))
        cli("restore", tmp_path / "before.zip")
        cli("run", "--as-of", "2026-06-01")
        stored = tables(folder / "assetapp.db")
        return [stored[name] for name in ("result", "rollup", "usage", "latest", "spell")]

    plant.station("readings")
    cli("backup", tmp_path / "before.zip")
    monkeypatch.setattr(refresh, "_ROWS_IN_ONE_TURN", 10**6)
    whole = derived(tmp_path / "one")
    monkeypatch.setattr(refresh, "_ROWS_IN_ONE_TURN", 0)
    for module in (results, spells):
        monkeypatch.setattr(module, "DERIVED_ROWS", 7)
    assert all(whole)
    assert derived(tmp_path / "many") == whole


def test_plans_with_nothing_to_do_take_no_write_lock(plant, session):
    plant.pump()
    rows = "P-1,Grease,1 year,2026-05-30\nP-1,Align,1 year,2026-12-01"
    plant.load("plans", f"asset,task,every,first due\n{rows}")
    plant.run()
    with counting_writes(session.get_bind()) as writes:
        assert run_job(session.get_bind(), "plans", jobs()["plans"], at("2026-06-02")) == []
    assert len(writes) == 1  # which notes the job's run


@pytest.mark.sqlite
class TestTheWriteLock:
    def test_bulk_work_cannot_take_it_again_ahead_of_one_who_waits(
        self, session, home, monkeypatch
    ):
        fcntl = pytest.importorskip("fcntl")
        order = []
        monkeypatch.setattr(write_lock, "_MAX_GATE_WAIT_S", 60)

        def save():
            with Session(session.get_bind()) as own, writing(own):
                order.append("person")

        def someone_waits():
            gate = os.open(home, os.O_RDONLY)
            try:
                fcntl.flock(gate, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
            finally:
                os.close(gate)

        person = threading.Thread(target=save)
        with writing(session):
            person.start()
            assert eventually(someone_waits)
        with writing(session):
            order.append("bulk")
        person.join()
        assert order == ["person", "bulk"]

    def test_a_process_suspended_in_the_queue_stops_no_other(self, plant, home, monkeypatch):
        fcntl = pytest.importorskip("fcntl")
        monkeypatch.setattr(write_lock, "_MAX_GATE_WAIT_S", 0.01)
        gate = os.open(home, os.O_RDONLY)
        fcntl.flock(gate, fcntl.LOCK_EX)
        assert plant.pump()
        os.close(gate)

    def test_a_writer_gives_up_in_the_end(self, session, home, monkeypatch):
        monkeypatch.setattr(storage, "_BUSY_TIMEOUT_S", 0.05)
        with closing(sqlite3.connect(home / "assetapp.db")) as other:
            other.execute("BEGIN IMMEDIATE")
            with pytest.raises(sa.exc.OperationalError, match="locked"), writing(session):
                pass
        with writing(session):
            pass


class TestPrecedence:
    @pytest.fixture
    def during_a_request(self, app):
        """Has a thread do some work while a request is open. Gives the order in which they end."""
        engine = app.extensions["engine"]
        own = Flask(__name__)
        order = []
        precedence.Precedence(engine).watch(own)

        def during(work, wait_s):
            def job():
                with Session(engine) as session:
                    work(session)
                order.append("job")

            thread = threading.Thread(target=job)

            @own.get("/")
            def view():
                thread.start()
                thread.join(wait_s)
                order.append("request")
                return ""

            own.test_client().get("/")
            thread.join()
            return order

        return during

    @staticmethod
    def read(session):
        session.scalar(sa.select(1))

    def test_a_job_waits_for_a_request(self, during_a_request, monkeypatch):
        monkeypatch.setattr(precedence, "_LONGEST_WAIT_S", 600)
        assert during_a_request(self.read, 0.3) == ["request", "job"]

    def test_but_not_for_ever(self, during_a_request, monkeypatch):
        monkeypatch.setattr(precedence, "_LONGEST_WAIT_S", 0.01)
        assert during_a_request(self.read, 60) == ["job", "request"]

    def test_nor_while_it_holds_the_write_lock(self, during_a_request, monkeypatch):
        def write(session):
            with writing(session):
                self.read(session)

        monkeypatch.setattr(precedence, "_LONGEST_WAIT_S", 600)
        assert during_a_request(write, 60) == ["job", "request"]
