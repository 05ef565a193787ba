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
from assetapp.core.values.times import PLAUSIBLE_YEARS

DecimalMark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy"]


class WorkbookNumber(str):
    """The text of a cell that a workbook held as a number, so its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Conventions:
    """How a file writes numbers and dates, where that is known."""

    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
    # The mark that the writer usually uses. Where `decimal_mark` is unknown, a number with the
    # other mark, such as 1,234 from an English speaker, may mean two things.
    usual_mark: DecimalMark = "."


def form_conventions() -> Conventions:
    """The conventions of what the current user types into a form."""
    return Conventions(usual_mark=i18n.decimal_mark())


# Words


def normalise_name(text: str) -> str:
    """The text without its case, accents or spacing, for comparing names.

    >>> normalise_name("  Presión_de-Succión ")
    'presion de succion'
    """
    return " ".join(re.sub("[_-]", " ", plain_letters(text)).split())


def plain_letters(text: str) -> str:
    """The text in lower case and without accents."""
    decomposed = unicodedata.normalize("NFKD", text)
    letters = (character for character in decomposed if not unicodedata.combining(character))
    return "".join(letters).casefold()


# Numbers

_OTHER_MARK: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}
_DECIMALS_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _number_pattern(decimal_mark: DecimalMark) -> re.Pattern[str]:
    group_mark = f"[{_OTHER_MARK[decimal_mark]} '’]"
    grouped_digits = rf"[1-9]\d{{0,2}}({group_mark}\d{{3}})+"
    no_digits = rf"(?=[{decimal_mark}]\d)"  # as in .5
    decimals = rf"[{decimal_mark}]\d*"
    exponent = r"[eE][+-]?\d+"
    return re.compile(rf"[+-]?(\d+|{grouped_digits}|{no_digits})({decimals})?({exponent})?")


_NUMBER_WITH_MARK = {mark: _number_pattern(mark) for mark in _OTHER_MARK}


def parse_number(
    text: str, decimal_mark: DecimalMark | None = None, usual_mark: DecimalMark = "."
) -> float:
    """Read a number with either decimal mark. The two marks given are those of `Conventions`.

    >>> parse_number("12,5"), parse_number("1.234,5"), parse_number("1.450", ",")
    (12.5, 1234.5, 1450.0)
    """
    if isinstance(text, WorkbookNumber):
        return float(text)
    plain = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    possible_marks = _possible_marks(plain)
    unusual_mark = _OTHER_MARK[usual_mark]
    if len(possible_marks) > 1 and unusual_mark in plain and not decimal_mark:
        message = _(
            "“%(text)s” could be %(small)s or %(large)s. Write it one of those ways.",
            text=text,
            small=plain.replace(unusual_mark, usual_mark),
            large=plain.replace(unusual_mark, ""),
        )
        raise RefusedError(message, "decimal_mark")

    if possible_marks:
        preferred_mark = decimal_mark or usual_mark
        mark = preferred_mark if preferred_mark in possible_marks else possible_marks[0]
        ungrouped = re.sub(rf"[^\deE+\-{mark}]", "", plain)
        value = float(ungrouped.replace(",", "."))
        if math.isfinite(value):
            return value
    raise RefusedError(_("“%(text)s” is not a number.", text=text))


def plain_numbers(texts: Sequence[str], decimal_mark: DecimalMark | None = None) -> Floats | None:
    """Read a whole column quickly, with NaN for an empty text.

    Returns None if any text needs `parse_number`.

    >>> plain_numbers(["1,5", "-2e3"], ",").tolist(), plain_numbers(["1 500"])
    ([1.5, -2000.0], None)
    """
    plain_characters = rf"[\d{decimal_mark or '.'}+\-eE]*"
    if not re.fullmatch(plain_characters, "".join(texts), re.ASCII):
        return None
    if decimal_mark == ",":
        texts = [text.replace(",", ".") for text in texts]
    try:
        values = floats([float(text or "nan") for text in texts])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def could_be_thousands(text: str) -> bool:
    """Whether the text's one mark could be a decimal mark or group thousands, as in 1,234."""
    return not isinstance(text, WorkbookNumber) and bool(_DECIMALS_OR_THOUSANDS.fullmatch(text))


def decimal_marks(texts: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that the unambiguous numbers among the texts use."""
    # A workbook's own numbers say nothing about how its text was typed.
    with_a_mark = {text for text in texts if ("," in text or "." in text) and type(text) is str}
    marks: set[DecimalMark] = set()
    for text in with_a_mark:
        if not could_be_thousands(text):
            marks.update(_possible_marks(text))
    return marks


def detect_decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that the unambiguous numbers agree on, if they do."""
    marks = decimal_marks(texts)
    return marks.pop() if len(marks) == 1 else None


def _possible_marks(text: str) -> list[DecimalMark]:
    """The decimal marks with which the text would be a number."""
    return [mark for mark, pattern in _NUMBER_WITH_MARK.items() if pattern.fullmatch(text)]


# Dates. The patterns match text in upper case, and `rest` is what follows the date.

# 2026-03-31
_YEAR_FIRST = re.compile(
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?!\d)(?P<rest>.*)"
)
# 31/03/2026 or 03/31/26. Not 31-03-26: with hyphens, a year of two digits could as well come first.
_YEAR_LAST = re.compile(
    r"(?P<first>\d\d?)[-/.](?P<second>\d\d?)(?:[-/.](?=\d{4})|[/.])"
    r"(?P<year>\d{4}|\d\d)(?![\d:])(?P<rest>.*)"
)
# 20260331 or 20260331T143000
_COMPACT = re.compile(
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
    r"(?:[T _]?(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d))?(?!\d)(?P<rest>.*)"
)
_WEEKDAY = r"(?:[A-Z]+[., ]+)?"
_DAY = r"(?P<day>\d\d?)(?:ST|ND|RD|TH)?"
_MONTH = r"(?P<month>[A-Z]+)"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_GAP = r"(?: DEL? |[-/., ]*)"
_WITH_MONTH_NAME = [
    re.compile(rf"{_WEEKDAY}{order}(?![\d:])(?P<rest>.*)")
    for order in (
        rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",  # 31 DE MARZO DE 2026
        rf"{_MONTH}{_GAP}{_DAY}[-/, ]+{_YEAR}",  # MARCH 31ST, 2026
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",  # 2026-MAR-31
    )
]
# TUE MAR 31 14:30:00 UTC 2026, as the `date` command and Java write it
_TIME_BEFORE_YEAR = re.compile(
    r"^(?P<day>[A-Z]+ [A-Z]+ \d+) (?P<time>[\d:]+(?: UTC| GMT)?) (?P<year>\d{4})$"
)
_MONTH_NAMES = (
    "JANUARY ENERO",
    "FEBRUARY FEBRERO",
    "MARCH MARZO",
    "APRIL ABRIL",
    "MAY MAYO",
    "JUNE JUNIO",
    "JULY JULIO",
    "AUGUST AGOSTO",
    "SEPTEMBER SEPTIEMBRE SETIEMBRE",
    "OCTOBER OCTUBRE",
    "NOVEMBER NOVIEMBRE",
    "DECEMBER DICIEMBRE",
)
_MONTH_NUMBERS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
}
# What follows a date: " 14:30", "T14:30:05.2Z", ", 2 P. M." or " 14H30 GMT-05:00"
_TIME_OF_DAY = re.compile(
    r"(?:,? +|T|:)(?P<hour>\d\d?)"
    r"(?:[:H](?P<minutes_and_seconds>\d\d(?::\d\d(?:[.,]\d+)?)?)|(?= ?[AP])) ?"
    r"(?:(?P<am_or_pm>[AP])\.? ?M\.?|H|HRS)? ?"
    r"(?:(?P<utc>Z|UTC|GMT)|(?:UTC|GMT)?(?P<offset>[+-][\d:]+))?"
)
# A spreadsheet counts days from here. These five digits reach from 1954 to 2119.
_SPREADSHEET_ZERO = datetime.fromisoformat("1899-12-30")
_SPREADSHEET_DAYS = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_UNIX_TIME = re.compile(r"(?P<seconds>[12]\d{9})(?:[.,](?P<decimals>\d+)|(?P<ms>\d{3}))?")
_DAY_S = 86_400


def parse_time(text: str, date_order: DateOrder | None = None) -> datetime:
    """Read a date with an optional time of day and offset. With no offset the result is naive.

    >>> print(parse_time("31/12/2023 8:05 PM"), parse_time("lunes, 2 de marzo de 2026"))
    2023-12-31 20:05:00 2026-03-02 00:00:00
    >>> print(parse_time("46083.25"), parse_time("1772431200"))
    2026-03-02 06:00:00 2026-03-02 06:00:00+00:00
    """
    plain = " ".join(plain_letters(text).upper().split())
    plain = _TIME_BEFORE_YEAR.sub(r"\g<day> \g<year> \g<time>", plain)
    try:
        instant = _from_count(plain)
        if instant is None:
            day, rest = _split_date(plain, date_order)
            instant = _with_time_of_day(day, rest)
    except (ValueError, OverflowError):
        raise RefusedError(
            _("“%(text)s” is not a date. Write it as 2026-03-31 or 2026-03-31 14:30.", text=text)
        ) from None
    if instant.year not in PLAUSIBLE_YEARS:
        raise RefusedError(_("The year of “%(text)s” is out of range.", text=text))
    return instant


def date_orders(texts: Iterable[str]) -> set[DateOrder]:
    """The orders of day and month that the texts prove, by having a day over 12."""
    orders: set[DateOrder] = set()
    for text in texts:
        match = _YEAR_LAST.fullmatch(text)
        order = _evident_order(int(match["first"]), int(match["second"])) if match else None
        if order:
            orders.add(order)
    return orders


def has_year_last(text: str) -> bool:
    """Whether the text is a date such as 03/04/2026, for which the order has to be known."""
    return bool(_YEAR_LAST.fullmatch(text))


def assumed_in_date(text: str) -> str | None:
    """A sentence that says what is taken for granted in reading this date, if anything is."""
    if _SPREADSHEET_DAYS.fullmatch(text):
        return _(
            "Dates such as “%(text)s” were read as a spreadsheet's days since 1900.", text=text
        )
    match = _YEAR_LAST.fullmatch(text)
    if match and len(match["year"]) == 2:
        return _("Dates such as “%(text)s” were read with the year last.", text=text)
    return None


def _from_count(text: str) -> datetime | None:
    """Read a spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    if _SPREADSHEET_DAYS.fullmatch(text):
        days = float(text.replace(",", "."))
        return _SPREADSHEET_ZERO + timedelta(seconds=round(days * _DAY_S))
    if match := _UNIX_TIME.fullmatch(text):
        decimals = match["decimals"] or match["ms"] or "0"
        return datetime.fromtimestamp(float(f"{match['seconds']}.{decimals}"), UTC)
    return None


def _split_date(text: str, order: DateOrder | None) -> tuple[date, str]:
    """The date that the text begins with, and the rest of the text. Raises `ValueError`."""
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match["year"]), int(match["month"]), int(match["day"])), match["rest"]

    if match := _COMPACT.fullmatch(text):
        rest = match["rest"]
        if match["hour"]:
            rest = f"T{match['hour']}:{match['minute']}:{match['second']}{rest}"
        return date(int(match["year"]), int(match["month"]), int(match["day"])), rest

    for pattern in _WITH_MONTH_NAME:
        match = pattern.fullmatch(text)
        if match and match["month"] in _MONTH_NUMBERS:
            month = _MONTH_NUMBERS[match["month"]]
            return date(_full_year(match["year"]), month, int(match["day"])), match["rest"]

    if match := _YEAR_LAST.fullmatch(text):
        return _date_with_year_last(match, order), match["rest"]
    raise ValueError(text)


def _date_with_year_last(match: re.Match[str], order: DateOrder | None) -> date:
    year = _full_year(match["year"])
    first = int(match["first"])
    second = int(match["second"])
    order = order or _evident_order(first, second)
    if order is None and first != second and max(first, second) <= 12:
        message = _("“%(text)s” could have the day or the month first.", text=match.string)
        raise RefusedError(message, "date_order")
    if order == "mdy":
        return date(year, month=first, day=second)
    return date(year, month=second, day=first)


def _evident_order(first: int, second: int) -> DateOrder | None:
    """The order of a date's first two numbers, if only one of them can be a month."""
    if first > 12 and second <= 12:
        return "dmy"
    if second > 12 and first <= 12:
        return "mdy"
    return None


def _full_year(digits: str) -> int:
    """The year. One of two digits lies between 1970 and 2069."""
    year = int(digits)
    if len(digits) == 4:
        return year
    return 2000 + year if year < 70 else 1900 + year


def _with_time_of_day(day: date, text: str) -> datetime:
    """The day at the time that the text gives, or at midnight. Raises `ValueError`."""
    if not text:
        return datetime.fromisoformat(str(day))
    match = _TIME_OF_DAY.fullmatch(text)
    if not match:
        raise ValueError(text)

    hour = int(match["hour"])
    minutes_and_seconds = match["minutes_and_seconds"] or "00"
    if match["am_or_pm"]:
        if not 1 <= hour <= 12:
            raise ValueError(text)
        hour %= 12
        if match["am_or_pm"] == "P":
            hour += 12
    on_the_hour = not minutes_and_seconds.strip("0:.,")
    if hour == 24 and on_the_hour:  # 24:00 is the midnight at the end of the day.
        day += timedelta(days=1)
        hour = 0
    offset = "Z" if match["utc"] else (match["offset"] or "")
    return datetime.fromisoformat(f"{day}T{hour:02}:{minutes_and_seconds}{offset}")
