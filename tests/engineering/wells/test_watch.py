import pytest
from sqlalchemy import event
from sqlmodel import func, select

from analytics.arrays import BEGINNING_MS
from analytics.signals import Quantity, Signal
from assetapp.core.values.times import Stamp, to_ms
from assetapp.engineering.wells import log
from assetapp.engineering.wells.models import WellCheck
from assetapp.engineering.wells.watch import watch_wells
from assetapp.plant.assets.models import Status
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.models import Batch
from assetapp.plant.readings.points import find_point
from tests.support.common import at

# Current, flow and level.
RUNS = "18,36,20"
STANDS = "0,0,28"
NOW = Stamp(at("2026-06-01"))


def test_levels_come_from_the_log_once_the_well_has_recovered(site):
    recovering = ["0,0,22", "0,0,24", "0,0,26", "0,0,27"]
    site.log("2026-05-01", 60, [RUNS] * 4 + recovering + [STANDS] * 2 + [RUNS] * 6)
    levels = site.survey().capacity
    assert (levels.static_m, levels.pumping_m, levels.drawdown_m) == (20, 28, 8)
    assert levels.specific_capacity_m2_s == pytest.approx(0.00125)
    assert site.alerts() == {}

    site.describe(recovery_s=6 * 3600.0)
    site.plant.run()
    assert site.survey().static is None


def test_a_level_with_nothing_to_tell_whether_the_pump_ran_is_neither(site):
    site.log("2026-05-01", 60, ["28"] * 8 + ["20"] * 8, "level [m]")
    assert (site.survey().static, site.survey().pumping) == (None, None)
    assert site.standing("water-cover").seen.value == 21


def test_late_voided_and_undone_readings_change_the_past(site):
    def depths():
        return [levels.pumping_m for levels in site.survey().logged]

    site.log("2026-05-01", 1440, [RUNS] * 3)
    site.log("2026-04-01", 1440, ["18,36,15"])
    assert depths() == [33, 28, 28, 28]
    late = site.session.exec(select(func.max(Batch.id))).one()
    point = find_point(site.session, site.pump.id, Signal(Quantity.LEVEL))
    readings.void(site.session, point, to_ms(at("2026-05-02")), "Misread", NOW)
    site.plant.run()
    assert depths() == [33, 28, 28]
    readings.undo(site.session, late, NOW)
    site.plant.run()
    assert depths() == [28, 28]


def test_days_worked_out_piece_by_piece_are_those_worked_out_at_once(site):
    rows = ([RUNS] * 20 + [STANDS] * 9) * 3
    lines = (f"2026-05-{1 + n // 24:02}T{n % 24:02}:00Z,P,{row}" for n, row in enumerate(rows))
    site.plant.load("readings", "\n".join(["time,asset,current [A],flow [m3/h],level [m]", *lines]))
    for as_of in ("2026-05-01 22:00", "2026-05-02 02:00", "2026-05-03 05:30", "2026-06-01"):
        site.plant.run(as_of)
    whole = log.work_out(site.session, site.pump, 4 * 3600.0, BEGINNING_MS, to_ms(NOW.at))
    assert len(whole.days) == 4
    assert site.survey().days == list(whole.days)


def test_too_little_water_raises_an_alert_that_clears(site):
    site.log("2026-05-01", 1440, [RUNS, "18,36,-0.7"])
    assert site.alerts() == {
        ("P", "water-cover"): "Water over the pump's top flange fell to 0.300 m; it needs 0.500 m."
    }
    site.log("2026-05-09", 1440, ["18,36,-0.5"])
    assert site.alerts() == {}


def test_a_loggers_spike_raises_nothing(site):
    site.log("2026-05-01", 1, [RUNS] * 14 + ["18,36,-1.5"] + [RUNS] * 5 + ["18,70,-1.5"])
    assert site.alerts() == {}


@pytest.mark.parametrize(("stopped", "raised"), [(2, True), (3, False)])
def test_a_rest_is_too_short_only_if_the_readings_prove_it(site, stopped, raised):
    site.log("2026-05-01", 1, [RUNS] * 10 + [STANDS] * stopped + [RUNS] * 10)
    said = "It restarted within 3.00 min of a stop; the motor needs 4.00 min."
    assert site.alerts() == ({("P", "rest"): said} if raised else {})
    assert not site.standing("rest").lacks


def test_weekly_readings_say_nothing_of_rests_valves_or_standstill(site):
    site.log("2026-03-01", 7 * 1440, [RUNS, STANDS, RUNS, *[STANDS] * 5])
    assert site.alerts() == {}
    assert all(site.standing(limit).lacks for limit in ("rest", "shut-valve", "standstill"))
    assert site.survey().static is None


def test_a_log_shows_a_standstill_until_the_pump_is_run(site):
    site.log("2026-05-01", 60, [RUNS] + [STANDS] * 14 * 24)
    assert site.alerts() == {}
    site.log("2026-05-15 01:00", 60, [STANDS] * 24)
    said = "It has stood still for 15.0 days; the limit is 14.0."
    assert site.alerts() == {("P", "standstill"): said}
    site.log("2026-05-16 01:00", 60, [RUNS])
    assert site.alerts() == {}


def test_a_gap_in_the_log_is_no_standstill(site):
    site.log("2026-04-01", 60, [STANDS] * 30)
    site.log("2026-05-01", 60, [STANDS] * 30)
    assert site.standing("standstill").seen.value == 29 * 3600


def test_an_hour_counter_shows_a_standstill_between_rounds(site):
    site.log("2026-04-01", 7 * 1440, ["90", "100", "100", "100", "100"], "run hours [h]")
    assert "21.0 days" in site.alerts()["P", "standstill"]
    site.log("2026-05-06", 1, ["100.2"], "run hours [h]")
    assert site.alerts() == {}


def test_a_cooling_sleeve_needs_half_the_best_flow(site):
    site.log("2026-05-01", 1440, [RUNS, "14,15,24"])
    assert site.alerts() == {}
    site.describe(cooling_sleeve=True)
    said = "Flow fell to 15.0 m³/h, under the 18.0 m³/h that cools the motor."
    assert site.alerts() == {("P", "least-flow"): said}


def test_flow_past_the_curve_is_raised_once(site):
    site.log("2026-05-01", 1440, [RUNS, "20,60,15"])
    assert site.alerts() == {}
    assert site.standing("greatest-flow").raised_as.kind == "operating-range"
    site.change(site.pump, most_flow_share=2.0)
    site.plant.run()
    assert "60.0 m³/h, past the end" in site.alerts()["P", "greatest-flow"]


def test_a_shut_valve_that_the_flow_meter_shows_is_left_to_the_health_checks(site):
    site.log("2026-05-01", 1, [RUNS] * 10 + ["13,0,28"] * 12)
    assert site.alerts() == {}
    assert site.standing("shut-valve").raised_as.critical


@pytest.mark.parametrize(("readings", "raised"), [(6, False), (7, True)])
def test_a_shut_valve_is_raised_as_the_head_with_no_flow_meter(site, readings, raised):
    # The gauge is 20 m over the static water, so 60 m on it is the shut-off head.
    rows = ["18,32,20"] * 10 + ["13,60,28"] * readings + ["18,32,20"] * 3
    site.log("2026-05-01", 1, rows, "current [A],discharge pressure [mH2O],level [m]")
    said = "It ran against a shut valve for 6.00 min; the limit is 5.00 min."
    assert site.alerts() == ({("P", "shut-valve"): said} if raised else {})


def test_a_loss_of_capacity_needs_confirming_and_clears_after_cleaning(site):
    site.test("2025-01-10", 20, 25, 0.01)
    site.test("2025-07-10", 20, 28, 0.01)
    assert site.alerts() == {}
    site.test("2026-01-10", 22, 30, 0.01)
    said = "The well has lost 37.5 % of its specific capacity; the limit is 20.0 %."
    assert site.alerts() == {("W", "specific-capacity"): said}
    site.test("2026-02-10", 22, 27.5, 0.01)
    assert site.alerts() == {}


def test_a_larger_pump_is_not_taken_for_a_clogging_well(site):
    site.test("2025-01-10", 20, 22, 0.005)
    site.test("2025-07-10", 20, 26, 0.01)
    site.test("2026-01-10", 20, 26, 0.01)
    assert site.standing("specific-capacity").seen.value == 0


def test_sand_and_insulation_follow_the_last_test(site):
    site.test("2026-03-01", sand_kg_m3=0.025, insulation_ohm=400e3)
    assert site.alerts() == {}
    site.test("2026-04-01", sand_kg_m3=0.04, insulation_ohm=0.0)
    assert set(site.alerts()) == {("W", "sand"), ("P", "insulation")}
    site.test("2026-04-01", insulation_ohm=50e6)
    assert set(site.alerts()) == {("W", "sand")}


def test_alerts_end_with_the_pumps_or_the_wells_service(site):
    site.test("2026-04-01", sand_kg_m3=0.04, insulation_ohm=1e5)
    site.change(site.pump, parent_id=None)
    site.plant.run()
    assert set(site.alerts()) == {("W", "sand")}
    site.change(site.well, status=Status.RETIRED)
    site.plant.run()
    assert site.alerts() == {}


def test_an_idle_run_reads_three_times_and_writes_nothing(site):
    site.log("2026-05-01", 1440, [RUNS] * 3)
    statements = []
    event.listen(
        site.session.get_bind(), "before_cursor_execute", lambda *a: statements.append(a[2])
    )
    assert list(watch_wells(site.session, NOW.at)) == []
    assert [sql.split()[0] for sql in statements if sql != "BEGIN"] == ["SELECT"] * 3


def test_one_wells_failure_does_not_stop_the_next(site, monkeypatch):
    site.plant.load("assets", "tag,type,site\nW2,well,Works")
    monkeypatch.setattr(log, "work_out", lambda *_arguments: 1 / 0)
    assert list(watch_wells(site.session, NOW.at)) == ["W: ZeroDivisionError: division by zero"]
    assert site.session.get(WellCheck, site.plant.asset("W2").id).seen
