"""Opening the database: creating it, or backing it up and bringing it to today's format."""

import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlmodel import Field, Session, SQLModel

from assetapp.core.database.transactions import writing
from assetapp.core.database.write_lock import begin_writing
from assetapp.core.errors import RefusedError
from assetapp.core.files.replacing import replacing
from assetapp.core.language.i18n import _
from assetapp.core.settings import Settings, bundled
from assetapp.core.values.parsing import plain_letters

DATABASE_NAME = "assetapp.db"
_BUSY_TIMEOUT_S = 60


class Secret(SQLModel, table=True):
    """A key. It is in the database, so that every server of an installation has the same one."""

    name: str = Field(primary_key=True)
    value: str


def database_url(settings: Settings) -> sa.URL:
    """The database that the settings name: by default, a SQLite file in the data folder."""
    default = sa.URL.create("sqlite", database=str(settings.home / DATABASE_NAME))
    try:
        return sa.make_url(settings.database_url or default)
    except (sa.exc.ArgumentError, ValueError):
        # The error would quote the URL, and with it any password.
        raise RefusedError(_("ASSETAPP_DATABASE_URL is not a database URL.")) from None


def sqlite_file(url: sa.URL) -> Path | None:
    """The file of a SQLite database, or None for PostgreSQL."""
    if url.get_backend_name() == "sqlite" and url.database:
        return Path(url.database)
    return None


def open_database(settings: Settings) -> sa.Engine:
    """An engine on a database in today's format. The database is created if there is none."""
    settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
    engine = create_engine(settings)
    try:
        migrate(engine, settings.home / "backups")
    except BaseException:
        engine.dispose()
        raise
    return engine


@contextmanager
def opened_database(settings: Settings) -> Iterator[sa.Engine]:
    """Do as `open_database`, and close the connections at the end of the block."""
    engine = open_database(settings)
    try:
        yield engine
    finally:
        engine.dispose()


def create_engine(settings: Settings) -> sa.Engine:
    """An engine that has not connected yet, and so has created and migrated nothing."""
    url = database_url(settings)
    backend = url.get_backend_name()
    try:
        if backend == "sqlite":
            return _sqlite_engine(url)
        if backend in ("postgresql", "postgres"):
            return _postgres_engine(url)
    except (sa.exc.ArgumentError, ImportError, ValueError) as error:
        raise RefusedError(f"ASSETAPP_DATABASE_URL: {error}") from None
    raise RefusedError(_("ASSETAPP_DATABASE_URL must name SQLite or PostgreSQL."))


def signing_key(session: Session) -> str:
    """This installation's own key, made on first use."""
    with writing(session):
        secret = session.get(Secret, "signing") or Secret(name="signing", value=secrets.token_hex())
        session.add(secret)
    return secret.value


def alembic_config(scripts: Path | None = None) -> Config:
    """Alembic's settings, for our own migrations or for those in the folder `scripts`."""
    folder = scripts or bundled("migrations")
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def migrate(engine: sa.Engine, backups: Path, scripts: Path | None = None) -> None:
    """Apply the missing migrations in one transaction. Any number of processes may try at once.

    A SQLite database is first copied to the folder `backups`.
    """
    config = alembic_config(scripts)
    migrations = _migrations_in(scripts)
    todays_format = migrations.get_current_head()
    with engine.connect() as connection:
        if format_of(connection) == todays_format:
            return

    # SQLite alters a table by copying it and dropping the old one. With foreign keys enforced,
    # that drop would cascade to related rows.
    options = {"begin": "BEGIN IMMEDIATE", "foreign_keys": False}
    with engine.connect().execution_options(**options) as connection:
        connection.detach()  # It must not go back to the pool with its foreign keys off.
        with connection.begin():
            stored_format = format_of(connection)
            if stored_format == todays_format:  # Another process had the write lock first.
                return
            if stored_format:
                _refuse_newer_format(stored_format, migrations)
                _keep_copy(engine, backups / f"format-{stored_format}.db")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def format_of(connection: sa.Connection) -> str | None:
    """The last migration that was applied to the database, or None if it has had none."""
    return MigrationContext.configure(connection).get_current_revision()


@cache
def _migrations_in(scripts: Path | None) -> ScriptDirectory:
    """Kept, because finding the latest format means running every migration's module."""
    return ScriptDirectory.from_config(alembic_config(scripts))


def _refuse_newer_format(stored_format: str, migrations: ScriptDirectory) -> None:
    known_formats = {script.revision for script in migrations.walk_revisions()}
    if stored_format not in known_formats:
        message = _(
            "The data was saved by a newer assetapp (format %(found)s). Upgrade.",
            found=stored_format,
        )
        raise RefusedError(message)


def _keep_copy(engine: sa.Engine, target: Path) -> None:
    if database := sqlite_file(engine.url):
        target.parent.mkdir(exist_ok=True)
        with replacing(target, private=True) as draft:
            copy_sqlite(database, draft)


def copy_sqlite(source: Path, target: Path) -> None:
    """Copy a database in one step, so that the copy is the state of one moment, in one file."""
    with (
        closing(sqlite3.connect(source, timeout=_BUSY_TIMEOUT_S)) as original,
        closing(sqlite3.connect(target)) as copy,
    ):
        original.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")


def _postgres_engine(url: sa.URL) -> sa.Engine:
    try:
        from assetapp.core.database import postgres
    except ImportError:
        raise RefusedError(_("For PostgreSQL, install the extra: assetapp[postgres].")) from None
    return postgres.create_engine(url)


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    engine = sa.create_engine(
        url, connect_args={"timeout": _BUSY_TIMEOUT_S}, max_overflow=-1, hide_parameters=True
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: Any) -> None:
        connection.isolation_level = None  # `begin` below opens transactions, not the driver.
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.create_function("plain_letters", 1, plain_letters, deterministic=True)
        # SQLite's own lower() knows ASCII only, so the tag "Ñ" would not be found as "ñ".
        connection.create_function("lower", 1, _lower, deterministic=True)
        _use_write_ahead_log(connection)

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        options = connection.get_execution_options()
        if not options.get("foreign_keys", True):
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        if "begin" in options:  # It is a write: see `transactions.writing`.
            begin_writing(connection, options["begin"], _BUSY_TIMEOUT_S)
        else:
            connection.exec_driver_sql("BEGIN")

    return engine


def _lower(text: str | None) -> str | None:
    return text.lower() if text else text


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # This pragma ignores the busy timeout, and processes that create a file together meet here.
    deadline = time.monotonic() + _BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
