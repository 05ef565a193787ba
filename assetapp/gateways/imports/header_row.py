"""Finding a file's header: the sheet or delimiter, the row, and any row of units under it."""

import csv
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.units import Dimension, spelt_unit
from assetapp.gateways.imports.grids import Grid, Worksheet, open_content

MAX_COLUMNS = 2000
_ROWS_SEARCHED = 50
_MAX_TITLE_LENGTH = 200
_MAX_UNIT_LENGTH = 20
_STARTS_WITH_WORD = re.compile(r"\W*[^\W\d]")
_STARTS_AS_NUMBER = re.compile(r"[-+.,\d]+$|\d\d")
_DASHES_OR_CURRENCY = re.compile(r"-*|[\[(]?[-$€£][\])]?")
# What a row of units has under a column that has none.
_NO_UNIT = re.compile(
    r"-*|units?|unidad(es)?|text[o]?|(dd|mm|yy|aa|hh)[dmyahs /:.-]*", re.IGNORECASE
)
_DATE_PATTERN = re.compile("dd|mm|yy|aa", re.IGNORECASE)


@dataclass(frozen=True)
class HeaderRow:
    """The row of a grid that looks most like a header."""

    grid: Grid
    number: int  # counted from 1, or 0 if no row has any words
    cells: list[str]
    known_count: int  # how many of the cells are titles that the importer knows
    row_below: list[str]  # the next row that is not empty

    @property
    def titles(self) -> list[str]:
        return [" ".join(cell.split()) for cell in self.cells]

    @property
    def sheet_name(self) -> str | None:
        return self.grid.name if isinstance(self.grid, Worksheet) else None

    @property
    def is_hidden(self) -> bool:
        return isinstance(self.grid, Worksheet) and self.grid.hidden


def find_header_row(grid: Grid, is_known: Callable[[str], bool]) -> HeaderRow:
    """The first row with the most known titles, or else with the most words."""
    top_rows: list[list[str]] = []
    with open_content(grid.content) as file, suppress(csv.Error):
        for row in islice(grid.rows(file), _ROWS_SEARCHED):
            top_rows.append(list(grid.tidy(row)))

    number = 0
    known_count = 0
    best_rank = (0, 0, 0)
    for row_number, row in enumerate(top_rows, start=1):
        words = [cell for cell in row[:MAX_COLUMNS] if _STARTS_WITH_WORD.match(cell)]
        known = [word for word in words if len(word) < _MAX_TITLE_LENGTH and is_known(word)]
        rank = (_weight_of_known(len(known)), len(words), len(known))
        if rank > best_rank:
            number = row_number
            known_count = len(known)
            best_rank = rank

    cells = top_rows[number - 1] if number else []
    while cells and not cells[-1]:
        cells.pop()
    row_below = next((row for row in top_rows[number:] if any(row)), [])
    return HeaderRow(grid, number, cells, known_count, row_below)


def _weight_of_known(known_count: int) -> int:
    """One known word does not outweigh a wider row, as a sheet's heading may begin with one."""
    return known_count if known_count > 1 else 0


def choose_header_row(candidates: Sequence[HeaderRow], sheet: str | None) -> HeaderRow:
    """The best header of a file's grids, or that of the sheet that the user named."""
    sheet_names = [row.sheet_name for row in candidates if row.sheet_name is not None]
    if sheet and sheet_names:
        candidates = [
            row
            for row in candidates
            if normalise_name(row.sheet_name or "") == normalise_name(sheet)
        ]
        if not candidates:
            message = _(
                "There is no sheet “%(sheet)s”. It has: %(found)s.",
                sheet=sheet,
                found=", ".join(sheet_names),
            )
            raise RefusedError(message, "sheet")

    def rank(row: HeaderRow) -> tuple[bool, int, int]:
        is_usable = bool(row.cells) and not row.is_hidden
        titles = [cell for cell in row.cells if cell]
        return is_usable, _weight_of_known(row.known_count), len(titles)

    best = max(candidates, key=rank, default=None)
    if best is None or not best.cells:
        raise RefusedError(_("The file is empty, or has no row of headers."))
    return best


def similar_sheets(candidates: Sequence[HeaderRow], chosen: HeaderRow) -> list[str]:
    """The other visible sheets that have data under more than half as many known titles."""
    names = []
    for row in candidates:
        if row is chosen or row.sheet_name is None or row.is_hidden:
            continue
        if row.row_below and row.known_count * 2 > chosen.known_count:
            names.append(row.sheet_name)
    return names


def read_units_row(
    titles: list[str], cells: list[str], takes_unit: Callable[[str], bool]
) -> list[str] | None:
    """The unit of each column in the row under the header, or None if that is a row of data."""
    if any(cells) and all(_DASHES_OR_CURRENCY.fullmatch(cell) for cell in cells):
        return [""] * len(titles)

    units = []
    has_real_unit = False
    for title, cell in zip(titles, cells, strict=True):
        if cell == title:  # A header that is merged down over this row.
            cell = ""
        bare_text, bracketed = split_header(cell)
        unit = cell if bare_text else (bracketed or "")
        is_unit = _is_unit(unit)
        if _NO_UNIT.fullmatch(unit):
            # A date's pattern is kept, as it gives the order of day and month. But "mm" alone
            # is millimetres, which only a column of numbers can have.
            if not _DATE_PATTERN.match(unit) or (is_unit and not takes_unit(title)):
                unit = ""
        else:
            is_text_value = bare_text and unit != "UTC" and not takes_unit(title)
            if is_text_value or _STARTS_AS_NUMBER.match(unit):
                return None
        if unit and is_unit and takes_unit(title):
            has_real_unit = True
        units.append(unit)
    return units if has_real_unit else None


def _is_unit(text: str) -> bool:
    if len(text) >= _MAX_UNIT_LENGTH:
        return False
    return any(spelt_unit(dimension, text) for dimension in Dimension)
