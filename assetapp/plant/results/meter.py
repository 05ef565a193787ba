"""An asset's lifetime hours or starts: from its counter if it has one, else from its readings."""

from bisect import bisect_left
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from sqlmodel import Session, col, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS, Floats, Ints, floats
from analytics.signals import Quantity
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings import counters, queries
from assetapp.plant.readings.models import Point
from assetapp.plant.readings.points import points_of
from assetapp.plant.results.models import Usage

# A counter's reading stands for this long. After that, the total is interpolated.
FRESH_MS = 7 * DAY_MS
# Daily use is the mean of about this long, and needs about a day at least.
_AVERAGED_MS = 30 * DAY_MS
_MIN_AVERAGED_DAYS = 0.9
# Use that was last seen longer ago than this forecasts nothing.
_MAX_AGE_MS = 62 * DAY_MS
_MAX_FORECAST_DAYS = 50 * 365
_ROUNDING = 1e-6


class Total(NamedTuple):
    """The lifetime use up to a time, in seconds or starts."""

    time_ms: int
    value: float


class Meter:
    """An asset's run time in seconds, or its starts. It ignores all that was read after `now`."""

    def __init__(self, session: Session, asset: Asset, quantity: Quantity, now: datetime) -> None:
        self._session = session
        self._asset = asset
        self._now_ms = to_ms(now)
        self._usage_column = col(Usage.run_s if quantity == Quantity.RUN_HOURS else Usage.starts)
        self.counter = self._find_counter(quantity)

    def _find_counter(self, quantity: Quantity) -> Point | None:
        """The first point of that quantity that has been read."""
        for point in points_of(self._session, self._asset.id):
            if point.quantity != quantity:
                continue
            if queries.last_reading(self._session, point.id, self._now_ms):
                return point
        return None

    @cached_property
    def first(self) -> Total | None:
        """The earliest total that is known."""
        if self.counter:
            time_ms = queries.first_time_after(self._session, [self.counter.id], BEGINNING_MS)
            return None if time_ms is None else self._last_until(time_ms)
        query = select(func.min(Usage.day_ms)).where(
            Usage.asset_id == self._asset.id, Usage.last_ms <= self._now_ms
        )
        day_ms = self._session.exec(query).one()
        return None if day_ms is None else Total(day_ms, 0.0)

    @cached_property
    def last(self) -> Total | None:
        """The latest total that is known."""
        return self._last_until(self._now_ms)

    def total_at(self, instant: datetime) -> float | None:
        """The last total known by that instant. Before any was known, the first."""
        total = self._last_until(min(to_ms(instant), self._now_ms)) or self.first
        return total.value if total else None

    def estimate_at(self, instant: datetime) -> float | None:
        """As `total_at`, but interpolated where the counter's last reading is over a week old."""
        time_ms = to_ms(instant)
        before = self._last_until(min(time_ms, self._now_ms))
        if before and time_ms - before.time_ms > FRESH_MS:
            after = self._next_counted_after(time_ms)
            if after:
                times_ms = [before.time_ms, after.time_ms]
                return float(np.interp(time_ms, times_ms, [before.value, after.value]))
        return self.total_at(instant)

    def total_on(self, day: date) -> float | None:
        """The total at the end of a day on the site's clock."""
        midnight = start_of_day(day + timedelta(days=1), self._asset.site.zone)
        return self.total_at(midnight - timedelta(milliseconds=1))

    @cached_property
    def daily_use(self) -> float | None:
        """The mean use a day over about the last month. None if it is zero, unknown or old."""
        if not (self.first and self.last) or self._now_ms - self.last.time_ms > _MAX_AGE_MS:
            return None
        start = self._last_until(self.last.time_ms - _AVERAGED_MS) or self.first
        days = (self.last.time_ms - start.time_ms) / DAY_MS
        used = self.last.value - start.value
        if days < _MIN_AVERAGED_DAYS or used <= 0:
            return None
        return used / days

    def day_of(self, total: float) -> date | None:
        """The day on which a total was first seen, or else is forecast: tomorrow at the soonest."""
        if not (self.first and self.last):
            return None
        if self.last.value >= total - _ROUNDING:
            return self._day_reached(total, self.first, self.last)
        if not self.daily_use:
            return None
        days_left = (total - self.last.value) / self.daily_use
        if days_left > _MAX_FORECAST_DAYS:
            return None
        forecast = self._asset.site.today(from_ms(self.last.time_ms) + timedelta(days=days_left))
        tomorrow = self._local_day(self._now_ms) + timedelta(days=1)
        return max(forecast, tomorrow)

    def _day_reached(self, total: float, first: Total, last: Total) -> date:
        """Find the first day that ended on the total or more, by bisection."""

        def total_on_day(ordinal: int) -> float:
            return self.total_on(date.fromordinal(ordinal)) or 0

        first_day = self._local_day(first.time_ms)
        last_day = self._local_day(last.time_ms)
        ordinals = range(first_day.toordinal(), last_day.toordinal() + 1)
        index = bisect_left(ordinals, total - _ROUNDING, key=total_on_day)
        return min(first_day + timedelta(days=index), last_day)

    def history(self, length_ms: int) -> tuple[Ints, Floats]:
        """Times and running totals that cover that long before the last total.

        Only the differences between the totals have a meaning.
        """
        if not self.last:
            return np.zeros(0, np.int64), floats([])
        start_ms = self.last.time_ms - length_ms
        if self.counter:
            return self._counter_history(self.counter, start_ms, self.last.time_ms)
        return self._usage_history(start_ms)

    def _counter_history(self, counter: Point, start_ms: int, end_ms: int) -> tuple[Ints, Floats]:
        if before := self._last_until(start_ms):
            start_ms = before.time_ms
        time_ms, totals = queries.series(self._session, counter.id, [(start_ms, end_ms)])
        for change in counters.changes_of(self._session, counter.id):
            totals[time_ms >= change.time_ms] += change.offset
        return time_ms, totals

    def _usage_history(self, start_ms: int) -> tuple[Ints, Floats]:
        query = select(Usage.day_ms, Usage.last_ms, self._usage_column).where(
            Usage.asset_id == self._asset.id,
            Usage.day_ms > start_ms - DAY_MS,
            Usage.last_ms <= self._now_ms,
        )
        days = self._session.exec(query.order_by(col(Usage.day_ms))).all()
        starts_ms, ends_ms, used = zip(*days, strict=True)
        # The count starts from zero, just before the first day.
        return np.array([starts_ms[0] - 1, *ends_ms]), np.cumsum(floats([0, *used]))

    def _last_until(self, until_ms: int) -> Total | None:
        """The last total that was known at that time."""
        if self.counter:
            reading = queries.last_reading(self._session, self.counter.id, until_ms)
            if reading is None:
                return None
            offset = counters.offset_at(self._session, self.counter.id, reading.time_ms)
            return Total(reading.time_ms, reading.value + offset)
        query = select(func.max(Usage.last_ms), func.sum(self._usage_column)).where(
            Usage.asset_id == self._asset.id, Usage.last_ms <= until_ms
        )
        time_ms, used = self._session.exec(query).one()
        return None if time_ms is None else Total(time_ms, float(used))

    def _next_counted_after(self, time_ms: int) -> Total | None:
        """The total at the counter's next reading. None with no counter, or no such reading."""
        if self.counter is None:
            return None
        next_ms = queries.first_time_after(self._session, [self.counter.id], time_ms)
        if next_ms is None or next_ms > self._now_ms:
            return None
        return self._last_until(next_ms)

    def _local_day(self, time_ms: int) -> date:
        return self._asset.site.today(from_ms(time_ms))
