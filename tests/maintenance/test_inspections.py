"""Templates, rounds, failed checks and sheets that arrive late."""

import io
import subprocess
from datetime import timedelta

import pytest
import zxingcpp
from PIL import Image
from sqlmodel import select

from assetapp.core.values.times import to_ms, utc_now
from assetapp.maintenance.inspections import sheet
from assetapp.maintenance.inspections.models import Inspection
from assetapp.plant.accounts.service import save_user
from tests.support.common import PASSWORD, STAMP, at, tool
from tests.support.files import pdf_pages, photo
from tests.support.visitor import Visitor, ask

JSON = {"Accept": "application/json"}


@pytest.fixture
def planner(plant, sign_in):
    """Has made a template of five checks and three other items, and a route over two pumps."""
    plant.load("assets", "tag,type\nP-1,pump\nP-2,pump\nR-1,route")
    planner = sign_in("planner")
    typed = {"name": "Weekly"}
    for row in range(5):
        typed |= {f"kind-{row}": "check", f"label-{row}": f"Check {row}"}
    typed |= {"kind-5": "choice", "label-5": "Oil", "good-5": "Full; Half", "failing-5": "Empty"}
    typed |= {"kind-6": "reading", "quantity-6": "vibration", "place-6": "DE-V"}
    typed |= {"kind-7": "photo", "label-7": "Seal"}
    assert planner.submit("/templates/new", **typed).path == "/templates"
    stops = {"asset-0": 1, "template-0": 1, "asset-1": 2, "position-1": "0"}
    assert planner.submit("/routes/3/stops", **stops).path == "/assets/3"
    return planner


def blank_sheet(visitor, path="/assets/1/inspect"):
    return visitor.filled(visitor.open(path).html.select_one("[data-sheet]"))


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"kind-0": "reading"}, "quantity-0"),
        ({"kind-0": "check"}, "label-0"),
        ({"kind-0": "choice", "label-0": "Oil", "good-0": "Full"}, "good-0"),
        ({"kind-0": "check", "label-0": "Dry", "kind-1": "note", "label-1": "dry"}, "label-1"),
    ],
)
def test_a_bad_template_item_is_named(sign_in, typed, field):
    assert sign_in("planner").submit("/templates/new", name="T", **typed).error_at(field)


def test_a_required_item_has_to_be_answered(planner):
    planner.submit("/templates/1", **{"required-0": "yes"})
    assert "This is required" in planner.submit("/assets/1/inspect", note="Only a note").text


def test_two_checks_that_fail_twice_make_two_linked_orders(plant, planner):
    answers = {ask(f"Check {n}"): "no" if n in (1, 3) else "yes" for n in range(5)}
    pages = [
        planner.submit("/assets/1/inspect", **answers, note=note) for note in ("Wet", "Wetter")
    ]
    assert [(row["title"], row["type"]) for row in plant.rows("work-orders")] == [
        ("Failed check: Check 1", "corrective"),
        ("Failed check: Check 3", "corrective"),
    ]
    assert all(page.html.select('a[href="/orders/1"]') for page in pages)
    order = planner.open("/orders/1")
    assert "The check failed again. Wetter" in order.text
    assert len(order.html.select('a[href^="/inspections/"]')) == 2

    planner.submit("/orders/1/steps/complete")
    planner.submit("/assets/1/inspect", **answers)
    assert len(plant.rows("work-orders")) == 3


@pytest.mark.parametrize(("answer", "orders"), [("Half", 0), ("Empty", 1)])
def test_a_choice_may_fail(plant, planner, answer, orders):
    assert f"Oil: {answer}" in planner.submit("/assets/1/inspect", **{ask("Oil"): answer}).text
    assert len(plant.rows("work-orders")) == orders


def test_a_bad_photo_saves_nothing_and_a_good_one_is_shown(plant, planner):
    typed = {"vibration_DE-V_[mm/s]": "2"}
    refused = planner.submit(
        "/assets/1/inspect", **typed, **{ask("Seal"): (io.BytesIO(b"text"), "a.jpg")}
    )
    assert "not a JPEG" in refused.error_at(ask("Seal"))
    assert plant.rows("readings") == []
    page = planner.submit(refused, **{ask("Seal"): (io.BytesIO(photo()), "seal.png")})
    assert page.html.select_one("main img")["alt"] == "seal.jpg"


def test_a_planned_round_is_completed_by_its_last_stop(plant, planner):
    plant.load("plans", "asset,task,every,first due\nR-1,Walk,1 week,2025-01-06")
    plant.run("2025-01-06")
    stops = planner.open("/orders/1/round").html.select(".stop .tag")
    assert [stop.text for stop in stops] == ["P-2", "P-1"]
    planner.submit("/orders/1/round", note="Fine")
    assert plant.rows("work-orders")[0]["status"] == "in progress"
    assert "P-1 not inspected" in planner.submit("/orders/1/steps/complete").error_at("note")
    planner.submit("/a/1", note="Scanned on the way")
    assert plant.rows("work-orders")[0]["status"] == "completed"


class TestWithoutSignal:
    def test_a_sheet_sent_twice_is_one_record_timed_when_it_was_taken(self, plant, planner, app):
        data = blank_sheet(planner) | {"vibration_DE-V_[mm/s]": "2", ask("Check 0"): "no"}
        data["taken_ms"] = to_ms(at("2026-01-05 09:00"))
        signed_out = app.test_client()
        answers = [signed_out.post("/inspections", data=data, headers=JSON).json for _ in range(2)]
        assert [answer["url"] for answer in answers] == ["/inspections/1"] * 2
        assert [row["time"] for row in plant.rows("readings")] == ["2026-01-05T09:00:00+00:00"]
        assert len(plant.rows("work-orders")) == 1

    def test_a_sheet_outlives_an_edit_of_its_template(self, planner):
        data = blank_sheet(planner) | {ask("Check 0"): "yes"}
        planner.submit("/templates/1", **{"kind-0": ""})
        assert "Check 0 OK" in planner.post("/inspections", data).text

    def test_a_phone_clock_that_is_ahead_gives_no_future_time(self, plant, planner):
        ahead_ms = to_ms(utc_now() + timedelta(days=3))
        planner.submit("/assets/1/inspect", note="Hello", taken_ms=ahead_ms)
        plant.session.rollback()
        assert plant.session.exec(select(Inspection)).one().at <= utc_now()

    @pytest.mark.parametrize("lapse", ["new password", "old ticket"])
    def test_a_lapsed_ticket_waits_for_its_author(
        self, planner, app, session, users, sign_in, monkeypatch, lapse
    ):
        data = blank_sheet(planner) | {"note": "Late"}
        if lapse == "new password":
            save_user(session, users["planner"], {"password": PASSWORD}, STAMP)
        else:
            monkeypatch.setattr(sheet, "_TICKET_LIFETIME", timedelta(seconds=-1))
        for other in (Visitor(app), sign_in("admin")):
            assert other.client.post("/inspections", data=data, headers=JSON).status_code == 401
        assert "Planner" in sign_in("planner").post("/inspections", data).text

    def test_a_ticket_is_no_use_once_its_user_is_demoted(self, planner, session, users):
        data = blank_sheet(planner) | {"note": "Late"}
        save_user(session, users["planner"], {"role": "viewer"}, STAMP)
        assert planner.post("/inspections", data).status == 422

    def test_a_ticket_that_is_not_ours_is_refused(self, planner):
        assert (
            planner.post("/inspections", blank_sheet(planner) | {"ticket": "made up"}).status == 400
        )


def codes_on_first_page(content):
    command = [tool("pdftoppm"), "-r", "150", "-l", "1", "-png"]
    picture = subprocess.run(command, input=content, capture_output=True, check=True).stdout
    return [code.text for code in zxingcpp.read_barcodes(Image.open(io.BytesIO(picture)))]


def test_a_printed_label_opens_the_inspection(planner, sign_in):
    form = planner.filled(planner.open("/labels?asset=2").html.select_one("main form"))
    content = planner.client.post(
        "/labels", data=form | {"address": "http://plant.test:8000/"}
    ).data
    assert codes_on_first_page(content) == ["http://plant.test:8000/a/2"]
    assert planner.open("/a/2").path == "/assets/2/inspect"
    assert sign_in("viewer").open("/a/2").path == "/assets/2"


def test_no_label_is_cut_by_the_end_of_a_page(plant, planner):
    plant.load("assets", "tag\n" + "\n".join(f"V-{n}" for n in range(14)))
    form = planner.filled(planner.open("/labels").html.select_one("main form"))
    content = planner.client.post("/labels", data=form).data
    first_page = pdf_pages(content)[0]
    assert len(codes_on_first_page(content)) == first_page.count("Main site") == 14
