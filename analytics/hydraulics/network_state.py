"""A network's flows and heads, what is wrong with them, and which outlet fares worst."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.head import G_M_S2

# Less than these is the solver's rounding.
NO_FLOW_M3_S, _NO_HEAD_M, _ENOUGH = 1e-7, 0.005, 0.999
# About 1,000 bar, which no water system has to lose.
_IMPOSSIBLE_LOSS_M = 10_000.0


class Kind(StrEnum):
    PIPE = "pipe"
    PUMP = "pump"
    VALVE = "valve"


class Status(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    NO_DELIVERY = "no-delivery"  # a pump, against more than its shut-off head
    OVERRUN = "overrun"  # a pump, past the end of its curve
    SHORT = "short"  # a valve that cannot hold its setting


class Cause(StrEnum):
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
    cause: Cause
    names: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class NodeState:
    """`flow_m3_s` leaves the network here, and `demand_m3_s` is the fixed part that should."""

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
        return None if self.head_m is None else self.head_m - self.elevation_m


@dataclass(frozen=True)
class LinkState:
    """Flow is positive from `start` to `end`."""

    name: str
    kind: Kind
    start: str
    end: str
    status: Status = Status.OPEN
    flow_m3_s: float | None = None
    velocity_m_s: float | None = None


@dataclass(frozen=True)
class Solution:
    """Unless it is `solved`, it has no flows or heads, and its problems say why."""

    nodes: list[NodeState] = field(default_factory=list)
    links: list[LinkState] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    solved: bool = False
    specific_gravity: float = 1.0

    @cached_property
    def node(self) -> dict[str, NodeState]:
        return {one.name: one for one in self.nodes}

    @cached_property
    def link(self) -> dict[str, LinkState]:
        return {one.name: one for one in self.links}

    @property
    def pa_per_m(self) -> float:
        return self.specific_gravity * CATALOGUE_DENSITY_KG_M3 * G_M_S2

    def has(self, cause: Cause) -> bool:
        return any(one.cause == cause for one in self.problems)

    def pressure_pa(self, node: NodeState) -> float | None:
        return None if node.pressure_m is None else node.pressure_m * self.pa_per_m

    def gain_m(self, link: LinkState) -> float | None:
        """From its start to its end."""
        start, end = self.node[link.start].head_m, self.node[link.end].head_m
        return None if start is None or end is None else end - start

    def loss_m(self, link: LinkState) -> float | None:
        gain_m = self.gain_m(link)
        return None if gain_m is None or link.kind == Kind.PUMP else abs(gain_m)

    def failed(self, *problems: Problem) -> "Solution":
        nodes = [replace(one, flow_m3_s=None, head_m=None) for one in self.nodes]
        links = [replace(one, flow_m3_s=None, velocity_m_s=None) for one in self.links]
        return Solution(nodes, links, list(problems))


def judged(found: Solution) -> Solution:
    """With its problems named. The solver forces a fixed demand even through a closed pipe."""
    if not found.links:
        return found.failed(*found.problems or [Problem(Cause.EMPTY)])
    if not any(one.source for one in found.nodes):
        return found.failed(Problem(Cause.NO_SOURCE))
    if apart := _beyond_reach(found.nodes, found.links):
        return found.failed(Problem(Cause.DISCONNECTED, [one.name for one in apart]))
    if not found.solved:
        return found.failed(*found.problems)

    def having(status: Status) -> list[str]:
        return [one.name for one in found.links if one.status == status]

    passing = (one for one in found.links if one.status not in (Status.CLOSED, Status.NO_DELIVERY))
    shut = {one.name: one for one in _beyond_reach(found.nodes, passing)}
    drawing = (one for one in shut.values() if abs(one.flow_m3_s or 0) > NO_FLOW_M3_S)
    if unsupplied := [one.name for one in drawing if one.demand_m3_s]:
        named = {Cause.UNSUPPLIED: unsupplied, Cause.NO_DELIVERY: having(Status.NO_DELIVERY)}
        return found.failed(*_problems(named))
    if narrow := [one.name for one in found.links if _is_too_narrow(one, found)]:
        return found.failed(Problem(Cause.TOO_NARROW, narrow))
    nodes = [
        replace(one, head_m=None, flow_m3_s=0.0) if one.name in shut else one for one in found.nodes
    ]
    lowest_first = sorted((one.pressure_m or 0, one.name) for one in nodes if not one.source)
    named = {
        Cause.NO_DELIVERY: having(Status.NO_DELIVERY),
        Cause.OVERRUN: having(Status.OVERRUN),
        Cause.NEGATIVE_PRESSURE: [name for head_m, name in lowest_first if head_m < -_NO_HEAD_M],
        Cause.VALVE_SHORT: having(Status.SHORT),
        Cause.SHUT_OFF: list(shut),
    }
    return replace(found, nodes=nodes, problems=[*_problems(named), *found.problems])


def _is_too_narrow(link: LinkState, found: Solution) -> bool:
    # Beyond such a pipe the heads are so vast that their rounding would pass for a loss.
    rounding_m = 1e-6 * abs(found.node[link.start].head_m or 0)
    loss_m = found.loss_m(link) or 0
    return link.status == Status.OPEN and loss_m > max(_IMPOSSIBLE_LOSS_M, rounding_m)


def _problems(named: Mapping[Cause, list[str]]) -> list[Problem]:
    return [Problem(cause, names) for cause, names in named.items() if names]


def _beyond_reach(nodes: Sequence[NodeState], links: Iterable[LinkState]) -> list[NodeState]:
    """The nodes that those links join to no source."""
    neighbours = defaultdict(set)
    for link in links:
        neighbours[link.start].add(link.end)
        neighbours[link.end].add(link.start)
    reached: set[str] = set()
    front = {one.name for one in nodes if one.source}
    while front:
        reached |= front
        front = {other for name in front for other in neighbours[name]} - reached
    return [one for one in nodes if one.name not in reached]


@dataclass(frozen=True)
class Needs:
    """By name. `pressure_m` holds for each outlet that has none of its own."""

    pressure_m: float = 0.0
    pressures_m: Mapping[str, float] = field(default_factory=dict)
    node_flows_m3_s: Mapping[str, float] = field(default_factory=dict)
    link_flows_m3_s: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Outlet:
    """Where water is used: a node that draws it or, `in_line`, a pipe such as a cooler's."""

    name: str
    in_line: bool
    flow_m3_s: float
    least_flow_m3_s: float | None = None
    pressure_m: float | None = None
    least_pressure_m: float | None = None

    @property
    def spare_m(self) -> float | None:
        """Pressure head above its least."""
        if self.pressure_m is None or self.least_pressure_m is None:
            return None
        return self.pressure_m - self.least_pressure_m

    @property
    def flow_share(self) -> float:
        """Of its least flow. With no least, any flow at all is enough."""
        if self.least_flow_m3_s:
            return self.flow_m3_s / self.least_flow_m3_s
        return float(self.flow_m3_s > NO_FLOW_M3_S)

    @property
    def lacks_flow(self) -> bool:
        return self.flow_share < _ENOUGH

    @property
    def starved(self) -> bool:
        return self.lacks_flow or (self.spare_m or 0) < -_NO_HEAD_M


def outlets(solution: Solution, needs: Needs) -> list[Outlet]:
    """The critical one first: furthest short of its flow, or else with least pressure to spare."""
    if not solution.solved:
        return []
    found = [
        Outlet(
            node.name,
            False,
            max(node.flow_m3_s or 0.0, 0.0),
            needs.node_flows_m3_s.get(node.name, max(node.demand_m3_s, 0.0) or None),
            node.pressure_m,
            needs.pressures_m.get(node.name, needs.pressure_m),
        )
        for node in solution.nodes
        if not node.source and (node.open_outlet or node.demand_m3_s > NO_FLOW_M3_S)
    ]
    found += [
        Outlet(name, True, abs(solution.link[name].flow_m3_s or 0.0), least)
        for name, least in needs.link_flows_m3_s.items()
    ]

    def rank(one: Outlet) -> tuple[int, float]:
        if one.lacks_flow:
            return 0, one.flow_share
        return (2, one.flow_share) if one.spare_m is None else (1, one.spare_m)

    return sorted(found, key=rank)
