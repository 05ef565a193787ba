"""The demo's simulated catalogue, and its sizing studies."""

from dataclasses import asdict
from datetime import datetime
from itertools import product

from sqlmodel import Session

from assetapp.core.database import audit
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.demo.simulation import typical_curve
from assetapp.engineering.studies.choosing import Catalogued, Choosing
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.service import hold_pumps, save_study
from assetapp.plant.assets.models import CatalogueCurve
from assetapp.plant.assets.service import require_asset

# Best-efficiency flows in m³/h, each with its efficiency and NPSH; and heads in m.
_SIZES = {9: (0.52, 1.8), 18: (0.61, 2.2), 24: (0.64, 2.6), 40: (0.69, 3.0), 110: (0.77, 3.6)}
_HEADS_M = (38, 52, 68)


def add_studies(session: Session, now: datetime) -> None:
    stamp = Stamp(now)
    for (flow, (efficiency, npshr_m)), head_m in product(_SIZES.items(), _HEADS_M):
        points = typical_curve(flow / 3600, head_m, efficiency, npshr_m)
        values = {
            "points": [{k: v for k, v in asdict(one).items() if v is not None} for one in points],
            "speed_rpm": 3500.0,
            "impeller_m": round(0.0235 * head_m**0.5, 3),
            "price": round(60 * (flow * head_m) ** 0.5, -1),
        }
        audit.save(session, CatalogueCurve(model=f"Simulated {flow}-{head_m}"), values, stamp)

    def add(kind: str, name: str, inputs: Values, **where: int) -> SavedStudy:
        return save_study(
            session, None, {"kind": kind, "name": name, "inputs": inputs, **where}, stamp
        )

    main = require_asset(session, "MAIN-2")
    duty = add(
        "pump-duty",
        "Design duty of the main pumps",
        {"flow_m3_h": 47.5, "head_m": 76, "pump_efficiency": 0.54},
        site_id=main.site_id,
    )
    hold_pumps(session, duty, [main.id], stamp)

    example, site_id = dict(STUDIES["hydropneumatic"].example), require_asset(session, "P1").site_id
    choosing = Choosing(
        session, add("hydropneumatic", "Example: set for a new wing", example, site_id=site_id), now
    )
    best = choosing.ranking().suitable[0].offer
    assert isinstance(best, Catalogued)
    choosing.choose(best.sheet, stamp)
