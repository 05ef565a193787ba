"""The demo's simulated catalogue, and its sizing studies."""

from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session

from assetapp.core.database import audit
from assetapp.core.values.times import Stamp
from assetapp.demo.simulation import typical_curve
from assetapp.engineering.studies.choosing import CatalogueOffer, PumpChoice
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.service import save_study, set_linked_pumps
from assetapp.plant.assets.models import CatalogueCurve
from assetapp.plant.assets.service import require_asset
from assetapp.workflows.studies.installing import point_values


class _PumpSize(NamedTuple):
    """A simulated pump at its point of best efficiency."""

    flow_m3_h: int
    efficiency: float
    npshr_m: float


_SIZES = (
    _PumpSize(flow_m3_h=9, efficiency=0.52, npshr_m=1.8),
    _PumpSize(flow_m3_h=18, efficiency=0.61, npshr_m=2.2),
    _PumpSize(flow_m3_h=24, efficiency=0.64, npshr_m=2.6),
    _PumpSize(flow_m3_h=40, efficiency=0.69, npshr_m=3.0),
    _PumpSize(flow_m3_h=110, efficiency=0.77, npshr_m=3.6),
)
_HEADS_M = (38, 52, 68)


def add_studies(session: Session, now: datetime) -> None:
    stamp = Stamp(now)
    for size in _SIZES:
        for head_m in _HEADS_M:
            _add_catalogue_curve(session, size, head_m, stamp)
    _add_study_of_installed_pump(session, stamp)
    _add_study_with_chosen_pump(session, stamp)


def _add_catalogue_curve(session: Session, size: _PumpSize, head_m: int, stamp: Stamp) -> None:
    points = typical_curve(size.flow_m3_h / 3600, head_m, size.efficiency, size.npshr_m)
    values = {
        "points": point_values(points),
        "speed_rpm": 3500.0,
        "impeller_m": round(0.0235 * head_m**0.5, 3),  # Head goes with the diameter squared.
        "price": round(60 * (size.flow_m3_h * head_m) ** 0.5, -1),
    }
    audit.save(session, CatalogueCurve(model=f"Simulated {size.flow_m3_h}-{head_m}"), values, stamp)


def _add_study_of_installed_pump(session: Session, stamp: Stamp) -> None:
    pump = require_asset(session, "MAIN-2")
    values = {
        "kind": "pump-duty",
        "name": "Design duty of the main pumps",
        "inputs": {"flow_m3_h": 47.5, "head_m": 76, "pump_efficiency": 0.54},
        "site_id": pump.site_id,
    }
    saved = save_study(session, None, values, stamp)
    set_linked_pumps(session, saved, [pump.id], stamp)


def _add_study_with_chosen_pump(session: Session, stamp: Stamp) -> None:
    values = {
        "kind": "hydropneumatic",
        "name": "Example: set for a new wing",
        "inputs": dict(STUDIES["hydropneumatic"].example),
        "site_id": require_asset(session, "P1").site_id,
    }
    saved = save_study(session, None, values, stamp)
    choice = PumpChoice(session, saved, stamp.at)
    best = choice.ranking().suitable[0].offer
    assert isinstance(best, CatalogueOffer)
    choice.choose(best.curve, stamp)
