"""Commands that write files."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from assetapp.cli.common import Time, database, say
from assetapp.cli.imports import KINDS
from assetapp.core.errors import RefusedError
from assetapp.core.language.locale import Language, Locale, UnitSystem, use_locale

if TYPE_CHECKING:
    from assetapp.core.files.spreadsheets import Sheet

_USUAL = "By default, the organisation's."
_EXPORTS = [*KINDS, "results", "alerts", "schedule"]


def _selection(command: Callable[..., None]) -> Callable[..., None]:
    command = click.option("--to", "last", type=Time(), metavar="DATE", help="Last day.")(command)
    command = click.option("--from", "first", type=Time(), metavar="DATE", help="First day.")(
        command
    )
    return click.option("--asset", "tag", metavar="TAG", help="Only this asset.")(command)


def _days(first: datetime | None, last: datetime | None) -> tuple[date | None, date | None]:
    if first and last and first.date() > last.date():
        raise click.UsageError("--from is after --to.")
    return first and first.date(), last and last.date()


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the path only once it is whole. A failure leaves what was there."""
    draft = path.with_name(f".assetapp-{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise RefusedError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _with_progress(sheet: "Sheet", label: str, *, shown: bool) -> Iterator["Sheet"]:
    """The same sheet, moving a bar as its rows are read."""
    if not shown:
        yield sheet
        return
    total = sheet.count() if sheet.count else None
    bar = click.progressbar(sheet.rows, total, label, file=sys.stderr, update_min_steps=500)
    with bar as rows:
        yield replace(sheet, rows=rows, count=None if total is None else lambda: total)


@click.command()
@click.argument("kind", type=click.Choice(_EXPORTS))
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A file that ends in .csv or .xlsx.",
)
@_selection
def export(
    kind: str, output: Path | None, tag: str | None, first: datetime | None, last: datetime | None
) -> None:
    """Write records to a CSV or XLSX file, or to standard output as CSV."""
    from assetapp.core.files.spreadsheets import MEDIA_TYPES, write_file, write_text
    from assetapp.core.values.times import utc_now
    from assetapp.gateways.exports.kinds import EXPORTS, Selection
    from assetapp.plant.assets.service import require_asset

    days, ending = _days(first, last), output.suffix[1:].lower() if output else "csv"
    if ending not in MEDIA_TYPES:
        raise click.UsageError("The name after -o must end in .csv or .xlsx.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    # A bar would garble rows that go to the same screen.
    shown = sys.stderr.isatty() and bool(output or not sys.stdout.isatty())
    with database() as session:
        asset = require_asset(session, tag) if tag else None
        sheet = EXPORTS[kind].sheet(Selection(session, utc_now(), asset, *days))
        with _with_progress(sheet, kind, shown=shown) as sheet:
            if output is None:
                write_text(sheet, sys.stdout)
                return
            with _replacing(output) as file:
                write_file({kind: sheet}, ending, file)
    say(f"Wrote {output}.")


@click.command()
@click.argument("kind", type=click.Choice(["plan", "management", "asset", "energy"]))
@click.option("-o", "--output", required=True, type=click.Path(dir_okay=False, path_type=Path))
@_selection
@click.option("--site", "site_name", metavar="NAME", help="Only this site.")
@click.option("--language", type=click.Choice([one.value for one in Language]), help=_USUAL)
@click.option("--units", type=click.Choice([one.value for one in UnitSystem]), help=_USUAL)
def report(
    kind: str,
    output: Path,
    tag: str | None,
    first: datetime | None,
    last: datetime | None,
    site_name: str | None,
    language: str | None,
    units: str | None,
) -> None:
    """Print a PDF report."""
    from assetapp.core.values.times import utc_now
    from assetapp.plant.accounts.organisation import locale_for, look_of
    from assetapp.plant.assets.service import require_asset, require_site
    from assetapp.reporting.reports.kinds import KINDS
    from assetapp.reporting.reports.scope import Scope

    days = _days(first, last)
    with database() as session:
        site = require_site(session, site_name) if site_name else None
        scope = Scope(site, require_asset(session, tag) if tag else None, *days)
        usual = locale_for(session)
        reader = Locale(Language(language or usual.language), UnitSystem(units or usual.units))
        with use_locale(reader):
            printed = KINDS[kind].build(session, scope, utc_now(), look_of(session))
    with _replacing(output) as file:
        file.write(printed.content)
    for warning in printed.warnings:
        say(f"Warning: {warning}")
    say(f"Wrote {output}.")


COMMANDS = (export, report)
