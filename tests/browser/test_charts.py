import pytest
from playwright.sync_api import expect

pytestmark = [
    pytest.mark.slow,
    pytest.mark.sqlite,
]  # The main job is the journey that runs on both.


def test_a_chart_has_the_readers_decimal_mark_and_months(plant, phone):
    plant.pump()
    plant.load("readings", "time,vibration [mm/s]\n2026-01-05,2.1\n2026-01-25,2.9", asset="P-1")
    plant.run()
    viewer = phone("viewer")
    viewer.goto("/account/language")
    viewer.get_by_label("Language", exact=True).select_option("es")
    viewer.get_by_label("Units", exact=True).select_option("us")
    viewer.get_by_role("button", name="Save").click()
    expect(viewer.get_by_role("heading", name="Panel")).to_be_visible()
    viewer.goto("/assets/1")
    expect(viewer.locator(".xtick").first).to_contain_text("ene")
    expect(viewer.locator(".ytick").last).to_contain_text("0,")
