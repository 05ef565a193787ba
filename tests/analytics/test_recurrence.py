from datetime import date
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.reliability.recurrence import Interval, Period
from tests.support.common import days

DATES = st.dates(date(2000, 1, 1), date(2040, 1, 1))


def test_a_leap_day_returns_in_leap_years():
    found = islice(Interval(2, Period.YEAR).dates(date(2024, 2, 29), date(2025, 1, 1)), 2)
    assert list(found) == days("2026-02-28", "2028-02-29")


def test_an_interval_of_zero_is_refused():
    with pytest.raises(ValueError, match="at least 1"):
        Interval(0, Period.DAY)


@given(st.integers(5, 40), st.sampled_from(Period), DATES, DATES)
def test_starting_late_skips_no_date(count, period, anchor, start):
    interval = Interval(count, period)
    one_by_one = next(day for day in interval.dates(anchor, anchor) if day >= start)
    assert next(interval.dates(anchor, start)) == one_by_one
