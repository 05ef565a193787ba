"""The demo's spare parts, routes and finished jobs. Stock levels and most prices are made up."""

from sqlmodel import Session

from analytics.signals import Quantity
from assetapp.core.database import audit
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.models import Item, ItemKind
from assetapp.maintenance.inspections.rounds import save_stops
from assetapp.maintenance.inspections.templates import save_template
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.plans.service import save_plan
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.service import STEPS, advance, tick
from assetapp.plant.assets.models import AssetType
from assetapp.plant.assets.service import require_asset, save_asset

_MAINS, _SPRAYS = "MAIN-1, MAIN-2, MAIN-3, MAIN-4", "SPRAY-1, SPRAY-2, SPRAY-3, SPRAY-4"
# Number, name, users, store, stock a year ago, minimum, unit cost.
_SPARES = [
    ("BRG-6207Z", "Ball bearing 6207 Z", "P1", "Hospital store", 1, 2, 122.0),
    ("SEAL-JP", "Mechanical seal", "P1, P2, P3", "Hospital store", 4, 2, 35.7),
    ("BRG-6309", "Ball bearing 6309", _MAINS, "Plant store", 6, 2, 45_000.0),
    ("RING-65", "Wear ring", _MAINS, "Plant store", 0, 2, 90_000.0),
    ("FLT-750", "Suction filter gasket", _SPRAYS, "Plant store", 70, 8, 3000.0),
]
_ROUTES = {
    "R-HOSPITAL": ("Pump room round", ["P1", "P2", "P3", "CISTERN"]),
    "R-CEMENT": ("Main pumps round", ["MAIN-1", "MAIN-2", "MAIN-3", "MAIN-4"]),
}


def add_spares(session: Session, stamp: Stamp) -> None:
    for number, name, users, store, quantity, minimum, cost in _SPARES:
        part, _new = parts.save_part(
            session, None, {"number": number, "name": name, "assets": users}, stamp
        )
        site_id = parts.users_of(session, part)[0].site_id
        stock = parts.ensure_stock(session, part, store, site_id, stamp)
        audit.save(session, stock, {"minimum": minimum, "unit_cost": cost}, stamp)
        parts.count(session, stock, quantity, stamp)


def add_routes(session: Session, technician_id: int, stamp: Stamp) -> None:
    """Weekly rounds, the first of them due today."""
    reading = ItemKind.READING
    items = [
        Item(kind=reading, quantity=Quantity.SUCTION_PRESSURE),
        Item(kind=reading, quantity=Quantity.DISCHARGE_PRESSURE),
        Item(kind=reading, quantity=Quantity.FLOW),
        Item(kind=reading, quantity=Quantity.CURRENT),
        Item(kind=reading, quantity=Quantity.VIBRATION, place="DE-H"),
        Item(kind=reading, quantity=Quantity.BEARING_TEMPERATURE, place="DE"),
        Item(kind=ItemKind.CHECK, label="No leaks at the seal or joints", required=True),
        Item(
            kind=ItemKind.CHOICE,
            label="Sound",
            good=["Smooth"],
            failing=["Like gravel", "Squealing"],
        ),
        Item(kind=ItemKind.PHOTO, label="Photo of anything wrong"),
    ]
    template = save_template(session, None, "Pump, weekly", items, stamp)
    for tag, (name, tags) in _ROUTES.items():
        assets = [require_asset(session, one) for one in tags]
        site = assets[0].site
        route = save_asset(
            session,
            None,
            {"tag": tag, "name": name, "type": AssetType.ROUTE, "site_id": site.id},
            stamp,
        )
        save_stops(
            session, route, {a.id: template.id if a.is_pump else None for a in assets}, stamp
        )
        plan = {
            "asset_id": route.id,
            "task": name,
            "every": "1 week",
            "first_due": site.today(stamp.at),
        }
        crew = {"trade": "operator", "estimated_s": 3600.0, "assignee_id": technician_id}
        save_plan(session, None, plan | crew, stamp)


def finish_order(session: Session, order: WorkOrder, stamp: Stamp, note: str = "") -> None:
    """Do the job as planned: its steps, parts and hours."""
    advance(session, order, STEPS["start"], stamp)
    tick(session, order, dict.fromkeys(order.steps, True), stamp)
    for part, quantity in parts.needed(session, order.planned_parts):
        [stock] = parts.stocks_of(session, [part.id])[part.id]
        costs.issue_part(session, order, stock, quantity, stamp)
    if order.estimated_s:
        costs.add_labour(session, order, stamp.user_id, order.estimated_s, stamp)
    advance(session, order, STEPS["complete"], stamp, note)
