"""Opening the database: creating it, or backing it up and bringing it to today's format."""

import secrets
import sqlite3
import time
from contextlib import closing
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
from assetapp.core.language.i18n import _
from assetapp.core.settings import Settings, bundled
from assetapp.core.values.parsing import plain_letters

_BUSY_TIMEOUT_S = 60


class Secret(SQLModel, table=True):
    """Kept in the database, so that every server of an installation has the same one."""

    name: str = Field(primary_key=True)
    value: str


def database_url(settings: Settings) -> sa.URL:
    default = sa.URL.create("sqlite", database=str(settings.home / "assetapp.db"))
    try:
        return sa.make_url(settings.database_url or default)
    except (sa.exc.ArgumentError, ValueError):
        # The error would quote the URL, and with it any password.
        raise RefusedError(_("ASSETAPP_DATABASE_URL is not a database URL.")) from None


def open_database(settings: Settings) -> sa.Engine:
    """An engine on a database in today's format."""
    settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        engine = _create_engine(database_url(settings))
    except (sa.exc.ArgumentError, ImportError, ValueError) as error:
        raise RefusedError(f"ASSETAPP_DATABASE_URL: {error}") from None
    try:
        migrate(engine, settings.home / "backups")
    except BaseException:
        engine.dispose()
        raise
    return engine


def signing_key(session: Session) -> str:
    """This installation's own key, made on first use."""
    with writing(session):
        secret = session.get(Secret, "signing") or Secret(name="signing", value=secrets.token_hex())
        session.add(secret)
    return secret.value


def alembic_config(scripts: Path | None = None) -> Config:
    config, folder = Config(), scripts or bundled("migrations")
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def migrate(engine: sa.Engine, backups: Path, scripts: Path | None = None) -> None:
    """Apply the missing migrations in one transaction. Any number of processes may try at once."""
    config = alembic_config(scripts)
    known = ScriptDirectory.from_config(config)
    with engine.connect() as connection:
        if _format_of(connection) == known.get_current_head():
            return

    # SQLite alters a table by copying it, which enforced foreign keys would cascade from.
    options = {"begin": "BEGIN IMMEDIATE", "foreign_keys": False}
    with engine.connect().execution_options(**options) as connection:
        connection.detach()
        with connection.begin():
            found = _format_of(connection)
            if found == known.get_current_head():
                return
            if found and found not in {script.revision for script in known.walk_revisions()}:
                raise RefusedError(
                    _(
                        "The data was saved by a newer assetapp (format %(found)s). Upgrade.",
                        found=found,
                    )
                )
            if found and engine.dialect.name == "sqlite":
                backups.mkdir(exist_ok=True)
                copy_sqlite(Path(str(engine.url.database)), backups / f"format-{found}.db")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def _format_of(connection: sa.Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def copy_sqlite(source: Path, target: Path) -> None:
    """In one step, so that it is the state of one moment. The copy is a single file."""
    with (
        closing(sqlite3.connect(source, timeout=_BUSY_TIMEOUT_S)) as old,
        closing(sqlite3.connect(target)) as copy,
    ):
        old.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")


def _create_engine(url: sa.URL) -> sa.Engine:
    if url.get_backend_name() in ("postgresql", "postgres"):
        try:
            from assetapp.core.database import postgres
        except ImportError:
            raise RefusedError(
                _("For PostgreSQL, install the extra: assetapp[postgres].")
            ) from None
        return postgres.create_engine(url)
    if url.get_backend_name() != "sqlite":
        raise RefusedError(_("ASSETAPP_DATABASE_URL must name SQLite or PostgreSQL."))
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
        if "begin" in options:
            begin_writing(connection, options["begin"], _BUSY_TIMEOUT_S)
        else:
            connection.exec_driver_sql("BEGIN")

    return engine


def _lower(text: str | None) -> str | None:
    return text and text.lower()


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # The switch ignores the busy timeout, and processes that create a file together meet here.
    deadline = time.monotonic() + _BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
