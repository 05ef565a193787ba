"""The energy accounts, and the pages of a site's tariffs, bills and costs."""

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import offer_export
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Values
from assetapp.core.values.times import utc_now
from assetapp.engineering.energy import columns, pages, periods, service, wording
from assetapp.engineering.energy.accounts import Account, energy_account
from assetapp.engineering.energy.charts import account_charts
from assetapp.engineering.energy.service import BILLS, COSTS, TARIFFS
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset, Site, SiteRecord

blueprint = Blueprint("energy", __name__)
_KINDS = (TARIFFS, BILLS, COSTS)


@blueprint.get("/energy")
@requires(Role.VIEWER)
def site_account() -> ResponseReturnValue:
    site, sites = pages.asked_site()
    if site is None:
        return render_template("engineering/energy/no_site.html", title=_("Energy"))
    first, last = pages.asked_period(site)
    return _account_page(energy_account(db(), site, first, last, utc_now()), sites)


@blueprint.get("/assets/<int:asset_id>/energy")
@requires(Role.VIEWER)
def pump_account(asset_id: int) -> ResponseReturnValue:
    pump = _load_pump(asset_id)
    first, last = pages.asked_period(pump.site)
    return _account_page(energy_account(db(), pump, first, last, utc_now()), sites={})


@blueprint.route("/assets/<int:asset_id>/energy/use", methods=["GET", "POST"])
@requires(Role.PLANNER)
def state_use(asset_id: int) -> ResponseReturnValue:
    pump = _load_pump(asset_id)
    return edit_page(
        Form(service.STATED_USE, service.stated_use(db(), pump)),
        lambda values: service.state_use(db(), pump, values, stamp()),
        url_for(".pump_account", asset_id=pump.id),
        title=_("Stated use"),
        subtitle=pump.label,
        intro=_(
            "For estimating the months in which neither an hour counter nor a sensor shows how "
            "long the pump ran. It applies to past months too, and changes no measured figure."
        ),
    )


@blueprint.get("/sites/<int:site_id>/energy")
@requires(Role.VIEWER)
def records(site_id: int) -> ResponseReturnValue:
    site = load(Site, site_id)
    periods_column = {_("Periods"): lambda tariff: "; ".join(map(periods.in_words, tariff.periods))}
    return render_template(
        "engineering/energy/records.html",
        site=site,
        tariffs=pages.RecordList.of(TARIFFS, site, periods_column),
        bills=pages.RecordList.of(BILLS, site),
        costs=pages.RecordList.of(COSTS, site),
        period_words=periods.in_words,
    )


@blueprint.route("/sites/<int:site_id>/energy/<name>/new", methods=["GET", "POST"])
@blueprint.route("/sites/<int:site_id>/energy/<name>/<int:record_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_record(site_id: int, name: str, record_id: int | None = None) -> ResponseReturnValue:
    kind = pages.find_kind(_KINDS, name)
    back = url_for(".records", site_id=site_id)
    if kind is TARIFFS:
        return _tariff_page(load(Site, site_id), record_id, back)
    return pages.record_page(kind, site_id, record_id, back)


@blueprint.post("/sites/<int:site_id>/energy/<name>/<int:record_id>/remove")
@requires(Role.PLANNER)
def remove_record(site_id: int, name: str, record_id: int) -> ResponseReturnValue:
    back = url_for(".records", site_id=site_id)
    return pages.removal(pages.find_kind(_KINDS, name), site_id, record_id, back)


def _load_pump(asset_id: int) -> Asset:
    """The pump. Raises 404 for any other kind of asset."""
    asset = load(Asset, asset_id)
    if not asset.is_pump:
        abort(404)
    return asset


def _tariff_page(site: Site, record_id: int | None, back: str) -> ResponseReturnValue:
    tariff = pages.load_record(TARIFFS, site, record_id)
    rows = periods.period_rows()
    fields = list(TARIFFS.fields)
    for row in rows:
        fields.extend(row)
    return edit_page(
        Form(fields, tariff, _initial_tariff_values(site, tariff)),
        lambda values: TARIFFS.save(db(), site, tariff, periods.from_inputs(values), stamp()),
        back,
        "engineering/energy/tariff.html",
        main_fields=TARIFFS.fields,
        rows=rows,
        zone=site.time_zone,
        **pages.form_heading(TARIFFS, site, tariff),
    )


def _initial_tariff_values(site: Site, tariff: SiteRecord | None) -> Values:
    """What the form starts with. A new tariff is mostly the latest one with other prices."""
    if tariff is None:
        tariffs = TARIFFS.records(db(), site)
        if not tariffs:
            return {"price_per_kwh": site.energy_price_per_kwh}
        tariff = tariffs[0]
    values = tariff.model_dump(exclude={"starts_on", "notes"})
    return values | periods.as_inputs(values["periods"])


def _account_page(account: Account, sites: dict[int, str]) -> ResponseReturnValue:
    site = account.site
    subject = account.asset.tag if account.asset else site.name
    return render_template(
        "engineering/energy/account.html",
        account=account,
        sites=sites,
        month_files=offer_export(columns.month_columns(site), lambda: account.months, of=subject),
        pump_files=offer_export(columns.pump_columns(site), lambda: account.pumps, of=subject),
        pump_month_files=offer_export(
            columns.pump_month_columns(site), lambda: columns.pump_months(account), of=subject
        ),
        charts=account_charts(account),
        wording=wording,
    )
