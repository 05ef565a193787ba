"""From an uploaded file to a waveform. Its content decides what it is, never its name."""

import io
import math
import re
import struct
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.constants import g
from scipy.io import wavfile

from analytics.arrays import Floats, floats
from analytics.vibration.waveform import Motion, Waveform
from assetapp.condition.waveforms.columns import Column, Sheet
from assetapp.condition.waveforms.units import DIMENSIONS, MOTION_OF, motion_unit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.units import Unit

MAX_FILE_MB = 20
MIN_SAMPLES = 256
MAX_SAMPLES = 1_500_000
MIN_RATE_HZ = 50.0
MAX_RATE_HZ = 400_000.0
# In m/s² and m/s. No machine survives these, so the unit or the scale is wrong.
_MAX_PEAK = {Motion.ACCELERATION: 1000 * g, Motion.VELOCITY: 2.0}
_MAX_VALUE = 1e12
_MAX_NAME_LENGTH = 100
_WAV_SIGNATURES = (b"RIFF", b"RIFX", b"RF64")
# A recorder that streams declares a size above this, as it does not know the size yet.
_UNKNOWN_WAV_SIZE = 0x7FFF0000


@dataclass(frozen=True)
class Description:
    """What the user says of a file. `scale` is full scale in `unit`; channels count from 1."""

    unit: str | None = None
    rate_hz: float | None = None
    scale: float | None = None
    channel: int | None = None


@dataclass(frozen=True)
class WaveformFile:
    """An uploaded file, and the waveform that was read from it."""

    name: str
    content: bytes
    waveform: Waveform


def read_file(name: str, content: bytes, description: Description) -> WaveformFile:
    """Read a WAV or CSV file.

    A refusal names the field of `Description` that would settle it, or else `file`.
    """
    try:
        if len(content) > MAX_FILE_MB * 2**20:
            raise RefusedError(_("The file is over %(size)s MB.", size=MAX_FILE_MB))
        if content.startswith(_WAV_SIGNATURES):
            waveform = _read_wav(content, description)
        else:
            waveform = _read_csv(content, description)
    except RefusedError as error:
        raise RefusedError(str(error), error.field or "file") from None
    return WaveformFile(_plain_name(name), content, waveform)


def _plain_name(path: str) -> str:
    """The end of a file's name, without folders or control characters."""
    name = re.split(r"[/\\]", path)[-1]
    printable = re.sub(r"[\x00-\x1f\x7f]", "", name)
    return printable[-_MAX_NAME_LENGTH:] or "waveform"


def _read_wav(content: bytes, description: Description) -> Waveform:
    stated_rate_hz, frames = _decode_wav(content)
    _check_sample_count(len(frames))
    channels = frames.reshape(len(frames), -1).T
    shares = _shares_of_full_scale(channels[_channel_index(len(channels), description)])

    unit = motion_unit(description.unit or "")
    full_scale_si = None
    if description.scale:
        if not unit:
            raise RefusedError(_("Choose the unit of the full scale."), "unit")
        full_scale_si = unit.to_si(description.scale)
    motion = MOTION_OF[unit] if unit else Motion.ACCELERATION
    rate_hz = _agreed_rate_hz([stated_rate_hz], description)
    return _checked_waveform(shares, rate_hz, motion, to_si=full_scale_si)


def _decode_wav(content: bytes) -> tuple[int, NDArray[Any]]:
    """The sample rate in Hz, and the samples as stored, with a column for each channel."""
    big_endian = content.startswith(b"RIFX")
    declared_size = int.from_bytes(content[4:8], "big" if big_endian else "little")
    if len(content) < declared_size < _UNKNOWN_WAV_SIZE:
        raise RefusedError(_("The WAV file is cut short. Copy it from the recorder again."))
    try:
        with warnings.catch_warnings(action="ignore"):  # Recorders add chunks of their own.
            rate_hz, frames = wavfile.read(io.BytesIO(content))
    # SciPy trusts the header, so a damaged one fails in many ways.
    except (ValueError, TypeError, ArithmeticError, UnboundLocalError, struct.error):
        raise RefusedError(
            _("The WAV file is damaged or compressed. Save it as PCM or floating point.")
        ) from None
    return rate_hz, frames


def _shares_of_full_scale(stored: NDArray[Any]) -> Floats:
    """A WAV channel's samples, scaled to run from −1 to 1."""
    with np.errstate(invalid="ignore"):  # What is not a number is refused later.
        values = floats(stored)
    if stored.dtype.kind == "f":
        return values
    bits = 8 * stored.dtype.itemsize  # 24-bit samples arrive in the top of 32 bits.
    shares = floats(values / 2 ** (bits - 1))
    if stored.dtype.kind == "u":  # 8-bit samples have no sign.
        return shares - 1
    return shares


def _read_csv(content: bytes, description: Description) -> Waveform:
    sheet = Sheet(content, MAX_SAMPLES)
    _check_sample_count(len(sheet))
    if description.scale:
        raise RefusedError(_("A full scale is for WAV files only. Leave it empty."), "scale")
    column = sheet.channels[_channel_index(len(sheet.channels), description)]
    unit = _agreed_unit(column, description)
    rate_hz = _agreed_rate_hz(sheet.rates_hz(), description)
    return _checked_waveform(sheet.numbers(column), rate_hz, MOTION_OF[unit], to_si=unit.factor)


def _check_sample_count(count: int) -> None:
    if not MIN_SAMPLES <= count <= MAX_SAMPLES:
        message = _(
            "A waveform needs %(least)s to %(most)s samples. This has %(count)s.",
            least=MIN_SAMPLES,
            most=display.number(MAX_SAMPLES),
            count=count,
        )
        raise RefusedError(message)


def _channel_index(count: int, description: Description) -> int:
    """The position, from 0, of the channel to read in a file that has `count` channels."""
    if description.channel is None and count > 1:
        raise RefusedError(_("The file has %(count)s channels. Say which.", count=count), "channel")
    channel = description.channel or 1
    if not 1 <= channel <= count:
        raise RefusedError(_("The file's last channel is %(count)s.", count=count), "channel")
    return channel - 1


def _agreed_unit(column: Column, description: Description) -> Unit:
    """The unit in the column's title, or the one that the user chose. They must not differ."""
    written = motion_unit(column.unit_text)
    chosen = motion_unit(description.unit or "")
    if written:
        if chosen and chosen != written:
            message = _("The file says that it is in %(unit)s.", unit=written.symbol)
            raise RefusedError(message, "unit")
        return written
    column.refuse_bracketed_unit(", ".join(unit.plain for unit in MOTION_OF))
    if not chosen:
        raise RefusedError(_("The file does not name its unit. Choose it."), "unit")
    return chosen


def _agreed_rate_hz(possible_hz: list[float], description: Description) -> float:
    """The sample rate, from the file or from the user. They must agree to 1 %.

    `possible_hz` holds the rates that the file's own times could mean, the likeliest first.
    """
    typed_hz = description.rate_hz
    if possible_hz and typed_hz:
        matching_hz = [hz for hz in possible_hz if math.isclose(hz, typed_hz, rel_tol=0.01)]
        if not matching_hz:
            rate = display.number(possible_hz[0])
            message = _("The file says that it is sampled at %(rate)s Hz.", rate=rate)
            raise RefusedError(message, "rate_hz")
        rate_hz = float(matching_hz[0])
    elif possible_hz:
        rate_hz = float(possible_hz[0])
    elif typed_hz:
        rate_hz = float(typed_hz)
    else:
        raise RefusedError(_("The file has no time column. Enter its sample rate."), "rate_hz")

    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        message = _(
            "The file gives %(rate)s samples a second, not %(low)s to %(high)s. "
            "If its times are not in seconds, enter the sample rate.",
            rate=display.number(rate_hz),
            low=display.number(MIN_RATE_HZ),
            high=display.number(MAX_RATE_HZ),
        )
        raise RefusedError(message, "rate_hz")
    return rate_hz


def _checked_waveform(
    values: Floats, rate_hz: float, motion: Motion, *, to_si: float | None
) -> Waveform:
    """A waveform of the values, unless no sensor could have recorded them.

    `to_si` is the factor that makes the values SI, or None if the file is not calibrated.
    """
    if not (np.abs(values) < _MAX_VALUE).all():
        raise RefusedError(_("The file has samples that are not numbers, or are far too large."))
    # The samples are judged as they will be stored, in 32 bits.
    samples = floats((values * (to_si or 1.0)).astype(np.float32))
    if np.ptp(samples) == 0:
        raise RefusedError(_("Every sample is the same. Check the sensor, and the channel."))
    waveform = Waveform(samples, rate_hz, motion, calibrated=to_si is not None)
    if waveform.calibrated and waveform.peak > _MAX_PEAK[motion]:
        peak = display.amount(waveform.peak, DIMENSIONS[motion])
        message = _("A peak of %(peak)s cannot be right. Check the unit.", peak=peak)
        raise RefusedError(message, "unit")
    return waveform
