"""Instants in UTC, and the local dates that they fall on."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)
# A year outside these is a typing slip.
PLAUSIBLE_YEARS = range(1900, 2201)
# A time this little ahead of ours is another device's clock, not the future.
CLOCK_SLACK = timedelta(minutes=5)


@dataclass(frozen=True)
class Stamp:
    """When something is done, and by whom. No user means a job or a command."""

    at: datetime
    user_id: int | None = None


def utc_now() -> datetime:
    """The time, to the millisecond. Only this reads the clock; services are given the time."""
    return from_ms(to_ms(datetime.now(UTC)))


def to_ms(instant: datetime) -> int:
    """The instant in milliseconds since 1970 began in UTC."""
    return (instant - _EPOCH) // _MILLISECOND


def from_ms(time_ms: int) -> datetime:
    """The reverse of `to_ms`, in UTC."""
    return _EPOCH + int(time_ms) * _MILLISECOND


def start_of_day(day: date, zone: ZoneInfo) -> datetime:
    """The instant, in UTC, at which a local date begins."""
    return datetime.combine(day, time.min, zone).astimezone(UTC)


def possible_instants(clock: datetime, zone: ZoneInfo) -> list[datetime]:
    """The instants, in UTC, at which the zone's clocks show this time.

    There are two in the hour that a clock change repeats, and none in the hour that one skips.
    """
    before_change = clock.replace(tzinfo=zone, fold=0).astimezone(UTC)
    after_change = clock.replace(tzinfo=zone, fold=1).astimezone(UTC)
    if before_change == after_change:
        return [before_change]
    if before_change < after_change:
        return [before_change, after_change]
    return []


def in_zone(instant: datetime, zone: ZoneInfo, repeated_hour: str | None = None) -> datetime:
    """The instant in UTC, reading a time with no offset as local.

    In the hour that a clock change repeats, `repeated_hour` picks the "first" or the "second".
    """
    if instant.tzinfo is not None:
        return instant.astimezone(UTC)
    candidates = possible_instants(instant, zone)
    if not candidates:
        problem = _(
            "%(time)s is skipped by a clock change in %(zone)s.", time=instant, zone=zone.key
        )
        raise RefusedError(problem + " " + _("Add its offset, such as -05:00."))
    if len(candidates) == 1 or repeated_hour == "first":
        return candidates[0]
    if repeated_hour == "second":
        return candidates[1]
    problem = _("%(time)s is repeated by a clock change in %(zone)s.", time=instant, zone=zone.key)
    raise RefusedError(problem + " " + _("Add its offset, such as -05:00."), "repeated_hour")


@cache
def zone_names() -> list[str]:
    """The names of the world's time zones, in order."""
    return sorted(available_timezones() - {"localtime", "Factory"})
