import json

import numpy as np
import pytest

from analytics.arrays import DAY_MS, floats
from analytics.hydraulics import well_limits as limits
from analytics.hydraulics import wells
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.duty import System, Unit, solve
from analytics.hydraulics.head import G_M_S2, npsh_available_m
from analytics.hydraulics.pipes import Resistance
from tests.support.common import DATA

DAY_S = 86400


def pumping_flow(given):
    volume_m3 = given["daily_volume_L"] / 1e3
    return {
        "Q_day_Ls": 1e3 * wells.pumping_flow_m3_s(volume_m3, DAY_S),
        "Q_pump_Ls": 1e3 * wells.pumping_flow_m3_s(volume_m3, given["pumping_hours"] * 3600),
    }


def levels(given):
    depths = (given["well_depth_m"] - given[f"{x}_above_bottom_m"] for x in ("static", "dynamic"))
    found = wells.Levels(0, *depths, given["Q_Ls"] / 1e3)
    return {
        "static_depth_m": found.static_m,
        "dynamic_depth_m": found.pumping_m,
        "drawdown_m": found.drawdown_m,
        "specific_capacity_Ls_m": 1e3 * found.specific_capacity_m2_s,
    }


def npsh(given):
    liquid = given["p_atm_Pa"], given["p_vapour_Pa"], given["gamma_Nm3"] / G_M_S2
    over_m = given["submergence_m"]
    loss_m = given["suction_loss_m"]
    available_m = float(npsh_available_m(over_m - loss_m, *liquid))
    least_m = wells.least_submergence_m(given["NPSHr_m"], *liquid, loss_m)
    return {
        "NPSHa_m": available_m,
        "margin_m": available_m - given["NPSHr_m"],
        "acceptable": over_m >= least_m,
        "min_submergence_m": least_m,
    }


def operating_point(given):
    points = map(CurvePoint, floats(given["curve_Q_Ls"]) / 1e3, given["curve_H_m"])
    well = wells.DrawdownCurve(1e3 / given["specific_capacity_Ls_m"])
    pipework = System(given["static_lift_at_rest_m"], Resistance(given["K_s2m5"]))
    duty = solve([Unit(PumpCurve(list(points)), given["speed_ratio"])], well.added_to(pipework))
    flow = duty.flow_m3_s
    return {"Q_Ls": 1e3 * flow, "H_m": duty.head_m, "drawdown_m": well.drawdown_m(flow)}


def seasonal_energy(given):
    aquifer = given["T_m2d"] / DAY_S, given["S"], given["r_well_m"]
    season = wells.Season(*aquifer, given["Q_m3d"] / DAY_S, given["t_d"] * DAY_S)
    density = given["gamma_kNm3"] * 1e3 / G_M_S2
    energy_j = season.energy_j(given["static_head_m"], given["eta"], density)
    return {
        "drawdown_m": season.drawdown_m,
        "energy_kJ": energy_j / 1e3,
        "energy_kWh": energy_j / 3.6e6,
        "cost": energy_j / 3.6e6 * given["tariff_per_kWh"],
    }


def operating_limits(given):
    least_ohm = limits.least_insulation_ohm(given["V_V"])
    sleeve = given["cooling_sleeve"]
    return {
        "min_rest_min": limits.least_rest_s(given["P_kW"] * 1e3, given["poles"], given["V_V"]) / 60,
        "min_insulation_ohm": least_ohm,
        "insulation_ok": given["insulation_ohm"] >= least_ohm,
        "min_flow_Ls": 1e3 * limits.least_flow_m3_s(given["Q_bep_Ls"] / 1e3, cooling_sleeve=sleeve),
        "sand_ok": given["sand_g_m3"] / 1e3 <= limits.MOST_SAND_KG_M3,
        "min_water_cover_m": limits.least_cover_m(given["NPSHr_m"]),
    }


@pytest.mark.parametrize(
    "case", json.loads((DATA / "well-cases.json").read_text()), ids=lambda case: case["id"]
)
def test_worked_case(case):
    method = globals()[case["id"].removeprefix("well-").replace("-", "_")]
    assert method(case["inputs"]) == pytest.approx(case["expected"], rel=case["rel_tol"])


@pytest.mark.parametrize(
    ("kilowatts", "poles", "minutes"),
    [(3, 2, 3), (3.1, 2, 4), (73.5, 2, 4), (74, 2, 6), (2, 4, 4), (55, 4, 4), (41, 6, 6)],
)
def test_the_rest_follows_the_motor(kilowatts, poles, minutes):
    assert limits.least_rest_s(kilowatts * 1e3, poles, 440) == 60 * minutes


def test_no_rest_is_made_up_for_a_motor_outside_the_table():
    assert limits.least_rest_s(200e3, 2, 1000) is None
    assert limits.least_rest_s(20e3, 8, 440) is None


def test_a_step_test_tells_the_aquifers_loss_from_the_wells():
    # s = 200 Q + 5000 Q²
    curve = wells.DrawdownCurve.fit(floats([0.01, 0.02, 0.03]), floats([2.5, 6, 10.5]))
    assert (curve.b_s_m2, curve.c_s2_m5) == pytest.approx((200, 5000))
    assert curve.through(0.02, 9).drawdown_m(0.01) == pytest.approx(3.75)
    assert curve.added_to(System(30)).head_m(0.02) == pytest.approx(36)
    assert wells.DrawdownCurve.fit(floats([0.02, 0.0201, 0.021]), floats([6, 6, 6.2])) is None


def test_too_small_a_drawdown_gives_no_specific_capacity():
    assert wells.Levels(0, 10.0, 10.09, 0.01).specific_capacity_m2_s is None
    assert wells.Levels(0, 10.0, 10.1, 0.01).specific_capacity_m2_s == pytest.approx(0.1)


def test_the_seasons_formula_does_not_hold_at_first():
    # u = 0.25 × 0.2 / (4 × 0.001 × t) is 0.01 at 1,250 s.
    assert [wells.Season(0.001, 0.2, 0.5, 0.01, t).valid for t in (1240, 1260)] == [False, True]


def test_a_decline_is_told_from_noise():
    days = np.arange(0.0, 730, 30)
    noise = np.random.default_rng(1).normal(0, 0.05, days.size)
    assert wells.Course.of(days * DAY_MS, 20 + noise).worsening(1) is None
    falling = wells.Course.of(days * DAY_MS, 20 + 1.5 * days / 365.25 + noise)
    assert falling.worsening(1).per_year == pytest.approx(1.5, rel=0.1)
    assert falling.worsening(-1) is None
