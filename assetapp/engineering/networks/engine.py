"""Runs EPANET on the file in the working folder, and leaves what it found there as JSON, in SI.

This is a process of its own: EPANET parses in C, and may crash or never end on a bad file.
It imports nothing of ours, and of `epanet-plus` only the C module, so that it starts at once.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

INPUT = "network.inp"
REPORT = "report.txt"
OUTPUT = "state.json"
FIRST_ERROR = 100  # Codes below this are warnings.
_MAX_MEMORY_BYTES = 2**31
# The toolkit's codes, from epanet2_enums.h.
_NODE_COUNT = 0
_LINK_COUNT = 2
_CUBIC_METRES_A_SECOND = 10
_SPECIFIC_GRAVITY = 12
_NODE_PROPERTIES = {"elevation": 0, "emitter": 3, "flow": 9, "head": 10, "demand": 32}
_LINK_PROPERTIES = {"flow": 8, "velocity": 9, "state": 16}


class _Project:
    """A project of EPANET's toolkit, whose functions return a code and then any values."""

    def __init__(self) -> None:
        import epanet  # type: ignore[import-not-found]

        self._toolkit = epanet
        _code, self._handle = epanet.EN_createproject()

    def call(self, function: str, *arguments: object) -> Any:
        """Call `EN_<function>`, and return its code followed by its values."""
        return getattr(self._toolkit, f"EN_{function}")(self._handle, *arguments)

    def run(self, function: str, *arguments: object) -> int:
        """Call a function, and return its code, which is 0 if all went well."""
        return int(self.call(function, *arguments)[0])

    def get(self, function: str, *arguments: object) -> Any:
        """Call a function, and return its value."""
        return self.call(function, *arguments)[1]


def _solve(project: _Project) -> dict[str, Any]:
    """The state of the network at its first instant, with EPANET's code."""
    code = project.run("open", INPUT, REPORT, "")
    if code >= FIRST_ERROR:
        return {"code": code, "nodes": [], "links": [], "gravity": 1.0}
    # Stop at the first step that gives a warning or an error.
    code = project.run("openH") or project.run("initH", 0) or project.run("runH")
    # Only after solving: before it, this would take a pump's horsepower for kilowatts.
    project.run("setflowunits", _CUBIC_METRES_A_SECOND)
    node_count = project.get("getcount", _NODE_COUNT)
    link_count = project.get("getcount", _LINK_COUNT)
    return {
        "code": code,
        "nodes": [_read_node(project, index) for index in range(1, node_count + 1)],
        "links": [_read_link(project, index) for index in range(1, link_count + 1)],
        "gravity": project.get("getoption", _SPECIFIC_GRAVITY),
    }


def _read_node(project: _Project, index: int) -> dict[str, Any]:
    no_position, *position = project.call("getcoord", index)
    node = {
        "id": project.get("getnodeid", index),
        "type": project.get("getnodetype", index),
        "position": None if no_position else position,
    }
    for name, code in _NODE_PROPERTIES.items():
        node[name] = project.get("getnodevalue", index, code)
    return node


def _read_link(project: _Project, index: int) -> dict[str, Any]:
    _code, *ends = project.call("getlinknodes", index)
    link = {
        "id": project.get("getlinkid", index),
        "type": project.get("getlinktype", index),
        "ends": ends,
    }
    for name, code in _LINK_PROPERTIES.items():
        link[name] = project.get("getlinkvalue", index, code)
    return link


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can limit memory.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    project = _Project()
    try:
        state = _solve(project)
    finally:
        project.run("close")
    Path(OUTPUT).write_text(json.dumps(state), encoding="ascii")


if __name__ == "__main__":
    main()
