"""What the commands share: messages, errors, the database and typed options."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING, Any

import click

from assetapp.core.errors import RefusedError

if TYPE_CHECKING:
    from sqlmodel import Session


def say(message: str) -> None:
    """Messages go to standard error; standard output is for data."""
    click.echo(message, err=True)


class Commands(click.Group):
    """Turns refusals and failures of the machine into a message and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
        try:
            return super().invoke(ctx)
        except RefusedError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(str(error)) from None


@contextmanager
def database() -> Iterator["Session"]:
    """A session on the installation's database, created or migrated first."""
    import sqlite3

    from sqlalchemy.exc import DatabaseError, IntegrityError
    from sqlmodel import Session

    from assetapp.core.database.storage import open_database
    from assetapp.core.settings import load_settings

    try:
        engine = open_database(load_settings())
        try:
            with Session(engine) as session:
                yield session
        finally:
            engine.dispose()
    except IntegrityError:
        raise
    except (DatabaseError, sqlite3.DatabaseError) as error:
        raise RefusedError(
            f"The database cannot be used: {getattr(error, 'orig', error)}"
        ) from None


class Time(click.ParamType[datetime]):
    name = "time"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        from assetapp.core.values.parsing import parse_time

        try:
            return parse_time(value)
        except RefusedError as error:
            self.fail(str(error), param, ctx)
