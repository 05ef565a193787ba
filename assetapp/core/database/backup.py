"""Copying the whole database to a file, and putting one back. Attachments are in the database.

A backup is a zipped SQLite file, whichever database it is of, so it restores to either.
"""

import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa

from assetapp.core.database.installation import (
    SQLITE_ENDINGS,
    file_has_data,
    has_data,
    refuse_own_database,
)
from assetapp.core.database.storage import (
    DATABASE_NAME,
    copy_sqlite,
    database_url,
    opened_database,
    sqlite_file,
)
from assetapp.core.database.transfer import transfer
from assetapp.core.errors import RefusedError
from assetapp.core.files.replacing import DRAFT_PREFIX, replacing
from assetapp.core.language.i18n import _
from assetapp.core.settings import Settings

_SQLITE_SIGNATURE = b"SQLite format 3\0"
_TIMEOUT_S = 60
_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,  # The archive has no database in it.
    NotImplementedError,  # Its header names an unknown compression.
    sqlite3.DatabaseError,
)


def back_up(engine: sa.Engine, target: Path) -> int:
    """Write the state of one moment, whatever is being saved, and return the file's size in bytes.

    A failure raises `RefusedError`, and leaves any earlier file whole.
    """
    refuse_own_database(engine.url, target)
    try:
        # The file is private because it holds password hashes and the signing key.
        with replacing(target, private=True) as draft, _scratch_folder(draft.parent) as scratch:
            snapshot = _take_snapshot(engine, scratch)
            _verify(snapshot)
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.write(snapshot, DATABASE_NAME)
            size = draft.stat().st_size
    except (OSError, sqlite3.Error, sa.exc.DBAPIError) as error:
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        message = _("%(file)s was not written: %(cause)s.", file=target, cause=cause)
        raise RefusedError(message) from None
    return size


def restore(source: Path, settings: Settings, now: datetime, *, replace: bool) -> Path | None:
    """Check a backup, bring it to today's format, and only then put it in place.

    Data that is there already is replaced only if `replace` is set, and is then kept in the backup
    folder. Returns the path of that copy, or None if there was no data.
    """
    settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = sqlite_file(database_url(settings))
    ending = "db" if database else "zip"
    keep_as = settings.backups / f"replaced-{now:%Y%m%dT%H%M%S.%fZ}.{ending}"

    with _scratch_folder(settings.home) as scratch:
        unpacked = scratch / DATABASE_NAME
        _unpack_and_verify(source, unpacked)
        with opened_database(Settings(home=scratch, database_url=None)) as upgraded:
            if not has_data(upgraded):
                raise RefusedError(_("%(file)s holds no data. Nothing was restored.", file=source))
            if database is None:
                return _restore_to_postgres(upgraded, settings, keep_as, replace=replace)
        return _restore_to_sqlite(unpacked, database, keep_as, replace=replace)


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """A private temporary folder. The system's own may have no room for a whole database."""
    with TemporaryDirectory(prefix=DRAFT_PREFIX, dir=parent) as folder:
        yield Path(folder)


def _take_snapshot(engine: sa.Engine, folder: Path) -> Path:
    """Copy either kind of database to a SQLite file in the folder."""
    snapshot = folder / DATABASE_NAME
    if database := sqlite_file(engine.url):
        copy_sqlite(database, snapshot)
    else:
        with opened_database(Settings(home=folder, database_url=None)) as empty:
            transfer(engine, empty)
    return snapshot


def _restore_to_postgres(
    backup: sa.Engine, settings: Settings, keep_as: Path, *, replace: bool
) -> Path | None:
    kept = None
    with opened_database(settings) as live:
        if has_data(live):
            _prepare_to_replace(keep_as, allowed=replace)
            back_up(live, keep_as)
            kept = keep_as
        transfer(backup, live)
    return kept


def _restore_to_sqlite(
    backup: Path, database: Path, keep_as: Path, *, replace: bool
) -> Path | None:
    kept = None
    if database.exists() and _is_damaged(database):
        # SQLite could neither copy it nor write over it, so its files are moved as they are.
        _prepare_to_replace(keep_as, allowed=replace)
        _move_database(database, keep_as)
        kept = keep_as
    elif database.exists() and file_has_data(database):
        _prepare_to_replace(keep_as, allowed=replace)
        with replacing(keep_as, private=True) as draft:
            copy_sqlite(database, draft)
        kept = keep_as

    # SQLite copies it in one transaction, which is safe even beside a running server.
    with (
        closing(sqlite3.connect(backup)) as source,
        closing(sqlite3.connect(database, timeout=_TIMEOUT_S)) as live,
    ):
        source.backup(live)
    return kept


def _prepare_to_replace(keep_as: Path, *, allowed: bool) -> None:
    if not allowed:
        raise RefusedError(_("There is data here already. Add --force to replace it."))
    keep_as.parent.mkdir(parents=True, exist_ok=True)


def _move_database(database: Path, target: Path) -> None:
    for ending in SQLITE_ENDINGS:
        file = Path(f"{database}{ending}")
        if file.exists():
            shutil.move(file, f"{target}{ending}")


def _unpack_and_verify(source: Path, target: Path) -> None:
    try:
        _unpack(source, target)
        _verify(target)
    except _SIGNS_OF_DAMAGE as error:
        message = _("%(file)s is not a sound backup: %(cause)s.", file=source, cause=error)
        raise RefusedError(message) from None


def _unpack(source: Path, target: Path) -> None:
    """Unzip a backup, which checks every byte. A plain copy, as made before upgrades, is copied."""
    with source.open("rb") as file:
        is_plain_copy = file.read(len(_SQLITE_SIGNATURE)) == _SQLITE_SIGNATURE
    if is_plain_copy:
        copy_sqlite(source, target)
        return
    with (
        zipfile.ZipFile(source) as archive,
        archive.open(DATABASE_NAME) as packed,
        target.open("wb") as file,
    ):
        shutil.copyfileobj(packed, file)


def _verify(database: Path) -> None:
    """Raise `sqlite3.DatabaseError` unless the file is whole and is an assetapp database."""
    with closing(sqlite3.connect(database)) as connection:
        (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict)
        # Every format has these two tables.
        connection.execute("SELECT version_num, count(*) FROM alembic_version, account").fetchone()


def _is_damaged(database: Path) -> bool:
    try:
        with closing(sqlite3.connect(database, timeout=_TIMEOUT_S)) as connection:
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.OperationalError:
        raise  # It is locked or out of reach, which is no damage.
    except sqlite3.DatabaseError:
        return True
    return bool(verdict != "ok")
