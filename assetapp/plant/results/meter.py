"""An asset's lifetime hours or starts: from its counter if it has one, else from its readings."""

from bisect import bisect_left
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
from sqlmodel import Session, col, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS, Floats, Ints, floats
from analytics.signals import Quantity
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings import counters, queries
from assetapp.plant.readings.points import points_of
from assetapp.plant.results.models import Usage

FRESH_MS = 7 * DAY_MS
_RECENT_MS = 30 * DAY_MS
# Use that was last seen longer ago than this forecasts nothing.
_STALE_MS = 62 * DAY_MS
_FARTHEST_DAYS = 50 * 365


class Meter:
    """Totals are in seconds or starts, and know nothing that was read after `now`."""

    def __init__(self, session: Session, asset: Asset, quantity: Quantity, now: datetime) -> None:
        self._session, self._asset, self._now_ms = session, asset, to_ms(now)
        self._column = col(Usage.run_s if quantity == Quantity.RUN_HOURS else Usage.starts)
        own = (point for point in points_of(session, asset.id) if point.quantity == quantity)
        self.counter = next(
            (p for p in own if queries.last_reading(session, p.id, self._now_ms)), None
        )

    @cached_property
    def first(self) -> tuple[int, float] | None:
        """The time and total from which use is known."""
        if self.counter:
            time_ms = queries.first_time_after(self._session, [self.counter.id], BEGINNING_MS)
            return None if time_ms is None else self._seen(time_ms)
        query = select(func.min(Usage.day_ms)).where(Usage.asset_id == self._asset.id)
        day_ms = self._session.exec(query.where(Usage.last_ms <= self._now_ms)).one()
        return None if day_ms is None else (day_ms, 0.0)

    @cached_property
    def last(self) -> tuple[int, float] | None:
        return self._seen(self._now_ms)

    def total_at(self, instant: datetime) -> float | None:
        """The last total known by then, or else the first that ever was."""
        found = self._seen(min(to_ms(instant), self._now_ms)) or self.first
        return found[1] if found else None

    def estimate_at(self, instant: datetime) -> float | None:
        """As `total_at`; but where that is over a week old, between it and the next reading."""
        time_ms = to_ms(instant)
        before = self._seen(min(time_ms, self._now_ms))
        if self.counter and before and time_ms - before[0] > FRESH_MS:
            next_ms = queries.first_time_after(self._session, [self.counter.id], time_ms)
            if next_ms and next_ms <= self._now_ms and (after := self._seen(next_ms)):
                return float(np.interp(time_ms, [before[0], after[0]], [before[1], after[1]]))
        return self.total_at(instant)

    def total_on(self, day: date) -> float | None:
        """The total at the end of a local day."""
        end = start_of_day(day + timedelta(days=1), self._asset.site.zone)
        return self.total_at(end - timedelta(milliseconds=1))

    @cached_property
    def daily_use(self) -> float | None:
        """The mean of about the last month."""
        if not (self.first and self.last) or self._now_ms - self.last[0] > _STALE_MS:
            return None
        start_ms, start = self._seen(self.last[0] - _RECENT_MS) or self.first
        days = (self.last[0] - start_ms) / DAY_MS
        return (self.last[1] - start) / days if days >= 0.9 and self.last[1] > start else None

    def day_of(self, total: float) -> date | None:
        """The day that the total was first seen, or else is forecast: tomorrow at the soonest."""
        if not (self.first and self.last):
            return None
        today, first_day, last_day = (
            self._asset.site.today(from_ms(ms))
            for ms in (self._now_ms, self.first[0], self.last[0])
        )
        if self.last[1] >= total - 1e-6:
            days = range(first_day.toordinal(), last_day.toordinal() + 1)
            index = bisect_left(
                days, total - 1e-6, key=lambda n: self.total_on(date.fromordinal(n)) or 0
            )
            return date.fromordinal(days[min(index, len(days) - 1)])
        if not self.daily_use or (wait := (total - self.last[1]) / self.daily_use) > _FARTHEST_DAYS:
            return None
        forecast = self._asset.site.today(from_ms(self.last[0]) + timedelta(days=wait))
        return max(forecast, today + timedelta(days=1))

    def history(self, length_ms: int) -> tuple[Ints, Floats]:
        """Times and running totals that cover that long before the last one. Their zero is any."""
        if not self.last:
            return np.zeros(0, np.int64), floats([])
        start_ms = self.last[0] - length_ms
        if self.counter:
            span = (self._seen(start_ms) or (start_ms,))[0], self.last[0]
            time_ms, totals = queries.series(self._session, self.counter.id, [span])
            for change in counters.changes_of(self._session, self.counter.id):
                totals = totals + change.offset * (time_ms >= change.time_ms)
            return time_ms, totals
        query = select(Usage.day_ms, Usage.last_ms, self._column).order_by(col(Usage.day_ms))
        query = query.where(Usage.asset_id == self._asset.id, Usage.day_ms > start_ms - DAY_MS)
        days = self._session.exec(query.where(Usage.last_ms <= self._now_ms)).all()
        ends = np.array([days[0][0] - 1, *(last_ms for _day_ms, last_ms, _used in days)])
        return ends, np.cumsum(floats([0, *(used for *_times, used in days)]))

    def _seen(self, until_ms: int) -> tuple[int, float] | None:
        if self.counter:
            reading = queries.last_reading(self._session, self.counter.id, until_ms)
            if reading is None:
                return None
            offset = counters.offset_at(self._session, self.counter.id, reading.time_ms)
            return reading.time_ms, reading.value + offset
        query = select(func.max(Usage.last_ms), func.sum(self._column))
        query = query.where(Usage.asset_id == self._asset.id, Usage.last_ms <= until_ms)
        time_ms, total = self._session.exec(query).one()
        return None if time_ms is None else (time_ms, float(total))
