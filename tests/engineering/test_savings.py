"""From a throttled pump's readings to a ranked saving, its order, and what was then measured."""

from datetime import timedelta

import numpy as np
import pytest

from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.workflows.order_steps.service import take_step

# Saving a pump's hours assesses it by the real clock, so its readings have to be recent.
from tests.support.common import at

NOW = at("2026-09-15 12:00")
BAR_PER_M = 0.097890  # of water at 20 °C


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock(NOW.isoformat())


def log(plant, days_ago, head_m, kw):
    random = np.random.default_rng(days_ago[0])
    lines = ["time,asset,flow [m3/h],suction pressure [bar],discharge pressure [bar],power [kW]"]
    for hours in range(24 * days_ago[0], 24 * days_ago[1], -6):
        flow, suction, discharge, power = random.normal(
            [108, 1, 1 + head_m, kw], [0.2, 0.01, 0.05, 0.03]
        )
        values = flow, suction * BAR_PER_M, discharge * BAR_PER_M, power
        lines.append(",".join(map(str, [(NOW - timedelta(hours=hours)).isoformat(), "A", *values])))
    plant.load("readings", "\n".join(lines))
    plant.run(NOW.isoformat())


@pytest.fixture
def planner(plant, sign_in):
    """50 − 1e4 Q² at a flat 70 %, held to 108 m³/h and 41 m where 31 m would do, at 19.1 kW."""
    header = (
        "tag,site,currency,energy price,motor power [kW],motor efficiency [%],rated speed [rpm]"
    )
    plant.load("assets", f"{header}\nA,Works,USD,0.1,22,90,2950")
    points = (f"A,{36 * n},{50 - n * n},70" for n in range(7))
    plant.load("curves", "\n".join(["asset,flow [m3/h],head [m],efficiency [%]", *points]))
    planner = sign_in("planner")
    planner.submit("/systems/new?pump=1", name="Lift", control="demand", delivery_level_m="31")
    log(plant, (40, 20), 41, 19.1)
    planner.submit("/savings/pumps/1/assumptions", run_s_per_year="8000")
    return planner


def test_measures_are_ranked_by_money_and_only_the_best_is_counted(planner):
    page = planner.open("/savings")
    titles = [row.select("a")[1].text for row in page.html.select("tbody tr")]
    assert titles == ["Trim the impeller", "Fit a speed drive", "Fit a better motor"]
    assert [pill.text for pill in page.html.select("tbody .pill")] == ["Alternative"] * 2
    # 19.1 kW for 8,000 h at 0.10 is 15,280, and 31 m of 41 are left of that. The motor is a
    # little less efficient at the lower load.
    saved = float(page.html.select_one(".tile .value").text.split()[0].replace(",", ""))
    assert 1 < (15_280 - saved) / (15_280 * 31 / 41) < 1.01
    assert "Needs a catalogue pump" in planner.open("/savings/pumps/1").text


def test_an_investment_gives_the_payback_and_the_npv(planner):
    planner.submit("/savings/sites/1/terms", rate="10", years="2")
    page = planner.submit("/savings/pumps/1/trim/investment", investment="7400", source="<i>Quote")
    assert "Payback 2.0 years" in page.text
    assert "does not pay within 2 years" in page.text
    row = planner.export("/savings?export=savings.csv")[0]
    assert float(row["NPV"]) == pytest.approx(
        float(row["Saving a year"]) * (1 / 1.1 + 1 / 1.21) - 7400
    )
    assert "<i>Quote" in page.text


def test_a_measure_is_ordered_once_and_its_saving_is_then_measured(plant, planner):
    assert "Cut the impeller to 89.4 %" in planner.submit("/savings/pumps/1/trim/order").text
    assert "already carries out" in planner.submit("/savings/pumps/1/trim/order").text
    assert planner.submit("/savings/pumps/1/unthrottle/order").status == 422
    assert len(plant.rows("work-orders")) == 1
    done = Stamp(NOW - timedelta(days=19))
    take_step(plant.session, plant.session.get(WorkOrder, 1), STEPS["complete"], done, "Trimmed")
    log(plant, (18, 16), 31, 0.88 * 19.1)
    assert "Too few readings yet" in planner.open("/savings/orders/1").text
    log(plant, (16, 1), 31, 0.88 * 19.1)
    text = planner.open("/savings/orders/1").text
    assert "12 % of the energy" in text
    assert "Less than promised" in text
    assert "Trim the impeller" in planner.open("/savings/pumps/1").html.select_one("#futile").text


def test_savings_are_priced_by_the_tariff(planner):
    before = planner.export("/savings?export=savings.csv")[0]
    planner.submit("/sites/1/energy/tariffs/new", starts_on="2020-01-01", demand_per_kw_month="73")
    after = planner.export("/savings?export=savings.csv")[0]
    [title] = (title for title in before if title.startswith("Saving a year"))
    assert float(after[title]) == pytest.approx(2 * float(before[title]))
