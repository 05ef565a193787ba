"""Logging an inspection, with its readings, photos and the orders that it calls for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlmodel import Session, col, select

from analytics.signals import Signal
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import CLOCK_SLACK, Stamp, to_ms
from assetapp.maintenance.inspections.models import FailedCheck, Inspection
from assetapp.maintenance.inspections.rounds import note_visit
from assetapp.maintenance.inspections.templates import wordings
from assetapp.maintenance.work_orders.faults import report_fault
from assetapp.maintenance.work_orders.models import UNFINISHED, WorkOrder
from assetapp.maintenance.work_orders.service import comment, require_in_service
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments.service import Checked, attach
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.counters import Drop
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.quantities import in_order


@dataclass(frozen=True)
class Report:
    """An inspection as it was filled in. `answers` are as `Inspection` keeps them."""

    key: str
    at: datetime
    values: Mapping[Signal, float] = field(default_factory=dict)
    answers: Sequence[dict[str, Any]] = ()
    note: str = ""
    photos: Sequence[Checked] = ()
    drops: Mapping[Signal, Drop] = field(default_factory=dict)
    round_id: int | None = None


def find_inspection(session: Session, key: str) -> Inspection | None:
    return session.exec(select(Inspection).where(Inspection.key == key)).first()


def log_inspection(session: Session, asset: Asset, report: Report, stamp: Stamp) -> Inspection:
    with writing(session):
        if sent := find_inspection(session, report.key):
            return sent
        require_in_service(asset)
        if not (report.values or report.answers or report.note or report.photos):
            raise RefusedError(_("Enter a reading, a check or a note."))
        if report.at > stamp.at + CLOCK_SLACK:
            raise RefusedError(_("That time is in the future."), "at")
        batch = readings.record(
            session, asset.id, report.at, report.values, "inspection", stamp, report.drops
        )
        failures = [answer for answer in report.answers if answer.get("passed") is False]
        inspection = Inspection(
            key=report.key,
            asset_id=asset.id,
            round_id=report.round_id,
            at=report.at,
            received_at=stamp.at,
            user_id=stamp.user_id,
            note=report.note,
            answers=list(report.answers),
            failed=bool(failures),
            batch_id=batch.id if batch else None,
        )
        session.add(inspection)
        session.flush()
        for photo in report.photos:
            attach(session, photo, stamp, asset_id=asset.id, inspection_id=inspection.id)
        for answer in failures:
            _order_repair(session, inspection, answer, stamp)
        if report.round_id:
            note_visit(session, session.get_one(WorkOrder, report.round_id), stamp)
    return inspection


def _order_repair(
    session: Session, inspection: Inspection, answer: dict[str, Any], stamp: Stamp
) -> None:
    """One order for each failed check, however many rounds find it failed before it is mended."""
    label = answer["label"]
    # An order closed after the inspection was taken has dealt with it, though it is sent later.
    pending = col(WorkOrder.status).in_(UNFINISHED) | (col(WorkOrder.closed_at) > inspection.at)
    earlier = select(FailedCheck.label, WorkOrder).join(WorkOrder)
    earlier = earlier.where(WorkOrder.asset_id == inspection.asset_id, pending)
    alike = wordings(label)
    order = next((order for was, order in session.exec(earlier) if fold(was) in alike), None)
    found = "\n".join(filter(None, [answer.get("text"), inspection.note]))
    if order:
        comment(session, order, f"{_('The check failed again.')}\n{found}".strip(), stamp)
    else:
        title = _("Failed check: %(label)s", label=label)[:200]
        order = report_fault(
            session, {"asset_id": inspection.asset_id, "title": title, "description": found}, stamp
        )
    session.add(FailedCheck(inspection_id=inspection.id, label=label, order_id=order.id))


def repairs_of(session: Session, inspection: Inspection) -> dict[str, WorkOrder]:
    query = select(FailedCheck.label, WorkOrder).join(WorkOrder)
    return dict(session.exec(query.where(FailedCheck.inspection_id == inspection.id)).all())


def inspections_behind(session: Session, order: WorkOrder) -> Sequence[Inspection]:
    query = select(Inspection).join(FailedCheck).where(FailedCheck.order_id == order.id)
    return session.exec(query.order_by(col(Inspection.at))).all()


def readings_of(session: Session, inspection: Inspection) -> list[tuple[Point, Reading]]:
    """What stands at the inspection's time, so with any corrections made since."""
    query = select(Point, Reading).where(
        Point.asset_id == inspection.asset_id,
        col(Reading.point_id) == Point.id,
        Reading.time_ms == to_ms(inspection.at),
    )
    return sorted(session.exec(query), key=lambda pair: in_order(pair[0].signal))
