"""A hospital's booster station, with a duty pump and two standby pumps."""

from dataclasses import replace

from analytics.hydraulics.curves import CurvePoint
from assetapp.demo.plants.common import (
    CHECK_ALIGNMENT,
    CHECK_SEAL,
    GREASE,
    HANDHELD,
    MEASURE_INSULATION,
    DemoAsset,
    DemoPlant,
    DemoTask,
    other_asset,
    pump_values,
)
from assetapp.demo.simulation import Fault, Service, typical_curve


def hospital() -> DemoPlant:
    site = {
        "name": "Regional hospital",
        "time_zone": "America/Guayaquil",
        "altitude_m": 1995.0,
        "currency": "USD",
        "energy_price_per_kwh": 0.1,
        "labour_rate_per_h": 2.5,
    }
    motor = DemoAsset(
        "P1-M",
        "Booster pump 1 motor",
        {"type": "motor", "model": "256JP"},
        tasks=[MEASURE_INSULATION],
        parent_tag="P1",
    )
    disinfect = DemoTask("Clean and disinfect", "6 months", "operator", hours=8)
    cistern = other_asset("CISTERN", "Cistern", "tank", "227 m³", disinfect)
    return DemoPlant(site, [_duty_pump(), motor, _standby_pump(2), _standby_pump(3), cistern])


def _duty_pump() -> DemoAsset:
    """The pump that has sensors. Its bearing is failing."""
    values = pump_values(
        power_w=18.64e3,
        motor_efficiency=0.9,
        voltage_v=460,
        current_a=29.5,
        speed_rpm=3500,
        suction_bore_mm=100,
        discharge_bore_mm=100,
        criticality="high",
        least_flow_share=0.5,
        most_flow_share=1.3,
        notes="Head is the maker's; efficiency and NPSHr are assumed.",
    )
    makers_heads = [
        CurvePoint(0.0, head_m=126),
        CurvePoint(10.08 / 3600, head_m=120),
        CurvePoint(19.08 / 3600, head_m=90),
    ]
    typical = typical_curve(15 / 3600, head_m=105, efficiency=0.48, npshr_m=1.5)
    efficiency_and_npshr = [replace(point, head_m=None) for point in typical]
    return DemoAsset(
        "P1",
        "Booster pump 1",
        values,
        tasks=(GREASE, CHECK_SEAL, CHECK_ALIGNMENT),
        curve=[*makers_heads, *efficiency_and_npshr],
        service=Service(
            13.5 / 3600, daily_swing=0.3, suction_m=-1.1, water_c=16, bearing=Fault(7.6, begins=55)
        ),
    )


def _standby_pump(number: int) -> DemoAsset:
    values = pump_values(
        power_w=37.28e3,
        motor_efficiency=0.9,
        voltage_v=460,
        current_a=58,
        speed_rpm=3450,
        suction_bore_mm=100,
        discharge_bore_mm=100,
        duty="standby",
        notes="The curve is assumed.",
    )
    return DemoAsset(
        f"P{number}",
        f"Booster pump {number}",
        values,
        tasks=[DemoTask("Exercise the standby pump", "1 month", "operator", hours=0.5)],
        curve=typical_curve(20 / 3600, head_m=150, efficiency=0.45, npshr_m=2),
        service=Service(18 / 3600, suction_m=-1.1),
        quantities=HANDHELD,
        read_by_hand=True,
    )
