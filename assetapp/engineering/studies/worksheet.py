"""Working a study out, and keeping each step, rule and caveat on the way."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

from analytics.arrays import Floats, floats
from analytics.hydraulics.head import G_M_S2
from assetapp.core.charts import Chart, Trace
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies.declare import StudyInput, input_spec, result_spec
from assetapp.engineering.studies.design import Design
from assetapp.engineering.studies.results import (
    DesignRule,
    Extras,
    StudyResult,
    TableUsed,
    WorkedStep,
)
from assetapp.engineering.studies.tables import Rows, Table, Tables
from assetapp.engineering.studies.terms import Measure, Operand, Term, as_term

WATER_KG_M3 = 1000.0  # The methods' own round figure.
# A limit is shown to four figures, and whoever types what is shown has met it.
_LIMIT_TOLERANCE = 5e-4

ResultT = TypeVar("ResultT", bound=StudyResult)


class Axis(NamedTuple):
    """The horizontal axis of a chart."""

    label: str
    measure: Measure


class Line(NamedTuple):
    """A curve of a chart, in SI."""

    name: str
    x: Floats | Sequence[float]
    y: Floats | Sequence[float]


class Point(NamedTuple):
    """A point that a chart marks."""

    name: str
    x: Term
    y: Term


class Worksheet(Generic[ResultT]):
    """The working of one study.

    Each input, and each result so far, is an attribute that gives a `Term`. Assigning a term to a
    field of the result records a step. Terms are in SI, so this is right as it stands:

        sheet.volume_l = sheet.flow_m3_h * sheet.time_min

    Anything else that is assigned, such as a flag, goes into the result as it is, with no step.
    """

    def __init__(self, inputs: StudyInput, result_model: type[ResultT], tables: Tables) -> None:
        self._inputs = inputs
        self._result_model = result_model
        self._tables = tables
        self._terms: dict[str, Term] = {}
        self._values: dict[str, Any] = {name: [] for name in StudyResult.model_fields}
        self._extras = Extras()

    def __getattr__(self, name: str) -> Term:
        return self.term(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            super().__setattr__(name, value)
        elif isinstance(value, Term):
            self.record(name, value)
        else:
            self._values[name] = value

    def term(self, name: str) -> Term:
        """The result of this name if it has been worked out, or else the input."""
        if name in self._terms:
            return self._terms[name]
        return self._inputs.term(name)

    def record(self, name: str, term: Term) -> Term:
        """Set a field of the result, and add its step to the working."""
        spec = result_spec(self._result_model, name)
        assert spec.measure, f"{name} is not a number"
        self._terms[name] = self.add_step(_(spec.label), spec.symbol, term, spec.measure)
        is_whole = self._result_model.model_fields[name].annotation in (int, int | None)
        self._values[name] = round(term.si) if is_whole else spec.measure.to_stored(term.si)
        return self._terms[name]

    # Inputs and refusals

    def has(self, name: str) -> bool:
        """Whether an input was given. An empty list counts as not given."""
        return getattr(self._inputs, name) not in (None, [], {})

    def require(self, *names: str) -> None:
        """Refuse if any of these optional inputs is missing."""
        for name in names:
            if not self.has(name):
                self.refuse(name, _("“%(name)s” is missing.", name=self._label(name)))

    def require_either(self, first: str, second: str) -> None:
        """Refuse unless exactly one of two inputs was given."""
        if self.has(first) == self.has(second):
            message = _(
                "Give either “%(first)s” or “%(second)s”.",
                first=self._label(first),
                second=self._label(second),
            )
            self.refuse(first, message)

    def require_above(self, name: str, other: str) -> None:
        """Refuse an input that is not above another input or result."""
        limit = self.term(other)
        if self.term(name) <= limit:
            message = _(
                "“%(label)s” must be above “%(other)s”, %(limit)s.",
                label=self._label(name),
                other=self._label(other),
                limit=limit,
            )
            self.refuse(name, message)

    def refuse(self, name: str, message: str) -> NoReturn:
        """Stop the study, with a message beside the input that is at fault."""
        raise RefusedError(message, name)

    # The working

    def table(self, table: Table) -> Rows:
        """The rows of a table. The result lists the table, with its origin."""
        used = TableUsed(name=table.name, title=_(table.title), origin=self._tables.origin(table))
        self._add_once("tables", used)
        return self._tables[table]

    def add_step(self, label: str, symbol: str, term: Term, measure: Measure) -> Term:
        """Add a step that is not a field of the result, and return its value under its symbol."""
        result = term.named(symbol, measure)
        result_text = str(result)
        formula = term.formula
        values = term.values
        # A step shows nothing twice: not "Q = Q", nor a formula or values that are its result.
        sides = [symbol] if symbol else []
        if formula not in ("", symbol, result_text):
            sides.append(formula)
        if values in (formula, result_text):
            values = ""
        step = WorkedStep(label=label, formula=" = ".join(sides), values=values, result=result_text)
        self._values["steps"].append(step)
        return result

    def add_rule(self, text: str, *, met: bool) -> None:
        """Add a design rule. One that is broken is a warning, and does not stop the study."""
        self._add_once("rules", DesignRule(met=met, text=text))

    def check(
        self,
        name: str,
        *,
        least: Operand | None = None,
        most: Operand | None = None,
        otherwise: str = "",
    ) -> bool:
        """Add the rule that a field lies within limits, both included, and return whether it does.

        `otherwise` is the advice that follows the rule if it is broken.
        """
        term = self.term(name)
        tolerance = Term(_LIMIT_TOLERANCE * abs(term.si))
        too_low = least is not None and term + tolerance < least
        too_high = most is not None and term - tolerance > most
        met = not (too_low or too_high)
        text = _describe_limits(self._label(name), term, least, most)
        if otherwise and not met:
            text = f"{text} {otherwise}"
        self.add_rule(text, met=met)
        return met

    def add_finding(self, text: str) -> None:
        """Say what follows from the figures."""
        self._add_once("findings", text)

    def add_note(self, text: str) -> None:
        """Say what is inferred or assumed, or where the method stops holding."""
        self._add_once("notes", text)

    def add_to_checklist(self, *items: str) -> None:
        """Say what else the installation needs."""
        for item in items:
            self._add_once("checklist", item)

    # What only pages and sheets show

    def set_design(self, design: Design) -> None:
        """Say what the study asks to have installed."""
        self._extras.design = design

    def suggest_study(self, study: str, **inputs: Term) -> None:
        """Offer a link that opens another study with these inputs filled in."""
        self._extras.next_studies[study] = inputs

    def add_chart(
        self,
        title: str,
        x_axis: Axis,
        y_measure: Measure,
        lines: Sequence[Line],
        points: Sequence[Point] = (),
    ) -> None:
        x_unit = x_axis.measure.shown
        y_unit = y_measure.shown
        traces: list[Trace] = []
        for line in lines:
            x = x_unit.from_si(floats(line.x)).tolist()
            y = y_unit.from_si(floats(line.y))
            traces.append(Trace(line.name, x, y, "line", colour=len(traces)))
        for point in points:
            x = x_unit.from_si(floats([point.x.si])).tolist()
            y = y_unit.from_si(floats([point.y.si]))
            traces.append(Trace(point.name, x, y, "highlight", colour=len(traces)))
        x_label = f"{x_axis.label}, {x_unit.symbol}" if x_unit.symbol else x_axis.label
        self._extras.charts.append(Chart(title, y_unit.symbol, traces, x_label))

    def add_bar_chart(self, title: str, measure: Measure, bars: dict[str, Term]) -> None:
        heights = measure.shown.from_si(floats([term.si for term in bars.values()]))
        trace = Trace(title, list(bars), heights, "bars")
        self._extras.charts.append(Chart(title, measure.shown.symbol, [trace]))

    # The result

    def finish(self) -> ResultT:
        """The study's result, with everything that was added on the way."""
        self._fill_converted_results()
        self.add_note(
            _(
                "The local code governs. This study follows published methods, second-hand, "
                "and shows compliance with no code."
            )
        )
        self._extras.tiles = self._headline_tiles()
        result = self._result_model(**self._values)
        result._extras = self._extras
        return result

    def _fill_converted_results(self) -> None:
        for name in self._result_model.model_fields:
            if name in StudyResult.model_fields:
                continue
            spec = result_spec(self._result_model, name)
            if spec.measure and spec.converted_from in self._terms:
                self._values[name] = spec.measure.to_stored(self._terms[spec.converted_from].si)

    def _headline_tiles(self) -> list[Tile]:
        """A tile for each headline, in the order in which they were worked out."""
        tiles = []
        for name, term in self._terms.items():
            spec = result_spec(self._result_model, name)
            if not spec.is_headline:
                continue
            gauge_reading = ""
            if spec.is_pressure:
                gauge_reading = display.amount(term.si * WATER_KG_M3 * G_M_S2, Dimension.PRESSURE)
            tiles.append(Tile(_(spec.label), str(term), gauge_reading))
        return tiles

    def _label(self, name: str) -> str:
        if name in self._terms:
            return _(result_spec(self._result_model, name).label)
        return _(input_spec(type(self._inputs), name).field.label)

    def _add_once(self, list_name: str, item: object) -> None:
        if item not in self._values[list_name]:
            self._values[list_name].append(item)


AnyWorksheet = Worksheet[Any]


def _describe_limits(label: str, value: Term, least: Operand | None, most: Operand | None) -> str:
    """A rule in words, with its limits in the same unit as the value."""
    words = {"label": label, "value": str(value)}
    if least is not None:
        words["low"] = value.measure.show(as_term(least).si)
    if most is not None:
        words["high"] = value.measure.show(as_term(most).si)
    if least is None:
        return _("%(label)s: %(value)s, where the most is %(high)s.", **words)
    if most is None:
        return _("%(label)s: %(value)s, where the least is %(low)s.", **words)
    return _("%(label)s: %(value)s, where the range is %(low)s to %(high)s.", **words)
