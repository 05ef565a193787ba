"""A program that unpacks a workbook: `python unpack.py FOLDER`.

It reads FOLDER/workbook, and writes the sheets to FOLDER/0, FOLDER/1 and so on, with a JSON list
for each row. It prints each sheet's name and whether the sheet is hidden, as JSON.
"""

import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path
from xml.etree import ElementTree

import python_calamine as calamine

WORKBOOK = "workbook"
MAX_CELLS = 20_000_000
EXIT_DAMAGED = 11
EXIT_LOCKED = 12
EXIT_TOO_LARGE = 13

_MAX_MEMORY_BYTES = 2 * 2**30
_BLOCK_BYTES = 2**20
_MAX_TAG_BYTES = 200
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"')

_Cell = str | float


def main(folder: Path) -> None:
    _limit_memory()
    try:
        sheets = _write_sheets(folder)
    except calamine.PasswordError:
        sys.exit(EXIT_LOCKED)
    except (SystemExit, MemoryError):
        sys.exit(EXIT_TOO_LARGE)
    except BaseException as error:  # noqa: BLE001  (a panic in the reader is no Exception)
        sys.exit(EXIT_TOO_LARGE if "limit exceeded" in str(error) else EXIT_DAMAGED)
    print(json.dumps(sheets))


def _limit_memory() -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can limit it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))


def _write_sheets(folder: Path) -> list[tuple[str, bool]]:
    """Write a file for each sheet of cells. Returns each sheet's name, and whether it is hidden."""
    path = folder / WORKBOOK
    book = calamine.CalamineWorkbook.from_path(path)
    sheets: list[tuple[str, bool]] = []
    for metadata in book.sheets_metadata:
        if metadata.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        with (folder / str(len(sheets))).open("w", encoding="ascii") as output:
            for cells in _rows(path, book.get_sheet_by_name(metadata.name)):
                output.write(json.dumps(cells) + "\n")
        hidden = metadata.visible != calamine.SheetVisibleEnum.Visible
        sheets.append((metadata.name, hidden))
    return sheets


def _rows(path: Path, sheet: calamine.CalamineSheet) -> Iterator[list[_Cell]]:
    """A sheet's rows. A cell that is merged down, such as a date or a tag, is in each of its rows.

    Columns are counted from the first that is in use, as calamine gives them.
    """
    if sheet.start is None:
        return
    if sheet.height * sheet.width > MAX_CELLS:
        sys.exit(EXIT_TOO_LARGE)
    first_column = sheet.start[1]

    error_columns: dict[int, list[int]] = {}  # by row
    for row, column in _error_cells(path, sheet.name):
        error_columns.setdefault(row, []).append(column - first_column)
    merges_from: dict[int, dict[int, int]] = {}  # by top row: the bottom row of each column
    for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ():
        merges_from.setdefault(top, {})[column - first_column] = bottom

    open_merges: dict[int, int] = {}  # the bottom row of each merge that covers the current row
    row_above: list[_Cell] = []
    for row, values in enumerate(sheet.iter_rows()):
        cells = [_cell(value) for value in values]
        has_values = any(cell != "" for cell in cells)
        if open_merges or row in error_columns:
            for column in range(len(cells)):
                if column in error_columns.get(row, ()):
                    cells[column] = "#N/A"
                elif has_values and column in open_merges:
                    cells[column] = row_above[column]
        yield cells

        open_merges |= merges_from.get(row, {})
        open_merges = {column: bottom for column, bottom in open_merges.items() if bottom > row}
        if has_values or not row_above:
            row_above = cells


def _cell(value: object) -> _Cell:
    """A cell's value as text or as a number, which is all that JSON can hold."""
    match value:
        case str():
            return value.strip().replace("\r\n", "\n")
        case bool():
            return "yes" if value else "no"
        case int() | float() if abs(value) < 1e300:
            # The last digits are a formula's rounding, which the spreadsheet does not show.
            return int(value) if value == int(value) else float(f"{value:.15g}")
        case datetime() if value.year <= 1900:  # A time of day, on the spreadsheet's day zero.
            return value.time().isoformat()
        case date() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "#NUM!"


def _error_cells(path: Path, sheet_name: str) -> Iterator[tuple[int, int]]:
    """The row and column, from 0, of each cell of an XLSX sheet that shows `#N/A` or the like.

    calamine gives those cells as empty, so they are looked for in the sheet's XML.
    """
    with (
        suppress(zipfile.BadZipFile, KeyError, StopIteration),
        zipfile.ZipFile(path) as archive,
        archive.open(_sheet_member(archive, sheet_name)) as xml,
    ):
        last_tag = b""
        while block := xml.read(_BLOCK_BYTES):
            # The block may end within a tag, so its last tag is searched with the next block.
            text, bracket, tail = (last_tag + block).rpartition(b"<")
            last_tag = bracket + tail[:_MAX_TAG_BYTES]
            for letters, row_number in _ERROR_CELL.findall(text):
                yield int(row_number) - 1, _column_number(letters) - 1


def _sheet_member(archive: zipfile.ZipFile, sheet_name: str) -> str:
    """Where an XLSX archive keeps a sheet. Raises KeyError or StopIteration if it does not."""
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheets = (element for element in workbook.iter() if element.tag.endswith("}sheet"))
    sheet = next(sheet for sheet in sheets if sheet.get("name") == sheet_name)
    link_id = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    target = next(link.attrib["Target"] for link in links.iter() if link.get("Id") == link_id)
    return target[1:] if target[0] == "/" else f"xl/{target}"


def _column_number(letters: bytes) -> int:
    """A column's number: 1 for A, 26 for Z and 27 for AA."""
    number = 0
    for letter in letters:
        number = number * 26 + (letter - ord("A") + 1)
    return number


if __name__ == "__main__":
    main(Path(sys.argv[1]))
