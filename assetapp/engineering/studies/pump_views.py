"""From a saved study to its pump, and into the register."""

import math
from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from analytics.sizing.selection import Fit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import PAGE_SIZE, Columns, measured, offer
from assetapp.core.pages.ticks import Ticks
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Text
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies import installing, service
from assetapp.engineering.studies.choosing import Choosing
from assetapp.engineering.studies.inputs import Inputs
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.selection import Conditions
from assetapp.engineering.studies.tables import SHIPPED
from assetapp.engineering.studies.views import changeable, choosing_of, may_change
from assetapp.engineering.studies.watch import assets_of
from assetapp.maintenance.plans.libraries import name_of
from assetapp.maintenance.plans.models import Library
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.fields import TAG
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve

blueprint = Blueprint("study_pumps", __name__, url_prefix="/studies/<int:study_id>")
_MOST_DRAWN = 4


@blueprint.get("/pumps")
@requires(Role.VIEWER)
def ranking(study_id: int) -> ResponseReturnValue:
    choosing = _choosing(load(SavedStudy, study_id))
    found = choosing.ranking()
    return render_template(
        "engineering/studies/pumps.html",
        files=offer(_columns(choosing), lambda: [*found.suitable, *found.rejected]),
        saved=choosing.saved,
        choosing=choosing,
        conditions=_conditions(choosing).entries,
        ranking=found,
        chart=choosing.chart(found.suitable[:_MOST_DRAWN]),
        most_shown=PAGE_SIZE,
        may_choose=may_change(choosing.saved),
    )


@blueprint.route("/conditions", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def edit_conditions(study_id: int) -> ResponseReturnValue:
    choosing = _choosing(changeable(study_id))
    inputs = _conditions(choosing)
    form = inputs.form(choosing.saved)
    return edit_page(
        form,
        lambda _values: choosing.save_conditions(inputs.read(form), stamp()),
        url_for(".ranking", study_id=study_id),
        title=_("Conditions of the choice"),
        subtitle=choosing.saved.name,
    )


@blueprint.post("/pump")
@requires(Role.TECHNICIAN)
def choose(study_id: int) -> ResponseReturnValue:
    choosing = _choosing(changeable(study_id))
    with flashing_refusals():
        choosing.choose(load_optional(CatalogueCurve, request.form.get("sheet", type=int)), stamp())
    return redirect(url_for("studies.study", study_id=study_id, _anchor="next"))


@blueprint.route("/assets", methods=["GET", "POST"])
@requires(Role.PLANNER)
def install(study_id: int) -> ResponseReturnValue:
    session, saved = db(), load(SavedStudy, study_id)
    proposed = installing.proposed_assets(session, saved, utc_now()) or abort(404)
    fields: list[Field] = [Text(one.key, one.label, longest=TAG.longest) for one in proposed]
    if saved.design.duty:
        libraries = {one.id: name_of(one) for one in session.exec(select(Library))}
        hint = _("Each pump gets a plan for each of its tasks.")
        fields.append(Choice("library_id", _("Task library"), libraries, hint=hint))
    usual = installing.usual_library(session, saved)
    tags = {one.key: one.tag for one in proposed}
    form = Form(fields, initial={**tags, "library_id": usual and usual.id})
    if form.submitted():
        with form.saving():
            library = load_optional(Library, form.values.get("library_id"))
            made = installing.install(session, saved, form.values, library, stamp())
            names = display.listed([one.tag for one in made])
            flash(_("Added to the register: %(tags)s.", tags=names), "success")
            first = next((one for one in made if one.is_pump), made[0])
            return redirect(url_for("overview.asset", asset_id=first.id))
    intro = _("Give each a tag. One that is left empty is not added.")
    no_curve = _("No pump is chosen, so the pumps get their design duty but no curve.")
    return form.page(
        title=_("Add to the register"),
        subtitle=f"{saved.name} · {saved.site.name}",
        intro=f"{intro} {no_curve}" if saved.design.duty and not saved.pump else intro,
        action=_("Add"),
        back=url_for("studies.study", study_id=study_id),
    )


@blueprint.route("/held", methods=["GET", "POST"])
@requires(Role.PLANNER)
def hold(study_id: int) -> ResponseReturnValue:
    session, saved = db(), load(SavedStudy, study_id)
    held = [one.id for one in assets_of(session, saved)]
    query = select(Asset).where(Asset.site_id == saved.site_id, Asset.type == AssetType.PUMP)
    pumps = [
        one for one in session.exec(query.order_by(Asset.tag)) if one.id in held or not one.retired
    ]
    hint = _("Tick every pump of the set. A pump is compared with one study at a time.")
    ticks = Ticks("pumps", _("Pumps"), {one.id: one.label for one in pumps}, held, hint)
    return edit_page(
        Form([]),
        lambda _values: service.hold_pumps(session, saved, ticks.chosen, stamp()),
        url_for("studies.study", study_id=study_id),
        title=_("Compare with installed pumps"),
        subtitle=saved.name,
        intro="" if pumps else _("This site has no pump yet."),
        ticks=ticks,
    )


def _choosing(saved: SavedStudy) -> Choosing:
    return choosing_of(saved) or abort(404)


def _conditions(choosing: Choosing) -> Inputs:
    return Inputs(Conditions, dict(choosing.conditions), SHIPPED)


def _columns(choosing: Choosing) -> Columns[Fit]:
    def known(name: str) -> Callable[[Any], float | None]:
        return lambda fit: value if math.isfinite(value := getattr(fit, name)) else None

    return Columns(
        "pumps",
        {
            _("Model"): lambda fit: fit.offer.name,
            _("Suitable"): lambda fit: not fit.faults,
            _("Trim or speed"): choosing.adjusted,
            **measured(_("Efficiency"), Dimension.SHARE, known("efficiency")),
            **measured(_("Of best-efficiency flow"), Dimension.SHARE, known("best_flow_share")),
            **measured(_("NPSH margin"), Dimension.HEIGHT, known("npsh_margin_m")),
            **measured(_("Motor power"), Dimension.SHAFT_POWER, known("motor_w")),
            **measured(_("Motor load"), Dimension.SHARE, known("motor_load")),
            _("Energy a year") + " [kWh]": known("yearly_kwh"),
            _("Life-cycle cost"): known("life_cycle_cost"),
            _("Notes"): lambda fit: " ".join(text for text, _tone in choosing.verdict(fit)),
        },
    )
