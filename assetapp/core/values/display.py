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
_HUGE = 1e15  # Such as a controller's mark for no value.


class Tile(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    note: str = ""
    tone: str = ""


def number(value: float, figures: int = 3, most_decimals: int = 3) -> str:
    """To three figures, which is as much as a plant's instruments know.

    >>> [number(value) for value in (0.02734, 4.323, 51.0, 99.96, 3500.4)]
    ['0.027', '4.32', '51.0', '100', '3,500']
    """
    if not abs(value) < _HUGE:
        return f"{value:.3g}".replace(".", decimal_mark())
    size = abs(float(f"{value:.{figures}g}")) or 1
    decimals = min(max(figures - 1 - math.floor(math.log10(size)), 0), most_decimals)
    pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
    return format_decimal(round(value, decimals) + 0.0, pattern, locale=language_code())


def precise(value: float) -> str:
    """To seven figures at most.

    >>> precise(1e6 / 3), precise(0.00025)
    ('333,333.3', '0.00025')
    """
    return format_decimal(f"{value:.7g}", locale=language_code(), decimal_quantization=False)


def exact(value: float) -> str:
    """As it was typed, for forms and files: only a conversion's last digits are dropped."""
    return f"{value + 0.0:.12g}"


def editable(value: float) -> str:
    """For an input: as it was typed, or to six figures if it was typed in another unit.

    >>> [editable(value) for value in (1234567.89, 314.805028384, 26417205.2358)]
    ['1234567.89', '314.805', '26417205']
    """
    if float(f"{value:.10g}") != float(exact(value)) and abs(value) < 1e9:
        value = round(value) if abs(value) >= 1e5 else float(f"{value:.6g}")
    return exact(value).replace(".", decimal_mark())


def amount(
    value_si: float | None,
    dimension: Dimension = Dimension.PLAIN,
    *,
    as_typed: bool = False,
    figures: int = 3,
    bare: bool = False,
) -> str:
    """A value with its unit; or `bare`, for under a `titled` heading.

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
    return ", ".join(filter(None, [str(label), dimension and shown_unit(dimension).symbol]))


def span(seconds: float) -> str:
    """A length of time, in the largest unit of which it has two.

    >>> span(600), span(100_000)
    ('10 minutes', '28 hours')
    """
    return format_timedelta(timedelta(seconds=seconds), threshold=2, locale=language_code())


def ago(length: timedelta) -> str:
    """
    >>> ago(timedelta(minutes=5))
    '5 minutes ago'
    """
    past = -max(length, timedelta(seconds=1))
    return format_timedelta(past, add_direction=True, locale=language_code())


def day(value: date | None, pattern: str = "d MMM y") -> str:
    return format_date(value, pattern, locale=language_code()) if value else UNKNOWN


def moment(instant: datetime | int | None, zone: ZoneInfo, *, seconds: bool = False) -> str:
    """A time, or its milliseconds since the epoch, on the site's clock."""
    if instant is None:
        return UNKNOWN
    when = instant if isinstance(instant, datetime) else from_ms(instant)
    return format_datetime(
        when, "d MMM y, HH:mm" + ":ss" * seconds, tzinfo=zone, locale=language_code()
    )


def money(value: float | None, currency: str) -> str:
    if value is None:
        return UNKNOWN
    return f"{format_decimal(value, '#,##0.00', locale=language_code())} {currency}".strip()


def all_of(names: Sequence[str]) -> str:
    """
    >>> all_of(["its depth", "its bore"])
    'its depth and its bore'
    """
    return format_list([str(name) for name in names], locale=language_code())


def listed(names: Sequence[str], between: str = ", ", most: int = 8) -> str:
    first, more = between.join(names[:most]), len(names) - most
    return _("%(first)s and %(more)s more", first=first, more=more) if more > 0 else first
