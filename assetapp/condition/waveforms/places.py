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
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import Stamp

_BEARING = {"bearing_name", "balls", "ball_diameter_m", "pitch_diameter_m", "contact_angle_deg"}
_DIRECTION = re.compile(r"(?:^|[ \d])(h|v|a|ax|horizontal|vertical|axial)$")


def places_of(session: Session, asset_id: int) -> Sequence[Place]:
    query = select(Place).where(Place.asset_id == asset_id)
    return session.exec(query.order_by(col(Place.key))).all()


def is_axial(place: Place) -> bool:
    return _housing_and_direction(place.key)[1].startswith("a")


def ensure_place(session: Session, asset_id: int, name: str, stamp: Stamp) -> Place:
    """The place, made on first use. It starts with the asset's vanes, and `DE-V` with the bearing
    of `DE-H`.
    """
    with writing(session):
        place, others = (
            Place(asset_id=asset_id, name=name, key=fold(name)),
            places_of(session, asset_id),
        )
        known: Values = {}
        for other in others:
            if other.key == place.key:
                return other
            if other.vanes:
                known["vanes"] = other.vanes
            if other.balls and _same_housing(place, other):
                known |= other.model_dump(include=_BEARING)
        audit.save(session, place, known, stamp)
    return place


def describe_place(session: Session, place: Place, values: Values, stamp: Stamp) -> None:
    """Set the vanes and the bearing, for every recording there, past or future."""
    with writing(session):
        audit.save(session, place, values, stamp)
        _check_bearing(place)


def _check_bearing(place: Place) -> None:
    ball_m, pitch_m = place.ball_diameter_m, place.pitch_diameter_m
    if ball_m is None and pitch_m is None:
        return
    if ball_m is None or pitch_m is None:
        missing = "pitch_diameter_m" if ball_m else "ball_diameter_m"
        raise RefusedError(_("Give both diameters, or neither."), missing)
    if not place.balls:
        raise RefusedError(_("The diameters need the number of balls or rollers."), "balls")
    if ball_m > pitch_m * math.sin(math.pi / place.balls):
        raise RefusedError(
            _("So many balls of that size do not fit on the pitch circle. Count one row only."),
            "ball_diameter_m",
        )


def _same_housing(place: Place, other: Place) -> bool:
    return _housing_and_direction(place.key)[0] == _housing_and_direction(other.key)[0]


def _housing_and_direction(key: str) -> tuple[str, str]:
    """
    >>> [_housing_and_direction(key) for key in ("motor de h", "2a", "bomba")]
    [('motor de', 'h'), ('2', 'a'), ('bomba', '')]
    """
    match = _DIRECTION.search(key)
    return (key[: match.start(1)].strip(), match[1]) if match else (key, "")
