"""A readings file's times, from one column or two, as instants."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import BEGINNING_MS, DAY_MS, Bools, Ints
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import parsing
from assetapp.core.values.times import from_ms, in_zone, meanings, to_ms, zone_names
from assetapp.gateways.imports.source import Column, Source, in_column
from assetapp.gateways.imports.table import Chunk

_LOCAL = re.compile(r"local|hora local|(dd|mm|yy|aa|hh)[dmyahs /:.-]*|m?s|unix", re.IGNORECASE)
_OFFSET = re.compile(r"(?:UTC|GMT) ?([+-]\d\d?)(?::00)?", re.IGNORECASE)
_DAY_SHARE = re.compile(r"0([.,]\d+)?")
_BARE_HOUR = re.compile(r"([01]?\d|2[0-4])([0-5]\d)?")
_DATE_BEFORE_HOUR = re.compile(r"^\d{4}-\d\d-\d\d[T ]")
_SHORT_YEAR_FIRST = re.compile(r"\d\d[-/.]\d\d?[-/.]\d\d?(?!\d)")
_SOME_DAY = "2000-01-01"


@dataclass(frozen=True)
class Times:
    """A chunk's times as written. Those that are not `fixed` by an offset are a local clock's."""

    ms: Ints
    fixed: Bools
    good: Bools


class Clock:
    """`day` is the column of dates, which hold the time of day too unless `hour` does."""

    def __init__(self, source: Source[Any], day: Column[Any], hour: Column[Any] | None) -> None:
        self._source, self._day, self._hour = source, day, hour
        self._zone = next(filter(None, map(_zone_of, filter(None, [day, hour]))), None)
        self._year_first = bool(re.match("yy|aa", day.unit or "", re.IGNORECASE))
        self._last_ms: dict[Hashable, int] = {}
        self._hours: dict[str, tuple[int, bool]] = {}

    def read(self, chunk: Chunk) -> Times:
        """Dates and times of day repeat, so each is parsed once."""
        texts = chunk.columns[self._day.index]
        days, hours = self._split(texts)
        if self._hour:
            hours = list(chunk.columns[self._hour.index])
        if len(self._hours) > 200_000:
            self._hours.clear()
        day_ms, ms, fixed = cache(self._instant), [], []
        good = np.ones(len(texts), dtype=bool)
        for position, (day, hour) in enumerate(zip(days, hours, strict=True)):
            try:
                first, is_fixed = day_ms(day)
                if hour or self._hour:
                    since, is_fixed = self._hours.get(hour) or self._time_of_day(hour)
                    first += since - first % DAY_MS
            except RefusedError:
                first, is_fixed = self._whole(chunk, position, good)
            ms.append(first)
            fixed.append(is_fixed)
        return Times(np.array(ms, dtype=np.int64), np.array(fixed, dtype=bool), good)

    def instants(
        self, times: Times, rows: Ints, numbers: Ints, zone: ZoneInfo, series: Hashable
    ) -> tuple[Ints, Bools]:
        """Those rows' times in UTC, and which have one. A `series` is followed between calls."""
        zone, ms, good = self._zone or zone, times.ms[rows], times.good[rows]
        local = good & ~times.fixed[rows]
        days, day_of = np.unique(ms // DAY_MS, return_inverse=True)
        offsets = np.array([_steady_offset_ms(zone, day) for day in days.tolist()], float)[day_of]
        changing = np.flatnonzero(local & np.isnan(offsets)).tolist()
        ms = ms - np.where(local, np.nan_to_num(offsets), 0).astype(np.int64)
        for position in changing:
            try:
                ms[position] = self._last_ms[series] = self._near_change(ms[position], zone, series)
            except RefusedError as error:
                self._source.reject(numbers[position], (self._hour or self._day).title, error)
                good[position] = False
        return ms, good

    def _near_change(self, clock_ms: int, zone: ZoneInfo, series: Hashable) -> int:
        clock, choice = from_ms(clock_ms).replace(tzinfo=None), self._source.options.repeated_hour
        if choice != "in-order" or len(found := meanings(clock, zone)) != 2:
            return to_ms(in_zone(clock, zone, choice))
        later = [ms for ms in map(to_ms, found) if ms > self._last_ms.get(series, BEGINNING_MS)]
        if not later:
            raise RefusedError(_("The rows of the repeated hour are not in order, oldest first."))
        return later[0]

    @staticmethod
    def _split(texts: Sequence[str]) -> tuple[list[str], list[str]]:
        cuts = [
            len(text) if (colon := text.find(":")) < 3 else colon - 1 - text[colon - 2].isdigit()
            for text in texts
        ]
        pairs = list(zip(texts, cuts, strict=True))
        return [text[:cut] for text, cut in pairs], [text[cut:] for text, cut in pairs]

    def _instant(self, text: str) -> tuple[int, bool]:
        text = re.sub(r"(?<=\d)T$", "", text.rstrip(", "))
        if self._year_first and _SHORT_YEAR_FIRST.match(text):
            text = f"20{text}"
        self._source.note_date(text)
        order = self._source.date_order([self._day]) if parsing.has_year_last(text) else None
        instant = parsing.parse_time(text, order)
        return to_ms(instant.replace(tzinfo=instant.tzinfo or UTC)), instant.tzinfo is not None

    def _time_of_day(self, text: str) -> tuple[int, bool]:
        if _DAY_SHARE.fullmatch(text):  # A spreadsheet's time, with its format lost.
            found = round(float(text.replace(",", ".")) * 86400) * 1000, False
            if text != "0":
                self._source.warn(_("Times under 1 were read as shares of a day, so 0.5 is noon."))
        else:
            bare = _BARE_HOUR.fullmatch(text)
            clock = f"{bare[1]}:{bare[2] or '00'}" if bare else _DATE_BEFORE_HOUR.sub("", text)
            ms, fixed = self._instant(f"{_SOME_DAY} {clock}")
            found = ms - self._instant(_SOME_DAY)[0], fixed
        self._hours[text] = found
        return found

    def _whole(self, chunk: Chunk, position: int, good: Bools) -> tuple[int, bool]:
        """The slow way, for an odd form and for the words of a refusal."""
        cells = {c.title: chunk.columns[c.index][position] for c in (self._day, self._hour) if c}
        title = next((title for title, text in cells.items() if not text), self._day.title)
        try:
            if not cells[title]:
                raise RefusedError(_("The time is missing."))
            if self._hour and self._instant(cells[self._day.title]):
                title = self._hour.title
            return self._instant(" ".join(cells.values()))
        except RefusedError as error:
            self._source.reject(chunk.numbers[position], title, error)
            good[position] = False
            return 0, True


def _zone_of(column: Column[Any]) -> ZoneInfo | None:
    """From a header such as `time [UTC]`, `time [UTC-5]` or `time [America/Lima]`."""
    if not column.unit or _LOCAL.fullmatch(column.unit):
        return None
    offset = _OFFSET.fullmatch(column.unit)
    wanted = f"Etc/GMT{-int(offset[1]):+}" if offset else column.unit
    if name := next((name for name in zone_names() if name.lower() == wanted.lower()), None):
        return ZoneInfo(name)
    message = _(
        "“%(text)s” is not a time zone. Use a name such as America/Guayaquil.", text=column.unit
    )
    raise in_column(column.title, RefusedError(message))


@cache
def _steady_offset_ms(zone: ZoneInfo, day: int) -> float:
    """The zone's offset through a local day, or NaN if the clocks change about then."""
    start: datetime = from_ms(day * DAY_MS).replace(tzinfo=None)
    offsets = {zone.utcoffset(start + timedelta(hours=hours)) for hours in (-3, 12, 27)}
    return (
        (offsets.pop() or timedelta()) / timedelta(milliseconds=1) if len(offsets) == 1 else np.nan
    )
