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

# A monthly round with some slack. Readings further off say little about the repair.
_SEARCHED_MS = 45 * DAY_MS
# On each side of the repair, the nearest readings are averaged over this long.
_AVERAGED_MS = 2 * DAY_MS


class RepairResult(Enum):
    """How a repair turned out."""

    AWAITED = auto()
    WORKED = auto()
    PARTLY = auto()
    FAILED = auto()
    WORSE = auto()


@dataclass(frozen=True)
class Comparison:
    """One signal before and after a repair, and the normal value or limit that it is held to.

    With a baseline, both values are referred to the duty at which `reference` is normal.
    """

    signal: Signal
    before: float
    after: float | None
    reference: float
    was_bad: bool
    is_bad: bool
    judged: bool = True  # by a reading since the repair

    @property
    def better(self) -> bool:
        """Whether a bad signal is cured, or at least a third of the way back."""
        if not self.was_bad:
            return False
        gap_before = abs(self.before - self.reference)
        gap_after = abs((self.after or 0) - self.reference)
        return not self.is_bad or gap_after < 2 / 3 * gap_before


@dataclass(frozen=True)
class Repair:
    result: RepairResult
    comparisons: list[Comparison]


def repair_of(session: Session, order: WorkOrder) -> Repair | None:
    """What a completed order achieved. None unless something was off normal before or after."""
    if order.status != OrderStatus.COMPLETED or order.closed_at is None:
        return None
    done_ms = to_ms(order.closed_at)
    clues = _clues_behind(session, order)

    by_signal = {}
    if clues or order.failed_item or not order.planned:
        for signal in _forecast_signals(session, order.asset_id):
            if comparison := _against_baseline(session, order.asset_id, signal, done_ms):
                by_signal[signal] = comparison
    for clue in clues:
        if clue.signal not in by_signal and clue.since_ms <= done_ms:
            by_signal[clue.signal] = _against_alert(session, order.asset_id, clue, done_ms)

    off_normal = [signal for signal in by_signal.values() if signal.was_bad or signal.is_bad]
    changed = any(signal.was_bad != signal.is_bad for signal in off_normal)
    # An order that was not raised by an alert may never have been meant to cure what is wrong.
    if off_normal and (clues or order.failed_item or changed):
        return Repair(_result_of(off_normal), off_normal)
    return None


def _clues_behind(session: Session, order: WorkOrder) -> list[Clue]:
    """The evidence of the order's alerts about the machine. An instrument's alert has a subject."""
    clues: list[Clue] = []
    for alert in session.exec(select(Alert).where(Alert.order_id == order.id)):
        if alert.subject == "":
            clues += alert.clues
    return clues


def _forecast_signals(session: Session, asset_id: int) -> list[Signal]:
    query = select(Latest.quantity, Latest.place).where(
        Latest.asset_id == asset_id, col(Latest.quantity).in_(FORECAST)
    )
    return [Signal._make(row) for row in session.exec(query)]


def _result_of(comparisons: list[Comparison]) -> RepairResult:
    judged = [comparison for comparison in comparisons if comparison.judged]
    if not judged:
        return RepairResult.AWAITED
    if not any(comparison.is_bad for comparison in judged):
        return RepairResult.WORKED
    if any(comparison.better for comparison in judged):
        return RepairResult.PARTLY
    if any(comparison.was_bad for comparison in judged):
        return RepairResult.FAILED
    return RepairResult.WORSE


def _against_baseline(
    session: Session, asset_id: int, signal: Signal, done_ms: int
) -> Comparison | None:
    """Compare both sides with the old baseline, which holds for four weeks after a repair."""
    before = spells.load(session, asset_id, signal, (done_ms - _SEARCHED_MS, done_ms))
    after = spells.load(session, asset_id, signal, (done_ms, done_ms + _SEARCHED_MS))
    if not (before.time_ms.size and after.time_ms.size):
        return None
    before = before.part(before.time_ms >= before.time_ms[-1] - _AVERAGED_MS)
    after = after.part(after.time_ms <= after.time_ms[0] + _AVERAGED_MS)
    normal = float(after.expected.mean())
    return Comparison(
        signal=signal,
        before=_referred_to(normal, before),
        after=_referred_to(normal, after),
        reference=normal,
        was_bad=_is_off_normal(signal, before),
        is_bad=_is_off_normal(signal, after),
    )


def _referred_to(normal: float, means: Spells) -> float:
    """The value that the readings would have had at the duty for which `normal` is expected."""
    if means.expected.all():
        return normal * float(np.median(means.measured / means.expected))
    # There is no share of zero, such as 0 °C.
    return normal + float(np.median(means.measured - means.expected))


def _is_off_normal(signal: Signal, means: Spells) -> bool:
    excess = float(np.median(means.excess))  # in alert thresholds
    if signal.quantity in LOSSES:
        excess = -excess
    # A lone reading is noisier than the average that the threshold was made for.
    threshold = CLEAR_SHARE if means.excess.size > 2 else 1
    return excess >= threshold


def _against_alert(session: Session, asset_id: int, clue: Clue, done_ms: int) -> Comparison:
    """With no baseline, the check that raised the alert decides."""
    bad_since_repair = clue.latest.time_ms > done_ms
    evidence = clue.worst if bad_since_repair else clue.latest

    before = evidence.measured
    if evidence.time_ms > done_ms:
        earlier = queries.trend(session, asset_id, clue.signal, (clue.since_ms, done_ms))
        if earlier.values.size:
            before = float(earlier.values[-1])

    after = None
    until_ms = max(clue.latest.time_ms, done_ms) + _SEARCHED_MS
    later = queries.trend(session, asset_id, clue.signal, (done_ms + 1, until_ms))
    if later.values.size:
        soon = later.time_ms <= later.time_ms[0] + _AVERAGED_MS
        after = float(np.median(later.values[soon]))
    elif bad_since_repair:
        after = clue.latest.measured

    return Comparison(
        signal=clue.signal,
        before=before,
        after=after,
        reference=evidence.reference,
        was_bad=True,
        is_bad=bad_since_repair and clue.ongoing,
        judged=after is not None or not clue.ongoing,
    )
