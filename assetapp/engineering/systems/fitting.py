"""A system curve from the readings, where nobody knows the pipes."""

from datetime import date, timedelta

import numpy as np
from sqlmodel import Session

from analytics.hydraulics.duty import SystemFit, fit_system
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp, start_of_day, to_ms
from assetapp.engineering.systems.layout import Layout
from assetapp.engineering.systems.measured import Measured, measured_points
from assetapp.engineering.systems.models import PumpSystem

# With fewer points, or flows within this share of the largest, the static head would be a guess.
_MIN_POINTS = 3
_MIN_FLOW_SPREAD = 0.15


def fit(session: Session, system: PumpSystem, first: date, last: date, stamp: Stamp) -> None:
    """Fit the system curve to the readings of those days. It then stands in for the sections."""
    with writing(session):
        layout = Layout.load(session, system)
        start_ms = to_ms(start_of_day(first, system.site.zone))
        end_ms = to_ms(start_of_day(last + timedelta(days=1), system.site.zone))
        points = measured_points(session, layout, (start_ms, end_ms - 1))
        curve = _fitted_curve(points, layout.static_m)
        values = {
            "fitted_static_m": curve.static_m,
            "fitted_k_s2_m5": curve.k_s2_m5,
            "fitted_on": {
                "first": str(first),
                "last": str(last),
                "count": points.flow_m3_s.size,
                "scatter_m": curve.scatter_m,
            },
        }
        audit.save(session, system, values, stamp)


def _fitted_curve(points: Measured, static_m: float | None) -> SystemFit:
    """The curve through the points, and through the static head if the levels give one."""
    flows_m3_s = points.flow_m3_s
    if flows_m3_s.size == 0:
        raise RefusedError(_("Those days have no reading with a head and a metered flow."), "first")
    too_alike = np.ptp(flows_m3_s) < _MIN_FLOW_SPREAD * flows_m3_s.max()
    if static_m is None and (flows_m3_s.size < _MIN_POINTS or too_alike):
        message = _(
            "The flows are too much alike to show the static head. Give the system its levels, "
            "or log other speeds or numbers of pumps."
        )
        raise RefusedError(message)
    curve = fit_system(flows_m3_s, points.head_m, static_m)
    if curve.k_s2_m5 <= 0:
        message = _(
            "The head does not rise with the flow, so these points trace the pump's curve and "
            "not the system's; or the static head is too high. Check the levels."
        )
        raise RefusedError(message)
    return curve


def forget(session: Session, system: PumpSystem, stamp: Stamp) -> None:
    """Drop the fitted curve, so that the sections count again."""
    with writing(session):
        values: Values = {"fitted_static_m": None, "fitted_k_s2_m5": None, "fitted_on": {}}
        audit.save(session, system, values, stamp)
