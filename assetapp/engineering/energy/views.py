from datetime import date
from typing import NamedTuple

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import offer
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import utc_now
from assetapp.engineering.energy import columns, pages, periods, service, wording
from assetapp.engineering.energy.accounts import Account, energy_account
from assetapp.engineering.energy.charts import account_charts
from assetapp.engineering.energy.figures import Figures
from assetapp.engineering.energy.service import BILLS, COSTS, TARIFFS
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset, Site

blueprint = Blueprint("energy", __name__)
_KINDS = (TARIFFS, BILLS, COSTS)


class _PumpMonth(NamedTuple):
    asset: Asset
    month: date
    figures: Figures


@blueprint.get("/energy")
@requires(Role.VIEWER)
def site_account() -> ResponseReturnValue:
    site, sites = pages.asked_site()
    if site is None:
        return render_template("engineering/energy/no_site.html", title=_("Energy"))
    return _account_page(energy_account(db(), site, *pages.asked_period(site), utc_now()), sites)


@blueprint.get("/assets/<int:asset_id>/energy")
@requires(Role.VIEWER)
def pump_account(asset_id: int) -> ResponseReturnValue:
    pump = _load_pump(asset_id)
    return _account_page(energy_account(db(), pump, *pages.asked_period(pump.site), utc_now()), {})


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
    in_words = {_("Periods"): lambda one: "; ".join(map(periods.in_words, one.periods))}
    return render_template(
        "engineering/energy/records.html",
        site=site,
        tariffs=pages.Shelf.of(TARIFFS, site, in_words),
        bills=pages.Shelf.of(BILLS, site),
        costs=pages.Shelf.of(COSTS, site),
        period_words=periods.in_words,
    )


@blueprint.route("/sites/<int:site_id>/energy/<name>/new", methods=["GET", "POST"])
@blueprint.route("/sites/<int:site_id>/energy/<name>/<int:record_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_record(site_id: int, name: str, record_id: int | None = None) -> ResponseReturnValue:
    kind, back = pages.find_kind(_KINDS, name), url_for(".records", site_id=site_id)
    if kind is TARIFFS:
        return _tariff_page(load(Site, site_id), record_id, back)
    return pages.record_page(kind, site_id, record_id, back)


@blueprint.post("/sites/<int:site_id>/energy/<name>/<int:record_id>/remove")
@requires(Role.PLANNER)
def remove_record(site_id: int, name: str, record_id: int) -> ResponseReturnValue:
    back = url_for(".records", site_id=site_id)
    return pages.removal(pages.find_kind(_KINDS, name), site_id, record_id, back)


def _load_pump(asset_id: int) -> Asset:
    asset = load(Asset, asset_id)
    return asset if asset.is_pump else abort(404)


def _tariff_page(site: Site, record_id: int | None, back: str) -> ResponseReturnValue:
    tariff, rows = pages.load_record(TARIFFS, site, record_id), periods.period_rows()
    # A new tariff is mostly the last one with other prices.
    model = tariff or next(iter(TARIFFS.records(db(), site)), None)
    initial = {"price_per_kwh": site.energy_price_per_kwh}
    if model:
        initial = model.model_dump(exclude={"starts_on", "notes"})
        initial |= periods.as_inputs(model.model_dump()["periods"])
    return edit_page(
        Form([*TARIFFS.fields, *(field for row in rows for field in row)], tariff, initial),
        lambda values: TARIFFS.save(db(), site, tariff, periods.gathered(values), stamp()),
        back,
        "engineering/energy/tariff.html",
        main=TARIFFS.fields,
        rows=rows,
        zone=site.time_zone,
        **pages.about(TARIFFS, site, tariff),
    )


def _account_page(account: Account, sites: dict[int, str]) -> ResponseReturnValue:
    site, of = account.site, account.asset.tag if account.asset else account.site.name
    cells = (_PumpMonth(one.asset, *pair) for one in account.pumps for pair in one.by_month.items())
    return render_template(
        "engineering/energy/account.html",
        account=account,
        sites=sites,
        month_files=offer(columns.month_columns(site), lambda: account.months, of=of),
        pump_files=offer(columns.pump_columns(site), lambda: account.pumps, of=of),
        cell_files=offer(columns.pump_month_columns(site), lambda: cells, of=of),
        charts=account_charts(account),
        wording=wording,
    )
