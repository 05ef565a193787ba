"""No route, command, flag or setting of a release goes away. `promised.txt` only ever grows."""

from pathlib import Path

import click

from assetapp.cli import main
from assetapp.core.settings import Settings

PROMISED = set((Path(__file__).parent / "promised.txt").read_text().splitlines())


def routes(app):
    for rule in app.url_map.iter_rules():
        for method in rule.methods:
            yield f"{method} {rule.rule}"


def command_lines(command, line):
    """The command by itself, with each flag and each choice, and the same for its subcommands."""
    yield line
    for parameter in command.params:
        starts = [line]
        if isinstance(parameter, click.Option):
            starts = [f"{line} {flag}" for flag in parameter.opts + parameter.secondary_opts]
        for start in starts:
            yield start
            for choice in getattr(parameter.type, "choices", ()):
                yield f"{start} {choice}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from command_lines(subcommand, f"{line} {name}")


def test_everything_promised_is_still_there(app):
    settings = [f"ASSETAPP_{name.upper()}" for name in Settings.model_fields]
    present = {*routes(app), *command_lines(main, "assetapp"), *settings}
    assert PROMISED - present == set()
