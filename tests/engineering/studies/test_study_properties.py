"""Results move the right way, and no study answers outside its method's range."""

import json
import random
import re
from itertools import pairwise

import pytest

from assetapp.core.errors import RefusedError
from assetapp.core.language.locale import Language, Locale, UnitSystem, use_locale
from assetapp.engineering.studies.registry import STUDIES

UP = 1
DOWN = -1
# For a study, an input and its range: the results that never fall, and those that never rise.
# fmt: off
MOVES = [
    ("demand-allowance", "other_allowance_l_day", 0, 2e5, "allowance_l_day", "peak_factor"),
    ("demand-fixture-count", "fixture_count", 1, 3000, "peak_flow_l_s", "k_gpm_per_fixture"),
    ("demand-hunter", "other_units", 0, 4000, "peak_flow_l_s", ""),
    ("demand-power-law", "fixture_units", 1, 9000, "peak_flow_l_s", ""),
    ("demand-industrial", "warehouse_m2", 0, 3000, "design_l_s", ""),
    ("demand-industrial", "men_count", 1, 400, "toilets_count basins_count showers_count", ""),
    ("demand-hospital", "beds", 1, 2000, "norm_flow_m3_h", "oversupply_ratio"),
    ("pipe-loss", "flow_l_min", 10, 900, "velocity_m_s reynolds loss_m", ""),
    ("pipe-loss", "bore_mm", 15, 300, "", "velocity_m_s loss_m"),
    ("total-head", "flow_l_s", 0.5, 12, "total_head_m motor_min_kw", "npsha_m"),
    ("total-head", "suction_lift_m", -5, 9, "total_head_m", "npsha_m"),
    ("total-head", "suction_pressure_m", 0, 15, "npsha_m", "total_head_m"),
    ("total-head", "hazen_williams_c", 60, 150, "npsha_m", "total_head_m"),
    ("total-head", "altitude_m", 0, 4000, "", "npsha_m"),
    ("total-head", "water_temperature_c", 1, 99, "", "npsha_m"),
    ("head-by-gradient", "discharge_gradient", 0, 0.2, "design_head_m", ""),
    ("tank-to-tank", "allowance_l_day", 1e3, 1e6, "low_tank_l pump_flow_l_s suction_nps_in", ""),
    ("tank-to-tank", "max_velocity_m_s", 0.6, 3, "total_head_m", "discharge_nps_in"),
    ("hydropneumatic-house", "fixture_count", 5, 30, "vessel_volume_l motor_min_kw", ""),
    ("hydropneumatic", "peak_flow_l_s", 0.5, 80, "vessel_volume_l motor_min_kw", ""),
    ("hydropneumatic", "height_m", 0, 120, "cut_in_m vessel_volume_l", "useful_fraction"),
    ("hydropneumatic", "differential_m", 5, 40, "pump_head_m", "vessel_volume_l"),
    ("hydropneumatic", "starts_per_h", 1, 20, "", "vessel_volume_l compressor_min_l_min"),
    ("hydropneumatic", "pump_count", 2, 12, "", "pump_flow_l_s vessel_volume_l"),
    ("hydropneumatic", "pump_efficiency", 0.2, 1, "", "motor_min_kw"),
    ("booster-fixed-speed", "peak_flow_l_s", 2, 300, "min_flow_l_s motor_min_kw header_nps_in", ""),
    ("booster-fixed-speed", "shutoff_head_m", 62, 120, "relief_flow_l_s", "motor_min_kw"),
    ("booster-variable-speed", "demand_l_s", 0, 30, "required_head_m speed_rpm", ""),
    ("booster-tankless", "floor_head_m", 10, 53, "transfer_head_m", "q1_l_s q2_l_s"),
    ("booster-tankless", "demand_exponent", 0.1, 1, "q2_l_s", "transfer_head_m"),
    ("vessel-restricted", "peak_flow_l_s", 1, 200, "vessel_volume_l", ""),
    ("vessel-restricted", "largest_motor_cv", 1, 100, "vessel_volume_l", ""),
    ("vessel-elevated", "first_pump_flow_l_s", 1, 50, "vessel_volume_l", ""),
    ("vessel-elevated", "vessel_elevation_m", 0, 55, "", "vessel_volume_l"),
    ("fire-pump", "building_units", 1, 8, "reserve_m3 total_head_m motor_min_kw", ""),
    ("sewage-station", "peak_inflow_l_s", 2, 40, "working_volume_m3 max_starts_per_h", ""),
    ("sewage-station", "start_interval_min", 1, 40, "detention_min", "max_starts_per_h"),
    ("sewage-station", "well_area_m2", 0.3, 10, "", "level_band_m"),
    ("rain-station", "intensity_mm_h", 10, 300, "working_volume_m3 motor_min_kw", ""),
    ("well-pump", "daily_volume_m3", 50, 1500, "total_head_m stages_count", "npsh_margin_m"),
    ("well-pump", "setting_m", 45, 300, "npsha_m total_head_m", ""),
    ("well-pump", "roughness_mm", 0, 3, "total_head_m", ""),
    ("well-shaft", "total_head_m", 5, 300, "thrust_kgf stretch_mm", ""),
    ("well-shaft", "shaft_diameter_mm", 20, 90, "", "stretch_mm"),
    ("well-column", "price_per_kwh", 0, 3, "best_bore_mm best_cost", ""),
    ("well-hoist", "riser_length_m", 5, 400, "install_kg pull_kg", ""),
    ("well-season", "season_d", 1, 365, "drawdown_m cost", ""),
    ("well-season", "transmissivity_m2_d", 20, 5000, "", "drawdown_m cost"),
    ("sump", "flow_l_s", 1, 500, "bell_diameter_min_mm submergence_min_m volume_m3", ""),
    ("air-valve", "flow_l_s", 1, 3000, "at_pump_discharge_mm on_pipeline_mm", ""),
    ("budget", "vat_share", 0, 1, "total", ""),
    ("pump-duty", "head_m", 1, 300, "shaft_power_kw", "motor_margin"),
    ("motor-size", "flow_m3_h", 1, 500, "torque_n_m specific_speed", "motor_margin"),
    ("motor-nameplate", "starting_voltage_share", 0.3, 1, "starting_torque_ratio", ""),
    ("speed-drive", "held_head_m", 1, 110, "lowest_speed_rpm", ""),
    ("pipe-bore", "flow_m3_h", 1, 1200, "recommended_bore_m nps_in", ""),
    ("pipe-steel", "wall_mm", 1, 20, "max_pressure_kpa", ""),
    ("pipe-pvc", "working_pressure_kgf_cm2", 1, 16, "pressure_class wall_min_mm", ""),
    ("water-hammer", "closing_time_s", 0, 1, "", "surge_kpa"),
    ("water-hammer", "length_m", 10, 5000, "surge_kpa", ""),
    ("valve-cavitation", "downstream_abs_pa", 5e3, 4e5, "sigma_valve", ""),
    ("spray-nozzles", "pressure_bar", 25, 50, "nozzle_flow_l_min", "nozzles_count"),
    ("flow-timed-fill", "volume_l", 1, 200, "flow_l_s", ""),
    ("flow-transit-time", "path_angle_deg", 0, 80, "flow_m3_h", ""),
]
# fmt: on
# Shaken, these would cross one another or leave their table.
_STEADY = {"downstream_time_us", "upstream_time_us", "relative_density", "power_factor"}


def run(name, **changes):
    return STUDIES[name].run({**STUDIES[name].example, **changes})


def shaken(name, seeded, spread):
    """The example's numbers, each moved by up to that share."""
    return {
        field: value * seeded.uniform(1 - spread, 1 + spread)
        for field, value in STUDIES[name].example.items()
        if isinstance(value, int | float) and not is_whole(name, field) and field not in _STEADY
    }


def is_whole(name, field):
    return "float" not in str(STUDIES[name].input_model.model_fields[field].annotation)


def ends_of(model, field):
    marks = model.model_fields[field].metadata
    return [getattr(mark, end) for mark in marks for end in ("ge", "le") if hasattr(mark, end)]


def broken(result):
    return " ".join(rule.text for rule in result.rules if not rule.met)


@pytest.mark.parametrize(
    "seed", [0, pytest.param(1, marks=pytest.mark.slow), pytest.param(2, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(("name", "field", "low", "high", "rising", "falling"), MOVES)
def test_results_move_the_right_way(name, field, low, high, rising, falling, seed):
    seeded = random.Random(f"{name} {field} {seed}")
    others = shaken(name, seeded, 0.05)
    values = sorted([low, high, *(seeded.uniform(low, high) for _ in range(10))])
    if is_whole(name, field):
        values = [round(value) for value in values]
    results = [run(name, **others | {field: value}) for value in values]

    directions = dict.fromkeys(rising.split(), UP) | dict.fromkeys(falling.split(), DOWN)
    for figure, direction in directions.items():
        signed = [direction * getattr(result, figure) for result in results]
        for earlier, later in pairwise(signed):
            assert later >= earlier - 1e-9 * abs(earlier), (figure, others, values)
        assert signed[-1] > signed[0], figure


def test_each_study_is_moved():
    assert STUDIES.keys() - {row[0] for row in MOVES} == {"demand-compared"}


@pytest.mark.parametrize(("edge", "before", "after"), [(50_000, 10, 9), (100_000, 9, 8)])
def test_the_peak_flow_steps_down_past_each_edge_of_the_allowance(edge, before, after):
    for daily, factor in ((edge, before), (edge + 1, after)):
        result = run("demand-allowance", apartments=[], other_allowance_l_day=daily)
        assert result.peak_flow_l_s == pytest.approx(factor * daily / 86_400)


@pytest.mark.parametrize(
    ("hp", "upto", "above"), [(2, 0.5, 0.3), (5, 0.3, 0.2), (10, 0.2, 0.15), (20, 0.15, 0.1)]
)
def test_the_motor_margin_steps_down_past_each_edge(hp, upto, above):
    kw = hp * 0.745699871582
    margins = [run("speed-drive", shaft_power_kw=power).motor_margin for power in (kw, kw * 1.001)]
    assert margins == [upto, above]


@pytest.mark.parametrize("building", ["hotel", "hospital", "mercantile", "office", "school"])
def test_more_fixtures_never_need_less_across_the_edges_of_the_bands(building):
    counts = [n + step for n in (50, 100, 200, 400, 800, 1200) for step in (0, 1)]
    results = (run("demand-fixture-count", building_type=building, fixture_count=n) for n in counts)
    flows = [result.peak_flow_l_s for result in results]
    assert flows == sorted(flows)


@pytest.mark.parametrize("pumps", range(2, 13))
def test_a_building_s_pumps_keep_both_rules(pumps):
    flow = run("hydropneumatic", peak_flow_l_s=10, pump_count=pumps).pump_flow_l_s
    assert min(flow * (pumps - 1) / 10, flow * pumps / 14) == pytest.approx(1)


def test_a_vessel_never_lets_its_pump_start_more_often_than_asked():
    result = run("hydropneumatic", starts_per_h=5)
    volume = result.useful_volume_l
    flow = result.pump_flow_l_s
    demands = (flow * n / 20 for n in range(1, 20))
    assert max(3600 / (volume / q + volume / (flow - q)) for q in demands) == pytest.approx(5)


NO_FIXTURES = {"fixture_counts": {}}
# fmt: off
REFUSED = [
    ("demand-allowance", {"apartments": [], "other_allowance_l_day": 0}, "other_allowance_l_day"),
    ("demand-fixture-count", {"building_type": "castle"}, "building_type"),
    ("demand-hunter", NO_FIXTURES | {"other_units": 0.9}, "fixture_counts"),
    ("demand-hunter", NO_FIXTURES | {"other_units": 5001}, "fixture_counts"),
    ("demand-hunter", NO_FIXTURES | {"other_units": 4, "curve": "flush_valve"}, "fixture_counts"),
    ("demand-compared", {"power_law_units": None, "method": "power_law"}, "method"),
    ("demand-hospital", {"beds": None}, "beds"),
    ("pipe-loss", {"hazen_williams_c": 100}, "material"),
    ("pipe-loss", {"widens_to_mm": 40}, "widens_to_mm"),
    ("tank-to-tank", {"allowance_l_day": 1e7}, "allowance_l_day"),
    ("hydropneumatic-house", {"fixture_count": 4}, "fixture_count"),
    ("hydropneumatic-house", {"fixture_count": 31}, "fixture_count"),
    ("hydropneumatic", {"pump_count": 1}, "pump_count"),
    ("hydropneumatic", {"pump_efficiency": 1.01}, "pump_efficiency"),
    ("booster-fixed-speed", {"shutoff_head_m": 55}, "shutoff_head_m"),
    ("booster-tankless", {"floor_head_m": 60}, "shutoff_head_m"),
    ("vessel-restricted", {"cut_out_m": 50}, "cut_out_m"),
    ("vessel-elevated", {"vessel_elevation_m": 65}, "cut_in_at_pumps_m"),
    ("sewage-station", {"mean_inflow_l_s": 5}, "mean_inflow_l_s"),
    ("rain-station", {"runoff_coefficient": 1.1}, "runoff_coefficient"),
    ("well-pump", {"setting_m": 25}, "setting_m"),
    ("well-season", {"season_d": 0.01, "storativity": 0.5}, "season_d"),
    ("air-valve", {"flow_l_s": 7001}, "flow_l_s"),
    ("motor-nameplate", {"shaft_power_kw": 90}, "current_a"),
    ("motor-nameplate", {"shaft_power_kw": 99, "motor_efficiency": None}, "shaft_power_kw"),
    ("speed-drive", {"motor_current_a": None}, "motor_current_a"),
    ("pipe-pvc", {"working_pressure_kgf_cm2": 16.1}, "working_pressure_kgf_cm2"),
    ("spray-nozzles", {"pressure_bar": 24.9}, "pressure_bar"),
    ("spray-nozzles", {"pressure_bar": 50.1}, "pressure_bar"),
]
WARNED = [
    ("pipe-loss", {"water_temperature_c": 25}, "Hazen-Williams does not hold"),
    ("pipe-loss", {"flow_l_min": 5}, "Reynolds number"),
    ("total-head", {"water_temperature_c": 60}, "Hazen-Williams does not hold"),
    ("total-head", {"suction_lift_m": 9.5}, "No pump can draw"),
    ("tank-to-tank", {"fill_time_h": 2.1}, "Time to fill"),
    ("hydropneumatic", {"starts_per_h": 7}, "Starts an hour"),
    ("hydropneumatic", {"differential_m": 13}, "Cut-out over cut-in"),
    ("booster-fixed-speed", {"main_pump_count": 5}, "Main pumps"),
    ("booster-fixed-speed", {"shutoff_head_m": 71}, "relief valve"),
    ("booster-variable-speed", {"demand_l_s": 21}, "cannot meet"),
    ("booster-tankless", {"switch_margin_m": 5}, "under the shut-off"),
    ("vessel-elevated", {"flow_fraction": 0.6}, "Share of it"),
    ("fire-pump", {"single_outlet": True, "system_class": "IIb"}, "one outlet"),
    ("fire-pump", {"lowest_outlet_height_m": 16}, "above the worst"),
    ("sewage-station", {"mean_inflow_l_s": 0.3}, "turns foul"),
    ("well-pump", {"setting_m": 31}, "Set the pump deeper"),
    ("well-pump", {"daily_volume_m3": 1}, "not turbulent"),
    ("well-shaft", {"bearing_rating_kgf": 2000}, "Axial thrust"),
    ("air-valve", {"flow_l_s": 3200}, "Ask the maker"),
    ("motor-size", {"altitude_m": 1001}, "special rating"),
    ("motor-nameplate", {"starting_voltage_share": 0.5}, "higher voltage"),
    ("speed-drive", {"drive_current_a": 30}, "Drive's rated current"),
    ("pipe-steel", {"stress_factor": 0.75}, "occasional loads"),
    ("pipe-pvc", {"water_temperature_c": 26}, "Warm PVC"),
    ("water-hammer", {"closing_time_s": 0.3}, "round trip"),
]
# fmt: on


@pytest.mark.parametrize(("name", "changes", "field"), REFUSED)
def test_outside_its_range_a_method_refuses_and_names_the_field(name, changes, field):
    with pytest.raises(RefusedError) as refusal:
        run(name, **changes)
    assert refusal.value.field == field


@pytest.mark.parametrize(("name", "changes", "said"), WARNED)
def test_a_broken_rule_is_said_beside_the_result(name, changes, said):
    assert not broken(run(name))
    assert said in broken(run(name, **changes))


@pytest.mark.parametrize(("units", "gpm"), [(1, 3), (5000, 593)])
def test_both_ends_of_hunter_s_table_are_inside_it(units, gpm):
    assert run("demand-hunter", **NO_FIXTURES, other_units=units).peak_flow_gpm == gpm


def test_a_sudden_closure_gives_joukowsky_s_surge():
    result = run("water-hammer", closing_time_s=0)
    assert result.surge_kpa == pytest.approx(998.2 * 1200 * 2.0981 / 1e3, rel=1e-4)


@pytest.mark.parametrize(("series", "kw", "said"), [("iec", 22, "22 kW"), ("nema", 22.37, "30 hp")])
def test_the_standard_motor_is_named_in_its_series_unit(series, kw, said):
    result = run("motor-size", motor_series=series)
    assert result.standard_motor_kw == pytest.approx(kw, abs=0.005)
    assert said in result.findings[0]


@pytest.mark.parametrize(("least", "met"), [(0.3, True), (0.4, False)])
def test_a_valve_s_cavitation_index_is_held_to_the_maker_s_as_it_was_given(least, met):
    # (130,000 − 2,339) / (500,000 − 130,000) = 0.345
    rule = run("valve-cavitation", sigma_min=least).rules[-1]
    assert rule.met is met
    assert f"where the least is {least}." in rule.text


def test_money_is_shown_to_two_decimals():
    assert [step.result for step in run("budget").steps[-2:]] == ["87,746.25", "672,721.25"]


@pytest.mark.parametrize("name", ["demand-fixture-count", "demand-hunter", "tank-to-tank"])
def test_a_substitute_table_is_called_one(name):
    assert all("substitute" in table.origin for table in run(name).tables)


@pytest.mark.parametrize("name", STUDIES)
def test_the_locale_changes_the_words_and_never_the_figures(name):
    def figures(result):
        words = {"rules", "findings", "steps", "checklist", "notes", "tables"}
        return result.model_dump(exclude=words), [rule.met for rule in result.rules]

    plain = run(name)
    assert "The local code governs" in plain.notes[-1]
    for units in UnitSystem:
        with use_locale(Locale(Language.SPANISH, units)):
            assert figures(run(name)) == figures(plain)


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_any_numbers_within_the_fields_limits_are_answered_or_refused(name):
    seeded = random.Random(name)
    model = STUDIES[name].input_model
    limits = {field: ends for field in model.model_fields if (ends := ends_of(model, field))}
    trials = [{field: end} for field, ends in limits.items() for end in ends]
    for _round in range(20):
        fields = seeded.sample(list(limits), min(3, len(limits)))
        trials.append({field: seeded.choice(limits[field]) for field in fields})
    for changes in trials:
        try:
            result = run(name, **changes)
        except RefusedError:
            continue
        text = json.dumps(result.model_dump(), allow_nan=False)
        assert not re.search(r"\b(nan|inf|NaN)\b|%\(", text), changes
