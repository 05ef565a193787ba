"""`make bench-workers`: a full recompute on PostgreSQL, by one worker and by two."""

import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from assetapp.core.database.storage import open_database
from assetapp.core.settings import Settings
from assetapp.jobs.workers import SCHEMA, round_asker
from benchmarks.cluster import INITDB, running_cluster
from benchmarks.fleet import COMMAND, Fleet

_DONE = "SELECT count(*) FROM health_state WHERE last_reading_ms IS NOT NULL"
_FAILED = "SELECT error FROM health_state WHERE error != ''"
_RESULTS = "SELECT count(*), sum(head_m::numeric) FROM result"


def _recompute(fleet: Fleet, url: str, pumps: int, workers: int) -> tuple[float, object]:
    """The seconds from asking idle workers until the last pump is stored, and what was stored."""
    engine = open_database(Settings(home=fleet.home, database_url=url))
    environment = fleet.environment | {"ASSETAPP_DATABASE_URL": url}
    with ExitStack() as opened:
        opened.callback(engine.dispose)
        ask = opened.enter_context(round_asker(engine))
        watcher = opened.enter_context(psycopg.connect(url, autocommit=True))
        processes = []
        for _ in range(workers):
            process = opened.enter_context(subprocess.Popen([*COMMAND, "worker"], env=environment))
            opened.callback(process.terminate)
            processes.append(process)

        def wait_for(count: int, query: str) -> None:
            while watcher.execute(query).fetchone() != (count,):
                if watcher.execute(_FAILED).fetchone() or any(p.poll() for p in processes):
                    sys.exit("A worker failed.")
                time.sleep(0.1)

        wait_for(workers, f"SELECT count(*) FROM {SCHEMA}.procrastinate_workers")
        started = time.perf_counter()
        ask()
        wait_for(pumps, _DONE)
        return time.perf_counter() - started, watcher.execute(_RESULTS).fetchone()


def main(pumps: int = 20) -> None:
    if not (initdb := next(filter(None, map(shutil.which, INITDB)), None)):
        sys.exit("PostgreSQL is not installed.")
    with (
        TemporaryDirectory(prefix="assetapp-bench-") as folder,
        running_cluster(initdb, durable=True) as cluster,
        cluster.database() as loaded,
    ):
        fleet = Fleet(Path(folder, "fleet"), pumps, 8760)
        fleet.run("import", "readings", fleet.history)
        copy = fleet.run("copy-to-postgres", loaded)
        print(f"Copying and verifying {fleet.values:,} values: {copy.seconds:.0f} s", flush=True)
        runs = []
        for workers in (1, 2):
            with cluster.database(like=loaded) as url:
                runs.append(_recompute(fleet, url, pumps, workers))
                with psycopg.connect(url) as connection:
                    [(size,)] = connection.execute("SELECT pg_database_size(current_database())")
            print(f"{pumps} pumps by {workers}: {runs[-1][0]:.1f} s; {size / 1e6:.0f} MB on disk")
    (one_s, by_one), (two_s, by_two) = runs
    if by_one != by_two:
        sys.exit(f"The results differ: {by_one} and {by_two}.")
    print(f"Two workers are {one_s / two_s:.2f} times as fast as one.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
