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
MEASURED = {quantity: QUANTITIES[quantity].label for quantity in POSSIBLE}


def in_order(signal: Signal) -> tuple[int, str]:
    """Sort key: hydraulic, then electrical, then mechanical."""
    return list(QUANTITIES).index(signal.quantity), signal.place


def label(signal: Signal) -> str:
    return f"{QUANTITIES[signal.quantity].label} {signal.place}".strip()


def shown(quantity: Quantity, value_si: float | None, *, as_typed: bool = False) -> str:
    return display.amount(value_si, QUANTITIES[quantity].dimension, as_typed=as_typed)


def within(quantity: Quantity, value_si: float, doubt_si: float | None) -> str:
    """A value, with its ± if it has one."""
    doubt = display.amount(doubt_si, difference_in(quantity), figures=2)
    return shown(quantity, value_si) + (f" ± {doubt}" if doubt_si else "")


def difference_in(quantity: Quantity) -> Dimension:
    """What a difference between two of its values measures."""
    dimension = QUANTITIES[quantity].dimension
    return Dimension.WARMING if dimension == Dimension.TEMPERATURE else dimension


def header(signal: Signal) -> str:
    """The signal's column in a file.

    >>> header(Signal(Quantity.VIBRATION, "DE-H"))
    'vibration DE-H [mm/s]'
    """
    return _with_unit(signal, metric_unit(QUANTITIES[signal.quantity].dimension))


def field_name(signal: Signal) -> str:
    """Named for what it holds, so that a refusal can point at it in any form.

    With the reader's unit, so that a draft never fills an input that is in another.
    """
    return _with_unit(signal, shown_unit(QUANTITIES[signal.quantity].dimension)).replace(" ", "_")


def _with_unit(signal: Signal, unit: Unit) -> str:
    return " ".join(filter(None, [signal.quantity, signal.place, unit.plain and f"[{unit.plain}]"]))


def value_field(name: str, signal: Signal, *, required: bool = False) -> Number:
    """An input for a reading, which refuses impossible values."""
    low, high = POSSIBLE[signal.quantity]
    dimension = QUANTITIES[signal.quantity].dimension
    return Number(name, label(signal), dimension, low, high, required=required)
