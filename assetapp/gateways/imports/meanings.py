"""What the headers of a readings file mean."""

import re
from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from analytics.signals import Quantity, Signal
from assetapp.core.values.parsing import normalise_name
from assetapp.gateways.imports.headers import Header
from assetapp.plant.readings.headers import signal_named
from assetapp.plant.readings.points import MAX_PLACE_LENGTH
from assetapp.plant.readings.quantities import MEASURED


class Key(StrEnum):
    """A column that says what a row is about."""

    TIME = "time"
    DATE = "date"
    ASSET = "asset"
    TAG = "tag"  # an asset's tag, or in a long table perhaps a point's
    POINT = "point"
    VALUE = "value"
    UNIT = "unit"
    QUALITY = "quality"


class Channel(NamedTuple):
    """A column of values. With no `asset_tag` in the header, they belong to each row's asset."""

    signal: Signal
    asset_tag: str = ""
    is_place_quoted: bool = False


Meaning = Key | Channel
LONG_TABLE_KEYS = (Key.POINT, Key.VALUE, Key.UNIT, Key.QUALITY)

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
_KEY_BY_NAME = {
    name: key for key, names in _OTHER_NAMES.items() for name in (key, *names.split(", "))
}
_WITH_QUOTED_PLACE = re.compile(
    rf"(?P<quantity>{'|'.join(MEASURED)}) “(?P<place>.{{1,{MAX_PLACE_LENGTH}}})”"
    r"(?: \[(?P<unit>.*)\])?"
)
_GAP_AFTER_TAG = re.compile(r"\s*[\s:./\\|_-]+")
_USUAL_PLACE = re.compile(r"\d+|\w|N?DE(-\w)?|L\d", re.IGNORECASE)
_NUMBERED_TAG = re.compile(r"(?P<prefix>[^\W\d]+-)\d+\w?")


def meaning_of(name: str, asset_tags: Collection[str]) -> Meaning | None:
    """The key or the signal that a header names, or None if it is not known.

    A signal may come with its asset. Any tag can stand before a colon, as in `P-101: flow`. One of
    `asset_tags`, which are in lower case, can also be written as `P-101.flow` or `flow P-101`.

    >>> meaning_of("p-1_Caudal", ["p-1"]).asset_tag, meaning_of("Fecha y hora", [])
    ('p-1', <Key.TIME: 'time'>)
    """
    if key := _KEY_BY_NAME.get(normalise_name(name)):
        return key
    if channel := _with_tag_first(name, asset_tags):
        return channel
    if signal := signal_named(name):
        return _with_tag_out_of_place(signal, asset_tags)
    return None


def name_with_quoted_place(signal: Signal) -> str:
    """A signal's name in the form that `read_quoted_place` reads."""
    return f"{signal.quantity} “{signal.place}”"


def read_quoted_place(title: str) -> Header[Meaning] | None:
    """Read a title whose place is in quotes, and so is a place whatever it looks like.

    >>> read_quoted_place("flow “P-102” [m3/h]").meaning.signal.place
    'P-102'
    """
    parts = _WITH_QUOTED_PLACE.fullmatch(title)
    if parts is None:
        return None
    signal = Signal(Quantity(parts["quantity"]), parts["place"])
    return Header(Channel(signal, is_place_quoted=True), parts["unit"])


def _with_tag_first(name: str, asset_tags: Collection[str]) -> Channel | None:
    """Read the name as a tag and then a signal, trying the longest tag first."""
    for gap in reversed(list(_GAP_AFTER_TAG.finditer(name))):
        tag = name[: gap.start()]
        if ":" not in gap[0] and tag.lower() not in asset_tags:
            continue
        if signal := signal_named(name[gap.end() :]):
            return Channel(signal, tag)
    return None


def _with_tag_out_of_place(signal: Signal, asset_tags: Collection[str]) -> Channel:
    """The signal's channel. A word of the place that is an asset's tag is taken out of it."""
    words = signal.place.split()
    for index, word in enumerate(words):
        tag = word.strip("()")
        if _is_tag(tag.lower(), asset_tags):
            place = " ".join(words[:index] + words[index + 1 :])
            return Channel(Signal(signal.quantity, place), tag)
    return Channel(signal)


def _is_tag(word: str, asset_tags: Collection[str]) -> bool:
    """Whether a word names an asset, as in `Caudal P-101`, and not a place, as in `current L1`.

    Where there is a P-101, P-109 is a tag too, though perhaps of no asset.
    """
    if _USUAL_PLACE.fullmatch(word):
        return False
    if word in asset_tags:
        return True
    numbered = _NUMBERED_TAG.fullmatch(word)
    return numbered is not None and any(tag.startswith(numbered["prefix"]) for tag in asset_tags)
