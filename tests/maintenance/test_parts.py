from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlmodel import Session, func, select

from assetapp.core.errors import RefusedError
from assetapp.maintenance.parts.models import Movement, Stock
from assetapp.maintenance.work_orders.costs import issue_part
from assetapp.maintenance.work_orders.models import WorkOrder
from tests.support.common import STAMP


@pytest.fixture(autouse=True)
def stocked(plant):
    plant.pump()
    plant.load(
        "parts", "number,name,assets,store,quantity,minimum,unit cost\nS1,Seal,P-1,Shed,5,4,10"
    )
    plant.load("work-orders", "asset,title\nP-1,Fix")


def in_stock(plant):
    return [row["quantity"] for row in plant.rows("parts")]


def test_issue_return_and_receipt_keep_count_and_cost(plant, sign_in):
    technician = sign_in("technician")
    assert "has only 5" in technician.submit("/orders/1/parts?part=1", quantity="6").error_at(
        "quantity"
    )
    technician.submit("/orders/1/parts?part=1", quantity="3")
    technician.submit("/stock/1/receive", quantity="2", unit_cost="20")
    assert plant.rows("parts")[0]["unit cost"] == "15"  # (2 × 10 + 2 × 20) / 4
    assert "Only 3" in technician.submit("/orders/1/parts/1/return", quantity="4").error_at(
        "quantity"
    )
    assert "Shed · 20.00" in technician.submit("/orders/1/parts/1/return", quantity="1").text
    assert in_stock(plant) == ["5"]
    assert plant.rows("parts")[0]["unit cost"] == "14"  # (4 × 15 + 1 × 10) / 5


def test_low_stock_is_one_alert_until_it_is_refilled(plant, sign_in):
    technician = sign_in("technician")
    seen = []
    for path, quantity in [*[("/orders/1/parts?part=1", 1)] * 3, ("/stock/1/receive", 2)]:
        technician.submit(path, quantity=quantity)
        plant.run()
        seen.append([not row["cleared"] for row in plant.rows("alerts")])
        if seen[-1] == [True]:
            assert "in Shed, where the minimum is 4" in technician.open("/alerts?q=seal").text
    assert seen == [[], [True], [True], [False]]


def test_simultaneous_issues_never_take_more_than_there_is(plant, session):
    def take(_):
        with Session(session.get_bind()) as own:
            try:
                issue_part(own, own.get(WorkOrder, 1), own.get(Stock, 1), 1, STAMP)
            except RefusedError:
                return False
            return True

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(take, range(16))) == 5
    assert in_stock(plant) == ["0"]
    assert session.exec(select(func.sum(Movement.change))).one() == 0


def test_a_count_made_before_an_issue_is_questioned(plant, sign_in):
    planner = sign_in("planner")
    opened = planner.open("/parts/1/stores/1")
    sign_in("technician").submit("/orders/1/parts?part=1")
    assert "Quantity counted: 4" in planner.submit(opened, minimum="2").text
    assert in_stock(plant) == ["4"]


def test_a_part_is_kept_in_several_stores(plant, sign_in):
    planner = sign_in("planner")
    assert "whole pieces" in planner.submit("/orders/1/parts?part=1", quantity="0.5").text
    planner.submit("/parts/1/edit", unit="kg")
    planner.submit("/parts/1/stores/new", store="Van", quantity="0,3")
    for _ in range(3):
        planner.submit("/orders/1/parts", stock_id=2, quantity="0.1")
    assert in_stock(plant) == ["5", "0"]
    assert "S1 · Seal Shed: 5 kg Van: 0 kg" in planner.open("/assets/1").text


@pytest.mark.parametrize(
    ("kind", "content", "column"),
    [
        ("parts", "number,assets\nS2,P-9", "assets"),
        ("parts", "number,quantity\nS2,-1", "quantity"),
        ("parts", "number,store,site\nS2,Shed,Nowhere", "site"),
        ("plans", "asset,task,every,parts\nP-1,Fix,500 h,2 x S9", "parts"),
    ],
)
def test_bad_rows_are_named(plant, kind, content, column):
    assert [problem.column for problem in plant.try_load(kind, content).problems] == [column]
    assert len(plant.rows("parts")) == 1
