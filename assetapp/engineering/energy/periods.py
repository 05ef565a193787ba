"""A tariff's periods, as rows of its form and in words."""

from collections.abc import Sequence

from babel.dates import get_day_names

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, language_code
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Text, Values
from assetapp.engineering.energy.records import Price

_FORM_ROWS = 16


def period_rows() -> list[list[Field]]:
    """The form's rows. A field is named after its row and an attribute of `Period`: `0-name`."""
    days = dict(sorted(get_day_names("wide", locale=language_code()).items()))
    from_hours = {hour: _clock(hour) for hour in range(24)}
    to_hours = {hour: _clock(hour) for hour in range(1, 25)}
    return [
        [
            Text(f"{row}-name", _("Name"), longest=40),
            Choice(f"{row}-first_day", _("From day"), days),
            Choice(f"{row}-last_day", _("To day"), days),
            Choice(f"{row}-from_hour", _("From"), from_hours),
            Choice(f"{row}-to_hour", _("Until"), to_hours),
            Price(f"{row}-price_per_kwh", _("Price per kWh")),
        ]
        for row in range(_FORM_ROWS)
    ]


def as_inputs(periods: Sequence[Values]) -> Values:
    """A tariff's periods as the values of the form's rows."""
    inputs = {}
    for row, period in enumerate(periods):
        for name, value in period.items():
            inputs[f"{row}-{name}"] = value
    return inputs


def from_inputs(form_values: Values) -> Values:
    """The form's values with its rows made into `periods`. A row with no name or price is empty."""
    values = dict(form_values)
    periods = []
    for fields in period_rows():
        inputs = {field.name: values.pop(field.name) for field in fields}
        period = {name.partition("-")[2]: value for name, value in inputs.items()}
        if not period["name"] and period["price_per_kwh"] is None:
            continue
        for name, value in inputs.items():
            if value in (None, ""):
                raise RefusedError(_("A period needs this too."), name)
        periods.append(period)
    return {**values, "periods": periods}


def in_words(period: Values) -> str:
    """A period on one line, such as "Peak, Mon–Fri 18:00–22:00: 0.3"."""
    day_names = get_day_names("abbreviated", locale=language_code())
    days = day_names[period["first_day"]]
    if period["last_day"] != period["first_day"]:
        days += f"–{day_names[period['last_day']]}"
    hours = f"{_clock(period['from_hour'])}–{_clock(period['to_hour'])}"
    return f"{period['name']}, {days} {hours}: {display.precise(period['price_per_kwh'])}"


def _clock(hour: int) -> str:
    return f"{hour:02}:00"
