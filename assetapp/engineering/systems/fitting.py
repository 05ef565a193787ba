"""A system curve from the readings, where nobody knows the pipes."""

from datetime import date, timedelta

import numpy as np
from sqlmodel import Session

from analytics.hydraulics.duty import fit_system
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, start_of_day, to_ms
from assetapp.engineering.systems.layout import Layout
from assetapp.engineering.systems.measured import measured
from assetapp.engineering.systems.models import PumpSystem

# With flows closer together than this, the static head would be a wild guess.
_LEAST_SPREAD, _LEAST_POINTS = 0.15, 3


def fit(session: Session, system: PumpSystem, first: date, last: date, stamp: Stamp) -> None:
    """Through the static head if the levels are given. The fit then stands in for the sections."""
    with writing(session):
        layout, zone = Layout.load(session, system), system.site.zone
        start_ms, end_ms = (to_ms(start_of_day(day, zone)) for day in (first, last + timedelta(1)))
        points = measured(session, layout, (start_ms, end_ms - 1))
        flows, static_m = points.flow_m3_s, layout.static_m
        if not flows.size:
            message = _("Those days have no reading with a head and a metered flow.")
            raise RefusedError(message, "first")
        narrow = flows.size < _LEAST_POINTS or np.ptp(flows) < _LEAST_SPREAD * flows.max()
        if static_m is None and narrow:
            message = _(
                "The flows are too much alike to show the static head. Give the system its levels, "
                "or log other speeds or numbers of pumps."
            )
            raise RefusedError(message)
        found = fit_system(flows, points.head_m, static_m)
        if found.k_s2_m5 <= 0:
            message = _(
                "The head does not rise with the flow, so these points trace the pump's curve and "
                "not the system's; or the static head is too high. Check the levels."
            )
            raise RefusedError(message)
        about = {
            "first": str(first),
            "last": str(last),
            "count": flows.size,
            "scatter_m": found.scatter_m,
        }
        values = {
            "fitted_static_m": found.static_m,
            "fitted_k_s2_m5": found.k_s2_m5,
            "fitted_on": about,
        }
        audit.save(session, system, values, stamp)


def forget(session: Session, system: PumpSystem, stamp: Stamp) -> None:
    with writing(session):
        values = {"fitted_static_m": None, "fitted_k_s2_m5": None, "fitted_on": dict[str, object]()}
        audit.save(session, system, values, stamp)
