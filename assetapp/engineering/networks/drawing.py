"""A solved network as shapes for an SVG picture."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, floats
from analytics.hydraulics.network_layout import lay_out
from analytics.hydraulics.network_state import NO_FLOW_M3_S, Kind, LinkState, NodeState, Status
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks.figures import Figures

# With more nodes than this, labels would cover each other, so the figures show on pointing.
_MOST_LABELLED = 40
_MARGIN, _BOW = 96.0, 56.0
_SIDES = floats([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
# From low to high pressure, in steps that differ in lightness too.
_SHADES = ("#f6d746", "#84c96b", "#2a9d8f", "#33638d", "#3b1f66")


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    name: str
    figure: str
    colour: str
    source: bool
    critical: bool


@dataclass(frozen=True)
class Line:
    """Its mark is at `x`, `y`, turned by `angle` degrees to point along the flow."""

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
    """`x` and `y` are its middle."""

    x: float
    y: float
    name: str
    figure: str
    of_node: bool


class Drawing:
    def __init__(self, figures: Figures) -> None:
        self._solution = solution = figures.solution
        nodes, links = solution.nodes, solution.links
        self._critical = {(one.name, one.in_line) for one in figures.outlets[:1]}
        self.labelled = len(nodes) <= _MOST_LABELLED
        self.radius = 8.0 if self.labelled else max(60 / math.sqrt(len(nodes)), 2.0)

        index = {node.name: n for n, node in enumerate(nodes)}
        ends = [(index[link.start], index[link.end]) for link in links]
        top = max(range(len(nodes)), key=lambda n: (nodes[n].source, nodes[n].elevation_m))
        places = self._fitted(lay_out([node.position for node in nodes], ends, top))

        pressures = [solution.pressure_pa(node) for node in nodes if not node.source]
        known = [one for one in pressures if one is not None]
        self._steps = np.quantile(known, np.linspace(0, 1, len(_SHADES) + 1)) if known else None
        self.dots = [self._dot(node, place) for node, place in zip(nodes, places, strict=True)]

        self._most_m3_s = max((abs(link.flow_m3_s or 0.0) for link in links), default=0.0) or 1.0
        pairs = [tuple(sorted(pair)) for pair in ends]
        twins, drawn = Counter(pairs), Counter[tuple[int, ...]]()
        self.lines = []
        for link, (start, end), pair in zip(links, ends, pairs, strict=True):
            bow = (drawn[pair] - (twins[pair] - 1) / 2) * (1 if start < end else -1)
            self.lines.append(self._line(link, places[start], places[end], bow))
            drawn[pair] += 1
        along = [np.linspace(places[start], places[end], 9) for start, end in ends]
        self.labels = self._placed(np.concatenate(along))

    @property
    def legend(self) -> list[tuple[str, str]]:
        """Each shade, and the pressure up to which it is used."""
        ends = [] if self._steps is None else self._steps[1:].tolist()
        texts = (amount(end, Dimension.PRESSURE) for end in ends)
        first = dict(reversed(list(zip(texts, _SHADES, strict=False))))
        return [(shade, text) for text, shade in reversed(first.items())]

    def _placed(self, on_pipes: Floats) -> list[Label]:
        """Each label in turn goes to the side of its mark where it covers least."""
        dots = [one for one in self.dots if self.labelled or one.critical]
        marks: list[Dot | Line] = [*dots, *(self.lines if self.labelled else ())]
        # Boxes as their middles and half sizes.
        boxes = [[*point, 2.0, 2.0] for point in on_pipes.tolist()]
        boxes += [[one.x, one.y, 11.0, 11.0] for one in marks]
        labels = []
        for one in marks:
            named = isinstance(one, Dot) or one.pump or one.critical
            name = (one.name if len(one.name) <= 16 else one.name[:15] + "…") if named else ""
            half = floats([3.9 * max(len(name), len(one.figure)), 15 if name else 8])
            middles = floats([one.x, one.y]) + _SIDES * (half + 12)
            taken = floats(boxes)
            covered = half + taken[:, 2:] - abs(middles[:, None] - taken[:, :2])
            x, y = middles[covered.clip(0, 16).prod(axis=2).sum(axis=1).argmin()].round(1).tolist()
            boxes.append([x, y, *half.tolist()])
            labels.append(Label(x, y, name, one.figure, isinstance(one, Dot)))
        return labels

    def _fitted(self, places: Floats) -> Floats:
        """In the picture's units, in which y runs down and text is of a fixed size."""
        places = (places - places.min(axis=0)) * [1, -1]
        longest = min(220 * math.sqrt(len(places)), 900.0)
        places = (places - places.min(axis=0)) * longest / (np.ptp(places, axis=0).max() or 1.0)
        margins = np.array([1.5, 0.5]) * _MARGIN
        self.width, self.height = (places.max(axis=0) + 2 * margins).round().tolist()
        return floats(places + margins)

    def _dot(self, node: NodeState, place: Floats) -> Dot:
        pressure_pa, colour = self._solution.pressure_pa(node), "#fff"
        if self._steps is not None and pressure_pa is not None and not node.source:
            colour = _SHADES[int(np.searchsorted(self._steps[1:-1], pressure_pa))]
        figure = amount(pressure_pa, Dimension.PRESSURE) if pressure_pa is not None else ""
        if node.source:
            level_m = node.elevation_m if node.head_m is None else node.head_m
            figure = amount(level_m, Dimension.HEIGHT)
        x, y = place.round(1).tolist()
        return Dot(
            x, y, node.name, figure, colour, node.source, (node.name, False) in self._critical
        )

    def _line(self, link: LinkState, start: Floats, end: Floats, bow: float) -> Line:
        along, flow = end - start, link.flow_m3_s or 0.0
        aside = np.array([-along[1], along[0]]) / (np.hypot(*along) or 1.0) * bow * _BOW
        middle = (start + end) / 2
        points = (f"{x:.1f},{y:.1f}" for x, y in (start, middle + 2 * aside, end))
        x, y = (middle + aside).round(1).tolist()
        return Line(
            "M{} Q{} {}".format(*points),
            x,
            y,
            round(math.degrees(math.atan2(along[1], along[0])) + 180 * (flow < -NO_FLOW_M3_S)),
            link.name,
            "" if link.flow_m3_s is None else amount(abs(flow), Dimension.FLOW),
            round(1 + 4 * math.sqrt(abs(flow) / self._most_m3_s), 1),
            pump=link.kind == Kind.PUMP,
            shut=link.status in (Status.CLOSED, Status.NO_DELIVERY),
            flowing=abs(flow) > NO_FLOW_M3_S,
            critical=(link.name, True) in self._critical,
        )
