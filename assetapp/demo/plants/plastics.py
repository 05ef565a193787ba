"""A plastics plant, with one chilled-water pump."""

from assetapp.demo.plants.common import (
    CHECK_ALIGNMENT,
    CHECK_SEAL,
    GREASE,
    DemoAsset,
    DemoPlant,
    DemoTask,
    other_asset,
    pump_values,
)
from assetapp.demo.simulation import Fault, Service, typical_curve


def plastics_plant() -> DemoPlant:
    site = {
        "name": "Plastics plant",
        "time_zone": "America/Havana",
        "altitude_m": 0.0,
        "currency": "CUP (2011)",
        "energy_price_per_kwh": 0.025,
    }
    check_hardness = DemoTask("Check the outlet hardness", "1 month", "operator", hours=0.5)
    assets = [
        _process_pump(),
        other_asset("CHILLER", "Chiller", "other", "CHAWT-1602 A"),
        other_asset("TK-PIT", "Chilled-water pit", "tank", "30 m³"),
        other_asset("SOFTENER", "Ion-exchange softener", "other", "85 L of resin", check_hardness),
    ]
    return DemoPlant(site, assets)


def _process_pump() -> DemoAsset:
    values = pump_values(
        power_w=37e3,
        motor_efficiency=0.85,
        voltage_v=440,
        current_a=66,
        speed_rpm=1750,
        suction_bore_mm=150,
        discharge_bore_mm=100,
        model="K 160/30 T2",
        criticality="high",
    )
    # The 100 mm main holds the pump to this flow, well short of its catalogue point.
    # Scale grows in the main, so the flow slides back along the pump's curve.
    service = Service(
        0.0287, daily_swing=0.02, suction_m=-4.5, water_c=15, demand=Fault(-0.1, begins=300)
    )
    return DemoAsset(
        "PROCESS",
        "Chilled-water pump",
        values,
        tasks=(GREASE, CHECK_ALIGNMENT, CHECK_SEAL),
        curve=typical_curve(0.0444, head_m=30, efficiency=0.70, npshr_m=3.5, shut_off=37.912 / 30),
        service=service,
    )
