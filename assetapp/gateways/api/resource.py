"""Declaring a resource's operations."""

from collections.abc import Callable, Mapping
from typing import Any, get_args, get_origin, get_type_hints

from apiflask import APIBlueprint

from assetapp.core.language.i18n import _l
from assetapp.gateways.api.description import SECURITY, answer
from assetapp.gateways.api.errors import MEANINGS, Error
from assetapp.plant.accounts.access import View, requires
from assetapp.plant.accounts.models import Role

_DONE = {200: _l("Done."), 201: _l("Created.")}


class Resource(APIBlueprint):
    def __init__(self, name: str, title: str, about: str) -> None:
        tag = {"name": name, "x-displayName": title, "description": about}
        super().__init__(name, __name__, tag=tag)

    def operation(
        self,
        route: str,
        role: Role,
        summary: str,
        about: str = "",
        *,
        status: int = 200,
        also: Mapping[int, str] | None = None,
    ) -> Callable[[View], View]:
        """Add a route such as `GET /assets`. The view's name is its operation id.

        The models that are checked and described are the view's annotations: those of `query` and
        `body`, and of what it returns. To choose a status of `also`, it returns that as well.
        """
        method, path = route.split()

        def declare(view: View) -> View:
            models = get_type_hints(view)
            returned = models["return"]
            output = get_args(returned)[0] if get_origin(returned) is tuple else returned
            wrapped: Any = self.output(output, status, _DONE[status])(view)
            for name, location in (("query", "query"), ("body", "json")):
                if name in models:
                    wrapped = self.input(models[name], location, arg_name=name)(wrapped)
            failures = _failures(method, path, role, has_body="body" in models)
            responses: Any = {
                **{code: answer(output, meaning) for code, meaning in (also or {}).items()},
                **{code: answer(Error, MEANINGS[code]) for code in failures},
            }
            wrapped = self.doc(
                summary=summary,
                description=about,
                operation_id=view.__name__,
                responses=responses,
                security=SECURITY,
                extensions={"x-least-role": role.value},
            )(wrapped)
            self.add_url_rule(path, view_func=requires(role)(wrapped), methods=[method])
            return view

        return declare


def _failures(method: str, path: str, role: Role, *, has_body: bool) -> list[int]:
    possible = {
        400: has_body,
        401: True,
        403: role != Role.VIEWER,
        404: "<" in path,
        409: method != "GET",
        413: has_body,
        422: True,
        503: True,
    }
    return [status for status, happens in possible.items() if happens]
