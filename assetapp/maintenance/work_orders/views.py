"""The list of work orders, and the form that reports a fault."""

from dataclasses import replace
from datetime import datetime

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.listing import Filter, ImportFormat, Listing
from assetapp.core.pages.web import asked_id, db
from assetapp.core.values.fields import Text, Upload, yes_or_no
from assetapp.core.values.times import utc_now
from assetapp.maintenance.work_orders.faults import report_fault
from assetapp.maintenance.work_orders.fields import (
    DESCRIPTION,
    PRIORITIES,
    STATUSES,
    TYPES,
)
from assetapp.maintenance.work_orders.models import UNFINISHED, Priority, WorkOrder
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.views import asset_choice, site_filter
from assetapp.plant.attachments import service as attachments

blueprint = Blueprint("work_orders", __name__)
SEARCH_COLUMNS = [col(WorkOrder.number), col(WorkOrder.title), col(Asset.tag), col(WorkOrder.trade)]


@blueprint.get("/orders")
@requires(Role.VIEWER)
def orders() -> ResponseReturnValue:
    names = user_names(db())
    unfinished = col(WorkOrder.status).in_(UNFINISHED)
    statuses = {
        "unfinished": (_("Unfinished"), unfinished),
        "overdue": (_("Overdue"), unfinished & _past_due(utc_now())),
        "shutdown": (_("Held for a shutdown"), col(WorkOrder.for_shutdown)),
        **Filter.on("", "", WorkOrder.status, STATUSES).options,
    }
    priority_ranks = {priority.value: -rank for rank, priority in enumerate(Priority)}
    most_urgent_first = sa.case(priority_ranks, value=WorkOrder.priority)
    listing = Listing(
        select(WorkOrder).join(Asset),
        search=SEARCH_COLUMNS,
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
            "priority": most_urgent_first,
        },
        default_sort="due",
        export=ImportFormat("work-orders"),
    )
    return render_template("maintenance/work_orders/list.html", listing=listing, names=names)


def _past_due(now: datetime) -> sa.ColumnElement[bool]:
    """The condition that an order's due date has gone by, on its own site's calendar."""
    late_at_site = [
        (col(Asset.site_id) == site.id) & (col(WorkOrder.due) < site.today(now))
        for site in db().exec(select(Site))
    ]
    return sa.or_(sa.false(), *late_at_site)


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
            stopped = values.pop("stopped")
            upload = values.pop("photo")
            photo = attachments.check_upload(upload, "photo", photo_only=True) if upload else None
            order = report_fault(db(), values, stamp(), stopped=stopped, photo=photo)
            flash(_("Thank you. It is now work order %(number)s.", number=order.number), "success")
            return redirect(url_for("overview.order", order_id=order.id))
    return form.page(title=_("Report a fault"), action=_("Report"))
