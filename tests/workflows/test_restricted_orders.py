"""A restricted order is hidden in and out of transactions, and hiding it changes no fact."""

import re

import pytest
from sqlmodel import Session, select

from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.maintenance.inspections.rounds import save_stops
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.visibility import including_restricted, read_as
from assetapp.plant.assets.models import Asset
from assetapp.workflows.inspections.service import log_inspection
from tests.support.common import STAMP


@pytest.fixture
def technicians_session(session, users):
    with Session(session.get_bind()) as own:
        read_as(own, users["technician"])
        yield own


@pytest.fixture
def hidden_round(plant, pump):
    plant.load("assets", "tag,type,site\nR-1,route,Works")
    save_stops(plant.session, plant.asset("R-1"), {pump.id: None}, STAMP)
    plant.load("work-orders", "asset,title,restricted\nR-1,Secret,yes")


def test_it_is_hidden_inside_a_transaction_too_unless_asked_for(plant, technicians_session):
    plant.load("work-orders", "number,asset,title,restricted\nA,P-1,Secret,yes\nB,P-1,Seal,no")
    numbers = select(WorkOrder.number).order_by(WorkOrder.number)
    assert technicians_session.exec(numbers).all() == ["B"]
    with writing(technicians_session):
        assert technicians_session.exec(numbers).all() == ["B"]
        assert technicians_session.get(WorkOrder, 1) is None
        assert technicians_session.exec(including_restricted(numbers)).all() == ["A", "B"]


def test_a_new_order_does_not_take_a_hidden_orders_number(plant, sign_in):
    plant.load("work-orders", "number,asset,title,restricted\nWO-00002,P-1,Secret,yes")
    sign_in("viewer").submit("/faults/new?asset=1", title="Drips")
    assert [row["number"] for row in plant.rows("work-orders")] == ["WO-00002", "WO-00003"]


def test_an_alert_with_a_hidden_order_gets_no_second_one(plant, sign_in):
    plant.load("readings", "time,vibration [mm/s]\n2025-03-08 15:00,9", asset="P-1")
    plant.run()
    planner = sign_in("planner")
    planner.press("/alerts/1/order")
    planner.submit("/orders/1/edit", restricted="yes")
    page = sign_in("technician").press("/alerts/1/order")
    assert "It already has an order, which is restricted." in page.text
    assert len(plant.rows("work-orders")) == 1


def test_a_route_with_a_hidden_round_gets_no_second_one(plant, sign_in, hidden_round):
    page = sign_in("technician").press("/routes/2/start")
    assert "It already has an order, which is restricted." in page.text
    assert len(plant.rows("work-orders")) == 1


def test_a_sheet_sent_after_its_round_was_hidden_still_counts(
    plant, users, hidden_round, technicians_session
):
    report = InspectionReport(key="a", at=STAMP.at, note="Fine", round_id=1)
    stamp = Stamp(STAMP.at, users["technician"].id)
    log_inspection(technicians_session, technicians_session.get(Asset, 1), report, stamp)
    assert plant.rows("work-orders")[0]["status"] == "completed"


@pytest.mark.parametrize("role", ["viewer", "technician", "planner"])
def test_a_restricted_stop_stops_the_pump_for_everyone(plant, sign_in, role):
    plant.load("work-orders", "asset,title,restricted,down from\nP-1,Secret,yes,2025-12-30")
    visitor = sign_in(role)
    for path in ("/", "/assets/1"):
        text = visitor.open(path).text
        assert "Stopped by a fault" in text
        assert "Carry on with the planned work." not in text
        assert "No work is waiting." not in text
        assert ("Secret" in text) == (role == "planner")
        assert ("Ask a planner." in text) == (role != "planner")


@pytest.mark.parametrize("role", ["viewer", "planner"])
def test_a_restricted_stop_counts_in_everyones_downtime(plant, sign_in, role):
    stop = "2025-06-10 00:00,2025-06-13 00:00"  # 72 of June's 720 hours
    file = f"""number,asset,title,restricted,completed,down from,down until,failure mode
        X-1,P-1,Secret,yes,2025-06-13,{stop},VIB
        X-2,P-1,Paint,no,2025-01-01,,,"""
    plant.load("work-orders", file)
    visitor = sign_in(role)
    june = "from=2025-06-01&to=2025-06-30"
    availability = visitor.open(f"/indicators/availability?{june}").text
    assert re.search(r"\b90(\.0)?\s%", availability)
    assert re.search(r"\b72(\.0)?\sh", visitor.open("/assets/1/life").text)
    text = availability + visitor.open(f"/indicators/mtbf?{june}").html.main.text
    for detail in ("Secret", "X-1", "Vibration"):
        assert (detail in text) == (role == "planner")
