"""Importing plans and work orders."""

from datetime import datetime

from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.database.audit import differences
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Choice, Moment, Number, Text, Values
from assetapp.core.values.times import in_zone
from assetapp.gateways.imports.records import ASSET, Records, Rows, require
from assetapp.maintenance.parts.fields import PARTS_NEEDED
from assetapp.maintenance.parts.service import parse_needs
from assetapp.maintenance.plans.fields import PLAN_FIELDS
from assetapp.maintenance.plans.service import find_plan, save_plan
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders import service as orders
from assetapp.maintenance.work_orders.failures import FAILURE_FIELDS
from assetapp.maintenance.work_orders.fields import ORDER_FIELDS, RESTRICTED, STATUSES
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderCost, OrderStatus, WorkOrder
from assetapp.plant.accounts.service import find_user
from assetapp.plant.assets.models import Asset

_ASSIGNEE = Text("assignee_id", _l("Assigned to"), header="assignee")
_NUMBER = Text("number", _l("Number"), header="number", longest=40)
_STATUS = Choice("status", _l("Status"), STATUSES, header="status")
_COMPLETED = Moment("completed", _l("Completed"), header="completed")
_CREATED = Moment("created_at", _l("Created"), header="created")
_COSTS = [
    Number("labour cost", _l("Labour cost"), header="labour cost"),
    Number("material cost", _l("Material cost"), header="material cost"),
    Number("other cost", _l("Other cost"), header="other cost"),
]


def _look_up(rows: Rows, values: Values) -> None:
    """Turn an e-mail address and part numbers into the records that they name."""
    if "planned_parts" in values:
        values["planned_parts"] = parse_needs(rows.session, values["planned_parts"])
    if email := values.get("assignee_id"):
        if (user := find_user(rows.session, email)) is None:
            raise RefusedError(_("%(email)s has no account.", email=email), "assignee_id")
        values["assignee_id"] = user.id


def save_plans(rows: Rows) -> None:
    seen: set[int] = set()
    for number, values in rows.good:
        with rows.saving(number):
            values["asset_id"] = rows.asset_of(values).id
            require(values, "task", "every")
            _look_up(rows, values)
            plan = find_plan(rows.session, values["asset_id"], values["task"])
            if plan and plan.id in seen:
                raise RefusedError(_("An earlier row has the same asset and task."), "task")
            changed = bool(differences(plan, values))
            seen.add(save_plan(rows.session, plan, values, rows.stamp).id)
            rows.count(new=plan is None, changed=changed)


def save_orders(rows: Rows) -> None:
    seen: set[int] = set()
    # Numbered rows go first, so that a number given out here is not one that the file uses.
    for number, values in sorted(rows.good, key=lambda row: "number" not in row[1]):
        with rows.saving(number):
            asset = rows.asset_of(values)
            _look_up(rows, values)
            values |= {
                k: in_zone(v, asset.site.zone, rows.source.options.repeated_hour)
                for k, v in values.items()
                if isinstance(v, datetime)
            }
            status, completed = _status_of(values)
            created_at = values.pop("created_at", None)
            amounts = {one.name: values.pop(one.name) for one in _COSTS if one.name in values}
            order = _find_order(rows, values, asset, seen, completed)
            if new := order is None:
                require(values, "title")
                order = orders.create_order(
                    rows.session, {**values, "asset_id": asset.id}, rows.stamp
                )
                order.created_at = created_at or min(
                    completed or order.created_at, order.created_at
                )
            assert order is not None
            edited = orders.edit_order(rows.session, order, values, rows.stamp)
            moved = _move(rows, order, status, completed)
            costed = _set_costs(rows, order, amounts)
            seen.add(order.id)
            rows.count(new=new, changed=edited or moved or costed)


def _status_of(values: Values) -> tuple[OrderStatus | None, datetime | None]:
    """Take the status and the time of completion out of a row."""
    completed = values.pop("completed", None)
    status = values.pop("status", OrderStatus.COMPLETED if completed else None)
    if completed and status != OrderStatus.COMPLETED:
        raise RefusedError(_("Only a completed order has a date of completion."), "completed")
    return status, completed


def _set_costs(rows: Rows, order: WorkOrder, amounts: dict[str, float]) -> bool:
    """Each column has one line of its own name, so that importing again adds nothing."""
    lines = costs.lines_of(rows.session, order) if amounts else ()
    stored, changed = {line.description: line for line in lines}, False
    for name, amount in amounts.items():
        if amount or name in stored:
            line = stored.get(name) or OrderCost(
                order_id=order.id,
                at=order.closed_at or order.created_at,
                description=name,
                labour_s=0.0 if name == "labour cost" else None,
            )
            changed |= bool(audit.save(rows.session, line, {"amount": amount}, rows.stamp))
    return changed


def _find_order(
    rows: Rows, values: Values, asset: Asset, seen: set[int], completed: datetime | None
) -> WorkOrder | None:
    """By its number; with none, the first alike that no earlier row has taken."""
    if "number" not in values:
        alike = select(WorkOrder).where(
            WorkOrder.asset_id == asset.id,
            WorkOrder.title == values.get("title"),
            WorkOrder.due == values.get("due"),
        )
        found = rows.session.exec(alike.order_by(col(WorkOrder.id))).all()
        # With no due date, the same job done on another day is another order.
        done = (None, completed) if completed and "due" not in values else None
        free = (o for o in found if o.id not in seen and (not done or o.closed_at in done))
        return next(free, None)
    order = orders.find_order(rows.session, values["number"])
    if order and order.id in seen:
        raise RefusedError(_("An earlier row has the same number."), "number")
    if order and order.asset_id != asset.id:
        raise RefusedError(_("That order is for %(tag)s.", tag=order.asset.tag), "number")
    return order


def _move(
    rows: Rows, order: WorkOrder, status: OrderStatus | None, completed: datetime | None
) -> bool:
    if status is None or (status == order.status and completed in (None, order.closed_at)):
        return False
    if status == OrderStatus.COMPLETED and completed is None:
        rows.source.warn(_("Completed orders with no date are recorded as completed today."))
    step = next(step for step in orders.STEPS.values() if step.target == status)
    order.for_shutdown = False
    order.status, order.closed_at = (
        status,
        None if status in UNFINISHED else completed or rows.stamp.at,
    )
    orders.log(
        rows.session, order, step.event, rows.stamp, _("From %(file)s", file=rows.source.name)
    )
    return True


PLANS = Records(
    [ASSET, *PLAN_FIELDS, PARTS_NEEDED, _ASSIGNEE], ["asset", "task", "every"], save_plans
)
ORDERS = Records(
    [
        _NUMBER,
        ASSET,
        *ORDER_FIELDS[:2],
        _STATUS,
        *ORDER_FIELDS[2:],
        _COMPLETED,
        _ASSIGNEE,
        PARTS_NEEDED,
        RESTRICTED,
        *FAILURE_FIELDS,
    ],
    ["asset"],
    save_orders,
    also=[_CREATED, *_COSTS],
)
