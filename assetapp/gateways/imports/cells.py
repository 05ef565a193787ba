"""A readings file as arrays, a piece at a time.

A wide table has a column for each point. A long one has a row for each value, with a tag that
stands for the header.
"""

import re
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property
from typing import NamedTuple, TypeVar
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import Floats, Ints
from analytics.signals import Signal
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import (
    Exact,
    Mark,
    could_be_thousands,
    fold,
    parse_number,
    plain_numbers,
)
from assetapp.core.values.units import Unit
from assetapp.gateways.imports.clock import Clock
from assetapp.gateways.imports.source import (
    Column,
    Source,
    in_column,
    missing_column,
    repeated_column,
)
from assetapp.gateways.imports.table import Chunk
from assetapp.plant.readings.headers import signal_named, unit_of

_K = TypeVar("_K", bound=Hashable)


class Key(StrEnum):
    """A column that says what a row is about. The last four belong to long tables."""

    TIME = "time"
    DATE = "date"
    ASSET = "asset"
    TAG = "tag"
    POINT = "point"
    VALUE = "value"
    UNIT = "unit"
    QUALITY = "quality"


class Channel(NamedTuple):
    """A signal, of the asset that its header names or else of the row's."""

    signal: Signal
    tag: str = ""


Meaning = Key | Channel
_OTHER_NAMES = {
    Key.TIME: "datetime, timestamp, time stamp, date time, date/time, date and time, hour, hora, "
    "fecha y hora, fecha hora, fecha/hora, tiempo, marca de tiempo",
    Key.DATE: "day, fecha, dia",
    Key.ASSET: "asset tag, asset id, equipment, machine, pump, equipo, activo, bomba, maquina",
    Key.TAG: "tagname, tag name, etiqueta, codigo",
    Key.POINT: "variable, parameter, quantity, measurement, sensor, signal, channel, punto, "
    "parametro, magnitud, medida, senal, canal",
    Key.VALUE: "reading, valor, lectura",
    Key.UNIT: "units, uom, engunits, unidad, unidades",
    Key.QUALITY: "status, calidad, estado",
}
_KEYS = {name: key for key, names in _OTHER_NAMES.items() for name in (key, *names.split(", "))}
LONG_ONLY = (Key.POINT, Key.VALUE, Key.UNIT, Key.QUALITY)
_GOOD = re.compile(r"|good.*|ok|valid|normal|buen[oa]|valid[oa]|true|yes")
_CLASSIC_GOOD = {str(code) for code in range(192, 220)}
_PLAIN_PLACE = re.compile(r"\d+|\w|N?DE(-\w)?|L\d", re.IGNORECASE)
_TAG_STEM = re.compile(r"([^\W\d]+-)\d+\w?")
_CLOCK_HOURS = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")


def meaning_of(name: str, tags: Collection[str]) -> Meaning | None:
    """A key, or a signal after an optional asset: `P-101: flow`, or for a known one `P-101.flow`.

    >>> meaning_of("p-1_Caudal", ["p-1"]).tag, meaning_of("Fecha y hora", [])
    ('p-1', <Key.TIME: 'time'>)
    """
    if fold(name) in _KEYS:
        return _KEYS[fold(name)]
    for gap in reversed(list(re.finditer(r"\s*[\s:./\\|_-]+", name))):
        tag = name[: gap.start()]
        if (":" in gap[0] or tag.lower() in tags) and (signal := signal_named(name[gap.end() :])):
            return Channel(signal, tag)
    if (signal := signal_named(name)) is None:
        return None
    words = signal.place.split()
    for n, word in enumerate(one.strip("()") for one in words):
        if _is_tag(word.lower(), tags):
            return Channel(Signal(signal.quantity, " ".join(words[:n] + words[n + 1 :])), word)
    return Channel(signal)


def _is_tag(word: str, tags: Collection[str]) -> bool:
    """`Caudal P-101` is that pump's, but `vibration 1` and `current L1` are places.

    Where there is a P-101, P-109 is a tag too, though perhaps of no asset.
    """
    if _PLAIN_PLACE.fullmatch(word):
        return False
    stem = _TAG_STEM.fullmatch(word)
    return word in tags or (stem is not None and any(tag.startswith(stem[1]) for tag in tags))


@dataclass(frozen=True)
class Measure:
    """Values in their `unit`, with NaN for a cell that is empty or bad."""

    title: str
    signal: Signal
    unit: Unit
    values: Floats


@dataclass(frozen=True)
class Piece:
    """Some rows of one asset, in the file's order. With no column for it, the tag is empty."""

    tag: str
    numbers: Ints
    time_ms: Ints
    measures: list[Measure]


class Cells:
    """What is wrong with a cell is noted on the source."""

    def __init__(self, source: Source[Meaning], *, long: bool) -> None:
        self._source, self._keys = source, dict[Key, Column[Meaning]]()
        self._channels: list[tuple[Column[Meaning], Channel, Unit]] = []
        seen: dict[object, Column[Meaning]] = {}
        for column in source.columns(maps_tags=long):
            meaning = column.meaning
            key: object = meaning
            if isinstance(meaning, Key):
                self._keys[meaning] = column
            else:
                key = meaning.tag.lower(), meaning.signal.quantity, fold(meaning.signal.place)
                self._channels.append((column, meaning, _unit(column.title, meaning, column.unit)))
            if seen.setdefault(key, column) is not column:
                raise repeated_column(seen[key], column)

        keys = self._keys
        tags = keys.get(Key.TAG)
        self.points = (keys.get(Key.POINT) or tags) if long else None
        self.assets = keys.get(Key.ASSET) or (tags if tags is not self.points else None)
        if not (day := keys.get(Key.DATE) or keys.get(Key.TIME)):
            raise missing_column("time")
        if not (long or self._channels):
            raise missing_column("flow [m3/h]")
        self._clock = Clock(source, day, keys.get(Key.TIME) if Key.DATE in keys else None)
        self._numeric = [keys[Key.VALUE]] if long else [column for column, *_rest in self._channels]
        self._tag_means = cache(self._read_tag)
        self._left_out: dict[str, None] = {}

    def pieces(self, zone_of: Callable[[str], ZoneInfo], share: float) -> Iterator[Piece]:
        """`zone_of` gives an asset's zone by its tag, or refuses it."""
        source = self._source
        for chunk in source.chunks(share):
            times = self._clock.read(chunk)
            for tag, series, rows, measures in (self._long if self.points else self._wide)(chunk):
                numbers = chunk.numbers[rows]
                try:
                    zone = zone_of(tag)
                except RefusedError as error:
                    if self.assets is None:
                        raise
                    for number in numbers.tolist():
                        source.reject(number, self.assets.title, error)
                    continue
                time_ms, good = self._clock.instants(times, rows, numbers, zone, series)
                kept = [Measure(m.title, m.signal, m.unit, m.values[rows[good]]) for m in measures]
                yield Piece(tag, numbers[good].astype(np.int32), time_ms[good], kept)
        if self._left_out:
            names = ", ".join(list(self._left_out)[:20])
            source.warn(_("Tags left out, as they were not mapped: %(names)s.", names=names))

    def _wide(self, chunk: Chunk) -> Iterator[tuple[str, Hashable, Ints, list[Measure]]]:
        by_asset: dict[str, list[Measure]] = {}
        for column, channel, unit in self._channels:
            values = self._numbers(column.title, chunk.columns[column.index], chunk.numbers, unit)
            measure = Measure(column.title, channel.signal, unit, values)
            by_asset.setdefault(channel.tag, []).append(measure)
        for named, measures in by_asset.items():
            tags = [named] * chunk.numbers.size if named else self._texts(chunk, self.assets)
            for tag, rows in _grouped(tags):
                yield tag, (named, tag.lower()), rows, measures

    def _long(self, chunk: Chunk) -> Iterator[tuple[str, Hashable, Ints, list[Measure]]]:
        source, column = self._source, self._keys[Key.VALUE]
        about = (self.assets, self.points, self._keys.get(Key.UNIT), self._keys.get(Key.QUALITY))
        keys = list(zip(*(self._texts(chunk, one) for one in about), strict=True))
        values, cells = np.full(len(keys), np.nan), chunk.columns[column.index]
        for (asset, tag, unit_text, quality), rows in _grouped(keys):
            if not tag:
                for number in chunk.numbers[rows].tolist():
                    source.reject(number, "", RefusedError(_("The tag is missing.")))
            elif (read := self._tag_means(tag, unit_text or column.unit)) is None:
                continue
            elif not self._is_good(quality):
                source.count_missing(tag, quality, rows.size)
            else:
                channel, unit = read
                own = [cells[row] for row in rows.tolist()]
                values[rows] = self._numbers(tag, own, chunk.numbers[rows], unit)
                measure = Measure(tag, channel.signal, unit, values)
                yield channel.tag or asset, (asset, tag), rows, [measure]

    def _is_good(self, quality: str) -> bool:
        if quality == "0":
            return self._zero_is_good
        return quality in _CLASSIC_GOOD or bool(_GOOD.fullmatch(fold(quality)))

    @cached_property
    def _zero_is_good(self) -> bool:
        """Classic OPC gives good quality as about 192 and bad as 0, which is good in OPC UA."""
        index, chunks = self._keys[Key.QUALITY].index, self._source.table.chunks()
        if good := all(_CLASSIC_GOOD.isdisjoint(chunk.columns[index]) for chunk in chunks):
            self._source.warn(_("The quality 0 was taken as good."))
        return good

    def _read_tag(self, tag: str, unit: str | None) -> tuple[Channel, Unit] | None:
        source = self._source
        if source.ignores(tag):
            return None
        if (read := source.understands(tag)) and isinstance(read[0], Channel):
            # The row's own unit wins, as one tag's unit may change within a file.
            return read[0], _unit(tag, read[0], unit or read[1])
        if source.mapped(tag) or not source.options.mapping:
            message = _(
                "The tag “%(tag)s” is not known. Map it to a header such as “P-101: flow [m3/h]”.",
                tag=tag,
            )
            raise RefusedError(message, "mapping")
        self._left_out[tag] = None
        return None

    def _numbers(self, title: str, cells: Sequence[str], numbers: Ints, unit: Unit) -> Floats:
        source, joined = self._source, "".join(cells)
        mark = source.decimal_mark(self._numeric) if "," in joined or "." in joined else None
        if mark is None and "." in joined:
            source.note_point(cells, mark)
        if (values := plain_numbers(cells, mark)) is not None:
            return values
        odd = [n for n, cell in enumerate(cells) if not _plain(mark).fullmatch(cell)]
        rest = list(cells)
        for position in odd:
            rest[position] = ""
        values = np.array([float(cell.replace(",", ".") or "nan") for cell in rest])
        guessed = mark and mark not in joined and not source.options.conventions.decimal_mark
        if guessed and any(could_be_thousands(cells[position]) for position in odd):
            message = _(
                "In “%(column)s”, the marks were read as separating thousands.", column=title
            )
            source.warn(message)
        for position in odd:
            try:
                if not source.is_missing(title, text := cells[position]):
                    values[position] = parse_number(without_unit(text, unit), mark)
            except RefusedError as error:
                source.reject(numbers[position], title, error)
        return values

    @staticmethod
    def _texts(chunk: Chunk, column: Column[Meaning] | None) -> Sequence[str]:
        return chunk.columns[column.index] if column else [""] * chunk.numbers.size


def without_unit(text: str, unit: Unit) -> str:
    """A number may have its column's own unit, or a sign of money. Hours may be as `12:30`."""
    if unit.symbol == "h" and (clock := _CLOCK_HOURS.fullmatch(text)):
        return Exact(sum(int(part or 0) / 60**n for n, part in enumerate(clock.groups())))
    if not unit.symbol and (bare := text.strip("$€£ ")) not in ("", text):
        return bare
    for symbol in filter(None, (unit.symbol, unit.plain)):
        if text.lower().endswith(symbol.lower()) and len(text) > len(symbol):
            return text[: -len(symbol)]
    return text


@cache
def _plain(mark: Mark | None) -> re.Pattern[str]:
    return re.compile(rf"(-?\d{{1,20}}([{mark or '.'}]\d+)?)?", re.ASCII)


def _grouped(keys: Sequence[_K]) -> Iterator[tuple[_K, Ints]]:
    """Each different key, with its positions in order."""
    codes = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    if len(codes) < 2:
        return ((key, np.arange(len(keys))) for key in codes)
    coded = np.fromiter(map(codes.__getitem__, keys), np.int64, len(keys))
    parts = np.split(np.argsort(coded, kind="stable"), np.cumsum(np.bincount(coded))[:-1])
    return zip(codes, parts, strict=True)


def _unit(title: str, channel: Channel, text: str | None) -> Unit:
    try:
        return unit_of(channel.signal, text)
    except RefusedError as error:
        raise in_column(title, error) from None
