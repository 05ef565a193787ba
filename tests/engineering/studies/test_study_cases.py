"""The methods' worked cases, through the studies that users run."""

import pytest
from scipy.optimize import brentq

from analytics.hydraulics.head import G_M_S2, barometric_pressure_pa
from assetapp.engineering.studies.registry import CALCULATIONS, STUDIES
from tests.support.cases import cases, each_case

# The studies that take and give their cases' own fields, in lower case.
BY_PREFIX = {
    "building-cases.json": {
        "building-allowance": "demand-allowance",
        "building-fixture-count": "demand-fixture-count",
        "building-hunter": "demand-hunter",
        "building-power-law": "demand-power-law",
        "building-friction": "pipe-loss",
        "building-head": "total-head",
        "building-tank-to-tank": "tank-to-tank",
        "building-house-vessel": "hydropneumatic-house",
        "building-building-vessel": "hydropneumatic",
        "building-fixed-speed": "booster-fixed-speed",
        "building-variable-speed": "booster-variable-speed",
        "building-restricted-vessel": "vessel-restricted",
        "building-elevated-vessel": "vessel-elevated",
        "building-tankless": "booster-tankless",
        "building-fire": "fire-pump",
        "building-sewage": "sewage-station",
        "building-rain": "rain-station",
    },
    "study-cases.json": {
        "well-head-by-gradient": "head-by-gradient",
        "well-air-valve": "air-valve",
        "cement-general-demand": "demand-industrial",
        "cement-pipe-rating": "pipe-steel",
        "cement-main-pump-power": "motor-size",
        "cement-nozzles": "spray-nozzles",
        "cement-surge": "water-hammer",
        "cement-ultrasonic": "flow-transit-time",
        "cement-bucket": "flow-timed-fill",
        "cement-valve": "valve-cavitation",
    },
    "system-cases.json": {"chilled-main-diameter": "pipe-bore"},
}
NAMED = [
    pytest.param(name, case.values[0], id=case.id)
    for file, names in BY_PREFIX.items()
    for prefix, name in names.items()
    for case in cases(prefix, file)
]


def run(name, **given):
    return CALCULATIONS[name].run(given)


def varied(name, **changes):
    """The worked example stands in for inputs on which a case's figures do not depend."""
    return run(name, **{**STUDIES[name].example, **changes})


def lower(fields):
    return {name.lower(): value for name, value in fields.items()}


def agree(case, **found):
    """On every figure of the case. Flags, words, zeros and pipe sizes must match exactly."""
    assert found.keys() == case["expected"].keys()
    for name, expected in case["expected"].items():
        if isinstance(expected, bool):
            assert found[name] is expected, name
        elif isinstance(expected, str) or expected == 0 or name.endswith("nps_in"):
            assert found[name] == expected, name
        else:
            assert found[name] == pytest.approx(expected, rel=case["rel_tol"]), name


def each_study_case(*prefixes):
    return each_case("study-cases.json", *prefixes)


@pytest.mark.parametrize(("name", "case"), NAMED)
def test_a_case_comes_out_under_its_own_names(name, case):
    given = {key.replace("q_ls", "flow_l_s"): value for key, value in lower(case["inputs"]).items()}
    result = run(name, **given).model_dump(mode="json")
    agree(case, **{field: result[field.lower()] for field in case["expected"]})


def test_no_building_case_is_left_out():
    tested = [case for case in NAMED if case.id.startswith("building")]
    assert len(tested) == len(cases("", "building-cases.json")) == 42


@each_case("building-cases.json", "building-allowance", "building-fixture-count", "building-hunter")
def test_side_by_side_each_method_gives_what_it_gives_alone(case):
    method = case["id"].removeprefix("building-")[:-2].replace("-", "_")
    result = run("demand-compared", **lower(case["inputs"]), method=method)
    agree(case, **{field: getattr(result, field.lower()) for field in case["expected"]})


@each_case("system-cases.json", "cement-hazen-williams")
def test_friction_of_a_plant_s_pipe(case):
    given = case["inputs"]
    result = run(
        "pipe-loss",
        flow_l_min=given["flow_L_s"] * 60,
        bore_mm=given["bore_m"] * 1e3,
        length_m=given["length_m"],
        hazen_williams_c=given["hazen_williams_C"],
    )
    agree(case, pipe_loss_m=result.loss_m)


def well_giving(flow_m3_s, **changes):
    return varied("well-pump", daily_volume_m3=flow_m3_s * 3600, pumping_h=1, **changes)


@each_case("well-cases.json", "well-pumping-flow")
def test_flow_of_a_well(case):
    given = case["inputs"]
    volume_m3 = given["daily_volume_L"] / 1e3
    result = varied("well-pump", daily_volume_m3=volume_m3, pumping_h=given["pumping_hours"])
    agree(case, Q_day_Ls=result.mean_flow_l_s, Q_pump_Ls=result.flow_l_s)


@each_case("system-cases.json", "well-tdh")
def test_head_of_a_well(case):
    given = case["inputs"]
    flow = given["Q_m3s"]
    result = well_giving(
        flow,
        static_depth_m=20,
        specific_capacity_l_s_m=flow * 1e3 / 9,
        delivery_height_m=given["static_lift_m"] - 29,
        setting_m=40,
        surface_length_m=given["L_m"] - 40,
        bore_mm=given["D_m"] * 1e3,
        casing_bore_mm=given["casing_D_m"] * 1e3,
        roughness_mm=given["roughness_m"] * 1e3,
        fittings={row["name"].replace(" ", "_"): row["count"] for row in given["fittings"]},
    )
    agree(
        case,
        v_casing_ms=result.casing_velocity_m_s,
        v_pipe_ms=result.velocity_m_s,
        Re=result.reynolds,
        friction_factor=result.friction_factor,
        Le_m=result.equivalent_length_m,
        h_friction_m=result.losses_m,
        h_velocity_m=result.velocity_head_m,
        TDH_m=result.total_head_m,
    )


@each_case("well-cases.json", "well-npsh")
def test_npsh_of_a_well(case):
    given = case["inputs"]
    result = well_giving(
        0.126,
        static_depth_m=20,
        specific_capacity_l_s_m=14,
        setting_m=29 + given["submergence_m"],
        altitude_m=brentq(lambda z: barometric_pressure_pa(z) - given["p_atm_Pa"], 0, 1000),
        npshr_m=given["NPSHr_m"],
    )
    agree(
        case,
        NPSHa_m=result.npsha_m,
        margin_m=result.npsh_margin_m,
        acceptable=result.npsh_ok,
        min_submergence_m=result.submergence_min_m,
    )


def motor_for(given, **more):
    density = given.get("gamma_Nm3", 9800) / G_M_S2
    duty = {"flow_m3_h": given["Q_m3s"] * 3600, "head_m": given["H_m"]}
    return run("motor-size", **duty, density_kg_m3=density, **more)


@each_study_case("well-power")
def test_power_and_least_motor(case):
    result = motor_for(case["inputs"], pump_efficiency=case["inputs"]["eta"])
    agree(
        case,
        P_hydraulic_kW=result.hydraulic_power_kw,
        P_shaft_kW=result.shaft_power_kw,
        motor_margin=result.motor_margin,
        P_motor_min_kW=result.motor_min_kw,
    )


@each_study_case("well-stage-correction")
def test_few_stages_lower_the_catalogue_s_efficiency(case):
    given = case["inputs"]
    result = motor_for(
        given,
        catalogue_power_kw=given["P_catalogue_kW"],
        correction_share=given["correction_points"] / 100,
    )
    agree(
        case,
        eta_catalogue=result.pump_efficiency,
        eta_corrected=result.corrected_efficiency,
        P_shaft_kW=result.shaft_power_kw,
    )


@each_study_case("well-specific-speed")
def test_specific_speed_is_of_one_stage(case):
    given = case["inputs"]
    result = motor_for(
        given,
        pump_efficiency=0.8,
        speed_rpm=given["n_rpm"],
        stages_count=given["stages"],
        double_suction=given["suction_eyes"] == 2,
    )
    agree(case, Ns_metric=result.specific_speed)


@each_study_case("well-motor-a", "well-motor-b")
def test_a_nameplate_gives_power_and_torque(case):
    given = case["inputs"]
    result = run(
        "motor-nameplate",
        voltage_v=given["V_V"],
        current_a=given["I_A"],
        power_factor=given["power_factor"],
        motor_efficiency=given["eta_motor"],
        speed_rpm=given["n_rpm"],
        locked_rotor_a=given["locked_rotor_A"],
    )
    agree(
        case,
        P_input_kW=result.input_power_kw,
        P_shaft_kW=result.shaft_power_kw,
        torque_Nm=result.torque_n_m,
        starting_current_ratio=result.starting_current_ratio,
    )


@each_study_case("well-motor-current")
def test_two_powers_give_efficiency_and_current(case):
    given = case["inputs"]
    results = [
        run(
            "motor-nameplate",
            voltage_v=volts,
            power_factor=given["power_factor"],
            shaft_power_kw=given["P_shaft_W"] / 1e3,
            input_power_kw=given["P_input_W"] / 1e3,
        )
        for volts in given["V_V"]
    ]
    agree(case, eta_motor=results[0].motor_efficiency, I_A=[result.current_a for result in results])


@each_study_case("well-thrust")
def test_axial_thrust(case):
    given = case["inputs"]
    same = ("thrust_factor_kgf_m", "relative_density", "impeller_kgf", "shaft_kgf_m")
    result = run(
        "well-shaft",
        **{name: given[name] for name in (*same, "bowl_first_kgf", "bowl_added_kgf")},
        total_head_m=given["TDH_m"],
        stages_count=given["stages"],
        shaft_length_m=given["shaft_L_m"],
        shaft_diameter_mm=given["shaft_D_m"] * 1e3,
        suction_pressure_kgf_cm2=given["p_suction_kgf_m2"] / 1e4,
    )
    agree(case, **{name: getattr(result, name) for name in case["expected"]})


@each_study_case("well-shaft-stretch")
def test_shaft_stretch(case):
    given = case["inputs"]
    result = varied(
        "well-shaft",
        total_head_m=50,
        thrust_factor_kgf_m=given["hydraulic_thrust_kgf"] / 50,
        shaft_length_m=given["shaft_L_m"],
        shaft_diameter_mm=given["shaft_D_m"] * 1e3,
        modulus_gpa=given["E_GPa"],
    )
    agree(case, stretch_mm=result.stretch_mm)


@each_study_case("well-selection")
def test_candidates_are_screened_and_ranked_by_efficiency(case):
    given = case["inputs"]
    flow = {"flow_m3_h": given["Q_Ls"] * 3.6}
    pumps = [
        {
            "name": pump["id"],
            "points": [
                flow
                | {"head_m": pump["head_m"], "npshr_m": pump["NPSHr_m"]}
                | {"efficiency": pump["eta_percent"] / 100}
            ],
            "outside_diameter_mm": pump["bowl_OD_mm"],
            "motor_kw": pump["motor_kW"],
        }
        for pump in given["candidates"]
    ]
    limits = {"npsha_m": given["NPSHa_m"], "widest_mm": given["max_bowl_OD_mm"]}
    result = run(
        "pump-selection", **flow, head_m=given["H_m"], **limits, pumps=pumps, order="efficiency"
    )
    assert [pump.name for pump in result.suitable] == case["expected"]["ranking"]
    assert {pump.name: pump.flaws[0] for pump in result.rejected} == {
        **dict.fromkeys(["C03", "C07"], "cavitates"),
        **dict.fromkeys(["C11", "C12", "C13", "C14"], "too-wide"),
    }


@each_study_case("well-sump")
def test_sump(case):
    given = case["inputs"]
    result = run(
        "sump",
        flow_l_s=given["Q_m3s"] * 1e3,
        suction_bore_mm=given["suction_D_m"] * 1e3,
        retention_min=given["retention_min"],
    )
    agree(
        case,
        v_ms=result.velocity_m_s,
        bell_D_min_m=result.bell_diameter_min_mm / 1e3,
        submergence_min_m=result.submergence_min_m,
        sump_area_min_m2=result.plan_area_min_m2,
        side_wall_min_m=result.side_wall_min_m,
        volume_m3=result.volume_m3,
    )


@each_case("well-cases.json", "well-seasonal")
def test_season_of_a_well(case):
    given = case["inputs"]
    result = run(
        "well-season",
        flow_l_s=given["Q_m3d"] / 86.4,
        transmissivity_m2_d=given["T_m2d"],
        storativity=given["S"],
        radius_m=given["r_well_m"],
        season_d=given["t_d"],
        static_head_m=given["static_head_m"],
        set_efficiency=given["eta"],
        price_per_kwh=given["tariff_per_kWh"],
    )
    agree(
        case,
        drawdown_m=result.drawdown_m,
        energy_kJ=result.energy_kwh * 3600,
        energy_kWh=result.energy_kwh,
        cost=result.cost,
    )


@each_study_case("well-quotation")
def test_quotation(case):
    given = case["inputs"]
    lines = [
        {"item": f"Item {n}", "quantity": quantity, "unit_price": price}
        for n, (quantity, price) in enumerate(given["quantities_and_prices"])
    ]
    result = run("budget", lines=lines, vat_share=given["vat_rate"])
    agree(case, subtotal_MXN=result.subtotal, vat_MXN=result.vat, total_MXN=result.total)


@each_study_case("well-price-index")
def test_price_index(case):
    given = case["inputs"]
    line = {"item": "Pump", "quantity": 1, "unit_price": given["price_MXN"]}
    result = run("budget", lines=[line], index_from=given["index_from"], index_to=given["index_to"])
    agree(case, price_new_MXN=result.total)


@each_study_case("well-hoist")
def test_hoist_load(case):
    given = case["inputs"]
    result = run(
        "well-hoist",
        **{name: given[name] for name in ("unit_kg", "riser_kg_m", "cable_kg_m")},
        riser_length_m=given["riser_L_m"],
        riser_bore_mm=given["riser_D_m"] * 1e3,
    )
    agree(case, **{name: getattr(result, name) for name in case["expected"]})


@each_study_case("cement-tower2-pump-power")
def test_motor_of_a_spray_pump(case):
    given = dict(case["inputs"])
    result = varied("spray-nozzles", spray_flow_m3_h=given.pop("flow_m3_h"), **given)
    agree(case, **{name: getattr(result, name.lower()) for name in case["expected"]})


@each_case("energy-cases.json", "hospital-demand-outlets")
def test_demand_by_outlets(case):
    given = case["inputs"]
    floors = zip(given["outlets"], given["mean_outlet_flow_m3s"], strict=True)
    result = run(
        "demand-hospital",
        floors=[{"outlets": count, "mean_flow_l_s": flow * 1e3} for count, flow in floors],
        simultaneous_share=given["simultaneity"],
        metered_flow_l_s=given["metered_flow_m3s"] * 1e3,
    )
    floors_m3_s = [flow / 1e3 for flow in result.floor_flows_l_s]
    agree(case, Q_floor_m3s=floors_m3_s, Q_riser_m3s=result.riser_flow_l_s / 1e3)


@each_case("energy-cases.json", "hospital-demand-beds")
def test_demand_by_beds(case):
    given = case["inputs"]
    result = run(
        "demand-hospital",
        beds=given["beds"],
        bed_l_day=given["litres_per_bed_day"],
        measured_flow_m3_h=given["measured_Q_m3h"],
    )
    agree(
        case,
        Q_norm_m3h=result.norm_flow_m3_h,
        oversupply_ratio=result.oversupply_ratio,
        equivalent_beds=result.equivalent_beds,
    )


@each_case("energy-cases.json", "hospital-torque")
def test_torque_at_a_lower_speed(case):
    given = case["inputs"]
    result = run(
        "speed-drive",
        shaft_power_kw=given["P_kW"],
        rated_speed_rpm=given["n_rated_rpm"],
        load_speed_rpm=given["n_load_rpm"],
    )
    agree(
        case,
        T_load_Nm=result.load_torque_n_m,
        T_rated_Nm=result.rated_torque_n_m,
        torque_ratio=result.torque_ratio,
        P_motor_kW=result.constant_power_motor_kw,
    )


@each_study_case("hospital-pvc")
def test_pvc_pipe(case):
    given = case["inputs"]
    result = run(
        "pipe-pvc",
        working_pressure_kgf_cm2=given["p_work_kgf_cm2"],
        outside_diameter_mm=given["OD_mm"],
        length_m=given["L_m"],
        temperature_swing_k=given["dT_K"],
    )
    agree(case, **{name: getattr(result, name) for name in case["expected"]})
