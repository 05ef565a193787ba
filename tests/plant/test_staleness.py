"""Health, energy, systems and wells redo their results after each kind of change, and only then.

One pump with simulated readings serves all four: it hangs in a well, and feeds a system.
"""

from datetime import timedelta

import pytest
import sqlalchemy as sa
from sqlmodel import Session, func, select

from analytics.arrays import BEGINNING_MS
from analytics.signals import Quantity, Signal
from assetapp.condition.health import refresh
from assetapp.condition.health.state import HEALTH
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp, to_ms
from assetapp.engineering.energy.models import EnergyDay
from assetapp.engineering.energy.watch import ENERGY
from assetapp.engineering.systems.models import SystemCheck
from assetapp.engineering.systems.service import save_section, save_system
from assetapp.engineering.systems.watch import SYSTEMS
from assetapp.engineering.wells.models import WellDay
from assetapp.engineering.wells.service import save_well
from assetapp.engineering.wells.watch import WELLS
from assetapp.jobs.run import jobs, run_job
from assetapp.plant.assets.service import save_asset, save_site
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.models import Batch
from assetapp.plant.readings.points import find_point
from assetapp.plant.results.models import Follower, FollowerMark, Result, Rollup
from assetapp.plant.results.staleness import OvertakenError, Recompute, pass_on
from tests.support.common import at

NOW = Stamp(at("2026-06-01"))
DERIVATIONS = {"health": HEALTH, "energy": ENERGY, "systems": SYSTEMS, "wells": WELLS}
EVERY_JOB = set(DERIVATIONS)
ASSETS = """tag,type,site,parent,motor power [kW],suction level [m],discharge gauge height [m]
W,well,Works,,,,
P,pump,Works,W,11,2,50"""
HEADER = "time,flow [m3/h],level [m],discharge pressure [bar],power [kW]"


def flattened(value, path=()):
    if isinstance(value, list):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from flattened(item, (*path, key))
    else:
        yield path, value


def to_rounding(value):
    return pytest.approx(value, rel=1e-9) if isinstance(value, float) else value


class Works:
    def __init__(self, plant):
        self.plant = plant
        self.session = plant.session
        plant.load("assets", ASSETS)
        self.well = plant.asset("W")
        self.pump = plant.asset("P")
        save_well(self.session, self.well, {"depth_m": 60.0, "setting_m": 50.0}, NOW)
        levels = {"name": "Lift", "suction_level_m": 20.0, "delivery_level_m": 60.0}
        self.system = save_system(self.session, None, levels, {self.pump.id: 1.0}, NOW)
        self.log("2026-04-01", count=80, every=timedelta(hours=12))
        assert self.run() == EVERY_JOB

    def log(self, start, count=1, every=timedelta(hours=1), kw=9):
        rows = [f"{at(start) + step * every},36,20,3,{kw}" for step in range(count)]
        self.plant.load("readings", "\n".join([HEADER, *rows]), asset="P")

    def run(self, as_of="2026-06-01", names=DERIVATIONS):
        """Run the jobs, and give the names of those that wrote results."""
        before = self._revisions()
        for name in names:
            assert run_job(self.session.get_bind(), name, jobs()[name], at(as_of)) == []
        after = self._revisions()
        return {name for name in DERIVATIONS if after[name] != before[name]}

    def _revisions(self):
        revisions = {
            name: self.session.exec(select(func.sum(derivation.checkpoints.revision))).one()
            for name, derivation in DERIVATIONS.items()
        }
        self.session.rollback()
        return revisions

    def stored(self):
        """Every value of the results, by its path."""
        tables = {"diagnosis": self.session.exec(select(SystemCheck.diagnosis)).one()}
        assert tables["diagnosis"]
        for model in (Result, Rollup, EnergyDay, WellDay):
            rows = self.session.exec(select(model).order_by(*model.__table__.primary_key))
            tables[model.__name__] = [row.model_dump() for row in rows]
        return dict(flattened(tables))

    def make_outdated(self, name):
        with writing(self.session):
            self.session.exec(sa.update(DERIVATIONS[name].checkpoints).values(method_version=0))

    def energy_kwh(self):
        self.session.rollback()
        return self.session.exec(select(func.sum(EnergyDay.energy_j))).one() / 3.6e6


@pytest.fixture
def works(plant):
    return Works(plant)


def add_a_reading(works):
    works.log("2026-05-11")


def correct_an_old_reading(works):
    point = find_point(works.session, works.pump.id, Signal(Quantity.POWER))
    readings.void(works.session, point, to_ms(at("2026-05-03")), "Misread", NOW, 10e3)


def undo_an_import(works):
    works.log("2026-05-20", count=3)
    works.run()
    readings.undo(works.session, works.session.exec(select(func.max(Batch.id))).one(), NOW)


def change_the_nameplate(works):
    save_asset(works.session, works.pump, {"discharge_gauge_height_m": 45.0}, NOW)


def change_the_curve(works):
    works.plant.load("curves", "asset,flow [m3/h],head [m]\nP,0,80\nP,36,60\nP,54,35")


def change_the_time_zone(works):
    save_site(works.session, works.pump.site, {"time_zone": "Asia/Tokyo"}, NOW)


def add_a_pipe(works):
    values = {"name": "Main", "length_m": 100.0, "bore_m": 0.1}
    save_section(works.session, works.system, None, values, NOW)


def change_the_recovery_time(works):
    save_well(works.session, works.well, {"recovery_s": 7200.0}, NOW)


def take_the_pump_out_of_the_well(works):
    save_asset(works.session, works.pump, {"parent_id": None}, NOW)


def rename_the_pump(works):
    save_asset(works.session, works.pump, {"name": "Borehole pump"}, NOW)


CHANGES_OF_READINGS = {
    add_a_reading: EVERY_JOB,
    correct_an_old_reading: EVERY_JOB,
    undo_an_import: EVERY_JOB,
}
CHANGES_OF_DATA = {
    rename_the_pump: set(),
    change_the_nameplate: EVERY_JOB,
    change_the_curve: EVERY_JOB,
    change_the_time_zone: {"energy", "systems"},
    add_a_pipe: {"systems"},
    change_the_recovery_time: {"wells"},
    take_the_pump_out_of_the_well: {"wells"},
}


@pytest.mark.parametrize(
    "changes", [CHANGES_OF_READINGS, CHANGES_OF_DATA], ids=["readings", "data"]
)
def test_a_change_is_taken_in_once_and_gives_what_a_fresh_start_does(works, changes):
    for change, redone in changes.items():
        change(works)
        assert works.run() == redone, change.__name__
        assert works.run("2026-06-02") == set(), change.__name__
        in_steps = {path: to_rounding(value) for path, value in works.stored().items()}
        works.make_outdated("health")
        works.run()
        assert works.stored() == in_steps, change.__name__


def test_energy_follows_a_correction_and_an_undone_import(works):
    # 79 gaps of 12 hours at 9 kW.
    assert works.energy_kwh() == pytest.approx(8532)
    correct_an_old_reading(works)
    works.run()
    assert works.energy_kwh() == pytest.approx(8532 + 12)
    undo_an_import(works)
    assert works.energy_kwh() == pytest.approx(8544 + 18)
    works.run()
    assert works.energy_kwh() == pytest.approx(8544)


def test_a_new_method_redoes_its_own_results_and_those_built_on_them(works):
    for name in ("energy", "systems", "wells"):
        works.make_outdated(name)
        assert works.run() == {name}
    works.make_outdated("health")
    assert works.run() == EVERY_JOB


def test_readings_after_the_time_of_a_run_are_taken_in_when_their_time_comes(works):
    works.log("2026-05-20", count=3, every=timedelta(days=1))
    # As when a page works out a pump's results while the jobs' round is under way.
    works.run(names=["health"])
    works.run("2026-05-20 12:00")
    assert works.run() == {"energy", "systems", "wells"}
    assert works.session.exec(select(func.max(WellDay.day_ms))).one() == to_ms(at("2026-05-22"))


def test_a_system_takes_in_a_hand_reading_at_once_and_a_live_sensor_once_a_day(works):
    works.log("2026-05-20 08:00")
    assert "systems" in works.run("2026-05-20 08:30")
    works.log("2026-05-21 08:00", count=20, every=timedelta(minutes=1))
    assert works.run("2026-05-21 08:30") == {"health", "energy", "wells"}
    assert works.run("2026-05-22 00:01") == {"systems"}


def begin(works, name, session):
    record_ids = {"systems": works.system.id, "wells": works.well.id}
    record_id = record_ids.get(name, works.pump.id)
    return Recompute(session, DERIVATIONS[name], record_id, NOW.at)


@pytest.mark.parametrize("names", [["health"], ["energy", "systems", "wells"]])
def test_a_write_during_a_recompute_leaves_the_record_stale_from_its_time(works, names):
    def write(time):
        works.log(time)
        if "health" not in names:
            works.run(names=["health"])

    write("2026-05-11")
    with Session(works.session.get_bind()) as session:
        recomputes = {name: begin(works, name, session) for name in names}
        write("2026-05-12")
        write("2026-05-13")
        for name, recompute in recomputes.items():
            recompute.finish()
            assert begin(works, name, session).from_ms == to_ms(at("2026-05-12")), name


def test_of_two_runs_at_once_the_second_to_write_gives_way(works):
    add_a_reading(works)
    with Session(works.session.get_bind()) as session:
        slower_runs = [begin(works, name, session) for name in DERIVATIONS]
        works.run()
        for slower in slower_runs:
            with pytest.raises(OvertakenError):
                slower.finish()


def test_marks_that_no_job_takes_off_do_not_pile_up(plant, session):
    pump_id = plant.pump().id
    for since_ms in (50, 70, BEGINNING_MS, 80, 90):
        with writing(session):
            pass_on(session, pump_id, since_ms)
    marks = select(FollowerMark.since_ms).where(FollowerMark.follower == Follower.WELLS)
    assert sorted(session.exec(marks)) == [BEGINNING_MS, 50]


def test_an_error_ends_when_nothing_is_left_to_work_out(works):
    refresh.record_failure(works.session, works.pump.id, "The database was busy")
    assert works.run() == {"health"}
    assert refresh.stale_assets(works.session, NOW.at) == []
