from datetime import date
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.accounts.access import requires
from assetapp.accounts.models import Role
from assetapp.assets.models import Asset
from assetapp.assets.service import all_assets
from assetapp.core.errors import RefusedError
from assetapp.core.forms import flashing_refusals
from assetapp.core.i18n import _
from assetapp.core.listing import IMPORT_FORMATS, download
from assetapp.core.parsing import parse_time
from assetapp.core.reader import PROGRAMS, writing_for
from assetapp.core.spreadsheets import MEDIA_TYPES, for_programs
from assetapp.core.times import utc_now
from assetapp.core.web import asked_id, db, load_optional
from assetapp.exports import records, templates
from assetapp.exports.kinds import EXPORTS, Selection
from assetapp.imports.kinds import KINDS

blueprint = Blueprint("exports", __name__)
blueprint.record_once(lambda setup: setup.app.extensions.update({IMPORT_FORMATS: records.FORMATS}))


@blueprint.get("/export")
@requires(Role.VIEWER)
def exports() -> ResponseReturnValue:
    return render_template(
        "exports/index.html",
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
        first, last = _asked_day("from"), _asked_day("to")
        if first and last and first > last:
            raise RefusedError(_("The first day is after the last."))
        selection = Selection(db(), utc_now(), asset, first, last)
        sheet = for_programs(lambda: EXPORTS[kind].sheet(selection))
        return download({kind: sheet}, ending, f"{asset.tag if asset else ''} {kind}")
    chosen: dict[str, Any] = {name: request.args.get(name) for name in ("asset", "from", "to")}
    return redirect(url_for(".exports", **chosen))


@blueprint.get("/export/templates/<kind>.<ending>")
@requires(Role.VIEWER)
def template(kind: str, ending: str) -> ResponseReturnValue:
    if kind not in KINDS or ending not in MEDIA_TYPES:
        abort(404)
    with writing_for(PROGRAMS):
        return download(templates.template(kind), ending, f"{kind} template")


def _asked_day(name: str) -> date | None:
    return parse_time(text).date() if (text := request.args.get(name)) else None
