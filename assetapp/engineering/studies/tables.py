"""Tables of design figures: as shipped, or as a plant has edited them."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.engineering.studies.measures import measure_of
from assetapp.engineering.studies.terms import Measure, Term, call

Cells = dict[str, Any]
_FOLDER = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Column:
    """Of numbers; or, given the labels of the shipped `names`, of text."""

    name: str
    label: str
    names: Mapping[str, str] | None = None
    optional: bool = False
    may_be_zero: bool = False
    unit: Measure | None = None

    @property
    def measure(self) -> Measure:
        return self.unit or measure_of(self.name)

    def word(self, key: str) -> str:
        return _(self.names[key]) if self.names and key in self.names else key


@dataclass(frozen=True)
class Table:
    """Its rows are in `data/NAME.csv`. The first `keys` columns tell them apart, and order them."""

    name: str
    title: str
    origin: str
    columns: Sequence[Column]
    keys: int = 1
    substitute: bool = False  # It stands in for a table of the method that could not be had.

    @cached_property
    def shipped(self) -> list[Cells]:
        def cell(column: Column, text: str) -> float | str | None:
            return text if column.names else float(text) if text else None

        with (_FOLDER / f"{self.name}.csv").open(encoding="utf-8", newline="") as file:
            rows = csv.DictReader(file)
            return [{one.name: cell(one, row[one.name]) for one in self.columns} for row in rows]


@dataclass(frozen=True)
class Tables:
    """By name, the `rows` and `origin` that replace a table's own. No origin means as shipped."""

    editions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def edition(self, table: Table) -> Mapping[str, Any]:
        return self.editions.get(table.name) or {"origin": "", "rows": table.shipped}

    def origin(self, table: Table) -> str:
        if own := self.edition(table)["origin"]:
            return _("Edited here. Origin: %(origin)s", origin=own)
        stands_in = _("It is a substitute for the method's own table.") * table.substitute
        return f"{_(table.origin)} {stands_in}".strip()

    def __getitem__(self, table: Table) -> "Rows":
        return Rows(table, [Row(table, cells) for cells in self.edition(table)["rows"]])


SHIPPED = Tables()


class Row:
    """Its numbers are attributes, as terms."""

    def __init__(self, table: Table, cells: Cells) -> None:
        self._columns, self.cells = {one.name: one for one in table.columns}, cells

    def __getattr__(self, name: str) -> Term:
        value: float = self.cells[name]
        return value * self._columns[name].measure

    def has(self, name: str) -> bool:
        return self.cells[name] is not None


@dataclass(frozen=True)
class Rows:
    table: Table
    rows: Sequence[Row]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @property
    def last(self) -> Row:
        return self.rows[-1]

    @property
    def names(self) -> dict[str, str]:
        """Of a table whose first column is text."""
        first = self.table.columns[0]
        return {row.cells[first.name]: first.word(row.cells[first.name]) for row in self.rows}

    def of(self, name: str, field: str | None = None) -> "Rows":
        """Those that have this name in the first column."""
        first = self.table.columns[0].name
        if found := [row for row in self.rows if row.cells[first] == name]:
            return Rows(self.table, found)
        message = _(
            "“%(name)s” is not in the table “%(table)s”, which has: %(known)s.",
            name=name,
            table=_(self.table.title),
            known=", ".join(self.names),
        )
        raise RefusedError(message, field)

    def named(self, name: str, field: str | None = None) -> Row:
        return self.of(name, field).last

    def covering(self, column: str, amount: Term) -> Row | None:
        """The first that reaches the amount. An empty cell has no limit."""
        reach = (row for row in self if not row.has(column) or getattr(row, column) >= amount)
        return next(reach, None)

    def reaching(self, column: str, amount: Term, field: str | None) -> Row:
        """As `covering`, but it refuses to go past the end."""
        if row := self.covering(column, amount):
            return row
        raise self._beyond(amount, [getattr(row, column) for row in self], field)

    def between(self, across: str, wanted: str, amount: Term, field: str) -> Term:
        """On the straight line between two rows."""
        points = [(getattr(row, across), getattr(row, wanted)) for row in self if row.has(wanted)]
        for (x0, y0), (x1, y1) in pairwise(points):
            if x0 <= amount <= x1:
                x0, x1 = x0.named("x₀"), x1.named("x₁")
                y0, y1 = y0.named("y₀"), y1.named("y₁")
                found: Term = y0 + (y1 - y0) * (amount - x0) / (x1 - x0)
                return found
        raise self._beyond(amount, [x for x, _y in points] or [amount], field)

    def _beyond(self, amount: Term, limits: Sequence[Term], field: str | None) -> RefusedError:
        message = _(
            "%(amount)s is outside the table “%(table)s”, which runs from %(low)s to %(high)s.",
            amount=amount.named("", limits[0].measure),
            table=_(self.table.title),
            low=limits[0],
            high=limits[-1],
        )
        return RefusedError(message, field)


def looked_up(found: Term, *by: Term) -> Term:
    return call(_("table"), found.si, *by)
