"""An account's lists as files, in which measured and estimated never share a column."""

from collections.abc import Iterator
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Cells, Columns, measured_column
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.accounts import Account, MonthLine, PumpLine
from assetapp.engineering.energy.figures import Figures
from assetapp.engineering.energy.wording import remark_texts
from assetapp.plant.assets.models import Asset, Site


class PumpMonth(NamedTuple):
    """A row of the file that has every pump by month."""

    asset: Asset
    month: date
    figures: Figures


def pump_months(account: Account) -> Iterator[PumpMonth]:
    for line in account.pumps:
        for month, figures in line.by_month.items():
            yield PumpMonth(line.asset, month, figures)


def month_columns(site: Site) -> Columns[MonthLine]:
    cells: Cells = {
        _("Month"): _month_text,
        **_figure_cells(site),
        **measured_column(_("Measured peak"), Dimension.POWER, attrgetter("peak_w")),
        _("Time of the peak"): lambda line: on_clock(line.peak_at, site.zone),
        **measured_column(_("Billed"), Dimension.ENERGY, _billed_j),
        money_title(_("Paid"), site): lambda line: line.bill.amount if line.bill else None,
    }
    return Columns("energy-months", cells)


def pump_columns(site: Site) -> Columns[PumpLine]:
    return Columns("energy-pumps", {_("Pump"): attrgetter("asset.tag"), **_figure_cells(site)})


def pump_month_columns(site: Site) -> Columns[PumpMonth]:
    cells: Cells = {_("Pump"): attrgetter("asset.tag"), _("Month"): _month_text}
    return Columns("energy", cells | _figure_cells(site))


def money_title(label: str, site: Site) -> str:
    """The title of a column of money, with the site's currency if it has one."""
    return f"{label} [{site.currency}]" if site.currency else label


def _month_text(line: MonthLine | PumpMonth) -> str:
    return f"{line.month:%Y-%m}"


def _billed_j(line: MonthLine) -> float | None:
    return line.bill.energy_j if line.bill else None


def _figure_cells(site: Site) -> Cells:
    """The columns for any line that has `figures`."""
    return {
        **measured_column(_("Covered"), Dimension.SHARE, attrgetter("figures.coverage")),
        **_amount_cells(site, "figures.measured", _("measured")),
        **_amount_cells(site, "figures.estimated", _("estimated for gaps")),
        money_title(_("Demand charge in the measured cost"), site): attrgetter(
            "figures.demand_cost"
        ),
        **measured_column(_("Nameplate"), Dimension.ENERGY, attrgetter("figures.nameplate_j")),
        _("Remarks"): lambda line: "; ".join(remark_texts(line.figures.remarks)),
    }


def _amount_cells(site: Site, path: str, qualifier: str) -> Cells:
    """The columns for the `Amounts` at a line's attribute `path`. Titles end in `qualifier`."""
    cells: Cells = {}
    for label, name, dimension in (
        (_("Energy"), "energy_j", Dimension.ENERGY),
        (_("Volume"), "volume_m3", Dimension.VOLUME),
        (_("Specific energy"), "specific_energy_j_m3", Dimension.SPECIFIC_ENERGY),
        (_("CO₂"), "co2_kg", Dimension.MASS),
    ):
        cells |= measured_column(f"{label}, {qualifier}", dimension, attrgetter(f"{path}.{name}"))
    cost_title = money_title(f"{_('Cost')}, {qualifier}", site)
    cells[cost_title] = attrgetter(f"{path}.cost")
    return cells
