"""Running the jobs inside the server."""

import threading
from collections.abc import Callable
from contextlib import ExitStack

from apscheduler.schedulers.background import BackgroundScheduler
from sqlalchemy import Engine

from assetapp.core.settings import Settings
from assetapp.jobs.run import WITH_FOLDERS, jobs, run_job


class Scheduler:
    """Runs the jobs at start, at every interval, and within a second of being woken.

    On PostgreSQL it asks the workers to run them, but for those that use this machine's folders.
    """

    def __init__(self, engine: Engine, settings: Settings) -> None:
        self._engine = engine
        self._settings = settings
        self.has_workers = engine.dialect.name == "postgresql"
        self._opened = ExitStack()
        self._ask_workers: Callable[[], None] = lambda: None
        self._wanted = threading.Event()
        self._busy = threading.Lock()
        # A second instance finds the first busy and returns, where the library would log a warning.
        defaults = {"coalesce": True, "misfire_grace_time": None, "max_instances": 2}
        self._scheduler = BackgroundScheduler(timezone="UTC", job_defaults=defaults)
        self._scheduler.add_job(self.wake, "interval", seconds=settings.job_interval_s)
        self._scheduler.add_job(self._run_if_wanted, "interval", seconds=1)

    def start(self) -> None:
        if self.has_workers:
            from assetapp.jobs.workers import round_asker  # Its library is an optional extra.

            self._ask_workers = self._opened.enter_context(round_asker(self._engine))
        self.wake()
        self._scheduler.start()

    def wake(self) -> None:
        """Ask for a run. If one is under way, the next follows it."""
        self._wanted.set()

    def stop(self) -> None:
        """Stop, once the run that is under way has finished."""
        self._scheduler.shutdown()
        self._opened.close()

    def _run_if_wanted(self) -> None:
        if not self._wanted.is_set() or not self._busy.acquire(blocking=False):
            return
        try:
            self._wanted.clear()
            self._ask_workers()
            for name, job in jobs(self._settings).items():
                if name in WITH_FOLDERS or not self.has_workers:
                    run_job(self._engine, name, job)
        finally:
            self._busy.release()
