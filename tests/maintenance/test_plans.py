import pytest
from sqlmodel import select

from assetapp.core.values.times import Stamp
from assetapp.maintenance.plans.models import Occurrence, Plan
from assetapp.maintenance.plans.schedule import missed_in_last_year
from assetapp.maintenance.plans.service import save_plan
from assetapp.maintenance.work_orders.service import defer, find_order, unfinished_orders
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.workflows.order_steps.service import take_step
from tests.support.commands import cli
from tests.support.common import at, days

HEADER = "asset,task,every,first due,basis,lead days\n"


@pytest.fixture
def plan(plant):
    def plan(every, first_due, basis="fixed", lead=0, zone="UTC"):
        plant.pump(zone=zone)
        plant.load("plans", f"{HEADER}P-1,Grease,{every},{first_due},{basis},{lead}")
        return plant.session.exec(select(Plan)).one()

    return plan


def dues(plant, first, last, now="2020-01-01"):
    return [row["due"] for row in plant.rows("schedule", None, first, last, now)]


def orders(plant):
    return [(row["due"], row["status"]) for row in plant.rows("work-orders")]


def open_alerts(plant):
    return [row for row in plant.rows("alerts") if not row["cleared"]]


def step(plant, name, when, number="WO-00001"):
    take_step(plant.session, find_order(plant.session, number), STEPS[name], Stamp(at(when)), "Why")
    plant.run(when)


def test_month_end_does_not_drift(plant, plan):
    plan("1 month", "2024-01-31")
    assert dues(plant, "2024-02-01", "2024-04-30") == ["2024-02-29", "2024-03-31", "2024-04-30"]
    plant.run("2024-01-31")
    for number, day in enumerate(["2024-01-31", "2024-02-29"], start=1):
        plant.run(day)
        step(plant, "complete", day, f"WO-{number:05}")
    plant.run("2024-03-31")
    assert orders(plant)[-1] == ("2024-03-31", "open")


@pytest.mark.parametrize(
    ("basis", "expected"), [("fixed", "2022-10-01"), ("floating", "2022-09-29")]
)
def test_done_early(plant, plan, basis, expected):
    plan("1 year", "2021-10-01", basis, lead=7)
    plant.run("2021-09-25")
    step(plant, "complete", "2021-09-29")
    assert dues(plant, "2021-10-02", "2022-12-31", "2021-09-29") == [expected]


def test_any_interval(plant, plan):
    plan("10 days", "2025-01-06")
    assert dues(plant, "2025-01-07", "2025-01-31") == ["2025-01-16", "2025-01-26"]


@pytest.mark.parametrize(
    "every", ["0 days", "-1 week", "1.5 months", "often", "999 years", "0 h", "1 week or 2 days"]
)
def test_a_bad_interval_is_refused(plant, every):
    plant.pump()
    [problem] = plant.try_load("plans", f"{HEADER}P-1,Grease,{every},2025-01-06,fixed,0").problems
    assert (problem.row, problem.column) == (2, "every")


def test_closing_twice_gives_one_successor(plant, plan):
    plan("1 week", "2025-01-06", lead=7)
    plant.run("2025-01-06")
    for name in ("complete", "reopen", "complete"):
        step(plant, name, "2025-01-06 12:00")
    assert orders(plant) == [("2025-01-06", "completed"), ("2025-01-13", "open")]
    assert len(open_alerts(plant)) == 1


def test_done_late(plant, plan):
    plan("1 month", "2025-03-01")
    plant.run("2025-03-01")
    step(plant, "complete", "2025-03-05")
    assert find_order(plant.session, "WO-00001").days_late(at("2025-03-20")) == 4
    assert unfinished_orders(plant.session) == []
    assert open_alerts(plant) == []


def test_a_retired_asset_gets_no_new_work(plant, plan):
    plan("1 week", "2025-12-29")
    plant.run("2025-12-29")
    step(plant, "complete", "2025-12-29")
    plant.load("assets", "tag,status\nP-1,retired")
    plant.run("2026-01-31")
    assert orders(plant) == [("2025-12-29", "completed")]
    assert (len(plant.rows("alerts")), open_alerts(plant)) == (1, [])


def test_lead_time(plant, plan):
    plan("1 year", "2025-07-01", lead=7)
    counts = []
    for day in ("2025-06-23 23:59", "2025-06-24", "2025-06-25"):
        plant.run(day)
        counts.append((len(open_alerts(plant)), len(orders(plant))))
    assert counts == [(0, 0), (1, 1), (1, 1)]


def test_overdue_goes_by_the_sites_date(plant, plan):
    plan("1 year", "2025-06-10", zone="America/Sao_Paulo")
    plant.run("2025-06-11 01:00")
    order = find_order(plant.session, "WO-00001")
    assert [order.days_late(at(now)) for now in ("2025-06-11 01:00", "2025-06-11 03:00")] == [0, 1]


def test_a_clock_change_loses_no_day(plant, plan):
    plan("1 day", "2022-03-12", zone="America/Los_Angeles")
    for number, day in enumerate(range(12, 16), start=1):
        plant.run(f"2022-03-{day} 08:30")
        step(plant, "complete", f"2022-03-{day} 20:00", f"WO-{number:05}")
    assert orders(plant) == [(f"2022-03-{day}", "completed") for day in range(12, 16)]


def test_an_outage_is_caught_up_with_one_order(plant, plan):
    plan("1 day", "2025-03-01")
    plant.run("2025-02-28")
    plant.run("2025-03-03")
    assert orders(plant) == [("2025-03-01", "open")]


def test_an_ignored_plan_keeps_one_order_and_counts_what_was_missed(plant, plan):
    plan("1 week", "2025-01-06")
    for day in ("2025-01-06", "2025-01-22", "2025-02-18"):
        plant.run(day)
    assert orders(plant) == [("2025-01-06", "open")]
    missed = plant.session.exec(select(Occurrence.due).where(Occurrence.order_id == None))  # noqa: E711
    assert sorted(missed) == days(
        *(f"2025-{d}" for d in ("01-13", "01-20", "01-27", "02-03", "02-10", "02-17"))
    )
    assert missed_in_last_year(plant.session, days("2025-02-18")[0]) == {1: 6}
    step(plant, "complete", "2025-02-18")
    plant.run("2025-02-24")
    assert orders(plant)[1:] == [("2025-02-24", "open")]


def test_work_recorded_afterwards_is_not_counted_as_missed(plant, plan):
    plan("1 week", "2025-01-06")
    plant.run("2025-01-15")
    plant.load("work-orders", "number,asset,completed\nWO-00001,P-1,2025-01-06")
    plant.run("2025-01-15")
    assert orders(plant) == [("2025-01-06", "completed"), ("2025-01-13", "open")]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
def test_cancelling_skips_one_occurrence(plant, plan, basis):
    plan("1 month", "2025-01-10", basis, lead=5)
    plant.run("2025-01-06")
    step(plant, "cancel", "2025-01-06")
    assert dues(plant, "2025-01-11", "2025-02-28", "2025-01-06") == ["2025-02-10"]


def test_a_pause_owes_nothing(plant, plan):
    weekly = plan("1 week", "2025-01-06")
    save_plan(plant.session, weekly, {"active": False}, Stamp(at("2025-01-01")))
    plant.run("2025-03-01")
    save_plan(plant.session, weekly, {"active": True}, Stamp(at("2025-03-01")))
    plant.run("2025-03-03")
    assert orders(plant) == [("2025-03-03", "open")]


def test_correcting_the_first_date_moves_its_order_and_owes_nothing(plant, plan):
    weekly = plan("1 week", "2024-01-08")
    plant.run("2025-01-06")
    save_plan(plant.session, weekly, {"first_due": days("2025-01-08")[0]}, Stamp(at("2025-01-06")))
    plant.run("2025-01-06")
    assert orders(plant) == [("2025-01-08", "open")]
    assert dues(plant, "2024-01-01", "2025-01-20", "2025-01-06") == ["2025-01-08", "2025-01-15"]


def test_a_deferred_order_keeps_its_first_date_and_the_plan_its_rhythm(plant, plan):
    plan("1 month", "2025-01-10")
    plant.run("2025-01-10")
    order = find_order(plant.session, "WO-00001")
    defer(plant.session, order, days("2025-01-25")[0], "No crane", Stamp(at("2025-01-11")))
    assert (order.days_late(at("2025-01-20")), str(order.deferred_from)) == (0, "2025-01-10")
    assert dues(plant, "2025-01-11", "2025-02-28", "2025-01-11") == ["2025-02-10"]


def test_export_schedule_by_command(plan):
    plan("1 month", "2124-01-31")
    assert cli("export", "schedule", "--from", "2124-02-01", "--to", "2124-03-31").stdout == (
        "asset,task,due\nP-1,Grease,2124-02-29\nP-1,Grease,2124-03-31\n"
    )


def count(plant, readings, column="run hours [h]", **options):
    lines = (f"2025-{day},{value}" for day, value in readings.items())
    plant.load("readings", "\n".join([f"time,{column}", *lines]), asset="P-1", **options)


class TestByUse:
    def test_hours_count_from_the_first_reading_and_the_date_is_forecast(self, plant, plan):
        plan("500 h", "")
        count(plant, {"01-01": 1000, "01-21": 1400})  # 20 h a day, so 5 days more
        plant.run("2025-01-21")
        assert orders(plant) == []
        assert dues(plant, "2025-01-01", "2025-02-28", "2025-01-21") == ["2025-01-26", "2025-02-20"]

    def test_with_no_lead_only_a_reading_raises_it_and_dates_it(self, plant, plan):
        plan("500 h", "")
        count(plant, {"01-01": 1000, "01-21": 1400})
        plant.run("2025-01-30")
        assert orders(plant) == []
        count(plant, {"02-01": 1500, "02-05": 1560})
        plant.run("2025-02-06")
        assert orders(plant) == [("2025-02-01", "open")]

    def test_lead_days_go_by_the_forecast(self, plant, plan):
        plan("500 h", "", lead=3)
        count(plant, {"01-01": 1000, "01-21": 1400})
        plant.run("2025-01-22")
        assert orders(plant) == []
        plant.run("2025-01-23")
        assert orders(plant) == [("2025-01-26", "open")]

    @pytest.mark.parametrize(("basis", "next_at"), [("floating", 1540), ("fixed", 1500)])
    def test_hours_since_service(self, plant, plan, basis, next_at):
        plan("500 h", "", basis)
        count(plant, {"01-01": 500, "02-01": 1040})
        plant.run("2025-02-01")
        step(plant, "complete", "2025-02-01 10:00")
        count(plant, {"03-01": next_at - 1})
        plant.run("2025-03-01")
        assert len(orders(plant)) == 1
        count(plant, {"03-02": next_at})
        plant.run("2025-03-02")
        assert orders(plant)[1] == ("2025-03-02", "open")
        assert plant.rows("readings")[1]["run hours [h]"] == "1040"

    @pytest.mark.parametrize(("hours", "due"), [(600, "2025-02-01"), (100, "2025-04-01")])
    def test_whichever_comes_first_restarts_both(self, plant, plan, hours, due):
        plan("500 h or 3 months", "2025-04-01", "floating")
        count(plant, {"01-01": 0, "02-01": hours})
        plant.run(due)
        assert orders(plant) == [(due, "open")]
        step(plant, "complete", f"{due} 12:00")
        count(plant, {"04-02": hours + 1})
        expected = {"2025-02-01": "2025-05-01", "2025-04-01": "2025-07-01"}[due]
        assert dues(plant, "2025-04-02", "2025-07-15", "2025-04-02")[0] == expected

    def test_a_corrected_typo_takes_its_order_back_and_skips_nothing(self, plant, plan):
        plan("500 h", "")
        count(plant, {"01-01": 1000, "01-11": 1100, "02-10": 1710})
        plant.run("2025-02-10")
        plant.run("2025-01-20")
        assert orders(plant) == [("2025-02-10", "open")]
        count(plant, {"02-10": 1170}, replace=True)
        plant.run("2025-02-11")
        assert (orders(plant), open_alerts(plant)) == ([("2025-02-10", "cancelled")], [])
        count(plant, {"04-01": 1500})
        plant.run("2025-04-01")
        assert orders(plant)[1] == ("2025-04-01", "open")

    def test_a_first_date_given_afterwards_replaces_years_of_hours(self, plant, plan):
        hourly = plan("500 h", "", lead=7)
        count(plant, {"01-01": 1000, "02-01": 1600, "10-01": 5000})
        plant.run("2025-10-01")
        save_plan(
            plant.session, hourly, {"first_due": days("2025-10-10")[0]}, Stamp(at("2025-10-01"))
        )
        plant.run("2025-10-01")
        assert orders(plant) == [("2025-10-10", "open")]

    def test_a_service_long_after_the_last_reading_is_placed_between_readings(self, plant, plan):
        plan("500 h", "", "floating")
        count(plant, {"01-01": 1000, "02-01": 1520})
        plant.run("2025-02-01")
        step(plant, "complete", "2025-02-26 00:01")  # 25 of the 26 days, so at 2,020 h
        count(plant, {"02-27": 2040, "04-01": 2519, "04-02": 2521})
        plant.run("2025-04-02")
        assert orders(plant)[1] == ("2025-04-02", "open")

    def test_starts(self, plant, plan):
        plan("1000 starts", "")
        count(plant, {"01-01": 50, "02-01": 1049, "02-02": 1050}, "starts")
        plant.run("2025-03-01")
        assert orders(plant) == [("2025-02-02", "open")]

    def test_a_rollover_loses_no_hours(self, plant, plan):
        plan("500 h", "")
        count(plant, {"01-01": 99_700, "01-20": 99_990, "02-01": 200}, counter_drop="rollover")
        plant.run("2025-02-01")
        assert orders(plant) == [("2025-02-01", "open")]

    @pytest.mark.parametrize(
        ("every", "due"), [("100 h", "2025-01-13"), ("5 starts", "2025-01-05")]
    )
    def test_with_no_counter_the_running_readings_count(self, plant, plan, every, due):
        plan(every, "")
        for day in range(1, 21):  # 8 hours and one start a day
            count(
                plant,
                {f"01-{day:02} {h:02}:00": 20 if 8 <= h < 16 else 0 for h in range(0, 24, 2)},
                "current",
            )
            plant.run(f"2025-01-{day:02} 23:00")
        assert orders(plant) == [(due, "open")]

    def test_weekly_readings_tell_no_hours_and_the_page_says_so(self, plant, plan, sign_in):
        plan("100 h", "")
        count(plant, {"01-01": 20, "01-08": 20, "01-15": 20}, "current")
        plant.run()
        assert orders(plant) == []
        assert "Needs a counter reading" in sign_in("viewer").open("/plans").text
