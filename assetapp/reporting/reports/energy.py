"""The energy audit: what each site's pumping takes, why, and what would save most."""

from collections.abc import Sequence
from datetime import date, datetime

from sqlmodel import Session

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Letterhead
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


def energy_report(session: Session, scope: Scope, now: datetime, look: Letterhead) -> pdf.Pdf:
    """The energy audit. By default it covers this month and the eleven before it."""
    sites = scope.sites(session)
    today = today_at(sites, now)
    first, last = past_year(scope.first, scope.last, today)
    document = pdf.Document(_("Energy audit"), scope.subtitle(sites, first, last, today), look)
    if not sites:
        document.paragraph(_("There are no pumps in the register."))
    subtitle_names_site = len(sites) == 1 and scope.asset is None
    for index, site in enumerate(sites):
        if index > 0:
            document.new_page()
        if not subtitle_names_site:
            document.part(site.name)
        _site(document, session, scope, site, first=first, last=last, now=now)
    return document.finish()


def _site(
    document: pdf.Document,
    session: Session,
    scope: Scope,
    site: Site,
    *,
    first: date,
    last: date,
    now: datetime,
) -> None:
    account = energy_account(session, scope.asset or site, first, last, now)
    _summary(document, account)
    asset_id = scope.asset.id if scope.asset else None
    for site_savings in savings_of(session, now, site_id=site.id, asset_id=asset_id):
        savings.ranked(document, site_savings)
        savings.measured(document, site_savings.ordered)
        savings.assumptions(document, site_savings)
    if account.pumps:
        _accounts(document, account)
        _bills(document, account)
    installations.systems(document, session, scope, site, now)
    installations.networks(document, session, scope, site)
    installations.wells(document, session, scope, site, now)
    if scope.asset is None:
        installations.water(document, session, site, first=first, last=last, now=now)


def _summary(document: pdf.Document, account: Account) -> None:
    if not account.pumps:
        document.paragraph(_("No pump was in service here in this period."))
        return
    document.tiles(wording.tiles(account))
    document.paragraph(wording.summary(account), bold=True)
    document.paragraph("\n".join(wording.remarks(account)), small=True)
    document.charts(account_charts(account))


def _accounts(document: pdf.Document, account: Account) -> None:
    """Print the figures by pump and by month, with their legend."""
    if account.asset is None:
        document.heading(_("By pump"))
        by_pump = [(line.asset.tag, line.figures) for line in account.pumps]
        _figures_table(document, _("Pump"), by_pump)
    document.heading(_("By month"))
    by_month = [(display.day(line.month, "MMM y"), line.figures) for line in account.months]
    _figures_table(document, _("Month"), by_month)

    about_estimates, about_nameplate, *_others = wording.LEGEND
    legend = [str(about_estimates), str(about_nameplate)]
    if account.site.currency:
        legend.insert(0, _("Money is in %(currency)s.", currency=account.site.currency))
    document.paragraph(" ".join(legend), small=True)


def _figures_table(
    document: pdf.Document, first_title: str, lines: Sequence[tuple[str, Figures]]
) -> None:
    rows = []
    for label, figures in lines:
        name = document.noted(label, "" if figures.whole else _("Gaps left"))
        noted_figures = [wording.pair(figures, key, bare=True) for key in wording.AMOUNTS]
        noted_figures.append(wording.nameplate(figures, bare=True))
        cells = [document.noted(figure, note, right=True) for figure, note in noted_figures]
        rows.append([name, wording.coverage(figures), *cells])
    titles = [
        display.titled(label, dimension) for label, dimension, _marks in wording.AMOUNTS.values()
    ]
    header = [first_title, _("Covered"), *titles, display.titled(_("Nameplate"), Dimension.ENERGY)]
    document.table(header, rows, [11, 9.5, 13, 13, 11, 16, 12, 15], figures=range(1, 8))


def _bills(document: pdf.Document, account: Account) -> None:
    rows = [
        [
            display.day(line.month, "MMM y"),
            amount(line.bill.energy_j, Dimension.ENERGY),
            display.money(line.bill.amount, account.site.currency),
            amount(line.share_of_bill, Dimension.SHARE),
            amount(line.bill.peak_w, Dimension.POWER),
            amount(line.peak_w, Dimension.POWER),
        ]
        for line in account.months
        if line.bill
    ]
    if not rows:
        return
    document.heading(_("Bills"))
    header = [
        _("Month"),
        _("Billed"),
        _("Paid"),
        _("Pumps' share"),
        _("Billed demand"),
        _("Measured peak"),
    ]
    document.table(header, rows, [1] * len(header), figures=range(1, 6))
