"""`make bench-workers`: a full recompute on PostgreSQL, by one worker and by two."""

import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psycopg

from assetapp.core.database.storage import open_database
from assetapp.core.settings import Settings
from assetapp.jobs.workers import SCHEMA, round_asker
from benchmarks.cluster import INITDB, Cluster, running_cluster
from benchmarks.fleet import COMMAND, Fleet

_DONE = "SELECT count(*) FROM health_state WHERE last_reading_ms IS NOT NULL"
_FAILED = "SELECT error FROM health_state WHERE error != ''"
_RESULTS = "SELECT count(*), sum(head_m::numeric) FROM result"


class _Recompute(NamedTuple):
    seconds: float  # from asking the idle workers until the last pump is stored
    checksum: object  # of the stored results


def _recompute(fleet: Fleet, url: str, pumps: int, workers: int) -> _Recompute:
    """Have so many workers recompute every pump in the database at `url`."""
    engine = open_database(Settings(home=fleet.home, database_url=url))
    environment = fleet.environment | {"ASSETAPP_DATABASE_URL": url}
    with ExitStack() as opened:
        opened.callback(engine.dispose)
        ask_for_round = opened.enter_context(round_asker(engine))
        watcher = opened.enter_context(psycopg.connect(url, autocommit=True))
        processes = []
        for _ in range(workers):
            process = opened.enter_context(subprocess.Popen([*COMMAND, "worker"], env=environment))
            opened.callback(process.terminate)
            processes.append(process)

        def wait_for(count: int, query: str) -> None:
            while watcher.execute(query).fetchone() != (count,):
                a_worker_died = any(process.poll() for process in processes)
                if a_worker_died or watcher.execute(_FAILED).fetchone():
                    sys.exit("A worker failed.")
                time.sleep(0.1)

        wait_for(workers, f"SELECT count(*) FROM {SCHEMA}.procrastinate_workers")
        started_s = time.perf_counter()
        ask_for_round()
        wait_for(pumps, _DONE)
        seconds = time.perf_counter() - started_s
        return _Recompute(seconds, checksum=watcher.execute(_RESULTS).fetchone())


def _measure_on_copy(
    cluster: Cluster, loaded_url: str, fleet: Fleet, pumps: int, workers: int
) -> _Recompute:
    """Recompute a fresh copy of the loaded database, and print what it took."""
    with cluster.database(like=loaded_url) as url:
        recompute = _recompute(fleet, url, pumps, workers)
        with psycopg.connect(url) as connection:
            [(size_bytes,)] = connection.execute("SELECT pg_database_size(current_database())")
    disk_mb = size_bytes / 1e6
    print(f"{pumps} pumps by {workers}: {recompute.seconds:.1f} s; {disk_mb:.0f} MB on disk")
    return recompute


def _find_initdb() -> str:
    for candidate in INITDB:
        if path := shutil.which(candidate):
            return path
    sys.exit("PostgreSQL is not installed.")


def main(pumps: int = 20) -> None:
    with (
        TemporaryDirectory(prefix="assetapp-bench-") as folder,
        running_cluster(_find_initdb(), durable=True) as cluster,
        cluster.database() as loaded_url,
    ):
        fleet = Fleet(Path(folder, "fleet"), pumps, hours=8760)
        fleet.run("import", "readings", fleet.history)
        copy_s = fleet.run("copy-to-postgres", loaded_url).seconds
        print(f"Copying and verifying {fleet.value_count:,} values: {copy_s:.0f} s", flush=True)
        by_one = _measure_on_copy(cluster, loaded_url, fleet, pumps, workers=1)
        by_two = _measure_on_copy(cluster, loaded_url, fleet, pumps, workers=2)
    if by_one.checksum != by_two.checksum:
        sys.exit(f"The results differ: {by_one.checksum} and {by_two.checksum}.")
    print(f"Two workers are {by_one.seconds / by_two.seconds:.2f} times as fast as one.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
