"""`make bench`: speed at fleet size, as ratios measured in one run. It takes some minutes."""

import csv
import re
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable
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


def say(work: str, figure: float, aim: str, detail: str = "") -> None:
    sign, bound = aim.split()[:2]
    met = figure >= float(bound) if sign == "≥" else figure <= float(bound)
    print(
        f"| {work} | {figure:.3g} | {aim} | {'met' if met else 'MISSED'} | {detail} |", flush=True
    )


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _bare_import(fleet: Fleet) -> None:
    with fleet.history.open() as file, closing(sqlite3.connect(fleet.folder / "bare.db")) as bare:
        bare.execute("CREATE TABLE r (p INT, t INT, v REAL, PRIMARY KEY (p, t)) WITHOUT ROWID")
        next(rows := csv.reader(file))
        values = (
            (point + n, time_ms, float(cell))
            for when, tag, *cells in rows
            for point, time_ms in [
                (int(tag[2:]) * len(CHANNELS), int(datetime.fromisoformat(when).timestamp() * 1000))
            ]
            for n, cell in enumerate(cells)
        )
        with bare:
            bare.executemany("INSERT INTO r VALUES (?, ?, ?)", values)


def _bare_select(fleet: Fleet) -> None:
    with closing(sqlite3.connect(fleet.home / "assetapp.db")) as connection:
        found = connection.execute("SELECT point_id, time_ms, value FROM reading")
        while found.fetchmany(10_000):
            pass


def _after_a_day(fleet: Fleet) -> float:
    fleet.run("import", "readings", fleet.new_day)
    engine = open_database(Settings(home=fleet.home, database_url=None))
    try:
        return seconds(lambda: run_jobs(engine) and sys.exit("A job failed."))
    finally:
        engine.dispose()


def _bulk(small: Fleet, large: Fleet) -> None:
    ours, bare = (
        large.run("import", "readings", large.history),
        seconds(lambda: _bare_import(large)),
    )
    say(
        "Import, over a bare one",
        ours.seconds / bare,
        "≤ 2.5",
        f"{ours.seconds:.0f} s for {large.values:,} values",
    )
    ours, bare = large.run("run"), seconds(lambda: _bare_select(large))
    size = f"{(large.home / 'assetapp.db').stat().st_size / 1e6:.0f} MB on disk"
    say(
        "Recompute, over a bare SELECT",
        ours.seconds / bare,
        "≤ 15",
        f"{ours.seconds:.0f} s; {size}",
    )
    say("Recompute, memory", ours.megabytes, "≤ 1000 MB")
    small.run("import", "readings", small.history)
    small.run("run")
    short, long = _after_a_day(small), _after_a_day(large)
    say("Jobs after a new day, at ten times the history", long / short, "≤ 1.5", f"{long:.1f} s")


def _pages(small: crowd.Server, large: crowd.Server) -> None:
    for name, path in _PAGES.items():
        turns = [[seconds(partial(one.open, path)) for one in (small, large)] for _ in range(15)]
        short, long = np.median(turns, axis=0)
        say(f"{name}, at ten times the history", long / short, "≤ 1.5", f"{long * 1000:.0f} ms")
    figures = re.findall(r"data-figure='([^']*)'", large.open(_PAGES["Pump page"]))
    say(
        "A year's largest chart",
        max(map(len, figures)) / 1000,
        "≤ 300 kB",
        f"{len(figures)} charts on the page",
    )


def _crowded(server: crowd.Server, small: Fleet, large: Fleet, pumps: int) -> None:
    def import_and_recompute() -> None:
        # A tenth of a year's readings, from before those that it has.
        older = re.sub(r"(?m)^\d{4}", "2020", small.history.read_text())
        (file := small.folder / "older.csv").write_text(older)
        large.run("import", "readings", file)
        large.run("run")

    idle, _errors = server.inspect_during(lambda: time.sleep(40), pumps)
    busy, errors = server.inspect_during(import_and_recompute, pumps)
    usual, slow = np.percentile(idle, 95), np.percentile(busy, 95)
    say(
        "Saving an inspection, p95 under load over idle",
        slow / usual,
        "≤ 5",
        f"{usual:.2f} s idle; {len(busy)} saves",
    )
    say("Saves that failed", errors, "≤ 0")


def _physics() -> None:
    each_us = physics.measure()
    say(
        "Physics, times faster than a scalar loop",
        each_us["scalar"] / each_us["ours"],
        "≥ 100",
        f"{each_us['ours']:.2f} µs a reading",
    )
    say("Physics, times faster than EPANET", each_us["epanet"] / each_us["ours"], "≥ 1")


def main(pumps: int = 100) -> None:
    print("| Work | Measured | Aim | | Detail |\n|---|---|---|---|---|")
    heavy = "import sys, assetapp.cli; print(len({'pandas', 'sklearn'} & set(sys.modules)))"
    say(
        "Heavy libraries that --help loads",
        int(subprocess.check_output([sys.executable, "-c", heavy])),
        "≤ 0",
    )
    with TemporaryDirectory(prefix="assetapp-bench-") as folder:
        small, large = (
            Fleet(Path(folder, "small"), pumps, 876),
            Fleet(Path(folder, "large"), pumps, 8760),
        )
        _bulk(small, large)
        for fleet in (small, large):
            fleet.run(
                "user",
                "add",
                crowd.EMAIL,
                "--role",
                "admin",
                "--password-stdin",
                typed=crowd.PASSWORD.encode(),
            )
        with crowd.serving(large) as server:
            with crowd.serving(small) as other:
                time.sleep(15)  # for the jobs that a server runs as it starts
                say("The idle server", server.megabytes, "≤ 300 MB")
                _pages(other, server)
            _crowded(server, small, large, pumps)
    _physics()  # Last, as a child process is charged with the memory that ours has ever had.


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
