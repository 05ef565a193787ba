"""Numbers, dates and times as people read them, on pages and in PDFs alike."""

import math
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from babel.dates import format_date, format_datetime, format_timedelta
from babel.lists import format_list
from babel.numbers import format_decimal

from assetapp.core.language.i18n import _, decimal_mark, language_code
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension, shown_unit

UNKNOWN = "–"
# From this size on, a number is shown with an exponent. It may be a controller's "no value".
_HUGE = 1e15


class Tile(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    note: str = ""
    tone: str = ""  # such as "good", "warning" or "critical"


def number(value: float, figures: int = 3, most_decimals: int = 3) -> str:
    """A number to three significant figures, which is as much as a plant's instruments know.

    Digits before the decimal mark are never dropped.

    >>> [number(value) for value in (0.02734, 4.323, 51.0, 99.96, 3500.4)]
    ['0.027', '4.32', '51.0', '100', '3,500']
    """
    if math.isnan(value) or abs(value) >= _HUGE:
        return f"{value:.3g}".replace(".", decimal_mark())
    rounded = abs(_to_figures(value, figures))  # Rounding can add a digit, as from 99.96 to 100.
    exponent = math.floor(math.log10(rounded)) if rounded else 0
    decimals = min(max(figures - 1 - exponent, 0), most_decimals)
    pattern = "#,##0." + "0" * decimals if decimals else "#,##0"
    shown = round(value, decimals) + 0.0  # Adding zero turns -0.0 into 0.0.
    return format_decimal(shown, pattern, locale=language_code())


def precise(value: float) -> str:
    """A number to seven significant figures at most.

    >>> precise(1e6 / 3), precise(0.00025)
    ('333,333.3', '0.00025')
    """
    return format_decimal(f"{value:.7g}", locale=language_code(), decimal_quantization=False)


def exact(value: float) -> str:
    """A number for a file, as it was typed. Only the noise of a unit conversion is dropped."""
    return f"{value + 0.0:.12g}"  # Adding zero turns -0.0 into 0.0.


def editable(value: float) -> str:
    """A number for a form's input: as it was typed, or to six figures if typed in another unit.

    >>> [editable(value) for value in (1234567.89, 314.805028384, 26417205.2358)]
    ['1234567.89', '314.805', '26417205']
    """
    # Nobody types more than ten figures, so a number with more comes from a conversion.
    was_converted = _to_figures(value, 10) != float(exact(value))
    if was_converted and abs(value) < 1e9:
        value = round(value) if abs(value) >= 1e5 else _to_figures(value, 6)
    return exact(value).replace(".", decimal_mark())


def amount(
    value_si: float | None,
    dimension: Dimension = Dimension.PLAIN,
    *,
    as_typed: bool = False,
    figures: int = 3,
    bare: bool = False,
) -> str:
    """A value in the user's unit, with the unit's symbol.

    `as_typed` keeps all the decimals that the unit shows, for a value that a person entered.
    `bare` leaves out the symbol, for a column under a `titled` heading.

    >>> amount(3.4e38)
    '3.4e+38'
    """
    if value_si is None or not math.isfinite(value_si):
        return UNKNOWN
    unit = shown_unit(dimension)
    value = unit.from_si(value_si)
    if as_typed and abs(value) < _HUGE:
        text = format_decimal(value, "#,##0." + "#" * unit.decimals, locale=language_code())
    else:
        text = number(value, figures, unit.decimals)
    return text if bare else f"{text} {unit.symbol}".strip()


def titled(label: str, dimension: Dimension | None) -> str:
    """A heading with the user's unit, if there is one.

    >>> titled("Flow", Dimension.FLOW), titled("Starts", None)
    ('Flow, m³/h', 'Starts')
    """
    symbol = shown_unit(dimension).symbol if dimension else ""
    return ", ".join(part for part in (str(label), symbol) if part)


def span(seconds: float) -> str:
    """A length of time, in the largest unit of which it has at least two.

    >>> span(600), span(100_000)
    ('10 minutes', '28 hours')
    """
    return format_timedelta(timedelta(seconds=seconds), threshold=2, locale=language_code())


def ago(length: timedelta) -> str:
    """How long ago something was. A time that is slightly ahead of ours counts as just past.

    >>> ago(timedelta(minutes=5))
    '5 minutes ago'
    """
    past = -max(length, timedelta(seconds=1))
    return format_timedelta(past, add_direction=True, locale=language_code())


def day(value: date | None, pattern: str = "d MMM y") -> str:
    """A date in the user's language. `pattern` is one of Babel's."""
    return format_date(value, pattern, locale=language_code()) if value else UNKNOWN


def moment(instant: datetime | int | None, zone: ZoneInfo, *, seconds: bool = False) -> str:
    """A date and time on the clock of `zone`. An integer is milliseconds since the epoch."""
    if instant is None:
        return UNKNOWN
    if not isinstance(instant, datetime):
        instant = from_ms(instant)
    pattern = "d MMM y, HH:mm:ss" if seconds else "d MMM y, HH:mm"
    return format_datetime(instant, pattern, tzinfo=zone, locale=language_code())


def money(value: float | None, currency: str) -> str:
    """A sum with two decimals, and its currency."""
    if value is None:
        return UNKNOWN
    return f"{format_decimal(value, '#,##0.00', locale=language_code())} {currency}".strip()


def all_of(names: Sequence[str]) -> str:
    """The names as a list in a sentence.

    >>> all_of(["its depth", "its bore"])
    'its depth and its bore'
    """
    return format_list([str(name) for name in names], locale=language_code())


def listed(names: Sequence[str], between: str = ", ", most: int = 8) -> str:
    """The first names of a list that may be long, and a count of the others.

    >>> listed(["A", "B", "C", "D"], most=2)
    'A, B and 2 more'
    """
    shown = between.join(names[:most])
    if len(names) <= most:
        return shown
    return _("%(first)s and %(more)s more", first=shown, more=len(names) - most)


def _to_figures(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")
