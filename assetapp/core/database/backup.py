"""Copying the whole database to a file, and putting one back. Attachments are in the database.

A backup is a zipped SQLite file, whichever database it is of, so it restores to either.
"""

import os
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

from assetapp.core.database.storage import copy_sqlite, database_url, open_database
from assetapp.core.database.transfer import SIGNS_OF_USE, in_use, transfer
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.settings import Settings

_MEMBER = "assetapp.db"


def _file_of(url: sa.URL) -> Path | None:
    return Path(url.database) if url.get_backend_name() == "sqlite" and url.database else None


@contextmanager
def _opened(settings: Settings) -> Iterator[sa.Engine]:
    engine = open_database(settings)
    try:
        yield engine
    finally:
        engine.dispose()


@contextmanager
def _workshop(near: Path) -> Iterator[Path]:
    """A private folder on the same disk, so that a finished file can be moved into place."""
    with TemporaryDirectory(prefix=".assetapp-", dir=near) as folder:
        yield Path(folder)


def back_up(engine: sa.Engine, target: Path) -> None:
    """One moment's state, whatever is being written. A failure leaves any earlier file whole."""
    database = _file_of(engine.url)
    if database and target.resolve() in {
        Path(f"{database.resolve()}{end}") for end in ("", "-wal", "-shm")
    }:
        raise RefusedError(_("That is the database itself. Choose another file."))
    try:
        with _workshop(target.parent) as folder:
            copy, packed = folder / _MEMBER, folder / "packed"
            if database:
                copy_sqlite(database, copy)
            else:
                with _opened(Settings(home=folder, database_url=None)) as empty:
                    transfer(engine, empty)
            _verify(copy)
            packed.touch(0o600)  # It holds password hashes and the signing key.
            with packed.open("wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                    archive.write(copy, _MEMBER)
                file.flush()
                os.fsync(file.fileno())
            packed.replace(target)
    except (OSError, sqlite3.Error, sa.exc.DBAPIError) as error:
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        raise RefusedError(
            _("%(file)s was not written: %(cause)s.", file=target, cause=cause)
        ) from None


def restore(source: Path, settings: Settings, now: datetime, *, replace: bool) -> Path | None:
    """Check it, bring it to today's format, and only then put it in place.

    Returns where the data that it replaced is kept, if there was any.
    """
    settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = _file_of(database_url(settings))
    kept = settings.backups / f"replaced-{now:%Y%m%dT%H%M%S.%fZ}.{'db' if database else 'zip'}"

    def make_way() -> None:
        if not replace:
            raise RefusedError(_("There is data here already. Add --force to replace it."))
        settings.backups.mkdir(parents=True, exist_ok=True)

    with _workshop(settings.home) as folder:
        try:
            _unpack(source, folder / _MEMBER)
            _verify(folder / _MEMBER)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            KeyError,
            NotImplementedError,
            sqlite3.DatabaseError,
        ) as error:
            message = _("%(file)s is not a sound backup: %(cause)s.", file=source, cause=error)
            raise RefusedError(message) from None
        with _opened(Settings(home=folder, database_url=None)) as upgraded:
            if database is None:
                with _opened(settings) as live:
                    if used := in_use(live):
                        make_way()
                        back_up(live, kept)
                    transfer(upgraded, live)
                return kept if used else None
        if (state := _in_use(database)) is not False:
            make_way()
            if state:
                copy_sqlite(database, kept)
            else:
                _set_aside(database, kept)
        # Through SQLite, in one transaction, which is safe even beside a running server.
        with (
            closing(sqlite3.connect(folder / _MEMBER)) as new,
            closing(sqlite3.connect(database, timeout=60)) as old,
        ):
            new.backup(old)
    return None if state is False else kept


def _set_aside(database: Path, kept: Path) -> None:
    for end in ("-wal", "-shm", ""):
        if (part := Path(f"{database}{end}")).exists():
            shutil.move(part, f"{kept}{end}")


def _unpack(source: Path, target: Path) -> None:
    """Unzipping checks every byte. The plain copies made before an upgrade are taken too."""
    with source.open("rb") as file:
        plain = file.read(16) == b"SQLite format 3\0"
    if plain:
        copy_sqlite(source, target)
        return
    with (
        zipfile.ZipFile(source) as archive,
        archive.open(_MEMBER) as packed,
        target.open("wb") as file,
    ):
        shutil.copyfileobj(packed, file)


def _verify(database: Path) -> None:
    with closing(sqlite3.connect(database)) as connection:
        if (found := connection.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(found)
        connection.execute("SELECT version_num, count(*) FROM alembic_version, account").fetchone()


def _in_use(database: Path) -> bool | None:
    """None if it is too damaged to say."""
    if not database.exists():
        return False
    try:
        with closing(sqlite3.connect(database, timeout=60)) as connection:
            if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                return None
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            used = (f"SELECT 1 FROM {name}" for name in SIGNS_OF_USE if name in tables)
            return any(connection.execute(query).fetchone() for query in used)
    except sqlite3.OperationalError:
        raise  # It is locked or out of reach, which is no damage.
    except sqlite3.DatabaseError:
        return None
