"""A cement plant, with main pumps, spray pumps and wells."""

from dataclasses import replace

from scipy.constants import hp

from assetapp.core.values.fields import Values
from assetapp.demo.plants.common import (
    CHECK_ALIGNMENT,
    GREASE,
    HANDHELD,
    MEASURE_INSULATION,
    WELLHEAD,
    DemoAsset,
    DemoPlant,
    DemoTask,
    other_asset,
    pump_values,
)
from assetapp.demo.simulation import Fault, Service, typical_curve

_CRITICAL: Values = {"criticality": "high"}
_STANDBY: Values = {"duty": "standby"}
_MAIN_SERVICE = Service(47.5 / 3600, suction_m=-4.3)


def cement_plant() -> DemoPlant:
    site = {
        "name": "Cement plant",
        "time_zone": "America/Caracas",
        "altitude_m": 0.0,
        "currency": "Bs (2002)",
        "energy_price_per_kwh": 48.0,
    }
    return DemoPlant(site, [*_duty_pumps(), *_standby_pumps(), *_wells(), *_other_assets()])


def _duty_pumps() -> list[DemoAsset]:
    """The pumps that have sensors. Three of them have a fault."""
    wearing = replace(_MAIN_SERVICE, wear=Fault(0.075, begins=190))
    bearing_was_renewed = replace(_MAIN_SERVICE, bearing=Fault(5.8, begins=130, ends=75))
    healthy = Service(16.5 / 3600, daily_swing=0.02, suction_m=1.5)
    filter_clogging = Service(21 / 3600, suction_m=1.5, blockage=Fault(8.7, begins=28))
    return [
        _main_pump(1, _CRITICAL | {"overhaul_cost": 1.5e6}, wearing),
        _main_pump(2, _CRITICAL, bearing_was_renewed),
        _spray_pump(1, _CRITICAL, healthy),
        _spray_pump(3, _CRITICAL, filter_clogging),
    ]


def _standby_pumps() -> list[DemoAsset]:
    pumps = [
        _main_pump(3, _STANDBY, _MAIN_SERVICE),
        _main_pump(4, _STANDBY, _MAIN_SERVICE),
        _spray_pump(2, _STANDBY, Service(15.9 / 3600, daily_swing=0.02, suction_m=1.5)),
        _spray_pump(4, _STANDBY, Service(21 / 3600, suction_m=1.5)),
    ]
    return [replace(pump, quantities=HANDHELD, read_by_hand=True) for pump in pumps]


def _main_pump(number: int, values: Values, service: Service) -> DemoAsset:
    nameplate = pump_values(
        power_w=34e3,
        motor_efficiency=0.947,
        voltage_v=220,
        current_a=107,
        speed_rpm=3500,
        suction_bore_mm=100,
        discharge_bore_mm=80,
        maker="KSB",
        model="Etanorm 65-200",
    )
    inspect = DemoTask("Inspect the impeller and wear rings", "1 year", "mechanic", hours=8)
    return DemoAsset(
        f"MAIN-{number}",
        f"Main pump {number}",
        nameplate | values,
        tasks=(GREASE, CHECK_ALIGNMENT, inspect),
        curve=typical_curve(47.5 / 3600, head_m=76, efficiency=0.54, npshr_m=1.5, shut_off=80 / 76),
        service=service,
    )


def _spray_pump(number: int, values: Values, service: Service) -> DemoAsset:
    nameplate = pump_values(
        power_w=70 * hp,
        motor_efficiency=0.93,
        voltage_v=440,
        current_a=84,
        speed_rpm=3560,
        suction_bore_mm=65,
        discharge_bore_mm=50,
        maker="Sterling",
        model="MSLA 0506",
    )
    clean = DemoTask(
        "Clean the suction filter", "1 month", "operator", hours=1, parts="1 x FLT-750"
    )
    tower = (number + 1) // 2  # Each tower has two pumps.
    return DemoAsset(
        f"SPRAY-{number}",
        f"Tower {tower} spray pump",
        nameplate | values,
        tasks=(clean, CHECK_ALIGNMENT),
        curve=typical_curve(21 / 3600, head_m=376, efficiency=0.55, npshr_m=3.5, shut_off=1.08),
        service=service,
    )


def _wells() -> list[DemoAsset]:
    return [
        *_well(1, "1006-L5", power_hp=10, voltage_v=220, current_a=27, flow_l_s=9.5, head_m=50),
        *_well(
            4, "756-CL3", power_hp=7.5, voltage_v=220, current_a=30, flow_l_s=11.39, head_m=30.5
        ),
        *_well(
            6, "756-CL3", power_hp=7.5, voltage_v=420, current_a=13, flow_l_s=12.08, head_m=30.7
        ),
    ]


def _well(
    number: int,
    model: str,
    *,
    power_hp: float,
    voltage_v: float,
    current_a: float,
    flow_l_s: float,
    head_m: float,
) -> list[DemoAsset]:
    """A well, and the submersible pump in it."""
    well = other_asset(f"BORE-{number}", f"Well {number}", "well")
    values = pump_values(
        power_w=power_hp * hp,
        motor_efficiency=0.82,
        voltage_v=voltage_v,
        current_a=current_a,
        speed_rpm=3450,
        suction_bore_mm=100,
        discharge_bore_mm=80,
        maker="Famoven",
        model=model,
        service_factor=1.15,
        suction_level_m=0.0,
        discharge_gauge_height_m=20.0,
        suction_gauge_height_m=None,
    )
    flow_m3_s = flow_l_s / 1e3
    pump = DemoAsset(
        f"WELL-{number}",
        f"Well {number} pump",
        values,
        tasks=[MEASURE_INSULATION],
        parent_tag=well.tag,
        curve=typical_curve(flow_m3_s, head_m, efficiency=0.67, npshr_m=3),
        service=Service(flow_m3_s, suction_m=6),
        quantities=WELLHEAD,
        read_by_hand=True,
    )
    return [well, pump]


def _other_assets() -> list[DemoAsset]:
    check_scale = DemoTask(
        "Measure the flow and compare with design, for scale", "3 months", "operator", hours=2
    )
    stroke = DemoTask("Stroke the valve", "1 month", "operator", hours=0.25)
    return [
        other_asset("TK-MAIN", "Main tank", "tank", "549.5 m³"),
        other_asset("TK-TOWER", "Tower tank", "tank", "50 m³"),
        other_asset("RISER", "Main riser", "pipe", "100 m of 4 in schedule 40 steel", check_scale),
        other_asset("V-TOPUP", "Tower tank top-up valve", "valve", task=stroke),
    ]
