"""What else an asset showed at the time of a finding, which tells one cause from another."""

import re
from collections.abc import Iterable, Iterator
from enum import StrEnum, auto

import numpy as np

from analytics.condition.assessment import Assessment
from analytics.condition.findings import AlertKind, Finding, Method
from analytics.condition.tracks import CLEAR_SHARE, Track
from analytics.signals import Quantity


class Sign(StrEnum):
    """Stored with alerts: never rename."""

    HEAD_DOWN = auto()
    HEAD_NORMAL = auto()
    OUTPUT_DOWN = auto()
    OUTPUT_UP = auto()
    POWER_UP = auto()
    POWER_DOWN = auto()
    POWER_NORMAL = auto()
    VIBRATION_UP = auto()
    AXIAL_VIBRATION = auto()
    ACCELERATION_UP = auto()
    BEARING_HOT = auto()
    BEARING_NORMAL = auto()
    MOTOR_HOT = auto()
    LIQUID_HOT = auto()
    FLOW_LOW = auto()
    FLOW_HIGH = auto()
    NO_FLOW = auto()
    MARGIN_SHORT = auto()
    MARGIN_AMPLE = auto()
    SUCTION_UNKNOWN = auto()
    CURRENT_UNBALANCED = auto()
    VOLTAGE_UNBALANCED = auto()
    STUCK = auto()
    SILENT = auto()
    IMPOSSIBLE = auto()
    CONTRADICTED = auto()
    NO_TAPPING = auto()


# What it shows for a quantity to be over, under and at its normal value.
_SHOWS: dict[Quantity, tuple[Sign | None, Sign | None, Sign | None]] = {
    Quantity.HEAD: (None, Sign.HEAD_DOWN, Sign.HEAD_NORMAL),
    Quantity.PRESSURE_AT_FLOW: (None, Sign.OUTPUT_DOWN, None),
    Quantity.FLOW: (Sign.OUTPUT_UP, Sign.OUTPUT_DOWN, None),
    Quantity.DISCHARGE_PRESSURE: (Sign.OUTPUT_UP, Sign.OUTPUT_DOWN, None),
    Quantity.POWER: (Sign.POWER_UP, Sign.POWER_DOWN, Sign.POWER_NORMAL),
    Quantity.CURRENT: (Sign.POWER_UP, Sign.POWER_DOWN, Sign.POWER_NORMAL),
    Quantity.VIBRATION: (Sign.VIBRATION_UP, None, None),
    Quantity.ACCELERATION: (Sign.ACCELERATION_UP, None, None),
    Quantity.BEARING_TEMPERATURE: (Sign.BEARING_HOT, None, Sign.BEARING_NORMAL),
    Quantity.MOTOR_TEMPERATURE: (Sign.MOTOR_HOT, None, None),
    Quantity.LIQUID_TEMPERATURE: (Sign.LIQUID_HOT, None, None),
    Quantity.CURRENT_UNBALANCE: (Sign.CURRENT_UNBALANCED, None, None),
    Quantity.VOLTAGE_UNBALANCE: (Sign.VOLTAGE_UNBALANCED, None, None),
    Quantity.BEST_FLOW_SHARE: (Sign.FLOW_HIGH, Sign.FLOW_LOW, None),
}
_OF_INSTRUMENTS = {
    Method.STUCK: Sign.STUCK,
    Method.SILENT: Sign.SILENT,
    Method.IMPOSSIBLE: Sign.IMPOSSIBLE,
    Method.CONTRADICTED: Sign.CONTRADICTED,
}
_CONTRARY = {
    Sign.HEAD_NORMAL: {Sign.HEAD_DOWN},
    Sign.POWER_NORMAL: {Sign.POWER_UP, Sign.POWER_DOWN},
    Sign.BEARING_NORMAL: {Sign.BEARING_HOT},
}
# Wear adds little to the input. A speed that is low enough to cost head takes off more.
_POWER_RISE, _POWER_FALL = 0.01, 0.035
WARMER_K = 5.0
_TAPPED = (Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE, Quantity.HEAD, Quantity.FLOW)
_HOT_VAPOUR_HEAD_M = 1.0  # water at 45 °C
_AXIAL = re.compile(r"axial|(^|[^a-z])a$", re.IGNORECASE)


def signs_at(assessment: Assessment, findings: Iterable[Finding], time_ms: int) -> set[Sign]:
    """From the findings that bear on the case, and every signal's latest departure."""
    rules = assessment.rules
    row = int(np.searchsorted(rules.line.time_ms, time_ms, side="right")) - 1
    found = {sign for finding in findings for sign in _of_finding(finding)}
    found |= {_of_track(track, row) for track in assessment.tracks}
    if row >= 0:
        share, (least, most) = rules.result.best_flow_share[row], rules.limits.flow_region
        shown = {
            Sign.FLOW_LOW: share < least,
            Sign.FLOW_HIGH: share > most,
            Sign.NO_FLOW: rules.delivery.idling[row],
            Sign.MARGIN_SHORT: rules.starved[row],
            Sign.MARGIN_AMPLE: rules.margin_m[row] > 0 and not rules.starved[row],
            Sign.SUCTION_UNKNOWN: np.isnan(rules.result.npsha_m[row]),
            Sign.LIQUID_HOT: rules.result.vapour_head_m[row] > _HOT_VAPOUR_HEAD_M,
        }
        found |= {sign for sign, seen in shown.items() if seen}
    return {sign for sign in found if sign and not _CONTRARY.get(sign, set()) & found}


def _of_finding(finding: Finding) -> Iterator[Sign | None]:
    kind, method, signal = finding.check
    if kind == AlertKind.SENSOR:
        yield _OF_INSTRUMENTS[method]
        yield None if signal.quantity in _TAPPED else Sign.NO_TAPPING
    elif method != Method.SIGNS and signal.quantity in _SHOWS:
        yield _SHOWS[signal.quantity][finding.latest.measured < finding.latest.reference]
        if kind == AlertKind.VIBRATION and _AXIAL.search(signal.place):
            yield Sign.AXIAL_VIBRATION


def _of_track(track: Track, row: int) -> Sign | None:
    quantity, found = track.sample.signal.quantity, track.found
    before = np.flatnonzero(~np.isnan(found.measured + found.excess) & (track.sample.rows <= row))
    if quantity not in _SHOWS or not before.size:
        return None
    last = before[-1]
    change, size = found.measured[last] - found.expected[last], found.excess[last] / CLEAR_SHARE
    if quantity in (Quantity.POWER, Quantity.CURRENT):
        least = _POWER_RISE if change > 0 else _POWER_FALL
        size = change / max(least * found.expected[last], track.sample.doubt[last], 1e-9)
    elif quantity == Quantity.BEARING_TEMPERATURE:
        size = change / WARMER_K
    return _SHOWS[quantity][0 if size >= 1 else 1 if size <= -1 else 2]
