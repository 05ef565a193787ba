"""Storing a maker's curves, and checking them for typing mistakes."""

from collections.abc import Sequence

import numpy as np
from sqlmodel import Session, select

from analytics.arrays import floats
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.display import amount
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.plant.assets.fields import CURVE_FIELDS
from assetapp.plant.assets.models import Asset, CatalogueCurve, Curve
from assetapp.plant.assets.service import mark_stale

# How far the stated efficiency may be from the efficiency that head and power imply. Curves read
# off a printed chart agree more closely than this.
_MAX_DISAGREEMENT = 0.05


def curve_of(session: Session, asset: Asset) -> Curve:
    """The stored curve, or an empty one that is not stored."""
    stored = session.exec(select(Curve).where(Curve.asset_id == asset.id)).first()
    return stored or Curve(asset_id=asset.id)


def pump_curve(curve: Curve | CatalogueCurve) -> PumpCurve:
    """A stored curve in the form that the engineering uses."""
    return PumpCurve([CurvePoint(**point) for point in curve.points])


def add_point(points: dict[float, Values], values: Values) -> None:
    """Add a row to points keyed by flow. Rows at one flow merge, unless they disagree."""
    names = [field.name for field in CURVE_FIELDS]
    given = {name: values[name] for name in names if values.get(name) is not None}
    if "flow_m3_s" not in given:
        raise RefusedError(_("The flow is missing."), "flow_m3_s")
    if len(given) == 1:
        raise RefusedError(_("Give a head, efficiency, NPSH or power for this flow."), "flow_m3_s")
    point = points.setdefault(given["flow_m3_s"], {})
    for name, value in given.items():
        if point.get(name, value) != value:
            raise RefusedError(_("Another row gives a different value at the same flow."), name)
    point.update(given)


def save_curve(
    session: Session, asset: Asset, points: Sequence[Values], speed_rpm: float | None, stamp: Stamp
) -> bool:
    """Replace a pump's curve, and say whether that changed it."""
    with writing(session):
        if not asset.is_pump:
            raise RefusedError(_("%(tag)s is not a pump.", tag=asset.tag), "asset")
        ordered = sorted(points, key=lambda point: point["flow_m3_s"])
        values = {"points": ordered, "speed_rpm": speed_rpm}
        changed = bool(audit.save(session, curve_of(session, asset), values, stamp))
        if changed:
            mark_stale(session, asset.id)
    return changed


def curve_warnings(stored: Curve | CatalogueCurve) -> list[str]:
    """Warnings about a curve that looks wrong, but can still be stored."""
    curve = pump_curve(stored)
    warnings = []
    heads_m = curve.head.values
    if heads_m.size > 1 and heads_m[-1] > heads_m[0]:
        warnings.append(_("The head rises with flow, which no centrifugal pump does."))
    if curve.efficiency and curve.efficiency.values.max() < 0.02:
        warnings.append(_("The efficiency is under 2 percent. Is it written as a fraction?"))
    power_warning = _power_warning(curve, _points_with_power(stored, curve))
    if power_warning:
        warnings.append(power_warning)
    return warnings


def _points_with_power(stored: Curve | CatalogueCurve, curve: PumpCurve) -> list[CurvePoint]:
    """The points that have a shaft power, within the flows of the head and efficiency curves.

    Past its last point a curve is only extended, so a disagreement there is no fault of the data.
    """
    points = [CurvePoint(**values) for values in stored.points if values.get("shaft_power_w")]
    for series in (curve.head, curve.efficiency):
        if series:
            first_m3_s = series.flows[0]
            last_m3_s = series.flows[-1]
            points = [point for point in points if first_m3_s <= point.flow_m3_s <= last_m3_s]
    return points


def _power_warning(curve: PumpCurve, points: list[CurvePoint]) -> str | None:
    """A warning if head and power imply an efficiency over 100 %, or far from the stated one."""
    if not points:
        return None
    flows_m3_s = floats([point.flow_m3_s for point in points])
    implied = floats([curve.efficiency_by_power(point) or np.nan for point in points])
    stated = curve.efficiency(flows_m3_s)
    # An impossible efficiency counts as wholly wrong, even where none is stated to compare with.
    impossible = np.where(implied > 1, implied, 0.0)
    errors = np.nan_to_num(np.fmax(np.abs(implied - stated), impossible))
    worst = errors.argmax()
    if errors[worst] <= _MAX_DISAGREEMENT:
        return None

    flow = amount(flows_m3_s[worst], Dimension.FLOW)
    implied_share = amount(implied[worst], Dimension.SHARE)
    if implied[worst] > 1:
        return _(
            "At %(flow)s, head and power imply an efficiency of %(implied)s. Check the units.",
            flow=flow,
            implied=implied_share,
        )
    return _(
        "At %(flow)s, head and power imply an efficiency of %(implied)s, but the curve "
        "gives %(stated)s. Check the units.",
        flow=flow,
        implied=implied_share,
        stated=amount(stated[worst], Dimension.SHARE),
    )
