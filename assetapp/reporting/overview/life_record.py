"""All that has happened to an asset, in order."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlmodel import Session, col, func, select

from assetapp.core.database.audit import Change
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.listing import streamed
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert
from assetapp.maintenance.inspections.models import Inspection
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.fields import STATUSES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset, Curve
from assetapp.plant.readings.models import Point
from assetapp.reporting.overview.change_words import describe, record_name

KINDS = {
    "order": _l("Orders"),
    "inspection": _l("Inspections"),
    "alert": _l("Alerts"),
    "change": _l("Changes"),
}


@dataclass(frozen=True)
class Line:
    at: datetime
    kind: str
    record: Any


def _sources(asset: Asset) -> dict[str, tuple[Any, Any, Any]]:
    """For each kind of line: its table, the time that it is listed under, and which rows."""
    owned = (col(Change.table_name) == "asset") & (col(Change.record_id) == asset.id)
    for model in (Curve, Plan, Point):
        ids = select(model.id).where(model.asset_id == asset.id)
        owned |= (col(Change.table_name) == model.__name__.lower()) & col(Change.record_id).in_(ids)
    stands = (col(Alert.asset_id) == asset.id) & ABOUT_CONDITION & ~col(Alert.withdrawn)
    order_time = func.coalesce(WorkOrder.closed_at, WorkOrder.created_at)
    return {
        "order": (WorkOrder, order_time, WorkOrder.asset_id == asset.id),
        "inspection": (Inspection, Inspection.at, Inspection.asset_id == asset.id),
        "alert": (Alert, Alert.since, stands),
        "change": (Change, Change.at, owned),
    }


def lines_of(session: Session, asset: Asset, kind: str, most: int | None = None) -> Iterator[Line]:
    """The newest first, of one kind or of all, with at `most` so many of each."""

    def of_kind(name: str, model: Any, time: Any, condition: Any) -> Iterator[Line]:
        query = select(model, time).where(condition).order_by(time.desc()).limit(most)
        return (Line(at, name, record) for record, at in streamed(session, query))

    sources = _sources(asset).items()
    wanted = (of_kind(name, *one) for name, one in sources if kind == name or kind not in KINDS)
    return heapq.merge(*wanted, key=lambda line: line.at, reverse=True)


def in_words(line: Line) -> tuple[str, str]:
    """What happened, and the state that it is in."""
    record = line.record
    match line.kind:
        case "order":
            return f"{record.number} {record.title}", STATUSES[record.status]
        case "inspection":
            return record.note, _("Failed check") if record.failed else ""
        case "alert":
            state = _("Cleared") if record.cleared else wording.SEVERITIES[record.severity]
            said = f"{wording.KINDS[record.kind]}. {wording.summary(record)}"
            return said, _("False alarm") if record.false_alarm else state
    detailed = record.table_name in ("asset", "plan") and not record.created
    details = describe(record, None) if detailed else []
    return "; ".join([record_name(record.table_name), *details]), action(record)


def action(change: Change) -> str:
    return _("added") if change.created else _("removed") if change.removed else _("changed")
