"""Importing plans and work orders."""

from dataclasses import replace
from datetime import datetime

from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.database.audit import differences
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Choice, Moment, Number, Text, Values
from assetapp.core.values.times import in_zone
from assetapp.gateways.imports.records import ASSET, Records, Rows, require, take_values
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.parts.service import parse_needs
from assetapp.maintenance.plans.fields import PLAN_FIELDS
from assetapp.maintenance.plans.service import find_plan, save_plan
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders import service as orders
from assetapp.maintenance.work_orders.failures import FAILURE_FIELDS
from assetapp.maintenance.work_orders.fields import NUMBER, ORDER_FIELDS, RESTRICTED, STATUSES
from assetapp.maintenance.work_orders.models import OrderCost, OrderStatus, WorkOrder
from assetapp.plant.accounts.service import find_user
from assetapp.plant.assets.models import Asset
from assetapp.workflows.order_steps.history import PastOrder, add_past_order, update_from_past

_ASSIGNEE = Text("assignee_id", _l("Assigned to"), header="assignee")
# An export spells out each quantity, so it can be longer than what the form takes.
_PARTS = replace(PARTS_NEEDED, longest=100_000)
_STATUS = Choice("status", _l("Status"), STATUSES, header="status")
_COMPLETED = Moment("completed", _l("Completed"), header="completed")
_CREATED = Moment("created_at", _l("Created"), header="created")
_LABOUR_COST = Number("labour cost", _l("Labour cost"), header="labour cost")
_COSTS = [
    _LABOUR_COST,
    Number("material cost", _l("Material cost"), header="material cost"),
    Number("other cost", _l("Other cost"), header="other cost"),
]


def _look_up_names(rows: Rows, values: Values) -> None:
    """Replace an e-mail address and part numbers with the ids of the records that they name."""
    if "planned_parts" in values:
        values["planned_parts"] = parse_needs(rows.session, values["planned_parts"])
    if email := values.get("assignee_id"):
        user = find_user(rows.session, email)
        if user is None:
            raise RefusedError(_("%(email)s has no account.", email=email), "assignee_id")
        values["assignee_id"] = user.id


def save_plans(rows: Rows) -> None:
    """Store the plans. Their orders come with the next run of the jobs."""
    saved_ids: set[int] = set()
    for row_number, values in rows.good:
        with rows.saving(row_number):
            values["asset_id"] = rows.asset_of(values).id
            require(values, "task", "every")
            _look_up_names(rows, values)
            plan = find_plan(rows.session, values["asset_id"], values["task"])
            if plan and plan.id in saved_ids:
                raise RefusedError(_("An earlier row has the same asset and task."), "task")
            changed = bool(differences(plan, values))
            saved = save_plan(rows.session, plan, values, rows.stamp)
            saved_ids.add(saved.id)
            rows.count(new=plan is None, changed=changed)


def save_orders(rows: Rows) -> None:
    saved_ids: set[int] = set()
    # Numbered rows go first, so that a number given out here is not one that the file uses.
    numbered_first = sorted(rows.good, key=lambda row: "number" not in row[1])
    for row_number, values in numbered_first:
        with rows.saving(row_number):
            order = _save_order(rows, values, saved_ids)
            saved_ids.add(order.id)


def _save_order(rows: Rows, values: Values, saved_ids: set[int]) -> WorkOrder:
    asset = rows.asset_of(values)
    amounts = take_values(values, _COSTS)
    past = _past_order(rows, asset, values)
    if "number" in past.values:
        stored = _order_by_number(rows, asset, past.values["number"], saved_ids)
    else:
        stored = _order_like(rows, asset, past, saved_ids)

    undated = past.status == OrderStatus.COMPLETED and past.finished_at is None
    if undated and past.changes_status_of(stored):
        rows.source.warn(_("Completed orders with no date are recorded as completed today."))
    try:
        if stored:
            order = stored
            changed = update_from_past(rows.session, order, past, rows.stamp)
        else:
            require(past.values, "title")
            order = add_past_order(rows.session, asset.id, past, rows.stamp)
            changed = True
    except RefusedError as error:
        column = _COMPLETED.name if error.field == "finished_at" else error.field
        raise RefusedError(str(error), column) from None

    changed |= _set_costs(rows, order, amounts)
    rows.count(new=stored is None, changed=changed)
    return order


def _past_order(rows: Rows, asset: Asset, values: Values) -> PastOrder:
    """What a row says. A time with no offset is on the site's clock."""
    _look_up_names(rows, values)
    for name, value in values.items():
        if isinstance(value, datetime):
            values[name] = in_zone(value, asset.site.zone, rows.source.options.repeated_hour)
    finished_at = values.pop(_COMPLETED.name, None)
    created_at = values.pop(_CREATED.name, None)
    status = values.pop(_STATUS.name, OrderStatus.COMPLETED if finished_at else None)
    if finished_at and status != OrderStatus.COMPLETED:
        raise RefusedError(_("Only a completed order has a date of completion."), _COMPLETED.name)
    return PastOrder(
        values=values,
        status=status,
        created_at=created_at,
        finished_at=finished_at,
        source=rows.source.name,
    )


def _order_by_number(
    rows: Rows, asset: Asset, number: str, saved_ids: set[int]
) -> WorkOrder | None:
    order = orders.find_order(rows.session, number)
    if order and order.id in saved_ids:
        raise RefusedError(_("An earlier row has the same number."), "number")
    if order and order.asset_id != asset.id:
        raise RefusedError(_("That order is for %(tag)s.", tag=order.asset.tag), "number")
    return order


def _order_like(rows: Rows, asset: Asset, past: PastOrder, saved_ids: set[int]) -> WorkOrder | None:
    """The first order with the same asset, title and due date that no earlier row has taken."""
    due = past.values.get("due")
    alike = select(WorkOrder).where(
        WorkOrder.asset_id == asset.id,
        WorkOrder.title == past.values.get("title"),
        WorkOrder.due == due,
    )
    for order in rows.session.exec(alike.order_by(col(WorkOrder.id))).all():
        # With no due date, the same job done on another day is another order.
        done_another_day = past.finished_at and order.closed_at not in (None, past.finished_at)
        if order.id in saved_ids or (due is None and done_another_day):
            continue
        return order
    return None


def _set_costs(rows: Rows, order: WorkOrder, amounts: dict[str, float]) -> bool:
    """Keep one cost line for each column, so that importing again adds nothing.

    Returns whether any amount differed.
    """
    if not amounts:
        return False
    line_by_name = {line.description: line for line in costs.lines_of(rows.session, order)}
    changed = False
    for name, amount in amounts.items():
        if amount == 0 and name not in line_by_name:
            continue
        line = line_by_name.get(name) or OrderCost(
            order_id=order.id,
            at=order.closed_at or order.created_at,
            description=name,
            labour_s=0.0 if name == _LABOUR_COST.name else None,
        )
        if audit.save(rows.session, line, {"amount": amount}, rows.stamp):
            changed = True
    return changed


PLANS = Records([ASSET, *PLAN_FIELDS, _PARTS, _ASSIGNEE], ["asset", "task", "every"], save_plans)
ORDERS = Records(
    [
        NUMBER,
        ASSET,
        *ORDER_FIELDS[:2],
        _STATUS,
        *ORDER_FIELDS[2:],
        _COMPLETED,
        _ASSIGNEE,
        _PARTS,
        RESTRICTED,
        *FAILURE_FIELDS,
    ],
    ["asset"],
    save_orders,
    also=[_CREATED, *_COSTS],
)
