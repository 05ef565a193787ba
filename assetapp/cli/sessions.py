"""The ways in which a command opens the database.

Only a command that brings data in, or serves, may create an installation. Any other would take a
wrong data folder for an empty plant.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from assetapp.cli.common import say
from assetapp.core.errors import RefusedError

if TYPE_CHECKING:
    from sqlmodel import Session

    from assetapp.core.settings import Settings


@contextmanager
def database(settings: "Settings | None" = None) -> Iterator["Session"]:
    """A session on the installation's database, which is created or migrated first."""
    from sqlmodel import Session

    from assetapp.core.database.storage import opened_database
    from assetapp.core.settings import load_settings

    with (
        _explaining_database_errors(),
        opened_database(settings or load_settings()) as engine,
        Session(engine) as session,
    ):
        yield session


@contextmanager
def existing_database() -> Iterator["Session"]:
    """Do as `database`, but refuse where there is no installation, and create nothing there."""
    if not _is_installed():
        raise RefusedError(f"There is no assetapp installation in {_where()}. {_remedy()}")
    with database() as session:
        yield session


@contextmanager
def trial_database() -> Iterator["Session"]:
    """A session for a dry run. Where there is no installation, it is on a temporary empty one."""
    from assetapp.core.settings import Settings

    if _is_installed():
        with database() as session:
            yield session
        return
    say(f"Warning: There is no assetapp installation in {_where()}, so an empty one is assumed.")
    with TemporaryDirectory(prefix="assetapp-dry-run-") as folder:
        settings = Settings(home=Path(folder), database_url=None)
        with database(settings) as session:
            yield session


def require_data(session: "Session") -> None:
    """Refuse an installation into which nothing has been entered."""
    from assetapp.core.database.installation import has_data

    if not has_data(session.get_bind().engine):
        raise RefusedError(f"{_no_data()} Nothing was written. {_remedy()}")


def warn_if_no_data(session: "Session") -> None:
    """Say why the output is empty, if nothing has been entered into the installation."""
    from assetapp.core.database.installation import has_data

    if not has_data(session.get_bind().engine):
        say(f"Warning: {_no_data()}")


def _is_installed() -> bool:
    from assetapp.core.database.installation import is_installed
    from assetapp.core.settings import load_settings

    with _explaining_database_errors():
        return is_installed(load_settings())


def _no_data() -> str:
    return f"The installation in {_where()} has no data."


def _where() -> str:
    from assetapp.core.database.installation import location
    from assetapp.core.database.storage import database_url
    from assetapp.core.settings import load_settings

    return location(database_url(load_settings()))


def _remedy() -> str:
    from assetapp.core.settings import load_settings

    if load_settings().database_url:
        return "Check ASSETAPP_DATABASE_URL."
    return "Set ASSETAPP_HOME to the folder that has your data."


@contextmanager
def _explaining_database_errors() -> Iterator[None]:
    """Turn a damaged, locked or unreachable database into a message with no traceback."""
    import sqlite3

    from sqlalchemy.exc import DatabaseError, IntegrityError

    try:
        yield
    except IntegrityError:
        raise  # That is a bug of ours, for which the traceback is needed.
    except (DatabaseError, sqlite3.DatabaseError) as error:
        cause = getattr(error, "orig", error)
        raise RefusedError(f"The database cannot be used: {cause}") from None
