"""Commands that read files."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

from assetapp.cli.common import option_group, say
from assetapp.cli.output import OUTPUT_FILE, output_file
from assetapp.cli.sessions import database, trial_database
from assetapp.core.errors import RefusedError
from assetapp.core.garbage import rare_garbage_collection

if TYPE_CHECKING:
    from assetapp.gateways.imports.outcome import Outcome
    from assetapp.gateways.imports.source import Options

IMPORT_KINDS = ["assets", "curves", "readings", "plans", "work-orders", "parts"]
# What to type, by the name of the import option that would settle a problem.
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
_PROGRESS_STEPS = 1000


def _parse_mapping(
    ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    """The values of --map, as our header for each of the file's columns."""
    mapping: dict[str, str] = {}
    for pair in pairs:
        column, _equals, header = pair.rpartition("=")
        column = column.strip()
        header = header.strip()
        if not column or not header:
            raise click.BadParameter(f"“{pair}” is not COLUMN=HEADER, such as 'Q1=flow [m3/h]'.")
        if column in mapping and mapping[column] != header:
            raise click.BadParameter(f"“{column}” is mapped twice.")
        mapping[column] = header
    return mapping


_file_argument = click.argument(
    "file", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
)
_format_options = option_group(
    click.option(
        "--map",
        "mapping",
        multiple=True,
        callback=_parse_mapping,
        metavar="COLUMN=HEADER",
        help="Read the file's column or tag as our HEADER, such as 'Q1=flow [m3/h]'.",
    ),
    click.option("--ignore", multiple=True, metavar="COLUMN", help="Leave a column or tag out."),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook."),
    click.option(
        "--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates like 03/04/2026."
    ),
    click.option(
        "--decimal", "decimal_mark", type=click.Choice([".", ","]), help="For numbers like 1,234."
    ),
    click.option(
        "--repeated-hour",
        type=click.Choice(["first", "second", "in-order"]),
        help="For times in the hour that a clock change repeats.",
    ),
)


@click.command("import")
@click.argument("kind", type=click.Choice(IMPORT_KINDS))
@_file_argument
@click.option("--asset", metavar="TAG", help="The asset that the whole file is for.")
@_format_options
@click.option("--skip-bad-rows", is_flag=True, help="Save the good rows although some are bad.")
@click.option(
    "--bad-rows",
    type=OUTPUT_FILE,
    metavar="FILE",
    help="Write the bad rows here as CSV, each with what is wrong.",
)
@click.option("--replace", is_flag=True, help="Correct stored readings that differ.")
@click.option(
    "--counter-drop",
    type=click.Choice(["rollover", "new-meter"]),
    help="Why a counter reads less than before.",
)
@click.option(
    "--mapping", "start_from", metavar="NAME", help="Start from the options saved as NAME."
)
@click.option(
    "--save-mapping", "save_as", metavar="NAME", help="Save these options as NAME, if they work."
)
@click.option("--dry-run", is_flag=True, help="Check the file and save nothing of it.")
def import_(
    kind: str,
    file: Path,
    bad_rows: Path | None,
    start_from: str | None,
    save_as: str | None,
    **typed: Any,
) -> None:
    """Import a CSV file or a workbook, whole or not at all."""
    from assetapp.core.files.spreadsheets import write_file
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.gateways.imports import history, mappings
    from assetapp.gateways.imports.kinds import import_file
    from assetapp.gateways.imports.source import Options

    if bad_rows and bad_rows.resolve() == file.resolve():
        raise click.UsageError("--bad-rows would overwrite the file that is imported.")
    saves_nothing = typed["dry_run"] and not save_as
    with (
        trial_database() if saves_nothing else database() as session,
        _suggesting_options(),
        _rereadable(file) as path,
        rare_garbage_collection(),
    ):
        saved = mappings.options_named(session, kind, start_from) if start_from else Options()
        options = _with_typed_options(saved, typed)
        stamp = Stamp(utc_now())
        if save_as:
            mappings.check_name(session, kind, save_as)

        with _progress_bar(file.name) as progress:
            if options.dry_run:
                outcome = import_file(session, kind, file.name, path, options, stamp, progress)
            else:
                record = history.begin(session, kind, file.name, stamp)
                outcome = history.attempt(session, record, path, options, stamp, progress)
        _say_problems(outcome)

        if bad_rows and outcome.problems:
            sheet = history.bad_rows(session, kind, path, options, outcome)
            with output_file(bad_rows) as output:
                write_file({kind: sheet}, "csv", output)
        if outcome.problems and not options.skip_bad_rows:
            raise RefusedError("Nothing was saved. Mend these rows, or use --skip-bad-rows.")
        if save_as:
            mappings.save_mapping(session, kind, save_as, options, stamp)

    summary = f"{kind}: {outcome.counts}."
    say(summary if outcome.saved else f"{summary} Dry run: nothing was saved.")


@click.command()
@_file_argument
@click.option(
    "--baseline-rows",
    required=True,
    type=click.IntRange(min=1),
    metavar="N",
    help="The first N rows are healthy.",
)
@_format_options
def screen(file: Path, baseline_rows: int, **typed: Any) -> None:
    """Run the condition checks on a readings file, with no database."""
    from assetapp.gateways.imports.screening import HEADER, screen_file
    from assetapp.gateways.imports.source import Options

    with _suggesting_options(), _rereadable(file) as path:
        rows, outcome = screen_file(path, _with_typed_options(Options(), typed), baseline_rows)
    _say_problems(outcome)
    if outcome.problems:
        raise RefusedError("Nothing was screened. Mend these rows.")
    click.echo("\n".join(",".join(row) for row in [HEADER, *rows]))


def _with_typed_options(saved: "Options", typed: dict[str, Any]) -> "Options":
    """The saved options, overridden by those that were typed on the command line."""
    changes = {name: value for name, value in typed.items() if value}
    conventions = saved.conventions
    for name in ("decimal_mark", "date_order"):
        if name in changes:
            conventions = replace(conventions, **{name: changes.pop(name)})
    mapping = {**saved.mapping, **changes.pop("mapping", {})}
    ignore = [column for column in saved.ignore if column not in mapping]
    ignore.extend(changes.pop("ignore", ()))
    return replace(saved, mapping=mapping, ignore=ignore, conventions=conventions, **changes)


@contextmanager
def _rereadable(file: Path) -> Iterator[Path]:
    """A path that can be read more than once: the file itself, or a copy of what a pipe sends."""
    if str(file) != "-" and file.is_file():
        yield file
        return
    with TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with click.open_file(file, "rb") as pipe, copy.open("wb") as output:
            shutil.copyfileobj(pipe, output)
        yield copy


@contextmanager
def _suggesting_options() -> Iterator[None]:
    """Add to a refusal the option that would settle it, if there is one."""
    try:
        yield
    except RefusedError as error:
        if error.field in _REMEDIES:
            raise RefusedError(f"{error} {_REMEDIES[error.field]}") from None
        raise


@contextmanager
def _progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A function that moves a bar, on a terminal, to the share of the work that is done."""
    with click.progressbar(
        length=_PROGRESS_STEPS, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:

        def move_to(share: float) -> None:
            steps_done = int(_PROGRESS_STEPS * share)
            bar.update(max(steps_done - bar.pos, 0))

        yield move_to
        move_to(1)


def _say_problems(outcome: "Outcome") -> None:
    """Print an import's warnings and bad rows, and the options that would help."""
    for warning in outcome.warnings:
        say(f"Warning: {warning}")
    for line in outcome.problem_lines:
        say(line)
    for option in outcome.remedies:
        # --asset does not mend a row whose own tag is wrong.
        if option in _REMEDIES and option != "asset":
            say(_REMEDIES[option])
