"""A site's water page, and the forms for its records."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _, pgettext
from assetapp.core.pages.listing import Columns, field_columns, measured_column, offer_export
from assetapp.core.pages.web import db
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy import pages
from assetapp.engineering.energy.columns import money_title
from assetapp.engineering.water import service, wording
from assetapp.engineering.water.accounts import WaterMonth, use_of, water_account
from assetapp.engineering.water.quality import Quality
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Site

blueprint = Blueprint("water", __name__)


@blueprint.get("/water")
@requires(Role.VIEWER)
def site_account() -> ResponseReturnValue:
    site, sites = pages.asked_site()
    if site is None:
        return render_template("engineering/energy/no_site.html", title=_("Water"))
    first, last = pages.asked_period(site)
    account = water_account(db(), site, first, last, utc_now())
    demand = measured_column(_("In all"), Dimension.FLOW, lambda item: use_of(item).demand_m3_s)
    return render_template(
        "engineering/water/account.html",
        account=account,
        site=site,
        sites=sites,
        month_files=offer_export(_month_columns(site), lambda: account.months, of=site.name),
        analysis_files=offer_export(_analysis_columns(), lambda: account.analyses, of=site.name),
        sources=pages.RecordList.of(service.SOURCES, site),
        uses=pages.RecordList.of(service.USES, site, demand),
        storage=pages.RecordList.of(service.STORAGE, site),
        norms=pages.RecordList.of(service.NORMS, site),
        tariffs=pages.RecordList.of(service.TARIFFS, site),
        service=service,
        wording=wording,
        use_of=use_of,
    )


@blueprint.route("/sites/<int:site_id>/water/<name>/new", methods=["GET", "POST"])
@blueprint.route("/sites/<int:site_id>/water/<name>/<int:record_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_record(site_id: int, name: str, record_id: int | None = None) -> ResponseReturnValue:
    back = url_for(".site_account", site=site_id, _anchor=name)
    return pages.record_page(pages.find_kind(service.KINDS, name), site_id, record_id, back)


@blueprint.post("/sites/<int:site_id>/water/<name>/<int:record_id>/remove")
@requires(Role.PLANNER)
def remove_record(site_id: int, name: str, record_id: int) -> ResponseReturnValue:
    back = url_for(".site_account", site=site_id, _anchor=name)
    return pages.removal(pages.find_kind(service.KINDS, name), site_id, record_id, back)


def _month_columns(site: Site) -> Columns[WaterMonth]:
    def from_bill(name: str) -> Callable[[WaterMonth], float | None]:
        return lambda water_month: getattr(water_month.bill, name) if water_month.bill else None

    return Columns(
        "water-months",
        {
            _("Month"): lambda water_month: f"{water_month.month:%Y-%m}",
            **measured_column(pgettext("water", "Taken"), Dimension.VOLUME, from_bill("taken_m3")),
            **measured_column(_("Used"), Dimension.VOLUME, from_bill("used_m3")),
            **measured_column(_("Used of taken"), Dimension.SHARE, attrgetter("supply_efficiency")),
            **measured_column(
                _("Allowance left"), Dimension.VOLUME, attrgetter("allowance_left_m3")
            ),
            _("An earlier month is missing"): attrgetter("after_gap"),
            money_title(_("Charge"), site): attrgetter("charge"),
            money_title(_("Paid"), site): from_bill("amount"),
        },
    )


def _analysis_columns() -> Columns[Quality]:
    def of_analysis(cell: Callable[[Any], Any]) -> Callable[[Quality], Any]:
        return lambda quality: cell(quality.analysis)

    entered = field_columns(service.ANALYSES.fields)
    return Columns(
        "analyses",
        {
            **{title: of_analysis(cell) for title, cell in entered.items()},
            **measured_column(_("Hardness"), Dimension.CONCENTRATION, attrgetter("hardness_kg_m3")),
            _("Hardness class"): attrgetter("hardness_words"),
            _("Langelier"): attrgetter("langelier"),
            _("Langelier in words"): attrgetter("langelier_words"),
            _("Ryznar"): attrgetter("ryznar"),
            _("Ryznar in words"): attrgetter("ryznar_words"),
            _("Doubts"): lambda quality: " ".join(quality.doubts),
        },
    )
