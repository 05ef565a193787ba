"""Keeping a site's tariffs, bills and other costs, and what is stated of its pumps."""

from datetime import date
from itertools import combinations

from sqlmodel import Session, col, select

from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.operating_cost import running_share
from analytics.energy.tariffs import Period
from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.fields import Day, Number, Values, yes_or_no
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.engineering.energy.estimates import stated_power_w
from assetapp.engineering.energy.models import EnergyBill, SiteCosts, StatedUse
from assetapp.engineering.energy.records import NOTES, Month, Price, SiteRecordKind, refuse_future
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.tariffs import Tariff

# Pumps do run beyond their rated flow, but not at more than this many times it.
_MAX_SHARE_OF_RATED_FLOW = 2


def _check_tariff(values: Values, today: date) -> None:
    periods = [Period(**period) for period in values.get("periods", ())]
    for first, second in combinations(periods, 2):
        if (first.hours & second.hours).any():
            message = _(
                "“%(one)s” and “%(other)s” have hours in common.", one=first.name, other=second.name
            )
            raise RefusedError(message)


def _check_bill(values: Values, today: date) -> None:
    refuse_future(values, "month", today)
    if values.get("energy_j") is None and values.get("amount") is None:
        raise RefusedError(_("Give the energy, the amount or both."), "energy_j")


def _check_costs(values: Values, today: date) -> None:
    if values.get("operators") and values.get("operator_s_per_year") is None:
        raise RefusedError(_("Give the operators' hours too."), "operator_s_per_year")


TARIFFS = SiteRecordKind(
    "tariffs",
    Tariff,
    _l("Electricity tariff"),
    [
        Day("starts_on", _l("Holds from"), required=True),
        Price(
            "price_per_kwh",
            _l("Price per kWh"),
            required=True,
            hint=_l("For every hour that no period below takes in."),
        ),
        Price(
            "demand_per_kw_month",
            _l("Demand charge per kW and month"),
            hint=_l("On the quarter of an hour in which the site's pumps draw most together."),
        ),
        Price(
            "co2_kg_per_kwh",
            _l("kg of CO₂ per kWh"),
            high=3,
            hint=_l("From your supplier, or your country's grid operator."),
        ),
        NOTES,
    ],
    order=col(Tariff.starts_on).desc(),
    unique=["starts_on"],
    check=_check_tariff,
)
BILLS = SiteRecordKind(
    "bills",
    EnergyBill,
    _l("Electricity bill"),
    [
        Month("month", _l("Month"), required=True, hint=_l("Such as 2026-03.")),
        Number("energy_j", _l("Energy"), Dimension.ENERGY, high=3.6e15),
        Number("peak_w", _l("Billed demand"), Dimension.POWER, high=1e9),
        Number("amount", _l("Amount")),
        yes_or_no(
            "pumps_only",
            _l("For the pumps alone"),
            hint=_l("No, if the meter also feeds other loads."),
        ),
        NOTES,
    ],
    order=col(EnergyBill.month).desc(),
    unique=["month"],
    check=_check_bill,
)
COSTS = SiteRecordKind(
    "costs",
    SiteCosts,
    _l("Other costs of pumping"),
    [
        Number("operators", _l("Operators"), high=1000, hint=_l("Paid at the site's labour rate.")),
        Number(
            "operator_s_per_year", _l("Hours a year, each"), Dimension.DURATION, high=8784 * 3600
        ),
        Number(
            "labour_on_cost",
            _l("Added to wages"),
            Dimension.SHARE,
            high=5,
            hint=_l("Social charges, leave and bonuses."),
        ),
        Number("maintenance_per_year", _l("Maintenance a year")),
        Number("pumps_value", _l("Value of the pumps")),
        Number("pipes_value", _l("Value of the pipes")),
        Number(
            "depreciation_per_year",
            _l("Depreciation a year"),
            Dimension.SHARE,
            high=1,
            required=True,
            hint=_l("The 6 % that is offered comes from a study of one hospital's pumps."),
        ),
        Number("pipe_length_m", _l("Length of the pipes"), Dimension.HEIGHT, high=1e7),
        NOTES,
    ],
    unique=["site_id"],
    check=_check_costs,
)
STATED_USE = [
    Number("run_s_per_day", _l("Hours run a day"), Dimension.DURATION, high=86_400),
    Number("volume_m3_per_day", _l("Or the volume pumped a day"), Dimension.VOLUME, high=1e7),
    Number(
        "load_factor",
        _l("Motor load"),
        Dimension.SHARE,
        low=0.01,
        high=1.5,
        hint=_l("Of its rated power. Used only if neither power nor current is read."),
    ),
]


def stated_use(session: Session, asset: Asset) -> StatedUse | None:
    """What has been stated of a pump's use, if anything."""
    return session.exec(select(StatedUse).where(StatedUse.asset_id == asset.id)).first()


def state_use(session: Session, asset: Asset, values: Values, stamp: Stamp) -> None:
    """Store a pump's stated use, unless its nameplate shows that to be impossible."""
    with writing(session):
        use = stated_use(session, asset) or StatedUse(asset_id=asset.id)
        audit.save(session, use, values, stamp)
        _check_volume(asset, use)
        if use.load_factor:
            _check_load(session, asset, use.load_factor)


def _check_volume(asset: Asset, use: StatedUse) -> None:
    if use.volume_m3_per_day is None:
        return
    if use.run_s_per_day is not None:
        raise RefusedError(_("Give the hours or the volume, not both."), "volume_m3_per_day")
    if not asset.rated_flow_m3_s:
        return
    if running_share(use.volume_m3_per_day, asset.rated_flow_m3_s) > _MAX_SHARE_OF_RATED_FLOW:
        message = _("That is over twice what the rated flow gives in 24 hours.")
        raise RefusedError(message, "volume_m3_per_day")


def _check_load(session: Session, asset: Asset, load_factor: float) -> None:
    power_w = stated_power_w(Machine.load(session, asset).motor, load_factor)
    if power_w is None:
        message = _("Give the pump its motor's rated power and efficiency first.")
        raise RefusedError(message, "load_factor")
    hydraulic_w = hydraulic_power_w(
        flow_m3_s=asset.rated_flow_m3_s or 0.0,
        head_m=asset.rated_head_m or 0.0,
        density_kg_m3=asset.density_kg_m3 or CATALOGUE_DENSITY_KG_M3,
    )
    if power_w < hydraulic_w:
        message = _(
            "That gives %(power)s, but the rated duty takes %(least)s even with no losses.",
            power=display.amount(power_w, Dimension.POWER),
            least=display.amount(float(hydraulic_w), Dimension.POWER),
        )
        raise RefusedError(message, "load_factor")
