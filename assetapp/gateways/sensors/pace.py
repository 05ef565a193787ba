"""When to commit: seldom, as each commit leaves rows behind, yet without holding the broker up.

A broker sends only so many messages before it waits for acknowledgements. It does not say how
large that window is, but earlier batches show it. So a batch is committed without delay if it
began right after the last commit, has filled the window, and has stopped growing. Any other batch
waits until it is full or `LONGEST_WAIT_S` has passed.
"""

import math
from dataclasses import dataclass

from assetapp.gateways.sensors.messages import Message

LONGEST_WAIT_S = 2.0
_MAX_MESSAGES = 1000
_MAX_BYTES = 2**19  # keeps the transaction short
_USUAL_WINDOW = 20
# A batch has stopped growing when nothing has come for this long.
_LULL_S = 0.005
# A batch that begins within this time of a commit was waiting at the broker. It allows for a slow
# network.
_ROUND_TRIP_S = 0.5


@dataclass
class _Batch:
    first_arrival_s: float = math.inf
    last_arrival_s: float = math.inf
    message_count: int = 0
    unacknowledged_count: int = 0
    size_bytes: int = 0


class Pace:
    """Follows the batches of one connection. Times are seconds on a monotonic clock."""

    def __init__(self) -> None:
        self._window = 1
        self._last_commit_s = -math.inf
        self._batch = _Batch()

    def arrived(self, message: Message, now_s: float) -> None:
        batch = self._batch
        batch.first_arrival_s = min(batch.first_arrival_s, now_s)
        batch.last_arrival_s = now_s
        batch.message_count += 1
        batch.size_bytes += len(message.payload)
        if message.packet_id:
            batch.unacknowledged_count += 1

    def committed(self, now_s: float) -> None:
        # A window above the usual has to be shown by each batch anew, as some brokers overrun
        # their own in a backlog.
        trusted_window = min(self._window, _USUAL_WINDOW)
        self._window = max(trusted_window, self._batch.unacknowledged_count)
        self._last_commit_s = now_s
        self._batch = _Batch()

    @property
    def due_s(self) -> float:
        """When to commit if nothing more arrives: never, for an empty batch."""
        batch = self._batch
        if batch.message_count >= _MAX_MESSAGES or batch.size_bytes >= _MAX_BYTES:
            return batch.last_arrival_s
        latest_s = batch.first_arrival_s + LONGEST_WAIT_S
        is_backlog = batch.first_arrival_s - self._last_commit_s < _ROUND_TRIP_S
        if is_backlog and batch.unacknowledged_count >= self._window:
            return min(latest_s, batch.last_arrival_s + _LULL_S)
        return latest_s
