"""A solved network as shapes for an SVG picture."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytics.arrays import Floats, floats
from analytics.hydraulics.network_layout import lay_out
from analytics.hydraulics.network_state import (
    NO_FLOW_M3_S,
    Kind,
    LinkState,
    NodeState,
    Solution,
    Status,
)
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks.figures import SolvedNetwork

# With more nodes than this, labels would cover each other, so the figures show on pointing.
_MAX_LABELLED_NODES = 40
_MAX_NAME_LENGTH = 16
# Lengths are in the picture's units, in which y runs down and text has a fixed size.
_MARGINS = floats([144, 48])
_PARALLEL_SPACING = 56.0
_HALF_CHARACTER_WIDTH = 3.9
_LABEL_GAP = 12
# The directions in which a label may lie from its mark, the preferred first.
_LABEL_DIRECTIONS = floats([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
# From low to high pressure, in steps that differ in lightness too.
_SHADES = ("#f6d746", "#84c96b", "#2a9d8f", "#33638d", "#3b1f66")
_NO_SHADE = "#fff"


@dataclass(frozen=True)
class Dot:
    """A node. Its `figure` is its pressure, or a source's level."""

    x: float
    y: float
    name: str
    figure: str
    colour: str
    source: bool
    critical: bool


@dataclass(frozen=True)
class Line:
    """A pipe, valve or pump. Its `figure` is its flow.

    Its arrow is at `x`, `y`, and is turned by `angle` degrees to point along the flow.
    """

    path: str
    x: float
    y: float
    angle: float
    name: str
    figure: str
    width: float
    pump: bool
    shut: bool
    flowing: bool
    critical: bool


@dataclass(frozen=True)
class Label:
    """The text beside a dot or a line, centred on `x`, `y`."""

    x: float
    y: float
    name: str
    figure: str
    of_node: bool


class _Box(NamedTuple):
    """An area that a label should not cover, centred on `x`, `y`."""

    x: float
    y: float
    half_width: float
    half_height: float


class Drawing:
    """The dots, lines, labels and legend of a network that has at least one link."""

    def __init__(self, figures: SolvedNetwork) -> None:
        self._solution = figures.solution
        self._critical = figures.critical_outlet
        nodes = self._solution.nodes
        self.labelled = len(nodes) <= _MAX_LABELLED_NODES
        self.radius = 8.0 if self.labelled else max(60 / math.sqrt(len(nodes)), 2.0)

        index_of = {node.name: index for index, node in enumerate(nodes)}
        link_ends = [(index_of[link.start], index_of[link.end]) for link in self._solution.links]
        points = _node_points(nodes, link_ends)
        self.width, self.height = (points.max(axis=0) + 2 * _MARGINS).round().tolist()
        points = floats(points + _MARGINS)

        self._shade_limits_pa = _shade_limits_pa(self._solution)
        self.dots = [self._dot(node, point) for node, point in zip(nodes, points, strict=True)]
        self.lines = self._lines(link_ends, points)
        self.labels = self._labels(link_ends, points)

    @property
    def legend(self) -> list[tuple[str, str]]:
        """Each shade, and the pressure up to which it is used. A pressure is listed only once."""
        shade_by_pressure: dict[str, str] = {}
        for shade, limit_pa in zip(_SHADES, self._shade_limits_pa, strict=False):
            shade_by_pressure.setdefault(amount(limit_pa, Dimension.PRESSURE), shade)
        return [(shade, pressure) for pressure, shade in shade_by_pressure.items()]

    def _is_critical(self, name: str, *, in_line: bool) -> bool:
        outlet = self._critical
        return outlet is not None and outlet.name == name and outlet.in_line == in_line

    def _dot(self, node: NodeState, point: Floats) -> Dot:
        pressure_pa = self._solution.pressure_pa(node)
        colour = _NO_SHADE
        figure = ""
        if node.source:
            level_m = node.elevation_m if node.head_m is None else node.head_m
            figure = amount(level_m, Dimension.HEIGHT)
        elif pressure_pa is not None:
            colour = _SHADES[int(np.searchsorted(self._shade_limits_pa[:-1], pressure_pa))]
            figure = amount(pressure_pa, Dimension.PRESSURE)
        x, y = point.round(1).tolist()
        return Dot(
            x=x,
            y=y,
            name=node.name,
            figure=figure,
            colour=colour,
            source=node.source,
            critical=self._is_critical(node.name, in_line=False),
        )

    def _lines(self, link_ends: list[tuple[int, int]], points: Floats) -> list[Line]:
        """A line for each link. Links between the same two nodes bow out to either side."""
        links = self._solution.links
        largest_flow_m3_s = max(abs(link.flow_m3_s or 0.0) for link in links) or 1.0
        links_between = Counter(frozenset(ends) for ends in link_ends)
        drawn_between = Counter[frozenset[int]]()
        lines = []
        for link, (start, end) in zip(links, link_ends, strict=True):
            pair = frozenset((start, end))
            bow = drawn_between[pair] - (links_between[pair] - 1) / 2
            if start >= end:  # The link runs the other way, so its left is the pair's right.
                bow = -bow
            lines.append(self._line(link, points[start], points[end], bow, largest_flow_m3_s))
            drawn_between[pair] += 1
        return lines

    def _line(
        self, link: LinkState, start: Floats, end: Floats, bow: float, largest_flow_m3_s: float
    ) -> Line:
        """`bow` is how far the line's middle lies to one side, in spacings of parallel links."""
        dx, dy = end - start
        sideways = np.array([-dy, dx]) / (np.hypot(dx, dy) or 1.0)
        offset = sideways * bow * _PARALLEL_SPACING
        middle = (start + end) / 2
        control = middle + 2 * offset  # A quadratic curve reaches halfway to its control point.
        x, y = (middle + offset).round(1).tolist()

        flow_m3_s = link.flow_m3_s or 0.0
        angle_deg = math.degrees(math.atan2(dy, dx))
        if flow_m3_s < -NO_FLOW_M3_S:
            angle_deg += 180
        return Line(
            path=f"M{_svg_point(start)} Q{_svg_point(control)} {_svg_point(end)}",
            x=x,
            y=y,
            angle=round(angle_deg),
            name=link.name,
            figure="" if link.flow_m3_s is None else amount(abs(flow_m3_s), Dimension.FLOW),
            width=round(1 + 4 * math.sqrt(abs(flow_m3_s) / largest_flow_m3_s), 1),
            pump=link.kind == Kind.PUMP,
            shut=link.status in (Status.CLOSED, Status.NO_DELIVERY),
            flowing=abs(flow_m3_s) > NO_FLOW_M3_S,
            critical=self._is_critical(link.name, in_line=True),
        )

    def _labels(self, link_ends: list[tuple[int, int]], points: Floats) -> list[Label]:
        """Place each label in turn, clear of the pipes, the marks and the earlier labels."""
        marks: list[Dot | Line]
        if self.labelled:
            marks = [*self.dots, *self.lines]
        else:
            marks = [dot for dot in self.dots if dot.critical]

        obstacles = []
        for start, end in link_ends:
            for x, y in np.linspace(points[start], points[end], 9).tolist():
                obstacles.append(_Box(x, y, half_width=2.0, half_height=2.0))
        obstacles += [_Box(mark.x, mark.y, half_width=11.0, half_height=11.0) for mark in marks]

        labels = []
        for mark in marks:
            name = _label_name(mark)
            box = _clearest_box(mark, name, obstacles)
            obstacles.append(box)
            labels.append(Label(box.x, box.y, name, mark.figure, of_node=isinstance(mark, Dot)))
        return labels


def _node_points(nodes: list[NodeState], link_ends: list[tuple[int, int]]) -> Floats:
    """Each node's x and y in the picture's units, counted from the top left without margins."""
    highest_source = max(
        range(len(nodes)), key=lambda index: (nodes[index].source, nodes[index].elevation_m)
    )
    on_map = lay_out([node.position for node in nodes], link_ends, highest_source)
    flipped = (on_map - on_map.min(axis=0)) * [1, -1]
    longest_side = min(220 * math.sqrt(len(nodes)), 900.0)
    extent = np.ptp(flipped, axis=0).max() or 1.0
    return floats((flipped - flipped.min(axis=0)) * longest_side / extent)


def _shade_limits_pa(solution: Solution) -> list[float]:
    """The pressure up to which each shade is used, so that each has as many nodes."""
    pressures_pa = [solution.pressure_pa(node) for node in solution.nodes if not node.source]
    known_pa = [pressure_pa for pressure_pa in pressures_pa if pressure_pa is not None]
    if not known_pa:
        return []
    shares = np.linspace(0, 1, len(_SHADES) + 1)[1:]
    return [float(limit_pa) for limit_pa in np.quantile(known_pa, shares)]


def _svg_point(point: Floats) -> str:
    x, y = point
    return f"{x:.1f},{y:.1f}"


def _label_name(mark: Dot | Line) -> str:
    """The name in a mark's label. An ordinary pipe shows only its flow."""
    if isinstance(mark, Line) and not mark.pump and not mark.critical:
        return ""
    if len(mark.name) > _MAX_NAME_LENGTH:
        return mark.name[: _MAX_NAME_LENGTH - 1] + "…"
    return mark.name


def _clearest_box(mark: Dot | Line, name: str, obstacles: list[_Box]) -> _Box:
    """The box for a label, on the side of its mark where it covers the least."""
    half_width = _HALF_CHARACTER_WIDTH * max(len(name), len(mark.figure))
    half_height = 15 if name else 8  # two lines of text, or one
    half_size = floats([half_width, half_height])
    candidates = floats([mark.x, mark.y]) + _LABEL_DIRECTIONS * (half_size + _LABEL_GAP)

    boxes = floats(obstacles)
    centres = boxes[:, :2]
    half_sizes = boxes[:, 2:]
    # The overlap in x and in y, of each candidate with each obstacle.
    overlaps = half_size + half_sizes - abs(candidates[:, None] - centres)
    covered_areas = overlaps.clip(0, 16).prod(axis=2).sum(axis=1)
    x, y = candidates[covered_areas.argmin()].round(1).tolist()
    return _Box(x, y, half_width, half_height)
