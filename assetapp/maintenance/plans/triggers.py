"""What makes a plan fall due: the calendar, run hours, starts, or whichever comes first."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from analytics.reliability.recurrence import Interval, Period
from analytics.signals import Quantity
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, ngettext
from assetapp.core.values.parsing import normalise_name

_WORDS: dict[Period | Quantity, str] = {
    Period.DAY: "d day days dia dias",
    Period.WEEK: "w wk week weeks semana semanas",
    Period.MONTH: "mo month months mes meses",
    Period.YEAR: "y yr year years ano anos",
    Quantity.RUN_HOURS: "h hr hrs hour hours hora horas",
    Quantity.STARTS: "start starts arranque arranques",
}
_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_NAMED = {
    "daily": "1 day",
    "weekly": "1 week",
    "monthly": "1 month",
    "quarterly": "3 months",
    "semiannual": "6 months",
    "annual": "1 year",
    "yearly": "1 year",
    **dict.fromkeys(("diario", "diaria"), "1 day"),
    "semanal": "1 week",
    "quincenal": "15 days",
    "mensual": "1 month",
    "bimestral": "2 months",
    "trimestral": "3 months",
    "cuatrimestral": "4 months",
    "semestral": "6 months",
    "anual": "1 year",
}
_LONGEST_DAYS = 50 * 366
_SI_PER_COUNT = {Quantity.RUN_HOURS: 3600.0, Quantity.STARTS: 1.0}
_THOUSANDS_SEPARATOR = re.compile(r"(?<=\d)[,. ](?=\d{3}\b)")
_COUNT_AND_UNIT = re.compile(r"(?P<count>\d{1,7}) ?(?:run(?:ning)? )?(?P<unit>[a-z]+)")


@dataclass(frozen=True)
class Triggers:
    """A calendar interval, a number of run hours, a number of starts, or several of these.

    >>> str(Triggers.parse("6 Meses o 2,000 horas"))
    '2000 h or 6 months'
    """

    interval: Interval | None = None
    counts: dict[Quantity, int] = field(default_factory=dict)  # in hours or starts

    @classmethod
    def parse(cls, text: str) -> "Triggers":
        """Read English or Spanish, such as "500 h or 3 months". Raises `RefusedError`."""
        interval = None
        counts = {}
        for part in re.split(r" or | o |/", normalise_name(text)):
            count, unit = _parse_part(part.strip(), text)
            if unit in counts or (interval and isinstance(unit, Period)):
                message = _("“%(text)s” gives the same kind of interval twice.", text=text)
                raise RefusedError(message)
            if isinstance(unit, Period):
                interval = Interval(count, unit)
            else:
                counts[unit] = count
        if interval and interval.longest_days > _LONGEST_DAYS:
            raise RefusedError(_("An interval is at most 50 years, not “%(text)s”.", text=text))
        return cls(interval, dict(sorted(counts.items())))

    @property
    def steps(self) -> dict[Quantity, float]:
        """The counts in SI, as a `Meter` has them: run hours are in seconds."""
        return {
            quantity: count * _SI_PER_COUNT[quantity] for quantity, count in self.counts.items()
        }

    def __str__(self) -> str:
        """The one spelling that is stored and exported."""
        return " or ".join(_as_stored(count, unit) for count, unit in self._parts())

    def in_words(self) -> str:
        """The triggers in the user's language."""
        return f" {_('or')} ".join(_in_words(count, unit) for count, unit in self._parts())

    def _parts(self) -> Iterator[tuple[int, Period | Quantity]]:
        for quantity, count in self.counts.items():
            yield count, quantity
        if self.interval:
            yield self.interval.count, self.interval.period


def _parse_part(part: str, text: str) -> tuple[int, Period | Quantity]:
    """The count and unit of one trigger. `text` is all that was typed, which a refusal quotes."""
    spelt_out = _NAMED.get(part, part)
    match = _COUNT_AND_UNIT.fullmatch(_THOUSANDS_SEPARATOR.sub("", spelt_out))
    negative = re.search(r"-\s*\d", text)  # Folding has dropped the sign from the part.
    if not match or match["unit"] not in _UNITS or negative:
        message = _("“%(text)s” is not an interval such as 6 months or 500 h.", text=text)
        raise RefusedError(message)
    count = int(match["count"])
    if count < 1:
        raise RefusedError(_("An interval is at least 1, not “%(text)s”.", text=text))
    return count, _UNITS[match["unit"]]


def _as_stored(count: int, unit: Period | Quantity) -> str:
    if unit == Quantity.RUN_HOURS:
        return f"{count} h"
    if unit == Quantity.STARTS:
        return f"{count} starts"
    return f"{count} {unit}s" if count > 1 else f"{count} {unit}"


def _in_words(count: int, unit: Period | Quantity) -> str:
    words = {
        Period.DAY: ngettext("%(num)s day", "%(num)s days", count),
        Period.WEEK: ngettext("%(num)s week", "%(num)s weeks", count),
        Period.MONTH: ngettext("%(num)s month", "%(num)s months", count),
        Period.YEAR: ngettext("%(num)s year", "%(num)s years", count),
        Quantity.RUN_HOURS: _("%(num)s h", num=count),
        Quantity.STARTS: ngettext("%(num)s start", "%(num)s starts", count),
    }
    return words[unit]
