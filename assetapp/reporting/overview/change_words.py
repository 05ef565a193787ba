"""The change log in words. A table or column with no label here is shown by its stored name."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from assetapp.condition.waveforms import fields as waveforms
from assetapp.core.database.audit import Change
from assetapp.core.database.tables import table_of
from assetapp.core.language.i18n import _, _l, ngettext
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Day, Field, Moment, Number, Text
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy import service as energy
from assetapp.engineering.energy.records import Month
from assetapp.engineering.networks.fields import (
    network_fields,
    node_fields,
    pipe_fields,
    pump_fields,
)
from assetapp.engineering.savings.fields import QUOTE_FIELDS, STATED_FIELDS, TERMS_FIELDS
from assetapp.engineering.savings.wording import BASES
from assetapp.engineering.savings.wording import KINDS as MEASURES
from assetapp.engineering.systems.fields import RARER_FIELDS, SECTION_FIELDS, SYSTEM_FIELDS
from assetapp.engineering.water import service as water
from assetapp.engineering.wells.fields import TEST_FIELDS, WELL_FIELDS
from assetapp.maintenance.alerts.wording import VERDICTS
from assetapp.maintenance.parts.fields import MINIMUM, PART_FIELDS, UNIT_COST
from assetapp.maintenance.plans.fields import LIBRARY_TASK_FIELDS, LUBRICATION_FIELDS, PLAN_FIELDS
from assetapp.maintenance.work_orders.failures import FAILURE_FIELDS
from assetapp.maintenance.work_orders.fields import ORDER_FIELDS, RESTRICTED
from assetapp.plant.accounts.models import ROLES
from assetapp.plant.accounts.organisation import LANGUAGE, UNITS
from assetapp.plant.assets.fields import (
    ASSET_FIELDS,
    CURVE_SPEED,
    IMPELLER,
    OFFER_FIELDS,
    SITE_FIELDS,
    STAGES,
)

_TABLE_LABELS = {
    "account": _l("User"),
    "alert": _l("Alert"),
    "api_token": _l("API token"),
    "asset": _l("Asset"),
    "attachment": _l("File"),
    "batch": _l("Readings"),
    "catalogue_curve": _l("Catalogue curve"),
    "curve": _l("Curves"),
    "destination": _l("Destination"),
    "energy_bill": _l("Energy bill"),
    "file_import": _l("Imported file"),
    "library": _l("Task library"),
    "library_task": _l("Library task"),
    "lubrication_point": _l("Lubrication point"),
    "network": _l("Network"),
    "network_node": _l("Network node"),
    "network_pipe": _l("Network pipe"),
    "network_pump": _l("Network pump"),
    "notice_settings": _l("Notices"),
    "organisation": _l("Organisation"),
    "part": _l("Part"),
    "pipe_section": _l("Pipe section"),
    "plan": _l("Plan"),
    "point": _l("Limits"),
    "pump_system": _l("System"),
    "report_schedule": _l("Scheduled report"),
    "saved_mapping": _l("Saved mapping"),
    "saving_promise": _l("Promised saving"),
    "saving_quote": _l("Quote for a saving"),
    "saving_stated": _l("Stated duty"),
    "saving_terms": _l("Terms of savings"),
    "sensor_mapping": _l("Sensor mapping"),
    "site": _l("Site"),
    "site_costs": _l("Site costs"),
    "stated_use": _l("Stated use"),
    "stock": _l("Stock"),
    "stop": _l("Route stop"),
    "study": _l("Study"),
    "study_asset": _l("Asset of a study"),
    "study_table": _l("Design table"),
    "store": _l("Store"),
    "system_pump": _l("System pump"),
    "tariff": _l("Tariff"),
    "template": _l("Template"),
    "water_analysis": _l("Water analysis"),
    "water_bill": _l("Water bill"),
    "water_item": _l("Water account item"),
    "water_tariff": _l("Water tariff"),
    "waveform": _l("Waveform"),
    "waveform_place": _l("Waveform place"),
    "well": _l("Well"),
    "well_test": _l("Well test"),
    "work_order": _l("Work order"),
}
# The columns that mean the same in every table, and that no form's field describes.
_COLUMN_LABELS = {
    "acknowledged_by_id": _l("Acknowledged by"),
    "active": _l("Active"),
    "asset_id": _l("Asset"),
    "assignee_id": _l("Assigned to"),
    "currency": _l("Currency"),
    "email": _l("E-mail"),
    "file_name": _l("File"),
    "fittings": _l("Fittings"),
    "kind": _l("Kind"),
    "model": _l("Model"),
    "name": _l("Name"),
    "network_id": _l("Network"),
    "notes": _l("Notes"),
    "order_id": _l("Work order"),
    "parent_id": _l("Part of"),
    "part_id": _l("Part"),
    "periods": _l("Periods"),
    "place_id": _l("Place"),
    "planned_parts": _l("Parts"),
    "points": _l("Points"),
    "position": _l("Position"),
    "questions": _l("Items"),
    "route_id": _l("Route"),
    "site_id": _l("Site"),
    "store_id": _l("Store"),
    "system_id": _l("System"),
    "template_id": _l("Template"),
    "user_id": _l("User"),
    "verdict_by_id": _l("Marked by"),
    "inputs": _l("Data"),
    "tables": _l("Design tables"),
    "asks_for": _l("Design duty"),
    "conditions": _l("Conditions of the choice"),
    "pump": _l("Chosen pump"),
    "study_id": _l("Study"),
    "origin": _l("Origin"),
    "rows": _l("Rows"),
}
_UTC = ZoneInfo("UTC")
_MEASURE = Choice("kind", _l("Measure"), MEASURES)
# By table, the fields that give its columns their labels and units.
_FIELDS: dict[str, list[Field]] = {
    "account": [Choice("role", _l("Role"), ROLES), LANGUAGE, UNITS],
    "alert": [
        Moment("acknowledged_at", _l("Acknowledged"), _UTC),
        Choice("verdict", _l("Verdict"), VERDICTS),
        Text("verdict_note", _l("What was found")),
        Moment("verdict_at", _l("Marked on"), _UTC),
    ],
    "asset": ASSET_FIELDS,
    "catalogue_curve": [IMPELLER, STAGES, CURVE_SPEED, *OFFER_FIELDS],
    "library_task": LIBRARY_TASK_FIELDS,
    "lubrication_point": LUBRICATION_FIELDS,
    "organisation": [Text("notice", _l("Footer of reports")), LANGUAGE, UNITS],
    "part": PART_FIELDS,
    "pipe_section": [*SECTION_FIELDS, *RARER_FIELDS],
    "plan": PLAN_FIELDS,
    "point": [Number("accuracy_share", _l("± share of the reading"), Dimension.SHARE)],
    "pump_system": SYSTEM_FIELDS,
    "report_schedule": [Day("owed_from", _l("First day")), LANGUAGE, UNITS],
    "saving_promise": [
        _MEASURE,
        Moment("made_at", _l("Created"), _UTC),
        Choice("basis", _l("Method"), BASES),
        Number("before_w", _l("Input power"), Dimension.POWER),
        Number("saved_w", _l("Mean power saved"), Dimension.POWER),
        Number("price_per_kwh", _l("Price per kWh")),
        Text("assumptions", _l("Assumptions")),
        *STATED_FIELDS,
        *QUOTE_FIELDS,
        *TERMS_FIELDS,
    ],
    "saving_quote": [_MEASURE, *QUOTE_FIELDS],
    "saving_stated": [*STATED_FIELDS],
    "saving_terms": [*TERMS_FIELDS],
    "sensor_mapping": [
        Text("topic", _l("Topic")),
        Text("field", _l("Value field")),
        Text("time_field", _l("Time field")),
        Text("header", _l("Reading")),
    ],
    "site": SITE_FIELDS,
    "stated_use": [*energy.STATED_USE],
    "stock": [MINIMUM, UNIT_COST],
    "study": [Moment("saved_at", _l("Date"), _UTC)],
    "system_pump": [Number("trim", _l("Impeller diameter"), Dimension.SHARE)],
    # A norm's count and flow have other labels, and stand in the same columns.
    "water_item": [*water.STORAGE.fields, *water.USES.fields],
    "waveform_place": [*waveforms.PLACE],
    "well": WELL_FIELDS,
    "well_test": TEST_FIELDS,
    "work_order": [*ORDER_FIELDS, RESTRICTED, *FAILURE_FIELDS],
    **{
        table_of(kind.model).name: [*kind.fields]
        for kind in (energy.TARIFFS, energy.BILLS, energy.COSTS, *water.KINDS)
        if not kind.fixed
    },
}
# These fields are in the user's language, so they are built each time that they are needed.
_BUILT_FIELDS: dict[str, Callable[[], Sequence[Field]]] = {
    "network": lambda: network_fields({}, imported=False),
    "network_node": node_fields,
    "network_pipe": lambda: pipe_fields({}),
    "network_pump": lambda: pump_fields({}, {}),
    "waveform": lambda: waveforms.details(_UTC, ()),
}
# For each column that holds the id of another record, the names of those records by id.
Names = Mapping[str, Mapping[int, str]]


def record_name(table: str) -> str:
    return str(_TABLE_LABELS.get(table, table))


def names_by_column(
    sites: Mapping[int, str], assets: Mapping[int, str], users: Mapping[int, str]
) -> Names:
    return {
        "site_id": sites,
        "asset_id": assets,
        "parent_id": assets,
        "route_id": assets,
        "user_id": users,
        "assignee_id": users,
        "acknowledged_by_id": users,
        "verdict_by_id": users,
    }


def describe(change: Change, max_length: int | None = 80, names: Names | None = None) -> list[str]:
    """A line for each column that a change set, in the words and units of the forms.

    A value is cut after `max_length` characters. None gives every value whole.
    """
    fields = _fields_of(change.table_name)

    def shown(column: str, value: Any) -> str:
        if value in (None, "", []):
            return display.UNKNOWN
        if names and column in names:
            return names[column].get(value, str(value))
        text = _in_words(fields.get(column), value, whole=max_length is None)
        if max_length is not None and len(text) > max_length:
            return f"{text[:max_length]}…"
        return text

    lines = []
    for column, (old, new) in change.values.items():
        label = fields[column].label if column in fields else _COLUMN_LABELS.get(column, column)
        if change.created or change.removed:
            text = shown(column, new if change.created else old)
            if text != display.UNKNOWN:
                lines.append(f"{label}: {text}")
        else:
            lines.append(f"{label}: {shown(column, old)} → {shown(column, new)}")
    return lines


def _fields_of(table: str) -> dict[str, Field]:
    fields = _BUILT_FIELDS[table]() if table in _BUILT_FIELDS else _FIELDS.get(table, [])
    return {field.name: field for field in fields}


def _in_words(field: Field | None, value: Any, *, whole: bool) -> str:
    """Show a value that was stored as JSON. Unless `whole`, a list shows only its length."""
    if isinstance(field, Day | Month):
        return field.show(date.fromisoformat(value))
    if isinstance(field, Moment):
        return field.show(datetime.fromisoformat(value))
    if field:
        return field.show(value)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list | dict) and not whole:
        return ngettext("%(num)s entry", "%(num)s entries", len(value))
    return display.precise(value) if isinstance(value, float) else str(value)
