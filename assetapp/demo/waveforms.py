"""Simulated vibration of a pump's bearing housing. The levels are made up, though typical."""

import io
from datetime import timedelta
from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.constants import g
from scipy.io import wavfile
from sqlmodel import Session

from analytics.arrays import Floats, floats
from analytics.vibration.findings import Fault
from analytics.vibration.machine import bearing_orders
from analytics.vibration.waveform import Waveform
from assetapp.condition.waveforms import places, service
from assetapp.condition.waveforms.files import Description, read_file
from assetapp.core.values.times import Stamp
from assetapp.plant.assets.models import Asset

VANES = 5
# The bearing is a 6205.
GEOMETRY = {"balls": 9, "ball_diameter_m": 7.94e-3, "pitch_diameter_m": 39.04e-3}
BEARING = bearing_orders(9, GEOMETRY["ball_diameter_m"], GEOMETRY["pitch_diameter_m"])

# The velocity in mm/s RMS at each order, which is a multiple of the shaft's speed.
_HEALTHY_MM_S = {1: 1.2, 2: 0.3, 3: 0.12, 4: 0.05, VANES: 0.7, 2 * VANES: 0.15}
_FAULTY_MM_S: dict[Fault | None, dict[int, float]] = {
    Fault.UNBALANCE: {1: 6.5},
    Fault.MISALIGNMENT: {1: 2.4, 2: 4.0, 3: 0.8},
    Fault.LOOSENESS: {1: 2.6, 2: 1.6, 3: 1.8, 4: 1.3, 6: 1.0, 7: 0.9, 8: 0.7, 9: 0.5},
    Fault.VANE_PASS: {VANES: 5.0, 2 * VANES: 1.2},
}
_FULL_SCALE_G = 20.0


class _Defect(NamedTuple):
    impact_order: float | None
    load_order: float  # at which the load on the defect comes and goes


_DEFECTS: dict[Fault | None, _Defect] = {
    Fault.OUTER_RACE: _Defect(BEARING.bpfo, load_order=0.0),
    Fault.INNER_RACE: _Defect(BEARING.bpfi, load_order=1.0),
    Fault.ROLLING_ELEMENT: _Defect(BEARING.ball_defect, load_order=BEARING.ftf),
}


def simulate(
    fault: Fault | None,
    seed: int,
    *,
    speed_rpm: float = 1475.0,
    line_hz: float = 50.0,
    rate_hz: float = 12_800.0,
    duration_s: float = 4.0,
    impact_g: float = 2.5,
) -> Waveform:
    """The acceleration of a bearing housing in m/s², with one fault or with none.

    Even with no fault it has harmonics of the speed, electrical hum, and noise that the vanes chop.
    """
    random = np.random.default_rng(seed)
    time_s = np.arange(round(rate_hz * duration_s)) / rate_hz
    speed_wander = 1 + 3e-4 * np.sin(2 * np.pi * (0.3 * time_s + random.random()))
    revolutions = np.cumsum(speed_wander) * speed_rpm / 60 / rate_hz

    def tone(cycles: Floats, frequency_hz: float, velocity_mm_s: float) -> Floats:
        peak_m_s2 = np.sqrt(2) * 2 * np.pi * frequency_hz * velocity_mm_s / 1e3
        peak_m_s2 *= random.uniform(0.8, 1.2)
        phase = random.random()
        if frequency_hz >= rate_hz / 2:
            return np.zeros_like(cycles)  # A meter filters out what it cannot sample.
        return floats(peak_m_s2 * np.sin(2 * np.pi * (cycles + phase)))

    # Flow noise.
    noise_g = 1.8 if fault == Fault.CAVITATION else 0.12
    vane_chop = 1 + 0.3 * np.sin(2 * np.pi * VANES * revolutions)
    samples = noise_g * g * vane_chop * random.standard_normal(len(time_s))
    if fault == Fault.CAVITATION:  # Bubbles collapse with little energy at low frequency.
        samples = np.diff(samples, prepend=0.0) / np.sqrt(2)

    # Harmonics of the speed, and hum at twice the line frequency.
    velocities_mm_s = _HEALTHY_MM_S | _FAULTY_MM_S.get(fault, {})
    for order, velocity_mm_s in velocities_mm_s.items():
        samples += tone(order * revolutions, order * speed_rpm / 60, velocity_mm_s)
    hum_mm_s = 3.0 if fault == Fault.ELECTRICAL else 0.15
    samples += tone(2 * line_hz * time_s, 2 * line_hz, hum_mm_s)

    # Impacts on a defect of the bearing.
    defect = _DEFECTS.get(fault)
    if defect and defect.impact_order:
        load = 0.6 + 0.4 * np.cos(2 * np.pi * defect.load_order * revolutions)
        passes = defect.impact_order * revolutions
        samples += impact_g * g * _ringing(passes, load, rate_hz, random)
    return Waveform(samples, rate_hz)


def _ringing(passes: Floats, load: Floats, rate_hz: float, random: np.random.Generator) -> Floats:
    """A resonance that is struck each time that a ball passes the defect.

    `passes` is the running count of passes at each sample. The balls slip, so each impact comes
    a little before or after a whole number.
    """
    gaps = random.uniform(0.995, 1.005) + 0.005 * random.standard_normal(int(passes[-1]) + 1)
    struck = np.searchsorted(passes, np.cumsum(gaps))
    struck = struck[struck < len(passes)]
    impacts = np.zeros(len(passes))
    impacts[struck] = load[struck] * random.uniform(0.7, 1.3, len(struck))

    resonance_hz = random.uniform(2000, 4500)
    after_s = np.arange(round(0.01 * rate_hz)) / rate_hz
    ring = np.exp(-900 * after_s) * np.sin(2 * np.pi * resonance_hz * after_s)
    return floats(signal.fftconvolve(impacts, ring)[: len(passes)])


def add_waveforms(session: Session, asset: Asset, stamp: Stamp) -> None:
    """Add a healthy recording of three months ago, and one of yesterday with outer-race damage."""
    suggested = service.suggestions(session, asset, stamp.at)
    speed_rpm = suggested["speed_rpm"] or 1475.0
    line_hz = suggested["line_hz"] or 50.0
    for name, fault, days_ago in (("healthy", None, 90), ("outer-race", Fault.OUTER_RACE, 1)):
        waveform = simulate(fault, seed=days_ago, speed_rpm=speed_rpm, line_hz=line_hz)
        description = Description(unit="g", scale=_FULL_SCALE_G)
        file = read_file(f"simulated-{name}.wav", _as_wav(waveform), description)
        details = {
            "place": "DE-H",
            "taken_at": stamp.at - timedelta(days=days_ago),
            "speed_rpm": speed_rpm,
            "line_hz": line_hz,
            "note": "Simulated, not measured.",
        }
        recording = service.add_recording(session, asset, file, details, stamp)
    parts = {"vanes": VANES, "bearing_name": "6205", **GEOMETRY}
    places.describe_place(session, recording.place, parts, stamp)


def _as_wav(waveform: Waveform) -> bytes:
    shares_of_full_scale = waveform.samples / (_FULL_SCALE_G * g)
    content = io.BytesIO()
    wavfile.write(content, round(waveform.rate_hz), shares_of_full_scale.astype(np.float32))
    return content.getvalue()
