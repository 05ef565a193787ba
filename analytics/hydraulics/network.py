"""A pipe network as it is described. Solving it is left to EPANET."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytics.hydraulics.duty import Unit
from analytics.hydraulics.pipes import WATER_VISCOSITY_M2_S

# Straight lines between this many points stay within 0.01 % of a parabola's shut-off head.
_CURVE_POINTS = 61


@dataclass(frozen=True)
class Node:
    """A place where pipes and pumps meet. `position` is its x and y on a drawing.

    A `source` is a water surface that stays at `elevation_m`, whatever flows out or in. Any other
    node draws `demand_m3_s`. If it has an open outlet, it draws √(pressure head / k) more.
    """

    name: str
    elevation_m: float = 0.0
    source: bool = False
    demand_m3_s: float = 0.0
    outlet_k_s2_m5: float | None = None
    position: tuple[float, float] | None = None


@dataclass(frozen=True)
class Pipe:
    """A link between the nodes named `start` and `end`.

    It loses the friction of its length, plus `loss_k` velocity heads, plus `k_s2_m5` × Q².
    """

    name: str
    start: str
    end: str
    length_m: float | None = None
    bore_m: float | None = None
    roughness_m: float | None = None
    hazen_williams_c: float | None = None
    loss_k: float = 0.0
    k_s2_m5: float = 0.0
    closed: bool = False
    check_valve: bool = False

    def scaled(self, thickness_m: float, roughness_m: float, hazen_williams_c: float) -> "Pipe":
        """The pipe with a layer of scale on its wall, of that thickness and roughness.

        The layer never makes the wall smoother than it was. A plain resistance counts as velocity
        heads, so half the bore gives sixteen times the resistance:

        >>> Pipe("a", "A", "B", bore_m=0.04, k_s2_m5=100).scaled(0.01, 2e-3, 70).k_s2_m5
        1600.0
        """
        if not (thickness_m and self.bore_m):
            return self
        bore_m = self.bore_m - 2 * thickness_m
        return replace(
            self,
            bore_m=bore_m,
            roughness_m=max(self.roughness_m or 0.0, roughness_m),
            hazen_williams_c=min(self.hazen_williams_c or hazen_williams_c, hazen_williams_c),
            k_s2_m5=self.k_s2_m5 * (self.bore_m / bore_m) ** 4,
        )


@dataclass(frozen=True)
class Pump:
    """A link that lifts water from the node `start` to the node `end`, and lets none back."""

    name: str
    start: str
    end: str
    unit: Unit
    closed: bool = False


@dataclass(frozen=True)
class Network:
    """Nodes and their links. Friction is by Hazen-Williams throughout, or by Darcy-Weisbach."""

    nodes: Sequence[Node]
    pipes: Sequence[Pipe]
    pumps: Sequence[Pump] = ()
    hazen_williams: bool = False
    viscosity_m2_s: float = WATER_VISCOSITY_M2_S


def falling_curve(unit: Unit) -> list[tuple[float, float]]:
    """A pump's curve as pairs of flow and head, from shut-off to no head.

    EPANET needs every head to be lower than the one before, so a hump is cut flat, and the whole
    curve is then tilted very slightly.
    """
    flows_m3_s = np.linspace(0, unit.flows_m3_s[-1], _CURVE_POINTS)
    never_rising_m = np.maximum.accumulate(unit.head_m(flows_m3_s)[::-1])[::-1]
    tilt_m = np.linspace(1e-5, 0, _CURVE_POINTS) * never_rising_m[0]
    heads_m = never_rising_m + tilt_m
    return list(zip(flows_m3_s.tolist(), heads_m.tolist(), strict=True))
