"""The language and units in which text is being written. By default they are English and metric."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum


class Language(StrEnum):
    """A language. Spanish is here twice, as its speakers are divided over the decimal mark."""

    ENGLISH = "en"
    SPANISH = "es"
    SPANISH_WITH_POINT = "es_419"


class UnitSystem(StrEnum):
    """A choice of the units to show. What is stored is always SI."""

    METRIC = "metric"
    US = "us"
    TECHNICAL = "technical"  # metric, with kgf/cm² and CV


@dataclass(frozen=True)
class Locale:
    """A language and a system of units."""

    language: Language = Language.ENGLISH
    units: UnitSystem = UnitSystem.METRIC

    def __str__(self) -> str:
        return f"{self.language} {self.units}"

    @classmethod
    def parse(cls, text: str) -> "Locale":
        """The reverse of `str`. Raises `ValueError`."""
        language, _space, units = text.partition(" ")
        return cls(Language(language), UnitSystem(units))


# The locale of what programs read: files for import, and the API.
MACHINE_LOCALE = Locale()
_current = ContextVar("locale", default=MACHINE_LOCALE)


def current_locale() -> Locale:
    """The locale of this request or thread."""
    return _current.get()


@contextmanager
def use_locale(locale: Locale) -> Iterator[None]:
    """Write text in this locale until the block ends."""
    token = _current.set(locale)
    try:
        yield
    finally:
        _current.reset(token)
