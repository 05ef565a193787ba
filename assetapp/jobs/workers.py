"""Sharing the jobs among `assetapp worker` processes, on PostgreSQL.

What is to be done is always read from our own tables, so the queue holds nothing that matters:
a task that is lost with its worker is queued again at the next round.
"""

import asyncio
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from typing import Any, NamedTuple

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

# Each version of the library gets a queue of its own, so that the queue needs no migration.
SCHEMA = "queue_" + version("procrastinate").replace(".", "_")
# A worker that has sent no heartbeat for this long is taken for dead.
_SILENT_WORKER_S = 60
# A person waits for an import. A round goes first too, as it is what finds one.
_PRIORITY = {"round": 2, "import": 1}


class _Task(NamedTuple):
    """An import or an asset by its id, or a job by its name."""

    kind: str
    which: int | str


def _create_queue(engine: sa.Engine) -> None:
    """Make the queue's tables, unless they are there."""
    with Session(engine) as session, writing(session):
        connection = session.connection()
        if not sa.inspect(connection).has_schema(SCHEMA):
            connection.exec_driver_sql(f"CREATE SCHEMA {SCHEMA}; SET LOCAL search_path = {SCHEMA}")
            # The driver would take a lone % for a parameter.
            connection.exec_driver_sql(SchemaManager.get_schema().replace("%", "%%"))


def _connector_arguments(engine: sa.Engine) -> dict[str, Any]:
    url = engine.url.set(drivername="postgresql").render_as_string(hide_password=False)
    return {
        "conninfo": url,
        "kwargs": {"options": f"-c search_path={SCHEMA}"},
        "min_size": 1,
        "max_size": 3,
    }


@contextmanager
def round_asker(engine: sa.Engine) -> Iterator[Callable[[], None]]:
    """Give a function that asks the workers for a round: a look for all that is to be done.

    However many ask, only one round waits in the queue.
    """
    _create_queue(engine)
    connector = procrastinate.SyncPsycopgConnector(**_connector_arguments(engine))
    app = procrastinate.App(connector=connector)

    def ask() -> None:
        with suppress(AlreadyEnqueued):
            app.configure_task("round", queueing_lock="round", priority=_PRIORITY["round"]).defer()

    with app.open():
        yield ask


def work(engine: sa.Engine, settings: Settings) -> None:
    """Do one task at a time until told to stop."""
    _create_queue(engine)
    connector = procrastinate.PsycopgConnector(**_connector_arguments(engine))
    app = procrastinate.App(connector=connector)
    jobs = run.jobs(settings)
    # Each asset is a task of its own here, which leaves the health job only its last steps.
    jobs["health"] = replace(jobs["health"], work=run.after_assets)

    @app.task(name="round")
    async def hand_out() -> None:
        await _drop_lost_tasks(app)
        for task in await asyncio.to_thread(_tasks_due, engine, jobs):
            await _queue(app, task)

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


def _tasks_due(engine: sa.Engine, job_names: Iterable[str]) -> list[_Task]:
    with Session(engine) as session:
        import_ids = uploads.waiting_import_ids(session, utc_now(), new_too=True)
        tasks = [_Task("import", import_id) for import_id in import_ids]
        tasks += [_Task("asset", asset_id) for asset_id in stale_assets(session, utc_now())]
    tasks += [_Task("job", name) for name in job_names if name not in run.WITH_FOLDERS]
    return tasks


async def _drop_lost_tasks(app: procrastinate.App) -> None:
    """Delete the tasks of dead workers, whose locks would keep the same work from running."""
    manager = app.job_manager
    for lost in await manager.get_stalled_jobs(seconds_since_heartbeat=_SILENT_WORKER_S):
        with suppress(procrastinate.exceptions.ConnectorException):  # Another worker was first.
            await manager.finish_job(lost, Status.FAILED, delete_job=True)


async def _queue(app: procrastinate.App, task: _Task) -> None:
    """Queue a task, unless it is waiting already. It never runs on two workers at once."""
    lock = f"{task.kind}:{task.which}"
    deferrer = app.configure_task(
        task.kind, lock=lock, queueing_lock=lock, priority=_PRIORITY.get(task.kind, 0)
    )
    with suppress(AlreadyEnqueued):
        await deferrer.defer_async(which=task.which)
