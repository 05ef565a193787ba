"""The forms that describe a system."""

from datetime import timedelta
from typing import Any

from flask import Blueprint, abort, redirect, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.database import audit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.web import asked_id, db, load, load_optional
from assetapp.core.values.fields import Choice, Day, Field, Number, Values
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems import fitting, service
from assetapp.engineering.systems.fields import (
    FITTING_FIELDS,
    RARER_FIELDS,
    SECTION_FIELDS,
    SYSTEM_FIELDS,
)
from assetapp.engineering.systems.models import PumpSystem, Section
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.service import pump_names

blueprint = Blueprint("pipework", __name__)


def _page_of(system_id: int) -> str:
    return url_for("systems.system", system_id=system_id)


@blueprint.route("/systems/new", methods=["GET", "POST"])
@blueprint.route("/systems/<int:system_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_system(system_id: int | None = None) -> ResponseReturnValue:
    system, rows = load_optional(PumpSystem, system_id), range(service.MOST_PUMPS)
    links = service.links_of(db(), system) if system else []
    names = pump_names(db()) | {link.asset_id: link.asset.label for link in links}
    hint = _("As a share of the curve's. Empty if it is not trimmed.")
    inputs: list[Field] = []
    for row in rows:
        inputs += [
            Choice(f"pump-{row}", _("Pump"), names),
            Number(f"trim-{row}", _("Impeller diameter"), Dimension.SHARE, 0.7, 1.2, hint=hint),
        ]
    initial: dict[str, Any] = {"pump-0": asked_id("pump")}
    for row, link in enumerate(links):
        initial |= {
            f"pump-{row}": link.asset_id,
            f"trim-{row}": None if link.trim == 1 else link.trim,
        }
    form = Form([*SYSTEM_FIELDS, *inputs], system or PumpSystem, initial)
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            own = {field.name: form.values[field.name] for field in SYSTEM_FIELDS}
            saved = service.save_system(db(), system, own, _trims(form.values, rows), stamp())
            return redirect(_page_of(saved.id))
    back = _page_of(system.id) if system else url_for("systems.systems")
    return form.page(
        "engineering/systems/edit.html", system=system, own=SYSTEM_FIELDS, rows=rows, back=back
    )


def _trims(values: Values, rows: range) -> dict[int, float]:
    trims: dict[int, float] = {}
    for row in rows:
        if (asset_id := values[f"pump-{row}"]) in trims:
            raise RefusedError(_("That pump is listed twice."), f"pump-{row}")
        if asset_id:
            trims[asset_id] = values[f"trim-{row}"] or 1.0
    return trims


@blueprint.post("/systems/<int:system_id>/remove")
@requires(Role.PLANNER)
def remove_system(system_id: int) -> ResponseReturnValue:
    service.remove_system(db(), load(PumpSystem, system_id), stamp())
    return redirect(url_for("systems.systems"))


@blueprint.route("/systems/<int:system_id>/sections/new", methods=["GET", "POST"])
@blueprint.route("/systems/<int:system_id>/sections/<int:section_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_section(system_id: int, section_id: int | None = None) -> ResponseReturnValue:
    system, section = load(PumpSystem, system_id), load_optional(Section, section_id)
    if section and section.system_id != system.id:
        abort(404)

    def save(values: Values) -> None:
        counts = {field.name: values[field.name] for field in FITTING_FIELDS}
        own = {name: value for name, value in values.items() if name not in counts}
        own["fittings"] = {name: count for name, count in counts.items() if count}
        service.save_section(db(), system, section, own, stamp())

    groups = SECTION_FIELDS, FITTING_FIELDS, RARER_FIELDS
    form = Form(
        [field for group in groups for field in group],
        section or Section,
        section.fittings if section else None,
    )
    back = _page_of(system.id) + "#sections"
    return edit_page(
        form,
        save,
        back,
        "engineering/systems/section.html",
        system=system,
        section=section,
        groups=groups,
    )


@blueprint.post("/sections/<int:section_id>/remove")
@requires(Role.PLANNER)
def remove_section(section_id: int) -> ResponseReturnValue:
    section = load(Section, section_id)
    back = _page_of(section.system_id) + "#sections"
    audit.remove(db(), section, stamp())
    return redirect(back)


@blueprint.route("/systems/<int:system_id>/fit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def fit(system_id: int) -> ResponseReturnValue:
    system = load(PumpSystem, system_id)
    today = system.site.today(utc_now())
    fields = [Day("first", _("From"), required=True), Day("last", _("Until"), required=True)]
    return edit_page(
        Form(fields, initial={"first": today - timedelta(days=90), "last": today}),
        lambda values: fitting.fit(db(), system, values["first"], values["last"], stamp()),
        _page_of(system.id),
        title=_("Fit the system curve to readings"),
        subtitle=system.name,
        intro=_(
            "Choose days on which the valves stood as usual. The fitted curve then stands in for "
            "the sections. With the levels given, one reading is enough."
        ),
    )


@blueprint.post("/systems/<int:system_id>/unfit")
@requires(Role.PLANNER)
def forget_fit(system_id: int) -> ResponseReturnValue:
    fitting.forget(db(), load(PumpSystem, system_id), stamp())
    return redirect(_page_of(system_id))
