"""Logging inspections, alone or on a round, and seeing at once what their readings mean."""

from typing import Any

from flask import abort, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.condition.health.condition import conditions
from assetapp.condition.health.refresh import is_pending, refresh
from assetapp.core.language.i18n import _
from assetapp.core.pages.web import asked_id, db, load, load_optional
from assetapp.core.values.times import Stamp, to_ms, utc_now
from assetapp.maintenance.inspections import rounds, service
from assetapp.maintenance.inspections.models import Inspection, Template
from assetapp.maintenance.inspections.sheet import Sheet, Ticket
from assetapp.maintenance.inspections.templates import items_for, template_names
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.access import me, public, requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments.service import attached
from assetapp.plant.results.models import COLUMNS, Result
from assetapp.plant.results.notes import in_words
from assetapp.reporting.overview.blueprint import blueprint


def _sheet(asset: Asset, template: Template | None, order: WorkOrder | None) -> Sheet:
    items = items_for(db(), asset, template)
    return Sheet(
        Ticket(
            asset_id=asset.id,
            round_id=order.id if order else None,
            template_id=template.id if template else None,
            items=items,
        )
    )


@blueprint.get("/a/<int:asset_id>")
@requires(Role.VIEWER)
def scanned(asset_id: int) -> ResponseReturnValue:
    """Printed on labels, so this address never changes."""
    asset = load(Asset, asset_id)
    inspects = me().may(Role.TECHNICIAN) and not (asset.retired or asset.is_route)
    return redirect(url_for(".inspect" if inspects else ".asset", asset_id=asset.id))


@blueprint.get("/assets/<int:asset_id>/inspect")
@requires(Role.TECHNICIAN)
def inspect(asset_id: int) -> ResponseReturnValue:
    """As its route asks, and counting towards a round that waits for it, unless told otherwise."""
    asset = load(Asset, asset_id)
    stop, order = rounds.usual_stop(db(), asset)
    template = stop.template if stop else None
    if "template" in request.args:
        template, order = load_optional(Template, asked_id("template")), None
    return render_template(
        "reporting/overview/inspect.html",
        sheet=_sheet(asset, template, order),
        order=order,
        chosen=template,
        templates=template_names(db()),
    )


@blueprint.get("/orders/<int:order_id>/round")
@requires(Role.TECHNICIAN)
def walk_round(order_id: int) -> ResponseReturnValue:
    order = load(WorkOrder, order_id)
    if not order.asset.is_route:
        abort(404)
    stops, visits = rounds.stops_of(db(), order.asset_id), rounds.visits(db(), order)
    waiting = (stop for stop in stops if stop.asset_id not in visits and order.unfinished)
    sheets = {stop.asset_id: _sheet(stop.asset, stop.template, order) for stop in waiting}
    return render_template(
        "reporting/overview/round.html", order=order, stops=stops, visits=visits, blank=sheets
    )


@blueprint.post("/inspections")
@public
def send() -> ResponseReturnValue:
    """Takes a sheet on the strength of its ticket. 401 asks the phone to keep it until sign-in."""
    user, sheet = Sheet.received()
    by_script = request.accept_mimetypes.best == "application/json"
    if user is None:
        return ({}, 401) if by_script else abort(401)
    read_as(db(), user)
    form, stamp = sheet.form, Stamp(utc_now(), user.id)
    inspection = service.find_inspection(db(), request.form.get("key", ""))
    if not user.may_see(sheet.asset.site_id):
        form.problems.append(_("%(name)s does not work at this site.", name=user.label))
    elif not user.may(Role.TECHNICIAN):
        form.problems.append(_("Your role no longer allows inspections."))
    elif inspection is None and form.submitted():
        with form.refusals():
            inspection = service.log_inspection(db(), sheet.asset, sheet.report(stamp), stamp)
            _refresh(inspection)
    if form.failed or inspection is None:
        return (
            ({"errors": form.errors}, 422)
            if by_script
            else form.page("reporting/overview/inspect.html", sheet=sheet)
        )
    if inspection.asset_id != sheet.asset.id:
        abort(400)
    url = url_for(".inspection", inspection_id=inspection.id)
    if by_script:
        return {
            "url": url,
            "summary": render_template(
                "reporting/overview/meaning.html", brief=True, **_meaning(inspection)
            ),
        }
    return redirect(url)


def _refresh(inspection: Inspection) -> None:
    try:
        refresh(db(), inspection.asset_id, max(inspection.at, utc_now()), attempts=3, if_quick=True)
    except Exception:
        # The inspection is saved. The job tries again, and reports it on the status page.
        current_app.logger.exception("Results could not be brought up to date")


def _meaning(inspection: Inspection) -> dict[str, Any]:
    asset, readings = inspection.asset, service.readings_of(db(), inspection)
    result = db().get(Result, (asset.id, to_ms(inspection.at)))
    implied = {quantity: getattr(result, name, None) for quantity, name in COLUMNS.items()}
    [condition] = conditions(db(), utc_now(), asset)
    judged = condition.last_reading and condition.last_reading >= inspection.at
    pending = bool(readings) and result is None and is_pending(db(), asset.id, inspection.at)
    return {
        "inspection": inspection,
        "pending": pending,
        "condition": condition,
        "readings": readings,
        "stopped": bool(readings and judged and result is None and asset.is_pump),
        "implied": {quantity: value for quantity, value in implied.items() if value is not None},
        "notes": in_words(result.notes) if result else [],
        "repairs": service.repairs_of(db(), inspection),
    }


@blueprint.get("/inspections/<int:inspection_id>")
@requires(Role.VIEWER)
def inspection(inspection_id: int) -> ResponseReturnValue:
    inspection = load(Inspection, inspection_id)
    return render_template(
        "reporting/overview/inspection.html",
        **_meaning(inspection),
        files=attached(db(), inspection.asset_id, inspection_id=inspection.id),
        names=user_names(db()),
    )
