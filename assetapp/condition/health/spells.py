"""Storing and loading `Spells`: each signal's six-hour means against its baseline."""

from dataclasses import fields
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session, col, delete

from analytics.arrays import floats
from analytics.condition.drift import SPELL_MS, Spells
from analytics.signals import Signal
from assetapp.condition.health.models import Spell
from assetapp.core.database.bulk import DERIVED_ROWS, fetch_rows, insert_rows, nullable
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.service import Transaction
from assetapp.plant.results.signal_rows import is_signal, signal_parameters

_COLUMNS = [column.name for column in fields(Spells)]
_MAX_LOADED = 3000  # two years, for a sensor
_LAST_IN_SPAN = (
    sa.select(*(getattr(Spell, name) for name in _COLUMNS))
    .where(is_signal(Spell))
    .where(col(Spell.time_ms).between(sa.bindparam("first_ms"), sa.bindparam("last_ms")))
    .where(col(Spell.first_ms) >= sa.bindparam("first_ms"))
    .order_by(col(Spell.time_ms).desc())
    .limit(sa.bindparam("count"))
)


def store(
    session: Session,
    asset_id: int,
    spells: dict[Signal, Spells],
    from_ms: int,
    transaction: Transaction,
) -> None:
    """Replace the spell that holds `from_ms` and all later ones, in short transactions."""
    from_ms -= from_ms % SPELL_MS
    rows: list[tuple[Any, ...]] = []
    for signal, means in spells.items():
        rows += _rows(asset_id, signal, means.part(means.time_ms >= from_ms))
    with transaction():
        stale = delete(Spell).where(col(Spell.asset_id) == asset_id, col(Spell.time_ms) >= from_ms)
        session.exec(stale)
    for start in range(0, len(rows), DERIVED_ROWS):
        with transaction():
            insert_rows(session, Spell, rows[start : start + DERIVED_ROWS])


def _rows(asset_id: int, signal: Signal, means: Spells) -> list[tuple[Any, ...]]:
    """Rows in the order of the table's columns."""
    key = (asset_id, signal.quantity.value, signal.place)
    columns = [
        means.time_ms.astype(int).tolist(),
        means.first_ms.astype(int).tolist(),
        nullable(means.measured),
        nullable(means.expected),
        nullable(means.excess),
        nullable(means.doubt),
        nullable(means.input_power_w),
        nullable(means.disturbed),
    ]
    return [key + values for values in zip(*columns, strict=True)]


def load(
    session: Session, asset_id: int, signal: Signal, span: Span, count: int = _MAX_LOADED
) -> Spells:
    """The last `count` spells that lie wholly within a span, the oldest first."""
    first_ms, last_ms = span
    newest_first = fetch_rows(
        session,
        _LAST_IN_SPAN,
        **signal_parameters(asset_id, signal),
        first_ms=first_ms,
        last_ms=last_ms,
        count=count,
    )
    columns = floats(newest_first[::-1]).reshape(-1, len(_COLUMNS)).T
    return Spells(*columns)
