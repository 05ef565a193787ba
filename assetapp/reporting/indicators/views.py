"""The page of all indicators, and a page for each with the records behind it."""

from typing import Any

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Cells, Columns, measured_column, offer_export
from assetapp.core.pages.web import asked_day, asked_id, db, load_optional
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.fields import TYPES
from assetapp.plant.assets.models import AssetType, Site
from assetapp.plant.assets.service import site_names
from assetapp.reporting.indicators import records, wording
from assetapp.reporting.indicators.period import AssetLine, ModeLine, Period
from assetapp.reporting.indicators.selection import Selection
from assetapp.reporting.indicators.trends import trend_charts

blueprint = Blueprint("indicators", __name__, url_prefix="/indicators")
_MAX_ROWS = 200


@blueprint.get("")
@requires(Role.VIEWER)
def indicators() -> ResponseReturnValue:
    period = _asked_period()
    files = {
        "modes": offer_export(_mode_columns(), lambda: period.by_mode),
        "assets": offer_export(_asset_columns(), lambda: period.by_asset),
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
    if name not in wording.INDICATORS:
        abort(404)
    indicator = wording.INDICATORS[name]
    period = _asked_period()
    tables = (build_table(period) for build_table in indicator.tables)
    return _page(
        "reporting/indicators/indicator.html",
        period,
        indicator=indicator,
        tables=[(table, _export_links(table)) for table in tables],
        max_rows=_MAX_ROWS,
    )


def asked_type() -> AssetType | None:
    """The asset type in the request's address, or None if it names no known type."""
    try:
        return AssetType(request.args.get("type", ""))
    except ValueError:
        return None


def _asked_period() -> Period:
    now = utc_now()
    site = load_optional(Site, asked_id("site"))
    selection = Selection.asked(
        db(), asked_day("from"), asked_day("to"), now, site=site, asset_type=asked_type()
    )
    return Period.of(db(), selection, now)


def _page(template: str, period: Period, **context: Any) -> str:
    """Render a page under the form that selects the site, the type and the days."""
    selection = period.selection
    asked = {
        "site": selection.site.id if selection.site else None,
        "type": selection.asset_type,
        "from": selection.first,
        "to": selection.last,
    }
    return render_template(
        template,
        period=period,
        words=wording,
        sites=site_names(db()),
        types=TYPES,
        asked=asked,
        **context,
    )


def _export_links(table: records.Table) -> dict[str, str]:
    return offer_export(table.export, lambda: table.rows)


def _failure_cells() -> Cells:
    return {
        _("Failures"): lambda line: line.failures,
        **measured_column(_("Downtime"), Dimension.DURATION, lambda line: line.down_s),
    }


def _mode_columns() -> Columns[ModeLine]:
    cells: Cells = {
        _("Failure mode"): lambda line: records.mode_name(line.mode),
        **_failure_cells(),
    }
    return Columns("failure-modes", cells)


def _asset_columns() -> Columns[AssetLine]:
    cells: Cells = {
        _("Asset"): lambda line: line.asset.tag,
        **_failure_cells(),
        _("Cost"): lambda line: line.cost,
        _("Currency"): lambda line: line.asset.site.currency,
    }
    return Columns("worst-assets", cells)
