"""The core's number field, for a value that is stored in a unit other than SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from assetapp.core.values.fields import Field, Number, Values
from assetapp.core.values.units import Unit
from assetapp.engineering.studies.calculation import Json
from assetapp.engineering.studies.terms import Measure


class Limits(NamedTuple):
    """The least and the greatest value of a number, in its stored unit."""

    least: float
    most: float


@dataclass(frozen=True, kw_only=True)
class MeasuredNumber(Number):
    """A number that a form holds in SI, and that a study or a table stores in its `measure`."""

    measure: Measure
    limits: Limits

    @classmethod
    def within(
        cls, limits: Limits, measure: Measure, *, label: str, name: str = "", hint: str = ""
    ) -> "MeasuredNumber":
        return cls(
            name,
            label,
            low=measure.stored.to_si(limits.least),
            high=measure.stored.to_si(limits.most),
            hint=hint,
            measure=measure,
            limits=limits,
        )

    @property
    def unit(self) -> Unit:
        return self.measure.shown

    def show(self, value: float) -> str:
        # More figures than a result gets, so that an input reads as it was typed.
        return replace(self.measure, figures=7).show(value)

    def to_stored(self, value_si: float) -> float:
        """The value in the stored unit."""
        value = self.measure.to_stored(value_si)
        # A limit that was typed in another unit must not come back just past itself.
        value = min(max(value, self.limits.least), self.limits.most)
        return round(value) if self.whole else value


def to_form_values(fields: Sequence[Field], stored: Mapping[str, Any]) -> Values:
    """Stored values as a form holds them: numbers in SI, and None for what is missing."""
    values = {}
    for field in fields:
        value = stored.get(field.name)
        if value is not None and isinstance(field, MeasuredNumber):
            value = field.measure.stored.to_si(value)
        values[field.name] = value
    return values


def to_stored_values(fields: Sequence[Field], values: Values) -> Json:
    """A form's values as they are stored. Those that are empty are left out."""
    stored = {}
    for field in fields:
        value = values.get(field.name)
        if value in (None, ""):
            continue
        if isinstance(field, MeasuredNumber):
            value = field.to_stored(value)
        stored[field.name] = value
    return stored
