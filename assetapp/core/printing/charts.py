"""Charts in PDFs. Matplotlib lays them out, and they are drawn as vectors and real text."""

from datetime import datetime
from typing import Any

from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from analytics.arrays import floats
from assetapp.core.charts import COLOURS, GUIDE_COLOURS, Chart, Trace
from assetapp.core.printing.fonts import runs
from assetapp.core.values import display

_SIZE, _MUTED, _RULE = 7, "#475467", "#e4e7ec"
# With these, traces are told apart in grey too.
_DASHES = ("-", ":", "--", "-.", (0, (1, 3)), (0, (6, 2, 1, 2, 1, 2)))
_MARKERS = "os^Dvx"
_MOST_LABELS = 13
# Keeps a label legible where a trace runs through it.
_BACKING = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0}


class ChartFlowable(Flowable):
    def __init__(self, chart: Chart, width: float, height: float) -> None:
        super().__init__()
        self._chart, self.width, self.height = chart, width, height

    def draw(self) -> None:
        figure = Figure((self.width / 72, self.height / 72), 72, layout="constrained")
        renderer = _Renderer(self.canv)
        _Page(figure, renderer)
        _plot(figure, self._chart)
        figure.draw(renderer)


def _plot(figure: Figure, chart: Chart) -> None:
    axes = figure.add_subplot()
    plain: dict[str, Any] = {"size": _SIZE, "color": _MUTED, "parse_math": False}
    labels = list(chart.traces[0].x) if chart.has_bars else []
    timed = not labels and any(isinstance(x, str) for trace in chart.traces for x in trace.x[:1])

    def place(x: Any) -> Any:
        return dates.date2num(datetime.fromisoformat(x)) if timed else x

    handles, stacked = [], floats([0] * len(labels))
    days: list[float] = []
    for trace in chart.traces:
        across = range(len(labels)) if labels else [place(x) for x in trace.x]
        handles.append(_trace(axes, trace, list(across), stacked))
        days += across if timed else []
    for guide in chart.guides:
        colour = GUIDE_COLOURS[guide.tone]
        axes.axhline(guide.y, color=colour, linewidth=0.6, linestyle="--")
        label = axes.text(0.01, guide.y, str(guide.label), va="bottom", **plain)
        label.set(transform=axes.get_yaxis_transform(), color=colour, bbox=_BACKING)
    on_x: dict[str, Any] = plain | {"transform": axes.get_xaxis_transform()}
    for mark in chart.marks:
        axes.axvline(mark.x, color=_MUTED, linewidth=0.6, linestyle=":")
        axes.text(mark.x, 0.02, str(mark.label), rotation=90, ha="right", **on_x)
    if chart.band:
        start, end = map(place, chart.band[1:])
        axes.axvspan(start, end, color=COLOURS[2], alpha=0.12, linewidth=0)
        axes.text((start + end) / 2, 0.02, str(chart.band[0]), ha="center", **on_x)

    axes.set_xlabel(str(chart.x_label), **plain)
    axes.set_ylabel(str(chart.y_label), **plain)
    _scales(axes, labels, days)
    if len(handles) > 1:
        names = [str(trace.name) for trace in chart.traces]
        columns = min(max(int(figure.bbox.width / (4.2 * max(map(len, names)) + 26)), 1), 4)
        legend = figure.legend(
            handles,
            names,
            loc="outside upper left",
            ncols=columns,
            columnspacing=1,
            frameon=False,
            fontsize=_SIZE,
        )
        for text in legend.get_texts():
            text.set(**plain)


def _trace(axes: Axes, trace: Trace, x: list[Any], stacked: Any) -> Any:
    n = trace.colour % len(COLOURS)
    if trace.style == "bars":
        heights = floats([0 if y != y else y for y in trace.y])
        # Each part of a stack is paler than the one below.
        bars = axes.bar(x, heights, 0.7, stacked.copy(), color=COLOURS[n], alpha=1 - n % 2 / 2)
        stacked += heights
        return bars
    if trace.spread:
        axes.fill_between(x, *trace.spread, color=COLOURS[n], alpha=0.2, linewidth=0)
    styles: dict[str, dict[str, Any]] = {
        "line": {"linewidth": 1.3},
        "fine": {"linewidth": 0.7},
        "readings": {"linewidth": 0.7, "marker": _MARKERS[n], "markersize": 2.2},
        "dots": {"linestyle": "", "marker": "o", "markersize": 2.2, "alpha": 0.55},
        "highlight": {"linestyle": "", "marker": "D", "markersize": 5.5, "markeredgecolor": "k"},
    }
    style: dict[str, Any] = {"color": COLOURS[n], "linestyle": _DASHES[n]} | styles[trace.style]
    return axes.plot(x, trace.y, **style)[0]


def _scales(axes: Axes, labels: list[Any], days: list[float]) -> None:
    axes.spines[:].set_visible(False)
    axes.grid(color=_RULE, linewidth=0.5, axis="y" if labels else "both")
    axes.set_axisbelow(True)
    axes.tick_params(length=0, labelsize=_SIZE, labelcolor=_MUTED)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _n: display.precise(round(value, 9) + 0.0))
    if labels:
        every = -(-len(labels) // _MOST_LABELS)
        axes.set_xticks(range(0, len(labels), every), labels[::every], rotation=45, ha="right")
    elif days:
        first, last = min(days), max(days)  # The axis would spread one instant over years.
        pattern = "MMM y" if last - first > 150 else "d MMM"
        if last - first < 4:
            axes.set_xlim(first - 2, last + 2)
        axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=5))
        axes.xaxis.set_major_formatter(lambda x, _n: display.day(dates.num2date(x).date(), pattern))


class _Page(FigureCanvasBase):
    """Has the layout measure text with the fonts in which it is drawn."""

    def __init__(self, figure: Figure, renderer: RendererBase) -> None:
        super().__init__(figure)
        self._renderer = renderer

    def get_renderer(self) -> RendererBase:
        return self._renderer


class _Renderer(RendererBase):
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
        if (box := gc.get_clip_rectangle()) is not None:
            edge = canvas.beginPath()
            edge.rect(*box.bounds)
            canvas.clipPath(edge, stroke=0)
        outline = canvas.beginPath()
        for point, code in path.iter_segments(transform, remove_nans=True, curves=False):
            if code == Path.CLOSEPOLY:
                outline.close()
            else:
                (outline.moveTo if code == Path.MOVETO else outline.lineTo)(*point)
        stroke = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        canvas.setLineWidth(gc.get_linewidth())
        canvas.setDash(floats(gc.get_dashes()[1] or ()).tolist())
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
        for font, part in runs(s):
            text.setFont(font, prop.get_size_in_points())
            text.textOut(part)
        canvas.drawText(text)
        canvas.restoreState()

    def get_text_width_height_descent(
        self, s: str, prop: Any, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return sum(stringWidth(part, font, size) for font, part in runs(s)), size, 0.22 * size
