"""A signal's departure from normal, with its trend carried on to the limit."""

import numpy as np
from sqlmodel import Session

from analytics.arrays import DAY_MS, floats
from analytics.condition.drift import LOSSES, Drift, change_of
from assetapp.condition.health import spells
from assetapp.condition.health.wording import change_in
from assetapp.core.charts import Chart, Guide, Style, Trace, local_times
from assetapp.core.language.i18n import _
from assetapp.core.values.units import shown_unit
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import label
from assetapp.plant.results.queries import thinned
from assetapp.reporting.overview.charts import MAX_MARKED_READINGS

_YEAR_MS = 365 * DAY_MS
_POINTS_IN_FORECAST = 20


def drift_chart(session: Session, asset: Asset, drift: Drift) -> Chart:
    """A signal's change from normal over a year, and any forecast of when it reaches its limit."""
    signal = drift.signal
    zone = asset.site.zone
    unit = shown_unit(change_in(signal))
    title = _("%(name)s against normal", name=label(signal))

    past = spells.load(session, asset.id, signal, (drift.time_ms - _YEAR_MS, drift.time_ms))
    change = change_of(signal, past.measured, past.expected)
    history = thinned(past.time_ms, change, change, change)
    style: Style = "readings" if history.values.size <= MAX_MARKED_READINGS else "fine"
    measured = Trace(
        _("Measured"), local_times(history.time_ms, zone), unit.from_si(history.values), style
    )
    normal = Guide(_("Normal"), 0)

    trend = drift.trend
    forecast = drift.forecast
    if trend is None or forecast is None or drift.limit is None:
        return Chart(title, unit.symbol, [measured], guides=[normal])

    time_ms = np.linspace(trend.time_ms, forecast.likely_ms, _POINTS_IN_FORECAST)
    change_ahead = trend.at(time_ms)
    if signal.quantity in LOSSES:
        # The trend counts a loss as positive, and the chart shows it as a fall.
        change_ahead = -change_ahead
    ahead = Trace(_("Forecast"), local_times(time_ms, zone), unit.from_si(change_ahead), colour=1)
    change_at_limit = change_of(signal, drift.limit, drift.usual)
    limit = Guide(_("Limit"), unit.from_si(change_at_limit), "critical")
    # A band that ended far ahead would squeeze the readings into a corner.
    latest_ms = min(forecast.latest_ms, forecast.likely_ms + _YEAR_MS)
    earliest, latest = local_times(floats([forecast.earliest_ms, latest_ms]), zone)
    return Chart(
        title, unit.symbol, [measured, ahead], guides=[normal, limit], band=("", earliest, latest)
    )
