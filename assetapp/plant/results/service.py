"""Storing what the engineering works out: results, daily rollups, usage and latest values."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from itertools import repeat
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, delete

from analytics.arrays import BEGINNING_MS, DAY_MS, END_MS, Floats, Ints
from analytics.performance import Note, Performance
from analytics.reliability.usage import daily_use
from analytics.signals import Quantity, Signal
from analytics.timeline import Timeline
from assetapp.core.database.bulk import DERIVED_ROWS, fetch_rows, insert_rows, nullable
from assetapp.core.database.tables import table_of
from assetapp.plant.results.models import COLUMNS, Latest, Result, Rollup, Usage
from assetapp.plant.results.signal_rows import is_signal, signal_parameters

# Opens a transaction that writes, or joins the one that is open.
Transaction = Callable[[], AbstractContextManager[None]]
_Row = tuple[Any, ...]  # in the order of a table's columns

# The notes that make each quantity an estimate.
_ESTIMATED_BY = {
    Quantity.CURVE_FLOW: Note.FLOW_FROM_CURVE,
    Quantity.WIRE_TO_WATER: Note.FLOW_FROM_CURVE | Note.POWER_FROM_CURRENT,
    Quantity.EFFICIENCY: Note.FLOW_FROM_CURVE | Note.POWER_FROM_CURRENT,
    Quantity.BEST_FLOW_SHARE: Note.FLOW_FROM_CURVE,
    Quantity.NPSH_AVAILABLE: Note.ALTITUDE_ASSUMED,
    Quantity.NPSH_REQUIRED: Note.FLOW_FROM_CURVE,
    Quantity.NPSH_MARGIN: Note.FLOW_FROM_CURVE | Note.ALTITUDE_ASSUMED,
}
_PERFORMANCE_COLUMNS = [
    column.name for column in table_of(Result).columns if not column.primary_key
]
_DELETE_ROLLUPS = sa.delete(Rollup).where(
    is_signal(Rollup), col(Rollup.day_ms) >= sa.bindparam("day_ms")
)
_RESULT_AT_END = (col(Result.asset_id) == Rollup.asset_id) & (col(Result.time_ms) == Rollup.last_ms)
_LAST_ROLLUP = (
    sa.select(col(Rollup.last_ms), col(Rollup.last), col(Result.notes))
    .select_from(Rollup)
    .outerjoin(Result, _RESULT_AT_END)
    .where(is_signal(Rollup))
    .order_by(col(Rollup.day_ms).desc())
    .limit(1)
)


def store(
    session: Session,
    asset_id: int,
    line: Timeline,
    performance: Performance,
    from_ms: int,
    transaction: Transaction,
) -> None:
    """Replace all that is stored from a time on, in short transactions.

    The timeline must hold the whole UTC day in which that time falls.
    """
    _store_results(session, asset_id, line, performance, from_ms, transaction)

    values = dict(line.read)
    for quantity, name in COLUMNS.items():
        values[Signal(quantity)] = performance.believable(getattr(performance, name))
    day_ms = from_ms - from_ms % DAY_MS
    _store_rollups(session, asset_id, line, values, day_ms, transaction)

    usage = _usage_rows(asset_id, line, day_ms)
    with transaction():
        stale = delete(Usage).where(col(Usage.asset_id) == asset_id, col(Usage.day_ms) >= day_ms)
        session.exec(stale)
        insert_rows(session, Usage, usage)
        _store_latest(session, asset_id, values)


def delete_rollups(session: Session, asset_id: int, signal: Signal) -> None:
    """Delete all of a signal's rollups. `store` replaces only those of points that still exist."""
    parameters = signal_parameters(asset_id, signal) | {"day_ms": BEGINNING_MS}
    session.connection().execute(_DELETE_ROLLUPS, parameters)


def _store_results(
    session: Session,
    asset_id: int,
    line: Timeline,
    performance: Performance,
    from_ms: int,
    transaction: Transaction,
) -> None:
    """Replace the results a stretch of time at a go, so that readers never meet a hole."""
    rows = np.flatnonzero(line.running & (line.time_ms >= from_ms))
    chunks = np.split(rows, range(DERIVED_ROWS, rows.size, DERIVED_ROWS))
    borders_ms = [int(line.time_ms[chunk[0]]) for chunk in chunks[1:]]
    starts_ms = [from_ms, *borders_ms]
    ends_ms = [*borders_ms, END_MS]
    for chunk, start_ms, end_ms in zip(chunks, starts_ms, ends_ms, strict=True):
        columns = [nullable(getattr(performance, name)[chunk]) for name in _PERFORMANCE_COLUMNS]
        new_rows = list(zip(repeat(asset_id), line.time_ms[chunk].tolist(), *columns))
        in_stretch = col(Result.time_ms).between(start_ms, end_ms - 1)
        with transaction():
            session.exec(delete(Result).where(col(Result.asset_id) == asset_id, in_stretch))
            insert_rows(session, Result, new_rows)


def _store_rollups(
    session: Session,
    asset_id: int,
    line: Timeline,
    values: dict[Signal, Floats],
    day_ms: int,
    transaction: Transaction,
) -> None:
    """Replace the rollups from a day on. A transaction takes whole signals, until it is full."""
    wanted = line.running & (line.time_ms >= day_ms)
    to_delete = []
    new_rows: list[_Row] = []
    for number, (signal, column) in enumerate(values.items(), start=1):
        to_delete.append(signal_parameters(asset_id, signal) | {"day_ms": day_ms})
        new_rows += _rollup_rows(asset_id, signal, line.time_ms[wanted], column[wanted])
        if len(new_rows) >= DERIVED_ROWS or number == len(values):
            with transaction():
                session.connection().execute(_DELETE_ROLLUPS, to_delete)
                insert_rows(session, Rollup, new_rows)
            to_delete = []
            new_rows = []


def _rollup_rows(asset_id: int, signal: Signal, time_ms: Ints, values: Floats) -> list[_Row]:
    known = ~np.isnan(values)
    time_ms = time_ms[known]
    values = values[known]
    days, starts, counts = np.unique(time_ms // DAY_MS, return_index=True, return_counts=True)
    ends = starts + counts - 1
    low = np.minimum.reduceat(values, starts)
    mean = np.add.reduceat(values, starts) / counts
    high = np.maximum.reduceat(values, starts)

    key = (asset_id, signal.quantity.value, signal.place)
    columns = [days * DAY_MS, counts, low, mean, high, time_ms[ends], values[ends]]
    return [key + day for day in zip(*(column.tolist() for column in columns), strict=True)]


def _usage_rows(asset_id: int, line: Timeline, from_day_ms: int) -> list[_Row]:
    columns = [column.tolist() for column in daily_use(line)]
    return [
        (asset_id, day_ms, last_ms, run_s, starts)
        for day_ms, last_ms, run_s, starts in zip(*columns, strict=True)
        if day_ms >= from_day_ms
    ]


def _store_latest(session: Session, asset_id: int, signals: Iterable[Signal]) -> None:
    """Take each signal's latest value from its last rollup, which may be older than the run."""
    rows = []
    for signal in signals:
        last_rollup = fetch_rows(session, _LAST_ROLLUP, **signal_parameters(asset_id, signal))
        if last_rollup:
            [(time_ms, value, notes)] = last_rollup
            estimated = bool((notes or 0) & _ESTIMATED_BY.get(signal.quantity, 0))
            rows.append((asset_id, signal.quantity.value, signal.place, time_ms, value, estimated))
    session.exec(delete(Latest).where(col(Latest.asset_id) == asset_id))
    insert_rows(session, Latest, rows)
