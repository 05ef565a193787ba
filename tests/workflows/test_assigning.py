"""Whichever way an order is handed out, its assignee is told, and told once."""

import pytest

from assetapp.core.errors import RefusedError
from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.service import find_order
from assetapp.plant.notices.service import save_settings
from assetapp.workflows.orders.assigning import assign_order
from assetapp.workflows.orders.editing import edit_order
from tests.support.common import STAMP

TECHNICIAN = "technician@plant.test"


def test_the_form_for_a_new_order_tells_the_assignee(sign_in, users, assignments):
    typed = {"asset_id": 1, "title": "Seal", "assignee_id": users["technician"].id}
    sign_in("planner").submit("/orders/new", **typed)
    assert assignments() == [("Technician", "WO-00001")]


def test_the_edit_form_tells_the_new_assignee_alone(plant, sign_in, users, assignments):
    plant.load("work-orders", "asset,title\nP-1,Seal")
    planner = sign_in("planner")
    planner.submit("/orders/1/edit", assignee_id=users["technician"].id)
    planner.submit("/orders/1/edit", title="Seal and sleeve")
    planner.submit("/orders/1/edit", assignee_id=users["admin"].id)
    assert assignments() == [("Technician", "WO-00001"), ("Admin", "WO-00001")]


def test_a_plan_tells_the_assignee_of_its_order(plant, assignments, mailbox):
    save_settings(plant.session, mailbox.settings, STAMP)
    plan = f"P-1,Grease,1 month,2026-03-01,{TECHNICIAN}"
    plant.load("plans", f"asset,task,every,first due,assignee\n{plan}")
    plant.run("2026-02-28")
    assert assignments() == []
    plant.run("2026-03-01")
    plant.run("2026-03-02")
    assert assignments() == [("Technician", "WO-00001")]
    assert [message["To"] for message in mailbox.messages if "WO-00001" in str(message)] == [
        TECHNICIAN
    ]


def test_an_import_tells_of_unfinished_work_only(plant, assignments):
    file = f"""number,asset,title,status,completed,assignee
        A,P-1,Open,open,,{TECHNICIAN}
        B,P-1,Done,completed,2025-05-01,{TECHNICIAN}
        C,P-1,Dropped,cancelled,,{TECHNICIAN}
        D,P-1,Waiting,on hold,,{TECHNICIAN}"""
    plant.load("work-orders", file)
    plant.load("work-orders", file)
    assert assignments() == [("Technician", "A"), ("Technician", "D")]


def test_an_import_that_reopens_and_reassigns_tells_the_new_assignee_alone(plant, assignments):
    header = "number,asset,title,status,assignee"
    plant.load("work-orders", f"{header}\nA,P-1,Seal,cancelled,{TECHNICIAN}")
    plant.load("work-orders", f"{header}\nA,P-1,Seal,open,admin@plant.test")
    assert assignments() == [("Admin", "A")]


def test_reopening_tells_an_assignee_who_never_heard_of_the_order(plant, sign_in, assignments):
    plant.load(
        "work-orders", f"number,asset,title,completed,assignee\nA,P-1,Seal,2025-05-01,{TECHNICIAN}"
    )
    sign_in("planner").submit("/orders/1/steps/reopen")
    assert assignments() == [("Technician", "A")]


def test_an_import_that_is_not_saved_tells_nobody(plant, assignments):
    good_row = f"asset,title,assignee\nP-1,Seal,{TECHNICIAN}"
    plant.try_load("work-orders", good_row, dry_run=True)
    assert not plant.try_load("work-orders", f"{good_row}\nP-9,Seal,").saved
    assert assignments() == []


def test_taking_an_order_oneself_tells_nobody(plant, sign_in, assignments):
    plant.load("work-orders", "asset,title\nP-1,Seal")
    sign_in("technician").submit("/orders/1/steps/start")
    assert plant.rows("work-orders")[0]["assignee"] == TECHNICIAN
    assert assignments() == []


def test_restricting_and_assigning_at_once_still_tells_the_assignee(plant, users, assignments):
    plant.load("work-orders", "number,asset,title\nA,P-1,Seal")
    values = {"restricted": True, "assignee_id": users["technician"].id}
    edit_order(plant.session, find_order(plant.session, "A"), values, STAMP)
    assert assignments() == [("Technician", "A")]


def test_a_viewer_is_given_no_work(plant, users):
    plant.load("work-orders", "number,asset,title\nA,P-1,Seal")
    order = find_order(plant.session, "A")
    with pytest.raises(RefusedError, match="active technician"):
        assign_order(plant.session, order, users["viewer"].id, Stamp(STAMP.at))
