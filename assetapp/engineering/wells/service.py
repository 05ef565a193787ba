"""Keeping a well's data and tests, and its alerts in step with them."""

from datetime import datetime

from sqlmodel import Session, select

from analytics.condition.findings import AlertKind
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.engineering.wells.limits import limit_statuses
from assetapp.engineering.wells.models import Well, WellCheck, WellTest
from assetapp.engineering.wells.outlook import Outlook
from assetapp.engineering.wells.status import LimitStatus
from assetapp.engineering.wells.survey import Survey, well_of
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.assets.models import Asset, AssetType


def save_well(session: Session, asset: Asset, values: Values, stamp: Stamp) -> Well:
    """Store a well's data, and judge its limits again."""
    with writing(session):
        _require_well(asset)
        well = well_of(session, asset)
        audit.save(session, well, values, stamp)
        _check_well(well)
        update_status(session, asset, stamp.at)
    return well


def save_test(
    session: Session, asset: Asset, test: WellTest | None, values: Values, stamp: Stamp
) -> WellTest:
    """Add or change a test, and judge the well's limits again."""
    with writing(session):
        _require_well(asset)
        if asset.retired and test is None:
            raise RefusedError(_("%(tag)s is retired.", tag=asset.tag))
        test = test or WellTest(asset_id=asset.id, day=values["day"])
        audit.save(session, test, values, stamp)
        if test.day > asset.site.today(stamp.at):
            raise RefusedError(_("That day has not come yet."), "day")
        _check_depths(test, well_of(session, asset))
        _check_against_its_day(session, test)
        update_status(session, asset, stamp.at)
    return test


def remove_test(session: Session, test: WellTest, stamp: Stamp) -> None:
    """Remove a test, and judge the well's limits again."""
    with writing(session):
        asset = session.get_one(Asset, test.asset_id)
        audit.remove(session, test, stamp)
        update_status(session, asset, stamp.at)


def adopt_capacity(session: Session, asset: Asset, stamp: Stamp) -> None:
    """Give the pump's system the specific capacity that was last measured."""
    with writing(session):
        outlook = Outlook.load(session, Survey.load(session, asset, stamp.at))
        measured = outlook.survey.capacity
        if measured is None:
            raise RefusedError(_("No specific capacity has been measured."))
        if not (outlook.layout and outlook.owns_system):
            raise RefusedError(_("The pump has no system that draws on this well alone."))
        values = {"specific_capacity_m2_s": measured.specific_capacity_m2_s}
        audit.save(session, outlook.layout.record, values, stamp)


def update_status(session: Session, asset: Asset, now: datetime) -> None:
    """Bring the well's alerts and listed figures up to its tests and its pump's stored days."""
    with writing(session):
        survey = Survey.load(session, asset, now)
        statuses = [] if asset.retired else limit_statuses(session, survey)
        _update_alerts(session, survey, statuses, now)
        _update_listed_figures(session, survey, statuses)


def _update_alerts(
    session: Session, survey: Survey, statuses: list[LimitStatus], now: datetime
) -> None:
    well_id = survey.asset.id
    pump_id = survey.pump_asset.id if survey.pump_asset else well_id
    statements = {}
    for status in statuses:
        statement = status.statement(survey.path)
        if statement:
            asset_id = well_id if status.of_the_well else pump_id
            statements[asset_id, status.limit.value] = statement
    keep_stated(session, AlertKind.OPERATING_LIMIT, {well_id, pump_id}, statements, now)


def _update_listed_figures(session: Session, survey: Survey, statuses: list[LimitStatus]) -> None:
    check = session.get(WellCheck, survey.asset.id) or WellCheck(asset_id=survey.asset.id)
    check.static_m = survey.static.value if survey.static else None
    check.pumping_m = survey.pumping.pumping_m if survey.pumping else None
    check.drawdown_m = survey.drawdown.drawdown_m if survey.drawdown else None
    capacity = survey.capacity
    check.specific_capacity_m2_s = capacity.specific_capacity_m2_s if capacity else None
    check.submergence_m = survey.submergence_m
    check.broken = len([status for status in statuses if status.broken])
    check.watched = len([status for status in statuses if not status.lacks])
    session.add(check)


def _require_well(asset: Asset) -> None:
    if asset.type != AssetType.WELL:
        raise RefusedError(_("%(tag)s is not a well.", tag=asset.tag))


def _check_well(well: Well) -> None:
    for name in ("setting_m", "top_flange_m"):
        if well.depth_m and (getattr(well, name) or 0) > well.depth_m:
            raise _below_the_bottom(well, name)
    if well.setting_m and (well.top_flange_m or 0) > well.setting_m:
        message = _("The top flange is above the first impeller, so its depth is the smaller.")
        raise RefusedError(message, "top_flange_m")


def _check_depths(test: WellTest, well: Well) -> None:
    if all(value is None for value in _measurements(test)):
        raise RefusedError(_("Give a depth, a flow, the sand or the insulation."), "static_m")
    for name in ("static_m", "pumping_m"):
        if well.depth_m and (getattr(test, name) or 0) - test.datum_m > well.depth_m:
            raise _below_the_bottom(well, name)


def _check_against_its_day(session: Session, test: WellTest) -> None:
    """Refuse a repeat of one of the day's tests, or a pumping level above the day's static one."""
    query = select(WellTest).where(WellTest.asset_id == test.asset_id, WellTest.day == test.day)
    others = [other for other in session.exec(query) if other is not test]
    if any(_measurements(other) == _measurements(test) for other in others):
        raise RefusedError(_("That test is already recorded."))

    # The static level is the test's own, or else the last that the day's other tests give.
    static_m = None
    for source in (*others, test):
        if source.static_depth_m is not None:
            static_m = source.static_depth_m
    pumping_m = test.pumping_depth_m
    if pumping_m is not None and static_m is not None and pumping_m < static_m:
        message = _("Pumping lowers the water, so this depth cannot be less than the static one.")
        raise RefusedError(message, "pumping_m")


def _measurements(test: WellTest) -> list[float | None]:
    return [test.static_m, test.pumping_m, test.flow_m3_s, test.sand_kg_m3, test.insulation_ohm]


def _below_the_bottom(well: Well, field: str) -> RefusedError:
    depth = display.amount(well.depth_m, Dimension.HEIGHT, as_typed=True)
    message = _("That is below the bottom of the well, at %(depth)s.", depth=depth)
    return RefusedError(message, field)
