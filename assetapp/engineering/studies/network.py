"""The `network` calculation: flows and heads in a branched or looped network."""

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
from assetapp.engineering.studies.calculation import StrictModel
from assetapp.engineering.studies.duty_point import PumpGiven

_Name = Annotated[str, Field(min_length=1, max_length=60)]
_Head = Annotated[float, Field(ge=-1e4, le=1e4)]
_Resistance = Annotated[float, Field(gt=0, le=1e14)]
_Roughness = Annotated[float, Field(ge=0, le=100)]
_HazenC = Annotated[float, Field(ge=10, le=200)]


class _Link(StrictModel):
    """A pipe or a pump, between two nodes."""

    id: _Name | None = Field(default=None, description=_("Its name; else its two ends' names."))
    from_: _Name = Field(alias="from", description=_("The node that a positive flow leaves."))
    to: _Name = Field(description=_("The node that a positive flow reaches."))

    @property
    def name(self) -> str:
        return self.id or self.from_ + self.to

    @classmethod
    def described(cls, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
        # Users write "from", which Python does not allow as a name.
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
    """A pump with its curve, between two nodes."""


class GivenNetwork(StrictModel):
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


class Flows(StrictModel):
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


def network(inputs: GivenNetwork) -> Flows:
    """Steady flows and heads in a branched or looped network, by EPANET."""
    layout = _build_network(inputs)
    solution = solve(model_of(layout))
    if not solution.solved:
        raise RefusedError("\n".join(wording.problems(solution)))

    flows_m3_h = {link.name: (link.flow_m3_s or 0.0) * hour for link in solution.links}
    pump_heads_m = {pump.name: solution.gain_m(solution.link[pump.name]) for pump in layout.pumps}
    first_pump = layout.pumps[0].name if layout.pumps else ""
    worst_first = outlets(solution, Needs(pressures_m=inputs.least_pressures_m))
    critical = worst_first[0] if worst_first else None
    warnings = list(wording.problems(solution))
    if critical and critical.starved:
        warnings.append(wording.verdict(critical, solution))
    return Flows(
        pump_flow_m3_h=flows_m3_h.get(first_pump),
        pump_head_m=pump_heads_m.get(first_pump),
        pump_flows_m3_h={pump.name: flows_m3_h[pump.name] for pump in layout.pumps},
        pump_heads_m=pump_heads_m,
        pipe_flows_m3_h={pipe.name: flows_m3_h[pipe.name] for pipe in layout.pipes},
        node_heads_m={node.name: node.head_m for node in solution.nodes},
        node_pressures_m={node.name: node.pressure_m for node in solution.nodes},
        outlet_flows_m3_h={outlet.name: outlet.flow_m3_s * hour for outlet in worst_first},
        critical_outlet=critical.name if critical else None,
        spare_head_m=critical.spare_m if critical else None,
        warnings=warnings,
    )


def _build_network(inputs: GivenNetwork) -> Network:
    pumps = list(inputs.pumps)
    if inputs.pump:
        pumps.insert(0, inputs.pump)
    links: list[_Link] = [*inputs.pipes, *pumps]
    _check_links(links)
    hazen_williams = _uses_hazen_williams(inputs)
    return Network(
        nodes=_build_nodes(inputs, links),
        pipes=[_build_pipe(pipe, inputs, hazen_williams) for pipe in inputs.pipes],
        pumps=[Pump(pump.name, pump.from_, pump.to, pump.unit(pump.name)) for pump in pumps],
        hazen_williams=hazen_williams,
        viscosity_m2_s=inputs.kinematic_viscosity_m2_s,
    )


def _check_links(links: list[_Link]) -> None:
    name_counts = Counter(link.name for link in links)
    repeated = [name for name, count in name_counts.items() if count > 1]
    if repeated:
        raise RefusedError(
            _("Give each pipe and pump an id of its own: %(names)s.", names=listed(repeated))
        )
    for link in links:
        check_ends(link.name, link.from_, link.to)


def _uses_hazen_williams(inputs: GivenNetwork) -> bool:
    """Whether friction is by Hazen-Williams. EPANET takes only one law, so a mix is refused."""
    network_and_pipes: list[GivenNetwork | GivenPipe] = [inputs, *inputs.pipes]
    has_c = any(part.hazen_williams_c for part in network_and_pipes)
    has_roughness = any(part.roughness_mm is not None for part in network_and_pipes)
    if has_c and has_roughness:
        raise RefusedError(_("Give roughness_mm or hazen_williams_c throughout, not both."))
    return has_c


def _build_nodes(inputs: GivenNetwork, links: list[_Link]) -> list[Node]:
    """A node for each name that the input mentions, in order of first mention."""
    sources = inputs.fixed_heads_m
    demands_m3_h = inputs.demands_m3_h
    open_outlets = inputs.open_outlets_k_s2_m5
    conflicts = [name for name in sources if demands_m3_h.get(name) or name in open_outlets]
    if conflicts:
        raise RefusedError(
            _(
                "A node with a fixed head cannot be an outlet: %(names)s.",
                names=", ".join(conflicts),
            )
        )
    names = [
        *sources,
        *demands_m3_h,
        *open_outlets,
        *inputs.elevations_m,
        *inputs.least_pressures_m,
    ]
    for link in links:
        names += [link.from_, link.to]
    elevations_m = inputs.elevations_m | sources
    return [
        Node(
            name=name,
            elevation_m=elevations_m.get(name, 0),
            source=name in sources,
            demand_m3_s=demands_m3_h.get(name, 0) / hour,
            outlet_k_s2_m5=open_outlets.get(name),
        )
        for name in dict.fromkeys(names)
    ]


def _build_pipe(given: GivenPipe, inputs: GivenNetwork, hazen_williams: bool) -> Pipe:
    """The pipe in SI. Unless it has a roughness or a C of its own, it takes the network's."""
    roughness_mm = inputs.roughness_mm if given.roughness_mm is None else given.roughness_mm
    pipe = Pipe(
        name=given.name,
        start=given.from_,
        end=given.to,
        length_m=given.length_m,
        bore_m=None if given.diameter_mm is None else given.diameter_mm * milli,
        roughness_m=None if roughness_mm is None else roughness_mm * milli,
        hazen_williams_c=given.hazen_williams_c or inputs.hazen_williams_c,
        loss_k=given.loss_k,
        k_s2_m5=given.k_s2_m5 or 0.0,
        closed=given.closed,
        check_valve=given.check_valve,
    )
    check_pipe(pipe, hazen_williams)
    return pipe
