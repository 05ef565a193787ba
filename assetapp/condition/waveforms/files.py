"""From an uploaded file to a waveform. Its content decides what it is, never its name."""

import io
import math
import re
import struct
import warnings
from dataclasses import dataclass

import numpy as np
from scipy.constants import g
from scipy.io import wavfile

from analytics.arrays import Floats, floats
from analytics.vibration.waveform import Motion, Waveform
from assetapp.condition.waveforms.columns import DIMENSIONS, MOTION_OF, Column, Sheet, motion_unit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.units import Unit

MOST_MB = 20
SAMPLES = range(256, 1_500_001)
RATES_HZ = (50.0, 400_000.0)
# No machine survives these, so the unit or the scale is wrong.
_MOST_PEAK = {Motion.ACCELERATION: 1000 * g, Motion.VELOCITY: 2.0}
_LARGEST_NUMBER = 1e12
_WAV_SIGNATURES = (b"RIFF", b"RIFX", b"RF64")
_OPEN_ENDED = 0x7FFF0000  # A recorder that streams gives a size above this, as it knows none yet.


@dataclass(frozen=True)
class Description:
    """What the user says of a file. `scale` is full scale in `unit`; channels count from 1."""

    unit: str | None = None
    rate_hz: float | None = None
    scale: float | None = None
    channel: int | None = None


@dataclass(frozen=True)
class WaveformFile:
    name: str
    content: bytes
    waveform: Waveform


def read_file(name: str, content: bytes, said: Description) -> WaveformFile:
    """A refusal names the field of `Description` that would settle it, or else `file`."""
    try:
        if len(content) > MOST_MB * 2**20:
            raise RefusedError(_("The file is over %(size)s MB.", size=MOST_MB))
        waveform = (_read_wav if content.startswith(_WAV_SIGNATURES) else _read_csv)(content, said)
    except RefusedError as error:
        raise RefusedError(str(error), error.field or "file") from None
    plain_name = re.sub(r"[\x00-\x1f\x7f]", "", re.split(r"[/\\]", name)[-1])[-100:]
    return WaveformFile(plain_name or "waveform", content, waveform)


def _read_wav(content: bytes, said: Description) -> Waveform:
    declared = int.from_bytes(content[4:8], "big" if content.startswith(b"RIFX") else "little")
    if len(content) < declared < _OPEN_ENDED:
        raise RefusedError(_("The WAV file is cut short. Copy it from the recorder again."))
    try:
        with warnings.catch_warnings(action="ignore"):  # Recorders add chunks of their own.
            rate_hz, data = wavfile.read(io.BytesIO(content))
    # SciPy trusts the header, so a damaged one fails in many ways.
    except (ValueError, TypeError, ArithmeticError, UnboundLocalError, struct.error):
        raise RefusedError(
            _("The WAV file is damaged or compressed. Save it as PCM or floating point.")
        ) from None
    _check_count(len(data))
    channels = data.reshape(len(data), -1).T
    with np.errstate(invalid="ignore"):  # What is not a number is refused below.
        shares = floats(channels[_channel(len(channels), said)])
    if data.dtype.kind != "f":  # 24 bits arrive at the top of 32, and 8 bits have no sign.
        shares = shares / 2 ** (8 * data.dtype.itemsize - 1) - (data.dtype.kind == "u")
    unit = motion_unit(said.unit or "")
    if said.scale and not unit:
        raise RefusedError(_("Choose the unit of the full scale."), "unit")
    motion = MOTION_OF[unit] if unit else Motion.ACCELERATION
    factor = unit.to_si(said.scale) if unit and said.scale else None
    return _waveform(shares, _agreed_rate([rate_hz], said), motion, factor)


def _read_csv(content: bytes, said: Description) -> Waveform:
    sheet = Sheet(content, SAMPLES[-1])
    _check_count(len(sheet))
    if said.scale:
        raise RefusedError(_("A full scale is for WAV files only. Leave it empty."), "scale")
    column = sheet.channels[_channel(len(sheet.channels), said)]
    unit = _agreed_unit(column, said)
    rate_hz = _agreed_rate(sheet.rates_hz(), said)
    return _waveform(sheet.numbers(column), rate_hz, MOTION_OF[unit], unit.factor)


def _check_count(count: int) -> None:
    if count not in SAMPLES:
        limits = {"least": SAMPLES[0], "most": display.number(SAMPLES[-1])}
        raise RefusedError(
            _(
                "A waveform needs %(least)s to %(most)s samples. This has %(count)s.",
                count=count,
                **limits,
            )
        )


def _channel(count: int, said: Description) -> int:
    if said.channel is None and count > 1:
        raise RefusedError(_("The file has %(count)s channels. Say which.", count=count), "channel")
    if not 1 <= (channel := said.channel or 1) <= count:
        raise RefusedError(_("The file's last channel is %(count)s.", count=count), "channel")
    return channel - 1


def _agreed_unit(column: Column, said: Description) -> Unit:
    written, chosen = motion_unit(column.unit_text), motion_unit(said.unit or "")
    if not written:
        column.refuse_any_unit(", ".join(unit.plain for unit in MOTION_OF))
    if written and chosen and written != chosen:
        raise RefusedError(_("The file says that it is in %(unit)s.", unit=written.symbol), "unit")
    if not (unit := written or chosen):
        raise RefusedError(_("The file does not name its unit. Choose it."), "unit")
    return unit


def _agreed_rate(possible_hz: list[float], said: Description) -> float:
    """`possible_hz` is what the file's own times could mean, the likeliest first."""
    if not possible_hz and not said.rate_hz:
        raise RefusedError(_("The file has no time column. Enter its sample rate."), "rate_hz")
    fitting = [hz for hz in possible_hz if math.isclose(hz, said.rate_hz or hz, rel_tol=0.01)]
    if possible_hz and not fitting:
        rate = display.number(possible_hz[0])
        raise RefusedError(
            _("The file says that it is sampled at %(rate)s Hz.", rate=rate), "rate_hz"
        )
    rate_hz = float((fitting or [said.rate_hz or 0.0])[0])
    if not RATES_HZ[0] <= rate_hz <= RATES_HZ[1]:
        low, high = map(display.number, RATES_HZ)
        message = _(
            "The file gives %(rate)s samples a second, not %(low)s to %(high)s. "
            "If its times are not in seconds, enter the sample rate.",
            rate=display.number(rate_hz),
            low=low,
            high=high,
        )
        raise RefusedError(message, "rate_hz")
    return rate_hz


def _waveform(values: Floats, rate_hz: float, motion: Motion, factor: float | None) -> Waveform:
    """`factor` makes the values SI, if that is known."""
    if not (np.abs(values) < _LARGEST_NUMBER).all():
        raise RefusedError(_("The file has samples that are not numbers, or are far too large."))
    # Judged as it will be stored, in 32 bits.
    samples = floats((values * (factor or 1.0)).astype(np.float32))
    waveform = Waveform(samples, rate_hz, motion, calibrated=factor is not None)
    if np.ptp(samples) == 0:
        raise RefusedError(_("Every sample is the same. Check the sensor, and the channel."))
    if factor and waveform.peak > _MOST_PEAK[motion]:
        peak = display.amount(waveform.peak, DIMENSIONS[motion])
        raise RefusedError(
            _("A peak of %(peak)s cannot be right. Check the unit.", peak=peak), "unit"
        )
    return waveform
