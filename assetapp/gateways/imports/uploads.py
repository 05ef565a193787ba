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

from assetapp.core.batches import failures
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
_KEPT = timedelta(days=1)
# An import that ends within this time needs no page of progress.
PATIENCE_S = 3.0
# One that shows no progress for this long was killed. A file that kills each try is given up.
_SILENCE, _MOST_TRIES = timedelta(minutes=5), 3


def keep(
    session: Session, record: FileImport, content: bytes | None, *, bad_rows: bool = False
) -> None:
    """None drops what was kept."""
    with writing(session):
        session.exec(delete(KeptFile).filter_by(import_id=record.id, is_bad_rows=bad_rows))
        if content is not None:
            key = {"import_id": record.id, "is_bad_rows": bad_rows}
            session.exec(insert(KeptFile).values(**key, kept_at=utc_now(), content=content))


def kept(session: Session, record: FileImport, *, bad_rows: bool = False) -> bytes | None:
    query = select(KeptFile.content).filter_by(import_id=record.id, is_bad_rows=bad_rows)
    return session.exec(query).first()


def is_kept(session: Session, record: FileImport, *, bad_rows: bool = False) -> bool:
    query = select(KeptFile.import_id).filter_by(import_id=record.id, is_bad_rows=bad_rows)
    return session.exec(query).first() is not None


def ask(session: Session, record: FileImport, options: Options, save_as: str, stamp: Stamp) -> None:
    """Asking twice is asking once."""
    assert stamp.user_id is not None
    with writing(session):
        if not record.saved and session.get(ImportRun, record.id) is None:
            run = ImportRun(
                import_id=record.id,
                user_id=stamp.user_id,
                reader=str(current_locale()),
                options=mappings.dumped(options),
                save_as=save_as,
                seen_at=stamp.at,
            )
            session.add(run)


def run_beside(engine: Engine, import_id: int, then: Callable[[], None]) -> None:
    """In a thread, so that it outlasts a browser's or a proxy's patience."""

    def work() -> None:
        try:
            run_import(engine, import_id)
        except Exception:
            logger.exception("Import %s failed", import_id)
        then()

    (thread := threading.Thread(target=work, daemon=True)).start()
    thread.join(PATIENCE_S)


def waiting(session: Session, now: datetime, *, new_too: bool) -> list[int]:
    """The imports that were killed, and perhaps those that nobody has begun."""
    silent = col(ImportRun.seen_at) < now - _SILENCE
    query = select(ImportRun.import_id).where(
        silent | (col(ImportRun.tries) == 0) if new_too else silent
    )
    return list(session.exec(query))


def tidy(session: Session, now: datetime) -> Iterator[str]:
    """The job: drop old files, and take up again the imports that were killed."""
    old = (
        col(KeptFile.kept_at) < now - _KEPT,
        col(KeptFile.import_id).not_in(select(ImportRun.import_id)),
    )
    if session.exec(select(KeptFile.import_id).where(*old)).first():
        with writing(session):
            session.exec(delete(KeptFile).where(*old))
    again = partial(run_import, session.get_bind().engine)
    killed = waiting(session, now, new_too=False)
    return failures(session, ((f"#{one}", partial(again, one)) for one in killed))


def run_import(engine: Engine, import_id: int) -> None:
    """As the user who asked for it. Of several processes that try, one does it."""
    with Session(engine) as session:
        with writing(session):
            if import_id not in waiting(session, utc_now(), new_too=True):
                return
            run, record = (
                session.get_one(ImportRun, import_id),
                session.get_one(FileImport, import_id),
            )
            run.tries, run.seen_at = run.tries + 1, utc_now()
        try:
            read_as(session, session.get_one(User, run.user_id))
            with use_locale(Locale.parse(run.reader)), suppress(RefusedError):
                _import(session, run, record)  # A refusal is on the record, for the page to show.
        finally:
            with writing(session):
                session.exec(delete(ImportRun).filter_by(import_id=import_id))


def _import(session: Session, run: ImportRun, record: FileImport) -> None:
    content, options, save_as = kept(session, record), mappings.loaded(run.options), run.save_as
    stamp = Stamp(utc_now(), run.user_id)
    if content is None or run.tries > _MOST_TRIES:
        with writing(session):
            record.error = _("The import was interrupted. Try again, or with a smaller file.")
        return
    keep(session, record, None, bad_rows=True)
    outcome = history.attempt(session, record, content, options, stamp, _noting(session, record.id))
    if outcome.problems:
        sheet = history.bad_rows(session, record.kind, content, options, outcome)
        write_file({record.kind: sheet}, "csv", output := io.BytesIO())
        keep(session, record, output.getvalue(), bad_rows=True)
    if save_as and (options.skip_bad_rows or not outcome.problems):
        mappings.save_mapping(session, record.kind, save_as, options, stamp)
    if outcome.saved:
        keep(session, record, None)


def _noting(session: Session, import_id: int) -> Progress:
    noted = -math.inf

    def note(share: float) -> None:
        nonlocal noted
        # While the import has the one turn to write, nobody could see a note.
        if time.monotonic() - noted > 1 and not session.info.get("writing"):
            with Session(session.get_bind()) as own, writing(own):
                ours = update(ImportRun).filter_by(import_id=import_id)
                own.exec(ours.values(share=share, seen_at=utc_now()))
            noted = time.monotonic()

    return note
