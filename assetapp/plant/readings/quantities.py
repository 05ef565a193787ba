"""Each quantity's name and unit."""

from dataclasses import dataclass

from analytics.signals import POSSIBLE, Quantity, Signal
from assetapp.core.language.i18n import _l
from assetapp.core.values import display
from assetapp.core.values.fields import Number
from assetapp.core.values.units import Dimension, Unit, metric_unit, shown_unit


@dataclass(frozen=True)
class Description:
    label: str
    dimension: Dimension


QUANTITIES = {
    Quantity.FLOW: Description(_l("Flow"), Dimension.FLOW),
    Quantity.SUCTION_PRESSURE: Description(_l("Suction pressure"), Dimension.PRESSURE),
    Quantity.DISCHARGE_PRESSURE: Description(_l("Discharge pressure"), Dimension.PRESSURE),
    Quantity.LEVEL: Description(_l("Level"), Dimension.HEIGHT),
    Quantity.POWER: Description(_l("Power"), Dimension.POWER),
    Quantity.CURRENT: Description(_l("Current"), Dimension.CURRENT),
    Quantity.VOLTAGE: Description(_l("Voltage"), Dimension.VOLTAGE),
    Quantity.POWER_FACTOR: Description(_l("Power factor"), Dimension.PLAIN),
    Quantity.SPEED: Description(_l("Speed"), Dimension.SPEED),
    Quantity.FREQUENCY: Description(_l("Frequency"), Dimension.FREQUENCY),
    Quantity.VIBRATION: Description(_l("Vibration"), Dimension.VELOCITY),
    Quantity.ACCELERATION: Description(_l("Acceleration"), Dimension.ACCELERATION),
    Quantity.BEARING_TEMPERATURE: Description(_l("Bearing temperature"), Dimension.TEMPERATURE),
    Quantity.MOTOR_TEMPERATURE: Description(_l("Motor temperature"), Dimension.TEMPERATURE),
    Quantity.LIQUID_TEMPERATURE: Description(_l("Liquid temperature"), Dimension.TEMPERATURE),
    Quantity.RUN_HOURS: Description(_l("Run hours"), Dimension.DURATION),
    Quantity.STARTS: Description(_l("Starts"), Dimension.PLAIN),
    Quantity.CURVE_FLOW: Description(_l("Flow, estimated"), Dimension.FLOW),
    Quantity.HEAD: Description(_l("Head"), Dimension.HEIGHT),
    Quantity.WIRE_TO_WATER: Description(_l("Wire-to-water efficiency"), Dimension.SHARE),
    Quantity.EFFICIENCY: Description(_l("Pump efficiency"), Dimension.SHARE),
    Quantity.BEST_FLOW_SHARE: Description(_l("Share of best-efficiency flow"), Dimension.SHARE),
    Quantity.NPSH_AVAILABLE: Description(_l("NPSH available"), Dimension.HEIGHT),
    Quantity.NPSH_REQUIRED: Description(_l("NPSH required"), Dimension.HEIGHT),
    Quantity.NPSH_MARGIN: Description(_l("NPSH margin"), Dimension.HEIGHT),
    Quantity.PRESSURE_AT_FLOW: Description(_l("Pressure for the flow"), Dimension.PRESSURE),
    Quantity.CURRENT_UNBALANCE: Description(_l("Current unbalance"), Dimension.SHARE),
    Quantity.VOLTAGE_UNBALANCE: Description(_l("Voltage unbalance"), Dimension.SHARE),
}
# The labels of the quantities that are read, and not worked out.
MEASURED = {quantity: QUANTITIES[quantity].label for quantity in POSSIBLE}


def in_order(signal: Signal) -> tuple[int, str]:
    """A sort key for signals: hydraulic, then electrical, then mechanical."""
    return list(QUANTITIES).index(signal.quantity), signal.place


def label(signal: Signal) -> str:
    """The signal's name in the user's language, such as "Vibration DE-H"."""
    return f"{QUANTITIES[signal.quantity].label} {signal.place}".strip()


def shown(quantity: Quantity, value_si: float | None, *, as_typed: bool = False) -> str:
    """A value in the user's unit. It is rounded, unless `as_typed`."""
    return display.amount(value_si, QUANTITIES[quantity].dimension, as_typed=as_typed)


def within(quantity: Quantity, value_si: float, uncertainty_si: float | None) -> str:
    """A value in the user's unit, with its ± if it has one."""
    value = shown(quantity, value_si)
    if not uncertainty_si:
        return value
    uncertainty = display.amount(uncertainty_si, difference_in(quantity), figures=2)
    return f"{value} ± {uncertainty}"


def difference_in(quantity: Quantity) -> Dimension:
    """The dimension of a difference between two values. A temperature's has no offset."""
    dimension = QUANTITIES[quantity].dimension
    return Dimension.WARMING if dimension == Dimension.TEMPERATURE else dimension


def header(signal: Signal) -> str:
    """The signal's column in a file.

    >>> header(Signal(Quantity.VIBRATION, "DE-H"))
    'vibration DE-H [mm/s]'
    """
    return _with_unit(signal, metric_unit(QUANTITIES[signal.quantity].dimension))


def field_name(signal: Signal) -> str:
    """The name of a signal's input, which lets a refusal point at it in any form.

    It holds the user's unit, so that a draft never fills an input that is in another unit.
    """
    unit = shown_unit(QUANTITIES[signal.quantity].dimension)
    return _with_unit(signal, unit).replace(" ", "_")


def _with_unit(signal: Signal, unit: Unit) -> str:
    words: list[str] = [signal.quantity]
    if signal.place:
        words.append(signal.place)
    if unit.plain:
        words.append(f"[{unit.plain}]")
    return " ".join(words)


def value_field(name: str, signal: Signal, *, required: bool = False) -> Number:
    """An input for a reading, which refuses impossible values."""
    low, high = POSSIBLE[signal.quantity]
    dimension = QUANTITIES[signal.quantity].dimension
    return Number(name, label(signal), dimension, low, high, required=required)
