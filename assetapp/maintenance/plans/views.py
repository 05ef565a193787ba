"""The list of plans."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Filter, ImportFormat, Listing
from assetapp.core.pages.web import db
from assetapp.core.values.times import utc_now
from assetapp.maintenance.plans.fields import BASES
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.plans.schedule import missed_in_last_year
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import site_filter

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
    now = utc_now()
    return render_template(
        "maintenance/plans/list.html",
        listing=listing,
        rows=progress_of(db(), listing.items, now),
        missed=missed_in_last_year(db(), now.date()),
    )
