"""Logging an inspection: its readings and photos, the repairs that it calls for, and its round."""

from typing import Any

from sqlmodel import Session, col, select

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import CLOCK_SLACK, Stamp
from assetapp.maintenance.inspections.models import FailedCheck, Inspection
from assetapp.maintenance.inspections.queries import find_inspection
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.maintenance.inspections.rounds import stops_left, visits
from assetapp.maintenance.inspections.templates import wordings
from assetapp.maintenance.work_orders.faults import report_fault
from assetapp.maintenance.work_orders.models import UNFINISHED, EventKind, OrderStatus, WorkOrder
from assetapp.maintenance.work_orders.service import log_event, require_in_service
from assetapp.maintenance.work_orders.steps import COMPLETE, START
from assetapp.maintenance.work_orders.visibility import including_restricted
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments.service import attach
from assetapp.plant.readings import service as readings
from assetapp.workflows.order_steps.service import Completion, take_step

_MAX_TITLE_LENGTH = 200


def log_inspection(
    session: Session, asset: Asset, report: InspectionReport, stamp: Stamp
) -> Inspection:
    """Store an inspection. If its key is already stored, that one is returned and nothing added."""
    with writing(session):
        if already_sent := find_inspection(session, report.key):
            return already_sent
        _check_report(asset, report, stamp)

        batch = readings.record(
            session, asset.id, report.at, report.values, "inspection", stamp, report.drops
        )
        failed_answers = [answer for answer in report.answers if answer.get("passed") is False]
        inspection = Inspection(
            key=report.key,
            asset_id=asset.id,
            round_id=report.round_id,
            at=report.at,
            received_at=stamp.at,
            user_id=stamp.user_id,
            note=report.note,
            answers=list(report.answers),
            failed=bool(failed_answers),
            batch_id=batch.id if batch else None,
        )
        session.add(inspection)
        session.flush()

        for photo in report.photos:
            attach(session, photo, stamp, asset_id=asset.id, inspection_id=inspection.id)
        for answer in failed_answers:
            _order_repair(session, inspection, answer, stamp)
        if report.round_id:
            _advance_round(session, report.round_id, stamp)
    return inspection


def _check_report(asset: Asset, report: InspectionReport, stamp: Stamp) -> None:
    require_in_service(asset)
    if not (report.values or report.answers or report.note or report.photos):
        raise RefusedError(_("Enter a reading, a check or a note."))
    if report.at > stamp.at + CLOCK_SLACK:
        raise RefusedError(_("That time is in the future."), "at")


def _order_repair(
    session: Session, inspection: Inspection, answer: dict[str, Any], stamp: Stamp
) -> None:
    """Keep one order for a failed check, however many rounds find it before it is mended."""
    label = answer["label"]
    remarks = "\n".join(filter(None, [answer.get("text"), inspection.note]))
    order_id = _pending_repair_id(session, inspection, label)
    if order_id is None:
        values = {
            "asset_id": inspection.asset_id,
            "title": _("Failed check: %(label)s", label=label)[:_MAX_TITLE_LENGTH],
            "description": remarks,
        }
        order_id = report_fault(session, values, stamp).id
    else:
        note = f"{_('The check failed again.')}\n{remarks}".strip()
        log_event(session, order_id, EventKind.COMMENTED, stamp, note)
    session.add(FailedCheck(inspection_id=inspection.id, label=label, order_id=order_id))


def _pending_repair_id(session: Session, inspection: Inspection, label: str) -> int | None:
    """The order that already deals with this check, even if the inspector may not see it."""
    # An inspection may be sent long after it was taken. An order closed since has dealt with it.
    pending = col(WorkOrder.status).in_(UNFINISHED) | (col(WorkOrder.closed_at) > inspection.at)
    query = (
        select(FailedCheck.label, FailedCheck.order_id)
        .join(WorkOrder)
        .where(WorkOrder.asset_id == inspection.asset_id, pending)
    )
    same_check = wordings(label)
    for earlier_label, order_id in session.exec(including_restricted(query)).all():
        if normalise_name(earlier_label) in same_check:
            return order_id
    return None


def _advance_round(session: Session, round_id: int, stamp: Stamp) -> None:
    """The first inspection starts a round, and the last completes it as of when it was taken."""
    # The round may have been restricted while the sheet waited on a phone. The visit still counts.
    query = including_restricted(select(WorkOrder).where(WorkOrder.id == round_id))
    order = session.exec(query).one()
    if order.status == OrderStatus.OPEN:
        take_step(session, order, START, stamp)
    if order.unfinished and not stops_left(session, order):
        last_visit_at = max(visit.at for visit in visits(session, order).values())
        completion = Completion(finished_at=min(last_visit_at, stamp.at))
        take_step(session, order, COMPLETE, stamp, _("Every stop was inspected."), completion)
