"""The addresses that print a report, a job card or labels at once."""

from dataclasses import replace
from urllib.parse import urlsplit

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.language.locale import Language, current_locale, use_locale
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import asked_day, asked_id, db, load, load_optional, send_pdf
from assetapp.core.values.fields import Choice, Text
from assetapp.core.values.times import utc_now
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.organisation import letterhead_of
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.service import all_assets, asset_names, site_names
from assetapp.plant.notices.outbox import notice_settings
from assetapp.plant.notices.service import check_server_address
from assetapp.reporting.indicators.views import asked_type
from assetapp.reporting.reports.job_card import job_card
from assetapp.reporting.reports.kinds import KINDS
from assetapp.reporting.reports.labels import labels_report
from assetapp.reporting.reports.scope import Scope

blueprint = Blueprint("reports", __name__)


def _report(name: str) -> ResponseReturnValue:
    scope = Scope(
        site=load_optional(Site, asked_id("site")),
        asset=load_optional(Asset, asked_id("asset")),
        first=asked_day("from"),
        last=asked_day("to"),
        asset_type=asked_type(),
    )
    kind = KINDS[name]
    now = utc_now()
    with use_locale(replace(current_locale(), language=_asked_language())):
        printed = kind.build(db(), scope, now, letterhead_of(db()))
    return send_pdf(printed, f"{kind.file_name}-{now.date()}")


def _asked_language() -> Language:
    """The language in the request's address, or else the user's own."""
    try:
        return Language(request.args.get("language", ""))
    except ValueError:
        return current_locale().language


def _add_route(name: str) -> None:
    view = requires(Role.VIEWER)(lambda: _report(name))
    blueprint.add_url_rule(f"/reports/{name}.pdf", endpoint=name, view_func=view)


for _name in KINDS:
    _add_route(_name)


@blueprint.get("/orders/<int:order_id>/card.pdf")
@requires(Role.VIEWER)
def card(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    return send_pdf(job_card(db(), order, letterhead_of(db())), f"job-card-{order_id}")


@blueprint.route("/labels", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def labels() -> ResponseReturnValue:
    address = notice_settings(db()).address or request.url_root.rstrip("/")
    hint = _("As phones reach it, and one that will not change.")
    if urlsplit(address).hostname in ("localhost", "127.0.0.1"):
        hint = _(
            "Phones cannot reach this one. Give this computer's name or address on the network."
        )
    form = Form(
        [
            Text("address", _("Address of this server"), required=True, hint=hint),
            Choice("site_id", _("Site"), site_names(db()), hint=_("Empty is every site.")),
            Choice("asset_id", _("Asset"), asset_names(db()), hint=_("Empty is every asset.")),
        ],
        initial={"address": address, "asset_id": asked_id("asset")},
    )
    if form.submitted():
        with form.refusals():
            check_server_address(form.values["address"])
            scope = Scope(
                site=load_optional(Site, form.values["site_id"]),
                asset=load_optional(Asset, form.values["asset_id"]),
            )
            assets = [
                asset
                for asset in all_assets(db())
                if scope.covers(asset) and not (asset.retired or asset.is_route)
            ]
            return send_pdf(
                labels_report(assets, form.values["address"], letterhead_of(db())), "labels"
            )
    intro = _("A phone's camera reads the label and opens that asset's inspection.")
    return form.page(title=_("QR labels"), intro=intro, action=_("Print labels (PDF)"))
