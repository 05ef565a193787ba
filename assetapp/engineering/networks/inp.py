"""EPANET's input files: writing one, making an uploaded one safe, and changing its pumps."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scipy import constants

from analytics.hydraulics.duty import Unit
from analytics.hydraulics.network import Network, Pipe, falling_curve
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import plain_letters
from assetapp.engineering.networks.sections import Row, Sections, read_sections, write_sections


class _FileUnits(NamedTuple):
    """The size of a file's unit of flow, and of the unit of head that goes with it."""

    flow_m3_s: float
    head_m: float


# By the value of the option UNITS.
_UNITS = {
    "GPM": _FileUnits(constants.gallon / constants.minute, constants.foot),
    "CFS": _FileUnits(constants.foot**3, constants.foot),
    "MGD": _FileUnits(1e6 * constants.gallon / constants.day, constants.foot),
    "IMGD": _FileUnits(1e6 * constants.gallon_imp / constants.day, constants.foot),
    "AFD": _FileUnits(constants.acre * constants.foot / constants.day, constants.foot),
    "LPS": _FileUnits(constants.liter, 1.0),
    "SI": _FileUnits(constants.liter, 1.0),
    "LPM": _FileUnits(constants.liter / constants.minute, 1.0),
    "MLD": _FileUnits(1e3 / constants.day, 1.0),
    "CMH": _FileUnits(1 / constants.hour, 1.0),
    "CMD": _FileUnits(1 / constants.day, 1.0),
    "CMS": _FileUnits(1.0, 1.0),
}
_DEFAULT_UNITS = "GPM"
_WRITTEN_UNITS = "CMH"
# EPANET allows 31 characters in an id. Six are kept for a number that makes it unique.
_MAX_ID_STEM_LENGTH = 25
# EPANET's own constant: a fitting loses this × K Q²/d⁴ of head.
_FITTING_S2_M = 0.02517 / constants.foot
# EPANET's option VISCOSITY is a multiple of this.
_REFERENCE_VISCOSITY_M2_S = 1.1e-5 * constants.foot**2
# A plain resistance is written as a fitting on a stub that is too short to have any friction.
_STUB_LENGTH_M = 1e-4
_STUB_BORE_M = 0.1
_SMOOTH_ROUGHNESS_M = 1e-9
_SMOOTH_HAZEN_WILLIAMS_C = 150.0
# A pump's row has its id and its two nodes, and then pairs of a keyword and a value.
_PUMP_SETTINGS_START = 3


@dataclass(frozen=True)
class Model:
    """A file to solve. `names` has the name behind each id that we made up."""

    text: str
    names: Mapping[str, str] = field(default_factory=dict)
    pipes_without_bore: frozenset[str] = frozenset()  # Their velocity means nothing.
    pumps: Mapping[str, Unit] = field(default_factory=dict)  # the pumps whose curves we wrote


def made_safe(text: str) -> str:
    """A file written afresh from the sections and options that are known to be harmless."""
    sections = read_sections(text)
    if not sections:
        raise RefusedError(_("This is not an EPANET .inp file: it has no [JUNCTIONS] or [PIPES]."))
    return write_sections(sections)


def pump_names(text: str) -> list[str]:
    """The ids of a file's pumps."""
    return [row[0] for row in read_sections(text).get("PUMPS", [])]


def with_pumps(text: str, pumps: Mapping[str, Unit]) -> Model:
    """A safe file with other curves for the pumps named. Their speeds and patterns stay."""
    if not pumps:
        return Model(text)
    sections = read_sections(text)
    file_units = _units_of(sections)
    curves = sections.setdefault("CURVES", [])
    taken_ids = {row[0].lower() for row in curves}
    for row in sections["PUMPS"]:
        unit = pumps.get(row[0])
        if unit is None:
            continue
        curve_id = _new_id(f"asset_{row[0]}", taken_ids)
        curves += _curve_rows(curve_id, unit, file_units)
        settings = ["HEAD", curve_id]
        for keyword, value in _pump_settings(row):
            if keyword.upper().startswith(("SPEE", "PATT")):
                settings += [keyword, value]
        row[_PUMP_SETTINGS_START:] = settings
    return Model(write_sections(sections), pumps=pumps)


def with_pumps_running(model: Model) -> Model:
    """The model without the patterns, states and controls that may stop its pumps."""
    sections = read_sections(model.text)
    pump_rows = sections.get("PUMPS", [])
    for row in pump_rows:
        settings = []
        for keyword, value in _pump_settings(row):
            if not keyword.upper().startswith("PATT"):
                settings += [keyword, value]
        row[_PUMP_SETTINGS_START:] = settings

    # A state reads `id CLOSED`, and a control `LINK id CLOSED IF …`.
    pump_ids = {row[0] for row in pump_rows}
    sections["STATUS"] = [row for row in sections.get("STATUS", []) if row[0] not in pump_ids]
    sections["CONTROLS"] = [
        row for row in sections.get("CONTROLS", []) if len(row) < 2 or row[1] not in pump_ids
    ]
    return replace(model, text=write_sections(sections))


def model_of(network: Network) -> Model:
    """Write a file for a network that was entered or given to a calculation."""
    ids: dict[str, str] = {}
    taken_ids: set[str] = set()
    for parts in (network.nodes, network.pipes, network.pumps):
        for part in parts:
            if part.name not in ids:
                ids[part.name] = _new_id(part.name, taken_ids)

    sections = _node_sections(network, ids) | _pump_sections(network, ids)
    sections["PIPES"] = [_pipe_row(pipe, ids, network.hazen_williams) for pipe in network.pipes]
    sections["OPTIONS"] = [
        ["UNITS", _WRITTEN_UNITS],
        ["HEADLOSS", "H-W" if network.hazen_williams else "D-W"],
        _row("VISCOSITY", network.viscosity_m2_s / _REFERENCE_VISCOSITY_M2_S),
        ["TRIALS", "200"],
        ["ACCURACY", "0.00001"],
    ]
    if sections["EMITTERS"]:
        # An open outlet must not suck. EPANET knows this option only from version 2.3.
        sections["OPTIONS"].append(["BACKFLOW", "ALLOWED", "NO"])
    return Model(
        text=write_sections(sections),
        names={part_id: name for name, part_id in ids.items()},
        pipes_without_bore=frozenset(pipe.name for pipe in network.pipes if not pipe.bore_m),
        pumps={pump.name: pump.unit for pump in network.pumps},
    )


def _node_sections(network: Network, ids: Mapping[str, str]) -> Sections:
    flow_unit_m3_s = _UNITS[_WRITTEN_UNITS].flow_m3_s
    sections: Sections = {"JUNCTIONS": [], "RESERVOIRS": [], "EMITTERS": [], "COORDINATES": []}
    for node in network.nodes:
        node_id = ids[node.name]
        if node.source:
            sections["RESERVOIRS"].append(_row(node_id, node.elevation_m))
        else:
            demand = node.demand_m3_s / flow_unit_m3_s
            sections["JUNCTIONS"].append(_row(node_id, node.elevation_m, demand))
        if node.outlet_k_s2_m5:
            flow_at_one_metre = node.outlet_k_s2_m5**-0.5 / flow_unit_m3_s
            sections["EMITTERS"].append(_row(node_id, flow_at_one_metre))
        if node.position:
            sections["COORDINATES"].append(_row(node_id, *node.position))
    return sections


def _pump_sections(network: Network, ids: Mapping[str, str]) -> Sections:
    """Each pump has a curve of its own, with the same id as the pump."""
    sections: Sections = {"PUMPS": [], "CURVES": [], "STATUS": []}
    for pump in network.pumps:
        pump_id = ids[pump.name]
        sections["PUMPS"].append([pump_id, ids[pump.start], ids[pump.end], "HEAD", pump_id])
        sections["CURVES"] += _curve_rows(pump_id, pump.unit, _UNITS[_WRITTEN_UNITS])
        if pump.closed:
            sections["STATUS"].append([pump_id, "CLOSED"])
    return sections


def _pipe_row(pipe: Pipe, ids: Mapping[str, str], hazen_williams: bool) -> Row:
    length_m = pipe.length_m or _STUB_LENGTH_M
    bore_m = pipe.bore_m or _STUB_BORE_M
    loss_k = pipe.loss_k + pipe.k_s2_m5 * bore_m**4 / _FITTING_S2_M
    if hazen_williams:
        roughness = pipe.hazen_williams_c or _SMOOTH_HAZEN_WILLIAMS_C
    else:
        roughness = (pipe.roughness_m or _SMOOTH_ROUGHNESS_M) / constants.milli
    if pipe.closed:
        status = "CLOSED"
    elif pipe.check_valve:
        status = "CV"
    else:
        status = "OPEN"
    id_and_ends = (ids[pipe.name], ids[pipe.start], ids[pipe.end])
    return _row(*id_and_ends, length_m, bore_m / constants.milli, roughness, loss_k, status)


def _curve_rows(curve_id: str, unit: Unit, file_units: _FileUnits) -> list[Row]:
    return [
        _row(curve_id, flow_m3_s / file_units.flow_m3_s, head_m / file_units.head_m)
        for flow_m3_s, head_m in falling_curve(unit)
    ]


def _pump_settings(row: Row) -> list[tuple[str, str]]:
    """The keywords in a pump's row, each with its value."""
    words = row[_PUMP_SETTINGS_START:]
    return list(zip(words[::2], words[1::2], strict=False))


def _units_of(sections: Sections) -> _FileUnits:
    """The units that a file states last, or EPANET's default."""
    stated = _DEFAULT_UNITS
    for row in sections.get("OPTIONS", []):
        if len(row) > 1 and row[0].upper().startswith("UNIT"):
            stated = row[1].upper()
    return next(units for name, units in _UNITS.items() if stated.startswith(name))


def _row(*cells: float | str) -> Row:
    return [cell if isinstance(cell, str) else f"{cell:.10g}" for cell in cells]


def _new_id(name: str, taken_ids: set[str]) -> str:
    """An unused id that is as near to the name as EPANET allows. It is added to `taken_ids`.

    >>> taken_ids = set()
    >>> _new_id("Roller 1", taken_ids), _new_id("Roller;1", taken_ids)
    ('Roller_1', 'Roller_1~2')
    """
    letters = name if name.isascii() else plain_letters(name)
    stem = re.sub(r"[^\w.-]", "_", letters, flags=re.ASCII)[:_MAX_ID_STEM_LENGTH] or "_"
    new_id = stem
    count = 1
    while new_id.lower() in taken_ids:
        count += 1
        new_id = f"{stem}~{count}"
    taken_ids.add(new_id.lower())
    return new_id
