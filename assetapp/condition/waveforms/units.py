"""The units that a waveform file may give for its samples and its times."""

import re
from contextlib import suppress

from analytics.vibration.waveform import Motion
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import split_header
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.units import UNITS, Dimension, Unit, find_unit

DIMENSIONS = {Motion.ACCELERATION: Dimension.ACCELERATION, Motion.VELOCITY: Dimension.VELOCITY}
MOTION_OF = {unit: motion for motion, dimension in DIMENSIONS.items() for unit in UNITS[dimension]}
# By folded name, with the likeliest unit first.
SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "seconds", "seg"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys((normalise_name("µs"), "us", "usec", "microseconds"), 1e-6),
    "ns": 1e-9,
}


def motion_unit(text: str) -> Unit | None:
    """The unit of acceleration or velocity that the text names, if any."""
    for dimension in DIMENSIONS.values():
        with suppress(RefusedError):
            return find_unit(dimension, text)
    return None


def is_unit(text: str) -> bool:
    """Whether the text, in brackets or not, names a unit of time or of motion."""
    text = text.strip("[]()")
    return normalise_name(text) in SECONDS_IN or motion_unit(text) is not None


def unit_text_of(title: str) -> str:
    """The part of a column's title that may be its unit.

    >>> unit_text_of("time [ms]"), unit_text_of("time_ms")
    ('ms', 'ms')
    """
    name, bracketed = split_header(title)
    return bracketed or re.split(r"[\s_]", name)[-1]
