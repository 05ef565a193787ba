"""Storing and voiding readings. Nothing is overwritten, and nothing is half stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain, repeat

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, delete, select

from analytics.arrays import BEGINNING_MS, END_MS, Bools, Floats, Ints, floats
from analytics.signals import Signal
from assetapp.core.database import audit
from assetapp.core.database.bulk import CHUNK_ROWS, insert_rows
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, from_ms, to_ms
from assetapp.plant.assets.service import mark_stale
from assetapp.plant.readings import counters, queries
from assetapp.plant.readings.counters import Drop
from assetapp.plant.readings.models import Batch, Point, Reading, VoidedReading
from assetapp.plant.readings.points import ensure_point, find_point
from assetapp.plant.readings.quantities import field_name, label
from assetapp.plant.readings.queries import Span

# An import that has not finished in this time was killed.
_ABANDONED_AFTER = timedelta(hours=1)
# The rows of an earlier, unfinished import must not block the import that is made in its place.
_TAKE_OVER = """ON CONFLICT (point_id, time_ms) DO UPDATE
    SET value = excluded.value, batch_id = excluded.batch_id
    WHERE reading.batch_id < excluded.batch_id
    AND reading.batch_id IN (SELECT id FROM batch WHERE NOT complete)"""

_ReadingRow = tuple[int, int, float, int]  # the columns of `Reading`


@dataclass(frozen=True)
class Series:
    """Values of one signal of one asset, in SI, at distinct times."""

    asset_id: int
    signal: Signal
    time_ms: Ints
    values: Floats


@dataclass(frozen=True)
class Comparison:
    """A series beside what is stored. A value that is neither `new` nor `differs` is a repeat."""

    series: Series
    stored: Floats  # NaN where nothing is
    new: Bools
    differs: Bools
    voided: Bools  # The same value was stored for that time, and someone voided it.

    @property
    def changed(self) -> Bools:
        """The values that are to be stored."""
        return self.new | self.differs


def compare(session: Session, series: Series, *, honour_voids: bool = True) -> Comparison:
    """Compare a series with what is stored for its times.

    With `honour_voids`, a value that someone voided does not come back with its file.
    """
    stored = np.full_like(series.values, np.nan)
    voided = np.zeros(stored.size, dtype=bool)
    point = find_point(session, series.asset_id, series.signal) if stored.size else None
    if point:
        span = (int(series.time_ms.min()), int(series.time_ms.max()))
        stored_ms, stored_values = queries.series(session, point.id, [span])
        _shared_ms, rows, stored_rows = np.intersect1d(
            series.time_ms, stored_ms, assume_unique=True, return_indices=True
        )
        stored[rows] = stored_values[stored_rows]
        if honour_voids:
            voided = _was_voided(session, point, series, span)

    changed = ~voided & ~_same(series.values, stored)
    return Comparison(
        series=series,
        stored=stored,
        new=changed & np.isnan(stored),
        differs=changed & ~np.isnan(stored),
        voided=voided,
    )


def _was_voided(session: Session, point: Point, series: Series, span: Span) -> Bools:
    voided = np.zeros(series.values.size, dtype=bool)
    query = select(VoidedReading).where(
        VoidedReading.point_id == point.id, col(VoidedReading.time_ms).between(*span)
    )
    voided_readings = session.exec(query).all()
    if voided_readings:
        row_at = {time_ms: row for row, time_ms in enumerate(series.time_ms.tolist())}
        for old in voided_readings:
            row = row_at.get(old.time_ms)
            if row is not None and _same(series.values[row], old.value):
                voided[row] = True
    return voided


def _same(first: Floats | float, second: Floats | float) -> Bools:
    return np.isclose(first, second, rtol=1e-9, atol=1e-12)


def store(
    session: Session,
    compared: Iterable[Comparison],
    source: str,
    stamp: Stamp,
    reviews: Sequence[counters.Review] = (),
) -> Batch | None:
    """Add the new values, and replace those that differ. They become visible all at once.

    A large batch is written in many short transactions, unless the caller has one open.
    Returns None if there was nothing to store.
    """
    # A large import makes its comparisons one by one, so take only enough to tell its size.
    remaining = (comparison for comparison in compared if comparison.changed.any())
    taken = []
    new_count = 0
    for comparison in remaining:
        taken.append(comparison)
        new_count += int(comparison.new.sum())
        if new_count > CHUNK_ROWS:
            break
    if not taken:
        return None
    comparisons = chain(taken, remaining)

    if new_count <= CHUNK_ROWS or session.info.get("writing"):
        with writing(session):
            return _BatchWriter(session, source, stamp).write(comparisons, reviews)
    writer = _BatchWriter(session, source, stamp)
    try:
        return writer.write(comparisons, reviews)
    except BaseException:
        _discard(session, writer.batch_id)
        raise


def clash() -> RefusedError:
    """The error for when another import or sender got to the same readings."""
    return RefusedError(_("The same readings were being saved from elsewhere. Try again."))


def record(
    session: Session,
    asset_id: int,
    at: datetime,
    values: Mapping[Signal, float],
    source: str,
    stamp: Stamp,
    drops: Mapping[Signal, Drop] | None = None,
) -> Batch | None:
    """Store readings taken together. `drops` says why a counter may read less than it did.

    A reading that contradicts what is stored is refused, and the error names its `field_name`.
    """
    drops = drops or {}
    comparisons = []
    reviews = []
    with writing(session):
        for signal, value in values.items():
            series = Series(asset_id, signal, np.array([to_ms(at)]), floats([value]))
            comparison = compare(session, series, honour_voids=False)
            if comparison.differs.any():
                message = _("%(name)s already has another value at that time.", name=label(signal))
                raise RefusedError(message, field_name(signal))
            review = counters.review(
                session, asset_id, signal, series.time_ms, series.values, drops.get(signal)
            )
            if review.refused:
                raise RefusedError(str(review.refused[0]), field_name(signal))
            comparisons.append(comparison)
            reviews.append(review)
        return store(session, comparisons, source, stamp, reviews)


def void(
    session: Session,
    point: Point,
    time_ms: int,
    reason: str,
    stamp: Stamp,
    corrected: float | None = None,
) -> None:
    """Move a reading to the history, and put the right value in its place if that is known."""
    with writing(session):
        _move_to_history(session, point.id, time_ms, reason, stamp)
        mark_stale(session, point.asset_id, time_ms)
        counters.after_void(session, point, time_ms, corrected, stamp)
        if corrected is not None:
            values = {point.signal: corrected}
            record(session, point.asset_id, from_ms(time_ms), values, "correction", stamp)


def undo(session: Session, batch_id: int, stamp: Stamp) -> None:
    """Take a batch's readings out at once, and put back those that it replaced."""
    with writing(session):
        batch = session.get(Batch, batch_id)
        if batch is None or not batch.complete:
            raise RefusedError(_("Those readings are already taken out."))
        audit.save(session, batch, {"complete": False}, stamp)  # This hides its readings.
        _restore_replaced(session, batch)
        for point in session.exec(select(Point).where(col(Point.id).in_(batch.point_ids))).all():
            _undo_counter_changes(session, point, batch, stamp)
            # Having a point at all can decide how an asset's other readings are taken.
            since_ms = BEGINNING_MS if point.id in batch.new_point_ids else batch.first_ms
            mark_stale(session, point.asset_id, since_ms)
    _discard(session, batch_id)


def _restore_replaced(session: Session, batch: Batch) -> None:
    replaced = select(VoidedReading).where(
        col(VoidedReading.point_id).in_(batch.point_ids),
        col(VoidedReading.replaced_by).is_not(None),
    )
    for old in session.exec(replaced).all():
        current = session.get(Reading, (old.point_id, old.time_ms))
        if old.replaced_by == batch.id and current and current.batch_id == batch.id:
            current.value = old.value
            current.batch_id = old.batch_id
            session.delete(old)
        elif old.batch_id == batch.id:
            # A later batch replaced this value, which must not come back if that is undone too.
            session.delete(old)


def _undo_counter_changes(session: Session, point: Point, batch: Batch, stamp: Stamp) -> None:
    for change in counters.changes_of(session, point.id):
        shown_by = session.get(Reading, (point.id, change.time_ms))
        if shown_by and shown_by.batch_id == batch.id:
            counters.after_void(session, point, change.time_ms, corrected=None, stamp=stamp)


def discard_abandoned(session: Session, now: datetime) -> None:
    """Clear away what killed imports left behind."""
    query = select(Batch.id).where(
        col(Batch.complete).is_(False), Batch.received_at < now - _ABANDONED_AFTER
    )
    for batch_id in session.exec(query).all():
        _discard(session, batch_id)


class _BatchWriter:
    """Writes a new batch, which stays hidden until all of it is written."""

    def __init__(self, session: Session, source: str, stamp: Stamp) -> None:
        self._session = session
        self._stamp = stamp
        self._expected_count = 0
        self._replacements: list[_ReadingRow] = []
        self._stale_from_ms: dict[int, int] = {}  # by the asset's id
        with writing(session):
            # Held here, or the session would forget it and read it again for each series.
            self._held_batch = Batch(
                source=source,
                received_at=stamp.at,
                user_id=stamp.user_id,
                complete=False,
                point_ids=[],
                new_point_ids=[],
                first_ms=END_MS,
                last_ms=BEGINNING_MS,
            )
            session.add(self._held_batch)
            session.flush()
            self.batch_id = self._held_batch.id

    def write(self, compared: Iterable[Comparison], reviews: Sequence[counters.Review]) -> Batch:
        for comparison in compared:
            self._add(comparison)
        return self._complete(reviews)

    def _add(self, comparison: Comparison) -> None:
        """Insert a series' new values in chunks, and keep its replacements for the end."""
        series = comparison.series
        new_rows = np.flatnonzero(comparison.new)
        with writing(self._session):
            point_id = self._add_point(series)
            self._insert(point_id, series, new_rows[:CHUNK_ROWS])
        for start in range(CHUNK_ROWS, new_rows.size, CHUNK_ROWS):
            with writing(self._session):
                self._insert(point_id, series, new_rows[start : start + CHUNK_ROWS])

        self._replacements += self._rows(point_id, series, comparison.differs)
        changed_ms = series.time_ms[comparison.changed]
        self._expected_count += changed_ms.size
        earliest_ms = self._stale_from_ms.get(series.asset_id, END_MS)
        self._stale_from_ms[series.asset_id] = min(earliest_ms, int(changed_ms.min()))

    def _complete(self, reviews: Sequence[counters.Review]) -> Batch:
        """Replace the values that differ and make the batch visible, in one transaction."""
        session = self._session
        with writing(session):
            batch = self._require_batch()
            reason = _("Replaced from %(source)s", source=batch.source)
            for point_id, time_ms, _value, _batch_id in self._replacements:
                _move_to_history(session, point_id, time_ms, reason, self._stamp, batch.id)
            insert_rows(session, Reading, self._replacements)

            # Any that are missing were stored by another batch between two transactions.
            count = select(sa.func.count()).where(_in_batch(batch, batch.point_ids))
            if session.exec(count).one() != self._expected_count:
                raise clash()
            batch.complete = True
            for review in reviews:
                review.declare_changes(session, self._stamp)
            for asset_id, since_ms in self._stale_from_ms.items():
                mark_stale(session, asset_id, since_ms)
        return batch

    def _require_batch(self) -> Batch:
        batch = self._session.get(Batch, self.batch_id)
        if batch is None:
            raise clash()  # The job took it for abandoned, and cleared it away.
        return batch

    def _add_point(self, series: Series) -> int:
        """Note on the batch where these readings go, before any is written. Gives the point."""
        batch = self._require_batch()
        point = find_point(self._session, series.asset_id, series.signal)
        if point is None:
            point = ensure_point(self._session, series.asset_id, series.signal)
            batch.new_point_ids = [*batch.new_point_ids, point.id]
        if point.id not in batch.point_ids:
            batch.point_ids = [*batch.point_ids, point.id]
        batch.first_ms = min(batch.first_ms, int(series.time_ms.min()))
        batch.last_ms = max(batch.last_ms, int(series.time_ms.max()))
        return point.id

    def _insert(self, point_id: int, series: Series, rows: Ints) -> None:
        self._require_batch()
        insert_rows(self._session, Reading, self._rows(point_id, series, rows), _TAKE_OVER)

    def _rows(self, point_id: int, series: Series, which: Bools | Ints) -> Iterator[_ReadingRow]:
        times_ms = series.time_ms[which].tolist()
        values = series.values[which].tolist()
        return zip(repeat(point_id), times_ms, values, repeat(self.batch_id))


def _in_batch(batch: Batch, point_ids: Sequence[int]) -> sa.ColumnElement[bool]:
    """The condition for a batch's readings at those points. Their only index is point and time."""
    return sa.and_(
        col(Reading.point_id).in_(point_ids),
        col(Reading.time_ms).between(batch.first_ms, batch.last_ms),
        col(Reading.batch_id) == batch.id,
    )


def _discard(session: Session, batch_id: int) -> None:
    """Delete a hidden batch with its readings, a chunk of them to a transaction."""
    chunk_rows = 5 * CHUNK_ROWS  # Deleting is quicker than inserting.
    key = sa.tuple_(col(Reading.point_id), col(Reading.time_ms))
    emptied_ids: set[int] = set()
    while True:
        with writing(session):
            batch = session.get(Batch, batch_id)
            if batch is None or batch.complete:
                return
            left_ids = [point_id for point_id in batch.point_ids if point_id not in emptied_ids]
            if not left_ids:
                _delete_unused_points(session, batch.new_point_ids)
                session.delete(batch)
                return
            point_id = left_ids[0]
            chunk = sa.select(*key.clauses).where(_in_batch(batch, [point_id])).limit(chunk_rows)
            if session.exec(delete(Reading).where(key.in_(chunk))).rowcount < chunk_rows:
                emptied_ids.add(point_id)


def _delete_unused_points(session: Session, point_ids: Sequence[int]) -> None:
    has_readings = sa.exists().where(col(Reading.point_id) == Point.id)
    has_history = sa.exists().where(col(VoidedReading.point_id) == Point.id)
    session.exec(delete(Point).where(col(Point.id).in_(point_ids), ~has_readings, ~has_history))


def _move_to_history(
    session: Session,
    point_id: int,
    time_ms: int,
    reason: str,
    stamp: Stamp,
    replaced_by: int | None = None,
) -> None:
    reading = queries.last_reading(session, point_id, time_ms)
    if reading is None or reading.time_ms != time_ms:
        raise RefusedError(_("That reading is already voided."))
    voided = VoidedReading(
        **reading.model_dump(),
        voided_at=stamp.at,
        user_id=stamp.user_id,
        reason=reason,
        replaced_by=replaced_by,
    )
    session.add(voided)
    session.delete(reading)
    session.flush()
