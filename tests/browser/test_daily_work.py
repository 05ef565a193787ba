from datetime import timedelta

import pytest
from playwright.sync_api import expect

from assetapp.core.values.times import utc_now
from tests.support.common import eventually

pytestmark = [
    pytest.mark.slow,
    pytest.mark.sqlite,
]  # The main job is the journey that runs on both.


def test_an_hours_plan_from_its_trigger_to_a_closed_order_with_parts(plant, phone):
    plant.load("assets", "tag,currency,labour rate\nP-1,USD,20")
    plant.load("parts", "number,name,store,quantity,minimum,unit cost\nS1,Seal,Shed,3,2,35")
    plant.load("readings", f"time,asset,run hours\n{utc_now() - timedelta(days=30)},P-1,540")
    planner = phone("planner")
    planner.goto("/plans/new?asset=1")
    for label, text in {
        "Task": "Repack",
        "Every": "500 h",
        "Checklist": "Clean\nRefit",
        "Parts": "2 x S1",
    }.items():
        planner.get_by_label(label, exact=True).fill(text)
    planner.get_by_label("Basis").select_option("Floating")
    planner.get_by_label("Assigned to").select_option("Technician")
    planner.get_by_role("button", name="Save").click()
    expect(planner.get_by_text("500 h to go")).to_be_visible()

    page = phone("technician")
    page.goto("/a/1")
    page.get_by_label("Run hours").fill("1040")
    page.get_by_role("button", name="Save inspection").click()
    assert eventually(lambda: plant.rows("work-orders"))
    page.wait_for_url("**/inspections/1")
    page.goto("/my-work")
    page.get_by_role("link", name="Repack").click()
    for step in ("Clean", "Refit"):
        page.get_by_label(step).click()
        expect(page.locator("#history")).to_contain_text(f"✓ {step}")
    page.get_by_role("link", name="Take").click()
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Complete").click()
    page.get_by_label("Your time on it").fill("1,5")
    page.get_by_role("button", name="Complete").click()
    expect(page.locator("#costs")).to_contain_text("100.00 USD")  # 2 × 35 + 1.5 × 20
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    planner.reload()
    expect(planner.get_by_text("500 h to go")).to_be_visible()
    assert plant.rows("parts")[0]["quantity"] == "1"
    assert eventually(lambda: [row for row in plant.rows("alerts") if row["kind"] == "low-stock"])


def test_a_notice_arrives_after_a_mail_outage(plant, phone, mailbox):
    plant.pump()
    page = phone("admin")
    page.goto("/notices/settings")
    page.get_by_label("Mail server").fill("127.0.0.1")
    page.get_by_label("Port").fill(str(mailbox.port))
    page.get_by_label("Encryption").select_option("insecure")
    page.get_by_label("Sender").fill("pumps@plant.test")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="New destination").click()
    page.get_by_label("User").select_option("Planner")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Send a test").click()
    expect(page.get_by_text("A test was sent")).to_be_visible()

    mailbox.stop()
    page.goto("/a/1")
    page.get_by_label("Vibration DE-H").fill("9")
    page.get_by_role("button", name="Save inspection").click()
    page.wait_for_url("**/inspections/1")
    assert eventually(lambda: "Will be tried again" in page.goto("/notices").text())
    mailbox.start()
    assert eventually(lambda: "Will be tried again" not in page.goto("/notices").text())
    subjects = [mail["Subject"] for mail in mailbox.messages]
    assert subjects == ["Test from assetapp", "Critical: Vibration, P-1 (Works)"]

    page.goto(mailbox.messages[1].get_content().split()[-1])
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.get_by_text("acknowledged by Admin")).to_be_visible()
