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
YEARS = range(1900, 2201)
# A time this little ahead of ours is another device's clock, not the future.
CLOCK_SLACK = timedelta(minutes=5)


@dataclass(frozen=True)
class Stamp:
    """When something is done, and by whom. No user means a job or a command."""

    at: datetime
    user_id: int | None = None


def utc_now() -> datetime:
    """The one place where the clock is read; services take the time as an argument."""
    return from_ms(to_ms(datetime.now(UTC)))


def to_ms(instant: datetime) -> int:
    return (instant - _EPOCH) // _MILLISECOND


def from_ms(time_ms: int) -> datetime:
    return _EPOCH + int(time_ms) * _MILLISECOND


def start_of_day(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time.min, zone).astimezone(UTC)


def meanings(clock: datetime, zone: ZoneInfo) -> list[datetime]:
    """The instants in UTC at which a zone's clocks show that time: one, two or none."""
    first, second = (clock.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    return [first] if first == second else [first, second] if first < second else []


def in_zone(instant: datetime, zone: ZoneInfo, repeated_hour: str | None = None) -> datetime:
    """The instant in UTC, reading a time with no offset as local.

    In the hour that a clock change repeats, `repeated_hour` picks the "first" or the "second".
    """
    if instant.tzinfo is not None:
        return instant.astimezone(UTC)
    found, values = meanings(instant, zone), {"time": instant, "zone": zone.key}
    if not found:
        message = _("%(time)s is skipped by a clock change in %(zone)s.", **values)
        raise RefusedError(message + " " + _("Add its offset, such as -05:00."))
    if len(found) > 1 and repeated_hour not in ("first", "second"):
        message = _("%(time)s is repeated by a clock change in %(zone)s.", **values)
        raise RefusedError(message + " " + _("Add its offset, such as -05:00."), "repeated_hour")
    return found[-1 if repeated_hour == "second" else 0]


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})
