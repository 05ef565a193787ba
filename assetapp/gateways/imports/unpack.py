"""A program that writes each sheet of a workbook as a file of JSON rows, and prints their names."""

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
MOST_CELLS = 20_000_000
DAMAGED, LOCKED, TOO_LARGE = 11, 12, 13
_MOST_MEMORY = 2 * 2**30
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"')


def _cell(value: object) -> str | float:
    match value:
        case str():
            return value.strip().replace("\r\n", "\n")
        case bool():
            return "yes" if value else "no"
        case int() | float() if abs(value) < 1e300:
            # The last digits are a formula's rounding, which the spreadsheet does not show.
            return int(value) if value == int(value) else float(f"{value:.15g}")
        case datetime() if value.year <= 1900:
            return value.time().isoformat()
        case date() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "#NUM!"


def _error_cells(path: Path, name: str) -> Iterator[tuple[int, int]]:
    """Where an XLSX sheet shows `#N/A` or the like. calamine gives those cells as empty."""
    with suppress(zipfile.BadZipFile, KeyError, StopIteration), zipfile.ZipFile(path) as archive:
        sheets, links = (
            ElementTree.fromstring(archive.read(f"xl/{part}")).iter()
            for part in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        sheet = next(
            one for one in sheets if one.tag.endswith("}sheet") and one.get("name") == name
        )
        link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
        target = next(one.attrib["Target"] for one in links if one.get("Id") == link_id)
        with archive.open(target[1:] if target[0] == "/" else f"xl/{target}") as part:
            rest = b""
            while block := part.read(2**20):
                text, start, tail = (rest + block).rpartition(b"<")
                rest = start + tail[:200]
                for letters, number in _ERROR_CELL.findall(text):
                    column = sum((c - 64) * 26**n for n, c in enumerate(reversed(letters)))
                    yield int(number) - 1, column - 1


def _rows(path: Path, sheet: calamine.CalamineSheet) -> Iterator[list[str | float]]:
    if sheet.start is None:
        return
    if sheet.height * sheet.width > MOST_CELLS:
        sys.exit(TOO_LARGE)
    left, errors, spans = sheet.start[1], dict[int, list[int]](), dict[int, int]()
    for row, column in _error_cells(path, sheet.name):
        errors.setdefault(row, []).append(column - left)
    merged: dict[int, dict[int, int]] = {}
    for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, {})[column - left] = bottom
    above: list[str | float] = []
    for number, values in enumerate(sheet.iter_rows()):
        cells = [_cell(value) for value in values]
        filled = any(cell != "" for cell in cells)
        for column in range(len(cells)) if spans or number in errors else ():
            if column in errors.get(number, ()):
                cells[column] = "#N/A"
            elif spans.get(column, -1) >= number and filled:
                cells[column] = above[column]  # A date or a tag, merged down its rows.
        spans = {c: end for c, end in (spans | merged.get(number, {})).items() if end > number}
        above = cells if filled or not above else above
        yield cells


def main(folder: Path) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can limit it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    path, found = folder / WORKBOOK, list[tuple[str, bool]]()
    try:
        book = calamine.CalamineWorkbook.from_path(path)
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                with (folder / str(len(found))).open("w", encoding="ascii") as output:
                    for cells in _rows(path, book.get_sheet_by_name(about.name)):
                        output.write(json.dumps(cells) + "\n")
                found.append((about.name, about.visible != calamine.SheetVisibleEnum.Visible))
    except calamine.PasswordError:
        sys.exit(LOCKED)
    except (SystemExit, MemoryError):
        sys.exit(TOO_LARGE)
    except BaseException as error:  # noqa: BLE001  (a panic in the reader is no Exception)
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else DAMAGED)
    print(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
