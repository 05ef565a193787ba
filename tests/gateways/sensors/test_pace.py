"""When a batch is due, on a clock that the test sets."""

import math

import pytest

from assetapp.gateways.sensors.messages import Message
from assetapp.gateways.sensors.pace import Pace
from tests.support.common import STAMP


def arrive(pace, count, now_s, payload=b"70", packet_id=1):
    for _ in range(count):
        pace.arrived(Message("flow", payload, STAMP.at, packet_id), now_s)
    return pace.due_s


def test_a_trickle_waits_two_seconds_from_its_first_message():
    pace = Pace()
    assert pace.due_s == math.inf
    assert [arrive(pace, 1, 10), arrive(pace, 1, 11)] == [12, 12]
    pace.committed(12)
    assert pace.due_s == math.inf
    assert arrive(pace, 5, 13) == 15


@pytest.mark.parametrize("window", [1, 10, 20, 500])
def test_a_backlog_waits_for_the_timer_only_once(window):
    pace = Pace()
    assert arrive(pace, window, 10) == 12
    pace.committed(12)
    assert arrive(pace, window, 12.1) == pytest.approx(12.105)


def test_the_end_of_a_backlog_waits_for_the_timer():
    pace = Pace()
    arrive(pace, 20, 10)
    pace.committed(12)
    assert arrive(pace, 19, 12) == 14


def test_a_broker_that_overran_its_window_is_not_held_up_for_long():
    pace = Pace()
    arrive(pace, 380, 10)
    pace.committed(12)
    assert arrive(pace, 20, 12) == 14
    pace.committed(14)
    assert arrive(pace, 20, 14) == pytest.approx(14.005)


def test_messages_at_qos_0_fill_no_window():
    pace = Pace()
    pace.committed(10)
    assert arrive(pace, 999, 10, packet_id=0) == 12


@pytest.mark.parametrize(
    ("count", "payload"), [(1000, b"70"), (2, b"7" * 2**18)], ids=["many", "large"]
)
def test_a_full_batch_is_due_at_once(count, payload):
    pace = Pace()
    assert [arrive(pace, count - 1, 10, payload), arrive(pace, 1, 11, payload)] == [12, 11]
