"""The IMS bearings, run to failure: hours of warning, and forecasts."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.constants import g

from analytics.arrays import BEGINNING_MS, HOUR_MS, Ints
from analytics.condition.assessment import Assessment, Memory
from analytics.condition.baseline import Period
from analytics.condition.drift import drift_of, spells_of
from analytics.condition.rules import Limits
from analytics.performance import compute_performance
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from analytics.timeline import Timeline
from benchmarks.methods import Method, Row, Run

# The numbers of the test and of the bearing.
_FAILED_BEARINGS = ((1, 3), (1, 4), (2, 1))
_HEADER = "acceleration [g]"
_SIGNAL = Signal(Quantity.ACCELERATION)
_ROWS_AN_HOUR = 6


class _Outcome(NamedTuple):
    """How one forecast compared with what happened."""

    lead_ms: int
    error_ms: int  # positive if the forecast was too late
    interval_held: bool


def _runs(folder: Path) -> Iterator[tuple[str, Run]]:
    """The name and the readings of each bearing that failed."""
    for test, bearing in _FAILED_BEARINGS:
        table = pd.read_csv(folder / f"test{test}.csv")
        level = table[f"b{bearing}_std"]
        # The last rows may be of the stopped rig.
        last_running = level.index[level > 0.2 * level.median()][-1]
        table = table.loc[:last_running]
        readings = pd.DataFrame({_HEADER: table[level.name]})
        yield f"IMS test {test}, bearing {bearing}", Run(table["timestamp"], readings)


def _times_ms(run: Run) -> Ints:
    return np.asarray(pd.to_datetime(run.time).to_numpy("datetime64[ms]"), dtype=np.int64)


def ims(folder: Path, method: Method) -> Iterator[Row]:
    """Each bearing's hours of warning, counted from the start of the last unbroken run of flags."""
    for name, run in _runs(folder):
        flags = method(run)
        time_ms = _times_ms(run)
        last_unflagged = int(np.flatnonzero(~flags)[-1])
        warning_row = min(last_unflagged + 1, flags.size - 1)
        warning_h = (time_ms[-1] - time_ms[warning_row]) / HOUR_MS
        early_flags = flags[run.baseline_rows : flags.size // 2].sum()
        measure = f"{name}: hours of warning; flags in the first half"
        yield measure, f"{warning_h:.0f}; {early_flags}"


def forecasts(folder: Path) -> Iterator[list[str]]:
    """A table of how well each bearing was forecast, with its header first."""
    yield ["Bearing", "Forecasts", "Median lead, h", "Median error, h", "Too late", "Interval held"]
    for name, run in _runs(folder):
        outcomes = list(_outcomes(run))
        too_late = [outcome for outcome in outcomes if outcome.error_ms > 0]
        held = [outcome for outcome in outcomes if outcome.interval_held]
        yield [
            name,
            str(len(outcomes)),
            _median_hours([outcome.lead_ms for outcome in outcomes]),
            _median_hours([outcome.error_ms for outcome in outcomes]),
            str(len(too_late)),
            str(len(held)),
        ]


def _outcomes(run: Run) -> Iterator[_Outcome]:
    """Each six-hourly forecast against when the hourly median reached the limit, or the end."""
    time_ms, first_rows = np.unique(_times_ms(run), return_index=True)
    level_m_s2 = g * run.readings[_HEADER].iloc[first_rows]
    hourly_m_s2 = level_m_s2.rolling(_ROWS_AN_HOUR).median().to_numpy()
    pump = Pump()
    timeline = Timeline({_SIGNAL: (time_ms, level_m_s2.to_numpy())}, pump, look_ahead=False)
    memory = Memory(periods=[Period(BEGINNING_MS, int(time_ms[run.baseline_rows - 1]))])
    assessment = Assessment(pump, Limits(), timeline, compute_performance(pump, timeline), memory)
    spells = spells_of(assessment)[_SIGNAL]
    for now_ms in spells.time_ms[:-1]:
        drift = drift_of(_SIGNAL, spells.part(spells.time_ms <= now_ms), None)
        if not (drift and drift.forecast):
            continue
        forecast = drift.forecast
        over_limit_ms = time_ms[(time_ms > now_ms) & (hourly_m_s2 >= drift.limit)]
        true_ms = over_limit_ms.min(initial=time_ms[-1])
        yield _Outcome(
            lead_ms=true_ms - now_ms,
            error_ms=forecast.likely_ms - true_ms,
            interval_held=forecast.earliest_ms <= true_ms <= forecast.latest_ms,
        )


def _median_hours(spans_ms: list[int]) -> str:
    """The median size of some spans of time, in hours; blank if there are none."""
    return f"{np.median(np.abs(spans_ms)) / HOUR_MS:.0f}" if spans_ms else ""
