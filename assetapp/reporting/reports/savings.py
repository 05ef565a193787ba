"""Savings in reports: those on offer, and those that were measured."""

from collections.abc import Sequence

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.engineering.savings import wording
from assetapp.engineering.savings.promises import Ordered
from assetapp.engineering.savings.ranking import Measure, SiteSavings


def ranked(
    document: pdf.Document, site: SiteSavings, *, best_only: bool = False, named: bool = False
) -> None:
    total = wording.money(site.total("money_per_year"), site.prices.currency)
    said = _(
        "As things stand today, each pump's best measure adds up to %(total)s a year.", total=total
    )
    about = [said] * bool(site.total("money_per_year"))
    about += [] if best_only else [_("Alternatives are not added to that.")] * len(about)
    document.heading(_("Savings") + f" · {site.site.name}" * named, " ".join(about))
    measures = site.counted if best_only else site.ranked
    header = [
        _("Measure"),
        _("Saving a year"),
        _("Investment"),
        _("Payback"),
        _("NPV"),
        _("Life-cycle cost"),
    ]
    rows = [_row(document, one, site.counts(one)) for one in measures]
    empty = _("No saving has been found.")
    document.table(header, rows, [36, 14, 14, 10, 13, 13], empty=empty, figures=range(1, 6))
    if currency := site.prices.currency if rows else "":
        document.paragraph(_("Money is in %(currency)s.", currency=currency), small=True)


def _row(document: pdf.Document, one: Measure, counts: bool) -> list[object]:
    sums, title = one.appraisal, f"{one.asset.tag} · {one.title}"
    title = title if counts else f"{title} ({_('Alternative')})"
    worth = ""
    if sums and sums.saving > 0 and one.investment is None:
        worth = _("pays if under %(most)s", most=wording.money(sums.break_even, ""))
    share = wording.percent(one.share)
    return [
        document.noted(title, one.action if sums else f"{one.action} {one.verdict}", bold=counts),
        document.noted(wording.money(one.money_per_year, ""), share, right=True),
        document.noted(wording.money(one.investment, ""), worth, right=True),
        wording.years(sums.payback_years if sums else None),
        wording.money(sums.npv if sums else None, ""),
        wording.money(sums.life_cycle_cost if sums else None, ""),
    ]


def measured(document: pdf.Document, orders: Sequence[Ordered]) -> None:
    if orders:
        document.heading(_("Promised and measured"))
        rows = [
            [
                document.noted(
                    f"{one.order.asset.tag} · {wording.KINDS[one.promise.kind]}", one.order.number
                ),
                wording.promised(one),
                wording.measured(one),
            ]
            for one in orders
        ]
        document.table([_("Measure"), _("Promised"), _("Measured")], rows, [1, 1, 1])


def assumptions(document: pdf.Document, site: SiteSavings) -> None:
    """Of each pump's best measure, and what each pump lacks for the others."""
    rows = []
    for pump in site.pumps:
        lacks: dict[str, list[str]] = {}
        for one in pump.unassessed:
            lacks.setdefault(one.action, []).append(one.title)
        best = pump.best
        said = [f"{best.title}: {' '.join(best.assumptions)}"] if best else []
        notes = (f"{', '.join(titles)}: {needs}" for needs, titles in lacks.items())
        if said or lacks:
            rows.append([pump.asset.tag, document.noted("".join(said), "\n".join(notes))])
    if rows:
        document.heading(_("Assumptions, and what could not be assessed"))
        document.table([], rows, [1, 8])
