"""The Export page, its files, and the templates to fill in."""

from datetime import date
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue

from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import MEDIA_TYPES, for_programs
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import MACHINE_LOCALE, use_locale
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.listing import IMPORT_FORMATS, download
from assetapp.core.pages.web import asked_id, db, load_optional
from assetapp.core.values.parsing import parse_time
from assetapp.core.values.times import utc_now
from assetapp.gateways.exports import records, templates
from assetapp.gateways.exports.kinds import EXPORTS, Selection
from assetapp.gateways.imports.kinds import KINDS
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import all_assets

blueprint = Blueprint("exports", __name__)


@blueprint.record_once
def _offer_import_formats(setup: BlueprintSetupState) -> None:
    """Let the list pages, which may not import this package, export in the import's columns."""
    setup.app.extensions[IMPORT_FORMATS] = records.FORMATS


@blueprint.get("/export")
@requires(Role.VIEWER)
def exports() -> ResponseReturnValue:
    return render_template(
        "gateways/exports/index.html",
        exports=EXPORTS,
        importable=KINDS,
        endings=MEDIA_TYPES,
        assets=all_assets(db()),
        asset_id=asked_id("asset"),
    )


@blueprint.get("/export/<kind>.<ending>")
@requires(Role.VIEWER)
def export(kind: str, ending: str) -> ResponseReturnValue:
    if kind not in EXPORTS or ending not in MEDIA_TYPES:
        abort(404)
    asset = load_optional(Asset, asked_id("asset"))
    with flashing_refusals():
        first = _asked_day("from")
        last = _asked_day("to")
        if first and last and first > last:
            raise RefusedError(_("The first day is after the last."))
        selection = Selection(db(), utc_now(), asset, first, last)
        sheet = for_programs(lambda: EXPORTS[kind].sheet(selection))
        tag = asset.tag if asset else ""
        return download({kind: sheet}, ending, f"{tag} {kind}")
    # It was refused, so back to the page with the same choices.
    chosen: dict[str, Any] = {name: request.args.get(name) for name in ("asset", "from", "to")}
    return redirect(url_for(".exports", **chosen))


@blueprint.get("/export/templates/<kind>.<ending>")
@requires(Role.VIEWER)
def template(kind: str, ending: str) -> ResponseReturnValue:
    if kind not in KINDS or ending not in MEDIA_TYPES:
        abort(404)
    with use_locale(MACHINE_LOCALE):
        return download(templates.template(kind), ending, f"{kind} template")


def _asked_day(name: str) -> date | None:
    text = request.args.get(name)
    return parse_time(text).date() if text else None
