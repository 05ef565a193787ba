"""Hour and start counters: catching typos, and carrying on past a rollover or a new meter."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Literal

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

Drop = Literal["rollover", "new-meter"]
DROPS: dict[Drop, str] = {"rollover": _l("It rolled over"), "new-meter": _l("It is a new meter")}
# One step of the dial, and the most steps that an hour can add.
_DIAL = {Quantity.RUN_HOURS: (3600.0, 1), Quantity.STARTS: (1.0, 120)}


@dataclass
class Review:
    """New readings of a counter: those refused, by position, and the drops that were explained."""

    asset_id: int
    signal: Signal
    refused: dict[int, RefusedError] = field(default_factory=dict)
    changes: list[tuple[int, Drop, float]] = field(default_factory=list)

    def declare_changes(self, session: Session, stamp: Stamp) -> None:
        for time_ms, kind, offset in self.changes:
            point = ensure_point(session, self.asset_id, self.signal)
            change = CounterChange(point_id=point.id, time_ms=time_ms, kind=kind, offset=offset)
            audit.save(session, change, {}, stamp)


def offset_at(session: Session, point_id: int, time_ms: int) -> float:
    """What to add to a reading of that time for the lifetime total."""
    query = select(func.sum(CounterChange.offset)).where(CounterChange.point_id == point_id)
    return session.exec(query.where(CounterChange.time_ms <= time_ms)).one() or 0.0


def changes_of(session: Session, point_id: int) -> list[CounterChange]:
    query = select(CounterChange).where(CounterChange.point_id == point_id)
    return list(session.exec(query.order_by(col(CounterChange.time_ms))))


def drop_field(counter_name: str) -> Choice:
    """The question that goes with a counter's input."""
    return Choice(f"{counter_name}-drop", _("If it reads less than before"), DROPS)


def after_void(
    session: Session, point: Point, time_ms: int, corrected: float | None, stamp: Stamp
) -> None:
    """A declared drop belongs to the first reading that shows it, and goes when none does."""
    changes = {change.time_ms: change for change in changes_of(session, point.id)}
    if (change := changes.get(time_ms)) is None:
        return
    before = queries.last_reading(session, point.id, time_ms - 1)
    if corrected is not None and before and corrected < before.value:
        return
    next_ms = queries.first_time_after(session, [point.id], time_ms)
    if corrected is None and next_ms is not None and next_ms not in changes:
        audit.save(session, change, {"time_ms": next_ms}, stamp)
    else:
        audit.remove(session, change, stamp)


def review(
    session: Session,
    asset_id: int,
    signal: Signal,
    time_ms: Ints,
    values: Floats,
    drop: Drop | None,
) -> Review:
    """Check readings in time order against each other and the stored ones on both sides."""
    result = Review(asset_id, signal)
    if signal.quantity not in COUNTERS or not time_ms.size:
        return result
    old_ms, old, offsets = _stored(session, find_point(session, asset_id, signal), time_ms)
    kept = ~np.isin(old_ms, time_ms)
    if _all_agree(signal.quantity, np.r_[old_ms[kept], time_ms], np.r_[old[kept], values], offsets):
        return result
    stored = dict(zip(old_ms[kept].tolist(), old[kept].tolist(), strict=True))
    stored_ms = sorted(stored)

    def total(at_ms: int, value: float) -> tuple[int, float, float]:
        return at_ms, value, value + sum(offset for ms, offset in offsets if ms <= at_ms)

    accepted: tuple[int, float] | None = None
    for row, (at_ms, value) in enumerate(zip(time_ms.tolist(), values.tolist(), strict=True)):
        index = bisect_right(stored_ms, at_ms)
        earlier = [(ms, stored[ms]) for ms in stored_ms[max(index - 1, 0) : index]]
        before = max(filter(None, [accepted, *earlier]), default=None)
        after = (stored_ms[index], stored[stored_ms[index]]) if index < len(stored_ms) else None
        changes: list[tuple[int, Drop, float]] = []
        if drop and before and not after and total(at_ms, value)[2] < total(*before)[2]:
            changes.append((at_ms, drop, _offset(signal.quantity, drop, before, (at_ms, value))))
        this = at_ms, value, total(at_ms, value)[2] + sum(offset for *_when, offset in changes)
        faults = [
            _fault(signal.quantity, total(*before), this, new_is_later=True) if before else None,
            _fault(signal.quantity, this, total(*after), new_is_later=False) if after else None,
        ]
        if error := next(filter(None, faults), None):
            result.refused[row] = error
        else:
            accepted = at_ms, value
            result.changes += changes
            offsets += [(at_ms, offset) for *_when, offset in changes]
    return result


def _stored(
    session: Session, point: Point | None, time_ms: Ints
) -> tuple[Ints, Floats, list[tuple[int, float]]]:
    """The stored readings from just before those times to just after, and the counter's changes."""
    if point is None:
        return time_ms[:0], floats([]), []
    before = queries.last_reading(session, point.id, int(time_ms[0]) - 1)
    last_ms = queries.first_time_after(session, [point.id], int(time_ms[-1])) or int(time_ms[-1])
    times, values = queries.series(
        session, point.id, [(before.time_ms if before else BEGINNING_MS, last_ms)]
    )
    offsets = [(change.time_ms, change.offset) for change in changes_of(session, point.id)]
    return times, values, offsets


def _all_agree(
    quantity: Quantity, time_ms: Ints, values: Floats, offsets: list[tuple[int, float]]
) -> bool:
    """The usual case, found at once for a whole history."""
    order = np.argsort(time_ms)
    time_ms, totals = time_ms[order], values[order]
    for since_ms, offset in offsets:
        totals[time_ms >= since_ms] += offset
    used = np.diff(totals)
    return bool(((used >= 0) & (used <= _most_use(quantity, floats(np.diff(time_ms))))).all())


def _most_use(quantity: Quantity, elapsed_ms: Amount) -> Amount:
    """With an hour's grace, for a dial that shows whole hours and a time that was rounded."""
    step, most_an_hour = _DIAL[quantity]
    return step * most_an_hour * (elapsed_ms / HOUR_MS + 1)


def _offset(
    quantity: Quantity, drop: Drop, before: tuple[int, float], after: tuple[int, float]
) -> float:
    """A dial rolls over at the next power of ten. A new meter starts at zero, if it can have."""
    if drop == "new-meter":
        second_hand = after[1] > _most_use(quantity, after[0] - before[0])
        return before[1] - after[1] * second_hand
    step = _DIAL[quantity][0]
    return step * 10.0 ** math.floor(math.log10(max(before[1] / step, 1)) + 1)


def _fault(
    quantity: Quantity,
    first: tuple[int, float, float],
    second: tuple[int, float, float],
    *,
    new_is_later: bool,
) -> RefusedError | None:
    """Each reading is its time, the dial, and the lifetime total."""
    used = second[2] - first[2]
    new, other = (second, first) if new_is_later else (first, second)
    values = {
        name: shown(quantity, one[1], as_typed=True)
        for name, one in (("new", new), ("other", other))
    }
    if used < -1e-6 and new_is_later:
        message = _(
            "%(new)s is less than the earlier %(other)s. Did it roll over, or is it a new meter?",
            **values,
        )
        return RefusedError(message, "counter_drop")
    if used < -1e-6:
        return RefusedError(_("%(new)s is more than the later %(other)s.", **values))
    if used > _most_use(quantity, second[0] - first[0]):
        if quantity == Quantity.RUN_HOURS:
            return RefusedError(
                _("%(new)s beside %(other)s would be more than 24 h a day.", **values)
            )
        return RefusedError(
            _("%(new)s beside %(other)s would be over 120 starts an hour.", **values)
        )
    return None
