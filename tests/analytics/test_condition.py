"""The checks, on simulated pumps whose faults are known."""

from dataclasses import replace

import numpy as np
import pytest

from analytics.arrays import DAY_MS, HOUR_MS, floats
from analytics.condition import standards
from analytics.condition.baseline import Period
from analytics.condition.findings import Severity, group_episodes
from analytics.hydraulics.curves import PumpCurve
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from assetapp.demo.simulation import Fault, simulate
from benchmarks.simulated import PUMP, VIBRATION
from tests.analytics.pumps import CURRENT, FLOW, HEALTHY, findings, kinds, year


@pytest.mark.parametrize(
    ("zones", "mm_s", "zone"),
    [
        (standards.pump_zones(2, 200e3), 5.1, "B"),
        (standards.pump_zones(2, 200e3), 5.11, "C"),
        (standards.pump_zones(2, 200e3), 8.5, "C"),
        (standards.pump_zones(2, 201e3), 6.1, "B"),
        (standards.pump_zones(1, 30e3), 6.7, "D"),
        (standards.pump_zones(1, 300e3), 3.5, "A"),
        (standards.motor_zones(15e3), 1.9, "C"),
        (standards.motor_zones(16e3), 1.9, "B"),
    ],
)
def test_a_value_on_a_boundary_is_in_the_better_zone(zones, mm_s, zone):
    assert zones.zone(mm_s * 1e-3) == zone


@pytest.mark.parametrize("every_h", [2, 168])
@pytest.mark.parametrize("with_curve", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_a_healthy_pump_raises_nothing_in_a_year(seed, every_h, with_curve):
    channels = simulate(PUMP, HEALTHY, year(every_h), seed)
    assert (
        findings(year(every_h), channels, PUMP if with_curve else replace(PUMP, curve=PumpCurve()))
        == []
    )


def test_a_change_of_speed_and_stops_are_no_fault():
    time_ms = year(2)
    speed = np.where(time_ms > 100 * DAY_MS, 0.75, 1.0) * (time_ms // DAY_MS % 7 != 6)
    channels = simulate(PUMP, replace(HEALTHY, suction_m=0), time_ms, 1)
    exponents = {
        "flow": 1,
        "suction pressure": 2,
        "discharge pressure": 2,
        "power": 3,
        "current": 2,
    }
    scaled = {s: v * speed ** exponents.get(s.quantity, 0) for s, v in channels.items()}
    assert findings(time_ms, scaled | {Signal(Quantity.SPEED): 3000 * speed}) == []


@pytest.mark.parametrize("every_h", [2, 168])
@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ({"wear": Fault(0.08, 200)}, ["degradation"]),
        ({"blockage": Fault(6, 200)}, ["cavitation"]),
        ({"bearing": Fault(1.5, 200)}, ["vibration"]),
    ],
)
def test_each_fault_is_named_once_and_after_it_begins(fault, expected, every_h):
    found = findings(year(every_h), simulate(PUMP, replace(HEALTHY, **fault), year(every_h), 1))
    assert kinds(found) == expected
    assert found[0].since_ms > 160 * DAY_MS


def test_findings_use_no_later_reading():
    time_ms = year(2)
    channels = simulate(PUMP, replace(HEALTHY, wear=Fault(0.08, 200)), time_ms, 1)
    first = findings(time_ms, channels)[0]
    known = time_ms <= first.since_ms
    early = findings(time_ms[known], {signal: values[known] for signal, values in channels.items()})
    assert (early[0].check, early[0].since_ms) == (first.check, first.since_ms)


def test_a_flow_read_off_the_curve_does_not_judge_the_pump():
    channels = simulate(PUMP, replace(HEALTHY, wear=Fault(0.15, 200)), year(2), 1)
    del channels[FLOW]
    assert not {"degradation", "operating-range"} & set(kinds(findings(year(2), channels)))


def test_a_pump_that_was_worn_from_the_start_is_told_by_its_curve():
    channels = simulate(PUMP, replace(HEALTHY, wear=Fault(0.14, 1e6)), year(168)[:2], 1)
    assert kinds(findings(year(168)[:2], channels)) == ["degradation"]


def test_flow_that_collapses_and_jumps_about_is_cavitation_with_no_gauge():
    random = np.random.default_rng(1)
    flow = np.r_[
        random.normal(2, 0.02, 600), random.uniform(0.1, 1, 200), random.normal(2, 0.02, 200)
    ]
    found = findings(np.arange(1000) * 1000, {FLOW: flow / 1e3}, Pump())
    [cavitation] = (group for group in group_episodes(found) if group[0].check.kind == "cavitation")
    assert 600_000 <= cavitation[0].since_ms <= 630_000


def test_a_steady_unexplained_drop_in_flow_is_an_anomaly():
    flow = np.random.default_rng(1).normal(np.repeat([32, 30], 600), 0.4)
    assert kinds(findings(np.arange(1200) * 1000, {FLOW: flow / 6e4}, Pump())) == ["anomaly"]


def test_learning_again_ends_what_the_old_baseline_found():
    time_ms = year(24)
    values = np.random.default_rng(1).normal(np.where(time_ms > 100 * DAY_MS, 3e-3, 1.5e-3), 5e-5)
    [before] = findings(time_ms, {VIBRATION: values})
    [after] = findings(time_ms, {VIBRATION: values}, periods=[Period(200 * DAY_MS)])
    assert (before.cleared_ms, after.cleared_ms) == (None, 200 * DAY_MS)


def test_one_hand_reading_counts_but_one_sensor_spike_does_not():
    values = {VIBRATION: floats([2, 2, 9, 2, 2]) / 1e3}
    [finding] = findings(np.arange(5) * DAY_MS, values)
    assert (finding.since_ms, finding.cleared_ms) == (2 * DAY_MS, 3 * DAY_MS)
    assert finding.worst.severity == Severity.CRITICAL
    assert findings(np.arange(5) * 1000, values) == []


@pytest.mark.parametrize("gap_ms", [1, 9_000, 11_000, DAY_MS])
def test_a_good_hand_reading_clears_a_bad_one_however_soon_it_follows(gap_ms):
    [finding] = findings(np.array([0, gap_ms]), {VIBRATION: [9.2e-3, 2.1e-3]})
    assert finding.cleared_ms == gap_ms


def test_a_level_that_hovers_at_its_limit_is_one_episode():
    values = floats([5.2, 5.05, 5.3, 5.0, 5.2]) / 1e3
    assert len(findings(np.arange(5) * 7 * DAY_MS, {VIBRATION: values})) == 1


def test_starting_current_is_no_fault():
    assert findings(np.arange(5) * 30_000, {CURRENT: [0, 200, 40, 30, 30]}) == []
    assert kinds(findings(np.arange(5) * 30_000, {CURRENT: [0, 200, 40, 40, 40]})) == ["current"]


@pytest.mark.parametrize(("share", "expected"), [(0.69, 1), (0.71, 0), (1.19, 0), (1.21, 1)])
def test_the_operating_range_is_70_to_120_percent(share, expected):
    assert kinds(findings(np.array([0]), {FLOW: [0.02 * share]})) == ["operating-range"] * expected


@pytest.mark.parametrize(("mm_s", "count"), [([2, 2, 2, 12, 2, 2], 0), ([2, 2, 2, 12, 12, 2], 1)])
def test_a_logger_has_to_see_it_twice(mm_s, count):
    assert len(findings(np.arange(6) * HOUR_MS // 4, {VIBRATION: floats(mm_s) / 1e3})) == count


def test_a_loggers_first_sample_after_a_start_is_no_overload():
    assert findings(np.arange(6) * 300_000, {CURRENT: [0, 0, 0, 150, 30, 30]}) == []


def test_running_with_no_flow_is_critical_within_minutes():
    flow = np.where(np.arange(120) < 100, 0.02, 0)
    [finding] = findings(np.arange(120) * 60_000, {FLOW: flow, CURRENT: [20] * 120})
    assert (finding.since_ms, finding.worst.severity) == (103 * 60_000, Severity.CRITICAL)


def test_running_out_of_range_for_most_of_each_cycle_stays_one_open_alert():
    time_ms = np.arange(20 * 96) * HOUR_MS // 4
    [finding] = findings(
        time_ms, {FLOW: np.where(time_ms % (6 * HOUR_MS) < 3.5 * HOUR_MS, 0.004, 0.02)}
    )
    assert finding.cleared_ms is None


@pytest.mark.parametrize("first_day", [0, 90, 180, 270])
def test_the_seasons_are_no_overheating_but_a_sudden_rise_is(first_day):
    days = year(168) / DAY_MS
    usual = np.random.default_rng(1).normal(
        52 - 8 * np.cos(2 * np.pi * (days + first_day) / 365), 0.8
    )
    bearing = Signal(Quantity.BEARING_TEMPERATURE)
    assert findings(year(168), {bearing: usual}) == []
    assert kinds(findings(year(168), {bearing: np.where(days > 320, usual + 25, usual)})) == [
        "temperature"
    ]
