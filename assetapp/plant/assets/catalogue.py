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
    """The model's data sheet that has the impeller, stages and speed given in `variant`."""
    query = select(CatalogueCurve).where(func.lower(CatalogueCurve.model) == model.lower())
    for sheet in session.exec(query):
        if not audit.differences(sheet, variant):
            return sheet
    return None


def best_point(sheet: CatalogueCurve) -> CurvePoint | None:
    """The best-efficiency point, or None if the curve does not show its peak of efficiency."""
    curve = pump_curve(sheet)
    flow_m3_s = curve.best_flow_m3_s
    if flow_m3_s is None:
        return None
    return CurvePoint(
        flow_m3_s=flow_m3_s,
        head_m=float(curve.head(flow_m3_s)),
        efficiency=float(curve.efficiency(flow_m3_s)),
    )


def label(sheet: CatalogueCurve) -> str:
    """A sheet's model, with its impeller, speed and stages, in the user's words and units."""
    parts = [sheet.model]
    if sheet.impeller_m:
        parts.append(display.amount(sheet.impeller_m, Dimension.BORE, as_typed=True))
    if sheet.speed_rpm:
        parts.append(display.amount(sheet.speed_rpm, Dimension.SPEED, as_typed=True))
    if sheet.stages and sheet.stages > 1:
        parts.append(ngettext("%(num)s stage", "%(num)s stages", sheet.stages))
    return " · ".join(parts)
