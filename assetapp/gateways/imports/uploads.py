"""Uploaded files, kept for a day, and importing them away from the request."""

import io
import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import Engine
from sqlmodel import Session, col, delete, insert, select, update

from assetapp.core.batches import run_each
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import write_file
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import Locale, current_locale, use_locale
from assetapp.core.values.times import Stamp, utc_now
from assetapp.gateways.imports import history, mappings
from assetapp.gateways.imports.models import FileImport, ImportRun, KeptFile
from assetapp.gateways.imports.source import Options, Progress
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.models import User

logger = logging.getLogger(__name__)
# An import that ends within this time needs no page of progress.
PATIENCE_S = 3.0
_KEEP_FOR = timedelta(days=1)
# An import that shows no progress for this long was killed.
_MAX_SILENCE = timedelta(minutes=5)
# A file that kills each try is given up.
_MAX_TRIES = 3
_PROGRESS_INTERVAL_S = 1


def keep_file(
    session: Session, record: FileImport, content: bytes, *, bad_rows: bool = False
) -> None:
    """Store an import's uploaded file, or its file of bad rows, in place of any earlier one."""
    with writing(session):
        drop_file(session, record, bad_rows=bad_rows)
        session.exec(
            insert(KeptFile).values(
                import_id=record.id, is_bad_rows=bad_rows, kept_at=utc_now(), content=content
            )
        )


def drop_file(session: Session, record: FileImport, *, bad_rows: bool = False) -> None:
    with writing(session):
        session.exec(delete(KeptFile).filter_by(import_id=record.id, is_bad_rows=bad_rows))


def kept_file(session: Session, record: FileImport, *, bad_rows: bool = False) -> bytes | None:
    query = select(KeptFile.content).filter_by(import_id=record.id, is_bad_rows=bad_rows)
    return session.exec(query).first()


def has_bad_rows_file(session: Session, record: FileImport) -> bool:
    query = select(KeptFile.import_id).filter_by(import_id=record.id, is_bad_rows=True)
    return session.exec(query).first() is not None


def queue_import(
    session: Session, record: FileImport, options: Options, save_as: str, stamp: Stamp
) -> None:
    """Ask for an upload to be imported. Does nothing if it is already queued or saved."""
    assert stamp.user_id is not None
    with writing(session):
        if not record.saved and session.get(ImportRun, record.id) is None:
            run = ImportRun(
                import_id=record.id,
                user_id=stamp.user_id,
                reader=str(current_locale()),
                options=mappings.options_to_json(options),
                save_as=save_as,
                seen_at=stamp.at,
            )
            session.add(run)


def run_in_thread(engine: Engine, import_id: int, when_done: Callable[[], None]) -> None:
    """Start a queued import, and wait for it for up to `PATIENCE_S`.

    It has a thread of its own, so that it goes on after a browser or a proxy would give up.
    """

    def work() -> None:
        try:
            run_import(engine, import_id)
        except Exception:
            logger.exception("Import %s failed", import_id)
        when_done()

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(PATIENCE_S)


def waiting_import_ids(session: Session, now: datetime, *, new_too: bool) -> list[int]:
    """The ids of the imports that were killed, and with `new_too` of those not yet begun."""
    is_waiting = col(ImportRun.seen_at) < now - _MAX_SILENCE
    if new_too:
        is_waiting |= col(ImportRun.tries) == 0
    return list(session.exec(select(ImportRun.import_id).where(is_waiting)))


def tidy(session: Session, now: datetime) -> Iterator[str]:
    """The job that drops old files and runs killed imports again. Yields what failed."""
    is_old = col(KeptFile.kept_at) < now - _KEEP_FOR
    is_idle = col(KeptFile.import_id).not_in(select(ImportRun.import_id))
    if session.exec(select(KeptFile.import_id).where(is_old, is_idle)).first():
        with writing(session):
            session.exec(delete(KeptFile).where(is_old, is_idle))

    engine = session.get_bind().engine
    retries = [
        (f"#{import_id}", partial(run_import, engine, import_id))
        for import_id in waiting_import_ids(session, now, new_too=False)
    ]
    return run_each(session, retries)


def run_import(engine: Engine, import_id: int) -> None:
    """Run a queued import as the user who asked for it. If several processes try, one does it."""
    with Session(engine) as session:
        with writing(session):
            if import_id not in waiting_import_ids(session, utc_now(), new_too=True):
                return
            record = session.get_one(FileImport, import_id)
            run = session.get_one(ImportRun, import_id)
            run.tries += 1
            run.seen_at = utc_now()
        try:
            read_as(session, session.get_one(User, run.user_id))
            # A refusal is stored on the record, for the page to show.
            with use_locale(Locale.parse(run.reader)), suppress(RefusedError):
                _import_kept_file(session, run, record)
        finally:
            with writing(session):
                session.exec(delete(ImportRun).filter_by(import_id=import_id))


def _import_kept_file(session: Session, run: ImportRun, record: FileImport) -> None:
    content = kept_file(session, record)
    options = mappings.options_from_json(run.options)
    save_as = run.save_as
    stamp = Stamp(utc_now(), run.user_id)
    if content is None or run.tries > _MAX_TRIES:
        with writing(session):
            record.error = _("The import was interrupted. Try again, or with a smaller file.")
        return

    drop_file(session, record, bad_rows=True)
    progress = _progress_recorder(session, record.id)
    outcome = history.attempt(session, record, content, options, stamp, progress)
    if outcome.problems:
        sheet = history.bad_rows(session, record.kind, content, options, outcome)
        output = io.BytesIO()
        write_file({record.kind: sheet}, "csv", output)
        keep_file(session, record, output.getvalue(), bad_rows=True)
    if save_as and (options.skip_bad_rows or not outcome.problems):
        mappings.save_mapping(session, record.kind, save_as, options, stamp)
    if outcome.saved:
        drop_file(session, record)


def _progress_recorder(session: Session, import_id: int) -> Progress:
    """A function that stores the import's progress for its page, at most once a second."""
    last_recorded_s = -math.inf

    def record_progress(share: float) -> None:
        nonlocal last_recorded_s
        if time.monotonic() - last_recorded_s <= _PROGRESS_INTERVAL_S:
            return
        if session.info.get("writing"):  # The import holds the write lock, so nobody would see.
            return
        with Session(session.get_bind()) as own_session, writing(own_session):
            update_run = update(ImportRun).filter_by(import_id=import_id)
            own_session.exec(update_run.values(share=share, seen_at=utc_now()))
        last_recorded_s = time.monotonic()

    return record_progress
