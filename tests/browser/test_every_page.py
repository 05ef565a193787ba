"""One address for each route that gives a page, on a phone, in each language."""

from contextlib import contextmanager
from threading import Thread

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect
from werkzeug.serving import make_server

from assetapp.core.pages.web import db
from assetapp.plant.accounts.access import sign_token
from assetapp.plant.accounts.models import User
from assetapp.plant.accounts.service import setup_token
from tests.browser.conftest import PHONE
from tests.support.visitor import enter
from tests.support.walking import add_what_the_demo_lacks, addresses, is_page, rule_of

pytestmark = [pytest.mark.slow, pytest.mark.sqlite]  # It is about how pages look.
# What is wrong with the page. Colours are slow to check, and the same in every language.
FAULTS = """async (colours) => {
  const rules = { "color-contrast": { enabled: colours } };
  const { violations } = await axe.run({ exclude: [".chart > *"] }, { rules, resultTypes: ["violations"] });
  const grave = violations.filter((violation) => ["serious", "critical"].includes(violation.impact));
  const faults = grave.map((violation) => `${violation.id}: ${violation.nodes[0].html.slice(0, 150)}`);
  const width = document.documentElement.scrollWidth;
  return width > 360 ? [...faults, `${width} px wide`] : faults;
}"""  # noqa: E501


@contextmanager
def served(app):
    """With no jobs, which would only slow the walk."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    Thread(target=server.serve_forever).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        server.server_close()


def signed_in(browser, base, **options):
    page = browser.new_context(base_url=base, **options).new_page()
    page.goto("/")
    page.locator("form[action^='/demo/admin'] button").click()
    page.wait_for_url("/")
    return page


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_page_fits_a_phone_and_is_accessible(app, demo, browser, language):
    admin = enter(demo, "admin")
    unlinked = add_what_the_demo_lacks(demo, admin)
    admin.submit("/account/language", language=language)
    # Only an installation with no admin has this page.
    setup = f"/setup/{setup_token(app.secret_key)}"
    with demo.test_request_context():
        reset = f"/reset/{sign_token('password reset', user=db().get(User, 1))}"
    walk = addresses(demo, admin, ["/", "/sign-in", reset, *unlinked])
    faults = []
    reached = {rule_of(demo, address).rule for address in [*walk, setup]}
    assert {rule.rule for rule in demo.url_map.iter_rules() if is_page(rule)} == reached

    with served(demo) as base, served(app) as empty:
        page = signed_in(browser, base, locale=language, **PHONE)
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on(
            "console", lambda said: said.type == "error" and faults.append(f"{page.url}: {said}")
        )
        for address in [*walk, empty + setup]:
            assert page.goto(address).ok, address
            expected = "en" if address == "/api/v1/docs" else language  # It is for programmers.
            assert page.locator("html").get_attribute("lang").startswith(expected), address
            page.evaluate(AXE_SCRIPT)
            faults += [f"{address}: {fault}" for fault in page.evaluate(FAULTS, language == "en")]
        page.context.close()
    assert not faults, "\n".join(faults)


def test_the_header_keeps_to_one_line_in_spanish_and_works_by_keyboard(demo, browser):
    enter(demo, "admin").submit("/account/language", language="es")
    with served(demo) as base:
        page = signed_in(browser, base, viewport={"width": 992, "height": 700})
        for width in (1200, 992):
            page.set_viewport_size({"width": width, "height": 700})
            assert page.locator(".navbar").bounding_box()["height"] < 60
            assert page.evaluate("document.documentElement.scrollWidth") <= width

        def press(*keys):
            for key in keys:
                page.keyboard.press(key)

        press("Tab", "Enter")
        expect(page.locator("main")).to_be_focused()
        press("Tab", "ArrowDown", "ArrowDown", "Enter")
        page.wait_for_url("/?site=*")
        expect(page.locator("[name=site] option").nth(2)).to_have_attribute("selected", "")

        page.goto("/")
        press("Tab", "Tab", "Tab", *"main-1", "Enter")
        expect(page.get_by_role("heading", level=1)).to_contain_text("MAIN-1")
        page.wait_for_load_state()
        page.get_by_role("button", name="Planificación").focus()
        press("Enter", "ArrowDown", "Enter")
        page.wait_for_url("/plans")
        page.context.close()
