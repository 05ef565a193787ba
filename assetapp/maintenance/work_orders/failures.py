"""Failure codes after ISO 14224. The lists are second-hand, and the items are unconfirmed."""

from dataclasses import replace
from zoneinfo import ZoneInfo

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Choice, Field, Moment
from assetapp.maintenance.work_orders.models import OrderType

MODES = {
    "FTS": _l("Fails to start"),
    "STP": _l("Fails to stop"),
    "UST": _l("Spurious stop"),
    "BRD": _l("Breakdown"),
    "LOO": _l("Low output"),
    "HIO": _l("High output"),
    "ERO": _l("Erratic output"),
    "ELP": _l("External leakage of the pumped liquid"),
    "ELU": _l("External leakage of lubricant or coolant"),
    "INL": _l("Internal leakage"),
    "VIB": _l("Vibration"),
    "NOI": _l("Noise"),
    "OHE": _l("Overheating"),
    "PLU": _l("Plugged or choked"),
    "PDE": _l("Parameter deviation"),
    "AIR": _l("Abnormal instrument reading"),
    "STD": _l("Structural deficiency"),
    "SER": _l("Minor in-service problem"),
    "OTH": _l("Other"),
    "UNK": _l("Unknown"),
}
CAUSES = {
    "wear": _l("Expected wear and tear"),
    "off-design service": _l("Off-design service"),
    "operating error": _l("Operating error"),
    "maintenance error": _l("Maintenance error"),
    "installation error": _l("Installation error"),
    "fabrication error": _l("Fabrication error"),
    "improper capacity": _l("Design: improper capacity"),
    "improper material": _l("Design: improper material"),
    "documentation error": _l("Documentation error"),
    "management error": _l("Management error"),
    "other": _l("Other"),
    "unknown": _l("Unknown"),
}
COMPONENTS = {
    "pump": _l("Whole pump (overhaul)"),
    "seal": _l("Seal or packing"),
    "radial bearing": _l("Radial bearing"),
    "thrust bearing": _l("Thrust bearing"),
    "impeller": _l("Impeller"),
    "liner": _l("Wear ring or liner"),
    "shaft": _l("Shaft"),
    "casing": _l("Casing"),
    "support": _l("Support or foundation"),
    "valve": _l("Valve"),
    "piping": _l("Piping or flange joint"),
    "filter": _l("Filter or strainer"),
    "coupling": _l("Coupling"),
    "belt": _l("Belt or sheave"),
    "drive": _l("Gearbox or variable drive"),
    "motor": _l("Motor"),
    "control unit": _l("Control unit or starter"),
    "sensor": _l("Sensor or gauge"),
    "wiring": _l("Wiring or power supply"),
    "lubrication": _l("Lubricant or its system"),
    "cooling": _l("Cooling or heating"),
}
ITEMS = COMPONENTS | {"other": _l("Other"), "unknown": _l("Unknown")}
_FAILED_ITEM = Choice(
    "failed_item",
    _l("Failed item"),
    ITEMS,
    header="failed item",
    hint=_l("Life data counts it as failed, and as new from now on."),
)
_RENEWED_ITEM = replace(
    _FAILED_ITEM,
    label=_l("Item renewed"),
    hint=_l("Only if a new one was fitted. Life data counts its age from now."),
)


def failure_fields(
    zone: ZoneInfo | None, order_type: OrderType = OrderType.CORRECTIVE
) -> list[Field]:
    """The inputs that describe a failure: its mode, its cause, the item and the downtime."""
    mode = Choice(
        "failure_mode",
        _l("Failure mode"),
        MODES,
        header="failure mode",
        hint=_l("Codes after ISO 14224."),
    )
    cause = Choice("failure_cause", _l("Failure cause"), CAUSES, header="failure cause")
    return [mode, cause, *item_and_downtime_fields(zone, order_type)]


def item_and_downtime_fields(zone: ZoneInfo | None, order_type: OrderType) -> list[Field]:
    """The inputs that also apply to work on an asset that had not failed."""
    return [
        _FAILED_ITEM if order_type == OrderType.CORRECTIVE else _RENEWED_ITEM,
        Moment("down_from", _l("Out of service from"), zone, header="down from"),
        Moment("down_until", _l("Out of service until"), zone, header="down until"),
    ]


FAILURE_FIELDS = failure_fields(zone=None)
