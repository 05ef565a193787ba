"""Stretches of time that may overlap, such as stops."""

from collections.abc import Iterable
from datetime import datetime

Span = tuple[datetime, datetime]  # its start and its end


def merged(spans: Iterable[Span]) -> list[Span]:
    """The spans in order, with those that overlap or touch joined into one."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined:
            last_start, last_end = joined[-1]
            if start <= last_end:
                joined[-1] = (last_start, max(end, last_end))
                continue
        joined.append((start, end))
    return joined


def covered_s(spans: Iterable[Span], within: Span | None = None) -> float:
    """The seconds that at least one span covers. With `within`, only time inside it counts.

    Stops from 1:00 to 5:00 and from 4:00 to 9:00 cover seven hours of the time from 2:00 on:

    >>> def at(hour):
    ...     return datetime.fromisoformat(f"2026-01-01T{hour:02}:00Z")
    >>> covered_s([(at(1), at(5)), (at(4), at(9))], within=(at(2), at(12))) / 3600
    7.0
    """
    parts = merged(spans)
    if within:
        earliest, latest = within
        parts = [(max(start, earliest), min(end, latest)) for start, end in parts]
    return sum(max((end - start).total_seconds(), 0.0) for start, end in parts)
