"""Rows of typed cells as CSV or XLSX, written as they come so that memory stays constant."""

import codecs
import csv
import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo
from tempfile import TemporaryDirectory
from typing import IO, Any, Protocol

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import MACHINE_LOCALE, use_locale
from assetapp.core.values.display import exact, precise

# A datetime must be in the zone on whose clock it is to be read: see `on_clock`.
Cell = str | float | date | datetime | None
Row = Sequence[Cell]

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MAX_ROWS = 1_048_575  # under the header
_MAX_TEXT_LENGTH = 32_767
_MAX_SHEET_NAME_LENGTH = 31
# Excel takes 1900 for a leap year, so programs disagree about the days before this one.
_FIRST_DAY = date(1900, 3, 1)
_MIN_COLUMN_WIDTH = 8
_MAX_COLUMN_WIDTH = 60
# A spreadsheet runs text that starts like this as a formula, unless a quote is put before it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_PATTERN = "@"
_DAY_PATTERN = "yyyy-mm-dd"
_SECOND_PATTERN = "yyyy-mm-dd hh:mm:ss"
_MILLISECOND_PATTERN = "yyyy-mm-dd hh:mm:ss.000"


@dataclass(frozen=True)
class Sheet:
    """A header and rows, which may be read only once."""

    header: Sequence[str]
    rows: Iterable[Row]
    # Counts the rows, where they may be millions, for a progress bar and for refusing in good time.
    count: Callable[[], int] | None = None
    # In a workbook, what is typed into these columns stays text, such as part number 0042.
    text_columns: Collection[int] = ()
    wrap: bool = False  # whether a workbook wraps long text


def for_programs(make: Callable[[], Sheet]) -> Sheet:
    """Make a sheet, and later each of its rows, in English and metric units.

    Between rows the user's own locale is back, so that a refusal to write the file is translated.
    """
    with use_locale(MACHINE_LOCALE):
        sheet = make()
        rows = iter(sheet.rows)

    def next_row() -> Row | None:
        with use_locale(MACHINE_LOCALE):
            return next(rows, None)

    return replace(sheet, rows=iter(next_row, None))


class TextOutput(Protocol):
    def write(self, text: str, /) -> object: ...


def on_clock(instant: datetime | None, zone: tzinfo) -> datetime | None:
    """The cell for an instant, which may be unknown, on the clock of `zone`."""
    return instant.astimezone(zone) if instant else None


def escape_formula(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run.

    >>> escape_formula("=1+1"), escape_formula("'=1+1"), escape_formula("pump")
    ("'=1+1", "''=1+1", 'pump')
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    """Undo `escape_formula`.

    >>> unescape_formula("'=1+1"), unescape_formula("''=1+1"), unescape_formula("'tis")
    ('=1+1', "'=1+1", "'tis")
    """
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_file(sheets: dict[str, Sheet], ending: str, output: IO[bytes]) -> None:
    """Write named sheets as "xlsx" or "csv". CSV has room for only the first.

    Raises `RefusedError` for what a workbook cannot hold, rather than cutting it short.
    """
    if ending == "xlsx":
        _write_workbook(sheets, output)
    else:
        first_sheet = next(iter(sheets.values()))
        # Excel needs the byte-order mark to read UTF-8.
        write_text(first_sheet, codecs.getwriter("utf-8-sig")(output))


def write_text(sheet: Sheet, output: TextOutput) -> None:
    """Write a sheet as CSV."""
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_csv_cell, sheet.header))
    writer.writerows(map(_csv_cell, row) for row in sheet.rows)


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, float | int):
        return exact(cell) if math.isfinite(cell) else ""
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else escape_formula(str(cell))


def _write_workbook(sheets: dict[str, Sheet], output: IO[bytes]) -> None:
    # The rows wait on disk, in a folder of our own so that a failure leaves none behind.
    with TemporaryDirectory() as folder:
        book = Workbook(output, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        try:
            for name, sheet in sheets.items():
                _Worksheet(book, name, sheet).fill()
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError, such as a full disk.
        finally:
            for worksheet in book.worksheets():  # A failure leaves their temporary files open.
                worksheet.row_data_fh.close()


class _Worksheet:
    """Writes one sheet of a workbook.

    It calls the library's writer for each type, as its `write` makes formulas and links of text.
    """

    def __init__(self, book: Any, name: str, sheet: Sheet) -> None:
        self._sheet = sheet
        self._worksheet = book.add_worksheet(name[:_MAX_SHEET_NAME_LENGTH])
        alignment = {"valign": "top"} if sheet.wrap else {}
        self._header_format = book.add_format({"bold": True})
        self._number_format = book.add_format(alignment)
        self._text_format = book.add_format(
            {"num_format": _TEXT_PATTERN, "text_wrap": sheet.wrap, **alignment}
        )
        self._date_formats = {
            pattern: book.add_format({"num_format": pattern, **alignment})
            for pattern in (_DAY_PATTERN, _SECOND_PATTERN, _MILLISECOND_PATTERN)
        }

    def fill(self) -> None:
        """Write the header and the rows, and fit each column to its widest cell."""
        sheet = self._sheet
        if sheet.count and sheet.count() > MAX_ROWS:
            raise _too_many_rows()

        widths = []
        for column, title in enumerate(map(str, sheet.header)):
            self._worksheet.write_string(0, column, title, self._header_format)
            widths.append(max(len(title), _MIN_COLUMN_WIDTH))
        for row, cells in enumerate(sheet.rows, start=1):
            if row > MAX_ROWS:
                raise _too_many_rows()
            for column, cell in enumerate(cells):
                width = self._write(row, column, cell)
                if width > widths[column]:
                    widths[column] = width

        self._worksheet.freeze_panes(1, 0)
        for column, width in enumerate(widths):
            padded_width = min(width, _MAX_COLUMN_WIDTH) + 2
            column_format = self._text_format if column in sheet.text_columns else None
            self._worksheet.set_column(column, column, padded_width, column_format)

    def _write(self, row: int, column: int, cell: Cell) -> int:
        """Write a cell, and return its width in characters."""
        if cell is None:
            return 0
        if isinstance(cell, float | int):
            text = _csv_cell(cell)  # so that the number is the same as in CSV
            if text:
                self._worksheet.write_number(row, column, float(text), self._number_format)
            return len(text)
        if isinstance(cell, date):
            return self._write_date(row, column, cell)
        return self._write_text(row, column, str(cell))

    def _write_date(self, row: int, column: int, value: date) -> int:
        pattern = _date_pattern(value)
        if pattern is None:
            return self._write_text(row, column, value.isoformat())
        if isinstance(value, datetime):
            value = value.replace(tzinfo=None)
        self._worksheet.write_datetime(row, column, value, self._date_formats[pattern])
        return len(pattern)

    def _write_text(self, row: int, column: int, text: str) -> int:
        if not text:
            return 0
        status = self._worksheet.write_string(row, column, text, self._text_format)
        if status != 0:  # The text was cut short.
            raise RefusedError(
                _(
                    "Row %(row)s has a longer “%(column)s” than the %(most)s characters that "
                    "fit in a workbook's cell. Export it as CSV.",
                    row=row + 1,
                    column=self._sheet.header[column],
                    most=precise(_MAX_TEXT_LENGTH),
                )
            )
        return len(text)


def _date_pattern(value: date) -> str | None:
    """The number format for a date cell.

    It is None if such a cell, which has no offset, would not read back as the same day or instant.
    """
    if not isinstance(value, datetime):
        return _DAY_PATTERN if value >= _FIRST_DAY else None
    in_repeated_hour = value.replace(fold=0).utcoffset() != value.replace(fold=1).utcoffset()
    finer_than_ms = value.microsecond % 1000 != 0
    if in_repeated_hour or finer_than_ms or value.date() < _FIRST_DAY:
        return None
    return _MILLISECOND_PATTERN if value.microsecond else _SECOND_PATTERN


def _too_many_rows() -> RefusedError:
    return RefusedError(
        _(
            "That is more than the %(most)s rows that fit in a workbook's sheet. "
            "Export it as CSV, or choose fewer rows.",
            most=precise(MAX_ROWS),
        )
    )
