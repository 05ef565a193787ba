"""Describing a system on the page, and what the job and the page then make of it."""

from datetime import date, timedelta

import numpy as np
import pytest

TODAY = date(2026, 6, 1)
DAYS = np.arange(120)
BAR_PER_M = 0.097890  # of water at 20 °C


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock(f"{TODAY} 12:00")


@pytest.fixture
def planner(plant, sign_in):
    """Two pumps of 50 − 0.001 Q² (m³/h), on a lift of 20 m."""
    plant.load("assets", "tag,motor power [kW],motor efficiency [%]\nA,22,92\nB,22,92")
    points = ("0,50,,", "50,47.5,55,1.5", "100,40,75,3", "150,27.5,65,6")
    lines = (f"{tag},{point}" for tag in "AB" for point in points)
    header = "asset,flow [m3/h],head [m],efficiency [%],npshr [m]"
    plant.load("curves", "\n".join([header, *lines]))
    planner = sign_in("planner")
    levels = {"suction_level_m": "-2", "delivery_level_m": "18", "required_flow_m3_s": "110"}
    planner.submit("/systems/new?pump=1", name="<i>Lift", **levels)
    return planner


def add_section(planner, **typed):
    return planner.submit("/systems/1/sections/new", **{"name": "Pipe"} | typed)


def exported(planner, name, query=""):
    return planner.export(f"/systems/1?export={name}.csv&{query}")


def log(plant, k, head_share=1.0, tags="A", days=DAYS):
    """Equal pumps on a system of 20 + k Q², read each noon until yesterday.

    `k` and `head_share` are each one number, or one for each of the `DAYS`.
    """
    random = np.random.default_rng(1)
    k = np.broadcast_to(k, DAYS.shape)
    own_m3_h = np.sqrt((50 * head_share - 20) / (0.001 * head_share + k * len(tags) ** 2))
    head_m = 20 + k * (own_m3_h * len(tags)) ** 2
    lines = ["time,asset,flow [m3/h],suction pressure [bar],discharge pressure [bar]"]
    for tag in tags:
        for index in days:
            suction_m = random.normal(-2, 0.01)
            flow_m3_h = own_m3_h[index] * random.normal(1, 0.002)
            suction_bar = suction_m * BAR_PER_M
            discharge_bar = (suction_m + head_m[index]) * BAR_PER_M
            day = TODAY - timedelta(days=int(DAYS.size - index))
            lines.append(f"{day} 12:00,{tag},{flow_m3_h},{suction_bar},{discharge_bar}")
    plant.load("readings", "\n".join(lines))
    plant.run(str(TODAY))


def test_sections_give_the_duty_point_the_losses_and_the_npsh(planner):
    add_section(planner, side="common suction", equipment_loss_m="1", equipment_flow_m3_s="100")
    # v is 3.380 m/s, and 19 m are 32.62 velocity heads, of which the exit is one.
    page = add_section(planner, name="Riser", nominal_in="4", exit="1", loss_k="31.58")
    assert "gives 100 m³/h, short of the 110 m³/h required, which takes 44.2 m" in page.text
    assert "Over the usual 3 m/s. It takes a bore of 109 mm." in page.text
    assert [float(row["Loss [m]"]) for row in exported(planner, "losses")] == pytest.approx(
        [1, 19], 0.002
    )
    # 10.35 m of air, less 0.24 of vapour, 2 of lift and 1 of loss.
    assert float(exported(planner, "duty-point")[0]["NPSH available [m]"]) == pytest.approx(
        7.11, 0.002
    )


def test_a_parallel_group_shares_the_flow_by_its_branches(planner):
    for branch, loss_m in (("1", 1), ("1", 3), ("2", 16)):
        add_section(
            planner,
            equipment_loss_m=loss_m,
            equipment_flow_m3_s=50,
            parallel_group="g",
            branch=branch,
        )
    flows = [float(row["Flow [m³/h]"]) for row in exported(planner, "losses")]
    # Together they lose 4 m at 75 m³/h, so 30 = (0.001 + 4/75²) Q² at 132.4 m³/h.
    assert flows == pytest.approx([88.27, 88.27, 44.14], rel=0.002)


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"length_m": "10"}, "nominal_in", "nominal size or the bore"),
        ({"length_m": "10", "nominal_in": "7"}, "nominal_in", "has these sizes"),
        ({"equipment_loss_m": "3"}, "equipment_flow_m3_s", "with its flow"),
        ({"length_m": "1", "bore_m": "20", "roughness_m": "9"}, "roughness_m", "fifth of the bore"),
    ],
)
def test_an_impossible_section_is_refused(planner, typed, field, words):
    assert words in add_section(planner, **typed).error_at(field)
    assert exported(planner, "losses") == []


def test_a_pump_belongs_to_one_system_and_too_high_a_lift_is_said(planner):
    assert "A belongs to “<i>Lift”" in planner.submit("/systems/new?pump=1", name="Other").text
    page = planner.submit("/systems/1/edit", delivery_level_m="60")
    assert "cannot deliver: the static head is 62.0 m, and shut-off 50.0 m" in page.text
    planner.submit("/systems/1/edit", "/systems/1/remove")
    assert "not described yet" in planner.open("/assets/1/system").text


def test_the_curve_is_fitted_to_readings(plant, planner):
    assert "no reading" in planner.submit("/systems/1/fit").error_at("first")
    log(plant, 0.002, days=DAYS[-5:])
    page = planner.submit("/systems/1/fit")
    assert "100 m³/h at 40.0 m. That agrees with the system curve" in page.text
    planner.submit("/systems/1/edit", delivery_level_m="")
    assert "too much alike" in planner.submit("/systems/1/fit").text


def test_scale_raises_one_alert_and_its_order_until_the_pipe_is_clean(plant, planner):
    scaling = 0.002 * (1 + np.maximum(DAYS - 30, 0) / 160)
    scaling[110:] = 0.002  # The pipe is cleaned.
    log(plant, scaling, days=DAYS[:110])
    plant.run(str(TODAY))
    [alert] = plant.condition_alerts()
    assert alert["kind"] == "system"
    assert "crept up by 4" in alert["summary"]
    assert planner.open("/alerts/1").html.select_one("main a[href='/systems/1']")
    assert "Inspect the pipes for scale" in planner.press("/alerts/1/order").text
    assert "shows no wear" in planner.open("/systems/1").text
    log(plant, scaling, days=DAYS[110:])
    assert plant.condition_alerts()[0]["cleared"]


def test_wear_is_put_down_to_the_pump(plant, planner):
    log(plant, 0.002, 1 - np.maximum(DAYS - 30, 0) / 1000)
    assert [alert["kind"] for alert in plant.condition_alerts()] == ["degradation"]
    text = planner.open("/systems/1").text
    assert "A is worn" in text
    assert "resistance has not changed" in text


def test_a_station_adds_its_flows_and_picks_the_least_used_pump(plant, planner):
    planner.submit("/systems/1/edit", **{"pump-1": "2"})
    add_section(planner, equipment_loss_m="5", equipment_flow_m3_s="100")
    log(plant, 0.0005, tags="AB", days=DAYS[-9:-2])
    earlier = TODAY - timedelta(days=80)
    later = TODAY - timedelta(days=2)
    hours = [f"{earlier},A,10", f"{later},A,900", f"{earlier},B,5000", f"{later},B,5100"]
    plant.load("readings", "\n".join(["time,asset,run hours", *hours]))
    page = planner.open("/systems/1")
    assert "200 m³/h at 40.0 m. That agrees" in page.text
    [chosen] = (row for row in page.html.select("#rotation + ul li") if "Run next" in row.text)
    assert chosen.select_one(".tag").text == "B"
    choices = [name.text for name in page.html.select("#staging ~ ul strong")]
    assert choices == ["A", "B", "A + B"]
    assert [row["Pump"] for row in exported(planner, "duty-point", "run=2")] == ["B"]
    assert "cannot give that much" in planner.open("/systems/1?demand=300").text
    assert "is not a number" in planner.open("/systems/1?demand=lots").text
