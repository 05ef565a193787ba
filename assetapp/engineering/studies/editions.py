"""A plant's own editions of the tables."""

import math
from collections.abc import Mapping

from sqlmodel import Session, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.grids import Grid
from assetapp.core.values.fields import Field, Text, Values
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import Stamp
from assetapp.engineering.studies.inputs import Amount, from_form, to_form
from assetapp.engineering.studies.models import EditedTable
from assetapp.engineering.studies.tables import Cells, Column, Table, Tables

_MOST_ROWS = 300


def plant_tables(session: Session) -> Tables:
    edited = session.exec(select(EditedTable))
    return Tables({one.name: {"origin": one.origin, "rows": one.rows} for one in edited})


def edition_of(session: Session, table: Table) -> EditedTable | None:
    return session.exec(select(EditedTable).where(EditedTable.name == table.name)).first()


def grid_of(table: Table, tables: Tables) -> Grid:
    """The table in the reader's words and units."""

    def field(column: Column) -> Field:
        name, label, required = column.name, _(column.label), not column.optional
        if column.names:
            return Text(name, label, required=required)
        return Amount.of(name, label, column.measure, (0, 1e9), required=required)

    def worded(cells: Cells) -> Cells:
        return cells | {one.name: one.word(cells[one.name]) for one in table.columns if one.names}

    fields = [field(one) for one in table.columns]
    rows = [to_form(fields, worded(cells)) for cells in tables.edition(table)["rows"]]
    return Grid("row", fields, rows, _MOST_ROWS)


def save_edition(session: Session, table: Table, grid: Grid, values: Values, stamp: Stamp) -> None:
    """From the values of a form that has the grid and an `origin`."""
    rows: dict[tuple[object, ...], Cells] = {}
    for number, typed in grid.typed(values).items():
        cells = from_form(grid.columns, typed)
        for column, field in zip(table.columns, grid.columns, strict=True):
            cell = cells.setdefault(column.name, None)
            if column.names:
                cells[column.name] = _key_of(column, cells[column.name])
            elif cell == 0 and not column.may_be_zero:
                raise RefusedError(_("It must be above zero."), grid.cell(number, field))
        keys = (cells[one.name] for one in table.columns[: table.keys])
        key = tuple(fold(one) if isinstance(one, str) else one for one in keys)
        if rows.setdefault(key, cells) is not cells:
            message = _("An earlier row is for the same case.")
            raise RefusedError(message, grid.cell(number, grid.columns[0]))
    if not rows:
        raise RefusedError(_("A table needs at least one row."))
    with writing(session):
        edition = edition_of(session, table) or EditedTable(name=table.name, origin="")
        audit.save(session, edition, {"origin": values["origin"], "rows": _in_order(rows)}, stamp)


def _key_of(column: Column, word: str) -> str:
    """A shipped name keeps its key, so that it is still translated and programs still find it."""
    return next((key for key in column.names or () if fold(column.word(key)) == fold(word)), word)


def _in_order(rows: Mapping[tuple[object, ...], Cells]) -> list[Cells]:
    """Names stay as typed. Numbers rise, and an empty one, which has no limit, comes last."""
    names = list(dict.fromkeys(one for key in rows for one in key if isinstance(one, str)))

    def place(one: object) -> float:
        return (
            names.index(one)
            if isinstance(one, str)
            else one
            if isinstance(one, float | int)
            else math.inf
        )

    return [rows[key] for key in sorted(rows, key=lambda key: [*map(place, key)])]
