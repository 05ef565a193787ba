"""Reading and editing the tables of studies."""

from operator import itemgetter

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.grids import Grid
from assetapp.core.pages.listing import Cells, Columns, in_unit, offer
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Text
from assetapp.engineering.studies.editions import edition_of, grid_of, plant_tables, save_edition
from assetapp.engineering.studies.inputs import Amount
from assetapp.engineering.studies.shipped_tables import TABLES
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role

blueprint = Blueprint("study_tables", __name__, url_prefix="/studies/tables")


@blueprint.get("")
@requires(Role.VIEWER)
def tables() -> ResponseReturnValue:
    by_title = sorted(TABLES.values(), key=lambda one: _(one.title))
    return render_template(
        "engineering/studies/tables.html", all=by_title, tables=plant_tables(db())
    )


@blueprint.get("/<name>")
@requires(Role.VIEWER)
def table(name: str) -> ResponseReturnValue:
    table, tables = TABLES.get(name) or abort(404), plant_tables(db())
    grid = grid_of(table, tables)
    files = offer(Columns(name, _cells(grid)), lambda: grid.stored)
    return render_template(
        "engineering/studies/table.html", table=table, tables=tables, grid=grid, files=files
    )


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
        "engineering/studies/edit_table.html",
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
