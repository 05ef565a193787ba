"""Empty files to fill in and import, with a guide to their columns."""

from collections.abc import Sequence
from dataclasses import replace

from analytics.signals import Quantity, Signal
from assetapp.core.files.spreadsheets import Row, Sheet
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Day, Field, Moment, Number, Text
from assetapp.core.values.units import UNITS
from assetapp.gateways.exports.examples import example_of
from assetapp.gateways.exports.records import sheet_of, title_of
from assetapp.gateways.imports.kinds import KINDS
from assetapp.gateways.imports.records import ASSET, Records
from assetapp.plant.readings.quantities import MEASURED, value_field

# A file may lack these columns, but some rows cannot do without them.
_SOMETIMES_NEEDED = {
    ("work-orders", "title"): _l("For a new order"),
    ("plans", "first due"): _l("For a calendar interval"),
}
_EXAMPLE_PLACES = {
    Quantity.VIBRATION: "DE-H",
    Quantity.ACCELERATION: "DE-H",
    Quantity.BEARING_TEMPERATURE: "DE",
    Quantity.CURRENT: "L1",
}


def template(kind: str) -> dict[str, Sheet]:
    """A kind's empty sheet and its guide, by name.

    The examples are in the guide, as example rows in the sheet would be imported.
    """
    fields, needed_names = _columns(kind)

    def guide_row(field: Field) -> Row:
        if field.name in needed_names:
            needed = _("Yes")
        else:
            needed = _SOMETIMES_NEEDED.get((kind, field.header), _("No"))
        return [
            title_of(field),
            f"{field.label}. {field.hint}" if field.hint else field.label,
            needed,
            _allowed_values(field),
            example_of(kind, field),
        ]

    titles = [_("Column"), _("What it is"), _("Needed"), _("Values or units"), _("Example")]
    return {
        kind: sheet_of(fields, []),
        _("Guide"): Sheet(titles, map(guide_row, fields), wrap=True),
    }


def _columns(kind: str) -> tuple[Sequence[Field], Sequence[str]]:
    """A kind's fields, and the names of those that it needs."""
    own_format = KINDS[kind].formats[-1]
    if isinstance(own_format, Records):
        return own_format.fields, own_format.needed
    time = Moment("time", _("When the readings were taken"), header="time")
    return [time, ASSET, *map(_reading_field, MEASURED)], [time.name, ASSET.name]


def _reading_field(quantity: Quantity) -> Field:
    hint = ""
    if place := _EXAMPLE_PLACES.get(quantity):
        hint = _("Add a column for each place, such as “%(name)s”.", name=f"{quantity} {place}")
    return replace(value_field(quantity, Signal(quantity)), header=quantity.value, hint=hint)


def _allowed_values(field: Field) -> str:
    """What a field takes, in words."""
    match field:
        case Choice():
            return "; ".join(_option(field, value) for value in field.options)
        case Number():
            return f"{_range(field)} {_other_units(field)}".strip()
        case Day():
            return _("A date.")
        case Moment():
            return _("A date and time on the site's clock, or with an offset such as -05:00.")
        case Text():
            return _("Text of up to %(count)s characters.", count=_figure(field.longest))
    return _("Text.")


def _option(field: Choice, value: object) -> str:
    """A choice as a file has it, followed by its label where that says more."""
    written = field.write(value)
    shown = field.show(value)
    return written if written.casefold() == shown.casefold() else f"{written} ({shown})"


def _range(field: Number) -> str:
    low = _figure(field.unit.from_si(field.low))
    high = f"{_figure(field.unit.from_si(field.high))} {field.unit.plain}".strip()
    if field.whole:
        return _("A whole number from %(low)s to %(high)s.", low=low, high=high)
    return _("A number from %(low)s to %(high)s.", low=low, high=high)


def _other_units(field: Number) -> str:
    others = [unit.plain for unit in UNITS[field.dimension] if unit != field.unit]
    if not (field.unit.plain and others):
        return ""
    return _("The header may name another unit: %(units)s.", units=", ".join(others))


def _figure(value: float) -> str:
    return display.amount(value, as_typed=True)
