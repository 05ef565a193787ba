"""Declaring a resource's operations."""

from collections.abc import Callable, Mapping
from typing import Any, get_args, get_origin, get_type_hints

from apiflask import APIBlueprint

from assetapp.core.language.i18n import _l
from assetapp.gateways.api.description import SECURITY, response_of
from assetapp.gateways.api.errors import MEANINGS, Error
from assetapp.plant.accounts.access import View, requires
from assetapp.plant.accounts.models import Role

_SUCCESS_MEANINGS = {200: _l("Done."), 201: _l("Created.")}


class Resource(APIBlueprint):
    """A group of operations, with its title and its introduction on the docs page."""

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
        """A decorator that adds a route such as `GET /assets`, for users of at least `role`.

        The view's name is the operation's id. The annotations of its `query`, its `body` and its
        result are the models that are checked and described.

        It answers with `status`. `also` has the meaning of any other status of success, which the
        view chooses by returning a pair of its result and that status.
        """
        method, path = route.split()

        def declare(view: View) -> View:
            annotations = get_type_hints(view)
            output = annotations["return"]
            if get_origin(output) is tuple:
                output, _status_type = get_args(output)

            wrapped: Any = self.output(output, status, _SUCCESS_MEANINGS[status])(view)
            if "query" in annotations:
                wrapped = self.input(annotations["query"], "query", arg_name="query")(wrapped)
            if "body" in annotations:
                wrapped = self.input(annotations["body"], "json", arg_name="body")(wrapped)

            responses: Any = {}
            for other_status, meaning in (also or {}).items():
                responses[other_status] = response_of(output, meaning)
            for failure in _failure_statuses(method, path, role, has_body="body" in annotations):
                responses[failure] = response_of(Error, MEANINGS[failure])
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


def _failure_statuses(method: str, path: str, role: Role, *, has_body: bool) -> list[int]:
    """The statuses with which an operation can fail."""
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
