"""Keeping the daily figures of a well's pump in step with its readings."""

from dataclasses import dataclass
from typing import NamedTuple

from pydantic import TypeAdapter
from sqlmodel import Session, col, delete, select

from analytics.arrays import BEGINNING_MS, DAY_MS
from analytics.hydraulics.well_log import LoggedDay, context_ms, logged_days
from analytics.performance import compute_performance
from analytics.signals import Quantity, Signal
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.engineering.wells.models import WellDay
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings import queries
from assetapp.plant.readings.models import Reading
from assetapp.plant.readings.points import find_point, points_of

_DAY_JSON = TypeAdapter(LoggedDay)


class Standstill(NamedTuple):
    """A time through which the pump is known not to have run."""

    since_ms: int
    until_ms: int


@dataclass(frozen=True)
class Update:
    """A well's days from `from_ms` on. They are worked out first, to keep the write short."""

    from_ms: int = BEGINNING_MS
    days: tuple[LoggedDay, ...] = ()

    def store(self, session: Session, well_id: int) -> None:
        """Replace the well's stored days from `from_ms` on."""
        redone = (col(WellDay.asset_id) == well_id, col(WellDay.day_ms) >= self.from_ms)
        session.exec(delete(WellDay).where(*redone))
        for day in self.days:
            figures = _DAY_JSON.dump_python(day, mode="json")
            day_ms = _utc_midnight_ms(day.last_ms)
            session.add(WellDay(asset_id=well_id, day_ms=day_ms, figures=figures))


def days_of(session: Session, well_id: int) -> list[LoggedDay]:
    """A well's stored days, in order."""
    query = select(WellDay.figures).where(WellDay.asset_id == well_id).order_by(col(WellDay.day_ms))
    return [_DAY_JSON.validate_python(figures) for figures in session.exec(query)]


def work_out(
    session: Session, asset: Asset, recovery_s: float, stale_from_ms: int, now_ms: int
) -> Update:
    """The pump's days, from the first that a change at `stale_from_ms` has a bearing on."""
    pump = Machine.load(session, asset).pump(session)
    from_ms = _utc_midnight_ms(stale_from_ms - JOIN_TOLERANCE_MS)
    span = (from_ms - context_ms(recovery_s), now_ms)
    channels = {
        point.signal: queries.series(session, point.id, [span])
        for point in points_of(session, asset.id)
    }
    timeline = Timeline(channels, pump)
    days = logged_days(pump, timeline, compute_performance(pump, timeline), recovery_s)
    return Update(from_ms, tuple(day for day in days if day.last_ms >= from_ms))


def counter_standstill(session: Session, asset_id: int, now_ms: int) -> Standstill | None:
    """From the first to the last time that the pump's hour counter showed its latest value."""
    point = find_point(session, asset_id, Signal(Quantity.RUN_HOURS))
    if point is None:
        return None
    last = queries.last_reading(session, point.id, now_ms)
    if last is None:
        return None
    other_values = select(Reading.time_ms).where(
        Reading.point_id == point.id,
        Reading.time_ms < last.time_ms,
        Reading.value != last.value,
        queries.visible(),
    )
    changed_ms = session.exec(other_values.order_by(col(Reading.time_ms).desc()).limit(1)).first()
    since_ms = queries.first_time_after(session, [point.id], changed_ms or BEGINNING_MS)
    return Standstill(since_ms or last.time_ms, last.time_ms)


def _utc_midnight_ms(time_ms: int) -> int:
    return time_ms - time_ms % DAY_MS
