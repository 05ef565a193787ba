"""Working a study out, and keeping each step, rule and caveat on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NoReturn, TypeVar

from pydantic import Field, PrivateAttr

from analytics.arrays import Floats, floats
from analytics.hydraulics.head import G_M_S2
from assetapp.core.charts import Chart, Style, Trace
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import N_, _
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies.calculation import Fields
from assetapp.engineering.studies.declare import About, Given, about, measure
from assetapp.engineering.studies.design import Design
from assetapp.engineering.studies.tables import Rows, Table, Tables
from assetapp.engineering.studies.terms import Measure, Operand, Term, as_term

WATER_KG_M3 = 1000.0  # The methods' own round figure.


class WorkedStep(Fields):
    label: str = Field(description=N_("What is worked out."))
    formula: str = Field(description=N_("In symbols."))
    values: str = Field(description=N_("The formula with its values put in."))
    result: str = Field(description=N_("With its unit."))


class DesignRule(Fields):
    met: bool = Field(description=N_("Whether the design keeps to it."))
    text: str = Field(description=N_("The rule, and the figure that was held to it."))


class TableUsed(Fields):
    name: str = Field(description=N_("Its name in addresses."))
    title: str = Field(description=N_("What it holds."))
    origin: str = Field(description=N_("Where its figures come from."))


@dataclass
class Extras:
    """What pages and sheets show of a result, and programs are not given."""

    tiles: list[Tile] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    design: Design | None = None
    # Studies that come next, by name, with the inputs that this one gives them.
    onward: dict[str, dict[str, Term]] = field(default_factory=dict)


class Result(Fields):
    """What every study gives, beside its own figures."""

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


R = TypeVar("R", bound=Result)
# A curve of a chart: its name, and its points in SI.
Line = tuple[str, Floats | Sequence[float], Floats | Sequence[float]]


class Worksheet(Generic[R]):
    """Each input, and each result so far, is an attribute that gives a `Term`.

    Assigning to a field of the result records a step. Terms know their units, so
    `w.volume_l = w.flow_m3_h * w.time_min` is right as it stands.
    """

    def __init__(self, given: Given, result: type[R], tables: Tables) -> None:
        self._given, self._model, self._tables = given, result, tables
        self._terms: dict[str, Term] = {}
        self._found: dict[str, Any] = {name: [] for name in Result.model_fields}
        self._extras = Extras()

    def __getattr__(self, name: str) -> Term:
        return self._terms[name] if name in self._terms else self._given.term(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            super().__setattr__(name, value)
        elif isinstance(value, Term):
            spec, unit = about(self._model, name), measure(self._model, name)
            self._terms[name] = self.step(_(spec.label), spec.symbol, value, unit)
            whole = self._model.model_fields[name].annotation in (int, int | None)
            self._found[name] = round(value.si) if whole else unit.held(value.si)
        else:
            self._found[name] = value

    def has(self, *inputs: str) -> bool:
        return all(getattr(self._given, name) not in (None, [], {}) for name in inputs)

    def one_of(self, first: str, second: str) -> bool:
        """Whether it is the first of two inputs that was given. Both, or neither, is refused."""
        if self.has(first) == self.has(second):
            labels = {"first": self._label(first), "second": self._label(second)}
            self.refuse(first, _("Give either “%(first)s” or “%(second)s”.", **labels))
        return self.has(first)

    def need(self, *inputs: str) -> None:
        """Inputs that are not always wanted, but are now."""
        for name in inputs:
            if not self.has(name):
                self.refuse(name, _("“%(name)s” is missing.", name=self._label(name)))

    def refuse(self, name: str, message: str) -> NoReturn:
        raise RefusedError(message, name)

    def need_above(self, name: str, other: str) -> None:
        """Refuse an input that is not above another figure."""
        if getattr(self, name) <= (limit := getattr(self, other)):
            values = {"label": self._label(name), "other": self._label(other), "limit": limit}
            self.refuse(name, _("“%(label)s” must be above “%(other)s”, %(limit)s.", **values))

    def table(self, table: Table) -> Rows:
        used = TableUsed(name=table.name, title=_(table.title), origin=self._tables.origin(table))
        self._add("tables", used)
        return self._tables[table]

    def step(self, label: str, symbol: str, term: Term, unit: Measure) -> Term:
        """A step that is not a field of the result."""
        result = term.named(symbol, unit)
        formula, values = term.formula, term.values
        sides = [symbol] if formula == str(result) else [symbol, formula]
        self._found["steps"].append(
            WorkedStep(
                label=label,
                formula=" = ".join(dict.fromkeys(filter(None, sides))),
                values="" if values in (formula, str(result)) else values,
                result=str(result),
            )
        )
        return result

    def rule(self, met: bool, text: str) -> bool:
        self._add("rules", DesignRule(met=met, text=text))
        return met

    def check(
        self,
        name: str,
        least: Operand | None = None,
        most: Operand | None = None,
        otherwise: str = "",
    ) -> bool:
        """The rule that a field lies within limits, both included."""
        term: Term = getattr(self, name)
        # A limit is shown to four figures, and whoever types what is shown has met it.
        slack = Term(5e-4 * abs(term.si))
        met = (least is None or term + slack >= least) and (most is None or term - slack <= most)
        low, high = (as_term(one or 0).named("", term.measure) for one in (least, most))
        values = {"label": self._label(name), "value": term}
        if least is None:
            text = _("%(label)s: %(value)s, where the most is %(high)s.", high=high, **values)
        elif most is None:
            text = _("%(label)s: %(value)s, where the least is %(low)s.", low=low, **values)
        else:
            values |= {"low": low, "high": high}
            text = _("%(label)s: %(value)s, where the range is %(low)s to %(high)s.", **values)
        return self.rule(met, text if met else f"{text} {otherwise}".strip())

    def find(self, text: str) -> None:
        self._add("findings", text)

    def note(self, text: str) -> None:
        self._add("notes", text)

    def remind(self, *items: str) -> None:
        self._add("checklist", *items)

    def install(self, design: Design) -> None:
        self._extras.design = design

    def lead_to(self, study: str, **inputs: Term) -> None:
        self._extras.onward[study] = inputs

    def chart(
        self,
        title: str,
        across: tuple[str, Measure],
        up: Measure,
        lines: Sequence[Line],
        points: Sequence[tuple[str, Operand, Operand]] = (),
    ) -> None:
        label, x_unit = across[0], across[1].shown

        def trace(line: Line, style: Style, colour: int) -> Trace:
            name, xs, ys = line
            along = x_unit.from_si(floats(xs)).tolist()
            return Trace(name, along, up.shown.from_si(floats(ys)), style, colour)

        marked = [(name, [as_term(x).si], [as_term(y).si]) for name, x, y in points]
        traces = [trace(line, "line", n) for n, line in enumerate(lines)]
        traces += [trace(one, "highlight", n) for n, one in enumerate(marked, len(lines))]
        x_label = ", ".join(filter(None, [label, x_unit.symbol]))
        self._extras.charts.append(Chart(title, up.shown.symbol, traces, x_label))

    def bars(self, title: str, up: Measure, bars: dict[str, Term]) -> None:
        heights = up.shown.from_si(floats([term.si for term in bars.values()]))
        trace = Trace(title, list(bars), heights, "bars")
        self._extras.charts.append(Chart(title, up.shown.symbol, [trace]))

    def done(self) -> R:
        for name, spec in self._declared():
            if spec.twin in self._terms:
                self._found[name] = measure(self._model, name).held(self._terms[spec.twin].si)
        self.note(
            _(
                "The local code governs. This study follows published methods, second-hand, "
                "and shows compliance with no code."
            )
        )
        order = list(self._terms)
        shown = [name for name in order if about(self._model, name).headline]
        self._extras.tiles = [self._tile(name) for name in shown]
        result = self._model(**self._found)
        result._extras = self._extras
        return result

    def _tile(self, name: str) -> Tile:
        term, spec = self._terms[name], about(self._model, name)
        on_gauge = display.amount(term.si * WATER_KG_M3 * G_M_S2, Dimension.PRESSURE)
        return Tile(_(spec.label), str(term), on_gauge if spec.is_pressure else "")

    def _declared(self) -> Iterator[tuple[str, About]]:
        own = (name for name in self._model.model_fields if name not in Result.model_fields)
        return ((name, about(self._model, name)) for name in own)

    def _label(self, name: str) -> str:
        return _(about(self._model if name in self._terms else type(self._given), name).label)

    def _add(self, name: str, *items: object) -> None:
        self._found[name] += [one for one in items if one not in self._found[name]]


Sheet = Worksheet[Any]
