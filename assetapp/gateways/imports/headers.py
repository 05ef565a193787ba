"""Reading a column's title as a meaning and a unit."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import Generic, TypeVar

from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, needs_unit, spelt_unit

# What a column can mean: a field in a file of records, and a signal or a key in one of readings.
MeaningT = TypeVar("MeaningT")

_ABSOLUTE = re.compile(r"[ _,]*(?<![a-z])abs(\.|olut[aeo])?(?![a-z])", re.IGNORECASE)
_BARE_ZONE = re.compile(r"(.+?)[ _,]+((?:UTC|GMT)(?: ?[+-][\d:]+)?)", re.IGNORECASE)
_GAP_BEFORE_UNIT = re.compile(r",? (?:in|en) |,? |_")
_MAX_UNIT_WORDS = 3


@dataclass(frozen=True)
class Header(Generic[MeaningT]):
    """What a title says."""

    meaning: MeaningT
    unit: str | None


@dataclass(frozen=True)
class Column(Generic[MeaningT]):
    """A column of a file that is to be read."""

    index: int
    title: str  # as in the file
    meaning: MeaningT
    unit: str | None


class KnownHeaders(ABC, Generic[MeaningT]):
    """The headers that one layout of file may have.

    Wherever a method takes `asset_tags`, those are the tags of all assets, in lower case.
    """

    @property
    @abstractmethod
    def headers(self) -> list[str]:
        """The headers to suggest to the user, with their units."""

    @abstractmethod
    def meaning_of(self, name: str, asset_tags: Collection[str]) -> MeaningT | None:
        """The meaning of a header without its unit, or None if it is not known."""

    @abstractmethod
    def name_of(self, meaning: MeaningT) -> str:
        """The usual header for a meaning, without a unit."""

    @abstractmethod
    def dimension_of(self, meaning: MeaningT) -> Dimension | None:
        """What the column's numbers measure, or None if it does not hold numbers."""

    def read_header(self, title: str, asset_tags: Collection[str]) -> Header[MeaningT] | None:
        """A title's meaning and unit, or None if it is not known."""
        name, unit = name_and_unit(title)
        meaning = self.meaning_of(name, asset_tags)
        if unit:
            header = self._absolute_pressure(name, unit, asset_tags)
        else:
            header = self._with_bare_unit(name, asset_tags, known_whole=meaning is not None)
        if header is None and meaning is not None:
            return Header(meaning, unit)
        return header

    def _absolute_pressure(
        self, name: str, unit: str, asset_tags: Collection[str]
    ) -> Header[MeaningT] | None:
        """Read a title such as `suction pressure abs [bar]` as that pressure in `bara`."""
        plain_name = _ABSOLUTE.sub("", name).strip()
        if plain_name == name:
            return None
        meaning = self.meaning_of(plain_name, asset_tags)
        if meaning is None or self.dimension_of(meaning) != Dimension.PRESSURE:
            return None
        known_unit = spelt_unit(Dimension.PRESSURE, unit)
        if known_unit and not known_unit.absolute:
            return Header(meaning, f"{known_unit.plain}a")
        return Header(meaning, unit)

    def _with_bare_unit(
        self, name: str, asset_tags: Collection[str], *, known_whole: bool
    ) -> Header[MeaningT] | None:
        """Read a title whose unit has no brackets, such as `flow_m3_h` or `pressure in bar`.

        `known_whole` says that the name also has a meaning with no unit taken from it.
        """
        gaps = list(_GAP_BEFORE_UNIT.finditer(name))
        for gap in reversed(gaps[-_MAX_UNIT_WORDS:]):
            meaning = self.meaning_of(name[: gap.start()], asset_tags)
            if meaning is None:
                continue
            dimension = self.dimension_of(meaning)
            unit = name[gap.end() :].replace("_", "/")
            if not dimension or unit.isdigit() or not spelt_unit(dimension, unit):
                continue
            # In "current A", the letter is a phase.
            is_place = known_whole and len(unit) <= 1 and not needs_unit(dimension)
            if not is_place:
                return Header(meaning, unit)
        return None


def name_and_unit(title: str) -> tuple[str, str | None]:
    """A title's name and unit. A time's zone counts as its unit, with brackets or without.

    >>> name_and_unit("Time UTC-5")
    ('Time', 'UTC-5')
    """
    with_zone = _BARE_ZONE.fullmatch(title)
    if with_zone and "(" not in title and "[" not in title:
        return with_zone[1], with_zone[2]
    return split_header(title)


def join_header(name: str, unit: str | None) -> str:
    """A header with its unit in brackets, if it has one."""
    return f"{name} [{unit}]" if unit else name


def column_error(title: str, error: RefusedError) -> RefusedError:
    """The refusal of a whole column, which another mapping may settle."""
    return RefusedError(_("Column “%(title)s”: %(error)s", title=title, error=error), "mapping")


def missing_column(name: str) -> RefusedError:
    return RefusedError(_("The file needs a column “%(name)s”.", name=name), "mapping")


def repeated_column(first: Column[MeaningT], second: Column[MeaningT]) -> RefusedError:
    message = _(
        "“%(first)s” and “%(second)s” are the same column.", first=first.title, second=second.title
    )
    return RefusedError(message, "mapping")
