"""Records in the columns of their imports, so that a file goes in again unchanged.

Each function takes any records in any order, and makes the same few queries however many they are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from sqlmodel import Session, col, select

from assetapp.core.files.spreadsheets import Cell, Row, Sheet, on_clock
from assetapp.core.values.fields import Day, Field, Moment, Number, Text, Values
from assetapp.gateways.imports.curves import CURVES
from assetapp.gateways.imports.headers import join_header
from assetapp.gateways.imports.maintenance import ORDERS, PLANS
from assetapp.gateways.imports.parts import PARTS
from assetapp.gateways.imports.register import ASSETS
from assetapp.gateways.imports.source import MAX_FRACTION
from assetapp.maintenance.parts.models import Part, PartUse, Stock
from assetapp.maintenance.parts.service import write_needs, write_tags
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.accounts.models import User
from assetapp.plant.assets.models import Asset, CatalogueCurve, Curve


def title_of(field: Field) -> str:
    """A field's header, with its unit."""
    return join_header(field.header, field.unit.plain if isinstance(field, Number) else None)


def sheet_of(fields: Sequence[Field], records: Iterable[Mapping[str, Any]]) -> Sheet:
    """A column for each field. A record has its values under the fields' names."""

    def row_of(values: Mapping[str, Any]) -> Row:
        return [_cell(field, values.get(field.name)) for field in fields]

    return Sheet(
        [title_of(field) for field in fields],
        map(row_of, records),
        text_columns=[index for index, field in enumerate(fields) if isinstance(field, Text)],
    )


def assets(session: Session, selected: Iterable[Asset]) -> Sheet:
    tag_by_id = _tags_by_id(session)

    def values_of(asset: Asset) -> Values:
        references = {"site": asset.site.name, "parent_id": tag_by_id.get(asset.parent_id)}
        return asset.site.model_dump() | asset.model_dump() | references

    return sheet_of(ASSETS.fields, map(values_of, selected))


def curves(session: Session, selected: Iterable[Curve | CatalogueCurve]) -> Sheet:
    """A row for each point of each curve."""
    tag_by_id = _tags_by_id(session)

    def records() -> Iterator[Values]:
        for curve in selected:
            curve_values = curve.model_dump(exclude={"points"})
            if isinstance(curve, Curve):
                curve_values["asset"] = tag_by_id[curve.asset_id]
            for point in curve.points:
                yield curve_values | point

    return sheet_of(CURVES.fields, records())


def plans(session: Session, selected: Iterable[Plan]) -> Sheet:
    return sheet_of(PLANS.fields, map(_WorkValues(session).of, selected))


def orders(session: Session, selected: Iterable[WorkOrder]) -> Sheet:
    work_values = _WorkValues(session)

    def values_of(order: WorkOrder) -> Values:
        zone = order.asset.site.zone
        completed = order.closed_at if order.status == OrderStatus.COMPLETED else None
        return work_values.of(order) | {
            "completed": on_clock(completed, zone),
            "down_from": on_clock(order.down_from, zone),
            "down_until": on_clock(order.down_until, zone),
        }

    return sheet_of(ORDERS.fields, map(values_of, selected))


def parts(session: Session, selected: Iterable[Part]) -> Sheet:
    """A row for each store that keeps a part, or one row if none does."""
    tags_by_part: dict[int, list[str]] = defaultdict(list)
    uses = select(PartUse.part_id, Asset.tag).join(Asset).order_by(Asset.tag)
    for part_id, tag in session.exec(uses):
        tags_by_part[part_id].append(tag)

    stocks_by_part: dict[int, list[Values]] = defaultdict(list)
    for stock in session.exec(select(Stock).order_by(col(Stock.id))):
        place = {"store": stock.store.name, "site_id": stock.store.site.name}
        stocks_by_part[stock.part_id].append(stock.model_dump() | place)

    def records() -> Iterator[Values]:
        for part in selected:
            part_values = part.model_dump() | {"assets": write_tags(tags_by_part[part.id])}
            if part.id not in stocks_by_part:
                yield part_values
                continue
            for stock_values in stocks_by_part[part.id]:
                yield part_values | stock_values

    return sheet_of(PARTS.fields, records())


# For the list pages, by the kinds that they give to `core.pages.listing.ImportFormat`.
FORMATS: dict[str, Callable[[Session, Iterable[Any]], Sheet]] = {
    "assets": assets,
    "curves": curves,
    "plans": plans,
    "work-orders": orders,
    "parts": parts,
}


class _WorkValues:
    """Gives the values of plans and orders, with their asset, assignee and parts named as text."""

    def __init__(self, session: Session) -> None:
        self._session = session
        emails = session.exec(select(User.id, User.email)).all()
        self._email_by_id: dict[int | None, str] = dict(emails)
        # While these are held, the session finds each planned part without a query.
        self._parts = session.exec(select(Part)).all()

    def of(self, work: Plan | WorkOrder) -> Values:
        return work.model_dump() | {
            "asset": work.asset.tag,
            "assignee_id": self._email_by_id.get(work.assignee_id),
            "planned_parts": write_needs(self._session, work.planned_parts),
        }


def _tags_by_id(session: Session) -> dict[int | None, str]:
    return dict(session.exec(select(Asset.id, Asset.tag)).all())


def _cell(field: Field, value: Any) -> Cell:
    """A value as a typed cell: numbers and dates stay what they are, and the rest is text."""
    if value is None:
        return None
    if isinstance(field, Day | Moment):
        day_or_time: date = value
        return day_or_time
    if isinstance(field, Number):
        number = field.unit.from_si(float(value))
        # As a number in a workbook, 1.5 % would be imported as a cell that is shown as 150 %.
        if field.unit.plain == "%" and 0 < number <= MAX_FRACTION:
            return field.write(value)
        return number
    return field.write(value)
