"""Causes and their signs in words. The checks are general practice: the maker's manual wins."""

from analytics.condition.causes import Cause, Suspect
from analytics.condition.signs import Sign
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.units import Dimension

# Each cause's name, and what to check.
# fmt: off
CAUSES = {
    Cause.SUCTION_LOSS: (_l("Clogged strainer or throttled suction"),
        _l("Clean the strainer or foot valve, and open the suction valve fully.")),
    Cause.LOW_LEVEL: (_l("Low level at the suction"),
        _l("Measure the level while pumping, and test the low-level cut-out.")),
    Cause.HOT_LIQUID: (_l("Hot liquid"),
        _l("Measure the suction temperature, and look for a hot return or a failed cooler.")),
    Cause.EXCESS_FLOW: (_l("Too much flow"),
        _l("Look for an open bypass or a stopped partner. Throttle the discharge or slow down.")),
    Cause.AIR: (_l("Air drawn in"),
        _l("Look for a vortex at the intake, and for leaks at the suction joints and the gland.")),
    Cause.LOST_PRIME: (_l("Lost prime"),
        _l("Vent and fill the casing, and check that the foot valve holds.")),
    Cause.BROKEN_DRIVE: (_l("Broken coupling or shaft"),
        _l("With the supply locked off, check that the motor turns the impeller.")),
    Cause.WEAR_RINGS: (_l("Worn wear rings"),
        _l("Compare the shut-off head with the curve, then measure the ring clearances.")),
    Cause.IMPELLER: (_l("Eroded or blocked impeller"),
        _l("Open the casing, and look for debris, scale and damaged vanes.")),
    Cause.DRAG: (_l("Mechanical drag"),
        _l("Turn the shaft by hand. Look for a tight gland, rubbing rings or a failing bearing.")),
    Cause.LOW_SPEED: (_l("Low speed or wrong rotation"),
        _l("Measure the shaft speed, and check the belts and the direction of rotation.")),
    Cause.BEARING: (_l("Damaged bearing"),
        _l("Listen to the bearing, look for metal in the lubricant, and record a waveform.")),
    Cause.LUBRICATION: (_l("Poor lubrication"),
        _l("Look for too little, too much, wet or dirty lubricant.")),
    Cause.MISALIGNMENT: (_l("Misalignment"),
        _l("Measure the alignment warm, and check for soft foot and pipe strain.")),
    Cause.LOOSENESS: (_l("Loose bolts or base"),
        _l("Tighten the holding-down bolts, and look for cracked grout.")),
    Cause.UNBALANCE: (_l("Unbalanced rotor"),
        _l("Look for deposits or a broken vane on the impeller, and on the motor's fan.")),
    Cause.LOW_FLOW: (_l("Running at too little flow"),
        _l("Open the discharge or a bypass, and see whether the vibration falls.")),
    Cause.COOLING: (_l("Poor motor cooling"),
        _l("Clean the fan cover and the fins, and measure the room's temperature.")),
    Cause.SUPPLY: (_l("Low or unbalanced supply voltage"),
        _l("Measure the three voltages at the starter, running and stopped.")),
    Cause.CONNECTION: (_l("Bad connection or winding"),
        _l("Roll the leads one place. If the high current follows a motor lead, test the motor.")),
    Cause.THROTTLED: (_l("Closed valve or blocked discharge"),
        _l("Check the discharge and check valves, and whether another pump shuts this one out.")),
    Cause.LEAK: (_l("Leak or open bypass"),
        _l("Walk the line, and compare the flow pumped with what is used.")),
    Cause.WRONG_SIZE: (_l("Wrong pump for the demand"),
        _l("If this duty is usual, consider another speed, impeller or pump.")),
    Cause.CALIBRATION: (_l("Instrument out of calibration"),
        _l("Compare the gauges and the flow meter with a reference.")),
    Cause.BLOCKED_TAPPING: (_l("Blocked or closed tapping"),
        _l("Open the gauge cock, and blow the tapping through.")),
    Cause.TRANSMITTER: (_l("Failed instrument"),
        _l("Compare it with a handheld meter, and check its supply and wiring.")),
    Cause.LINK: (_l("Broken data link"),
        _l("Check the logger or gateway: its power, its clock and its connection.")),
    Cause.WRONG_UNIT: (_l("Wrong unit, range or nameplate"),
        _l("Check the reading's unit and scaling, and the gauge heights and motor data entered.")),
}
# fmt: on
SIGNS = {
    Sign.HEAD_DOWN: _l("head is down"),
    Sign.HEAD_NORMAL: _l("head is normal"),
    Sign.OUTPUT_DOWN: _l("flow or pressure is down"),
    Sign.OUTPUT_UP: _l("flow or pressure is up"),
    Sign.POWER_UP: _l("the load is up"),
    Sign.POWER_DOWN: _l("the load is down"),
    Sign.POWER_NORMAL: _l("the load is normal"),
    Sign.VIBRATION_UP: _l("vibration is up"),
    Sign.AXIAL_VIBRATION: _l("the vibration is axial"),
    Sign.ACCELERATION_UP: _l("acceleration is up"),
    Sign.BEARING_HOT: _l("a bearing is warmer"),
    Sign.BEARING_NORMAL: _l("the bearings are no warmer"),
    Sign.MOTOR_HOT: _l("the motor is warmer"),
    Sign.LIQUID_HOT: _l("the liquid is hot"),
    Sign.FLOW_LOW: _l("flow is under the operating range"),
    Sign.FLOW_HIGH: _l("flow is over the operating range"),
    Sign.NO_FLOW: _l("there is no flow"),
    Sign.MARGIN_SHORT: _l("the NPSH margin is short"),
    Sign.MARGIN_AMPLE: _l("the NPSH margin is ample"),
    Sign.SUCTION_UNKNOWN: _l("the suction is not measured"),
    Sign.CURRENT_UNBALANCED: _l("the currents are unbalanced"),
    Sign.VOLTAGE_UNBALANCED: _l("the voltages are unbalanced"),
    Sign.STUCK: _l("the value does not move"),
    Sign.SILENT: _l("nothing arrives"),
    Sign.IMPOSSIBLE: _l("the value is impossible"),
    Sign.CONTRADICTED: _l("other instruments contradict it"),
}


def name(suspect: Suspect) -> str:
    cause_name, _what_to_check = CAUSES[suspect.cause]
    return str(cause_name)


def check(suspect: Suspect) -> str:
    """What to check, to confirm the cause or rule it out."""
    _cause_name, what_to_check = CAUSES[suspect.cause]
    return str(what_to_check)


def reason(suspect: Suspect) -> str:
    """Why the cause is suspected."""
    if suspect.margin_lost_m is not None:
        lost = display.amount(suspect.margin_lost_m, Dimension.HEIGHT)
        return _("accounts for up to %(lost)s of the NPSH margin lost", lost=lost)
    seen = ", ".join(str(SIGNS[sign]) for sign in suspect.signs)
    return seen or _("common, but no reading points to it")
