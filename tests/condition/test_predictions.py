"""Scores, forecasts, waste, baselines, verdicts and repairs, as users meet them."""

from datetime import date, timedelta

import numpy as np
import pytest
from sqlmodel import select, update

from analytics.arrays import DAY_MS
from analytics.signals import Quantity
from assetapp.condition.health import state
from assetapp.condition.health.condition import conditions
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.repairs import RepairResult, repair_of
from assetapp.condition.health.waste import waste_of
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp, utc_now
from assetapp.gateways.imports.kinds import import_file
from assetapp.gateways.imports.source import Options
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.alerts.service import make_order
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.workflows.order_steps.service import take_step
from tests.condition.health_job import HealthOnlyPlant
from tests.support.common import at

# Pages go by the clock, so the readings end yesterday.
TODAY = date(2026, 9, 15)
DAYS = np.arange(200)


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock(f"{TODAY} 12:00")


@pytest.fixture
def plant(session):
    return HealthOnlyPlant(session)


def day(number):
    return TODAY - timedelta(days=DAYS.size - int(number))


def read(plant, columns, days=DAYS, tag="P-1"):
    """One reading at noon on each of the days, and a run of the jobs."""
    filled = [np.broadcast_to(values, len(days)) for values in columns.values()]
    rows = zip(days, *filled, strict=True)
    lines = [",".join([f"{day(number)} 12:00", *map(str, values)]) for number, *values in rows]
    plant.load("readings", "\n".join([",".join(["time", *columns]), *lines]), asset=tag)
    plant.run(str(TODAY))


def noisy(values, share=0.002, seed=1):
    return values * np.random.default_rng(seed).normal(1, share, DAYS.size)


def shake(plant, mm_s, days=DAYS):
    read(plant, {"vibration [mm/s]": noisy(mm_s, 0.02)[days]}, days)


def condition_of(plant):
    return conditions(plant.session, at(str(TODAY)), plant.asset("P-1"))[0]


@pytest.fixture
def worn(plant):
    """From day 100, it loses 0.06 % of its head and efficiency a day. It runs 12 hours a day."""
    plant.load("assets", "tag,energy price,currency,overhaul cost\nP-1,0.1,USD,1440")
    head = 1 - 0.0006 * np.maximum(DAYS - 100, 0)
    columns = {
        "flow [m3/h]": noisy(100, seed=2),
        "suction pressure [bar]": noisy(0.01, seed=3),
        "discharge pressure [bar]": noisy(5 * head),
        "power [kW]": noisy(20, seed=4),
        "run hours [h]": 12 * DAYS,
    }
    read(plant, columns)
    return plant


def test_wear_is_priced_and_given_an_overhaul_date(worn):
    condition = condition_of(worn)
    drift = condition.outlook.drift(Quantity.WIRE_TO_WATER)
    memory = state.memory_in(condition.state)
    waste = waste_of(worn.session, condition.asset, drift, memory, condition.now)
    # 5.94 % of 20 kW, for 4,380 hours at 0.10.
    assert (waste.power_w, waste.cost_per_year) == pytest.approx((1188, 520), rel=0.02)
    # The daily waste grows by 240 kWh × 0.10 × 0.0006, so T = √(100² + 2 × 1440 / 0.0144) = 458.
    assert abs((waste.overhaul_on - day(458)).days) < 10


def test_the_health_page_explains_its_score_and_dates_the_limit(worn, sign_in):
    page = sign_in("viewer").open("/assets/1/health")
    assert "Health 65 of 100" in page.text
    assert [points.text for points in page.html.select("#score strong")] == ["−25", "−10"]
    assert "Best overhaul date" in page.text
    forecast = condition_of(worn).outlook.drift(Quantity.HEAD).forecast
    due = date.fromordinal(date(1970, 1, 1).toordinal() + forecast.likely_ms // DAY_MS)
    assert abs((due - day(100 + 0.10 / 0.0006)).days) < 5


def test_an_alert_shows_measured_against_expected_and_its_causes(worn, sign_in):
    alert = worn.session.exec(select(Alert)).one()
    text = sign_in("viewer").open(f"/alerts/{alert.id}").text
    assert "is normal for this duty" in text
    assert "Eroded or blocked impeller" in text
    assert "Open the casing" in make_order(worn.session, alert, Stamp(utc_now())).description


def test_a_stated_accuracy_withdraws_what_the_gauge_cannot_show(worn, sign_in):
    planner = sign_in("planner")
    points = planner.open("/assets/1/points").html
    row = next(row for row in points.select("tr") if "Discharge pressure" in row.text)
    planner.submit(row.select_one("a[href$=accuracy]")["href"], accuracy="0.4")
    worn.run(str(TODAY))
    assert worn.condition_alerts() == []
    page = planner.open("/assets/1/health")
    assert "± 4.1 m" in page.text  # 0.4 bar is 4.08 m of water.
    assert "too small for the instruments to show" in page.text
    assert "Cost of wear" not in page.text


def test_forecasts_from_daily_runs_are_those_from_scratch(plant):
    plant.pump()
    for days in (DAYS[:20], DAYS[20:150], *DAYS[150:].reshape(10, 5)):
        shake(plant, 2 + 0.02 * np.maximum(DAYS - 120, 0), days)
    in_steps = condition_of(plant).outlook
    with writing(plant.session):
        plant.session.exec(update(HealthState).values(method_version=0))
    plant.run(str(TODAY))
    assert in_steps.next_limit.limit == pytest.approx(5.1e-3)
    assert condition_of(plant).outlook == in_steps


def test_a_steady_pump_gets_no_forecast_and_a_new_one_says_what_it_lacks(plant, sign_in):
    plant.pump()
    shake(plant, 2, DAYS[-5:])
    assert "5 readings so far" in sign_in("viewer").open("/assets/1/health").text
    shake(plant, 2, DAYS[:-5])
    text = sign_in("viewer").open("/assets/1/health").text
    assert "Health 100 of 100" in text
    assert "No sign of a fault" in text
    assert "Reaches" not in text


def test_a_healthy_period_can_be_chosen_and_taken_back(plant, sign_in):
    plant.pump()
    shake(plant, np.where(DAYS < 100, 2, 3.5))
    planner = sign_in("planner")
    refused = planner.submit("/assets/1/relearn", start=day(150), end=day(110))
    assert "ends before it begins" in refused.error_at("end")
    refused = planner.submit("/assets/1/relearn", start=day(110), end=day(113))
    assert "has 4 readings" in refused.error_at("end")
    planner.submit("/assets/1/relearn", start=day(110), end=day(150))
    plant.run(str(TODAY))
    assert [row["cleared"][:10] for row in plant.condition_alerts()] == [str(day(110))]
    planner.submit("/assets/1/health", "/healthy-periods/1/remove")
    plant.run(str(TODAY))
    assert [row["cleared"] for row in plant.condition_alerts()] == [""]


def test_a_false_alarm_is_counted_and_keeps_quiet_until_it_gets_worse(plant, sign_in):
    plant.pump()
    shake(plant, np.where((DAYS // 50) % 2, 6, 2), DAYS[:-1])
    technician = sign_in("technician")
    technician.submit("/alerts/1/verdict", verdict="confirmed", verdict_note="<b>Bearing</b>")
    technician.submit("/alerts/2/verdict", verdict="false")
    assert "<b>Bearing</b>" in technician.open("/alerts/1").text
    assert not condition_of(plant).needs_attention
    record = technician.open("/alerts/record").text
    assert "False, of those marked 50" in record
    assert "False alarms per asset and year 1.84" in record  # One in 198.5 days.

    shake(plant, 12, DAYS[-1:])
    assert [row["verdict"] for row in plant.condition_alerts()] == ["confirmed", ""]
    assert condition_of(plant).needs_attention


@pytest.mark.parametrize(
    ("after_mm_s", "after_c", "result"),
    [
        (2, 50, RepairResult.WORKED),
        (2, 85, RepairResult.PARTLY),
        (3, 85, RepairResult.PARTLY),
        (4, 85, RepairResult.FAILED),
    ],
)
def test_a_repair_is_judged_by_the_readings_after_it(plant, sign_in, after_mm_s, after_c, result):
    def run(days):
        stage = np.digitize(DAYS, [100, 150])
        columns = {
            "vibration [mm/s]": noisy(np.choose(stage, [2, 4, after_mm_s]), 0.02)[days],
            "bearing temperature [C]": noisy(np.choose(stage, [50, 85, after_c]))[days],
        }
        read(plant, columns, days)

    plant.pump()
    run(DAYS[:150])
    alert = plant.session.exec(select(Alert).where(Alert.kind == "vibration")).one()
    order = make_order(plant.session, alert, Stamp(at(str(day(149)))))
    take_step(plant.session, order, STEPS["complete"], Stamp(at(str(day(150)))))
    assert repair_of(plant.session, order).result == RepairResult.AWAITED
    run(DAYS[150:])
    repair = repair_of(plant.session, order)
    [shaking] = (row for row in repair.comparisons if row.signal.quantity == "vibration")
    assert repair.result == result
    assert (shaking.before, shaking.after) == pytest.approx((4e-3, after_mm_s / 1e3), rel=0.05)
    assert sign_in("viewer").open(f"/orders/{order.id}").html.select_one("#repair")


def test_a_completed_overhaul_renews_the_baseline(plant, sign_in):
    plant.pump()
    shake(plant, np.select([DAYS < 100, DAYS < 180], [2, 1], 2))
    assert plant.condition_alerts() == []
    header = "asset,title,type,status,completed,failed item"
    content = f"{header}\nP-1,Overhaul,preventive,completed,{day(100)},pump".encode()
    stamp = Stamp(at(str(TODAY)))
    assert import_file(plant.session, "work-orders", "orders", content, Options(), stamp).saved
    plant.run(str(TODAY))
    assert [row["kind"] for row in plant.condition_alerts()] == ["vibration"]


@pytest.mark.parametrize(("live", "alerts"), [(True, 1), (False, 0)])
def test_a_live_feed_that_stops_is_reported_but_the_end_of_a_history_is_not(plant, live, alerts):
    start = at("2026-01-01")
    random = np.random.default_rng(1)
    plant.pump()

    def deliver(hour):
        times = [start + timedelta(hours=hour, minutes=minute) for minute in range(60)]
        lines = ["time,current [A]", *(f"{time},{random.normal(20, 0.1)}" for time in times)]
        stamp = Stamp(times[-1] + timedelta(days=0 if live else 30))
        import_file(
            plant.session,
            "readings",
            "feed",
            "\n".join(lines).encode(),
            Options(asset="P-1"),
            stamp,
        )

    for hour in range(10):
        deliver(hour)
    plant.run("2026-01-01 11:00")
    assert plant.condition_alerts() == []
    plant.run("2026-01-01 14:00")
    assert [row["kind"] for row in plant.condition_alerts()] == ["sensor"] * alerts
    deliver(14)
    plant.run("2026-01-01 15:00")
    assert all(row["cleared"] for row in plant.condition_alerts())


def test_an_unbalance_has_its_page_and_its_repair_is_judged(plant, sign_in):
    plant.pump()
    read(plant, {"current L1": 32, "current L2": 26, "current L3": 26}, DAYS[:1])
    alert = plant.session.exec(select(Alert)).one()
    order = make_order(plant.session, alert, Stamp(at(str(day(1)))))
    take_step(plant.session, order, STEPS["complete"], Stamp(at(str(day(2)))))
    read(plant, {"current L1": 28, "current L2": 28, "current L3": 27}, DAYS[3:4])
    viewer = sign_in("viewer")
    assert "Current unbalance is 14.3 %" in viewer.open("/alerts/1").text
    assert "The repair worked." in viewer.open("/orders/1").text


def test_a_repair_is_judged_by_a_temperature_whose_normal_value_is_zero(plant):
    plant.pump()
    celsius = np.where((DAYS >= 100) & (DAYS < 150), 40, 0)
    read(plant, {"bearing temperature [C]": celsius[:150]}, DAYS[:150])
    alert = plant.session.exec(select(Alert)).one()
    order = make_order(plant.session, alert, Stamp(at(str(day(149)))))
    take_step(plant.session, order, STEPS["complete"], Stamp(at(str(day(150)))))
    read(plant, {"bearing temperature [C]": celsius[150:]}, DAYS[150:])
    repair = repair_of(plant.session, order)
    [temperature] = repair.comparisons
    assert (repair.result, temperature.before, temperature.after) == (RepairResult.WORKED, 40, 0)
