"""A table of inputs in a form, which always has a few empty rows to type in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flask import has_request_context, request

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Field, Values

_SPARE = 3


@dataclass(frozen=True)
class Grid:
    """A column that is `required` is so in each row that has anything in it."""

    name: str
    columns: Sequence[Field]
    stored: Sequence[Mapping[str, Any]]
    most: int
    least: int = 0

    def cell(self, row: int, column: Field | str) -> str:
        return f"{self.name}-{row}-{column if isinstance(column, str) else column.name}"

    @property
    def _opened_with(self) -> int:
        return max(len(self.stored) + _SPARE, self.least)

    @cached_property
    def rows(self) -> range:
        sent = request.form if has_request_context() else {}
        typed = (
            row + 1
            for row in range(self.most)
            if any(sent.get(self.cell(row, one)) for one in self.columns)
        )
        return range(min(max([self._opened_with, *(rows + _SPARE for rows in typed)]), self.most))

    @property
    def fields(self) -> list[Field]:
        return [
            replace(one, name=self.cell(row, one), required=False)
            for row in self.rows
            for one in self.columns
        ]

    @property
    def initial(self) -> Values:
        return {
            self.cell(row, one): values.get(one.name)
            for row, values in enumerate(self.stored)
            for one in self.columns
        }

    @property
    def added(self) -> list[str]:
        later = self.rows[self._opened_with :]
        return [self.cell(row, one) for row in later for one in self.columns]

    def typed(self, values: Values) -> dict[int, Values]:
        """By row, the cells that are not empty. Raises `RefusedError`."""
        found = {}
        for row in self.rows:
            cells = {one.name: values[self.cell(row, one)] for one in self.columns}
            if cells := {name: cell for name, cell in cells.items() if cell not in (None, "")}:
                for one in self.columns:
                    if one.required and one.name not in cells:
                        raise RefusedError(_("This is required."), self.cell(row, one))
                found[row] = cells
        return found
