"""Cavitation, the supply, dry running and the instruments, with the causes that are named."""

from dataclasses import replace

import numpy as np
import pytest

from analytics.arrays import DAY_MS, HOUR_MS, MINUTE_MS, floats
from analytics.condition.causes import Cause, suspects
from analytics.condition.findings import AlertKind, Method, Severity, group_episodes
from analytics.condition.standards import Service, npsh_margin_needed_m
from analytics.energy.motor import Motor
from analytics.signals import Quantity, Signal
from analytics.uncertainty import Accuracy, Uncertainty
from assetapp.demo.simulation import Fault, simulate
from benchmarks.simulated import LIMITS, PUMP, VIBRATION
from tests.analytics.pumps import (
    CURRENT,
    DISCHARGE,
    FLOW,
    HEALTHY,
    POWER,
    SUCTION,
    assess,
    findings,
    kinds,
    year,
)

LOGGED = year(3)
LATE = LOGGED >= 200 * DAY_MS
ONCE = np.array([0])


def read(**faults):
    channels = simulate(PUMP, replace(HEALTHY, **faults), LOGGED, 3)
    del channels[Signal(Quantity.LEVEL)]
    return channels


def causes(assessment, kind):
    found = assessment.findings()
    *_, last = (episode for episode in group_episodes(found) if episode[0].check.kind == kind)
    return suspects(assessment, last, found)


@pytest.mark.parametrize(
    ("service", "power_w", "npshr_m", "preferred", "needed_m"),
    [
        (Service.WATER, 30e3, 30, True, 1.5),
        (Service.WATER, 90e3, 30, False, 6.0),
        (Service.WASTEWATER, 30e3, 4, True, 1.0),
        (Service.WASTEWATER, 50e3, 10, False, 3.0),
        (Service.CHEMICAL, 30e3, 4, True, 0.6),
        (Service.HYDROCARBON, 30e3, 12, True, 1.2),
    ],
)
def test_the_margin_needed_goes_by_the_service(service, power_w, npshr_m, preferred, needed_m):
    pump = replace(PUMP, motor=Motor(power_w))
    found = npsh_margin_needed_m(floats([npshr_m]), np.array([preferred]), service, pump)
    assert found == pytest.approx([needed_m])


@pytest.mark.parametrize(
    ("suction_m", "severities"),
    [(-5.9, []), (-6.6, [Severity.WARNING]), (-7.3, [Severity.CRITICAL])],
)
def test_a_short_margin_is_a_risk_and_none_is_cavitation(suction_m, severities):
    # 10.35 m of air less 0.24 m of vapour, and 3 m required: the margin is zero at −7.11 m.
    service = replace(HEALTHY, suction_m=suction_m, daily_swing=0, noise=0)
    channels = simulate(PUMP, service, ONCE, 1) | {FLOW: [0.02]}
    del channels[Signal(Quantity.LEVEL)]
    found = [f.worst.severity for f in findings(ONCE, channels) if f.check.kind == "cavitation"]
    assert found == severities


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ({"blockage": Fault(6, 200)}, Cause.SUCTION_LOSS),
        ({"drawdown": Fault(6, 200)}, Cause.LOW_LEVEL),
        ({"heat": Fault(65, 200)}, Cause.HOT_LIQUID),
        ({"suction_m": -5.2, "daily_swing": 0.05, "demand": Fault(0.32, 200)}, Cause.EXCESS_FLOW),
    ],
)
def test_cavitation_is_put_down_to_its_true_cause(faults, cause):
    assert causes(assess(LOGGED, read(**faults)), AlertKind.CAVITATION)[0].cause == cause


def test_the_metres_that_a_lower_level_cost_are_told():
    [first, *_] = causes(assess(LOGGED, read(drawdown=Fault(6, 200))), AlertKind.CAVITATION)
    assert first.margin_lost_m == pytest.approx(6, abs=0.2)


def test_with_no_suction_gauge_the_signs_name_cavitation():
    channels = read(blockage=Fault(7, 200))
    del channels[SUCTION]
    assert "cavitation" in kinds(findings(LOGGED, channels))


@pytest.mark.parametrize("gauge", [True, False])
def test_wear_with_a_bad_bearing_is_not_cavitation(gauge):
    channels = read(wear=Fault(0.08, 200), bearing=Fault(2, 200))
    assessment = assess(LOGGED, {s: v for s, v in channels.items() if gauge or s != SUCTION})
    assert {"degradation", "vibration"} <= set(kinds(assessment.findings()))
    assert "cavitation" not in kinds(assessment.findings())
    assert causes(assessment, AlertKind.VIBRATION)[0].cause == Cause.BEARING


def test_lost_head_with_more_power_points_to_the_wear_rings():
    assessment = assess(LOGGED, read(wear=Fault(0.08, 200)))
    assert causes(assessment, AlertKind.DEGRADATION)[0].cause == Cause.WEAR_RINGS


@pytest.mark.parametrize("gauge", [SUCTION, DISCHARGE, FLOW, CURRENT, VIBRATION])
def test_a_stuck_gauge_is_found_within_two_days_and_the_pump_is_not_blamed(gauge):
    channels = read()
    channels[gauge][LATE] = channels[gauge][LATE][0]
    [finding] = findings(LOGGED, channels)
    assert finding.check == (AlertKind.SENSOR, Method.STUCK, gauge)
    assert 200 * DAY_MS < finding.since_ms < 202 * DAY_MS


def test_a_coarse_gauge_that_always_repeats_itself_is_not_stuck():
    amps = np.random.default_rng(1).normal(20, 0.2, LOGGED.size).round()
    assert findings(LOGGED, {CURRENT: amps}) == []


def test_a_sensor_that_falls_silent_is_found_and_clears_when_it_returns():
    channels = read()
    channels[VIBRATION][LATE & (LOGGED < 210 * DAY_MS)] = np.nan
    [finding] = findings(LOGGED, channels)
    assert finding.check == (AlertKind.SENSOR, Method.SILENT, VIBRATION)
    assert finding.since_ms < 202 * DAY_MS
    assert finding.cleared_ms == 210 * DAY_MS


def test_a_hand_reading_that_is_left_out_is_no_fault():
    channels = simulate(PUMP, HEALTHY, year(168), 1)
    channels[VIBRATION][20:] = np.nan
    assert findings(year(168), channels) == []


@pytest.mark.parametrize(
    ("gauge", "reads", "method"),
    [
        (SUCTION, lambda _pa: -3e5, Method.IMPOSSIBLE),
        (POWER, lambda watts: watts / 2, Method.IMPOSSIBLE),
        (DISCHARGE, lambda pa: pa / 1e3, Method.CONTRADICTED),
    ],
)
def test_an_instrument_that_cannot_be_right_does_not_blame_the_pump(gauge, reads, method):
    channels = read()
    channels[gauge][LATE] = reads(channels[gauge][LATE])
    found = findings(LOGGED, channels)
    assert {(f.check.kind, f.check.method) for f in found} == {(AlertKind.SENSOR, method)}


def test_uncertainty_follows_a_hand_calculation():
    stated = {
        Quantity.SUCTION_PRESSURE: Accuracy(amount=3e3),
        Quantity.DISCHARGE_PRESSURE: Accuracy(0.01, 0),
        Quantity.FLOW: Accuracy(0.02),
        Quantity.POWER: Accuracy(0.02),
    }
    values = dict(zip(stated, (0, 4e5, 0.02, 12e3), strict=True)) | {Quantity.HEAD: 50.99}
    # √(3² + 4²) kPa is 0.5099 m, or 1 % of the head; and √(1² + 2² + 2²) is 3 %.
    assert Uncertainty(stated, values).efficiency_share == pytest.approx(0.03, rel=1e-3)


@pytest.mark.parametrize(("bar", "expected"), [(0.05, ["degradation"]), (0.4, [])])
def test_no_change_is_claimed_that_the_gauge_cannot_show(bar, expected):
    limits = replace(LIMITS, accuracy={DISCHARGE: Accuracy(amount=bar * 1e5)})
    assert kinds(findings(LOGGED, read(wear=Fault(0.04, 200)), limits=limits)) == expected


@pytest.mark.parametrize(
    ("quantity", "phases", "unbalance", "cause"),
    [
        (Quantity.CURRENT, (30, 29, 28), None, None),
        (Quantity.CURRENT, (32, 26, 26), 4 / 28, Cause.SUPPLY),
        (Quantity.CURRENT, (9, 6, 6), None, None),  # Nearly idle.
        (Quantity.VOLTAGE, (460, 467, 450), None, None),  # NEMA MG-1's example: 1.96 %.
        (Quantity.VOLTAGE, (410, 402, 388), 0.03, Cause.SUPPLY),
    ],
)
def test_phase_unbalance(quantity, phases, unbalance, cause):
    channels = {
        Signal(quantity, f"L{phase}"): [value] for phase, value in enumerate(phases, start=1)
    }
    assessment = assess(ONCE, channels | {FLOW: [0.02]})
    found = [finding.worst.measured for finding in assessment.findings()]
    assert found == ([pytest.approx(unbalance)] if unbalance else [])
    if cause:
        likeliest = causes(assessment, AlertKind.CURRENT)[:2]
        assert cause in [suspect.cause for suspect in likeliest]


@pytest.mark.parametrize(("amps", "severities"), [(33, []), (34, [1]), (38, [2])])
def test_overload_is_critical_where_a_relay_would_trip(amps, severities):
    assert [f.worst.severity for f in findings(ONCE, {CURRENT: [amps]})] == severities


@pytest.mark.parametrize(
    ("discharge_pa", "watts", "kind"), [(0, 2500, "dry-running"), (6e5, 8000, "operating-range")]
)
def test_running_dry_is_told_from_running_shut_in(discharge_pa, watts, kind):
    time_ms = np.arange(0, HOUR_MS, MINUTE_MS)
    usual = {FLOW: 0.02, SUCTION: -1e4, DISCHARGE: 4.75e5, POWER: 15_200}
    faulty = {FLOW: 0, SUCTION: -1e3, DISCHARGE: discharge_pa, POWER: watts}
    found = findings(time_ms, {s: np.repeat([usual[s], faulty[s]], 30) for s in usual})
    assert kinds(found) == [kind]
    assert found[0].worst.severity == Severity.CRITICAL
    assert found[0].since_ms <= 33 * MINUTE_MS


@pytest.mark.parametrize(("gauge", "value"), [(SUCTION, -9e4), (DISCHARGE, 4.1e5)])
def test_an_alert_from_a_gauges_first_stuck_readings_is_taken_back(gauge, value):
    channels = read()
    channels[gauge][LATE] = value
    assert kinds(findings(LOGGED, channels)) == ["sensor"]


def test_a_dead_ammeter_does_not_hide_a_failing_bearing():
    channels = read(bearing=Fault(8, 100))
    del channels[POWER], channels[Signal(Quantity.SPEED)]
    channels[CURRENT][LATE] = 0
    assert kinds(findings(LOGGED, channels))[:2] == ["sensor", "vibration"]


@pytest.mark.parametrize(("others", "kind"), [(1, "sensor"), (1.7, "current")])
def test_a_lost_phase_is_told_from_a_dead_sensor_by_the_other_two(others, kind):
    channels = read()
    amps = channels.pop(CURRENT)
    for place, factor in (("L1", others), ("L2", 0), ("L3", others)):
        channels[Signal(Quantity.CURRENT, place)] = np.where(LATE, factor * amps, amps)
    assert kinds(findings(LOGGED, channels)) == [kind]


@pytest.mark.parametrize(
    ("late_rpm", "expected"), [(np.nan, ["sensor"]), (2600, ["sensor"]), (None, [])]
)
def test_a_speed_that_is_silent_stuck_or_patchy_does_not_blame_the_pump(late_rpm, expected):
    channels = read(suction_m=0)
    speed = 0.9 + 0.08 * np.sin(LOGGED / DAY_MS * 5)
    powers = {FLOW: 1, SUCTION: 2, DISCHARGE: 2, POWER: 3, CURRENT: 2}
    channels = {signal: channels[signal] * speed**power for signal, power in powers.items()}
    lost = np.arange(LOGGED.size) % 5 == 0 if late_rpm is None else LATE
    channels[Signal(Quantity.SPEED)] = np.where(lost, late_rpm or np.nan, 3000 * speed)
    assert kinds(findings(LOGGED, channels, replace(PUMP, variable_speed=True))) == expected


def test_a_discharge_gauge_and_an_ammeter_show_dry_running():
    assert kinds(findings(ONCE, {DISCHARGE: [3e3], CURRENT: [12]})) == ["dry-running"]


def test_hourly_means_that_take_in_a_start_or_a_stop_are_no_fault():
    share = np.tile([0, 0, 0.08, 1, 1, 1, 0.4], 20)
    usual = {FLOW: 0.02, SUCTION: -1e4, DISCHARGE: 4.75e5, POWER: 15_200}
    time_ms = np.arange(share.size) * HOUR_MS
    assert findings(time_ms, {signal: value * share for signal, value in usual.items()}) == []
