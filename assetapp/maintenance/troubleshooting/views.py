"""The troubleshooting guide's page."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from analytics.condition.findings import AlertKind
from assetapp.core.pages.web import asked_id, load_optional
from assetapp.maintenance.troubleshooting.causes import CAUSES
from assetapp.maintenance.troubleshooting.guide import SETTINGS, SYMPTOMS, Setting, rank
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset, AssetType

blueprint = Blueprint("troubleshooting", __name__)
# The symptoms that are ticked when the guide is opened from an alert.
_SYMPTOMS_OF_ALERT: dict[str, list[str]] = {
    AlertKind.CAVITATION: ["flow", "noise"],
    AlertKind.DEGRADATION: ["head", "energy"],
    AlertKind.VIBRATION: ["noise"],
    AlertKind.TEMPERATURE: ["hot"],
    AlertKind.CURRENT: ["current", "power"],
    AlertKind.DRY_RUNNING: ["none"],
    AlertKind.SENSOR: ["gauge"],
    AlertKind.ANOMALY: ["flow"],
}


@blueprint.get("/troubleshooting")
@requires(Role.VIEWER)
def guide() -> ResponseReturnValue:
    asset = load_optional(Asset, asked_id("asset"))
    in_well = asset and asset.parent and asset.parent.type == AssetType.WELL
    usual_setting = Setting.WELL if in_well else Setting.SURFACE
    setting = request.args.get("setting", usual_setting, type=Setting)
    alert_kind = request.args.get("alert", "")
    ticked = request.args.getlist("symptom") or _SYMPTOMS_OF_ALERT.get(alert_kind, [])
    return render_template(
        "maintenance/troubleshooting/guide.html",
        asset=asset,
        settings=SETTINGS,
        setting=setting,
        symptoms=SYMPTOMS,
        ticked=ticked,
        matches=rank(CAUSES, ticked, setting),
    )
