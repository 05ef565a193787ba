"""Finding the table in a file: its sheet or delimiter, its header, and its rows of data."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np

from analytics.arrays import Ints
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import fold
from assetapp.core.values.units import Dimension, spelt_unit
from assetapp.gateways.imports.grids import (
    Content,
    Delimited,
    Grid,
    Worksheet,
    grids_of,
    opened,
    size_of,
)

MOST_COLUMNS = 2000
_ROWS_ABOVE_HEADER = 50
_CHUNK_CELLS = 150_000
# What a row of units has under a column that has none.
_NO_UNIT = re.compile(
    r"-*|units?|unidad(es)?|text[o]?|(dd|mm|yy|aa|hh)[dmyahs /:.-]*", re.IGNORECASE
)
_FOOTER = re.compile(
    r"(elaborad|revisad|aprobad|preparad)[oa]\b|(prepared|approved|reviewed|printed) (by|on)\b"
    r"|(page|p[aá]gina) \d|(not[ae]s?|fuente|source):|```",
    re.IGNORECASE,
)
_FOOTER_ROWS = 10
_SUMMARY_WORDS = (
    "total totals totales sum suma average mean promedio max min maximum minimum máximo mínimo"
)
_SUMMARIES = {
    spelling + colon
    for word in _SUMMARY_WORDS.split()
    for spelling in (word, word.title(), word.upper())
    for colon in ("", ":")
}


@dataclass(frozen=True)
class Chunk:
    """Some rows of data, by column. `done` is the share of the file that has been read."""

    numbers: Ints
    columns: list[Sequence[str]]
    stray: dict[int, list[str]]  # rows that have a value under no header, with any beyond the last
    summaries: list[int]  # rows of totals, which are left out
    done: float


class Table:
    """`is_header` knows the titles to look for, and `takes_unit` those that hold numbers."""

    def __init__(
        self,
        content: Content,
        is_header: Callable[[str], bool],
        takes_unit: Callable[[str], bool],
        sheet: str | None = None,
    ) -> None:
        grids = grids_of(content)
        found = [_Candidate.of(grid, is_header) for grid in grids]
        self.sheets = [c.grid.name for c in found if isinstance(c.grid, Worksheet) and c.titles]
        best = _choose(found, sheet)
        self._grid, self._rows_above = best.grid, best.number
        self.sheet = best.grid.name if isinstance(best.grid, Worksheet) else None
        self.encoding = best.grid.encoding if isinstance(best.grid, Delimited) else "utf-8"
        self.delimiter = best.grid.delimiter if isinstance(best.grid, Delimited) else ","
        # Other sheets that look as much like the data as this one does.
        self.rivals = [
            one.grid.name
            for one in found
            if isinstance(one.grid, Worksheet)
            and one is not best
            and not (sheet or one.grid.hidden)
            if one.known and one.known * 2 > best.known and one.below
        ]
        if len(best.titles) > MOST_COLUMNS:
            raise RefusedError(_("The file has over %(most)s columns.", most=MOST_COLUMNS))
        self.headers, self._not_data = best.titles, [best.row]
        below = (best.below + [""] * len(best.titles))[: len(best.titles)]
        if units := _units(best.titles, below, takes_unit):
            self.headers = [
                f"{title} [{unit}]" if title and unit and not split_header(title)[1] else title
                for title, unit in zip(best.titles, units, strict=True)
            ]
            self._not_data.append(below)

    def chunks(self) -> Iterator[Chunk]:
        """The rows that are not empty. Any number of readers can go through them at once."""
        grid, size = self._grid, max(_CHUNK_CELLS // len(self.headers), 1)
        with opened(grid.content) as file:
            reader, count = grid.rows(file), 0
            while True:
                rows: list[list[str]] = []
                try:
                    rows.extend(islice(reader, min(size, 20_000)))
                except csv.Error as error:
                    message = _(
                        "Row %(row)s cannot be read; check its quotes (%(error)s).",
                        row=count + len(rows) + 1,
                        error=error,
                    )
                    raise RefusedError(message) from None
                if not rows:
                    return
                numbers = np.arange(count + 1, (count := count + len(rows)) + 1)
                yield self._chunk(rows, numbers, file.tell() / size_of(grid.content))

    def _chunk(self, rows: list[list[str]], numbers: Ints, done: float) -> Chunk:
        width = len(self.headers)
        stray, whole = np.zeros(len(rows), dtype=bool), rows
        if set(map(len, rows)) != {width}:
            stray[:] = ["".join(row[width:]).strip() != "" for row in rows]
            rows = [(row + [""] * width)[:width] for row in rows]
        columns = [self._grid.tidy(column) for column in zip(*rows, strict=True)]
        for title, column in zip(self.headers, columns, strict=True):
            if not title and any(column):
                stray |= [cell != "" for cell in column]

        keep, summaries = numbers > self._rows_above, []
        first = next(index for index, title in enumerate(self.headers) if title)
        suspects = {"", *_SUMMARIES, *(row[first] for row in self._not_data)}
        if not suspects.isdisjoint(columns[first]):
            for position in np.flatnonzero(
                keep & [cell in suspects for cell in columns[first]]
            ).tolist():
                cells = [column[position] for column in columns]
                if cells[first] in _SUMMARIES and not re.search(
                    "[a-zA-Z]", "".join(cells[first + 1 :])
                ):
                    summaries.append(int(numbers[position]))
                elif (any(cells) or stray[position]) and cells not in self._not_data:
                    continue
                keep[position] = False
        for position in range(max(len(rows) - _FOOTER_ROWS, 0), len(rows)):
            cell, *others = (column[position] for column in columns[first:])
            if keep[position] and _FOOTER.match(cell) and not any(others):
                summaries.append(int(numbers[position]))
                keep[position] = False
        if not keep.all():
            columns = [list(compress(column, keep.tolist())) for column in columns]
        beyond = {int(numbers[n]): whole[n][width:] for n in np.flatnonzero(keep & stray)}
        return Chunk(numbers[keep], columns, beyond, summaries, done)


@dataclass(frozen=True)
class _Candidate:
    """The row of a grid that looks most like a header, and the next that is not empty."""

    grid: Grid
    number: int
    row: list[str]
    known: int
    below: list[str]

    @classmethod
    def of(cls, grid: Grid, is_header: Callable[[str], bool]) -> "_Candidate":
        top: list[list[str]] = []
        with opened(grid.content) as file, suppress(csv.Error):
            top.extend(list(grid.tidy(row)) for row in islice(grid.rows(file), _ROWS_ABOVE_HEADER))
        scores = [(0, 0, 0)]
        for number, row in enumerate(top, start=1):
            words = [cell for cell in row[:MOST_COLUMNS] if re.match(r"\W*[^\W\d]", cell)]
            known = sum(is_header(cell) for cell in words if len(cell) < 200)
            scores.append((known, len(words), -number))
        # The first row with the most known names, or else the most words. A title may well
        # begin with a known word, so one alone does not outweigh a wider row.
        known, _words, number = max(scores, key=lambda s: (s[0] > 1 and s[0], s[1], s[0], s[2]))
        row = top[-number - 1] if number else []
        while row and not row[-1]:
            row.pop()
        return cls(grid, -number, row, known, next(filter(any, top[-number:]), []))

    @property
    def titles(self) -> list[str]:
        return [" ".join(cell.split()) for cell in self.row]

    @property
    def score(self) -> tuple[bool, int, int]:
        hidden = isinstance(self.grid, Worksheet) and self.grid.hidden
        return (
            bool(self.row) and not hidden,
            self.known > 1 and self.known,
            sum(map(bool, self.row)),
        )


def _choose(found: list[_Candidate], sheet: str | None) -> _Candidate:
    named = {one.grid.name: one for one in found if isinstance(one.grid, Worksheet)}
    if sheet and named:
        found = [one for name, one in named.items() if fold(name) == fold(sheet)]
    if named and not found:
        message = _(
            "There is no sheet “%(sheet)s”. It has: %(found)s.", sheet=sheet, found=", ".join(named)
        )
        raise RefusedError(message, "sheet")
    best = max(found, key=lambda one: one.score, default=None)
    if best is None or not best.row:
        raise RefusedError(_("The file is empty, or has no row of headers."))
    return best


def _units(titles: list[str], cells: list[str], takes_unit: Callable[[str], bool]) -> list[str]:
    """The row under the header as units, or nothing if it is a row of data."""
    if any(cells) and all(re.fullmatch(r"-*|[\[(]?[-$€£][\])]?", cell) for cell in cells):
        return [""] * len(titles)
    units, any_unit = [], False
    for title, cell in zip(titles, cells, strict=True):
        cell = "" if cell == title else cell  # A header that is merged down over this row.
        name, bracketed = split_header(cell)
        unit = cell if name else bracketed or ""
        spelt = len(unit) < 20 and any(spelt_unit(dimension, unit) for dimension in Dimension)
        if _NO_UNIT.fullmatch(unit):
            unit *= bool(re.match("dd|mm|yy|aa", unit, re.IGNORECASE)) and (
                not spelt or takes_unit(title)
            )
        elif (name and unit != "UTC" and not takes_unit(title)) or re.match(
            r"[-+.,\d]+$|\d\d", unit
        ):
            return []
        any_unit |= bool(unit) and spelt and takes_unit(title)
        units.append(unit)
    return units if any_unit else []
