from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.commands import COMMAND, serving
from tests.support.files import pdf_pages

pytestmark = pytest.mark.slow


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 360


def test_from_a_bad_reading_to_the_plan_on_a_phone(plant, phone):
    plant.station("plans")
    page = phone("technician")
    page.get_by_role("link", name="P-101").first.click()
    page.get_by_role("link", name="Inspect", exact=True).click()
    page.get_by_label("Flow").fill("77,7")
    page.get_by_label("Suction pressure").fill("0.365")
    page.get_by_role("button", name="±").first.click()
    page.get_by_label("Discharge pressure").fill("4.323")
    page.get_by_label("Vibration DE-H").fill("9.2")
    page.get_by_role("group", name="No unusual noise").get_by_text("Not OK").click()
    assert fits(page)
    page.get_by_role("button", name="Save inspection").click()

    expect(
        page.get_by_text("Vibration DE-H is 9.20 mm/s, above 8.50 mm/s: zone D.")
    ).to_be_visible()
    expect(page.get_by_text("50.1 m")).to_be_visible()
    page.get_by_role("link", name="Vibration", exact=True).click()
    expect(page.locator(".chart .point")).to_have_count(1)
    assert fits(page)

    page.get_by_role("button", name="Make work order").click()
    page.get_by_role("button", name="Start").click()
    page.get_by_role("link", name="Complete").click()
    page.get_by_label("What was found and done").fill("Bolts tightened")
    page.get_by_role("button", name="Complete").click()
    expect(page.get_by_text("The alert clears when a reading shows")).to_be_visible()
    assert fits(page)

    page.get_by_role("button", name="Menu").click()
    page.get_by_role("button", name="Planning").click()
    page.get_by_role("link", name="Plans", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Maintenance plan (PDF)").click()
    text = " ".join("".join(pdf_pages(Path(download.value.path()).read_bytes())).split())
    assert "Vibration since" in text
    assert "is done. Take readings" in text

    page.goto("/assets/1/inspect")
    page.get_by_label("Vibration DE-H").fill("2.1")
    page.get_by_label("Note").fill("After the repair")
    page.get_by_role("button", name="Save inspection").click()
    page.get_by_role("button", name="Yes, save").click()
    expect(page.get_by_text("This asset has no open condition alert.")).to_be_visible()
    assert [row["vibration DE-H [mm/s]"] for row in plant.rows("readings")] == ["9.2", "2.1"]


def test_the_demo_draws_its_charts_and_leaves_the_users_data_alone(browser, home):
    before = {path: path.read_bytes() for path in home.iterdir()}
    with serving([*COMMAND, "demo"]) as (address, _said):
        page = browser.new_page(base_url=address)
        page.goto("/")
        page.get_by_role("button", name="Viewer").click()
        page.get_by_role("link", name="MAIN-1").first.click()
        expect(page.locator(".chart.js-plotly-plot")).to_have_count(9)
    assert {path: path.read_bytes() for path in home.iterdir()} == before
