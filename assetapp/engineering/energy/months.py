"""A period of local dates, cut into its months."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_MAX_YEARS = 10


def month_after(day: date, months: int = 1) -> date:
    """The first day of a later month, or of an earlier one.

    >>> month_after(date(2026, 1, 31), -2)
    datetime.date(2025, 11, 1)
    """
    months_since_year_zero = 12 * day.year + (day.month - 1) + months
    year, month_index = divmod(months_since_year_zero, 12)
    return date(year, month_index + 1, 1)


def days_in(month: date) -> int:
    """The number of days in a date's month."""
    return monthrange(month.year, month.month)[1]


def by_month(first: date, last: date) -> Iterator[tuple[date, date]]:
    """For each month, its first day in the period and the day after its last."""
    while first <= last:
        yield first, min(month_after(first), last + timedelta(days=1))
        first = month_after(first)


def past_year(first: date | None, last: date | None, today: date) -> tuple[date, date]:
    """The period asked for, up to today. By default it is this month and the eleven before it."""
    last = min(last or today, today)
    first = first or month_after(last, -11)
    if first > last:
        raise RefusedError(_("The period must begin before it ends, and by today."), "from")
    if first < month_after(last, -12 * _MAX_YEARS):
        raise RefusedError(_("Choose at most %(count)s years.", count=_MAX_YEARS), "from")
    return first, last
