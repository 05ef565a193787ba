"""A first look at a file: what is in each column or under each tag, and what to read it as."""

import re
from dataclasses import dataclass, field
from typing import Any

from analytics.signals import Quantity
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.values.parsing import normalise_name, parse_time
from assetapp.core.values.units import spelt_unit
from assetapp.gateways.imports.headers import join_header, name_and_unit
from assetapp.gateways.imports.meanings import Key
from assetapp.gateways.imports.readings import LONG, Readings
from assetapp.gateways.imports.source import Source
from assetapp.gateways.imports.table import Chunk
from assetapp.plant.readings.headers import names_other_value
from assetapp.plant.readings.quantities import QUANTITIES

MAX_TAGS = 500
_SAMPLE_COUNT = 3
_ROWS_SAMPLED = 200  # of each chunk
_MIN_LIKENESS = 0.8  # of a misspelt title to a known one
# What a unit most often measures on a pump. Where it may measure several things, the title must
# also have one of these words.
_WORDS_OF_QUANTITY = {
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
class Proposal:
    """The header to read a column, or a long table's tag, as. Empty if it is not to be imported."""

    title: str
    header: str
    guessed: bool = False
    samples: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Preview:
    columns: list[Proposal]
    tags: list[Proposal]
    row_count: int
    counted_all_rows: bool


def preview(source: Source[Any]) -> Preview:
    """Look at the start of a file. A long table is read to its end, as any row may bring a tag."""
    title_by_index = {index: title for index, title in enumerate(source.table.headers) if title}
    samples_by_index: dict[int, list[str]] = {index: [] for index in title_by_index}
    is_long = source.format is LONG
    tags: dict[str, Proposal] = {}
    row_count = 0
    counted_all_rows = True
    for chunk in source.table.chunks():
        row_count += chunk.numbers.size
        for index, samples in samples_by_index.items():
            filled = [cell for cell in chunk.columns[index][:_ROWS_SAMPLED] if cell]
            samples.extend(filled[: _SAMPLE_COUNT - len(samples)])
        if not is_long:
            counted_all_rows = chunk.share_read == 1
            break
        _add_new_tags(source, chunk, tags)

    columns = [
        _propose(source, title, samples_by_index[index]) for index, title in title_by_index.items()
    ]
    _drop_repeated_guesses(columns)
    return Preview(columns, list(tags.values()), row_count, counted_all_rows)


def _add_new_tags(source: Source[Any], chunk: Chunk, tags: dict[str, Proposal]) -> None:
    """Add a proposal for each new tag in a chunk of a long table, with its last value there."""
    cells_by_key = {}
    for title, cells in zip(source.table.headers, chunk.columns, strict=True):
        header = source.header_of(title) if title else None
        if header:
            cells_by_key[header.meaning] = cells
    tag_cells = cells_by_key[Key.POINT if Key.POINT in cells_by_key else Key.TAG]

    last_position_of_tag = {tag: position for position, tag in enumerate(tag_cells)}
    for tag, position in last_position_of_tag.items():
        if tag and tag not in tags and len(tags) < MAX_TAGS:
            value = cells_by_key[Key.VALUE][position]
            unit = cells_by_key[Key.UNIT][position] if Key.UNIT in cells_by_key else ""
            tags[tag] = _propose(source, tag, [f"{value} {unit}".strip()], unit)


def _propose(source: Source[Any], title: str, samples: list[str], row_unit: str = "") -> Proposal:
    if source.ignores(title):
        return Proposal(title, "", samples=samples)
    if mapped := source.mapped(title):
        return Proposal(title, mapped, samples=samples)
    if header := source.header_of(title):
        name = source.format.name_of(header.meaning)
        return Proposal(title, join_header(name, header.unit), samples=samples)
    guess = _guess_header(source, title, samples, row_unit)
    return Proposal(title, guess, guessed=bool(guess), samples=samples)


def _guess_header(source: Source[Any], title: str, samples: list[str], row_unit: str) -> str:
    """A header for an unknown title, by its spelling, unit or values. Empty if none fits."""
    name, title_unit = name_and_unit(title)
    unit = title_unit or row_unit
    if closest := source.closest_name(name, _MIN_LIKENESS):
        return join_header(closest, unit)
    if not isinstance(source.format, Readings):
        return ""
    if quantity := _guess_quantity(name, unit):
        return join_header(quantity.value, unit)
    if not samples:
        return ""
    if _is_date(samples[0]):
        return join_header(Key.TIME.value, unit)
    if all(sample.lower() in source.asset_tags for sample in samples):
        return Key.ASSET.value
    return ""


def _guess_quantity(name: str, unit: str) -> Quantity | None:
    if not unit:
        return None
    for quantity, words in _WORDS_OF_QUANTITY.items():
        unit_fits = spelt_unit(QUANTITIES[quantity].dimension, unit)
        if (
            unit_fits
            and re.search(words, normalise_name(name))
            and not names_other_value(name, quantity)
        ):
            return quantity
    return None


def _is_date(text: str) -> bool:
    """Whether the text is a written date. A bare number, which may be anything, is not."""
    if not re.search(r"\d[-/:]", text):
        return False
    try:
        parse_time(text, "dmy")
    except RefusedError:
        return False
    return True


def _drop_repeated_guesses(proposals: list[Proposal]) -> None:
    """Withdraw each guess of a header that a known column, or an earlier guess, already has."""
    taken = {split_header(proposal.header)[0] for proposal in proposals if not proposal.guessed}
    for proposal in proposals:
        name, _unit = split_header(proposal.header)
        if proposal.guessed and name in taken:
            proposal.header = ""
            proposal.guessed = False
        taken.add(name)
