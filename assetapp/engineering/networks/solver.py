"""Solving a model's first instant with EPANET, in a child process."""

import json
import math
import re
import subprocess
import sys
from dataclasses import replace
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from analytics.hydraulics.duty import State
from analytics.hydraulics.network_state import (
    NO_FLOW_M3_S,
    Cause,
    Kind,
    LinkState,
    NodeState,
    Problem,
    Solution,
    Status,
    judged,
)
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.engineering.networks import engine
from assetapp.engineering.networks.inp import Model

TIMEOUT_S = 30
_MAX_COORDINATE = 1e12
_MAX_COMPLAINT_LENGTH = 200
# EPANET's codes: of warnings and errors, and of the types and states of nodes and links.
_UNBALANCED = 1
_UNSTABLE = 2
_SINGULAR = 110
_INPUT_ERRORS = 200
_JUNCTION = 0
_KINDS = {0: Kind.PIPE, 1: Kind.PIPE, 2: Kind.PUMP}  # Every other type is a valve.
_STATUSES = {
    0: Status.NO_DELIVERY,
    1: Status.CLOSED,
    2: Status.CLOSED,
    5: Status.OVERRUN,
    6: Status.SHORT,
    7: Status.SHORT,
}
# An error in EPANET's report, and the line of the file that it may quote next.
_COMPLAINT = re.compile(r"^ *Error (\d+): *(.*(?::\s*\n(?! *Error).*)?)", re.MULTILINE)


def missing_extra() -> str | None:
    """What to tell the user if EPANET is not installed."""
    if find_spec("epanet_plus"):
        return None
    return _(
        "Networks are solved by EPANET, which is not installed. In assetapp's folder, with its "
        'own Python, run: pip install ".[network]"'
    )


def solve(model: Model) -> Solution:
    """Solve a model. A fault of the network is among the solution's problems.

    Raises `RefusedError` if EPANET gives no answer at all.
    """
    state, report = _run_engine(model.text)
    nodes = [_node_state(raw_node, model) for raw_node in state["nodes"]]
    links = [_link_state(raw_link, nodes, model) for raw_link in state["links"]]
    solution = Solution(nodes, links, specific_gravity=state["gravity"])

    fatal_problem = _fatal_problem(state, report)
    if fatal_problem:
        return judged(replace(solution, problems=[fatal_problem]))

    problems = []
    if state["code"] == _UNSTABLE:
        problems.append(Problem(Cause.UNSTABLE))
    off_curve = [link.name for link in links if _is_off_curve(link, model)]
    if off_curve:
        problems.append(Problem(Cause.OFF_CURVE, off_curve))
    return judged(replace(solution, problems=problems, solved=True))


# A page compares a few states of one network, and is asked for again for each of its files.
@lru_cache(maxsize=6)
def _run_engine(text: str) -> tuple[dict[str, Any], str]:
    """The state that `engine` finds for a file, and EPANET's report."""
    remedy = missing_extra()
    if remedy:
        raise RefusedError(remedy)
    command = [sys.executable, "-P", engine.__file__]
    with TemporaryDirectory(prefix="assetapp-") as folder_name:
        folder = Path(folder_name)
        (folder / engine.INPUT).write_text(text, encoding="utf-8")
        try:
            subprocess.run(command, cwd=folder, capture_output=True, timeout=TIMEOUT_S, check=True)
        except subprocess.TimeoutExpired:
            message = _(
                "EPANET did not finish in %(most)s seconds and was stopped.", most=TIMEOUT_S
            )
            raise RefusedError(message) from None
        except subprocess.CalledProcessError:
            message = _("EPANET crashed on this network. It may be damaged, or too large.")
            raise RefusedError(message) from None
        state = json.loads((folder / engine.OUTPUT).read_bytes())
        report = (folder / engine.REPORT).read_text(encoding="utf-8", errors="replace")
        return state, report


def _fatal_problem(state: dict[str, Any], report: str) -> Problem | None:
    """The reason why EPANET's flows and heads cannot be used, if there is one."""
    code = state["code"]
    failed = code >= engine.FIRST_ERROR
    if failed and code != _SINGULAR:
        complaints = _complaints(report)
        if complaints:
            return Problem(Cause.UNREADABLE, complaints)
    if failed or code == _UNBALANCED or not _all_finite(state):
        return Problem(Cause.NOT_CONVERGED)
    return None


def _all_finite(state: dict[str, Any]) -> bool:
    values = [link["flow"] for link in state["links"]]
    for node in state["nodes"]:
        values += [node["head"], node["flow"], node["elevation"]]
    return all(math.isfinite(value) for value in values)


def _complaints(report: str) -> list[str]:
    """The errors in a report, each on one line, without the general errors that name no cause."""
    return [
        " ".join(text.split())[:_MAX_COMPLAINT_LENGTH]
        for code, text in _COMPLAINT.findall(report)
        if int(code) not in (_SINGULAR, _INPUT_ERRORS)
    ]


def _node_state(raw: dict[str, Any], model: Model) -> NodeState:
    position = None
    if raw["position"] and all(abs(coordinate) < _MAX_COORDINATE for coordinate in raw["position"]):
        position = tuple(raw["position"])
    return NodeState(
        name=model.names.get(raw["id"], raw["id"]),
        source=raw["type"] != _JUNCTION,
        elevation_m=raw["elevation"],
        position=position,
        open_outlet=raw["emitter"] > 0,
        demand_m3_s=raw["demand"],
        flow_m3_s=raw["flow"],
        head_m=raw["head"],
    )


def _link_state(raw: dict[str, Any], nodes: list[NodeState], model: Model) -> LinkState:
    name = model.names.get(raw["id"], raw["id"])
    kind = _KINDS.get(raw["type"], Kind.VALVE)
    start_number, end_number = raw["ends"]  # EPANET counts nodes from 1.
    status = _STATUSES.get(raw["state"], Status.OPEN)
    if status == Status.NO_DELIVERY and kind != Kind.PUMP:
        status = Status.CLOSED
    has_velocity = kind != Kind.PUMP and name not in model.pipes_without_bore
    return LinkState(
        name=name,
        kind=kind,
        start=nodes[start_number - 1].name,
        end=nodes[end_number - 1].name,
        status=status,
        flow_m3_s=raw["flow"],
        velocity_m_s=raw["velocity"] if has_velocity else None,
    )


def _is_off_curve(link: LinkState, model: Model) -> bool:
    """Whether the link is a running pump whose flow lies outside the trusted part of its curve."""
    unit = model.pumps.get(link.name)
    if unit is None or link.kind != Kind.PUMP or link.status != Status.OPEN:
        return False
    flow_m3_s = link.flow_m3_s or 0.0
    return flow_m3_s > NO_FLOW_M3_S and unit.state_at(flow_m3_s) != State.ON_CURVE
