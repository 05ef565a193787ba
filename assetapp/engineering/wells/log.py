"""Keeping the daily figures of a well's pump in step with its readings."""

from dataclasses import dataclass, replace
from hashlib import sha256

from pydantic import TypeAdapter
from sqlmodel import Session, col, delete, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS
from analytics.hydraulics.well_log import LoggedDay, context_ms, logged_days
from analytics.performance import compute_performance
from analytics.signals import Quantity, Signal
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.core.database.audit import Change
from assetapp.engineering.wells.models import WellDay
from assetapp.plant.assets.curves import curve_of
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings import queries
from assetapp.plant.readings.models import Batch, Reading, VoidedReading
from assetapp.plant.readings.points import find_point, points_of

_DAY = TypeAdapter(LoggedDay)


@dataclass(frozen=True)
class Progress:
    """`basis` marks all that alters every day. The rest tells which readings are new."""

    basis: str = ""
    until_ms: int = BEGINNING_MS
    batch_id: int = 0
    void_id: int = 0


@dataclass(frozen=True)
class Update:
    """The days from a time on. It is worked out first, so that storing it takes no time."""

    progress: Progress = Progress()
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
    session: Session, asset: Asset, recovery_s: float, before: Progress, now_ms: int
) -> Update:
    """From the first day on which a reading was added or voided."""
    pump, points = Machine.load(session, asset).pump(session), points_of(session, asset.id)
    point_ids = [point.id for point in points]
    undone = session.exec(select(func.count()).where(Change.table_name == "batch")).one()
    data = replace(pump, curve=None), curve_of(session, asset).points  # type: ignore[arg-type]
    basis = sha256(repr((asset.id, data, point_ids, recovery_s, undone)).encode()).hexdigest()
    from_ms = BEGINNING_MS
    if basis == before.basis:
        changed_ms = min(now_ms, _first_change_ms(session, point_ids, before))
        from_ms = _day_of(changed_ms - JOIN_TOLERANCE_MS)

    span = from_ms - context_ms(recovery_s), now_ms
    line = Timeline({p.signal: queries.series(session, p.id, [span]) for p in points}, pump)
    days = logged_days(pump, line, compute_performance(pump, line), recovery_s)
    # An import that is still under way has to be looked at again.
    hidden = session.exec(select(func.min(Batch.id)).where(col(Batch.complete).is_(False))).one()
    batch_id = hidden - 1 if hidden else session.exec(select(func.max(Batch.id))).one()
    void_id = session.exec(select(func.max(VoidedReading.id))).one()
    progress = Progress(basis, now_ms, batch_id or 0, void_id or 0)
    return Update(progress, from_ms, tuple(day for day in days if day.last_ms >= from_ms))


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


def _first_change_ms(session: Session, point_ids: list[int], before: Progress) -> int:
    late = select(Batch.first_ms, Batch.point_ids).where(
        Batch.id > before.batch_id, Batch.first_ms < before.until_ms
    )
    voided = select(VoidedReading.time_ms).where(
        VoidedReading.id > before.void_id, col(VoidedReading.point_id).in_(point_ids)
    )
    added = (first_ms for first_ms, ids in session.exec(late).all() if set(ids) & set(point_ids))
    return min([before.until_ms, *added, *session.exec(voided)])


def _day_of(time_ms: int) -> int:
    return time_ms - time_ms % DAY_MS
