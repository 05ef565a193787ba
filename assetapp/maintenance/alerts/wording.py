"""Alerts in words: what was seen, and what to do about it."""

from typing import NamedTuple

from analytics.condition.findings import AlertKind, Method, Severity
from analytics.signals import Quantity
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.units import Dimension
from assetapp.maintenance.alerts import causes
from assetapp.maintenance.alerts.models import FEED, Alert, Clue, Observation, Statement, Verdict
from assetapp.plant.readings.points import ORIGINS
from assetapp.plant.readings.quantities import label, shown

KINDS = {
    AlertKind.CAVITATION: _l("Cavitation"),
    AlertKind.DEGRADATION: _l("Degradation"),
    AlertKind.VIBRATION: _l("Vibration"),
    AlertKind.TEMPERATURE: _l("Temperature"),
    AlertKind.CURRENT: _l("Current"),
    AlertKind.OPERATING_RANGE: _l("Operating range"),
    AlertKind.DRY_RUNNING: _l("Dry running"),
    AlertKind.ANOMALY: _l("Anomaly"),
    AlertKind.SENSOR: _l("Sensor fault"),
    AlertKind.SYSTEM: _l("Changed system"),
    AlertKind.OPERATING_LIMIT: _l("Operating limit"),
    AlertKind.DESIGN: _l("Off its design"),
    AlertKind.MAINTENANCE_DUE: _l("Maintenance due"),
    AlertKind.LOW_STOCK: _l("Low stock"),
}
SEVERITIES = {Severity.WARNING.value: _l("Warning"), Severity.CRITICAL.value: _l("Critical")}
VERDICTS = {Verdict.CONFIRMED: _l("Confirmed"), Verdict.FALSE: _l("False alarm")}
SNOOZES = {"8": _l("8 hours"), "24": _l("1 day"), "168": _l("1 week")}


class _Action(NamedTuple):
    """What to do about a kind of alert."""

    task: str  # the title of its work order
    advice: str


class _InstrumentFault(NamedTuple):
    sentence: str  # what is wrong with the instrument
    basis: str  # what shows it


_ACTIONS = {
    AlertKind.CAVITATION: _Action(
        _l("Restore the suction conditions"),
        _l(
            "Clean the strainer or foot valve, open the suction valve fully, and check the level "
            "and temperature of the liquid. Look for air leaks. Until then, reduce the flow at the "
            "discharge valve, never at the suction."
        ),
    ),
    AlertKind.DEGRADATION: _Action(
        _l("Inspect the impeller and wear rings"),
        _l(
            "Check the gauges, the flow meter and the speed first. If the loss is real, open the "
            "pump: measure the wear-ring clearances, and look for a worn or blocked impeller."
        ),
    ),
    AlertKind.VIBRATION: _Action(
        _l("Find the cause of the vibration"),
        _l(
            "Repeat the reading. Check the holding-down bolts, the coupling alignment and the "
            "bearings' lubrication and noise, then look for unbalance and pipe strain."
        ),
    ),
    AlertKind.TEMPERATURE: _Action(
        _l("Find the cause of the overheating"),
        _l(
            "At a bearing, look for too little, too much or dirty lubricant, and misalignment. "
            "At the motor, check the cooling air, the load and the supply voltage."
        ),
    ),
    AlertKind.CURRENT: _Action(
        _l("Check the motor's load and supply"),
        _l(
            "Measure current and voltage on each phase. Look for too much flow, an overtightened "
            "gland, and rubbing or a failing bearing."
        ),
    ),
    AlertKind.OPERATING_RANGE: _Action(
        _l("Bring the flow back into the operating range"),
        _l(
            "With no flow, stop the pump. Check the valves and how many pumps run together. If the "
            "demand is this far from the best flow, consider another speed, impeller or pump."
        ),
    ),
    AlertKind.DRY_RUNNING: _Action(
        _l("Stop the pump and restore its supply"),
        _l(
            "A seal or a submersible motor is ruined in minutes without liquid. Let the pump cool "
            "before it is filled, and check the seal for leaks when it is started again."
        ),
    ),
    AlertKind.SENSOR: _Action(
        _l("Check the instrument"),
        _l(
            "The pump is not blamed, and is not watched by this instrument until it is sound. "
            "Take the reading by hand meanwhile."
        ),
    ),
    AlertKind.ANOMALY: _Action(
        _l("Check the change in behaviour"),
        _l(
            "Check the valves, the strainer and the instrument, and look for leaks. If the change "
            "is intended, have the pump's normal behaviour learned again."
        ),
    ),
}


_INSTRUMENT_FAULTS = {
    Method.STUCK: _InstrumentFault(
        _l("%(name)s is stuck at %(measured)s."),
        _l("It has repeated one value far longer than it ever did"),
    ),
    Method.SILENT: _InstrumentFault(
        _l("%(name)s has been silent for %(measured)s. It reports every %(reference)s."),
        _l("The asset's other sensors go on reporting"),
    ),
    Method.OFFLINE: _InstrumentFault(
        _l("No sensor has reported for %(measured)s. They report every %(reference)s."),
        _l("How often its readings have been arriving"),
    ),
    Method.IMPOSSIBLE: _InstrumentFault(
        _l("%(name)s is %(measured)s, which is impossible: the bound is %(reference)s."),
        _l("What is physically possible"),
    ),
    Method.CONTRADICTED: _InstrumentFault(
        _l("%(name)s is %(measured)s, while the other instruments show the pump at work."),
        _l("The pump's flow, head and load together"),
    ),
}


def title(alert: Alert) -> str:
    if alert.kind == AlertKind.CAVITATION and not alert.critical:
        return _("Cavitation risk")
    if alert.subject == FEED:
        return _("Sensors offline")
    return str(KINDS[alert.kind])


def task(alert: Alert) -> str:
    """The title for the alert's work order."""
    if statement := alert.statement:
        return _(statement.task)
    return str(_ACTIONS[alert.kind].task) if alert.about_condition else ""


def advice(alert: Alert) -> str:
    """The likeliest cause, where the readings point to one, and what to do."""
    if not alert.about_condition:
        return ""
    likeliest = next(iter(alert.suspects), None)
    if likeliest and (likeliest.signs or likeliest.margin_lost_m):
        cause = _("Likeliest cause: %(cause)s.", cause=causes.name(likeliest).lower())
        return f"{cause} {general_advice(alert)}"
    return general_advice(alert)


def general_advice(alert: Alert) -> str:
    return _(alert.statement.advice) if alert.statement else str(_ACTIONS[alert.kind].advice)


def instructions(alert: Alert) -> list[str]:
    """The lines of a work order: what to do, and what to check for each cause."""
    lines = [general_advice(alert)]
    if alert.suspects:
        lines += ["", _("Causes, the likeliest first:")]
    for rank, suspect in enumerate(alert.suspects, start=1):
        reason = causes.reason(suspect)
        lines.append(f"{rank}. {causes.name(suspect)} ({reason}). {causes.check(suspect)}")
    return lines


def summary(alert: Alert) -> str:
    """The last bad reading of an open alert, or the worst of one that is over."""
    if statement := alert.statement:
        return stated(statement)
    if clues := alert.clues:
        clue = clues[0]
        if alert.cleared:
            return _("At its worst: %(seen)s", seen=sentence(alert, clue, clue.worst))
        text = sentence(alert, clue, clue.latest)
        worst = value(clue, clue.worst.measured)
        if alert.critical and worst != value(clue, clue.latest.measured):
            return _("%(seen)s The worst was %(worst)s.", seen=text, worst=worst)
        return text
    if stock := alert.stock:
        return _(
            "%(part)s: %(quantity)s in %(store)s, where the minimum is %(minimum)s.",
            part=stock.part.label,
            quantity=stock.part.count(stock.quantity),
            store=stock.store.name,
            minimum=stock.part.count(stock.minimum or 0),
        )
    if order := alert.order:
        return _("%(task)s, due %(day)s.", task=order.title, day=display.day(order.due))
    return ""


def finding(alert: Alert) -> str:
    """The alert in one line, with the day on which it began or cleared."""
    today = alert.site.today
    values = {
        "kind": title(alert),
        "since": display.day(today(alert.since)),
        "summary": summary(alert),
    }
    if alert.cleared:
        values["cleared"] = display.day(today(alert.cleared))
        return _("Cleared %(cleared)s: %(kind)s. %(summary)s", **values)
    return _("%(kind)s since %(since)s. %(summary)s", **values)


def stated(statement: Statement) -> str:
    """A statement's text, with its amounts in the user's units."""
    values = {}
    for name, stored in statement.values.items():
        if isinstance(stored, str):
            values[name] = stored
        else:
            amount_si, dimension_name = stored
            values[name] = display.amount(amount_si, Dimension[dimension_name])
    return _(statement.text, **values)


def value(clue: Clue, amount: float) -> str:
    """A clue's measured or reference value. For a silent sensor these are durations."""
    if clue.method in (Method.SILENT, Method.OFFLINE):
        return display.span(amount)
    return shown(clue.quantity, amount)


def sentence(alert: Alert, clue: Clue, seen: Observation) -> str:
    """One observation in words: what was measured, and what it was compared with."""
    values = {
        "name": label(clue.signal),
        "measured": value(clue, seen.measured),
        "reference": value(clue, seen.reference),
    }
    if alert.kind == AlertKind.SENSOR:
        return str(_INSTRUMENT_FAULTS[clue.method].sentence) % values
    if alert.kind == AlertKind.DRY_RUNNING:
        return _("Running dry: %(name)s is %(measured)s, under %(reference)s.", **values)
    match clue.method, clue.quantity:
        case Method.SIGNS, _any:
            return _(
                "%(name)s is erratic, at %(measured)s where %(reference)s is normal.", **values
            )
        case Method.BASELINE, _any:
            return _(
                "%(name)s is %(measured)s where %(reference)s is normal for this duty.", **values
            )
        case Method.CURVE, _any:
            return _(
                "%(name)s is %(measured)s where the maker's curve gives %(reference)s.", **values
            )
        case _limit, Quantity.NPSH_MARGIN if seen.measured < 0:
            return _(
                "%(name)s is %(measured)s: the pump is cavitating. It needs %(reference)s.",
                **values,
            )
        case _limit, Quantity.NPSH_MARGIN:
            return _(
                "%(name)s is %(measured)s, a risk of cavitation. It needs %(reference)s.", **values
            )
        case _limit, Quantity.FLOW:
            return _(
                "Running with a flow of %(measured)s: shut in, or not primed.",
                **values,
            )
        case _limit, Quantity.BEST_FLOW_SHARE:
            return _(
                "Flow is %(measured)s of best-efficiency flow; the limit is %(reference)s.",
                **values,
            )
    if seen.zone:
        values["zone"] = seen.zone
        return _("%(name)s is %(measured)s, above %(reference)s: zone %(zone)s.", **values)
    return _("%(name)s is %(measured)s, above the limit of %(reference)s.", **values)


def basis(clue: Clue) -> str:
    """What the reading was compared with, and where that comes from."""
    if clue.origin:
        return _("Limit: %(origin)s", origin=ORIGINS[clue.origin])
    if clue.method in _INSTRUMENT_FAULTS:
        return str(_INSTRUMENT_FAULTS[clue.method].basis)
    match clue.method, clue.quantity:
        case Method.BASELINE | Method.SIGNS, _any:
            return _("Learned from this asset's own readings")
        case Method.CURVE, _any:
            return _("The maker's curve at this flow and speed")
        case _limit, Quantity.FLOW:
            return _("A tenth of best-efficiency flow")
        case _limit, Quantity.HEAD:
            return _("A fifth of the head at the end of the curve")
        case _limit, Quantity.NPSH_MARGIN:
            return _("Margin after ANSI/HI 9.6.1 (unconfirmed), unless the pump has its own")
    return _("Region of ANSI/HI 9.6.3 (second-hand), unless the pump has its own")
