"""Score the shipped checks on public and simulated data; see docs/reference/scorecard.md."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from benchmarks import ims, other_rigs, skab
from benchmarks.methods import METHODS, Method
from benchmarks.simulated import LOGGED_H, WEEKLY_H, simulated

# Each data set's folder, and the function that scores a method on it.
_DATA_SETS = {
    "skab": skab.skab,
    "ims-bearings": ims.ims,
    "nab-machine-temperature": other_rigs.machine_temperature,
    "hydraulic-rig": other_rigs.leakage,
    "cavitation-current": other_rigs.cavitation_current,
}
# The checks were tuned on seeds under 200.
_SEEDS = range(1000, 1025)


def _print_table(rows: Iterable[list[str]]) -> None:
    """Print rows as a Markdown table. The first is its header."""
    header, *body = rows
    for row in (header, ["---"] * len(header), *body):
        print("|", " | ".join(row), "|")
    print(flush=True)


def _print_columns(title: str, columns: Mapping[str, Mapping[str, str]]) -> None:
    """Print named columns side by side. Each gives a result for the same measures."""
    rows = [[title, *columns]]
    measures = next(iter(columns.values()))
    for measure in measures:
        rows.append([measure, *(column[measure] for column in columns.values())])
    _print_table(rows)


def _results_of(method: Method, data: Path) -> dict[str, str]:
    results: dict[str, str] = {}
    for folder, score in _DATA_SETS.items():
        results.update(score(data / folder, method))
    return results


def main(data: Path) -> None:
    missing = [name for name in _DATA_SETS if not (data / name).is_dir()]
    if missing:
        sys.exit(f"{data} has no folder {', '.join(missing)}.")
    _print_columns("Measure", {name: _results_of(method, data) for name, method in METHODS.items()})
    _print_table(ims.forecasts(data / "ims-bearings"))
    print(skab.left_out(data / "skab"), end="\n\n", flush=True)
    _print_columns(
        "Simulated",
        {
            "Every 3 hours": simulated(_SEEDS, LOGGED_H),
            "Weekly, by hand": simulated(_SEEDS, WEEKLY_H),
        },
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
