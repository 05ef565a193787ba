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

MOST_S = 30
# EPANET's codes.
_UNBALANCED, _UNSTABLE, _SINGULAR, _INPUT_ERRORS = 1, 2, 110, 200
_KINDS = {0: Kind.PIPE, 1: Kind.PIPE, 2: Kind.PUMP}
_STATUSES = {
    0: Status.NO_DELIVERY,
    1: Status.CLOSED,
    2: Status.CLOSED,
    5: Status.OVERRUN,
    6: Status.SHORT,
    7: Status.SHORT,
}
# An error in its report, and the line of the file that it may quote next.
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
    """A fault of the network is in the answer. Raises `RefusedError` if EPANET gave none."""
    found, report = _run(model.text)
    ids = [model.names.get(one["id"], one["id"]) for one in found["nodes"]]
    nodes = [_node(one, name) for one, name in zip(found["nodes"], ids, strict=True)]
    links = [_link(one, ids, model) for one in found["links"]]
    figures = [one[key] for one in found["nodes"] for key in ("head", "flow", "elevation")]
    finite = all(map(math.isfinite, [*figures, *(one["flow"] for one in found["links"])]))
    solution, code = Solution(nodes, links, specific_gravity=found["gravity"]), found["code"]
    if code >= engine.FIRST_ERROR and (complaints := _complaints(report)) and code != _SINGULAR:
        return judged(replace(solution, problems=[Problem(Cause.UNREADABLE, complaints)]))
    if code >= engine.FIRST_ERROR or code == _UNBALANCED or not finite:
        return judged(replace(solution, problems=[Problem(Cause.NOT_CONVERGED)]))
    problems = [Problem(Cause.UNSTABLE)] * (code == _UNSTABLE)
    if off_curve := [one.name for one in links if _is_off_curve(one, model)]:
        problems.append(Problem(Cause.OFF_CURVE, off_curve))
    return judged(replace(solution, problems=problems, solved=True))


# A page compares a few states of one network, and is asked for again for each of its files.
@lru_cache(maxsize=6)
def _run(text: str) -> tuple[dict[str, Any], str]:
    if message := missing_extra():
        raise RefusedError(message)
    command = [sys.executable, "-P", engine.__file__]
    with TemporaryDirectory(prefix="assetapp-") as name:
        folder = Path(name)
        (folder / engine.INPUT).write_text(text, encoding="utf-8")
        try:
            subprocess.run(command, cwd=folder, capture_output=True, timeout=MOST_S, check=True)
        except subprocess.TimeoutExpired:
            message = _("EPANET did not finish in %(most)s seconds and was stopped.", most=MOST_S)
            raise RefusedError(message) from None
        except subprocess.CalledProcessError:
            message = _("EPANET crashed on this network. It may be damaged, or too large.")
            raise RefusedError(message) from None
        report = (folder / engine.REPORT).read_text(encoding="utf-8", errors="replace")
        return json.loads((folder / engine.OUTPUT).read_bytes()), report


def _complaints(report: str) -> list[str]:
    found = _COMPLAINT.findall(report)
    particular = (text for code, text in found if int(code) not in (_SINGULAR, _INPUT_ERRORS))
    return [" ".join(text.split())[:200] for text in particular]


def _node(found: dict[str, Any], name: str) -> NodeState:
    position = found["position"]
    return NodeState(
        name,
        source=found["type"] != 0,
        elevation_m=found["elevation"],
        position=tuple(position) if position and all(abs(one) < 1e12 for one in position) else None,
        open_outlet=found["emitter"] > 0,
        demand_m3_s=found["demand"],
        flow_m3_s=found["flow"],
        head_m=found["head"],
    )


def _link(found: dict[str, Any], nodes: list[str], model: Model) -> LinkState:
    name, kind = model.names.get(found["id"], found["id"]), _KINDS.get(found["type"], Kind.VALVE)
    start, end = (nodes[index - 1] for index in found["ends"])
    status = _STATUSES.get(found["state"], Status.OPEN)
    if status == Status.NO_DELIVERY and kind != Kind.PUMP:
        status = Status.CLOSED
    velocity = None if kind == Kind.PUMP or name in model.boreless else found["velocity"]
    return LinkState(name, kind, start, end, status, found["flow"], velocity)


def _is_off_curve(link: LinkState, model: Model) -> bool:
    unit, flow = model.pumps.get(link.name), link.flow_m3_s or 0.0
    if not (unit and link.kind == Kind.PUMP and link.status == Status.OPEN):
        return False
    return flow > NO_FLOW_M3_S and unit.state_at(flow) != State.ON_CURVE
