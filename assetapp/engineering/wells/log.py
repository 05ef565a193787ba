"""Keeping the daily figures of a well's pump in step with its readings."""

from dataclasses import dataclass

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

_DAY = TypeAdapter(LoggedDay)


@dataclass(frozen=True)
class Update:
    """The days from a time on. It is worked out first, so that storing it takes no time."""

    from_ms: int = BEGINNING_MS
    days: tuple[LoggedDay, ...] = ()

    def store(self, session: Session, well_id: int) -> None:
        redone = (col(WellDay.asset_id) == well_id, col(WellDay.day_ms) >= self.from_ms)
        session.exec(delete(WellDay).where(*redone))
        for day in self.days:
            figures = _DAY.dump_python(day, mode="json")
            session.add(WellDay(asset_id=well_id, day_ms=_day_of(day.last_ms), figures=figures))


def days_of(session: Session, well_id: int) -> list[LoggedDay]:
    query = select(WellDay.figures).where(WellDay.asset_id == well_id).order_by(col(WellDay.day_ms))
    return [_DAY.validate_python(figures) for figures in session.exec(query)]


def work_out(
    session: Session, asset: Asset, recovery_s: float, stale_from_ms: int, now_ms: int
) -> Update:
    """The pump's days, from the first that a change at `stale_from_ms` has a bearing on."""
    pump = Machine.load(session, asset).pump(session)
    from_ms = _day_of(stale_from_ms - JOIN_TOLERANCE_MS)
    span = from_ms - context_ms(recovery_s), now_ms
    channels = {
        point.signal: queries.series(session, point.id, [span])
        for point in points_of(session, asset.id)
    }
    line = Timeline(channels, pump)
    days = logged_days(pump, line, compute_performance(pump, line), recovery_s)
    return Update(from_ms, tuple(day for day in days if day.last_ms >= from_ms))


def counter_stood(session: Session, asset_id: int, now_ms: int) -> tuple[int, int] | None:
    """The first and last times at which the pump's hour counter showed what it does now."""
    point = find_point(session, asset_id, Signal(Quantity.RUN_HOURS))
    if not (point and (last := queries.last_reading(session, point.id, now_ms))):
        return None
    other = select(Reading.time_ms).where(
        Reading.point_id == point.id, Reading.time_ms < last.time_ms, Reading.value != last.value
    )
    other = other.where(queries.visible()).order_by(col(Reading.time_ms).desc()).limit(1)
    since_ms = queries.first_time_after(
        session, [point.id], session.exec(other).first() or BEGINNING_MS
    )
    return since_ms or last.time_ms, last.time_ms


def _day_of(time_ms: int) -> int:
    return time_ms - time_ms % DAY_MS
