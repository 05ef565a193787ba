"""Baselines through repairs and new duties, trends, and forecasts."""

from dataclasses import replace

import numpy as np
import pytest

from analytics.arrays import DAY_MS, floats
from analytics.condition.baseline import Period
from analytics.condition.drift import drift_of, spells_of
from analytics.condition.forecast import find_trend
from analytics.condition.standards import Limit, Origin
from analytics.energy.wear import best_overhaul_age
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from assetapp.demo.simulation import Fault, simulate
from benchmarks.simulated import LOGGED_H, PUMP, VIBRATION, WEEKLY_H, simulated
from tests.analytics.pumps import FLOW, HEAD, HEALTHY, assess, findings, kinds, year

DAYS = np.arange(100.0)
DAILY = year(24)


def noise(seed, size=0.1):
    return np.random.default_rng(seed).normal(0, size, DAYS.size)


def shaking(*steps):
    """Daily vibration that takes each level, in mm/s, from its day on."""
    days, levels = np.array(steps).T
    level = levels[np.searchsorted(days, DAILY / DAY_MS, side="right") - 1]
    return {VIBRATION: np.random.default_rng(1).normal(level, 0.03) / 1e3}


@pytest.mark.parametrize("shape", [0 * DAYS, -DAYS / 50, np.where(DAYS > 30, 1.0, 0.0)])
def test_noise_a_fall_and_a_past_step_are_no_trend(shape):
    assert [s for s in range(40) if find_trend(DAYS * DAY_MS, shape + noise(s))] == []


def test_a_straight_rise_is_forecast_and_its_interval_holds_nine_times_in_ten():
    # From day 40 it rises by 0.02 a day, and so reaches 2 on day 140.
    trends = [
        find_trend(DAYS * DAY_MS, 0.02 * np.maximum(DAYS - 40, 0) + noise(s)) for s in range(400)
    ]
    forecasts = [trend.reaches(2.0) for trend in trends]
    assert np.median([forecast.likely_ms for forecast in forecasts]) / DAY_MS == pytest.approx(
        140, abs=2
    )
    assert np.median([trend.onset_ms for trend in trends]) / DAY_MS == pytest.approx(40, abs=5)
    held = [forecast.earliest_ms <= 140 * DAY_MS <= forecast.latest_ms for forecast in forecasts]
    assert held.count(True) >= 360


def test_wear_is_measured_at_one_speed_and_forecast_to_a_tenth_of_the_head():
    service = replace(HEALTHY, slowest=0.8, wear=Fault(0.06, 120))
    assessment = assess(year(3), simulate(PUMP, service, year(3), 2))
    drift = drift_of(HEAD, spells_of(assessment)[HEAD], None)
    assert drift.change == pytest.approx(-0.06, abs=0.003)
    assert (drift.forecast.likely_ms - drift.time_ms) / DAY_MS == pytest.approx(80, abs=8)


def test_vibration_is_forecast_to_the_next_limit_that_it_has_not_broken():
    rising = shaking((0, 2))[VIBRATION] + np.maximum(DAILY / DAY_MS - 264, 0) * 0.02e-3
    spells = spells_of(assess(DAILY, {VIBRATION: rising}))[VIBRATION]
    for warning, limit, days in ((5e-3, 5e-3, 50), (3e-3, 6e-3, 100)):
        drift = drift_of(VIBRATION, spells, Limit(warning, 6e-3, Origin.OWN))
        assert drift.limit == pytest.approx(limit)
        assert (drift.forecast.likely_ms - drift.time_ms) / DAY_MS == pytest.approx(days, rel=0.1)
        assert not drift.past_limits
    # It stands at 4 mm/s, and would take over ten years to reach 1,000.
    for critical, past in ((3.5e-3, True), (1.0, False)):
        drift = drift_of(VIBRATION, spells, Limit(3e-3, critical, Origin.OWN))
        assert (drift.forecast, drift.past_limits) == (None, past)


def test_the_best_overhaul_age_is_where_a_search_finds_the_least_mean_cost():
    months = np.arange(13, 200, 0.01)
    mean_cost = (20_000 + 15 * (months - 12) ** 2 / 2) / months
    assert best_overhaul_age(20_000, 15, 12) == pytest.approx(months[mean_cost.argmin()], abs=0.01)


def test_a_repair_renews_the_baseline_so_that_a_smoother_pump_is_held_to_its_new_level():
    channels = shaking((0, 2), (100, 1), (300, 2))
    assert findings(DAILY, channels) == []
    [finding] = findings(DAILY, channels, periods=[Period(100 * DAY_MS, repair=True)])
    assert finding.worst.reference == pytest.approx(1e-3, rel=0.02)


def test_a_repair_that_failed_does_not_make_the_fault_normal():
    periods = [Period(150 * DAY_MS, repair=True)]
    assessment = assess(DAILY, shaking((0, 2), (100, 3.5)), periods=periods)
    assert [finding.cleared_ms for finding in assessment.findings()] == [None]
    assert [baseline.refused for baseline in assessment.normal.signals] == [False, True]


def test_new_bearings_leave_the_baseline_of_the_head_alone():
    periods = [Period(100 * DAY_MS, repair=True, mechanical_only=True)]
    normal = assess(DAILY, simulate(PUMP, HEALTHY, DAILY, 1), periods=periods).normal
    renewed = {baseline.signal.quantity for baseline in normal.signals if baseline.period.repair}
    assert renewed == {Quantity.VIBRATION, Quantity.BEARING_TEMPERATURE}


def test_a_chosen_period_takes_the_place_of_faulty_first_weeks():
    channels = shaking((0, 3), (50, 1.5), (300, 3))
    assert findings(DAILY, channels) == []
    [finding] = findings(DAILY, channels, periods=[Period(60 * DAY_MS, 120 * DAY_MS)])
    assert 300 * DAY_MS <= finding.since_ms <= 302 * DAY_MS


def test_a_duty_that_was_never_learned_is_said_and_not_judged():
    flow = np.where(DAILY < 300 * DAY_MS, 0.02, 0.01) * (1 + noise(1, 0.01).repeat(4)[:365])
    assessment = assess(DAILY, shaking((0, 2), (300, 3.5)) | {FLOW: flow}, Pump())
    assert "vibration" not in kinds(assessment.findings())
    assert VIBRATION in [t.sample.signal for t in assessment.tracks if t.outside_duty]


def test_too_few_readings_give_no_model():
    signal = Signal(Quantity.ACCELERATION)
    values = floats([1] * 10 + [9])
    assessment = assess(year(168)[:11], {signal: values}, Pump())
    assert assessment.findings() == []
    assert [(baseline.count, baseline.models) for baseline in assessment.normal.signals] == [
        (11, ())
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("every_h", "least_left"), [(LOGGED_H, 95.5), (WEEKLY_H, 92)])
def test_the_scorecards_simulated_pumps_meet_their_aims(every_h, least_left):
    found = simulated(range(1), every_h)
    assert found["Healthy: pump-years with any alert"] == "0 of 2"
    assert float(found["Wear: efficiency left when flagged, worst; median"][:4]) >= least_left
    assert float(found["Bearing: level when flagged, worst; median"][:4]) < 2
    assert found["Wear, bearing or both called cavitation"] == "0 of 8"
    assert found["Strainer: flagged by the time the margin is zero"] == "1 of 1"
