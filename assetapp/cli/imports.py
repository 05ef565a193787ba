"""Commands that read files."""

import gc
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

from assetapp.cli.common import database, say
from assetapp.core.errors import RefusedError

if TYPE_CHECKING:
    from assetapp.gateways.imports.outcome import Outcome
    from assetapp.gateways.imports.source import Options

KINDS = ["assets", "curves", "readings", "plans", "work-orders", "parts"]
_REMEDIES = {
    "mapping": "Use --map 'COLUMN=HEADER' or --ignore COLUMN.",
    "asset": "A file for one asset takes --asset TAG.",
    "sheet": "Use --sheet NAME.",
    "date_order": "Use --date-order dmy or --date-order mdy.",
    "decimal_mark": "Use --decimal . or --decimal , to say which mark the file uses.",
    "repeated_hour": "Use --repeated-hour first, second or in-order.",
    "counter_drop": "Use --counter-drop rollover or --counter-drop new-meter if that is the cause.",
    "replace": "Use --replace to correct stored readings; the old values are kept in the history.",
}
_file = click.argument(
    "file", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
)


def _pairs(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for value in values:
        column, _, header = (part.strip() for part in value.rpartition("="))
        if not (column and header):
            raise click.BadParameter(f"“{value}” is not COLUMN=HEADER, such as 'Q1=flow [m3/h]'.")
        if pairs.setdefault(column, header) != header:
            raise click.BadParameter(f"“{column}” is mapped twice.")
    return pairs


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.option(
            "--map",
            "mapping",
            multiple=True,
            callback=_pairs,
            metavar="COLUMN=HEADER",
            help="Read the file's column or tag as our HEADER, such as 'Q1=flow [m3/h]'.",
        ),
        click.option(
            "--ignore", multiple=True, metavar="COLUMN", help="Leave a column or tag out."
        ),
        click.option("--sheet", metavar="NAME", help="Which sheet of a workbook."),
        click.option(
            "--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates like 03/04/2026."
        ),
        click.option(
            "--decimal",
            "decimal_mark",
            type=click.Choice([".", ","]),
            help="For numbers like 1,234.",
        ),
        click.option(
            "--repeated-hour",
            type=click.Choice(["first", "second", "in-order"]),
            help="For times in the hour that a clock change repeats.",
        ),
    ]
    return reduce(lambda decorated, option: option(decorated), reversed(options), command)


def _options(base: "Options", given: dict[str, Any]) -> "Options":
    """What was typed wins over a saved mapping."""
    typed = {name: value for name, value in given.items() if value}
    marks = {name: typed.pop(name) for name in ("decimal_mark", "date_order") if name in typed}
    mapping = {**base.mapping, **typed.pop("mapping", {})}
    ignore = [*(one for one in base.ignore if one not in mapping), *typed.pop("ignore", ())]
    conventions = replace(base.conventions, **marks)
    return replace(base, mapping=mapping, ignore=ignore, conventions=conventions, **typed)


@contextmanager
def _reading(file: Path) -> Iterator[Path]:
    """A file that can be read more than once, which a pipe cannot. A refusal names its option."""
    try:
        if str(file) != "-" and file.is_file():
            yield file
            return
        with TemporaryDirectory() as folder:
            with (
                click.open_file(file, "rb") as pipe,
                (copy := Path(folder, "input")).open("wb") as to,
            ):
                shutil.copyfileobj(pipe, to)
            yield copy
    except RefusedError as error:
        raise RefusedError(f"{error} {_REMEDIES.get(error.field or '', '')}".strip()) from None


@contextmanager
def _progress(label: str) -> Iterator[Callable[[float], None]]:
    with click.progressbar(
        length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        yield lambda share: bar.update(max(int(1000 * share) - bar.pos, 0))
        bar.update(1000 - bar.pos)


def _say_outcome(outcome: "Outcome") -> None:
    remedies = (_REMEDIES.get(remedy) for remedy in outcome.remedies if remedy != "asset")
    warnings = (f"Warning: {warning}" for warning in outcome.warnings)
    for line in [*warnings, *outcome.problem_lines, *filter(None, remedies)]:
        say(line)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Each row is a list, and Python would spend a third of the time looking for cycles in them."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@click.command("import")
@click.argument("kind", type=click.Choice(KINDS))
@_file
@click.option("--asset", metavar="TAG", help="The asset that the whole file is for.")
@_reading_options
@click.option("--skip-bad-rows", is_flag=True, help="Save the good rows although some are bad.")
@click.option(
    "--bad-rows",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write the bad rows here as CSV, each with what is wrong.",
)
@click.option("--replace", is_flag=True, help="Correct stored readings that differ.")
@click.option(
    "--counter-drop",
    type=click.Choice(["rollover", "new-meter"]),
    help="Why a counter reads less than before.",
)
@click.option("--mapping", "saved", metavar="NAME", help="Start from the options saved as NAME.")
@click.option("--save-mapping", metavar="NAME", help="Save these options as NAME, if they work.")
@click.option("--dry-run", is_flag=True, help="Check the file and save nothing of it.")
def import_(
    kind: str, file: Path, bad_rows: Path | None, saved: str, save_mapping: str, **given: Any
) -> None:
    """Import a CSV file or a workbook, whole or not at all."""
    from assetapp.core.files.spreadsheets import write_file
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.gateways.imports import history, mappings
    from assetapp.gateways.imports.kinds import import_file
    from assetapp.gateways.imports.source import Options

    if bad_rows and bad_rows.resolve() == file.resolve():
        raise click.UsageError("--bad-rows would overwrite the file that is imported.")
    with database() as session, _reading(file) as path, _collecting_seldom():
        options = _options(
            mappings.options_named(session, kind, saved) if saved else Options(), given
        )
        stamp = Stamp(utc_now())
        if save_mapping:
            mappings.check_name(session, kind, save_mapping)
        with _progress(file.name) as progress:
            if options.dry_run:
                outcome = import_file(session, kind, file.name, path, options, stamp, progress)
            else:
                record = history.begin(session, kind, file.name, stamp)
                outcome = history.attempt(session, record, path, options, stamp, progress)
        _say_outcome(outcome)
        if bad_rows and outcome.problems:
            with bad_rows.open("wb") as output:
                write_file(
                    {kind: history.bad_rows(session, kind, path, options, outcome)}, "csv", output
                )
        if outcome.problems and not options.skip_bad_rows:
            raise RefusedError("Nothing was saved. Mend these rows, or use --skip-bad-rows.")
        if save_mapping:
            mappings.save_mapping(session, kind, save_mapping, options, stamp)
    say(f"{kind}: {outcome.counts}." + ("" if outcome.saved else " Dry run: nothing was saved."))


@click.command()
@_file
@click.option(
    "--baseline-rows",
    required=True,
    type=click.IntRange(min=1),
    metavar="N",
    help="The first N rows are healthy.",
)
@_reading_options
def screen(file: Path, baseline_rows: int, **given: Any) -> None:
    """Run the condition checks on a readings file, with no database."""
    from assetapp.gateways.imports.screening import HEADER, screen_file
    from assetapp.gateways.imports.source import Options

    with _reading(file) as path:
        rows, outcome = screen_file(path, _options(Options(), given), baseline_rows)
    _say_outcome(outcome)
    if outcome.problems:
        raise RefusedError("Nothing was screened. Mend these rows.")
    click.echo("\n".join(",".join(row) for row in [HEADER, *rows]))


COMMANDS = (import_, screen)
