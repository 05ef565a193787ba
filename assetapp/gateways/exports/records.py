"""Records in the columns of their imports, so that a file goes in again unchanged.

Each function takes any records in any order, and makes the same few queries however many they are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from sqlmodel import Session, col, select

from assetapp.core.files.spreadsheets import Cell, Sheet, on_clock
from assetapp.core.values.fields import Day, Field, Moment, Number, Text, Values
from assetapp.gateways.imports.curves import CURVES
from assetapp.gateways.imports.maintenance import ORDERS, PLANS
from assetapp.gateways.imports.parts import PARTS
from assetapp.gateways.imports.register import ASSETS
from assetapp.maintenance.parts.models import Part, PartUse, Stock
from assetapp.maintenance.parts.service import write_needs, write_tags
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.accounts.models import User
from assetapp.plant.assets.models import Asset, CatalogueCurve, Curve


def title_of(field: Field) -> str:
    unit = field.unit.plain if isinstance(field, Number) else ""
    return f"{field.header} [{unit}]" if unit else field.header


def sheet_of(fields: Sequence[Field], records: Iterable[Mapping[str, Any]]) -> Sheet:
    return Sheet(
        [title_of(field) for field in fields],
        ([_cell(field, values.get(field.name)) for field in fields] for values in records),
        text_columns=[n for n, field in enumerate(fields) if isinstance(field, Text)],
    )


def assets(session: Session, found: Iterable[Asset]) -> Sheet:
    tags = _tags(session)
    records = (
        asset.site.model_dump()
        | asset.model_dump()
        | {"site": asset.site.name, "parent_id": tags.get(asset.parent_id)}
        for asset in found
    )
    return sheet_of(ASSETS.fields, records)


def curves(session: Session, found: Iterable[Curve | CatalogueCurve]) -> Sheet:
    tags = _tags(session)

    def about(curve: Curve | CatalogueCurve) -> Values:
        owner = {"asset": tags[curve.asset_id]} if isinstance(curve, Curve) else {}
        return curve.model_dump(exclude={"points"}) | owner

    owned = ((about(curve), curve.points) for curve in found)
    return sheet_of(CURVES.fields, (owner | point for owner, points in owned for point in points))


def plans(session: Session, found: Iterable[Plan]) -> Sheet:
    return sheet_of(PLANS.fields, map(_Jobs(session).values, found))


def orders(session: Session, found: Iterable[WorkOrder]) -> Sheet:
    jobs = _Jobs(session)

    def values(order: WorkOrder) -> Values:
        done = order.closed_at if order.status == OrderStatus.COMPLETED else None
        times = {"completed": done, "down_from": order.down_from, "down_until": order.down_until}
        zone = order.asset.site.zone
        return jobs.values(order) | {name: on_clock(at, zone) for name, at in times.items()}

    return sheet_of(ORDERS.fields, map(values, found))


def parts(session: Session, found: Iterable[Part]) -> Sheet:
    """A row for each store that keeps the part."""
    users, held = defaultdict[int, list[str]](list), defaultdict[int, list[Values]](list)
    uses = select(PartUse.part_id, Asset.tag).join(Asset).order_by(Asset.tag)
    for part_id, tag in session.exec(uses):
        users[part_id].append(tag)
    for stock in session.exec(select(Stock).order_by(col(Stock.id))):
        place = {"store": stock.store.name, "site_id": stock.store.site.name}
        held[stock.part_id].append(stock.model_dump() | place)

    def records() -> Iterator[Values]:
        for part in found:
            about = part.model_dump() | {"assets": write_tags(users[part.id])}
            yield from (about | one for one in held[part.id] or [{}])

    return sheet_of(PARTS.fields, records())


# For the list pages, by the kinds that they give to `core.pages.listing.ImportFormat`.
FORMATS: dict[str, Callable[[Session, Iterable[Any]], Sheet]] = {
    "assets": assets,
    "curves": curves,
    "plans": plans,
    "work-orders": orders,
    "parts": parts,
}


class _Jobs:
    """What plans and orders share: an asset, an assignee and parts, each named as in files."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._emails: dict[int | None, str] = dict(session.exec(select(User.id, User.email)).all())
        # While these are held, the session finds a job's parts without a query.
        self._parts = session.exec(select(Part)).all()

    def values(self, job: Plan | WorkOrder) -> Values:
        return job.model_dump() | {
            "asset": job.asset.tag,
            "assignee_id": self._emails.get(job.assignee_id),
            "planned_parts": write_needs(self._session, job.planned_parts),
        }


def _tags(session: Session) -> dict[int | None, str]:
    return dict(session.exec(select(Asset.id, Asset.tag)).all())


def _cell(field: Field, value: Any) -> Cell:
    if value is None or isinstance(field, Day | Moment):
        cell: Cell = value
        return cell
    return field.unit.from_si(float(value)) if isinstance(field, Number) else field.write(value)
