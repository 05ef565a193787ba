"""When normal behaviour is learned afresh: on somebody's word, or after a repair."""

from collections import defaultdict
from collections.abc import Sequence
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

# Renewing one of these changes how a pump delivers, and one of the others only how it runs.
_HYDRAULIC_ITEMS = ("pump", "impeller", "liner", "casing")
_MECHANICAL_ITEMS = ("radial bearing", "thrust bearing", "shaft", "coupling", "support", "motor")


def declared(session: Session, asset_id: int) -> Sequence[LearningRestart]:
    query = select(LearningRestart).where(LearningRestart.asset_id == asset_id)
    return session.exec(query.order_by(col(LearningRestart.start))).all()


def declare(
    session: Session, asset: Asset, start: datetime, end: datetime | None, stamp: Stamp
) -> None:
    """Vouch for the asset from a time on. It takes the place of later periods."""
    if start > stamp.at:
        raise RefusedError(_("That day is in the future."), "start")
    if end and end <= start:
        raise RefusedError(_("The period ends before it begins."), "end")
    with writing(session):
        if (
            end
            and end <= stamp.at
            and (count := _readings_in(session, asset, start, end)) < LEAST_READINGS
        ):
            message = _(
                "That period has %(count)s readings, and it takes %(least)s. Make it longer.",
                count=count,
                least=LEAST_READINGS,
            )
            raise RefusedError(message, "end")
        for restart in declared(session, asset.id):
            if restart.start >= start:
                audit.remove(session, restart, stamp)
        audit.save(session, LearningRestart(asset_id=asset.id, start=start, end=end), {}, stamp)


def _readings_in(session: Session, asset: Asset, start: datetime, end: datetime) -> int:
    """Of the point that has the most."""
    query = (
        select(sa.func.count()).select_from(Reading).join(Point).where(Point.asset_id == asset.id)
    )
    query = query.where(col(Reading.time_ms).between(to_ms(start), to_ms(end)))
    return max(session.exec(query.group_by(col(Point.id))), default=0)


def periods_by_asset(
    session: Session, now: datetime, asset_id: int | None = None
) -> dict[int, list[Period]]:
    """Of one asset or of all, in order of their start."""
    restarts = select(LearningRestart).where(LearningRestart.start <= now)
    # The bare table, as a repair counts whether or not this user may see its order.
    order = table_of(WorkOrder).c
    repairs = sa.select(order.asset_id, order.closed_at, order.failed_item).where(
        order.status == OrderStatus.COMPLETED,
        order.failed_item.in_([*_HYDRAULIC_ITEMS, *_MECHANICAL_ITEMS]),
        order.closed_at <= now,
    )
    if asset_id is not None:
        restarts = restarts.where(LearningRestart.asset_id == asset_id)
        repairs = repairs.where(order.asset_id == asset_id)

    found: dict[int, set[Period]] = defaultdict(set)
    for one in session.exec(restarts):
        found[one.asset_id].add(Period(to_ms(one.start), to_ms(one.end) if one.end else None))
    for owner_id, closed_at, item in session.connection().execute(repairs):
        found[owner_id].add(Period(to_ms(closed_at), None, True, item in _MECHANICAL_ITEMS))
    # Of two repairs at one time, the wider comes last and so prevails.
    return {
        owner_id: sorted(own, key=lambda p: (p.start_ms, p.repair, not p.mechanical_only))
        for owner_id, own in found.items()
    }
