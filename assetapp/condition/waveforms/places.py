"""The places of an asset where waveforms are taken, with their vanes and bearings."""

import math
import re
from collections.abc import Sequence

from sqlmodel import Session, col, select

from assetapp.condition.waveforms.models import Place
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import Stamp

_BEARING_FIELDS = {
    "bearing_name",
    "balls",
    "ball_diameter_m",
    "pitch_diameter_m",
    "contact_angle_deg",
}
_DIRECTION = re.compile(r"(?:^|[ \d])(h|v|a|ax|horizontal|vertical|axial)$")


def places_of(session: Session, asset_id: int) -> Sequence[Place]:
    query = select(Place).where(Place.asset_id == asset_id)
    return session.exec(query.order_by(col(Place.key))).all()


def is_axial(place: Place) -> bool:
    """Whether the place's name says that the sensor points along the shaft."""
    _housing, direction = _housing_and_direction(place.key)
    return direction.startswith("a")


def ensure_place(session: Session, asset_id: int, name: str, stamp: Stamp) -> Place:
    """The asset's place of this name, which is made on first use.

    A new place takes its vanes from the asset's other places, and its bearing from a place on the
    same housing: `DE-V` starts with the bearing of `DE-H`.
    """
    with writing(session):
        place = Place(asset_id=asset_id, name=name, key=normalise_name(name))
        inherited: Values = {}
        for existing in places_of(session, asset_id):
            if existing.key == place.key:
                return existing
            if existing.vanes:
                inherited["vanes"] = existing.vanes
            if existing.balls and _housing(existing) == _housing(place):
                inherited |= existing.model_dump(include=_BEARING_FIELDS)
        audit.save(session, place, inherited, stamp)
    return place


def describe_place(session: Session, place: Place, values: Values, stamp: Stamp) -> None:
    """Set the vanes and the bearing, for every recording there, past or future."""
    with writing(session):
        audit.save(session, place, values, stamp)
        _check_bearing(place)


def _check_bearing(place: Place) -> None:
    """Refuse a bearing that is half described, or that could not be built."""
    ball_m = place.ball_diameter_m
    pitch_m = place.pitch_diameter_m
    if ball_m is None and pitch_m is None:
        return
    if ball_m is None or pitch_m is None:
        missing = "pitch_diameter_m" if ball_m else "ball_diameter_m"
        raise RefusedError(_("Give both diameters, or neither."), missing)
    if not place.balls:
        raise RefusedError(_("The diameters need the number of balls or rollers."), "balls")
    largest_ball_m = pitch_m * math.sin(math.pi / place.balls)  # Neighbouring balls then touch.
    if ball_m > largest_ball_m:
        raise RefusedError(
            _("So many balls of that size do not fit on the pitch circle. Count one row only."),
            "ball_diameter_m",
        )


def _housing(place: Place) -> str:
    housing, _direction = _housing_and_direction(place.key)
    return housing


def _housing_and_direction(key: str) -> tuple[str, str]:
    """Split a place's key into the bearing housing and the sensor's direction.

    >>> [_housing_and_direction(key) for key in ("motor de h", "2a", "bomba")]
    [('motor de', 'h'), ('2', 'a'), ('bomba', '')]
    """
    match = _DIRECTION.search(key)
    if not match:
        return key, ""
    return key[: match.start(1)].strip(), match[1]
