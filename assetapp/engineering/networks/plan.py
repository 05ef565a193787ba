"""A stored network as the solver takes it: today, with new pumps, or with clean pipes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import TypeVar

from sqlmodel import Session, col, select

from analytics.hydraulics import network as described
from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.duty import Unit
from analytics.hydraulics.fittings import MATERIALS
from analytics.hydraulics.head import G_M_S2
from analytics.hydraulics.network_state import Needs, Solution
from assetapp.engineering.networks.inp import Model, model_of, with_pumps
from assetapp.engineering.networks.models import (
    Network,
    NetworkFile,
    NetworkNode,
    NetworkPipe,
    NetworkPump,
    Part,
    Passage,
)
from assetapp.engineering.systems.layout import Member, member_of
from assetapp.engineering.systems.models import SystemPump

P = TypeVar("P", bound=Part)
_PA_PER_M = CATALOGUE_DENSITY_KG_M3 * G_M_S2


class Case(StrEnum):
    TODAY = "today"
    NEW_PUMPS = "new"
    CLEAN_PIPES = "clean"


def parts_of(session: Session, network: Network, model: type[P]) -> Sequence[P]:
    query = select(model).where(model.network_id == network.id)
    return session.exec(query.order_by(col(model.id))).all()


def pipe_of(pipe: NetworkPipe, start: str, end: str) -> described.Pipe:
    """When clean."""
    material, loss_m, flow = (
        MATERIALS[pipe.material],
        pipe.equipment_loss_m,
        pipe.equipment_flow_m3_s,
    )
    return described.Pipe(
        pipe.name,
        start,
        end,
        pipe.length_m,
        pipe.bore_m,
        material.roughness_m,
        material.hazen_williams_c,
        pipe.loss_k or 0.0,
        loss_m / flow**2 if loss_m and flow else 0.0,
        closed=pipe.passage == Passage.CLOSED,
        check_valve=pipe.passage == Passage.ONE_WAY,
    )


@dataclass(frozen=True)
class Plan:
    """`text` is an imported network's file. `members` has each pump's asset, by the pump's name."""

    record: Network
    text: str | None
    nodes: Sequence[NetworkNode]
    pipes: Sequence[NetworkPipe]
    pumps: Sequence[NetworkPump]
    members: dict[str, Member]

    @classmethod
    def load(cls, session: Session, record: Network) -> "Plan":
        file, pumps = session.get(NetworkFile, record.id), parts_of(session, record, NetworkPump)
        trims = dict(session.exec(select(SystemPump.asset_id, SystemPump.trim)).all())
        return cls(
            record,
            file.text if file else None,
            parts_of(session, record, NetworkNode),
            parts_of(session, record, NetworkPipe),
            pumps,
            {one.name: member_of(session, one.asset, trims.get(one.asset_id, 1)) for one in pumps},
        )

    @cached_property
    def usable(self) -> dict[str, Member]:
        """Any other is left out; or, in an imported network, keeps the file's curve."""
        members = self.members.items()
        return {name: one for name, one in members if one.has_curve and not one.asset.retired}

    @property
    def cases(self) -> list[Case]:
        """Those that differ from today, after it."""
        worn = any(one.head_share < 1 for one in self.usable.values())
        scaled = any(pipe.scale_m for pipe in self.pipes)
        return [Case.TODAY, *[Case.NEW_PUMPS] * worn, *[Case.CLEAN_PIPES] * scaled]

    def model(self, case: Case = Case.TODAY) -> Model:
        units = {
            name: one.as_new if case == Case.NEW_PUMPS else one.today
            for name, one in self.usable.items()
        }
        if self.text is not None:
            return with_pumps(self.text, units)
        names: dict[int | None, str] = {node.id: node.name for node in self.nodes}
        pipes = [
            pipe_of(one, names[one.start_id], names[one.end_id]).scaled(
                0.0 if case == Case.CLEAN_PIPES else one.scale_m or 0.0, *MATERIALS["scaled"]
            )
            for one in self.pipes
        ]
        pumps = [
            described.Pump(
                one.name,
                names[one.start_id],
                names[one.end_id],
                _at_speed(units[one.name], one.speed),
                closed=not one.running,
            )
            for one in self.pumps
            if one.name in units
        ]
        nodes = [_node_of(node) for node in self.nodes]
        return model_of(described.Network(nodes, pipes, pumps, self.record.hazen_williams))

    def needs(self, solution: Solution) -> Needs:
        per_m, nodes = solution.pa_per_m, self.nodes
        return Needs(
            (self.record.least_pressure_pa or 0.0) / per_m,
            {n.name: n.least_pressure_pa / per_m for n in nodes if n.least_pressure_pa is not None},
            {node.name: node.least_flow_m3_s for node in nodes if node.least_flow_m3_s},
            {pipe.name: pipe.least_flow_m3_s for pipe in self.pipes if pipe.least_flow_m3_s},
        )


def _at_speed(unit: Unit, speed: float) -> Unit:
    return replace(unit, speed_ratio=unit.speed_ratio * speed)


def _node_of(node: NetworkNode) -> described.Node:
    flow, pressure_pa = node.outlet_flow_m3_s, node.outlet_pressure_pa
    k_s2_m5 = pressure_pa / _PA_PER_M / flow**2 if flow and pressure_pa else None
    return described.Node(node.name, node.elevation_m, node.source, node.demand_m3_s or 0, k_s2_m5)
