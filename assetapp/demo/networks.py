"""The demo's networks. Resistances are the studies'; each network's notes say what is assumed."""

from datetime import datetime

from sqlmodel import Session

from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.networks.models import NetworkNode, NetworkPipe, NetworkPump
from assetapp.engineering.networks.service import save_network, save_part
from assetapp.plant.assets.service import require_asset


def _losing(k_s2_m5: float, **more: object) -> Values:
    return {"equipment_loss_m": k_s2_m5 * 1e-6, "equipment_flow_m3_s": 1e-3, **more}


def _scaled(k_s2_m5: float, scale_mm: float, **more: object) -> Values:
    return _losing(k_s2_m5, bore_m=0.0409, scale_m=scale_mm / 1e3, **more)


def _at(elevation_m: float, **more: object) -> Values:
    return {"elevation_m": elevation_m, **more}


_ROLLER = {"least_flow_m3_s": 2.5762e-3 / 3}
_FLOORS = [
    (13860, 91991, 0.00082, 13.0),
    (15640, 812396, 0.000448, 16.0),
    (15640, 963996, 0.000414, 19.0),
    (50150, 2137670, 0.000311, 22.0),
]
# fmt: off
_KILN = (
    {"name": "Cooling water to the rollers of kiln 1",
     "notes": "The scale, the valves, and that the rollers need equal flows, are assumed."},
    {"Main tank": _at(-1.0, source=True), "Elevated tank": _at(46.0, source=True),
     **{name: _at(0.0) for name in ("Header", *"ABCDE")}, "Return": _at(0.0, source=True)},
    [("Riser", "Header", "Elevated tank",
      {"length_m": 97.0, "bore_m": 0.1023, "material": "used steel", "loss_k": 32.0}),
     ("Feed and its valve", "Elevated tank", "A", _losing(2.325e6)),
     ("Supply 1", "A", "B", _scaled(30894, 3)), ("Supply 2", "B", "C", _scaled(870640, 3)),
     ("Roller 1", "A", "D", _scaled(2376000, 7, **_ROLLER)),
     ("Roller 2", "B", "E", _scaled(2365600, 5, **_ROLLER)),
     ("Roller 3", "C", "Return", _scaled(2347900, 4, **_ROLLER)),
     ("Return 1", "D", "E", _scaled(898790, 4)), ("Return 2", "E", "Return", _scaled(850450, 4))],
    [(tag, "Main tank", "Header") for tag in ("MAIN-1", "MAIN-2")],
)
_HOSPITAL = (
    {"name": "Hospital, north riser", "least_pressure_pa": 2e5,
     "notes": "The least pressure is assumed, and the south side is taken as one demand."},
    {"Cistern": _at(-1.0, source=True), "Tee 0": _at(0.0, demand_m3_s=0.003),
     **{f"Tee {n}": _at(z) for n, (*_k, z) in enumerate(_FLOORS, 1)},
     **{f"Floor {n}": _at(z, demand_m3_s=flow) for n, (*_k, flow, z) in enumerate(_FLOORS, 1)}},
    [pipe for n, (riser, branch, *_rest) in enumerate(_FLOORS, 1) for pipe in (
        (f"Riser {n}", f"Tee {n - 1}", f"Tee {n}", _losing(riser)),
        (f"Branch {n}", f"Tee {n}", f"Floor {n}", _losing(branch)))],
    [("P1", "Cistern", "Tee 0")],
)
# fmt: on


def add_networks(session: Session, now: datetime) -> None:
    for values, nodes, pipes, pumps in (_KILN, _HOSPITAL):
        _add(session, Stamp(now), values, nodes, pipes, pumps)


def _add(
    session: Session,
    stamp: Stamp,
    values: Values,
    nodes: dict[str, Values],
    pipes: list[tuple[str, str, str, Values]],
    pumps: list[tuple[str, str, str]],
) -> None:
    site_id = require_asset(session, pumps[0][0]).site_id
    network = save_network(session, None, {**values, "site_id": site_id}, stamp)
    ids = {
        name: save_part(session, network, NetworkNode, {"name": name, **more}, stamp).id
        for name, more in nodes.items()
    }
    links = [(NetworkPipe, *pipe) for pipe in pipes] + [
        (NetworkPump, tag, start, end, {"asset_id": require_asset(session, tag).id})
        for tag, start, end in pumps
    ]
    for model, name, start, end, more in links:
        ends = {"start_id": ids[start], "end_id": ids[end]}
        save_part(session, network, model, {"name": name, **ends, **more}, stamp)
