"""Calendar intervals and the dates on which they fall. Dates are local; no clock is read."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import count

from dateutil.relativedelta import relativedelta


class Period(StrEnum):
    """The calendar unit of an interval."""

    DAY = "day"
    WEEK = "week"
    MONTH = "month"
    YEAR = "year"


_STEP = {
    Period.DAY: relativedelta(days=1),
    Period.WEEK: relativedelta(weeks=1),
    Period.MONTH: relativedelta(months=1),
    Period.YEAR: relativedelta(years=1),
}
_LONGEST_DAYS = {Period.DAY: 1, Period.WEEK: 7, Period.MONTH: 31, Period.YEAR: 366}


@dataclass(frozen=True)
class Interval:
    """A whole number of days, weeks, months or years."""

    count: int
    period: Period

    def __post_init__(self) -> None:
        if self.count < 1:
            raise ValueError("an interval is at least 1")

    @property
    def longest_days(self) -> int:
        """The most days that the interval can span, with every month and year at its longest."""
        return self.count * _LONGEST_DAYS[self.period]

    def after(self, day: date, times: int = 1) -> date:
        """The date that many intervals after `day`. Too short a month gives its last day."""
        return day + _STEP[self.period] * (self.count * times)

    def dates(self, anchor: date, start: date) -> Iterator[date]:
        """The anchor and its repeats, without end, from `start` on.

        Each is counted from the anchor, so a short month does not pull the later ones back.

        >>> dates = Interval(1, Period.MONTH).dates(date(2024, 1, 31), date(2024, 2, 1))
        >>> [str(next(dates)) for _ in range(3)]
        ['2024-02-29', '2024-03-31', '2024-04-30']
        """
        repeats_before_start = max(0, (start - anchor).days // self.longest_days)
        for times in count(repeats_before_start):
            day = self.after(anchor, times)
            if day >= start:
                yield day
