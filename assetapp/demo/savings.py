"""The demo's quotes, and the saving that the worn pump's order promises."""

from datetime import datetime

from sqlmodel import Session

from assetapp.core.values.times import Stamp
from assetapp.engineering.savings.models import MeasureKind
from assetapp.engineering.savings.ranking import savings_of
from assetapp.engineering.savings.service import order_measure, save_quote
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.plant.assets.service import require_asset

_QUOTES = [
    ("P1", MeasureKind.DRIVE, 5700.0, "The study's price of its drive."),
    ("P1", MeasureKind.TRIM, 400.0, "Assumed."),
    ("MAIN-2", MeasureKind.TRIM, 9e5, "Assumed."),
]


def add_savings(session: Session, now: datetime) -> None:
    stamp = Stamp(now)
    for tag, kind, investment, source in _QUOTES:
        values = {"investment": investment, "source": source}
        save_quote(session, require_asset(session, tag), kind, values, stamp)
    worn = require_asset(session, "MAIN-1")
    [site] = savings_of(session, now, asset_id=worn.id)
    raised = (order for order in unfinished_orders(session, worn.id) if not order.planned)
    for measure in site.ranked:
        if measure.kind == MeasureKind.OVERHAUL:
            order_measure(session, measure, stamp, next(raised, None))
