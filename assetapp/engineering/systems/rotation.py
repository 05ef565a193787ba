"""How the work is shared among a station's pumps, and which to run next."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session

from analytics.signals import Quantity
from assetapp.condition.health.condition import Condition, Standing, conditions
from assetapp.engineering.systems.layout import Layout, Member
from assetapp.plant.assets.models import Duty
from assetapp.plant.results.meter import Meter

RECENT = timedelta(days=90)


@dataclass(frozen=True)
class Share:
    """Its use in all and lately, where that is known."""

    member: Member
    condition: Condition
    run_s: float | None
    recent_run_s: float | None
    recent_starts: float | None

    @property
    def available(self) -> bool:
        return self.condition.standing > Standing.CRITICAL

    @property
    def running(self) -> bool:
        """When last seen, if that was within a day."""
        state, seen = self.condition.state, self.condition.last_reading
        return bool(state and state.running and seen and self.condition.now - seen < timedelta(1))


def shares_of(session: Session, layout: Layout, now: datetime) -> list[Share]:
    def lately(meter: Meter) -> float | None:
        before = meter.estimate_at(now - RECENT)
        return meter.last[1] - before if meter.last and before is not None else None

    found = []
    for member in layout.members:
        hours, starts = (
            Meter(session, member.asset, one, now) for one in (Quantity.RUN_HOURS, Quantity.STARTS)
        )
        [condition] = conditions(session, now, member.asset)
        total = hours.last[1] if hours.last else None
        found.append(Share(member, condition, total, lately(hours), lately(starts)))
    return found


def next_to_run(shares: list[Share]) -> Share | None:
    """Of the sound pumps at rest: one with no alert, then a duty pump, then the least used."""
    return min(
        (one for one in shares if one.available and not one.running),
        key=lambda one: (
            bool(one.condition.alerts),
            one.member.asset.duty == Duty.STANDBY,
            one.recent_run_s or 0,
            one.run_s or 0,
        ),
        default=None,
    )
