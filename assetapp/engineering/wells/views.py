from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.hydraulics.well_limits import SANDY_YIELD_SHARE
from analytics.hydraulics.wells import Levels, pumping_flow_m3_s
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _, pgettext
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing, described, measured, offer
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import from_ms, utc_now
from assetapp.core.values.units import Dimension
from assetapp.engineering.wells import charts, figures, service
from assetapp.engineering.wells.fields import INSULATION, TEST_FIELDS, WELL_FIELDS, WELL_SECTIONS
from assetapp.engineering.wells.limits import Standing, standings
from assetapp.engineering.wells.models import WellCheck, WellTest
from assetapp.engineering.wells.outlook import Outlook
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

    cells: dict[str, Callable[[Asset], Any]] = {
        _("Well"): lambda one: one.tag,
        _("Name"): lambda one: one.name,
        _("Site"): lambda one: one.site.name,
        **_level_columns(check_of),
        **measured(_("Submergence"), Dimension.HEIGHT, lambda one: check_of(one).submergence_m),
        _("Limits watched"): lambda one: check_of(one).watched,
        _("Limits broken"): lambda one: check_of(one).broken,
    }
    listing = Listing(
        select(Asset).outerjoin(WellCheck).where(Asset.type == AssetType.WELL),
        search=[col(Asset.tag), col(Asset.name)],
        filters=[Filter.on("site", _("Site"), Asset.site_id, site_names(db()))],
        sorts={"tag": Asset.tag, "drawdown": WellCheck.drawdown_m, "broken": WellCheck.broken},
        default_sort="tag",
        export=Columns("wells", cells),
    )
    return render_template("engineering/wells/list.html", listing=listing, check_of=check_of)


@blueprint.get("/wells/<int:asset_id>")
@requires(Role.VIEWER)
def well(asset_id: int) -> ResponseReturnValue:
    survey = Survey.load(db(), _load_well(asset_id), utc_now())
    outlook, limits, data = Outlook.load(db(), survey), standings(db(), survey), survey.well
    volume_m3 = data.daily_volume_m3
    return render_template(
        "engineering/wells/well.html",
        files=_files(survey, outlook, limits),
        survey=survey,
        outlook=outlook,
        tiles=figures.tiles(survey),
        price=energy_price(db(), survey.asset.site, utc_now()),
        limits=limits,
        tests=survey.tests[::-1][:_TESTS_SHOWN],
        section=charts.section_of(survey),
        history_charts=charts.history_charts(survey),
        duty_charts=charts.duty_charts(outlook),
        needed_m3_s=volume_m3 and pumping_flow_m3_s(volume_m3, data.daily_pumping_s),
        sandy_m3_s=data.yield_m3_s and SANDY_YIELD_SHARE * data.yield_m3_s,
        day_of=lambda time_ms: survey.asset.site.today(from_ms(time_ms)),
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
        tests=survey.tests[::-1],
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
    query = select(WellTest).where(WellTest.asset_id == asset.id)
    last = db().exec(query.order_by(col(WellTest.day).desc(), col(WellTest.id).desc())).first()
    usual = {"datum": last.datum, "datum_m": last.datum_m} if last else {}
    initial = {} if test else {"day": asset.site.today(utc_now()), **usual}
    return edit_page(
        Form(TEST_FIELDS, test or WellTest, initial),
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
    asset = load(Asset, asset_id)
    return asset if asset.type == AssetType.WELL else abort(404)


def _load_test(asset: Asset, test_id: int) -> WellTest:
    test = load(WellTest, test_id)
    return test if test.asset_id == asset.id else abort(404)


def _level_columns(levels: Callable[[Any], Levels | WellCheck]) -> dict[str, Callable[[Any], Any]]:
    return {
        **measured(_("Static level"), Dimension.HEIGHT, lambda one: levels(one).static_m),
        **measured(_("Pumping level"), Dimension.HEIGHT, lambda one: levels(one).pumping_m),
        **measured(_("Drawdown"), Dimension.HEIGHT, lambda one: levels(one).drawdown_m),
        **measured(
            _("Specific capacity"),
            Dimension.SPECIFIC_CAPACITY,
            lambda one: levels(one).specific_capacity_m2_s,
        ),
    }


def _test_files(survey: Survey) -> dict[str, str]:
    unit = INSULATION.unit
    cells: dict[str, Callable[[Any], Any]] = {
        **described(field for field in TEST_FIELDS if field is not INSULATION),
        f"{INSULATION.label} [{unit.symbol}]": lambda test: (
            test.insulation_ohm and unit.from_si(test.insulation_ohm)
        ),
        **_level_columns(lambda test: survey.test_levels[test.id]),
    }
    return offer(Columns("well-tests", cells), lambda: survey.tests[::-1], of=survey.asset.tag)


def _files(survey: Survey, outlook: Outlook, limits: list[Standing]) -> dict[str, dict[str, str]]:
    zone, tag, height = survey.asset.site.zone, survey.asset.tag, Dimension.HEIGHT
    of_limit: dict[str, Callable[[Standing], Any]] = {
        _("Limit"): lambda one: str(one.label),
        _("State"): lambda one: one.state,
        _("Allowed"): lambda one: one.allowed_text,
        _("Seen"): lambda one: one.seen_text,
        _("When"): lambda one: one.seen and on_clock(from_ms(one.seen.time_ms), zone),
        _("Lacks"): lambda one: one.lacks,
    }
    of_duty: dict[str, Callable[[Any], Any]] = {
        _("From"): lambda one: one.label,
        **measured(_("Static level"), height, lambda one: one.static_m),
        **measured(_("Flow"), Dimension.FLOW, lambda one: one.flow_m3_s),
        **measured(_("Head"), height, lambda one: one.head_m),
        **measured(_("Drawdown"), height, lambda one: one.drawdown_m),
        **measured(_("Submergence"), height, lambda one: one.submergence_m),
        _("Note"): lambda one: str(STATES.get(one.state, "")),
    }
    of_day: dict[str, Callable[[Any], Any]] = {
        pgettext("instant", "Time"): lambda one: on_clock(from_ms(one.time_ms), zone),
        **measured(_("Flow"), Dimension.FLOW, lambda one: one.flow_m3_s),
        **_level_columns(lambda one: one),
    }
    return {
        "tests": _test_files(survey),
        "limits": offer(Columns("well-limits", of_limit), lambda: limits, of=tag),
        "duties": offer(Columns("well-duty", of_duty), lambda: outlook.duties, of=tag),
        "logged": offer(Columns("well-levels", of_day), lambda: survey.logged, of=tag),
    }
