"""A readings file as arrays, a piece at a time.

A wide table has a column for each point. A long one has a row for each value, with a tag that
stands for the header.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple, TypeVar
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import Floats, Ints
from analytics.signals import Signal
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import (
    DecimalMark,
    WorkbookNumber,
    could_be_thousands,
    normalise_name,
    parse_number,
    plain_numbers,
)
from assetapp.core.values.units import Unit
from assetapp.gateways.imports.clock import Clock
from assetapp.gateways.imports.headers import (
    Column,
    column_error,
    missing_column,
    repeated_column,
)
from assetapp.gateways.imports.meanings import Channel, Key, Meaning
from assetapp.gateways.imports.source import Source
from assetapp.gateways.imports.table import Chunk
from assetapp.plant.readings.headers import unit_of

_KeyT = TypeVar("_KeyT", bound=Hashable)

_GOOD_QUALITY = re.compile(r"|good.*|ok|valid|normal|buen[oa]|valid[oa]|true|yes")
_CLASSIC_OPC_GOOD = {str(code) for code in range(192, 220)}
_HOURS_AND_MINUTES = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_TAGS_SHOWN = 20


@dataclass(frozen=True)
class Measure:
    """One signal's values in the file's unit, with NaN for a cell that is empty or bad."""

    title: str  # of the column, or of the tag in a long table
    signal: Signal
    unit: Unit
    values: Floats


@dataclass(frozen=True)
class Piece:
    """Some rows of one asset, in the file's order."""

    asset_tag: str  # empty if the file does not name the asset
    row_numbers: Ints
    time_ms: Ints
    measures: list[Measure]


class _Point(NamedTuple):
    """What a column of a wide table, or a tag of a long one, measures."""

    channel: Channel
    unit: Unit


class _Group(NamedTuple):
    """The rows of a chunk that are one asset's, before they have their times."""

    asset_tag: str
    series: Hashable  # the same in each chunk, for rows that follow one another in time
    positions: Ints  # in the chunk
    measures: list[Measure]  # with a value for every row of the chunk


class Cells:
    """Reads the cells of a readings file. What is wrong with a cell is noted on the source."""

    def __init__(self, source: Source[Meaning], *, long: bool) -> None:
        self._source = source
        self._key_columns: dict[Key, Column[Meaning]] = {}
        self._point_columns: list[tuple[Column[Meaning], _Point]] = []
        self._sort_columns(source.columns(maps_tags=long))
        keys = self._key_columns

        # A column "tag" names the point in a long table that has no column "point", and else
        # the asset.
        self._tag_column = None
        self._asset_column = keys.get(Key.ASSET) or keys.get(Key.TAG)
        if long:
            self._tag_column = keys.get(Key.POINT) or keys.get(Key.TAG)
            if self._asset_column is self._tag_column:
                self._asset_column = None

        date_column = keys.get(Key.DATE) or keys.get(Key.TIME)
        if date_column is None:
            raise missing_column("time")
        if not (long or self._point_columns):
            raise missing_column("flow [m3/h]")
        time_column = keys.get(Key.TIME) if Key.DATE in keys else None
        self._clock = Clock(source, date_column, time_column)

        if long:
            self._number_columns = [keys[Key.VALUE]]
        else:
            self._number_columns = [column for column, _point in self._point_columns]
        self._point_of_tag = cache(self._read_tag)
        self._unmapped_tags: dict[str, None] = {}  # a set that keeps its order

    def _sort_columns(self, columns: list[Column[Meaning]]) -> None:
        """Part the keys from the points, and refuse two columns that mean the same."""
        seen: dict[Hashable, Column[Meaning]] = {}
        for column in columns:
            meaning = column.meaning
            identity: Hashable
            if isinstance(meaning, Key):
                identity = meaning
                self._key_columns[meaning] = column
            else:
                signal = meaning.signal
                identity = (
                    meaning.asset_tag.lower(),
                    signal.quantity,
                    normalise_name(signal.place),
                )
                self._point_columns.append((column, _point(column.title, meaning, column.unit)))
            if identity in seen:
                raise repeated_column(seen[identity], column)
            seen[identity] = column

    def pieces(self, zone_of: Callable[[str], ZoneInfo], share_of_work: float) -> Iterator[Piece]:
        """The whole file, a piece at a time.

        `zone_of` gives an asset's time zone by its tag, or refuses the tag. Progress goes from 0
        to `share_of_work`.
        """
        source = self._source
        groups_of = self._long_groups if self._tag_column else self._wide_groups
        for chunk in source.chunks(share_of_work):
            written_times = self._clock.read(chunk)
            for group in groups_of(chunk):
                row_numbers = chunk.numbers[group.positions]
                try:
                    zone = zone_of(group.asset_tag)
                except RefusedError as error:
                    if self._asset_column is None:
                        raise
                    self._reject_rows(row_numbers, self._asset_column.title, error)
                    continue
                time_ms, has_time = self._clock.in_utc(
                    written_times.at(group.positions), row_numbers, zone, group.series
                )
                kept = group.positions[has_time]
                yield Piece(
                    asset_tag=group.asset_tag,
                    row_numbers=row_numbers[has_time].astype(np.int32),
                    time_ms=time_ms[has_time],
                    measures=[
                        replace(measure, values=measure.values[kept]) for measure in group.measures
                    ],
                )
        if self._unmapped_tags:
            names = ", ".join(list(self._unmapped_tags)[:_TAGS_SHOWN])
            source.warn(_("Tags left out, as they were not mapped: %(names)s.", names=names))

    def _reject_rows(self, row_numbers: Ints, title: str, error: RefusedError) -> None:
        for row_number in row_numbers.tolist():
            self._source.reject(row_number, title, error)

    def _wide_groups(self, chunk: Chunk) -> Iterator[_Group]:
        measures_by_tag: dict[str, list[Measure]] = {}
        for column, (channel, unit) in self._point_columns:
            cells = chunk.columns[column.index]
            values = self._parse_values(column.title, cells, chunk.numbers, unit)
            measure = Measure(column.title, channel.signal, unit, values)
            measures_by_tag.setdefault(channel.asset_tag, []).append(measure)

        for tag_in_header, measures in measures_by_tag.items():
            asset_tags: Sequence[str]
            if tag_in_header:
                asset_tags = [tag_in_header] * chunk.numbers.size
            else:
                asset_tags = _cells_of(chunk, self._asset_column)
            for asset_tag, positions in _positions_by_key(asset_tags):
                series = (tag_in_header, asset_tag.lower())
                yield _Group(asset_tag, series, positions, measures)

    def _long_groups(self, chunk: Chunk) -> Iterator[_Group]:
        value_column = self._key_columns[Key.VALUE]
        value_cells = chunk.columns[value_column.index]
        row_keys = zip(
            _cells_of(chunk, self._asset_column),
            _cells_of(chunk, self._tag_column),
            _cells_of(chunk, self._key_columns.get(Key.UNIT)),
            _cells_of(chunk, self._key_columns.get(Key.QUALITY)),
            strict=True,
        )
        values = np.full(chunk.numbers.size, np.nan)
        for (asset_tag, tag, unit_text, quality), positions in _positions_by_key(list(row_keys)):
            row_numbers = chunk.numbers[positions]
            if not tag:
                self._reject_rows(row_numbers, "", RefusedError(_("The tag is missing.")))
                continue
            point = self._point_of_tag(tag, unit_text or value_column.unit)
            if point is None:
                continue
            if not self._is_good(quality):
                self._source.missing.add(tag, quality, positions.size)
                continue
            cells = [value_cells[position] for position in positions.tolist()]
            values[positions] = self._parse_values(tag, cells, row_numbers, point.unit)
            yield _Group(
                asset_tag=point.channel.asset_tag or asset_tag,
                series=(asset_tag, tag),
                positions=positions,
                measures=[Measure(tag, point.channel.signal, point.unit, values)],
            )

    def _is_good(self, quality: str) -> bool:
        if quality == "0":
            return self._zero_is_good
        return quality in _CLASSIC_OPC_GOOD or bool(
            _GOOD_QUALITY.fullmatch(normalise_name(quality))
        )

    @cached_property
    def _zero_is_good(self) -> bool:
        """Whether the quality 0 is good in this file.

        It is in OPC UA. Classic OPC gives bad quality as 0, and good quality as about 192.
        """
        index = self._key_columns[Key.QUALITY].index
        for chunk in self._source.table.chunks():
            if not _CLASSIC_OPC_GOOD.isdisjoint(chunk.columns[index]):
                return False
        self._source.warn(_("The quality 0 was taken as good."))
        return True

    def _read_tag(self, tag: str, row_unit: str | None) -> _Point | None:
        """What a long table's tag measures, or None if its rows are left out."""
        source = self._source
        if source.ignores(tag):
            return None
        header = source.header_of(tag)
        if header and isinstance(header.meaning, Channel):
            # The row's own unit wins, as one tag's unit may change within a file.
            return _point(tag, header.meaning, row_unit or header.unit)
        if source.mapped(tag) or not source.options.mapping:
            message = _(
                "The tag “%(tag)s” is not known. Map it to a header such as “P-101: flow [m3/h]”.",
                tag=tag,
            )
            raise RefusedError(message, "mapping")
        self._unmapped_tags[tag] = None
        return None

    def _parse_values(
        self, title: str, cells: Sequence[str], row_numbers: Ints, unit: Unit
    ) -> Floats:
        """The numbers in some cells, with NaN for a cell that is empty or bad."""
        source = self._source
        joined = "".join(cells)
        mark = None
        if "," in joined or "." in joined:
            mark = source.decimal_mark(self._number_columns)
        if mark is None and "." in joined:
            source.warn_of_ambiguous_point(cells)

        # Most columns hold nothing but plain numbers, and are read in one go.
        values = plain_numbers(cells, mark)
        if values is not None:
            return values

        values, odd_positions = _parse_plain_cells(cells, mark)
        # The decimal mark was told from other columns, and this one shows only the other mark.
        mark_is_assumed = (
            mark and mark not in joined and not source.options.conventions.decimal_mark
        )
        if mark_is_assumed and any(could_be_thousands(cells[odd]) for odd in odd_positions):
            source.warn(
                _("In “%(column)s”, the marks were read as separating thousands.", column=title)
            )
        for position in odd_positions:
            text = cells[position]
            if source.missing.count_if_missing(title, text):
                continue
            try:
                values[position] = parse_number(without_unit(text, unit), mark)
            except RefusedError as error:
                source.reject(row_numbers[position], title, error)
        return values


def without_unit(text: str, unit: Unit) -> str:
    """A cell's number, without the column's own unit or a sign of money.

    Hours that are written as `12:30` become `12.5`.
    """
    if unit.symbol == "h":
        if clock := _HOURS_AND_MINUTES.fullmatch(text):
            hours, minutes, seconds = map(int, clock.groups(default="0"))
            return WorkbookNumber(hours + minutes / 60 + seconds / 3600)
    elif not unit.symbol:
        amount = text.strip("$€£ ")
        if amount and amount != text:
            return amount
    for symbol in (unit.symbol, unit.plain):
        if symbol and len(text) > len(symbol) and text.lower().endswith(symbol.lower()):
            return text[: -len(symbol)]
    return text


def _parse_plain_cells(cells: Sequence[str], mark: DecimalMark | None) -> tuple[Floats, list[int]]:
    """The values of the cells that are plain numbers, and the positions of the odd ones.

    An odd cell, like an empty one, has the value NaN.
    """
    plain_number = re.compile(rf"(-?\d{{1,20}}([{mark or '.'}]\d+)?)?", re.ASCII)
    odd_positions = [
        position for position, cell in enumerate(cells) if not plain_number.fullmatch(cell)
    ]
    plain_cells = list(cells)
    for position in odd_positions:
        plain_cells[position] = ""
    values = np.array([float(cell.replace(",", ".") or "nan") for cell in plain_cells])
    return values, odd_positions


def _cells_of(chunk: Chunk, column: Column[Meaning] | None) -> Sequence[str]:
    """A column's cells, or empty ones if the file has no such column."""
    return chunk.columns[column.index] if column else [""] * chunk.numbers.size


def _positions_by_key(keys: Sequence[_KeyT]) -> Iterator[tuple[_KeyT, Ints]]:
    """Each different key, with the positions at which it stands, in order."""
    code_of = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    if len(code_of) < 2:
        return ((key, np.arange(len(keys))) for key in code_of)
    codes = np.fromiter(map(code_of.__getitem__, keys), np.int64, len(keys))
    sorted_positions = np.argsort(codes, kind="stable")
    group_ends = np.cumsum(np.bincount(codes))
    return zip(code_of, np.split(sorted_positions, group_ends[:-1]), strict=True)


def _point(title: str, channel: Channel, unit_text: str | None) -> _Point:
    """Refuses the whole column if the unit is missing or does not fit the signal."""
    try:
        return _Point(channel, unit_of(channel.signal, unit_text))
    except RefusedError as error:
        raise column_error(title, error) from None
