"""Head lost in pipes, fittings and equipment, one after another or side by side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.arrays import Floats, Values, floats
from analytics.hydraulics.head import G_M_S2

# Reynolds numbers. Between the two, flow is transitional.
LAMINAR_BELOW = 2000
TURBULENT_ABOVE = 4000
WATER_VISCOSITY_M2_S = 1.0034e-6  # kinematic, at 20 °C
_NEWTON_STEPS = 3
# From a drip to a river, finely enough for straight lines between their logarithms.
_TABLE_FLOWS_M3_S = np.geomspace(1e-9, 1e3, 2400)
# Stands in for zero where its logarithm is taken.
_TINY = 1e-300


def friction_factor(reynolds: Values, relative_roughness: Values) -> Floats:
    """The Darcy friction factor of a full round pipe.

        f = 64 / Re                               below `LAMINAR_BELOW`
        1/√f = −2 log₁₀(ε/3.7D + 2.51 / (Re √f))  from there on (Colebrook)

    Args:
        reynolds: The Reynolds number Re, dimensionless.
        relative_roughness: ε/D, the wall's roughness over the bore, dimensionless.

    Returns:
        f, dimensionless. It is uncertain in transitional flow, up to `TURBULENT_ABOVE`.

    >>> print(friction_factor(floats([1000, 1e5]), 1e-4).round(5))
    [0.064   0.01851]
    """
    reynolds = np.maximum(reynolds, 1e-9)
    rough_term = relative_roughness / 3.7
    viscous_term = 2.51 / np.maximum(reynolds, LAMINAR_BELOW)
    # Newton's method on 1/√f, from one plain step that starts at 7, or f ≈ 0.02.
    inverse_root_f = -2 * np.log10(rough_term + 7 * viscous_term)
    for _ in range(_NEWTON_STEPS):
        argument = rough_term + viscous_term * inverse_root_f
        residual = inverse_root_f + 2 * np.log10(argument)
        derivative = 1 + 2 * viscous_term / (argument * math.log(10))
        inverse_root_f = inverse_root_f - residual / derivative
    return floats(np.where(reynolds < LAMINAR_BELOW, 64 / reynolds, inverse_root_f**-2))


def bore_for_m(flow_m3_s: float, velocity_m_s: float) -> float:
    """The bore, m, in which a flow in m³/s has a mean velocity in m/s: D = √(4 Q / π v).

    >>> round(bore_for_m(0.0157, velocity_m_s=2), 3)
    0.1
    """
    return math.sqrt(4 * flow_m3_s / (math.pi * velocity_m_s))


@dataclass(frozen=True)
class Pipe:
    """A length of full round pipe with its fittings. Its methods take flows in m³/s.

    Friction is by `hazen_williams_c` if that is given, or else by the Darcy factor
    `fixed_friction`, or else by the roughness. Fittings lose `loss_k` velocity heads of this bore.
    The viscosity is kinematic.
    """

    length_m: float
    bore_m: float
    roughness_m: float = 0.0
    loss_k: float = 0.0
    hazen_williams_c: float | None = None
    fixed_friction: float | None = None
    viscosity_m2_s: float = WATER_VISCOSITY_M2_S

    def velocity_m_s(self, flow_m3_s: Values) -> Floats:
        """The mean velocity: v = Q / (π D² / 4)."""
        return floats(flow_m3_s) / (math.pi / 4 * self.bore_m**2)

    def reynolds(self, flow_m3_s: Values) -> Floats:
        """The Reynolds number: v D over the kinematic viscosity."""
        return self.velocity_m_s(flow_m3_s) * self.bore_m / self.viscosity_m2_s

    def darcy_factor(self, flow_m3_s: Values) -> Floats:
        """The Darcy friction factor: the fixed one, or else that of the roughness at this flow."""
        if self.fixed_friction:
            return floats(self.fixed_friction)
        return friction_factor(self.reynolds(flow_m3_s), self.roughness_m / self.bore_m)

    def friction_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, lost to friction along the pipe, without its fittings.

            h = f (L/D) v²/2g                   (Darcy-Weisbach)
            h = 10.667 L (Q/C)^1.852 / D^4.871  (Hazen-Williams, for cold water only)

        At 2 m/s the velocity head is 0.204 m, and this pipe loses twenty of them:

        >>> print(Pipe(100, 0.1, fixed_friction=0.02).friction_m(0.0157).round(1))
        4.1
        """
        if self.hazen_williams_c:
            gradient = (floats(flow_m3_s) / self.hazen_williams_c) ** 1.852 / self.bore_m**4.871
            return floats(10.667 * self.length_m * gradient)
        length_in_bores = self.length_m / self.bore_m
        return self.darcy_factor(flow_m3_s) * length_in_bores * self._velocity_head_m(flow_m3_s)

    def fittings_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, lost in the fittings: K v²/2g."""
        return self.loss_k * self._velocity_head_m(flow_m3_s)

    def loss_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, lost in the pipe and its fittings together."""
        return self.friction_m(flow_m3_s) + self.fittings_m(flow_m3_s)

    def _velocity_head_m(self, flow_m3_s: Values) -> Floats:
        return self.velocity_m_s(flow_m3_s) ** 2 / (2 * G_M_S2)


@dataclass(frozen=True)
class Resistance:
    """Anything that loses k Q², such as a heat exchanger or a whole fitted system."""

    k_s2_m5: float

    def loss_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, lost at a flow in m³/s."""
        return self.k_s2_m5 * floats(flow_m3_s) ** 2


@dataclass(frozen=True)
class Run:
    """Elements one after another. They carry the same flow, and their losses add up."""

    elements: Sequence["Element"] = ()

    def loss_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, lost at a flow in m³/s."""
        no_loss_m = 0 * floats(flow_m3_s)  # in the flow's shape, and unknown where that is
        return sum((element.loss_m(flow_m3_s) for element in self.elements), no_loss_m)


@dataclass(frozen=True)
class Parallel:
    """Branches between the same two points. They lose the same head, and their flows add up.

    A branch with four times the resistance takes half the flow:

    >>> print(Parallel([Resistance(100), Resistance(400)]).flows_m3_s(3).round(6))
    [2. 1.]
    """

    branches: Sequence["Element"]

    def loss_m(self, flow_m3_s: Values) -> Floats:
        """The head, m, lost at a total flow in m³/s."""
        losses_m, branch_flows_m3_s = self._table
        loss_m = _interpolate_logs(flow_m3_s, branch_flows_m3_s.sum(axis=0), losses_m)
        # The table does not reach down to no flow. `[()]` gives a plain number for a single flow.
        return np.where(floats(flow_m3_s) <= 0, 0.0, loss_m)[()]

    def flows_m3_s(self, flow_m3_s: float) -> Floats:
        """Each branch's part of a total flow."""
        _losses_m, branch_flows_m3_s = self._table
        totals_m3_s = branch_flows_m3_s.sum(axis=0)
        parts_m3_s = floats(
            [_interpolate_logs(flow_m3_s, totals_m3_s, flows) for flows in branch_flows_m3_s]
        )
        return floats(flow_m3_s * parts_m3_s / parts_m3_s.sum())

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """A range of losses, and a row for each branch with its flow at each of them."""
        branch_losses_m = [
            np.maximum(branch.loss_m(_TABLE_FLOWS_M3_S), _TINY) for branch in self.branches
        ]
        losses_m = np.min(branch_losses_m, axis=0)
        branch_flows_m3_s = [
            _interpolate_logs(losses_m, own_m, _TABLE_FLOWS_M3_S) for own_m in branch_losses_m
        ]
        return losses_m, floats(branch_flows_m3_s)


# Anything that has a `loss_m` at a flow.
Element = Pipe | Resistance | Run | Parallel


def _interpolate_logs(x: Values, known_x: Floats, known_y: Floats) -> Floats:
    """Interpolate between logarithms, which is exact for a power law such as k Q²."""
    log_y = np.interp(np.log(np.maximum(x, _TINY)), np.log(known_x), np.log(known_y))
    return floats(np.exp(log_y))
