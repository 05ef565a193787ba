"""Hour and start counters: catching typos, and carrying on past a rollover or a new meter."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from sqlmodel import Session, col, func, select

from analytics.arrays import BEGINNING_MS, HOUR_MS, Floats, Ints, floats
from analytics.signals import COUNTERS, Quantity, Signal
from assetapp.core.database import audit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Choice
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Amount
from assetapp.plant.readings import queries
from assetapp.plant.readings.models import CounterChange, Point
from assetapp.plant.readings.points import ensure_point, find_point
from assetapp.plant.readings.quantities import shown

# Why a counter reads less than it did. The values are stored.
Drop = Literal["rollover", "new-meter"]
DROPS: dict[Drop, str] = {"rollover": _l("It rolled over"), "new-meter": _l("It is a new meter")}

# One step of each dial in SI, and the most steps that an hour can add.
_STEP = {Quantity.RUN_HOURS: 3600.0, Quantity.STARTS: 1.0}
_MAX_STEPS_PER_HOUR = {Quantity.RUN_HOURS: 1, Quantity.STARTS: 120}
_ROUNDING = 1e-6


class Change(NamedTuple):
    """A rollover or a new meter. From its time on, the lifetime total is the dial plus `offset`."""

    time_ms: int
    kind: str
    offset: float


class _Dial(NamedTuple):
    """What a counter showed at some time."""

    time_ms: int
    value: float

    def total(self, changes: Sequence[Change]) -> float:
        """The lifetime total that this reading stands for."""
        offsets = [change.offset for change in changes if change.time_ms <= self.time_ms]
        return self.value + sum(offsets)


@dataclass
class Review:
    """New readings of a counter: those refused, by position, and the drops that were explained."""

    asset_id: int
    signal: Signal
    refused: dict[int, RefusedError] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)

    def declare_changes(self, session: Session, stamp: Stamp) -> None:
        """Store the explained drops. Call it in the transaction that stores their readings."""
        for change in self.changes:
            point = ensure_point(session, self.asset_id, self.signal)
            audit.save(session, CounterChange(point_id=point.id, **change._asdict()), {}, stamp)


def offset_at(session: Session, point_id: int, time_ms: int) -> float:
    """What to add to a reading of that time for the lifetime total."""
    query = select(func.sum(CounterChange.offset)).where(
        CounterChange.point_id == point_id, CounterChange.time_ms <= time_ms
    )
    return session.exec(query).one() or 0.0


def changes_of(session: Session, point_id: int) -> list[CounterChange]:
    """A counter's rollovers and new meters, in order of time."""
    query = select(CounterChange).where(CounterChange.point_id == point_id)
    return list(session.exec(query.order_by(col(CounterChange.time_ms))))


def drop_field(counter_name: str) -> Choice:
    """The question that goes with a counter's input."""
    return Choice(f"{counter_name}-drop", _("If it reads less than before"), DROPS)


def after_void(
    session: Session, point: Point, time_ms: int, corrected: float | None, stamp: Stamp
) -> None:
    """Keep, move or remove a drop that was declared with a reading which has been voided.

    A drop belongs to the first reading that shows it, and goes when no reading does.
    """
    changes = {change.time_ms: change for change in changes_of(session, point.id)}
    change = changes.get(time_ms)
    if change is None:
        return
    if corrected is not None:
        before = queries.last_reading(session, point.id, time_ms - 1)
        still_drops = before is not None and corrected < before.value
        if not still_drops:
            audit.remove(session, change, stamp)
        return
    next_ms = queries.first_time_after(session, [point.id], time_ms)
    if next_ms is None or next_ms in changes:
        audit.remove(session, change, stamp)
    else:
        audit.save(session, change, {"time_ms": next_ms}, stamp)


def review(
    session: Session,
    asset_id: int,
    signal: Signal,
    time_ms: Ints,
    values: Floats,
    drop: Drop | None,
) -> Review:
    """Check new readings, in order of time, against each other and the stored ones beside them.

    `drop` says why the counter may read less than before. Only a counter's readings are checked.
    """
    result = Review(asset_id, signal)
    if signal.quantity not in COUNTERS or not time_ms.size:
        return result
    point = find_point(session, asset_id, signal)
    stored_ms, stored_values = _stored_around(session, point, time_ms)
    stored_changes = changes_of(session, point.id) if point else []
    changes = [Change(change.time_ms, change.kind, change.offset) for change in stored_changes]

    all_ms = np.r_[stored_ms, time_ms]
    all_values = np.r_[stored_values, values]
    if not _all_agree(signal.quantity, all_ms, all_values, changes):
        _review_each(
            result, _dials(time_ms, values), _dials(stored_ms, stored_values), changes, drop
        )
    return result


def _stored_around(session: Session, point: Point | None, time_ms: Ints) -> tuple[Ints, Floats]:
    """The stored readings from just before those times to just after, but for any at them."""
    if point is None:
        return time_ms[:0], floats([])
    before = queries.last_reading(session, point.id, int(time_ms[0]) - 1)
    first_ms = before.time_ms if before else BEGINNING_MS
    last_ms = queries.first_time_after(session, [point.id], int(time_ms[-1])) or int(time_ms[-1])
    stored_ms, values = queries.series(session, point.id, [(first_ms, last_ms)])
    kept = ~np.isin(stored_ms, time_ms)
    return stored_ms[kept], values[kept]


def _dials(time_ms: Ints, values: Floats) -> list[_Dial]:
    return [_Dial(*reading) for reading in zip(time_ms.tolist(), values.tolist(), strict=True)]


def _all_agree(
    quantity: Quantity, time_ms: Ints, values: Floats, changes: Sequence[Change]
) -> bool:
    """Whether every step is possible. This usual case is found at once for a whole history."""
    order = np.argsort(time_ms)
    time_ms = time_ms[order]
    totals = values[order]
    for change in changes:
        totals[time_ms >= change.time_ms] += change.offset
    used = np.diff(totals)
    possible = (used >= 0) & (used <= _max_use(quantity, floats(np.diff(time_ms))))
    return bool(possible.all())


def _review_each(
    result: Review,
    new: Sequence[_Dial],
    stored: Sequence[_Dial],
    changes: list[Change],
    drop: Drop | None,
) -> None:
    """Hold each new reading to the good one before it and the stored one after it."""
    quantity = result.signal.quantity
    last_accepted: _Dial | None = None
    for position, reading in enumerate(new):
        index = bisect_right(stored, reading.time_ms, key=lambda dial: dial.time_ms)
        after = stored[index] if index < len(stored) else None
        before = stored[index - 1] if index > 0 else None
        if last_accepted and (before is None or last_accepted > before):
            before = last_accepted

        # Only a reading that is the counter's last can declare a drop.
        declared = []
        if drop and before and not after and reading.total(changes) < before.total(changes):
            offset = _offset(quantity, drop, before, reading)
            declared.append(Change(reading.time_ms, drop, offset))

        refusal = _refusal(quantity, reading, before, after, changes + declared)
        if refusal:
            result.refused[position] = refusal
        else:
            last_accepted = reading
            result.changes += declared
            changes = changes + declared


def _max_use(quantity: Quantity, elapsed_ms: Amount) -> Amount:
    """The most that a counter can gain in that time.

    It has an hour's grace, for a dial that shows whole hours and a time that was rounded.
    """
    return _STEP[quantity] * _MAX_STEPS_PER_HOUR[quantity] * (elapsed_ms / HOUR_MS + 1)


def _offset(quantity: Quantity, drop: Drop, before: _Dial, after: _Dial) -> float:
    """What a drop adds to the readings from then on."""
    if drop == "rollover":
        # A dial rolls over at the next power of ten.
        step = _STEP[quantity]
        digits = math.floor(math.log10(max(before.value / step, 1))) + 1
        return step * 10.0**digits
    # A new meter started at zero, unless it shows more than it can have gained since.
    if after.value > _max_use(quantity, after.time_ms - before.time_ms):
        return before.value - after.value
    return before.value


def _refusal(
    quantity: Quantity,
    reading: _Dial,
    before: _Dial | None,
    after: _Dial | None,
    changes: Sequence[Change],
) -> RefusedError | None:
    """Why a new reading cannot lie between its neighbours, or None if it can."""

    def beside(other: _Dial) -> dict[str, str]:
        return {
            "new": shown(quantity, reading.value, as_typed=True),
            "other": shown(quantity, other.value, as_typed=True),
        }

    if before:
        used = reading.total(changes) - before.total(changes)
        if used < -_ROUNDING:
            message = _(
                "%(new)s is less than the earlier %(other)s. Did it roll over, or is it a new "
                "meter?",
                **beside(before),
            )
            return RefusedError(message, "counter_drop")
        if used > _max_use(quantity, reading.time_ms - before.time_ms):
            return _too_fast(quantity, beside(before))
    if after:
        used = after.total(changes) - reading.total(changes)
        if used < -_ROUNDING:
            return RefusedError(_("%(new)s is more than the later %(other)s.", **beside(after)))
        if used > _max_use(quantity, after.time_ms - reading.time_ms):
            return _too_fast(quantity, beside(after))
    return None


def _too_fast(quantity: Quantity, values: dict[str, str]) -> RefusedError:
    if quantity == Quantity.RUN_HOURS:
        return RefusedError(_("%(new)s beside %(other)s would be more than 24 h a day.", **values))
    return RefusedError(_("%(new)s beside %(other)s would be over 120 starts an hour.", **values))
