"""Choosing a study's pump, adding it to the register, and comparing it with its design."""

import math

import pytest

from tests.engineering.studies.support import link, pdf_text, save, tiles

# 18 m³/h at 56.7 m is 20 m³/h at 70 m with 0.9 of the impeller or speed: the best point.
DUTY = {"flow_m3_h": "18", "head_m": "56.7"}


def ranked(visitor):
    rows = visitor.export("/studies/1/pumps?export=pumps.csv")
    return {row["Model"].split()[0]: row for row in rows}


def choose(visitor, sheet=1):
    return visitor.press("/studies/1/pump", sheet=sheet)


def design_alerts(plant):
    return [
        (row["asset"], bool(row["cleared"]))
        for row in plant.rows("alerts")
        if row["kind"] == "design"
    ]


def test_the_catalogue_is_ranked_by_cost_and_each_reject_has_its_reason(planner):
    save(planner, "/studies/new/pump-duty", **DUTY)
    planner.submit(
        "/studies/1/conditions", npsha_m="6", years="10", rate_share="0", motor_efficiency="100"
    )
    found = ranked(planner)
    assert list(found) == ["Good", "Cheap", "Thirsty", "Small"]
    assert found["Good"]["Trim or speed"].startswith("Trim to 180")
    # 9.80665 × 0.005 × 56.7 / 0.7 = 3.972 kW, for 3000 h a year and 10 years at 0.10
    assert float(found["Good"]["Life-cycle cost"]) == pytest.approx(2000 + 11_915, rel=2e-3)
    assert "It needs 7.00 m of NPSH" in found["Thirsty"]["Notes"]
    assert "Too small" in planner.open("/studies/1/pumps").html.select_one("#rejected").text
    assert "does not meet the duty" in choose(planner, 4).text


def test_a_catalogues_motor_is_imported_edited_and_checked(planner, plant):
    save(planner, "/studies/new/pump-duty", **DUTY)
    planner.submit("/catalogue/1/edit", motor_power_w="3")
    assert "its motor has 3.00 kW" in ranked(planner)["Good"]["Notes"]
    exported = plant.text("curves")
    assert plant.load("curves", exported).saved
    assert plant.text("curves") == exported
    outcome = plant.try_load("curves", "model,price,flow [m3/h],head [m]\nX,5,1,9\nX,6,2,8")
    assert "gives another value" in " ".join(outcome.problem_lines)


def test_the_chosen_pump_is_added_with_its_duty_trimmed_curve_and_plans(planner, plant):
    save(planner, "/studies/new/pump-duty", name="Transfer", **DUTY)
    choose(planner)
    planner.press("/catalogue/1/remove")
    sheet = pdf_text(planner.fetch("/studies/1/sheet.pdf"))
    assert ("Trim to 180" in sheet, "Cavitation is not checked" in sheet) == (True, True)
    page = planner.submit("/studies/1/assets", **{"pump-A": "T-1"})
    assert tiles(page)["Flow"] == "– | design: 18.0 m³/h"
    assert tiles(page)["Pump efficiency"] == "– | design: 70.0 %"
    pump = plant.asset("T-1")
    assert (pump.model, pump.rated_head_m, pump.rated_speed_rpm) == ("Good", 56.7, 2900)
    heads = {
        float(row["flow [m3/h]"]): float(row["head [m]"])
        for row in plant.rows("curves", "T-1")
        if row["head [m]"]
    }
    assert heads[0] == pytest.approx(80 * 0.9**2, rel=1e-3)
    assert len(plant.rows("plans", "T-1")) > 3
    assert "already has assets" in planner.submit("/studies/1/assets", **{"pump-A": "T-2"}).text


def test_with_a_drive_the_curve_is_kept_whole(planner, plant):
    save(planner, "/studies/new/pump-duty", **DUTY)
    planner.submit("/studies/1/conditions", adjustment="speed")
    assert "Run at 2,610 rpm" in choose(planner).text
    planner.submit("/studies/1/assets")
    assert plant.asset("P-001").variable_speed
    assert float(plant.rows("curves", "P-001")[0]["head [m]"]) == 80


def test_a_pump_that_no_longer_fits_is_not_added(planner, plant):
    save(planner, "/studies/new/pump-duty", **DUTY)
    choose(planner)
    assert "Too small" in save(planner, "/studies/1", head_m="90").text
    assert "does not meet the duty" in planner.open("/studies/1/assets").text
    assert "Too small" in pdf_text(planner.fetch("/studies/1/sheet.pdf"))


def test_a_set_is_added_whole_or_not_at_all(planner, plant):
    save(planner, "/studies/new/hydropneumatic")
    page = planner.submit("/studies/1/assets", **{"tank-A": "old"})
    assert "already an asset" in page.error_at("tank-A")
    assert [row["tag"] for row in plant.rows("assets")] == ["OLD"]
    planner.submit("/studies/1/assets")
    made = [(row["tag"], row["type"], row["duty"]) for row in plant.rows("assets")[1:]]
    assert made == [
        ("P-001A", "pump", "duty"),
        ("P-001B", "pump", "standby"),
        ("T-001", "tank", "duty"),
    ]


def test_a_wells_pump_goes_under_its_well(planner, plant):
    save(planner, "/studies/new/well-pump")
    page = planner.submit("/studies/1/assets")
    assert plant.asset("P-001").parent.tag == "W-001"
    edit = planner.open(link(page, "Levels and drawdown") + "/edit")
    assert edit.html.select_one("#setting_m")["value"] == "80.8"


def test_a_wells_bowl_is_stacked(planner, plant):
    rows = "".join(f"Bowl,1,{q},{32 - 6.4 * (q / 454) ** 2}\n" for q in range(0, 601, 100))
    plant.load("curves", f"model,stages,flow [m3/h],head [m]\n{rows}")
    save(planner, "/studies/new/well-pump")
    assert "2 stages · Trim to" in choose(planner, 5).text


def test_a_fire_pump_is_a_critical_standby_with_a_standard_motor(planner, plant):
    save(planner, "/studies/new/fire-pump")
    planner.submit("/studies/1/assets")
    pump = plant.asset("P-001")
    # The example needs over 7.5 kW, and the next size is 11.
    assert (pump.duty, pump.criticality, pump.motor_power_w) == ("standby", "high", 11_000)
    assert "Exercise the standby pump" in plant.text("plans")


def test_a_sets_inspections_and_plans_ask_for_its_starts(planner, plant):
    save(planner, "/studies/new/hydropneumatic")
    planner.submit("/studies/1/assets")
    assert planner.open("/assets/3/inspect").html.find("label", string="Starts")
    assert "Check the vessel's air" in plant.text("plans", "P-001A")


def counted(plant, day, *per_h):
    """Hourly counts of both pumps, which take turns."""
    total = 100 * day
    rows = []
    for hour, starts in enumerate((0, *per_h)):
        total += starts
        for tag, own in (("P-001A", math.ceil(total / 2)), ("P-001B", total // 2)):
            rows.append(f"2026-03-{day:02}T{hour:02}:00Z,{tag},{own}")
    plant.load("readings", "\n".join(["time,asset,starts", *rows]))
    plant.run(f"2026-03-{day:02}T23:30")


def test_a_set_that_starts_too_often_raises_an_alert_for_lost_air(planner, plant):
    save(planner, "/studies/new/hydropneumatic")
    planner.submit("/studies/1/assets")
    counted(plant, 1, 2, 6, 7, 6, 1)
    assert design_alerts(plant) == []
    # Seven for each pump is fourteen for the vessel, though the day's mean is under six.
    counted(plant, 10, 1, 1, 14, 2, 1)
    assert design_alerts(plant) == [("P-001A", False)]
    page = planner.open("/assets/2")
    assert "starts 14.0 times an hour" in page.text
    assert "lost its air" in page.text
    assert tiles(planner.open("/assets/3"))["Starts an hour"] == "14.0 | design: 6.00 at most"
    alert = link(page, "Off its design")
    assert "Restore the vessel's air" in planner.press(f"{alert}/order").text
    counted(plant, 20, 2, 6, 5)
    assert design_alerts(plant) == [("P-001A", True)]


def test_an_installed_pump_is_held_to_a_study_until_it_is_released(planner, plant, sign_in):
    save(planner, "/studies/new/pump-duty", **DUTY)
    rows = (f"2026-03-0{day},OLD,{flow}" for day, flow in enumerate([18, 14, 13, 30, 12, 14], 1))
    plant.load("readings", "\n".join(["time,asset,flow [m3/h]", *rows]))
    plant.run("2026-03-07")
    planner.submit("/studies/1/held", pumps="1")
    assert "It gives 14.0 m³/h, and was sized for 18.0 m³/h" in planner.open("/assets/1").text
    assert "design: 18.0 m³/h" in pdf_text(planner.fetch("/reports/asset.pdf?asset=1"))
    assert sign_in("technician").press("/studies/1/save").status == 403
    assert (
        "nameplates and curves are as they were" in save(planner, "/studies/1", flow_m3_h="17").text
    )
    assert design_alerts(plant) == [("OLD", True)]
    save(planner, "/studies/1", flow_m3_h="25")
    planner.press("/studies/1/remove")
    assert design_alerts(plant) == [("OLD", True), ("OLD", True)]


def test_a_retired_pump_has_no_design_alert(planner, plant):
    save(planner, "/studies/new/hydropneumatic")
    planner.submit("/studies/1/assets")
    counted(plant, 1, 30, 30)
    plant.load("assets", "tag,status\nP-001A,retired")
    plant.run("2026-03-02")
    assert design_alerts(plant) == [("P-001A", True), ("P-001B", False)]
