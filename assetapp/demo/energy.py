"""The demo's tariffs, bills and stated use. Each record's notes say what is assumed."""

from datetime import datetime

from sqlmodel import Session, select

from analytics.energy.tariffs import J_PER_KWH
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.energy.months import month_after
from assetapp.engineering.energy.service import BILLS, COSTS, TARIFFS, state_use
from assetapp.plant.assets.models import Site
from assetapp.plant.assets.service import require_asset

_CO2 = "The CO₂ factor is assumed."
# fmt: off
_TARIFFS: dict[str, Values] = {
    "Cement plant": {"price_per_kwh": 48.0, "co2_kg_per_kwh": 0.25,
                     "notes": f"The price is the study's. {_CO2}"},
    "Plastics plant": {"price_per_kwh": 0.0248, "co2_kg_per_kwh": 0.8,
                       "notes": f"The price is the mean of the study's bills. {_CO2}"},
    "Regional hospital": {"price_per_kwh": 0.1, "co2_kg_per_kwh": 0.3,
                          "notes": f"The price is the study's. {_CO2}"},
    "Supply well": {
        "price_per_kwh": 1.6, "demand_per_kw_month": 300.0, "co2_kg_per_kwh": 0.45,
        "periods": [
            {"name": "Night", "first_day": 0, "last_day": 6, "from_hour": 0, "to_hour": 6,
             "price_per_kwh": 1.0},
            {"name": "Peak", "first_day": 0, "last_day": 4, "from_hour": 18, "to_hour": 22,
             "price_per_kwh": 2.4},
        ],
        "notes": "All assumed: the study gives no tariff.",
    },
}
# The plastics plant's kWh and payment in each month of 2011.
_BILLS = [
    (16368, 408.11), (14432, 360.13), (16368, 408.11), (15840, 394.94), (16368, 408.11),
    (15840, 394.94), (16368, 408.11), (16368, 408.11), (16368, 394.94), (16368, 401.75),
    (15488, 386.46), (16368, 408.11),
]
# Assumed hours a day of the pumps that are read by hand.
_HOURS = {"MAIN-3": 0.5, "MAIN-4": 0.5, "SPRAY-2": 0.5, "SPRAY-4": 0.5, "WELL-1": 12, "WELL-4": 11,
          "WELL-6": 11, "P2": 0.1, "P3": 0.1}
# fmt: on


def sites_by_name(session: Session) -> dict[str, Site]:
    return {site.name: site for site in session.exec(select(Site))}


def add_energy(session: Session, now: datetime) -> None:
    sites, stamp = sites_by_name(session), Stamp(now)
    for name, values in _TARIFFS.items():
        starts_on = month_after(sites[name].today(now), -24)
        TARIFFS.save(session, sites[name], None, {"starts_on": starts_on, **values}, stamp)
    for tag, hours in _HOURS.items():
        state_use(session, require_asset(session, tag), {"run_s_per_day": hours * 3600.0}, stamp)

    plastics, hospital = sites["Plastics plant"], sites["Regional hospital"]
    for back in range(-12, 0):
        month = month_after(plastics.today(now), back)
        kwh, paid = _BILLS[month.month - 1]
        bill = {"month": month, "energy_j": kwh * J_PER_KWH, "amount": paid, "pumps_only": True}
        BILLS.save(session, plastics, None, bill | {"notes": "The study's, of 2011."}, stamp)
        month = month_after(hospital.today(now), back)
        bill = {"month": month, "energy_j": 46_000 * J_PER_KWH, "amount": 4600.0}
        BILLS.save(session, hospital, None, bill | {"notes": "The study's usual month."}, stamp)
    costs = {
        "operators": 2.0,
        "operator_s_per_year": 2880 * 3600.0,
        "maintenance_per_year": 566.06,
        "pumps_value": 6000.0,
        "pipes_value": 15_000.0,
        "pipe_length_m": 805.5,
        "notes": "The study's. That operators are paid the site's labour rate is assumed.",
    }
    COSTS.save(session, hospital, None, costs, stamp)
