from typing import Any

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, measured, offer
from assetapp.core.pages.web import asked_day, asked_id, db, load_optional
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.fields import TYPES
from assetapp.plant.assets.models import AssetType, Site
from assetapp.plant.assets.service import site_names
from assetapp.reporting.indicators import records, wording
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.selection import Selection
from assetapp.reporting.indicators.trends import trend_charts

blueprint = Blueprint("indicators", __name__, url_prefix="/indicators")
_MOST_ROWS = 200


def asked_type() -> AssetType | None:
    return next((one for one in AssetType if one == request.args.get("type")), None)


def _asked_period() -> Period:
    now, site = utc_now(), load_optional(Site, asked_id("site"))
    days = asked_day("from"), asked_day("to")
    return Period.of(
        db(), Selection.asked(db(), *days, now, site=site, asset_type=asked_type()), now
    )


def _page(template: str, period: Period, **context: Any) -> str:
    chosen = period.selection
    asked = {
        "site": chosen.site and chosen.site.id,
        "type": chosen.asset_type,
        "from": chosen.first,
        "to": chosen.last,
    }
    choices = {"sites": site_names(db()), "types": TYPES, "asked": asked}
    return render_template(template, period=period, words=wording, **choices, **context)


@blueprint.get("")
@requires(Role.VIEWER)
def indicators() -> ResponseReturnValue:
    period = _asked_period()
    counts = {_("Failures"): lambda one: one.failures}
    counts |= measured(_("Downtime"), Dimension.DURATION, lambda one: one.down_s)
    modes: Any = {_("Failure mode"): lambda one: records.mode_name(one.mode), **counts}
    assets: Any = {_("Asset"): lambda one: one.asset.tag, **counts}
    assets |= {_("Cost"): lambda one: one.cost, _("Currency"): lambda one: one.asset.site.currency}
    files = {
        "modes": offer(Columns("failure-modes", modes), lambda: period.by_mode),
        "assets": offer(Columns("worst-assets", assets), lambda: period.by_asset),
    }
    return _page(
        "reporting/indicators/indicators.html",
        period,
        charts=trend_charts(period),
        files=files,
        mode_name=records.mode_name,
    )


@blueprint.get("/<name>")
@requires(Role.VIEWER)
def indicator(name: str) -> ResponseReturnValue:
    indicator, period = wording.INDICATORS.get(name) or abort(404), _asked_period()

    def with_files(table: records.Table) -> tuple[records.Table, dict[str, str]]:
        return table, offer(table.export, lambda: table.rows)

    tables = [with_files(table(period)) for table in indicator.tables]
    return _page(
        "reporting/indicators/indicator.html",
        period,
        indicator=indicator,
        tables=tables,
        most=_MOST_ROWS,
    )
