"""Starting, holding, completing, cancelling and reopening a work order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from sqlmodel import Session

from analytics.signals import Signal
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.rounds import stops_left
from assetapp.maintenance.plans.service import plan_of
from assetapp.maintenance.work_orders.costs import add_labour
from assetapp.maintenance.work_orders.fields import STATUSES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.maintenance.work_orders.service import save_details, save_status
from assetapp.maintenance.work_orders.steps import COMPLETE, START, Step
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.counters import Drop
from assetapp.workflows.orders.assigning import assign_order, tell_assignee
from assetapp.workflows.plans.sweep import sweep


@dataclass(frozen=True, kw_only=True)
class Completion:
    """What may be recorded when an order is completed. All of it is optional."""

    finished_at: datetime | None = None  # if the work ended before it is recorded
    labour_s: float | None = None  # of the user who completes it
    counters: Mapping[Signal, float] = field(default_factory=dict)  # run hours and starts
    counter_drops: Mapping[Signal, Drop] = field(default_factory=dict)
    failure: Values = field(default_factory=dict)  # the failure codes and the downtime


def take_step(
    session: Session,
    order: WorkOrder,
    step: Step,
    stamp: Stamp,
    note: str = "",
    completion: Completion | None = None,
    *,
    as_history: bool = False,
) -> None:
    """Change an order's status, with all that follows. `completion` goes with `COMPLETE` alone.

    A step that is loaded `as_history` has already happened, in another system or on paper:

    - It may lead from any status to any other, as the steps between were not recorded.
    - It needs no reason, no ticked checklist and no inspected stops.
    - Starting does not give the order to the user who loads it.
    - The order's plan moves on at the next run of the jobs, which may be replaying the past.

    Nothing else is skipped. In particular, no work may have ended in the future.
    """
    completion = completion or Completion()
    with writing(session):
        if not as_history:
            _check_step(session, order, step, note)
        if completion.finished_at and completion.finished_at > stamp.at:
            raise RefusedError(_("That time is in the future."), "finished_at")

        if step is START and order.assignee_id is None and not as_history:
            assign_order(session, order, stamp.user_id, stamp)
        was_closed = not order.unfinished
        save_status(session, order, step, stamp, note, completion.finished_at)
        if step is COMPLETE:
            _record_completion(session, order, completion, stamp)
        if was_closed and order.unfinished:
            tell_assignee(session, order, stamp)

        plan = None if as_history else plan_of(session, order)
        if plan:
            sweep(session, plan, stamp.at)


def _check_step(session: Session, order: WorkOrder, step: Step, note: str) -> None:
    """Refuse a step that does not fit the order's status, or that lacks a note which it needs."""
    if order.status not in step.sources:
        raise RefusedError(
            _(
                "That cannot be done: %(number)s is now “%(status)s”.",
                number=order.number,
                status=STATUSES[order.status],
            )
        )
    if note:
        return
    if step.needs_reason:
        raise RefusedError(_("Give the reason."), "note")
    if step is COMPLETE:
        _require_all_done(session, order)


def _require_all_done(session: Session, order: WorkOrder) -> None:
    if not all(order.steps.values()):
        raise RefusedError(_("Some steps are not ticked. Tick them, or say why not."), "note")
    missed_stops = stops_left(session, order)
    if missed_stops:
        tags = ", ".join(stop.asset.tag for stop in missed_stops)
        raise RefusedError(_("%(tags)s not inspected. Say why.", tags=tags), "note")


def _record_completion(
    session: Session, order: WorkOrder, completion: Completion, stamp: Stamp
) -> None:
    if completion.labour_s:
        add_labour(session, order, stamp.user_id, completion.labour_s, stamp)
    if completion.counters:
        read_at = completion.finished_at or stamp.at
        readings.record(
            session,
            order.asset_id,
            read_at,
            completion.counters,
            order.number,
            stamp,
            completion.counter_drops,
        )
    save_details(session, order, completion.failure, stamp)
