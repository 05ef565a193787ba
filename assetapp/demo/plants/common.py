"""How a demo plant is described, and the instruments and tasks that the plants share."""

from collections.abc import Sequence
from dataclasses import dataclass

from analytics.hydraulics.curves import CurvePoint
from analytics.signals import Quantity
from assetapp.core.values.fields import Values
from assetapp.demo.simulation import Service
from assetapp.maintenance.plans.models import Basis

# The quantities that each set of instruments reads.
_HYDRAULIC = (Quantity.FLOW, Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE)
MECHANICAL = (Quantity.CURRENT, Quantity.VIBRATION, Quantity.BEARING_TEMPERATURE)
HANDHELD = (*_HYDRAULIC, *MECHANICAL)
WELLHEAD = (Quantity.DISCHARGE_PRESSURE, Quantity.LEVEL, Quantity.CURRENT)
_SENSORS = (*_HYDRAULIC, *MECHANICAL, Quantity.POWER, Quantity.LIQUID_TEMPERATURE)


@dataclass(frozen=True)
class DemoTask:
    """A task that becomes a maintenance plan."""

    title: str
    every: str
    trade: str
    hours: float
    basis: Basis = Basis.FIXED
    checklist: str = ""
    parts: str = ""
    lubricates: bool = False


@dataclass(frozen=True)
class DemoAsset:
    """An asset. If it has a `service`, a year of readings of its `quantities` is simulated."""

    tag: str
    name: str
    values: Values
    tasks: Sequence[DemoTask] = ()
    parent_tag: str | None = None
    curve: Sequence[CurvePoint] = ()
    service: Service | None = None
    quantities: Sequence[Quantity] = _SENSORS
    read_by_hand: bool = False


@dataclass(frozen=True)
class DemoPlant:
    site: Values
    assets: Sequence[DemoAsset]


GREASE = DemoTask(
    "Grease the bearings",
    "2000 h or 4 months",
    "mechanic",
    hours=0.5,
    basis=Basis.FLOATING,
    checklist="Wipe the nipples",
    lubricates=True,
)
CHECK_ALIGNMENT = DemoTask(
    "Check the pump-to-motor alignment",
    "6 months",
    "mechanic",
    hours=2,
    checklist="Check the holding-down bolts\nMeasure offset and angle\nRefit the coupling guard",
)
CHECK_SEAL = DemoTask("Check the mechanical seal", "6 months", "mechanic", hours=1)
MEASURE_INSULATION = DemoTask("Measure the winding insulation", "6 months", "electrician", hours=1)


def pump_values(
    *,
    power_w: float,
    motor_efficiency: float,
    voltage_v: float,
    current_a: float,
    speed_rpm: float,
    suction_bore_mm: float,
    discharge_bore_mm: float,
    **other_values: object,
) -> Values:
    """A pump's nameplate, with what is assumed of every pump unless `other_values` replaces it."""
    return {
        "motor_power_w": power_w,
        "motor_efficiency": motor_efficiency,
        "rated_voltage_v": float(voltage_v),
        "rated_current_a": float(current_a),
        "rated_speed_rpm": float(speed_rpm),
        "rated_frequency_hz": 60.0,
        "suction_bore_m": suction_bore_mm / 1e3,
        "discharge_bore_m": discharge_bore_mm / 1e3,
        "suction_gauge_height_m": 0.2,
        "discharge_gauge_height_m": 0.6,
        "liquid_temperature_c": 20.0,
        "notes": "The curve is assumed, through the published duty point.",
        **other_values,
    }


def other_asset(
    tag: str, name: str, asset_type: str, notes: str = "", task: DemoTask | None = None
) -> DemoAsset:
    """An asset that is not a pump, and has no readings."""
    return DemoAsset(tag, name, {"type": asset_type, "notes": notes}, [task] if task else [])
