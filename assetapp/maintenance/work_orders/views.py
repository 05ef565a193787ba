from dataclasses import replace
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.language.i18n import _, decimal_mark
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Filter, ImportFormat, Listing
from assetapp.core.pages.web import asked_id, db, load
from assetapp.core.values.fields import Choice, Field, Text, Upload, Values, yes_or_no
from assetapp.core.values.times import utc_now
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.parts.service import parse_needs, write_needs
from assetapp.maintenance.work_orders import service
from assetapp.maintenance.work_orders.failures import failure_fields
from assetapp.maintenance.work_orders.faults import report_fault
from assetapp.maintenance.work_orders.fields import (
    DESCRIPTION,
    ORDER_FIELDS,
    PRIORITIES,
    RESTRICTED,
    STATUSES,
    TYPES,
)
from assetapp.maintenance.work_orders.models import UNFINISHED, Priority, WorkOrder
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.views import asset_choice, site_filter
from assetapp.plant.attachments import service as attachments

blueprint = Blueprint("work_orders", __name__)
SEARCHED = [col(WorkOrder.number), col(WorkOrder.title), col(Asset.tag), col(WorkOrder.trade)]


def _overdue(now: datetime) -> Any:
    """Each site has a today of its own."""
    late = (
        (col(Asset.site_id) == site.id) & (col(WorkOrder.due) < site.today(now))
        for site in db().exec(select(Site))
    )
    return sa.or_(sa.false(), *late)


@blueprint.get("/orders")
@requires(Role.VIEWER)
def orders() -> ResponseReturnValue:
    unfinished, names = col(WorkOrder.status).in_(UNFINISHED), user_names(db())
    statuses = {
        "unfinished": (_("Unfinished"), unfinished),
        "overdue": (_("Overdue"), unfinished & _overdue(utc_now())),
        "shutdown": (_("Held for a shutdown"), col(WorkOrder.for_shutdown)),
        **Filter.on("", "", WorkOrder.status, STATUSES).options,
    }
    urgency = sa.case({p.value: -n for n, p in enumerate(Priority)}, value=WorkOrder.priority)
    listing = Listing(
        select(WorkOrder).join(Asset),
        search=SEARCHED,
        filters=[
            Filter("status", _("Status"), statuses, default="unfinished"),
            site_filter(),
            Filter.on("type", _("Type"), WorkOrder.type, TYPES),
            Filter.on("priority", _("Priority"), WorkOrder.priority, PRIORITIES),
            Filter.on("assignee", _("Assigned to"), WorkOrder.assignee_id, names),
        ],
        sorts={
            "due": WorkOrder.due,
            "number": WorkOrder.id,
            "asset": Asset.tag,
            "priority": urgency,
        },
        default_sort="due",
        export=ImportFormat("work-orders"),
    )
    return render_template("maintenance/work_orders/list.html", listing=listing, names=names)


def assignee_choice(current: int | None = None) -> Choice:
    """Those who can take work, and whoever has it now."""
    names = user_names(db(), Role.TECHNICIAN)
    if current:
        names[current] = user_names(db())[current]
    return Choice("assignee_id", _("Assigned to"), names)


def _planning_fields(order: WorkOrder | None) -> list[Field]:
    return [assignee_choice(order.assignee_id if order else None), PARTS_NEEDED, RESTRICTED]


def _with_parts(values: Values) -> Values:
    needs = parse_needs(db(), values.get("planned_parts", ""), decimal_mark())
    return values | {"planned_parts": needs}


@blueprint.route("/orders/new", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def new_order() -> ResponseReturnValue:
    planning = _planning_fields(None) if me().may(Role.PLANNER) else []
    initial = {name: request.args.get(name) for name in ("title", "description")}
    form = Form(
        [asset_choice(), *ORDER_FIELDS, *planning],
        WorkOrder,
        {**initial, "asset_id": asked_id("asset")},
    )
    if form.submitted():
        with form.saving():
            order = service.create_order(db(), _with_parts(form.values), stamp())
            service.tell_assignee(db(), order, stamp())
            return redirect(url_for("overview.order", order_id=order.id))
    return form.page(title=_("New work order"), back=url_for(".orders"))


@blueprint.route("/faults/new", methods=["GET", "POST"])
@requires(Role.VIEWER)
def new_fault() -> ResponseReturnValue:
    fields = [
        asset_choice(),
        Text("title", _("What is wrong?"), required=True),
        replace(DESCRIPTION, label=_("More detail")),
        yes_or_no("stopped", _("Has it stopped working?")),
        Upload("photo", _("Photo"), accept=attachments.PHOTO_TYPES),
    ]
    form = Form(fields, initial={"asset_id": asked_id("asset")})
    if form.submitted():
        with form.refusals():
            values = dict(form.values)
            stopped, upload = values.pop("stopped"), values.pop("photo")
            photo = upload and attachments.check(upload, "photo", photo_only=True)
            order = report_fault(db(), values, stamp(), stopped=stopped, photo=photo)
            flash(_("Thank you. It is now work order %(number)s.", number=order.number), "success")
            return redirect(url_for("overview.order", order_id=order.id))
    return form.page(title=_("Report a fault"), action=_("Report"))


@blueprint.route("/orders/<int:order_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_order(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    failure = failure_fields(order.asset.site.zone, order.type)
    fields = [*ORDER_FIELDS, *_planning_fields(order), *failure]

    def save(values: Values) -> None:
        handed_over = values["assignee_id"] != order.assignee_id
        service.edit_order(db(), order, _with_parts(values), stamp())
        if handed_over:
            service.tell_assignee(db(), order, stamp())

    return edit_page(
        Form(
            fields, order, {"planned_parts": write_needs(db(), order.planned_parts, decimal_mark())}
        ),
        save,
        url_for("overview.order", order_id=order.id),
        title=_("Edit %(number)s", number=order.number),
        subtitle=order.asset.label,
    )
