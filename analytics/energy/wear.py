"""What lost efficiency costs, and when an overhaul pays for itself."""

import math


def wasted_power_w(input_power_w: float, efficiency_share: float) -> float:
    """The part of a worn pump's input that the same duty would not need at full efficiency.

        waste = P (1 − η/η₀)

    Args:
        input_power_w: Today's input P, W.
        efficiency_share: η/η₀, today's efficiency over that of the sound pump.

    Returns:
        Wasted power, W.

    >>> round(wasted_power_w(40e3, 0.85))
    6000
    """
    return input_power_w * (1 - efficiency_share)


def best_overhaul_age(overhaul_cost: float, cost_growth: float, onset_age: float = 0.0) -> float:
    """The age at which overhauls and wasted energy cost least on average, after Beebe.

    The mean cost up to an overhaul at age T is (O + C (T − t₀)² / 2) / T, which is least at

        T = √(t₀² + 2 O / C)

    Args:
        overhaul_cost: O, the cost of one overhaul.
        cost_growth: C, how fast the cost of waste grows. With ages in months, it is the amount by
            which each month's waste costs more than the last month's.
        onset_age: t₀, the age at which wear begins to waste energy.

    Returns:
        The age T, in the unit of time of the inputs.

    It holds only while wear costs power and not production.

    >>> round(best_overhaul_age(20_000, 15), 1)
    51.6
    """
    return math.sqrt(onset_age**2 + 2 * overhaul_cost / cost_growth)
