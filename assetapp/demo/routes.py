"""The demo's inspection routes."""

from typing import NamedTuple

from sqlmodel import Session

from analytics.signals import Quantity
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.models import Item, ItemKind
from assetapp.maintenance.inspections.rounds import save_stops
from assetapp.maintenance.inspections.templates import save_template
from assetapp.maintenance.plans.service import save_plan
from assetapp.plant.assets.models import AssetType
from assetapp.plant.assets.service import require_asset, save_asset


class _Route(NamedTuple):
    tag: str
    name: str
    stop_tags: list[str]


_ROUTES = [
    _Route("R-HOSPITAL", "Pump room round", ["P1", "P2", "P3", "CISTERN"]),
    _Route("R-CEMENT", "Main pumps round", ["MAIN-1", "MAIN-2", "MAIN-3", "MAIN-4"]),
]


def add_routes(session: Session, technician_id: int, stamp: Stamp) -> None:
    """Add the routes, each with a weekly round that is first due today."""
    template = save_template(session, None, "Pump, weekly", _pump_items(), stamp)
    for described in _ROUTES:
        assets = [require_asset(session, tag) for tag in described.stop_tags]
        site = assets[0].site
        values = {
            "tag": described.tag,
            "name": described.name,
            "type": AssetType.ROUTE,
            "site_id": site.id,
        }
        route = save_asset(session, None, values, stamp)
        template_ids = {asset.id: template.id if asset.is_pump else None for asset in assets}
        save_stops(session, route, template_ids, stamp)
        plan = {
            "asset_id": route.id,
            "task": described.name,
            "every": "1 week",
            "first_due": site.today(stamp.at),
            "trade": "operator",
            "estimated_s": 3600.0,
            "assignee_id": technician_id,
        }
        save_plan(session, None, plan, stamp)


def _pump_items() -> list[Item]:
    return [
        Item(kind=ItemKind.READING, quantity=Quantity.SUCTION_PRESSURE),
        Item(kind=ItemKind.READING, quantity=Quantity.DISCHARGE_PRESSURE),
        Item(kind=ItemKind.READING, quantity=Quantity.FLOW),
        Item(kind=ItemKind.READING, quantity=Quantity.CURRENT),
        Item(kind=ItemKind.READING, quantity=Quantity.VIBRATION, place="DE-H"),
        Item(kind=ItemKind.READING, quantity=Quantity.BEARING_TEMPERATURE, place="DE"),
        Item(kind=ItemKind.CHECK, label="No leaks at the seal or joints", required=True),
        Item(
            kind=ItemKind.CHOICE,
            label="Sound",
            good=["Smooth"],
            failing=["Like gravel", "Squealing"],
        ),
        Item(kind=ItemKind.PHOTO, label="Photo of anything wrong"),
    ]
