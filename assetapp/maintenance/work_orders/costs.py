"""What an order cost: labour, parts and the rest, in its site's currency."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session, col, func, select

from analytics.reliability.spans import covered_s
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.parts.models import Movement, Stock
from assetapp.maintenance.work_orders.models import EventKind, OrderCost, OrderStatus, WorkOrder
from assetapp.maintenance.work_orders.service import log


@dataclass
class Totals:
    """`complete` is false when some labour had no rate or some part no price."""

    labour_s: float = 0.0
    labour: float = 0.0
    parts: float = 0.0
    other: float = 0.0
    complete: bool = True

    @property
    def amount(self) -> float:
        return self.labour + self.parts + self.other


def totals_by_order(session: Session, which: Any) -> dict[int, Totals]:
    """For each order that meets a condition and has any cost."""
    orders, found = select(WorkOrder.id).where(which), defaultdict[int, Totals](Totals)
    for line in session.exec(select(OrderCost).where(col(OrderCost.order_id).in_(orders))):
        total = found[line.order_id]
        total.complete &= line.amount is not None
        if line.labour_s is not None:
            total.labour_s += line.labour_s
            total.labour += line.amount or 0
        else:
            total.other += line.amount or 0
    keys = col(Movement.order_id), col(Movement.unit_cost)
    moved = select(*keys, func.sum(Movement.change)).where(keys[0].in_(orders)).group_by(*keys)
    for order_id, price, change in session.exec(moved):
        total = found[order_id or 0]
        total.complete &= price is not None or not round(change, 6)
        total.parts -= change * (price or 0)
    return dict(found)


def totals(session: Session, which: Any) -> Totals:
    each = totals_by_order(session, which).values()
    amounts = ("labour_s", "labour", "parts", "other")
    sums = {name: sum(getattr(one, name) for one in each) for name in amounts}
    return Totals(**sums, complete=all(one.complete for one in each))


def downtime_s(orders: Iterable[WorkOrder]) -> float:
    """Time out of service. Two jobs done in one stop count once."""
    return covered_s((o.down_from, o.down_until) for o in orders if o.down_from and o.down_until)


def lines_of(session: Session, order: WorkOrder) -> Sequence[OrderCost]:
    return session.exec(
        select(OrderCost).where(OrderCost.order_id == order.id).order_by(col(OrderCost.id))
    ).all()


def add_labour(
    session: Session,
    order: WorkOrder,
    worker_id: int | None,
    labour_s: float,
    stamp: Stamp,
    rate_per_h: float | None = None,
) -> None:
    """Priced now, at the site's rate by default, so that a later rate changes no history."""
    with writing(session):
        rate = order.asset.site.labour_rate_per_h if rate_per_h is None else rate_per_h
        amount = None if rate is None else round(rate * labour_s / 3600, 2)
        line = OrderCost(
            order_id=order.id, at=stamp.at, worker_id=worker_id, labour_s=labour_s, amount=amount
        )
        session.add(line)
        log(session, order, EventKind.COSTED, stamp, f"+ {_describe(order, line)}")


def add_cost(
    session: Session, order: WorkOrder, description: str, amount: float, stamp: Stamp
) -> None:
    with writing(session):
        line = OrderCost(order_id=order.id, at=stamp.at, description=description, amount=amount)
        session.add(line)
        log(session, order, EventKind.COSTED, stamp, f"+ {_describe(order, line)}")


def remove_line(session: Session, order: WorkOrder, line: OrderCost, stamp: Stamp) -> None:
    with writing(session):
        log(session, order, EventKind.COSTED, stamp, f"− {_describe(order, line)}")
        audit.remove(session, line, stamp)


def issue_part(
    session: Session, order: WorkOrder, stock: Stock, quantity: float, stamp: Stamp
) -> None:
    with writing(session):
        if order.status == OrderStatus.CANCELLED:
            raise RefusedError(_("%(number)s is cancelled.", number=order.number))
        if stock.store.site.currency != order.asset.site.currency and stock.unit_cost:
            raise RefusedError(_("That store's prices are in another currency."), "stock_id")
        parts.issue(session, stock, quantity, order.id, stamp)
        log(
            session,
            order,
            EventKind.COSTED,
            stamp,
            f"+ {stock.part.count(quantity)} × {stock.part.label}",
        )


def return_part(
    session: Session, order: WorkOrder, stock: Stock, quantity: float, stamp: Stamp
) -> None:
    with writing(session):
        parts.take_back(session, stock, quantity, order.id, stamp)
        log(
            session,
            order,
            EventKind.COSTED,
            stamp,
            f"− {stock.part.count(quantity)} × {stock.part.label}",
        )


def _describe(order: WorkOrder, line: OrderCost) -> str:
    if line.labour_s:
        return _(
            "%(time)s of labour",
            time=display.amount(line.labour_s, Dimension.DURATION, as_typed=True),
        )
    return f"{line.description}: {display.money(line.amount, order.asset.site.currency)}"
