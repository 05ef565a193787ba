"""The signal that a header names, in English or Spanish."""

import re

from analytics.signals import Quantity, Signal
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.units import Unit, find_unit
from assetapp.plant.readings.points import MAX_PLACE_LENGTH
from assetapp.plant.readings.quantities import MEASURED, QUANTITIES

# Other names for each quantity, without accents and without `SMALL_WORDS`.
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
# These may stand between the words of a name.
SMALL_WORDS = ("de", "del", "la", "el", "en", "of", "the")
_AT_A_BEARING = (Quantity.VIBRATION, Quantity.ACCELERATION, Quantity.BEARING_TEMPERATURE)
# After a quantity, these words name no place, but a value other than its measurement.
_OTHER_VALUES = re.compile(
    r"\b(abs|absolut[aeo]|set ?point|sp|consigna|alarma?|limite?|ref|reference|referencia|target"
    r"|objetivo|rated|nominal|design|diseno|reactiv[ae]|ap+arente?|diferencial|differential"
    r"|peak|pico|max|min|maxim(um|[ao])|minim(um|[ao]))\b"
)
_TOTALISED = re.compile(r"\b(total|acumulad|cumulative)")
_BEARING_PLACE = re.compile(r"(N?DE)[ _-]([HVA])", re.IGNORECASE)
_WORD = re.compile(r"[^\s_.-]+")
_PLACE_FIRST = re.compile(r"(N?DE(?:[ _-][HVA])?|L[123])[ _]+(.+)", re.IGNORECASE)


def _normalised(word: str) -> str:
    """The word without case or accents, and abbreviated if it often is."""
    plain = normalise_name(word)
    return _SHORT_FOR.get(plain, plain)


def _quantities_by_words() -> dict[tuple[str, ...], Quantity]:
    quantities = {}
    for quantity in MEASURED:
        for name in (quantity.value, *_OTHER_NAMES[quantity].split(", ")):
            words = tuple(_normalised(word) for word in name.split())
            quantities[words] = quantity
    return quantities


_QUANTITY_BY_WORDS = _quantities_by_words()
_MAX_NAME_WORDS = 6


def names_other_value(words: str, quantity: Quantity) -> bool:
    """Whether the words name no measurement, but a set point, a limit or a meter's total."""
    plain = normalise_name(words)
    if _OTHER_VALUES.search(plain):
        return True
    return quantity == Quantity.FLOW and bool(_TOTALISED.search(plain))


def signal_named(name: str) -> Signal | None:
    """The signal that a quantity's name and perhaps a place stand for, or None.

    >>> signal_named("Temperatura de rodamiento DE").place
    'DE'
    >>> signal_named("NDE-H vibration").place
    'NDE-H'
    >>> print(signal_named("Factor de potencia").quantity, signal_named("Nivel de aceite"))
    power factor None
    """
    if match := _PLACE_FIRST.fullmatch(name.strip()):
        name = f"{match[2]} {match[1]}"
    signal = _split_name(name)
    if signal is None or not _is_place(signal.place, signal.quantity):
        return None
    if at_bearing := _BEARING_PLACE.fullmatch(signal.place):
        return Signal(signal.quantity, "-".join(at_bearing.groups()).upper())
    return signal


def _split_name(name: str) -> Signal | None:
    """Take the longest quantity that the name begins with, and the rest as its place."""
    signal = None
    words: list[str] = []
    for word in list(_WORD.finditer(name))[:_MAX_NAME_WORDS]:
        if words and normalise_name(word[0]) in SMALL_WORDS:
            continue
        words.append(_normalised(word[0]))
        if quantity := _QUANTITY_BY_WORDS.get(tuple(words)):
            rest = name[word.end() :].strip(" _.-")
            signal = Signal(quantity, " ".join(rest.split()))
    return signal


def _is_place(text: str, quantity: Quantity) -> bool:
    """Whether the words after a quantity can name a place. No words at all can."""
    if len(text) > MAX_PLACE_LENGTH or "[" in text or "]" in text:
        return False
    if names_other_value(text, quantity):
        return False
    # "Nivel de aceite" is another thing, not the level at another place. But at a bearing,
    # "DE" is the drive end.
    if quantity in _AT_A_BEARING or _BEARING_PLACE.fullmatch(text):
        return True
    first_word, _space, rest = normalise_name(text).partition(" ")
    return not (rest and first_word in SMALL_WORDS)


def unit_of(signal: Signal, text: str | None) -> Unit:
    """The unit that a header gives for a signal. One of another dimension is refused."""
    return find_unit(QUANTITIES[signal.quantity].dimension, text)


def measure_of(header: str) -> tuple[Signal, Unit]:
    """The signal and unit of a header such as `vibration DE-H [mm/s]`, or else a refusal."""
    name, unit = split_header(header)
    signal = signal_named(name)
    if signal is None:
        message = _("“%(name)s” is not one of: %(known)s.", name=name, known=", ".join(MEASURED))
        raise RefusedError(message)
    return signal, unit_of(signal, unit)
