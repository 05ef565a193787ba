"""A study as a calculation sheet, in PDF."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analytics.sizing.selection import Fit
from assetapp.core.language.i18n import _
from assetapp.core.printing.paper import Letterhead
from assetapp.core.printing.pdf import Document, Pdf
from assetapp.engineering.studies.choosing import PumpChoice
from assetapp.engineering.studies.forms import InputForm
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.selection import Conditions
from assetapp.engineering.studies.study import Study
from assetapp.engineering.studies.tables import Tables


@dataclass(frozen=True)
class Heading:
    """What the top of a sheet says."""

    name: str
    place_and_date: str
    notes: str = ""


def calculation_sheet(
    study: Study,
    inputs: Mapping[str, Any],
    *,
    tables: Tables,
    heading: Heading,
    look: Letterhead,
    choice: PumpChoice | None = None,
) -> Pdf:
    """Work a study out, and print its results, its chosen pump, its data and its working."""
    result = study.run(inputs, tables)
    subtitle = [_("Calculation sheet")]
    if _(study.title) != heading.name:
        subtitle.append(_(study.title))
    subtitle.append(heading.place_and_date)
    document = Document(heading.name, " · ".join(subtitle), look)
    document.paragraph(study.about)
    if heading.notes:
        document.paragraph(heading.notes)

    _add_results(document, result)
    if choice and choice.chosen:
        _add_chosen_pump(document, choice, choice.chosen, tables)
    _add_data(document, InputForm(study.input_model, inputs, tables))
    _add_working(document, result)
    _add_caveats(document, result)
    document.signatures([_("Worked out by"), _("Checked by"), _("Date")])
    return document.finish()


def _add_results(document: Document, result: StudyResult) -> None:
    document.heading(_("Results"))
    document.tiles(result.extras.tiles)
    document.verdict(result.verdict())
    charts = result.extras.charts
    document.charts(charts, across=2 if len(charts) > 1 else 1)


def _add_chosen_pump(document: Document, choice: PumpChoice, fit: Fit, tables: Tables) -> None:
    description = fit.offer.name
    if adjustment := choice.adjustment(fit):
        description += f" · {adjustment}"
    document.heading(_("Chosen pump"), description)
    document.tiles(choice.tiles(fit))

    warnings = [(text, "warning") for text in choice.warnings]
    motor = _("This motor follows from the pump's own curve, and replaces the study's estimate.")
    document.verdict([*choice.verdict(fit), *warnings, (motor, "neutral")])
    document.charts([choice.chart([fit])], across=1)

    conditions = []
    for entry in InputForm(Conditions, dict(choice.conditions), tables).entries:
        conditions += [f"{entry.label}: {line}" for line in entry.lines()]
    document.paragraph(" · ".join(conditions), small=True)


def _add_data(document: Document, input_form: InputForm) -> None:
    rows = []
    for entry in input_form.entries:
        if lines := entry.lines():
            rows.append([entry.label, entry.symbol, "\n".join(lines)])
    document.heading(_("Data"))
    document.table([_("Datum"), _("Symbol"), _("Value")], rows, [5, 1, 6])


def _add_working(document: Document, result: StudyResult) -> None:
    rows = [
        [step.label, document.noted(step.formula, step.values), step.result]
        for step in result.steps
    ]
    document.heading(_("Working"))
    document.table([_("Step"), _("Formula and values"), _("Result")], rows, [4, 7, 2], figures=[2])


def _add_caveats(document: Document, result: StudyResult) -> None:
    if result.checklist:
        document.heading(_("It also needs"), room_mm=25)
        document.verdict((item, "neutral") for item in result.checklist)
    origins = [f"{table.title}: {table.origin}" for table in result.tables]
    document.heading(_("Limits and origins"), room_mm=25)
    document.verdict((text, "neutral") for text in result.notes + origins)
