"""Rounds with no signal, on localhost (as on HTTPS) and on plain HTTP."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect
from sqlmodel import select

from assetapp.core.values.times import Stamp, utc_now
from assetapp.maintenance.inspections.models import Inspection, Item
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.maintenance.inspections.rounds import save_stops, start_round
from assetapp.maintenance.inspections.templates import save_template
from assetapp.workflows.inspections.service import log_inspection
from tests.support.common import STAMP, eventually
from tests.support.files import photo

pytestmark = [pytest.mark.slow, pytest.mark.sqlite]  # It is slow, and about what the phone keeps.


@pytest.fixture(autouse=True)
def route(plant, session):
    plant.station()
    plant.load("assets", "tag,type\nR-1,route")
    plant.load("readings", "time,asset,vibration DE-H [mm/s],run hours\n2026-01-01,P-101,2.1,5000")
    route = plant.asset("R-1")
    save_stops(session, route, {1: None, 2: None}, STAMP)
    start_round(session, route, STAMP)


def inspections(plant):
    plant.session.rollback()
    return plant.session.exec(select(Inspection)).all()


def signal(page, on):
    """Offline mode does not reach a service worker's own requests, so those are cut as well."""
    page.context.set_offline(not on)
    if on:
        page.context.unroute_all()
    else:
        page.context.route("**", lambda route: route.abort())


def fill(page, number, **values):
    stop = page.locator(f"#stop-{number}")
    for label, value in values.items():
        stop.get_by_label(label.replace("_", " ")).first.fill(value)
    return stop


def save(stop):
    stop.get_by_role("button", name="Save inspection").click()


def test_a_round_is_filled_in_offline_reloaded_and_sent_once_after_the_sign_in_expired(
    plant, phone
):
    page = phone("technician")
    taken = utc_now() - timedelta(hours=2)
    page.goto("/orders/1/round")
    expect(page.get_by_text("This page now works without signal")).to_be_visible()
    signal(page, on=False)
    page.clock.set_fixed_time(taken)

    first = fill(page, 1, Flow="77.7", Suction_pressure="-0.365", Discharge_pressure="4.323")
    first.get_by_label("Photo").set_input_files(
        {"name": "seal.png", "mimeType": "image/png", "buffer": photo()}
    )
    save(first)
    expect(page.locator("#outbox")).to_contain_text("Not sent yet: 1")
    expect(first.locator("[data-state]")).to_be_in_viewport()
    fill(page, 2, Vibration="9.2")
    page.reload()
    expect(first.locator("[data-state]")).to_have_text("Not sent yet")
    expect(page.locator("#stop-2").get_by_label("Vibration DE-H")).to_have_value("9.2")
    page.clock.set_fixed_time(later := taken + timedelta(minutes=10))
    page.goto("/a/2")  # Its label is scanned.
    save(page.locator("#stop-2"))
    expect(page.locator("#outbox")).to_contain_text("Not sent yet: 2")
    assert inspections(plant) == []

    page.context.clear_cookies()
    signal(page, on=True)
    expect(page.locator("#outbox")).to_be_hidden()
    expect(first).to_contain_text("50.1 m")
    expect(page.locator("#stop-2")).to_contain_text("zone D")
    page.reload()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert [(inspection.asset.tag, inspection.at) for inspection in inspections(plant)] == [
        ("P-101", taken),
        ("P-102", later),
    ]
    assert plant.rows("work-orders")[0]["status"] == "completed"
    other = phone("viewer")
    other.goto("/inspections/1")
    expect(other.get_by_alt_text("seal.jpg")).to_be_visible()


def test_on_plain_http_entries_outlive_the_page_and_a_lost_answer_adds_nothing(plant, phone):
    page = phone("technician", plain_http=True)
    page.goto("/orders/1/round")
    expect(page.get_by_text("Without signal, keep this page open")).to_be_visible()
    assert page.evaluate("'serviceWorker' in navigator") is False
    signal(page, on=False)
    save(fill(page, 1, Vibration="2.2"))
    expect(page.locator("#outbox")).to_contain_text("Not sent yet: 1")
    context = page.context
    page.close()

    def lose_the_answer(route):
        route.fetch(url=route.request.url.replace("plant.test", "127.0.0.1"))
        route.abort()

    signal(page := context.new_page(), on=True)
    context.route("**/inspections", lose_the_answer, times=1)
    with page.expect_event("requestfailed"):
        page.goto("/")
    expect(page.locator("#outbox")).to_contain_text("Not sent yet: 1")
    assert len(inspections(plant)) == 1
    page.reload()
    page.goto("/orders/1/round")
    expect(page.locator("#stop-1 [data-state]")).to_have_text("Sent")
    expect(page.locator("#offline-state")).to_be_visible()
    expect(page.locator("#outbox")).to_be_hidden()
    assert len(inspections(plant)) == 1


def test_a_far_off_value_is_questioned_and_a_refused_entry_comes_back(plant, phone):
    page = phone("technician")
    page.goto("/orders/1/round")
    stop = fill(page, 1, Vibration="21")
    save(stop)
    expect(page.get_by_role("dialog")).to_contain_text(
        "Is this right? Vibration DE-H: 21 mm/s. Last 2.10 mm/s"
    )
    page.get_by_role("button", name="Correct it").click()
    assert inspections(plant) == []

    save(fill(page, 1, Vibration="2.1", Run_hours="5100000"))
    page.get_by_role("button", name="Yes, save").click()
    expect(page.locator("#outbox")).to_contain_text("more than 24 h a day")

    # Meanwhile a workmate does that stop, so the round no longer has a form for it.
    report = InspectionReport("other", utc_now(), note="Done", round_id=1)
    log_inspection(plant.session, plant.asset("P-101"), report, Stamp(utc_now()))
    page.goto("/")
    page.locator("#outbox").get_by_role("link", name="Correct it").click()
    correction = page.locator("#correction")
    expect(correction.get_by_label("Vibration DE-H")).to_have_value("2.1")
    correction.get_by_label("Run hours").fill("5100")
    save(correction)
    expect(page.locator("#outbox")).to_be_hidden()
    assert [row["run hours [h]"] for row in plant.rows("readings")] == ["5000", "5100"]


def test_an_unsent_entry_is_corrected_without_signal_and_keeps_its_time(plant, phone):
    page = phone("technician", plain_http=True)
    taken = utc_now() - timedelta(hours=2)
    page.goto("/orders/1/round")
    expect(page.locator("#offline-state")).to_be_visible()
    signal(page, on=False)
    page.clock.set_fixed_time(taken)
    save(fill(page, 1, Vibration="2.9"))
    page.locator("#outbox").get_by_role("link", name="Correct it").click()
    page.clock.set_fixed_time(utc_now())
    page.locator("#correction").get_by_label("Vibration DE-H").fill("2.2")
    save(page.locator("#correction"))
    expect(page.locator("#outbox")).to_contain_text("waits for signal")
    signal(page, on=True)
    expect(page.locator("#stop-1 [data-state]")).to_have_text("Sent")
    assert [inspection.at for inspection in inspections(plant)] == [taken]
    assert plant.rows("readings")[-1]["vibration DE-H [mm/s]"] == "2.2"


def test_two_tabs_on_one_draft_lose_neither_entry(plant, phone):
    first = phone("technician")
    first.goto("/assets/3/inspect")
    first.get_by_label("Note").fill("Begun")
    expect(first.locator("#offline-state")).to_be_visible()
    second = first.context.new_page()
    second.goto("/assets/3/inspect")
    expect(second.get_by_label("Note")).to_have_value("Begun")
    signal(first, on=False)
    save(second)
    expect(second.locator("#outbox")).to_contain_text("Not sent yet: 1")
    first.get_by_label("Note").fill("Something else")
    save(first)
    expect(first.locator("#outbox")).to_contain_text("Not sent yet: 2")
    signal(first, on=True)
    eventually(lambda: first.wait_for_timeout(100) or len(inspections(plant)) == 2)
    assert sorted(inspection.note for inspection in inspections(plant)) == [
        "Begun",
        "Something else",
    ]


def test_a_draft_keeps_to_its_questions_when_the_template_is_reordered(plant, session, phone):
    items = [Item(kind="check", label=label) for label in ("No leaks", "Guard on")]
    template = save_template(session, None, "Weekly", items, STAMP)
    page = phone("technician")
    page.goto("/assets/3/inspect?template=1")
    expect(page.locator("#offline-state")).to_be_visible()
    page.get_by_role("group", name="No leaks").get_by_text("Not OK").click()
    save_template(session, template, "Weekly", items[::-1], STAMP)
    page.reload()
    expect(page.get_by_role("group", name="No leaks").get_by_label("Not OK")).to_be_checked()
    save(page)
    expect(page.get_by_role("link", name="Failed check: No leaks")).to_be_visible()
