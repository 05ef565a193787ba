"""A network's flows and heads, what is wrong with them, and which outlet fares worst."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.head import G_M_S2

# A smaller flow or head than these, or a smaller shortfall of flow, is the solver's rounding.
NO_FLOW_M3_S = 1e-7
_NO_HEAD_M = 0.005
_ENOUGH_FLOW_SHARE = 0.999
# About 1,000 bar, which no water system has to lose.
_IMPOSSIBLE_LOSS_M = 10_000.0


class Kind(StrEnum):
    """The kinds of link between two nodes."""

    PIPE = "pipe"
    PUMP = "pump"
    VALVE = "valve"


class Status(StrEnum):
    """How a link stands in a solution."""

    OPEN = "open"
    CLOSED = "closed"
    NO_DELIVERY = "no-delivery"  # a pump, against more than its shut-off head
    OVERRUN = "overrun"  # a pump, past the end of its curve
    SHORT = "short"  # a valve that cannot hold its setting


class Cause(StrEnum):
    """What can be wrong with a network or its solution."""

    UNREADABLE = "unreadable"
    EMPTY = "empty"
    NO_SOURCE = "no-source"
    DISCONNECTED = "disconnected"
    NOT_CONVERGED = "not-converged"
    UNSUPPLIED = "unsupplied"  # a fixed demand behind closed links
    TOO_NARROW = "too-narrow"  # pipes that a fixed demand is forced through
    SHUT_OFF = "shut-off"  # other nodes behind closed links
    NO_DELIVERY = "no-delivery"
    OVERRUN = "overrun"
    OFF_CURVE = "off-curve"
    VALVE_SHORT = "valve-short"
    NEGATIVE_PRESSURE = "negative-pressure"
    UNSTABLE = "unstable"


@dataclass(frozen=True)
class Problem:
    """Something that is wrong, with the names of the nodes or links concerned."""

    cause: Cause
    names: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class NodeState:
    """A node in a solution.

    `demand_m3_s` is the fixed flow that it asks for, and `flow_m3_s` is all that leaves the network
    here, through an open outlet too.
    """

    name: str
    source: bool
    elevation_m: float
    position: tuple[float, float] | None = None
    open_outlet: bool = False
    demand_m3_s: float = 0.0
    flow_m3_s: float | None = None
    head_m: float | None = None

    @property
    def pressure_m(self) -> float | None:
        """The pressure head: the head above the node's own elevation."""
        return None if self.head_m is None else self.head_m - self.elevation_m


@dataclass(frozen=True)
class LinkState:
    """A link in a solution. Its flow is positive from `start` to `end`."""

    name: str
    kind: Kind
    start: str
    end: str
    status: Status = Status.OPEN
    flow_m3_s: float | None = None
    velocity_m_s: float | None = None


@dataclass(frozen=True)
class Solution:
    """A network's state. Unless `solved`, it has no flows or heads, and its problems say why."""

    nodes: list[NodeState] = field(default_factory=list)
    links: list[LinkState] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    solved: bool = False
    specific_gravity: float = 1.0

    @cached_property
    def node(self) -> dict[str, NodeState]:
        """The nodes by name."""
        return {node.name: node for node in self.nodes}

    @cached_property
    def link(self) -> dict[str, LinkState]:
        """The links by name."""
        return {link.name: link for link in self.links}

    @property
    def pa_per_m(self) -> float:
        """The pressure of a metre of the network's liquid."""
        return self.specific_gravity * CATALOGUE_DENSITY_KG_M3 * G_M_S2

    def has(self, cause: Cause) -> bool:
        """Whether any of its problems has that cause."""
        return any(problem.cause == cause for problem in self.problems)

    def pressure_pa(self, node: NodeState) -> float | None:
        """The gauge pressure at a node, if it is known."""
        return None if node.pressure_m is None else node.pressure_m * self.pa_per_m

    def gain_m(self, link: LinkState) -> float | None:
        """The head at a link's end less that at its start, if both are known."""
        start_m = self.node[link.start].head_m
        end_m = self.node[link.end].head_m
        if start_m is None or end_m is None:
            return None
        return end_m - start_m

    def loss_m(self, link: LinkState) -> float | None:
        """The head lost in a pipe or valve, whichever way it flows. A pump gives None."""
        gain_m = self.gain_m(link)
        if gain_m is None or link.kind == Kind.PUMP:
            return None
        return abs(gain_m)

    def failed(self, *problems: Problem) -> "Solution":
        """The same nodes and links as an unsolved network, with these problems."""
        nodes = [replace(node, flow_m3_s=None, head_m=None) for node in self.nodes]
        links = [replace(link, flow_m3_s=None, velocity_m_s=None) for link in self.links]
        return Solution(nodes, links, list(problems))


def judged(found: Solution) -> Solution:
    """The solution that the solver `found`, with its problems named.

    The solver forces a fixed demand even through a closed or far too narrow pipe. The flows and
    heads then mean nothing, so the result is marked as unsolved.
    """
    if layout_problems := _layout_problems(found):
        return found.failed(*layout_problems)
    if not found.solved:
        return found.failed(*found.problems)

    blocking = (Status.CLOSED, Status.NO_DELIVERY)
    passable = [link for link in found.links if link.status not in blocking]
    shut_off = {node.name: node for node in _unreachable(found.nodes, passable)}
    if forced_problems := _forced_flow_problems(found, shut_off.values()):
        return found.failed(*forced_problems)

    nodes = [
        replace(node, head_m=None, flow_m3_s=0.0) if node.name in shut_off else node
        for node in found.nodes
    ]
    names_by_cause = {
        Cause.NO_DELIVERY: _link_names(found, Status.NO_DELIVERY),
        Cause.OVERRUN: _link_names(found, Status.OVERRUN),
        Cause.NEGATIVE_PRESSURE: _below_atmospheric(nodes),
        Cause.VALVE_SHORT: _link_names(found, Status.SHORT),
        Cause.SHUT_OFF: list(shut_off),
    }
    return replace(found, nodes=nodes, problems=[*_problems(names_by_cause), *found.problems])


def _layout_problems(solution: Solution) -> list[Problem]:
    """What keeps a network from having a solution, whatever its demands are."""
    if not solution.links:
        return solution.problems or [Problem(Cause.EMPTY)]
    if not any(node.source for node in solution.nodes):
        return [Problem(Cause.NO_SOURCE)]
    disconnected = [node.name for node in _unreachable(solution.nodes, solution.links)]
    return _problems({Cause.DISCONNECTED: disconnected})


def _forced_flow_problems(solution: Solution, shut_off: Iterable[NodeState]) -> list[Problem]:
    """Where the solver has forced a fixed demand through links that cannot carry it."""
    unsupplied = [
        node.name
        for node in shut_off
        if node.demand_m3_s and abs(node.flow_m3_s or 0) > NO_FLOW_M3_S
    ]
    if unsupplied:
        weak_pumps = _link_names(solution, Status.NO_DELIVERY)
        return _problems({Cause.UNSUPPLIED: unsupplied, Cause.NO_DELIVERY: weak_pumps})
    too_narrow = [link.name for link in solution.links if _is_too_narrow(link, solution)]
    return _problems({Cause.TOO_NARROW: too_narrow})


def _is_too_narrow(link: LinkState, solution: Solution) -> bool:
    # Beyond such a pipe the heads are so vast that their rounding would pass for a loss.
    rounding_m = 1e-6 * abs(solution.node[link.start].head_m or 0)
    loss_m = solution.loss_m(link) or 0
    return link.status == Status.OPEN and loss_m > max(_IMPOSSIBLE_LOSS_M, rounding_m)


def _link_names(solution: Solution, status: Status) -> list[str]:
    return [link.name for link in solution.links if link.status == status]


def _below_atmospheric(nodes: Iterable[NodeState]) -> list[str]:
    """The names of the nodes whose pressure is negative, lowest first."""
    lowest_first = sorted((node.pressure_m or 0, node.name) for node in nodes if not node.source)
    return [name for pressure_m, name in lowest_first if pressure_m < -_NO_HEAD_M]


def _problems(names_by_cause: Mapping[Cause, list[str]]) -> list[Problem]:
    """A problem for each cause that concerns any node or link."""
    return [Problem(cause, names) for cause, names in names_by_cause.items() if names]


def _unreachable(nodes: Sequence[NodeState], links: Iterable[LinkState]) -> list[NodeState]:
    """The nodes that these links join to no source."""
    neighbours = defaultdict(set)
    for link in links:
        neighbours[link.start].add(link.end)
        neighbours[link.end].add(link.start)
    reached = {node.name for node in nodes if node.source}
    to_visit = list(reached)
    while to_visit:
        newly_reached = neighbours[to_visit.pop()] - reached
        reached |= newly_reached
        to_visit.extend(newly_reached)
    return [node for node in nodes if node.name not in reached]


@dataclass(frozen=True)
class Needs:
    """The least pressure heads and flows that outlets need, by the name of the node or link.

    `pressure_m` holds for each node that has no entry in `pressures_m`.
    """

    pressure_m: float = 0.0
    pressures_m: Mapping[str, float] = field(default_factory=dict)
    node_flows_m3_s: Mapping[str, float] = field(default_factory=dict)
    link_flows_m3_s: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Outlet:
    """Where water is used: a node that draws it or, if `in_line`, a pipe such as a cooler's."""

    name: str
    in_line: bool
    flow_m3_s: float
    least_flow_m3_s: float | None = None
    pressure_m: float | None = None
    least_pressure_m: float | None = None

    @property
    def spare_m(self) -> float | None:
        """The pressure head above the least that it needs."""
        if self.pressure_m is None or self.least_pressure_m is None:
            return None
        return self.pressure_m - self.least_pressure_m

    @property
    def flow_share(self) -> float:
        """Its flow over the least that it needs. With no such need, any flow at all gives 1."""
        if self.least_flow_m3_s:
            return self.flow_m3_s / self.least_flow_m3_s
        return 1.0 if self.flow_m3_s > NO_FLOW_M3_S else 0.0

    @property
    def lacks_flow(self) -> bool:
        """Whether it gets less flow than it needs."""
        return self.flow_share < _ENOUGH_FLOW_SHARE

    @property
    def starved(self) -> bool:
        """Whether it gets less flow or less pressure than it needs."""
        return self.lacks_flow or (self.spare_m or 0) < -_NO_HEAD_M


def outlets(solution: Solution, needs: Needs) -> list[Outlet]:
    """A solved network's outlets, with the critical one first.

    That is the one furthest short of its flow, or else the one with least pressure to spare.
    """
    if not solution.solved:
        return []
    all_outlets = []
    for node in solution.nodes:
        draws_water = node.open_outlet or node.demand_m3_s > NO_FLOW_M3_S
        if draws_water and not node.source:
            all_outlets.append(_outlet_at(node, needs))
    for name, least_m3_s in needs.link_flows_m3_s.items():
        flow_m3_s = abs(solution.link[name].flow_m3_s or 0.0)
        outlet = Outlet(name, in_line=True, flow_m3_s=flow_m3_s, least_flow_m3_s=least_m3_s)
        all_outlets.append(outlet)
    return sorted(all_outlets, key=_worst_first)


def _outlet_at(node: NodeState, needs: Needs) -> Outlet:
    fixed_demand_m3_s = node.demand_m3_s if node.demand_m3_s > 0 else None
    return Outlet(
        name=node.name,
        in_line=False,
        flow_m3_s=max(node.flow_m3_s or 0.0, 0.0),
        least_flow_m3_s=needs.node_flows_m3_s.get(node.name, fixed_demand_m3_s),
        pressure_m=node.pressure_m,
        least_pressure_m=needs.pressures_m.get(node.name, needs.pressure_m),
    )


def _worst_first(outlet: Outlet) -> tuple[int, float]:
    """A sort key: outlets short of flow, then those with a pressure to judge, then the rest."""
    if outlet.lacks_flow:
        return 0, outlet.flow_share
    if outlet.spare_m is not None:
        return 1, outlet.spare_m
    return 2, outlet.flow_share
