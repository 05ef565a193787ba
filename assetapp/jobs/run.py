"""The jobs. Each can be repeated, catches up after an outage, and may run in many processes."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from sqlalchemy import Engine
from sqlmodel import Session, select

from assetapp.condition.health import refresh
from assetapp.condition.health.feeds import watch_feeds
from assetapp.condition.health.models import HealthState
from assetapp.core.batches import describe
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.language.locale import use_locale
from assetapp.core.settings import Settings
from assetapp.core.values.times import utc_now
from assetapp.engineering.energy.watch import watch_energy
from assetapp.engineering.savings.watch import watch_savings
from assetapp.engineering.studies.watch import watch_designs
from assetapp.engineering.systems.watch import watch_systems
from assetapp.engineering.wells.watch import watch_wells
from assetapp.gateways.imports import uploads
from assetapp.gateways.imports.inbox import import_dropped
from assetapp.jobs.backups import back_up_if_due
from assetapp.jobs.models import JobRun
from assetapp.maintenance.alerts.announce import announce
from assetapp.maintenance.alerts.service import watch_stock
from assetapp.maintenance.work_orders.faults import escalate_faults
from assetapp.plant.accounts.organisation import locale_for
from assetapp.plant.assets.models import Asset
from assetapp.plant.notices.outbox import deliver
from assetapp.plant.readings.service import discard_abandoned
from assetapp.reporting.reports.archive import print_due
from assetapp.workflows.plans.sweep import sweep_all

logger = logging.getLogger(__name__)

# A run under this name is noted during a long recompute, so that it is not taken for a stall.
PULSE = "pulse"
_PULSE_EVERY_S = 60
# These use a folder of the scheduler's own machine, so no worker takes them.
WITH_FOLDERS = ("inbox", "backup")


@dataclass(frozen=True)
class Job:
    """A job. Its `work` gives a message for each record that failed, and goes on with the rest."""

    label: str
    work: Callable[[Session, datetime], Iterable[str]]


def refresh_asset(session: Session, asset_id: int, now: datetime) -> None:
    """Bring one asset up to date. A failure is kept with the asset, which then needs attention."""
    try:
        refresh.refresh(session, asset_id, now)
    except Exception as error:
        logger.exception("Asset %s could not be brought up to date", asset_id)
        refresh.record_failure(session, asset_id, describe(error))


def _check_health(session: Session, now: datetime) -> Iterator[str]:
    last_pulse = time.monotonic()
    for asset_id in refresh.stale_assets(session, now):
        if time.monotonic() - last_pulse > _PULSE_EVERY_S:
            note_run(session, PULSE, last_pulse, [])
            last_pulse = time.monotonic()
        refresh_asset(session, asset_id, now)
    return after_assets(session, now)


def after_assets(session: Session, now: datetime) -> Iterator[str]:
    """The health job's last steps. Gives a message for each asset whose analysis failed."""
    # A run as of some future time must not clear away an import that is under way.
    discard_abandoned(session, min(now, utc_now()))
    watch_feeds(session, now)
    failed = select(Asset.tag, HealthState.error).join(HealthState).where(HealthState.error != "")
    for tag, error in session.exec(failed.order_by(Asset.tag)).all():
        yield f"{tag}: {error}"


def _watch_stock(session: Session, now: datetime) -> list[str]:
    watch_stock(session, now)
    return []


def _send_notices(session: Session, now: datetime) -> Iterator[str]:
    # People are told by the real clock, so replaying the past with --as-of tells nobody of it.
    announce(session, utc_now())
    escalate_faults(session, utc_now())
    yield from deliver(session, utc_now())


def _tidy_uploads(session: Session, _now: datetime) -> Iterable[str]:
    return uploads.tidy(session, utc_now())


def _import_dropped(settings: Settings | None, session: Session, _now: datetime) -> Iterable[str]:
    return import_dropped(session, settings.watched_folder) if settings else ()


def _back_up(settings: Settings | None, session: Session, _now: datetime) -> Iterable[str]:
    return back_up_if_due(session, settings.backups, utc_now()) if settings else ()


def jobs(settings: Settings | None = None) -> dict[str, Job]:
    """The jobs by name, in the order in which they run.

    Without `settings`, those that use folders do nothing.
    """
    return {
        "inbox": Job(_l("Watched folder"), partial(_import_dropped, settings)),
        "uploads": Job(_l("Uploads"), _tidy_uploads),
        "health": Job(_l("Results and condition alerts"), _check_health),
        "systems": Job(_l("Systems"), watch_systems),
        "wells": Job(_l("Wells"), watch_wells),
        "designs": Job(_l("Designs"), watch_designs),
        "energy": Job(_l("Energy"), watch_energy),
        "savings": Job(_l("Savings"), watch_savings),
        "plans": Job(_l("Maintenance plans"), sweep_all),
        "stock": Job(_l("Low stock"), _watch_stock),
        "reports": Job(_l("Reports"), print_due),
        "notices": Job(_l("Notices"), _send_notices),
        "backup": Job(_l("Backup"), partial(_back_up, settings)),
    }


def note_run(session: Session, name: str, started: float, errors: Sequence[str]) -> None:
    """Record that a job has just finished. `started` is from `time.monotonic`."""
    duration_s = time.monotonic() - started
    error = "\n".join(errors)
    with writing(session):
        session.merge(JobRun(name=name, finished_at=utc_now(), duration_s=duration_s, error=error))
    logger.debug("The job %s took %.1f s", name, duration_s)


def run_job(engine: Engine, name: str, job: Job, now: datetime | None = None) -> list[str]:
    """Run one job as of `now` or the present, and record the run. Returns what failed."""
    started = time.monotonic()
    with Session(engine) as session, use_locale(locale_for(session)):
        try:
            errors = list(job.work(session, now or utc_now()))
        except Exception as failure:
            logger.exception("The job %s failed", name)
            errors = [f"{job.label}: {describe(failure)}"]
        note_run(session, name, started, errors)
    return errors


def run_jobs(
    engine: Engine, now: datetime | None = None, settings: Settings | None = None
) -> list[str]:
    """Run every job once, as of `now` or the present. Returns what failed."""
    errors = []
    for name, job in jobs(settings).items():
        errors += run_job(engine, name, job, now)
    return errors
