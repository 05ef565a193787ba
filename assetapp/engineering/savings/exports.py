"""The files of the savings pages."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, measured, offer
from assetapp.core.values.units import Dimension
from assetapp.engineering.savings import wording
from assetapp.engineering.savings.assessment import Assessment, Band
from assetapp.engineering.savings.promises import Ordered
from assetapp.engineering.savings.ranking import Measure, SiteSavings


def offer_measures(sites: Sequence[SiteSavings], of: str = "") -> dict[str, str]:
    """Those that save, in their rank, and then the rest with their reasons."""
    counted = {id(one) for site in sites for one in site.counted}

    def appraised(figure: str) -> Callable[[Measure], float | None]:
        return lambda one: getattr(one.appraisal, figure, None)

    columns: Columns[Measure] = Columns(
        "savings",
        {
            _("Site"): lambda one: one.asset.site.name,
            _("Pump"): lambda one: one.asset.tag,
            _("Measure"): lambda one: one.title,
            _("Details"): lambda one: one.action,
            _("Counted in the total"): lambda one: id(one) in counted,
            **measured(_("Share of the energy"), Dimension.SHARE, lambda one: one.share),
            _("Energy a year") + " [kWh]": lambda one: one.kwh_per_year,
            _("CO₂ a year") + " [kg]": lambda one: one.co2_kg_per_year,
            _("Currency"): lambda one: one.prices.currency,
            _("Saving a year"): lambda one: one.money_per_year,
            _("Investment"): lambda one: one.investment,
            _("Worth spending"): appraised("break_even"),
            _("Payback in years"): appraised("payback_years"),
            _("NPV"): appraised("npv"),
            _("Life-cycle cost"): appraised("life_cycle_cost"),
            _("Life-cycle cost as it is"): appraised("life_cycle_cost_before"),
            _("Assumptions"): lambda one: " ".join(one.assumptions),
        },
    )

    def measures() -> list[Measure]:
        rest = (one for site in sites for p in site.pumps for one in p.measures if not one.saves)
        return [*(one for site in sites for one in site.ranked), *rest]

    return offer(columns, measures, of=of)


def offer_orders(orders: Sequence[Ordered], of: str = "") -> dict[str, str]:
    share = Dimension.SHARE
    columns: Columns[Ordered] = Columns(
        "measured-savings",
        {
            _("Pump"): lambda one: one.order.asset.tag,
            _("Measure"): lambda one: str(wording.KINDS[one.promise.kind]),
            _("Work order"): lambda one: one.order.number,
            _("Completed"): lambda one: one.order.closed_on,
            **measured(_("Promised"), share, lambda one: one.promised_share),
            **measured(_("Measured"), share, lambda one: one.measured_share),
            **measured(_("Uncertainty"), share, lambda one: one.measured and one.measured.doubt),
            _("Promised a year") + " [kWh]": lambda one: one.kwh_per_year(one.promised_share),
            _("Measured a year") + " [kWh]": lambda one: one.kwh_per_year(one.measured_share),
            _("Details"): wording.measured,
        },
    )
    return offer(columns, lambda: orders, of=of)


def offer_bands(assessment: Assessment, after: Sequence[Band], of: str) -> dict[str, str]:
    def of_band(side: int, prefix: str) -> dict[str, Callable[[Any], Any]]:
        def column(label: str, name: str, dimension: Dimension) -> dict[str, Callable[[Any], Any]]:
            return measured(prefix + label, dimension, lambda pair: getattr(pair[side], name))

        run_s = assessment.run_s_per_year
        return {
            **column(_("Flow"), "flow_m3_s", Dimension.FLOW),
            **column(_("Share of today's time"), "share", Dimension.SHARE),
            **measured(
                prefix + _("Hours a year"),
                Dimension.DURATION,
                lambda pair: run_s and run_s * pair[side].share,
            ),
            **column(_("Head"), "head_m", Dimension.HEIGHT),
            **column(_("Speed"), "speed", Dimension.SHARE),
            **column(_("Input power"), "input_w", Dimension.POWER),
        }

    cells = of_band(0, "")
    cells |= measured(_("Head needed"), Dimension.HEIGHT, lambda pair: pair[0].needed_m)
    cells |= of_band(1, _("Afterwards") + ": ") if after else {}
    return offer(
        Columns("duty-profile", cells), lambda: zip_longest(assessment.bands, after), of=of
    )
