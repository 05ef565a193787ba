"""`make bench`: speed at fleet size, as ratios measured in one run. It takes some minutes."""

import csv
import re
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from assetapp.core.database.storage import open_database
from assetapp.core.settings import Settings
from assetapp.jobs.run import run_jobs
from benchmarks import crowd, physics
from benchmarks.fleet import CHANNELS, Fleet

_PAGES = {"Dashboard": "/", "Pump page": "/assets/2", "Order list": "/orders"}
_PAGE_LOADS = 15
_YEAR_H = 8760
# The time for the jobs that a server runs as it starts.
_SETTLING_S = 15
# How long inspections are timed with nothing else going on.
_IDLE_S = 40


def report(work: str, figure: float, aim: str, detail: str = "") -> None:
    """Print a row of the table. An aim is "≥" or "≤", a number, and perhaps a unit."""
    sign, bound, *_unit = aim.split()
    met = figure >= float(bound) if sign == "≥" else figure <= float(bound)
    verdict = "met" if met else "MISSED"
    print(f"| {work} | {figure:.3g} | {aim} | {verdict} | {detail} |", flush=True)


def seconds(work: Callable[[], object]) -> float:
    """How long a call takes."""
    started_s = time.perf_counter()
    work()
    return time.perf_counter() - started_s


def _bare_import(fleet: Fleet) -> None:
    """The least that an import must do: parse the history and insert it, with no checks."""

    def readings() -> Iterator[tuple[int, int, float]]:
        with fleet.history.open() as file:
            rows = csv.reader(file)
            next(rows)  # the header
            for time_text, tag, *cells in rows:
                first_point = int(tag.removeprefix("P-")) * len(CHANNELS)
                time_ms = int(datetime.fromisoformat(time_text).timestamp() * 1000)
                for point, cell in enumerate(cells, start=first_point):
                    yield point, time_ms, float(cell)

    with closing(sqlite3.connect(fleet.folder / "bare.db")) as connection:
        connection.execute(
            "CREATE TABLE reading (point INT, time_ms INT, value REAL,"
            " PRIMARY KEY (point, time_ms)) WITHOUT ROWID"
        )
        with connection:
            connection.executemany("INSERT INTO reading VALUES (?, ?, ?)", readings())


def _bare_select(fleet: Fleet) -> None:
    """The least that a recompute must do: fetch every reading."""
    with closing(sqlite3.connect(fleet.home / "assetapp.db")) as connection:
        cursor = connection.execute("SELECT point_id, time_ms, value FROM reading")
        while cursor.fetchmany(10_000):
            pass


def _jobs_after_a_day_s(fleet: Fleet) -> float:
    """How long the jobs take once a new day's readings have come in."""
    fleet.run("import", "readings", fleet.new_day)
    engine = open_database(Settings(home=fleet.home, database_url=None))

    def run_all_jobs() -> None:
        failures = run_jobs(engine)
        if failures:
            sys.exit("A job failed.")

    try:
        return seconds(run_all_jobs)
    finally:
        engine.dispose()


def _measure_start_up() -> None:
    script = "import sys, assetapp.cli; print(len({'pandas', 'sklearn'} & set(sys.modules)))"
    loaded = int(subprocess.check_output([sys.executable, "-c", script]))
    report("Heavy libraries that --help loads", loaded, "≤ 0")


def _measure_bulk_work(small: Fleet, large: Fleet) -> None:
    imported = large.run("import", "readings", large.history)
    bare_s = seconds(lambda: _bare_import(large))
    detail = f"{imported.seconds:.0f} s for {large.value_count:,} values"
    report("Import, over a bare one", imported.seconds / bare_s, "≤ 2.5", detail)

    recomputed = large.run("run")
    bare_s = seconds(lambda: _bare_select(large))
    disk_mb = (large.home / "assetapp.db").stat().st_size / 1e6
    detail = f"{recomputed.seconds:.0f} s; {disk_mb:.0f} MB on disk"
    report("Recompute, over a bare SELECT", recomputed.seconds / bare_s, "≤ 15", detail)
    report("Recompute, memory", recomputed.megabytes, "≤ 1000 MB")

    small.run("import", "readings", small.history)
    small.run("run")
    small_s = _jobs_after_a_day_s(small)
    large_s = _jobs_after_a_day_s(large)
    work = "Jobs after a new day, at ten times the history"
    report(work, large_s / small_s, "≤ 1.5", f"{large_s:.1f} s")


def _measure_pages(small: crowd.Server, large: crowd.Server) -> None:
    for name, path in _PAGES.items():
        small_times_s = []
        large_times_s = []
        # The servers take turns, so that a change in the machine's load falls on both.
        for _ in range(_PAGE_LOADS):
            small_times_s.append(seconds(partial(small.open, path)))
            large_times_s.append(seconds(partial(large.open, path)))
        small_s = float(np.median(small_times_s))
        large_s = float(np.median(large_times_s))
        work = f"{name}, at ten times the history"
        report(work, large_s / small_s, "≤ 1.5", f"{large_s * 1000:.0f} ms")
    charts = re.findall(r"data-figure='([^']*)'", large.open(_PAGES["Pump page"]))
    largest_kb = max(len(chart) for chart in charts) / 1000
    report("A year's largest chart", largest_kb, "≤ 300 kB", f"{len(charts)} charts on the page")


def _measure_saving_under_load(
    server: crowd.Server, small: Fleet, large: Fleet, pumps: int
) -> None:
    def import_and_recompute() -> None:
        # The small fleet's readings, moved to a year before those that the large one has.
        older = small.folder / "older.csv"
        older.write_text(re.sub(r"(?m)^\d{4}", "2020", small.history.read_text()))
        large.run("import", "readings", older)
        large.run("run")

    idle = server.inspect_during(lambda: time.sleep(_IDLE_S), pumps)
    busy = server.inspect_during(import_and_recompute, pumps)
    idle_s = float(np.percentile(idle.seconds, 95))
    busy_s = float(np.percentile(busy.seconds, 95))
    detail = f"{idle_s:.2f} s idle; {len(busy.seconds)} saves"
    report("Saving an inspection, p95 under load over idle", busy_s / idle_s, "≤ 5", detail)
    report("Saves that failed", busy.failures, "≤ 0")


def _measure_physics() -> None:
    times_us = physics.measure()
    ours_us = times_us["ours"]
    work = "Physics, times faster than a scalar loop"
    report(work, times_us["scalar"] / ours_us, "≥ 100", f"{ours_us:.2f} µs a reading")
    report("Physics, times faster than EPANET", times_us["epanet"] / ours_us, "≥ 1")


def _add_administrator(fleet: Fleet) -> None:
    arguments = ["user", "add", crowd.EMAIL, "--role", "admin", "--password-stdin"]
    fleet.run(*arguments, typed=crowd.PASSWORD.encode())


def main(pumps: int = 100) -> None:
    print("| Work | Measured | Aim | | Detail |\n|---|---|---|---|---|")
    _measure_start_up()
    with TemporaryDirectory(prefix="assetapp-bench-") as folder:
        small = Fleet(Path(folder, "small"), pumps, hours=_YEAR_H // 10)
        large = Fleet(Path(folder, "large"), pumps, hours=_YEAR_H)
        _measure_bulk_work(small, large)
        _add_administrator(small)
        _add_administrator(large)
        with crowd.serving(large) as large_server:
            with crowd.serving(small) as small_server:
                time.sleep(_SETTLING_S)
                report("The idle server", large_server.megabytes, "≤ 300 MB")
                _measure_pages(small_server, large_server)
            _measure_saving_under_load(large_server, small, large, pumps)
    # This comes last, as a child process is charged with the most memory that ours has ever had.
    _measure_physics()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
