"""The API as an application of its own, so that no cookie, form or error page can reach it."""

import unicodedata
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from apiflask import APIFlask
from flask import Flask, Response
from werkzeug.routing import BaseConverter, IntegerConverter

from assetapp.gateways.api import PREFIX, auth, description, errors, requests
from assetapp.gateways.api.resources import RESOURCES


class _NameConverter(BaseConverter):
    """A tag, an order's number or a site's name, which may have slashes anywhere."""

    regex = r"[^\x00-\x1f]+?"
    part_isolating = False

    def to_python(self, value: str) -> str:
        return unicodedata.normalize("NFC", value)


class _IdConverter(IntegerConverter):
    """An id of up to ten ASCII digits."""

    regex = "[0-9]{1,10}"


def create_api() -> APIFlask:
    api = APIFlask(
        __name__,
        title="assetapp",
        version="1",
        enable_openapi=False,  # The site serves the description and its page: see `docs`.
        static_folder=None,  # type: ignore[arg-type]
    )
    api.url_map.converters = {**api.url_map.converters, "name": _NameConverter, "int": _IdConverter}
    api.url_map.merge_slashes = False
    auth.init_app(api)
    requests.init_app(api)
    errors.init_app(api)
    description.init_app(api)
    for resource in RESOURCES:
        api.register_blueprint(resource, url_prefix=PREFIX)
    api.after_request(_never_cache)
    return api


def mount(api: APIFlask, site: Flask) -> None:
    """Give the API every address under its prefix but those that the site has a route for."""
    site_routes = {rule.rule for rule in site.url_map.iter_rules()}
    serve_site = site.wsgi_app

    def dispatch(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        is_under_prefix = path == PREFIX or path.startswith(f"{PREFIX}/")
        if is_under_prefix and path not in site_routes:
            return api(environ, start_response)
        return serve_site(environ, start_response)

    site.extensions["api"] = api
    site.wsgi_app = dispatch  # type: ignore[method-assign]


def _never_cache(response: Response) -> Response:
    response.cache_control.no_store = True
    return response
