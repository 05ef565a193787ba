"""A stored network as the solver takes it: today, with new pumps, or with clean pipes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import TypeVar

from sqlmodel import Session, col, select

from analytics.hydraulics import network as hydraulic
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

PartT = TypeVar("PartT", bound=Part)
_PA_PER_M = CATALOGUE_DENSITY_KG_M3 * G_M_S2


class Case(StrEnum):
    """The state in which a network is solved."""

    TODAY = "today"
    NEW_PUMPS = "new"
    CLEAN_PIPES = "clean"


def parts_of(session: Session, network: Network, model: type[PartT]) -> Sequence[PartT]:
    """A network's nodes, pipes or pumps, in the order in which they were added."""
    query = select(model).where(model.network_id == network.id)
    return session.exec(query.order_by(col(model.id))).all()


def clean_pipe(pipe: NetworkPipe, start: str, end: str) -> hydraulic.Pipe:
    """A stored pipe as the solver takes it, without its scale, between the nodes named."""
    material = MATERIALS[pipe.material]
    equipment_k_s2_m5 = 0.0
    if pipe.equipment_loss_m and pipe.equipment_flow_m3_s:
        equipment_k_s2_m5 = pipe.equipment_loss_m / pipe.equipment_flow_m3_s**2
    return hydraulic.Pipe(
        name=pipe.name,
        start=start,
        end=end,
        length_m=pipe.length_m,
        bore_m=pipe.bore_m,
        roughness_m=material.roughness_m,
        hazen_williams_c=material.hazen_williams_c,
        loss_k=pipe.loss_k or 0.0,
        k_s2_m5=equipment_k_s2_m5,
        closed=pipe.passage == Passage.CLOSED,
        check_valve=pipe.passage == Passage.ONE_WAY,
    )


@dataclass(frozen=True)
class StoredNetwork:
    """All that is stored of a network."""

    record: Network
    text: str | None  # an imported network's file
    nodes: Sequence[NetworkNode]
    pipes: Sequence[NetworkPipe]
    pumps: Sequence[NetworkPump]
    members: dict[str, Member]  # each pump's asset and curve, by the pump's name

    @classmethod
    def load(cls, session: Session, record: Network) -> "StoredNetwork":
        file = session.get(NetworkFile, record.id)
        pumps = parts_of(session, record, NetworkPump)
        trims = dict(session.exec(select(SystemPump.asset_id, SystemPump.trim)).all())
        members = {
            pump.name: member_of(session, pump.asset, trims.get(pump.asset_id, 1)) for pump in pumps
        }
        return cls(
            record=record,
            text=file.text if file else None,
            nodes=parts_of(session, record, NetworkNode),
            pipes=parts_of(session, record, NetworkPipe),
            pumps=pumps,
            members=members,
        )

    @cached_property
    def usable_members(self) -> dict[str, Member]:
        """The pumps whose assets have a curve and are not retired.

        Any other pump is left out, or in an imported network keeps the file's curve.
        """
        return {
            name: member
            for name, member in self.members.items()
            if member.has_curve and not member.asset.retired
        }

    @property
    def cases(self) -> list[Case]:
        """Today, and then the cases that differ from today."""
        cases = [Case.TODAY]
        if any(member.head_share < 1 for member in self.usable_members.values()):
            cases.append(Case.NEW_PUMPS)
        if any(pipe.scale_m for pipe in self.pipes):
            cases.append(Case.CLEAN_PIPES)
        return cases

    def model(self, case: Case = Case.TODAY) -> Model:
        """The EPANET file to solve for a case."""
        units = {
            name: member.as_new if case == Case.NEW_PUMPS else member.today
            for name, member in self.usable_members.items()
        }
        if self.text is not None:
            return with_pumps(self.text, units)
        network = hydraulic.Network(
            nodes=[_hydraulic_node(node) for node in self.nodes],
            pipes=[self._hydraulic_pipe(pipe, case) for pipe in self.pipes],
            pumps=[
                self._hydraulic_pump(pump, units[pump.name])
                for pump in self.pumps
                if pump.name in units
            ],
            hazen_williams=self.record.hazen_williams,
        )
        return model_of(network)

    def needs(self, solution: Solution) -> Needs:
        """The least flows and pressure heads that the outlets need."""
        pressures_m = {}
        node_flows_m3_s = {}
        for node in self.nodes:
            if node.least_pressure_pa is not None:
                pressures_m[node.name] = node.least_pressure_pa / solution.pa_per_m
            if node.least_flow_m3_s:
                node_flows_m3_s[node.name] = node.least_flow_m3_s
        return Needs(
            pressure_m=(self.record.least_pressure_pa or 0.0) / solution.pa_per_m,
            pressures_m=pressures_m,
            node_flows_m3_s=node_flows_m3_s,
            link_flows_m3_s={
                pipe.name: pipe.least_flow_m3_s for pipe in self.pipes if pipe.least_flow_m3_s
            },
        )

    @cached_property
    def _node_names(self) -> dict[int | None, str]:
        return {node.id: node.name for node in self.nodes}

    def _hydraulic_pipe(self, pipe: NetworkPipe, case: Case) -> hydraulic.Pipe:
        clean = clean_pipe(pipe, self._node_names[pipe.start_id], self._node_names[pipe.end_id])
        if case == Case.CLEAN_PIPES or not pipe.scale_m:
            return clean
        wall = MATERIALS["scaled"]
        return clean.scaled(pipe.scale_m, wall.roughness_m, wall.hazen_williams_c)

    def _hydraulic_pump(self, pump: NetworkPump, unit: Unit) -> hydraulic.Pump:
        return hydraulic.Pump(
            name=pump.name,
            start=self._node_names[pump.start_id],
            end=self._node_names[pump.end_id],
            unit=replace(unit, speed_ratio=unit.speed_ratio * pump.speed),
            closed=not pump.running,
        )


def _hydraulic_node(node: NetworkNode) -> hydraulic.Node:
    outlet_k_s2_m5 = None
    if node.outlet_flow_m3_s and node.outlet_pressure_pa:
        outlet_k_s2_m5 = node.outlet_pressure_pa / _PA_PER_M / node.outlet_flow_m3_s**2
    return hydraulic.Node(
        name=node.name,
        elevation_m=node.elevation_m,
        source=node.source,
        demand_m3_s=node.demand_m3_s or 0,
        outlet_k_s2_m5=outlet_k_s2_m5,
    )
