"""Storing and loading each signal's record against its baseline."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import fields
from itertools import repeat
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session, col, delete

from analytics.arrays import floats
from analytics.condition.drift import SPELL_MS, Spells
from analytics.signals import Signal
from assetapp.condition.health.models import Spell
from assetapp.core.database.bulk import DERIVED_ROWS, fetch_rows, insert_rows, nullable
from assetapp.plant.readings.queries import Span

_COLUMNS = [one.name for one in fields(Spells)]
_MOST_LOADED = 3000  # two years of a sensor's
_LAST = (
    sa.select(*(getattr(Spell, name) for name in _COLUMNS))
    .filter_by(**{name: sa.bindparam(name) for name in ("asset_id", "quantity", "place")})
    .where(col(Spell.time_ms).between(sa.bindparam("first_ms"), sa.bindparam("last_ms")))
    .where(col(Spell.first_ms) >= sa.bindparam("first_ms"))
    .order_by(col(Spell.time_ms).desc())
    .limit(sa.bindparam("most"))
)


def store(
    session: Session,
    asset_id: int,
    spells: dict[Signal, Spells],
    from_ms: int,
    transaction: Callable[[], AbstractContextManager[None]],
) -> None:
    """Replace those from the one that holds that time, some at a time, each in a `transaction`."""
    from_ms -= from_ms % SPELL_MS
    rows: list[tuple[Any, ...]] = []
    for signal, own in spells.items():
        new = own.part(own.time_ms >= from_ms)
        key = map(repeat, (asset_id, signal.quantity.value, signal.place))
        times = (getattr(new, name).astype(int).tolist() for name in _COLUMNS[:2])
        values = (nullable(getattr(new, name)) for name in _COLUMNS[2:])
        rows += zip(*key, *times, *values, strict=False)
    with transaction():
        stale = col(Spell.asset_id) == asset_id, col(Spell.time_ms) >= from_ms
        session.exec(delete(Spell).where(*stale))
    for start in range(0, len(rows), DERIVED_ROWS):
        with transaction():
            insert_rows(session, Spell, rows[start : start + DERIVED_ROWS])


def load(
    session: Session, asset_id: int, signal: Signal, span: Span, most: int = _MOST_LOADED
) -> Spells:
    """The last ones that lie wholly within a span."""
    key = {"asset_id": asset_id, "quantity": signal.quantity, "place": signal.place}
    rows = fetch_rows(session, _LAST, **key, first_ms=span[0], last_ms=span[1], most=most)
    return Spells(*floats(rows[::-1]).reshape(-1, len(_COLUMNS)).T)
