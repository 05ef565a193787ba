"""What the commands share: messages, errors and typed options."""

import logging
import sys
from collections.abc import Callable
from datetime import datetime
from typing import Any

import click

from assetapp.core.errors import RefusedError

Callback = Callable[..., None]
Option = Callable[[Callback], Callback]


def say(message: str) -> None:
    """Print a message. Messages go to standard error, as standard output is for data."""
    click.echo(message, err=True)


def read_password_line() -> str:
    """The first line of standard input, with any spaces that it has."""
    return sys.stdin.readline().rstrip("\r\n")


def option_group(*options: Option) -> Option:
    """One decorator for several options, which `--help` lists in the order given."""

    def decorate(command: Callback) -> Callback:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


class Commands(click.Group):
    """Turns refusals and failures of the machine into a message and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # Click ends quietly, as it should after `| head`.
        except (RefusedError, OSError) as error:
            raise click.ClickException(str(error)) from None


class Time(click.ParamType[datetime]):
    """An option that takes a date, or a date and a time."""

    name = "time"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        from assetapp.core.values.parsing import parse_time

        try:
            return parse_time(value)
        except RefusedError as error:
            self.fail(str(error), param, ctx)
