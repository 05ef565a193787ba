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
from assetapp.core.values.times import from_ms, in_zone, possible_instants, to_ms, zone_names
from assetapp.gateways.imports.headers import Column, column_error
from assetapp.gateways.imports.source import Source
from assetapp.gateways.imports.table import Chunk

# What a time's header may have in brackets, other than a zone.
_NOT_A_ZONE = re.compile(r"local|hora local|(dd|mm|yy|aa|hh)[dmyahs /:.-]*|m?s|unix", re.IGNORECASE)
_UTC_OFFSET = re.compile(r"(?:UTC|GMT) ?([+-]\d\d?)(?::00)?", re.IGNORECASE)
_SHARE_OF_DAY = re.compile(r"0([.,]\d+)?")
_TIME_WITHOUT_COLON = re.compile(r"(?P<hour>[01]?\d|2[0-4])(?P<minute>[0-5]\d)?")
_DATE_BEFORE_TIME = re.compile(r"^\d{4}-\d\d-\d\d[T ]")
_T_AFTER_DATE = re.compile(r"(?<=\d)T$")
_SHORT_YEAR_FIRST = re.compile(r"\d\d[-/.]\d\d?[-/.]\d\d?(?!\d)")
_ANY_DAY = "2000-01-01"
_ANY_DAY_MS = to_ms(datetime.fromisoformat(_ANY_DAY).replace(tzinfo=UTC))
_DAY_S = 86_400
_MAX_CACHED_TIMES = 200_000

# Milliseconds, and whether the text had an offset from UTC. A plain pair is the quickest to
# unpack, which is done for every row.
_Parsed = tuple[int, bool]


@dataclass(frozen=True)
class WrittenTimes:
    """Times as a file gives them.

    `ms` is in UTC where the text had an offset. Elsewhere it is a local clock's reading, counted
    as if that clock showed UTC.
    """

    ms: Ints
    has_offset: Bools
    is_valid: Bools

    def at(self, positions: Ints) -> "WrittenTimes":
        """A copy with only some of the rows."""
        return WrittenTimes(
            self.ms[positions], self.has_offset[positions], self.is_valid[positions]
        )


class Clock:
    """Reads a file's times. With no `time_column`, the dates hold the time of day too."""

    def __init__(
        self, source: Source[Any], date_column: Column[Any], time_column: Column[Any] | None
    ) -> None:
        self._source = source
        self._date_column = date_column
        self._time_column = time_column
        self._header_zone = _zone_in_header(date_column)
        if time_column and not self._header_zone:
            self._header_zone = _zone_in_header(time_column)
        self._year_is_first = bool(re.match("yy|aa", date_column.unit or "", re.IGNORECASE))
        self._last_ms_of_series: dict[Hashable, int] = {}
        self._times_of_day: dict[str, _Parsed] = {}

    def read(self, chunk: Chunk) -> WrittenTimes:
        """A chunk's times. Dates and times of day repeat, so each is parsed only once."""
        dates, times = _split_dates_from_times(chunk.columns[self._date_column.index])
        if self._time_column:
            times = list(chunk.columns[self._time_column.index])
        if len(self._times_of_day) > _MAX_CACHED_TIMES:
            self._times_of_day.clear()
        parse_date = cache(self._parse)

        all_ms = []
        have_offsets = []
        is_valid = np.ones(len(dates), dtype=bool)
        for position, (date, time) in enumerate(zip(dates, times, strict=True)):
            try:
                ms, has_offset = parse_date(date)
                if time or self._time_column:
                    time_ms, has_offset = self._times_of_day.get(time) or self._parse_time(time)
                    ms = ms - ms % DAY_MS + time_ms
            except RefusedError:
                parsed = self._parse_row_or_reject(chunk, position)
                is_valid[position] = parsed is not None
                ms, has_offset = parsed or (0, True)
            all_ms.append(ms)
            have_offsets.append(has_offset)
        return WrittenTimes(
            np.array(all_ms, dtype=np.int64), np.array(have_offsets, dtype=bool), is_valid
        )

    def in_utc(
        self, times: WrittenTimes, row_numbers: Ints, site_zone: ZoneInfo, series: Hashable
    ) -> tuple[Ints, Bools]:
        """The times in UTC milliseconds, and which of them are valid.

        Calls with the same `series` continue one another, which matters in the repeated hour.
        """
        zone = self._header_zone or site_zone
        is_valid = times.is_valid.copy()
        is_local = is_valid & ~times.has_offset

        # On most days one offset holds for all rows.
        days, day_of_row = np.unique(times.ms // DAY_MS, return_inverse=True)
        day_offsets_ms = np.array([_steady_offset_ms(zone, day) for day in days.tolist()], float)
        offsets_ms = day_offsets_ms[day_of_row]
        utc_ms = times.ms - np.where(is_local, np.nan_to_num(offsets_ms), 0).astype(np.int64)

        # Around a clock change, each row is worked out by itself.
        for position in np.flatnonzero(is_local & np.isnan(offsets_ms)).tolist():
            try:
                utc_ms[position] = self._near_clock_change(times.ms[position], zone, series)
            except RefusedError as error:
                column = self._time_column or self._date_column
                self._source.reject(row_numbers[position], column.title, error)
                is_valid[position] = False
            else:
                self._last_ms_of_series[series] = int(utc_ms[position])
        return utc_ms, is_valid

    def _near_clock_change(self, local_ms: int, zone: ZoneInfo, series: Hashable) -> int:
        """The UTC milliseconds of a local time that may be skipped or repeated."""
        local_time = from_ms(local_ms).replace(tzinfo=None)
        choice = self._source.options.repeated_hour
        instants = possible_instants(local_time, zone) if choice == "in-order" else []
        if len(instants) != 2:
            return to_ms(in_zone(local_time, zone, choice))
        last_ms = self._last_ms_of_series.get(series, BEGINNING_MS)
        for instant in instants:
            if to_ms(instant) > last_ms:
                return to_ms(instant)
        raise RefusedError(_("The rows of the repeated hour are not in order, oldest first."))

    def _parse(self, text: str) -> _Parsed:
        """Parse a date, with or without a time of day."""
        text = _T_AFTER_DATE.sub("", text.rstrip(", "))
        if self._year_is_first and _SHORT_YEAR_FIRST.match(text):
            text = f"20{text}"
        self._source.warn_of_assumed_date(text)
        order = None
        if parsing.has_year_last(text):
            order = self._source.date_order([self._date_column])
        instant = parsing.parse_time(text, order)
        if instant.tzinfo is None:
            return to_ms(instant.replace(tzinfo=UTC)), False
        return to_ms(instant), True

    def _parse_time(self, text: str) -> _Parsed:
        """Parse a time of day as milliseconds since midnight, and keep the result."""
        if _SHARE_OF_DAY.fullmatch(text):  # A spreadsheet's time, with its format lost.
            if text != "0":
                self._source.warn(_("Times under 1 were read as shares of a day, so 0.5 is noon."))
            seconds = round(float(text.replace(",", ".")) * _DAY_S)
            parsed = (seconds * 1000, False)
        else:
            if digits := _TIME_WITHOUT_COLON.fullmatch(text):
                time = f"{digits['hour']}:{digits['minute'] or '00'}"
            else:
                time = _DATE_BEFORE_TIME.sub("", text)
            ms, has_offset = self._parse(f"{_ANY_DAY} {time}")
            parsed = (ms - _ANY_DAY_MS, has_offset)
        self._times_of_day[text] = parsed
        return parsed

    def _parse_row_or_reject(self, chunk: Chunk, position: int) -> _Parsed | None:
        """Parse a row's date and time as one text, or reject the row and return None.

        This is the slow way. It reads odd forms, and its refusals quote the cells as they are.
        """
        column_at_fault = self._date_column
        date = chunk.columns[self._date_column.index][position]
        try:
            if not date:
                raise RefusedError(_("The time is missing."))
            if not self._time_column:
                return self._parse(date)
            time = chunk.columns[self._time_column.index][position]
            if not time:
                column_at_fault = self._time_column
                raise RefusedError(_("The time is missing."))
            self._parse(date)
            column_at_fault = self._time_column  # The date is good by itself.
            return self._parse(f"{date} {time}")
        except RefusedError as error:
            self._source.reject(chunk.numbers[position], column_at_fault.title, error)
            return None


def _split_dates_from_times(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """Cut each text before its hour, which is the one or two digits before the first colon.

    >>> _split_dates_from_times(["2026-03-01 14:30", "1/3/2026 8:05", "2026-03-01"])
    (['2026-03-01 ', '1/3/2026 ', '2026-03-01'], ['14:30', '8:05', ''])
    """
    dates = []
    times = []
    for text in texts:
        colon = text.find(":")
        if colon < 3:  # There is no time of day, or no date before it.
            cut = len(text)
        elif text[colon - 2].isdigit():
            cut = colon - 2
        else:
            cut = colon - 1
        dates.append(text[:cut])
        times.append(text[cut:])
    return dates, times


def _zone_in_header(column: Column[Any]) -> ZoneInfo | None:
    """The zone in a header such as `time [UTC]`, `time [UTC-5]` or `time [America/Lima]`."""
    if not column.unit or _NOT_A_ZONE.fullmatch(column.unit):
        return None
    wanted = column.unit
    if offset := _UTC_OFFSET.fullmatch(column.unit):
        wanted = f"Etc/GMT{-int(offset[1]):+}"  # These zones' names have the opposite sign.
    for name in zone_names():
        if name.lower() == wanted.lower():
            return ZoneInfo(name)
    message = _(
        "“%(text)s” is not a time zone. Use a name such as America/Guayaquil.", text=column.unit
    )
    raise column_error(column.title, RefusedError(message))


@cache
def _steady_offset_ms(zone: ZoneInfo, day: int) -> float:
    """The zone's offset through a local day, or NaN if the clocks change about then.

    Days are counted from 1 January 1970.
    """
    midnight = from_ms(day * DAY_MS).replace(tzinfo=None)
    offsets = {zone.utcoffset(midnight + timedelta(hours=hours)) for hours in (-3, 12, 27)}
    if len(offsets) > 1:
        return np.nan
    offset = offsets.pop() or timedelta()
    return offset / timedelta(milliseconds=1)
