"""The demo's pipework. Sizes, lengths and levels are the studies' where they give them."""

from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session

from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.systems.models import Control, Side
from assetapp.engineering.systems.service import save_section, save_system
from assetapp.plant.assets.service import require_asset


class _System(NamedTuple):
    pump_tags: list[str]
    values: Values
    sections: list[Values]


_SYSTEMS = [
    _System(
        pump_tags=["PROCESS"],
        values={
            "name": "Chilled water to the production hall",
            "suction_level_m": -3.0,
            "delivery_level_m": 3.0,
            "required_flow_m3_s": 104.6 / 3600,
            "notes": "The static head and the total resistance are the study's. How the resistance "
            "divides among the sections is assumed.",
        },
        sections=[
            {
                "name": "Suction from the pit",
                "side": Side.COMMON_SUCTION,
                "length_m": 6.0,
                "nominal_in": 6.0,
                "material": "scaled",
                "loss_k": 3.2,
                "fittings": {"foot_valve": 1, "elbow_90": 1, "gate_valve": 1},
            },
            {
                "name": "Main",
                "length_m": 58.6,
                "bore_m": 0.1,
                "material": "scaled",
                "fittings": {
                    "elbow_90": 6,
                    "gate_valve": 2,
                    "swing_check_valve": 1,
                    "tee_branch": 1,
                },
            },
            {
                "name": "Branch to a machine",
                "length_m": 18.7,
                "bore_m": 0.0508,
                "material": "scaled",
                "fittings": {"elbow_90": 4, "gate_valve": 2, "tee_branch": 1, "exit": 1},
                "copies": 10,
                "equipment_loss_m": 1.5,
                "equipment_flow_m3_s": 0.0029,
            },
        ],
    ),
    _System(
        pump_tags=["P1", "P2", "P3"],
        values={
            "name": "Hospital booster station",
            "control": Control.DEMAND,
            "suction_level_m": -1.0,
            "delivery_level_m": 22.0,
            "delivery_pressure_pa": 6.9e5,
            "required_flow_m3_s": 0.00504,
            "notes": "The pressure that is held and the height of the top floor are assumed.",
        },
        sections=[
            {
                "name": "Suction",
                "side": Side.COMMON_SUCTION,
                "length_m": 3.0,
                "bore_m": 0.2032,
                "material": "galvanised steel",
                "fittings": {"entrance": 1, "elbow_90": 1},
            },
            {
                "name": "Pump's valves",
                "side": Side.DISCHARGE,
                "length_m": 1.0,
                "nominal_in": 4.0,
                "material": "galvanised steel",
                "fittings": {"butterfly_valve": 2},
            },
            {
                "name": "Trunk main",
                "length_m": 70.0,
                "bore_m": 0.1016,
                "roughness_m": 1e-4,
                "material": "galvanised steel",
                "loss_k": 3.0,
                "fittings": {"globe_valve": 1, "swing_check_valve": 1, "elbow_90": 6},
            },
        ],
    ),
    _System(
        pump_tags=["MAIN-1", "MAIN-2", "MAIN-3", "MAIN-4"],
        values={
            "name": "Main pumps to the elevated tanks",
            "control": Control.DEMAND,
            "suction_level_m": -1.0,
            "delivery_level_m": 46.0,
            "required_flow_m3_s": 95 / 3600,
            "notes": "That the tanks' inlet valves set the flow is assumed.",
        },
        sections=[
            {
                "name": "Suction",
                "side": Side.SUCTION,
                "length_m": 3.0,
                "nominal_in": 4.0,
                "material": "used steel",
                "fittings": {"foot_valve": 1, "elbow_90": 1},
            },
            {
                "name": "Riser",
                "length_m": 97.0,
                "nominal_in": 4.0,
                "material": "used steel",
                "loss_k": 0.59,
                "fittings": {
                    "elbow_90": 13,
                    "elbow_45": 2,
                    "tee_branch": 1,
                    "swing_check_valve": 2,
                    "gate_valve": 2,
                    "exit": 1,
                },
            },
        ],
    ),
    _System(
        pump_tags=["TURBINE"],
        values={
            "name": "Supply well to the storage tank",
            "suction_level_m": 58.25,
            "delivery_level_m": 91.25,
            "specific_capacity_m2_s": 0.014,
            "required_flow_m3_s": 0.126,
            "notes": "The loss in the discharge head is assumed.",
        },
        sections=[
            {
                "name": "Column and main",
                "length_m": 136.47,
                "bore_m": 0.26035,
                "loss_k": 21.0,
                "fittings": {
                    "gate_valve": 1,
                    "swing_check_valve": 1,
                    "elbow_90": 1,
                    "elbow_45": 4,
                    "exit": 1,
                },
            },
        ],
    ),
]


def add_systems(session: Session, now: datetime) -> None:
    stamp = Stamp(now)
    for described in _SYSTEMS:
        # Every pump has its full impeller.
        trims = {require_asset(session, tag).id: 1.0 for tag in described.pump_tags}
        system = save_system(session, None, described.values, trims, stamp)
        for section in described.sections:
            save_section(session, system, None, section, stamp)
