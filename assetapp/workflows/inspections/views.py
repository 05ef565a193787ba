"""Logging inspections, alone or on a round, and seeing at once what their readings mean."""

from typing import Any

from flask import Blueprint, abort, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.condition.health.condition import conditions
from assetapp.condition.health.refresh import is_pending, refresh
from assetapp.core.language.i18n import _
from assetapp.core.pages.web import asked_id, db, load, load_optional
from assetapp.core.values.times import Stamp, to_ms, utc_now
from assetapp.maintenance.inspections import queries, rounds
from assetapp.maintenance.inspections.models import Inspection, Template
from assetapp.maintenance.inspections.sheet import Sheet, Ticket
from assetapp.maintenance.inspections.templates import items_for, template_names
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.access import acting_user, public, requires
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments.service import attached
from assetapp.plant.results.models import COLUMNS, Result
from assetapp.plant.results.notes import in_words
from assetapp.workflows.inspections.service import log_inspection

blueprint = Blueprint("inspecting", __name__)


def _sheet(asset: Asset, template: Template | None, order: WorkOrder | None) -> Sheet:
    ticket = Ticket(
        asset_id=asset.id,
        round_id=order.id if order else None,
        template_id=template.id if template else None,
        items=items_for(db(), asset, template),
    )
    return Sheet(ticket)


@blueprint.get("/a/<int:asset_id>")
@requires(Role.VIEWER)
def scanned(asset_id: int) -> ResponseReturnValue:
    """Where an asset's QR label leads. The address is printed, so it never changes."""
    asset = load(Asset, asset_id)
    if acting_user().may(Role.TECHNICIAN) and not (asset.retired or asset.is_route):
        return redirect(url_for(".inspect", asset_id=asset.id))
    return redirect(url_for("overview.asset", asset_id=asset.id))


@blueprint.get("/assets/<int:asset_id>/inspect")
@requires(Role.TECHNICIAN)
def inspect(asset_id: int) -> ResponseReturnValue:
    """The asset's sheet. It asks what the asset's route asks, and counts towards a waiting round.

    With `?template=`, it asks that template's questions and counts towards no round.
    """
    asset = load(Asset, asset_id)
    stop, order = rounds.usual_stop(db(), asset)
    template = stop.template if stop else None
    if "template" in request.args:
        template = load_optional(Template, asked_id("template"))
        order = None
    return render_template(
        "workflows/inspections/inspect.html",
        sheet=_sheet(asset, template, order),
        order=order,
        chosen=template,
        templates=template_names(db()),
    )


@blueprint.get("/orders/<int:order_id>/round")
@requires(Role.TECHNICIAN)
def walk_round(order_id: int) -> ResponseReturnValue:
    """A round with all of its sheets on one page. Raises 404 for an order that is no round."""
    order = load(WorkOrder, order_id)
    if not order.asset.is_route:
        abort(404)
    stops = rounds.stops_of(db(), order.asset_id)
    visits = rounds.visits(db(), order)
    waiting = [stop for stop in stops if stop.asset_id not in visits and order.unfinished]
    sheets = {stop.asset_id: _sheet(stop.asset, stop.template, order) for stop in waiting}
    return render_template(
        "workflows/inspections/round.html",
        order=order,
        stops=stops,
        visits=visits,
        blank_sheets=sheets,
    )


@blueprint.post("/inspections")
@public
def send() -> ResponseReturnValue:
    """Take a sheet on the strength of its ticket, from the phone's outbox or a plain form.

    The answer 401 asks the phone to keep the sheet until its user has signed in again.
    """
    user, sheet = Sheet.received()
    from_outbox = request.accept_mimetypes.best == "application/json"
    if user is None:
        return ({}, 401) if from_outbox else abort(401)
    read_as(db(), user)

    inspection = _accept(sheet, user)
    if inspection is None:
        if from_outbox:
            return {"errors": sheet.form.errors}, 422
        return sheet.form.page("workflows/inspections/inspect.html", sheet=sheet)
    if inspection.asset_id != sheet.asset.id:
        abort(400)

    url = url_for(".inspection", inspection_id=inspection.id)
    if not from_outbox:
        return redirect(url)
    summary = render_template(
        "workflows/inspections/meaning.html", brief=True, **_meaning(inspection)
    )
    return {"url": url, "summary": summary}


def _accept(sheet: Sheet, user: User) -> Inspection | None:
    """The sheet's inspection, stored now or earlier. If it is refused, the form says why."""
    form = sheet.form
    if not user.may_see(sheet.asset.site_id):
        form.problems.append(_("%(name)s does not work at this site.", name=user.label))
        return None
    if not user.may(Role.TECHNICIAN):
        form.problems.append(_("Your role no longer allows inspections."))
        return None
    if already_sent := queries.find_inspection(db(), request.form.get("key", "")):
        return already_sent
    if form.submitted():
        stamp = Stamp(utc_now(), user.id)
        with form.refusals():
            inspection = log_inspection(db(), sheet.asset, sheet.report(stamp), stamp)
            _refresh(inspection)
            return inspection
    return None


def _refresh(inspection: Inspection) -> None:
    """Judge the new readings at once, so that the technician sees the result at the pump."""
    try:
        refresh(db(), inspection.asset_id, max(inspection.at, utc_now()), attempts=3, if_quick=True)
    except Exception:
        # The inspection is saved. The job tries again, and reports it on the status page.
        current_app.logger.exception("Results could not be brought up to date")


def _meaning(inspection: Inspection) -> dict[str, Any]:
    """What the inspection's readings imply, as the context of `meaning.html`."""
    asset = inspection.asset
    readings = queries.readings_of(db(), inspection)
    result = db().get(Result, (asset.id, to_ms(inspection.at)))
    implied = {quantity: getattr(result, name, None) for quantity, name in COLUMNS.items()}
    [condition] = conditions(db(), utc_now(), asset)

    # Readings have no result while they wait to be judged, or if the pump was standing still.
    without_result = bool(readings) and result is None
    judged = condition.last_reading is not None and condition.last_reading >= inspection.at
    return {
        "inspection": inspection,
        "pending": without_result and is_pending(db(), asset.id, inspection.at),
        "condition": condition,
        "readings": readings,
        "stopped": without_result and judged and asset.is_pump,
        "implied": {quantity: value for quantity, value in implied.items() if value is not None},
        "notes": in_words(result.notes) if result else [],
        "repairs": queries.repairs_of(db(), inspection),
    }


@blueprint.get("/inspections/<int:inspection_id>")
@requires(Role.VIEWER)
def inspection(inspection_id: int) -> ResponseReturnValue:
    inspection = load(Inspection, inspection_id)
    return render_template(
        "workflows/inspections/inspection.html",
        **_meaning(inspection),
        files=attached(db(), inspection.asset_id, inspection_id=inspection.id),
        names=user_names(db()),
    )
