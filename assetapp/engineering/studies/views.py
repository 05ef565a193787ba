"""The routes that list studies, work one out, and keep it."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import selectinload
from sqlmodel import col, select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing
from assetapp.core.pages.web import asked_id, db, load, send_pdf
from assetapp.core.values import display
from assetapp.core.values.times import utc_now
from assetapp.engineering.studies import service
from assetapp.engineering.studies.comparison import MeasuredDuty
from assetapp.engineering.studies.edited_tables import plant_tables
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.printed_sheet import Heading, calculation_sheet
from assetapp.engineering.studies.registry import GROUPS, STUDIES
from assetapp.engineering.studies.study_page import (
    StudyPage,
    may_change,
    new_study_url,
    pump_choice,
)
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.organisation import letterhead_of
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import site_names

blueprint = Blueprint("studies", __name__, url_prefix="/studies")


@blueprint.get("")
@requires(Role.VIEWER)
def studies() -> ResponseReturnValue:
    related: list[Any] = [SavedStudy.site, SavedStudy.asset]
    listing = Listing(
        select(SavedStudy).options(*map(selectinload, related)),
        export=Columns(
            "studies",
            {
                _("Name"): lambda saved: saved.name,
                _("Study"): lambda saved: _(STUDIES[saved.kind].title),
                _("Site"): lambda saved: saved.site.name,
                _("Asset"): lambda saved: saved.asset.tag if saved.asset else None,
                _("Date"): lambda saved: saved.site.today(saved.saved_at),
            },
        ),
        search=[col(SavedStudy.name), col(SavedStudy.notes)],
        filters=[Filter.on("site", _("Site"), SavedStudy.site_id, site_names(db()))],
        sorts={"name": SavedStudy.name, "date": SavedStudy.saved_at},
        default_sort="-date",
    )
    return render_template(
        "engineering/studies/list.html", listing=listing, groups=GROUPS, kinds=STUDIES
    )


@blueprint.get("/replacement")
@requires(Role.VIEWER)
def replacement() -> ResponseReturnValue:
    """Open a study of the duty that a pump is measured at, or else rated for."""
    pump = load(Asset, asked_id("asset") or 0)
    measured = MeasuredDuty.load(db(), pump, utc_now())
    flow_m3_s = measured.median("flow_m3_s")
    head_m = measured.median("head_m")
    if not (flow_m3_s > 0 and head_m > 0):  # Either may be NaN.
        flow_m3_s = pump.rated_flow_m3_s or 0
        head_m = pump.rated_head_m or 0
    inputs_si = {}
    if flow_m3_s > 0 and head_m > 0:
        inputs_si = {"flow_m3_h": flow_m3_s, "head_m": head_m}
    return redirect(new_study_url("pump-duty", inputs_si, asset_id=pump.id))


@blueprint.route("/new/<name>", methods=["GET", "POST"])
@requires(Role.VIEWER)
def new(name: str) -> ResponseReturnValue:
    return StudyPage(name).calculate()


@blueprint.post("/new/<name>/save")
@requires(Role.TECHNICIAN)
def save_new(name: str) -> ResponseReturnValue:
    return StudyPage(name).save()


@blueprint.route("/<int:study_id>", methods=["GET", "POST"])
@requires(Role.VIEWER)
def study(study_id: int) -> ResponseReturnValue:
    saved = load(SavedStudy, study_id)
    return StudyPage(saved.kind, saved).calculate()


@blueprint.post("/<int:study_id>/save")
@requires(Role.TECHNICIAN)
def save(study_id: int) -> ResponseReturnValue:
    saved = load_to_change(study_id)
    return StudyPage(saved.kind, saved).save()


@blueprint.get("/<int:study_id>/sheet.pdf")
@requires(Role.VIEWER)
def sheet(study_id: int) -> ResponseReturnValue:
    saved = load(SavedStudy, study_id)
    place_and_date = [saved.site.name]
    if saved.asset:
        place_and_date.append(saved.asset.tag)
    place_and_date.append(display.day(saved.site.today(saved.saved_at)))
    pdf = calculation_sheet(
        STUDIES[saved.kind],
        saved.inputs,
        tables=service.study_tables(db(), saved),
        heading=Heading(saved.name, " · ".join(place_and_date), saved.notes),
        look=letterhead_of(db()),
        choice=pump_choice(saved),
    )
    return send_pdf(pdf, f"{saved.kind}-{saved.id}")


@blueprint.post("/<int:study_id>/copy")
@requires(Role.TECHNICIAN)
def copy(study_id: int) -> ResponseReturnValue:
    copied = service.copy_study(db(), load(SavedStudy, study_id), stamp())
    return redirect(url_for(".study", study_id=copied.id))


@blueprint.post("/<int:study_id>/tables")
@requires(Role.TECHNICIAN)
def update_tables(study_id: int) -> ResponseReturnValue:
    """Work a saved study out again with the plant's present tables."""
    saved = load_to_change(study_id)
    with flashing_refusals():
        service.save_study(db(), saved, {}, stamp(), tables=plant_tables(db()))
    return redirect(url_for(".study", study_id=study_id))


@blueprint.post("/<int:study_id>/remove")
@requires(Role.PLANNER)
def remove(study_id: int) -> ResponseReturnValue:
    service.remove_study(db(), load(SavedStudy, study_id), stamp())
    return redirect(url_for(".studies"))


def load_to_change(study_id: int) -> SavedStudy:
    """The saved study. 404 if the user cannot see it, and 403 if they may not change it."""
    saved = load(SavedStudy, study_id)
    if not may_change(saved):
        abort(403)
    return saved
