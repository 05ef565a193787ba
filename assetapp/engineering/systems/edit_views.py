"""The forms that describe a system."""

from datetime import timedelta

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
from assetapp.engineering.systems.models import PumpSystem, Section, SystemPump
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.service import pump_names

blueprint = Blueprint("pipework", __name__)
_PUMP_ROWS = range(8)
_OFFERED_FIT_PERIOD = timedelta(days=90)


def _system_url(system_id: int) -> str:
    return url_for("systems.system", system_id=system_id)


@blueprint.route("/systems/new", methods=["GET", "POST"])
@blueprint.route("/systems/<int:system_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_system(system_id: int | None = None) -> ResponseReturnValue:
    system = load_optional(PumpSystem, system_id)
    links = service.links_of(db(), system) if system else []
    form = Form([*SYSTEM_FIELDS, *_pump_fields(links)], system or PumpSystem, _pump_values(links))
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            values = {field.name: form.values[field.name] for field in SYSTEM_FIELDS}
            saved = service.save_system(db(), system, values, _trims(form.values), stamp())
            return redirect(_system_url(saved.id))
    return form.page(
        "engineering/systems/edit.html",
        system=system,
        system_fields=SYSTEM_FIELDS,
        rows=_PUMP_ROWS,
        back=_system_url(system.id) if system else url_for("systems.systems"),
    )


def _pump_fields(links: list[SystemPump]) -> list[Field]:
    """A pump and its trim for each row. A linked pump stays on offer even if it is retired."""
    names = pump_names(db()) | {link.asset_id: link.asset.label for link in links}
    hint = _("As a share of the curve's. Empty if it is not trimmed.")
    label = _("Impeller diameter")
    fields: list[Field] = []
    for row in _PUMP_ROWS:
        fields.append(Choice(f"pump-{row}", _("Pump"), names))
        fields.append(Number(f"trim-{row}", label, Dimension.SHARE, low=0.7, high=1.2, hint=hint))
    return fields


def _pump_values(links: list[SystemPump]) -> Values:
    """What the rows start with: the system's pumps, or else the one that the address names."""
    values: Values = {"pump-0": asked_id("pump")}
    for row, link in enumerate(links):
        values[f"pump-{row}"] = link.asset_id
        values[f"trim-{row}"] = None if link.trim == 1 else link.trim
    return values


def _trims(values: Values) -> dict[int, float]:
    """The trim of each pump in the form's rows, by the pump's id."""
    trims: dict[int, float] = {}
    for row in _PUMP_ROWS:
        asset_id = values[f"pump-{row}"]
        if asset_id in trims:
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
    system = load(PumpSystem, system_id)
    section = load_optional(Section, section_id)
    if section and section.system_id != system.id:
        abort(404)
    fields = [*SECTION_FIELDS, *FITTING_FIELDS, *RARER_FIELDS]
    return edit_page(
        Form(fields, section or Section, initial=section.fittings if section else None),
        lambda values: service.save_section(db(), system, section, _with_fittings(values), stamp()),
        _system_url(system.id) + "#sections",
        "engineering/systems/section.html",
        system=system,
        section=section,
        groups={
            _("Pipe"): SECTION_FIELDS,
            _("How many of each fitting"): FITTING_FIELDS,
            _("Seldom needed"): RARER_FIELDS,
        },
    )


def _with_fittings(form_values: Values) -> Values:
    """The form's values, with its counts of fittings gathered into `fittings`."""
    values = dict(form_values)
    counts = {field.name: values.pop(field.name) for field in FITTING_FIELDS}
    values["fittings"] = {name: count for name, count in counts.items() if count}
    return values


@blueprint.post("/sections/<int:section_id>/remove")
@requires(Role.PLANNER)
def remove_section(section_id: int) -> ResponseReturnValue:
    section = load(Section, section_id)
    back = _system_url(section.system_id) + "#sections"
    audit.remove(db(), section, stamp())
    return redirect(back)


@blueprint.route("/systems/<int:system_id>/fit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def fit(system_id: int) -> ResponseReturnValue:
    system = load(PumpSystem, system_id)
    today = system.site.today(utc_now())
    fields = [Day("first", _("From"), required=True), Day("last", _("Until"), required=True)]
    return edit_page(
        Form(fields, initial={"first": today - _OFFERED_FIT_PERIOD, "last": today}),
        lambda values: fitting.fit(db(), system, values["first"], values["last"], stamp()),
        _system_url(system.id),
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
    return redirect(_system_url(system_id))
