"""Pipe materials, standard sizes and the losses of fittings.

The figures are quoted from other sources, not from the standards themselves.
"""

from collections.abc import Mapping
from typing import NamedTuple

from fluids.fittings import contraction_conical_Crane, diffuser_conical
from fluids.friction import ft_Crane
from fluids.piping import schedule_lookup


class Material(NamedTuple):
    """A pipe wall's roughness, for each of the two friction formulas."""

    roughness_m: float
    hazen_williams_c: float


MATERIALS = {
    "steel": Material(0.046e-3, 120),
    "used steel": Material(0.25e-3, 110),
    "galvanised steel": Material(0.15e-3, 120),
    "cast iron": Material(0.26e-3, 100),
    "concrete": Material(0.3e-3, 110),
    "plastic": Material(0.0015e-3, 140),
    "copper": Material(0.0015e-3, 140),
    "scaled": Material(2e-3, 70),
}
# Our name for each pipe schedule, and its name in `fluids`.
SCHEDULES = {
    "40": "40",
    "80": "80",
    "10": "10",
    "160": "160",
    "PVC 40": "40D1785",
    "PVC 80": "80D1785",
}
# For Crane's method: the length of pipe, in bores, that loses as much as each fitting.
_EQUIVALENT_BORES = {
    "elbow_90": 30,
    "elbow_45": 16,
    "long_bend_90": 14,
    "return_180": 50,
    "tee_run": 20,
    "tee_branch": 60,
    "gate_valve": 8,
    "ball_valve": 3,
    "butterfly_valve": 45,
    "globe_valve": 340,
    "swing_check_valve": 50,
    "foot_valve": 420,
}
_FIXED_K = {"entrance": 0.5, "exit": 1.0}
FITTINGS = (*_EQUIVALENT_BORES, *_FIXED_K)


def standard_bores_m(schedule: str) -> dict[float, float]:
    """The bores, m, of one of the `SCHEDULES`, by nominal size in inches.

    >>> standard_bores_m("40")[4]
    0.10226
    """
    sizes, bores_mm, _outside, _wall = schedule_lookup[SCHEDULES[schedule]]
    return {size: round(bore / 1e3, 6) for size, bore in zip(sizes, bores_mm, strict=True)}


def fittings_k(counts: Mapping[str, int], bore_m: float, turbulent_f: float | None = None) -> float:
    """The loss coefficient of a pipe's fittings together, by Crane's method.

        K = f_T L/D for each fitting, and a fixed K for an entrance or an exit

    Args:
        counts: How many there are of each of the `FITTINGS`.
        bore_m: The pipe's bore, m.
        turbulent_f: f_T, the friction factor in full turbulence. If none is given, it is that of
            clean steel pipe of this bore.

    Returns:
        K, in velocity heads.

    >>> round(fittings_k({"elbow_90": 2, "exit": 1}, 0.1, turbulent_f=0.017), 2)
    2.02
    """
    friction_factor = turbulent_f or float(ft_Crane(bore_m))
    k_by_name = {name: bores * friction_factor for name, bores in _EQUIVALENT_BORES.items()}
    k_by_name |= _FIXED_K
    return sum(k_by_name[name] * count for name, count in counts.items())


def change_of_bore_k(from_m: float, to_m: float, angle_deg: float = 180) -> float:
    """The loss coefficient of a reducer or an enlargement, by Crane's method.

    Args:
        from_m: The bore upstream, m.
        to_m: The bore downstream, m.
        angle_deg: The cone's whole angle, in degrees. 180 is a sudden step.

    Returns:
        K, in velocity heads of the smaller bore.

    A sudden enlargement to twice the bore loses (1 − 1/4)²:

    >>> change_of_bore_k(0.1, 0.2)
    0.5625
    """
    if from_m == to_m:
        return 0.0
    if from_m > to_m:
        return float(contraction_conical_Crane(from_m, to_m, angle=angle_deg))
    return float(diffuser_conical(from_m, to_m, angle=angle_deg, method="Crane"))
