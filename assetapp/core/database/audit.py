"""Who changed which record, when, and from what to what."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import Index
from sqlmodel import Field, Session

from assetapp.core.database.tables import Record, json_field, table_of
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp


class Change(Record, table=True):
    """One entry of the change log: a record was created, changed or removed."""

    __table_args__ = (Index(None, "table_name", "record_id"),)

    table_name: str
    record_id: int
    at: datetime
    user_id: int | None = Field(foreign_key="account.id")
    created: bool
    removed: bool = False
    values: dict[str, list[Any]] = json_field()  # attribute: [before, after]


def save(session: Session, record: Record, values: Mapping[str, Any], stamp: Stamp) -> set[str]:
    """Set the values on a new or stored record, log the changes, and return the changed names."""
    created = record not in session
    if created:
        values = {**record.model_dump(include=record.model_fields_set), **values}
        changed = differences(None, values)
        names_to_set = list(values)
    else:
        changed = differences(record, values)
        names_to_set = list(changed)
    for name in names_to_set:
        setattr(record, name, values[name])
    if changed or created:
        session.add(record)
        session.flush()
        _log(session, record, changed, stamp, created=created)
    return set(changed)


def remove(session: Session, record: Record, stamp: Stamp) -> None:
    """Delete a record, keeping its last values in the log."""
    with writing(session):
        session.refresh(record)
        last_values = record.model_dump(exclude={"id"})
        changed = {name: [value, None] for name, value in last_values.items()}
        _log(session, record, changed, stamp, removed=True)
        session.delete(record)


def differences(record: object, values: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The values that differ from the record's, as {attribute: [before, after]}."""
    changed = {}
    for name, after in values.items():
        before = getattr(record, name, None)
        if not _same(before, after):
            changed[name] = [before, after]
    return changed


def _log(
    session: Session,
    record: Record,
    values: Mapping[str, Any],
    stamp: Stamp,
    *,
    created: bool = False,
    removed: bool = False,
) -> None:
    change = Change(
        table_name=table_of(type(record)).name,
        record_id=record.id,
        at=stamp.at,
        user_id=stamp.user_id,
        created=created,
        removed=removed,
        values=to_jsonable_python(values),
    )
    session.add(change)


def _same(old: Any, new: Any) -> bool:
    # A value that went through a form or a file unchanged differs in its last digits.
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-10)
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_same(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new)
