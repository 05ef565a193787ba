"""A system's states, changes and warnings in words."""

from typing import NamedTuple

from analytics.hydraulics.changes import Change, Resistances, Shift
from analytics.hydraulics.duty import State
from assetapp.core.language.i18n import N_, _l
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems.models import PumpSystem
from assetapp.maintenance.alerts.models import Statement


class StateWords(NamedTuple):
    """How a pump's state at the duty point is shown."""

    label: str
    tone: str
    meaning: str


class _ChangeWords(NamedTuple):
    """The alert about a change in a system, and the work that it calls for."""

    text: str
    task: str
    advice: str


STATES = {
    State.ON_CURVE: StateWords(_l("On its curve"), "good", ""),
    State.OFF_CURVE: StateWords(
        _l("Off its curve"),
        "warning",
        _l("The point is outside the maker's data, where the curve is only extended."),
    ),
    State.UNSTABLE: StateWords(
        _l("Unstable"),
        "warning",
        _l("Here its head rises with flow, so the flow may hunt."),
    ),
    State.SHUT_OUT: StateWords(
        _l("Shut out"),
        "critical",
        _l("The others hold its check valve shut, so it delivers nothing and overheats."),
    ),
    State.NO_DELIVERY: StateWords(
        _l("Cannot deliver"),
        "critical",
        _l("The static head is above its shut-off head."),
    ),
    State.OVERRUN: StateWords(
        _l("Overrun"),
        "critical",
        _l("More is driven through it than it can pump, so it gives no head."),
    ),
}
_CHANGES = {
    Change.FOULED: _ChangeWords(
        N_(
            "The losses of “%(name)s” have crept up by %(share)s, or %(head)s. "
            "That points to scale or deposits, not to the pump."
        ),
        N_("Inspect the pipes for scale"),
        N_("Open a spool or a heat exchanger, have the water analysed, and clean any filter."),
    ),
    Change.THROTTLED: _ChangeWords(
        N_(
            "The losses of “%(name)s” have jumped by %(share)s, or %(head)s. "
            "That points to a throttled valve or a blockage, not to the pump."
        ),
        N_("Find the closed valve or the blockage"),
        N_("Check each valve's position, the check valves, and the level at the delivery."),
    ),
    Change.OPENED: _ChangeWords(
        N_(
            "The losses of “%(name)s” have fallen by %(share)s, or %(head)s. "
            "That points to a leak, an open bypass or a new user."
        ),
        N_("Look for a leak or an open bypass"),
        N_(
            "Walk the line, and compare what is pumped with what is used. If the system was "
            "cleaned or altered, give it a new date from which it is sound."
        ),
    ),
    Change.SUCTION: _ChangeWords(
        N_(
            "The suction of “%(name)s” has lost %(head)s. "
            "That points to a clogged strainer or a lower level."
        ),
        N_("Clean the strainer and check the level"),
        N_(
            "Clean the strainer or foot valve, open the suction valve fully, and measure the level."
        ),
    ),
}


def statements(system: PumpSystem, diagnosis: Resistances | None) -> dict[str, Statement]:
    """A statement for each change in the system, by the subject of its alert."""
    if diagnosis is None:
        return {}
    return {shift.change.value: _statement(system, diagnosis, shift) for shift in diagnosis.shifts}


def _statement(system: PumpSystem, diagnosis: Resistances, shift: Shift) -> Statement:
    words = _CHANGES[shift.change]
    return Statement(
        text=words.text,
        values={
            "name": system.name,
            "share": (shift.share, Dimension.SHARE.name),
            "head": (shift.head_m, Dimension.HEIGHT.name),
        },
        task=words.task,
        advice=words.advice,
        path=system.path,
        since_ms=shift.since_ms,
        latest_ms=int(diagnosis.time_ms[-1]),
    )
