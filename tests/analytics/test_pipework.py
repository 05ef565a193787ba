"""Pipes, duty points and stations, against EPANET, `fluids` and four studies' worked cases."""

import json
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from fluids.friction import Colebrook
from hypothesis import given
from hypothesis import strategies as st

from analytics.arrays import DAY_MS, floats
from analytics.energy.motor import Motor
from analytics.energy.staging import Station
from analytics.hydraulics import fittings
from analytics.hydraulics.changes import Change, Points, resistances
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.duty import Arrangement, State, System, Unit, fit_system, solve
from analytics.hydraulics.head import G_M_S2, npsh_available_m
from analytics.hydraulics.pipes import Parallel, Pipe, Resistance, Run, bore_for_m, friction_factor
from analytics.pump import Pump
from tests.support.cases import cases, check, each_case
from tests.support.commands import cli

system_case = partial(each_case, "system-cases.json")


def unit(flows, heads, per=1.0, efficiency=None, **running):
    points = [CurvePoint(q / per, h, efficiency) for q, h in zip(flows, heads, strict=True)]
    return Unit(PumpCurve(points), **running)


def parabola(shut_off_m, c, **more):
    flows = floats([0, 0.5, 0.95]) * (shut_off_m / c) ** 0.5
    return unit(flows, shut_off_m - c * flows**2, **more)


@system_case("duty-")
def test_duty_points_agree_with_epanet(case):
    found = json.loads(cli("calc", "duty-point", "-", stdin=json.dumps(case["inputs"])).stdout)
    check(case, **{name: found[name] for name in case["expected"]})


@system_case("colebrook-")
def test_colebrook(case):
    check(case, darcy_friction_factor=friction_factor(*case["inputs"].values()))


@given(st.floats(2000, 1e9), st.floats(0, 0.2))
def test_the_friction_factor_is_that_of_fluids(reynolds, roughness):
    expected = Colebrook(reynolds, roughness, tol=-1)
    assert friction_factor(reynolds, roughness) == pytest.approx(expected, rel=1e-7)


@system_case("chilled-segment", "chilled-laminar", "hospital-section")
def test_one_pipe(case):
    given = case["inputs"]

    def given_as(*names):
        """The studies name the same input in different ways."""
        return next((given[name] for name in names if name in given), None)

    flow = given_as("flow_m3_s", "Q_m3s")
    pipe = Pipe(
        length_m=given_as("length_m", "L_m"),
        bore_m=given_as("bore_m", "D_m"),
        loss_k=given_as("K_total", "sum_xi") or 0,
        fixed_friction=given_as("friction_factor"),
        viscosity_m2_s=given_as("kinematic_viscosity_m2_s", "nu_m2s"),
    )
    names = ("reynolds", "loss_m") if "bore_m" in given else ("Re", "h_total_m")
    check(case, **dict(zip(names, (pipe.reynolds(flow), pipe.loss_m(flow)), strict=True)))


@system_case("chilled-friction", "hospital-friction-colebrook", "hospital-friction-laminar")
def test_friction_of_the_studies_pipes(case):
    given = case["inputs"]
    if "reynolds" in given:
        roughness = given.get("roughness_m", 0) / given.get("bore_m", 1)
        return check(case, colebrook=friction_factor(given["reynolds"], roughness))
    pipe = Pipe(1, given["D_m"], given["roughness_m"], viscosity_m2_s=given["nu_m2s"])
    return check(case, friction_factor=pipe.darcy_factor(given["Q_m3s"]))


@system_case("hospital-friction-fully-rough")
def test_a_fast_flow_is_fully_rough(case):
    given = case["inputs"]
    check(case, friction_factor=friction_factor(1e12, given["roughness_m"] / floats(given["D_m"])))


@system_case("cement-hazen")
def test_hazen_williams(case):
    flow_l_s, bore_m, length_m, c = case["inputs"].values()
    check(case, pipe_loss_m=Pipe(length_m, bore_m, hazen_williams_c=c).loss_m(flow_l_s / 1e3))


@system_case("cement-riser-head")
def test_the_head_of_a_riser(case):
    given = case["inputs"]
    pipe = Pipe(
        given["length_m"],
        given["bore_m"],
        given.get("roughness_m", 0),
        given["K_total"] + fittings.fittings_k({"exit": 1}, given["bore_m"]),
        fixed_friction=given.get("friction_factor"),
        viscosity_m2_s=given["kinematic_viscosity_m2_s"],
    )
    flow = given["flow_m3_h"] / 3600
    check(case, pipe_loss_m=pipe.friction_m(flow), head_m=System(47, pipe).head_m(flow))


@system_case("cement-well4", "chilled-branch", "hospital-fittings", "well-tdh")
def test_lines_with_their_fittings(case):
    given = case["inputs"]
    if "lengths_m" in given:
        pipe = Pipe(350, 0.10226, given["roughness_m"], viscosity_m2_s=1.004e-6)
        check(case, pipe_loss_m=pipe.loss_m(given["flow_L_s"] / 1e3))
    elif "fitting_counts" in given:
        pipe = Pipe(12, 0.0508, 0.002, case["expected"]["K_total"], viscosity_m2_s=1.139e-6)
        check(case, loss_m=pipe.loss_m(given["flow_m3_s"]))
    elif "L_m" in given:
        bores = sum(fitting["count"] * fitting["Le_over_D"] for fitting in given["fittings"])
        pipe = Pipe(given["L_m"] + bores * given["D_m"], given["D_m"], given["roughness_m"])
        check(case, h_friction_m=pipe.loss_m(given["Q_m3s"]))
    else:
        loss_k = sum(fitting["count"] * fitting["xi"] for fitting in given["fittings"])
        check(case, h_local_m=Pipe(0, given["D_m"], loss_k=loss_k).loss_m(given["Q_m3s"]))


@system_case("cement-riser-fittings", "cement-reducer")
def test_fittings_and_changes_of_bore(case):
    given = case["inputs"]
    small = given.get("small_bore_m", 4)
    large = given.get("large_bore_m", 6)
    angle = given.get("included_angle_deg", 180)
    check(
        case,
        K_enlargement_small_pipe=fittings.change_of_bore_k(small, large, angle),
        K_contraction_small_pipe=fittings.change_of_bore_k(large, small, angle),
    )
    if counts := given.get("fitting_counts"):
        check(case, K_valves_and_bends=fittings.fittings_k(counts, 0.1, given["f_T"]))


@system_case("chilled-parallel", "hospital-series-parallel")
def test_branches_side_by_side(case):
    given = case["inputs"]
    if "K_s2m5" in given:
        both = [Resistance(k) for k in given["K_s2m5"]]
        flows = Parallel(both).flows_m3_s(given["Q_total_m3s"])
        return check(case, K_series_s2m5=Run(both).loss_m(1), Q_parallel_m3s=flows)
    branches = Parallel([Resistance(k) for k in given["branch_R_s2_m5"]])
    whole = Run([Resistance(given["series_R_s2_m5"]), branches])
    return check(case, total_loss_m=whole.loss_m(given["flow_m3_s"]))


@given(st.floats(1e-3, 1), st.floats(0.02, 0.3), st.floats(1, 1000))
def test_unlike_pipes_in_parallel_lose_the_same_head(flow, bore_m, length_m):
    pipes = [Pipe(100, 0.05, 1e-4, 3, 120), Pipe(length_m, bore_m, hazen_williams_c=100)]
    both = Parallel(pipes)
    losses = [pipe.loss_m(q) for pipe, q in zip(pipes, both.flows_m3_s(flow), strict=True)]
    assert losses == pytest.approx([both.loss_m(flow)] * 2, rel=1e-3)


@system_case("chilled-system", "chilled-main-diameter")
def test_a_system_curve_and_a_bore(case):
    given = case["inputs"]
    if "heads_m" in given:
        found = fit_system(floats(given["flows_m3_s"]), floats(given["heads_m"]))
        check(case, static_head_m=found.static_m, R_s2_m5=found.k_s2_m5)
    elif "R_s2_m5" in given:
        check(case, head_m=System(6, Resistance(given["R_s2_m5"])).head_m(given["flow_m3_s"]))
    else:
        check(case, recommended_bore_m=bore_for_m(given["flow_m3_h"] / 3600, 1.65))


@system_case("cement-two-pumps", "cement-one-pump")
def test_equal_pumps_in_parallel(case):
    given = case["inputs"]
    pumps = [parabola(given["pump_A_m"], -given["pump_C_s2_m5"])] * given["pumps_count"]
    found = solve(pumps, System(given["static_head_m"], Resistance(given["system_R_s2_m5"])))
    check(case, total_flow_m3_h=found.flow_m3_s * 3600, head_m=found.head_m)


@system_case("chilled-operating-point")
def test_a_curve_of_two_points_is_extended_and_said_to_be(case):
    given = case["inputs"]
    pump = unit(given["pump_flows_m3_s"], given["pump_heads_m"])
    found = solve([pump], System(6, Resistance(given["R_s2_m5"])))
    check(case, A_m=pump.head_m(0), flow_m3_s=found.flow_m3_s, head_m=found.head_m)
    assert found.states == [State.OFF_CURVE]


@system_case("hospital-operating-point", "hospital-pump-curve")
def test_a_curve_with_a_hump(case):
    given = case["inputs"]
    pump = unit([0, 10.08, 19.08], [126, 120, 90], 3600)
    if "Q_eval_m3h" in given:
        return check(case, H_eval_m=pump.head_m(given["Q_eval_m3h"] / 3600))
    found = solve([pump], System(given["static_plus_pressure_head_m"], Resistance(given["K_s2m5"])))
    assert found.delivers == case["expected"]["has_operating_point"]
    return check(case, Q_m3h=found.flow_m3_s * 3600, H_m=found.head_m) if found.delivers else None


@system_case("chilled-npsh", "cement-main-pump-npsh")
def test_npsh_from_levels(case):
    given = case["inputs"]
    if (loss_m := given.get("suction_loss_m")) is None:
        pipe = Pipe(
            3, given["bore_m"], 0, given["K_total"], fixed_friction=given["friction_factor"]
        )
        loss_m = pipe.loss_m(given["flow_m3_h"] / 3600)
    # The cases take g as 9.81.
    density = given["density_kg_m3"] * 9.81 / 9.80665
    liquid = given["surface_pressure_abs_Pa"], given["vapour_pressure_Pa"], density
    level_m = given.get("level_above_pump_m", -given.get("suction_lift_m", 0))
    check(case, npsh_available_m=npsh_available_m(level_m - loss_m, *liquid))


STRONG = parabola(50, 1e4)
WEAK = parabola(30, 1e4)


@pytest.mark.parametrize(
    ("pumps", "static_m", "flows", "states"),
    [
        ([WEAK], 35, [0], [State.NO_DELIVERY]),
        ([WEAK, STRONG], 55, [0, 0], [State.NO_DELIVERY] * 2),
        # 50 − 1e4 Q² = 32 + 1e4 Q² at 0.03 m³/s and 41 m, which is over the other's shut-off.
        ([WEAK, STRONG], 32, [0, 0.03], [State.SHUT_OUT, State.ON_CURVE]),
        # At 80 % of the impeller the shut-off is 32 m.
        ([replace(STRONG, trim=0.8)], 24, [0.02], [State.ON_CURVE]),
        ([WEAK], -100, [0.0548], [State.OVERRUN]),
    ],
)
def test_each_pump_is_told_how_it_stands(pumps, static_m, flows, states):
    found = solve(pumps, System(static_m, Resistance(1e4)))
    assert (found.flows_m3_s, found.states) == (pytest.approx(flows, abs=1e-4), states)


def test_each_pumps_own_pipes_carry_only_its_own_flow():
    # 50 − 1e4 q² = 10 + 1e4 q² + 5e3 (2q)² at q² = 1e-3.
    found = solve([STRONG] * 2, System(10, Resistance(5e3), Resistance(1e4)))
    assert (found.flow_m3_s, found.head_m) == pytest.approx((2 * 1e-3**0.5, 40), rel=1e-5)


@given(st.lists(st.floats(20, 80), min_size=2, max_size=4), st.floats(0, 19), st.floats(1e3, 1e6))
def test_at_any_parallel_duty_the_heads_balance(shut_offs, static_m, k):
    pumps = [parabola(shut_off_m, 1e4) for shut_off_m in shut_offs]
    found = solve(pumps, System(static_m, Resistance(k)))
    needed_m = static_m + k * found.flow_m3_s**2
    for flow, head_m in zip(found.flows_m3_s, found.heads_m, strict=True):
        assert head_m == pytest.approx(needed_m, rel=1e-3) if flow else head_m <= needed_m * 1.001


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pumps": [{"curve_flow_m3_h": [0, 9], "curve_head_m": [5]}]}, "a head for each flow"),
        ({"pumps": [{"curve_flow_m3_h": [0, 9], "curve_head_m": [5, 6]}]}, "must fall"),
        ({"pipe_diameter_mm": 0}, "pipe_diameter_mm"),
        ({"hazen_williams_c": 120}, "either roughness_mm or"),
    ],
)
def test_an_impossible_duty_point_names_its_cause(change, words):
    given = cases("duty-single-dw", "system-cases.json")[0].values[0]["inputs"] | change
    assert words in cli("calc", "duty-point", "-", stdin=json.dumps(given), status=1).stderr


class TestStaging:
    SYSTEM = System(20, Resistance(2500))

    def station(self, *drives, storage=False):
        pump = Pump(motor=Motor(40e3, 0.9))
        pumps = [replace(pump, variable_speed=drive) for drive in drives]
        units = [parabola(50, 1e4, efficiency=0.75)] * len(drives)
        return Station(pumps, units, self.SYSTEM, Arrangement.PARALLEL, 1000, storage)

    def test_one_throttled_pump_beats_two(self):
        alone, _other, both = self.station(False, False).choices(0.04)
        # One gives 34 m and two 46 m, where 24 m is needed.
        assert (alone.throttled_m, both.throttled_m) == pytest.approx((10, 22), abs=0.01)
        assert alone.mean_power_w == pytest.approx(1000 * G_M_S2 * 0.04 * 34 / 0.75 / 0.9, rel=0.02)

    def test_a_drive_is_turned_down_to_the_head_that_is_needed(self):
        [best, *_] = self.station(False, True).choices(0.04)
        # 50 s² − 16 = 24.
        assert (best.pumps, best.speed) == ((1,), pytest.approx(0.8**0.5, rel=1e-4))

    def test_with_storage_a_pump_runs_free_for_a_part_of_the_time(self):
        [only] = self.station(False, storage=True).choices(0.04)
        assert only.time_share == pytest.approx(0.04 / (30 / 12_500) ** 0.5)

    def test_too_much_is_met_by_none(self):
        assert self.station(False, True).choices(0.09) == []


DAYS = np.arange(200.0)


@pytest.mark.parametrize(
    ("k_share", "suction_m", "head_share", "expected"),
    [
        (1, 0, 1, []),
        (1, 0, 1 - DAYS / 1000, []),
        (1 + DAYS / 300, 0, 1, [Change.FOULED]),
        (np.where(DAYS > 120, 1.6, 1), 0, 1, [Change.THROTTLED]),
        (np.where(DAYS > 120, 0.6, 1), 0, 1, [Change.OPENED]),
        (1, DAYS / 50, 1, [Change.SUCTION]),
        (np.where(abs(DAYS - 100) < 30, 1.6, 1), 0, 1, []),
    ],
)
@pytest.mark.parametrize("every", [1, 7])
def test_a_changed_system_is_told_from_a_worn_pump(k_share, suction_m, head_share, expected, every):
    suction_m = np.broadcast_to(suction_m, DAYS.shape)
    random = np.random.default_rng(1)
    flow = np.sqrt((50 * head_share - 20 - suction_m) / (1e4 * (head_share + k_share)))
    head_m = head_share * (50 - 1e4 * flow**2) * random.normal(1, 0.005, DAYS.size)
    flow = flow * random.normal(1, 0.01, DAYS.size)
    columns = DAYS * DAY_MS, flow, head_m, head_m - 20, 0.8e4 * flow**2, 8 - suction_m
    found = resistances(Points(*(column[::every] for column in columns)), valves_move=False)
    assert [shift.change for shift in found.shifts] == expected
    assert found.sound_k_s2_m5 == pytest.approx(1e4, rel=0.08)
