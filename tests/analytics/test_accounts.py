"""Energy and what it costs, against four studies' worked cases and hand calculations."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.arrays import DAY_MS, HOUR_MS, floats
from analytics.energy import regulation
from analytics.energy.appraisal import Appraisal, Terms
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.metering import Log
from analytics.energy.motor import electrical_power_w
from analytics.energy.operating_cost import (
    Audit,
    OperatingCost,
    labour_cost,
    nameplate_input_w,
    running_share,
)
from analytics.energy.tariffs import Period, Rates, water_charge
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.duty import Unit
from analytics.hydraulics.head import G_M_S2, Tapping, total_head_m
from analytics.performance import Note
from tests.support.cases import check, each_case

energy_case = partial(each_case, "energy-cases.json")
KWH = 3.6e6


def unit_of(flows_m3_s, heads_m):
    return Unit(PumpCurve(list(map(CurvePoint, flows_m3_s, heads_m))))


@energy_case("cement-main-pumps-energy")
def test_energy_from_the_nameplate(case):
    given = case["inputs"]
    share = running_share(given["daily_volume_m3"], given["flow_m3_h"] / 3600)
    kw = nameplate_input_w(given["rated_power_kW"], given["load_factor"], given["motor_efficiency"])
    cost = kw * share * 8760 * Rates(given["tariff_Bs_kWh"]).steady_price_per_kwh
    check(case, utilisation=share, input_power_kW=kw, cost_Bs_year=cost)


@energy_case("cement-well-energy-floor", "chilled-efficiency")
def test_the_power_that_the_water_takes(case):
    given = case["inputs"]
    flow = given.get("flow_m3_s") or given["flow_L_s"] / 1e3
    check(
        case,
        hydraulic_power_kW=hydraulic_power_w(flow, given["head_m"], given["density_kg_m3"]) / 1e3,
    )


@energy_case("hospital-power-energy")
def test_the_energy_of_a_day(case):
    given = case["inputs"]
    water_w = hydraulic_power_w(given["Q_m3s"], given["H_m"], given["gamma_Nm3"] / G_M_S2)
    power_w = [water_w / (0.9 * given["eta_max"])] * 25
    found = log_of(range(25), power_w, given["Q_m3s"]).sums(np.array([0, DAY_MS]))
    check(
        case,
        energy_kWh=found.energy_j[0] / KWH,
        specific_energy_kWh_m3=found.paired_j[0] / found.paired_m3[0] / KWH,
    )


@energy_case("hospital-electric-power")
def test_power_from_the_current(case):
    check(case, P_input_kW=electrical_power_w(*case["inputs"].values(), 3) / 1e3)


@energy_case("hospital-field-efficiency")
def test_efficiency_in_the_field(case):
    given = case["inputs"]
    flow = given["Q_m3s"]
    density = given["gamma_Nm3"] / G_M_S2
    gauges = Tapping(0, given["D_suction_m"]), Tapping(given["gauge_dz_m"], given["D_discharge_m"])
    pressures = 1e3 * given["p_suction_kPa"], 1e3 * given["p_discharge_kPa"]
    head_m = total_head_m(*gauges, *pressures, flow, density)
    shaft_w = given["eta_motor"] * electrical_power_w(
        given["V_V"], given["I_A"], given["power_factor"]
    )
    check(case, H_m=head_m, eta_pump=hydraulic_power_w(flow, head_m, density) / shaft_w)


@energy_case("chilled-operating-cost")
def test_a_demand_charge(case):
    given = case["inputs"]
    rates = Rates(
        given["energy_rate_CUP_kWh"], demand_per_kw_month=given["demand_rate_CUP_kW_month"]
    )
    check(case, total_cost_CUP_year=given["electric_power_kW"] * 8760 * rates.steady_price_per_kwh)


@energy_case("chilled-energy-audit")
def test_bills_against_the_nameplate(case):
    given = case["inputs"]
    span_s = 86400 * sum(given["monthly_days"])
    kwh = sum(given["monthly_kWh"])
    found = Audit(
        kwh * KWH, span_s, 1e3 * given["rated_power_kW"] * span_s, sum(given["monthly_paid_CUP"])
    )
    check(
        case,
        mean_power_kW=found.mean_power_w / 1e3,
        load_ratio=found.load_ratio,
        mean_rate_CUP_kWh=found.price_per_kwh,
    )


@energy_case("chilled-water-charge")
def test_water_charges(case):
    names = "used_m3", "base_rate_CUP_m3", "allowance_m3", "excess_rate_CUP_m3"
    check(case, charge_CUP=water_charge(*map(case["inputs"].get, names)))


@energy_case("hospital-annual-cost")
def test_the_operating_cost(case):
    given = case["inputs"]
    input_kw = nameplate_input_w(given["P_kW"], given["Kp"], given["eta"])
    found = OperatingCost(
        input_kw * given["hours_year"] * given["tariff_USD_kWh"],
        given["labour_USD"],
        given["depreciation_rate"] * (given["pumps_value_USD"] + given["pipes_value_USD"]),
        given["maintenance_USD"],
        given["volume_m3_year"],
        1e3 * given["length_km"],
    )
    check(
        case,
        operating_USD=found.operating,
        operating_with_maintenance_USD=found.with_maintenance,
        cost_USD_m3=found.per_m3,
        cost_USD_m3_km=found.per_m3_km,
    )


@energy_case("hospital-labour")
def test_labour(case):
    given = case["inputs"]
    on_cost = given["k_rest"] * (1 + given["bonus_percent"] / 100) - 1
    rate = given["rate_USD"] * given["k_social"]
    check(case, labour_USD=labour_cost(rate, given["people"], 3600 * given["hours"], on_cost))


@energy_case("hospital-payback")
def test_payback_and_npv(case):
    given = case["inputs"]
    costs = given["benefit_USD_year"], given["cost_USD_year"], given["investment_USD"]
    found = Appraisal(*costs, Terms(given["rate"], given["years"]))
    check(
        case,
        simple_payback_years=found.payback_years,
        present_value_USD=found.break_even,
        NPV_USD=found.npv,
    )
    assert found.life_cycle_cost_before - found.life_cycle_cost == pytest.approx(found.npv)


@energy_case("cement-redesign")
def test_simple_payback(case):
    given = case["inputs"]
    before = sum(given["existing_costs_Bs_year"])
    after = sum(given["proposed_costs_Bs_year"])
    spent = given["installation_Bs"] + given["materials_Bs"]
    check(case, simple_payback_years=Appraisal(before, after, spent).payback_years)
    assert Appraisal(after, before, spent).payback_years is None


@energy_case("hospital-vfd-proportional")
def test_the_cube_law(case):
    given = case["inputs"]
    speed, _head, power = regulation.affinity(floats(given["Q_m3h"]) / given["Q_ref_m3h"])
    check(case, n_rpm=speed * given["n_ref_rpm"], power_ratio=power)


@energy_case("hospital-vfd-constant-pressure")
def test_the_speed_that_holds_a_pressure(case):
    given = case["inputs"]
    # The study's curve is the parabola through its three points.
    flows = np.linspace(0, given["curve_Q_m3h"][-1], 12)
    unit = unit_of(
        flows, np.polyval(np.polyfit(given["curve_Q_m3h"], given["curve_H_m"], 2), flows)
    )
    speed = unit.scale_for(given["Q_m3h"], given["H_required_m"])
    check(case, speed_ratio=speed, H_throttled_m=unit.head_m(given["Q_m3h"]))


@energy_case("hospital-torque")
def test_torque(case):
    given = case["inputs"]
    load, rated = regulation.torque_n_m(
        1e3 * given["P_kW"], floats([given["n_load_rpm"], given["n_rated_rpm"]])
    )
    check(case, T_load_Nm=load, T_rated_Nm=rated)


@energy_case("well-affinity")
def test_a_curve_at_another_speed(case):
    given = case["inputs"]
    speed = given["n2_rpm"] / given["n1_rpm"]
    unit = replace(unit_of(given["Q_Ls"], given["H_m"]), speed_ratio=speed)
    check(
        case,
        H2_m=unit.head_m(floats(case["expected"]["Q2_Ls"])),
        power_ratio=regulation.affinity(speed)[2],
        window_Ls=regulation.window_m3_s(given["Q_bep_Ls"], speed),
    )


@energy_case("well-operating-window")
def test_the_operating_window(case):
    inside = regulation.in_window(floats(case["inputs"]["Q_Ls"]), case["inputs"]["Q_bep_Ls"])
    assert inside.tolist() == case["expected"]["inside"]


@energy_case("well-trim")
def test_the_trim_for_a_duty(case):
    given = case["inputs"]
    cut = unit_of(given["curve_Q_Ls"], given["curve_H_m"]).scale_for(
        given["Q_duty_Ls"], given["H_duty_m"]
    )
    check(case, D_new_mm=cut * given["D_mm"], power_ratio=regulation.affinity(cut)[2])


def log_of(hours, power_w, flow_m3_s=np.nan, notes=0):
    """A log with readings at those hours. A power of zero is a stop."""
    time_ms = (floats(hours) * HOUR_MS).astype(np.int64)
    power_w = floats(power_w)
    running = power_w != 0
    flows = np.where(running, flow_m3_s, np.nan)
    return Log(time_ms, running, np.where(running, power_w, np.nan), flows, 0 * time_ms + notes)


def test_a_stop_is_covered_but_a_long_gap_and_an_implausible_reading_are_not():
    notes = np.array([0, 0, 0, Note.IMPLAUSIBLE.value, 0, 0, 0])
    log = log_of([0, 2, 5, 6, 8, 30, 31], [1e3, 0, 2e3, 9e9, 1e3, 3e3, 0], notes=notes)
    found = log.sums(np.array([0, 1, 48]) * HOUR_MS)
    assert (found.energy_j / KWH).tolist() == pytest.approx([1, 1 + 2 + 3])
    assert (found.covered_s / 3600).tolist() == pytest.approx([1, 1 + 3 + 1 + 1])


@given(st.lists(st.integers(0, 100), min_size=2, unique=True), st.lists(st.integers(1, 99)))
def test_energy_does_not_depend_on_where_a_period_is_cut(hours, cuts):
    log = log_of(sorted(hours), [hour % 3 * 1e3 for hour in hours])
    whole, parts = (log.sums(np.array(sorted({0, *at, 101})) * HOUR_MS) for at in ([], cuts))
    assert floats(parts).sum(axis=1) == pytest.approx(floats(whole)[:, 0])


def test_a_weeks_prices():
    week = Rates(0.1, [Period("Peak", 0, 4, 18, 22, 0.3), Period("Night", 5, 6, 22, 6, 0.05)]).week
    assert [np.count_nonzero(week == price) for price in (0.3, 0.05)] == [20, 16]
    assert week[[5, 6, 18, 22]].tolist() == [0.05, 0.1, 0.3, 0.1]
