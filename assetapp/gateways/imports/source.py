"""A file being imported: what its columns mean, and what has gone wrong so far."""

import re
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any, Generic, Literal, TypeVar

from sqlmodel import Session

from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values import parsing
from assetapp.core.values.parsing import Conventions, DateOrder, Mark, fold
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension, needs_unit, spelt_unit
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.outcome import Outcome, Problem
from assetapp.gateways.imports.table import Chunk, Table
from assetapp.plant.readings.counters import Drop

T = TypeVar("T")
_E = TypeVar("_E")
RepeatedHour = Literal["first", "second", "in-order"]
Progress = Callable[[float], None]  # is told the share that is done
MOST_PROBLEMS = 100_000
# The column that a file of bad rows gains, which is passed over when that file comes back.
PROBLEM_COLUMN = "import problem"
# What historians and spreadsheets write where there is no value.
_MISSING_WORDS = """
    bad, bad input, bad quality, i/o timeout, timeout, no data, no sample, no result, comm fail,
    calc failed, scan off, intf shut, shutdown, pt created, configure, out of serv, out of service,
    unit down, invalid, error, err, over range, under range, not connect, offline, missing, null,
    none, nan, n/a, na, n/d, s/d, sin dato, sin datos, sin lectura, malo, ?, *, —, –"""
_MISSING = {"", *map(fold, _MISSING_WORDS.split(","))}  # Folding leaves nothing of `--`.
_ERROR_CODE = re.compile(r"#+[¡¿]?[A-ZÚ/0]*[!?]?|\[-\d+\].*")  # A spreadsheet's, or PI's.
_ABSOLUTE = re.compile(r"[ _,]*(?<![a-z])abs(\.|olut[aeo])?(?![a-z])", re.IGNORECASE)
_BARE_ZONE = re.compile(r"(.+?)[ _,]+((?:UTC|GMT)(?: ?[+-][\d:]+)?)", re.IGNORECASE)


@dataclass(frozen=True)
class Options:
    """`mapping` gives a file's column or tag one of our headers. `asset` is the tag for every row.

    A mapping that is `reused` was made for another file, so this one may lack some of its columns.
    """

    asset: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    sheet: str | None = None
    conventions: Conventions = field(default_factory=Conventions)
    repeated_hour: RepeatedHour | None = None
    dry_run: bool = False
    skip_bad_rows: bool = False
    replace: bool = False
    counter_drop: Drop | None = None
    reused: bool = False


@dataclass(frozen=True)
class Column(Generic[T]):
    index: int
    title: str  # as in the file
    meaning: T
    unit: str | None


class Format(ABC, Generic[T]):
    """One layout of a kind of file: the headers that it knows, and how its rows are saved."""

    @property
    @abstractmethod
    def headers(self) -> list[str]:
        """Those to suggest."""

    @abstractmethod
    def meaning_of(self, name: str, tags: Collection[str]) -> T | None:
        """Of a header without its unit. `tags` are those of the assets, in lower case."""

    @abstractmethod
    def name_of(self, meaning: T) -> str:
        """The usual header, without a unit."""

    @abstractmethod
    def dimension_of(self, meaning: T) -> Dimension | None:
        """None unless the column holds numbers."""

    def fits(self, meanings: Sequence[T]) -> bool:
        """Whether a file with these columns is of this layout."""
        return True

    @abstractmethod
    def run(self, session: Session, source: "Source[T]", stamp: Stamp) -> None: ...

    def read_header(self, header: str, tags: Collection[str]) -> tuple[T, str | None] | None:
        """Its meaning and its unit, which may also follow it bare, as in `flow_m3_h`."""
        name, unit = name_and_unit(header)
        if unit and (gauge := _ABSOLUTE.sub("", name).strip()) != name:
            stem = self.meaning_of(gauge, tags)
            if stem is not None and self.dimension_of(stem) == Dimension.PRESSURE:
                spelt = spelt_unit(Dimension.PRESSURE, unit)
                return stem, f"{spelt.plain}a" if spelt and not spelt.absolute else unit
        whole = self.meaning_of(name, tags)
        for gap in () if unit else reversed(list(re.finditer(r",? (?:in|en) |,? |_", name))[-3:]):
            stem, bare = (
                self.meaning_of(name[: gap.start()], tags),
                name[gap.end() :].replace("_", "/"),
            )
            dimension = stem is not None and self.dimension_of(stem)
            if stem is None or not dimension or bare.isdigit() or not spelt_unit(dimension, bare):
                continue
            if whole is None or needs_unit(dimension) or len(bare) > 1:  # "current A" is a phase.
                return stem, bare
        return None if whole is None else (whole, unit)


class Source(Generic[T]):
    """A file, read as the first of some formats that fits it."""

    def __init__(
        self,
        name: str,
        content: Content,
        options: Options,
        formats: Sequence[Format[Any]],
        tags: Collection[str] = (),
    ) -> None:
        self.name, self.options, self.outcome = name, options, Outcome()
        self.progress: Progress = lambda _share: None
        self._mapping = {fold(column): header for column, header in options.mapping.items()}
        self._ignored = {fold(column) for column in (*options.ignore, PROBLEM_COLUMN)}
        self.tags, self._rejected = tags, set[tuple[int, str]]()
        self._missing: dict[str, Counter[str]] = defaultdict(Counter)
        self._evidence: dict[object, Any] = {}
        self._date_noted = False

        @cache
        def dimensions(title: str) -> list[Dimension | None]:
            found = ((one, self._read(one, title)) for one in formats)
            return [one.dimension_of(read[0]) for one, read in found if read]

        self.table = Table(
            content,
            lambda title: bool(dimensions(title)),
            lambda title: not dimensions(title) or any(dimensions(title)),
            options.sheet,
        )
        titles = [title for title in self.table.headers if title and not self.ignores(title)]
        self.format: Format[T] = next(
            one
            for one in formats
            if one.fits([read[0] for title in titles if (read := self._read(one, title))])
        )
        if self.table.encoding == "cp1252":
            self.warn(
                _("The file was read as Windows-1252. If letters look wrong, save it as UTF-8.")
            )

    def understands(self, title: str) -> tuple[T, str | None] | None:
        """The meaning and unit of a column's title, or of a long table's tag."""
        return self._read(self.format, title)

    def ignores(self, title: str) -> bool:
        return not self._ignored.isdisjoint(_keys(title))

    def mapped(self, title: str) -> str | None:
        return next((self._mapping[key] for key in _keys(title) if key in self._mapping), None)

    def columns(self, *, maps_tags: bool = False) -> list[Column[T]]:
        """The columns to read. An unknown one is refused, unless a mapping picks the others."""
        self._check_choices(maps_tags=maps_tags)
        columns: list[Column[T]] = []
        left_out = []
        for index, title in enumerate(self.table.headers):
            if not title or self.ignores(title):
                continue
            if read := self.understands(title):
                columns.append(Column(index, title, *read))
                self._check_unit(columns[-1])
            elif self._mapping and not self.mapped(title):
                left_out.append(title)
            else:
                raise self.unknown(title)
        if left_out:
            names = ", ".join(left_out)
            self.warn(_("Columns left out, as they were not mapped: %(names)s.", names=names))
        return columns

    def chunks(self, share: float) -> Iterator[Chunk]:
        """The rows, whose reading is that share of all the work."""
        for chunk in self.table.chunks():
            for number in chunk.stray:
                message = _("A value has no header above it. Is a comma unquoted?")
                self.reject(number, "", RefusedError(message))
            for number in chunk.summaries[:3]:
                self.warn(_("Row %(row)s was left out, as it is a total or a footer.", row=number))
            yield chunk
            self.progress(share * chunk.done)
        for title, words in self._missing.items():
            self.warn(
                _(
                    "Column “%(column)s”: values counted as missing: %(count)s (%(words)s).",
                    column=title,
                    count=words.total(),
                    words=", ".join(word for word, _count in words.most_common(5)),
                )
            )

    def decimal_mark(self, columns: Sequence[Column[T]]) -> Mark | None:
        """As the options say, or else as the file's first unambiguous numbers do."""
        given = self.options.conventions.decimal_mark
        return given or self._first_evidence(parsing.decimal_marks, columns)

    def date_order(self, columns: Sequence[Column[T]]) -> DateOrder | None:
        """As the options say, or a header such as `date (dd/mm/yyyy)`, or the file's dates."""
        patterns: dict[str, DateOrder] = {"dd.mm": "dmy", "mm.dd": "mdy"}
        units = [(column.unit or "").lower() for column in columns]
        stated = (order for p, order in patterns.items() for unit in units if re.match(p, unit))
        given = self.options.conventions.date_order or next(stated, None)
        return given or self._first_evidence(parsing.date_orders, columns)

    def holds_fractions(self, column: Column[T]) -> bool:
        """Whether a workbook's percentages are formatted ones, of which 45 % is held as 0.45."""
        if not (self.table.sheet and column.unit == "%"):
            return False
        cells = [
            cell for chunk in self.table.chunks() for cell in chunk.columns[column.index] if cell
        ]
        numbers = [float(cell) for cell in cells if isinstance(cell, parsing.Exact)]
        if found := len(numbers) == len(cells) and 0 < max(numbers, default=0) <= 2:
            self.warn(_("In “%(column)s”, 0.45 was read as 45 in 100.", column=column.title))
        return found

    def note_point(self, texts: Iterable[str], mark: Mark | None) -> None:
        """Semicolons go with decimal commas, and a workbook's text may have either.

        So in those, `1.450` is not read without a word.
        """
        doubtful = self.table.delimiter == ";" or self.table.sheet
        if not mark and doubtful and any("." in t and parsing.could_be_thousands(t) for t in texts):
            self.warn(
                _(
                    "A point was read as the decimal mark. If it separates thousands, say that "
                    "the mark is a comma."
                )
            )

    def note_date(self, text: str) -> None:
        """Say once what had to be taken for granted to read the dates."""
        if not self._date_noted and (assumed := parsing.assumed_in_date(text)):
            self.warn(assumed)
            self._date_noted = True

    def is_missing(self, title: str, text: str) -> bool:
        """Whether a cell says that there is no value, which is then counted."""
        if missing := _says_missing(text[:30]):
            self.count_missing(title, text)
        return missing

    def count_missing(self, title: str, word: str, count: int = 1) -> None:
        self._missing[title][word[:30]] += count

    def warn(self, message: str) -> None:
        if message not in self.outcome.warnings:
            self.outcome.warnings.append(message)

    def reject(self, number: int, title: str, error: RefusedError) -> None:
        """Note what is wrong with the row of that number."""
        problems = self.outcome.problems
        if (key := (int(number), title)) not in self._rejected:
            self._rejected.add(key)
            problems.append(Problem(*key, str(error)[:500], error.field))
        if len(problems) > MOST_PROBLEMS:
            message = _("Too many rows are bad to go on. %(first)s", first=problems[0])
            raise RefusedError(message, problems[0].remedy)

    def unknown(self, title: str) -> RefusedError:
        name = split_header(self.mapped(title) or title)[0]
        message = _("The column “%(name)s” is not known. Map it or ignore it.", name=name)
        names = [split_header(header)[0] for header in self.format.headers]
        if close := get_close_matches(fold(name), names, 1):
            message += " " + _("Is it “%(name)s”?", name=close[0])
        return RefusedError(message, "mapping")

    @property
    def may_save(self) -> bool:
        whole = self.options.skip_bad_rows or not self.outcome.problems
        return whole and not self.options.dry_run

    def _read(self, layout: Format[T], title: str) -> tuple[T, str | None] | None:
        read = layout.read_header(self.mapped(title) or title, self.tags)
        return read and (read[0], read[1] or self._own_unit(layout, title))

    def _own_unit(self, layout: Format[T], title: str) -> str | None:
        read = layout.read_header(title, self.tags)
        return read[1] if read else name_and_unit(title)[1]

    def _check_unit(self, column: Column[T]) -> None:
        """A mapping may put a wrong unit right, but never unnoticed."""
        own, dimension = (
            self._own_unit(self.format, column.title),
            self.format.dimension_of(column.meaning),
        )
        if own and column.unit and dimension:
            was, used = (spelt_unit(dimension, one) for one in (own, column.unit))
            if was and was != used:
                values = {"column": column.title, "unit": column.unit}
                self.warn(_("“%(column)s” was read as %(unit)s, as its mapping says.", **values))

    def _check_choices(self, *, maps_tags: bool) -> None:
        table = self.table
        if table.rivals:
            names = ", ".join(filter(None, [table.sheet, *table.rivals]))
            raise RefusedError(_("Several sheets hold such data: %(names)s.", names=names), "sheet")
        if len(table.sheets) > 1 and not self.options.sheet:
            self.warn(_("Only the sheet “%(name)s” was read.", name=table.sheet))
        present = {key for title in table.headers for key in _keys(title)}
        absent = [column for column in self.options.mapping if fold(column) not in present]
        if absent and not (maps_tags or self.options.reused):
            message = _(
                "The file has no column “%(column)s”. It has: %(found)s.",
                column=absent[0],
                found=", ".join(filter(None, table.headers)),
            )
            raise RefusedError(message)

    def _first_evidence(
        self, detect: Callable[[Iterable[str]], set[_E]], columns: Sequence[Column[T]]
    ) -> _E | None:
        if detect not in self._evidence:
            cells = (
                (t for c in columns for t in chunk.columns[c.index])
                for chunk in self.table.chunks()
            )
            found = next(filter(None, map(detect, cells)), set[_E]()) if columns else set[_E]()
            if len(found) > 1 and detect is parsing.date_orders:
                self.warn(_("Some dates have the day first, and others the month. Check them."))
            self._evidence[detect] = found.pop() if len(found) == 1 else None
        evidence: _E | None = self._evidence[detect]
        return evidence


def name_and_unit(header: str) -> tuple[str, str | None]:
    """A time's zone counts as its unit, with brackets or without.

    >>> name_and_unit("Time UTC-5")
    ('Time', 'UTC-5')
    """
    zoned = _BARE_ZONE.fullmatch(header)
    return (
        (zoned[1], zoned[2])
        if zoned and "(" not in header and "[" not in header
        else split_header(header)
    )


def _keys(title: str) -> tuple[str, str]:
    """A column may be named with its unit or without."""
    return fold(title), fold(split_header(title)[0])


@lru_cache
def _says_missing(text: str) -> bool:
    return fold(text) in _MISSING or bool(_ERROR_CODE.fullmatch(text))


def in_column(title: str, error: RefusedError) -> RefusedError:
    """A refusal of a whole column."""
    return RefusedError(_("Column “%(title)s”: %(error)s", title=title, error=error), "mapping")


def missing_column(name: str) -> RefusedError:
    return RefusedError(_("The file needs a column “%(name)s”.", name=name), "mapping")


def repeated_column(first: Column[T], second: Column[T]) -> RefusedError:
    message = _(
        "“%(first)s” and “%(second)s” are the same column.", first=first.title, second=second.title
    )
    return RefusedError(message, "mapping")
