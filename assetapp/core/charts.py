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
# Told apart by readers with any common colour blindness.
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
    """Values in the unit shown. `x` holds numbers or local times; `spread` is lows and highs.

    Bars are stacked. In a chart that has any, `x` holds labels.
    """

    name: str
    x: Sequence[Any]
    y: Floats
    style: Style = "line"
    colour: int = 0
    spread: tuple[Floats, Floats] | None = None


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
    title: str
    y_label: str
    traces: Sequence[Trace]
    x_label: str = ""
    guides: Sequence[Guide] = ()
    band: tuple[str, Any, Any] | None = None  # a labelled stretch of the x axis
    marks: Sequence[Mark] = ()

    @property
    def has_bars(self) -> bool:
        return any(trace.style == "bars" for trace in self.traces)

    def plotly(self) -> dict[str, Any]:
        """The figure. Plotly reads tags in its text, so all text is escaped."""
        highest = max((guide.y for guide in self.guides), default=0)
        shapes = [
            {
                "type": "line",
                **{"xref": "paper", "x0": 0, "x1": 1, "y0": guide.y, "y1": guide.y},
                "line": {"color": GUIDE_COLOURS[guide.tone], "width": 1, "dash": "dash"},
                "label": _label(f"\N{EN SPACE}{guide.label}", "start", GUIDE_COLOURS[guide.tone])
                # The highest line may be the chart's top edge.
                | {"yanchor": "top" if guide.y == highest > 0 else "bottom"},
            }
            for guide in self.guides
        ]
        if self.band:
            label, start, end = self.band
            shapes.append(
                {
                    "type": "rect",
                    **{"yref": "paper", "y0": 0, "y1": 1, "x0": start, "x1": end},
                    **{
                        "fillcolor": "rgba(42,157,120,0.10)",
                        "line": {"width": 0},
                        "layer": "below",
                    },
                    "label": _label(label, "bottom center", "#1b6b51"),
                }
            )
        across = {"type": "category"} if self.has_bars else _axis_for_one_time(self.traces)
        layout = {
            "barmode": "stack",
            "xaxis": {"title": {"text": _text(self.x_label)}, **across},
            "yaxis": {"title": {"text": _text(self.y_label)}},
            "shapes": [*shapes, *map(_mark_line, self.marks)],
            "annotations": [_mark_label(mark) for mark in self.marks if mark.label],
            "showlegend": len(self.traces) > 1,
        }
        return {"data": [part for trace in self.traces for part in _parts(trace)], "layout": layout}


def plotly_format() -> dict[str, Any]:
    """The reader's way with numbers and dates, as the `format` of a Plotly locale."""

    def months(width: Literal["wide", "abbreviated"]) -> list[str]:
        return [get_month_names(width, locale=language_code())[month] for month in range(1, 13)]

    return {
        **{"decimal": decimal_mark(), "thousands": get_group_symbol(language_code())},
        **{"months": months("wide"), "shortMonths": months("abbreviated")},
        **{"dayMonth": "%-d %b", "dayMonthYear": "%-d %b %Y"},
    }


def local_times(time_ms: Ints | Floats, zone: ZoneInfo) -> list[str]:
    """Instants as an x axis takes them."""
    return [f"{from_ms(int(one)).astimezone(zone):%Y-%m-%d %H:%M:%S}" for one in time_ms]


def _axis_for_one_time(traces: Sequence[Trace]) -> dict[str, Any]:
    """Left to itself, Plotly spreads a single instant over a millisecond."""
    xs = list({x for trace in traces for x in trace.x})
    one_time = len(xs) == 1 and isinstance(xs[0], str)
    return {"tickvals": xs, "tickformat": "%e %b %Y, %H:%M"} if one_time else {}


def _text(text: str) -> str:
    return escape(str(text), quote=False)


def _label(text: str, position: str, colour: str) -> dict[str, Any]:
    return {"text": _text(text), "textposition": position, "font": {"size": 11, "color": colour}}


def _mark_line(mark: Mark) -> dict[str, Any]:
    return {
        "type": "line",
        **{"yref": "paper", "y0": 0, "y1": 1, "x0": mark.x, "x1": mark.x, "layer": "below"},
        "line": {"color": GUIDE_COLOURS["neutral"], "width": 1, "dash": "dot"},
        "opacity": 0.6,
    }


def _mark_label(mark: Mark) -> dict[str, Any]:
    """Upright, as many have to fit across a phone."""
    return {
        **{"text": _text(mark.label), "textangle": -90, "showarrow": False},
        **{"x": mark.x, "xanchor": "center", "yref": "paper", "y": 1, "yanchor": "bottom"},
        "font": {"size": 11, "color": GUIDE_COLOURS["neutral"]},
    }


def _numbers(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else float(f"{value:.5g}") for value in values]


def _parts(trace: Trace) -> list[dict[str, Any]]:
    colour, style = COLOURS[trace.colour % len(COLOURS)], _STYLES[trace.style]
    common = {"type": "scatter", "x": list(trace.x), "name": _text(trace.name)}
    main = {**common, **style, "y": _numbers(trace.y)}
    for part in ("marker",) if trace.style == "bars" else ("line", "marker"):
        main[part] = {**style.get(part, {}), "color": colour}
    if trace.spread is None:
        return [main]
    edge = {**common, "mode": "lines", "line": {"width": 0}, "showlegend": False}
    low, high = ({**edge, "y": _numbers(values)} for values in trace.spread)
    return [low, {**high, "fill": "tonexty", "fillcolor": f"{colour}33"}, main]
