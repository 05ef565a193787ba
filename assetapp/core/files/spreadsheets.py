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

# A time has a zone: that of the clock on which it is to be read.
Cell = str | float | date | datetime | None
Row = Sequence[Cell]

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MOST_ROWS = 1_048_575  # under the header
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
# Excel takes 1900 for a leap year, so programs disagree about the days before this one.
_FIRST_DAY = date(1900, 3, 1)
_NARROWEST, _WIDEST = 8, 60
# A spreadsheet runs text that starts like this as a formula, unless a quote is put before it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT, _DAY, _SECOND = "@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"
_MILLISECOND = f"{_SECOND}.000"


@dataclass(frozen=True)
class Sheet:
    """A header and rows, which may be read only once."""

    header: Sequence[str]
    rows: Iterable[Row]
    # Where the rows may be millions: how many, for a progress bar and for refusing in good time.
    count: Callable[[], int] | None = None
    # In a workbook, what is typed into these columns stays text, such as part number 0042.
    text_columns: Collection[int] = ()
    wrap: bool = False


def for_programs(make: Callable[[], Sheet]) -> Sheet:
    """A sheet in English and metric units, though whoever writes it is refused in their own."""
    with use_locale(MACHINE_LOCALE):
        sheet = make()
        source = iter(sheet.rows)

    def next_row() -> Row | None:
        with use_locale(MACHINE_LOCALE):
            return next(source, None)

    return replace(sheet, rows=iter(next_row, None))


class TextOutput(Protocol):
    def write(self, text: str, /) -> object: ...


def on_clock(instant: datetime | None, zone: tzinfo) -> datetime | None:
    """The cell for a time that may be unknown."""
    return instant and instant.astimezone(zone)


def as_text(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run.

    >>> as_text("=1+1"), as_text("'=1+1"), as_text("pump")
    ("'=1+1", "''=1+1", 'pump')
    """
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(text: str) -> str:
    """Undo `as_text`.

    >>> from_text("'=1+1"), from_text("''=1+1"), from_text("'tis")
    ('=1+1', "'=1+1", "'tis")
    """
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def write_file(sheets: dict[str, Sheet], ending: str, output: IO[bytes]) -> None:
    """Sheets by name, in the format of a file's ending. CSV has room for only the first.

    Raises `RefusedError` for what a workbook cannot hold, rather than cutting it short.
    """
    if ending == "xlsx":
        _write_workbook(sheets, output)
    else:
        # Excel needs the byte-order mark to read UTF-8.
        write_text(next(iter(sheets.values())), codecs.getwriter("utf-8-sig")(output))


def write_text(sheet: Sheet, output: TextOutput) -> None:
    """As CSV."""
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_csv_cell, sheet.header))
    writer.writerows(map(_csv_cell, row) for row in sheet.rows)


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, float | int):
        return exact(cell) if math.isfinite(cell) else ""
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else as_text(str(cell))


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
            for page in book.worksheets():
                page.row_data_fh.close()


class _Worksheet:
    """Calls the writer of each type, as the library's `write` makes formulas and links of text."""

    def __init__(self, book: Any, name: str, sheet: Sheet) -> None:
        self._sheet, self._page = sheet, book.add_worksheet(name[:_LONGEST_NAME])
        self._widths = [_NARROWEST] * len(sheet.header)
        top = {"valign": "top"} if sheet.wrap else {}
        self._bold, self._number = book.add_format({"bold": True}), book.add_format(top)
        self._text = book.add_format({"num_format": _TEXT, "text_wrap": sheet.wrap, **top})
        self._dates = {
            pattern: book.add_format({"num_format": pattern, **top})
            for pattern in (_DAY, _SECOND, _MILLISECOND)
        }

    def fill(self) -> None:
        sheet, page, widths = self._sheet, self._page, self._widths
        if sheet.count and sheet.count() > MOST_ROWS:
            raise _too_many_rows()
        for column, title in enumerate(map(str, sheet.header)):
            page.write_string(0, column, title, self._bold)
            widths[column] = max(widths[column], len(title))
        for row, cells in enumerate(sheet.rows, start=1):
            if row > MOST_ROWS:
                raise _too_many_rows()
            for column, cell in enumerate(cells):
                if (width := self._write(row, column, cell)) > widths[column]:
                    widths[column] = width
        page.freeze_panes(1, 0)
        for column, width in enumerate(widths):
            style = self._text if column in sheet.text_columns else None
            page.set_column(column, column, min(width, _WIDEST) + 2, style)

    def _write(self, row: int, column: int, cell: Cell) -> int:
        """Write a cell, and say how many characters wide it is."""
        if isinstance(cell, float | int):
            if text := _csv_cell(cell):  # The same number as in CSV.
                self._page.write_number(row, column, float(text), self._number)
            return len(text)
        if isinstance(cell, date) and (pattern := _date_pattern(cell)):
            on_clock = cell.replace(tzinfo=None) if isinstance(cell, datetime) else cell
            self._page.write_datetime(row, column, on_clock, self._dates[pattern])
            return len(pattern)
        text = "" if cell is None else cell.isoformat() if isinstance(cell, date) else str(cell)
        if text and self._page.write_string(row, column, text, self._text):  # It was cut short.
            raise RefusedError(
                _(
                    "Row %(row)s has a longer “%(column)s” than the %(most)s characters that "
                    "fit in a workbook's cell. Export it as CSV.",
                    row=row + 1,
                    column=self._sheet.header[column],
                    most=precise(_LONGEST_TEXT),
                )
            )
        return len(text)


def _date_pattern(value: date) -> str | None:
    """None if a date cell, which has no offset, would not read back as the same day or instant."""
    if not isinstance(value, datetime):
        return _DAY if value >= _FIRST_DAY else None
    repeated = value.utcoffset() != value.replace(fold=1 - value.fold).utcoffset()
    if repeated or value.microsecond % 1000 or value.date() < _FIRST_DAY:
        return None
    return _MILLISECOND if value.microsecond else _SECOND


def _too_many_rows() -> RefusedError:
    return RefusedError(
        _(
            "That is more than the %(most)s rows that fit in a workbook's sheet. "
            "Export it as CSV, or choose fewer rows.",
            most=precise(MOST_ROWS),
        )
    )
