"""What a study is: a calculation that also has a form, an API route and a sheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, cast

from assetapp.core.language.i18n import _
from assetapp.engineering.studies.calculation import Calculation, finite_results
from assetapp.engineering.studies.declare import Given
from assetapp.engineering.studies.tables import SHIPPED, Tables
from assetapp.engineering.studies.worksheet import Result


@dataclass(frozen=True)
class Study(Calculation):
    """Its function takes the input and the tables. Its texts are marked with `N_`."""

    title: str
    purpose: str
    example: Mapping[str, Any]

    @property
    def about(self) -> str:
        return _(self.purpose)

    @property
    def takes(self) -> type[Given]:
        return cast(type[Given], self.models[0])

    def run(self, data: object, tables: Tables = SHIPPED) -> Result:
        given = self.read(data)
        with finite_results():
            return cast(Result, self.function(given, tables))


def study(title: str, purpose: str, /, **example: Any) -> Callable[[Callable[..., Result]], Study]:
    """Makes a study of a function. The keywords are the worked example that it opens with."""
    return lambda function: Study(function, title, purpose, example)
