"""SKAB, a water-pump rig with labelled faults, by its official protocol."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats
from analytics.condition import model, samples
from benchmarks.methods import Method, Row, Run, scored, shipped

_HEADERS = {
    "Accelerometer1RMS": "acceleration 1 [g]",
    "Accelerometer2RMS": "acceleration 2 [g]",
    "Current": "current [A]",
    "Pressure": "discharge pressure [bar]",
    "Temperature": "motor temperature [C]",
    "Thermocouple": "liquid temperature [C]",
    "Voltage": "voltage [V]",
    "Volume Flow RateRMS": "flow [L/min]",
}
# The settings to which the score is most sensitive, each about its shipped value.
_SIGMAS = (3.5, 4.0, 5.0)
_SUDDEN_FALLS = (0.01, 0.015, 0.025)
_SUDDEN_RISES = (0.02, 0.03, 0.05)


def _read_run(path: Path) -> Run:
    table = pd.read_csv(path, sep=";")
    readings = table[list(_HEADERS)].rename(columns=_HEADERS)
    return Run(table["datetime"], readings, labels=table.get("anomaly"))


def _labelled_runs(folder: Path) -> list[Run]:
    runs = [_read_run(path) for path in sorted(folder.glob("*/*.csv"))]
    return [run for run in runs if run.labels is not None]


def _confusion(method: Method, run: Run) -> Floats:
    """Four counts of rows: faulty and flagged, faulty and missed, false alarms, and passes."""
    flags = scored(method, run)
    faulty = run.scored_labels > 0
    hits = faulty & flags
    misses = faulty & ~flags
    false_alarms = ~faulty & flags
    passes = ~faulty & ~flags
    return floats([hits.sum(), misses.sum(), false_alarms.sum(), passes.sum()])


def _f1(confusion: Floats) -> Floats:
    """The F1 score of the four counts along the last axis."""
    hits, misses, false_alarms, _passes = np.moveaxis(confusion, -1, 0)
    return floats(hits / (hits + (misses + false_alarms) / 2))


def _false_alarm_rate(confusion: Floats) -> float:
    _hits, _misses, false_alarms, passes = confusion
    return float(false_alarms / (false_alarms + passes))


def _miss_rate(confusion: Floats) -> float:
    hits, misses, _false_alarms, _passes = confusion
    return float(misses / (hits + misses))


def skab(folder: Path, method: Method) -> Iterator[Row]:
    """A method's scores on the labelled runs together, on the healthy run, and on cavitation."""
    runs = _labelled_runs(folder)
    confusion = np.sum([_confusion(method, run) for run in runs], axis=0)
    yield f"SKAB, {len(runs)} runs: F1", f"{_f1(confusion):.3f}"
    yield "… healthy rows flagged", f"{_false_alarm_rate(confusion):.1%}"
    yield "… faulty rows missed", f"{_miss_rate(confusion):.1%}"
    healthy = _read_run(folder / "anomaly-free" / "anomaly-free.csv")
    yield "SKAB anomaly-free run: rows flagged", f"{scored(method, healthy).mean():.1%}"
    drained = _read_run(folder / "other" / "12.csv")
    named = method is shipped and "cavitation" in "".join(drained.findings())
    yield "SKAB other/12 named cavitation", "yes" if named else "no"


def left_out(folder: Path) -> str:
    """Score each run with the settings that do best on all the others, and say how that went."""
    runs = _labelled_runs(folder)
    by_setting = []
    for sigmas, fall, rise in product(_SIGMAS, _SUDDEN_FALLS, _SUDDEN_RISES):
        watch = replace(samples.FLOW_WATCH, sudden_fall=fall, sudden_rise=rise)
        with patch.object(model, "SIGMAS", sigmas), patch.object(samples, "FLOW_WATCH", watch):
            by_setting.append([_confusion(shipped, run) for run in runs])
    confusions = floats(by_setting)  # Its axes are the setting, the run and the four counts.
    of_all_runs = confusions.sum(axis=1, keepdims=True)
    best_setting_by_run = _f1(of_all_runs - confusions).argmax(axis=0)
    pooled = confusions[best_setting_by_run, np.arange(len(runs))].sum(axis=0)
    return (
        f"SKAB, leaving each run out: F1 {_f1(pooled):.3f}, with {_false_alarm_rate(pooled):.1%} "
        f"of healthy rows flagged. The {len(by_setting)} settings tried give "
        f"{_f1(of_all_runs).min():.3f} to {_f1(of_all_runs).max():.3f}."
    )
