"""Three data sets that no setting was chosen on, and that each fit the checks only in part."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.methods import Method, Row, Run, scored

_LEAKAGE_GRADES = (0, 1, 2)  # none, weak and severe
_NORMAL_CURRENT_ROWS = 400


def _times_every(step: str, count: int) -> pd.Series:
    """Evenly spaced times, for a data set that has none of its own."""
    return pd.Series(pd.date_range("2020-01-01", periods=count, freq=step))


def machine_temperature(folder: Path, method: Method) -> Iterator[Row]:
    """NAB's machine temperature: the labelled windows that are hit, and the alarms outside them.

    The unit is not stated. It is read as a bearing's °F, so that no fixed limit is broken.
    """
    table = pd.read_csv(folder / "machine_temperature.csv", parse_dates=["timestamp"])
    run = Run(table["timestamp"], pd.DataFrame({"bearing temperature [F]": table["value"]}))
    flags = scored(method, run)
    times = run.time[run.baseline_rows :]
    windows = pd.read_csv(folder / "anomaly_windows.csv", parse_dates=["start", "end"])
    in_window = np.array([times.between(start, end) for start, end in windows.to_numpy()])
    windows_hit = (in_window & flags).any(axis=1).sum()
    alarm_begins = flags & ~np.r_[False, flags[:-1]]
    false_alarms = (alarm_begins & ~in_window.any(axis=0)).sum()
    yield (
        f"NAB: windows hit, of {len(windows)}; alarms outside them",
        f"{windows_hit}; {false_alarms}",
    )


def leakage(folder: Path, method: Method) -> Iterator[Row]:
    """The hydraulic rig: the share of cycles that are flagged at each grade of pump leakage.

    Each state of the cooler is a run, which learns from the cycles before its first leak. The set
    gives the efficiency but not what it came from, so it is passed as the input power of a fixed
    duty.
    """
    runs = []
    for _cooler, block in pd.read_csv(folder / "cycles.csv").groupby("cooler_pct"):
        cycles = block.reset_index()
        readings = pd.DataFrame(
            {
                "power [kW]": 100 / cycles["efficiency_factor_pct"],
                "flow [L/s]": 10,
                "suction pressure [bar]": 0,
                "discharge pressure [bar]": 1,
                "vibration [mm/s]": cycles["vibration_mm_s"],
            }
        )
        labels = cycles["pump_leakage"]
        first_leak = int(np.argmax(labels > 0))
        times = _times_every("60s", len(cycles))
        runs.append(Run(times, readings, labels, baseline_rows=first_leak))
    flags = np.concatenate([scored(method, run) for run in runs])
    grades = np.concatenate([run.scored_labels for run in runs])
    yield (
        "Hydraulic rig: cycles flagged with no, weak and severe leakage",
        "; ".join(f"{flags[grades == grade].mean():.0%}" for grade in _LEAKAGE_GRADES),
    )


def cavitation_current(folder: Path, method: Method) -> Iterator[Row]:
    """A motor's current: the share of rows that are flagged in each of three recordings.

    Each recording is put after the first normal rows. The set has no times, so one row a second is
    assumed.
    """

    def current_in(name: str) -> pd.Series:
        return pd.read_csv(folder / f"{name}.csv")["current_pct"]

    normal = current_in("normal")
    baseline = normal[:_NORMAL_CURRENT_ROWS]
    shares = []
    for later in (normal[_NORMAL_CURRENT_ROWS:], current_in("cavitation"), current_in("dry_run")):
        readings = pd.DataFrame({"current [A]": np.r_[baseline, later]})
        run = Run(_times_every("1s", len(readings)), readings, baseline_rows=_NORMAL_CURRENT_ROWS)
        shares.append(scored(method, run).mean())
    yield (
        "Motor current: rows flagged when normal, cavitating and empty",
        "; ".join(f"{share:.0%}" for share in shares),
    )
