"""A deep supply well, with a line-shaft turbine pump."""

from analytics.signals import Quantity
from assetapp.demo.plants.common import (
    MEASURE_INSULATION,
    MECHANICAL,
    WELLHEAD,
    DemoAsset,
    DemoPlant,
    DemoTask,
    other_asset,
    pump_values,
)
from assetapp.demo.simulation import Service, typical_curve


def supply_well() -> DemoPlant:
    site = {
        "name": "Supply well",
        "time_zone": "America/Mexico_City",
        "altitude_m": 80.0,
        "currency": "MXN",
    }
    sample_sand = DemoTask("Sample the sand content", "3 months", "operator", hours=1)
    well = other_asset("SUPPLY", "Supply well", "well", "100.6 m deep", sample_sand)
    tank = other_asset("TK-800", "Storage tank", "tank", "800 m³")
    return DemoPlant(site, [well, _turbine_pump(well.tag), tank])


def _turbine_pump(well_tag: str) -> DemoAsset:
    values = pump_values(
        power_w=93.2e3,
        motor_efficiency=0.945,
        voltage_v=440,
        current_a=148,
        speed_rpm=1760,
        suction_bore_mm=305,
        discharge_bore_mm=260,
        rated_power_factor=0.875,
        criticality="high",
        suction_level_m=0.0,
        discharge_gauge_height_m=80.8,
        suction_gauge_height_m=None,
    )
    grease = DemoTask("Grease the stuffing box", "1 month", "mechanic", hours=0.5)
    return DemoAsset(
        "TURBINE",
        "Line-shaft turbine pump",
        values,
        tasks=(grease, MEASURE_INSULATION),
        parent_tag=well_tag,
        curve=typical_curve(0.126, head_m=51.2, efficiency=0.79, npshr_m=32),
        service=Service(0.126, daily_swing=0.02, suction_m=49.25),
        quantities=(*WELLHEAD, *MECHANICAL, Quantity.FLOW, Quantity.POWER),
    )
