"""Storing a maker's curves, and checking them for slips of the pen."""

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

# Of efficiency. Curves read off a printed chart agree more closely than this.
_MOST_DISAGREEMENT = 0.05


def curve_of(session: Session, asset: Asset) -> Curve:
    """The stored curve, or an empty one that is not stored."""
    stored = session.exec(select(Curve).where(Curve.asset_id == asset.id)).first()
    return stored or Curve(asset_id=asset.id)


def pump_curve(curve: Curve | CatalogueCurve) -> PumpCurve:
    return PumpCurve([CurvePoint(**point) for point in curve.points])


def add_point(points: dict[float, Values], values: Values) -> None:
    """Add a row to points keyed by flow. Rows at one flow merge, unless they disagree."""
    given = {f.name: values[f.name] for f in CURVE_FIELDS if values.get(f.name) is not None}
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
        if changed := bool(audit.save(session, curve_of(session, asset), values, stamp)):
            mark_stale(session, asset.id)
    return changed


def doubts(stored: Curve | CatalogueCurve) -> list[str]:
    """What looks wrong with a curve that can nonetheless be stored."""
    curve, found = pump_curve(stored), []
    heads = curve.head.values
    if heads.size > 1 and heads[-1] > heads[0]:
        found.append(_("The head rises with flow, which no centrifugal pump does."))
    if curve.efficiency and curve.efficiency.values.max() < 0.02:
        found.append(_("The efficiency is under 2 percent. Is it written as a fraction?"))
    powered = [CurvePoint(**values) for values in stored.points if values.get("shaft_power_w")]
    # Past its last point a curve is only extended, which is no fault of the data.
    spans = [(one.flows[0], one.flows[-1]) for one in (curve.head, curve.efficiency) if one]
    powered = [p for p in powered if all(low <= p.flow_m3_s <= high for low, high in spans)]
    flows = floats([point.flow_m3_s for point in powered])
    implied, stated = (
        floats([curve.efficiency_by_power(p) or np.nan for p in powered]),
        curve.efficiency(flows),
    )
    gap = np.nan_to_num(np.fmax(np.abs(implied - stated), (implied > 1) * implied))
    if gap.size and gap[worst := gap.argmax()] > _MOST_DISAGREEMENT:
        values = {
            "flow": amount(flows[worst], Dimension.FLOW),
            "implied": amount(implied[worst], Dimension.SHARE),
            "stated": amount(stated[worst], Dimension.SHARE),
        }
        found.append(
            _(
                "At %(flow)s, head and power imply an efficiency of %(implied)s. Check the units.",
                **values,
            )
            if implied[worst] > 1
            else _(
                "At %(flow)s, head and power imply an efficiency of %(implied)s, but the curve "
                "gives %(stated)s. Check the units.",
                **values,
            )
        )
    return found
