"""What an order cost: labour, parts and the rest, in its site's currency."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session, col, func, select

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
from assetapp.maintenance.work_orders.service import log_event


@dataclass
class Totals:
    """Costs added up. `complete` is false when some labour had no rate or some part no price."""

    labour_s: float = 0.0
    labour: float = 0.0
    parts: float = 0.0
    other: float = 0.0
    complete: bool = True

    @property
    def amount(self) -> float:
        return self.labour + self.parts + self.other


def totals_by_order(session: Session, condition: Any) -> dict[int, Totals]:
    """The totals, by order id, of each order that meets a condition and has any cost."""
    order_ids = select(WorkOrder.id).where(condition)
    by_order: dict[int, Totals] = defaultdict(Totals)

    for line in session.exec(select(OrderCost).where(col(OrderCost.order_id).in_(order_ids))):
        total = by_order[line.order_id]
        if line.amount is None:
            total.complete = False
        if line.labour_s is not None:
            total.labour_s += line.labour_s
            total.labour += line.amount or 0
        else:
            total.other += line.amount or 0

    stock_changes = (
        select(col(Movement.order_id), col(Movement.unit_cost), func.sum(Movement.change))
        .where(col(Movement.order_id).in_(order_ids))
        .group_by(col(Movement.order_id), col(Movement.unit_cost))
    )
    for order_id, unit_cost, stock_change in session.exec(stock_changes):
        assert order_id is not None
        total = by_order[order_id]
        quantity_used = -stock_change
        if unit_cost is not None:
            total.parts += quantity_used * unit_cost
        elif round(quantity_used, 6) != 0:
            total.complete = False
    return dict(by_order)


def totals(session: Session, condition: Any) -> Totals:
    """The totals of all the orders that meet a condition."""
    order_totals = totals_by_order(session, condition).values()
    return Totals(
        labour_s=sum(total.labour_s for total in order_totals),
        labour=sum(total.labour for total in order_totals),
        parts=sum(total.parts for total in order_totals),
        other=sum(total.other for total in order_totals),
        complete=all(total.complete for total in order_totals),
    )


def lines_of(session: Session, order: WorkOrder) -> Sequence[OrderCost]:
    """An order's labour and other costs, in the order in which they were added."""
    query = select(OrderCost).where(OrderCost.order_id == order.id)
    return session.exec(query.order_by(col(OrderCost.id))).all()


def add_labour(
    session: Session,
    order: WorkOrder,
    worker_id: int | None,
    labour_s: float,
    stamp: Stamp,
    rate_per_h: float | None = None,
) -> None:
    """Book time on an order. It is priced at once, so that a later rate changes no history."""
    with writing(session):
        if rate_per_h is None:
            rate_per_h = order.asset.site.labour_rate_per_h
        amount = None if rate_per_h is None else round(rate_per_h * labour_s / 3600, 2)
        line = OrderCost(
            order_id=order.id, at=stamp.at, worker_id=worker_id, labour_s=labour_s, amount=amount
        )
        _add_line(session, order, line, stamp)


def add_cost(
    session: Session, order: WorkOrder, description: str, amount: float, stamp: Stamp
) -> None:
    with writing(session):
        line = OrderCost(order_id=order.id, at=stamp.at, description=description, amount=amount)
        _add_line(session, order, line, stamp)


def remove_line(session: Session, order: WorkOrder, line: OrderCost, stamp: Stamp) -> None:
    with writing(session):
        log_event(session, order.id, EventKind.COSTED, stamp, f"− {_describe(order, line)}")
        audit.remove(session, line, stamp)


def issue_part(
    session: Session, order: WorkOrder, stock: Stock, quantity: float, stamp: Stamp
) -> None:
    """Take parts from a store, and charge them to the order."""
    with writing(session):
        if order.status == OrderStatus.CANCELLED:
            raise RefusedError(_("%(number)s is cancelled.", number=order.number))
        if stock.store.site.currency != order.asset.site.currency and stock.unit_cost:
            raise RefusedError(_("That store's prices are in another currency."), "stock_id")
        parts.issue(session, stock, quantity, order.id, stamp)
        note = f"+ {stock.part.count(quantity)} × {stock.part.label}"
        log_event(session, order.id, EventKind.COSTED, stamp, note)


def return_part(
    session: Session, order: WorkOrder, stock: Stock, quantity: float, stamp: Stamp
) -> None:
    """Put unused parts back in their store, and take their cost off the order."""
    with writing(session):
        parts.take_back(session, stock, quantity, order.id, stamp)
        note = f"− {stock.part.count(quantity)} × {stock.part.label}"
        log_event(session, order.id, EventKind.COSTED, stamp, note)


def _add_line(session: Session, order: WorkOrder, line: OrderCost, stamp: Stamp) -> None:
    session.add(line)
    log_event(session, order.id, EventKind.COSTED, stamp, f"+ {_describe(order, line)}")


def _describe(order: WorkOrder, line: OrderCost) -> str:
    if line.labour_s:
        time = display.amount(line.labour_s, Dimension.DURATION, as_typed=True)
        return _("%(time)s of labour", time=time)
    return f"{line.description}: {display.money(line.amount, order.asset.site.currency)}"
