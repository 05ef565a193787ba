"""The forms that set a plan, and that apply a library's tasks to an asset."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, ngettext
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, field_columns, offer_export
from assetapp.core.pages.web import asked_day, asked_id, db, load, load_optional, next_page_url
from assetapp.core.values.fields import Day, Values
from assetapp.core.values.times import utc_now
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.plans import libraries
from assetapp.maintenance.plans.fields import LIBRARY_TASK_FIELDS, PLAN_FIELDS
from assetapp.maintenance.plans.models import Library, Plan
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import asset_choice
from assetapp.workflows.orders.inputs import assignee_choice, parts_as_typed, with_parts_parsed
from assetapp.workflows.plans.setting import apply_tasks, set_plan

blueprint = Blueprint("plan_forms", __name__)


@blueprint.route("/plans/new", methods=["GET", "POST"])
@blueprint.route("/plans/<int:plan_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_plan(plan_id: int | None = None) -> ResponseReturnValue:
    plan = load_optional(Plan, plan_id)
    fields = [*PLAN_FIELDS, PARTS_NEEDED, assignee_choice(plan.assignee_id if plan else None)]
    if plan:
        form = Form(fields, plan, parts_as_typed(plan.planned_parts))
    else:
        initial = {"asset_id": asked_id("asset"), "first_due": asked_day("due")}
        form = Form([asset_choice(), *fields], Plan, initial)

    def save(values: Values) -> None:
        set_plan(db(), plan, with_parts_parsed(values), stamp())

    return edit_page(
        form,
        save,
        next_page_url(url_for("plans.plans")),
        title=_("Edit plan") if plan else _("New plan"),
        subtitle=plan.asset.label if plan else "",
    )


@blueprint.route("/libraries/<int:library_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def library(library_id: int) -> ResponseReturnValue:
    """A library's tasks, of which those that are ticked can be applied to an asset."""
    library = load(Library, library_id)
    name = libraries.name_of(library)
    stored_tasks = libraries.tasks_of(db(), library)
    shown_tasks = [libraries.translated(db(), task) for task in stored_tasks]
    files = offer_export(
        Columns("tasks", field_columns(LIBRARY_TASK_FIELDS)), lambda: shown_tasks, of=name
    )
    if request.form:
        ticked_ids = request.form.getlist("task", int)
    else:
        ticked_ids = [task.id for task in stored_tasks if task.every]

    start = Day(
        "start",
        _("Counting from"),
        required=True,
        hint=_("Each plan is first due one interval after this."),
    )
    initial = {"asset_id": asked_id("asset"), "start": utc_now().date()}
    form = Form([asset_choice(), start], initial=initial)
    if form.submitted():
        with form.refusals():
            chosen = [task for task in stored_tasks if task.id in ticked_ids]
            if not chosen:
                raise RefusedError(_("Tick at least one task."))
            asset = load(Asset, form.values["asset_id"])
            added = apply_tasks(db(), chosen, asset, form.values["start"], stamp())
            message = ngettext("%(num)s task was added.", "%(num)s tasks were added.", added)
            flash(message, "success")
            return redirect(url_for("overview.asset", asset_id=asset.id))
    return form.page(
        "workflows/plans/library.html",
        library=library,
        name=name,
        tasks=shown_tasks,
        ticked=ticked_ids,
        files=files,
    )
