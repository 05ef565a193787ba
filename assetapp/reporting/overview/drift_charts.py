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

_PAST_MS = 365 * DAY_MS


def drift_chart(session: Session, asset: Asset, drift: Drift) -> Chart:
    signal, zone, unit = drift.signal, asset.site.zone, shown_unit(change_in(drift.signal))
    past = spells.load(session, asset.id, signal, (drift.time_ms - _PAST_MS, drift.time_ms))
    change = change_of(signal, past.measured, past.expected)
    seen = thinned(past.time_ms, change, change, change)
    style: Style = "readings" if seen.values.size <= 120 else "fine"
    traces = [
        Trace(_("Measured"), local_times(seen.time_ms, zone), unit.from_si(seen.values), style)
    ]
    guides, band = [Guide(_("Normal"), 0)], None
    if (trend := drift.trend) and (forecast := drift.forecast) and drift.limit is not None:
        time_ms = np.linspace(trend.time_ms, forecast.likely_ms, 20)
        ahead = (-1 if signal.quantity in LOSSES else 1) * trend.at(time_ms)
        traces.append(
            Trace(_("Forecast"), local_times(time_ms, zone), unit.from_si(ahead), colour=1)
        )
        limit = change_of(signal, drift.limit, drift.usual)
        guides.append(Guide(_("Limit"), unit.from_si(limit), "critical"))
        # A far end would squeeze the readings into a corner.
        last_ms = min(forecast.latest_ms, forecast.likely_ms + _PAST_MS)
        first, last = local_times(floats([forecast.earliest_ms, last_ms]), zone)
        band = "", first, last
    title = _("%(name)s against normal", name=label(signal))
    return Chart(title, unit.symbol, traces, guides=guides, band=band)
