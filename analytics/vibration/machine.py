"""The frequencies that a pump set makes. An order is a multiple of the shaft's frequency."""

import math
from dataclasses import dataclass

from analytics.vibration.spectrum import Spectrum

# A motor's speed between no load and full load stays within about this fraction of its nameplate.
SPEED_REACH = 0.05


@dataclass(frozen=True)
class BearingOrders:
    """A rolling bearing's frequencies, as orders.

    They are those of the cage (FTF), of balls passing a point on the outer race (BPFO) and on the
    inner race (BPFI), and of a ball's spin (BSF). `estimated` orders rest on the ball count alone.
    """

    ftf: float
    bpfo: float
    bpfi: float
    bsf: float | None
    estimated: bool = False

    @property
    def ball_defect(self) -> float | None:
        """The order of a damaged ball's impacts. It strikes both races in each spin."""
        return None if self.bsf is None else 2 * self.bsf

    @property
    def tolerance(self) -> float:
        """The fraction by which the real orders may differ. Even in a known bearing, balls slip."""
        return 0.10 if self.estimated else 0.02


def bearing_orders(
    balls: int, ball_diameter_m: float, pitch_diameter_m: float, contact_angle_deg: float = 0.0
) -> BearingOrders:
    """A bearing's orders from its geometry, for a turning inner ring and a fixed outer one.

        r = (d/D) cos(angle)
        FTF = (1 − r)/2,  BPFO = n (1 − r)/2,  BPFI = n (1 + r)/2,  BSF = (D/2d)(1 − r²)

    Args:
        balls: n, the number of balls or rollers in a row.
        ball_diameter_m: d, the diameter of one of them, m.
        pitch_diameter_m: D, the diameter of the circle through their centres, m.
        contact_angle_deg: The contact angle, in degrees.

    >>> round(bearing_orders(9, 7.94e-3, 39.04e-3).bpfo, 3)  # a 6205
    3.585
    """
    diameter_ratio = ball_diameter_m / pitch_diameter_m
    projected_ratio = diameter_ratio * math.cos(math.radians(contact_angle_deg))
    cage_order = (1 - projected_ratio) / 2
    return BearingOrders(
        ftf=cage_order,
        bpfo=balls * cage_order,
        bpfi=balls * (1 - cage_order),
        bsf=(1 - projected_ratio**2) / (2 * diameter_ratio),
    )


def estimated_orders(balls: int) -> BearingOrders:
    """A bearing's orders from its number of balls alone, taking r = 0.2 in `bearing_orders`.

    Ball spin depends too much on r to be estimated.
    """
    return BearingOrders(ftf=0.4, bpfo=0.4 * balls, bpfi=0.6 * balls, bsf=None, estimated=True)


@dataclass(frozen=True)
class Setup:
    """What is known of the machine and of where the sensor was. None means unknown.

    `line_hz` is the frequency of the motor's supply, and `axial` whether the sensor pointed along
    the shaft. `quiet_m_s` is the velocity up to which the machine is as new: the top of zone A.
    """

    speed_rpm: float
    vanes: int | None = None
    bearing: BearingOrders | None = None
    line_hz: float | None = None
    axial: bool = False
    is_pump: bool = True
    quiet_m_s: float = 3.2e-3


def find_shaft_hz(velocity: Spectrum, setup: Setup) -> float | None:
    """The shaft's frequency: that of the strongest line near the stated speed, if there is one."""
    stated_hz = setup.speed_rpm / 60
    reach_hz = max(SPEED_REACH * stated_hz, velocity.resolution_hz)
    candidates = velocity.lines(stated_hz - reach_hz, stated_hz + reach_hz)
    # Mains hum lies just above a two-pole motor's speed, so it is the last choice.
    for line in candidates:
        if not math.isclose(line.frequency_hz, setup.line_hz or 0, rel_tol=0.002):
            return line.frequency_hz
    return candidates[0].frequency_hz if candidates else None
