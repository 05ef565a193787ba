"""Translation into the language of the current locale."""

import io
from collections.abc import Callable
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Any, Literal, cast

from assetapp.core.language.locale import Language, Locale, current_locale, use_locale

_CATALOGUES = Path(__file__).parents[2] / "translations"


@cache
def _catalogue(language: str) -> NullTranslations:
    """Compiled on first use, so that no build step can leave it out of date."""
    if language == Language.ENGLISH:
        return NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (_CATALOGUES / f"{language}.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    compiled.seek(0)
    return GNUTranslations(compiled)


def catalogue() -> NullTranslations:
    return _catalogue(current_locale().language.partition("_")[0])


def _(message: str, /, **values: object) -> str:
    """The message in the reader's language, with `%(name)s` filled in."""
    text = catalogue().gettext(message) if message else ""  # The empty one is the file's header.
    return text % values if values else text


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """As `_`, in the form that suits the count, which is `%(num)s`."""
    return catalogue().ngettext(singular, plural, count) % {"num": count, **values}


def pgettext(context: str, message: str) -> str:
    """For an English word of several meanings, of which `context` names one."""
    return catalogue().pgettext(context, message)


class LazyText:
    """Text that is worded afresh, for the reader of the moment, each time that it is used."""

    def __init__(self, words: Callable[[], str]) -> None:
        self._words = words

    def __str__(self) -> str:
        return self._words()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(str(self), name)

    def __format__(self, how: str) -> str:
        return format(str(self), how)

    def __len__(self) -> int:
        return len(str(self))

    def __add__(self, other: str) -> str:
        return str(self) + other

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


def lazily(words: Callable[[], str]) -> str:
    """As `_l`, for a text that has to be put together."""
    return cast(str, LazyText(words))


def _l(message: str) -> str:
    """For module constants: translated each time that it is made a string."""
    return lazily(lambda: _(message))


def lazy_pgettext(context: str, message: str) -> str:
    return lazily(lambda: pgettext(context, message))


def in_every_language(lazy: str) -> set[str]:
    found = set()
    for language in Language:
        with use_locale(Locale(language)):
            found.add(str(lazy))
    return found


def N_(message: str) -> str:  # noqa: N802
    """Marks a message that is stored as it is, and translated when it is shown."""
    return message


def language_code() -> str:
    return current_locale().language.value


def decimal_mark() -> Literal[".", ","]:
    return "," if current_locale().language == Language.SPANISH else "."
