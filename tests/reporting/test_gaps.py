"""What a pump's page says is missing, against what giving it then does."""

from functools import cache

import pytest

NPSH = "cavitation margin (NPSH)"
GAUGES = {"suction_pressure_[bar]": "0", "discharge_pressure_[bar]": "2"}
FLOW = {"flow_[m3/h]": "36"}


@pytest.fixture
def planner(plant, sign_in):
    plant.pump()
    return sign_in("planner")


def gaps(visitor, kind="missing"):
    rows = visitor.open("/assets/1").html.select(f"#{kind} li")
    return dict(" ".join(row.text.split()).split(" For: ") for row in rows)


def tiles(visitor):
    shown = visitor.open("/assets/1").html.select(".tile")
    return {tile.div.text: tile.select_one(".value").text.strip() for tile in shown}


def test_a_bare_pump_lacks_everything(planner):
    assert gaps(planner) == {
        "Discharge pressure (a reading)": "head, efficiency.",
        "Suction pressure (a reading) or Suction level": f"head, efficiency, {NPSH}.",
        "Flow (a reading) or Head curve": f"duty point, efficiency, {NPSH}.",
        "Head curve": "comparison with the maker's head.",
        "Efficiency curve with its peak or Best-efficiency flow": "operating range.",
        "Curve of the NPSH required": f"{NPSH}.",
        "Power (a reading) or Current (a reading)": "efficiency, energy cost.",
        "Motor power": "efficiency, energy cost.",
        "Motor efficiency": "efficiency, energy cost.",
        "Rated current": "efficiency, energy cost.",
        "Vibration (a reading)": "vibration zones.",
        "Energy price per kWh": "energy cost.",
        "Run hours, read on two recent days": "dates for plans by run hours, yearly cost of wear.",
        "At least 12 readings, over 28 days or more": "changes from normal, forecasts.",
    }


def test_each_link_opens_a_form_with_its_field(planner):
    open_once = cache(planner.open)  # Many links lead to the same form.
    links = planner.open("/assets/1").html.select("#gaps a")
    assert links
    for link in links:
        address, _mark, field = link["href"].partition("#")
        selector = f"main form #{field}" if field else "main form"
        assert open_once(address).html.select_one(selector)


def test_giving_a_datum_gives_its_result_and_closes_the_gap(plant, planner):
    planner.submit("/assets/1/inspect", **GAUGES, **FLOW, **{"power_[kW]": "4"})
    # 200 kPa / (998.2 × 9.807) is 20.4 m; 200 kPa × 0.01 m³/s is half of 4 kW.
    assert tiles(planner)["Head"] == "20.4 m"
    assert "Pump efficiency" not in tiles(planner)
    about = {datum: gives for datum, gives in gaps(planner).items() if "efficiency" in gives}
    assert about == {"Motor efficiency": "pump efficiency."}
    assert "About the last result" not in planner.open("/assets/1").text

    planner.submit("/assets/1/edit", motor_efficiency="80")
    plant.run("2100-01-01")
    assert tiles(planner)["Pump efficiency"] == "62.5 %"
    assert "Motor efficiency" not in gaps(planner)


def test_a_speed_reading_needs_the_rated_speed(planner):
    planner.submit("/assets/1/inspect", **FLOW, **{"speed_[rpm]": "1450"})
    assert gaps(planner)["Rated speed"] == f"operating range, {NPSH}."


def test_behind_a_drive_the_current_is_no_use_and_the_speed_is_needed(planner):
    planner.submit("/assets/1/edit", variable_speed="yes")
    assert {"Power (a reading)", "Speed (a reading)", "Motor power"} <= set(gaps(planner))
    assert "Rated current" not in gaps(planner)


def test_another_liquid_needs_its_properties(planner):
    planner.submit("/assets/1/edit", liquid="other", density_kg_m3="850")
    assert gaps(planner)["Vapour pressure (absolute)"] == f"{NPSH}."
    assert "Density" not in gaps(planner)


def test_an_assumption_is_named_until_its_datum_is_given(planner):
    assert gaps(planner, "assumed")["Altitude"] == f"{NPSH}. Taken as sea level."
    link = planner.open("/assets/1").html.find("a", string="Altitude")["href"]
    assert planner.submit(link.partition("#")[0], altitude_m="2500").path == "/assets/1"
    assert "Altitude" not in gaps(planner, "assumed")


def test_one_reading_that_lacks_something_is_noted_but_is_no_gap(planner):
    planner.submit("/assets/1/inspect", **GAUGES, **FLOW, at="2026-02-01T08:00")
    planner.submit("/assets/1/inspect", **FLOW, at="2026-02-02T08:00")
    assert "Discharge pressure (a reading)" not in gaps(planner)
    assert "Head needs a discharge pressure" in planner.open("/assets/1").text


def test_a_role_gets_only_the_links_that_it_may_use(planner, sign_in):
    links = sign_in("technician").open("/assets/1").html.select("#gaps a")
    assert {link["href"] for link in links} == {"/assets/1/inspect?template="}
    assert sign_in("viewer").open("/assets/1").html.select("#gaps a") == []
