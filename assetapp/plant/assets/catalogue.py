"""Makers' curves that are kept by model, to be given to any pump."""

from sqlmodel import Session, func, select

from analytics.hydraulics.curves import CurvePoint
from assetapp.core.database import audit
from assetapp.core.language.i18n import ngettext
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.units import Dimension
from assetapp.plant.assets.curves import pump_curve
from assetapp.plant.assets.models import CatalogueCurve


def find_sheet(session: Session, model: str, variant: Values) -> CatalogueCurve | None:
    """The one of that model with that impeller, stages and speed."""
    query = select(CatalogueCurve).where(func.lower(CatalogueCurve.model) == model.lower())
    return next((one for one in session.exec(query) if not audit.differences(one, variant)), None)


def best_point(sheet: CatalogueCurve) -> CurvePoint | None:
    """None unless the curve shows its peak of efficiency."""
    curve = pump_curve(sheet)
    if (flow := curve.best_flow_m3_s) is None:
        return None
    return CurvePoint(flow, float(curve.head(flow)), float(curve.efficiency(flow)))


def label(sheet: CatalogueCurve) -> str:
    sizes = ((sheet.impeller_m, Dimension.BORE), (sheet.speed_rpm, Dimension.SPEED))
    parts = [display.amount(value, unit, as_typed=True) for value, unit in sizes if value]
    if sheet.stages and sheet.stages > 1:
        parts.append(ngettext("%(num)s stage", "%(num)s stages", sheet.stages))
    return " · ".join([sheet.model, *parts])
