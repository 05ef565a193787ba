"""Tables of design figures: as shipped, or as a plant has edited them."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.engineering.studies.terms import Measure, Term, function_value

Cells = dict[str, Any]  # a row, by column name
_DATA_FOLDER = Path(__file__).parent / "data"


@dataclass(frozen=True)
class NumberColumn:
    """A column of numbers, which are stored in its `measure`."""

    name: str
    label: str
    measure: Measure
    _: KW_ONLY
    optional: bool = False
    may_be_zero: bool = False

    def parse(self, text: str) -> float | None:
        return float(text) if text else None


@dataclass(frozen=True)
class NameColumn:
    """A column of names. `labels` has the label of each name that is shipped, marked with `N_`."""

    name: str
    label: str
    labels: Mapping[str, str]

    def parse(self, text: str) -> str:
        return text

    def label_of(self, key: str) -> str:
        """The name in the user's language. One that a plant has added is its own label."""
        return _(self.labels[key]) if key in self.labels else key


Column = NumberColumn | NameColumn


@dataclass(frozen=True)
class Table:
    """The description of a table, whose shipped rows are in `data/NAME.csv`.

    Its first `key_columns` columns tell the rows apart, and put them in order.
    """

    name: str
    title: str
    origin: str
    columns: Sequence[Column]
    key_columns: int = 1
    substitute: bool = False  # It stands in for a table of the method that could not be had.

    @cached_property
    def shipped(self) -> list[Cells]:
        """The rows that come with the program."""
        with (_DATA_FOLDER / f"{self.name}.csv").open(encoding="utf-8", newline="") as file:
            return [self._parse_row(row) for row in csv.DictReader(file)]

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """The unit of each column of numbers."""
        return {
            column.name: column.measure
            for column in self.columns
            if isinstance(column, NumberColumn)
        }

    def _parse_row(self, row: Mapping[str, str]) -> Cells:
        return {column.name: column.parse(row[column.name]) for column in self.columns}


@dataclass(frozen=True)
class Tables:
    """The tables that a study is worked out with.

    `overrides` has the contents that replace the shipped ones, by table name.
    """

    overrides: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def contents(self, table: Table) -> Mapping[str, Any]:
        """The table's `rows` and `origin`, as a study stores them. No origin means as shipped."""
        return self.overrides.get(table.name) or {"origin": "", "rows": table.shipped}

    def origin(self, table: Table) -> str:
        """Where the table's figures come from, in words."""
        if edited_origin := self.contents(table)["origin"]:
            return _("Edited here. Origin: %(origin)s", origin=edited_origin)
        sentences = [_(table.origin)]
        if table.substitute:
            sentences.append(_("It is a substitute for the method's own table."))
        return " ".join(sentences)

    def __getitem__(self, table: Table) -> "Rows":
        return Rows(table, [Row(table, cells) for cells in self.contents(table)["rows"]])


SHIPPED = Tables()


class Row:
    """A row of a table. Each of its numbers is an attribute that gives a `Term`."""

    def __init__(self, table: Table, cells: Cells) -> None:
        self._table = table
        self.cells = cells

    def __getattr__(self, column: str) -> Term:
        return self.term(column)

    def term(self, column: str) -> Term:
        value: float = self.cells[column]
        return value * self._table.measures[column]

    def has(self, column: str) -> bool:
        return self.cells[column] is not None


@dataclass(frozen=True)
class Rows:
    """Rows of a table, to look figures up in. No table is extrapolated.

    Where a look-up can be refused, `field` names the input that the refusal is shown beside.
    """

    table: Table
    rows: Sequence[Row]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @property
    def last(self) -> Row:
        return self.rows[-1]

    @property
    def names(self) -> dict[str, str]:
        """Each name in the first column, with its label."""
        column = self.table.columns[0]
        assert isinstance(column, NameColumn), f"{self.table.name} has no names"
        keys = (row.cells[column.name] for row in self.rows)
        return {key: column.label_of(key) for key in keys}

    def rows_named(self, name: str, field: str | None = None) -> "Rows":
        """The rows that have this name in the first column. Refuses if there are none."""
        first_column = self.table.columns[0].name
        matching = [row for row in self.rows if row.cells[first_column] == name]
        if not matching:
            message = _(
                "“%(name)s” is not in the table “%(table)s”, which has: %(known)s.",
                name=name,
                table=_(self.table.title),
                known=", ".join(self.names),
            )
            raise RefusedError(message, field)
        return Rows(self.table, matching)

    def row_named(self, name: str, field: str | None = None) -> Row:
        """The row that has this name in the first column. Refuses if there is none."""
        return self.rows_named(name, field).last

    def find_at_least(self, column: str, amount: Term) -> Row | None:
        """The first row with at least the amount in the column. An empty cell has no limit."""
        for row in self.rows:
            if not row.has(column) or row.term(column) >= amount:
                return row
        return None

    def require_at_least(self, column: str, amount: Term, field: str | None = None) -> Row:
        """As `find_at_least`, but an amount past the end of the table is refused."""
        row = self.find_at_least(column, amount)
        if row is None:
            first = self.rows[0].term(column)
            raise self._outside(amount, first, self.last.term(column), field)
        return row

    def interpolate(self, x_column: str, y_column: str, x: Term, field: str) -> Term:
        """The value at `x` on the straight line between two rows. Refuses outside the table."""
        rows = [row for row in self.rows if row.has(y_column)]
        for below, above in pairwise(rows):
            x0 = below.term(x_column).named("x₀")
            x1 = above.term(x_column).named("x₁")
            if x0 <= x <= x1:
                y0 = below.term(y_column).named("y₀")
                y1 = above.term(y_column).named("y₁")
                return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        if not rows:
            raise self._outside(x, x, x, field)
        raise self._outside(x, rows[0].term(x_column), rows[-1].term(x_column), field)

    def _outside(self, amount: Term, low: Term, high: Term, field: str | None) -> RefusedError:
        message = _(
            "%(amount)s is outside the table “%(table)s”, which runs from %(low)s to %(high)s.",
            amount=amount.shown_in(low.measure),
            table=_(self.table.title),
            low=low,
            high=high,
        )
        return RefusedError(message, field)


def looked_up(value: Term, *, by: Term) -> Term:
    """A value from a table, written in the working as a function of what it was looked up by."""
    return function_value(_("table"), value.si, by)
