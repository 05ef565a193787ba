"""An account in words, for its page and for reports."""

from collections.abc import Collection, Iterator
from math import floor
from typing import NamedTuple

from assetapp.core.language.i18n import _, _l
from assetapp.core.values.display import Tile, amount, listed, money
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.accounts import Account
from assetapp.engineering.energy.figures import Amounts, Figures, Remark

REMARKS = {
    Remark.POWER_FROM_CURRENT: _l("Power is estimated from the current"),
    Remark.FLOW_FROM_CURVE: _l("Flow is read off the maker's curve"),
    Remark.HOURS_FROM_COUNTER: _l("Gaps take their hours from the hour counter"),
    Remark.HOURS_FROM_READINGS: _l("Gaps are taken to be like the rest of their month"),
    Remark.HOURS_AS_STATED: _l("Gaps take their hours from the stated use"),
    Remark.HOURS_FROM_EARLIER: _l("Gaps take their hours from an earlier month"),
    Remark.POWER_FROM_EARLIER: _l("Gaps take their power from an earlier month"),
    Remark.POWER_FROM_NAMEPLATE: _l("Gaps take their power from the nameplate and stated load"),
    Remark.FLOW_FROM_NAMEPLATE: _l("Gaps take their flow from the nameplate"),
    Remark.NO_HOURS: _l("Some gaps have no estimate: read the hour counter, or state the use"),
    Remark.NO_POWER: _l("Some gaps have no estimate: read power or current, or state the load"),
    Remark.NO_FLOW: _l("Some volume is unknown: read the flow, or give the rated flow"),
    Remark.NO_PRICE: _l("Cost needs a tariff from the start of the period, or the site's price"),
    Remark.NO_CO2_FACTOR: _l("CO₂ needs a factor in each tariff of the period"),
}

_FOOTNOTE_SIGNS = {Remark.POWER_FROM_CURRENT: "*", Remark.FLOW_FROM_CURVE: "†"}


class AmountColumn(NamedTuple):
    """How one attribute of `Amounts` is shown."""

    label: str
    dimension: Dimension | None  # None for money
    footnotes: tuple[Remark, ...] = ()  # the remarks whose signs follow the figure


AMOUNTS = {
    "energy_j": AmountColumn(_l("Energy"), Dimension.ENERGY, (Remark.POWER_FROM_CURRENT,)),
    "volume_m3": AmountColumn(_l("Pumped"), Dimension.VOLUME, (Remark.FLOW_FROM_CURVE,)),
    "specific_energy_j_m3": AmountColumn(
        _l("Specific energy"), Dimension.SPECIFIC_ENERGY, tuple(_FOOTNOTE_SIGNS)
    ),
    "cost": AmountColumn(_l("Cost"), None),
    "co2_kg": AmountColumn(_l("CO₂"), Dimension.MASS),
}
LEGEND = (
    _l(
        "Figures marked “est.” are for the time that readings do not cover, and are not part of "
        "the figure above them."
    ),
    _l(
        "The nameplate figure is the motors at their rating all the time; what is left of it is "
        "spare capacity, not waste."
    ),
    _l(
        "The peak is the quarter of an hour in which the site's measured pumps drew most together. "
        "Each pump bears the demand charge for what it drew then."
    ),
)


def pair(figures: Figures, name: str, *, bare: bool = False) -> tuple[str, str]:
    """One of the `AMOUNTS` as measured, and any estimate for the gaps. `bare` omits the unit."""
    measured = _amount_text(figures.measured, name, bare=bare)
    if not getattr(figures.estimated, name):
        return measured, ""
    estimate = _("est. %(amount)s", amount=_amount_text(figures.estimated, name, bare=bare))
    # A ratio does not add to the measured one.
    if name == "specific_energy_j_m3":
        return measured, estimate
    return measured, f"+ {estimate}"


def _amount_text(amounts: Amounts, name: str, *, bare: bool) -> str:
    column = AMOUNTS[name]
    value = getattr(amounts, name)
    text = amount(value, column.dimension, bare=bare) if column.dimension else money(value, "")
    for remark in column.footnotes:
        if value and remark in amounts.remarks:
            text += _FOOTNOTE_SIGNS[remark]
    return text


def nameplate(figures: Figures, *, bare: bool = False) -> tuple[str, str]:
    """The nameplate energy, and how much of it was used if that is known."""
    energy = amount(figures.nameplate_j, Dimension.ENERGY, bare=bare)
    if figures.load_ratio is None:
        return energy, ""
    share = amount(figures.load_ratio, Dimension.SHARE, figures=2)
    if figures.estimated.energy_j:
        share = _("est. %(amount)s", amount=share)
    return energy, _("%(share)s used", share=share)


def tiles(account: Account) -> list[Tile]:
    """The account's headline figures, each with its estimate for the gaps."""
    cost_label = _("Measured cost")
    if account.site.currency:
        cost_label += f", {account.site.currency}"
    labels = {
        "energy_j": _("Measured energy"),
        "specific_energy_j_m3": _("Specific energy"),
        "cost": cost_label,
        "co2_kg": _("Measured CO₂"),
    }
    return [Tile(label, *pair(account.total, name)) for name, label in labels.items()]


def summary(account: Account) -> str:
    """How much of the time the readings cover, and what the whole comes to."""
    total = account.total
    currency = account.site.currency
    sentences = [_("Readings cover %(share)s of the time in service.", share=coverage(total))]
    if total.estimated.energy_j:
        energy = amount(total.with_estimates.energy_j, Dimension.ENERGY)
        sentences.append(
            _("With the estimate for gaps, the energy is about %(energy)s.", energy=energy)
        )
        if total.with_estimates.cost:
            sentences.append(
                _("That costs about %(cost)s.", cost=money(total.with_estimates.cost, currency))
            )
    if not total.whole:
        sentences.append(_("Gaps that have no estimate add to that."))
    if total.demand_cost:
        cost = money(total.demand_cost, currency)
        sentences.append(_("Of the measured cost, %(cost)s is demand charge.", cost=cost))
    return " ".join(sentences)


def remarks(account: Account) -> Iterator[str]:
    """The account's remarks, each with its footnote sign and the pumps of which it is true."""
    for remark, words in REMARKS.items():
        tags = [line.asset.tag for line in account.pumps if remark in line.figures.remarks]
        if not tags:
            continue
        text = str(words)
        if remark in _FOOTNOTE_SIGNS:
            text = f"{_FOOTNOTE_SIGNS[remark]} {text}"
        if account.asset is None:
            text += f" ({listed(tags)})"
        yield text


def remark_texts(remarks: Collection[Remark]) -> list[str]:
    """The remarks in words, always in the same order."""
    return [str(words) for remark, words in REMARKS.items() if remark in remarks]


def coverage(figures: Figures) -> str:
    """The share of the time that readings cover. It is rounded down, so 100 % means no gap."""
    percent = floor(round(100 * figures.coverage, 6))
    if figures.covered_s and percent == 0:
        return "< 1 %"
    return f"{percent} %"
