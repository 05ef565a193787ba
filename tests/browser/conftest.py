import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.commands import COMMAND, serving
from tests.support.common import PASSWORD, tool

expect.set_options(timeout=30_000)
PLAIN_HOST = "plant.test"
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


@pytest.fixture
def browser():
    path = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        # A name for this machine that is not localhost, so that browsers treat it as plain HTTP.
        rules = f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1"
        yield playwright.chromium.launch(executable_path=path, args=[rules, "--no-proxy-server"])


@pytest.fixture
def address(users, monkeypatch):
    monkeypatch.setenv("ASSETAPP_JOB_INTERVAL_S", "1")
    with serving([*COMMAND, "serve"]) as (address, _said):
        yield address


@pytest.fixture
def phone(browser, address):
    """Signs a role in on a phone. A script error, or a request to another host, fails the test."""
    faults = []

    def phone(role, *, plain_http=False):
        base = address.replace("127.0.0.1", PLAIN_HOST) if plain_http else address
        page = browser.new_context(base_url=base, **PHONE).new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "console", lambda said: "Content Security" in said.text and faults.append(said.text)
        )
        page.goto("/")
        page.get_by_label("E-mail").fill(f"{role}@plant.test")
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", name="Dashboard")).to_be_visible()
        return page

    yield phone
    assert faults == []
