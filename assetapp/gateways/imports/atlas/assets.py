"""Atlas's assets, as rows of our register."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.parsing import normalise_name
from assetapp.gateways.imports.atlas.translation import (
    ARCHIVED,
    asset_named,
    leftovers_as_text,
    one_line,
    text_fields,
    translate_rows,
)
from assetapp.gateways.imports.records import Records, Rows, require
from assetapp.gateways.imports.register import save_assets
from assetapp.plant.assets.fields import TAG
from assetapp.plant.assets.models import AssetType, Duty, Status

_TYPE_WORDS = {
    AssetType.PUMP: "pump|bomba",
    AssetType.MOTOR: "motor",
    AssetType.VALVE: "valve|valvula",
    AssetType.TANK: "tank|tanque|cistern",
    AssetType.WELL: "well|pozo",
    AssetType.PIPE: "pipe|tuberia",
}
_MAX_NOTES_LENGTH = 5000
_MAX_ID_LENGTH = 20

# The file's rows, by the asset's name in lower case.
_RowsByName = dict[str, list[Values]]


def _save_assets(rows: Rows) -> None:
    rows_by_name: _RowsByName = defaultdict(list)
    for _row_number, values in rows.good:
        rows_by_name[one_line(values.get("Name", "")).lower()].append(values)
    translate_rows(rows, partial(_translate_asset, rows, rows_by_name))
    save_assets(rows)


def _translate_asset(rows: Rows, rows_by_name: _RowsByName, values: Values) -> Iterator[Values]:
    require(values, "Name")
    tag = _tag_of(values, rows_by_name)
    name = one_line(values.pop("Name"))
    values.pop("ID", None)

    parent_tag = None
    if parent_name := values.pop("Parent Asset", None):
        parent_tag = _parent_tag(rows, rows_by_name, parent_name, values.get("Location Name"))
    # A part stays at its parent's site, and its own place goes to the notes.
    site_name = None if parent_tag else one_line(values.pop("Location Name", ""))

    status = values.pop("Status", "")
    if normalise_name(status) not in ("", "operational", "standby"):
        values["Status"] = status  # We have no such status, so it goes to the notes.
    if values.get("Downtime Duration") == "0":
        del values["Downtime Duration"]

    rows.source.warn(
        _("Each asset's name is its tag, and its type was told from its category or name.")
    )
    asset = {
        "tag": tag,
        "name": name,
        "type": _type_of(values.get("Category", ""), name),
        "parent_id": parent_tag,
        "site": site_name,
        "status": Status.RETIRED if values.pop("Archived", False) else Status.IN_SERVICE,
        "duty": Duty.STANDBY if normalise_name(status) == "standby" else None,
        "serial_number": one_line(values.pop("Serial Number", "")),
        "model": one_line(values.pop("Model", "")),
        "maker": one_line(values.pop("Manufacturer", "")),
    }
    yield asset | {"notes": leftovers_as_text(values, _MAX_NOTES_LENGTH)}


def _tag_of(values: Values, rows_by_name: _RowsByName) -> str:
    """The asset's name, followed by its ID if the name is too long or another asset has it too."""
    name = one_line(values["Name"])
    name_will_do = len(name) <= TAG.longest and len(rows_by_name[name.lower()]) == 1
    if name_will_do or "ID" not in values:
        return one_line(name, TAG.longest)
    suffix = f" #{one_line(values['ID'], _MAX_ID_LENGTH)}"
    return one_line(name, TAG.longest - len(suffix)) + suffix


def _parent_tag(rows: Rows, rows_by_name: _RowsByName, name: str, place: str | None) -> str:
    """The tag of the named asset: one in the file, if possible at that place, or a stored one."""
    namesakes = rows_by_name.get(one_line(name).lower())
    if not namesakes:
        return asset_named(rows, name, place).tag
    at_place = [values for values in namesakes if values.get("Location Name") == place]
    parent = at_place[0] if at_place else namesakes[0]
    return _tag_of(parent, rows_by_name)


def _type_of(category: str, name: str) -> AssetType:
    """The type that the category says, or else the name. The last word that says one decides.

    >>> _type_of("", "Pump motor").value, _type_of("Pumps", "Well 3").value
    ('motor', 'pump')
    """
    for text in (category, name):
        for word in reversed(normalise_name(text).split()):
            for asset_type, stems in _TYPE_WORDS.items():
                if re.fullmatch(f"({stems})(e?s|a)?", word):
                    return asset_type
    return AssetType.OTHER


ASSETS = Records(
    fields=[
        *text_fields(
            "ID, Name, Description, Status, Location Name, Parent Asset, Area, Barcode, Category, "
            "Primary User, Warranty Expiration Date, Additional Information, Serial Number, "
            "Assigned To, Teams names, Teams, Parts, Vendors, Contractors, Downtime Duration, "
            "Acquisition cost, Model, Manufacturer, Power"
        ),
        ARCHIVED,
    ],
    needed=[],
    save=_save_assets,
    recognised_by=["Name", "Location Name", "Parent Asset"],
)
