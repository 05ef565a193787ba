"""Whether the settings lead to an installation, and whether it holds any data.

A mistyped ASSETAPP_HOME, or a command run under another user, leads to a folder with nothing in
it. These checks keep that from being taken for a plant with no records.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from assetapp.core.database.storage import create_engine, database_url, format_of, sqlite_file
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.settings import Settings

# An installation with no row in these tables has nothing to lose. What else people enter belongs
# to a site or needs an account, while a mere start fills tables such as `library` and `job_run`.
MAIN_TABLES = ("account", "site", "part", "catalogue_curve")
# SQLite keeps a database in up to three files, whose names differ by these endings.
SQLITE_ENDINGS = ("-wal", "-shm", "")
_TIMEOUT_S = 60


def is_installed(settings: Settings) -> bool:
    """Whether the settings name a database that assetapp has set up. Nothing is created."""
    file = sqlite_file(database_url(settings))
    if file:
        return file.is_file() and "alembic_version" in _sqlite_tables(file)
    engine = create_engine(settings)
    try:
        with engine.connect() as connection:
            return format_of(connection) is not None
    finally:
        engine.dispose()


def has_data(engine: sa.Engine) -> bool:
    """Whether anyone has entered anything into a database of today's format."""
    with engine.connect() as connection:
        for name in MAIN_TABLES:
            if connection.scalar(sa.select(1).select_from(sa.table(name)).limit(1)):
                return True
    return False


def file_has_data(database: Path) -> bool:
    """Do as `has_data`, for a SQLite file of any format, which is left as it is."""
    names = _sqlite_tables(database).intersection(MAIN_TABLES)
    with closing(sqlite3.connect(database, timeout=_TIMEOUT_S)) as connection:
        return any(connection.execute(f"SELECT 1 FROM {name}").fetchone() for name in names)


def location(url: sa.URL) -> str:
    """Where the data is, for a message: a folder, or a PostgreSQL URL without its password."""
    if file := sqlite_file(url):
        return str(file.absolute().parent)
    return url.set(query={}).render_as_string(hide_password=True)  # A query can hold one too.


def refuse_own_database(url: sa.URL, output: Path) -> None:
    """Raise `RefusedError` if writing to `output` would destroy the database."""
    database = sqlite_file(url)
    if database is None:
        return
    own_files = {Path(f"{database.resolve()}{ending}") for ending in SQLITE_ENDINGS}
    if output.resolve() in own_files:
        raise RefusedError(_("That is the database itself. Choose another file."))


def _sqlite_tables(database: Path) -> set[str]:
    # Not through our engine, which would switch an empty or foreign file to a write-ahead log.
    with closing(sqlite3.connect(database, timeout=_TIMEOUT_S)) as connection:
        return {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
