"""The pages that choose a saved study's pump, and link the study to installed pumps."""

from collections.abc import Callable

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from analytics.sizing.selection import Fit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import PAGE_SIZE, Columns, measured_column, offer_export
from assetapp.core.pages.ticks import Ticks
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies import service
from assetapp.engineering.studies.choosing import PumpChoice
from assetapp.engineering.studies.forms import InputForm
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.selection import Conditions, finite_or_none
from assetapp.engineering.studies.study_page import may_change, pump_choice
from assetapp.engineering.studies.tables import SHIPPED
from assetapp.engineering.studies.views import load_to_change
from assetapp.engineering.studies.watch import linked_assets
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve

blueprint = Blueprint("study_pumps", __name__, url_prefix="/studies/<int:study_id>")
_MAX_CURVES_DRAWN = 4


@blueprint.get("/pumps")
@requires(Role.VIEWER)
def ranking(study_id: int) -> ResponseReturnValue:
    choice = _require_choice(load(SavedStudy, study_id))
    ranking = choice.ranking()
    return render_template(
        "engineering/studies/pumps.html",
        files=offer_export(_export_columns(choice), lambda: [*ranking.suitable, *ranking.rejected]),
        saved=choice.saved,
        choice=choice,
        conditions=_conditions_form(choice).entries,
        ranking=ranking,
        chart=choice.chart(ranking.suitable[:_MAX_CURVES_DRAWN]),
        max_shown=PAGE_SIZE,
        may_choose=may_change(choice.saved),
    )


@blueprint.route("/conditions", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def edit_conditions(study_id: int) -> ResponseReturnValue:
    choice = _require_choice(load_to_change(study_id))
    input_form = _conditions_form(choice)
    form = input_form.form(choice.saved)
    return edit_page(
        form,
        lambda _values: choice.save_conditions(input_form.read(form), stamp()),
        url_for(".ranking", study_id=study_id),
        title=_("Conditions of the choice"),
        subtitle=choice.saved.name,
    )


@blueprint.post("/pump")
@requires(Role.TECHNICIAN)
def choose(study_id: int) -> ResponseReturnValue:
    choice = _require_choice(load_to_change(study_id))
    curve = load_optional(CatalogueCurve, request.form.get("sheet", type=int))
    with flashing_refusals():
        choice.choose(curve, stamp())
    return redirect(url_for("studies.study", study_id=study_id, _anchor="next"))


@blueprint.route("/held", methods=["GET", "POST"])
@requires(Role.PLANNER)
def hold(study_id: int) -> ResponseReturnValue:
    """Choose the installed pumps that are compared with the study."""
    session = db()
    saved = load(SavedStudy, study_id)
    linked_ids = [asset.id for asset in linked_assets(session, saved)]
    query = select(Asset).where(Asset.site_id == saved.site_id, Asset.type == AssetType.PUMP)
    labels = {
        pump.id: pump.label
        for pump in session.exec(query.order_by(Asset.tag))
        if pump.id in linked_ids or not pump.retired
    }
    hint = _("Tick every pump of the set. A pump is compared with one study at a time.")
    ticks = Ticks("pumps", _("Pumps"), labels, linked_ids, hint)
    return edit_page(
        Form([]),
        lambda _values: service.set_linked_pumps(session, saved, ticks.chosen, stamp()),
        url_for("studies.study", study_id=study_id),
        title=_("Compare with installed pumps"),
        subtitle=saved.name,
        intro="" if labels else _("This site has no pump yet."),
        ticks=ticks,
    )


def _require_choice(saved: SavedStudy) -> PumpChoice:
    """The choice of the study's pump, or 404 if the study gives no duty."""
    choice = pump_choice(saved)
    if choice is None:
        abort(404)
    return choice


def _conditions_form(choice: PumpChoice) -> InputForm:
    return InputForm(Conditions, dict(choice.conditions), SHIPPED)


def _export_columns(choice: PumpChoice) -> Columns[Fit]:
    def figure(name: str) -> Callable[[Fit], float | None]:
        return lambda fit: finite_or_none(getattr(fit, name))

    return Columns(
        "pumps",
        {
            _("Model"): lambda fit: fit.offer.name,
            _("Suitable"): lambda fit: not fit.faults,
            _("Trim or speed"): choice.adjustment,
            **measured_column(_("Efficiency"), Dimension.SHARE, figure("efficiency")),
            **measured_column(
                _("Of best-efficiency flow"), Dimension.SHARE, figure("best_flow_share")
            ),
            **measured_column(_("NPSH margin"), Dimension.HEIGHT, figure("npsh_margin_m")),
            **measured_column(_("Motor power"), Dimension.SHAFT_POWER, figure("motor_w")),
            **measured_column(_("Motor load"), Dimension.SHARE, figure("motor_load")),
            _("Energy a year") + " [kWh]": figure("yearly_kwh"),
            _("Life-cycle cost"): figure("life_cycle_cost"),
            _("Notes"): lambda fit: " ".join(text for text, _tone in choice.verdict(fit)),
        },
    )
