"""A study as a calculation sheet."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from assetapp.core.language.i18n import _
from assetapp.core.printing.paper import Look
from assetapp.core.printing.pdf import Document, Pdf
from assetapp.engineering.studies.choosing import Choosing
from assetapp.engineering.studies.inputs import Inputs
from assetapp.engineering.studies.selection import Conditions
from assetapp.engineering.studies.study import Study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.worksheet import Result


@dataclass(frozen=True)
class Heading:
    name: str
    about: str  # where and when
    notes: str = ""


def verdict(result: Result) -> list[tuple[str, str]]:
    """Broken rules, findings, and then the rules that are met, each with its tone."""
    broken = [_("Broken: %(rule)s", rule=one.text) for one in result.rules if not one.met]
    met = [_("Met: %(rule)s", rule=one.text) for one in result.rules if one.met]
    toned = (broken, "critical"), (result.findings, "neutral"), (met, "good")
    return [(text, tone) for texts, tone in toned for text in texts]


def calculation_sheet(
    study: Study,
    given: Mapping[str, Any],
    tables: Tables,
    heading: Heading,
    look: Look,
    choosing: Choosing | None = None,
) -> Pdf:
    result, title = study.run(given, tables), _(study.title)
    subtitle = [_("Calculation sheet"), title * (title != heading.name), heading.about]
    document = Document(heading.name, " · ".join(filter(None, subtitle)), look)
    for text in filter(None, [study.about, heading.notes]):
        document.paragraph(text)
    document.heading(_("Results"))
    document.tiles(result.extras.tiles)
    document.verdict(verdict(result))
    document.charts(result.extras.charts, across=min(len(result.extras.charts), 2) or 1)
    if choosing and (fit := choosing.chosen):
        document.heading(
            _("Chosen pump"), " · ".join(filter(None, [fit.offer.name, choosing.adjusted(fit)]))
        )
        document.tiles(choosing.tiles(fit))
        motor = _(
            "This motor follows from the pump's own curve, and replaces the study's estimate."
        )
        unchecked = [(text, "warning") for text in choosing.unchecked]
        document.verdict([*choosing.verdict(fit), *unchecked, (motor, "neutral")])
        document.charts([choosing.chart([fit])], across=1)
        conditions = Inputs(Conditions, dict(choosing.conditions), tables).entries
        stated = (f"{one.label}: {line}" for one in conditions for line in one.lines())
        document.paragraph(" · ".join(stated), small=True)

    document.heading(_("Data"))
    entries = [one for one in Inputs(study.takes, given, tables).entries if one.lines()]
    rows = [[one.label, one.symbol, "\n".join(one.lines())] for one in entries]
    document.table([_("Datum"), _("Symbol"), _("Value")], rows, [5, 1, 6])
    document.heading(_("Working"))
    steps = [
        [one.label, document.noted(one.formula, one.values), one.result] for one in result.steps
    ]
    document.table([_("Step"), _("Formula and values"), _("Result")], steps, [4, 7, 2], figures=[2])
    if result.checklist:
        document.heading(_("It also needs"), room_mm=25)
        document.verdict((one, "neutral") for one in result.checklist)
    document.heading(_("Limits and origins"), room_mm=25)
    origins = (f"{one.title}: {one.origin}" for one in result.tables)
    document.verdict((one, "neutral") for one in (*result.notes, *origins))
    document.signatures([_("Worked out by"), _("Checked by"), _("Date")])
    return document.finish()
