"""The table in a file: its headers, and its rows of data without totals, footers and gaps."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np

from analytics.arrays import Bools, Ints
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.gateways.imports.grids import (
    Content,
    Delimited,
    grids_of,
    open_content,
    size_in_bytes,
)
from assetapp.gateways.imports.header_row import (
    MAX_COLUMNS,
    choose_header_row,
    find_header_row,
    read_units_row,
    similar_sheets,
)

_CHUNK_CELLS = 150_000
_MAX_CHUNK_ROWS = 20_000
_FOOTER = re.compile(
    r"(elaborad|revisad|aprobad|preparad)[oa]\b|(prepared|approved|reviewed|printed) (by|on)\b"
    r"|(page|p[aá]gina) \d|(not[ae]s?|fuente|source):|```",
    re.IGNORECASE,
)
_FOOTER_ROWS = 10
_TOTAL_WORDS = (
    "total totals totales sum suma average mean promedio max min maximum minimum máximo mínimo"
)
_TOTAL_LABELS = {
    spelling + colon
    for word in _TOTAL_WORDS.split()
    for spelling in (word, word.title(), word.upper())
    for colon in ("", ":")
}
_LETTER = re.compile("[a-zA-Z]")


@dataclass(frozen=True)
class Chunk:
    """Some rows of data, by column."""

    numbers: Ints  # each row's number in the file, counted from 1
    columns: list[Sequence[str]]
    # The rows that have a value under no header, by number, with their cells beyond the last one.
    stray: dict[int, list[str]]
    totals_and_footers: list[int]  # the numbers of such rows, which are left out
    share_read: float  # of the whole file


class Table:
    """The best table that a file holds.

    `is_known` says whether the importer knows a title, and `takes_unit` whether the title's column
    may hold numbers. `sheet` names the sheet to read, where a workbook has several. `names_asset`
    says whether a cell under a title is an asset's tag, which a row of totals never has.
    """

    def __init__(
        self,
        content: Content,
        is_known: Callable[[str], bool],
        takes_unit: Callable[[str], bool],
        sheet: str | None = None,
        names_asset: Callable[[str, str], bool] = lambda _title, _cell: False,
    ) -> None:
        candidates = [find_header_row(grid, is_known) for grid in grids_of(content)]
        header = choose_header_row(candidates, sheet)
        if len(header.cells) > MAX_COLUMNS:
            raise RefusedError(_("The file has over %(most)s columns.", most=MAX_COLUMNS))

        self._names_asset = names_asset
        self._grid = header.grid
        self._header_number = header.number
        self.encoding = "utf-8"
        self.delimiter = ","
        if isinstance(header.grid, Delimited):
            self.encoding = header.grid.encoding
            self.delimiter = header.grid.delimiter

        self.sheet = header.sheet_name
        self.sheets = [
            row.sheet_name for row in candidates if row.sheet_name is not None and row.cells
        ]
        # The user has to choose if other sheets look as much like the data as this one does.
        self.similar_sheets = [] if sheet else similar_sheets(candidates, header)

        self.headers = header.titles
        # These rows come again where two files were joined.
        self._heading_rows = [header.cells]
        row_below = _fitted(header.row_below, len(self.headers))
        units = read_units_row(self.headers, row_below, takes_unit)
        if units is not None:
            self.headers = list(map(_with_unit, self.headers, units))
            self._heading_rows.append(row_below)

    def chunks(self) -> Iterator[Chunk]:
        """The rows of data. Any number of readers can go through them at once."""
        chunk_rows = min(max(_CHUNK_CELLS // len(self.headers), 1), _MAX_CHUNK_ROWS)
        content = self._grid.content
        with open_content(content) as file:
            reader = self._grid.rows(file)
            first_number = 1
            while rows := _read_rows(reader, chunk_rows, first_number):
                numbers = np.arange(first_number, first_number + len(rows))
                yield self._chunk(rows, numbers, file.tell() / size_in_bytes(content))
                first_number += len(rows)

    def _chunk(self, rows: list[list[str]], numbers: Ints, share_read: float) -> Chunk:
        columns, is_stray = self._as_columns(rows)
        is_data = numbers > self._header_number

        totals, fillers = self._totals_and_fillers(columns, is_data, is_stray)
        is_data[totals + fillers] = False
        footers = self._footers(columns, is_data)
        is_data[footers] = False

        if not is_data.all():
            columns = [list(compress(column, is_data.tolist())) for column in columns]
        stray = {
            int(numbers[position]): rows[position][len(self.headers) :]
            for position in np.flatnonzero(is_data & is_stray)
        }
        return Chunk(
            numbers=numbers[is_data],
            columns=columns,
            stray=stray,
            totals_and_footers=numbers[totals + footers].tolist(),
            share_read=share_read,
        )

    def _as_columns(self, rows: list[list[str]]) -> tuple[list[Sequence[str]], Bools]:
        """A column for each header, and which rows have a value under no header."""
        width = len(self.headers)
        is_stray = np.zeros(len(rows), dtype=bool)
        if set(map(len, rows)) != {width}:
            is_stray[:] = ["".join(row[width:]).strip() != "" for row in rows]
            rows = [_fitted(row, width) for row in rows]
        columns = [self._grid.tidy(column) for column in zip(*rows, strict=True)]
        for title, column in zip(self.headers, columns, strict=True):
            if not title and any(column):
                is_stray |= [cell != "" for cell in column]
        return columns, is_stray

    @property
    def _first_column(self) -> int:
        return next(index for index, title in enumerate(self.headers) if title)

    def _totals_and_fillers(
        self, columns: list[Sequence[str]], is_data: Bools, is_stray: Bools
    ) -> tuple[list[int], list[int]]:
        """The positions of the rows of totals, and of those that are empty or repeat the header."""
        first = self._first_column
        # Such rows show in their first cell, which spares a closer look at all the others.
        signs = {"", *_TOTAL_LABELS, *(row[first] for row in self._heading_rows)}
        if signs.isdisjoint(columns[first]):
            return [], []

        totals = []
        fillers = []
        is_suspect = is_data & [cell in signs for cell in columns[first]]
        for position in np.flatnonzero(is_suspect).tolist():
            cells = [column[position] for column in columns]
            is_empty = not any(cells) and not is_stray[position]
            if self._is_total(cells[first], cells[first + 1 :]):
                totals.append(position)
            elif is_empty or cells in self._heading_rows:
                fillers.append(position)
        return totals, fillers

    def _is_total(self, first_cell: str, other_cells: list[str]) -> bool:
        """Whether a row has a label such as "Total" or "Max", and after it no words."""
        if first_cell not in _TOTAL_LABELS or _LETTER.search("".join(other_cells)):
            return False
        return not self._names_asset(self.headers[self._first_column], first_cell)

    def _footers(self, columns: list[Sequence[str]], is_data: Bools) -> list[int]:
        """The positions of the last rows that hold only a line such as "Prepared by"."""
        titled_columns = columns[self._first_column :]
        footers = []
        for position in range(max(is_data.size - _FOOTER_ROWS, 0), is_data.size):
            first_cell, *other_cells = (column[position] for column in titled_columns)
            if is_data[position] and _FOOTER.match(first_cell) and not any(other_cells):
                footers.append(position)
        return footers


def _read_rows(reader: Iterator[list[str]], count: int, first_number: int) -> list[list[str]]:
    """Up to `count` more rows. `first_number` is the number of the first of them."""
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, count))  # On an error, `extend` keeps the rows before it.
    except csv.Error as error:
        message = _(
            "Row %(row)s cannot be read; check its quotes (%(error)s).",
            row=first_number + len(rows),
            error=error,
        )
        raise RefusedError(message) from None
    return rows


def _fitted(row: list[str], width: int) -> list[str]:
    """The row, cut or padded to a number of cells."""
    return (row + [""] * width)[:width]


def _with_unit(title: str, unit: str) -> str:
    """The title with a unit from the row below, unless it has one of its own."""
    _name, own_unit = split_header(title)
    if title and unit and not own_unit:
        return f"{title} [{unit}]"
    return title
