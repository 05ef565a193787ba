"""Reading and editing the tables of studies."""

from operator import itemgetter

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.accounts.access import requires, stamp
from assetapp.accounts.models import Role
from assetapp.core import audit
from assetapp.core.fields import Text
from assetapp.core.forms import Form, edit_page
from assetapp.core.grids import Grid
from assetapp.core.i18n import _
from assetapp.core.listing import Cells, Columns, in_unit, offer
from assetapp.core.web import db
from assetapp.studies.editions import edition_of, grid_of, plant_tables, save_edition
from assetapp.studies.inputs import Amount
from assetapp.studies.shipped_tables import TABLES

blueprint = Blueprint("study_tables", __name__, url_prefix="/studies/tables")


@blueprint.get("")
@requires(Role.VIEWER)
def tables() -> ResponseReturnValue:
    by_title = sorted(TABLES.values(), key=lambda one: _(one.title))
    return render_template("studies/tables.html", all=by_title, tables=plant_tables(db()))


@blueprint.get("/<name>")
@requires(Role.VIEWER)
def table(name: str) -> ResponseReturnValue:
    table, tables = TABLES.get(name) or abort(404), plant_tables(db())
    grid = grid_of(table, tables)
    files = offer(Columns(name, _cells(grid)), lambda: grid.stored)
    return render_template("studies/table.html", table=table, tables=tables, grid=grid, files=files)


@blueprint.route("/<name>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER, all_sites=True)
def edit(name: str) -> ResponseReturnValue:
    table, tables = TABLES.get(name) or abort(404), plant_tables(db())
    grid = grid_of(table, tables)
    hint = _("The code, maker or book that your figures come from. Each sheet prints it.")
    origin = Text("origin", _("Origin"), required=True, longest=500, hint=hint)
    initial = grid.initial | {"origin": tables.edition(table)["origin"]}
    return edit_page(
        Form([origin, *grid.fields], table, initial, added=grid.added),
        lambda values: save_edition(db(), table, grid, values, stamp()),
        url_for(".table", name=name),
        "studies/edit_table.html",
        table=table,
        grid=grid,
    )


@blueprint.post("/<name>/restore")
@requires(Role.PLANNER, all_sites=True)
def restore(name: str) -> ResponseReturnValue:
    if edition := edition_of(db(), TABLES.get(name) or abort(404)):
        audit.remove(db(), edition, stamp())
    return redirect(url_for(".table", name=name))


def _cells(grid: Grid) -> Cells:
    cells: Cells = {}
    for one in grid.columns:
        value_si = itemgetter(one.name)
        cells |= (
            in_unit(one.label, one.unit, value_si)
            if isinstance(one, Amount)
            else {one.label: value_si}
        )
    return cells
