"""An alert's page: the evidence, its trend, and what to do."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from analytics.arrays import DAY_MS, HOUR_MS
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.repairs import repair_of
from assetapp.condition.health.state import outlook_in
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import to_ms, utc_now
from assetapp.maintenance.alerts.models import Alert
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.engineering import Machine
from assetapp.reporting.overview.blueprint import blueprint
from assetapp.reporting.overview.charts import trend_charts
from assetapp.reporting.overview.drift_charts import drift_chart


@blueprint.get("/alerts/<int:alert_id>")
@requires(Role.VIEWER)
def alert(alert_id: int) -> ResponseReturnValue:
    alert = load(Alert, alert_id)
    if alert.stock:
        return redirect(url_for(".part", part_id=alert.stock.part_id))
    if not (alert.about_condition and alert.asset):
        return redirect(url_for(".order", order_id=alert.order_id))
    signals = list(dict.fromkeys(clue.signal for clue in alert.clues))
    machine = Machine.load(db(), alert.asset)
    charts = trend_charts(db(), machine, signals, _charted_span_ms(alert))
    outlook = outlook_in(None if alert.cleared else db().get(HealthState, alert.asset_id))
    drifts = [drift for drift in outlook.drifts if drift.shown and drift.signal in signals]
    return render_template(
        "reporting/overview/alert.html",
        alert=alert,
        charts=[*(drift_chart(db(), alert.asset, drift) for drift in drifts), *charts],
        drifts=drifts,
        repair=repair_of(db(), alert.order) if alert.order else None,
        names=user_names(db()),
    )


def _charted_span_ms(alert: Alert) -> tuple[int, int]:
    """The episode, with enough of the time before it to show what normal looked like."""
    since_ms = to_ms(alert.since)
    length_ms = alert.latest_ms - since_ms
    # An episode of one reading is likely from a round, whose earlier readings are weeks apart.
    lead_in_ms = max(2 * length_ms, HOUR_MS) if length_ms > 0 else 90 * DAY_MS
    end_ms = to_ms(alert.cleared) + lead_in_ms // 4 if alert.cleared else to_ms(utc_now())
    return since_ms - lead_in_ms, end_ms
