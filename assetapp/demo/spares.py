"""The demo's spare parts. Stock levels and most prices are made up."""

from typing import NamedTuple

from sqlmodel import Session

from assetapp.core.database import audit
from assetapp.core.values.times import Stamp
from assetapp.maintenance.parts import service as parts


class _Spare(NamedTuple):
    number: str
    name: str
    used_by: str
    store: str
    opening_stock: float
    minimum: float
    unit_cost: float


_MAIN_PUMPS = "MAIN-1, MAIN-2, MAIN-3, MAIN-4"
_SPRAY_PUMPS = "SPRAY-1, SPRAY-2, SPRAY-3, SPRAY-4"
_SPARES = [
    _Spare(
        "BRG-6207Z",
        "Ball bearing 6207 Z",
        used_by="P1",
        store="Hospital store",
        opening_stock=1,
        minimum=2,
        unit_cost=122.0,
    ),
    _Spare(
        "SEAL-JP",
        "Mechanical seal",
        used_by="P1, P2, P3",
        store="Hospital store",
        opening_stock=4,
        minimum=2,
        unit_cost=35.7,
    ),
    _Spare(
        "BRG-6309",
        "Ball bearing 6309",
        used_by=_MAIN_PUMPS,
        store="Plant store",
        opening_stock=6,
        minimum=2,
        unit_cost=45_000.0,
    ),
    _Spare(
        "RING-65",
        "Wear ring",
        used_by=_MAIN_PUMPS,
        store="Plant store",
        opening_stock=0,
        minimum=2,
        unit_cost=90_000.0,
    ),
    _Spare(
        "FLT-750",
        "Suction filter gasket",
        used_by=_SPRAY_PUMPS,
        store="Plant store",
        opening_stock=70,
        minimum=8,
        unit_cost=3000.0,
    ),
]


def add_spares(session: Session, stamp: Stamp) -> None:
    for spare in _SPARES:
        values = {"number": spare.number, "name": spare.name, "assets": spare.used_by}
        part, _is_new = parts.save_part(session, None, values, stamp)
        site_id = parts.assets_using(session, part)[0].site_id
        stock = parts.ensure_stock(session, part, spare.store, site_id, stamp)
        audit.save(session, stock, {"minimum": spare.minimum, "unit_cost": spare.unit_cost}, stamp)
        parts.count(session, stock, spare.opening_stock, stamp)
