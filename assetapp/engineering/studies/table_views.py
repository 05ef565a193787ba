"""The pages that show and edit the tables of studies."""

from operator import itemgetter

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.grids import Grid
from assetapp.core.pages.listing import Cells, Columns, column_in_unit, offer_export
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Number, Text
from assetapp.engineering.studies.edited_tables import (
    find_edited_table,
    plant_tables,
    save_edited_table,
    table_grid,
)
from assetapp.engineering.studies.shipped_tables import TABLES
from assetapp.engineering.studies.tables import Table
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role

blueprint = Blueprint("study_tables", __name__, url_prefix="/studies/tables")


@blueprint.get("")
@requires(Role.VIEWER)
def tables() -> ResponseReturnValue:
    by_title = sorted(TABLES.values(), key=lambda table: _(table.title))
    return render_template(
        "engineering/studies/tables.html", by_title=by_title, tables=plant_tables(db())
    )


@blueprint.get("/<name>")
@requires(Role.VIEWER)
def table(name: str) -> ResponseReturnValue:
    table = _table_named(name)
    tables = plant_tables(db())
    grid = table_grid(table, tables)
    files = offer_export(Columns(name, _export_cells(grid)), lambda: grid.stored)
    return render_template(
        "engineering/studies/table.html", table=table, tables=tables, grid=grid, files=files
    )


@blueprint.route("/<name>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER, all_sites=True)
def edit(name: str) -> ResponseReturnValue:
    table = _table_named(name)
    tables = plant_tables(db())
    grid = table_grid(table, tables)
    hint = _("The code, maker or book that your figures come from. Each sheet prints it.")
    origin = Text("origin", _("Origin"), required=True, longest=500, hint=hint)
    initial = grid.initial | {"origin": tables.contents(table)["origin"]}
    return edit_page(
        Form([origin, *grid.fields], table, initial, added=grid.added),
        lambda values: save_edited_table(db(), table, grid, values, stamp()),
        url_for(".table", name=name),
        "engineering/studies/edit_table.html",
        table=table,
        grid=grid,
    )


@blueprint.post("/<name>/restore")
@requires(Role.PLANNER, all_sites=True)
def restore(name: str) -> ResponseReturnValue:
    """Go back to the table as it is shipped."""
    if edited := find_edited_table(db(), _table_named(name)):
        audit.remove(db(), edited, stamp())
    return redirect(url_for(".table", name=name))


def _table_named(name: str) -> Table:
    """The table of this name, or 404."""
    if name not in TABLES:
        abort(404)
    return TABLES[name]


def _export_cells(grid: Grid) -> Cells:
    cells: Cells = {}
    for column in grid.columns:
        if isinstance(column, Number):
            cells |= column_in_unit(column.label, column.unit, itemgetter(column.name))
        else:
            cells[column.label] = itemgetter(column.name)
    return cells
