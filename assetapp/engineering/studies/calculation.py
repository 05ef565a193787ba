"""What a calculation is: a pure function from one pydantic model to another."""

import inspect
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args, get_type_hints

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_MOST_PROBLEMS = 10


class Fields(BaseModel):
    """An input or a result. Nothing is guessed: "12" and true are not numbers, nor is NaN.

    Descriptions are marked with `_`, as a JSON schema cannot hold lazy text. That runs on import
    and leaves them in English, for a page to translate when it shows them.
    """

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)

    @classmethod
    def described(cls, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
        """Each field by name, followed by those inside it as `outer.inner`."""
        for name, field in cls.model_fields.items():
            yield prefix + name, field
            for inner in _models_in(field.annotation):
                yield from inner.described(f"{prefix}{name}.")


@dataclass(frozen=True)
class Calculation:
    """The function's annotations give its fields, and its docstring says what it is for."""

    function: Callable[..., Fields]

    @property
    def about(self) -> str:
        return inspect.getdoc(self.function) or ""

    @cached_property
    def models(self) -> tuple[type[Fields], type[Fields]]:
        """Of the input and of the result."""
        given, *_others, result = get_type_hints(self.function).values()
        return given, result

    def read(self, data: object) -> Any:
        """The input that parsed JSON gives. Raises `RefusedError`, naming the fields at fault."""
        model, _result = self.models
        if not isinstance(data, dict):
            raise RefusedError(_("Give one JSON object, with the fields between { and }."))
        try:
            # Checked as JSON, where a list may stand for a pair and a word for an enum.
            return model.model_validate_json(json.dumps(data))
        except ValidationError as error:
            problems = error.errors()[:_MOST_PROBLEMS]
            lines = (_in_words(problem, model) for problem in problems)
            raise RefusedError("\n".join(lines), _path(problems[0]["loc"][:1]) or None) from None

    def run(self, data: object) -> Fields:
        given = self.read(data)
        with finite_results():
            return self.function(given)


@contextmanager
def finite_results() -> Iterator[None]:
    try:
        yield
    except (ValidationError, ArithmeticError):
        message = _("These values give no finite result. Check their sizes and units.")
        raise RefusedError(message) from None


def _models_in(annotation: Any) -> Iterator[type[Fields]]:
    if isinstance(annotation, type) and issubclass(annotation, Fields):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _path(location: tuple[int | str, ...]) -> str:
    """
    >>> _path(("pipes", 0, "length_m"))
    'pipes[0].length_m'
    """
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
    return "".join(steps).removeprefix(".")


def _in_words(problem: Mapping[str, Any], model: type[Fields]) -> str:
    name = _path(problem["loc"])
    if problem["type"] == "missing":
        return _("“%(name)s” is missing.", name=name)
    if problem["type"] == "extra_forbidden":
        known = ", ".join(path for path, _field in model.described())
        return _("“%(name)s” is not one of the fields: %(known)s.", name=name, known=known)
    return ": ".join(filter(None, [name, f"{problem['msg']}."]))
