"""A table of inputs in a form, which always has a few empty rows to type in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flask import has_request_context, request

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Field, Values

_SPARE_ROWS = 3


@dataclass(frozen=True)
class Grid:
    """A table of inputs, filled from the `stored` rows.

    It shows between `least` and `most` rows. A column that is `required` is so only in the rows
    that have anything in them. Give `fields`, `initial` and `added` to the `Form`.
    """

    name: str
    columns: Sequence[Field]
    stored: Sequence[Mapping[str, Any]]
    most: int
    least: int = 0

    def cell(self, row: int, column: Field | str) -> str:
        """The name of a cell's input."""
        column_name = column if isinstance(column, str) else column.name
        return f"{self.name}-{row}-{column_name}"

    @cached_property
    def rows(self) -> range:
        """The rows to show: all that are stored or were typed in, and a few empty ones."""
        sent = request.form if has_request_context() else {}
        row_count = self._rows_when_opened
        for row in range(self.most):
            if any(sent.get(self.cell(row, column)) for column in self.columns):
                row_count = max(row_count, row + 1 + _SPARE_ROWS)
        return range(min(row_count, self.most))

    @property
    def fields(self) -> list[Field]:
        """A field for each cell."""
        return [
            replace(column, name=self.cell(row, column), required=False)
            for row in self.rows
            for column in self.columns
        ]

    @property
    def initial(self) -> Values:
        """The stored values, by the name of their cell."""
        return {
            self.cell(row, column): values.get(column.name)
            for row, values in enumerate(self.stored)
            for column in self.columns
        }

    @property
    def added(self) -> list[str]:
        """The names of the cells that the form did not have when it was opened."""
        new_rows = self.rows[self._rows_when_opened :]
        return [self.cell(row, column) for row in new_rows for column in self.columns]

    def typed(self, values: Values) -> dict[int, Values]:
        """The cells of a form's values that are not empty, by row and then by column name.

        Raises `RefusedError` for a row that lacks a required cell.
        """
        typed_rows = {}
        for row in self.rows:
            cells = self._filled_cells(values, row)
            if not cells:
                continue
            for column in self.columns:
                if column.required and column.name not in cells:
                    raise RefusedError(_("This is required."), self.cell(row, column))
            typed_rows[row] = cells
        return typed_rows

    @property
    def _rows_when_opened(self) -> int:
        return max(len(self.stored) + _SPARE_ROWS, self.least)

    def _filled_cells(self, values: Values, row: int) -> Values:
        cells = {column.name: values[self.cell(row, column)] for column in self.columns}
        return {name: value for name, value in cells.items() if value not in (None, "")}
