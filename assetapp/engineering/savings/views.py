"""The pages of savings: the ranking, a pump's measures, and what an order promised."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import PAGE_SIZE
from assetapp.core.pages.web import asked_id, db, load, load_optional
from assetapp.core.values.fields import Choice, Field
from assetapp.core.values.times import utc_now
from assetapp.engineering.savings import assumptions, charts, exports, service, wording
from assetapp.engineering.savings.assess import stated_of
from assetapp.engineering.savings.fields import QUOTE_FIELDS, STATED_FIELDS, TERMS_FIELDS
from assetapp.engineering.savings.models import Promise
from assetapp.engineering.savings.promises import ordered_measures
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
    site_id = site.id if site else None
    sites = savings_of(db(), utc_now(), site_id=site_id)
    orders = [job for site_savings in sites for job in site_savings.ordered]
    return render_template(
        "engineering/savings/list.html",
        sites=sites,
        site_names=site_names(db()),
        site_id=site_id,
        orders=orders,
        max_shown=PAGE_SIZE,
        files=exports.offer_measures(sites),
        order_files=exports.offer_orders(orders),
    )


@blueprint.get("/pumps/<int:asset_id>")
@requires(Role.VIEWER)
def pump(asset_id: int) -> ResponseReturnValue:
    site = _site_with(asset_id)
    [pump_savings] = site.pumps
    tag = pump_savings.asset.tag
    assessment = pump_savings.assessment
    return render_template(
        "engineering/savings/pump.html",
        site=site,
        pump=pump_savings,
        duty_notes=assumptions.of_duty(assessment, site.site.zone) if assessment else [],
        files=exports.offer_measures([site], of=tag),
        order_files=exports.offer_orders(site.ordered, of=tag),
        band_files=exports.offer_bands(assessment, after=[], of=tag) if assessment else None,
    )


@blueprint.get("/pumps/<int:asset_id>/<kind>")
@requires(Role.VIEWER)
def measure(asset_id: int, kind: str) -> ResponseReturnValue:
    site, chosen = _load_measure(asset_id, kind)
    after = chosen.finding.after
    return render_template(
        "engineering/savings/measure.html",
        measure=chosen,
        others=[other for other in site.ranked if other is not chosen],
        charts=charts.of_measure(chosen),
        band_files=exports.offer_bands(chosen.assessment, after, f"{chosen.asset.tag} {kind}"),
    )


@blueprint.route("/pumps/<int:asset_id>/<kind>/investment", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_quote(asset_id: int, kind: str) -> ResponseReturnValue:
    _site, chosen = _load_measure(asset_id, kind)
    asset = chosen.asset
    subtitle_parts = [asset.tag, chosen.title]
    if asset.site.currency:
        subtitle_parts.append(asset.site.currency)
    return edit_page(
        Form(QUOTE_FIELDS, service.quote_of(db(), asset, chosen.kind)),
        lambda values: service.save_quote(db(), asset, chosen.kind, values, stamp()),
        url_for(".measure", asset_id=asset_id, kind=kind),
        title=_("Investment"),
        subtitle=" · ".join(subtitle_parts),
        intro=chosen.verdict,
    )


@blueprint.route("/pumps/<int:asset_id>/<kind>/order", methods=["GET", "POST"])
@requires(Role.PLANNER)
def order_measure(asset_id: int, kind: str) -> ResponseReturnValue:
    site, chosen = _load_measure(asset_id, kind)
    form = Form(_existing_order_fields(site, asset_id))
    if form.submitted():
        with form.saving():
            order = load_optional(WorkOrder, form.values.get("order_id"))
            return redirect(service.order_measure(db(), chosen, stamp(), order).path)
    promise_note = _(
        "Today's figures are kept with the order, to compare with what is measured later."
    )
    return form.page(
        title=_("Make a work order"),
        subtitle=f"{chosen.asset.tag} · {chosen.title}",
        intro=f"{chosen.action} {chosen.verdict} {promise_note}",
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
    order = load(WorkOrder, order_id)
    jobs = ordered_measures(db(), Promise.order_id == order.id)
    if not jobs:
        abort(404)
    return render_template("engineering/savings/promise.html", job=jobs[0])


def _site_with(asset_id: int) -> SiteSavings:
    """The savings of a pump's site, with that pump alone. Raises 404 unless it is in service."""
    asset = load(Asset, asset_id)
    sites = savings_of(db(), utc_now(), asset_id=asset.id)
    if not sites:
        abort(404)
    return sites[0]


def _load_measure(asset_id: int, kind: str) -> tuple[SiteSavings, Measure]:
    """Raises 404 for an unknown kind, or for a pump that has not been assessed."""
    site = _site_with(asset_id)
    by_kind = {candidate.kind.value: candidate for candidate in site.pumps[0].measures}
    if kind not in by_kind:
        abort(404)
    return site, by_kind[kind]


def _existing_order_fields(site: SiteSavings, asset_id: int) -> list[Field]:
    """A choice of the pump's unplanned, unfinished orders that carry no measure, if it has any."""
    taken_ids = {job.order.id for job in site.ordered}
    labels = {
        order.id: f"{order.number} · {order.title}"
        for order in unfinished_orders(db(), asset_id)
        if not order.planned and order.id not in taken_ids
    }
    if not labels:
        return []
    hint = _("Leave empty for a new order.")
    return [Choice("order_id", _("Order already raised"), labels, hint=hint)]
