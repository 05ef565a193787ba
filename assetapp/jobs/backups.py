"""Backups on a schedule, which of them are kept, and the record of the last."""

import logging
import re
import shutil
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy.exc import OperationalError
from sqlmodel import Session, col, select

from assetapp.core.database.backup import back_up
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.files.replacing import DRAFT_PREFIX
from assetapp.jobs.models import BackupRule, BackupRun

logger = logging.getLogger(__name__)
_SCHEDULED_NAME = re.compile(r"assetapp-(?P<month>\d{6})\d\dT\d{6}Z\.zip")
_RETRY_AFTER = timedelta(hours=1)
_ABANDONED_AFTER = timedelta(days=1)


def backup_rule(session: Session) -> BackupRule:
    """The stored schedule, or the default one, which makes no backups."""
    return session.exec(select(BackupRule)).first() or BackupRule()


def last_backup(session: Session, *, whole: bool = False) -> BackupRun | None:
    """The latest attempt at a backup or, with `whole`, the latest that succeeded."""
    query = select(BackupRun).order_by(col(BackupRun.id).desc()).limit(1)
    if whole:
        query = query.where(col(BackupRun.size).is_not(None))
    return session.exec(query).first()


def back_up_to(session: Session, target: Path, now: datetime) -> None:
    """Make a backup that someone asked for, and note it for the status page."""
    # The backup comes before the note, as a full data disk must not stop one to another disk.
    size = back_up(session.get_bind().engine, target)
    try:
        with writing(session):
            session.add(BackupRun(at=now, file=str(target.resolve()), size=size, scheduled=False))
    except OperationalError as error:
        logger.warning("The backup is whole, but the status page will not show it: %s", error.orig)


def back_up_if_due(session: Session, folder: Path, now: datetime) -> Iterator[str]:
    """The scheduled job. It yields why the last scheduled backup failed, until one succeeds."""
    every_h = backup_rule(session).every_h
    if not every_h:
        return
    target = folder / f"assetapp-{now:%Y%m%dT%H%M%SZ}.zip"
    with writing(session):  # Of two processes, only one finds it due.
        run = _last_scheduled_run(session)
        is_due = _is_due(run, timedelta(hours=every_h), now)
        if is_due:
            run = BackupRun(at=now, file=str(target), scheduled=True)
            session.add(run)
    assert run is not None  # With no earlier run, one was due.
    if is_due:
        _back_up_and_prune(session, run, target, now)
    if run.error:
        yield run.error


def _last_scheduled_run(session: Session) -> BackupRun | None:
    query = select(BackupRun).where(col(BackupRun.scheduled)).order_by(col(BackupRun.id).desc())
    return session.exec(query).first()


def _is_due(last_run: BackupRun | None, interval: timedelta, now: datetime) -> bool:
    if last_run is None or now < last_run.at:  # The clock may have been set back.
        return True
    wait = interval if last_run.size else _RETRY_AFTER
    return now >= last_run.at + wait


def _back_up_and_prune(session: Session, run: BackupRun, target: Path, now: datetime) -> None:
    """Make the backup, and store on `run` how it went. Only a success removes older files."""
    size = None
    error = ""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        size = back_up(session.get_bind().engine, target)
        _prune(target, backup_rule(session))
        _remove_abandoned_drafts(target.parent, now)
        logger.info("Backed up to %s", target)
    except (RefusedError, OSError) as failure:
        error = str(failure)
        logger.error("The backup failed: %s", error)
    with writing(session):
        run.size = size
        run.error = error


def _prune(newest: Path, rule: BackupRule) -> None:
    """Delete the backups before `newest`, but for the latest and the last of each recent month.

    Other files are never touched, and take no place among those that are kept. Among them are a
    backup that was cut short in copying, and one dated ahead by a wrong clock.
    """
    backups = []
    last_of_month = {}
    for path in sorted(newest.parent.iterdir()):  # By name, which is oldest first.
        name = _SCHEDULED_NAME.fullmatch(path.name)
        if name and path.name <= newest.name and zipfile.is_zipfile(path):
            backups.append(path)
            last_of_month[name["month"]] = path

    latest = backups[-rule.keep_latest :]
    monthly = sorted(last_of_month.values(), reverse=True)[: rule.keep_months]
    for path in backups:
        if path not in latest and path not in monthly:
            path.unlink()


def _remove_abandoned_drafts(folder: Path, now: datetime) -> None:
    """Delete the draft and the scratch folder that a killed backup leaves."""
    for path in folder.glob(f"{DRAFT_PREFIX}*"):
        if path.stat().st_mtime >= (now - _ABANDONED_AFTER).timestamp():
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
