"""Each pump's curve from its maker."""

from sqlmodel import select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Values
from assetapp.gateways.api.fields import api_name, api_values, gives, takes
from assetapp.gateways.api.paging import OfAssets, Page, page_of
from assetapp.gateways.api.references import TAG, asset_at
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.schema import Input, Output, about
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import models
from assetapp.plant.assets.curves import add_point, curve_of, curve_warnings, save_curve
from assetapp.plant.assets.fields import CURVE_FIELDS, CURVE_SPEED

resource = Resource("curves", _l("Curves"), _l("Each pump's curve from its maker."))
_API_NAMES: dict[str | None, str] = {field.name: api_name(field) for field in CURVE_FIELDS}


@gives(CURVE_FIELDS)
class CurvePoint(Output):
    pass


@gives([CURVE_SPEED])
class Curve(Output):
    asset: str = about(TAG)
    points: list[CurvePoint] = about(_l("By rising flow. Empty if there is no curve."))
    doubts: list[str] = about(_l("What looks wrong with it, in words."))


@takes(CURVE_FIELDS)
class NewCurvePoint(Input):
    pass


@takes([CURVE_SPEED])
class NewCurve(Input):
    points: list[NewCurvePoint] = about(
        _l("Each has a flow and at least one other value."), max_length=2000
    )


@resource.operation("GET /curves", Role.VIEWER, _l("List curves"))
def list_curves(query: OfAssets) -> Page[Curve]:
    return page_of(select(models.Curve).join(models.Asset).where(*query.conditions()), query, _show)


@resource.operation("GET /curves/<name:tag>", Role.VIEWER, _l("Read a pump's curve"))
def get_curve(tag: str) -> Curve:
    return _show(curve_of(db(), asset_at(tag)))


@resource.operation(
    "PUT /curves/<name:tag>",
    Role.PLANNER,
    _l("Replace a pump's curve"),
    _l("Its results are then worked out again."),
)
def replace_curve(tag: str, body: NewCurve) -> Curve:
    asset = asset_at(tag)
    points_by_flow: dict[float, Values] = {}
    for position, point in enumerate(body.points):
        try:
            add_point(points_by_flow, point.given())
        except RefusedError as error:
            path = f"points.{position}.{_API_NAMES[error.field]}"
            raise RefusedError(str(error), path) from None
    speed_rpm = body.given().get(CURVE_SPEED.name)
    save_curve(db(), asset, list(points_by_flow.values()), speed_rpm, stamp())
    return _show(curve_of(db(), asset))


def _show(curve: models.Curve) -> Curve:
    return Curve(
        asset=db().get_one(models.Asset, curve.asset_id).tag,
        points=[CurvePoint(**api_values(CURVE_FIELDS, point)) for point in curve.points],
        doubts=curve_warnings(curve),
        **api_values([CURVE_SPEED], curve),
    )
