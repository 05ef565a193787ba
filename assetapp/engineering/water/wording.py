"""A water account in words, for its page and for reports."""

from collections.abc import Iterator

from analytics.water_use.balance import Balance
from assetapp.core.language.i18n import _
from assetapp.core.values.display import Tile, amount, money
from assetapp.core.values.units import Dimension
from assetapp.engineering.water.accounts import WaterAccount


def _flow(flow_m3_s: float | None) -> str:
    return amount(flow_m3_s, Dimension.FLOW)


def tiles(balance: Balance) -> list[Tile]:
    margin, storage = balance.margin_m3_s, amount(balance.storage_m3, Dimension.VOLUME)
    given = _("sources give %(flow)s", flow=_flow(balance.supply_m3_s))
    supply = Tile(
        _("Supply to spare"), _flow(margin), _("needs the sources") if margin is None else given
    )
    if margin and margin < 0:
        supply = Tile(_("Supply falls short"), _flow(-margin), given, "critical")
    full = _("%(volume)s when full, with no supply", volume=storage)
    returnable = _("%(flow)s is returnable", flow=_flow(balance.returnable_m3_s))
    return [
        Tile(_("All uses"), _flow(balance.total_m3_s), returnable),
        Tile(_("Make-up"), _flow(balance.makeup_m3_s), _("if all that can be is returned")),
        supply,
        Tile(
            _("Storage lasts"),
            amount(balance.autonomy_s, Dimension.DURATION),
            _("needs the storage") if balance.storage_m3 is None else full,
        ),
    ]


def verdict(account: WaterAccount) -> Iterator[tuple[str, str]]:
    """On the norm and the charges, as sentences with their tones."""
    if norm := account.against_norm:
        values = {
            "flow": _flow(norm.flow_m3_s),
            "share": amount(norm.ratio, Dimension.SHARE),
            "allowed": _flow(norm.norm_m3_s),
        }
        said = [_("Use is %(flow)s, or %(share)s of the norm's %(allowed)s.", **values)]
        if not account.bills:
            said.append(_("No month is entered, so this is the balance's make-up."))
        if len(account.norms) == 1:
            count, what = amount(norm.equivalent_count), account.norms[0].name
            said.append(_("That would serve %(count)s %(what)s.", count=count, what=what))
        if norm.ratio > 1:
            said.append(_("Look for leaks, or more pressure than is needed."))
        yield " ".join(said), "warning" if norm.ratio > 1 else "good"
    if account.bills:
        currency, charge = account.site.currency, account.charge
        said = [
            _(
                "%(entered)s of %(months)s months are entered, with %(volume)s taken.",
                entered=len(account.bills),
                months=len(account.months),
                volume=amount(account.taken_m3, Dimension.VOLUME),
            )
        ]
        if charge is None:
            said.append(_("Their charge needs a tariff for each of them."))
        else:
            least = "≥ " * any(month.after_gap for month in account.months)
            said.append(
                _("By the tariff that costs %(charge)s.", charge=least + money(charge, currency))
            )
        if account.paid is not None:
            said.append(_("The bills came to %(paid)s.", paid=money(account.paid, currency)))
        yield " ".join(said), "neutral"
