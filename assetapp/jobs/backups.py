"""Backups on a schedule, which of them are kept, and the record of the last."""

import logging
import re
import shutil
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy.exc import OperationalError
from sqlmodel import Session, col, select

from assetapp.core.database.backup import back_up
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.jobs.models import BackupRule, BackupRun

logger = logging.getLogger(__name__)
_SCHEDULED = re.compile(r"assetapp-(\d{6})\d\dT\d{6}Z\.zip")
_RETRY = timedelta(hours=1)
_ABANDONED_S = 24 * 3600


def backup_rule(session: Session) -> BackupRule:
    return session.exec(select(BackupRule)).first() or BackupRule()


def last_backup(session: Session, *, whole: bool = False) -> BackupRun | None:
    query = select(BackupRun).order_by(col(BackupRun.id).desc()).limit(1)
    return session.exec(query.where(col(BackupRun.size).is_not(None)) if whole else query).first()


def back_up_to(session: Session, target: Path, now: datetime) -> None:
    """By hand. The backup comes first, as a full disk must not stop one to another disk."""
    back_up(session.get_bind().engine, target)
    run = BackupRun(at=now, file=str(target.resolve()), size=target.stat().st_size, scheduled=False)
    try:
        with writing(session):
            session.add(run)
    except OperationalError as error:
        logger.warning("The backup is whole, but the status page will not show it: %s", error.orig)


def back_up_if_due(session: Session, folder: Path, now: datetime) -> Iterator[str]:
    """The job. Yields why the last scheduled backup failed, until one succeeds."""
    if not (every_h := backup_rule(session).every_h):
        return
    target = folder / f"assetapp-{now:%Y%m%dT%H%M%SZ}.zip"
    with writing(session):  # Of two processes, only one finds it due.
        own = select(BackupRun).where(col(BackupRun.scheduled))
        run = session.exec(own.order_by(col(BackupRun.id).desc())).first()
        wait = timedelta(hours=every_h) if run and run.size else _RETRY
        if due := run is None or not run.at <= now < run.at + wait:
            session.add(run := BackupRun(at=now, file=str(target), scheduled=True))
    assert run is not None
    if due:
        size, error = None, ""
        try:
            folder.mkdir(parents=True, exist_ok=True)
            back_up(session.get_bind().engine, target)
            size = target.stat().st_size
            _prune(folder, backup_rule(session), now)
            logger.info("Backed up to %s", target)
        except (RefusedError, OSError) as failure:
            logger.error("The backup failed: %s", error := str(failure))
        with writing(session):
            run.size, run.error = size, error
    yield from filter(None, [run.error])


def _prune(folder: Path, rule: BackupRule, now: datetime) -> None:
    """Keep the latest, and the last of each of the latest months. Other files are never touched."""
    named = sorted(
        (path, m[1]) for path in folder.iterdir() if (m := _SCHEDULED.fullmatch(path.name))
    )
    monthly = list({month: path for path, month in named}.values())[::-1][: rule.keep_months]
    for path, _month in named[: -rule.keep_latest]:
        if path not in monthly:
            path.unlink()
    for left in folder.glob(".assetapp-*/"):  # by a backup that was killed
        if left.stat().st_mtime < now.timestamp() - _ABANDONED_S:
            shutil.rmtree(left)
