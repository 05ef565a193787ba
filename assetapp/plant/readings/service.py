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

# An import that has not finished in this time was killed.
_ABANDONED_AFTER = timedelta(hours=1)
# The rows of an earlier, unfinished import must not block the import that is made in its place.
_TAKE_OVER = """ON CONFLICT (point_id, time_ms) DO UPDATE
    SET value = excluded.value, batch_id = excluded.batch_id
    WHERE reading.batch_id < excluded.batch_id
    AND reading.batch_id IN (SELECT id FROM batch WHERE NOT complete)"""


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
    stored: Floats
    new: Bools
    differs: Bools
    voided: Bools


def compare(session: Session, series: Series, *, honour_voids: bool = True) -> Comparison:
    """With `honour_voids`, a value that someone voided does not come back with its file."""
    stored = np.full_like(series.values, np.nan)
    voided = np.zeros(stored.size, dtype=bool)
    if stored.size and (point := find_point(session, series.asset_id, series.signal)):
        span = int(series.time_ms.min()), int(series.time_ms.max())
        time_ms, values = queries.series(session, point.id, [span])
        _both, ours, theirs = np.intersect1d(series.time_ms, time_ms, True, return_indices=True)
        stored[ours] = values[theirs]
        voids = select(VoidedReading).where(
            VoidedReading.point_id == point.id, col(VoidedReading.time_ms).between(*span)
        )
        if honour_voids and (gone := session.exec(voids).all()):
            position = dict(zip(series.time_ms.tolist(), range(stored.size), strict=True))
            for void in gone:
                if (row := position.get(void.time_ms)) is not None:
                    voided[row] |= _same(series.values[row], void.value)
    fresh = ~voided & ~_same(series.values, stored)
    return Comparison(series, stored, fresh & np.isnan(stored), fresh & ~np.isnan(stored), voided)


def store(
    session: Session,
    compared: Iterable[Comparison],
    source: str,
    stamp: Stamp,
    reviews: Sequence[counters.Review] = (),
) -> Batch | None:
    """Add the new values, and replace those that differ. They become visible all at once.

    A large batch is written in many short transactions, unless the caller has one open.
    """
    rest, first, count = (one for one in compared if (one.new | one.differs).any()), [], 0
    while count <= CHUNK_ROWS and (one := next(rest, None)):
        first.append(one)
        count += int(one.new.sum())
    if not first:
        return None
    if count <= CHUNK_ROWS or session.info.get("writing"):
        with writing(session):
            return _Writer(session, source, stamp).write(chain(first, rest), reviews)
    writer = _Writer(session, source, stamp)
    try:
        return writer.write(chain(first, rest), reviews)
    except BaseException:
        _discard(session, writer.batch_id)
        raise


def clash() -> RefusedError:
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

    One that contradicts what is stored is refused, naming its `field_name`.
    """
    with writing(session):
        compared, reviews = [], []
        for signal, value in values.items():
            series = Series(asset_id, signal, np.array([to_ms(at)]), floats([value]))
            compared.append(compare(session, series, honour_voids=False))
            if compared[-1].differs.any():
                message = _("%(name)s already has another value at that time.", name=label(signal))
                raise RefusedError(message, field_name(signal))
            drop = (drops or {}).get(signal)
            review = counters.review(session, asset_id, signal, series.time_ms, series.values, drop)
            for error in review.refused.values():
                raise RefusedError(str(error), field_name(signal))
            reviews.append(review)
        return store(session, compared, source, stamp, reviews)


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
        audit.save(session, batch, {"complete": False}, stamp)
        replaced = select(VoidedReading).where(col(VoidedReading.point_id).in_(batch.point_ids))
        for old in session.exec(replaced.where(col(VoidedReading.replaced_by).is_not(None))).all():
            current = session.get(Reading, (old.point_id, old.time_ms))
            if old.replaced_by == batch_id and current and current.batch_id == batch_id:
                current.value, current.batch_id = old.value, old.batch_id
                session.delete(old)
            elif old.batch_id == batch_id:  # It must not come back if its replacement is undone.
                session.delete(old)
        for point in session.exec(select(Point).where(col(Point.id).in_(batch.point_ids))).all():
            for change in counters.changes_of(session, point.id):
                shown_by = session.get(Reading, (point.id, change.time_ms))
                if shown_by and shown_by.batch_id == batch_id:
                    counters.after_void(session, point, change.time_ms, None, stamp)
            since_ms = BEGINNING_MS if point.id in batch.new_point_ids else batch.first_ms
            mark_stale(session, point.asset_id, since_ms)
    _discard(session, batch_id)


def discard_abandoned(session: Session, now: datetime) -> None:
    """Clear away what killed imports left behind."""
    query = select(Batch.id).where(
        col(Batch.complete).is_(False), Batch.received_at < now - _ABANDONED_AFTER
    )
    for batch_id in session.exec(query).all():
        _discard(session, batch_id)


def _same(first: Floats | float, second: Floats | float) -> Bools:
    return np.isclose(first, second, rtol=1e-9, atol=1e-12)


class _Writer:
    """A new batch, which stays hidden until all of it is written."""

    def __init__(self, session: Session, source: str, stamp: Stamp) -> None:
        self._session, self._stamp = session, stamp
        with writing(session):
            batch = Batch(
                source=source,
                received_at=stamp.at,
                user_id=stamp.user_id,
                complete=False,
                point_ids=[],
                new_point_ids=[],
                first_ms=END_MS,
                last_ms=BEGINNING_MS,
            )
            session.add(batch)
            session.flush()
            # Held, or the session would forget it and read it again for each series.
            self.batch_id, self._held = batch.id, batch

    def write(self, compared: Iterable[Comparison], reviews: Sequence[counters.Review]) -> Batch:
        session, count = self._session, 0
        replacements: list[tuple[int, int, float, int]] = []
        stale_from: dict[int, int] = {}
        for one in compared:
            series, changed = one.series, one.new | one.differs
            new_rows = np.flatnonzero(one.new)
            for start in range(0, max(new_rows.size, 1), CHUNK_ROWS):
                with writing(session):
                    if start == 0:
                        point_id = self._add_point(series)
                    self._batch()
                    rows = self._rows(point_id, series, new_rows[start : start + CHUNK_ROWS])
                    insert_rows(session, Reading, rows, _TAKE_OVER)
            replacements += self._rows(point_id, series, one.differs)
            count += int(changed.sum())
            first_ms = int(series.time_ms[changed].min())
            stale_from[series.asset_id] = min(first_ms, stale_from.get(series.asset_id, END_MS))

        with writing(session):
            batch = self._batch()
            reason = _("Replaced from %(source)s", source=batch.source)
            for point_id, time_ms, *_new in replacements:
                _move_to_history(session, point_id, time_ms, reason, self._stamp, batch.id)
            insert_rows(session, Reading, replacements)
            if session.exec(select(sa.func.count()).where(_in_batch(batch))).one() != count:
                raise clash()
            batch.complete = True
            for review in reviews:
                review.declare_changes(session, self._stamp)
            for asset_id, since_ms in stale_from.items():
                mark_stale(session, asset_id, since_ms)
        return batch

    def _batch(self) -> Batch:
        if (batch := self._session.get(Batch, self.batch_id)) is None:
            raise clash()  # It was taken for abandoned.
        return batch

    def _add_point(self, series: Series) -> int:
        """Note on the batch where these readings go, before any of them is written."""
        batch, key = self._batch(), (series.asset_id, series.signal)
        if (point := find_point(self._session, *key)) is None:
            point = ensure_point(self._session, *key)
            batch.new_point_ids = [*batch.new_point_ids, point.id]
        if point.id not in batch.point_ids:
            batch.point_ids = [*batch.point_ids, point.id]
        batch.first_ms = min(batch.first_ms, int(series.time_ms.min()))
        batch.last_ms = max(batch.last_ms, int(series.time_ms.max()))
        return point.id

    def _rows(
        self, point_id: int, series: Series, which: Bools | Ints
    ) -> Iterator[tuple[int, int, float, int]]:
        times, values = series.time_ms[which].tolist(), series.values[which].tolist()
        return zip(repeat(point_id), times, values, repeat(self.batch_id))


def _in_batch(batch: Batch, point_ids: Sequence[int] = ()) -> sa.ColumnElement[bool]:
    return sa.and_(
        col(Reading.point_id).in_(point_ids or batch.point_ids),
        col(Reading.time_ms).between(batch.first_ms, batch.last_ms),
        col(Reading.batch_id) == batch.id,
    )


def _discard(session: Session, batch_id: int) -> None:
    """Delete a hidden batch, a chunk of readings to a transaction."""
    key = sa.tuple_(col(Reading.point_id), col(Reading.time_ms))
    done_ids: list[int] = []
    while True:
        with writing(session):
            batch = session.get(Batch, batch_id)
            if batch is None or batch.complete:
                return
            if left := [one for one in batch.point_ids if one not in done_ids]:
                some = (
                    sa.select(*key.clauses).where(_in_batch(batch, left[:1])).limit(5 * CHUNK_ROWS)
                )
                deleted = session.exec(delete(Reading).where(key.in_(some))).rowcount
                done_ids += left[: deleted < 5 * CHUNK_ROWS]
                continue
            in_use = sa.or_(
                *(sa.exists().where(col(t.point_id) == Point.id) for t in (Reading, VoidedReading))
            )
            session.exec(delete(Point).where(col(Point.id).in_(batch.new_point_ids), ~in_use))
            session.delete(batch)
            return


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
