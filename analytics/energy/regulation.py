"""The plain rules for changing a pump's speed or impeller, and how far they can be trusted."""

import math

from analytics.arrays import Bools, Floats, Values, floats

# The operating window: the least and most flow, over the best-efficiency flow at the running speed.
WINDOW = (0.6, 1.2)
# The affinity laws are trusted down to this share of the curve's speed or diameter.
LEAST_TRUSTED = 0.8
# A trim to less than this share of the diameter needs the maker's own curve.
LEAST_PLAIN_TRIM = 0.9
# Assumed: a motor's own fan cools it too little below this share of its speed.
SLOWEST = 0.5


def affinity(ratio: Values) -> tuple[Floats, Floats, Floats]:
    """The affinity laws, which move a point of a pump's curve to another speed or impeller.

        Q₂/Q₁ = r,  H₂/H₁ = r²,  P₂/P₁ = r³

    Args:
        ratio: r, the new speed or diameter over the old.

    Returns:
        The ratios of flow, head and shaft power.

    The duty point follows these laws only if the system has no static head.

    >>> [round(float(share), 3) for share in affinity(0.9)]
    [0.9, 0.81, 0.729]
    """
    return floats(ratio), floats(ratio) ** 2, floats(ratio) ** 3


def window_m3_s(best_flow_m3_s: float, scale: Values = 1.0) -> tuple[Floats, Floats]:
    """The least and most flow, m³/s, at which a pump should be set to work.

    `best_flow_m3_s` is the curve's best-efficiency flow, and `scale` the speed or diameter over
    the curve's.

    >>> [round(float(flow), 3) for flow in window_m3_s(0.05, scale=0.8)]
    [0.024, 0.048]
    """
    least_share, most_share = WINDOW
    return floats(least_share * best_flow_m3_s * scale), floats(most_share * best_flow_m3_s * scale)


def in_window(flow_m3_s: Values, best_flow_m3_s: float, scale: Values = 1.0) -> Bools:
    """Whether a flow is within `window_m3_s`, ends included."""
    least_m3_s, most_m3_s = window_m3_s(best_flow_m3_s, scale)
    return (least_m3_s <= flow_m3_s) & (flow_m3_s <= most_m3_s)


def torque_n_m(shaft_w: Values, speed_rpm: Values) -> Floats:
    """The torque in a turning shaft.

        T = P / ω, with ω = 2π n / 60

    Args:
        shaft_w: Shaft power P, W.
        speed_rpm: Speed n, rpm.

    Returns:
        Torque, N·m.

    >>> print(torque_n_m(1000, 9549.3).round(3))
    1.0
    """
    return floats(shaft_w / (speed_rpm * math.tau / 60))
