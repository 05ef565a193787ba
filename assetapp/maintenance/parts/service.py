"""The parts catalogue, and every change of stock."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlmodel import Session, col, delete, func, select, update

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values, lines_of
from assetapp.core.values.parsing import DecimalMark, parse_number
from assetapp.core.values.times import Stamp
from assetapp.maintenance.parts.models import Movement, Part, PartUse, Stock, Store
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import find_asset, require_asset

_DECIMALS = 6  # So that tenths of a kilogram add up exactly.


def find_part(session: Session, number: str) -> Part | None:
    return session.exec(select(Part).where(func.lower(Part.number) == number.lower())).first()


def find_store(session: Session, name: str) -> Store | None:
    return session.exec(select(Store).where(func.lower(Store.name) == name.lower())).first()


def assets_using(session: Session, part: Part) -> Sequence[Asset]:
    query = select(Asset).join(PartUse).where(PartUse.part_id == part.id)
    return session.exec(query.order_by(Asset.tag)).all()


def write_tags(tags: Sequence[str]) -> str:
    """Tags as one text: with commas between them, or on separate lines if any has a comma."""
    has_separator = any("," in tag or ";" in tag for tag in tags)
    return "\n".join(tags) if has_separator else ", ".join(tags)


def parts_of(session: Session, asset_id: int) -> Sequence[Part]:
    """The parts that an asset takes."""
    query = select(Part).join(PartUse).where(PartUse.asset_id == asset_id)
    return session.exec(query.order_by(Part.number)).all()


def stocks_of(session: Session, part_ids: Sequence[int]) -> dict[int, list[Stock]]:
    """Each part's stocks, by the part's id."""
    stocks_by_part: dict[int, list[Stock]] = {part_id: [] for part_id in part_ids}
    query = select(Stock).where(col(Stock.part_id).in_(part_ids))
    for stock in session.exec(query.order_by(col(Stock.id))):
        stocks_by_part[stock.part_id].append(stock)
    return stocks_by_part


def save_part(
    session: Session, part: Part | None, values: Values, stamp: Stamp
) -> tuple[Part, bool]:
    """Add or change a part. Returns it, and whether anything differed.

    `values["assets"]`, if it is given, has the tags of the assets that take the part.
    """
    with writing(session):
        details = dict(values)
        tags = details.pop("assets", None)
        namesake = find_part(session, details["number"])
        if namesake and namesake is not part:
            raise RefusedError(_("There is already a part with that number."), "number")
        part = part or Part(number=details["number"])
        changed = bool(audit.save(session, part, details, stamp))
        if tags is not None:
            changed |= _set_assets_using(session, part, _asset_ids(session, tags))
    return part, changed


def _set_assets_using(session: Session, part: Part, asset_ids: set[int]) -> bool:
    """Returns whether the assets differed from those stored."""
    if asset_ids == {asset.id for asset in assets_using(session, part)}:
        return False
    session.exec(delete(PartUse).where(col(PartUse.part_id) == part.id))
    session.add_all(PartUse(asset_id=asset_id, part_id=part.id) for asset_id in asset_ids)
    return True


def ensure_stock(
    session: Session, part: Part, store_name: str, site_id: int | None, stamp: Stamp
) -> Stock:
    """The part's place in a store. A store is made on first use, and then needs its site."""
    with writing(session):
        store = find_store(session, store_name)
        if store is None:
            if site_id is None:
                raise RefusedError(_("Say at which site the new store is."), "site_id")
            store = Store(name=store_name, site_id=site_id)
            audit.save(session, store, {}, stamp)
        elif site_id not in (None, store.site_id):
            raise RefusedError(_("That store is at %(site)s.", site=store.site.name), "site_id")
        query = select(Stock).where(Stock.part_id == part.id, Stock.store_id == store.id)
        stock = session.exec(query).first() or Stock(part_id=part.id, store_id=store.id)
        audit.save(session, stock, {}, stamp)
    return stock


def receive(
    session: Session,
    stock: Stock,
    quantity: float,
    unit_cost: float | None,
    note: str,
    stamp: Stamp,
) -> None:
    """Add to the stock, at a price if that is known."""
    with writing(session):
        _require_positive(quantity)
        _move(session, stock, quantity, unit_cost, stamp, note=note or _("Received"))


def count(session: Session, stock: Stock, quantity: float, stamp: Stamp) -> bool:
    """Set the stock to what was counted, and say whether that differed."""
    with writing(session):
        change = round(quantity - stock.quantity, _DECIMALS)
        if change != 0:
            _move(session, stock, change, stock.unit_cost, stamp, note=_("Counted"))
    return change != 0


def issue(session: Session, stock: Stock, quantity: float, order_id: int, stamp: Stamp) -> None:
    """Take parts out of stock for an order, at the stock's present unit cost."""
    with writing(session):
        _require_positive(quantity)
        if not (stock.part.unit or float(quantity).is_integer()):
            raise RefusedError(_("This part is counted in whole pieces."), "quantity")
        _move(session, stock, -quantity, stock.unit_cost, stamp, order_id=order_id)


def take_back(session: Session, stock: Stock, quantity: float, order_id: int, stamp: Stamp) -> None:
    """Return what an order did not use, at the cost at which it went out."""
    with writing(session):
        _require_positive(quantity)
        issued = issued_to(session, order_id).get(stock.id, Issued(quantity=0.0, cost=None))
        if quantity > issued.quantity:
            count = stock.part.count(issued.quantity)
            raise RefusedError(_("Only %(count)s went to this order.", count=count), "quantity")
        unit_cost = None if issued.cost is None else issued.cost / issued.quantity
        _move(session, stock, quantity, unit_cost, stamp, order_id=order_id)


class Issued(NamedTuple):
    """What an order has taken from one stock, less what it has returned."""

    quantity: float
    cost: float | None  # of the whole quantity; None if the stock had no price


def issued_to(session: Session, order_id: int) -> dict[int, Issued]:
    """What an order has kept from each stock, by the stock's id."""
    value = col(Movement.change) * col(Movement.unit_cost)
    query = (
        select(Movement.stock_id, func.sum(Movement.change), func.sum(value))
        .where(Movement.order_id == order_id)
        .group_by(col(Movement.stock_id))
    )
    issued = {}
    for stock_id, stock_change, value_change in session.exec(query):
        quantity = round(-stock_change, _DECIMALS)
        if quantity != 0:
            issued[stock_id] = Issued(quantity, None if value_change is None else -value_change)
    return issued


def parse_needs(session: Session, text: str, mark: DecimalMark = ".") -> list[dict[str, Any]]:
    """The parts that a job needs, as they are stored, from lines such as `2 x 6207-Z`."""
    try:
        quantities = dict(_parse_need(session, line, mark) for line in lines_of(text))
    except RefusedError as error:
        raise RefusedError(str(error), "planned_parts") from None
    return [{"part_id": part_id, "quantity": quantity} for part_id, quantity in quantities.items()]


def _parse_need(session: Session, line: str, mark: DecimalMark) -> tuple[int, float]:
    """The part's id and its quantity. A line that is a part number by itself means one of it."""
    if part := find_part(session, line):
        return part.id, 1.0
    match = re.fullmatch(r"(?P<quantity>[\d.,]+)\s*[x×]\s+(?P<number>.+)", line)
    number = match["number"] if match else line
    part = find_part(session, number)
    if part is None or match is None:
        raise RefusedError(_("There is no part “%(number)s”.", number=number))
    quantity = parse_number(match["quantity"], usual_mark=mark)
    _require_positive(quantity)
    return part.id, quantity


def needed(session: Session, needs: Sequence[dict[str, Any]]) -> list[tuple[Part, float]]:
    """The part and the quantity of each of a job's stored needs."""
    return [(session.get_one(Part, need["part_id"]), need["quantity"]) for need in needs]


def write_needs(session: Session, needs: Sequence[dict[str, Any]], mark: DecimalMark = ".") -> str:
    """The reverse of `parse_needs`."""
    return "\n".join(
        f"{display.exact(quantity).replace('.', mark)} x {part.number}"
        for part, quantity in needed(session, needs)
    )


def _asset_ids(session: Session, text: str) -> set[int]:
    """The reverse of `write_tags`. A tag may have a comma, so a whole line is tried first."""
    tags = []
    for line in lines_of(text):
        if find_asset(session, line):
            tags.append(line)
        else:
            tags += [tag.strip() for tag in re.split("[,;]", line)]
    return {require_asset(session, tag, "assets").id for tag in tags if tag}


def _require_positive(quantity: float) -> None:
    if round(quantity, _DECIMALS) <= 0:
        raise RefusedError(_("The quantity must be more than zero."), "quantity")


def _move(
    session: Session,
    stock: Stock,
    change: float,
    unit_cost: float | None,
    stamp: Stamp,
    order_id: int | None = None,
    note: str = "",
) -> None:
    """Change a stock's quantity, and record the movement."""
    new_quantity = round(stock.quantity + change, _DECIMALS)
    if new_quantity < 0:
        held = stock.part.count(stock.quantity)
        message = _("%(store)s has only %(count)s.", store=stock.store.name, count=held)
        raise RefusedError(message, "quantity")
    if change > 0 and unit_cost is not None:
        # The moving average cost. Stock that had no price is left out of it.
        priced_quantity = 0 if stock.unit_cost is None else stock.quantity
        value = priced_quantity * (stock.unit_cost or 0) + change * unit_cost
        stock.unit_cost = value / (priced_quantity + change)

    # The stock must still be as it was read, so that two people cannot both take the last part.
    as_read = update(Stock).where(col(Stock.id) == stock.id, col(Stock.quantity) == stock.quantity)
    if session.exec(as_read.values(quantity=new_quantity)).rowcount != 1:
        raise RefusedError(_("The stock has just changed. Try again."))
    movement = Movement(
        stock_id=stock.id,
        change=change,
        unit_cost=unit_cost,
        order_id=order_id,
        note=note,
        at=stamp.at,
        user_id=stamp.user_id,
    )
    session.add(movement)
