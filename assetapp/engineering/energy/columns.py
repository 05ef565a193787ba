"""An account's lists as files, in which measured and estimated never share a column."""

from operator import attrgetter
from typing import Any

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Cells, Columns, measured
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.accounts import MonthLine
from assetapp.engineering.energy.wording import in_words
from assetapp.plant.assets.models import Site


def month_columns(site: Site) -> Columns[MonthLine]:
    return Columns(
        "energy-months",
        {
            _("Month"): lambda line: f"{line.month:%Y-%m}",
            **_figures(site),
            **measured(_("Measured peak"), Dimension.POWER, attrgetter("peak_w")),
            _("Time of the peak"): lambda line: on_clock(line.peak_at, site.zone),
            **measured(_("Billed"), Dimension.ENERGY, lambda one: one.bill and one.bill.energy_j),
            money(_("Paid"), site): lambda line: line.bill and line.bill.amount,
        },
    )


def pump_columns(site: Site) -> Columns[Any]:
    return Columns("energy-pumps", {_("Pump"): attrgetter("asset.tag"), **_figures(site)})


def pump_month_columns(site: Site) -> Columns[Any]:
    month: Cells = {_("Month"): lambda line: f"{line.month:%Y-%m}"}
    return Columns("energy", {_("Pump"): attrgetter("asset.tag"), **month, **_figures(site)})


def money(label: str, site: Site) -> str:
    return f"{label} [{site.currency}]" if site.currency else label


def _figures(site: Site) -> Cells:
    cells = measured(_("Covered"), Dimension.SHARE, attrgetter("figures.coverage"))
    for part, word in (("measured", _("measured")), ("estimated", _("estimated for gaps"))):
        for label, name, dimension in (
            (_("Energy"), "energy_j", Dimension.ENERGY),
            (_("Volume"), "volume_m3", Dimension.VOLUME),
            (_("Specific energy"), "specific_energy_j_m3", Dimension.SPECIFIC_ENERGY),
            (_("CO₂"), "co2_kg", Dimension.MASS),
        ):
            cells |= measured(f"{label}, {word}", dimension, attrgetter(f"figures.{part}.{name}"))
        cells[money(f"{_('Cost')}, {word}", site)] = attrgetter(f"figures.{part}.cost")
    return {
        **cells,
        money(_("Demand charge in the measured cost"), site): attrgetter("figures.demand_cost"),
        **measured(_("Nameplate"), Dimension.ENERGY, attrgetter("figures.nameplate_j")),
        _("Remarks"): lambda line: "; ".join(in_words(line.figures.remarks)),
    }
