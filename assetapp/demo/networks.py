"""The demo's networks. Resistances are the studies'; each network's notes say what is assumed."""

from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session

from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.networks.models import NetworkNode, NetworkPipe, NetworkPump
from assetapp.engineering.networks.service import save_network, save_part
from assetapp.plant.assets.service import require_asset


class _Pipe(NamedTuple):
    name: str
    start: str
    end: str
    values: Values


class _Pump(NamedTuple):
    tag: str
    start: str
    end: str


class _Network(NamedTuple):
    values: Values
    nodes: dict[str, Values]
    pipes: list[_Pipe]
    pumps: list[_Pump]


class _Floor(NamedTuple):
    riser_s2_m5: float
    branch_s2_m5: float
    demand_m3_s: float
    elevation_m: float


def add_networks(session: Session, now: datetime) -> None:
    _add_network(session, _kiln_cooling(), Stamp(now))
    _add_network(session, _hospital_riser(), Stamp(now))


def _add_network(session: Session, described: _Network, stamp: Stamp) -> None:
    site_id = require_asset(session, described.pumps[0].tag).site_id
    network = save_network(session, None, {**described.values, "site_id": site_id}, stamp)
    node_ids = {}
    for name, values in described.nodes.items():
        node = save_part(session, network, NetworkNode, {"name": name, **values}, stamp)
        node_ids[name] = node.id

    def link(name: str, start: str, end: str) -> Values:
        return {"name": name, "start_id": node_ids[start], "end_id": node_ids[end]}

    for pipe in described.pipes:
        values = link(pipe.name, pipe.start, pipe.end) | pipe.values
        save_part(session, network, NetworkPipe, values, stamp)
    for pump in described.pumps:
        asset = require_asset(session, pump.tag)
        values = link(pump.tag, pump.start, pump.end) | {"asset_id": asset.id}
        save_part(session, network, NetworkPump, values, stamp)


def _resistance(k_s2_m5: float) -> Values:
    """A pipe whose loss is h = k Q², entered as its loss at 1 L/s."""
    return {"equipment_loss_m": k_s2_m5 * 1e-6, "equipment_flow_m3_s": 1e-3}


def _kiln_cooling() -> _Network:
    def scaled(k_s2_m5: float, scale_mm: float) -> Values:
        return _resistance(k_s2_m5) | {"bore_m": 0.0409, "scale_m": scale_mm / 1e3}

    def roller(k_s2_m5: float, scale_mm: float) -> Values:
        return scaled(k_s2_m5, scale_mm) | {"least_flow_m3_s": 2.5762e-3 / 3}

    riser = {"length_m": 97.0, "bore_m": 0.1023, "material": "used steel", "loss_k": 32.0}
    junctions = ("Header", "A", "B", "C", "D", "E")
    return _Network(
        values={
            "name": "Cooling water to the rollers of kiln 1",
            "notes": "The scale, the valves, and that the rollers need equal flows, are assumed.",
        },
        nodes={
            "Main tank": {"elevation_m": -1.0, "source": True},
            "Elevated tank": {"elevation_m": 46.0, "source": True},
            **{name: {"elevation_m": 0.0} for name in junctions},
            "Return": {"elevation_m": 0.0, "source": True},
        },
        pipes=[
            _Pipe("Riser", "Header", "Elevated tank", riser),
            _Pipe("Feed and its valve", "Elevated tank", "A", _resistance(2.325e6)),
            _Pipe("Supply 1", "A", "B", scaled(30894, scale_mm=3)),
            _Pipe("Supply 2", "B", "C", scaled(870640, scale_mm=3)),
            _Pipe("Roller 1", "A", "D", roller(2376000, scale_mm=7)),
            _Pipe("Roller 2", "B", "E", roller(2365600, scale_mm=5)),
            _Pipe("Roller 3", "C", "Return", roller(2347900, scale_mm=4)),
            _Pipe("Return 1", "D", "E", scaled(898790, scale_mm=4)),
            _Pipe("Return 2", "E", "Return", scaled(850450, scale_mm=4)),
        ],
        pumps=[_Pump("MAIN-1", "Main tank", "Header"), _Pump("MAIN-2", "Main tank", "Header")],
    )


def _hospital_riser() -> _Network:
    floors = [
        _Floor(riser_s2_m5=13860, branch_s2_m5=91991, demand_m3_s=0.00082, elevation_m=13.0),
        _Floor(riser_s2_m5=15640, branch_s2_m5=812396, demand_m3_s=0.000448, elevation_m=16.0),
        _Floor(riser_s2_m5=15640, branch_s2_m5=963996, demand_m3_s=0.000414, elevation_m=19.0),
        _Floor(riser_s2_m5=50150, branch_s2_m5=2137670, demand_m3_s=0.000311, elevation_m=22.0),
    ]
    tees: dict[str, Values] = {"Tee 0": {"elevation_m": 0.0, "demand_m3_s": 0.003}}
    outlets: dict[str, Values] = {}
    pipes = []
    for number, floor in enumerate(floors, start=1):
        tee_below = f"Tee {number - 1}"
        tee = f"Tee {number}"
        outlet = f"Floor {number}"
        tees[tee] = {"elevation_m": floor.elevation_m}
        outlets[outlet] = {"elevation_m": floor.elevation_m, "demand_m3_s": floor.demand_m3_s}
        pipes.append(_Pipe(f"Riser {number}", tee_below, tee, _resistance(floor.riser_s2_m5)))
        pipes.append(_Pipe(f"Branch {number}", tee, outlet, _resistance(floor.branch_s2_m5)))
    return _Network(
        values={
            "name": "Hospital, north riser",
            "least_pressure_pa": 2e5,
            "notes": "The least pressure is assumed, and the south side is taken as one demand.",
        },
        nodes={"Cistern": {"elevation_m": -1.0, "source": True}, **tees, **outlets},
        pipes=pipes,
        pumps=[_Pump("P1", "Cistern", "Tee 0")],
    )
