"""Networks by command and on the page, against EPANET's own runs and two studies' cases."""

import io
import json
from functools import partial
from itertools import pairwise

import pytest

from assetapp.engineering.networks import solver
from assetapp.engineering.networks.inp import made_safe
from tests.support.cases import check, each_case
from tests.support.commands import cli

for_cases = partial(each_case, "network-cases.json")
# 100 ft of lift, and a pipe that loses 14.72 ft at 500 gpm by Hazen-Williams.
FILE = """[TITLE]
<b>Two tanks
[JUNCTIONS]
 Out 0 0 ; after the pump
 Tap 20 0
[RESERVOIRS]
 Low 0
 High 100
[PIPES]
 Main Out High 436.2 6 100
 Spur Out Tap 10 6 100
[PUMPS]
 Lift Low Out HEAD one
[CURVES]
 one 500 114.72
[REPORT]
 FILE elsewhere.txt
[OPTIONS]
 Units GPM
 Hydraulics SAVE elsewhere.hyd
[END]
"""


def calc(status=0, **given):
    result = cli("calc", "network", "-", stdin=json.dumps(given), status=status)
    return result.stderr if status else json.loads(result.stdout)


def resistance(start, end, k_s2_m5, **more):
    return {"from": start, "to": end, "k_s2_m5": k_s2_m5, **more}


@for_cases("network-")
def test_as_epanet_solves_them(case):
    result = calc(**case["inputs"])
    del result["node_heads_m"]["S"], result["node_heads_m"]["T"]
    check(case, **{name: result[name] for name in case["expected"]})


@for_cases("cement-kiln")
def test_the_kilns_loops(case):
    given = case["inputs"]
    inflow = {given["inlet_node"]: -3.6 * given["inflow_L_s"]}
    result = calc(
        pipes=given["pipes"], fixed_heads_m={given["outlet_node"]: 0}, demands_m3_h=inflow
    )
    flows = {name: flow / 3.6 for name, flow in result["pipe_flows_m3_h"].items()}
    check(case, flows_L_s=flows, inlet_to_outlet_loss_m=result["node_heads_m"][given["inlet_node"]])


@for_cases("hospital-loop")
def test_the_hospitals_loops(case):
    pipes = case["inputs"]["pipes"]
    demands = {}
    for pipe in pipes:
        for end, sign in (("from", -3600), ("to", 3600)):
            demands[pipe[end]] = demands.get(pipe[end], 0) + sign * pipe["Q0_m3s"]
    links = [resistance(pipe["from"], pipe["to"], pipe["K_s2m5"]) for pipe in pipes]
    result = calc(pipes=links, fixed_heads_m={"A": 30}, demands_m3_h=demands | {"A": 0})
    check(case, Q_m3s={name: flow / 3600 for name, flow in result["pipe_flows_m3_h"].items()})


@for_cases("hospital-tree")
def test_the_hospitals_riser(case):
    given = case["inputs"]
    tees = "SABCD"
    floors = "abcd"
    pipes = [
        resistance(*ends, k) for ends, k in zip(pairwise(tees), given["K_riser_s2m5"], strict=True)
    ]
    levels = dict(zip(floors, given["outlet_head_m"], strict=True))
    if "demand_m3s" in given:
        pipes += map(resistance, tees[1:], floors, given["K_branch_s2m5"])
        demands = dict(zip(floors, (3600 * flow for flow in given["demand_m3s"]), strict=True))
        result = calc(
            pipes=pipes, fixed_heads_m={"S": 30}, demands_m3_h=demands, elevations_m=levels
        )
        check(
            case,
            path_loss_m=[30 - result["node_heads_m"][floor] for floor in floors],
            required_inlet_head_m=30 - result["spare_head_m"],
            critical_level_index=floors.index(result["critical_outlet"]),
        )
    else:
        result = calc(
            pipes=pipes,
            fixed_heads_m={"S": given["inlet_head_m"]},
            open_outlets_k_s2_m5=dict(zip(tees[1:], given["K_branch_s2m5"], strict=True)),
            elevations_m={floor.upper(): level for floor, level in levels.items()},
        )
        check(
            case,
            Q_outlet_m3s=[result["outlet_flows_m3_h"][tee] / 3600 for tee in tees[1:]],
            node_head_m=[result["node_heads_m"][tee] for tee in tees[1:]],
        )


WEAK = {"from": "S", "to": "A", "curve_flow_m3_h": [0, 10, 20], "curve_head_m": [20, 18, 10]}


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"fixed_heads_m": {}}, "has no source"),
        ({"pipes": [resistance("S", "A", 1), resistance("X", "Y", 1)]}, "to a source: X, Y"),
        ({"pipes": [resistance("S", "A", 1, closed=True)]}, "cuts them off: A"),
        ({"pipes": [resistance("A", "S", 1, check_valve=True)]}, "cuts them off: A"),
        ({"pipes": [resistance("S", "S", 1)]}, "the same node"),
        ({"pipes": [resistance("S", "A", 1)] * 2}, "an id of its own: SA"),
        ({"pipes": [{"from": "S", "to": "A", "length_m": 5}]}, "needs a bore"),
        ({"pump": WEAK | {"id": "P", "curve_head_m": [10, 18, 20]}}, "must fall"),
    ],
)
def test_what_does_not_solve_is_refused_with_its_cause(given, said):
    sound = {
        "fixed_heads_m": {"S": 9},
        "demands_m3_h": {"A": 5},
        "pipes": [resistance("S", "A", 1)],
    }
    assert said in calc(1, **sound | given)


def test_a_weak_pump_and_a_negative_pressure_are_warned_of():
    result = calc(
        pump=WEAK,
        pipes=[resistance("A", "T", 1e4)],
        fixed_heads_m={"S": 0, "T": 25},
        elevations_m={"A": 30},
    )
    assert result["pump_flow_m3_h"] == 0
    assert "shut-off head: SA" in result["warnings"][0]
    assert "negative at: A" in result["warnings"][1]


def test_without_epanet_the_remedy_is_given(monkeypatch):
    monkeypatch.setattr(solver, "find_spec", lambda name: None)
    assert "[network]" in calc(
        1, fixed_heads_m={"Only here": 1}, pipes=[resistance("Only here", "A", 1)]
    )


def test_a_file_cannot_name_other_files():
    assert "elsewhere" not in made_safe(FILE)


@pytest.fixture
def planner(plant, sign_in):
    plant.load("assets", "tag\nA\nBare")
    points = (f"A,{flow},{50 - 0.001 * flow**2}" for flow in range(0, 160, 10))
    plant.load("curves", "\n".join(["asset,flow [m3/h],head [m]", *points]))
    return sign_in("planner")


def upload(planner, text, path="/networks/new?import=1"):
    return planner.submit(path, name="Town", file=(io.BytesIO(text.encode("cp1252")), "town.inp"))


def flow_of(planner, name, query=""):
    return [
        float(row["Flow [m³/h]"]) for row in planner.export(f"/networks/1?export={name}.csv{query}")
    ]


def test_an_imported_pump_takes_an_assets_curve_until_the_file_loses_it(planner):
    assert upload(planner, FILE).html.select("svg path")
    assert flow_of(planner, "pumps") == pytest.approx([113.56], rel=0.002)
    assert "no head curve" in planner.submit("/networks/1/link?pump=Lift", asset_id="2").text
    planner.submit("/networks/1/link?pump=Lift", asset_id="1")
    # 50 − 0.001 Q² = 30.48 + 4.487 (Q / 113.56)^1.852
    assert flow_of(planner, "pumps") == pytest.approx([120.4], rel=0.003)
    upload(planner, FILE.replace("Lift", "Other"), "/networks/1/edit")
    assert flow_of(planner, "pumps") == pytest.approx([113.56], rel=0.002)


def test_a_file_whose_pumps_are_all_stopped_is_shown_with_them_running(planner):
    stopped = FILE.replace("Tap 20 0", "Tap 20 100").replace("6 100\n", "6 100 0 CLOSED\n", 1)
    page = upload(planner, stopped.replace("[CURVES]", "[STATUS]\nLift CLOSED\n[CURVES]"))
    assert "shown with every pump running" in page.text
    assert flow_of(planner, "pumps") == pytest.approx([22.71], rel=0.002)


@pytest.mark.parametrize("status", ["", "[STATUS]\nLift CLOSED\nMain CLOSED\n"])
def test_a_placeholder_bore_is_named_and_gives_no_figures(planner, status):
    # 100 gpm must pass Spur to reach Far, and by Hazen-Williams loses 2,300 km on the way.
    # Link is sound, and Spare has Main beside it.
    pipes = "Spur Out Tap 10 0.1 100\nLink Tap Far 10 6 100\nSpare Out High 10 0.0001 100"
    text = FILE.replace("Tap 20 0", "Tap 20 0\nFar 20 100").replace("Spur Out Tap 10 6 100", pipes)
    text = text.replace("Spare Out High 10 0.0001 100", "") if status else text
    page = upload(planner, text.replace("[CURVES]", f"{status}[CURVES]"))
    assert "too narrow for the demands beyond them: Spur." in page.text
    assert not any(figure in page.text for figure in ("e+", " bar", "m³/h"))


def test_a_placeholder_bore_that_nothing_depends_on_is_no_fault(planner):
    page = upload(planner, FILE.replace("[PUMPS]", "Spare Out High 10 0.0001 100\n[PUMPS]"))
    assert "too narrow" not in page.text
    assert flow_of(planner, "pumps") == pytest.approx([113.56], rel=0.002)


@pytest.mark.parametrize(
    ("text", "said"),
    [("time,flow\n1,2", "not an EPANET"), (FILE.replace("Main Out", "Main Nowhere"), "Nowhere")],
)
def test_a_bad_file_is_refused_and_nothing_is_kept(planner, text, said):
    assert said in upload(planner, text).error_at("file")
    assert planner.open("/networks/1").status == 404


def test_a_network_is_entered_and_shows_what_scale_costs(planner):
    planner.submit("/networks/new", name="<i>Cooling")
    for name, level, source in (("Pit", 0, "yes"), ("<b>Out", 0, "no"), ("Tank", 20, "yes")):
        planner.submit("/networks/1/nodes/new", name=name, elevation_m=level, source=source)
    cooler = {"name": "Cooler", "start_id": 2, "end_id": 3, "bore_m": 100, "least_flow_m3_s": 90}
    cooler |= {"equipment_loss_m": 20, "equipment_flow_m3_s": 100}
    assert "fill the bore" in planner.submit(
        "/networks/1/pipes/new", **cooler, scale_m=49
    ).error_at("scale_m")
    planner.submit("/networks/1/pipes/new", **cooler, scale_m=10)
    pump = {"asset_id": 1, "start_id": 1, "end_id": 2}
    assert "is taken" in planner.submit("/networks/1/pumps/new", name="cooler", **pump).text
    page = planner.submit("/networks/1/pumps/new", name="Pump", **pump)
    # Scale multiplies the loss by (100 / 80)⁴, so 30 = (0.001 + 0.002 × 2.441) Q².
    assert "Cooler starves: it gets 71.4 m³/h of the 90.0 m³/h it needs" in page.text
    assert "With clean pipes: The pumps give 100 m³/h" in page.text
    assert not page.html.select("main b, main i")
    assert flow_of(planner, "pipes", "&case=clean") == pytest.approx([100], rel=0.002)
    assert b"[PUMPS]" in planner.fetch("/networks/1/network.inp")
    assert "joined to it: Cooler" in planner.press("/networks/1/nodes/3/remove").text
    planner.press("/networks/1/remove")
    assert planner.open("/networks/1").status == 404
