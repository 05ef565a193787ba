"""The demo's quotes, and the saving that the worn pump's order promises."""

from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session

from assetapp.core.values.times import Stamp
from assetapp.engineering.savings.models import MeasureKind
from assetapp.engineering.savings.ranking import savings_of
from assetapp.engineering.savings.service import order_measure, save_quote
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.plant.assets.service import require_asset


class _Quote(NamedTuple):
    tag: str
    kind: MeasureKind
    investment: float
    source: str


_QUOTES = [
    _Quote("P1", MeasureKind.DRIVE, 5700.0, "The study's price of its drive."),
    _Quote("P1", MeasureKind.TRIM, 400.0, "Assumed."),
    _Quote("MAIN-2", MeasureKind.TRIM, 9e5, "Assumed."),
]


def add_savings(session: Session, now: datetime) -> None:
    stamp = Stamp(now)
    for quote in _QUOTES:
        values = {"investment": quote.investment, "source": quote.source}
        save_quote(session, require_asset(session, quote.tag), quote.kind, values, stamp)

    worn_pump = require_asset(session, "MAIN-1")
    [savings] = savings_of(session, now, asset_id=worn_pump.id)
    # The promise goes on the order that the wear alert raised.
    unplanned = [order for order in unfinished_orders(session, worn_pump.id) if not order.planned]
    for measure in savings.ranked:
        if measure.kind == MeasureKind.OVERHAUL:
            order_measure(session, measure, stamp, unplanned[0] if unplanned else None)
