"""The parts catalogue, and every change of stock."""

import re
from collections.abc import Sequence
from typing import Any

from sqlmodel import Session, col, delete, func, select, update

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values, lines_of
from assetapp.core.values.parsing import Mark, parse_number
from assetapp.core.values.times import Stamp
from assetapp.maintenance.parts.models import Movement, Part, PartUse, Stock, Store
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import find_asset, require_asset

_DECIMALS = 6  # So that tenths of a kilogram add up exactly.


def find_part(session: Session, number: str) -> Part | None:
    return session.exec(select(Part).where(func.lower(Part.number) == number.lower())).first()


def find_store(session: Session, name: str) -> Store | None:
    return session.exec(select(Store).where(func.lower(Store.name) == name.lower())).first()


def users_of(session: Session, part: Part) -> Sequence[Asset]:
    return session.exec(
        select(Asset).join(PartUse).where(PartUse.part_id == part.id).order_by(Asset.tag)
    ).all()


def write_users(session: Session, part: Part) -> str:
    return write_tags([asset.tag for asset in users_of(session, part)])


def write_tags(tags: Sequence[str]) -> str:
    return ("\n" if re.search("[,;]", "".join(tags)) else ", ").join(tags)


def parts_of(session: Session, asset_id: int) -> Sequence[Part]:
    return session.exec(
        select(Part).join(PartUse).where(PartUse.asset_id == asset_id).order_by(Part.number)
    ).all()


def stocks_of(session: Session, part_ids: Sequence[int]) -> dict[int, list[Stock]]:
    found: dict[int, list[Stock]] = {part_id: [] for part_id in part_ids}
    for stock in session.exec(
        select(Stock).where(col(Stock.part_id).in_(part_ids)).order_by(col(Stock.id))
    ):
        found[stock.part_id].append(stock)
    return found


def save_part(
    session: Session, part: Part | None, values: Values, stamp: Stamp
) -> tuple[Part, bool]:
    """Add or change a part, and say whether anything differed. `assets` lists its users' tags."""
    with writing(session):
        values = dict(values)
        tags = values.pop("assets", None)
        if find_part(session, values["number"]) not in (None, part):
            raise RefusedError(_("There is already a part with that number."), "number")
        part = part or Part(number=values["number"])
        changed = bool(audit.save(session, part, values, stamp))
        if tags is not None and (wanted := _asset_ids(session, tags)) != {
            a.id for a in users_of(session, part)
        }:
            session.exec(delete(PartUse).where(col(PartUse.part_id) == part.id))
            session.add_all(PartUse(asset_id=asset_id, part_id=part.id) for asset_id in wanted)
            changed = True
    return part, changed


def ensure_stock(
    session: Session, part: Part, store_name: str, site_id: int | None, stamp: Stamp
) -> Stock:
    """The part's place in a store. A store is made on first use, and then needs its site."""
    with writing(session):
        if (store := find_store(session, store_name)) is None:
            if site_id is None:
                raise RefusedError(_("Say at which site the new store is."), "site_id")
            audit.save(session, store := Store(name=store_name, site_id=site_id), {}, stamp)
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
        _require_some(quantity)
        _move(session, stock, quantity, unit_cost, stamp, note=note or _("Received"))


def count(session: Session, stock: Stock, quantity: float, stamp: Stamp) -> bool:
    """Set the stock to what was counted, and say whether that differed."""
    with writing(session):
        if change := round(quantity - stock.quantity, _DECIMALS):
            _move(session, stock, change, stock.unit_cost, stamp, note=_("Counted"))
    return bool(change)


def issue(session: Session, stock: Stock, quantity: float, order_id: int, stamp: Stamp) -> None:
    with writing(session):
        _require_some(quantity)
        if not (stock.part.unit or float(quantity).is_integer()):
            raise RefusedError(_("This part is counted in whole pieces."), "quantity")
        _move(session, stock, -quantity, stock.unit_cost, stamp, order_id=order_id)


def take_back(session: Session, stock: Stock, quantity: float, order_id: int, stamp: Stamp) -> None:
    """Return what an order did not use, at the cost at which it went out."""
    with writing(session):
        _require_some(quantity)
        out, cost = issued_to(session, order_id).get(stock.id, (0.0, None))
        if quantity > out:
            raise RefusedError(
                _("Only %(count)s went to this order.", count=stock.part.count(out)), "quantity"
            )
        _move(
            session, stock, quantity, None if cost is None else cost / out, stamp, order_id=order_id
        )


def issued_to(session: Session, order_id: int) -> dict[int, tuple[float, float | None]]:
    """By stock, the quantity that an order has kept and its cost, if that is known."""
    cost = func.sum(col(Movement.change) * col(Movement.unit_cost))
    query = select(Movement.stock_id, func.sum(Movement.change), cost).where(
        Movement.order_id == order_id
    )
    return {
        stock_id: (round(-change, _DECIMALS), None if amount is None else -amount)
        for stock_id, change, amount in session.exec(query.group_by(col(Movement.stock_id)))
        if round(change, _DECIMALS)
    }


def parse_needs(session: Session, text: str, mark: Mark = ".") -> list[dict[str, Any]]:
    """The parts that a job needs, from lines such as `2 x 6207-Z`."""
    needs: dict[int, float] = {}
    for line in lines_of(text):
        match = re.fullmatch(r"([\d.,]+)\s*[x×]\s+(.+)", line)
        quantity, number = match.groups() if match and not find_part(session, line) else ("1", line)
        try:
            if (part := find_part(session, number)) is None:
                raise RefusedError(_("There is no part “%(number)s”.", number=number))
            needs[part.id] = parse_number(quantity, usual_mark=mark)
            _require_some(needs[part.id])
        except RefusedError as error:
            raise RefusedError(str(error), "planned_parts") from None
    return [{"part_id": part_id, "quantity": quantity} for part_id, quantity in needs.items()]


def needed(session: Session, needs: Sequence[dict[str, Any]]) -> list[tuple[Part, float]]:
    return [(session.get_one(Part, need["part_id"]), need["quantity"]) for need in needs]


def write_needs(session: Session, needs: Sequence[dict[str, Any]], mark: Mark = ".") -> str:
    return "\n".join(
        f"{display.exact(count).replace('.', mark)} x {part.number}"
        for part, count in needed(session, needs)
    )


def _asset_ids(session: Session, text: str) -> set[int]:
    """A line is one tag if there is such a tag, as a tag may have a comma in it."""
    tags = (
        tag.strip()
        for line in lines_of(text)
        for tag in ([line] if find_asset(session, line) else re.split("[,;]", line))
    )
    return {require_asset(session, tag, "assets").id for tag in tags if tag}


def _require_some(quantity: float) -> None:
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
    # Made only if the stock is still as it was read, so two people cannot both take the last one.
    left = round(stock.quantity + change, _DECIMALS)
    if left < 0:
        held = stock.part.count(stock.quantity)
        raise RefusedError(
            _("%(store)s has only %(count)s.", store=stock.store.name, count=held), "quantity"
        )
    if change > 0 and unit_cost is not None:  # The mean of what was there and what comes in.
        priced = stock.quantity if stock.unit_cost is not None else 0
        stock.unit_cost = (priced * (stock.unit_cost or 0) + change * unit_cost) / (priced + change)
    unchanged = (col(Stock.id) == stock.id, col(Stock.quantity) == stock.quantity)
    if session.exec(update(Stock).where(*unchanged).values(quantity=left)).rowcount != 1:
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
