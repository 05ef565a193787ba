"""The pages of the task libraries and of the lubrication register."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Listing, field_columns
from assetapp.core.pages.web import asked_id, db, load, load_optional
from assetapp.core.values.fields import Text, Values
from assetapp.maintenance.plans import libraries
from assetapp.maintenance.plans.fields import LIBRARY_TASK_FIELDS, LUBRICATION_FIELDS
from assetapp.maintenance.plans.models import Library, LibraryTask, LubricationPoint
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import asset_choice, site_filter

blueprint = Blueprint("libraries", __name__)


@blueprint.get("/libraries")
@requires(Role.PLANNER)
def all_libraries() -> ResponseReturnValue:
    listing = Listing(
        select(Library),
        search=[col(Library.name)],
        sorts={"name": Library.name},
        default_sort="name",
        export=Columns("libraries", {_("Name"): libraries.name_of}),
    )
    return render_template(
        "maintenance/plans/libraries.html",
        listing=listing,
        asset_id=asked_id("asset"),
        name_of=libraries.name_of,
    )


@blueprint.route("/libraries/new", methods=["GET", "POST"])
@blueprint.route("/libraries/<int:library_id>/name", methods=["GET", "POST"])
@requires(Role.PLANNER)
def name_library(library_id: int | None = None) -> ResponseReturnValue:
    library = load_optional(Library, library_id)
    shown = libraries.name_of(library) if library else ""

    def save(values: Values) -> None:
        # A shipped name that is left as shown goes on following each user's language.
        name = library.name if library and values["name"] == shown else values["name"]
        libraries.save_library(db(), library, name, stamp())

    return edit_page(
        Form([Text("name", _("Name"), required=True)], library, initial={"name": shown}),
        save,
        url_for(".all_libraries"),
        title=_("Rename library") if library else _("New library"),
    )


@blueprint.route("/libraries/<int:library_id>/tasks/new", methods=["GET", "POST"])
@blueprint.route("/libraries/<int:library_id>/tasks/<int:task_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_task(library_id: int, task_id: int | None = None) -> ResponseReturnValue:
    library = load(Library, library_id)
    task = load_optional(LibraryTask, task_id)
    names = {field.name for field in LIBRARY_TASK_FIELDS}
    shown = libraries.translated(db(), task).model_dump(include=names) if task else None
    return edit_page(
        Form(LIBRARY_TASK_FIELDS, task or LibraryTask, suggested=shown),
        lambda values: libraries.save_task(db(), library, task, values, stamp()),
        url_for("plan_forms.library", library_id=library.id),
        title=_("Edit task") if task else _("New task"),
        subtitle=libraries.name_of(library),
        intro=_("Plans that were made from this task before stay as they are.") if task else "",
        remove=url_for(".remove_task", task_id=task.id) if task else None,
    )


@blueprint.post("/library-tasks/<int:task_id>/remove")
@requires(Role.PLANNER)
def remove_task(task_id: int) -> ResponseReturnValue:
    task = load(LibraryTask, task_id)
    back = url_for("plan_forms.library", library_id=task.library_id)
    audit.remove(db(), task, stamp())
    return redirect(back)


@blueprint.get("/lubrication")
@requires(Role.VIEWER)
def lubrication() -> ResponseReturnValue:
    listing = Listing(
        select(LubricationPoint).join(Asset),
        search=[col(Asset.tag), col(LubricationPoint.place), col(LubricationPoint.lubricant)],
        filters=[site_filter()],
        sorts={"asset": Asset.tag, "lubricant": LubricationPoint.lubricant},
        default_sort="asset",
        export=Columns(
            "lubrication",
            {
                _("Asset"): lambda point: point.asset.tag,
                _("Maker"): lambda point: point.asset.maker,
                _("Model"): lambda point: point.asset.model,
                **field_columns(LUBRICATION_FIELDS),
            },
        ),
    )
    return render_template("maintenance/plans/lubrication.html", listing=listing)


@blueprint.route("/lubrication/new", methods=["GET", "POST"])
@blueprint.route("/lubrication/<int:point_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_lubrication(point_id: int | None = None) -> ResponseReturnValue:
    point = load_optional(LubricationPoint, point_id)
    fields = [asset_choice(point.asset_id if point else None), *LUBRICATION_FIELDS]
    return edit_page(
        Form(fields, point, {} if point else {"asset_id": asked_id("asset")}),
        lambda values: audit.save(db(), point or LubricationPoint(**values), values, stamp()),
        url_for(".lubrication"),
        title=_("Lubrication point"),
        remove=url_for(".remove_lubrication", point_id=point.id) if point else None,
    )


@blueprint.post("/lubrication/<int:point_id>/remove")
@requires(Role.PLANNER)
def remove_lubrication(point_id: int) -> ResponseReturnValue:
    audit.remove(db(), load(LubricationPoint, point_id), stamp())
    return redirect(url_for(".lubrication"))
