"""An account in words, for its page and for reports."""

from collections.abc import Collection, Iterator
from math import floor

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

_MARKS = {Remark.POWER_FROM_CURRENT: "*", Remark.FLOW_FROM_CURVE: "†"}
# Each figure's label, its dimension unless it is money, and the remarks that are marked on it.
AMOUNTS: dict[str, tuple[str, Dimension | None, tuple[Remark, ...]]] = {
    "energy_j": (_l("Energy"), Dimension.ENERGY, (Remark.POWER_FROM_CURRENT,)),
    "volume_m3": (_l("Pumped"), Dimension.VOLUME, (Remark.FLOW_FROM_CURVE,)),
    "specific_energy_j_m3": (_l("Specific energy"), Dimension.SPECIFIC_ENERGY, tuple(_MARKS)),
    "cost": (_l("Cost"), None, ()),
    "co2_kg": (_l("CO₂"), Dimension.MASS, ()),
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
    """One of the `AMOUNTS` as measured, and any estimate for the gaps; if `bare`, with no unit."""
    _label, dimension, marked = AMOUNTS[name]

    def shown(amounts: Amounts) -> str:
        value = getattr(amounts, name)
        marks = "".join(_MARKS[one] for one in marked if value and one in amounts.rests_on)
        return (amount(value, dimension, bare=bare) if dimension else money(value, "")) + marks

    adds = "" if name == "specific_energy_j_m3" else "+ "
    estimate = adds + _("est. %(amount)s", amount=shown(figures.estimated))
    return shown(figures.measured), estimate if getattr(figures.estimated, name) else ""


def nameplate(figures: Figures, *, bare: bool = False) -> tuple[str, str]:
    used, share = "", amount(figures.load_ratio, Dimension.SHARE, figures=2)
    if figures.load_ratio is not None:
        share = _("est. %(amount)s", amount=share) if figures.estimated.energy_j else share
        used = _("%(share)s used", share=share)
    return amount(figures.nameplate_j, Dimension.ENERGY, bare=bare), used


def tiles(account: Account) -> list[Tile]:
    labels = {
        "energy_j": _("Measured energy"),
        "specific_energy_j_m3": _("Specific energy"),
        "cost": ", ".join(filter(None, [_("Measured cost"), account.site.currency])),
        "co2_kg": _("Measured CO₂"),
    }
    return [Tile(label, *pair(account.total, name)) for name, label in labels.items()]


def summary(account: Account) -> str:
    """How much the readings cover, and what the whole comes to."""
    total, currency = account.total, account.site.currency
    said = [_("Readings cover %(share)s of the time in service.", share=coverage(total))]
    if total.estimated.energy_j:
        energy = amount(total.both.energy_j, Dimension.ENERGY)
        said.append(_("With the estimate for gaps, the energy is about %(energy)s.", energy=energy))
        if total.both.cost:
            said.append(_("That costs about %(cost)s.", cost=money(total.both.cost, currency)))
    if not total.whole:
        said.append(_("Gaps that have no estimate add to that."))
    if total.demand_cost:
        cost = money(total.demand_cost, currency)
        said.append(_("Of the measured cost, %(cost)s is demand charge.", cost=cost))
    return " ".join(said)


def remarks(account: Account) -> Iterator[str]:
    """Each with its mark, and the pumps of which it is true."""
    for remark, words in REMARKS.items():
        if tags := [line.asset.tag for line in account.pumps if remark in line.figures.remarks]:
            named = "" if account.asset else f"({listed(tags)})"
            yield f"{_MARKS.get(remark, '')} {words} {named}".strip()


def in_words(remarks: Collection[Remark]) -> list[str]:
    return [str(words) for remark, words in REMARKS.items() if remark in remarks]


def coverage(figures: Figures) -> str:
    """Rounded down, so that 100 % means no gap."""
    percent = floor(round(100 * figures.coverage, 6))
    return "< 1 %" if figures.covered_s and not percent else f"{percent} %"
