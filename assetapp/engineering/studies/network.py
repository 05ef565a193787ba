"""Flows and heads in a branched or looped network."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field
from pydantic.fields import FieldInfo
from scipy.constants import hour, milli

from analytics.hydraulics.network import Network, Node, Pipe, Pump
from analytics.hydraulics.network_state import Needs, outlets
from analytics.hydraulics.pipes import WATER_VISCOSITY_M2_S
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.display import listed
from assetapp.engineering.networks import wording
from assetapp.engineering.networks.checks import check_ends, check_pipe
from assetapp.engineering.networks.inp import model_of
from assetapp.engineering.networks.solver import solve
from assetapp.engineering.studies.calculation import Fields
from assetapp.engineering.studies.duty_point import PumpGiven

_Name = Annotated[str, Field(min_length=1, max_length=60)]
_Head = Annotated[float, Field(ge=-1e4, le=1e4)]
_Resistance = Annotated[float, Field(gt=0, le=1e14)]
_Roughness = Annotated[float, Field(ge=0, le=100)]
_HazenC = Annotated[float, Field(ge=10, le=200)]


class _Link(Fields):
    id: _Name | None = Field(default=None, description=_("Its name; else its two ends' names."))
    from_: _Name = Field(alias="from", description=_("The node that a positive flow leaves."))
    to: _Name = Field(description=_("The node that a positive flow reaches."))

    @property
    def name(self) -> str:
        return self.id or self.from_ + self.to

    @classmethod
    def described(cls, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
        return ((name.removesuffix("_"), field) for name, field in super().described(prefix))


class GivenPipe(_Link):
    length_m: float | None = Field(default=None, gt=0, le=1e6, description=_("For friction."))
    diameter_mm: float | None = Field(default=None, ge=1, le=1e4, description=_("The bore."))
    roughness_mm: _Roughness | None = Field(default=None, description=_("If it has its own."))
    hazen_williams_c: _HazenC | None = Field(default=None, description=_("If it has its own."))
    loss_k: float = Field(default=0, ge=0, le=1e6, description=_("Fittings, in velocity heads."))
    k_s2_m5: _Resistance | None = Field(default=None, description=_("A plain loss of k Q²."))
    closed: bool = Field(default=False, description=_("Whether it is shut."))
    check_valve: bool = Field(default=False, description=_("Whether it lets nothing back."))


class GivenPump(PumpGiven, _Link):
    pass


class GivenNetwork(Fields):
    fixed_heads_m: dict[_Name, _Head] = Field(description=_("Each tank's or reservoir's level."))
    demands_m3_h: dict[_Name, Annotated[float, Field(ge=-1e6, le=1e6)]] = Field(
        default={}, description=_("What each node draws. An inflow is negative.")
    )
    open_outlets_k_s2_m5: dict[_Name, _Resistance] = Field(
        default={}, description=_("For each open outlet, its pressure head over its flow squared.")
    )
    elevations_m: dict[_Name, _Head] = Field(default={}, description=_("Of nodes; else 0."))
    least_pressures_m: dict[_Name, _Head] = Field(
        default={}, description=_("The pressure head that each outlet needs; else 0.")
    )
    pipes: list[GivenPipe] = Field(
        max_length=20_000, description=_("Each with a length and bore, a resistance, or both.")
    )
    pump: GivenPump | None = Field(default=None, description=_("The pump, if there is one."))
    pumps: list[GivenPump] = Field(default=[], max_length=200, description=_("Any more pumps."))
    roughness_mm: _Roughness | None = Field(default=None, description=_("For Darcy-Weisbach."))
    hazen_williams_c: _HazenC | None = Field(default=None, description=_("For Hazen-Williams."))
    kinematic_viscosity_m2_s: float = Field(
        default=WATER_VISCOSITY_M2_S, ge=1e-7, le=1e-2, description=_("Else water's at 20 °C.")
    )


class Flows(Fields):
    pump_flow_m3_h: float | None = Field(description=_("Of the first pump."))
    pump_head_m: float | None = Field(description=_("Across the first pump."))
    pump_flows_m3_h: dict[str, float] = Field(description=_("Of each pump."))
    pump_heads_m: dict[str, float | None] = Field(description=_("Across each pump."))
    pipe_flows_m3_h: dict[str, float] = Field(description=_("Negative against its direction."))
    node_heads_m: dict[str, float | None] = Field(description=_("Total heads; null if shut off."))
    node_pressures_m: dict[str, float | None] = Field(description=_("Head less elevation."))
    outlet_flows_m3_h: dict[str, float] = Field(description=_("What each outlet draws."))
    critical_outlet: str | None = Field(description=_("That with the least pressure to spare."))
    spare_head_m: float | None = Field(description=_("What it has to spare; negative if short."))
    warnings: list[str] = Field(description=_("Such as negative pressures."))


def network(given: GivenNetwork) -> Flows:
    """Steady flows and heads in a branched or looped network, by EPANET."""
    described = _described(given)
    solution = solve(model_of(described))
    if not solution.solved:
        raise RefusedError("\n".join(wording.problems(solution)))
    ranked = outlets(solution, Needs(pressures_m=given.least_pressures_m))
    flows = {one.name: (one.flow_m3_s or 0.0) * hour for one in solution.links}
    heads = {one.name: solution.gain_m(solution.link[one.name]) for one in described.pumps}
    first = next(iter(heads), "")
    return Flows(
        pump_flow_m3_h=flows.get(first),
        pump_head_m=heads.get(first),
        pump_flows_m3_h={name: flows[name] for name in heads},
        pump_heads_m=heads,
        pipe_flows_m3_h={one.name: flows[one.name] for one in described.pipes},
        node_heads_m={one.name: one.head_m for one in solution.nodes},
        node_pressures_m={one.name: one.pressure_m for one in solution.nodes},
        outlet_flows_m3_h={one.name: one.flow_m3_s * hour for one in ranked},
        critical_outlet=ranked[0].name if ranked else None,
        spare_head_m=ranked[0].spare_m if ranked else None,
        warnings=[
            *wording.problems(solution),
            *(wording.verdict(one, solution) for one in ranked[:1] if one.starved),
        ],
    )


def _described(given: GivenNetwork) -> Network:
    pumps = [*filter(None, [given.pump]), *given.pumps]
    links: list[_Link] = [*given.pipes, *pumps]
    if twice := [name for name, count in Counter(one.name for one in links).items() if count > 1]:
        raise RefusedError(
            _("Give each pipe and pump an id of its own: %(names)s.", names=listed(twice))
        )
    for link in links:
        check_ends(link.name, link.from_, link.to)
    walls: list[GivenNetwork | GivenPipe] = [given, *given.pipes]
    hazen_williams = any(one.hazen_williams_c for one in walls)
    if hazen_williams and any(one.roughness_mm is not None for one in walls):
        raise RefusedError(_("Give roughness_mm or hazen_williams_c throughout, not both."))
    return Network(
        _nodes(given, links),
        [_pipe(one, given, hazen_williams) for one in given.pipes],
        [Pump(one.name, one.from_, one.to, one.unit(one.name)) for one in pumps],
        hazen_williams,
        given.kinematic_viscosity_m2_s,
    )


def _nodes(given: GivenNetwork, links: list[_Link]) -> list[Node]:
    sources, demands, opened = given.fixed_heads_m, given.demands_m3_h, given.open_outlets_k_s2_m5
    if both := [name for name in sources if demands.get(name) or name in opened]:
        raise RefusedError(
            _("A node with a fixed head cannot be an outlet: %(names)s.", names=", ".join(both))
        )
    ends = (name for one in links for name in (one.from_, one.to))
    names = [*sources, *demands, *opened, *given.elevations_m, *given.least_pressures_m, *ends]
    levels = given.elevations_m | sources
    return [
        Node(
            name,
            levels.get(name, 0),
            name in sources,
            demands.get(name, 0) / hour,
            opened.get(name),
        )
        for name in dict.fromkeys(names)
    ]


def _pipe(one: GivenPipe, given: GivenNetwork, hazen_williams: bool) -> Pipe:
    roughness_mm = given.roughness_mm if one.roughness_mm is None else one.roughness_mm
    pipe = Pipe(
        one.name,
        one.from_,
        one.to,
        one.length_m,
        one.diameter_mm and one.diameter_mm * milli,
        roughness_mm and roughness_mm * milli,
        one.hazen_williams_c or given.hazen_williams_c,
        one.loss_k,
        one.k_s2_m5 or 0.0,
        one.closed,
        one.check_valve,
    )
    check_pipe(pipe, hazen_williams)
    return pipe
