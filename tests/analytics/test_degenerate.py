"""No readings, however odd, make the checks fail or give a figure that is not a number.

The readings are simulated. NumPy's warnings are errors in the tests, so each division counts.
"""

import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from analytics.arrays import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS
from analytics.condition.baseline import Period
from analytics.condition.causes import Cause, suspects
from analytics.condition.drift import drift_of, spells_of
from analytics.condition.findings import AlertKind, group_episodes
from analytics.condition.forecast import find_trend
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.pump import Pump
from analytics.signals import POSSIBLE, Quantity, Signal
from analytics.uncertainty import Accuracy
from assetapp.demo.simulation import Fault, simulate
from benchmarks.simulated import LIMITS, PUMP, VIBRATION
from tests.analytics.pumps import FLOW, HEALTHY, POWER, SUCTION, assess

NPSHR_ONLY = replace(PUMP, curve=PumpCurve([CurvePoint(0, npshr_m=2), CurvePoint(0.03, npshr_m=4)]))
PUMPS = [
    PUMP,
    Pump(),
    replace(PUMP, variable_speed=True),
    replace(PUMP, curve=PumpCurve()),
    NPSHR_ONLY,
    replace(PUMP, curve=PumpCurve([CurvePoint(0, 60, 0, 0), CurvePoint(0.04, 0, 0, 6)])),
]
# The gap between readings, and their number. Each is enough to learn from.
CADENCES = [(SECOND_MS, 700), (10 * MINUTE_MS, 700), (3 * HOUR_MS, 500), (7 * DAY_MS, 50)]


def numbers_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [number for item in value for number in numbers_in(item)]
    return [value] if isinstance(value, float) else []


def assert_finite(record):
    assert all(map(math.isfinite, numbers_in(asdict(record)))), record


def check_everything(assessment):
    """All that the job works out and stores."""
    findings = assessment.findings()
    assert_finite(assessment.normal)
    for episode in group_episodes(findings):
        for record in (*episode, *suspects(assessment, episode, findings)):
            assert_finite(record)
    for signal, spells in spells_of(assessment).items():
        assert np.isfinite([spells.measured, spells.expected, spells.excess, spells.doubt]).all()
        if drift := drift_of(signal, spells, LIMITS.by_signal.get(signal)):
            assert_finite(drift)
            assert math.isfinite(drift.change)


def spoil(values, quantity, random):
    """Overwrite all of a channel, its start, its end or its middle with an awkward value."""
    size = values.size
    first, last = sorted(random.integers(0, size, 2))
    stretches = [slice(None), slice(last), slice(first, None), slice(first, last)]
    stretch = stretches[random.integers(len(stretches))]
    awkward = [0.0, 0.0, 0.0, values[first], np.nan, np.inf, -np.inf, *POSSIBLE[quantity]]
    awkward += [-values[stretch], 1e-9 * values[stretch], np.linspace(1, 0, size)[stretch]]
    values[stretch] = awkward[random.integers(len(awkward))]


def odd_readings(seed):
    random = np.random.default_rng(seed)
    gap_ms, size = CADENCES[random.integers(len(CADENCES))]
    time_ms = gap_ms * np.arange(size)
    late_fault = Fault(1, begins=time_ms[-1] / DAY_MS / 3)
    service = replace(
        HEALTHY,
        noise=random.choice([0, 1]),
        drawdown=replace(late_fault, size=random.choice([0, 7])),
        wear=replace(late_fault, size=random.choice([0, 0.15])),
        bearing=replace(late_fault, size=random.choice([0, 3])),
    )
    channels = simulate(PUMP, service, time_ms, seed)
    channels[Signal(Quantity.ACCELERATION)] = random.normal(10, 0.2, size)
    channels[Signal(Quantity.LIQUID_TEMPERATURE)] = random.normal(20, 0.2, size)
    spoiled_share = random.choice([0.15, 0.5])
    kept = {}
    for signal, values in channels.items():
        if random.random() < 0.8:
            kept[signal] = np.array(values, dtype=float)
            if random.random() < spoiled_share:
                spoil(kept[signal], signal.quantity, random)
    return time_ms, kept


def odd_assessment(seed):
    """Of odd readings, perhaps with stated accuracies, a repair or a declared period."""
    time_ms, channels = odd_readings(seed)
    random = np.random.default_rng([seed, 1])
    middle_ms = int(time_ms[time_ms.size // 2])
    periods = [[], [Period(middle_ms, repair=True)], [Period(0, middle_ms)]]
    accuracy = {signal: Accuracy(0.01, 1e-4) for signal in channels if random.random() < 0.3}
    return assess(
        time_ms,
        channels,
        pump=PUMPS[random.integers(len(PUMPS))],
        periods=periods[random.integers(len(periods))],
        limits=replace(LIMITS, accuracy=accuracy),
    )


@pytest.mark.parametrize("seed", range(40))
def test_zero_constant_unknown_and_infinite_readings_break_no_check(seed):
    check_everything(odd_assessment(seed))


def test_cavitation_against_a_shut_suction_valve_names_both_causes_that_it_may_have():
    time_ms = SECOND_MS * np.arange(900)
    shut = time_ms >= 600 * SECOND_MS
    random = np.random.default_rng(1)
    channels = {
        Signal(Quantity.SPEED): random.normal(3000, 2, time_ms.size),
        FLOW: np.where(shut, 0, random.normal(0.02, 1e-4, time_ms.size)),
        SUCTION: random.normal(np.where(shut, -90e3, 0), 100),
    }
    assessment = assess(time_ms, channels, pump=NPSHR_ONLY)
    findings = assessment.findings()
    cavitation = [finding for finding in findings if finding.check.kind == AlertKind.CAVITATION]
    lost_m = {
        suspect.cause: suspect.margin_lost_m
        for suspect in suspects(assessment, cavitation, findings)
    }
    # 90 kPa are 9.19 m of water. With no flow, nothing tells a loss from a lower level.
    assert lost_m == pytest.approx({Cause.SUCTION_LOSS: 9.19, Cause.LOW_LEVEL: 9.19}, abs=0.4)


def test_a_tachometer_that_reads_zero_under_flow_leaves_vibration_judged():
    time_ms = DAY_MS * np.arange(60)
    vibration = np.random.default_rng(1).normal(np.where(time_ms < 40 * DAY_MS, 2e-3, 4e-3), 2e-5)
    channels = {
        Signal(Quantity.SPEED): np.zeros(time_ms.size),
        FLOW: np.full(time_ms.size, 0.02),
        POWER: np.full(time_ms.size, 15e3),
        VIBRATION: vibration,
    }
    findings = assess(time_ms, channels, pump=Pump()).findings()
    assert [finding.check.kind for finding in findings] == [AlertKind.VIBRATION]


def test_a_signal_that_is_normally_zero_has_no_drift():
    time_ms = DAY_MS * np.arange(60)
    channels = {FLOW: np.full(time_ms.size, 0.02), VIBRATION: np.zeros(time_ms.size)}
    spells = spells_of(assess(time_ms, channels))[VIBRATION]
    assert spells.time_ms.size > 20
    assert drift_of(VIBRATION, spells, None) is None


@pytest.mark.parametrize("level", [0.1, 0.3, 1 / 3, 0.5])
def test_a_constant_departure_is_no_trend(level):
    for size in range(6, 200):
        assert find_trend(DAY_MS * np.arange(float(size)), np.full(size, level)) is None, size
