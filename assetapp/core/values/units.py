"""Units at the edges: what people type and read, to and from the SI kept inside."""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeVar

from scipy import constants

from analytics.arrays import Floats
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import UnitSystem, current_locale
from assetapp.core.values.parsing import plain_letters

Amount = TypeVar("Amount", float, Floats)


class Dimension(Enum):
    """What a number measures, as finely as the choice of a unit to show it in needs."""

    FLOW = auto()
    PRESSURE = auto()
    ABSOLUTE_PRESSURE = auto()
    HEIGHT = auto()
    BORE = auto()
    POWER = auto()  # electrical, which is metered and billed in kW everywhere
    SHAFT_POWER = auto()
    CURRENT = auto()
    VOLTAGE = auto()
    SPEED = auto()  # of rotation
    FREQUENCY = auto()
    VELOCITY = auto()  # of vibration
    ACCELERATION = auto()
    TEMPERATURE = auto()
    WARMING = auto()  # a difference of temperatures
    DENSITY = auto()
    SHARE = auto()  # a fraction, shown as a percentage
    DURATION = auto()
    LIQUID_SPEED = auto()
    ROUGHNESS = auto()
    VOLUME = auto()
    ENERGY = auto()
    SPECIFIC_ENERGY = auto()
    SPECIFIC_CAPACITY = auto()
    CONCENTRATION = auto()
    MASS = auto()
    PLAIN = auto()


@dataclass(frozen=True)
class Unit:
    """A unit of measure: SI = value × factor + offset."""

    symbol: str
    factor: float
    spellings: str = ""  # the other ways in which people write it, between spaces
    offset: float = 0.0
    absolute: bool = False  # for a pressure that still includes the atmosphere
    decimals: int = 3  # the most that are shown

    def to_si(self, value: Amount) -> Amount:
        return value * self.factor + self.offset

    def from_si(self, value: Amount) -> Amount:
        return (value - self.offset) / self.factor

    @property
    def plain(self) -> str:
        """The symbol as files spell it."""
        return unicodedata.normalize("NFKC", self.symbol).replace("°", "")


_BAR = Unit("bar", constants.bar, "bares")
_KILOPASCAL = Unit("kPa", 1e3)
_OTHER_COMMON_PRESSURES = [
    Unit("psi", constants.psi, "lb/in2"),
    Unit("kgf/cm²", constants.g * 1e4, "kg/cm2"),
    Unit("MPa", 1e6),
]
_RARE_PRESSURES = [
    Unit("Pa", 1),
    Unit("mbar", 100),
    Unit("mH2O", constants.g * 1e3, "m mca mwc"),
    Unit("ftH2O", constants.g * 1e3 * constants.foot, "ft"),
    Unit("mmHg", constants.mmHg),
    Unit("inHg", constants.mmHg * 25.4),
]
_COMMON_PRESSURES = [_BAR, _KILOPASCAL, *_OTHER_COMMON_PRESSURES]
# Such as "bar" or "barg"
_GAUGE_PRESSURES = [
    replace(unit, spellings=f"{unit.spellings} {unit.plain}g")
    for unit in _COMMON_PRESSURES + _RARE_PRESSURES
]
# Such as "bara" or "bar abs"
_ABSOLUTE_PRESSURES = [
    Unit(f"{unit.symbol}a", unit.factor, f"{unit.plain}abs", absolute=True)
    for unit in _COMMON_PRESSURES
]
_METRE = Unit("m", 1, "metre metres meter meters metro metros mts msnm")
_CENTIMETRE = Unit("cm", 0.01)
_MILLIMETRE = Unit("mm", 1e-3)
_FOOT = Unit("ft", constants.foot, "feet pie pies")
_INCH = Unit("in", constants.inch, 'inch inches " pulg plg pulgadas')
_POWERS = [
    Unit("kW", 1e3),
    Unit("hp", constants.hp, "bhp"),
    Unit("CV", 75 * constants.g),
    Unit("W", 1),
    Unit("MW", 1e6),
]

# The first unit of each dimension is the metric one, which files and commands use.
UNITS: dict[Dimension, list[Unit]] = {
    Dimension.FLOW: [
        Unit("m³/h", 1 / constants.hour, "m3/hr m3h m3/hora mch cmh"),
        Unit("L/s", constants.liter, "lps l/seg lt/s lts/s lts/seg lt/seg l/sec"),
        Unit("L/min", constants.liter / constants.minute, "lpm lt/min lts/min"),
        Unit("gpm", constants.gallon / constants.minute, "usgpm gal/min"),
        Unit("m³/s", 1),
        Unit("m³/min", 1 / constants.minute),
        Unit("m³/d", 1 / constants.day, "m3/day m3/dia"),
        Unit("L/h", constants.liter / constants.hour, "lph"),
        Unit("ft³/s", constants.foot**3, "cfs"),
    ],
    Dimension.PRESSURE: _GAUGE_PRESSURES + _ABSOLUTE_PRESSURES,
    Dimension.ABSOLUTE_PRESSURE: [
        _KILOPASCAL,
        _BAR,
        *_OTHER_COMMON_PRESSURES,
        *_RARE_PRESSURES,
        *_ABSOLUTE_PRESSURES,
    ],
    Dimension.HEIGHT: [_METRE, _FOOT, _INCH, _CENTIMETRE, _MILLIMETRE, Unit("mca", 1)],
    Dimension.BORE: [_MILLIMETRE, _FOOT, _INCH, _CENTIMETRE, _METRE],
    Dimension.POWER: _POWERS,
    Dimension.SHAFT_POWER: _POWERS,
    Dimension.CURRENT: [
        Unit("A", 1, "amp amps amperes amperios"),
        Unit("mA", 1e-3),
        Unit("kA", 1e3),
    ],
    Dimension.VOLTAGE: [Unit("V", 1, "volt volts voltios vac"), Unit("kV", 1e3)],
    Dimension.SPEED: [Unit("rpm", 1, "1/min r/min rev/min min-1")],
    Dimension.FREQUENCY: [Unit("Hz", 1)],
    Dimension.VELOCITY: [
        Unit("mm/s", 1e-3, "mm/srms mm/seg mm/sec"),
        Unit("in/s", constants.inch, "ips in/srms", decimals=4),
        Unit("m/s", 1),
    ],
    Dimension.ACCELERATION: [Unit("g", constants.g, "grms"), Unit("m/s²", 1), Unit("mm/s²", 1e-3)],
    Dimension.TEMPERATURE: [
        Unit("°C", 1, "degc celsius"),
        Unit("°F", 5 / 9, "degf fahrenheit", offset=-32 * 5 / 9),
        Unit("K", 1, offset=-constants.zero_Celsius),
    ],
    Dimension.WARMING: [Unit("K", 1, "c degc"), Unit("°F", 5 / 9, "degf")],
    Dimension.DENSITY: [
        Unit("kg/m³", 1),
        Unit("kg/L", 1e3, "g/cm3"),
        Unit("lb/ft³", constants.pound / constants.foot**3),
    ],
    Dimension.SHARE: [Unit("%", 0.01, "pct percent"), Unit("fraction", 1, "- pu")],
    Dimension.DURATION: [
        Unit("h", constants.hour, "hr hrs hours horas"),
        Unit("min", constants.minute, "minutes"),
        Unit("s", 1),
    ],
    Dimension.LIQUID_SPEED: [Unit("m/s", 1), Unit("ft/s", constants.foot, "fps")],
    Dimension.ROUGHNESS: [
        replace(_MILLIMETRE, decimals=4),
        replace(_INCH, decimals=6),
    ],
    Dimension.VOLUME: [
        Unit("m³", 1),
        Unit("L", constants.liter),
        Unit("gal", constants.gallon, "usgal"),
    ],
    Dimension.ENERGY: [Unit("kWh", 3.6e6), Unit("MWh", 3.6e9)],
    Dimension.SPECIFIC_ENERGY: [Unit("kWh/m³", 3.6e6), Unit("kWh/kgal", 3.6e3 / constants.gallon)],
    Dimension.SPECIFIC_CAPACITY: [
        Unit("L/s/m", constants.liter),
        Unit("gpm/ft", constants.gallon / 60 / constants.foot),
    ],
    Dimension.CONCENTRATION: [Unit("mg/L", 1e-3, "ppm g/m3")],
    Dimension.MASS: [Unit("kg", 1), Unit("t", 1e3), Unit("lb", constants.pound)],
    Dimension.PLAIN: [Unit("", 1, "- 1 count"), Unit("%", 0.01)],
}
# Nobody writes these in another unit without saying so.
_UNIT_GOES_WITHOUT_SAYING = {
    Dimension.CURRENT,
    Dimension.VOLTAGE,
    Dimension.SPEED,
    Dimension.FREQUENCY,
    Dimension.DURATION,
    Dimension.PLAIN,
}
_MAX_SUGGESTED_UNITS = 6

# The unit in which each system shows a dimension, where that is not the metric one.
_SYMBOLS_BY_SYSTEM: dict[UnitSystem, dict[Dimension, str]] = {
    UnitSystem.METRIC: {},
    UnitSystem.TECHNICAL: {Dimension.PRESSURE: "kgf/cm²", Dimension.SHAFT_POWER: "CV"},
    UnitSystem.US: {
        Dimension.FLOW: "gpm",
        Dimension.PRESSURE: "psi",
        Dimension.ABSOLUTE_PRESSURE: "psi",
        Dimension.HEIGHT: "ft",
        Dimension.BORE: "in",
        Dimension.SHAFT_POWER: "hp",
        Dimension.VELOCITY: "in/s",
        Dimension.TEMPERATURE: "°F",
        Dimension.WARMING: "°F",
        Dimension.DENSITY: "lb/ft³",
        Dimension.LIQUID_SPEED: "ft/s",
        Dimension.ROUGHNESS: "in",
        Dimension.VOLUME: "gal",
        Dimension.SPECIFIC_ENERGY: "kWh/kgal",
        Dimension.SPECIFIC_CAPACITY: "gpm/ft",
        Dimension.MASS: "lb",
    },
}


def shown_unit(dimension: Dimension) -> Unit:
    """The unit in which the current user reads and types this dimension."""
    symbol = _SYMBOLS_BY_SYSTEM[current_locale().units].get(dimension)
    if symbol is None:
        return metric_unit(dimension)
    return next(unit for unit in UNITS[dimension] if unit.symbol == symbol)


def metric_unit(dimension: Dimension) -> Unit:
    """The unit in which files and commands give this dimension."""
    return UNITS[dimension][0]


def find_unit(dimension: Dimension, text: str | None) -> Unit:
    """The unit that the text spells. Raises `RefusedError` if it is unknown, or needed and missing.

    >>> round(find_unit(Dimension.TEMPERATURE, "deg F").to_si(212.0), 9)
    100.0
    """
    if not text and not needs_unit(dimension):
        return metric_unit(dimension)
    if text and (unit := spelt_unit(dimension, text)):
        return unit

    suggested = UNITS[dimension][:_MAX_SUGGESTED_UNITS]
    symbols = ", ".join(unit.plain for unit in suggested if unit.symbol)
    if not text:
        raise RefusedError(_("The unit is missing. Add one in brackets: %(units)s.", units=symbols))
    raise RefusedError(
        _("The unit “%(unit)s” does not fit. Use %(units)s.", unit=text, units=symbols)
    )


def spelt_unit(dimension: Dimension, text: str) -> Unit | None:
    """The unit of this dimension that the text spells, if any."""
    spelling = _simplified(text)
    for unit in UNITS[dimension]:
        if spelling == _simplified(unit.symbol) or spelling in unit.spellings.lower().split():
            return unit
    return None


def needs_unit(dimension: Dimension) -> bool:
    """Whether a file has to name the unit of this dimension."""
    return dimension not in _UNIT_GOES_WITHOUT_SAYING


def _simplified(text: str) -> str:
    """A unit's text without its case, spaces or punctuation: "M^3 / h." becomes "m3/h"."""
    # People type the ordinal sign º for the degree sign, and `plain_letters` would make it an o.
    return re.sub(r"[\s°^().]", "", plain_letters(text.replace("º", "")))
