"""Completing and reopening an order, live and as imported history."""

import pytest

from assetapp.core.errors import RefusedError
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.maintenance.inspections.rounds import save_stops
from assetapp.maintenance.plans.schedule import all_plans
from assetapp.maintenance.work_orders.service import find_order
from assetapp.maintenance.work_orders.steps import COMPLETE, REOPEN
from assetapp.workflows.inspections.service import log_inspection
from assetapp.workflows.order_steps.service import Completion, take_step
from assetapp.workflows.plans.sweep import unsettled
from tests.support.common import STAMP, at

PLAN_HEADER = "asset,task,every,first due,lead days"


def open_alert_count(plant):
    return len([row for row in plant.rows("alerts") if not row["cleared"]])


def statuses(plant):
    return [(row["due"], row["status"]) for row in plant.rows("work-orders")]


@pytest.fixture
def planned_order(plant):
    plant.load("plans", f"{PLAN_HEADER}\nP-1,Grease,1 month,2026-03-01,0")
    plant.run("2026-03-01")
    return find_order(plant.session, "WO-00001")


@pytest.fixture
def route(plant, pump):
    plant.load("assets", "tag,type,site\nR-1,route,Works")
    route = plant.asset("R-1")
    save_stops(plant.session, route, {pump.id: None}, STAMP)
    return route


def test_completing_clears_the_plans_alert_at_once_and_reopening_restores_it(plant, planned_order):
    take_step(plant.session, planned_order, COMPLETE, Stamp(at("2026-03-02")))
    assert open_alert_count(plant) == 0
    take_step(plant.session, planned_order, REOPEN, Stamp(at("2026-03-03")))
    assert open_alert_count(plant) == 1
    assert len(plant.rows("alerts")) == 1


def test_the_last_stop_of_a_round_moves_its_plan_on_at_once(plant, pump, route):
    plant.load("plans", f"{PLAN_HEADER}\nR-1,Walk,1 day,2026-03-01,1")
    plant.run("2026-03-01")
    report = InspectionReport(key="a", at=at("2026-03-01 09:00"), note="Fine", round_id=1)
    log_inspection(plant.session, pump, report, Stamp(at("2026-03-01 10:00")))
    assert statuses(plant) == [("2026-03-01", "completed"), ("2026-03-02", "open")]


@pytest.mark.parametrize("as_history", [False, True])
def test_work_cannot_end_in_the_future(plant, planned_order, as_history):
    completion = Completion(finished_at=at("2026-03-02 10:01"))
    now = Stamp(at("2026-03-02 10:00"))
    with pytest.raises(RefusedError, match="in the future"):
        take_step(
            plant.session, planned_order, COMPLETE, now, "", completion, as_history=as_history
        )
    assert planned_order.unfinished


@pytest.mark.parametrize("column", ["completed", "created"])
def test_an_import_names_a_date_in_the_future_and_saves_nothing(plant, column):
    file = f"asset,title,{column}\nP-1,Past,2025-12-31\nP-1,Future,2030-01-01"
    outcome = plant.try_load("work-orders", file, now="2026-01-01")
    [problem] = outcome.problems
    assert (problem.row, problem.column) == (3, column)
    assert "in the future" in str(problem)
    assert plant.rows("work-orders") == []


def test_history_needs_no_ticks_stops_reasons_or_steps_between(plant, route):
    header = "number,asset,title,checklist,status,completed"
    first_file = f"""{header}
        A,P-1,Unticked,Lock off,completed,2025-05-01
        B,R-1,Unwalked,,completed,2025-05-01
        C,P-1,No reason,,cancelled,"""
    plant.load("work-orders", first_file)
    plant.load("work-orders", f"{header}\nC,P-1,No reason,,in progress,")
    rows = plant.rows("work-orders")
    assert [row["status"] for row in rows] == ["completed", "completed", "in progress"]
    assert rows[2]["assignee"] == ""


def test_after_history_the_plan_waits_for_the_jobs(plant, planned_order):
    file = "number,asset,completed\nWO-00001,P-1,2026-03-02"
    plant.load("work-orders", file, now="2026-12-01")
    assert statuses(plant) == [("2026-03-01", "completed")]
    plant.run("2026-04-01")
    assert statuses(plant) == [("2026-03-01", "completed"), ("2026-04-01", "open")]


def test_an_order_with_the_longest_number_imports_again(plant):
    plant.load("work-orders", f"number,asset,title\n{'7' * 60},P-1,Seal")
    assert plant.load("work-orders", plant.text("work-orders")).unchanged == 1


@pytest.mark.parametrize("day", ["2026-03-01", "2026-06-15"])
def test_a_swept_plan_is_settled_even_after_its_interval_is_edited(plant, planned_order, day):
    plant.run(day)
    plant.load("plans", "asset,task,every\nP-1,Grease,1 year")
    plant.run(day)
    assert unsettled(plant.session, all_plans(plant.session), at(day)) == []
