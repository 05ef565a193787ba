"""Runs EPANET on the file in the working folder, and leaves what it found there as JSON, in SI.

This is a process of its own: EPANET parses in C, and may crash or never end on a bad file.
It imports nothing of ours, and of `epanet-plus` only the C module, so that it starts at once.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

INPUT, REPORT, OUTPUT = "network.inp", "report.txt", "state.json"
FIRST_ERROR = 100  # Codes below this are warnings.
_MOST_MEMORY = 2**31
# The toolkit's codes, from epanet2_enums.h.
_NODE_COUNT, _LINK_COUNT, _CUBIC_METRES_A_SECOND, _SPECIFIC_GRAVITY = 0, 2, 10, 12
_OF_NODES = {"elevation": 0, "emitter": 3, "flow": 9, "head": 10, "demand": 32}
_OF_LINKS = {"flow": 8, "velocity": 9, "state": 16}


def _run() -> dict[str, Any]:
    import epanet  # type: ignore[import-not-found]

    project = epanet.EN_createproject()[1]

    def call(name: str, *arguments: object) -> Any:
        """The code, and then any values."""
        return getattr(epanet, f"EN_{name}")(project, *arguments)

    def node(index: int) -> dict[str, Any]:
        missing, *position = call("getcoord", index)
        values = {key: call("getnodevalue", index, code)[1] for key, code in _OF_NODES.items()}
        about = {"id": call("getnodeid", index)[1], "type": call("getnodetype", index)[1]}
        return values | about | {"position": None if missing else position}

    def link(index: int) -> dict[str, Any]:
        values = {key: call("getlinkvalue", index, code)[1] for key, code in _OF_LINKS.items()}
        about = {"id": call("getlinkid", index)[1], "type": call("getlinktype", index)[1]}
        return values | about | {"ends": call("getlinknodes", index)[1:]}

    try:
        if (code := call("open", INPUT, REPORT, "")[0]) >= FIRST_ERROR:
            return {"code": code, "nodes": [], "links": [], "gravity": 1.0}
        code = call("openH")[0] or call("initH", 0)[0] or call("runH")[0]
        # Only now: before solving, this would take a pump's horsepower for kilowatts.
        call("setflowunits", _CUBIC_METRES_A_SECOND)
        return {
            "code": code,
            "nodes": [node(index + 1) for index in range(call("getcount", _NODE_COUNT)[1])],
            "links": [link(index + 1) for index in range(call("getcount", _LINK_COUNT)[1])],
            "gravity": call("getoption", _SPECIFIC_GRAVITY)[1],
        }
    finally:
        call("close")


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can limit it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    Path(OUTPUT).write_text(json.dumps(_run()), encoding="ascii")


if __name__ == "__main__":
    main()
