import math

import pytest

from assetapp.engineering.systems.service import save_section, save_system
from assetapp.engineering.wells.outlook import Outlook
from tests.support.common import STAMP


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock("2026-06-01 12:00")


@pytest.fixture
def system(site):
    """It delivers 20 m above the wellhead, and loses 12 m at 10 L/s."""
    values = {"name": "Main", "suction_level_m": 33.0, "delivery_level_m": 70.0}
    system = save_system(site.session, None, values, {site.pump.id: 1.0}, STAMP)
    loss = {"name": "Pipes", "equipment_loss_m": 12.0, "equipment_flow_m3_s": 0.01}
    save_section(site.session, system, None, loss, STAMP)
    return system


def test_a_technicians_test_answers_the_drawdown(site, sign_in):
    technician = sign_in("technician")
    typed = {"static_m": "21.1", "pumping_m": "30.1", "flow_m3_s": "36", "datum_m": "0.5"}
    page = technician.submit(f"{site.path}/tests/new", **typed, datum="<b>Tube</b>", notes="<i>x")
    assert "down by 9.00 m, from 20.6 m to 29.6 m below the wellhead" in page.text
    assert "1.11 L/s/m" in page.text
    # 1 m up to the flange and 0.5 m over it; NPSH alone would allow a lift.
    assert (
        "20.4 m of water stands over the first impeller. The least allowed is 1.50 m" in page.text
    )
    assert "<i>x" in page.text
    assert "9.00 m" in technician.open("/wells").text
    assert technician.open(f"{site.path}/tests/new").html.select_one("#datum_m")["value"] == "0.5"
    assert "already recorded" in technician.submit(f"{site.path}/tests/new", **typed).text


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({}, "static_m", "Give a depth"),
        ({"static_m": "30", "pumping_m": "20"}, "pumping_m", "Pumping lowers the water"),
        ({"static_m": "61"}, "static_m", "below the bottom of the well, at 60 m"),
        ({"static_m": "20", "day": "2199-01-01"}, "day", "not come yet"),
        ({"flow_m3_s": "0"}, "flow_m3_s", "not between"),
    ],
)
def test_an_impossible_test_is_refused(site, sign_in, typed, field, said):
    technician = sign_in("technician")
    assert said in technician.submit(f"{site.path}/tests/new", **typed).error_at(field)
    assert "No test is recorded" in technician.open(site.path).text


def test_well_data_is_checked_and_kept_in_its_own_units(site, sign_in):
    planner = sign_in("planner")
    path = f"{site.path}/edit"
    assert "below the bottom" in planner.submit(path, setting_m="70").error_at("setting_m")
    assert "above the first" in planner.submit(path, top_flange_m="51").error_at("top_flange_m")
    page = planner.submit(path, transmissivity_m2_s="150", storativity="0.0002")
    assert "Transmissivity 150 m²/d Storativity 0.0002" in page.text
    assert site.survey().well.transmissivity_m2_s == pytest.approx(150 / 86400)


def test_a_bare_well_says_what_it_lacks(plant, sign_in):
    plant.load("assets", "tag,type,site\nW,well,Works\nP,pump,Works")
    planner = sign_in("planner")
    path = f"/wells/{plant.asset('W').id}"
    page = planner.open(path)
    assert "No pump in service is listed under this well" in page.text
    assert page.text.count("Not watched") == 9
    assert "Not watched" in planner.open("/wells").text
    assert planner.open(f"/wells/{plant.asset('P').id}").status == 404
    assert "Depth of the well 40 m" in planner.submit(f"{path}/edit", depth_m="40").text
    assert "No specific capacity" in planner.press(f"{path}/adopt-capacity").text


def test_the_duty_point_at_the_highest_and_lowest_static_level(site, system):
    site.test("2024-01-10", 5, 13, 0.01)  # too long ago
    site.test("2025-10-10", 20, 28, 0.01)
    site.test("2026-04-10", 30, 38, 0.01)
    high, low = Outlook.load(site.session, site.survey()).duties
    # 80 − 0.2 q² = 40 + 0.8 q + 0.12 q² at q = 10 L/s, and with 50 m of lift at 8.513.
    figures = high.flow_m3_s, high.head_m, high.drawdown_m, high.submergence_m
    assert figures == pytest.approx((0.01, 60, 8, 22))
    assert low.flow_m3_s == pytest.approx(0.008513, rel=0.002)


def test_the_season_from_a_step_test_and_the_pipework(site, system, sign_in):
    site.change(site.pump, motor_efficiency=0.9)
    site.describe(transmissivity_m2_s=0.002, storativity=1e-4, bore_m=0.3, season_s=1e7)
    # s = 600 Q + 20,000 Q²
    site.test("2026-04-10", 20, 23.5, 0.005)
    site.test("2026-04-10", None, 28, 0.01)
    site.test("2026-04-10", None, 33.5, 0.015)
    outlook = Outlook.load(site.session, site.survey())
    slope_m = 0.01 / (4 * math.pi * 0.002)
    aquifer_m = slope_m * math.log(2.25 * 0.002 * 1e7 / (0.15**2 * 1e-4))
    assert outlook.season_depth_m == pytest.approx(20 + aquifer_m + 2)
    water_w = 998.2 * 9.80665 * 0.01 * (40 + 12 + 2 + aquifer_m - slope_m)
    assert outlook.season_energy_j == pytest.approx(water_w * 1e7 / (0.7 * 0.9), rel=0.02)
    assert "2.00 m of it is the well's own loss" in sign_in("viewer").open(site.path).text


def test_a_planner_gives_the_system_the_measured_capacity(site, system, sign_in):
    site.test("2026-04-10", 20, 28, 0.01)
    page = sign_in("planner").submit(site.path, f"{site.path}/adopt-capacity")
    assert "Its own specific capacity is 1.25 L/s/m" in page.text
    assert "Use the measured" not in page.text


def test_who_may_do_what(site, sign_in):
    test = f"{site.path}/tests/{site.test('2026-04-10', sand_kg_m3=0.1).id}"
    viewer = sign_in("viewer")
    technician = sign_in("technician")
    assert not viewer.open(site.path).html.select(f"main form, main a[href^='{site.path}/']")
    assert [viewer.open(path).status for path in (test, f"{site.path}/edit")] == [403, 403]
    for path in (f"{test}/remove", f"{site.path}/adopt-capacity", f"{site.path}/edit"):
        assert technician.press(path).status == 403
    assert "90.0 mg/L" in technician.submit(test, sand_kg_m3="90").text
    assert "No test is recorded" in sign_in("planner").submit(test, f"{test}/remove").text
    assert site.alerts() == {}


def test_every_list_exports(site, system, sign_in):
    site.test("2026-04-10", 20, 28, 0.01, insulation_ohm=2e6)
    site.log("2026-05-01", 1440, ["18,36,20"])
    viewer = sign_in("viewer")

    def first(name, path=site.path):
        return viewer.export(f"{path}?export={name}.csv")[0]

    assert float(first("wells", "/wells")["Submergence [m]"]) == 22
    assert float(first("well-tests", f"{site.path}/tests")["Insulation [MΩ]"]) == 2
    assert float(first("well-levels")["Pumping level [m]"]) == 28
    assert float(first("well-duty")["Head [m]"]) == pytest.approx(60)
    assert first("well-limits")["State"] == "Kept"
