"""Importing pump curves, for assets or for the catalogue."""

import math
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.head import G_M_S2
from assetapp.core.database import audit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazy_pgettext
from assetapp.core.values.fields import Field, Number, Text, Values
from assetapp.core.values.parsing import Conventions, normalise_name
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

_ANY_IMPELLER_WORDS = ("all", "any", "todos")


@dataclass(frozen=True)
class _Impeller(Number):
    """An impeller's diameter, or 0 for a row that holds for every impeller of its model."""

    def parse(self, text: str, conventions: Conventions) -> float:
        if normalise_name(text) in _ANY_IMPELLER_WORDS:
            return 0.0
        return super().parse(text, conventions)


def _unbounded(number: Number) -> Number:
    """The field with no range. That is checked later, when it is known what the curve is for."""
    return replace(number, low=-math.inf, high=math.inf)


_PRESSURE_RISE = Number("rise_pa", _l("Pressure rise"), Dimension.PRESSURE, header="pressure rise")
# A long table has a row for each value, and the header that it would have had in `quantity`.
_LONG_TABLE_FIELDS: list[Field] = [
    Text("quantity", lazy_pgettext("measured", "Quantity"), header="quantity"),
    _unbounded(Number("value", _l("Value"), header="value")),
]
# The fields that `quantity` may name: all of a point's but the flow, which comes first.
_QUANTITY_NAMES = {number.name for number in (*CURVE_FIELDS[1:], _PRESSURE_RISE)}


class _Variant(NamedTuple):
    """What tells one catalogue curve from another. None stands for what the file does not say."""

    model: str
    impeller_m: float | None
    stages: int | None
    speed_rpm: float | None

    def covers(self, other: "_Variant") -> bool:
        """Whether the other variant agrees with all that this one says."""
        return all(ours in (None, theirs) for ours, theirs in zip(self, other, strict=True))


@dataclass
class _Draft:
    """A curve, as it is gathered from the file's rows."""

    first_row: int
    points: dict[float, Values] = field(default_factory=dict)  # by flow
    speed_rpm: float | None = None
    offer: Values = field(default_factory=dict)
    reasons_left_out: list[str] = field(default_factory=list)  # one for each point left out

    def add_point(self, values: Values) -> None:
        for number in CURVE_FIELDS:
            if number.name in values:
                _check_range(number, values[number.name])
        curves.add_point(self.points, values)


def _check_range(number: Number, value: float) -> None:
    try:
        number.parse(number.write(value), Conventions("."))
    except RefusedError as error:
        raise RefusedError(f"{number.label}: {error}", number.name) from None


def _save_curves(rows: Rows) -> None:
    asset_drafts: dict[int, _Draft] = {}
    catalogue_drafts: dict[_Variant, _Draft] = {}
    read_quantity = cache(_read_quantity)
    for row_number, values in rows.good:
        with rows.checking(row_number):
            if "quantity" in values and "value" in values:
                field_name, factor_to_si = read_quantity(values["quantity"])
                values[field_name] = values["value"] * factor_to_si
            if _PRESSURE_RISE.name in values:
                head_m = values[_PRESSURE_RISE.name] / (CATALOGUE_DENSITY_KG_M3 * G_M_S2)
                values.setdefault("head_m", head_m)

            names_asset = values.get("asset") or rows.source.options.asset
            if "model" in values and not names_asset:
                draft = catalogue_drafts.setdefault(_variant_of(values), _Draft(row_number))
                _add_catalogue_row(draft, values)
            else:
                draft = asset_drafts.setdefault(rows.asset_of(values).id, _Draft(row_number))
                _add_asset_row(draft, values)
    if "asset" in rows.source.outcome.remedies:
        rows.source.warn(_("To keep curves in the catalogue, read that column as “model”."))

    for asset_id, draft in asset_drafts.items():
        with rows.saving(draft.first_row):
            _save_asset_curve(rows, rows.session.get_one(Asset, asset_id), draft)
    for variant, draft in _with_shared_rows(catalogue_drafts).items():
        with rows.saving(draft.first_row):
            _save_catalogue_curve(rows, variant, draft)


def _read_quantity(text: str) -> tuple[str, float]:
    """The name of the field that a long table's `quantity` stands for, and its factor to SI."""
    header = CURVES.read_header(text, asset_tags=())
    if header and isinstance(header.meaning, Number) and header.meaning.name in _QUANTITY_NAMES:
        unit = find_unit(header.meaning.dimension, header.unit)
        return header.meaning.name, unit.factor
    message = _("“%(text)s” is not a head, efficiency, NPSH or power.", text=text)
    raise RefusedError(message, "quantity")


def _variant_of(values: Values) -> _Variant:
    return _Variant(
        model=values["model"],
        impeller_m=values.get("impeller_m") or None,
        stages=values.get("stages") or None,
        speed_rpm=values.get("speed_rpm") or None,
    )


def _add_asset_row(draft: _Draft, values: Values) -> None:
    draft.speed_rpm = draft.speed_rpm or values.get("speed_rpm")
    if "speed_rpm" in values and values["speed_rpm"] != draft.speed_rpm:
        raise RefusedError(_("A pump's curve has one speed."), "speed_rpm")
    draft.add_point(values)


def _add_catalogue_row(draft: _Draft, values: Values) -> None:
    # The price and the other details of the offer may stand on any of a curve's rows.
    for offer_field in OFFER_FIELDS:
        name = offer_field.name
        if name in values and draft.offer.setdefault(name, values[name]) != values[name]:
            raise RefusedError(_("An earlier row of this curve gives another value."), name)
    try:
        draft.add_point(values)
    except RefusedError as error:
        # A catalogue's thousands of points are read off charts, and a stray one spoils no others.
        draft.reasons_left_out.append(str(error))


def _with_shared_rows(drafts: dict[_Variant, _Draft]) -> dict[_Variant, _Draft]:
    """The drafts, after the rows that hold for a whole model have gone to each of its impellers.

    Those are the rows with no impeller and no head, such as a model's one NPSH curve.
    """
    kept = dict(drafts)
    for shared_variant, shared in drafts.items():
        has_head = any("head_m" in point for point in shared.points.values())
        if shared_variant.impeller_m is not None or has_head:
            continue
        for variant, draft in drafts.items():
            if variant.impeller_m is not None and shared_variant.covers(variant):
                _add_shared_points(draft, shared)
                kept.pop(shared_variant, None)
    return kept


def _add_shared_points(draft: _Draft, shared: _Draft) -> None:
    """Add the shared points, but for those of a quantity that the draft has by itself."""
    own_quantities = {name for point in draft.points.values() for name in point}
    own_quantities.discard("flow_m3_s")
    for flow_m3_s, point in shared.points.items():
        if own_quantities.isdisjoint(point):
            draft.points.setdefault(flow_m3_s, {}).update(point)


def _save_asset_curve(rows: Rows, asset: Asset, draft: _Draft) -> None:
    if not draft.points:
        return
    is_new = not curves.curve_of(rows.session, asset).points
    points = list(draft.points.values())
    changed = curves.save_curve(rows.session, asset, points, draft.speed_rpm, rows.stamp)
    rows.count(new=is_new, changed=changed)
    for warning in curves.curve_warnings(curves.curve_of(rows.session, asset)):
        rows.source.warn(f"{asset.tag}: {warning}")


def _save_catalogue_curve(rows: Rows, variant: _Variant, draft: _Draft) -> None:
    size = variant._asdict()
    del size["model"]
    stored = catalogue.find_sheet(rows.session, variant.model, size)
    curve = stored or CatalogueCurve(model=variant.model, **size)
    if draft.points:
        points = [draft.points[flow_m3_s] for flow_m3_s in sorted(draft.points)]
        changes = audit.save(rows.session, curve, {"points": points, **draft.offer}, rows.stamp)
        rows.count(new=stored is None, changed=bool(changes))

    warnings = []
    if reasons := draft.reasons_left_out:
        warnings.append(
            _("Points left out: %(count)s. %(reason)s", count=len(reasons), reason=reasons[0])
        )
    warnings += curves.curve_warnings(curve)
    for warning in warnings:
        rows.source.warn(f"{catalogue.label(curve)}: {warning}")


CURVES = Records(
    fields=[ASSET, *CURVE_FIELDS, CURVE_SPEED, MODEL, IMPELLER, STAGES, *OFFER_FIELDS],
    needed=["asset", "flow_m3_s"],
    save=_save_curves,
    also=[
        *map(_unbounded, CURVE_FIELDS),
        _Impeller(**vars(IMPELLER)),
        _PRESSURE_RISE,
        *_LONG_TABLE_FIELDS,
    ],
)
