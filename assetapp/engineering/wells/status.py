"""How one operating limit stands, and how a series of values is judged against it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scipy.constants import day, mega, minute

from analytics.condition.findings import Severity
from analytics.hydraulics.well_log import Seen
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.units import Dimension, Unit
from assetapp.engineering.wells.wording import WORDS, Limit
from assetapp.maintenance.alerts.models import Alert, Statement

_LIMITS_OF_THE_WELL = (Limit.CAPACITY, Limit.SAND)  # The others are the pump's.
_LOWER_LIMITS = (Limit.COVER, Limit.LEAST_FLOW, Limit.REST, Limit.INSULATION)
# These limits are shown in the user's own units.
_DIMENSIONS = {
    Limit.COVER: Dimension.HEIGHT,
    Limit.CAPACITY: Dimension.SHARE,
    Limit.LEAST_FLOW: Dimension.FLOW,
    Limit.MOST_FLOW: Dimension.FLOW,
    Limit.SAND: Dimension.CONCENTRATION,
}
# The others have a fixed unit, which their alerts name in their words.
_FIXED_UNITS = {
    Limit.SHUT_VALVE: Unit("min", minute),
    Limit.REST: Unit("min", minute),
    Limit.STANDSTILL: Unit("d", day),
    Limit.INSULATION: Unit("MΩ", mega),
}
# A value that is on its limit but for rounding keeps the limit.
_ROUNDING = 1e-9


class Breach(NamedTuple):
    """When a limit was first and last seen to be broken."""

    since_ms: int
    latest_ms: int


@dataclass(frozen=True)
class LimitStatus:
    """How one limit stands: kept, broken, or not watched for lack of data."""

    limit: Limit
    allowed: float | None = None
    seen: Seen | None = None  # the worst recent value
    broken: Breach | None = None
    lacks: str = ""  # what it would take to watch the limit
    raised_as: Alert | None = None  # an alert of the health checks that says the same

    @property
    def label(self) -> str:
        return WORDS[self.limit].label

    @property
    def advice(self) -> str:
        return _(WORDS[self.limit].advice)

    @property
    def of_the_well(self) -> bool:
        """Whether its alert is raised on the well, and not on the pump."""
        return self.limit in _LIMITS_OF_THE_WELL

    @property
    def critical(self) -> bool:
        """Whether the water is down to the pump, which is then about to draw air."""
        return self.limit == Limit.COVER and self.seen is not None and self.seen.value <= 0

    @property
    def state(self) -> str:
        if self.broken:
            return _("Broken")
        return _("Not watched") if self.lacks else _("Kept")

    @property
    def tone(self) -> str:
        if self.broken:
            return "critical" if self.critical else "warning"
        return "neutral" if self.lacks else "good"

    @property
    def allowed_text(self) -> str:
        if self.allowed is None:
            return ""
        bound = "≥" if self.limit in _LOWER_LIMITS else "≤"
        return f"{bound} {self._shown(self.allowed)}"

    @property
    def seen_text(self) -> str:
        return self._shown(self.seen.value) if self.seen else ""

    def statement(self, path: str) -> Statement | None:
        """What its alert says. None if it is not broken, or the health checks have raised it."""
        if self.broken is None or self.seen is None or self.allowed is None or self.raised_as:
            return None
        words = WORDS[self.limit]
        return Statement(
            text=words.text,
            values={"seen": self._stated(self.seen.value), "allowed": self._stated(self.allowed)},
            task=words.task,
            advice=words.advice,
            path=path,
            since_ms=self.broken.since_ms,
            latest_ms=self.broken.latest_ms,
            severity=Severity.CRITICAL if self.critical else Severity.WARNING,
        )

    def _stated(self, value: float) -> tuple[float, str]:
        """A value as an alert stores it: a number and the name of its dimension."""
        if self.limit in _FIXED_UNITS:
            return _FIXED_UNITS[self.limit].from_si(value), Dimension.PLAIN.name
        return value, _DIMENSIONS[self.limit].name

    def _shown(self, value: float) -> str:
        if self.limit in _FIXED_UNITS:
            unit = _FIXED_UNITS[self.limit]
            return f"{display.amount(unit.from_si(value))} {unit.symbol}"
        return display.amount(value, _DIMENSIONS[self.limit])


def judge_values(
    limit: Limit,
    allowed: float,
    values: Iterable[Seen | None],
    *,
    window_ms: int = 0,
    until_ms: int | None = None,
    tolerance: float = _ROUNDING,
) -> LimitStatus:
    """Judge a limit by the worst value in the window that ends at `until_ms`.

    By default the window holds the last value alone. A value breaks the limit if it is beyond it
    by more than `tolerance`, which is a share of `allowed`.
    """
    newest_first = sorted((seen for seen in values if seen), reverse=True)
    if not newest_first:
        return LimitStatus(limit, allowed)
    window_start_ms = (until_ms or newest_first[0].time_ms) - window_ms
    worse = -1 if limit in _LOWER_LIMITS else 1

    def breaks_limit(seen: Seen) -> bool:
        return worse * (seen.value - allowed) > tolerance * allowed

    recent = [seen for seen in newest_first if seen.time_ms >= window_start_ms]
    worst = max(recent, key=lambda seen: worse * seen.value, default=None)
    breach = None
    if worst and breaks_limit(worst):
        breach = _latest_breach(newest_first, breaks_limit, window_ms)
    return LimitStatus(limit, allowed, seen=worst, broken=breach)


def _latest_breach(
    newest_first: Sequence[Seen], breaks_limit: Callable[[Seen], bool], window_ms: int
) -> Breach:
    """The run of bad values that ends with the newest bad one, of which there must be one.

    Going back, it ends at a good value that is more than a window before the run's first.
    """
    latest_ms = next(seen.time_ms for seen in newest_first if breaks_limit(seen))
    since_ms = latest_ms
    for seen in newest_first:
        if breaks_limit(seen):
            since_ms = seen.time_ms
        elif seen.time_ms < since_ms - window_ms:
            break
    return Breach(since_ms, latest_ms)
