"""Each operating limit's name, and the words of its alert."""

from dataclasses import dataclass
from enum import StrEnum

from analytics.hydraulics.duty import State
from assetapp.core.language.i18n import N_, _l


class Limit(StrEnum):
    """An operating limit. Its value is stored as the subject of its alert."""

    COVER = "water-cover"
    CAPACITY = "specific-capacity"
    LEAST_FLOW = "least-flow"
    MOST_FLOW = "greatest-flow"
    SHUT_VALVE = "shut-valve"
    REST = "rest"
    STANDSTILL = "standstill"
    SAND = "sand"
    INSULATION = "insulation"


@dataclass(frozen=True)
class LimitWords:
    """A limit's name, the text of its alert, and the work that the alert calls for."""

    label: str
    text: str
    task: str
    advice: str


WORDS = {
    Limit.COVER: LimitWords(
        _l("Water over the top flange"),
        N_("Water over the pump's top flange fell to %(seen)s; it needs %(allowed)s."),
        N_("Restore the water over the pump"),
        N_("Confirm the level with a dip tape. Throttle the pump, or set it deeper."),
    ),
    Limit.CAPACITY: LimitWords(
        _l("Loss of specific capacity"),
        N_("The well has lost %(seen)s of its specific capacity; the limit is %(allowed)s."),
        N_("Find why the well yields less"),
        N_("Run a step test and inspect the screen. Scale, slime or sand call for cleaning."),
    ),
    Limit.LEAST_FLOW: LimitWords(
        _l("Least flow"),
        N_("Flow fell to %(seen)s, under the %(allowed)s that cools the motor."),
        N_("Restore the flow past the motor"),
        N_("Open the valve, or find what holds the flow back: the strainer, the level or wear."),
    ),
    Limit.MOST_FLOW: LimitWords(
        _l("Greatest flow"),
        N_("Flow reached %(seen)s, past the end of the pump's curve at %(allowed)s."),
        N_("Bring the pump back onto its curve"),
        N_("Look for a leak in the riser or the main. If there is none, throttle the pump."),
    ),
    Limit.SHUT_VALVE: LimitWords(
        _l("Running against a shut valve"),
        N_("It ran against a shut valve for %(seen)s min; the limit is %(allowed)s min."),
        N_("Stop the pump running against a shut valve"),
        N_("Check that the valve opens at a start, and that a full tank stops the pump."),
    ),
    Limit.REST: LimitWords(
        _l("Rest between stop and start"),
        N_("It restarted within %(seen)s min of a stop; the motor needs %(allowed)s min."),
        N_("Lengthen the pump's rest"),
        N_("Set a restart delay, and check the level or pressure switch and the check valve."),
    ),
    Limit.STANDSTILL: LimitWords(
        _l("Standstill"),
        N_("It has stood still for %(seen)s days; the limit is %(allowed)s."),
        N_("Exercise the well pump"),
        N_("Run it for at least 5 minutes, and then every 8 days, so that it does not seize."),
    ),
    Limit.SAND: LimitWords(
        _l("Sand"),
        N_("The water carries %(seen)s of sand; up to %(allowed)s is negligible."),
        N_("Clear the well of sand"),
        N_("Throttle to two fifths of the well's yield until the water clears, then open slowly."),
    ),
    Limit.INSULATION: LimitWords(
        _l("Insulation"),
        N_("Insulation measured %(seen)s MΩ, under the least of %(allowed)s MΩ."),
        N_("Find the insulation fault"),
        N_("Measure the cable and the motor apart, warm. Do not run it until the fault is found."),
    ),
}
# The states of a well's pump that call for a warning.
STATES = {
    State.OFF_CURVE: _l("Beyond the maker's curve"),
    State.UNSTABLE: _l("Unstable"),
    State.NO_DELIVERY: _l("Cannot lift the water"),
    State.OVERRUN: _l("Past run-out"),
}
