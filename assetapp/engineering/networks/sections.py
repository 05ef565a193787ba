"""The text of an EPANET input file, as sections of rows of words.

Only what is known to be harmless is read, so a file that is written back is safe to solve.
"""

import re

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

Row = list[str]
Sections = dict[str, list[Row]]

# All that bears on hydraulics and the map. None of it can name a file, as [REPORT], [BACKDROP]
# and the options HYDRAULICS, MAP and VERIFY can. What is defined comes before what refers to it.
_SAFE_SECTIONS = (
    *("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "EMITTERS"),
    *("LEAKAGE", "ROUGHNESS", "STATUS", "PATTERNS", "CURVES", "CONTROLS", "RULES", "TIMES"),
    *("OPTIONS", "COORDINATES", "VERTICES"),
)
# A heading or an option is recognised by its first four letters.
_SECTION_BY_PREFIX = {name[:4]: name for name in _SAFE_SECTIONS}
_SAFE_OPTION_PREFIXES = (
    *("UNIT", "PRES", "HEAD", "SPEC", "VISC", "TRIA", "ACCU", "UNBA", "PATT", "DEMA", "EMIT"),
    *("BACK", "MINI", "REQU", "CHEC", "MAXC", "DAMP", "FLOW", "HTOL", "QTOL", "RQTO"),
)
# EPANET reads the rest of a longer line as a new one, and looks inside quotes for a heading.
_MAX_LINE_BYTES = 1000
_QUOTES_AND_CONTROLS = re.compile(r'["\x00-\x1f\x7f]')


def read_sections(text: str) -> Sections:
    """The rows of each safe section, without comments. Refuses a line that is too long."""
    sections: Sections = {}
    section = None
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        content, _semicolon, _comment = line.partition(";")
        row = _QUOTES_AND_CONTROLS.sub(" ", content).split()
        if not row:
            continue
        first_word = row[0].upper()
        if first_word.startswith("[END"):
            break
        if first_word.startswith("["):
            section = _SECTION_BY_PREFIX.get(first_word[1:5])
            continue
        if section is None:
            continue
        if section == "OPTIONS" and not first_word.startswith(_SAFE_OPTION_PREFIXES):
            continue
        if len(" ".join(row).encode()) > _MAX_LINE_BYTES:
            raise RefusedError(_("Line %(number)s is too long for EPANET.", number=number))
        sections.setdefault(section, []).append(row)
    return sections


def write_sections(sections: Sections) -> str:
    """The text of a file that has these sections, in the order that EPANET needs."""
    lines = []
    for name in _SAFE_SECTIONS:
        rows = sections.get(name)
        if rows:
            lines.append(f"[{name}]")
            lines += [" ".join(row) for row in rows]
            lines.append("")
    lines.append("[END]")
    return "\n".join(lines) + "\n"
