"""Results and alerts stay right as readings arrive, late or wrong."""

import numpy as np
import pytest
from sqlmodel import select, update

from analytics.signals import Quantity, Signal
from assetapp.condition.health import refresh
from assetapp.condition.health.condition import conditions
from assetapp.condition.health.models import HealthState
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp, from_ms, to_ms
from assetapp.jobs.run import run_jobs
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.alerts.service import make_order
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.points import find_point, set_limits
from assetapp.plant.results import queries
from assetapp.plant.results import service as results
from assetapp.workflows.order_steps.service import take_step
from tests.condition.health_job import HealthOnlyPlant
from tests.support.common import STAMP, STATION, at
from tests.support.files import pdf_pages

VIBRATION = Signal(Quantity.VIBRATION, "DE-H")
HEADER, *STATION_ROWS = (STATION / "readings.csv").read_text().splitlines()


@pytest.fixture
def plant(session):
    return HealthOnlyPlant(session)


def shake(plant, readings):
    lines = [f"{time},{value}" for time, value in readings.items()]
    plant.load("readings", "\n".join(["time,vibration DE-H [mm/s]", *lines]), asset="P-1")
    plant.run()


def void(plant, time, corrected=None):
    point = find_point(plant.session, plant.asset("P-1").id, VIBRATION)
    readings.void(plant.session, point, to_ms(at(time)), "Typo", STAMP, corrected)
    plant.run()


def from_scratch(plant):
    with writing(plant.session):
        plant.session.exec(update(HealthState).values(method_version=0))
    plant.run()


def everything(plant):
    asset_id = plant.asset("P-103").id
    trend = queries.trend(plant.session, asset_id, Signal(Quantity.HEAD), (0, 2**50))
    return plant.text("results"), plant.text("alerts"), trend.values.round(9).tolist()


@pytest.mark.slow
def test_readings_in_pieces_and_out_of_order_give_the_same_as_at_once(plant):
    plant.station()
    pieces = np.array_split(sorted(STATION_ROWS), 9)
    for index in (0, 1, 2, 4, 3, 5, 6, 7, 8):
        plant.load("readings", "\n".join([HEADER, *pieces[index]]))
        plant.run()
    in_pieces = everything(plant)
    from_scratch(plant)
    assert everything(plant) == in_pieces
    assert [row["kind"] for row in plant.condition_alerts()] == [
        "degradation",
        "cavitation",
        "degradation",
    ]


@pytest.mark.slow
def test_a_sensor_and_weekly_hand_readings_are_judged_alike_in_steps(plant):
    plant.pump()
    random = np.random.default_rng(1)
    start_ms = to_ms(at("2025-01-01"))
    lines = ["time,current [A],vibration [mm/s]"]
    for step in range(20 * 7 * 48):
        week, within = divmod(step, 7 * 48)
        vibration = "" if within else round(random.normal(2 if week < 15 else 3.5, 0.05), 2)
        lines.append(
            f"{from_ms(start_ms + step * 1_800_000)},{random.normal(20, 0.1):.2f},{vibration}"
        )
    plant.load("readings", "\n".join(lines), asset="P-1")
    for week in range(11, 21):
        plant.run(str(from_ms(start_ms + week * 7 * 86_400_000 + 1)))
    [alert] = plant.condition_alerts()
    from_scratch(plant)
    assert plant.condition_alerts() == [alert]
    assert alert["since"].startswith(("2025-04-16", "2025-04-23"))


def test_a_new_day_loads_only_the_recent_past(plant, monkeypatch):
    plant.station("readings")
    plant.run("2025-04-04")
    sizes = []
    compute = refresh.compute_performance

    def compute_and_note_size(pump, line):
        sizes.append(line.time_ms.size)
        return compute(pump, line)

    monkeypatch.setattr(refresh, "compute_performance", compute_and_note_size)
    plant.run("2025-04-05")
    assert len(sizes) == 3  # The weekly pump has nothing new.
    assert max(sizes) < 100  # of 712 readings
    plant.run("2025-04-05")
    assert len(sizes) == 3


def test_a_run_that_is_overtaken_by_an_older_one_can_try_again(plant, session, monkeypatch):
    asset_id = plant.pump().id
    compute = refresh.compute_performance
    plant.load("readings", "time,vibration [mm/s]\n2026-01-01,9\n2026-01-02,2", asset="P-1")

    def compute_while_the_job_runs(pump, line):
        monkeypatch.setattr(refresh, "compute_performance", compute)
        run_jobs(session.get_bind(), at("2026-01-01"))
        return compute(pump, line)

    monkeypatch.setattr(refresh, "compute_performance", compute_while_the_job_runs)
    refresh.refresh(session, asset_id, at("2026-01-03"), attempts=2)
    assert [row["cleared"][:10] for row in plant.condition_alerts()] == ["2026-01-02"]


def test_as_of_ignores_later_readings(plant):
    plant.station("readings")
    plant.run("2025-02-01")
    assert plant.condition_alerts() == []
    assert max(row["time"] for row in plant.rows("results")) == "2025-01-31T19:00:00-05:00"


def test_a_changed_curve_or_altitude_redoes_the_past(plant):
    plant.station("readings")
    plant.run()
    before = plant.rows("results", "P-101")[0]
    plant.load("curves", "asset,flow [m3/h],npshr [m]\nP-101,30,1\nP-101,100,1")
    plant.load("assets", "tag,altitude [m]\nP-101,1300")
    plant.run()
    after = plant.rows("results", "P-101")[0]
    assert after["npshr_m"] == "1"
    # The air at 300 m and 1,300 m: 97.77 and 86.65 kPa.
    assert float(before["npsha_m"]) - float(after["npsha_m"]) == pytest.approx(1.135, abs=0.003)


def test_a_pump_takes_its_nameplate_from_its_motor(plant):
    plant.load("assets", "tag,type,parent,rated current [A]\nM-1,motor,P-1,10\nP-1,pump,,")
    plant.load("readings", "time,asset,current [A]\n2026-01-01,P-1,10.5")
    plant.run()
    assert [row["kind"] for row in plant.condition_alerts()] == ["current"]
    plant.load("assets", "tag,rated current [A]\nM-1,12")
    plant.run()
    assert plant.condition_alerts() == []


def test_an_alarm_storm_is_one_alert_and_one_order(plant, session):
    asset = plant.pump()
    shake(plant, {"2026-01-01": 2})
    set_limits(session, find_point(session, asset.id, VIBRATION), 7.1e-3, None, STAMP)
    for day, value in (("02", 7.5), ("03", 7.8), ("04", 8.0)):
        shake(plant, {f"2026-01-{day}": value})
        make_order(session, session.exec(select(Alert)).one(), STAMP)
    void(plant, "2026-01-02", corrected=7.0e-3)
    [alert] = plant.condition_alerts()
    assert (alert["since"][:10], alert["work_order"]) == ("2026-01-03", "WO-00001")
    assert [order["type"] for order in plant.rows("work-orders")] == ["predictive"]


def test_a_second_reading_after_repair_is_stored_and_clears_the_alert(plant):
    plant.pump()
    shake(plant, {"2026-01-05 09:00": 8.0, "2026-01-05 14:00": 2.1})
    assert len(plant.rows("readings")) == 2
    [alert] = plant.condition_alerts()
    assert (alert["since"][11:16], alert["cleared"][11:16]) == ("09:00", "14:00")
    shake(plant, {"2026-02-01": 9})
    assert [row["severity"] for row in plant.condition_alerts()] == ["warning", "critical"]


def test_voiding_the_only_bad_reading_withdraws_the_alert(plant):
    plant.pump()
    shake(plant, {"2026-01-01": 2, "2026-01-08": 21})
    void(plant, "2026-01-08")
    assert plant.condition_alerts() == []
    assert plant.session.exec(select(Alert)).one().withdrawn


def test_voiding_the_worst_reading_lowers_the_severity(plant):
    plant.pump()
    shake(plant, {"2026-01-01": 6, "2026-01-08": 60, "2026-01-15": 6})
    void(plant, "2026-01-08")
    assert [row["severity"] for row in plant.condition_alerts()] == ["warning"]


def test_a_repair_that_did_not_work_can_have_a_new_order(plant, session):
    plant.pump()
    shake(plant, {"2026-01-01": 9})
    alert = session.exec(select(Alert)).one()
    take_step(
        session, make_order(session, alert, STAMP), STEPS["complete"], Stamp(at("2026-01-02"))
    )
    assert (alert.awaits_reading, alert.needs_order) == (True, False)
    shake(plant, {"2026-01-03": 9})
    assert make_order(session, alert, STAMP).number == "WO-00002"


def test_a_stopped_pump_with_no_readings_needs_attention_though_its_repair_has_a_date(plant):
    asset = plant.pump()
    header = "asset,title,type,due,down from"
    plant.load("work-orders", f"{header}\nP-1,Seal burst,corrective,2026-03-01,2026-01-01 08:00")
    [condition] = conditions(plant.session, at("2026-01-02"), asset)
    assert (condition.needs_attention, condition.advice) == (True, ["Seal burst (WO-00001)"])


def test_a_fault_on_a_pump_with_no_readings_is_in_its_advice(plant):
    asset = plant.pump()
    plant.load("work-orders", "asset,title,type\nP-1,Seal drips,corrective")
    [condition] = conditions(plant.session, at("2026-01-02"), asset)
    assert condition.advice == ["Seal drips (WO-00001)", "Take a set of readings."]


def test_a_retired_pump_raises_nothing_and_keeps_its_history(plant):
    plant.pump()
    shake(plant, {"2025-12-01": 9})
    plant.load("assets", "tag,status\nP-1,retired")
    shake(plant, {"2026-02-01": 2, "2026-03-01": 9})
    [alert] = plant.condition_alerts()
    assert alert["cleared"]


def test_an_implausible_result_is_exported_with_its_mark_but_not_trended(plant):
    asset = plant.pump()
    header = "time,flow [m3/h],suction pressure [bar],discharge pressure [bar],power [kW]"
    plant.load(
        "readings", f"{header}\n2026-01-01,100,0,4.895,10\n2026-01-02,100,0,4.895,20", asset="P-1"
    )
    plant.run()
    assert ["Implausible" in row["note"] for row in plant.rows("results")] == [True, False]
    trend = queries.trend(plant.session, asset.id, Signal(Quantity.WIRE_TO_WATER), (0, 2**50))
    assert trend.values == pytest.approx([0.68], abs=0.001)


def test_us_and_metric_units_give_one_efficiency(plant):
    plant.load("assets", "tag,motor efficiency [%],liquid temperature [F]\nUS,100,68\nSI,100,68")
    # 88 ft and 26.82 m of water at 20 °C.
    for tag, units, values in (
        ("US", ("gpm", "psi", "hp"), "1980,0,38.08,53.8"),
        ("SI", ("m3/h", "kPa", "kW"), "449.7,0,262.5,40.12"),
    ):
        header = "time,flow [{0}],suction pressure [{1}],discharge pressure [{1}],power [{2}]"
        plant.load("readings", f"{header.format(*units)}\n2026-01-01,{values}", asset=tag)
    plant.run()
    found = [float(row["efficiency_pct"]) for row in plant.rows("results")]
    assert found == pytest.approx([81.7, 81.7], abs=0.1)


def test_a_years_trend_keeps_its_peak(plant):
    asset = plant.pump()
    start_ms = to_ms(at("2025-01-01"))
    shake(
        plant,
        {from_ms(start_ms + hour * 3_600_000): 4 if hour == 999 else 2 for hour in range(8000)},
    )
    trend = queries.trend(plant.session, asset.id, VIBRATION, (0, 2**50))
    assert trend.values.size == 334
    assert trend.spread[1].max() == pytest.approx(4e-3)


def test_one_assets_failure_stops_no_other_and_is_tried_again(plant, sign_in, monkeypatch):
    plant.station("readings")
    broken_id = plant.asset("P-101").id
    store = results.store

    def store_or_fail(session, asset_id, *rest):
        return 1 / 0 if asset_id == broken_id else store(session, asset_id, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(results, "store", store_or_fail)
        assert run_jobs(plant.session.get_bind()) == ["P-101: ZeroDivisionError: division by zero"]
    assert len(plant.condition_alerts()) == 3
    assert "P-101: ZeroDivisionError" in sign_in("planner").open("/status").text
    plant.run()
    assert plant.rows("results", "P-101")


@pytest.fixture
def break_checks(plant, monkeypatch):
    """Gives a function that adds a reading and runs the jobs, whose checks then fail."""

    def break_checks():
        plant.load("readings", "time,vibration DE-H [mm/s]\n2026-01-02,2", asset="P-1")
        with monkeypatch.context() as patch:
            patch.setattr(refresh, "compute_performance", lambda *_arguments: 1 / 0)
            errors = run_jobs(plant.session.get_bind(), at("2026-01-03"))
        assert errors == ["P-1: ZeroDivisionError: division by zero"]

    plant.pump()
    return break_checks


def condition_of(plant):
    asset = plant.asset("P-1")
    [condition] = conditions(plant.session, at("2026-01-03"), asset)
    return condition


@pytest.mark.parametrize(
    ("earlier_mm_s", "label", "health"),
    [
        (None, "Analysis failed", None),
        (2, "Analysis failed", None),
        (6, "Analysis failed", None),
        (20, "Act now · Analysis failed", 40),
    ],
)
def test_a_pump_whose_checks_failed_needs_attention_until_they_pass(
    plant, break_checks, earlier_mm_s, label, health
):
    if earlier_mm_s:
        shake(plant, {"2026-01-01": earlier_mm_s})
    break_checks()
    failed = condition_of(plant)
    assert failed.needs_attention
    assert failed.label == label
    assert (failed.score.health if failed.score else None) == health
    assert "could not be analysed" in failed.advice[0]

    plant.run()
    assert not condition_of(plant).needs_attention
    assert condition_of(plant).label == "No alerts"


def test_failed_checks_are_said_on_pages_in_exports_and_in_reports(break_checks, sign_in):
    break_checks()
    viewer = sign_in("viewer")
    for path in ("/", "/assets/1", "/assets/1/health"):
        page = viewer.open(path)
        assert page.html.find(string="Analysis failed"), path
        assert not page.html.find(string="No readings"), path
    assert "could not be analysed" in viewer.open("/").html.select_one("#attention + section").text
    [row] = viewer.export("/?export=pumps.csv")
    assert (row["Condition"], row["Health"]) == ("Analysis failed", "")
    for report in ("plan.pdf", "management.pdf", "asset.pdf?asset=1"):
        text = " ".join(pdf_pages(viewer.fetch(f"/reports/{report}")))
        assert "Analysis" in text, report
        assert "No readings" not in text, report
