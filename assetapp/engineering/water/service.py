"""Keeping a site's sources, uses, storage, norms, tariffs, bills and analyses of water."""

from datetime import date

from sqlmodel import col

from analytics.water_use.scaling import parts_agree
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazy_pgettext
from assetapp.core.values.fields import Day, Field, Number, Text, Values, yes_or_no
from assetapp.core.values.units import Dimension, Unit
from assetapp.engineering.energy.records import NOTES, Month, Price, SiteRecordKind, refuse_future
from assetapp.engineering.water.models import Part, WaterAnalysis, WaterBill, WaterItem, WaterTariff

LITRES_A_DAY = Unit("L/d", 1e-3 / 86_400)
_NAME = Text("name", _l("Name"), required=True, longest=80)
_QUARTERS = {
    "quarter_1_m3": _l("Or by quarter: January to March"),
    "quarter_2_m3": _l("April to June"),
    "quarter_3_m3": _l("July to September"),
    "quarter_4_m3": _l("October to December"),
}
_AS_CARBONATE = _l("As CaCO₃.")


def _check_tariff(values: Values, today: date) -> None:
    missing = [name for name in _QUARTERS if values.get(name) is None]
    by_quarter = len(missing) < len(_QUARTERS)
    by_year = values.get("allowance_m3") is not None
    if by_quarter and by_year:
        raise RefusedError(_("Give the allowance by year or by quarter."), "allowance_m3")
    if by_quarter and missing:
        raise RefusedError(_("Give all four quarters."), missing[0])
    if values.get("excess_per_m3") is not None and not (by_quarter or by_year):
        raise RefusedError(_("Give the allowance beyond which that price holds."), "allowance_m3")


def _check_bill(values: Values, today: date) -> None:
    refuse_future(values, "month", today)


def _check_analysis(values: Values, today: date) -> None:
    refuse_future(values, "sampled_on", today)
    results = [values.get(field.name) for field in ANALYSES.fields if isinstance(field, Number)]
    if all(result is None for result in results):
        raise RefusedError(_("Give at least one result."))
    total = values.get("hardness_kg_m3")
    calcium = values.get("calcium_kg_m3")
    if total is None or calcium is None:
        return
    # A laboratory's calcium may pass its total by the error of the measurement.
    if calcium > total and not parts_agree(total, calcium, 0):
        raise RefusedError(_("That is more than the total hardness."), "calcium_kg_m3")


def _balance_items(name: str, part: Part, title: str, *fields: Field) -> SiteRecordKind:
    """The kind of record that holds one part of the balance."""
    return SiteRecordKind(name, WaterItem, title, [*fields, NOTES], fixed={"part": part})


def _volume(name: str, label: str, *, required: bool = False, hint: str = "") -> Number:
    return Number(name, label, Dimension.VOLUME, high=1e10, required=required, hint=hint)


def _concentration(name: str, label: str, hint: str = "") -> Number:
    return Number(name, label, Dimension.CONCENTRATION, high=100, hint=hint)


SOURCES = _balance_items(
    "sources",
    Part.SOURCE,
    _l("Source of water"),
    _NAME,
    Number("flow_m3_s", _l("Capacity"), Dimension.FLOW, high=100, required=True),
)
USES = _balance_items(
    "uses",
    Part.USE,
    _l("Use of water"),
    _NAME,
    Number(
        "flow_m3_s",
        _l("Flow"),
        Dimension.FLOW,
        high=100,
        required=True,
        hint=_l("The mean over the day, or that of one open outlet."),
    ),
    Number("count", _l("Outlets"), low=1, high=1e6, whole=True, hint=_l("Empty for a single use.")),
    Number(
        "simultaneity",
        _l("Open at once"),
        Dimension.SHARE,
        high=1,
        hint=_l("Empty for all. A study of one hospital took 10 %."),
    ),
    yes_or_no(
        "returnable",
        _l("Returnable"),
        hint=_l("Yes, unless the water is fouled, evaporated or taken into the product."),
    ),
)
STORAGE = _balance_items(
    "storage",
    Part.STORAGE,
    _l("Storage of water"),
    _NAME,
    _volume("volume_m3", _l("Usable volume"), required=True),
)
NORMS = _balance_items(
    "norms",
    Part.NORM,
    _l("Norm for the use of water"),
    Text("name", _l("What is counted"), required=True, longest=80, hint=_l("Such as beds.")),
    Number("count", _l("How many"), low=0.001, high=1e9, required=True),
    Number(
        "flow_m3_s",
        _l("Allowed for each"),
        Dimension.FLOW,
        low=LITRES_A_DAY.to_si(0.001),
        high=LITRES_A_DAY.to_si(1e6),
        typed_in=LITRES_A_DAY,
        required=True,
        hint=_l("A hospital study gives 450 to 600 L a bed, citing the WHO."),
    ),
)
TARIFFS = SiteRecordKind(
    "water-tariffs",
    WaterTariff,
    _l("Water tariff"),
    [
        Month("month", _l("Holds from"), required=True, hint=_l("A month, such as 2026-03.")),
        Price("price_per_m3", _l("Price per m³"), required=True),
        Price("excess_per_m3", _l("Price beyond the allowance")),
        _volume("allowance_m3", _l("Allowance for a calendar year")),
        *(_volume(name, label) for name, label in _QUARTERS.items()),
        NOTES,
    ],
    order=col(WaterTariff.month).desc(),
    unique=["month"],
    check=_check_tariff,
)
BILLS = SiteRecordKind(
    "water-bills",
    WaterBill,
    _l("A month's water"),
    [
        Month("month", _l("Month"), required=True, hint=_l("Such as 2026-03.")),
        _volume(
            "taken_m3",
            lazy_pgettext("water", "Taken"),
            required=True,
            hint=_l("From the mains, river or wells."),
        ),
        _volume("used_m3", _l("Used"), hint=_l("If the uses have meters of their own.")),
        Number("amount", _l("Paid")),
        NOTES,
    ],
    order=col(WaterBill.month).desc(),
    unique=["month"],
    check=_check_bill,
)
ANALYSES = SiteRecordKind(
    "analyses",
    WaterAnalysis,
    _l("Water analysis"),
    [
        Day("sampled_on", _l("Sampled on"), required=True),
        Text("place", _l("Sampled at"), required=True, longest=80),
        Number("ph", _l("pH"), high=14),
        Number(
            "temperature_c",
            _l("Temperature"),
            Dimension.TEMPERATURE,
            high=100,
            hint=_l("Where scale matters. Warm water scales more."),
        ),
        _concentration("dissolved_kg_m3", _l("Dissolved solids")),
        _concentration(
            "calcium_kg_m3", _l("Calcium hardness"), _l("As CaCO₃: calcium in mg/L × 2.497.")
        ),
        _concentration("magnesium_kg_m3", _l("Magnesium hardness"), _AS_CARBONATE),
        _concentration(
            "hardness_kg_m3", _l("Total hardness"), _l("As CaCO₃. Empty for their sum.")
        ),
        _concentration("alkalinity_kg_m3", _l("Alkalinity"), _AS_CARBONATE),
        NOTES,
    ],
    order=col(WaterAnalysis.sampled_on).desc(),
    check=_check_analysis,
)
KINDS = (SOURCES, USES, STORAGE, NORMS, TARIFFS, BILLS, ANALYSES)
