"""Task libraries. Some come built in, and are the plant's own to edit from then on."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.maintenance.plans.models import Library, LibraryTask
from assetapp.maintenance.plans.shipped import shipped_libraries

_TRANSLATED_FIELDS = ("task", "trade", "description", "checklist", "origin")


def install_shipped(session: Session) -> None:
    """Add the libraries that this installation has never had. Edits are never overwritten."""
    with writing(session):
        stored = session.exec(select(Library)).all()
        for key, (name, tasks) in shipped_libraries().items():
            if any(library.shipped_as == key or library.name == name for library in stored):
                continue
            library = Library(name=name, shipped_as=key)
            session.add(library)
            session.flush()
            session.add_all(LibraryTask(**task, library_id=library.id) for task in tasks)


def save_library(session: Session, library: Library | None, name: str, stamp: Stamp) -> Library:
    with writing(session):
        namesake = session.exec(select(Library).where(Library.name == name)).first()
        if namesake and namesake is not library:
            raise RefusedError(_("There is already a library with that name."), "name")
        library = library or Library(name=name)
        audit.save(session, library, {"name": name}, stamp)
    return library


def tasks_of(session: Session, library: Library) -> Sequence[LibraryTask]:
    query = select(LibraryTask).where(LibraryTask.library_id == library.id)
    return session.exec(query.order_by(col(LibraryTask.id))).all()


def name_of(library: Library) -> str:
    """The library's name, translated if it is still as it was shipped."""
    return _(library.name) if library.shipped_as else library.name


def translated(session: Session, task: LibraryTask) -> LibraryTask:
    """A copy of the task, with each line that is still as it was shipped in the user's language."""
    values = {name: getattr(task, name) for name in LibraryTask.model_fields}
    if session.get_one(Library, task.library_id).shipped_as:
        for name in _TRANSLATED_FIELDS:
            values[name] = "\n".join(_(line) for line in values[name].splitlines())
    return LibraryTask(**values)


def save_task(
    session: Session, library: Library, task: LibraryTask | None, values: Values, stamp: Stamp
) -> None:
    """Add or change a task. A shipped line that was shown translated is stored as it was."""
    values = dict(values)
    if task and library.shipped_as:
        for name in _TRANSLATED_FIELDS:
            originals = {_(line): line for line in getattr(task, name).splitlines()}
            typed_lines = values[name].splitlines()
            values[name] = "\n".join(originals.get(line, line) for line in typed_lines)
    with writing(session):
        audit.save(session, task or LibraryTask(task="", library_id=library.id), values, stamp)
