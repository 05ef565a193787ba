from urllib.parse import quote

import pytest


@pytest.fixture(autouse=True)
def site(planner):
    planner.create("/sites", name="Estación Norte", time_zone="america/guayaquil")


def add(planner, tag, **values):
    return planner.create("/assets", tag=tag, site="estación norte", **values)


def test_an_asset_is_stored_in_si_and_comes_back_as_it_was_sent(planner, plant):
    sent = {"rated_flow_m3_h": 72, "motor_power_kw": 18.5, "motor_efficiency_pct": 92.1}
    sent |= {"suction_bore_mm": 100, "installed_on": "2020-02-29", "phases": 3}
    made = add(planner, "P-1", **sent)
    defaults = {"type": "pump", "status": "in service", "name": None, "rated_head_m": None}
    assert made.items() >= (sent | defaults | {"site": "Estación Norte"}).items()
    asset = plant.asset("P-1")
    stored = asset.rated_flow_m3_s, asset.motor_power_w, asset.motor_efficiency
    assert (*stored, asset.suction_bore_m) == pytest.approx((0.02, 18_500, 0.921, 0.1))


def test_a_change_touches_only_what_is_sent_and_null_clears(planner):
    before = add(planner, "P-1", name="Feed", maker="Acme", rated_head_m=50)
    assert planner.patch("/assets/P-1", **before) == before
    changes = {"tag": "P-2", "maker": None, "rated_head_m": None, "status": "retired"}
    assert planner.patch("/assets/p-1", **changes) == before | changes
    planner.get("/assets/P-1", expect=404)


def test_any_tag_is_an_address(planner, subtests):
    tags = ["A/B", "/A//B/", "A/curve", "Щит Łódź 水泵", "50% ?#+&", "7"]
    for tag in tags:
        with subtests.test(tag):
            add(planner, tag)
            for safe in ("/", ""):
                assert planner.get(f"/assets/{quote(tag, safe)}")["tag"] == tag
                assert planner.get(f"/curves/{quote(tag, safe)}")["asset"] == tag


def test_bad_input_is_named_and_changes_nothing(planner, subtests):
    before = add(planner, "P-1")
    add(planner, "P-2")
    cases = [
        ("motor_efficiency_pct", 0.92, "between 10 and 100 %"),
        ("rated_head_m", "50", "valid number"),
        ("rated_head_m", True, "valid number"),
        ("rated_flow_m3_s", 0.02, "not permitted"),
        ("status", "Dwon", "in service, retired"),
        ("type", None, "valid string"),
        ("tag", " ", "required"),
        ("tag", "p-2", "already"),
        ("installed_on", "03/04/2023", "2026-03-31"),
        ("installed_on", "0001-01-01", "out of range"),
        ("site", "Nowhere", "no site"),
        ("parent", "P-9", "no asset"),
        ("parent", "P-1", "itself"),
    ]
    for field, value, words in cases:
        with subtests.test(field, value=value):
            problems = planner.refused("PATCH", "/assets/P-1", {"name": "New", field: value})
            assert words in problems[field]
            assert planner.get("/assets/P-1") == before


def test_a_retired_parent_may_be_kept_but_not_chosen(planner):
    add(planner, "P-1")
    motor = add(planner, "M-1", type="motor", parent="P-1")
    planner.patch("/assets/P-1", status="retired")
    assert planner.patch("/assets/M-1", **motor)["parent"] == "P-1"
    assert planner.patch("/assets/M-1", parent=None)["parent"] is None
    assert "retired" in planner.refused("PATCH", "/assets/M-1", {"parent": "P-1"})["parent"]


def test_filters(planner):
    planner.create("/sites", name="Sur", time_zone="UTC")
    add(planner, "P-1", criticality="high")
    add(planner, "M-1", type="motor", parent="P-1")
    planner.create("/assets", tag="P-2", site="Sur", status="retired")
    asked = {"criticality": "high", "type": "motor", "parent": "P-1", "site": "Sur"}
    found = [planner.all("/assets", "tag", **{name: value}) for name, value in asked.items()]
    assert found == [["P-1"], ["M-1"], ["M-1"], ["P-2"]]
    assert planner.all("/assets", "tag", status="in service", type="pump") == ["P-1"]


def test_a_page_is_not_shifted_by_changes_to_the_one_before(planner):
    for tag in "BCDE":
        add(planner, tag)
    first = planner.get("/assets", limit=2, status="in service")
    planner.patch("/assets/B", status="retired")
    second = planner.get("/assets", limit=2, status="in service", after=first["next"])
    assert [asset["tag"] for asset in first["items"] + second["items"]] == list("BCDE")
    assert second["next"] is None


def test_a_site_is_changed_by_its_name(planner):
    assert planner.patch("/sites/Estación Norte", altitude_m=300)["altitude_m"] == 300
    assert planner.all("/sites", "time_zone") == ["America/Guayaquil"]
    assert "time_zone" in planner.refused("POST", "/sites", {"name": "A", "time_zone": "Mars"})


def test_a_curve_is_replaced_whole(planner, plant):
    add(planner, "P-1")
    planner.call("PUT", "/curves/P-1", {"points": [{"flow_m3_h": 1, "head_m": 9}]})
    points = [{"flow_m3_h": 72, "head_m": 60}, {"flow_m3_h": 36, "head_m": 50}]
    curve = planner.call("PUT", "/curves/P-1", {"speed_rpm": 2900, "points": points})
    assert [(p["flow_m3_h"], p["npshr_m"]) for p in curve["points"]] == [(36, None), (72, None)]
    assert "head rises" in curve["doubts"][0]
    assert planner.all("/curves", asset="P-1") == [curve]
    assert [row["head [m]"] for row in plant.rows("curves")] == ["50", "60"]


def test_a_bad_curve_is_refused(planner):
    add(planner, "P-1")
    add(planner, "V-1", type="valve")
    points = [{"flow_m3_h": 1, "efficiency_pct": 50}, {"flow_m3_h": 1, "efficiency_pct": 60}]
    assert list(planner.refused("PUT", "/curves/P-1", {"points": points})) == [
        "points.1.efficiency_pct"
    ]
    assert "not a pump" in planner.refused("PUT", "/curves/V-1", {"points": points[:1]})["asset"]
