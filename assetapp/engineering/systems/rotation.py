"""How the work is shared among a station's pumps, and which to run next."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlmodel import Session

from analytics.signals import Quantity
from assetapp.condition.health.condition import Condition, Standing, conditions
from assetapp.engineering.systems.layout import Layout, Member
from assetapp.plant.assets.models import Duty
from assetapp.plant.results.meter import Meter

_RECENT = timedelta(days=90)
# An older reading says nothing of whether the pump is running.
_MAX_STATE_AGE = timedelta(days=1)


@dataclass(frozen=True)
class PumpUse:
    """A pump's condition, and its use in all and in the last 90 days, where that is known."""

    member: Member
    condition: Condition
    run_s: float | None
    recent_run_s: float | None
    recent_starts: float | None

    @property
    def available(self) -> bool:
        """Whether it is fit to run: not stopped by a fault, and with no critical alert."""
        return self.condition.standing > Standing.CRITICAL

    @property
    def running(self) -> bool:
        """Whether it was running when last seen, if that was within a day."""
        condition = self.condition
        if not (condition.state and condition.state.running and condition.last_reading):
            return False
        return condition.now - condition.last_reading < _MAX_STATE_AGE


class _StartRank(NamedTuple):
    """The lowest starts first: a pump with no alert, then a duty pump, then the least used."""

    has_alerts: bool
    is_standby: bool
    recent_run_s: float
    run_s: float

    @classmethod
    def of(cls, use: PumpUse) -> "_StartRank":
        return cls(
            has_alerts=bool(use.condition.alerts),
            is_standby=use.member.asset.duty == Duty.STANDBY,
            recent_run_s=use.recent_run_s or 0,
            run_s=use.run_s or 0,
        )


def pump_uses(session: Session, layout: Layout, now: datetime) -> list[PumpUse]:
    """The use of each of a system's pumps."""
    uses = []
    for member in layout.members:
        hours = Meter(session, member.asset, Quantity.RUN_HOURS, now)
        starts = Meter(session, member.asset, Quantity.STARTS, now)
        [condition] = conditions(session, now, member.asset)
        uses.append(
            PumpUse(
                member=member,
                condition=condition,
                run_s=hours.last.value if hours.last else None,
                recent_run_s=_gained_since(hours, now - _RECENT),
                recent_starts=_gained_since(starts, now - _RECENT),
            )
        )
    return uses


def _gained_since(meter: Meter, instant: datetime) -> float | None:
    before = meter.estimate_at(instant)
    if meter.last is None or before is None:
        return None
    return meter.last.value - before


def next_to_run(uses: list[PumpUse]) -> PumpUse | None:
    """The available pump at rest that should start next, if there is one."""
    at_rest = [use for use in uses if use.available and not use.running]
    return min(at_rest, key=_StartRank.of, default=None)
