"""How the lines of a CSV file of samples are laid out: its delimiter, header and first row."""

import csv
import re
from itertools import pairwise

from assetapp.condition.waveforms.units import is_unit, motion_unit, unit_text_of
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import normalise_name, parse_number

# Only the start of a cell or of a header is read, so that a very long line costs little.
MAX_NUMBER_LENGTH = 50
_MAX_HEADER_LENGTH = 1000
_MAX_LINES_ABOVE = 200
_DELIMITERS = ("\t", ";", "|", ",", " ")
_TIME_TITLE = re.compile(r"(t|time|timestamp|seconds|tiempo|tempo|temps|zeit)\b")
_STARTS_AS_NUMBER = re.compile(r"[\s\"';,|]*[+\-−]?[.,]?\d[\d.,]*([eE][+-]?\d+)?\s*([\"';,|\s]|$)")
_DECIMAL_COMMA = re.compile(r"(?P<whole>[+\-−]?\d+)(,\d+([eE][+-]?\d+)?)?")


def starts_as_number(text: str) -> bool:
    return _STARTS_AS_NUMBER.match(text) is not None


def is_time_title(title: str) -> bool:
    return _TIME_TITLE.match(normalise_name(title)) is not None


def is_rising(values: list[float]) -> bool:
    """Whether the values rise nearly always. Times with a fault are still recognised as times."""
    falls = sum(1 for earlier, later in pairwise(values) if later < earlier)
    falls_allowed = len(values) / 1000 + 1
    return len(set(values)) > 2 and falls <= falls_allowed and values[-1] != values[0]


def first_row_of_numbers(lines: list[str]) -> int:
    """The position of the first line that starts with a number. Refuses a file with none."""
    if not lines:
        raise RefusedError(_("The file is empty."))
    for position, line in enumerate(lines[:_MAX_LINES_ABOVE]):
        if starts_as_number(line[:100]):
            return position
    raise RefusedError(
        _("No rows of numbers were found. Each needs a sample, after its time in seconds if any.")
    )


def detect_delimiter(rows: list[str], lines_above: list[str]) -> str:
    """The delimiter that most rows have. A single column gets a semicolon, which it lacks."""
    for delimiter in _DELIMITERS:
        rows_with_delimiter = sum(1 for row in rows if delimiter in row)
        if rows_with_delimiter <= len(rows) / 2:
            continue
        if delimiter == ",":
            return _delimiter_of_rows_with_commas(rows, lines_above)
        return delimiter
    return ";"


def _delimiter_of_rows_with_commas(rows: list[str], lines_above: list[str]) -> str:
    """Decide whether the commas part the columns or are decimal marks."""
    if all(" " in row and ", " not in row and " ," not in row for row in rows):
        return " "
    # Is `12,5` one number or two? Two if the first counts the rows, or if there are two titles.
    matches = [_DECIMAL_COMMA.fullmatch(row) for row in rows]
    whole_parts = [parse_number(match["whole"][:MAX_NUMBER_LENGTH]) for match in matches if match]
    if len(whole_parts) <= 0.99 * len(rows) or is_rising(whole_parts):
        return ","
    if lines_above and len(split_cells(lines_above[-1], ",")) == 2:
        return ","
    return ";"


def split_cells(line: str, delimiter: str) -> list[str]:
    """A line's cells, without any empty cells at its end.

    Each line is split alone, so that a stray quote cannot swallow the rows after it.
    """
    if '"' in line:
        line = line[: csv.field_size_limit()]
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    elif delimiter == " ":
        cells = line.split()
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def column_titles(lines_above: list[str], delimiter: str, width: int) -> list[str]:
    """The title of each column, empty if there is no header. Units may be in a second row."""
    header_rows = []
    for line in lines_above[-2:]:
        line = line[:_MAX_HEADER_LENGTH].lstrip("# ")
        if delimiter == " ":  # A unit in brackets must not be taken for a column.
            line = re.sub(r" +(?=[\[(])", "", line)
        cells = split_cells(line, delimiter)
        if len(cells) == width:
            header_rows.append(cells)

    if not header_rows:
        return [""] * width
    if len(header_rows) == 2:
        names, units = header_rows
        if is_unit(units[0]):
            return [_with_unit(name, unit) for name, unit in zip(names, units, strict=True)]
    return header_rows[-1]


def ends_in_bad_sample(lines_above: list[str], delimiter: str) -> bool:
    """Whether the last line above the numbers is a row of samples that starts with, say, `NaN`.

    That is so if it follows an unmistakable header, and holds no unit or title itself.
    """
    if len(lines_above) < 2:
        return False
    header = split_cells(lines_above[-2][:_MAX_HEADER_LENGTH], delimiter)
    last_line = split_cells(lines_above[-1][:_MAX_HEADER_LENGTH], delimiter)
    header_has_unit = any(motion_unit(split_header(title)[1] or "") for title in header)
    continues_header = any(is_unit(unit_text_of(cell)) or is_time_title(cell) for cell in last_line)
    return header_has_unit and not continues_header


def _with_unit(title: str, unit: str) -> str:
    if not normalise_name(unit):
        return title
    name, _bracketed = split_header(title)
    return f"{name} [{unit.strip('[]()')}]"
