"""The manual names the commands, options, calculations and settings that exist, and no others."""

import re

import click
import pytest

from assetapp.cli import main
from assetapp.core.settings import Settings
from tests.manual.pages import (
    DOCS,
    PAGES,
    ROOT,
    blocks_in,
    code_spans_in,
    read,
    section,
    table_in,
)

COMMANDS_PAGE = read(DOCS / "commands.md")
SENSORS_PAGE = read(DOCS / "reference" / "sensors.md")
CALC = main.commands["calc"]


def calls_in(markdown):
    """The words after `assetapp` in each call that the prose or a shell block shows."""
    lines = code_spans_in(markdown)
    for block in blocks_in(markdown):
        if block.language == "sh":
            lines += block.text.replace("\\\n", " ").splitlines()
    calls = (re.search(r"(?:^ *|\(|bin/)assetapp (.+)", line) for line in lines)
    return [call[1].split() for call in calls if call]


def command_named(words):
    """The command that a call names. A word in capitals is a placeholder, and ends the search."""
    command = main
    for word in words:
        if not isinstance(command, click.Group) or word.isupper() or word.startswith("-"):
            break
        command = command.get_command(click.Context(command), word)
        assert command, f"There is no command: assetapp {' '.join(words)}"
    return command


def options_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))


def options_of(command):
    options = [param for param in command.params if isinstance(param, click.Option)]
    return {name for option in options for name in option.opts}


def leaf_commands(group=main):
    """Every command that can be run, counting all the calculations as one."""
    for command in group.commands.values():
        if isinstance(command, click.Group) and command is not CALC:
            yield from leaf_commands(command)
        else:
            yield command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_call_names_a_command_and_its_own_options(page):
    for words in calls_in(read(page)):
        known = options_of(command_named(words)) | {"--help"}
        assert options_in(" ".join(words)) <= known, words


def test_every_command_is_on_the_page_of_commands():
    named = {command_named(words) for words in calls_in(COMMANDS_PAGE)}
    assert [command.name for command in leaf_commands() if command not in named] == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("import", section(COMMANDS_PAGE, "Import options")),
        ("screen", section(COMMANDS_PAGE, "Screening")),
        ("mqtt", section(SENSORS_PAGE, "The command")),
    ],
    ids=["import", "screen", "mqtt"],
)
def test_a_section_on_options_lists_exactly_those_of_its_command(name, text):
    assert options_in(" ".join(code_spans_in(text))) == options_of(main.commands[name])


def test_the_options_on_the_page_of_commands_are_all_that_there_are():
    existing = options_of(main) | {"--help"}
    for command in leaf_commands():
        existing |= options_of(command)
    text = COMMANDS_PAGE + section(SENSORS_PAGE, "The command")
    assert options_in(" ".join(code_spans_in(text))) == existing


def test_every_calculation_is_listed():
    studies = read(DOCS / "reference" / "study-methods.md")
    tables = section(COMMANDS_PAGE, "Calculations") + studies
    listed = re.findall(r"^\| `([a-z-]+)` \|", tables, re.MULTILINE)
    assert sorted(listed) == CALC.list_commands(click.Context(CALC))


def test_every_setting_is_listed():
    table = table_in(section(read(DOCS / "reference" / "running.md"), "Settings"))
    settings = {f"ASSETAPP_{name.upper()}" for name in Settings.model_fields}
    assert {row["Variable"] for row in table} == settings
