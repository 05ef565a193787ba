"""Charts in PDFs. Matplotlib lays them out, and they are drawn as vectors and real text."""

import math
from datetime import datetime
from typing import Any, Literal

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from analytics.arrays import Floats, floats
from assetapp.core.charts import COLOURS, GUIDE_COLOURS, Chart, Guide, Mark, Trace
from assetapp.core.printing.fonts import split_by_font
from assetapp.core.values import display

_POINTS_PER_INCH = 72
_FONT_SIZE = 7
_TEXT_COLOUR = "#475467"
_GRID_COLOUR = "#e4e7ec"
# Without `parse_math`, Matplotlib would take a user's "$…$" for a formula.
_TEXT_STYLE: dict[str, Any] = {"size": _FONT_SIZE, "color": _TEXT_COLOUR, "parse_math": False}
# With a dash and a marker for each colour, traces can be told apart in grey too.
_DASHES = ("-", ":", "--", "-.", (0, (1, 3)), (0, (6, 2, 1, 2, 1, 2)))
_MARKERS = "os^Dvx"
_MAX_BAR_LABELS = 13
_MAX_LEGEND_COLUMNS = 4
# A box behind a label keeps it legible where a trace runs through it.
_LABEL_BOX = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0}


class ChartFlowable(Flowable):
    """A chart that ReportLab can place on a page. Its size is in points."""

    def __init__(self, chart: Chart, width: float, height: float) -> None:
        super().__init__()
        self._chart = chart
        self.width = width
        self.height = height

    def draw(self) -> None:
        size_in = (self.width / _POINTS_PER_INCH, self.height / _POINTS_PER_INCH)
        figure = Figure(size_in, dpi=_POINTS_PER_INCH, layout="constrained")
        renderer = _Renderer(self.canv)
        _FigureCanvas(figure, renderer)  # It attaches itself to the figure.
        _plot(figure, self._chart)
        figure.draw(renderer)


def _plot(figure: Figure, chart: Chart) -> None:
    axes = figure.add_subplot()
    bar_labels = list(chart.traces[0].x) if chart.has_bars else []
    is_over_time = not bar_labels and any(_has_times(trace) for trace in chart.traces)

    def position(x: Any) -> Any:
        """Matplotlib counts time in days."""
        return dates.date2num(datetime.fromisoformat(x)) if is_over_time else x

    legend_handles = []
    all_positions = []
    stack_heights = np.zeros(len(bar_labels))
    for trace in chart.traces:
        positions = list(range(len(bar_labels))) if bar_labels else list(map(position, trace.x))
        all_positions += positions
        if trace.style == "bars":
            heights = np.where(np.isnan(floats(trace.y)), 0, trace.y)
            legend_handles.append(_draw_bars(axes, trace, positions, heights, stack_heights))
            stack_heights = stack_heights + heights
        else:
            legend_handles.append(_draw_line(axes, trace, positions))

    for guide in chart.guides:
        _draw_guide(axes, guide)
    for mark in chart.marks:
        _draw_mark(axes, mark)
    if chart.band:
        label, start, end = chart.band
        _draw_band(axes, label, position(start), position(end))

    _style_axes(axes, chart, grid="y" if bar_labels else "both")
    if bar_labels:
        _label_bars(axes, bar_labels)
    elif is_over_time:
        _label_dates(axes, min(all_positions), max(all_positions))
    if len(legend_handles) > 1:
        _add_legend(figure, legend_handles, [str(trace.name) for trace in chart.traces])


def _has_times(trace: Trace) -> bool:
    return len(trace.x) > 0 and isinstance(trace.x[0], str)


def _draw_bars(axes: Axes, trace: Trace, x: list[Any], heights: Floats, bottoms: Floats) -> Any:
    index = trace.colour % len(COLOURS)
    alpha = 0.5 if index % 2 else 1.0  # Every other part of a stack is paler, to show in grey.
    return axes.bar(x, heights, width=0.7, bottom=bottoms, color=COLOURS[index], alpha=alpha)


def _draw_line(axes: Axes, trace: Trace, x: list[Any]) -> Any:
    """Draw a trace as a line, as markers or as both, with any spread."""
    index = trace.colour % len(COLOURS)
    if trace.spread:
        axes.fill_between(x, *trace.spread, color=COLOURS[index], alpha=0.2, linewidth=0)
    styles: dict[str, dict[str, Any]] = {
        "line": {"linewidth": 1.3},
        "fine": {"linewidth": 0.7},
        "readings": {"linewidth": 0.7, "marker": _MARKERS[index], "markersize": 2.2},
        "dots": {"linestyle": "", "marker": "o", "markersize": 2.2, "alpha": 0.55},
        "highlight": {"linestyle": "", "marker": "D", "markersize": 5.5, "markeredgecolor": "k"},
    }
    style = {"color": COLOURS[index], "linestyle": _DASHES[index], **styles[trace.style]}
    [line] = axes.plot(x, trace.y, **style)
    return line


def _draw_guide(axes: Axes, guide: Guide) -> None:
    colour = GUIDE_COLOURS[guide.tone]
    axes.axhline(guide.y, color=colour, linewidth=0.6, linestyle="--")
    label = axes.text(0.01, guide.y, str(guide.label), va="bottom", **_TEXT_STYLE)
    label.set(transform=axes.get_yaxis_transform(), color=colour, bbox=_LABEL_BOX)


def _draw_mark(axes: Axes, mark: Mark) -> None:
    axes.axvline(mark.x, color=_TEXT_COLOUR, linewidth=0.6, linestyle=":")
    _write_above_x_axis(axes, mark.x, mark.label, rotation=90, ha="right")


def _draw_band(axes: Axes, label: str, start: float, end: float) -> None:
    axes.axvspan(start, end, color=COLOURS[2], alpha=0.12, linewidth=0)
    _write_above_x_axis(axes, (start + end) / 2, label, ha="center")


def _write_above_x_axis(axes: Axes, x: float, text: str, **style: Any) -> None:
    axes.text(x, 0.02, str(text), transform=axes.get_xaxis_transform(), **style, **_TEXT_STYLE)


def _style_axes(axes: Axes, chart: Chart, grid: Literal["y", "both"]) -> None:
    def tick_label(value: float, _index: float) -> str:
        return display.precise(round(value, 9) + 0.0)  # The tick at zero may be 1e-17 or -0.0.

    axes.set_xlabel(str(chart.x_label), **_TEXT_STYLE)
    axes.set_ylabel(str(chart.y_label), **_TEXT_STYLE)
    axes.spines[:].set_visible(False)
    axes.grid(color=_GRID_COLOUR, linewidth=0.5, axis=grid)
    axes.set_axisbelow(True)
    axes.tick_params(length=0, labelsize=_FONT_SIZE, labelcolor=_TEXT_COLOUR)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(tick_label)


def _label_bars(axes: Axes, labels: list[Any]) -> None:
    step = math.ceil(len(labels) / _MAX_BAR_LABELS)
    axes.set_xticks(range(0, len(labels), step), labels[::step], rotation=45, ha="right")


def _label_dates(axes: Axes, first_day: float, last_day: float) -> None:
    span_days = last_day - first_day
    pattern = "MMM y" if span_days > 150 else "d MMM"
    if span_days < 4:  # Left to itself, the axis would spread one instant over years.
        axes.set_xlim(first_day - 2, last_day + 2)

    def tick_label(day: float, _index: float) -> str:
        return display.day(dates.num2date(day).date(), pattern)

    axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=5))
    axes.xaxis.set_major_formatter(tick_label)


def _add_legend(figure: Figure, handles: list[Any], names: list[str]) -> None:
    # A letter is about 4.2 points wide, and the sample of the trace with its gaps 26.
    column_width = 4.2 * max(map(len, names)) + 26
    columns_that_fit = max(int(figure.bbox.width / column_width), 1)
    legend = figure.legend(
        handles,
        names,
        loc="outside upper left",
        ncols=min(columns_that_fit, _MAX_LEGEND_COLUMNS),
        columnspacing=1,
        frameon=False,
        fontsize=_FONT_SIZE,
    )
    for text in legend.get_texts():
        text.set(**_TEXT_STYLE)


class _FigureCanvas(FigureCanvasBase):
    """Gives the layout our renderer, so that text is measured in the fonts that it is drawn in."""

    def __init__(self, figure: Figure, renderer: RendererBase) -> None:
        super().__init__(figure)
        self._renderer = renderer

    def get_renderer(self) -> RendererBase:
        return self._renderer


class _Renderer(RendererBase):
    """Draws Matplotlib's paths and text on ReportLab's canvas. Matplotlib names the parameters."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas

    def flipy(self) -> bool:
        return False

    def draw_path(
        self,
        gc: GraphicsContextBase,
        path: Path,
        transform: Any,
        rgbFace: Any = None,  # noqa: N803
    ) -> None:
        canvas = self._canvas
        canvas.saveState()
        clip_box = gc.get_clip_rectangle()
        if clip_box is not None:
            clip_path = canvas.beginPath()
            clip_path.rect(*clip_box.bounds)
            canvas.clipPath(clip_path, stroke=0)

        outline = canvas.beginPath()
        for point, code in path.iter_segments(transform, remove_nans=True, curves=False):
            if code == Path.CLOSEPOLY:
                outline.close()
            elif code == Path.MOVETO:
                outline.moveTo(*point)
            else:
                outline.lineTo(*point)

        *_rgb, line_alpha = gc.get_rgb()
        _dash_offset, dashes = gc.get_dashes()
        stroke = gc.get_linewidth() > 0 and line_alpha > 0
        canvas.setLineWidth(gc.get_linewidth())
        canvas.setDash(floats(dashes or ()).tolist())
        canvas.setStrokeColorRGB(*gc.get_rgb())
        if rgbFace is not None:
            canvas.setFillColorRGB(*rgbFace)
        if outline.getCode():
            canvas.drawPath(outline, stroke=int(stroke), fill=int(rgbFace is not None))
        canvas.restoreState()

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        canvas = self._canvas
        canvas.saveState()
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.setFillColorRGB(*gc.get_rgb())
        text = canvas.beginText()
        for font, part in split_by_font(s):
            text.setFont(font, prop.get_size_in_points())
            text.textOut(part)
        canvas.drawText(text)
        canvas.restoreState()

    def get_text_width_height_descent(
        self, s: str, prop: Any, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        width = sum(stringWidth(part, font, size) for font, part in split_by_font(s))
        descent = 0.22 * size
        return width, size, descent
