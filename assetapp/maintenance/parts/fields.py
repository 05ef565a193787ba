"""The inputs of a part and of its stock."""

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Field, Number, Text

PART_FIELDS: list[Field] = [
    Text("number", _l("Part number"), header="number", required=True, longest=60),
    Text("name", _l("Name"), header="name"),
    Text(
        "unit", _l("Unit"), header="unit", longest=12, hint=_l("Such as kg or m. Empty for pieces.")
    ),
    Text("notes", _l("Notes"), header="notes", longest=5000, lines=2),
]
USED_BY = Text(
    "assets",
    _l("Used by"),
    header="assets",
    longest=20_000,
    lines=2,
    hint=_l("Tags, with commas between them."),
)
STORE = Text("store", _l("Store"), header="store", required=True, longest=60)
QUANTITY = Number("quantity", _l("Quantity"), high=1e9, header="quantity", required=True)
MINIMUM = Number(
    "minimum",
    _l("Minimum"),
    high=1e9,
    header="minimum",
    hint=_l("Fewer than this raises an alert."),
)
UNIT_COST = Number("unit_cost", _l("Unit cost"), header="unit cost")
PARTS_NEEDED = Text(
    "planned_parts",
    _l("Parts"),
    header="parts",
    longest=5000,
    lines=2,
    hint=_l("One a line: a quantity and a part number, such as “2 x 6207-Z”."),
)
