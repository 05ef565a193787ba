from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.engineering.studies.support import CATALOGUE, pdf_text

pytestmark = pytest.mark.slow


def test_from_a_buildings_demand_to_its_pump_sheet_and_asset_page(plant, phone):
    plant.pump("OLD")
    plant.load("curves", CATALOGUE)
    page = phone("planner")

    def click(name, role="link"):
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, page.url
        page.get_by_role(role, name=name, exact=True).click()

    for name in ("Menu", "Engineering"):
        click(name, "button")
    click("Sizing studies")
    click("Demand by Hunter units (IPC)")
    click("Start empty")
    page.get_by_label("Units of other fixtures").fill("300")
    click("Calculate", "button")
    # The code's table gives 85 gpm for 300 units.
    expect(page.locator(".tile", has_text="Peak flow")).to_contain_text("5.363 L/s")

    click("Hydropneumatic set for a building")
    expect(page.get_by_label("Peak flow")).to_have_value("5.36267")
    page.get_by_label("Name").fill("Tower A")
    click("Save", "button")
    # 600 s × 5.363 L/s / 4
    expect(page.locator(".working")).to_contain_text("804.4 L")

    click("Choose a pump")
    expect(page.locator("#rejected")).to_contain_text("Too small")
    expect(page.locator(".chart .trace")).to_have_count(4)
    page.get_by_role("row").filter(has_text="Good").get_by_role("button", name="Choose").click()
    with page.expect_download() as download:
        click("Calculation sheet (PDF)")
    text = pdf_text(Path(download.value.path()).read_bytes())
    assert all(words in text for words in ("Tower A", "Good", "804.4 L", "local code governs"))

    click("Add to the register")
    page.get_by_label("Duty pump").fill("B-1")
    click("Add", "button")
    expect(page.get_by_role("heading", level=1)).to_have_text("B-1 · Tower A")
    expect(page.get_by_text("design: 19.3 m³/h")).to_be_visible()
    expect(page.locator(".chart .trace").first).to_be_attached()
