"""The form that starts, holds, completes, cancels or reopens a work order."""

from dataclasses import replace
from datetime import datetime

from flask import Blueprint, abort, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from analytics.signals import COUNTERS, Signal
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Field, Moment, Number, Text, Values
from assetapp.core.values.units import Dimension
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.parts.models import Stock
from assetapp.maintenance.work_orders.failures import failure_fields, item_and_downtime_fields
from assetapp.maintenance.work_orders.fields import EVENTS, MAX_LABOUR_S
from assetapp.maintenance.work_orders.models import OrderType, WorkOrder
from assetapp.maintenance.work_orders.steps import COMPLETE, STEPS, Step
from assetapp.plant.accounts.access import acting_user, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.readings.counters import drop_field
from assetapp.plant.readings.quantities import field_name, value_field
from assetapp.plant.results.meter import Meter
from assetapp.workflows.order_steps import service
from assetapp.workflows.order_steps.service import Completion

blueprint = Blueprint("order_steps", __name__)


@blueprint.route("/orders/<int:order_id>/steps/<name>", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def take_step(order_id: int, name: str) -> ResponseReturnValue:
    """Raises 404 for an unknown step, and 403 for one that needs a higher role."""
    order = load(WorkOrder, order_id)
    step = STEPS.get(name) or abort(404)
    if not acting_user().may(step.role):
        abort(403)

    now = stamp()
    fields: list[Field] = [_note_field(step)]
    suggested = {}
    questions = None
    if step is COMPLETE:
        questions = _CompletionQuestions(order, now.at)
        fields += questions.fields()
        if order.down_from and not order.down_until:
            suggested["down_until"] = now.at

    form = Form(fields, order, suggested=suggested)
    back = url_for("overview.order", order_id=order.id)
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            completion = questions.answers(form.values) if questions else None
            service.take_step(db(), order, step, now, form.values["note"], completion)
            flash(f"{order.number}: {EVENTS[step.event]}", "success")
            return redirect(back)
    return form.page(
        title=step.label,
        subtitle=f"{order.number} · {order.title}",
        intro=_reminder_of_parts(order) if step is COMPLETE else "",
        action=step.label,
        back=back,
    )


def _note_field(step: Step) -> Text:
    if step is COMPLETE:
        label = _("What was found and done")
    elif step.needs_reason:
        label = _("Reason")
    else:
        label = _("Note")
    return Text("note", label, longest=50_000, lines=3, required=step.needs_reason)


def _reminder_of_parts(order: WorkOrder) -> str:
    """A sentence that names the planned parts which were not issued, or nothing if all were."""
    issued_ids = {load(Stock, stock_id).part_id for stock_id in parts.issued_to(db(), order.id)}
    planned = parts.needed(db(), order.planned_parts)
    not_issued = [part.number for part, _quantity in planned if part.id not in issued_ids]
    if not not_issued:
        return ""
    return _("Planned, but not taken from stock: %(parts)s.", parts=", ".join(not_issued))


class _CompletionQuestions:
    """What is asked on completion: time spent, the counters, the item, and a failure's codes."""

    def __init__(self, order: WorkOrder, now: datetime) -> None:
        self._zone = order.asset.site.zone
        self._counters: dict[str, Signal] = {}  # by the name of the input
        for quantity in COUNTERS:
            counter = Meter(db(), order.asset, quantity, now).counter
            if counter:
                self._counters[field_name(counter.signal)] = counter.signal
        if order.type == OrderType.PREVENTIVE:
            self._failure_fields = item_and_downtime_fields(self._zone, order.type)
        else:
            self._failure_fields = failure_fields(self._zone, order.type)

    def fields(self) -> list[Field]:
        fields: list[Field] = [
            Moment(
                "finished_at",
                _("Finished at"),
                self._zone,
                hint=_("Leave empty for the present time."),
            ),
            Number(
                "labour_s",
                _("Your time on it"),
                Dimension.DURATION,
                low=0,
                high=MAX_LABOUR_S,
                hint=_("Only what is not logged on the order yet."),
            ),
        ]
        for name, signal in self._counters.items():
            counter = replace(value_field(name, signal), hint=_("Plans by use count on from this."))
            fields += [counter, drop_field(name)]
        return fields + self._failure_fields

    def answers(self, values: Values) -> Completion:
        counters = {}
        counter_drops = {}
        for name, signal in self._counters.items():
            if values[name] is not None:
                counters[signal] = values[name]
            counter_drops[signal] = values[f"{name}-drop"]
        return Completion(
            finished_at=values["finished_at"],
            labour_s=values["labour_s"],
            counters=counters,
            counter_drops=counter_drops,
            failure={field.name: values[field.name] for field in self._failure_fields},
        )
