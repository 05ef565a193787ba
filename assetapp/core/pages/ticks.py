"""A choice of any number of records, which `form.html` shows after a form's fields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flask import request


@dataclass(frozen=True)
class Ticks:
    """A group of check boxes. `options` are labels by id, and `stored` are the ids now chosen."""

    name: str
    label: str
    options: Mapping[int, str]
    stored: Sequence[int]
    hint: str = ""

    @property
    def chosen(self) -> list[int]:
        """The ids that were ticked in the form or, until it is sent, the stored ones."""
        ticked = request.form.getlist(self.name, int) if request.form else self.stored
        return [record_id for record_id in self.options if record_id in ticked]
