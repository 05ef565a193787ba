"""An analysis in words: each fault with its evidence and what to check, and each caveat."""

from collections.abc import Iterable
from dataclasses import dataclass

from analytics.vibration.analysis import (
    CAVITATION_RATE_HZ,
    HISS_BAND_HZ,
    LEAST_TURNS,
    Analysis,
    least_rate_hz,
)
from analytics.vibration.envelope import LEAST_RATE_HZ
from analytics.vibration.findings import Caveat, Fault, Finding
from analytics.vibration.machine import SPEED_REACH
from analytics.vibration.spectrum import Line
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.display import amount, number
from assetapp.core.values.units import Dimension

FAULTS = {
    Fault.UNBALANCE: _l("Unbalance"),
    Fault.MISALIGNMENT: _l("Misalignment"),
    Fault.LOOSENESS: _l("Looseness"),
    Fault.OUTER_RACE: _l("Bearing damage: outer race"),
    Fault.INNER_RACE: _l("Bearing damage: inner race"),
    Fault.ROLLING_ELEMENT: _l("Bearing damage: ball or roller"),
    Fault.IMPACTS: _l("Repeating impacts, as from a bearing"),
    Fault.VANE_PASS: _l("High vane pass"),
    Fault.CAVITATION: _l("Cavitation"),
    Fault.ELECTRICAL: _l("Electrical fault"),
}
_BEARING_CHECK = _l(
    "Check the lubricant and the bearing's temperature, and record again within two weeks. "
    "If the lines have grown, plan a new bearing."
)
CHECKS = {
    Fault.UNBALANCE: _l(
        "Look for rag, deposits or a broken vane on the impeller, and for damage to the coupling "
        "or the motor's fan. A bent shaft or a weak base looks the same."
    ),
    Fault.MISALIGNMENT: _l(
        "Check the alignment warm, the coupling's insert, soft foot and pipe strain."
    ),
    Fault.LOOSENESS: _l(
        "Check the holding-down bolts, the grout and the base, then the fit of the bearings and "
        "the impeller. A rub looks the same."
    ),
    Fault.OUTER_RACE: _BEARING_CHECK,
    Fault.INNER_RACE: _BEARING_CHECK,
    Fault.ROLLING_ELEMENT: _BEARING_CHECK,
    Fault.IMPACTS: _l(
        "Check the speed and the bearing's details, and record at the other bearings: "
        "the impacts are strongest at their source."
    ),
    Fault.VANE_PASS: _l(
        "Compare the flow with the best-efficiency flow. Then check the gap between impeller and "
        "cutwater, and the pipe supports."
    ),
    Fault.CAVITATION: _l(
        "Check the suction level, strainer and valve, and the NPSH margin. Air, a throttled valve "
        "or a dry bearing makes the same noise."
    ),
    Fault.ELECTRICAL: _l(
        "See if the vibration stops at once when the power is cut. Check the voltage and current "
        "balance, the connections, and soft foot on the motor."
    ),
}
_ZONE_TONES = {"A": "good", "B": "good", "C": "warning", "D": "critical"}
_ENVELOPE_FAULTS = {Fault.OUTER_RACE, Fault.INNER_RACE, Fault.ROLLING_ELEMENT, Fault.IMPACTS}
_NO_BEARING_CHECK = {Caveat.NOT_ACCELERATION, Caveat.TOO_SLOW_FOR_BEARINGS}


@dataclass(frozen=True)
class Verdict:
    text: str
    tone: str


def verdict(analysis: Analysis, zone: str | None) -> Verdict:
    """The page's headline. It reassures only if the recording could have shown a fault."""
    if analysis.findings:
        main_fault = analysis.findings[0].fault
        return Verdict(str(FAULTS[main_fault]), "critical" if zone == "D" else "warning")
    if zone in ("C", "D"):
        text = _("High vibration, with no pattern that the rules know")
        return Verdict(text, zone_tone(zone))
    if not analysis.conclusive:
        return Verdict(_("Cannot tell from this recording"), "neutral")
    if _NO_BEARING_CHECK.intersection(analysis.caveats):
        return Verdict(_("No fault pattern, but the bearings were not checked"), "neutral")
    if not analysis.waveform.calibrated:
        return Verdict(_("No fault pattern, but the level is unknown"), "neutral")
    return Verdict(_("No fault pattern"), "good")


def zone_tone(zone: str | None) -> str:
    """The tone, which sets the colour, in which to show a severity zone."""
    return _ZONE_TONES[zone] if zone else "neutral"


def evidence(finding: Finding, analysis: Analysis) -> str:
    """The lines or the noise in the spectrum that led to a finding."""
    if finding.fault == Fault.CAVITATION:
        return _(
            "Random noise of %(level)s RMS above %(low)s, with no repeating impacts.",
            level=amount(finding.amplitude, Dimension.ACCELERATION),
            low=_hz(HISS_BAND_HZ[0]),
        )
    if finding.fault in _ENVELOPE_FAULTS:
        return " ".join(_envelope_evidence(finding, analysis))
    lines = "; ".join(_velocity_line(line, analysis) for line in finding.lines)
    if analysis.overall_m_s is None:
        return f"{lines}."
    return _(
        "%(lines)s. The overall level is %(overall)s, and the 1× is %(first)s.",
        lines=lines,
        overall=amount(analysis.overall_m_s, Dimension.VELOCITY),
        first=amount(analysis.velocity_at(1), Dimension.VELOCITY),
    )


def caveats(analysis: Analysis) -> list[str]:
    """A sentence for each thing that the analysis could not check, or that weakens it."""
    speed_rpm = analysis.setup.speed_rpm
    waveform = analysis.waveform
    texts = {
        Caveat.TOO_SHORT: _(
            "Too short to tell: %(turns)s turns of the shaft, of the %(least)s needed. "
            "Record for at least 4 seconds.",
            turns=number(waveform.duration_s * speed_rpm / 60),
            least=LEAST_TURNS,
        ),
        Caveat.TOO_SLOW: _(
            "Sampled too slowly to tell: this speed needs at least %(rate)s.",
            rate=_hz(least_rate_hz(speed_rpm)),
        ),
        Caveat.SPEED_NOT_FOUND: _(
            "No line lies within %(reach)s of the stated speed, so faults of the shaft were not "
            "checked. Check the speed.",
            reach=f"{SPEED_REACH:.0%}",
        ),
        Caveat.CLIPPED: _(
            "The peaks are cut off, which lowers the level and makes false harmonics. "
            "Record again with a wider range."
        ),
        Caveat.UNCALIBRATED: _(
            "With no full scale there is no level or zone, and unbalance, vane pass and "
            "cavitation cannot be told from normal running."
        ),
        Caveat.PART_OF_BAND: _(
            "The recording reaches only %(top)s, so the level may read low.",
            top=_hz(waveform.rate_hz / 2),
        ),
        Caveat.SHAFT_BELOW_BAND: _("The level starts at 10 Hz, so it leaves out this slow shaft."),
        Caveat.NOT_ACCELERATION: _(
            "Bearings and cavitation were not checked: record acceleration for those."
        ),
        Caveat.TOO_SLOW_FOR_BEARINGS: _(
            "Sampled too slowly to check the bearings. That takes %(rate)s, or more on a fast "
            "shaft.",
            rate=_hz(LEAST_RATE_HZ),
        ),
        Caveat.TOO_SLOW_FOR_CAVITATION: _(
            "Sampled too slowly to check for cavitation. That takes %(rate)s.",
            rate=_hz(CAVITATION_RATE_HZ),
        ),
        Caveat.NO_BEARING: _("The bearing is not described, so a damaged part cannot be named."),
        Caveat.BEARING_ESTIMATED: _(
            "The bearing's frequencies are estimated from its number of balls. Add its diameters."
        ),
        Caveat.BEARING_ON_HARMONIC: _(
            "One of the bearing's frequencies is too close to a harmonic of the shaft or the "
            "supply, so damage there could be missed."
        ),
        Caveat.NO_VANES: _("The number of vanes is not given, so vane pass was not checked."),
        Caveat.TWO_VANES: _("With two vanes, vane pass and misalignment share the 2× line."),
        Caveat.NO_LINE_FREQUENCY: _(
            "The supply frequency is not given, so electrical faults were not checked."
        ),
        Caveat.LINE_ON_HARMONIC: _(
            "Twice the supply frequency is too close to a harmonic of the shaft to tell them apart."
        ),
    }
    return [texts[caveat] for caveat in analysis.caveats]


def _hz(frequency_hz: float) -> str:
    return amount(frequency_hz, Dimension.FREQUENCY)


def _frequency_and_order(line: Line, analysis: Analysis) -> str:
    order = round(line.frequency_hz / analysis.shaft_hz, 2)
    return f"{_hz(line.frequency_hz)} ({amount(order, as_typed=True)}×)"


def _velocity_line(line: Line, analysis: Analysis) -> str:
    if analysis.waveform.calibrated:
        size = amount(line.amplitude, Dimension.VELOCITY)
    else:
        ratio = line.amplitude / (analysis.velocity_at(1) or line.amplitude)
        size = _("%(ratio)s times the 1×", ratio=number(ratio))
    return _("%(size)s at %(frequency)s", size=size, frequency=_frequency_and_order(line, analysis))


def _envelope_evidence(finding: Finding, analysis: Analysis) -> Iterable[str]:
    fundamental, *harmonics = finding.lines
    yield _(
        "The envelope has a line at %(frequency)s, %(times)s times the noise around it, with "
        "harmonics at %(harmonics)s.",
        frequency=_frequency_and_order(fundamental, analysis),
        times=number(fundamental.prominence),
        harmonics=", ".join(_hz(line.frequency_hz) for line in harmonics),
    )
    if finding.sidebands:
        sidebands = ", ".join(_hz(line.frequency_hz) for line in finding.sidebands)
        yield _("It has sidebands at %(sidebands)s.", sidebands=sidebands)
    if finding.expected_hz:
        yield _("This defect is expected at %(frequency)s.", frequency=_hz(finding.expected_hz))
