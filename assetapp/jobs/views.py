"""The job status page, the schedule of backups, and the health check for monitors."""

from datetime import datetime, timedelta

from flask import Blueprint, current_app, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import DatabaseError
from sqlmodel import col, func, select

from assetapp.condition.health.refresh import stale_assets
from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.web import db, settings
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Number
from assetapp.core.values.times import utc_now
from assetapp.jobs.backups import backup_rule, last_backup
from assetapp.jobs.models import JobRun
from assetapp.jobs.run import WITH_FOLDERS, jobs
from assetapp.plant.accounts.access import public, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.notices.models import Notice

blueprint = Blueprint("jobs", __name__)

# The jobs have stalled once they have missed this many runs, and been silent for this long.
_MISSED_RUNS = 5
_MIN_SILENCE = timedelta(minutes=15)
_BACKUP_INTERVALS_H = (6, 12, 24, 168)


def _stalled() -> bool:
    """Whether no job has finished for too long. A server that has just started is given time."""
    # The jobs that use folders go on even when no worker runs, so they prove nothing.
    query = select(func.max(JobRun.finished_at)).where(col(JobRun.name).not_in(WITH_FOLDERS))
    last_run = db().exec(query).one()
    started: datetime = current_app.extensions["started"]
    silent_since = max(last_run, started) if last_run else started
    missed_runs = timedelta(seconds=_MISSED_RUNS * settings().job_interval_s)
    return utc_now() - silent_since > max(_MIN_SILENCE, missed_runs)


@blueprint.get("/healthz")
@public
def healthz() -> ResponseReturnValue:
    """Answer 200 if the database works and the jobs run, and otherwise 503."""
    try:
        stalled = _stalled()
    except DatabaseError as error:
        current_app.logger.error("The database could not be used: %s", error.orig)
        return {"status": "database unavailable"}, 503
    if stalled:
        return {"status": "jobs stalled"}, 503
    return {"status": "ok"}


@blueprint.get("/status")
@requires(Role.PLANNER, all_sites=True)
def status() -> ResponseReturnValue:
    unsent = select(func.count()).select_from(Notice).where(col(Notice.sent_at).is_(None))
    return render_template(
        "jobs/status.html",
        jobs=jobs(),
        runs={run.name: run for run in db().exec(select(JobRun))},
        waiting=len(stale_assets(db(), utc_now())),
        stalled=_stalled(),
        unsent=db().exec(unsent).one(),
        failing=db().exec(unsent.where(Notice.error != "")).one(),
        backup=last_backup(db(), whole=True),
        rule=backup_rule(db()),
    )


@blueprint.route("/status/backups", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_backups() -> ResponseReturnValue:
    intervals = {hours: display.span(3600 * hours) for hours in _BACKUP_INTERVALS_H}
    months_hint = _("The last backup of each is kept as well.")
    fields = [
        Choice("every_h", _("Every"), intervals, hint=_("Empty is never.")),
        Number(
            "keep_latest", _("Latest backups to keep"), low=1, high=999, whole=True, required=True
        ),
        Number(
            "keep_months",
            _("Months to keep"),
            high=240,
            whole=True,
            required=True,
            hint=months_hint,
        ),
    ]
    return edit_page(
        Form(fields, backup_rule(db())),
        lambda values: audit.save(db(), backup_rule(db()), values, stamp()),
        url_for(".status"),
        title=_("Scheduled backups"),
        intro=_(
            "They go to %(folder)s. To outlast this disk, copy that folder elsewhere, or set "
            "ASSETAPP_BACKUP_FOLDER to a folder on another one.",
            folder=settings().backups,
        ),
    )
