from datetime import timedelta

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
_LEAST_PATIENCE, _MISSED_RUNS = timedelta(minutes=15), 5


def _stalled() -> bool:
    """A server that has just started is given time for its first run."""
    shared = col(JobRun.name).not_in(WITH_FOLDERS)  # Those go on with no worker.
    last = db().exec(select(func.max(JobRun.finished_at)).where(shared)).one()
    since = max(filter(None, [last, current_app.extensions["started"]]))
    patience = max(_LEAST_PATIENCE, timedelta(seconds=_MISSED_RUNS * settings().job_interval_s))
    return bool(utc_now() - since > patience)


@blueprint.get("/healthz")
@public
def healthz() -> ResponseReturnValue:
    try:
        return ({"status": "jobs stalled"}, 503) if _stalled() else {"status": "ok"}
    except DatabaseError as error:
        current_app.logger.error("The database could not be used: %s", error.orig)
        return {"status": "database unavailable"}, 503


@blueprint.get("/status")
@requires(Role.PLANNER, all_sites=True)
def status() -> ResponseReturnValue:
    now, unsent = utc_now(), col(Notice.sent_at).is_(None)
    count = select(func.count()).select_from(Notice)
    return render_template(
        "jobs/status.html",
        jobs=jobs(),
        runs={run.name: run for run in db().exec(select(JobRun))},
        waiting=len(stale_assets(db(), now)),
        stalled=_stalled(),
        unsent=db().exec(count.where(unsent)).one(),
        failing=db().exec(count.where(unsent, Notice.error != "")).one(),
        backup=last_backup(db(), whole=True),
        rule=backup_rule(db()),
    )


@blueprint.route("/status/backups", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_backups() -> ResponseReturnValue:
    every = {hours: display.span(3600 * hours) for hours in (6, 12, 24, 168)}
    monthly = _("The last backup of each is kept as well.")
    fields = [
        Choice("every_h", _("Every"), every, hint=_("Empty is never.")),
        Number(
            "keep_latest", _("Latest backups to keep"), low=1, high=999, whole=True, required=True
        ),
        Number(
            "keep_months", _("Months to keep"), high=240, whole=True, required=True, hint=monthly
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
