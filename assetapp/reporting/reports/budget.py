"""The labour, parts and money that the work ahead will take."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlmodel import Session, col, select

from assetapp.condition.health.predicted import PredictedWork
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

# Seconds of work, by the first day of the column. None is the column of overdue or undated work.
_WorkByColumn = dict[date | None, float]


@dataclass(frozen=True)
class PartNeed:
    """How much of a part the work at a site needs. The price is that of the site's stores."""

    site: Site
    part: Part
    quantity: float
    in_stock: float
    unit_cost: float | None

    @property
    def cost(self) -> float | None:
        return None if self.unit_cost is None else self.quantity * self.unit_cost


class SiteBudget(NamedTuple):
    """A quarter's spending at a site, in its currency. None is unknown."""

    site: Site
    labour: float | None
    parts: float | None
    investments: float | None
    breakdowns: float | None


def part_needs(session: Session, work: Sequence[Work]) -> list[PartNeed]:
    """The parts that the work lists, added up for each site."""
    sites = {job.asset.site_id: job.asset.site for job in work}
    quantities: dict[tuple[int, int], float] = defaultdict(float)
    for job in work:
        for planned in job.source.planned_parts:
            quantities[job.asset.site_id, planned["part_id"]] += planned["quantity"]

    part_ids = sorted({part_id for _site_id, part_id in quantities})
    query = select(Part).where(col(Part.id).in_(part_ids))
    parts = {part.id: part for part in session.exec(query)}
    stocks = stocks_of(session, part_ids)
    needs = []
    for (site_id, part_id), quantity in quantities.items():
        at_site = [stock for stock in stocks[part_id] if stock.store.site_id == site_id]
        prices = [stock.unit_cost for stock in at_site if stock.unit_cost is not None]
        need = PartNeed(
            site=sites[site_id],
            part=parts[part_id],
            quantity=quantity,
            in_stock=sum(stock.quantity for stock in at_site),
            unit_cost=max(prices, default=None),
        )
        needs.append(need)
    return sorted(needs, key=lambda need: (need.site.name, need.part.number))


def site_budget(
    site: Site,
    work: Sequence[Work],
    needs: Sequence[PartNeed],
    predicted: Sequence[PredictedWork],
    past_year: Period,
) -> SiteBudget:
    """What a quarter's work will cost at a site. Breakdowns are a quarter of the past year's."""
    work_at_site = [job for job in work if job.asset.site is site]
    work_s = sum(job.source.estimated_s or 0 for job in work_at_site)
    labour = None
    if work_s and site.labour_rate_per_h is not None:
        labour = work_s / 3600 * site.labour_rate_per_h

    order_ids = {job.order.id for job in work_at_site if job.order}
    investments = [
        measure.promise.investment
        for measure in past_year.ledger.measures
        if measure.order.id in order_ids
    ]
    investments += [job.cost for job in predicted if job.asset.site is site]

    yearly_repairs = sum_of_known(
        past_year.cost_of(order)
        for order in past_year.closed
        if order.type == OrderType.CORRECTIVE and order.asset.site is site
    )
    return SiteBudget(
        site,
        labour=labour,
        parts=sum_of_known(need.cost for need in needs if need.site is site),
        investments=sum_of_known(investments),
        breakdowns=None if yearly_repairs is None else yearly_repairs / 4,
    )


def workload(document: pdf.Document, work: Sequence[Work], titles: dict[date, str]) -> None:
    """Print the hours by trade. `titles` holds each column's title, by its first day.

    Work that is due before the first of those days, or has no date, has a column of its own.
    """
    by_trade: dict[str, _WorkByColumn] = defaultdict(lambda: defaultdict(float))
    for job in work:
        trade = job.source.trade.lower() or _("No trade")
        column = max((start for start in titles if job.due and start <= job.due), default=None)
        by_trade[trade][column] += job.source.estimated_s or 0

    columns = [None, *titles]
    rows = [[trade, *_hours_cells([by_trade[trade]], columns)] for trade in sorted(by_trade)]
    if len(rows) > 1:
        rows.append([_("Total"), *_hours_cells(list(by_trade.values()), columns)])
    header = [_("Hours by trade"), _("Overdue or undated"), *titles.values(), _("Total")]
    figure_columns = range(1, len(header))
    shares = [2] + [1] * len(figure_columns)
    document.table(header, rows, shares, empty=_("No work is due."), figures=figure_columns)

    unestimated = [job for job in work if not job.source.estimated_s]
    if unestimated:
        note = ngettext(
            "%(num)s job has no estimate of hours.",
            "%(num)s jobs have no estimate of hours.",
            len(unestimated),
        )
        document.paragraph(note, small=True)


def _hours_cells(trades: Sequence[_WorkByColumn], columns: Iterable[date | None]) -> list[str]:
    """The hours of these trades together in each column, and then their total."""
    times_s = []
    for column in columns:
        times_s.append(sum(trade[column] for trade in trades))
    times_s.append(sum(times_s))
    return [
        display.amount(time_s, Dimension.DURATION, as_typed=True, bare=True) if time_s else ""
        for time_s in times_s
    ]


def parts_table(document: pdf.Document, needs: Sequence[PartNeed]) -> None:
    rows = []
    for need in needs:
        part = need.part
        shortfall = need.quantity - need.in_stock
        rows.append(
            [
                part.label,
                need.site.name,
                part.count(need.quantity),
                part.count(need.in_stock),
                part.count(shortfall) if shortfall > 0 else "",
                money(need.cost, need.site.currency),
            ]
        )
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


def budget_table(document: pdf.Document, budgets: Sequence[SiteBudget]) -> None:
    rows = []
    for budget in budgets:
        amounts = [budget.labour, budget.parts, budget.investments, budget.breakdowns]
        amounts.append(sum_of_known(amounts))
        name = document.noted(budget.site.name, budget.site.currency)
        rows.append([name, *(money(amount, "") for amount in amounts)])
    header = [
        _("Budget"),
        _("Labour"),
        _("Parts"),
        _("Overhauls and measures"),
        _("Breakdowns"),
        _("Total"),
    ]
    document.table(header, rows, [1.4, 1, 1, 1, 1, 1], figures=range(1, 6))
    explanation = _(
        "Labour is at each site's rate, and parts at its stores' prices, in stock or not. "
        "Breakdowns are a quarter of the last year's corrective cost. A dash, and any work with "
        "no hours or price, adds nothing to the total."
    )
    document.paragraph(explanation if rows else "", small=True)
