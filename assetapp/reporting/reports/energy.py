"""The energy audit: what each site's pumping takes, why, and what would save most."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from sqlmodel import Session

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Look
from assetapp.core.values import display
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy import wording
from assetapp.engineering.energy.accounts import Account, energy_account
from assetapp.engineering.energy.charts import account_charts
from assetapp.engineering.energy.figures import Figures
from assetapp.engineering.energy.months import past_year
from assetapp.engineering.savings.ranking import savings_of
from assetapp.plant.assets.models import Site
from assetapp.reporting.indicators.selection import today_at
from assetapp.reporting.reports import installations, savings
from assetapp.reporting.reports.scope import Scope


def energy_report(session: Session, scope: Scope, now: datetime, look: Look) -> pdf.Pdf:
    """By default, of this month and the eleven before it."""
    sites = scope.sites(session)
    today = today_at(sites, now)
    first, last = past_year(scope.first, scope.last, today)
    document = pdf.Document(_("Energy audit"), scope.subtitle(sites, first, last, today), look)
    if not sites:
        document.paragraph(_("There are no pumps in the register."))
    for n, site in enumerate(sites):
        if n:
            document.new_page()
        if len(sites) > 1 or scope.asset:  # Or else the subtitle has just named it.
            document.part(site.name)
        _site(document, session, scope, site, (first, last), now)
    return document.finish()


def _site(
    document: pdf.Document,
    session: Session,
    scope: Scope,
    site: Site,
    days: tuple[date, date],
    now: datetime,
) -> None:
    account = energy_account(session, scope.asset or site, *days, now)
    if account.pumps:
        document.tiles(wording.tiles(account))
        document.paragraph(wording.summary(account), bold=True)
        document.paragraph("\n".join(wording.remarks(account)), small=True)
        document.charts(account_charts(account))
    else:
        document.paragraph(_("No pump was in service here in this period."))
    asset_id = scope.asset.id if scope.asset else None
    for found in savings_of(session, now, site_id=site.id, asset_id=asset_id):
        savings.ranked(document, found)
        savings.measured(document, found.ordered)
        savings.assumptions(document, found)
    if account.pumps:
        _accounts(document, account)
    installations.systems(document, session, scope, site, now)
    installations.networks(document, session, scope, site)
    installations.wells(document, session, scope, site, now)
    if scope.asset is None:
        installations.water(document, session, site, days, now)


def _accounts(document: pdf.Document, account: Account) -> None:
    def table(first: str, lines: Sequence[tuple[str, Figures]]) -> None:
        rows: list[list[Any]] = []
        for label, figures in lines:
            pairs = (
                *(wording.pair(figures, name, bare=True) for name in wording.AMOUNTS),
                wording.nameplate(figures, bare=True),
            )
            cells = (document.noted(*pair, right=True) for pair in pairs)
            rows.append(
                [
                    document.noted(label, "" if figures.whole else _("Gaps left")),
                    wording.coverage(figures),
                    *cells,
                ]
            )
        labels = (display.titled(*one[:2]) for one in wording.AMOUNTS.values())
        header = [first, _("Covered"), *labels, display.titled(_("Nameplate"), Dimension.ENERGY)]
        document.table(header, rows, [11, 9.5, 13, 13, 11, 16, 12, 15], figures=range(1, 8))

    if account.asset is None:
        document.heading(_("By pump"))
        table(_("Pump"), [(line.asset.tag, line.figures) for line in account.pumps])
    document.heading(_("By month"))
    table(_("Month"), [(display.day(one.month, "MMM y"), one.figures) for one in account.months])
    currency = account.site.currency
    in_currency = [_("Money is in %(currency)s.", currency=currency)] * bool(currency)
    document.paragraph(" ".join(map(str, [*in_currency, *wording.LEGEND[:2]])), small=True)
    rows = [
        [
            display.day(line.month, "MMM y"),
            amount(line.bill.energy_j, Dimension.ENERGY),
            display.money(line.bill.amount, currency),
            amount(line.share_of_bill, Dimension.SHARE),
            amount(line.bill.peak_w, Dimension.POWER),
            amount(line.peak_w, Dimension.POWER),
        ]
        for line in account.months
        if line.bill
    ]
    if rows:
        document.heading(_("Bills"))
        header = [
            _("Month"),
            _("Billed"),
            _("Paid"),
            _("Pumps' share"),
            _("Billed demand"),
            _("Measured peak"),
        ]
        document.table(header, rows, [1] * 6, figures=range(1, 6))
