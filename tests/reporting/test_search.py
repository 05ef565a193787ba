"""The header's search."""

import pytest
from sqlalchemy import event

from assetapp.maintenance.work_orders.models import WorkOrder


@pytest.fixture
def planner(plant, sign_in):
    plant.load("assets", "tag,name,site\nP-1,Bomba de succión,Works\nP-10,Booster,Works")
    planner = sign_in("planner")
    planner.submit("/orders/new", asset_id=2, title="Limpiar la SUCCIÓN")
    planner.submit("/orders/new", asset_id=2, title="Secret succion job", restricted="yes")
    planner.submit("/parts/new", number="JNT-5", name="Junta de succion")
    plant.session.rollback()
    return planner


def links_found(visitor, words):
    return [link["href"] for link in visitor.open(f"/search?q={words}").html.select("main li a")]


@pytest.mark.parametrize("words", ["succion", "SUCCIÓN"])
def test_it_finds_each_kind_whatever_the_case_and_accents(planner, words):
    assert links_found(planner, words) == ["/assets/1", "/orders/2", "/orders/1", "/parts/1"]


def test_every_word_has_to_match_and_wildcards_are_plain_text(planner):
    assert links_found(planner, "junta succión") == ["/parts/1"]
    assert (
        links_found(planner, "%25") == links_found(planner, "_") == links_found(planner, "") == []
    )


def test_an_exact_tag_or_number_goes_straight_there(plant, planner):
    number = plant.session.get(WorkOrder, 1).number
    for words, path in (("p-1", "/assets/1"), (f" {number} ", "/orders/1"), ("jnt-5", "/parts/1")):
        assert planner.open(f"/search?q={words}").path == path


def test_a_tag_that_is_also_a_parts_number_offers_both(planner):
    planner.submit("/parts/new", number="P-1")
    assert {"/assets/1", "/parts/2"} <= set(links_found(planner, "P-1"))


def test_a_restricted_order_stays_hidden(plant, planner, sign_in):
    technician = sign_in("technician")
    number = plant.session.get(WorkOrder, 2).number
    assert links_found(technician, "succion") == ["/assets/1", "/orders/1", "/parts/1"]
    assert "No asset, work order or spare part" in technician.open(f"/search?q={number}").text


def test_many_matches_take_no_more_queries_and_lead_to_their_list(app, plant, planner):
    statements = []
    event.listen(app.extensions["engine"], "before_cursor_execute", lambda *_: statements.append(1))
    links_found(planner, "succion")
    for_few = len(statements)
    rows = [f"S-{number},Succión,{number}" for number in range(30)]
    plant.load("assets", "\n".join(["tag,name,site", *rows]))
    statements.clear()
    links = links_found(planner, "succion")
    assert len(statements) == for_few
    assert "31 in all" in planner.open(links[10]).text
