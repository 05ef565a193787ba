from typing import Any

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import PAGE_SIZE
from assetapp.core.pages.web import asked_id, db, load, load_optional
from assetapp.core.values.fields import Choice
from assetapp.core.values.times import utc_now
from assetapp.engineering.savings import charts, exports, service, wording
from assetapp.engineering.savings.assess import stated_of
from assetapp.engineering.savings.fields import QUOTE_FIELDS, STATED_FIELDS, TERMS_FIELDS
from assetapp.engineering.savings.models import Promise
from assetapp.engineering.savings.promises import ordered
from assetapp.engineering.savings.ranking import Measure, SiteSavings, savings_of
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.service import site_names

blueprint = Blueprint("savings", __name__, url_prefix="/savings")


@blueprint.context_processor
def _words() -> dict[str, Any]:
    return {"words": wording}


@blueprint.get("")
@requires(Role.VIEWER)
def savings() -> ResponseReturnValue:
    site = load_optional(Site, asked_id("site"))
    sites = savings_of(db(), utc_now(), site_id=site.id if site else None)
    orders = [one for site in sites for one in site.ordered]
    return render_template(
        "engineering/savings/list.html",
        sites=sites,
        site_names=site_names(db()),
        site_id=site.id if site else None,
        orders=orders,
        most_shown=PAGE_SIZE,
        files=exports.offer_measures(sites),
        order_files=exports.offer_orders(orders),
    )


@blueprint.get("/pumps/<int:asset_id>")
@requires(Role.VIEWER)
def pump(asset_id: int) -> ResponseReturnValue:
    site = _site_with(asset_id)
    [found] = site.pumps
    return render_template(
        "engineering/savings/pump.html",
        site=site,
        pump=found,
        files=exports.offer_measures([site], found.asset.tag),
        order_files=exports.offer_orders(site.ordered, found.asset.tag),
        band_files=found.assessment and exports.offer_bands(found.assessment, [], found.asset.tag),
    )


@blueprint.get("/pumps/<int:asset_id>/<kind>")
@requires(Role.VIEWER)
def measure(asset_id: int, kind: str) -> ResponseReturnValue:
    site, found = _measure(asset_id, kind)
    after = found.finding.after
    return render_template(
        "engineering/savings/measure.html",
        measure=found,
        others=[one for one in site.ranked if one is not found],
        charts=charts.of_measure(found),
        band_files=exports.offer_bands(found.assessment, after, f"{found.asset.tag} {kind}"),
    )


@blueprint.route("/pumps/<int:asset_id>/<kind>/investment", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_quote(asset_id: int, kind: str) -> ResponseReturnValue:
    _site, found = _measure(asset_id, kind)
    asset = found.asset
    return edit_page(
        Form(QUOTE_FIELDS, service.quote_of(db(), asset, found.kind)),
        lambda values: service.save_quote(db(), asset, found.kind, values, stamp()),
        url_for(".measure", asset_id=asset_id, kind=kind),
        title=_("Investment"),
        subtitle=" · ".join(filter(None, [asset.tag, found.title, asset.site.currency])),
        intro=found.verdict,
    )


@blueprint.route("/pumps/<int:asset_id>/<kind>/order", methods=["GET", "POST"])
@requires(Role.PLANNER)
def order_measure(asset_id: int, kind: str) -> ResponseReturnValue:
    site, found = _measure(asset_id, kind)
    taken = {one.order.id for one in site.ordered}
    raised = {
        one.id: f"{one.number} · {one.title}"
        for one in unfinished_orders(db(), asset_id)
        if not (one.planned or one.id in taken)
    }
    hint = _("Leave empty for a new order.")
    form = Form([Choice("order_id", _("Order already raised"), raised, hint=hint)] * bool(raised))
    if form.submitted():
        with form.saving():
            order = load_optional(WorkOrder, form.values.get("order_id"))
            return redirect(service.order_measure(db(), found, stamp(), order).path)
    return form.page(
        title=_("Make a work order"),
        subtitle=f"{found.asset.tag} · {found.title}",
        intro=f"{found.action} {found.verdict} "
        + _("Today's figures are kept with the order, to compare with what is measured later."),
        action=_("Order it"),
        back=url_for(".measure", asset_id=asset_id, kind=kind),
    )


@blueprint.route("/pumps/<int:asset_id>/assumptions", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_stated(asset_id: int) -> ResponseReturnValue:
    asset = _site_with(asset_id).pumps[0].asset
    return edit_page(
        Form(STATED_FIELDS, stated_of(db(), asset)),
        lambda values: service.save_stated(db(), asset, values, stamp()),
        url_for(".pump", asset_id=asset_id),
        title=_("Hours and assumptions"),
        subtitle=asset.label,
    )


@blueprint.route("/sites/<int:site_id>/terms", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_terms(site_id: int) -> ResponseReturnValue:
    site = load(Site, site_id)
    return edit_page(
        Form(TERMS_FIELDS, service.terms_of(db(), site)),
        lambda values: service.save_terms(db(), site, values, stamp()),
        url_for(".savings", site=site_id),
        title=_("Discount rate and years"),
        subtitle=site.name,
        intro=_("The defaults are those of a published study. Use your organisation's own."),
    )


@blueprint.get("/orders/<int:order_id>")
@requires(Role.VIEWER)
def promise(order_id: int) -> ResponseReturnValue:
    """Raises 404 for an order that carries out no measure."""
    [found] = ordered(db(), Promise.order_id == load(WorkOrder, order_id).id) or abort(404)
    return render_template("engineering/savings/promise.html", one=found)


def _site_with(asset_id: int) -> SiteSavings:
    """With that pump alone. Raises 404 unless it is a pump in service."""
    [site] = savings_of(db(), utc_now(), asset_id=load(Asset, asset_id).id) or abort(404)
    return site


def _measure(asset_id: int, kind: str) -> tuple[SiteSavings, Measure]:
    """Raises 404 for an unknown kind, or a pump that has not been assessed."""
    site = _site_with(asset_id)
    found = next((one for one in site.pumps[0].measures if one.kind == kind), None)
    return site, found or abort(404)
