"""Setting a plan, by itself or from a library's tasks, so that due work appears at once."""

from collections.abc import Sequence
from datetime import date

from sqlmodel import Session

from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import in_every_language, lazy_text
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.plans.libraries import translated
from assetapp.maintenance.plans.models import LibraryTask, Plan, Task
from assetapp.maintenance.plans.service import find_plan, order_values, save_plan
from assetapp.maintenance.work_orders.service import require_in_service
from assetapp.plant.assets.models import Asset, Duty
from assetapp.workflows.orders.editing import raise_order
from assetapp.workflows.plans.sweep import sweep


def set_plan(session: Session, plan: Plan | None, values: Values, stamp: Stamp) -> Plan:
    """Add or change a plan, and raise its order if it is already due."""
    with writing(session):
        saved = save_plan(session, plan, values, stamp)
        sweep(session, saved, stamp.at)
    return saved


def apply_tasks(
    session: Session, tasks: Sequence[LibraryTask], asset: Asset, start: date, stamp: Stamp
) -> int:
    """Make a plan of each repeating task and an order of each other one. Returns how many.

    Each plan is first due one interval after `start`. A task is left out if the asset already
    has a plan for it, or if it is for standby assets and the asset is not one.
    """
    added = 0
    with writing(session):
        require_in_service(asset)
        for task in tasks:
            if task.for_standby and asset.duty != Duty.STANDBY:
                continue
            if _has_plan(session, asset, task):
                continue
            _apply_task(session, translated(session, task), asset, start, stamp)
            added += 1
    return added


def _apply_task(session: Session, task: Task, asset: Asset, start: date, stamp: Stamp) -> None:
    if not task.every:
        raise_order(session, order_values(session, task, asset.id) | {"due": start}, stamp)
        return
    interval = task.triggers.interval
    values = {name: getattr(task, name) for name in Task.model_fields if name != "id"}
    values["asset_id"] = asset.id
    values["first_due"] = interval.after(start) if interval else None
    set_plan(session, None, values, stamp)


def _has_plan(session: Session, asset: Asset, task: LibraryTask) -> bool:
    """Whether the asset has a plan with the task's title, in any language."""
    titles = in_every_language(lazy_text(lambda: translated(session, task).task))
    return any(find_plan(session, asset.id, title) for title in titles)
