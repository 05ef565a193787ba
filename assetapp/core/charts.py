"""Charts described as data, and their form for plotly.js."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
from babel.dates import get_month_names
from babel.numbers import get_group_symbol

from analytics.arrays import Floats, Ints
from assetapp.core.language.i18n import decimal_mark, language_code
from assetapp.core.values.times import from_ms

Style = Literal["line", "fine", "readings", "dots", "highlight", "bars"]
# These can be told apart with any common colour blindness.
COLOURS = ("#0b5d8a", "#d9822b", "#2a9d78", "#8e5fa8", "#6b7280", "#56b4e9")
GUIDE_COLOURS = {"warning": "#a86500", "critical": "#b42318", "neutral": "#475467"}
_STYLES: dict[str, dict[str, Any]] = {
    "line": {"mode": "lines", "line": {"width": 2}},
    "fine": {"mode": "lines", "line": {"width": 1}},
    "readings": {"mode": "lines+markers", "line": {"width": 1}, "marker": {"size": 4}},
    "dots": {"mode": "markers", "marker": {"size": 6}, "opacity": 0.55},
    "highlight": {"mode": "markers", "marker": {"size": 13, "symbol": "diamond"}},
    "bars": {"type": "bar"},
}


@dataclass(frozen=True)
class Trace:
    """One series of a chart, in the unit that is shown.

    `x` holds numbers or `local_times`. In a chart with bars, which are stacked, it holds labels.
    """

    name: str
    x: Sequence[Any]
    y: Floats
    style: Style = "line"
    colour: int = 0  # an index into COLOURS
    spread: tuple[Floats, Floats] | None = None  # the lows and highs of a shaded range


@dataclass(frozen=True)
class Guide:
    """A horizontal line, such as a limit."""

    label: str
    y: float
    tone: Literal["warning", "critical", "neutral"] = "neutral"


@dataclass(frozen=True)
class Mark:
    """A vertical line, such as a frequency to look at. Its label stands above the plot."""

    label: str
    x: float


@dataclass(frozen=True)
class Chart:
    """A chart, which can be drawn on a page or in a PDF."""

    title: str
    y_label: str
    traces: Sequence[Trace]
    x_label: str = ""
    guides: Sequence[Guide] = ()
    band: tuple[str, Any, Any] | None = None  # the label, start and end of a shaded range of x
    marks: Sequence[Mark] = ()

    @property
    def has_bars(self) -> bool:
        return any(trace.style == "bars" for trace in self.traces)

    def plotly(self) -> dict[str, Any]:
        """The figure for plotly.js. Plotly reads tags in its text, so all text is escaped."""
        data = [part for trace in self.traces for part in _plotly_traces(trace)]
        layout = {
            "barmode": "stack",
            "xaxis": _x_axis(self),
            "yaxis": {"title": {"text": _escaped(self.y_label)}},
            "shapes": _shapes(self),
            "annotations": [_mark_label(mark) for mark in self.marks if mark.label],
            "showlegend": len(self.traces) > 1,
        }
        return {"data": data, "layout": layout}


def plotly_format() -> dict[str, Any]:
    """How the current language writes numbers and dates, as the `format` of a Plotly locale."""

    def month_names(width: Literal["wide", "abbreviated"]) -> list[str]:
        names = get_month_names(width, locale=language_code())
        return [names[month] for month in range(1, 13)]

    return {
        "decimal": decimal_mark(),
        "thousands": get_group_symbol(language_code()),
        "months": month_names("wide"),
        "shortMonths": month_names("abbreviated"),
        "dayMonth": "%-d %b",
        "dayMonthYear": "%-d %b %Y",
    }


def local_times(time_ms: Ints | Floats, zone: ZoneInfo) -> list[str]:
    """Instants as times on the clock of `zone`, for the `x` of a trace."""
    instants = (from_ms(int(instant_ms)) for instant_ms in time_ms)
    return [f"{instant.astimezone(zone):%Y-%m-%d %H:%M:%S}" for instant in instants]


def _plotly_traces(trace: Trace) -> list[dict[str, Any]]:
    """Plotly's trace, after the two invisible lines between which any spread is filled."""
    colour = COLOURS[trace.colour % len(COLOURS)]
    style = _STYLES[trace.style]
    common = {"type": "scatter", "x": list(trace.x), "name": _escaped(trace.name)}
    main = {**common, **style, "y": _json_numbers(trace.y)}
    if trace.style != "bars":
        main["line"] = {**style.get("line", {}), "color": colour}
    main["marker"] = {**style.get("marker", {}), "color": colour}
    if trace.spread is None:
        return [main]

    lows, highs = trace.spread
    edge = {**common, "mode": "lines", "line": {"width": 0}, "showlegend": False}
    pale_colour = f"{colour}33"  # 20 % opaque
    lower_edge = {**edge, "y": _json_numbers(lows)}
    upper_edge = {**edge, "y": _json_numbers(highs), "fill": "tonexty", "fillcolor": pale_colour}
    return [lower_edge, upper_edge, main]


def _x_axis(chart: Chart) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": {"text": _escaped(chart.x_label)}}
    if chart.has_bars:
        return {**axis, "type": "category"}
    x_values = list({x for trace in chart.traces for x in trace.x})
    if len(x_values) == 1 and isinstance(x_values[0], str):
        # Left to itself, Plotly spreads a single instant over a millisecond.
        return {**axis, "tickvals": x_values, "tickformat": "%e %b %Y, %H:%M"}
    return axis


def _shapes(chart: Chart) -> list[dict[str, Any]]:
    highest_y = max((guide.y for guide in chart.guides), default=0)
    shapes = []
    for guide in chart.guides:
        # The highest line may be the chart's top edge, with no room for a label above it.
        may_be_at_top = guide.y == highest_y and highest_y > 0
        shapes.append(_guide_line(guide, label_below=may_be_at_top))
    if chart.band:
        shapes.append(_band(*chart.band))
    shapes.extend(_mark_line(mark) for mark in chart.marks)
    return shapes


def _guide_line(guide: Guide, *, label_below: bool) -> dict[str, Any]:
    colour = GUIDE_COLOURS[guide.tone]
    label = _shape_label(f"\N{EN SPACE}{guide.label}", "start", colour)
    label["yanchor"] = "top" if label_below else "bottom"
    return {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": guide.y,
        "y1": guide.y,
        "line": {"color": colour, "width": 1, "dash": "dash"},
        "label": label,
    }


def _band(label: str, start: Any, end: Any) -> dict[str, Any]:
    return {
        "type": "rect",
        **_full_height(start, end),
        "fillcolor": "rgba(42,157,120,0.10)",
        "line": {"width": 0},
        "layer": "below",
        "label": _shape_label(label, "bottom center", "#1b6b51"),
    }


def _mark_line(mark: Mark) -> dict[str, Any]:
    return {
        "type": "line",
        **_full_height(mark.x, mark.x),
        "layer": "below",
        "line": {"color": GUIDE_COLOURS["neutral"], "width": 1, "dash": "dot"},
        "opacity": 0.6,
    }


def _mark_label(mark: Mark) -> dict[str, Any]:
    """The label is turned upright, as many have to fit across a phone."""
    return {
        "text": _escaped(mark.label),
        "textangle": -90,
        "showarrow": False,
        "x": mark.x,
        "xanchor": "center",
        "yref": "paper",
        "y": 1,
        "yanchor": "bottom",
        "font": {"size": 11, "color": GUIDE_COLOURS["neutral"]},
    }


def _full_height(start: Any, end: Any) -> dict[str, Any]:
    """The corners of a shape that reaches from the bottom of the plot to its top."""
    return {"yref": "paper", "y0": 0, "y1": 1, "x0": start, "x1": end}


def _shape_label(text: str, position: str, colour: str) -> dict[str, Any]:
    return {"text": _escaped(text), "textposition": position, "font": {"size": 11, "color": colour}}


def _escaped(text: str) -> str:
    return escape(str(text), quote=False)


def _json_numbers(values: Floats) -> list[float | None]:
    """The values to five figures, which keeps a page small. JSON has no NaN, so gaps are None."""
    return [None if np.isnan(value) else float(f"{value:.5g}") for value in values]
