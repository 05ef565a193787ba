"""Table cells that several reports share."""

from reportlab.platypus import Paragraph

from analytics.signals import Quantity
from assetapp.condition.health.condition import Condition
from assetapp.core.printing import pdf
from assetapp.plant.readings.quantities import shown


def state_cell(document: pdf.Document, label: str, tone: str) -> Paragraph:
    """A state in bold, in the colour of its tone."""
    return document.text(label, bold=True, colour=pdf.TONES[tone], size=8)


def last_figure(condition: Condition, quantity: Quantity) -> str:
    """An asset's last value of a quantity, with ≈ before an estimate. Empty if it has none."""
    last = condition.value(quantity)
    if last is None:
        return ""
    figure = shown(quantity, last.value)
    return f"≈ {figure}" if last.estimated else figure


def tick_rows(steps: dict[str, bool]) -> list[list[str]]:
    """A row for each step of a checklist, with a box that is ticked if the step is done."""
    return [["☑" if done else "☐", step] for step, done in steps.items()]
