"""What helps a technician to type a reading right: its last value, its limit, its likely range."""

from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from analytics.signals import COUNTERS, Quantity, Signal
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.readings.models import Reading
from assetapp.plant.readings.points import find_point, limit_of
from assetapp.plant.readings.quantities import QUANTITIES, shown, value_field
from assetapp.plant.readings.queries import last_reading

# A value is unlikely when it is under half or over twice the last, and differs by more than this.
_NOISE_SI = {Dimension.PRESSURE: 0.3e5, Dimension.VELOCITY: 1e-3, Dimension.HEIGHT: 1.0}
_LIKELY_CHANGE_K = 20
# Kilopascals that are typed as bar will exceed this.
_LIKELY_MAX_PRESSURE_PA = 50e5
_MAX_STARTS_PER_HOUR = 120
# These are spelt out until the point has a reading.
_PLACES = {
    "DE": _l("At the drive end"),
    "DE-H": _l("At the drive end, horizontally"),
    "NDE-H": _l("At the non-drive end, horizontally"),
}


@dataclass(frozen=True)
class ReadingGuide:
    """The hint beside an input, and the HTML attributes by which the phone queries a value."""

    hint: str
    data: dict[str, Any]


def guide_for(session: Session, machine: Machine, signal: Signal) -> ReadingGuide:
    point = find_point(session, machine.asset.id, signal)
    last = last_reading(session, point.id) if point else None
    limit = limit_of(machine, point) if point else machine.default_limit(signal)
    warning = limit.warning if limit else None
    return ReadingGuide(
        hint=_hint(machine, signal, last, warning), data=_attributes(signal, last, warning)
    )


def _hint(machine: Machine, signal: Signal, last: Reading | None, warning: float | None) -> str:
    hints = []
    if last:
        time = display.moment(last.time_ms, machine.asset.site.zone)
        value = shown(signal.quantity, last.value, as_typed=signal.quantity in COUNTERS)
        hints.append(_("Last %(value)s on %(time)s", value=value, time=time))
    elif signal.place in _PLACES:
        hints.append(str(_PLACES[signal.place]))
    if warning is not None:
        hints.append(_("limit %(value)s", value=shown(signal.quantity, warning)))
    return " · ".join(hints)


def _attributes(signal: Signal, last: Reading | None, warning: float | None) -> dict[str, Any]:
    """`least` and `most` bound what is possible. `low` and `high` bound what is likely."""
    field = value_field("", signal)
    dimension = QUANTITIES[signal.quantity].dimension
    attributes: dict[str, Any] = {}
    bounds_si = {"least": field.low, "most": field.high}
    if last and signal.quantity in COUNTERS:
        # The phone works out how far a counter can have gone since it was read.
        counts_hours = signal.quantity == Quantity.RUN_HOURS
        attributes["data-counted-at"] = last.time_ms
        attributes["data-hourly"] = 1 if counts_hours else _MAX_STARTS_PER_HOUR
        bounds_si["low"] = last.value
    elif last and last.value:
        bounds_si["low"], bounds_si["high"] = _likely_range(dimension, last.value)
    elif dimension == Dimension.PRESSURE:
        bounds_si["high"] = _LIKELY_MAX_PRESSURE_PA
    elif warning:
        bounds_si["high"] = 2 * warning

    unit = shown_unit(field.dimension)
    for name, bound_si in bounds_si.items():
        attributes[f"data-{name}"] = display.exact(unit.from_si(bound_si))
    return attributes


def _likely_range(dimension: Dimension, last: float) -> tuple[float, float]:
    """The lowest and highest values that are no surprise after the last, which may be negative."""
    if dimension == Dimension.TEMPERATURE:
        return last - _LIKELY_CHANGE_K, last + _LIKELY_CHANGE_K
    noise = _NOISE_SI.get(dimension, 0.0)
    bounds = (last / 2, last * 2, last - noise, last + noise)
    return min(bounds), max(bounds)
