"""The signal that a header names, in English or Spanish."""

import re

from analytics.signals import Quantity, Signal
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import fold
from assetapp.core.values.units import Unit, find_unit
from assetapp.plant.readings.points import LONGEST_PLACE
from assetapp.plant.readings.quantities import MEASURED, QUANTITIES

# Without accents, and without the small words that may stand between the others.
_OTHER_NAMES = {
    Quantity.FLOW: "flow rate, flowrate, volume flow, caudal, flujo, gasto",
    Quantity.SUCTION_PRESSURE: "inlet pressure, presion succion, presion aspiracion, "
    "presion entrada",
    Quantity.DISCHARGE_PRESSURE: "outlet pressure, delivery pressure, presion descarga, "
    "presion impulsion, presion salida",
    Quantity.LEVEL: "water level, nivel, nivel agua",
    Quantity.POWER: "input power, active power, motor power, electrical power, potencia, "
    "potencia activa, potencia electrica, potencia motor",
    Quantity.CURRENT: "motor current, amps, amperage, corriente, corriente motor, corriente fase, "
    "intensidad, amperaje",
    Quantity.VOLTAGE: "volts, tension, voltaje",
    Quantity.POWER_FACTOR: "pf, cos phi, factor potencia, fp",
    Quantity.SPEED: "rpm, motor speed, shaft speed, velocidad, velocidad giro, revoluciones",
    Quantity.FREQUENCY: "frecuencia",
    Quantity.VIBRATION: "vibration velocity, vibracion, vibraciones, velocidad vibracion",
    Quantity.ACCELERATION: "aceleracion",
    Quantity.BEARING_TEMPERATURE: "temperatura rodamiento, temperatura cojinete, "
    "temperatura balero, temperatura chumacera",
    Quantity.MOTOR_TEMPERATURE: "temperatura motor",
    Quantity.LIQUID_TEMPERATURE: "water temperature, fluid temperature, temperatura liquido, "
    "temperatura agua, temperatura fluido",
    Quantity.RUN_HOURS: "running hours, operating hours, hour meter, horometro, horas marcha, "
    "horas operacion, horas funcionamiento",
    Quantity.STARTS: "arranques, numero arranques",
}
_SHORT_FOR = {"temperature": "temp", "temperatura": "temp", "pressure": "press", "presion": "pres"}
SMALL_WORDS = ("de", "del", "la", "el", "en", "of", "the")
_AT_A_BEARING = (Quantity.VIBRATION, Quantity.ACCELERATION, Quantity.BEARING_TEMPERATURE)
# After a quantity these name no place, but a value that is not its measurement.
_OTHER_VALUES = re.compile(
    r"\b(abs|absolut[aeo]|set ?point|sp|consigna|alarma?|limite?|ref|reference|referencia|target"
    r"|objetivo|rated|nominal|design|diseno|reactiv[ae]|ap+arente?|diferencial|differential"
    r"|peak|pico|max|min|maxim(um|[ao])|minim(um|[ao]))\b"
)
_TOTALISED = re.compile(r"\b(total|acumulad|cumulative)")
_BEARING_PLACE = re.compile(r"(N?DE)[ _-]([HVA])", re.IGNORECASE)
_WORD = re.compile(r"[^\s_.-]+")
_PLACE_FIRST = re.compile(r"(N?DE(?:[ _-][HVA])?|L[123])[ _]+(.+)", re.IGNORECASE)


def _key(word: str) -> str:
    return _SHORT_FOR.get(fold(word), fold(word))


_NAMED = {
    tuple(map(_key, name.split())): quantity
    for quantity in MEASURED
    for name in (quantity.value, *_OTHER_NAMES[quantity].split(", "))
}
_MOST_WORDS = 6


def names_other_value(words: str, quantity: Quantity) -> bool:
    """Such as a set point, a limit or a meter's total."""
    plain = fold(words)
    return bool(
        _OTHER_VALUES.search(plain) or (quantity == Quantity.FLOW and _TOTALISED.search(plain))
    )


def signal_named(name: str) -> Signal | None:
    """A quantity's name, and perhaps a place.

    >>> [signal_named(one).place for one in ("Temperatura de rodamiento DE", "NDE-H vibration")]
    ['DE', 'NDE-H']
    >>> print(signal_named("Factor de potencia").quantity, signal_named("Nivel de aceite"))
    power factor None
    """
    if match := _PLACE_FIRST.fullmatch(name.strip()):
        name = f"{match[2]} {match[1]}"
    found, key = None, list[str]()
    for word in list(_WORD.finditer(name))[:_MOST_WORDS]:
        if not (key and fold(word[0]) in SMALL_WORDS):
            key.append(_key(word[0]))
            if quantity := _NAMED.get(tuple(key)):
                found = Signal(quantity, " ".join(name[word.end() :].strip(" _.-").split()))
    if not found or len(found.place) > LONGEST_PLACE or re.search(r"[\[\]]", found.place):
        return None
    if names_other_value(found.place, found.quantity):
        return None
    if at_bearing := _BEARING_PLACE.fullmatch(found.place):
        return Signal(found.quantity, "-".join(at_bearing.groups()).upper())
    # The level of the oil is another thing, not the level at another place.
    first, _space, more = fold(found.place).partition(" ")
    return None if more and first in SMALL_WORDS and found.quantity not in _AT_A_BEARING else found


def unit_of(signal: Signal, text: str | None) -> Unit:
    return find_unit(QUANTITIES[signal.quantity].dimension, text)


def measure_of(header: str) -> tuple[Signal, Unit]:
    """What a header such as `vibration DE-H [mm/s]` holds."""
    name, unit = split_header(header)
    if (signal := signal_named(name)) is None:
        message = _("“%(name)s” is not one of: %(known)s.", name=name, known=", ".join(MEASURED))
        raise RefusedError(message)
    return signal, unit_of(signal, unit)
