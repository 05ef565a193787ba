"""A recording's waveform and spectra as charts, with the machine's frequencies marked."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import Floats, floats
from analytics.vibration.analysis import Analysis
from analytics.vibration.envelope import demodulate_like
from analytics.vibration.spectrum import Spectrum, amplitude_spectrum
from analytics.vibration.waveform import extremes
from assetapp.condition.waveforms.columns import DIMENSIONS
from assetapp.core.charts import Chart, Mark, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values.display import number
from assetapp.core.values.units import Dimension, shown_unit

_MOST_POINTS = 2000
_SHOWN_ORDERS, _ORDERS_OF_ANY_BEARING = 12, 20
# Below this order, integrated noise would dwarf the lines.
_LOWEST_ORDER = 0.3
_CLOSE_UP_TURNS = 6
# Of a chart's width: the room that a label takes on a phone.
_LABEL_SHARE = 0.04


@dataclass(frozen=True)
class Frequency:
    """`label` is for a chart and `name` for a table. `order` is a multiple of the shaft's."""

    label: str
    name: str
    order: float


def shaft_frequencies(analysis: Analysis) -> list[Frequency]:
    setup, found = analysis.setup, [Frequency("1×", _("Running speed"), 1)]
    if setup.vanes:
        found.append(Frequency(_("VP"), _("Vane pass"), setup.vanes))
    if setup.line_hz:
        order = 2 * setup.line_hz / analysis.shaft_hz
        found.append(Frequency(_("2LF"), _("Twice the supply frequency"), order))
    return found


def bearing_frequencies(analysis: Analysis) -> list[Frequency]:
    if not (bearing := analysis.setup.bearing):
        return []
    about = "≈" if bearing.estimated else ""
    known = [
        (_("FTF"), _("Cage"), bearing.ftf),
        (_("BPFO"), _("Outer race"), bearing.bpfo),
        (_("BPFI"), _("Inner race"), bearing.bpfi),
        (_("BSF"), _("Ball spin"), bearing.bsf),
        (_("2BSF"), _("Ball defect"), bearing.ball_defect),
    ]
    return [Frequency(about + label, name, order) for label, name, order in known if order]


class Charts:
    """Of the first of some named analyses. The others are overlaid, if all are calibrated."""

    def __init__(self, named: list[tuple[str, Analysis]]) -> None:
        self._analysis = named[0][1]
        self._drawn = named if all(one.waveform.calibrated for _name, one in named) else named[:1]

    def velocity(self) -> Chart:
        analysis = self._analysis
        vanes = analysis.setup.vanes or 0
        marked = shaft_frequencies(analysis)
        marked += [Frequency(f"{order}×", "", order) for order in (2, 3)]
        marked += [Frequency(_("2VP"), "", 2 * vanes)] if vanes else []
        spectra = [(name, one.velocity) for name, one in self._drawn]
        top_order = max(_SHOWN_ORDERS, *(1.1 * one.order for one in marked))
        title = _("Velocity spectrum")
        return self._spectra(title, spectra, Dimension.VELOCITY, top_order, marked)

    def envelope(self) -> Chart | None:
        analysis = self._analysis
        if not analysis.envelope:
            return None
        marked = shaft_frequencies(analysis) + bearing_frequencies(analysis)
        bearing = analysis.setup.bearing
        top_order = max(_SHOWN_ORDERS, 2.2 * bearing.bpfi) if bearing else _ORDERS_OF_ANY_BEARING
        spectra = [(self._drawn[0][0], analysis.envelope.spectrum)]
        for name, earlier in self._drawn[1:]:
            if earlier.envelope and (alike := demodulate_like(earlier.waveform, analysis.envelope)):
                spectra.append((name, alike.spectrum))
        low, high = map(number, analysis.envelope.band_hz)
        title = _("Envelope spectrum of %(low)s to %(high)s Hz", low=low, high=high)
        return self._spectra(title, spectra, Dimension.ACCELERATION, top_order, marked)

    def whole_spectrum(self) -> Chart:
        motion, envelope = self._analysis.waveform.motion, self._analysis.envelope
        spectra = [
            (name, amplitude_spectrum(one.waveform.samples, one.waveform.rate_hz))
            for name, one in self._drawn
            if one.waveform.motion == motion
        ]
        chart = self._spectra(_("Whole spectrum"), spectra, DIMENSIONS[motion], np.inf, [])
        if not envelope:
            return chart
        title = _("Whole spectrum, with the envelope's band")
        return replace(chart, title=title, band=("", *envelope.band_hz))

    def waveforms(self) -> list[Chart]:
        waveform = self._analysis.waveform
        values, unit = self._scaled(waveform.centred, DIMENSIONS[waveform.motion])
        close_up = round(_CLOSE_UP_TURNS * waveform.rate_hz / self._analysis.shaft_hz)
        time_s = floats(np.arange(len(values)) / waveform.rate_hz)
        parts = {_("Waveform"): slice(None)}
        if 2 * close_up < len(values):
            middle = len(values) // 2
            title = _("%(count)s turns of the shaft", count=_CLOSE_UP_TURNS)
            parts[title] = slice(middle, middle + close_up)
        return [
            Chart(title, unit, [_trace(self._drawn[0][0], time_s[part], values[part])], "s")
            for title, part in parts.items()
        ]

    def _spectra(
        self,
        title: str,
        spectra: list[tuple[str, Spectrum]],
        dimension: Dimension,
        top_order: float,
        marked: Iterable[Frequency],
    ) -> Chart:
        shaft_hz = self._analysis.shaft_hz
        top_hz = min(top_order * shaft_hz, spectra[0][1].top_hz)
        traces: list[Trace] = []
        for colour, (name, spectrum) in enumerate(spectra):
            hz = spectrum.frequencies_hz
            shown = (hz >= min(_LOWEST_ORDER * shaft_hz, top_hz)) & (hz <= top_hz)
            values, unit = self._scaled(spectrum.amplitudes[shown], dimension)
            traces.insert(0, _trace(name, hz[shown], values, colour))  # The last is drawn on top.
        marks = _uncrowded((Mark(one.label, one.order * shaft_hz) for one in marked), top_hz)
        return Chart(title, _("%(unit)s RMS", unit=unit), traces, "Hz", marks=marks)

    def _scaled(self, values: Floats, dimension: Dimension) -> tuple[Floats, str]:
        if self._analysis.waveform.calibrated:
            unit = shown_unit(dimension)
            return unit.from_si(values), unit.symbol
        return values / (np.abs(values).max(initial=0) or 1.0), _("relative")


def _trace(name: str, x: Floats, y: Floats, colour: int = 0) -> Trace:
    kept = extremes(y, _MOST_POINTS)
    return Trace(name, np.round(x[kept], 6).tolist(), y[kept], "fine", colour)


def _uncrowded(marks: Iterable[Mark], top_hz: float) -> list[Mark]:
    """Marks too close for a label each share the first one's, from left to right."""
    groups: list[list[Mark]] = []
    for mark in sorted((mark for mark in marks if mark.x <= top_hz), key=lambda mark: mark.x):
        if groups and mark.x - groups[-1][0].x < _LABEL_SHARE * top_hz:
            groups[-1].append(mark)
        else:
            groups.append([mark])
    return [
        Mark(", ".join(one.label for one in group) if mark is group[0] else "", mark.x)
        for group in groups
        for mark in group
    ]
