"""When assets are out of service. This is the same for every user, whatever orders they see."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.reliability.spans import covered_s
from assetapp.core.language.i18n import _
from assetapp.maintenance.work_orders.models import UNFINISHED, WorkOrder
from assetapp.maintenance.work_orders.visibility import including_restricted
from assetapp.plant.assets.models import Asset

_FACTS_OF_A_STOP = ("id", "asset_id", "type", "status", "closed_at", "down_from", "down_until")


def stopped_asset_ids(session: Session, now: datetime) -> set[int]:
    """The assets that an unfinished order keeps out of service."""
    query = select(WorkOrder.asset_id).where(
        col(WorkOrder.status).in_(UNFINISHED),
        col(WorkOrder.down_from) <= now,
        col(WorkOrder.down_until).is_(None),
    )
    return set(session.exec(including_restricted(query)))


def downtime_s(session: Session, asset_id: int) -> float:
    """The length of an asset's stops that have ended. Two jobs in one stop count once."""
    query: Any = select(WorkOrder.down_from, WorkOrder.down_until).where(
        WorkOrder.asset_id == asset_id, col(WorkOrder.down_until).is_not(None)
    )
    return covered_s((start, end) for start, end in session.exec(including_restricted(query)))


def hidden_stops(session: Session, condition: Any) -> list[WorkOrder]:
    """A stand-in for each order that meets a condition, has a stop, and is hidden from the user.

    It has the order's asset, type, status and times, but no number and none of its text. It is
    not part of the session.
    """
    restricted_stop = (condition, col(WorkOrder.restricted), col(WorkOrder.down_from).is_not(None))
    visible_ids = set(session.exec(select(WorkOrder.id).where(*restricted_stop)))
    facts = sa.select(*(getattr(WorkOrder, name) for name in _FACTS_OF_A_STOP))
    stand_ins = []
    for row in session.execute(including_restricted(facts.where(*restricted_stop))).all():
        if row.id not in visible_ids:
            asset = session.get_one(Asset, row.asset_id)
            stand_ins.append(
                WorkOrder(**row._asdict(), asset=asset, number="", title=_("Restricted"))
            )
    return stand_ins
