"""What makes a plan fall due: the calendar, run hours, starts, or whichever comes first."""

import re
from dataclasses import dataclass, field

from analytics.reliability.recurrence import Interval, Period
from analytics.signals import Quantity
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, ngettext
from assetapp.core.values.parsing import fold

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
_SI = {Quantity.RUN_HOURS: 3600.0, Quantity.STARTS: 1.0}


@dataclass(frozen=True)
class Triggers:
    """`counts` are in hours or starts.

    >>> str(Triggers.parse("6 Meses o 2,000 horas"))
    '2000 h or 6 months'
    """

    interval: Interval | None = None
    counts: dict[Quantity, int] = field(default_factory=dict)

    @classmethod
    def parse(cls, text: str) -> "Triggers":
        interval, counts = None, {}
        for part in re.split(r" or | o |/", fold(text)):
            plain = re.sub(r"(?<=\d)[,. ](?=\d{3}\b)", "", _NAMED.get(part.strip(), part.strip()))
            match = re.fullmatch(r"(\d{1,7}) ?(?:run(?:ning)? )?([a-z]+)", plain)
            if not match or match[2] not in _UNITS or re.search(r"-\s*\d", text):
                message = _("“%(text)s” is not an interval such as 6 months or 500 h.", text=text)
                raise RefusedError(message)
            count, unit = int(match[1]), _UNITS[match[2]]
            if count < 1:
                raise RefusedError(_("An interval is at least 1, not “%(text)s”.", text=text))
            if unit in counts or (interval and isinstance(unit, Period)):
                raise RefusedError(
                    _("“%(text)s” gives the same kind of interval twice.", text=text)
                )
            if isinstance(unit, Period):
                interval = Interval(count, unit)
            else:
                counts[unit] = count
        if interval and interval.longest_days > _LONGEST_DAYS:
            raise RefusedError(_("An interval is at most 50 years, not “%(text)s”.", text=text))
        return cls(interval, dict(sorted(counts.items())))

    @property
    def steps(self) -> dict[Quantity, float]:
        """The counts as a `Meter` has them."""
        return {quantity: count * _SI[quantity] for quantity, count in self.counts.items()}

    def _parts(self) -> list[tuple[int, Period | Quantity]]:
        parts: list[tuple[int, Period | Quantity]] = [(n, unit) for unit, n in self.counts.items()]
        return [*parts, (self.interval.count, self.interval.period)] if self.interval else parts

    def __str__(self) -> str:
        """The one spelling that is stored and exported."""
        names = {Quantity.RUN_HOURS: "h", Quantity.STARTS: "starts"}
        return " or ".join(
            f"{n} {unit}{'s' * (n > 1)}" if isinstance(unit, Period) else f"{n} {names[unit]}"
            for n, unit in self._parts()
        )

    def in_words(self) -> str:
        def words(n: int, unit: Period | Quantity) -> str:
            return {
                Period.DAY: ngettext("%(num)s day", "%(num)s days", n),
                Period.WEEK: ngettext("%(num)s week", "%(num)s weeks", n),
                Period.MONTH: ngettext("%(num)s month", "%(num)s months", n),
                Period.YEAR: ngettext("%(num)s year", "%(num)s years", n),
                Quantity.RUN_HOURS: _("%(num)s h", num=n),
                Quantity.STARTS: ngettext("%(num)s start", "%(num)s starts", n),
            }[unit]

        return f" {_('or')} ".join(words(*part) for part in self._parts())
