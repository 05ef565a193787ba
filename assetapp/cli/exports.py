"""Commands that write records and reports to files."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import click

from assetapp.cli.common import Time, option_group, say
from assetapp.cli.imports import IMPORT_KINDS
from assetapp.cli.output import OUTPUT_FILE, check_for_data, has_rows, output_file
from assetapp.cli.sessions import existing_database
from assetapp.core.errors import RefusedError
from assetapp.core.files.replacing import is_stream
from assetapp.core.language.locale import Language, Locale, UnitSystem, use_locale

if TYPE_CHECKING:
    from assetapp.core.files.spreadsheets import Sheet

_EXPORT_KINDS = [*IMPORT_KINDS, "results", "alerts", "schedule"]
_LANGUAGES = click.Choice([language.value for language in Language])
_UNIT_SYSTEMS = click.Choice([system.value for system in UnitSystem])
_LOCALE_HELP = "By default, the organisation's."

_selection_options = option_group(
    click.option("--asset", "tag", metavar="TAG", help="Only this asset."),
    click.option("--from", "first", type=Time(), metavar="DATE", help="First day."),
    click.option("--to", "last", type=Time(), metavar="DATE", help="Last day."),
)


@click.command()
@click.argument("kind", type=click.Choice(_EXPORT_KINDS))
@click.option("-o", "--output", type=OUTPUT_FILE, help="A file that ends in .csv or .xlsx.")
@_selection_options
@click.option("--allow-empty", is_flag=True, help="Replace the file even if there are no rows.")
def export(
    kind: str,
    output: Path | None,
    tag: str | None,
    first: datetime | None,
    last: datetime | None,
    allow_empty: bool,
) -> None:
    """Write records to a CSV or XLSX file, or to standard output as CSV."""
    from assetapp.core.files.spreadsheets import write_file, write_text
    from assetapp.core.values.times import utc_now
    from assetapp.gateways.exports.kinds import EXPORTS, Selection
    from assetapp.plant.assets.service import require_asset

    first_day, last_day = _days(first, last)
    ending = _ending(output)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")

    with existing_database() as session:
        check_for_data(session, output)
        asset = require_asset(session, tag) if tag else None
        sheet = EXPORTS[kind].sheet(Selection(session, utc_now(), asset, first_day, last_day))
        if output and not allow_empty and has_rows(output):
            sheet = _refusing_no_rows(sheet, output)
        with _with_progress(sheet, kind, output) as sheet:
            if output is None:
                write_text(sheet, sys.stdout)
                return
            with output_file(output) as file:
                write_file({kind: sheet}, ending, file)
    say(f"Wrote {output}.")


@click.command()
@click.argument("kind", type=click.Choice(["plan", "management", "asset", "energy"]))
@click.option("-o", "--output", required=True, type=OUTPUT_FILE)
@_selection_options
@click.option("--site", "site_name", metavar="NAME", help="Only this site.")
@click.option("--language", type=_LANGUAGES, help=_LOCALE_HELP)
@click.option("--units", type=_UNIT_SYSTEMS, help=_LOCALE_HELP)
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
    from assetapp.plant.accounts.organisation import letterhead_of, locale_for
    from assetapp.plant.assets.service import require_asset, require_site
    from assetapp.reporting.reports.kinds import KINDS
    from assetapp.reporting.reports.scope import Scope

    first_day, last_day = _days(first, last)
    with existing_database() as session:
        check_for_data(session, output)
        site = require_site(session, site_name) if site_name else None
        asset = require_asset(session, tag) if tag else None
        scope = Scope(site, asset, first_day, last_day)
        default = locale_for(session)
        locale = Locale(Language(language or default.language), UnitSystem(units or default.units))
        with use_locale(locale):
            pdf = KINDS[kind].build(session, scope, utc_now(), letterhead_of(session))
    with output_file(output) as file:
        file.write(pdf.content)
    for warning in pdf.warnings:
        say(f"Warning: {warning}")
    say(f"Wrote {output}.")


def _days(first: datetime | None, last: datetime | None) -> tuple[date | None, date | None]:
    """The days of --from and --to, which must be in order."""
    first_day = first.date() if first else None
    last_day = last.date() if last else None
    if first_day and last_day and first_day > last_day:
        raise click.UsageError("--from is after --to.")
    return first_day, last_day


def _ending(output: Path | None) -> str:
    """The format that the output's name asks for. A stream such as /dev/stdout gets CSV."""
    from assetapp.core.files.spreadsheets import MEDIA_TYPES

    if output is None:
        return "csv"
    ending = output.suffix.removeprefix(".").lower()
    if ending in MEDIA_TYPES:
        return ending
    if is_stream(output):
        return "csv"
    raise click.UsageError("The name after -o must end in .csv or .xlsx.")


def _refusing_no_rows(sheet: "Sheet", output: Path) -> "Sheet":
    """The same sheet, if it has a row with which to replace those of `output`."""
    rows = iter(sheet.rows)
    first_row = next(rows, None)
    if first_row is None:
        raise RefusedError(
            f"There are no rows to export, so {output} is left as it was. "
            "Add --allow-empty to replace it."
        )
    return replace(sheet, rows=chain([first_row], rows))


@contextmanager
def _with_progress(sheet: "Sheet", label: str, output: Path | None) -> Iterator["Sheet"]:
    """The same sheet. On a terminal, reading its rows moves a progress bar."""
    rows_go_to_screen = output is None and sys.stdout.isatty()  # A bar would garble them.
    if rows_go_to_screen or not sys.stderr.isatty():
        yield sheet
        return
    row_count = None
    if sheet.count:
        row_count = sheet.count()
        sheet = replace(sheet, count=lambda: row_count)  # so that they are counted only once
    bar = click.progressbar(sheet.rows, row_count, label, file=sys.stderr, update_min_steps=500)
    with bar as rows:
        yield replace(sheet, rows=rows)
