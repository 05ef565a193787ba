"""A result's notes in words: what was assumed, and what would fill each gap."""

from analytics.performance import Note
from assetapp.core.language.i18n import _l

NOTE_TEXTS = {
    Note.IMPLAUSIBLE: _l("Implausible, so left out of trends: check the instruments and units"),
    Note.IMPOSSIBLE_READING: _l("An impossible reading was left out"),
    Note.FLOW_FROM_CURVE: _l(
        "Flow is estimated from the maker's curve, so too high if the pump is worn"
    ),
    Note.POWER_FROM_CURRENT: _l("Power is estimated from the current"),
    Note.TEMPERATURE_ASSUMED: _l("Water taken as 20 °C: give its temperature"),
    Note.ALTITUDE_ASSUMED: _l("NPSH is for sea level: give the site's altitude"),
    Note.GAUGE_HEIGHT_ASSUMED: _l("Gauges taken as level with the impeller: give their heights"),
    Note.NO_VELOCITY_HEAD: _l("Velocity head left out: it needs the flow and the bores"),
    Note.NO_LIQUID: _l("Head and NPSH need the liquid's density and vapour pressure"),
    Note.NO_SUCTION: _l("Head and NPSH need a suction pressure, or the suction level"),
    Note.NO_DISCHARGE: _l("Head needs a discharge pressure"),
    Note.NO_FLOW: _l(
        "Duty point and efficiency need a flow, or a head on a steep part of the curve"
    ),
    Note.NO_POWER: _l(
        "Efficiency needs the power, or on the mains the current and motor nameplate"
    ),
    Note.NO_MOTOR_EFFICIENCY: _l("Pump efficiency needs a motor nameplate that fits the power"),
    Note.NO_SPEED: _l("The curves need a speed or frequency reading, and its rated value"),
    Note.NO_BEST_FLOW: _l("The operating range needs an efficiency curve or best-efficiency flow"),
    Note.NO_NPSHR: _l("The NPSH margin needs the NPSH required at this flow"),
}


def in_words(notes: int) -> list[str]:
    """A sentence, without its full stop, for each `Note` that is set in a result's notes."""
    return [str(words) for note, words in NOTE_TEXTS.items() if notes & note]
