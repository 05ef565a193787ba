"""A message as the broker delivered it."""

from dataclasses import dataclass
from datetime import datetime
from zlib import crc32


@dataclass(frozen=True)
class Message:
    topic: str
    payload: bytes
    received_at: datetime
    packet_id: int = 0  # 0 at QoS 0, which is neither acknowledged nor sent again
    resent: bool = False
    retained: bool = False  # the topic's last message, replayed to a new subscription

    @property
    def fingerprint(self) -> int:
        """A number that is the same when the broker resends this, but not when a sensor does."""
        checksum = crc32(self.payload, crc32(self.topic.encode()))
        return (self.packet_id << 32) | checksum
