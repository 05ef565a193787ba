import numpy as np
import pytest
from scipy.constants import foot, gallon

from analytics.arrays import floats
from analytics.energy.efficiency import energy_kwh, hydraulic_power_w, pump_efficiency
from analytics.energy.motor import Motor, electrical_power_w
from tests.support.cases import cases


@pytest.mark.parametrize("case", cases("efficiency-"))
def test_efficiency_matches_measur(case):
    given = case["inputs"]
    motor = Motor(efficiency=given.get("motor_efficiency_frac"))
    if "motor_rated_power_kw" in given:
        ratings = ("efficiency_frac", "voltage_v", "current_a", "power_factor_frac")
        motor = Motor(
            given["motor_rated_power_kw"] * 1e3, *(given[f"motor_rated_{r}"] for r in ratings)
        )
    if "motor_input_power_kw" in given:
        input_w = floats(given["motor_input_power_kw"] * 1e3)
    elif "power_factor_frac" in given:
        input_w = electrical_power_w(
            given["voltage_v"], given["current_a"], given["power_factor_frac"]
        )
    else:
        input_w = motor.input_power_w(floats(given["current_a"]), floats(given["voltage_v"]))
    shaft_w = motor.shaft_power_w(input_w)
    flow_m3_s = given["flow_usgpm"] * gallon / 60
    head_m = given["head_ft"] * foot
    water_w = hydraulic_power_w(flow_m3_s, head_m, given["density_kg_m3"])
    yearly_kwh = energy_kwh(input_w, given["hours_per_year_h"])
    found = {
        "pump_efficiency_pct": 100
        * pump_efficiency(water_w, shaft_w, given["drive_efficiency_frac"]),
        "motor_shaft_power_kw": shaft_w / 1e3,
        "motor_input_power_kw": input_w / 1e3,
        "motor_efficiency_frac": shaft_w / input_w,
        "annual_energy_mwh": yearly_kwh / 1e3,
        "annual_cost_per_year": yearly_kwh * given["price_per_kwh"],
    }
    found = {name: float(found[name]) for name in case["expected"]}
    assert found == pytest.approx(case["expected"], rel=case["rel_tol"])


MOTOR = Motor(18_700, 0.92, 400, 33.0)


def test_current_overstates_a_light_load():
    # The table's motor draws 57.4 % of its current at half load.
    input_w = MOTOR.input_power_w(floats(0.574 * 33), floats(400))
    assert MOTOR.shaft_power_w(input_w) == pytest.approx(9350)


def test_high_voltage_lowers_the_current_of_a_loaded_motor():
    # At full load, 5 % more voltage scales the current by 1 + 0.05 × (1 − 2).
    input_w = MOTOR.input_power_w(floats(0.95 * 33), floats(420))
    assert input_w == pytest.approx(18_700 / 0.92, rel=1e-3)


@pytest.mark.parametrize(("current_a", "voltage_v"), [(5, 400), (200, 400), (30, 230)])
def test_readings_that_do_not_fit_the_nameplate_give_no_power(current_a, voltage_v):
    assert np.isnan(MOTOR.input_power_w(floats(current_a), floats(voltage_v)))


def test_efficiency_follows_from_the_other_ratings():
    # 18,500 / (√3 × 400 × 33.4 × 0.87)
    assert Motor(18_500, None, 400, 33.4, 0.87).rated_efficiency == pytest.approx(0.9189, abs=1e-4)
