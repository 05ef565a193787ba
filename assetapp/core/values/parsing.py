"""Numbers and dates as people write them. What could mean two things is refused, not guessed."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal

import numpy as np

from analytics.arrays import Floats, floats
from assetapp.core.errors import RefusedError
from assetapp.core.language import i18n
from assetapp.core.language.i18n import _
from assetapp.core.values.times import YEARS

Mark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy"]

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED_BY: dict[Mark, str] = {".": ",", ",": "."}
_NUMBER: dict[Mark, re.Pattern[str]] = {
    mark: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, group in _GROUPED_BY.items()
}
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)(.*)")
# With hyphens, a year of two digits could as well come first.
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)(?:[-/.](?=\d{4})|[/.])(\d{4}|\d\d)(?![\d:])(.*)")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)(\d\d))?(?!\d)(.*)")
_DAY, _NAME, _YEAR = (
    r"(?P<day>\d\d?)(?:ST|ND|RD|TH)?",
    r"(?P<month>[A-Z]+)",
    r"(?P<year>\d{4}|\d\d)",
)
_GAP = r"(?: DEL? |[-/., ]*)"
_NAMED = [
    re.compile(rf"(?:[A-Z]+[., ]+)?{order}(?![\d:])(?P<rest>.*)")
    for order in (
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]+{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
    )
]
_MONTH_NAMES = (
    *("january enero", "february febrero", "march marzo", "april abril", "may mayo"),
    *("june junio", "july julio", "august agosto", "september septiembre setiembre"),
    *("october octubre", "november noviembre", "december diciembre"),
)
_MONTHS = {
    name[:length].upper(): number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, None)
}
_CLOCK = re.compile(
    r"(?:,? +|T|:)(\d\d?)(?:[:H](\d\d(?::\d\d(?:[.,]\d+)?)?)|(?= ?[AP])) ?"
    r"(?:([AP])\.? ?M\.?|H|HRS)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-][\d:]+))?"
)
# A spreadsheet counts days from here. Five digits reach from 1954 to 2119.
_SPREADSHEET_ZERO = datetime.fromisoformat("1899-12-30")
_SPREADSHEET_DAYS = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_UNIX_TIME = re.compile(r"([12]\d{9})(?:[.,](\d+)|(\d{3}))?")


class Exact(str):
    """A number that a workbook held as one, so that its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Conventions:
    """How a file writes numbers and dates, where that is known."""

    decimal_mark: Mark | None = None
    date_order: DateOrder | None = None
    # With no known mark, the writer's usual one. A number with the other may mean two things.
    usual_mark: Mark = "."


def as_typed() -> Conventions:
    """Those of the reader, in a form."""
    return Conventions(usual_mark=i18n.decimal_mark())


def fold(text: str) -> str:
    """A word without its case, accents or spacing, for comparing.

    >>> fold("  Presión_de-Succión ")
    'presion de succion'
    """
    return " ".join(re.sub("[_-]", " ", plain_letters(text)).split())


def plain_letters(text: str) -> str:
    """Without case or accents."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    ).casefold()


def parse_number(text: str, decimal_mark: Mark | None = None, usual_mark: Mark = ".") -> float:
    """A number with either decimal mark. The marks are those of `Conventions`.

    >>> parse_number("12,5"), parse_number("1.234,5"), parse_number("1.450", ",")
    (12.5, 1234.5, 1450.0)
    """
    if isinstance(text, Exact):
        return float(text)
    plain = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(plain)]
    other = _GROUPED_BY[usual_mark]
    if len(marks) > 1 and other in plain and not decimal_mark:
        raise RefusedError(
            _(
                "“%(text)s” could be %(small)s or %(large)s. Write it one of those ways.",
                text=text,
                small=plain.replace(other, usual_mark),
                large=plain.replace(other, ""),
            ),
            "decimal_mark",
        )
    if marks:
        mark = next(one for one in (decimal_mark, usual_mark, other) if one in marks)
        value = float(re.sub(rf"[^\deE+\-{mark}]", "", plain).replace(",", "."))
        if math.isfinite(value):
            return value
    raise RefusedError(_("“%(text)s” is not a number.", text=text))


def plain_numbers(texts: Sequence[str], decimal_mark: Mark | None = None) -> Floats | None:
    """A whole column at speed, with NaN for an empty text; None if any needs `parse_number`.

    >>> plain_numbers(["1,5", "-2e3"], ",").tolist(), plain_numbers(["1 500"])
    ([1.5, -2000.0], None)
    """
    if not re.fullmatch(rf"[\d{decimal_mark or '.'}+\-eE]*", "".join(texts), re.ASCII):
        return None
    try:
        if decimal_mark == ",":
            texts = [text.replace(",", ".") for text in texts]
        values = floats([float(text or "nan") for text in texts])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def could_be_thousands(text: str) -> bool:
    return not isinstance(text, Exact) and bool(_EITHER_WAY.fullmatch(text))


def decimal_marks(texts: Iterable[str]) -> set[Mark]:
    """The marks that the unambiguous numbers use."""
    found: set[Mark] = set()
    for text in {one for one in texts if ("," in one or "." in one) and type(one) is str}:
        if not could_be_thousands(text):
            found.update(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text))
    return found


def detect_decimal_mark(texts: Iterable[str]) -> Mark | None:
    """The mark that the unambiguous numbers agree on."""
    found = decimal_marks(texts)
    return found.pop() if len(found) == 1 else None


def date_orders(texts: Iterable[str]) -> set[DateOrder]:
    """The orders that the dates with a day over 12 are in."""
    found: set[DateOrder] = set()
    for match in filter(None, map(_YEAR_LAST.fullmatch, texts)):
        if int(match[1]) > 12 >= int(match[2]):
            found.add("dmy")
        elif int(match[2]) > 12 >= int(match[1]):
            found.add("mdy")
    return found


def has_year_last(text: str) -> bool:
    """Whether it is a date in figures whose order has to be known."""
    return bool(_YEAR_LAST.fullmatch(text))


def assumed_in_date(text: str) -> str | None:
    """What has to be taken for granted to read a date, in words."""
    if _SPREADSHEET_DAYS.fullmatch(text):
        return _(
            "Dates such as “%(text)s” were read as a spreadsheet's days since 1900.", text=text
        )
    if (match := _YEAR_LAST.fullmatch(text)) and len(match[3]) == 2:
        return _("Dates such as “%(text)s” were read with the year last.", text=text)
    return None


def parse_time(text: str, date_order: DateOrder | None = None) -> datetime:
    """A date with an optional time of day and offset. With no offset the result is naive.

    >>> print(parse_time("31/12/2023 8:05 PM"), parse_time("lunes, 2 de marzo de 2026"))
    2023-12-31 20:05:00 2026-03-02 00:00:00
    >>> print(parse_time("46083.25"), parse_time("1772431200"))
    2026-03-02 06:00:00 2026-03-02 06:00:00+00:00
    """
    plain = " ".join(plain_letters(text).upper().split())
    # As `date` and Java write it, with the year at the end.
    plain = re.sub(r"^([A-Z]+ [A-Z]+ \d+) ([\d:]+(?: UTC| GMT)?) (\d{4})$", r"\1 \3 \2", plain)
    try:
        instant = _counted(plain) or _written(
            plain, date_order or next(iter(date_orders([plain])), None)
        )
    except (ValueError, OverflowError):
        raise RefusedError(
            _("“%(text)s” is not a date. Write it as 2026-03-31 or 2026-03-31 14:30.", text=text)
        ) from None
    if instant.year not in YEARS:
        raise RefusedError(_("The year of “%(text)s” is out of range.", text=text))
    return instant


def _counted(text: str) -> datetime | None:
    if _SPREADSHEET_DAYS.fullmatch(text):
        return _SPREADSHEET_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if match := _UNIX_TIME.fullmatch(text):
        return datetime.fromtimestamp(float(f"{match[1]}.{match[2] or match[3] or 0}"), UTC)
    return None


def _written(text: str, order: DateOrder | None) -> datetime:
    day, rest = _split_date(text, order)
    if not rest:
        return datetime.fromisoformat(str(day))
    if not (match := _CLOCK.fullmatch(rest)):
        raise ValueError(text)
    hour, minutes, half = int(match[1]), match[2] or "00", match[3]
    if half:
        if not 1 <= hour <= 12:
            raise ValueError(text)
        hour = hour % 12 + (12 if half == "P" else 0)
    if hour == 24 and not minutes.strip("0:.,"):
        day, hour = day + timedelta(days=1), 0
    return datetime.fromisoformat(f"{day}T{hour:02}:{minutes}{'Z' if match[4] else match[5] or ''}")


def _split_date(text: str, order: DateOrder | None) -> tuple[date, str]:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3])), match[4]
    if match := _COMPACT.fullmatch(text):
        clock = f"T{match[4]}:{match[5]}:{match[6]}" if match[4] else ""
        return date(int(match[1]), int(match[2]), int(match[3])), clock + match[7]
    for match in filter(None, (pattern.fullmatch(text) for pattern in _NAMED)):
        if match["month"] in _MONTHS:
            return date(_year(match["year"]), _MONTHS[match["month"]], int(match["day"])), match[
                "rest"
            ]
    if not (match := _YEAR_LAST.fullmatch(text)):
        raise ValueError(text)
    first, second = int(match[1]), int(match[2])
    if order is None and first != second and max(first, second) <= 12:
        message = _("“%(text)s” could have the day or the month first.", text=text)
        raise RefusedError(message, "date_order")
    day, month = (second, first) if order == "mdy" else (first, second)
    return date(_year(match[3]), month, day), match[4]


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 70 else 1900)
