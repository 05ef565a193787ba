"""The catalogue of makers' curves, and giving one to a pump."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import ImportFormat, Listing
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Choice
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import catalogue, curves
from assetapp.plant.assets.fields import OFFER_FIELDS
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve, Status
from assetapp.reporting.overview.blueprint import blueprint
from assetapp.reporting.overview.charts import sheet_charts


@blueprint.get("/catalogue")
@requires(Role.VIEWER)
def curve_catalogue() -> ResponseReturnValue:
    listing = Listing(
        select(CatalogueCurve),
        export=ImportFormat("curves"),
        search=[col(CatalogueCurve.model)],
        sorts={"model": CatalogueCurve.model},
        default_sort="model",
    )
    return render_template(
        "reporting/overview/catalogue.html",
        listing=listing,
        label_of=catalogue.label,
        best_point_of=catalogue.best_point,
        inconsistencies_of=curves.curve_warnings,
    )


@blueprint.get("/catalogue/<int:sheet_id>")
@requires(Role.VIEWER)
def catalogue_curve(sheet_id: int) -> ResponseReturnValue:
    sheet = load(CatalogueCurve, sheet_id)
    return render_template(
        "reporting/overview/catalogue_curve.html",
        sheet=sheet,
        label=catalogue.label(sheet),
        inconsistencies=curves.curve_warnings(sheet),
        fields=OFFER_FIELDS,
        charts=sheet_charts(curves.pump_curve(sheet)),
    )


@blueprint.route("/catalogue/<int:sheet_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_offer(sheet_id: int) -> ResponseReturnValue:
    sheet = load(CatalogueCurve, sheet_id)
    return edit_page(
        Form(OFFER_FIELDS, sheet),
        lambda values: audit.save(db(), sheet, values, stamp()),
        url_for(".catalogue_curve", sheet_id=sheet.id),
        title=_("Motor, size and price"),
        subtitle=catalogue.label(sheet),
    )


@blueprint.route("/catalogue/<int:sheet_id>/use", methods=["GET", "POST"])
@requires(Role.PLANNER)
def use_curve(sheet_id: int) -> ResponseReturnValue:
    sheet = load(CatalogueCurve, sheet_id)
    query = select(Asset).where(Asset.type == AssetType.PUMP, Asset.status == Status.IN_SERVICE)
    pumps = {pump.id: pump.label for pump in db().exec(query.order_by(Asset.tag))}
    hint = _(
        "It takes the place of the pump's present curve, and past results are worked out again."
    )
    form = Form([Choice("asset_id", _("Pump"), pumps, required=True, prompt=True, hint=hint)])
    if form.submitted():
        with form.saving():
            pump = load(Asset, form.values["asset_id"])
            curves.save_curve(db(), pump, sheet.points, sheet.speed_rpm, stamp())
            for inconsistency in curves.curve_warnings(sheet):
                flash(inconsistency, "warning")
            return redirect(url_for(".asset", asset_id=pump.id))
    back = url_for(".catalogue_curve", sheet_id=sheet.id)
    return form.page(title=_("Give to a pump"), subtitle=catalogue.label(sheet), back=back)


@blueprint.post("/catalogue/<int:sheet_id>/remove")
@requires(Role.PLANNER)
def remove_curve(sheet_id: int) -> ResponseReturnValue:
    audit.remove(db(), load(CatalogueCurve, sheet_id), stamp())
    return redirect(url_for(".curve_catalogue"))
