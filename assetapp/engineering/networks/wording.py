"""A network's state in plain words."""

from analytics.hydraulics.network_state import (
    Cause,
    Kind,
    LinkState,
    Outlet,
    Problem,
    Solution,
    Status,
)
from assetapp.core.language.i18n import N_, _, _l
from assetapp.core.values.display import amount, listed
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks.plan import Case

KINDS = {Kind.PIPE: _l("Pipe"), Kind.PUMP: _l("Pump"), Kind.VALVE: _l("Valve")}
_STATUSES = {
    Status.OPEN: _l("Open"),
    Status.CLOSED: _l("Closed"),
    Status.NO_DELIVERY: _l("Cannot deliver"),
    Status.OVERRUN: _l("Past its curve"),
    Status.SHORT: _l("Cannot hold its setting"),
}
_PUMP_STATUSES = _STATUSES | {Status.OPEN: _l("Running"), Status.CLOSED: _l("Stopped")}
CASES = {
    Case.TODAY: _l("Today"),
    Case.NEW_PUMPS: _l("With the pumps as new"),
    Case.CLEAN_PIPES: _l("With clean pipes"),
}
_PROBLEMS = {
    Cause.UNREADABLE: N_("EPANET cannot use this network: %(names)s."),
    Cause.EMPTY: N_("The network has no pipes yet."),
    Cause.NO_SOURCE: N_(
        "The network has no source. Add a tank or reservoir, whose level sets the pressures."
    ),
    Cause.DISCONNECTED: N_("No pipe joins these nodes to a source: %(names)s."),
    Cause.NOT_CONVERGED: N_(
        "The flows did not converge. Look for a bore or demand in the wrong unit, valves that "
        "work against each other, or too few trials in a file's options."
    ),
    Cause.UNSUPPLIED: N_(
        "These demands cannot be met, as a closed pipe, a check valve, a stopped pump or an "
        "empty tank cuts them off: %(names)s."
    ),
    Cause.TOO_NARROW: N_(
        "These pipes are far too narrow for the demands beyond them: %(names)s. Look for a bore "
        "that is only a placeholder, or a bore or demand in the wrong unit."
    ),
    Cause.SHUT_OFF: N_("These nodes are shut off, so their pressure is unknown: %(names)s."),
    Cause.NO_DELIVERY: N_(
        "These pumps cannot deliver, as the head against them is above their shut-off head: "
        "%(names)s."
    ),
    Cause.OVERRUN: N_(
        "These pumps cannot deliver the flow that is drawn through them, which is past the end "
        "of their curves: %(names)s."
    ),
    Cause.OFF_CURVE: N_(
        "These pumps run outside their curves' points or on a hump, so their flow is uncertain: "
        "%(names)s."
    ),
    Cause.VALVE_SHORT: N_("These valves cannot hold their settings: %(names)s."),
    Cause.NEGATIVE_PRESSURE: N_(
        "The pressure is negative at: %(names)s. Unless that is a pump's suction or a siphon, "
        "the supply cannot lift these flows so high, and the real ones will be smaller."
    ),
    Cause.UNSTABLE: N_("Valves or pumps kept opening and closing, so the flows are uncertain."),
}


def status(link: LinkState) -> str:
    labels = _PUMP_STATUSES if link.kind == Kind.PUMP else _STATUSES
    return str(labels[link.status])


def problem(fault: Problem) -> str:
    # EPANET's own complaints are whole phrases, not names.
    separator = "; " if fault.cause == Cause.UNREADABLE else ", "
    return _(_PROBLEMS[fault.cause], names=listed(fault.names, separator))


def problems(solution: Solution) -> list[str]:
    return [problem(fault) for fault in solution.problems]


def verdict(outlet: Outlet, solution: Solution) -> str:
    """A sentence that says whether an outlet gets what it needs, and by what margin."""
    spare_m = outlet.spare_m
    if not outlet.lacks_flow and spare_m is not None:
        return _pressure_verdict(outlet, spare_m, solution)
    if outlet.least_flow_m3_s:
        return _flow_verdict(outlet)
    return _("%(name)s starves: no water reaches it.", name=outlet.name)


def _flow_verdict(outlet: Outlet) -> str:
    if outlet.starved:
        message = N_("%(name)s starves: it gets %(flow)s of the %(least)s it needs, %(by)s short.")
    else:
        message = N_("%(name)s gets %(flow)s, which is %(by)s more than the %(least)s it needs.")
    return _(
        message,
        name=outlet.name,
        flow=amount(outlet.flow_m3_s, Dimension.FLOW),
        least=amount(outlet.least_flow_m3_s, Dimension.FLOW),
        by=amount(abs(outlet.flow_share - 1), Dimension.SHARE, figures=2),
    )


def _pressure_verdict(outlet: Outlet, spare_m: float, solution: Solution) -> str:
    def pressure(head_m: float | None) -> str:
        return amount((head_m or 0) * solution.pa_per_m, Dimension.PRESSURE)

    if outlet.starved:
        message = N_(
            "%(name)s starves: it has %(pressure)s, which is %(by)s (%(head)s) below its least."
        )
    elif outlet.least_pressure_m:
        message = N_("%(name)s has %(pressure)s, with %(by)s (%(head)s) to spare.")
    else:
        return _("%(name)s has %(pressure)s.", name=outlet.name, pressure=pressure(spare_m))
    return _(
        message,
        name=outlet.name,
        pressure=pressure(outlet.pressure_m),
        by=pressure(abs(spare_m)),
        head=amount(abs(spare_m), Dimension.HEIGHT),
    )
