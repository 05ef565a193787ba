"""Alerts, work orders and plans."""

import pytest

from tests.gateways.api.support import raise_alert

ORDER = "/work-orders/WO-00001"
TECHNICIAN = "technician@plant.test"


@pytest.fixture(autouse=True)
def pump(plant):
    plant.load("assets", "tag,site,motor power [kW]\nP-1,Works,18.5")


def step(caller, name, status=200, path=ORDER, **more):
    return caller.post(f"{path}/steps", {"step": name, **more}, status)


def test_an_alert_gives_its_evidence_and_is_filtered(viewer, plant):
    raise_alert(plant)
    [alert] = viewer.all("/alerts", asset="P-1", site="Works", kind="vibration", state="open")
    assert viewer.get(f"/alerts/{alert['id']}") == alert
    clue = alert["evidence"][0]
    assert (clue["place"], clue["unit"], clue["latest"]["measured"]) == ("DE-H", "mm/s", 12)
    assert viewer.all("/alerts", severity="critical", acknowledged="false") == [alert]
    for narrower in ({"state": "cleared"}, {"severity": "warning"}, {"to": alert["since"]}):
        assert viewer.all("/alerts", **narrower) == []


def test_an_alert_is_acknowledged_and_makes_one_order(technician, planner, plant):
    raise_alert(plant)
    first = technician.post("/alerts/1/acknowledge")
    assert first["acknowledged_by"] == TECHNICIAN
    assert planner.post("/alerts/1/acknowledge") == first
    order = technician.post("/alerts/1/work-order")
    assert (order["type"], order["priority"]) == ("predictive", "urgent")
    assert technician.post("/alerts/1/work-order") == order
    assert technician.get("/alerts/1")["work_order"] == order["number"]


def test_a_false_alarm_needs_no_work_until_the_verdict_is_taken_back(technician, plant):
    raise_alert(plant)
    verdict = {"verdict": "false", "verdict_note": "Loose sensor"}
    assert technician.call("PUT", "/alerts/1/verdict", verdict).items() >= verdict.items()
    technician.post("/alerts/1/work-order", status=409)
    assert technician.call("PUT", "/alerts/1/verdict", {"verdict": None})["verdict"] is None
    technician.post("/alerts/1/work-order")


def test_a_restricted_order_is_hidden_from_all_but_planners_and_its_assignee(
    technician, planner, plant
):
    raise_alert(plant)
    planner.post("/alerts/1/work-order")
    failed = [{"label": "Guard", "passed": False}]
    technician.create("/inspections", key="a", asset="P-1", answers=failed)
    for number in ("WO-00001", "WO-00002"):
        planner.patch(f"/work-orders/{number}", restricted=True)
    answers = [
        technician.get("/work-orders"),
        technician.get("/alerts"),
        technician.get("/alerts/1"),
        technician.get("/inspections"),
        technician.post("/alerts/1/acknowledge"),
        technician.call("PUT", "/alerts/1/verdict", {"verdict": "confirmed"}),
        technician.post("/alerts/1/work-order", status=403),
        technician.create("/inspections", key="b", asset="P-1", answers=failed),
        technician.get(ORDER, expect=404),
        step(technician, "start", 404),
    ]
    assert "WO-" not in str(answers)
    assert planner.all("/work-orders", "number") == ["WO-00001", "WO-00002"]
    planner.patch(ORDER, assignee=TECHNICIAN)
    assert technician.all("/work-orders", "number") == ["WO-00001"]
    assert step(technician, "start")["status"] == "in progress"


def test_an_order_goes_through_its_steps(technician, planner):
    technician.create("/work-orders", asset="P-1", title="Seal", due="2026-03-01", estimated_h=1.5)
    assert step(technician, "start")["assignee"] == TECHNICIAN
    step(technician, "start", 409)
    assert step(technician, "hold", 422)["problems"][0]["field"] == "note"
    assert step(technician, "hold", 422, note="a", failed_item="seal")["problems"][0] == {
        "field": "failed_item",
        "message": "This goes only with “complete”.",
    }
    step(technician, "cancel", 403, note="Not needed")
    done = step(technician, "complete", finished_at="2026-03-05T10:00:00Z", failed_item="seal")
    expected = {"status": "completed", "days_late": 4, "failed_item": "seal", "estimated_h": 1.5}
    assert done.items() >= expected.items()
    assert step(planner, "reopen")["closed_at"] is None


@pytest.mark.parametrize("more", [{"assignee": TECHNICIAN}, {"restricted": True}, {"number": "1"}])
def test_only_a_planner_plans_an_order(technician, planner, more):
    order = {"asset": "P-1", "title": "Seal", **more}
    technician.post("/work-orders", order, 403)
    assert planner.post("/work-orders", order, 201).items() >= more.items()


def test_an_order_with_its_own_number_is_made_once(planner):
    order = {"asset": "P-1", "title": "Seal", "number": "2026/steps"}
    planner.post("/work-orders", order, 201)
    assert "number" in planner.refused("POST", "/work-orders", order, 409)
    assert planner.get("/work-orders/2026/steps")["status"] == "open"
    assert step(planner, "start", path="/work-orders/2026/steps")["status"] == "in progress"


def test_an_order_names_its_parts_and_is_refused_what_its_form_would_be(planner, plant):
    plant.load("parts", "number,name\n6207-Z,Bearing")
    parts = [{"part": "6207-Z", "quantity": 1250.5}]
    made = planner.create("/work-orders", asset="P-1", title="Bearings", planned_parts=parts)
    assert made["planned_parts"] == parts
    for field, value in [
        ("assignee", "viewer@plant.test"),
        ("assignee", "nobody@plant.test"),
        ("planned_parts", [{"part": "6208", "quantity": 1}]),
        ("down_until", "2199-01-01T00:00:00Z"),
    ]:
        assert list(planner.refused("PATCH", ORDER, {field: value})) == [field]
    planner.patch("/assets/P-1", status="retired")
    assert planner.refused("POST", "/work-orders", {"asset": "P-1", "title": "a"}) == {
        "asset": "P-1 is retired."
    }


def test_order_filters(planner):
    planner.create("/work-orders", asset="P-1", title="A", due="2026-03-01", assignee=TECHNICIAN)
    planner.create("/work-orders", asset="P-1", title="B", due="2026-03-02", priority="high")
    step(planner, "complete")
    for title, filters in {
        "A": {"status": "completed", "assignee": TECHNICIAN, "due_to": "2026-03-02"},
        "B": {"unfinished": "true", "priority": "high", "due_from": "2026-03-02"},
    }.items():
        for name, value in filters.items():
            assert planner.all("/work-orders", "title", **{name: value}) == [title]


def test_a_plan_that_is_due_gets_its_order_and_completing_that_moves_it_on(planner):
    plan = planner.create(
        "/plans", asset="P-1", task="Oil", every="monthly", first_due="2024-01-31"
    )
    assert (plan["every"], plan["next_due"]) == ("1 month", "2024-01-31")
    assert plan["work_order"] == "WO-00001"
    step(planner, "complete", finished_at="2024-01-31T12:00:00Z")
    plan = planner.get("/plans/1")
    assert (plan["next_due"], plan["work_order"]) == ("2024-02-29", "WO-00002")


def test_a_plan_is_paused_and_checked(planner):
    plan = {"asset": "P-1", "task": "Oil", "every": "1 week", "first_due": "2199-01-01"}
    assert "every" in planner.refused("POST", "/plans", plan | {"every": "0 days"})
    assert "first_due" in planner.refused("POST", "/plans", plan | {"first_due": None})
    made = planner.post("/plans", plan, 201)
    assert made["next_due"] == "2199-01-01"
    assert "task" in planner.refused("POST", "/plans", plan)
    assert planner.patch(f"/plans/{made['id']}", active=False)["next_due"] is None
    found = [planner.all("/plans", "id", active=flag) for flag in ("true", "false")]
    assert found == [[], [made["id"]]]
