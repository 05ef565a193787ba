"""Cells that say in words that there is no value."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache

from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import normalise_name

# What historians and spreadsheets write where there is no value.
_WORDS = """
    bad, bad input, bad quality, i/o timeout, timeout, no data, no sample, no result, comm fail,
    calc failed, scan off, intf shut, shutdown, pt created, configure, out of serv, out of service,
    unit down, invalid, error, err, over range, under range, not connect, offline, missing, null,
    none, nan, n/a, na, n/d, s/d, sin dato, sin datos, sin lectura, malo, ?, *, —, –"""
_FOLDED_WORDS = {"", *map(normalise_name, _WORDS.split(","))}  # Folding leaves nothing of `--`.
_ERROR_CODE = re.compile(r"#+[¡¿]?[A-ZÚ/0]*[!?]?|\[-\d+\].*")  # A spreadsheet's, or PI's.
_MAX_WORD_LENGTH = 30
_WORDS_SHOWN = 5


class MissingValues:
    """A count of the values that each column lacks, by the word that stood in their place."""

    def __init__(self) -> None:
        self._words_by_title: dict[str, Counter[str]] = defaultdict(Counter)

    def count_if_missing(self, title: str, text: str) -> bool:
        """Count the cell if it says that there is no value, and return whether it does."""
        is_missing = _says_missing(text[:_MAX_WORD_LENGTH])
        if is_missing:
            self.add(title, text)
        return is_missing

    def add(self, title: str, word: str, count: int = 1) -> None:
        self._words_by_title[title][word[:_MAX_WORD_LENGTH]] += count

    def warnings(self) -> Iterator[str]:
        for title, words in self._words_by_title.items():
            yield _(
                "Column “%(column)s”: values counted as missing: %(count)s (%(words)s).",
                column=title,
                count=words.total(),
                words=", ".join(word for word, _count in words.most_common(_WORDS_SHOWN)),
            )


@lru_cache
def _says_missing(text: str) -> bool:
    return normalise_name(text) in _FOLDED_WORDS or bool(_ERROR_CODE.fullmatch(text))
