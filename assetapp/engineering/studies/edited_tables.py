"""Reading and saving the tables that a plant has edited."""

import math
from collections.abc import Mapping
from dataclasses import replace

from sqlmodel import Session, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.grids import Grid
from assetapp.core.values.fields import Field, Text, Values
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import Stamp
from assetapp.engineering.studies.fields import (
    Limits,
    MeasuredNumber,
    to_form_values,
    to_stored_values,
)
from assetapp.engineering.studies.models import EditedTable
from assetapp.engineering.studies.tables import Cells, Column, NameColumn, Table, Tables

_MAX_ROWS = 300
_CELL_LIMITS = Limits(0, 1e9)
# A row's cells in the table's key columns, with names folded so that they compare loosely.
_RowKey = tuple[str | float | None, ...]


def plant_tables(session: Session) -> Tables:
    """The tables of this installation: those that it has edited, and the rest as shipped."""
    edited_tables = session.exec(select(EditedTable))
    return Tables(
        {edited.name: {"origin": edited.origin, "rows": edited.rows} for edited in edited_tables}
    )


def find_edited_table(session: Session, table: Table) -> EditedTable | None:
    return session.exec(select(EditedTable).where(EditedTable.name == table.name)).first()


def table_grid(table: Table, tables: Tables) -> Grid:
    """The table as a form's grid, in the user's language and units."""
    fields = [_field_for(column) for column in table.columns]
    rows = [
        to_form_values(fields, _with_labels(table, cells))
        for cells in tables.contents(table)["rows"]
    ]
    return Grid("row", fields, rows, _MAX_ROWS)


def save_edited_table(
    session: Session, table: Table, grid: Grid, values: Values, stamp: Stamp
) -> None:
    """Replace a table, from the values of a form that has its grid and an `origin`."""
    rows: dict[_RowKey, Cells] = {}
    for row_number, typed in grid.typed(values).items():
        cells = _read_row(table, grid, row_number, typed)
        key = _row_key(table, cells)
        if key in rows:
            message = _("An earlier row is for the same case.")
            raise RefusedError(message, grid.cell(row_number, grid.columns[0]))
        rows[key] = cells
    if not rows:
        raise RefusedError(_("A table needs at least one row."))
    with writing(session):
        edited = find_edited_table(session, table) or EditedTable(name=table.name, origin="")
        audit.save(session, edited, {"origin": values["origin"], "rows": _in_order(rows)}, stamp)


def _field_for(column: Column) -> Field:
    label = _(column.label)
    if isinstance(column, NameColumn):
        return Text(column.name, label, required=True)
    field = MeasuredNumber.within(_CELL_LIMITS, column.measure, name=column.name, label=label)
    return replace(field, required=not column.optional)


def _with_labels(table: Table, cells: Cells) -> Cells:
    """The row with a label in place of each name."""
    labelled = dict(cells)
    for column in table.columns:
        if isinstance(column, NameColumn):
            labelled[column.name] = column.label_of(cells[column.name])
    return labelled


def _read_row(table: Table, grid: Grid, row_number: int, typed: Values) -> Cells:
    """A typed row as it is stored, with None for each empty cell."""
    cells = to_stored_values(grid.columns, typed)
    for column in table.columns:
        cell = cells.setdefault(column.name, None)
        if isinstance(column, NameColumn):
            cells[column.name] = _stored_name(column, cells[column.name])
        elif cell == 0 and not column.may_be_zero:
            raise RefusedError(_("It must be above zero."), grid.cell(row_number, column.name))
    return cells


def _stored_name(column: NameColumn, typed: str) -> str:
    """The key of a shipped name, so that it is still translated and programs still find it.

    A name of the plant's own is stored as it was typed.
    """
    for key in column.labels:
        if normalise_name(column.label_of(key)) == normalise_name(typed):
            return key
    return typed


def _row_key(table: Table, cells: Cells) -> _RowKey:
    key_cells = (cells[column.name] for column in table.columns[: table.key_columns])
    return tuple(normalise_name(cell) if isinstance(cell, str) else cell for cell in key_cells)


def _in_order(rows: Mapping[_RowKey, Cells]) -> list[Cells]:
    """The rows, with names in the order typed and numbers rising.

    An empty number means no limit, so it comes last.
    """
    name_ranks: dict[str, int] = {}
    for key in rows:
        for cell in key:
            if isinstance(cell, str):
                name_ranks.setdefault(cell, len(name_ranks))

    def rank(cell: str | float | None) -> float:
        if isinstance(cell, str):
            return name_ranks[cell]
        return math.inf if cell is None else cell

    ordered_keys = sorted(rows, key=lambda key: [rank(cell) for cell in key])
    return [rows[key] for key in ordered_keys]
