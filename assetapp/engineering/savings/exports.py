"""The files of the savings pages."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from operator import attrgetter
from typing import NamedTuple

from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Cells, Columns, measured_column, offer_export
from assetapp.core.values.units import Dimension
from assetapp.engineering.savings import wording
from assetapp.engineering.savings.assessment import Assessment, Band
from assetapp.engineering.savings.promises import OrderedMeasure
from assetapp.engineering.savings.ranking import Measure, SiteSavings


def offer_measures(sites: Sequence[SiteSavings], of: str = "") -> dict[str, str]:
    """Offer a file of the measures that save, by rank, and then the rest with their reasons."""
    counted = {(measure.asset.id, measure.kind) for site in sites for measure in site.counted}

    def is_counted(measure: Measure) -> bool:
        return (measure.asset.id, measure.kind) in counted

    def from_appraisal(name: str) -> Callable[[Measure], float | None]:
        return lambda measure: getattr(measure.appraisal, name) if measure.appraisal else None

    def all_measures() -> list[Measure]:
        ranked = []
        rest = []
        for site in sites:
            ranked += site.ranked
            for pump in site.pumps:
                rest += [measure for measure in pump.measures if not measure.saves]
        return ranked + rest

    cells: Cells = {
        _("Site"): attrgetter("asset.site.name"),
        _("Pump"): attrgetter("asset.tag"),
        _("Measure"): attrgetter("title"),
        _("Details"): attrgetter("action"),
        _("Counted in the total"): is_counted,
        **measured_column(_("Share of the energy"), Dimension.SHARE, attrgetter("share")),
        _("Energy a year") + " [kWh]": attrgetter("kwh_per_year"),
        _("CO₂ a year") + " [kg]": attrgetter("co2_kg_per_year"),
        _("Currency"): attrgetter("prices.currency"),
        _("Saving a year"): attrgetter("money_per_year"),
        _("Investment"): attrgetter("investment"),
        _("Worth spending"): from_appraisal("break_even"),
        _("Payback in years"): from_appraisal("payback_years"),
        _("NPV"): from_appraisal("npv"),
        _("Life-cycle cost"): from_appraisal("life_cycle_cost"),
        _("Life-cycle cost as it is"): from_appraisal("life_cycle_cost_before"),
        _("Assumptions"): lambda measure: " ".join(measure.assumptions),
    }
    return offer_export(Columns("savings", cells), all_measures, of=of)


def offer_orders(orders: Sequence[OrderedMeasure], of: str = "") -> dict[str, str]:
    """Offer a file of the ordered measures, with their promised and measured savings."""

    def uncertainty(job: OrderedMeasure) -> float | None:
        return job.measured.doubt if job.measured else None

    cells: Cells = {
        _("Pump"): attrgetter("order.asset.tag"),
        _("Measure"): lambda job: str(wording.KINDS[job.promise.kind]),
        _("Work order"): attrgetter("order.number"),
        _("Completed"): attrgetter("order.closed_on"),
        **measured_column(_("Promised"), Dimension.SHARE, attrgetter("promised_share")),
        **measured_column(_("Measured"), Dimension.SHARE, attrgetter("measured_share")),
        **measured_column(_("Uncertainty"), Dimension.SHARE, uncertainty),
        _("Promised a year") + " [kWh]": lambda job: job.kwh_per_year(job.promised_share),
        _("Measured a year") + " [kWh]": lambda job: job.kwh_per_year(job.measured_share),
        _("Details"): wording.measured,
    }
    return offer_export(Columns("measured-savings", cells), lambda: orders, of=of)


class _BandRow(NamedTuple):
    today: Band
    afterwards: Band | None


def offer_bands(assessment: Assessment, after: Sequence[Band], of: str) -> dict[str, str]:
    """Offer a file of a pump's duty by band, beside the duty `after` a measure if there is one."""
    run_s_per_year = assessment.run_s_per_year
    cells = _band_cells("today", "", run_s_per_year)
    cells |= measured_column(_("Head needed"), Dimension.HEIGHT, attrgetter("today.needed_m"))
    if after:
        cells |= _band_cells("afterwards", _("Afterwards") + ": ", run_s_per_year)
    rows = [_BandRow(*bands) for bands in zip_longest(assessment.bands, after)]
    return offer_export(Columns("duty-profile", cells), lambda: rows, of=of)


def _band_cells(side: str, title_prefix: str, run_s_per_year: float | None) -> Cells:
    """The columns for one `side` of a `_BandRow`."""

    def column(label: str, attribute: str, dimension: Dimension) -> Cells:
        return measured_column(title_prefix + label, dimension, attrgetter(f"{side}.{attribute}"))

    def band_s_per_year(row: _BandRow) -> float | None:
        band: Band = getattr(row, side)
        return run_s_per_year * band.share if run_s_per_year else None

    return {
        **column(_("Flow"), "flow_m3_s", Dimension.FLOW),
        **column(_("Share of today's time"), "share", Dimension.SHARE),
        **measured_column(title_prefix + _("Hours a year"), Dimension.DURATION, band_s_per_year),
        **column(_("Head"), "head_m", Dimension.HEIGHT),
        **column(_("Speed"), "speed", Dimension.SHARE),
        **column(_("Input power"), "input_w", Dimension.POWER),
    }
