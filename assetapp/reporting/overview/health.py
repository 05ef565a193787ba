"""An asset's health: its score, where its signals are heading, and what was learned as normal."""

from datetime import timedelta

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from analytics.condition.baseline import LEAST_READINGS
from assetapp.condition.health import periods, wording
from assetapp.condition.health.condition import conditions
from assetapp.condition.health.models import LearningRestart
from assetapp.condition.health.predicted import waste_of_condition
from assetapp.condition.health.state import memory_in
from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Day
from assetapp.core.values.times import start_of_day, utc_now
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import in_order
from assetapp.reporting.overview.blueprint import blueprint
from assetapp.reporting.overview.drift_charts import drift_chart


@blueprint.get("/assets/<int:asset_id>/health")
@requires(Role.VIEWER)
def health(asset_id: int) -> ResponseReturnValue:
    session = db()
    asset = load(Asset, asset_id)
    [condition] = conditions(session, utc_now(), asset)
    memory = memory_in(condition.state)
    outlook = condition.outlook
    # The signals that are off normal come first.
    drifts = sorted(outlook.drifts, key=lambda drift: (not drift.shown, in_order(drift.signal)))
    signals = sorted({baseline.signal for baseline in memory.normal.signals}, key=in_order)
    return render_template(
        "reporting/overview/health.html",
        asset=asset,
        condition=condition,
        drifts=drifts,
        charts=[drift_chart(session, asset, drift) for drift in drifts if drift.shown],
        waste=waste_of_condition(session, condition),
        learned={signal: wording.learned(asset, memory, outlook, signal) for signal in signals},
        declared=periods.declared(session, asset.id),
        least_readings=LEAST_READINGS,
    )


@blueprint.route("/assets/<int:asset_id>/relearn", methods=["GET", "POST"])
@requires(Role.PLANNER)
def relearn(asset_id: int) -> ResponseReturnValue:
    """Declare a period in which the asset was healthy."""
    asset = load(Asset, asset_id)
    zone = asset.site.zone
    back = url_for(".health", asset_id=asset.id, _anchor="normal")
    fields = [
        Day("start", _("Healthy from"), required=True),
        Day("end", _("Healthy until"), hint=_("If empty, the next four weeks of running.")),
    ]
    form = Form(fields, initial={"start": asset.site.today(utc_now())})
    if form.submitted():
        with form.refusals():
            start = start_of_day(form.values["start"], zone)
            end = None
            if last_day := form.values["end"]:
                end = start_of_day(last_day + timedelta(days=1), zone) - timedelta.resolution
            periods.declare(db(), asset, start, end, stamp())
            flash(_("Normal behaviour will be learned from that period."), "success")
            return redirect(back)
    intro = _(
        "Choose a time when the asset was sound and did its usual range of duties. Later readings "
        "are judged against it, and no learned alert is raised within it."
    )
    return form.page(
        title=_("Choose a healthy period"), subtitle=asset.label, intro=intro, back=back
    )


@blueprint.post("/healthy-periods/<int:period_id>/remove")
@requires(Role.PLANNER)
def remove_period(period_id: int) -> ResponseReturnValue:
    period = load(LearningRestart, period_id)
    back = url_for(".health", asset_id=period.asset_id, _anchor="normal")
    audit.remove(db(), period, stamp())
    return redirect(back)
