"""The form that adds a study's assets to the register."""

from flask import Blueprint, abort, flash, redirect, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Text, Values
from assetapp.core.values.times import utc_now
from assetapp.engineering.studies.models import SavedStudy
from assetapp.maintenance.plans.libraries import name_of
from assetapp.maintenance.plans.models import Library
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.fields import TAG
from assetapp.workflows.studies import installing

blueprint = Blueprint("study_install", __name__, url_prefix="/studies/<int:study_id>")


@blueprint.route("/assets", methods=["GET", "POST"])
@requires(Role.PLANNER)
def install(study_id: int) -> ResponseReturnValue:
    """Add the study's assets to the register. 404 if it asks for none."""
    saved = load(SavedStudy, study_id)
    form = _install_form(saved)
    if form.submitted():
        with form.saving():
            library = load_optional(Library, form.values.get("library_id"))
            assets = installing.install(db(), saved, form.values, library, stamp())
            tags = display.listed([asset.tag for asset in assets])
            flash(_("Added to the register: %(tags)s.", tags=tags), "success")
            pumps = [asset for asset in assets if asset.is_pump]
            first = pumps[0] if pumps else assets[0]
            return redirect(url_for("overview.asset", asset_id=first.id))

    intro = _("Give each a tag. One that is left empty is not added.")
    if saved.design.duty and not saved.pump:
        intro += " " + _("No pump is chosen, so the pumps get their design duty but no curve.")
    return form.page(
        title=_("Add to the register"),
        subtitle=f"{saved.name} · {saved.site.name}",
        intro=intro,
        action=_("Add"),
        back=url_for("studies.study", study_id=study_id),
    )


def _install_form(saved: SavedStudy) -> Form:
    """A tag for each proposed asset, and a task library if there are pumps."""
    session = db()
    proposed = installing.proposed_assets(session, saved, utc_now())
    if not proposed:
        abort(404)
    fields: list[Field] = [
        Text(asset.field_name, asset.label, longest=TAG.longest) for asset in proposed
    ]
    initial: Values = {asset.field_name: asset.suggested_tag for asset in proposed}
    if saved.design.duty:
        libraries = {library.id: name_of(library) for library in session.exec(select(Library))}
        hint = _("Each pump gets a plan for each of its tasks.")
        fields.append(Choice("library_id", _("Task library"), libraries, hint=hint))
        default = installing.default_library(session, saved)
        initial["library_id"] = default.id if default else None
    return Form(fields, initial=initial)
