"""A first look at a file: what is in each column or under each tag, and what to read it as."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from analytics.signals import Quantity
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.values.parsing import fold, parse_time
from assetapp.core.values.units import spelt_unit
from assetapp.gateways.imports.cells import Key
from assetapp.gateways.imports.readings import LONG, Readings
from assetapp.gateways.imports.source import Source, name_and_unit
from assetapp.plant.readings.headers import names_other_value
from assetapp.plant.readings.quantities import QUANTITIES

_SAMPLES = 3
MOST_TAGS = 500
# What a unit most often measures on a pump, unless a word of the title says otherwise.
_BY_UNIT = {
    Quantity.FLOW: "",
    Quantity.SUCTION_PRESSURE: r"suc|asp|inlet|entrada",
    Quantity.DISCHARGE_PRESSURE: r"disch|desc|impul|outlet|salida",
    Quantity.POWER: "",
    Quantity.CURRENT: "",
    Quantity.VOLTAGE: "",
    Quantity.SPEED: "",
    Quantity.VIBRATION: "",
    Quantity.BEARING_TEMPERATURE: r"bear|brg|rodam|cojin",
    Quantity.MOTOR_TEMPERATURE: r"motor|wind|bobin",
    Quantity.LIQUID_TEMPERATURE: r"water|liq|agua|fluid",
}


@dataclass
class Entry:
    """A column, or a tag of a long table. `header` is empty if it is not to be imported."""

    title: str
    header: str
    guessed: bool = False
    samples: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Preview:
    columns: list[Entry]
    tags: list[Entry]
    rows: int
    whole: bool  # whether all the rows were counted


def preview(source: Source[Any]) -> Preview:
    """Only a long table is read to its end, as any row may bring a new tag."""
    titles = [(n, title) for n, title in enumerate(source.table.headers) if title]
    by_key = (
        {read[0]: n for n, title in titles if (read := source.understands(title))}
        if source.format is LONG
        else {}
    )
    samples, tags, rows, whole = (
        {n: list[str]() for n, _title in titles},
        dict[str, Entry](),
        0,
        True,
    )
    for chunk in source.table.chunks():
        rows += chunk.numbers.size
        for n, found in samples.items():
            found += [cell for cell in chunk.columns[n][:200] if cell][: _SAMPLES - len(found)]
        if not by_key:
            whole = chunk.done == 1
            break
        names, values = (
            chunk.columns[by_key.get(Key.POINT, by_key.get(Key.TAG, 0))],
            chunk.columns[by_key[Key.VALUE]],
        )
        units = chunk.columns[by_key[Key.UNIT]] if Key.UNIT in by_key else [""] * len(names)
        for name, (value, unit) in dict(
            zip(names, zip(values, units, strict=True), strict=True)
        ).items():
            if name and name not in tags and len(tags) < MOST_TAGS:
                tags[name] = _entry(source, name, [f"{value} {unit}".strip()], unit)
    columns = [_entry(source, title, samples[n]) for n, title in titles]
    _drop_repeated_guesses(columns)
    return Preview(columns, list(tags.values()), rows, whole)


def _entry(source: Source[Any], title: str, samples: list[str], unit: str = "") -> Entry:
    if source.ignores(title):
        return Entry(title, "", samples=samples)
    if mapped := source.mapped(title):
        return Entry(title, mapped, samples=samples)
    if read := source.understands(title):
        name = source.format.name_of(read[0])
        return Entry(title, f"{name} [{read[1]}]" if read[1] else name, samples=samples)
    guess = _guess(source, title, samples, unit)
    return Entry(title, guess, bool(guess), samples)


def _guess(source: Source[Any], title: str, samples: list[str], unit: str) -> str:
    name, own_unit = name_and_unit(title)
    unit = own_unit or unit
    with_unit = f" [{unit}]" if unit else ""
    if close := get_close_matches(
        fold(name), [split_header(h)[0] for h in source.format.headers], 1, 0.8
    ):
        return close[0] + with_unit
    if not isinstance(source.format, Readings):
        return ""
    for quantity, words in _BY_UNIT.items():
        if (
            unit
            and spelt_unit(QUANTITIES[quantity].dimension, unit)
            and re.search(words, fold(name))
            and not names_other_value(name, quantity)
        ):
            return f"{quantity}{with_unit}"
    with suppress(RefusedError):
        if samples and re.search(r"\d[-/:]", samples[0]) and parse_time(samples[0], "dmy"):
            return f"{Key.TIME}{with_unit}"
    return (
        str(Key.ASSET) if samples and {one.lower() for one in samples} <= set(source.tags) else ""
    )


def _drop_repeated_guesses(entries: list[Entry]) -> None:
    taken = {split_header(one.header)[0] for one in entries if not one.guessed}
    for one in entries:
        name = split_header(one.header)[0]
        if one.guessed and name in taken:
            one.header, one.guessed = "", False
        taken.add(name)
