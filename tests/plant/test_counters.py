import pytest
from sqlmodel import select

from analytics.signals import Quantity
from assetapp.core.values.times import to_ms
from assetapp.plant.readings.models import Point
from assetapp.plant.readings.service import void
from assetapp.plant.results.meter import Meter
from tests.support.common import STAMP, at

HOURS = "run_hours_[h]"


def read(plant, readings, **options):
    lines = (f"2025-{day},{value}" for day, value in readings.items())
    return plant.try_load(
        "readings", "\n".join(["time,run hours [h]", *lines]), asset="P-1", **options
    )


def lifetime_h(plant, day="12-31"):
    meter = Meter(plant.session, plant.asset("P-1"), Quantity.RUN_HOURS, at("2026-01-01"))
    return meter.total_at(at(f"2025-{day} 12:00")) / 3600


@pytest.fixture(autouse=True)
def pump(plant):
    plant.pump()


@pytest.mark.parametrize(("value", "refused"), [(15_100, True), (1526, True), (1524, False)])
def test_more_than_24_hours_a_day_is_refused(plant, value, refused):
    read(plant, {"01-01": 1500})
    problems = read(plant, {"01-02": value}).problems
    assert len(problems) == (1 if refused else 0)
    assert all("more than 24 h a day" in problem.message for problem in problems)


def test_only_the_row_with_the_typo_is_bad(plant):
    outcome = read(plant, {"01-01": 1500, "01-02": 15_100, "01-03": 1540}, skip_bad_rows=True)
    assert ([problem.row for problem in outcome.problems], lifetime_h(plant)) == ([3], 1540)


def test_a_back_dated_reading_splits_the_step(plant):
    read(plant, {"01-01": 100, "01-21": 300})
    assert "more than the later" in read(plant, {"01-11": 310}).problems[0].message
    assert read(plant, {"01-11": 180}).saved
    assert [lifetime_h(plant, day) for day in ("01-01", "01-11", "01-21", "12-31")] == [
        100,
        180,
        300,
        300,
    ]


@pytest.mark.parametrize(("drop", "added"), [("rollover", 25), ("new-meter", 15)])
def test_a_drop_is_refused_until_it_is_declared(plant, drop, added):
    read(plant, {"01-01": 99_990})
    assert "roll over" in read(plant, {"01-03": 15}).problems[0].message
    assert read(plant, {"01-03": 15}, counter_drop=drop).saved
    assert lifetime_h(plant) == 99_990 + added
    assert read(plant, {"01-01": 99_990, "01-03": 15, "01-04": 20}).added == 1
    assert lifetime_h(plant) == 99_995 + added


def test_a_typo_cannot_pass_as_a_rollover(plant):
    read(plant, {"01-01": 1500})
    assert "24 h a day" in read(plant, {"01-02": 151}, counter_drop="rollover").problems[0].message


def test_an_inspection_declares_a_new_meter_and_voiding_takes_that_back(plant, sign_in):
    read(plant, {"01-01": 5000})
    technician = sign_in("technician")
    typed = {HOURS: "15", "at": "2025-01-03T08:00"}
    assert "new meter?" in technician.submit("/assets/1/inspect", **typed).error_at(HOURS)
    page = technician.submit("/assets/1/inspect", **typed, **{f"{HOURS}-drop": "new-meter"})
    assert lifetime_h(plant) == 5015
    technician.submit(page.html.find("a", string="Void")["href"], reason="Wrong pump")
    assert read(plant, {"01-04": 5030}).saved
    assert lifetime_h(plant) == 5030


def test_a_second_hand_meter_adds_only_what_it_counts_from_then_on(plant):
    read(plant, {"01-01": 5600, "01-03": 2300, "01-04": 2310}, counter_drop="new-meter")
    assert lifetime_h(plant) == 5610


def test_a_drop_goes_with_the_last_reading_that_showed_it(plant, session):
    read(plant, {"01-01": 1500, "01-21": 170, "01-31": 180}, counter_drop="new-meter")
    point = session.exec(select(Point)).one()
    totals = []
    for day in ("01-21", "01-31"):
        void(session, point, to_ms(at(f"2025-{day}")), "Typo", STAMP)
        totals.append(lifetime_h(plant))
    assert read(plant, {"02-10": 1890}).saved
    assert [*totals, lifetime_h(plant)] == [1680, 1500, 1890]


def test_completing_an_order_afterwards_takes_its_time_and_counter(plant, sign_in):
    read(plant, {"01-01": 5600})
    plant.load("work-orders", "asset,title\nP-1,Change the meter")
    technician = sign_in("technician")
    typed = {HOURS: "3", f"{HOURS}-drop": "new-meter"}
    assert (
        technician.submit("/orders/1/steps/complete", finished_at="2199-01-01T08:00").status == 422
    )
    technician.submit("/orders/1/steps/complete", finished_at="2025-01-02T08:00", **typed)
    assert plant.rows("work-orders")[0]["completed"] == "2025-01-02T08:00:00+00:00"
    assert lifetime_h(plant, "01-02") == 5603
