from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PHONE
from tests.support.commands import COMMAND, serving
from tests.support.common import PASSWORD
from tests.support.files import pdf_pages

pytestmark = [
    pytest.mark.slow,
    pytest.mark.sqlite,
]  # The main job is the journey that runs on both.


def test_from_an_empty_installation_to_the_pumps_pdf_on_a_phone(browser):
    with serving([*COMMAND, "serve"]) as (_address, said):
        page = browser.new_page(timezone_id="America/Guayaquil", **PHONE)

        def fill_in(button, typed):
            for label, text in typed.items():
                page.get_by_label(label, exact=True).fill(text)
            page.get_by_role("button", name=button).click()

        def step(name):
            page.locator("#first-steps").get_by_role("link", name=name).click()
            page.wait_for_load_state()

        page.goto(said.readline().split()[-1])
        fill_in("Create and sign in", {"E-mail": "a@plant.test", "Password": PASSWORD})
        step("Add the site")
        expect(page.get_by_label("Time zone")).to_have_value("America/Guayaquil")
        fill_in("Save", {"Name": "Works"})
        step("Add a pump")
        expect(page.get_by_role("button", name="Save")).to_be_in_viewport()
        fill_in("Save", {"Tag": "P-7"})
        step("Enter the curve")
        fill_in("Save", {"Flow 1": "20", "Head 1": "30", "Flow 2": "40", "Head 2": "18"})
        step("Take a reading")
        fill_in("Save inspection", {"Suction pressure": "0", "Discharge pressure": "2"})
        expect(page.get_by_text("20.4 m", exact=True)).to_be_visible()
        step("Add a plan")
        fill_in("Save", {"Task": "Grease", "Every": "3 months"})
        with page.expect_download() as download:
            step("Report (PDF)")
        assert "P-7" in "".join(pdf_pages(Path(download.value.path()).read_bytes()))
