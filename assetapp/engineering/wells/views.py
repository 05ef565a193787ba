"""The list of wells, a well's page, and the forms for its data and tests."""

from flask import Blueprint, abort, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.hydraulics.well_limits import SANDY_YIELD_SHARE
from analytics.hydraulics.wells import pumping_flow_m3_s
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import Filter, Listing, offer_export
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Values
from assetapp.core.values.times import utc_now
from assetapp.engineering.wells import charts, columns, drawing, figures, service
from assetapp.engineering.wells.fields import INSULATION, TEST_FIELDS, WELL_FIELDS, WELL_SECTIONS
from assetapp.engineering.wells.limits import limit_statuses
from assetapp.engineering.wells.models import WellCheck, WellTest
from assetapp.engineering.wells.outlook import Outlook
from assetapp.engineering.wells.status import LimitStatus
from assetapp.engineering.wells.survey import Survey, well_of
from assetapp.engineering.wells.wording import STATES
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.assets.service import site_names
from assetapp.plant.assets.tariffs import energy_price

blueprint = Blueprint("wells", __name__)
_TESTS_SHOWN = 8


@blueprint.get("/wells")
@requires(Role.VIEWER)
def wells() -> ResponseReturnValue:
    checks = {check.asset_id: check for check in db().exec(select(WellCheck))}

    def check_of(asset: Asset) -> WellCheck:
        return checks.get(asset.id) or WellCheck(asset_id=asset.id)

    listing = Listing(
        select(Asset).outerjoin(WellCheck).where(Asset.type == AssetType.WELL),
        search=[col(Asset.tag), col(Asset.name)],
        filters=[Filter.on("site", _("Site"), Asset.site_id, site_names(db()))],
        sorts={"tag": Asset.tag, "drawdown": WellCheck.drawdown_m, "broken": WellCheck.broken},
        default_sort="tag",
        export=columns.well_columns(check_of),
    )
    return render_template("engineering/wells/list.html", listing=listing, check_of=check_of)


@blueprint.get("/wells/<int:asset_id>")
@requires(Role.VIEWER)
def well(asset_id: int) -> ResponseReturnValue:
    now = utc_now()
    survey = Survey.load(db(), _load_well(asset_id), now)
    outlook = Outlook.load(db(), survey)
    limits = limit_statuses(db(), survey)
    data = survey.well
    peak_day_m3_s = None
    if data.daily_volume_m3:
        peak_day_m3_s = pumping_flow_m3_s(data.daily_volume_m3, data.daily_pumping_s)
    return render_template(
        "engineering/wells/well.html",
        files=_files(survey, outlook, limits),
        survey=survey,
        outlook=outlook,
        tiles=figures.tiles(survey),
        price=energy_price(db(), survey.asset.site, now),
        limits=limits,
        tests=_newest_first(survey)[:_TESTS_SHOWN],
        marks=drawing.depth_marks(survey),
        history_charts=charts.history_charts(survey),
        duty_charts=charts.duty_charts(outlook),
        peak_day_m3_s=peak_day_m3_s,
        sand_clearing_m3_s=SANDY_YIELD_SHARE * data.yield_m3_s if data.yield_m3_s else None,
        fields=WELL_FIELDS,
        insulation=INSULATION,
        states=STATES,
    )


@blueprint.get("/wells/<int:asset_id>/tests")
@requires(Role.VIEWER)
def tests(asset_id: int) -> ResponseReturnValue:
    survey = Survey.load(db(), _load_well(asset_id), utc_now())
    return render_template(
        "engineering/wells/tests.html",
        files={"tests": _test_files(survey)},
        survey=survey,
        tests=_newest_first(survey),
        insulation=INSULATION,
    )


@blueprint.route("/wells/<int:asset_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_well(asset_id: int) -> ResponseReturnValue:
    asset = _load_well(asset_id)
    return edit_page(
        Form(WELL_FIELDS, well_of(db(), asset)),
        lambda values: service.save_well(db(), asset, values, stamp()),
        url_for(".well", asset_id=asset.id),
        "engineering/wells/edit.html",
        asset=asset,
        sections=WELL_SECTIONS,
    )


@blueprint.route("/wells/<int:asset_id>/tests/new", methods=["GET", "POST"])
@blueprint.route("/wells/<int:asset_id>/tests/<int:test_id>", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def edit_test(asset_id: int, test_id: int | None = None) -> ResponseReturnValue:
    asset = _load_well(asset_id)
    test = None if test_id is None else _load_test(asset, test_id)
    return edit_page(
        Form(TEST_FIELDS, test or WellTest, initial={} if test else _new_test_values(asset)),
        lambda values: service.save_test(db(), asset, test, values, stamp()),
        url_for(".well", asset_id=asset.id),
        "engineering/wells/test.html",
        asset=asset,
        test=test,
    )


@blueprint.post("/wells/<int:asset_id>/tests/<int:test_id>/remove")
@requires(Role.PLANNER)
def remove_test(asset_id: int, test_id: int) -> ResponseReturnValue:
    service.remove_test(db(), _load_test(_load_well(asset_id), test_id), stamp())
    return redirect(url_for(".well", asset_id=asset_id))


@blueprint.post("/wells/<int:asset_id>/adopt-capacity")
@requires(Role.PLANNER)
def adopt_capacity(asset_id: int) -> ResponseReturnValue:
    with flashing_refusals():
        service.adopt_capacity(db(), _load_well(asset_id), stamp())
        flash(_("The system now has the measured specific capacity."), "success")
    return redirect(url_for(".well", asset_id=asset_id))


def _load_well(asset_id: int) -> Asset:
    """The well. Raises 404 for any other kind of asset."""
    asset = load(Asset, asset_id)
    if asset.type != AssetType.WELL:
        abort(404)
    return asset


def _load_test(asset: Asset, test_id: int) -> WellTest:
    """The test. Raises 404 for a test of another well."""
    test = load(WellTest, test_id)
    if test.asset_id != asset.id:
        abort(404)
    return test


def _new_test_values(asset: Asset) -> Values:
    """A new test starts with today's date, and with the datum of the well's last test."""
    values: Values = {"day": asset.site.today(utc_now())}
    query = select(WellTest).where(WellTest.asset_id == asset.id)
    last = db().exec(query.order_by(col(WellTest.day).desc(), col(WellTest.id).desc())).first()
    if last:
        values |= {"datum": last.datum, "datum_m": last.datum_m}
    return values


def _newest_first(survey: Survey) -> list[WellTest]:
    return list(reversed(survey.tests))


def _test_files(survey: Survey) -> dict[str, str]:
    return offer_export(
        columns.well_test_columns(survey), lambda: _newest_first(survey), of=survey.asset.tag
    )


def _files(
    survey: Survey, outlook: Outlook, limits: list[LimitStatus]
) -> dict[str, dict[str, str]]:
    """The links to the files of each table on a well's page."""
    zone = survey.asset.site.zone
    tag = survey.asset.tag
    return {
        "tests": _test_files(survey),
        "limits": offer_export(columns.limit_columns(zone), lambda: limits, of=tag),
        "duties": offer_export(columns.duty_columns(), lambda: outlook.duties, of=tag),
        "logged": offer_export(columns.logged_columns(zone), lambda: survey.logged, of=tag),
    }
