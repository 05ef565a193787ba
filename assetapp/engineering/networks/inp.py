"""EPANET's input files: writing one, making a stranger's safe, and giving it other pump curves."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from scipy import constants as c

from analytics.hydraulics.duty import Unit
from analytics.hydraulics.network import Network, Pipe, falling_curve
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import plain_letters

Row = list[str]
Sections = dict[str, list[Row]]

# All that bears on hydraulics and the map. None of it can name a file, as [REPORT], [BACKDROP]
# and the options HYDRAULICS, MAP and VERIFY can. What is defined comes before what refers to it.
_SECTIONS = (
    *("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "EMITTERS"),
    *("LEAKAGE", "ROUGHNESS", "STATUS", "PATTERNS", "CURVES", "CONTROLS", "RULES", "TIMES"),
    *("OPTIONS", "COORDINATES", "VERTICES"),
)
_OPTIONS = (
    *("UNIT", "PRES", "HEAD", "SPEC", "VISC", "TRIA", "ACCU", "UNBA", "PATT", "DEMA", "EMIT"),
    *("BACK", "MINI", "REQU", "CHEC", "MAXC", "DAMP", "FLOW", "HTOL", "QTOL", "RQTO"),
)
# EPANET reads the rest of a longer line as a new one, and looks inside quotes for a heading.
_LONGEST_LINE_BYTES = 1000
_NOT_TEXT = re.compile(r'["\x00-\x1f\x7f]')
_LONGEST_ID = 31
# For each of its flow units: that in m³/s, and the unit of head that goes with it in metres.
_UNITS = {
    "GPM": (c.gallon / c.minute, c.foot),
    "CFS": (c.foot**3, c.foot),
    "MGD": (1e6 * c.gallon / c.day, c.foot),
    "IMGD": (1e6 * c.gallon_imp / c.day, c.foot),
    "AFD": (c.acre * c.foot / c.day, c.foot),
    "LPS": (c.liter, 1.0),
    "SI": (c.liter, 1.0),
    "LPM": (c.liter / c.minute, 1.0),
    "MLD": (1e3 / c.day, 1.0),
    "CMH": (1 / c.hour, 1.0),
    "CMD": (1 / c.day, 1.0),
    "CMS": (1.0, 1.0),
}
# EPANET's own constants: a fitting loses this × K Q²/d⁴, and viscosity is a multiple of that.
_FITTING_S2_M, _VISCOSITY_M2_S = 0.02517 / c.foot, 1.1e-5 * c.foot**2
# A plain resistance is a fitting on a pipe that is too short to have any friction.
_STUB_LENGTH_M, _STUB_BORE_M, _SMOOTH_M, _SMOOTH_C = 1e-4, 0.1, 1e-9, 150.0


@dataclass(frozen=True)
class Model:
    """A file to solve. `names` has the name behind each id that we made up."""

    text: str
    names: Mapping[str, str] = field(default_factory=dict)
    boreless: frozenset[str] = frozenset()  # pipes whose velocity means nothing
    pumps: Mapping[str, Unit] = field(default_factory=dict)  # those whose curves are ours


def made_safe(text: str) -> str:
    """Written afresh from the sections and options that are known to be harmless."""
    if not (sections := _read(text)):
        raise RefusedError(_("This is not an EPANET .inp file: it has no [JUNCTIONS] or [PIPES]."))
    return _written(sections)


def pump_names(text: str) -> list[str]:
    return [row[0] for row in _read(text).get("PUMPS", [])]


def with_pumps(text: str, pumps: Mapping[str, Unit]) -> Model:
    """A safe file, with those curves for its pumps. Their speeds and patterns stay."""
    if not pumps:
        return Model(text)
    sections = _read(text)
    stated = [row[1].upper() for row in sections.get("OPTIONS", []) if _sets_units(row)]
    units = next(_UNITS[name] for name in _UNITS if ["GPM", *stated][-1].startswith(name))
    curves = sections.setdefault("CURVES", [])
    taken = {row[0].lower() for row in curves}
    for row in sections["PUMPS"]:
        if unit := pumps.get(row[0]):
            curve = _new_id(f"asset_{row[0]}", taken)
            pairs = zip(row[3::2], row[4::2], strict=False)
            kept = (pair for pair in pairs if pair[0].upper().startswith(("SPEE", "PATT")))
            row[3:] = ["HEAD", curve, *(word for pair in kept for word in pair)]
            curves += _curve(curve, unit, *units)
    return Model(_written(sections), pumps=pumps)


def with_pumps_running(model: Model) -> Model:
    """Without the patterns, states and controls that may stop them."""
    sections = _read(model.text)
    pumps = {row[0] for row in sections.get("PUMPS", [])}
    for row in sections.get("PUMPS", []):
        pairs = zip(row[3::2], row[4::2], strict=False)
        row[3:] = [
            word for pair in pairs if not pair[0].upper().startswith("PATT") for word in pair
        ]
    for name, place in (("STATUS", slice(1)), ("CONTROLS", slice(1, 2))):
        sections[name] = [row for row in sections.get(name, []) if pumps.isdisjoint(row[place])]
    return replace(model, text=_written(sections))


def model_of(network: Network) -> Model:
    nodes, pipes, pumps = network.nodes, network.pipes, network.pumps
    taken: set[str] = set()
    names = dict.fromkeys(one.name for group in (nodes, pipes, pumps) for one in group)
    ids = {name: _new_id(name, taken) for name in names}
    flow_m3_s, head_m = _UNITS["CMH"]
    emitters = [
        _row(ids[one.name], one.outlet_k_s2_m5**-0.5 / flow_m3_s)
        for one in nodes
        if one.outlet_k_s2_m5
    ]
    sections = {
        "JUNCTIONS": [
            _row(ids[one.name], one.elevation_m, one.demand_m3_s / flow_m3_s)
            for one in nodes
            if not one.source
        ],
        "RESERVOIRS": [_row(ids[one.name], one.elevation_m) for one in nodes if one.source],
        "PIPES": [
            _row(ids[one.name], ids[one.start], ids[one.end], *_pipe(one, network.hazen_williams))
            for one in pipes
        ],
        "PUMPS": [
            [ids[one.name], ids[one.start], ids[one.end], "HEAD", ids[one.name]] for one in pumps
        ],
        "EMITTERS": emitters,
        "STATUS": [[ids[one.name], "CLOSED"] for one in pumps if one.closed],
        "CURVES": [
            row for one in pumps for row in _curve(ids[one.name], one.unit, flow_m3_s, head_m)
        ],
        "OPTIONS": [
            ["UNITS", "CMH"],
            ["HEADLOSS", "H-W" if network.hazen_williams else "D-W"],
            _row("VISCOSITY", network.viscosity_m2_s / _VISCOSITY_M2_S),
            ["TRIALS", "200"],
            ["ACCURACY", "0.00001"],
            # An open outlet must not suck. EPANET knows this option only from version 2.3.
            *[["BACKFLOW", "ALLOWED", "NO"]] * bool(emitters),
        ],
        "COORDINATES": [_row(ids[one.name], *one.position) for one in nodes if one.position],
    }
    return Model(
        _written(sections),
        {made: name for name, made in ids.items()},
        frozenset(one.name for one in pipes if not one.bore_m),
        {one.name: one.unit for one in pumps},
    )


def _pipe(pipe: Pipe, hazen_williams: bool) -> tuple[float | str, ...]:
    bore_m = pipe.bore_m or _STUB_BORE_M
    roughness_mm = (pipe.roughness_m or _SMOOTH_M) / c.milli
    return (
        pipe.length_m or _STUB_LENGTH_M,
        bore_m / c.milli,
        (pipe.hazen_williams_c or _SMOOTH_C) if hazen_williams else roughness_mm,
        pipe.loss_k + pipe.k_s2_m5 * bore_m**4 / _FITTING_S2_M,
        "CLOSED" if pipe.closed else "CV" if pipe.check_valve else "OPEN",
    )


def _curve(name: str, unit: Unit, flow_m3_s: float, head_m: float) -> Iterator[Row]:
    return (_row(name, flow / flow_m3_s, head / head_m) for flow, head in falling_curve(unit))


def _sets_units(row: Row) -> bool:
    return len(row) > 1 and row[0].upper().startswith("UNIT")


def _row(*cells: float | str) -> Row:
    return [cell if isinstance(cell, str) else f"{cell:.10g}" for cell in cells]


def _new_id(name: str, taken: set[str]) -> str:
    """As near to the name as EPANET allows, and unlike those taken, which it joins.

    >>> taken = set()
    >>> _new_id("Roller 1", taken), _new_id("Roller;1", taken)
    ('Roller_1', 'Roller_1~2')
    """
    letters = name if name.isascii() else plain_letters(name)
    stem = re.sub(r"[^\w.-]", "_", letters, flags=re.ASCII)[: _LONGEST_ID - 6] or "_"
    made, count = stem, 1
    while made.lower() in taken:
        count += 1
        made = f"{stem}~{count}"
    taken.add(made.lower())
    return made


def _read(text: str) -> Sections:
    sections: Sections = {}
    section = None
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if not (row := _NOT_TEXT.sub(" ", line.partition(";")[0]).split()):
            continue
        first = row[0].upper()
        if first.startswith("[END"):
            break
        if first.startswith("["):
            section = next((name for name in _SECTIONS if first[1:5] == name[:4]), None)
        elif section and (section != "OPTIONS" or first.startswith(_OPTIONS)):
            if len(" ".join(row).encode()) > _LONGEST_LINE_BYTES:
                raise RefusedError(_("Line %(number)s is too long for EPANET.", number=number))
            sections.setdefault(section, []).append(row)
    return sections


def _written(sections: Mapping[str, Iterable[Row]]) -> str:
    def lines() -> Iterator[str]:
        for name in _SECTIONS:
            if rows := sections.get(name):
                yield from (f"[{name}]", *map(" ".join, rows), "")

    return "\n".join([*lines(), "[END]", ""])
