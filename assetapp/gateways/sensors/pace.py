"""When to commit: seldom, as each commit leaves rows behind, yet without holding the broker up.

A broker sends only so many messages before it waits for acknowledgements, and does not say how
many. Earlier batches show that window. Once a batch that began on the heels of the last is that
large again, and nothing more comes, waiting gains nothing.
"""

import math

from assetapp.gateways.sensors.messages import Message

LONGEST_WAIT_S = 2.0
_MOST_MESSAGES = 1000
_MOST_BYTES = 2**19  # keeps the transaction short
_USUAL_WINDOW = 20
_LULL_S = 0.005
_ROUND_TRIP_S = 0.5  # a slow one


class Pace:
    """Follows the batches of one connection. Times are seconds on a monotonic clock."""

    def __init__(self) -> None:
        self._window = 1
        self._committed_s = -math.inf
        self._begin()

    def _begin(self) -> None:
        self._first_s = self._last_s = math.inf
        self._messages = self._unacknowledged = self._bytes = 0

    def arrived(self, message: Message, now_s: float) -> None:
        self._first_s, self._last_s = min(self._first_s, now_s), now_s
        self._messages += 1
        self._unacknowledged += bool(message.packet_id)
        self._bytes += len(message.payload)

    def committed(self, now_s: float) -> None:
        # A larger one has to be shown each time, as some brokers overrun theirs in a backlog.
        self._window = max(min(self._window, _USUAL_WINDOW), self._unacknowledged)
        self._committed_s = now_s
        self._begin()

    @property
    def due_s(self) -> float:
        """When to commit if nothing more arrives: never, for an empty batch."""
        if self._messages >= _MOST_MESSAGES or self._bytes >= _MOST_BYTES:
            return self._last_s
        due_s = self._first_s + LONGEST_WAIT_S
        backlog = self._first_s - self._committed_s < _ROUND_TRIP_S
        if backlog and self._unacknowledged >= self._window:
            return min(due_s, self._last_s + _LULL_S)
        return due_s
