"""All that has happened to an asset, in order."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from sqlmodel import Session, col, func, select

from assetapp.core.database.audit import Change
from assetapp.core.database.tables import table_of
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
    """An entry of the life record. `kind` is a key of `KINDS`, and gives the type of `record`."""

    at: datetime
    kind: str
    record: Any


class Description(NamedTuple):
    what: str
    state: str


class _Source(NamedTuple):
    """Where the lines of one kind come from."""

    model: Any
    time: Any  # the SQL expression that a record is listed under
    condition: Any


def lines_of(
    session: Session, asset: Asset, kind: str = "", limit: int | None = None
) -> Iterator[Line]:
    """An asset's lines, the newest first, with at most `limit` of each kind.

    If `kind` is not one of `KINDS`, the lines of all kinds are given.
    """
    sources = _sources(asset)
    kinds = [kind] if kind in KINDS else list(KINDS)
    streams = [_lines_from(session, name, sources[name], limit) for name in kinds]
    return heapq.merge(*streams, key=lambda line: line.at, reverse=True)


def _lines_from(session: Session, kind: str, source: _Source, limit: int | None) -> Iterator[Line]:
    query = select(source.model, source.time).where(source.condition)
    newest_first = query.order_by(source.time.desc()).limit(limit)
    return (Line(at, kind, record) for record, at in streamed(session, newest_first))


def _sources(asset: Asset) -> dict[str, _Source]:
    order_time = func.coalesce(WorkOrder.closed_at, WorkOrder.created_at)
    is_listed_alert = (col(Alert.asset_id) == asset.id) & ABOUT_CONDITION & ~col(Alert.withdrawn)
    return {
        "order": _Source(WorkOrder, order_time, WorkOrder.asset_id == asset.id),
        "inspection": _Source(Inspection, Inspection.at, Inspection.asset_id == asset.id),
        "alert": _Source(Alert, Alert.since, is_listed_alert),
        "change": _Source(Change, Change.at, _is_change_to(asset)),
    }


def _is_change_to(asset: Asset) -> Any:
    """The SQL condition for changes to an asset, and to its curves, plans and limits."""
    condition = (col(Change.table_name) == "asset") & (col(Change.record_id) == asset.id)
    for model in (Curve, Plan, Point):
        table = table_of(model).name
        record_ids = select(model.id).where(model.asset_id == asset.id)
        condition |= (col(Change.table_name) == table) & col(Change.record_id).in_(record_ids)
    return condition


def in_words(line: Line) -> Description:
    """What happened, and the state that it is in."""
    record = line.record
    match line.kind:
        case "order":
            return Description(f"{record.number} {record.title}", STATUSES[record.status])
        case "inspection":
            return Description(record.note, _("Failed check") if record.failed else "")
        case "alert":
            what = f"{wording.KINDS[record.kind]}. {wording.summary(record)}"
            return Description(what, _alert_state(record))
        case _:
            words = [record_name(record.table_name)]
            if has_details(record):
                words += describe(record, max_length=None)
            return Description("; ".join(words), action(record))


def _alert_state(alert: Alert) -> str:
    if alert.false_alarm:
        return _("False alarm")
    if alert.cleared:
        return _("Cleared")
    return wording.SEVERITIES[alert.severity]


def has_details(change: Change) -> bool:
    """Whether the life record lists the values of a change, as well as the fact of it."""
    return change.table_name in ("asset", "plan") and not change.created


def action(change: Change) -> str:
    if change.created:
        return _("added")
    if change.removed:
        return _("removed")
    return _("changed")
