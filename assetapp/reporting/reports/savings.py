"""Savings in reports: those on offer, and those that were measured."""

from collections import defaultdict
from collections.abc import Sequence

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.engineering.savings import wording
from assetapp.engineering.savings.promises import OrderedMeasure
from assetapp.engineering.savings.ranking import Measure, SiteSavings


def ranked(
    document: pdf.Document,
    savings: SiteSavings,
    *,
    best_only: bool = False,
    name_site: bool = False,
) -> None:
    """Print a site's measures by their worth: all of them, or only each pump's best."""
    currency = savings.prices.currency
    title = _("Savings")
    if name_site:
        title += f" · {savings.site.name}"
    sentences = []
    if total := savings.total("money_per_year"):
        sentences.append(
            _(
                "As things stand today, each pump's best measure adds up to %(total)s a year.",
                total=wording.money(total, currency),
            )
        )
        if not best_only:
            sentences.append(_("Alternatives are not added to that."))
    document.heading(title, " ".join(sentences))

    measures = savings.counted if best_only else savings.ranked
    header = [
        _("Measure"),
        _("Saving a year"),
        _("Investment"),
        _("Payback"),
        _("NPV"),
        _("Life-cycle cost"),
    ]
    rows = [_measure_row(document, measure, savings.counts(measure)) for measure in measures]
    empty = _("No saving has been found.")
    document.table(header, rows, [36, 14, 14, 10, 13, 13], empty=empty, figures=range(1, 6))
    if rows and currency:
        document.paragraph(_("Money is in %(currency)s.", currency=currency), small=True)


def _measure_row(document: pdf.Document, measure: Measure, is_counted: bool) -> list[object]:
    appraisal = measure.appraisal
    title = f"{measure.asset.tag} · {measure.title}"
    if not is_counted:
        title += f" ({_('Alternative')})"
    action = measure.action if appraisal else f"{measure.action} {measure.verdict}"
    break_even = ""
    if appraisal and appraisal.saving > 0 and measure.investment is None:
        break_even = _("pays if under %(most)s", most=wording.money(appraisal.break_even, ""))
    share = wording.percent(measure.share)
    return [
        document.noted(title, action, bold=is_counted),
        document.noted(wording.money(measure.money_per_year, ""), share, right=True),
        document.noted(wording.money(measure.investment, ""), break_even, right=True),
        wording.years(appraisal.payback_years if appraisal else None),
        wording.money(appraisal.npv if appraisal else None, ""),
        wording.money(appraisal.life_cycle_cost if appraisal else None, ""),
    ]


def measured(document: pdf.Document, measures: Sequence[OrderedMeasure]) -> None:
    """Print what each ordered measure promised, beside what the readings then showed."""
    if not measures:
        return
    rows = []
    for measure in measures:
        title = f"{measure.order.asset.tag} · {wording.KINDS[measure.promise.kind]}"
        name = document.noted(title, measure.order.number)
        rows.append([name, wording.promised(measure), wording.measured(measure)])
    document.heading(_("Promised and measured"))
    document.table([_("Measure"), _("Promised"), _("Measured")], rows, [1, 1, 1])


def assumptions(document: pdf.Document, savings: SiteSavings) -> None:
    """Print what each pump's best measure assumes, and what data its other measures lack."""
    rows = []
    for pump in savings.pumps:
        assumed = ""
        if pump.best:
            assumed = f"{pump.best.title}: {' '.join(pump.best.assumptions)}"
        titles_by_need = defaultdict(list)
        for measure in pump.unassessed:
            titles_by_need[measure.action].append(measure.title)
        needs = [f"{', '.join(titles)}: {need}" for need, titles in titles_by_need.items()]
        if assumed or needs:
            rows.append([pump.asset.tag, document.noted(assumed, "\n".join(needs))])
    if rows:
        document.heading(_("Assumptions, and what could not be assessed"))
        document.table([], rows, [1, 8])
