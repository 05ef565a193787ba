from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.language.i18n import _, decimal_mark
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Filter, ImportFormat, Listing
from assetapp.core.pages.web import asked_day, asked_id, db, load_optional, onward
from assetapp.core.values.fields import Values
from assetapp.core.values.times import utc_now
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.parts.service import parse_needs, write_needs
from assetapp.maintenance.plans import service
from assetapp.maintenance.plans.fields import BASES, PLAN_FIELDS
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.plans.schedule import missed_in_last_year
from assetapp.maintenance.work_orders.views import assignee_choice
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import asset_choice, site_filter

blueprint = Blueprint("plans", __name__)


@blueprint.get("/plans")
@requires(Role.VIEWER)
def plans() -> ResponseReturnValue:
    listing = Listing(
        select(Plan).join(Asset),
        search=[col(Plan.task), col(Asset.tag), col(Plan.trade)],
        filters=[
            site_filter(),
            Filter.on("basis", _("Basis"), Plan.basis, BASES),
            Filter.on("active", _("State"), Plan.active, {True: _("Active"), False: _("Paused")}),
        ],
        sorts={"asset": Asset.tag, "task": Plan.task, "trade": Plan.trade},
        default_sort="asset",
        export=ImportFormat("plans"),
    )
    rows, missed = (
        progress_of(db(), listing.items, utc_now()),
        missed_in_last_year(db(), utc_now().date()),
    )
    return render_template("maintenance/plans/list.html", listing=listing, rows=rows, missed=missed)


@blueprint.route("/plans/new", methods=["GET", "POST"])
@blueprint.route("/plans/<int:plan_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_plan(plan_id: int | None = None) -> ResponseReturnValue:
    plan = load_optional(Plan, plan_id)
    fields = [*PLAN_FIELDS, PARTS_NEEDED, assignee_choice(plan.assignee_id if plan else None)]
    if plan:
        form = Form(
            fields, plan, {"planned_parts": write_needs(db(), plan.planned_parts, decimal_mark())}
        )
    else:
        initial = {"asset_id": asked_id("asset"), "first_due": asked_day("due")}
        form = Form([asset_choice(), *fields], Plan, initial)

    def save(values: Values) -> None:
        values = values | {
            "planned_parts": parse_needs(db(), values["planned_parts"], decimal_mark())
        }
        service.sweep(db(), service.save_plan(db(), plan, values, stamp()), utc_now())

    title, subtitle = (_("Edit plan"), plan.asset.label) if plan else (_("New plan"), "")
    return edit_page(form, save, onward(url_for(".plans")), title=title, subtitle=subtitle)
