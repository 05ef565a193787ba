"""Units at the edges: what people type and read, to and from the SI kept inside."""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeVar

from scipy import constants as c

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
    SPEED = auto()
    FREQUENCY = auto()
    VELOCITY = auto()
    ACCELERATION = auto()
    TEMPERATURE = auto()
    WARMING = auto()
    DENSITY = auto()
    SHARE = auto()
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
    """SI = value × factor + offset. An `absolute` pressure still includes the atmosphere."""

    symbol: str
    factor: float
    spellings: str = ""
    offset: float = 0.0
    absolute: bool = False
    decimals: int = 3  # the most that are shown

    def to_si(self, value: Amount) -> Amount:
        return value * self.factor + self.offset

    def from_si(self, value: Amount) -> Amount:
        return (value - self.offset) / self.factor

    @property
    def plain(self) -> str:
        """The symbol as files spell it."""
        return unicodedata.normalize("NFKC", self.symbol).replace("°", "")


_PRESSURES = [
    Unit("bar", c.bar, "bares"),
    Unit("kPa", 1e3),
    Unit("psi", c.psi, "lb/in2"),
    Unit("kgf/cm²", c.g * 1e4, "kg/cm2"),
    Unit("MPa", 1e6),
    Unit("Pa", 1),
    Unit("mbar", 100),
    Unit("mH2O", c.g * 1e3, "m mca mwc"),
    Unit("ftH2O", c.g * 1e3 * c.foot, "ft"),
    Unit("mmHg", c.mmHg),
    Unit("inHg", c.mmHg * 25.4),
]
_GAUGE = [Unit(u.symbol, u.factor, f"{u.spellings} {u.plain}g") for u in _PRESSURES]
_ABSOLUTE = [Unit(f"{u.symbol}a", u.factor, f"{u.plain}abs", absolute=True) for u in _PRESSURES[:5]]
_METRE = Unit("m", 1, "metre metres meter meters metro metros mts msnm")
_MILLIMETRE = Unit("mm", 1e-3)
_OTHER_LENGTHS = [
    Unit("ft", c.foot, "feet pie pies"),
    Unit("in", c.inch, 'inch inches " pulg plg pulgadas'),
    Unit("cm", 0.01),
]
_POWERS = [
    Unit("kW", 1e3),
    Unit("hp", c.hp, "bhp"),
    Unit("CV", 75 * c.g),
    Unit("W", 1),
    Unit("MW", 1e6),
]

# The first unit of each dimension is the metric one, which files and commands use.
UNITS: dict[Dimension, list[Unit]] = {
    Dimension.FLOW: [
        Unit("m³/h", 1 / c.hour, "m3/hr m3h m3/hora mch cmh"),
        Unit("L/s", c.liter, "lps l/seg lt/s lts/s lts/seg lt/seg l/sec"),
        Unit("L/min", c.liter / c.minute, "lpm lt/min lts/min"),
        Unit("gpm", c.gallon / c.minute, "usgpm gal/min"),
        Unit("m³/s", 1),
        Unit("m³/min", 1 / c.minute),
        Unit("m³/d", 1 / c.day, "m3/day m3/dia"),
        Unit("L/h", c.liter / c.hour, "lph"),
        Unit("ft³/s", c.foot**3, "cfs"),
    ],
    Dimension.PRESSURE: _GAUGE + _ABSOLUTE,
    Dimension.ABSOLUTE_PRESSURE: [_PRESSURES[1], _PRESSURES[0], *_PRESSURES[2:], *_ABSOLUTE],
    Dimension.HEIGHT: [_METRE, *_OTHER_LENGTHS, _MILLIMETRE, Unit("mca", 1)],
    Dimension.BORE: [_MILLIMETRE, *_OTHER_LENGTHS, _METRE],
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
        Unit("in/s", c.inch, "ips in/srms", decimals=4),
        Unit("m/s", 1),
    ],
    Dimension.ACCELERATION: [Unit("g", c.g, "grms"), Unit("m/s²", 1), Unit("mm/s²", 1e-3)],
    Dimension.TEMPERATURE: [
        Unit("°C", 1, "degc celsius"),
        Unit("°F", 5 / 9, "degf fahrenheit", offset=-32 * 5 / 9),
        Unit("K", 1, offset=-c.zero_Celsius),
    ],
    Dimension.WARMING: [Unit("K", 1, "c degc"), Unit("°F", 5 / 9, "degf")],
    Dimension.DENSITY: [
        Unit("kg/m³", 1),
        Unit("kg/L", 1e3, "g/cm3"),
        Unit("lb/ft³", c.pound / c.foot**3),
    ],
    Dimension.SHARE: [Unit("%", 0.01, "pct percent"), Unit("fraction", 1, "- pu")],
    Dimension.DURATION: [
        Unit("h", c.hour, "hr hrs hours horas"),
        Unit("min", c.minute, "minutes"),
        Unit("s", 1),
    ],
    Dimension.LIQUID_SPEED: [Unit("m/s", 1), Unit("ft/s", c.foot, "fps")],
    Dimension.ROUGHNESS: [
        replace(_MILLIMETRE, decimals=4),
        replace(_OTHER_LENGTHS[1], decimals=6),
    ],
    Dimension.VOLUME: [Unit("m³", 1), Unit("L", c.liter), Unit("gal", c.gallon, "usgal")],
    Dimension.ENERGY: [Unit("kWh", 3.6e6), Unit("MWh", 3.6e9)],
    Dimension.SPECIFIC_ENERGY: [Unit("kWh/m³", 3.6e6), Unit("kWh/kgal", 3.6e3 / c.gallon)],
    Dimension.SPECIFIC_CAPACITY: [Unit("L/s/m", c.liter), Unit("gpm/ft", c.gallon / 60 / c.foot)],
    Dimension.CONCENTRATION: [Unit("mg/L", 1e-3, "ppm g/m3")],
    Dimension.MASS: [Unit("kg", 1), Unit("t", 1e3), Unit("lb", c.pound)],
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


_CHOSEN: dict[UnitSystem, dict[Dimension, str]] = {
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
    """The one that the reader has chosen."""
    symbol, units = _CHOSEN[current_locale().units].get(dimension), UNITS[dimension]
    return next(unit for unit in units if symbol in (None, unit.symbol))


def metric_unit(dimension: Dimension) -> Unit:
    return UNITS[dimension][0]


def find_unit(dimension: Dimension, text: str | None) -> Unit:
    """The unit that the text spells.

    >>> round(find_unit(Dimension.TEMPERATURE, "deg F").to_si(212.0), 9)
    100.0
    """
    units = UNITS[dimension]
    if not text and not needs_unit(dimension):
        return units[0]
    usual = ", ".join(unit.plain for unit in units[:6] if unit.symbol)
    if not text:
        raise RefusedError(_("The unit is missing. Add one in brackets: %(units)s.", units=usual))
    if unit := spelt_unit(dimension, text):
        return unit
    raise RefusedError(
        _("The unit “%(unit)s” does not fit. Use %(units)s.", unit=text, units=usual)
    )


def spelt_unit(dimension: Dimension, text: str) -> Unit | None:
    key = _key(text)
    spelt = (u for u in UNITS[dimension] if key in {_key(u.symbol), *u.spellings.lower().split()})
    return next(spelt, None)


def needs_unit(dimension: Dimension) -> bool:
    return dimension not in _UNIT_GOES_WITHOUT_SAYING


def _key(text: str) -> str:
    return re.sub(r"[\s°^().]", "", plain_letters(text.replace("º", "")))
