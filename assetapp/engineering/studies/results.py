"""What every study gives: its working, its rules and its caveats, beside its own figures."""

from dataclasses import dataclass, field

from pydantic import Field, PrivateAttr

from assetapp.core.charts import Chart
from assetapp.core.language.i18n import N_, _
from assetapp.core.values.display import Tile
from assetapp.engineering.studies.calculation import StrictModel
from assetapp.engineering.studies.design import Design
from assetapp.engineering.studies.terms import Term


class WorkedStep(StrictModel):
    label: str = Field(description=N_("What is worked out."))
    formula: str = Field(description=N_("In symbols."))
    values: str = Field(description=N_("The formula with its values put in."))
    result: str = Field(description=N_("With its unit."))


class DesignRule(StrictModel):
    met: bool = Field(description=N_("Whether the design keeps to it."))
    text: str = Field(description=N_("The rule, and the figure that was held to it."))


class TableUsed(StrictModel):
    name: str = Field(description=N_("Its name in addresses."))
    title: str = Field(description=N_("What it holds."))
    origin: str = Field(description=N_("Where its figures come from."))


@dataclass
class Extras:
    """The parts of a result that pages and sheets show, and that its JSON leaves out."""

    tiles: list[Tile] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    design: Design | None = None
    # The studies that may follow, by name, with the inputs that this result gives them.
    next_studies: dict[str, dict[str, Term]] = field(default_factory=dict)


class StudyResult(StrictModel):
    """The base of every study's result."""

    rules: list[DesignRule] = Field(description=N_("Each design rule, met or broken."))
    findings: list[str] = Field(description=N_("What follows from the figures."))
    steps: list[WorkedStep] = Field(description=N_("The working, in order."))
    checklist: list[str] = Field(description=N_("What the installation also needs."))
    notes: list[str] = Field(
        description=N_("What is inferred or assumed, and the method's limits.")
    )
    tables: list[TableUsed] = Field(description=N_("The tables that were used."))
    _extras: Extras = PrivateAttr(default_factory=Extras)

    @property
    def extras(self) -> Extras:
        return self._extras

    def verdict(self) -> list[tuple[str, str]]:
        """The broken rules, the findings and then the rules that are met, each with its tone."""
        broken = [_("Broken: %(rule)s", rule=rule.text) for rule in self.rules if not rule.met]
        met = [_("Met: %(rule)s", rule=rule.text) for rule in self.rules if rule.met]
        return [
            *((text, "critical") for text in broken),
            *((text, "neutral") for text in self.findings),
            *((text, "good") for text in met),
        ]
