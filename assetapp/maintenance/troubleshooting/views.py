from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from analytics.condition.findings import Kind
from assetapp.accounts.access import requires
from assetapp.accounts.models import Role
from assetapp.assets.models import Asset, AssetType
from assetapp.core.web import asked_id, load_optional
from assetapp.troubleshooting.causes import CAUSES
from assetapp.troubleshooting.guide import SETTINGS, SYMPTOMS, Setting, rank

blueprint = Blueprint("troubleshooting", __name__)
# What an alert of each kind has already shown.
_SEEN: dict[str, list[str]] = {
    Kind.CAVITATION: ["flow", "noise"],
    Kind.DEGRADATION: ["head", "energy"],
    Kind.VIBRATION: ["noise"],
    Kind.TEMPERATURE: ["hot"],
    Kind.CURRENT: ["current", "power"],
    Kind.DRY_RUNNING: ["none"],
    Kind.SENSOR: ["gauge"],
    Kind.ANOMALY: ["flow"],
}


@blueprint.get("/troubleshooting")
@requires(Role.VIEWER)
def guide() -> ResponseReturnValue:
    asset = load_optional(Asset, asked_id("asset"))
    in_well = asset and asset.parent and asset.parent.type == AssetType.WELL
    setting = request.args.get(
        "setting", Setting.WELL if in_well else Setting.SURFACE, type=Setting
    )
    ticked = request.args.getlist("symptom") or _SEEN.get(request.args.get("alert", ""), [])
    return render_template(
        "troubleshooting/guide.html",
        asset=asset,
        settings=SETTINGS,
        setting=setting,
        symptoms=SYMPTOMS,
        ticked=ticked,
        matches=rank(CAUSES, ticked, setting),
    )
