"""Whether a repair worked: the readings before a completed order, beside those after it."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS
from analytics.condition.drift import FORECAST, LOSSES, Spells
from analytics.condition.tracks import CLEAR_SHARE
from analytics.signals import Signal
from assetapp.condition.health import spells
from assetapp.core.values.times import to_ms
from assetapp.maintenance.alerts.models import Alert, Clue
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.results import queries
from assetapp.plant.results.models import Latest

# A monthly round with some slack. Readings further off say little of the repair.
_NEAR_MS = 45 * DAY_MS
_COMPARED_MS = 2 * DAY_MS


class Result(Enum):
    AWAITED = auto()
    WORKED = auto()
    PARTLY = auto()
    FAILED = auto()
    WORSE = auto()


@dataclass(frozen=True)
class Comparison:
    """With a baseline, both values are referred to the duty at which `reference` is normal."""

    signal: Signal
    before: float
    after: float | None
    reference: float
    was_bad: bool
    is_bad: bool
    judged: bool = True  # by a reading since the repair

    @property
    def better(self) -> bool:
        """Cured, or at least a third of the way back."""
        was, left = (abs((value or 0) - self.reference) for value in (self.before, self.after))
        return self.was_bad and (not self.is_bad or left < 2 / 3 * was)


@dataclass(frozen=True)
class Repair:
    result: Result
    comparisons: list[Comparison]


def repair_of(session: Session, order: WorkOrder) -> Repair | None:
    """None unless the order is completed, and something was off normal before or after it."""
    if order.status != OrderStatus.COMPLETED or order.closed_at is None:
        return None
    done_ms, found = to_ms(order.closed_at), {}
    alerts = session.exec(select(Alert).where(Alert.order_id == order.id)).all()
    clues = [clue for alert in alerts if alert.subject == "" for clue in alert.clues]
    if clues or order.failed_item or not order.planned:
        read = select(Latest.quantity, Latest.place).where(Latest.asset_id == order.asset_id)
        for signal in map(
            Signal._make, session.exec(read.where(col(Latest.quantity).in_(FORECAST)))
        ):
            if comparison := _against_baseline(session, order.asset_id, signal, done_ms):
                found[signal] = comparison
    for clue in clues:
        if clue.signal not in found and clue.since_ms <= done_ms:
            found[clue.signal] = _as_read(session, order.asset_id, clue, done_ms)
    # An order that was not raised by an alert may never have been meant to cure what is wrong.
    comparisons = [one for one in found.values() if one.was_bad or one.is_bad]
    meant = clues or order.failed_item or any(one.was_bad != one.is_bad for one in comparisons)
    return Repair(_result(comparisons), comparisons) if comparisons and meant else None


def _result(comparisons: list[Comparison]) -> Result:
    if not (known := [one for one in comparisons if one.judged]):
        return Result.AWAITED
    if not any(one.is_bad for one in known):
        return Result.WORKED
    if any(one.better for one in known):
        return Result.PARTLY
    return Result.FAILED if any(one.was_bad for one in known) else Result.WORSE


def _against_baseline(
    session: Session, asset_id: int, signal: Signal, done_ms: int
) -> Comparison | None:
    """For four weeks after a repair, readings are still judged by the baseline from before it."""
    before = spells.load(session, asset_id, signal, (done_ms - _NEAR_MS, done_ms))
    after = spells.load(session, asset_id, signal, (done_ms, done_ms + _NEAR_MS))
    if not (before.time_ms.size and after.time_ms.size):
        return None
    before = before.part(before.time_ms >= before.time_ms[-1] - _COMPARED_MS)
    after = after.part(after.time_ms <= after.time_ms[0] + _COMPARED_MS)
    normal, way = float(after.expected.mean()), -1 if signal.quantity in LOSSES else 1

    def value(some: Spells) -> float:
        return normal * float(np.median(some.measured / some.expected))

    def bad(some: Spells) -> bool:
        # A lone reading is noisier than the average that the threshold was made for.
        return bool(way * np.median(some.excess) >= (CLEAR_SHARE if some.excess.size > 2 else 1))

    return Comparison(signal, value(before), value(after), normal, bad(before), bad(after))


def _as_read(session: Session, asset_id: int, clue: Clue, done_ms: int) -> Comparison:
    """With no baseline, the check that raised the alert decides."""
    until_ms = max(clue.latest.time_ms, done_ms) + _NEAR_MS
    after = queries.trend(session, asset_id, clue.signal, (done_ms + 1, until_ms))
    soon = (
        after.values[after.time_ms <= after.time_ms[:1] + _COMPARED_MS]
        if after.values.size
        else None
    )
    seen = clue.latest if clue.latest.time_ms <= done_ms else clue.worst
    before = queries.trend(session, asset_id, clue.signal, (clue.since_ms, done_ms)).values
    later = clue.latest.measured if clue.latest.time_ms > done_ms else None
    return Comparison(
        clue.signal,
        float(before[-1]) if before.size and seen.time_ms > done_ms else seen.measured,
        later if soon is None else float(np.median(soon)),
        seen.reference,
        was_bad=True,
        is_bad=later is not None and clue.ongoing,
        judged=soon is not None or later is not None or not clue.ongoing,
    )
