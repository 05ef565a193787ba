"""A work order's page, and moving it along."""

from dataclasses import replace

from flask import abort, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from analytics.signals import COUNTERS
from assetapp.condition.health.repairs import repair_of
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Field, Moment, Number, Text, Values
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.engineering.savings.promises import ordered
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.inspections.rounds import require_walked
from assetapp.maintenance.inspections.service import inspections_behind
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.parts.models import Stock
from assetapp.maintenance.plans.service import plan_of, sweep
from assetapp.maintenance.work_orders import costs, service
from assetapp.maintenance.work_orders.failures import failure_fields
from assetapp.maintenance.work_orders.fields import EVENTS
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.attachments.service import attached
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.counters import drop_field
from assetapp.plant.readings.quantities import field_name, value_field
from assetapp.plant.results.meter import Meter
from assetapp.reporting.overview.blueprint import blueprint


@blueprint.get("/orders/<int:order_id>")
@requires(Role.VIEWER)
def order(order_id: int) -> ResponseReturnValue:
    session, order = db(), load(WorkOrder, order_id)
    issued = [
        (load(Stock, stock_id), *used)
        for stock_id, used in parts.issued_to(session, order.id).items()
    ]
    return render_template(
        "reporting/overview/order.html",
        order=order,
        plan=plan_of(session, order),
        alert=session.exec(select(Alert).where(Alert.order_id == order.id)).first(),
        promises=ordered(session, WorkOrder.id == order.id),
        repair=repair_of(session, order),
        inspections=inspections_behind(session, order),
        steps={
            n: s for n, s in service.STEPS.items() if order.status in s.sources and me().may(s.role)
        },
        history=service.history(session, order),
        events=EVENTS,
        names=user_names(session),
        needed=parts.needed(session, order.planned_parts),
        issued=issued,
        cost_lines=costs.lines_of(session, order),
        totals=costs.totals(session, WorkOrder.id == order.id),
        failure_fields=failure_fields(order.asset.site.zone, order.type),
        files=attached(session, order.asset_id, order.id),
    )


@blueprint.route("/orders/<int:order_id>/steps/<name>", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def take_step(order_id: int, name: str) -> ResponseReturnValue:
    """Raises 403 for a step that needs a higher role."""
    order, step = load(WorkOrder, order_id), service.STEPS.get(name) or abort(404)
    if not me().may(step.role):
        abort(403)
    plan, now = plan_of(db(), order), stamp()
    completing = step.target == OrderStatus.COMPLETED
    if completing:
        label = _("What was found and done")
    else:
        label = _("Reason") if step.needs_reason else _("Note")
    fields: list[Field] = [Text("note", label, longest=50_000, lines=3, required=step.needs_reason)]
    closing = _Closing(order) if completing else None
    suggested = (
        {"down_until": now.at} if closing and order.down_from and not order.down_until else {}
    )
    form = Form([*fields, *(closing.fields if closing else [])], order, suggested=suggested)
    back = url_for(".order", order_id=order.id)
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            service.advance(
                db(), order, step, now, form.values["note"], form.values.get("finished_at")
            )
            if closing:
                closing.save(form.values, now)
            if plan:
                sweep(db(), plan, now.at)
            flash(f"{order.number}: {EVENTS[step.event]}", "success")
            return redirect(back)
    return form.page(
        title=step.label,
        subtitle=f"{order.number} · {order.title}",
        intro=closing and closing.reminder,
        action=step.label,
        back=back,
    )


class _Closing:
    """What is asked on completion: time spent, the counters, the item, and a failure's codes."""

    def __init__(self, order: WorkOrder) -> None:
        self._order, now = order, stamp().at
        meters = (Meter(db(), order.asset, quantity, now) for quantity in COUNTERS)
        self._counters = {
            field_name(m.counter.signal): m.counter.signal for m in meters if m.counter
        }
        failure = failure_fields(order.asset.site.zone, order.type)
        self._failure = failure[2:] if order.type == OrderType.PREVENTIVE else failure
        hint = _("Only what is not logged on the order yet.")
        self.fields: list[Field] = [
            Moment(
                "finished_at",
                _("Finished at"),
                order.asset.site.zone,
                hint=_("Leave empty for the present time."),
            ),
            Number("labour_s", _("Your time on it"), Dimension.DURATION, 0, 3.6e6, hint=hint),
        ]
        for name, signal in self._counters.items():
            counter = replace(value_field(name, signal), hint=_("Plans by use count on from this."))
            self.fields += [counter, drop_field(name)]
        self.fields += self._failure

    @property
    def reminder(self) -> str:
        taken = {
            load(Stock, stock_id).part_id for stock_id in parts.issued_to(db(), self._order.id)
        }
        left = [
            p.number
            for p, _count in parts.needed(db(), self._order.planned_parts)
            if p.id not in taken
        ]
        return (
            _("Planned, but not taken from stock: %(parts)s.", parts=", ".join(left))
            if left
            else ""
        )

    def save(self, values: Values, now: Stamp) -> None:
        order, session = self._order, db()
        require_walked(session, order, values["note"])
        if values["labour_s"]:
            costs.add_labour(session, order, now.user_id, values["labour_s"], now)
        read = {s: values[name] for name, s in self._counters.items() if values[name] is not None}
        drops = {s: values[f"{name}-drop"] for name, s in self._counters.items()}
        readings.record(
            session, order.asset_id, values["finished_at"] or now.at, read, order.number, now, drops
        )
        service.edit_order(session, order, {f.name: values[f.name] for f in self._failure}, now)
