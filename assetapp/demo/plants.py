"""The four installations, from published engineering studies of each.

Powers, speeds and most duty points are the studies' own. None gives full curves, gauge positions,
time zones or readings over time: those are assumed or simulated, as are the gaps in the nameplates,
the plans' intervals and the cost of an overhaul.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy.constants import hp

from analytics.hydraulics.curves import CurvePoint
from analytics.signals import Quantity
from assetapp.core.values.fields import Values
from assetapp.demo.simulation import Fault, Service, typical_curve

_HYDRAULIC = (Quantity.FLOW, Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE)
_MECHANICAL = (Quantity.CURRENT, Quantity.VIBRATION, Quantity.BEARING_TEMPERATURE)
_SENSORS = (*_HYDRAULIC, *_MECHANICAL, Quantity.POWER, Quantity.LIQUID_TEMPERATURE)
_HANDHELD = (*_HYDRAULIC, *_MECHANICAL)
_WELLHEAD = (Quantity.DISCHARGE_PRESSURE, Quantity.LEVEL, Quantity.CURRENT)
WEEKLY_H = 168


@dataclass(frozen=True)
class Task:
    title: str
    every: str
    trade: str
    hours: float
    basis: str = "fixed"
    checklist: str = ""
    parts: str = ""


@dataclass(frozen=True)
class Item:
    """An asset. With a `service`, it is read every `every_h` hours."""

    tag: str
    name: str
    values: Values
    tasks: Sequence[Task] = ()
    parent: str | None = None
    curve: Sequence[CurvePoint] = ()
    service: Service | None = None
    channels: Sequence[Quantity] = _SENSORS
    every_h: int = 4


@dataclass(frozen=True)
class Plant:
    site: Values
    items: Sequence[Item]


_GREASE = Task(
    "Grease the bearings", "2000 h or 4 months", "mechanic", 0.5, "floating", "Wipe the nipples"
)
_ALIGN = Task(
    "Check the pump-to-motor alignment",
    "6 months",
    "mechanic",
    2,
    checklist="Check the holding-down bolts\nMeasure offset and angle\nRefit the coupling guard",
)
_IMPELLER = Task("Inspect the impeller and wear rings", "1 year", "mechanic", 8)
_SEAL = Task("Check the mechanical seal", "6 months", "mechanic", 1)
_INSULATION = Task("Measure the winding insulation", "6 months", "electrician", 1)
_ASSUMED = "The curve is assumed, through the published duty point."


def _pump(
    power_w: float,
    efficiency: float,
    volts: float,
    amps: float,
    rpm: float,
    bores_mm: tuple[float, float],
    **more: object,
) -> Values:
    return {
        "motor_power_w": power_w,
        "motor_efficiency": efficiency,
        "rated_voltage_v": float(volts),
        "rated_current_a": float(amps),
        "rated_speed_rpm": float(rpm),
        "rated_frequency_hz": 60.0,
        "suction_bore_m": bores_mm[0] / 1e3,
        "discharge_bore_m": bores_mm[1] / 1e3,
        "suction_gauge_height_m": 0.2,
        "discharge_gauge_height_m": 0.6,
        "liquid_temperature_c": 20.0,
        "notes": _ASSUMED,
        **more,
    }


def _other(tag: str, name: str, kind: str, notes: str, *tasks: Task) -> Item:
    return Item(tag, name, {"type": kind, "notes": notes}, tasks)


def _cement() -> Plant:
    main = _pump(34e3, 0.947, 220, 107, 3500, (100, 80), maker="KSB", model="Etanorm 65-200")
    main_curve = typical_curve(47.5 / 3600, 76, 0.54, 1.5, shut_off=80 / 76)
    main_duty = Service(47.5 / 3600, suction_m=-4.3)
    spray = _pump(70 * hp, 0.93, 440, 84, 3560, (65, 50), maker="Sterling", model="MSLA 0506")
    spray_curve = typical_curve(21 / 3600, 376, 0.55, 3.5, shut_off=1.08)
    spray_filter = Task("Clean the suction filter", "1 month", "operator", 1, parts="1 x FLT-750")
    high, standby = {"criticality": "high"}, {"duty": "standby"}

    def main_pump(number: int, values: Values, service: Service) -> Item:
        tasks = (_GREASE, _ALIGN, _IMPELLER)
        return Item(
            f"MAIN-{number}", f"Main pump {number}", main | values, tasks, None, main_curve, service
        )

    def spray_pump(number: int, values: Values, service: Service) -> Item:
        name = f"Tower {(number + 1) // 2} spray pump"
        return Item(
            f"SPRAY-{number}",
            name,
            spray | values,
            (spray_filter, _ALIGN),
            None,
            spray_curve,
            service,
        )

    def well(
        number: int, model: str, power_hp: float, volts: int, amps: int, duty: tuple[float, float]
    ) -> list[Item]:
        flow_m3_s, head_m = duty[0] / 1e3, duty[1]
        values = _pump(
            power_hp * hp, 0.82, volts, amps, 3450, (100, 80), maker="Famoven", model=model
        )
        values |= {
            "service_factor": 1.15,
            "suction_level_m": 0.0,
            "discharge_gauge_height_m": 20.0,
            "suction_gauge_height_m": None,
        }
        curve, service = typical_curve(flow_m3_s, head_m, 0.67, 3), Service(flow_m3_s, suction_m=6)
        bore = _other(f"BORE-{number}", f"Well {number}", "well", "")
        pump = Item(
            f"WELL-{number}",
            f"Well {number} pump",
            values,
            (_INSULATION,),
            bore.tag,
            curve,
            service,
        )
        return [bore, replace(pump, channels=_WELLHEAD, every_h=WEEKLY_H)]

    by_hand = [
        main_pump(3, standby, main_duty),
        main_pump(4, standby, main_duty),
        spray_pump(2, standby, Service(15.9 / 3600, 0.02, suction_m=1.5)),
        spray_pump(4, standby, Service(21 / 3600, suction_m=1.5)),
    ]
    site = {"name": "Cement plant", "time_zone": "America/Caracas", "altitude_m": 0.0}
    return Plant(
        site | {"currency": "Bs (2002)", "energy_price_per_kwh": 48.0},
        [
            main_pump(
                1, high | {"overhaul_cost": 1.5e6}, replace(main_duty, wear=Fault(0.075, 190))
            ),
            main_pump(2, high, replace(main_duty, bearing=Fault(5.8, 130, 75))),
            spray_pump(1, high, Service(16.5 / 3600, 0.02, suction_m=1.5)),
            spray_pump(3, high, Service(21 / 3600, suction_m=1.5, blockage=Fault(8.7, 28))),
            *(replace(item, channels=_HANDHELD, every_h=WEEKLY_H) for item in by_hand),
            *well(1, "1006-L5", 10, 220, 27, (9.5, 50)),
            *well(4, "756-CL3", 7.5, 220, 30, (11.39, 30.5)),
            *well(6, "756-CL3", 7.5, 420, 13, (12.08, 30.7)),
            _other("TK-MAIN", "Main tank", "tank", "549.5 m³"),
            _other("TK-TOWER", "Tower tank", "tank", "50 m³"),
            _other(
                "RISER",
                "Main riser",
                "pipe",
                "100 m of 4 in schedule 40 steel",
                Task(
                    "Measure the flow and compare with design, for scale", "3 months", "operator", 2
                ),
            ),
            _other(
                "V-TOPUP",
                "Tower tank top-up valve",
                "valve",
                "",
                Task("Stroke the valve", "1 month", "operator", 0.25),
            ),
        ],
    )


def _chilled_water() -> Plant:
    values = _pump(37e3, 0.85, 440, 66, 1750, (150, 100), model="K 160/30 T2", criticality="high")
    curve = typical_curve(0.0444, 30, 0.70, 3.5, shut_off=37.912 / 30)
    # The 100 mm main holds the pump to this flow, well short of its catalogue point.
    # Its scale grows, so the flow slides back along the pump's curve.
    service = Service(0.0287, 0.02, suction_m=-4.5, water_c=15, demand=Fault(-0.1, 300))
    site = {"name": "Plastics plant", "time_zone": "America/Havana", "altitude_m": 0.0}
    return Plant(
        site | {"currency": "CUP (2011)", "energy_price_per_kwh": 0.025},
        [
            Item(
                "PROCESS",
                "Chilled-water pump",
                values,
                (_GREASE, _ALIGN, _SEAL),
                None,
                curve,
                service,
            ),
            _other("CHILLER", "Chiller", "other", "CHAWT-1602 A"),
            _other("TK-PIT", "Chilled-water pit", "tank", "30 m³"),
            _other(
                "SOFTENER",
                "Ion-exchange softener",
                "other",
                "85 L of resin",
                Task("Check the outlet hardness", "1 month", "operator", 0.5),
            ),
        ],
    )


def _hospital() -> Plant:
    duty = _pump(
        18.64e3, 0.9, 460, 29.5, 3500, (100, 100), criticality="high", least_flow_share=0.5
    )
    duty |= {
        "most_flow_share": 1.3,
        "notes": "Head is the maker's; efficiency and NPSHr are assumed.",
    }
    heads = [CurvePoint(flow / 3600, head) for flow, head in ((0, 126), (10.08, 120), (19.08, 90))]
    rest = [replace(point, head_m=None) for point in typical_curve(15 / 3600, 105, 0.48, 1.5)]
    service = Service(13.5 / 3600, 0.3, suction_m=-1.1, water_c=16, bearing=Fault(7.6, 55))
    spare = _pump(
        37.28e3, 0.9, 460, 58, 3450, (100, 100), duty="standby", notes="The curve is assumed."
    )
    spare_curve, spare_duty = (
        typical_curve(20 / 3600, 150, 0.45, 2),
        Service(18 / 3600, suction_m=-1.1),
    )
    exercise = Task("Exercise the standby pump", "1 month", "operator", 0.5)
    site = {"name": "Regional hospital", "time_zone": "America/Guayaquil", "altitude_m": 1995.0}
    return Plant(
        site | {"currency": "USD", "energy_price_per_kwh": 0.1, "labour_rate_per_h": 2.5},
        [
            Item(
                "P1",
                "Booster pump 1",
                duty,
                (_GREASE, _SEAL, _ALIGN),
                None,
                [*heads, *rest],
                service,
            ),
            Item(
                "P1-M",
                "Booster pump 1 motor",
                {"type": "motor", "model": "256JP"},
                (_INSULATION,),
                "P1",
            ),
            *(
                Item(
                    f"P{n}",
                    f"Booster pump {n}",
                    spare,
                    (exercise,),
                    None,
                    spare_curve,
                    spare_duty,
                    _HANDHELD,
                    WEEKLY_H,
                )
                for n in (2, 3)
            ),
            _other(
                "CISTERN",
                "Cistern",
                "tank",
                "227 m³",
                Task("Clean and disinfect", "6 months", "operator", 8),
            ),
        ],
    )


def _deep_well() -> Plant:
    values = _pump(
        93.2e3, 0.945, 440, 148, 1760, (305, 260), rated_power_factor=0.875, criticality="high"
    )
    values |= {
        "suction_level_m": 0.0,
        "discharge_gauge_height_m": 80.8,
        "suction_gauge_height_m": None,
    }
    tasks = (Task("Grease the stuffing box", "1 month", "mechanic", 0.5), _INSULATION)
    curve, service = typical_curve(0.126, 51.2, 0.79, 32), Service(0.126, 0.02, suction_m=49.25)
    pump = Item("TURBINE", "Line-shaft turbine pump", values, tasks, "SUPPLY", curve, service)
    site = {"name": "Supply well", "time_zone": "America/Mexico_City", "altitude_m": 80.0}
    return Plant(
        site | {"currency": "MXN"},
        [
            _other(
                "SUPPLY",
                "Supply well",
                "well",
                "100.6 m deep",
                Task("Sample the sand content", "3 months", "operator", 1),
            ),
            replace(pump, channels=(*_WELLHEAD, *_MECHANICAL, Quantity.FLOW, Quantity.POWER)),
            _other("TK-800", "Storage tank", "tank", "800 m³"),
        ],
    )


PLANTS = (_cement(), _chilled_water(), _hospital(), _deep_well())
