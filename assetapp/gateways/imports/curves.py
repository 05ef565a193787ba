"""Importing pump curves, for assets or for the catalogue."""

import math
from dataclasses import dataclass, field, replace

from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.head import G_M_S2
from assetapp.core.database import audit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazy_pgettext
from assetapp.core.values.fields import Field, Number, Text, Values
from assetapp.core.values.parsing import Conventions, fold
from assetapp.core.values.units import Dimension, find_unit
from assetapp.gateways.imports.records import ASSET, Records, Rows
from assetapp.plant.assets import catalogue, curves
from assetapp.plant.assets.fields import (
    CURVE_FIELDS,
    CURVE_SPEED,
    IMPELLER,
    MODEL,
    OFFER_FIELDS,
    STAGES,
)
from assetapp.plant.assets.models import Asset, CatalogueCurve

_WHOLE_FAMILY = ("all", "any", "todos")
_VARIANT = ("impeller_m", "stages", "speed_rpm")


@dataclass(frozen=True)
class _Impeller(Number):
    def parse(self, text: str, conventions: Conventions) -> float:
        return 0.0 if fold(text) in _WHOLE_FAMILY else super().parse(text, conventions)


def _any_size(number: Number) -> Number:
    """A value's range is checked later, when it is known what the curve is for."""
    return replace(number, low=-math.inf, high=math.inf)


_RISE = Number("rise_pa", _l("Pressure rise"), Dimension.PRESSURE, header="pressure rise")
# A long table has a row for each value, and the header that it would have had in `quantity`.
_LONG: list[Field] = [
    Text("quantity", lazy_pgettext("measured", "Quantity"), header="quantity"),
    _any_size(Number("value", _l("Value"), header="value")),
]


@dataclass
class _Sheet:
    first_row: int
    points: dict[float, Values] = field(default_factory=dict)
    speed_rpm: float | None = None
    offer: Values = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)  # why, for each point

    def add(self, values: Values) -> None:
        for one in CURVE_FIELDS:
            if one.name in values:
                try:
                    one.parse(one.write(values[one.name]), Conventions("."))
                except RefusedError as error:
                    raise RefusedError(f"{one.label}: {error}", one.name) from None
        curves.add_point(self.points, values)


def _save_curves(rows: Rows) -> None:
    of_assets: dict[int, _Sheet] = {}
    of_models: dict[tuple[object, ...], _Sheet] = {}
    named: dict[str, tuple[Number, float]] = {}
    for number, values in rows.good:
        with rows.checking(number):
            _widen(values, named)
            if "model" in values and not (values.get("asset") or rows.source.options.asset):
                key = values["model"], *(values.get(name) or None for name in _VARIANT)
                sheet = of_models.setdefault(key, _Sheet(number))
                _add_offer(sheet, values)
                _add_digitised(sheet, values)
                continue
            sheet = of_assets.setdefault(rows.asset_of(values).id, _Sheet(number))
            sheet.speed_rpm = sheet.speed_rpm or values.get("speed_rpm")
            if values.get("speed_rpm", sheet.speed_rpm) != sheet.speed_rpm:
                raise RefusedError(_("A pump's curve has one speed."), "speed_rpm")
            sheet.add(values)
    if "asset" in rows.source.outcome.remedies:
        rows.source.warn(_("To keep curves in the catalogue, read that column as “model”."))
    for asset_id, sheet in of_assets.items():
        with rows.saving(sheet.first_row):
            _save_for_asset(rows, rows.session.get_one(Asset, asset_id), sheet)
    for key, sheet in _with_family_rows(of_models).items():
        with rows.saving(sheet.first_row):
            _save_for_model(rows, str(key[0]), dict(zip(_VARIANT, key[1:], strict=True)), sheet)


def _widen(values: Values, named: dict[str, tuple[Number, float]]) -> None:
    """Put a long table's value, or a pressure rise, under the name of a curve's field."""
    if "quantity" in values and "value" in values:
        if (header := values["quantity"]) not in named:
            found, unit = CURVES.read_header(header, ()) or (None, None)
            if not (
                isinstance(found, Number)
                and found.name in {f.name for f in (*CURVE_FIELDS[1:], _RISE)}
            ):
                message = _("“%(text)s” is not a head, efficiency, NPSH or power.", text=header)
                raise RefusedError(message, "quantity")
            named[header] = found, find_unit(found.dimension, unit).factor
        found, factor = named[header]
        values[found.name] = values["value"] * factor
    if _RISE.name in values:
        values.setdefault("head_m", values[_RISE.name] / (CATALOGUE_DENSITY_KG_M3 * G_M_S2))


def _add_offer(sheet: _Sheet, values: Values) -> None:
    """These may stand on any of a curve's rows."""
    for one in OFFER_FIELDS:
        if (
            one.name in values
            and sheet.offer.setdefault(one.name, values[one.name]) != values[one.name]
        ):
            message = _("An earlier row of this curve gives another value.")
            raise RefusedError(message, one.name)


def _add_digitised(sheet: _Sheet, values: Values) -> None:
    """A catalogue's thousands of points are read off charts, and a stray one spoils no others."""
    try:
        sheet.add(values)
    except RefusedError as error:
        sheet.left_out.append(str(error))


def _with_family_rows(sheets: dict[tuple[object, ...], _Sheet]) -> dict[tuple[object, ...], _Sheet]:
    """Rows with no impeller and no head, such as one NPSH curve, hold for all of their model's."""
    found = dict(sheets)
    for key, family in sheets.items():
        if key[1] is None and not any("head_m" in point for point in family.points.values()):
            for other, sheet in sheets.items():
                alike = all(ours in (None, theirs) for ours, theirs in zip(key, other, strict=True))
                if alike and other[1] is not None:
                    found.pop(key, None)
                    has = {name for point in sheet.points.values() for name in point} - {
                        "flow_m3_s"
                    }
                    for flow, point in family.points.items():
                        if has.isdisjoint(point):
                            sheet.points.setdefault(flow, {}).update(point)
    return found


def _save_for_asset(rows: Rows, asset: Asset, sheet: _Sheet) -> None:
    if sheet.points:
        new = not curves.curve_of(rows.session, asset).points
        points = [*sheet.points.values()]
        changed = curves.save_curve(rows.session, asset, points, sheet.speed_rpm, rows.stamp)
        rows.count(new=new, changed=changed)
        for doubt in curves.doubts(curves.curve_of(rows.session, asset)):
            rows.source.warn(f"{asset.tag}: {doubt}")


def _save_for_model(rows: Rows, model: str, variant: Values, sheet: _Sheet) -> None:
    stored = catalogue.find_sheet(rows.session, model, variant)
    curve = stored or CatalogueCurve(model=model, **variant)
    doubts = [
        _("Points left out: %(count)s. %(reason)s", count=len(sheet.left_out), reason=reason)
        for reason in sheet.left_out[:1]
    ]
    if sheet.points:
        points = [point for _flow, point in sorted(sheet.points.items())]
        changed = audit.save(rows.session, curve, {"points": points, **sheet.offer}, rows.stamp)
        rows.count(new=stored is None, changed=bool(changed))
    for doubt in [*doubts, *curves.doubts(curve)]:
        rows.source.warn(f"{catalogue.label(curve)}: {doubt}")


CURVES = Records(
    [ASSET, *CURVE_FIELDS, CURVE_SPEED, MODEL, IMPELLER, STAGES, *OFFER_FIELDS],
    ["asset", "flow_m3_s"],
    _save_curves,
    also=[*map(_any_size, CURVE_FIELDS), _Impeller(**vars(IMPELLER)), _RISE, *_LONG],
)
