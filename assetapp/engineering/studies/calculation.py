"""What a calculation is: a pure function from one pydantic model to another."""

import inspect
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, get_args, get_type_hints

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

Json = dict[str, Any]
_MAX_PROBLEMS = 10


class StrictModel(BaseModel):
    """An input or a result. Nothing is coerced: "12" and true are not numbers, nor is NaN.

    Descriptions are marked with `_`, as a JSON schema cannot hold lazy text. That runs on import
    and leaves them in English, for a page to translate when it shows them.
    """

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)

    @classmethod
    def described(cls, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
        """Each field with its name, followed by the fields inside it as `outer.inner`."""
        for name, field in cls.model_fields.items():
            yield prefix + name, field
            for inner in _models_in(field.annotation):
                yield from inner.described(f"{prefix}{name}.")


class Models(NamedTuple):
    """The models of a calculation's input and result."""

    input: type[StrictModel]
    result: type[StrictModel]


@dataclass(frozen=True)
class Calculation:
    """A function that a command can run, from JSON to JSON.

    The function's annotations give its fields, and its docstring is the command's help.
    """

    function: Callable[..., StrictModel]

    @property
    def about(self) -> str:
        """What the calculation is for, in a sentence for users."""
        return inspect.getdoc(self.function) or ""

    @cached_property
    def models(self) -> Models:
        annotations = list(get_type_hints(self.function).values())
        return Models(input=annotations[0], result=annotations[-1])

    def read(self, data: object) -> Any:
        """The input model for parsed JSON. Raises `RefusedError`, naming the fields at fault."""
        model = self.models.input
        if not isinstance(data, dict):
            raise RefusedError(_("Give one JSON object, with the fields between { and }."))
        try:
            # Checked as JSON, where a list may stand for a pair and a word for an enum.
            return model.model_validate_json(json.dumps(data))
        except ValidationError as error:
            problems = error.errors()[:_MAX_PROBLEMS]
            message = "\n".join(_describe_problem(problem, model) for problem in problems)
            first_field = _path(problems[0]["loc"][:1])
            raise RefusedError(message, first_field or None) from None

    def run(self, data: object) -> StrictModel:
        """The result for parsed JSON. Raises `RefusedError`."""
        inputs = self.read(data)
        with finite_results():
            return self.function(inputs)


@contextmanager
def finite_results() -> Iterator[None]:
    """Turn an overflow, a division by zero or a result of NaN into a `RefusedError`."""
    try:
        yield
    except (ValidationError, ArithmeticError):
        message = _("These values give no finite result. Check their sizes and units.")
        raise RefusedError(message) from None


def _models_in(annotation: Any) -> Iterator[type[StrictModel]]:
    if isinstance(annotation, type) and issubclass(annotation, StrictModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _path(location: tuple[int | str, ...]) -> str:
    """The place of a problem, as users would write it.

    >>> _path(("pipes", 0, "length_m"))
    'pipes[0].length_m'
    """
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
    return "".join(steps).removeprefix(".")


def _describe_problem(problem: Mapping[str, Any], model: type[StrictModel]) -> str:
    name = _path(problem["loc"])
    if problem["type"] == "missing":
        return _("“%(name)s” is missing.", name=name)
    if problem["type"] == "extra_forbidden":
        known = ", ".join(path for path, _field in model.described())
        return _("“%(name)s” is not one of the fields: %(known)s.", name=name, known=known)
    message = f"{problem['msg']}."
    return f"{name}: {message}" if name else message
