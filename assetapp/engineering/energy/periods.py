"""A tariff's periods, as rows of its form and in words."""

from collections.abc import Sequence

from babel.dates import get_day_names

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, language_code
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Text, Values
from assetapp.engineering.energy.records import Price

_ROWS = 16


def period_rows() -> list[list[Field]]:
    """Each field is named after its row and the attribute of a `Period`."""
    days = dict(sorted(get_day_names("wide", locale=language_code()).items()))
    return [
        [
            Text(f"{row}-name", _("Name"), longest=40),
            Choice(f"{row}-first_day", _("From day"), days),
            Choice(f"{row}-last_day", _("To day"), days),
            Choice(f"{row}-from_hour", _("From"), {hour: _clock(hour) for hour in range(24)}),
            Choice(f"{row}-to_hour", _("Until"), {hour: _clock(hour) for hour in range(1, 25)}),
            Price(f"{row}-price_per_kwh", _("Price per kWh")),
        ]
        for row in range(_ROWS)
    ]


def as_inputs(periods: Sequence[Values]) -> Values:
    return {f"{row}-{name}": v for row, one in enumerate(periods) for name, v in one.items()}


def gathered(values: Values) -> Values:
    """The form's values with its rows made into `periods`. A row with no name or price is empty."""
    values, periods = dict(values), []
    for fields in period_rows():
        row = {field.name: values.pop(field.name) for field in fields}
        period = {name.partition("-")[2]: value for name, value in row.items()}
        if period["name"] or period["price_per_kwh"] is not None:
            if missing := [name for name, value in row.items() if value in (None, "")]:
                raise RefusedError(_("A period needs this too."), missing[0])
            periods.append(period)
    return {**values, "periods": periods}


def in_words(period: Values) -> str:
    names = get_day_names("abbreviated", locale=language_code())
    days = "–".join(dict.fromkeys(names[period[end]] for end in ("first_day", "last_day")))
    hours = f"{_clock(period['from_hour'])}–{_clock(period['to_hour'])}"
    return f"{period['name']}, {days} {hours}: {display.precise(period['price_per_kwh'])}"


def _clock(hour: int) -> str:
    return f"{hour:02}:00"
