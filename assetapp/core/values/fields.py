"""A record's inputs, described once for its form, its import and export, and its page."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.language.locale import MACHINE_LOCALE, use_locale
from assetapp.core.values import display
from assetapp.core.values.parsing import Conventions, normalise_name, parse_number, parse_time
from assetapp.core.values.times import in_zone
from assetapp.core.values.units import Dimension, Unit, shown_unit

# What a form or a row of a file holds, by the name of each field.
Values = dict[str, Any]
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


@dataclass(frozen=True)
class Field(ABC):
    """One input of a record.

    `name` is the record's attribute, and `header` is its column in files, if it has one.
    """

    name: str
    label: str
    _: KW_ONLY
    header: str = ""
    required: bool = False
    hint: str = ""

    @abstractmethod
    def parse(self, text: str, conventions: Conventions) -> Any:
        """Read a text, which is not empty, as a value. Raises `RefusedError`."""

    def write(self, value: Any) -> str:
        """The value as text for a file, which parses back to the same value."""
        return str(value)

    def fill(self, value: Any) -> str:
        """The value as text for an input of the user's form."""
        return self.write(value)

    def show(self, value: Any) -> str:
        """The value as text for a page or a report."""
        return self.write(value)


@dataclass(frozen=True, kw_only=True)
class Text(Field):
    """Text of up to `longest` characters. It keeps its line breaks only if `lines` is over 1."""

    longest: int = 200
    lines: int = 1
    suggestions: tuple[str, ...] = ()

    def parse(self, text: str, conventions: Conventions) -> str:
        text = unicodedata.normalize("NFC", _CONTROL_CHARACTERS.sub("", text))
        if len(text) > self.longest:
            raise RefusedError(_("Use at most %(count)s characters.", count=self.longest))
        return text if self.lines > 1 else " ".join(text.split())


@dataclass(frozen=True, kw_only=True)
class Secret(Field):
    """A password, which is kept exactly as typed and never sent back to the browser."""

    autocomplete: str = "new-password"

    def parse(self, text: str, conventions: Conventions) -> str:
        return text


@dataclass(frozen=True)
class Number(Field):
    """A value in SI, between `low` and `high`.

    It is typed in the user's unit for its dimension, unless `typed_in` fixes the unit.
    """

    dimension: Dimension = Dimension.PLAIN
    low: float = 0.0
    high: float = 1e12
    _: KW_ONLY
    whole: bool = False
    typed_in: Unit | None = None

    @property
    def unit(self) -> Unit:
        return self.typed_in or shown_unit(self.dimension)

    def parse(self, text: str, conventions: Conventions) -> float:
        typed = parse_number(text, conventions.decimal_mark, conventions.usual_mark)
        value = self.unit.to_si(typed)
        # A limit that is typed in another unit may convert to just outside the range.
        tolerance = 1e-9 * abs(value)
        if not self.low - tolerance <= value <= self.high + tolerance:
            low = display.precise(self.unit.from_si(self.low))
            high = self._with_unit(self.high)
            raise RefusedError(
                _("%(text)s is not between %(low)s and %(high)s.", text=text, low=low, high=high)
            )
        if self.whole and not value.is_integer():
            raise RefusedError(_("%(text)s is not a whole number.", text=text))
        return int(value) if self.whole else value

    def write(self, value: float) -> str:
        return display.exact(self.unit.from_si(value))

    def fill(self, value: float) -> str:
        return display.editable(self.unit.from_si(value))

    def show(self, value: float) -> str:
        if self.typed_in:
            return self._with_unit(value)
        return display.amount(value, self.dimension, as_typed=True)

    def _with_unit(self, value: float) -> str:
        return f"{display.precise(self.unit.from_si(value))} {self.unit.symbol}".strip()


@dataclass(frozen=True)
class Choice(Field):
    """One of `options`, which maps each value to its label.

    A file may give the value, the label, or one of the `synonyms`, whose keys are normalised.
    """

    options: Mapping[Any, str]
    _: KW_ONLY
    synonyms: Mapping[str, Any] = field(default_factory=dict)
    prompt: bool = False  # Start empty although required, so that nothing is chosen by default.

    def parse(self, text: str, conventions: Conventions) -> Any:
        word = normalise_name(text)
        values_by_word = self._values_by_label()
        values_by_word |= {normalise_name(self.write(value)): value for value in self.options}
        values_by_word |= self.synonyms
        if word not in values_by_word:
            with use_locale(MACHINE_LOCALE):  # A file may be in English, whoever brings it.
                values_by_word = self._values_by_label()
        if word not in values_by_word:
            known = ", ".join(map(self.write, self.options))
            raise RefusedError(_("“%(text)s” is not one of: %(known)s.", text=text, known=known))
        return values_by_word[word]

    def _values_by_label(self) -> dict[str, Any]:
        return {normalise_name(str(label)): value for value, label in self.options.items()}

    def write(self, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return str(value)

    def show(self, value: Any) -> str:
        return str(self.options.get(value, value))


@dataclass(frozen=True, kw_only=True)
class Upload(Field):
    """A file. Its value is its name and content, which whoever stores it has to check."""

    accept: str = ""

    def parse(self, text: str, conventions: Conventions) -> str:
        return text


@dataclass(frozen=True)
class Day(Field):
    """A date with no time of day."""

    def parse(self, text: str, conventions: Conventions) -> date:
        return parse_time(text, conventions.date_order).date()

    def show(self, value: date) -> str:
        return display.day(value)


@dataclass(frozen=True)
class Moment(Field):
    """A date and time on the clock of `zone`. With no zone, a time with no offset stays naive."""

    zone: ZoneInfo | None = None

    def parse(self, text: str, conventions: Conventions) -> datetime:
        instant = parse_time(text, conventions.date_order)
        return in_zone(instant, self.zone) if self.zone else instant

    def write(self, value: datetime) -> str:
        if self.zone is None:
            return value.isoformat()
        return f"{value.astimezone(self.zone):%Y-%m-%dT%H:%M}"

    def show(self, value: datetime) -> str:
        return display.moment(value, self.zone or ZoneInfo("UTC"))


def yes_or_no(name: str, label: str, *, header: str = "", hint: str = "") -> Choice:
    """A required choice whose value is True or False."""
    options = {False: _l("No"), True: _l("Yes")}
    synonyms = {"true": True, "false": False}
    return Choice(name, label, options, header=header, hint=hint, required=True, synonyms=synonyms)


def lines_of(text: str) -> list[str]:
    """The entries of a text field that holds a list."""
    return [line.strip() for line in text.splitlines() if line.strip()]
