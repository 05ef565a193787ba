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
    """A language's translations. They are compiled on first use, and so are never out of date."""
    if language == Language.ENGLISH:
        return NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (_CATALOGUES / f"{language}.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    compiled.seek(0)
    return GNUTranslations(compiled)


def catalogue() -> NullTranslations:
    """The translations into the current language. Both kinds of Spanish share theirs."""
    language, _underscore, _region = current_locale().language.partition("_")
    return _catalogue(language)


def _(message: str, /, **values: object) -> str:
    """The message in the current language, with each `%(name)s` filled in."""
    # For an empty message, gettext would give the header of the translation file.
    text = catalogue().gettext(message) if message else ""
    return text % values if values else text


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Do as `_`, with the singular or the plural as the count needs. The count is `%(num)s`."""
    return catalogue().ngettext(singular, plural, count) % {"num": count, **values}


def pgettext(context: str, message: str) -> str:
    """Translate an English word that has several meanings, of which `context` names one."""
    return catalogue().pgettext(context, message)


class LazyText:
    """Text that is worded afresh, in the current locale, each time that it is used."""

    def __init__(self, make_text: Callable[[], str]) -> None:
        self._make_text = make_text

    def __str__(self) -> str:
        return self._make_text()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(str(self), name)

    def __format__(self, format_spec: str) -> str:
        return format(str(self), format_spec)

    def __len__(self) -> int:
        return len(str(self))

    def __add__(self, other: str) -> str:
        return str(self) + other

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


def lazy_text(make_text: Callable[[], str]) -> str:
    """Do as `_l`, for a text that a function has to put together."""
    return cast(str, LazyText(make_text))


def _l(message: str) -> str:
    """A message for a module constant, which is translated each time that it is used."""
    return lazy_text(lambda: _(message))


def lazy_pgettext(context: str, message: str) -> str:
    """Do as `pgettext`, for a module constant."""
    return lazy_text(lambda: pgettext(context, message))


def in_every_language(lazy: str) -> set[str]:
    """The wordings of a lazy text in all our languages."""
    wordings = set()
    for language in Language:
        with use_locale(Locale(language)):
            wordings.add(str(lazy))
    return wordings


def N_(message: str) -> str:  # noqa: N802
    """Mark a message that is stored as it is, and translated when it is shown."""
    return message


def language_code() -> str:
    """The current language as Babel names it, such as "es_419"."""
    return current_locale().language.value


def decimal_mark() -> Literal[".", ","]:
    """The decimal mark of the current language."""
    return "," if current_locale().language == Language.SPANISH else "."
