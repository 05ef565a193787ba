"""Sharing the jobs among `assetapp worker` processes, on PostgreSQL.

What is to be done is always read from our own tables, so the queue holds nothing that matters:
a task that is lost with its worker is queued again at the next round.
"""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import procrastinate
import sqlalchemy as sa
from procrastinate.exceptions import AlreadyEnqueued
from procrastinate.jobs import Status
from procrastinate.schema import SchemaManager
from sqlmodel import Session

from assetapp.condition.health.refresh import stale_assets
from assetapp.core.database.transactions import writing
from assetapp.core.language.locale import use_locale
from assetapp.core.settings import Settings
from assetapp.core.values.times import utc_now
from assetapp.gateways.imports import uploads
from assetapp.jobs import run
from assetapp.plant.accounts.organisation import locale_for

# Each version of the library gets a queue of its own, which so needs no migration.
SCHEMA = "queue_" + version("procrastinate").replace(".", "_")
_SILENT_WORKER_S = 60
# A person waits for an import. A round goes first too, as it is what finds one.
_PRIORITY = {"round": 2, "import": 1}


def _connection(engine: sa.Engine) -> dict[str, Any]:
    """The connector's arguments. The queue's tables are made on first use."""
    with Session(engine) as session, writing(session):
        if not sa.inspect(connection := session.connection()).has_schema(SCHEMA):
            connection.exec_driver_sql(f"CREATE SCHEMA {SCHEMA}; SET LOCAL search_path = {SCHEMA}")
            connection.exec_driver_sql(SchemaManager.get_schema().replace("%", "%%"))
    url = engine.url.set(drivername="postgresql").render_as_string(hide_password=False)
    return {
        "conninfo": url,
        "kwargs": {"options": f"-c search_path={SCHEMA}"},
        "min_size": 1,
        "max_size": 3,
    }


@contextmanager
def round_asker(engine: sa.Engine) -> Iterator[Callable[[], None]]:
    """Gives a function that asks the workers for a round. Any number of askers make one."""
    app = procrastinate.App(connector=procrastinate.SyncPsycopgConnector(**_connection(engine)))

    def ask() -> None:
        with suppress(AlreadyEnqueued):
            app.configure_task("round", queueing_lock="round", priority=_PRIORITY["round"]).defer()

    with app.open():
        yield ask


def work(engine: sa.Engine, settings: Settings) -> None:
    """Do one task at a time until told to stop."""
    app = procrastinate.App(connector=procrastinate.PsycopgConnector(**_connection(engine)))
    jobs = run.jobs(settings)
    jobs["health"] = replace(jobs["health"], work=run.after_assets)

    def tasks() -> list[tuple[str, Any]]:
        with Session(engine) as session:
            return [
                *(("import", one) for one in uploads.waiting(session, utc_now(), new_too=True)),
                *(("asset", one) for one in stale_assets(session, utc_now())),
                *(("job", name) for name in jobs if name not in run.WITH_FOLDERS),
            ]

    @app.task(name="round")
    async def hand_out() -> None:
        manager = app.job_manager
        for lost in await manager.get_stalled_jobs(seconds_since_heartbeat=_SILENT_WORKER_S):
            with suppress(procrastinate.exceptions.ConnectorException):  # Another worker was first.
                await manager.finish_job(lost, Status.FAILED, delete_job=True)
        for name, which in await asyncio.to_thread(tasks):
            lock = f"{name}:{which}"
            task = app.configure_task(
                name, lock=lock, queueing_lock=lock, priority=_PRIORITY.get(name, 0)
            )
            with suppress(AlreadyEnqueued):
                await task.defer_async(which=which)

    @app.task(name="import")
    def import_file(which: int) -> None:
        uploads.run_import(engine, which)

    @app.task(name="asset")
    def refresh_asset(which: int) -> None:
        started = time.monotonic()
        with Session(engine) as session, use_locale(locale_for(session)):
            run.refresh_asset(session, which, utc_now())
            run.note_run(session, run.PULSE, started, [])

    @app.task(name="job")
    def run_job(which: str) -> None:
        run.run_job(engine, which, jobs[which])

    app.run_worker(
        delete_jobs="always",
        stalled_worker_timeout=_SILENT_WORKER_S,
        fetch_job_polling_interval=1,
    )
