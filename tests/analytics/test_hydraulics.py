import numpy as np
import pytest
from chemicals.iapws import iapws95_Psat, iapws95_rhol_sat
from chemicals.viscosity import mu_IAPWS
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import foot, gallon, inch, psi

from analytics.arrays import floats
from analytics.hydraulics import water
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.head import Tapping, barometric_pressure_pa, total_head_m
from tests.support.cases import cases


@pytest.mark.parametrize("case", cases("water-"))
def test_water_matches_iapws(case):
    found = {
        name: getattr(water, name)(case["inputs"]["temperature_c"]) for name in case["expected"]
    }
    assert found == pytest.approx(case["expected"], rel=case["rel_tol"])


@given(st.floats(0.02, 200))
def test_water_holds_between_the_table_rows(celsius):
    kelvin = celsius + 273.15
    density = iapws95_rhol_sat(kelvin)
    assert water.density_kg_m3(celsius) == pytest.approx(density, rel=1e-3)
    assert water.vapour_pressure_pa(celsius) == pytest.approx(iapws95_Psat(kelvin), rel=1e-3)
    assert water.dynamic_viscosity_pa_s(celsius) == pytest.approx(
        mu_IAPWS(kelvin, density), rel=1e-3
    )


def test_water_is_unknown_outside_its_range():
    assert np.isnan(water.density_kg_m3(floats([-0.1, 0, 200, 200.1]))).tolist() == [1, 0, 0, 1]


@pytest.mark.parametrize(
    ("altitude_m", "kpa"), [(0, 101.3), (500, 95.5), (1000, 89.9), (3000, 70.1)]
)
def test_air_pressure_falls_with_altitude(altitude_m, kpa):
    assert barometric_pressure_pa(altitude_m) / 1000 == pytest.approx(kpa, abs=0.06)


@pytest.mark.parametrize("case", cases("head-"))
def test_head_matches_measur(case):
    given = case["inputs"]
    from_tank = "tank_gas_pressure_psig" in given
    suction = Tapping(
        given["tank_surface_elevation_ft" if from_tank else "suction_gauge_elevation_ft"] * foot,
        given["suction_diameter_in"] * inch,
        given["suction_loss_k"],
        at_surface=from_tank,
    )
    discharge = Tapping(
        given["discharge_gauge_elevation_ft"] * foot,
        given["discharge_diameter_in"] * inch,
        given["discharge_loss_k"],
    )
    head_m = total_head_m(
        suction,
        discharge,
        given["tank_gas_pressure_psig" if from_tank else "suction_pressure_psig"] * psi,
        given["discharge_pressure_psig"] * psi,
        given["flow_usgpm"] * gallon / 60,
        given["density_kg_m3"],
    )
    assert head_m / foot == pytest.approx(case["expected"]["head_ft"], rel=case["rel_tol"])


# H = 60 − 25,000 Q² with no zero-flow point, best at 0.021 m³/s, and NPSHr at flows of its own.
CURVE = PumpCurve(
    [
        CurvePoint(flow, 60 - 25_000 * flow**2, 0.7 - 1500 * (flow - 0.021) ** 2)
        for flow in (0.008, 0.012, 0.016, 0.020, 0.024, 0.028)
    ]
    + [CurvePoint(0.015, npshr_m=2), CurvePoint(0.025, npshr_m=4)]
)


def test_a_curve_is_read_between_its_points_and_not_far_beyond():
    assert CURVE.head_m(0.018) == pytest.approx(51.9, abs=0.03)
    assert CURVE.npshr_m(0.02) == pytest.approx(3)
    assert np.isnan(CURVE.head_m(floats([0, 0.006, 0.03]))).all()
    assert np.isnan(CURVE.npshr_m(0.012))


def test_past_the_curve_npsh_required_is_at_least_its_last_value():
    assert CURVE.least_npshr_m(0.04) == pytest.approx(4)


def test_best_flow_may_fall_between_points():
    assert CURVE.best_flow_m3_s == pytest.approx(0.021)


def test_efficiency_that_only_rises_has_no_known_peak():
    rising = PumpCurve([CurvePoint(flow, efficiency=flow * 20) for flow in (0.01, 0.02, 0.03)])
    assert rising.best_flow_m3_s is None


def test_efficiency_follows_from_a_power_curve():
    # 998.2 × 9.80665 × 0.02 × 50 = 9,789 W of water power.
    curve = PumpCurve([CurvePoint(0.02, 50, shaft_power_w=14_000)])
    assert curve.efficiency_at(0.02) == pytest.approx(0.6992, abs=1e-4)


def test_speed_scales_the_curves():
    assert CURVE.head_m(0.016, 0.8) == pytest.approx(0.64 * 50)
    assert CURVE.npshr_m(0.016, 0.8) == pytest.approx(0.64 * 3)
    assert CURVE.efficiency_at(0.016, 0.8) == pytest.approx(1 - 0.3015 * 1.25**0.1)


@given(flow=st.floats(0.018, 0.0275), speed=st.floats(0.5, 1.1))
def test_flow_is_found_again_from_head(flow, speed):
    static_m = speed**2 * (60 - 25_000 * flow**2) - 3000 * (flow * speed) ** 2
    found = CURVE.flow_from_head_m3_s(floats([static_m]), speed, 3000)
    assert found == pytest.approx(flow * speed, rel=0.005)


def test_no_flow_is_read_off_a_flat_part_or_beyond_the_curve():
    assert np.isnan(CURVE.flow_from_head_m3_s(floats([57.5, 70, 20]), 1.0)).all()
