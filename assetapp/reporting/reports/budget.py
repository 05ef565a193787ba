"""The labour, parts and money that the work ahead will take."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlmodel import Session, col, select

from assetapp.condition.health.predicted import Predicted
from assetapp.core.language.i18n import _, ngettext, pgettext
from assetapp.core.printing import pdf
from assetapp.core.values import display
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.figures import sum_of_known
from assetapp.engineering.savings.wording import money
from assetapp.maintenance.parts.models import Part
from assetapp.maintenance.parts.service import stocks_of
from assetapp.maintenance.plans.schedule import Work
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.plant.assets.models import Site
from assetapp.reporting.indicators.period import Period


@dataclass(frozen=True)
class Need:
    """A part at a site. The price is that of the site's stores."""

    site: Site
    part: Part
    quantity: float
    in_stock: float
    unit_cost: float | None

    @property
    def cost(self) -> float | None:
        return None if self.unit_cost is None else self.quantity * self.unit_cost


def needs_of(session: Session, work: Sequence[Work]) -> list[Need]:
    sites, wanted = {}, defaultdict[tuple[int, int], float](float)
    for one in work:
        sites[one.asset.site_id] = one.asset.site
        for need in one.source.planned_parts:
            wanted[one.asset.site_id, need["part_id"]] += need["quantity"]
    ids = sorted({part_id for _site_id, part_id in wanted})
    parts = {part.id: part for part in session.exec(select(Part).where(col(Part.id).in_(ids)))}
    stocks, found = stocks_of(session, ids), []
    for (site_id, part_id), quantity in wanted.items():
        own = [one for one in stocks[part_id] if one.store.site_id == site_id]
        price = max((one.unit_cost for one in own if one.unit_cost is not None), default=None)
        held = sum(one.quantity for one in own)
        found.append(Need(sites[site_id], parts[part_id], quantity, held, price))
    return sorted(found, key=lambda need: (need.site.name, need.part.number))


def workload(document: pdf.Document, work: Sequence[Work], starts: dict[date, str]) -> None:
    """Hours by trade, in columns that begin on those days. Earlier work has a column too."""
    hours_s: dict[str, dict[date | None, float]] = defaultdict(lambda: defaultdict(float))
    for one in work:
        start = max((day for day in starts if one.due and day <= one.due), default=None)
        hours_s[one.source.trade.lower() or _("No trade")][start] += one.source.estimated_s or 0

    def cells(rows: Sequence[dict[date | None, float]]) -> list[str]:
        each = [sum(row[start] for row in rows) for start in (None, *starts)]
        shown = (
            display.amount(s, Dimension.DURATION, as_typed=True, bare=True) if s else ""
            for s in (*each, sum(each))
        )
        return list(shown)

    rows = [[trade, *cells([row])] for trade, row in sorted(hours_s.items())]
    rows += [[_("Total"), *cells([*hours_s.values()])]] * (len(rows) > 1)
    header = [_("Hours by trade"), _("Overdue or undated"), *starts.values(), _("Total")]
    columns = range(1, len(header))
    document.table(
        header, rows, [2, *[1] * len(columns)], empty=_("No work is due."), figures=columns
    )
    if count := sum(not one.source.estimated_s for one in work):
        said = ngettext(
            "%(num)s job has no estimate of hours.",
            "%(num)s jobs have no estimate of hours.",
            count,
        )
        document.paragraph(said, small=True)


def parts(document: pdf.Document, needs: Sequence[Need]) -> None:
    rows = [
        [
            one.part.label,
            one.site.name,
            one.part.count(one.quantity),
            one.part.count(one.in_stock),
            one.part.count(one.quantity - one.in_stock) if one.quantity > one.in_stock else "",
            money(one.cost, one.site.currency),
        ]
        for one in needs
    ]
    header = [
        _("Part"),
        _("Site"),
        pgettext("quantity", "Needed"),
        _("In stock"),
        _("To buy"),
        _("Cost"),
    ]
    empty = _("The work lists no parts.")
    document.table(header, rows, [30, 20, 11, 11, 11, 17], empty=empty, figures=range(2, 6))


def amounts(
    site: Site, work: Sequence[Work], needs: Sequence[Need], more: Sequence[Predicted], year: Period
) -> list[float | None]:
    """A quarter's labour, parts, investments and breakdowns. None is unknown."""
    work_s = sum(one.source.estimated_s or 0 for one in work if one.asset.site is site)
    rate = site.labour_rate_per_h
    repairs = sum_of_known(
        year.cost_of(order)
        for order in year.closed
        if order.type == OrderType.CORRECTIVE and order.asset.site is site
    )
    orders = {one.order.id for one in work if one.order and one.asset.site is site}
    invested = (one.promise.investment for one in year.ledger.measures if one.order.id in orders)
    return [
        work_s / 3600 * rate if work_s and rate is not None else None,
        sum_of_known(need.cost for need in needs if need.site is site),
        sum_of_known([*invested, *(one.cost for one in more if one.asset.site is site)]),
        repairs and repairs / 4,
    ]


def budget(document: pdf.Document, by_site: Sequence[tuple[Site, list[float | None]]]) -> None:
    rows = [
        [
            document.noted(site.name, site.currency),
            *(money(one, "") for one in (*each, sum_of_known(each))),
        ]
        for site, each in by_site
    ]
    titles = [_("Labour"), _("Parts"), _("Overhauls and measures"), _("Breakdowns"), _("Total")]
    document.table([_("Budget"), *titles], rows, [1.4, *[1] * 5], figures=range(1, 6))
    said = _(
        "Labour is at each site's rate, and parts at its stores' prices, in stock or not. "
        "Breakdowns are a quarter of the last year's corrective cost. A dash, and any work with "
        "no hours or price, adds nothing to the total."
    )
    document.paragraph(said if rows else "", small=True)
