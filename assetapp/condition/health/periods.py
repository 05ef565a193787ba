"""When normal behaviour is learned afresh: in a period declared healthy, or after a repair."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.condition.baseline import LEAST_READINGS, Period
from assetapp.condition.health.models import LearningRestart
from assetapp.core.database import audit
from assetapp.core.database.tables import table_of
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, to_ms
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.models import Point, Reading

# Renewing one of these changes how a pump delivers.
_HYDRAULIC_ITEMS = ("pump", "impeller", "liner", "casing")
# Renewing one of these changes only its vibration and temperatures.
_MECHANICAL_ITEMS = ("radial bearing", "thrust bearing", "shaft", "coupling", "support", "motor")


def declared(session: Session, asset_id: int) -> Sequence[LearningRestart]:
    """The periods in which the asset was declared healthy, in order of their start."""
    query = select(LearningRestart).where(LearningRestart.asset_id == asset_id)
    return session.exec(query.order_by(col(LearningRestart.start))).all()


def declare(
    session: Session, asset: Asset, start: datetime, end: datetime | None, stamp: Stamp
) -> None:
    """Declare the asset healthy from a time on. This replaces any period that starts later."""
    if start > stamp.at:
        raise RefusedError(_("That day is in the future."), "start")
    if end and end <= start:
        raise RefusedError(_("The period ends before it begins."), "end")
    with writing(session):
        if end and end <= stamp.at:
            _require_enough_readings(session, asset, start, end)
        for restart in declared(session, asset.id):
            if restart.start >= start:
                audit.remove(session, restart, stamp)
        audit.save(session, LearningRestart(asset_id=asset.id, start=start, end=end), {}, stamp)


def _require_enough_readings(
    session: Session, asset: Asset, start: datetime, end: datetime
) -> None:
    """Refuse a period in which no point has enough readings to learn from."""
    counts_by_point = (
        select(sa.func.count())
        .select_from(Reading)
        .join(Point)
        .where(Point.asset_id == asset.id, col(Reading.time_ms).between(to_ms(start), to_ms(end)))
        .group_by(col(Point.id))
    )
    count = max(session.exec(counts_by_point), default=0)
    if count < LEAST_READINGS:
        message = _(
            "That period has %(count)s readings, and it takes %(least)s. Make it longer.",
            count=count,
            least=LEAST_READINGS,
        )
        raise RefusedError(message, "end")


def periods_by_asset(
    session: Session, now: datetime, asset_id: int | None = None
) -> dict[int, list[Period]]:
    """The learning periods that have begun by `now`, in order, for one asset or for all."""
    by_asset: dict[int, set[Period]] = defaultdict(set)
    for owner_id, period in _declared_periods(session, now, asset_id):
        by_asset[owner_id].add(period)
    for owner_id, period in _repair_periods(session, now, asset_id):
        by_asset[owner_id].add(period)
    return {owner_id: sorted(periods, key=_in_order) for owner_id, periods in by_asset.items()}


def _in_order(period: Period) -> tuple[int, bool, bool]:
    """A sort key. Of two repairs at one time, the wider comes last and so prevails."""
    return period.start_ms, period.repair, not period.mechanical_only


def _declared_periods(
    session: Session, now: datetime, asset_id: int | None
) -> Iterator[tuple[int, Period]]:
    query = select(LearningRestart).where(LearningRestart.start <= now)
    if asset_id is not None:
        query = query.where(LearningRestart.asset_id == asset_id)
    for restart in session.exec(query):
        end_ms = to_ms(restart.end) if restart.end else None
        yield restart.asset_id, Period(to_ms(restart.start), end_ms)


def _repair_periods(
    session: Session, now: datetime, asset_id: int | None
) -> Iterator[tuple[int, Period]]:
    # The bare table, as a repair counts whether or not this user may see its order.
    order = table_of(WorkOrder).columns
    query = sa.select(order.asset_id, order.closed_at, order.failed_item).where(
        order.status == OrderStatus.COMPLETED,
        order.failed_item.in_([*_HYDRAULIC_ITEMS, *_MECHANICAL_ITEMS]),
        order.closed_at <= now,
    )
    if asset_id is not None:
        query = query.where(order.asset_id == asset_id)
    for owner_id, closed_at, item in session.connection().execute(query):
        mechanical_only = item in _MECHANICAL_ITEMS
        yield owner_id, Period(to_ms(closed_at), repair=True, mechanical_only=mechanical_only)
