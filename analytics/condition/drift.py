"""How far each signal has drifted from its baseline, and where it is heading."""

from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, Bools, Floats, floats, ratio
from analytics.condition.assessment import Assessment
from analytics.condition.forecast import Forecast, Trend, find_trend
from analytics.condition.rules import CURVE_SHORTFALL
from analytics.condition.standards import Limit
from analytics.condition.tracks import CLEAR_SHARE, Track
from analytics.signals import Quantity, Signal

SPELL_MS = 6 * HOUR_MS
LOSSES = (Quantity.HEAD, Quantity.PRESSURE_AT_FLOW, Quantity.WIRE_TO_WATER)
_HOT_PARTS = (Quantity.BEARING_TEMPERATURE, Quantity.MOTOR_TEMPERATURE)
FORECAST = (*LOSSES, Quantity.VIBRATION, Quantity.ACCELERATION, *_HOT_PARTS)
TEMPERATURES = (*_HOT_PARTS, Quantity.LIQUID_TEMPERATURE)
# With no limit to go by: the rises that stand for one, as shares of the normal value.
_RISE_WITHOUT_LIMIT = (1.0, 3.0)
_PRESENT_MS, _PRESENT_SPELLS = 3 * DAY_MS, 3
_FARTHEST_MS = 3650 * DAY_MS
_V = TypeVar("_V", float, Floats)


@dataclass(frozen=True)
class Spells:
    """Means of a signal's judged readings over each quarter of a day, from `first_ms` to `time_ms`.

    `disturbed` is the share of them that cavitation explains.
    """

    time_ms: Floats
    first_ms: Floats
    measured: Floats
    expected: Floats
    excess: Floats
    doubt: Floats
    input_power_w: Floats
    disturbed: Floats

    def part(self, which: Bools | slice) -> "Spells":
        return Spells(*(getattr(self, one.name)[which] for one in fields(self)))


def spells_of(assessment: Assessment) -> dict[Signal, Spells]:
    """Of each signal that is forecast."""
    tracks = (track for track in assessment.tracks if track.sample.signal.quantity in FORECAST)
    return {track.sample.signal: _spells(track, assessment) for track in tracks}


def _spells(track: Track, assessment: Assessment) -> Spells:
    own = ~np.isnan(track.found.own_excess)
    sample = track.sample.part(own)
    _, starts, counts = np.unique(sample.time_ms // SPELL_MS, return_index=True, return_counts=True)
    columns = (
        sample.measured,
        track.found.normal[own],
        track.found.own_excess[own],
        sample.doubt,
        assessment.rules.result.input_power_w[sample.rows],
        floats(assessment.cavitation.explained[sample.rows]),
    )
    means = (np.add.reduceat(column, starts) / counts for column in columns)
    return Spells(
        floats(sample.time_ms[starts + counts - 1]), floats(sample.time_ms[starts]), *means
    )


@dataclass(frozen=True)
class Drift:
    """A signal's present value, referred to the duty at which it should be `usual`.

    It is `shown` when it is the wrong way by more than noise and the instruments can account for.
    The trend is of the change the wrong way: a share of the usual value, or kelvins.
    """

    signal: Signal
    time_ms: int
    present: float
    usual: float
    doubt: float
    excess: float
    shown: bool
    input_power_w: float | None
    trend: Trend | None = None
    limit: float | None = None
    forecast: Forecast | None = None
    past_limits: bool = False

    @property
    def change(self) -> float:
        return change_of(self.signal, self.present, self.usual)


def change_of(signal: Signal, measured: _V, expected: _V) -> _V:
    """In kelvins for a temperature, and otherwise as a share of what was expected.

    A share is unknown unless the expected value is above zero.
    """
    if signal.quantity in TEMPERATURES:
        return measured - expected
    share = ratio(measured - expected, expected)
    return share if isinstance(measured, np.ndarray) else float(share)


def drift_of(signal: Signal, spells: Spells, limit: Limit | None) -> Drift | None:
    """From the spells under one baseline. The forecast is for the next limit ahead."""
    comparable = ~np.isnan(change_of(signal, spells.measured, spells.expected))
    spells = spells.part(comparable & (spells.disturbed == 0))
    if spells.time_ms.size < _PRESENT_SPELLS:
        return None
    recent = spells.time_ms >= min(
        spells.time_ms[-1] - _PRESENT_MS, spells.time_ms[-_PRESENT_SPELLS]
    )
    now, in_kelvins = spells.part(recent), signal.quantity in TEMPERATURES
    usual, doubt = float(now.expected.mean()), float(now.doubt.mean())
    # One unit of change the wrong way, in the signal's own unit.
    way = -1 if signal.quantity in LOSSES else 1
    step = 1.0 if in_kelvins else way * usual
    change = way * change_of(signal, spells.measured, spells.expected)

    trend = find_trend(spells.time_ms, change)
    level = trend.level if trend else float(np.median(change[recent]))
    excess = way * float(np.median(now.excess[-_PRESENT_SPELLS:]))
    # The seasons move a temperature by most of its threshold.
    shown = excess >= (1 if in_kelvins else CLEAR_SHARE) and level * abs(step) > doubt
    powers_w = now.input_power_w[~np.isnan(now.input_power_w)]
    power_w = float(powers_w.mean()) if powers_w.size else None
    found = signal, int(now.time_ms[-1]), usual + level * step, usual, doubt, excess, shown, power_w
    if not (shown and trend):
        return Drift(*found)

    limits: tuple[float, ...] = (
        CURVE_SHORTFALL if way < 0 else () if in_kelvins else _RISE_WITHOUT_LIMIT
    )
    if limit:
        limits = tuple((one - usual) / step for one in (limit.warning, limit.critical))
    ahead = next((one for one in limits if level < one < np.inf), None)
    if ahead is None:
        return Drift(*found, trend, past_limits=any(one <= level for one in limits))
    if (forecast := trend.reaches(ahead)).likely_ms > trend.time_ms + _FARTHEST_MS:
        return Drift(*found, trend)
    return Drift(*found, trend, usual + ahead * step, forecast)
