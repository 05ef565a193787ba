"""The inputs for a recording, its file and its place."""

from collections.abc import Iterable
from zoneinfo import ZoneInfo

from analytics.vibration.analysis import LEAST_SPEED_RPM
from assetapp.condition.waveforms.files import MAX_RATE_HZ, MIN_RATE_HZ
from assetapp.condition.waveforms.units import MOTION_OF
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Choice, Field, Moment, Number, Text, Upload
from assetapp.core.values.units import Dimension
from assetapp.plant.readings.points import MAX_PLACE_LENGTH

_USUAL_PLACES = ("DE-H", "DE-V", "DE-A", "NDE-H", "NDE-V")

FILE = Upload(
    "file", _l("CSV or WAV file"), required=True, hint=_l("A time waveform, not a spectrum.")
)
DESCRIPTION = [
    Choice(
        "unit",
        _l("Unit"),
        {unit.plain: unit.symbol for unit in MOTION_OF},
        hint=_l("Leave empty if the file's header names it."),
    ),
    Number(
        "rate_hz",
        _l("Sample rate"),
        Dimension.FREQUENCY,
        low=MIN_RATE_HZ,
        high=MAX_RATE_HZ,
        hint=_l("Only for a CSV file with no time column."),
    ),
    Number(
        "scale",
        _l("Full scale of a WAV file"),
        low=1e-6,
        high=1e6,
        hint=_l("In that unit. Without it there are patterns, but no level or zone."),
    ),
    Number(
        "channel",
        _l("Channel"),
        low=1,
        high=64,
        whole=True,
        hint=_l("Only if the file has several. 1 is the left, or the first after the time."),
    ),
]
PLACE = [
    Number(
        "vanes",
        _l("Impeller vanes"),
        low=2,
        high=50,
        whole=True,
        hint=_l("Leave empty for a single-channel impeller."),
    ),
    Text("bearing_name", _l("Bearing"), longest=40, hint=_l("Its number, such as 6205.")),
    Number(
        "balls",
        _l("Balls or rollers"),
        low=4,
        high=60,
        whole=True,
        hint=_l("In one row. With no diameters, the frequencies are estimated from this."),
    ),
    Number("ball_diameter_m", _l("Ball or roller diameter"), Dimension.BORE, low=5e-4, high=0.2),
    Number(
        "pitch_diameter_m",
        _l("Pitch diameter"),
        Dimension.BORE,
        low=3e-3,
        high=3.0,
        hint=_l("About halfway between the bore and the outside diameter."),
    ),
    Number(
        "contact_angle_deg",
        _l("Contact angle, in degrees"),
        high=90,
        hint=_l("Leave empty for a deep-groove or cylindrical bearing."),
    ),
]


def details(zone: ZoneInfo, places: Iterable[str]) -> list[Field]:
    """The inputs for where and when a recording was taken. The asset's `places` are suggested."""
    return [
        Text(
            "place",
            _("Place"),
            required=True,
            longest=MAX_PLACE_LENGTH,
            suggestions=tuple(dict.fromkeys([*places, *_USUAL_PLACES])),
            hint=_("Such as DE-H: drive end, horizontal. V is vertical and A is axial."),
        ),
        Moment("taken_at", _("Time taken"), zone, required=True),
        Number(
            "speed_rpm",
            _("Speed"),
            Dimension.SPEED,
            low=LEAST_SPEED_RPM,
            high=30_000,
            required=True,
            hint=_("As it ran then. The spectrum gives the exact speed if this is close."),
        ),
        Number(
            "line_hz",
            _("Supply frequency"),
            Dimension.FREQUENCY,
            low=5,
            high=500,
            hint=_("That of the mains, or a drive's output at the time."),
        ),
        Text("note", _("Note")),
    ]
