import math

import numpy as np
import pytest

from analytics.arrays import HOUR_MS
from analytics.sizing.in_service import falls_short, last_spells


def totals(*pairs):
    hours, counts = zip(*pairs, strict=True)
    return (np.array(hours) * HOUR_MS).astype(np.int64), np.array(counts, float)


def rates(*pumps):
    return [spell.per_h for spell in last_spells(pumps)]


def test_weekly_readings_give_the_last_weeks_mean():
    assert rates(totals((0, 0), (168, 100), (336, 1780))) == [10]


def test_counters_read_minutes_apart_are_added():
    # 5 and 3 starts an hour, of which the first pump's last six minutes are not known.
    found = rates(totals((0, 0), (24, 120)), totals((0.1, 0), (24.1, 72)))
    assert found == [pytest.approx((119.5 + 72) / 24)]


def test_readings_by_the_minute_are_taken_by_the_hour_over_one_day():
    found = rates(totals(*((minute / 60, minute // 10) for minute in range(3 * 24 * 60))))
    assert found == pytest.approx([6] * 24)


def test_too_little_gives_no_spell():
    nothing = np.zeros(0, np.int64), np.zeros(0)
    assert (
        rates() == rates(nothing) == rates(totals((0, 5))) == rates(totals((0, 0), (0.5, 9))) == []
    )


def test_one_start_over_for_each_pump_is_allowed():
    spells = last_spells([totals((0, 0), (1, 7), (2, 15))])
    assert [spell.exceeds(6) for spell in spells] == [False, True]


@pytest.mark.parametrize(
    ("flow", "head", "steady", "short"),
    [
        (0.81, 1.1, True, False),
        (0.79, 1.1, True, True),
        (0.79, math.nan, True, True),
        (0.3, 1.1, False, False),
        (1.3, 0.7, False, False),
        (0.85, 0.85, False, True),
        (math.nan, 0.5, True, False),
    ],
)
def test_a_shortfall(flow, head, steady, short):
    assert falls_short(flow, head, steady=steady) == short
