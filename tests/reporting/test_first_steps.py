"""The dashboard's way through a new installation."""

import pytest

from tests.support.common import at


@pytest.fixture
def planner(sign_in):
    return sign_in("planner")


def button(page):
    """The guide's one button, or None if there is no guide."""
    buttons = page.html.select("#first-steps .btn")
    assert len(buttons) <= 1
    return buttons[0] if buttons else None


def take(visitor, page, label, **typed):
    assert button(page).text == label
    return visitor.submit(button(page)["href"], **typed)


def add_pump(planner):
    page = take(planner, planner.open("/"), "Add the site", name="Works", time_zone="UTC")
    return take(planner, page, "Add a pump", tag="P-1")


def test_each_step_leads_to_the_next_and_then_the_guide_goes(planner):
    curve = {"point-0-flow_m3_s": "30", "point-0-head_m": "60"}
    page = take(planner, add_pump(planner), "Enter the curve", **curve)
    page = take(planner, page, "Take a reading", **{"flow_[m3/h]": "30"})
    page = take(planner, page, "Add a plan", task="Grease", every="3 months")
    assert page.html.select_one("#first-steps").text.count("✓") == 5
    assert planner.fetch(button(page)["href"]).startswith(b"%PDF")
    assert button(planner.open("/")) is None


def test_the_curve_may_be_left_out(planner):
    skip = add_pump(planner).html.select("#first-steps a")[1]
    planner.submit(skip["href"], **{"flow_[m3/h]": "30"})
    page = planner.open("/")
    assert (button(page).text, page.text.count("✓")) == ("Add a plan", 3)


def test_it_is_only_for_those_who_may_take_the_steps(sign_in):
    page = sign_in("technician").open("/")
    assert button(page) is None
    assert "A planner can add them" in page.text


@pytest.mark.parametrize(("today", "shown"), [("2026-01-30", True), ("2026-02-01", False)])
def test_it_gives_up_thirty_days_after_the_first_asset(plant, planner, monkeypatch, today, shown):
    plant.pump()  # on 1 January
    monkeypatch.setattr("assetapp.reporting.overview.first_steps.utc_now", lambda: at(today))
    assert (button(planner.open("/")) is not None) == shown


def test_a_plant_that_has_completed_an_order_is_left_alone(planner):
    add_pump(planner)
    planner.submit("/orders/new", asset_id=1, title="Paint")
    assert button(planner.open("/")).text == "Enter the curve"
    planner.submit("/orders/1/steps/complete", note="Painted")
    assert button(planner.open("/")) is None


def test_a_form_leads_only_to_our_own_pages(planner):
    page = planner.submit("/sites/new?next=//other.test", name="Works", time_zone="UTC")
    assert page.path == "/sites"
