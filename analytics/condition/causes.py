"""The likely causes of a finding, ranked by the signs that speak for and against each.

The links are rules of thumb. With no sign either way, the commoner cause comes first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from analytics.condition.assessment import Assessment
from analytics.condition.findings import AlertKind, Finding
from analytics.condition.signs import Sign, signs_at
from analytics.condition.suction import MarginLost

_MOST_CAUSES = 4
_LEAST_LOSS_M = 0.2


class Cause(StrEnum):
    """Stored with alerts: never rename."""

    SUCTION_LOSS = auto()
    LOW_LEVEL = auto()
    HOT_LIQUID = auto()
    EXCESS_FLOW = auto()
    AIR = auto()
    LOST_PRIME = auto()
    BROKEN_DRIVE = auto()
    WEAR_RINGS = auto()
    IMPELLER = auto()
    DRAG = auto()
    LOW_SPEED = auto()
    BEARING = auto()
    LUBRICATION = auto()
    MISALIGNMENT = auto()
    LOOSENESS = auto()
    UNBALANCE = auto()
    LOW_FLOW = auto()
    COOLING = auto()
    SUPPLY = auto()
    CONNECTION = auto()
    THROTTLED = auto()
    LEAK = auto()
    WRONG_SIZE = auto()
    CALIBRATION = auto()
    BLOCKED_TAPPING = auto()
    TRANSMITTER = auto()
    LINK = auto()
    WRONG_UNIT = auto()


@dataclass(frozen=True)
class Suspect:
    """A cause, the signs that point to it, and for cavitation the NPSH that it has cost."""

    cause: Cause
    signs: tuple[Sign, ...] = ()
    margin_lost_m: float | None = None


_C, _S = Cause, Sign
_Signs = tuple[Sign, ...]
# For each kind of alert: a cause, the signs for it, and the signs against it.
# fmt: off
_LINKS: dict[AlertKind, list[tuple[Cause, _Signs, _Signs]]] = {
    AlertKind.CAVITATION: [
        (_C.SUCTION_LOSS, (), (_S.MARGIN_AMPLE,)),
        (_C.LOW_LEVEL, (), (_S.MARGIN_AMPLE,)),
        (_C.AIR, (_S.MARGIN_AMPLE,), (_S.MARGIN_SHORT,)),
        (_C.EXCESS_FLOW, (_S.FLOW_HIGH,), (_S.FLOW_LOW,)),
        (_C.HOT_LIQUID, (_S.LIQUID_HOT,), ()),
    ],
    AlertKind.DRY_RUNNING: [
        (_C.LOW_LEVEL, (), ()), (_C.LOST_PRIME, (), ()), (_C.SUCTION_LOSS, (), ()),
        (_C.BROKEN_DRIVE, (), ()),
    ],
    AlertKind.DEGRADATION: [
        (_C.WEAR_RINGS, (_S.HEAD_DOWN, _S.POWER_UP), (_S.POWER_DOWN, _S.POWER_NORMAL)),
        (_C.SUCTION_LOSS, (_S.SUCTION_UNKNOWN,), (_S.HEAD_DOWN, _S.HEAD_NORMAL, _S.POWER_UP)),
        (_C.IMPELLER, (_S.HEAD_DOWN, _S.VIBRATION_UP), (_S.HEAD_NORMAL,)),
        (_C.CALIBRATION, (_S.POWER_NORMAL,), (_S.VIBRATION_UP,)),
        (_C.LOW_SPEED, (_S.HEAD_DOWN, _S.POWER_DOWN), (_S.POWER_UP, _S.POWER_NORMAL)),
        (_C.DRAG, (_S.HEAD_NORMAL, _S.POWER_UP, _S.BEARING_HOT), (_S.HEAD_DOWN,)),
    ],
    AlertKind.VIBRATION: [
        (_C.BEARING, (_S.BEARING_HOT, _S.ACCELERATION_UP), ()),
        (_C.MISALIGNMENT, (_S.AXIAL_VIBRATION,), ()),
        (_C.LOOSENESS, (), (_S.BEARING_HOT,)),
        (_C.UNBALANCE, (_S.HEAD_DOWN,), (_S.AXIAL_VIBRATION,)),
        (_C.LOW_FLOW, (_S.FLOW_LOW,), ()),
        (_C.EXCESS_FLOW, (_S.FLOW_HIGH,), ()),
        (_C.SUCTION_LOSS, (_S.MARGIN_SHORT, _S.OUTPUT_DOWN), (_S.MARGIN_AMPLE,)),
    ],
    AlertKind.TEMPERATURE: [
        (_C.LUBRICATION, (_S.BEARING_HOT,), (_S.BEARING_NORMAL, _S.VIBRATION_UP)),
        (_C.BEARING, (_S.BEARING_HOT, _S.VIBRATION_UP, _S.ACCELERATION_UP), (_S.BEARING_NORMAL,)),
        (_C.COOLING, (_S.MOTOR_HOT,), (_S.POWER_UP,)),
        (_C.MISALIGNMENT, (_S.AXIAL_VIBRATION,), (_S.BEARING_NORMAL,)),
        (_C.DRAG, (_S.POWER_UP,), (_S.POWER_NORMAL,)),
        (_C.SUPPLY, (_S.VOLTAGE_UNBALANCED, _S.CURRENT_UNBALANCED), ()),
        (_C.HOT_LIQUID, (_S.LIQUID_HOT,), ()),
    ],
    AlertKind.CURRENT: [
        (_C.EXCESS_FLOW, (_S.FLOW_HIGH,), (_S.POWER_DOWN, _S.FLOW_LOW)),
        (_C.DRAG, (_S.POWER_UP, _S.BEARING_HOT),
         (_S.POWER_DOWN, _S.FLOW_HIGH, _S.CURRENT_UNBALANCED)),
        (_C.SUPPLY, (_S.VOLTAGE_UNBALANCED, _S.CURRENT_UNBALANCED), ()),
        (_C.CONNECTION, (_S.CURRENT_UNBALANCED,), (_S.VOLTAGE_UNBALANCED,)),
        (_C.LOST_PRIME, (_S.POWER_DOWN,), (_S.POWER_UP,)),
        (_C.THROTTLED, (_S.POWER_DOWN,), (_S.POWER_UP,)),
    ],
    AlertKind.OPERATING_RANGE: [
        (_C.THROTTLED, (_S.FLOW_LOW, _S.NO_FLOW), (_S.FLOW_HIGH,)),
        (_C.LOST_PRIME, (_S.NO_FLOW,), (_S.FLOW_HIGH,)),
        (_C.WRONG_SIZE, (_S.FLOW_LOW, _S.FLOW_HIGH), (_S.NO_FLOW,)),
        (_C.LEAK, (_S.FLOW_HIGH,), (_S.FLOW_LOW,)),
        (_C.CALIBRATION, (), ()),
    ],
    AlertKind.ANOMALY: [
        (_C.THROTTLED, (_S.OUTPUT_DOWN,), (_S.OUTPUT_UP, _S.POWER_UP)),
        (_C.SUCTION_LOSS, (_S.OUTPUT_DOWN,), (_S.OUTPUT_UP, _S.POWER_UP)),
        (_C.WEAR_RINGS, (_S.OUTPUT_DOWN,), (_S.OUTPUT_UP, _S.POWER_DOWN)),
        (_C.LEAK, (_S.OUTPUT_UP,), ()),
        (_C.HOT_LIQUID, (_S.LIQUID_HOT,), ()),
        (_C.CALIBRATION, (), ()),
    ],
    AlertKind.SENSOR: [
        (_C.BLOCKED_TAPPING, (_S.STUCK, _S.CONTRADICTED),
         (_S.SILENT, _S.IMPOSSIBLE, _S.NO_TAPPING)),
        (_C.WRONG_UNIT, (_S.IMPOSSIBLE,), (_S.STUCK, _S.SILENT, _S.CONTRADICTED)),
        (_C.LINK, (_S.SILENT,), ()),
        (_C.TRANSMITTER, (_S.STUCK, _S.SILENT, _S.IMPOSSIBLE, _S.CONTRADICTED), ()),
    ],
}
# fmt: on


def suspects(
    assessment: Assessment, episode: Sequence[Finding], everything: Sequence[Finding]
) -> list[Suspect]:
    """As things stood at an episode's last bad reading, which the timeline must hold."""
    kind, time_ms = episode[0].check.kind, max(finding.latest.time_ms for finding in episode)
    others = (
        f
        for f in everything
        if AlertKind.SENSOR not in (kind, f.check.kind)
        and f.since_ms <= time_ms < (f.cleared_ms or time_ms + 1)
    )
    signs = signs_at(assessment, [*episode, *others], time_ms)
    measured = []
    if kind == AlertKind.CAVITATION and Sign.MARGIN_AMPLE not in signs:
        measured = _by_metres(assessment.suction.margin_lost(assessment.usual_suction, time_ms))
    return measured or rank(kind, signs)


def rank(kind: AlertKind, signs: set[Sign]) -> list[Suspect]:
    """The causes with most signs for them first. Those with more against are left out."""
    scored = [
        (len(seen) - len(signs.intersection(against)), Suspect(cause, seen))
        for cause, supporting, against in _LINKS[kind]
        for seen in [tuple(sign for sign in supporting if sign in signs)]
    ]
    scored.sort(key=lambda pair: -pair[0])
    return [suspect for score, suspect in scored if score >= 0][:_MOST_CAUSES]


def _by_metres(lost: MarginLost | None) -> list[Suspect]:
    if lost is None:
        return []
    metres = {
        Cause.SUCTION_LOSS: lost.suction_loss_m + lost.unplaced_m,
        Cause.LOW_LEVEL: lost.low_level_m + lost.unplaced_m,
        Cause.HOT_LIQUID: lost.hot_liquid_m,
        Cause.EXCESS_FLOW: lost.excess_flow_m,
    }
    ranked = sorted(metres, key=lambda cause: -metres[cause])
    return [Suspect(cause, (), metres[cause]) for cause in ranked if metres[cause] >= _LEAST_LOSS_M]
