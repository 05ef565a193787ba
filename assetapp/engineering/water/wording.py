"""A water account in words, for its page and for reports."""

from collections.abc import Iterator

from analytics.water_use.balance import AgainstNorm, Balance
from assetapp.core.language.i18n import _
from assetapp.core.values.display import Tile, amount, money
from assetapp.core.values.units import Dimension
from assetapp.engineering.water.accounts import WaterAccount


def _flow(flow_m3_s: float | None) -> str:
    return amount(flow_m3_s, Dimension.FLOW)


def tiles(balance: Balance) -> list[Tile]:
    """The headline figures of a balance."""
    returnable = _("%(flow)s is returnable", flow=_flow(balance.returnable_m3_s))
    return [
        Tile(_("All uses"), _flow(balance.total_m3_s), returnable),
        Tile(_("Make-up"), _flow(balance.makeup_m3_s), _("if all that can be is returned")),
        _supply_tile(balance),
        _storage_tile(balance),
    ]


def _supply_tile(balance: Balance) -> Tile:
    margin_m3_s = balance.margin_m3_s
    if margin_m3_s is None:
        return Tile(_("Supply to spare"), _flow(None), _("needs the sources"))
    note = _("sources give %(flow)s", flow=_flow(balance.supply_m3_s))
    if margin_m3_s < 0:
        return Tile(_("Supply falls short"), _flow(-margin_m3_s), note, tone="critical")
    return Tile(_("Supply to spare"), _flow(margin_m3_s), note)


def _storage_tile(balance: Balance) -> Tile:
    if balance.storage_m3 is None:
        note = _("needs the storage")
    else:
        volume = amount(balance.storage_m3, Dimension.VOLUME)
        note = _("%(volume)s when full, with no supply", volume=volume)
    return Tile(_("Storage lasts"), amount(balance.autonomy_s, Dimension.DURATION), note)


def verdict(account: WaterAccount) -> Iterator[tuple[str, str]]:
    """A paragraph on the norm and another on the charges, each with its tone."""
    against_norm = account.against_norm
    if against_norm:
        tone = "warning" if against_norm.ratio > 1 else "good"
        yield " ".join(_on_the_norm(account, against_norm)), tone
    if account.bills:
        yield " ".join(_on_the_charges(account)), "neutral"


def _on_the_norm(account: WaterAccount, against_norm: AgainstNorm) -> Iterator[str]:
    yield _(
        "Use is %(flow)s, or %(share)s of the norm's %(allowed)s.",
        flow=_flow(against_norm.flow_m3_s),
        share=amount(against_norm.ratio, Dimension.SHARE),
        allowed=_flow(against_norm.norm_m3_s),
    )
    if not account.bills:
        yield _("No month is entered, so this is the balance's make-up.")
    if len(account.norms) == 1:
        count = amount(against_norm.equivalent_count)
        yield _("That would serve %(count)s %(what)s.", count=count, what=account.norms[0].name)
    if against_norm.ratio > 1:
        yield _("Look for leaks, or more pressure than is needed.")


def _on_the_charges(account: WaterAccount) -> Iterator[str]:
    currency = account.site.currency
    yield _(
        "%(entered)s of %(months)s months are entered, with %(volume)s taken.",
        entered=len(account.bills),
        months=len(account.months),
        volume=amount(account.taken_m3, Dimension.VOLUME),
    )
    if account.charge is None:
        yield _("Their charge needs a tariff for each of them.")
    else:
        charge = money(account.charge, currency)
        if account.has_gap:
            charge = f"≥ {charge}"
        yield _("By the tariff that costs %(charge)s.", charge=charge)
    if account.paid is not None:
        yield _("The bills came to %(paid)s.", paid=money(account.paid, currency))
