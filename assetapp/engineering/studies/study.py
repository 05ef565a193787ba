"""What a study is: a calculation that also has a form, an API route and a sheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, cast

from assetapp.core.language.i18n import _
from assetapp.engineering.studies.calculation import Calculation, finite_results
from assetapp.engineering.studies.declare import StudyInput
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.tables import SHIPPED, Tables


@dataclass(frozen=True)
class Study(Calculation):
    """A calculation whose function takes a `StudyInput` and the tables.

    `title` and `purpose` are marked with `N_`. `example` is the input that its page opens with.
    """

    title: str
    purpose: str
    example: Mapping[str, Any]

    @property
    def about(self) -> str:
        return _(self.purpose)

    @property
    def input_model(self) -> type[StudyInput]:
        return cast(type[StudyInput], self.models.input)

    def run(self, data: object, tables: Tables = SHIPPED) -> StudyResult:
        inputs = self.read(data)
        with finite_results():
            return cast(StudyResult, self.function(inputs, tables))


def study(
    title: str, purpose: str, /, **example: Any
) -> Callable[[Callable[..., StudyResult]], Study]:
    """A decorator that makes a study of a function. The keywords are its worked example."""
    return lambda function: Study(function, title, purpose, example)
