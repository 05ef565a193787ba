"""Operating limits published for submersible pump sets.

They are quoted from other sources, and the maker's own limits come first.
"""

from scipy.constants import day, minute

from analytics.condition.delivery import LEAST_FLOW_SHARE

LONGEST_STANDSTILL_S = 14 * day
LONGEST_SHUT_S = 5 * minute  # running against a shut valve
MOST_SAND_KG_M3 = 0.025
SANDY_YIELD_SHARE = 0.4  # of its yield: the most to pump from a sandy well until it runs clear
LEAST_COVER_M = 0.5  # of water over the pump
_SLEEVED_FLOW_SHARE = 0.5
# By number of poles: pairs of a greatest power, W, and the minutes of rest up to that power.
_REST_MINUTES = {2: ((3e3, 3), (73.5e3, 4)), 4: ((55e3, 4),), 6: ((40e3, 4),)}
_LARGE_MOTOR_REST_MINUTES = 6
# A motor's rated speed is above this share of its synchronous speed.
_MIN_SYNCHRONOUS_SHARE = 0.905
# The head of the atmosphere, less the vapour pressure of cold water.
_ATMOSPHERE_M = 10


def poles_of(rated_speed_rpm: float) -> int | None:
    """The number of poles of an induction motor on 50 or 60 Hz, or None if it has over six.

    Up to six poles, the speeds on the two frequencies do not overlap.

    >>> [poles_of(rpm) for rpm in (3450, 2900, 1760, 1450, 1170, 960, 880)]
    [2, 2, 4, 4, 6, 6, None]
    """
    for poles in (2, 4, 6):
        # The synchronous speed is 120 × frequency / poles.
        slowest_rpm = _MIN_SYNCHRONOUS_SHARE * (120 * 50) / poles
        fastest_rpm = 120 * 60 / poles
        if slowest_rpm < rated_speed_rpm <= fastest_rpm:
            return poles
    return None


def least_rest_s(power_w: float, poles: int, voltage_v: float) -> float | None:
    """The least time between a stop and the next start. None is published from 1,000 V up."""
    if voltage_v >= 1000 or poles not in _REST_MINUTES:
        return None
    for most_w, minutes in _REST_MINUTES[poles]:
        if power_w <= most_w:
            return 60.0 * minutes
    return 60.0 * _LARGE_MOTOR_REST_MINUTES


def least_insulation_ohm(voltage_v: float) -> float:
    """The least insulation resistance of a warm motor: 1 kΩ for each volt of its rating."""
    return 1000 * voltage_v


def least_flow_m3_s(best_flow_m3_s: float, *, cooling_sleeve: bool) -> float:
    """The least flow at which the pump may run. With a cooling sleeve, it is half the best flow."""
    share = _SLEEVED_FLOW_SHARE if cooling_sleeve else LEAST_FLOW_SHARE
    return best_flow_m3_s * share


def least_cover_m(npshr_m: float) -> float:
    """The least depth of water over the pump's top flange, for water at 20 °C near sea level.

    >>> least_cover_m(npshr_m=4), least_cover_m(npshr_m=12.5)
    (0.5, 2.5)
    """
    return max(LEAST_COVER_M, npshr_m - _ATMOSPHERE_M)
