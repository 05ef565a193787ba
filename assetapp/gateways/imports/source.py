"""A file being imported: what its columns mean, and what has gone wrong so far."""

import re
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any, Generic, Literal, TypeVar

from sqlmodel import Session

from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values import parsing
from assetapp.core.values.parsing import Conventions, DateOrder, DecimalMark, normalise_name
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension, spelt_unit
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.headers import (
    Column,
    Header,
    KnownHeaders,
    MeaningT,
    name_and_unit,
)
from assetapp.gateways.imports.missing import MissingValues
from assetapp.gateways.imports.outcome import Outcome, Problem
from assetapp.gateways.imports.table import Chunk, Table
from assetapp.plant.readings.counters import Drop

# How to read the hour that comes twice when the clocks go back.
RepeatedHour = Literal["first", "second", "in-order"]
# A function that is told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]
_ConventionT = TypeVar("_ConventionT")

MAX_PROBLEMS = 100_000
# The column that a file of bad rows gains, which is passed over when that file comes back.
PROBLEM_COLUMN = "import problem"
# In a workbook, a column of percentages that are all up to this is taken to hold fractions.
MAX_FRACTION = 2
_MAX_MESSAGE_LENGTH = 500
_TOTALS_SHOWN = 3  # in each chunk
_DATE_PATTERNS: dict[str, DateOrder] = {"dd.mm": "dmy", "mm.dd": "mdy"}


@dataclass(frozen=True)
class Options:
    """What the user says about a file, and about how to import it."""

    asset: str | None = None  # the tag of the asset that every row is for
    # For a file's column, or a long table's tag, the header of ours to read it as.
    mapping: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    sheet: str | None = None
    conventions: Conventions = field(default_factory=Conventions)
    repeated_hour: RepeatedHour | None = None
    dry_run: bool = False
    skip_bad_rows: bool = False
    replace: bool = False  # whether stored readings that differ are replaced
    counter_drop: Drop | None = None
    # The mapping was made for another file, so this one may lack some of its columns.
    reused: bool = False


class Format(KnownHeaders[MeaningT]):
    """One layout of a kind of file: the headers that it knows, and how its rows are saved."""

    def fits(self, meanings: Sequence[MeaningT]) -> bool:
        """Whether a file with these columns is of this layout."""
        return True

    @abstractmethod
    def run(self, session: Session, source: "Source[MeaningT]", stamp: Stamp) -> None:
        """Check the rows, save them if `source.may_save`, and fill in `source.outcome`."""


class Source(Generic[MeaningT]):
    """A file, read as the first of some formats that fits it.

    `asset_tags` are the tags of all assets, in lower case, as a header may name one.
    """

    def __init__(
        self,
        name: str,
        content: Content,
        options: Options,
        formats: Sequence[Format[Any]],
        asset_tags: Collection[str] = (),
    ) -> None:
        self.name = name
        self.options = options
        self.asset_tags = asset_tags
        self.outcome = Outcome()
        self.missing = MissingValues()
        self.progress: Progress = lambda _share: None
        self._mapping = {normalise_name(title): header for title, header in options.mapping.items()}
        self._ignored = {normalise_name(title) for title in (*options.ignore, PROBLEM_COLUMN)}
        self._rejected_cells: set[tuple[int, str]] = set()
        self._detected: dict[object, set[Any]] = {}
        self._warned_of_dates = False

        self.table = self._find_table(content, formats)
        self.format: Format[MeaningT] = next(layout for layout in formats if self._fits(layout))
        if self.table.encoding == "cp1252":
            self.warn(
                _("The file was read as Windows-1252. If letters look wrong, save it as UTF-8.")
            )

    def _find_table(self, content: Content, formats: Sequence[Format[Any]]) -> Table:
        @cache
        def dimensions_of(title: str) -> list[Dimension | None]:
            """The title's dimension in each format that knows the title."""
            dimensions = []
            for layout in formats:
                if header := self._read_title(layout, title):
                    dimensions.append(layout.dimension_of(header.meaning))
            return dimensions

        def is_known(title: str) -> bool:
            return bool(dimensions_of(title))

        def takes_unit(title: str) -> bool:
            return not is_known(title) or any(dimensions_of(title))

        return Table(content, is_known, takes_unit, self.options.sheet, self._names_asset)

    def _names_asset(self, title: str, cell: str) -> bool:
        header = self.header_of(title)
        if header is None or self.format.name_of(header.meaning) != "asset":
            return False
        return cell.lower() in self.asset_tags

    def _fits(self, layout: Format[Any]) -> bool:
        titles = [title for title in self.table.headers if title and not self.ignores(title)]
        headers = [self._read_title(layout, title) for title in titles]
        return layout.fits([header.meaning for header in headers if header])

    # The columns

    def header_of(self, title: str) -> Header[MeaningT] | None:
        """The meaning and unit of a column's title or a long table's tag, after any mapping."""
        return self._read_title(self.format, title)

    def ignores(self, title: str) -> bool:
        return not self._ignored.isdisjoint(_spellings(title))

    def mapped(self, title: str) -> str | None:
        """The header that the user's mapping gives to a title, if any."""
        for spelling in _spellings(title):
            if spelling in self._mapping:
                return self._mapping[spelling]
        return None

    def columns(self, *, maps_tags: bool = False) -> list[Column[MeaningT]]:
        """The columns to read. An unknown one is refused, unless a mapping picks the others.

        With `maps_tags`, the mapping may also name the tags of a long table.
        """
        self._check_sheet()
        if not (maps_tags or self.options.reused):
            self._check_mapped_columns_exist()
        columns = []
        left_out = []
        for index, title in enumerate(self.table.headers):
            if not title or self.ignores(title):
                continue
            if header := self.header_of(title):
                column = Column(index, title, header.meaning, header.unit)
                self._warn_if_unit_is_overridden(column)
                columns.append(column)
            elif self._mapping and not self.mapped(title):
                left_out.append(title)
            else:
                raise self._unknown_column(title)
        if left_out:
            names = ", ".join(left_out)
            self.warn(_("Columns left out, as they were not mapped: %(names)s.", names=names))
        return columns

    def _read_title(self, layout: Format[MeaningT], title: str) -> Header[MeaningT] | None:
        header = layout.read_header(self.mapped(title) or title, self.asset_tags)
        if header and not header.unit:
            return Header(header.meaning, self._unit_in_file(layout, title))
        return header

    def _unit_in_file(self, layout: Format[MeaningT], title: str) -> str | None:
        """The unit that the title itself gives, whatever the mapping says."""
        if header := layout.read_header(title, self.asset_tags):
            return header.unit
        _name, unit = name_and_unit(title)
        return unit

    def _warn_if_unit_is_overridden(self, column: Column[MeaningT]) -> None:
        """A mapping may put a wrong unit right, but never unnoticed."""
        unit_in_file = self._unit_in_file(self.format, column.title)
        dimension = self.format.dimension_of(column.meaning)
        if not (unit_in_file and column.unit and dimension):
            return
        stated = spelt_unit(dimension, unit_in_file)
        if stated and stated != spelt_unit(dimension, column.unit):
            message = _(
                "“%(column)s” was read as %(unit)s, as its mapping says.",
                column=column.title,
                unit=column.unit,
            )
            self.warn(message)

    def _check_sheet(self) -> None:
        table = self.table
        if table.similar_sheets:
            names = ", ".join(name for name in (table.sheet, *table.similar_sheets) if name)
            raise RefusedError(_("Several sheets hold such data: %(names)s.", names=names), "sheet")
        if len(table.sheets) > 1 and not self.options.sheet:
            self.warn(_("Only the sheet “%(name)s” was read.", name=table.sheet))

    def _check_mapped_columns_exist(self) -> None:
        present = {spelling for title in self.table.headers for spelling in _spellings(title)}
        for mapped_title in self.options.mapping:
            if normalise_name(mapped_title) not in present:
                message = _(
                    "The file has no column “%(column)s”. It has: %(found)s.",
                    column=mapped_title,
                    found=", ".join(title for title in self.table.headers if title),
                )
                raise RefusedError(message)

    def _unknown_column(self, title: str) -> RefusedError:
        name, _unit = split_header(self.mapped(title) or title)
        message = _("The column “%(name)s” is not known. Map it or ignore it.", name=name)
        if closest := self.closest_name(name):
            message += " " + _("Is it “%(name)s”?", name=closest)
        return RefusedError(message, "mapping")

    def closest_name(self, name: str, min_likeness: float = 0.6) -> str | None:
        """The known header, without its unit, that is spelt most like a name."""
        known_names = [split_header(header)[0] for header in self.format.headers]
        matches = get_close_matches(normalise_name(name), known_names, n=1, cutoff=min_likeness)
        return matches[0] if matches else None

    # The rows

    def chunks(self, share_of_work: float) -> Iterator[Chunk]:
        """The rows of data. Progress goes from 0 to `share_of_work` as they are read."""
        for chunk in self.table.chunks():
            for number in chunk.stray:
                message = _("A value has no header above it. Is a comma unquoted?")
                self.reject(number, "", RefusedError(message))
            for number in chunk.totals_and_footers[:_TOTALS_SHOWN]:
                self.warn(_("Row %(row)s was left out, as it is a total or a footer.", row=number))
            yield chunk
            self.progress(share_of_work * chunk.share_read)
        for warning in self.missing.warnings():
            self.warn(warning)

    # How the file writes numbers and dates

    def decimal_mark(self, columns: Sequence[Column[MeaningT]]) -> DecimalMark | None:
        """The mark that the options give, or else that of the first unambiguous numbers."""
        if self.options.conventions.decimal_mark:
            return self.options.conventions.decimal_mark
        marks = self._detect(parsing.decimal_marks, columns)
        return next(iter(marks)) if len(marks) == 1 else None

    def date_order(self, columns: Sequence[Column[MeaningT]]) -> DateOrder | None:
        """The order given by the options, a header such as `date (dd/mm/yyyy)`, or the dates."""
        if self.options.conventions.date_order:
            return self.options.conventions.date_order
        for pattern, order in _DATE_PATTERNS.items():
            if any(re.match(pattern, (column.unit or "").lower()) for column in columns):
                return order
        orders = self._detect(parsing.date_orders, columns)
        if len(orders) > 1:
            self.warn(_("Some dates have the day first, and others the month. Check them."))
        return next(iter(orders)) if len(orders) == 1 else None

    def _detect(
        self,
        detector: Callable[[Iterable[str]], set[_ConventionT]],
        columns: Sequence[Column[MeaningT]],
    ) -> set[_ConventionT]:
        """What a detector finds in the first chunk where it finds anything. It looks only once."""
        if columns and detector not in self._detected:
            self._detected[detector] = set()
            for chunk in self.table.chunks():
                cells = (cell for column in columns for cell in chunk.columns[column.index])
                if conventions := detector(cells):
                    self._detected[detector] = conventions
                    break
        return self._detected.get(detector, set())

    def holds_fractions(self, column: Column[MeaningT]) -> bool:
        """Whether a workbook's percentages are formatted ones, of which 45 % is held as 0.45."""
        if not (self.table.sheet and column.unit == "%"):
            return False
        cells: list[str] = []
        for chunk in self.table.chunks():
            cells += [cell for cell in chunk.columns[column.index] if cell]
        if not all(isinstance(cell, parsing.WorkbookNumber) for cell in cells):
            return False
        if not 0 < max(map(float, cells), default=0) <= MAX_FRACTION:
            return False
        self.warn(_("In “%(column)s”, 0.45 was read as 45 in 100.", column=column.title))
        return True

    def warn_of_ambiguous_point(self, cells: Iterable[str]) -> None:
        """Warn of a number such as `1.450`, in a file whose decimal mark is not known.

        Semicolons go with decimal commas, and a workbook's text may have either mark. In any other
        file the point is taken as the decimal mark without a warning.
        """
        may_use_commas = self.table.delimiter == ";" or self.table.sheet
        if not may_use_commas:
            return
        if any("." in cell and parsing.could_be_thousands(cell) for cell in cells):
            message = _(
                "A point was read as the decimal mark. If it separates thousands, say that "
                "the mark is a comma."
            )
            self.warn(message)

    def warn_of_assumed_date(self, text: str) -> None:
        """Say, once for the file, what had to be assumed to read its dates."""
        if self._warned_of_dates:
            return
        if assumption := parsing.assumed_in_date(text):
            self.warn(assumption)
            self._warned_of_dates = True

    # The outcome

    def warn(self, message: str) -> None:
        if message not in self.outcome.warnings:
            self.outcome.warnings.append(message)

    def reject(self, row_number: int, title: str, error: RefusedError) -> None:
        """Note what is wrong with a cell, or with a whole row if `title` is empty."""
        row_number = int(row_number)  # It may be a NumPy integer, which JSON cannot hold.
        problems = self.outcome.problems
        if (row_number, title) not in self._rejected_cells:
            self._rejected_cells.add((row_number, title))
            message = str(error)[:_MAX_MESSAGE_LENGTH]
            problems.append(Problem(row_number, title, message, remedy=error.field))
        if len(problems) > MAX_PROBLEMS:
            message = _("Too many rows are bad to go on. %(first)s", first=problems[0])
            raise RefusedError(message, problems[0].remedy)

    @property
    def may_save(self) -> bool:
        """Whether the options allow the good rows to be saved, given the problems so far."""
        if self.options.dry_run:
            return False
        return self.options.skip_bad_rows or not self.outcome.problems


def _spellings(title: str) -> tuple[str, str]:
    """The ways in which options may name a column: with its unit, and without."""
    name, _unit = split_header(title)
    return normalise_name(title), normalise_name(name)
