"""A choice of any number of records, which `form.html` shows after a form's fields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flask import request


@dataclass(frozen=True)
class Ticks:
    name: str
    label: str
    options: Mapping[int, str]
    stored: Sequence[int]
    hint: str = ""

    @property
    def chosen(self) -> list[int]:
        ticked = request.form.getlist(self.name, int) if request.form else self.stored
        return [one for one in self.options if one in ticked]
