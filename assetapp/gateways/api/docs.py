"""The description, and a page made from it. The site serves both, to anyone: they hold no data."""

import json
from collections import defaultdict

from flask import Blueprint, Response, current_app, render_template, request
from flask.typing import ResponseReturnValue

from assetapp.core.language.locale import MACHINE_LOCALE, use_locale
from assetapp.gateways.api import PREFIX
from assetapp.gateways.api.description import Json, describe
from assetapp.gateways.api.errors import MEANINGS
from assetapp.plant.accounts.access import public
from assetapp.plant.accounts.models import ROLES

blueprint = Blueprint("api_docs", __name__, url_prefix=PREFIX)


@blueprint.get("/openapi.json")
@public
@use_locale(MACHINE_LOCALE)
def description() -> ResponseReturnValue:
    spec = describe(current_app.extensions["api"])
    spec["servers"] = [{"url": request.script_root or "/"}]
    # Flask's own JSON would sort the fields out of their order.
    return Response(json.dumps(spec, ensure_ascii=False), mimetype="application/json")


@blueprint.get("/docs")
@public
@use_locale(MACHINE_LOCALE)
def page() -> ResponseReturnValue:
    spec = describe(current_app.extensions["api"])
    operations_by_tag: dict[str, list[Json]] = defaultdict(list)
    for path, methods in spec["paths"].items():
        for method, operation in methods.items():
            route = {"method": method.upper(), "path": path.removeprefix(PREFIX)}
            operations_by_tag[operation["tags"][0]].append(operation | route)
    return render_template(
        "gateways/api/docs.html",
        spec=spec,
        schemas=spec["components"]["schemas"],
        operations_by_tag=operations_by_tag,
        base_url=request.root_url.rstrip("/") + PREFIX,
        meanings=MEANINGS,
        roles=ROLES,
    )
