"""Task libraries: put in once as shipped, the plant's own from then on, and applied to assets."""

from collections.abc import Sequence
from datetime import date

from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, in_every_language, lazily
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.plans.models import Library, LibraryTask, Task
from assetapp.maintenance.plans.service import find_plan, order_values, save_plan, sweep
from assetapp.maintenance.plans.shipped import shipped_libraries
from assetapp.maintenance.work_orders.service import create_order, require_in_service
from assetapp.plant.assets.models import Asset, Duty

_WORDED = ("task", "trade", "description", "checklist", "origin")


def install_shipped(session: Session) -> None:
    """Add the libraries that this installation has never had. Edits are never overwritten."""
    with writing(session):
        had = session.exec(select(Library)).all()
        for key, (name, tasks) in shipped_libraries().items():
            if not any(library.shipped_as == key or library.name == name for library in had):
                session.add(library := Library(name=name, shipped_as=key))
                session.flush()
                session.add_all(LibraryTask(**task, library_id=library.id) for task in tasks)


def save_library(session: Session, library: Library | None, name: str, stamp: Stamp) -> Library:
    with writing(session):
        if session.exec(select(Library).where(Library.name == name)).first() not in (None, library):
            raise RefusedError(_("There is already a library with that name."), "name")
        library = library or Library(name=name)
        audit.save(session, library, {"name": name}, stamp)
    return library


def tasks_of(session: Session, library: Library) -> Sequence[LibraryTask]:
    query = select(LibraryTask).where(LibraryTask.library_id == library.id)
    return session.exec(query.order_by(col(LibraryTask.id))).all()


def name_of(library: Library) -> str:
    return _(library.name) if library.shipped_as else library.name


def worded(session: Session, task: LibraryTask) -> LibraryTask:
    """A copy, in which each line that is still as it was shipped is in the reader's language."""
    values = {name: getattr(task, name) for name in LibraryTask.model_fields}
    if session.get_one(Library, task.library_id).shipped_as:
        for name in _WORDED:
            values[name] = "\n".join(map(_, values[name].splitlines()))
    return LibraryTask(**values)


def save_task(
    session: Session, library: Library, task: LibraryTask | None, values: Values, stamp: Stamp
) -> None:
    """A line that was only translated stays as it was shipped, so that others read their own."""
    values = dict(values)
    for name in _WORDED if task and library.shipped_as else ():
        shipped = {_(line): line for line in getattr(task, name).splitlines()}
        values[name] = "\n".join(shipped.get(line, line) for line in values[name].splitlines())
    with writing(session):
        audit.save(session, task or LibraryTask(task="", library_id=library.id), values, stamp)


def _has_plan(session: Session, asset: Asset, task: LibraryTask) -> bool:
    """Under its title in any language."""
    titles = in_every_language(lazily(lambda: worded(session, task).task))
    return any(find_plan(session, asset.id, title) for title in titles)


def apply_tasks(
    session: Session, tasks: Sequence[LibraryTask], asset: Asset, start: date, stamp: Stamp
) -> int:
    """Make a plan of each repeating task and an order of each other one, and count them.

    Each plan is first due one interval after `start`. Left out are the tasks that the asset
    already has a plan for, and those for standby assets unless it is one.
    """
    made = 0
    with writing(session):
        require_in_service(asset)
        for stored in tasks:
            task = worded(session, stored)
            if _has_plan(session, asset, stored) or (
                task.for_standby and asset.duty != Duty.STANDBY
            ):
                continue
            made += 1
            if not task.every:
                create_order(session, order_values(session, task, asset.id) | {"due": start}, stamp)
                continue
            values = {name: getattr(task, name) for name in Task.model_fields if name != "id"}
            first_due = task.triggers.interval.after(start) if task.triggers.interval else None
            plan = save_plan(
                session, None, values | {"asset_id": asset.id, "first_due": first_due}, stamp
            )
            sweep(session, plan, stamp.at)
    return made
