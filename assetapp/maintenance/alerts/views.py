"""The list of alerts, their track record, and what staff can do with one."""

from datetime import timedelta

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, func, select

from analytics.condition.findings import AlertKind
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing, measured_column, offer_export
from assetapp.core.pages.web import asked_id, db, load
from assetapp.core.values.fields import Choice, Text
from assetapp.core.values.units import Dimension
from assetapp.maintenance.alerts import record, service
from assetapp.maintenance.alerts.models import IS_CLEARED, IS_OPEN, Alert
from assetapp.maintenance.alerts.wording import KINDS, SEVERITIES, SNOOZES, VERDICTS, summary, title
from assetapp.maintenance.parts.models import Part, Stock, Store
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import site_names
from assetapp.plant.assets.views import site_filter

blueprint = Blueprint("alerts", __name__)


@blueprint.get("/alerts")
@requires(Role.VIEWER)
def alerts() -> ResponseReturnValue:
    states = {
        "open": (_("Open"), IS_OPEN),
        "cleared": (_("Cleared"), IS_CLEARED),
        "withdrawn": (_("Withdrawn"), col(Alert.withdrawn)),
    }
    listing = Listing(
        select(Alert).outerjoin(Asset).outerjoin(Stock).outerjoin(Store).outerjoin(Part),
        search=[col(Asset.tag), col(Asset.name), col(Part.number), col(Part.name)],
        filters=[
            Filter("state", _("State"), states, default="open"),
            site_filter(func.coalesce(Asset.site_id, Store.site_id)),
            Filter.on("kind", _("Kind"), Alert.kind, KINDS),
            Filter.on("severity", _("Severity"), Alert.severity, SEVERITIES),
            Filter.on("verdict", _("Verdict"), Alert.verdict, VERDICTS),
        ],
        sorts={"since": Alert.since, "severity": -col(Alert.severity), "asset": Asset.tag},
        default_sort="severity",
        export=Columns(
            "alerts",
            {
                _("Alert"): title,
                _("Asset"): lambda alert: alert.asset.tag if alert.asset else None,
                _("Site"): lambda alert: alert.site.name,
                _("Severity"): lambda alert: SEVERITIES[alert.severity],
                _("Since"): lambda alert: on_clock(alert.since, alert.site.zone),
                _("Cleared"): lambda alert: on_clock(alert.cleared, alert.site.zone),
                _("Withdrawn"): lambda alert: alert.withdrawn,
                _("Summary"): summary,
                _("Verdict"): lambda alert: VERDICTS[alert.verdict] if alert.verdict else None,
                _("Work order"): lambda alert: alert.order.number if alert.order else None,
            },
        ),
    )
    return render_template("maintenance/alerts/list.html", listing=listing)


@blueprint.get("/alerts/record")
@requires(Role.VIEWER)
def track_record() -> ResponseReturnValue:
    site_id = asked_id("site")
    track_record = record.track_record(db(), site_id)
    tallies = track_record.by_kind
    columns = Columns[AlertKind](
        "track-record",
        {
            _("Kind"): lambda kind: KINDS[kind],
            _("Raised"): lambda kind: tallies[kind].raised,
            _("Confirmed"): lambda kind: tallies[kind].confirmed,
            _("False"): lambda kind: tallies[kind].false,
            _("Not marked yet"): lambda kind: tallies[kind].unmarked,
            **measured_column(
                _("False, of those marked"), Dimension.SHARE, lambda kind: tallies[kind].false_share
            ),
        },
    )
    return render_template(
        "maintenance/alerts/record.html",
        files=offer_export(columns, lambda: tallies),
        record=track_record,
        sites=site_names(db()),
        site_id=site_id,
    )


@blueprint.route("/alerts/<int:alert_id>/verdict", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def give_verdict(alert_id: int) -> ResponseReturnValue:
    alert = load(Alert, alert_id)
    hint = _("A false alarm asks for no more attention, unless it gets worse.")
    fields = [
        Choice("verdict", _("Was the alert right?"), VERDICTS, hint=hint),
        Text("verdict_note", _("What was found"), longest=2000, lines=3),
    ]
    suggested = request.args.get("is")
    return edit_page(
        Form(fields, alert, suggested={"verdict": suggested} if suggested in VERDICTS else None),
        lambda values: service.give_verdict(
            db(), alert, values["verdict"], values["verdict_note"], stamp()
        ),
        url_for("overview.alert", alert_id=alert.id),
        title=_("Mark the alert"),
        subtitle=f"{title(alert)} · {alert.asset.label if alert.asset else ''}",
    )


@blueprint.post("/alerts/<int:alert_id>/order")
@requires(Role.TECHNICIAN)
def make_order(alert_id: int) -> ResponseReturnValue:
    with flashing_refusals():
        order = service.make_order(db(), load(Alert, alert_id), stamp())
        return redirect(url_for("overview.order", order_id=order.id))
    return redirect(url_for("overview.alert", alert_id=alert_id))


@blueprint.post("/alerts/<int:alert_id>/acknowledge")
@requires(Role.TECHNICIAN)
def acknowledge(alert_id: int) -> ResponseReturnValue:
    service.acknowledge(db(), load(Alert, alert_id), stamp())
    return redirect(url_for("overview.alert", alert_id=alert_id))


@blueprint.post("/alerts/<int:alert_id>/snooze")
@requires(Role.TECHNICIAN)
def snooze(alert_id: int) -> ResponseReturnValue:
    """Zero hours ends a snooze. Raises 400 for a length that the page does not offer."""
    hours = request.form.get("hours", "")
    if hours not in (*SNOOZES, "0"):
        abort(400)
    service.snooze(db(), load(Alert, alert_id), timedelta(hours=int(hours)), stamp())
    return redirect(url_for("overview.alert", alert_id=alert_id))
