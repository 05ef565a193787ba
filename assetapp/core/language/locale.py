"""Whom text is being written for. Commands, files and the API keep to English and metric units."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum


class Language(StrEnum):
    """A locale. Spanish speakers are divided over the decimal mark, so they have two."""

    ENGLISH = "en"
    SPANISH = "es"
    SPANISH_WITH_POINT = "es_419"


class UnitSystem(StrEnum):
    METRIC = "metric"
    US = "us"
    TECHNICAL = "technical"  # metric, with kgf/cm² and CV


@dataclass(frozen=True)
class Locale:
    language: Language = Language.ENGLISH
    units: UnitSystem = UnitSystem.METRIC

    def __str__(self) -> str:
        return f"{self.language} {self.units}"

    @classmethod
    def parse(cls, text: str) -> "Locale":
        """The reverse of `str`. Raises `ValueError`."""
        language, _gap, units = text.partition(" ")
        return cls(Language(language), UnitSystem(units))


MACHINE_LOCALE = Locale()
_current = ContextVar("reader", default=MACHINE_LOCALE)


def current_locale() -> Locale:
    return _current.get()


@contextmanager
def use_locale(one: Locale) -> Iterator[None]:
    token = _current.set(one)
    try:
        yield
    finally:
        _current.reset(token)
