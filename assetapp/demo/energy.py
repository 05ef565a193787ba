"""The demo's tariffs, bills and stated use. Each record's notes say what is assumed."""

from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session, select

from analytics.energy.tariffs import J_PER_KWH
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.energy.months import month_after
from assetapp.engineering.energy.service import BILLS, COSTS, TARIFFS, state_use
from assetapp.plant.assets.models import Site
from assetapp.plant.assets.service import require_asset

_CO2_NOTE = "The CO₂ factor is assumed."
_TARIFFS: dict[str, Values] = {
    "Cement plant": {
        "price_per_kwh": 48.0,
        "co2_kg_per_kwh": 0.25,
        "notes": f"The price is the study's. {_CO2_NOTE}",
    },
    "Plastics plant": {
        "price_per_kwh": 0.0248,
        "co2_kg_per_kwh": 0.8,
        "notes": f"The price is the mean of the study's bills. {_CO2_NOTE}",
    },
    "Regional hospital": {
        "price_per_kwh": 0.1,
        "co2_kg_per_kwh": 0.3,
        "notes": f"The price is the study's. {_CO2_NOTE}",
    },
    "Supply well": {
        "price_per_kwh": 1.6,
        "demand_per_kw_month": 300.0,
        "co2_kg_per_kwh": 0.45,
        "periods": [
            {
                "name": "Night",
                "first_day": 0,
                "last_day": 6,
                "from_hour": 0,
                "to_hour": 6,
                "price_per_kwh": 1.0,
            },
            {
                "name": "Peak",
                "first_day": 0,
                "last_day": 4,
                "from_hour": 18,
                "to_hour": 22,
                "price_per_kwh": 2.4,
            },
        ],
        "notes": "All assumed: the study gives no tariff.",
    },
}


class _Bill(NamedTuple):
    energy_kwh: float
    paid: float


# The plastics plant's bills of 2011, from January to December.
_PLASTICS_BILLS = [
    _Bill(16368, 408.11),
    _Bill(14432, 360.13),
    _Bill(16368, 408.11),
    _Bill(15840, 394.94),
    _Bill(16368, 408.11),
    _Bill(15840, 394.94),
    _Bill(16368, 408.11),
    _Bill(16368, 408.11),
    _Bill(16368, 394.94),
    _Bill(16368, 401.75),
    _Bill(15488, 386.46),
    _Bill(16368, 408.11),
]
# The assumed running hours of the pumps that are read by hand.
_HOURS_A_DAY = {
    "MAIN-3": 0.5,
    "MAIN-4": 0.5,
    "SPRAY-2": 0.5,
    "SPRAY-4": 0.5,
    "WELL-1": 12,
    "WELL-4": 11,
    "WELL-6": 11,
    "P2": 0.1,
    "P3": 0.1,
}


def sites_by_name(session: Session) -> dict[str, Site]:
    return {site.name: site for site in session.exec(select(Site))}


def add_energy(session: Session, now: datetime) -> None:
    sites = sites_by_name(session)
    stamp = Stamp(now)
    for name, tariff in _TARIFFS.items():
        starts_on = month_after(sites[name].today(now), -24)
        TARIFFS.save(session, sites[name], None, {"starts_on": starts_on, **tariff}, stamp)
    for tag, hours in _HOURS_A_DAY.items():
        state_use(session, require_asset(session, tag), {"run_s_per_day": hours * 3600.0}, stamp)
    for months_ago in range(12, 0, -1):
        _add_plastics_bill(session, sites["Plastics plant"], months_ago, stamp)
        _add_hospital_bill(session, sites["Regional hospital"], months_ago, stamp)
    _add_hospital_costs(session, sites["Regional hospital"], stamp)


def _add_plastics_bill(session: Session, site: Site, months_ago: int, stamp: Stamp) -> None:
    month = month_after(site.today(stamp.at), -months_ago)
    bill = _PLASTICS_BILLS[month.month - 1]
    values = {
        "month": month,
        "energy_j": bill.energy_kwh * J_PER_KWH,
        "amount": bill.paid,
        "pumps_only": True,
        "notes": "The study's, of 2011.",
    }
    BILLS.save(session, site, None, values, stamp)


def _add_hospital_bill(session: Session, site: Site, months_ago: int, stamp: Stamp) -> None:
    values = {
        "month": month_after(site.today(stamp.at), -months_ago),
        "energy_j": 46_000 * J_PER_KWH,
        "amount": 4600.0,
        "notes": "The study's usual month.",
    }
    BILLS.save(session, site, None, values, stamp)


def _add_hospital_costs(session: Session, site: Site, stamp: Stamp) -> None:
    costs = {
        "operators": 2.0,
        "operator_s_per_year": 2880 * 3600.0,
        "maintenance_per_year": 566.06,
        "pumps_value": 6000.0,
        "pipes_value": 15_000.0,
        "pipe_length_m": 805.5,
        "notes": "The study's. That operators are paid the site's labour rate is assumed.",
    }
    COSTS.save(session, site, None, costs, stamp)
