"""A recording's waveform and spectra as charts, with the machine's frequencies marked."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analytics.arrays import Floats, floats
from analytics.vibration.analysis import Analysis
from analytics.vibration.envelope import demodulate_like
from analytics.vibration.spectrum import Spectrum, amplitude_spectrum
from analytics.vibration.waveform import extremes
from assetapp.condition.waveforms.units import DIMENSIONS
from assetapp.core.charts import Chart, Mark, Trace
from assetapp.core.language.i18n import _
from assetapp.core.values.display import number
from assetapp.core.values.units import Dimension, shown_unit

_MAX_POINTS = 2000
# How far a spectrum is shown, in orders: at least, and for a bearing that is not described.
_MIN_TOP_ORDER = 12
_TOP_ORDER_OF_UNKNOWN_BEARING = 20
# Below this order, integrated noise would dwarf the lines.
_LOWEST_ORDER = 0.3
_CLOSE_UP_TURNS = 6
# The share of a chart's width that a label takes on a phone.
_LABEL_SHARE = 0.04


@dataclass(frozen=True)
class Frequency:
    """One of the machine's frequencies."""

    label: str  # short, for a chart
    name: str  # in full, for a table
    order: float  # as a multiple of the shaft's frequency


class NamedAnalysis(NamedTuple):
    """An analysis, and the name of its trace in a chart's legend."""

    name: str
    analysis: Analysis


def shaft_frequencies(analysis: Analysis) -> list[Frequency]:
    """The running speed, with vane pass and twice the supply frequency where they are known."""
    setup = analysis.setup
    frequencies = [Frequency("1×", _("Running speed"), 1)]
    if setup.vanes:
        frequencies.append(Frequency(_("VP"), _("Vane pass"), setup.vanes))
    if setup.line_hz:
        order = 2 * setup.line_hz / analysis.shaft_hz
        frequencies.append(Frequency(_("2LF"), _("Twice the supply frequency"), order))
    return frequencies


def bearing_frequencies(analysis: Analysis) -> list[Frequency]:
    """The bearing's defect frequencies. The label of an estimated frequency starts with ≈."""
    bearing = analysis.setup.bearing
    if not bearing:
        return []
    prefix = "≈" if bearing.estimated else ""
    defects = [
        (_("FTF"), _("Cage"), bearing.ftf),
        (_("BPFO"), _("Outer race"), bearing.bpfo),
        (_("BPFI"), _("Inner race"), bearing.bpfi),
        (_("BSF"), _("Ball spin"), bearing.bsf),
        (_("2BSF"), _("Ball defect"), bearing.ball_defect),
    ]
    return [Frequency(prefix + label, name, order) for label, name, order in defects if order]


class Charts:
    """The charts of the first recording given.

    The spectra of the other recordings are drawn behind, if every recording is calibrated.
    """

    def __init__(self, recordings: list[NamedAnalysis]) -> None:
        self._name = recordings[0].name
        self._analysis = recordings[0].analysis
        comparable = all(recording.analysis.waveform.calibrated for recording in recordings)
        self._drawn = recordings if comparable else recordings[:1]

    def velocity(self) -> Chart:
        """The velocity spectrum, which shows the faults of the shaft and the impeller."""
        marked = shaft_frequencies(self._analysis)
        marked += [Frequency("2×", "", 2), Frequency("3×", "", 3)]
        vanes = self._analysis.setup.vanes
        if vanes:
            marked.append(Frequency(_("2VP"), "", 2 * vanes))
        highest_marked = max(frequency.order for frequency in marked)
        return self._spectrum_chart(
            title=_("Velocity spectrum"),
            spectra=[(name, analysis.velocity) for name, analysis in self._drawn],
            dimension=Dimension.VELOCITY,
            top_order=max(_MIN_TOP_ORDER, 1.1 * highest_marked),
            marked=marked,
        )

    def envelope(self) -> Chart | None:
        """The envelope spectrum, which shows bearing damage. None if the analysis has none."""
        envelope = self._analysis.envelope
        if not envelope:
            return None
        spectra = [(self._name, envelope.spectrum)]
        for name, earlier in self._drawn[1:]:
            if not earlier.envelope:
                continue
            in_same_band = demodulate_like(earlier.waveform, envelope)
            if in_same_band:
                spectra.append((name, in_same_band.spectrum))

        top_order: float = _TOP_ORDER_OF_UNKNOWN_BEARING
        bearing = self._analysis.setup.bearing
        if bearing:
            top_order = max(_MIN_TOP_ORDER, 2.2 * bearing.bpfi)
        low_hz, high_hz = envelope.band_hz
        title = _(
            "Envelope spectrum of %(low)s to %(high)s Hz", low=number(low_hz), high=number(high_hz)
        )
        return self._spectrum_chart(
            title=title,
            spectra=spectra,
            dimension=Dimension.ACCELERATION,
            top_order=top_order,
            marked=shaft_frequencies(self._analysis) + bearing_frequencies(self._analysis),
        )

    def whole_spectrum(self) -> Chart:
        """The spectrum of the samples as recorded, with the envelope's band shaded."""
        motion = self._analysis.waveform.motion
        spectra = []
        for name, analysis in self._drawn:
            waveform = analysis.waveform
            if waveform.motion == motion:
                spectra.append((name, amplitude_spectrum(waveform.samples, waveform.rate_hz)))
        chart = self._spectrum_chart(
            title=_("Whole spectrum"),
            spectra=spectra,
            dimension=DIMENSIONS[motion],
            top_order=np.inf,
            marked=[],
        )
        envelope = self._analysis.envelope
        if not envelope:
            return chart
        title = _("Whole spectrum, with the envelope's band")
        return replace(chart, title=title, band=("", *envelope.band_hz))

    def waveforms(self) -> list[Chart]:
        """The whole waveform and, if it is long enough, a close-up of a few turns of the shaft."""
        waveform = self._analysis.waveform
        values, unit = self._in_shown_unit(waveform.centred, DIMENSIONS[waveform.motion])
        time_s = floats(np.arange(len(values)) / waveform.rate_hz)
        charts = [Chart(_("Waveform"), unit, [_trace(self._name, time_s, values)], x_label="s")]

        close_up_samples = round(_CLOSE_UP_TURNS * waveform.rate_hz / self._analysis.shaft_hz)
        if 2 * close_up_samples < len(values):
            middle = len(values) // 2
            close_up = slice(middle, middle + close_up_samples)
            title = _("%(count)s turns of the shaft", count=_CLOSE_UP_TURNS)
            trace = _trace(self._name, time_s[close_up], values[close_up])
            charts.append(Chart(title, unit, [trace], x_label="s"))
        return charts

    def _spectrum_chart(
        self,
        *,
        title: str,
        spectra: list[tuple[str, Spectrum]],
        dimension: Dimension,
        top_order: float,
        marked: Iterable[Frequency],
    ) -> Chart:
        shaft_hz = self._analysis.shaft_hz
        _name, first_spectrum = spectra[0]
        top_hz = min(top_order * shaft_hz, first_spectrum.top_hz)
        bottom_hz = min(_LOWEST_ORDER * shaft_hz, top_hz)
        traces = []
        for colour, (name, spectrum) in enumerate(spectra):
            frequencies_hz = spectrum.frequencies_hz
            shown = (frequencies_hz >= bottom_hz) & (frequencies_hz <= top_hz)
            amplitudes, unit = self._in_shown_unit(spectrum.amplitudes[shown], dimension)
            traces.append(_trace(name, frequencies_hz[shown], amplitudes, colour))
        traces.reverse()  # The last trace is drawn on top.
        marks = [Mark(frequency.label, frequency.order * shaft_hz) for frequency in marked]
        y_label = _("%(unit)s RMS", unit=unit)
        return Chart(title, y_label, traces, x_label="Hz", marks=_share_labels(marks, top_hz))

    def _in_shown_unit(self, values: Floats, dimension: Dimension) -> tuple[Floats, str]:
        """The values and their unit's symbol. Uncalibrated values are scaled to a peak of 1."""
        if self._analysis.waveform.calibrated:
            unit = shown_unit(dimension)
            return unit.from_si(values), unit.symbol
        peak = np.abs(values).max(initial=0) or 1.0
        return values / peak, _("relative")


def _trace(name: str, x: Floats, y: Floats, colour: int = 0) -> Trace:
    """A trace with few enough points to draw quickly, which keeps the peaks."""
    kept = extremes(y, _MAX_POINTS)
    return Trace(name, np.round(x[kept], 6).tolist(), y[kept], style="fine", colour=colour)


def _share_labels(marks: Iterable[Mark], top_hz: float) -> list[Mark]:
    """The marks up to `top_hz`. Where labels would overlap, the leftmost mark carries them all."""
    groups: list[list[Mark]] = []
    for mark in sorted(marks, key=lambda mark: mark.x):
        if mark.x > top_hz:
            break
        if groups and mark.x - groups[-1][0].x < _LABEL_SHARE * top_hz:
            groups[-1].append(mark)
        else:
            groups.append([mark])

    labelled = []
    for group in groups:
        labelled.append(Mark(", ".join(mark.label for mark in group), group[0].x))
        labelled += [Mark("", mark.x) for mark in group[1:]]
    return labelled
