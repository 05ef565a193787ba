"""A site's electricity tariffs: the price of a kWh, and the CO₂ that goes with it."""

from bisect import bisect_right
from datetime import date, datetime
from math import isnan, nan
from typing import Any

from sqlalchemy import UniqueConstraint
from sqlmodel import Session, col, select

from analytics.energy.tariffs import Period, Rates
from assetapp.core.database.tables import json_field
from assetapp.plant.assets.models import Site, SiteRecord


class Tariff(SiteRecord, table=True):
    """Electricity prices from `starts_on` until the next tariff.

    Each of the `periods` has the fields of `Period`.
    """

    __table_args__ = (UniqueConstraint("site_id", "starts_on"),)

    starts_on: date
    price_per_kwh: float
    periods: list[dict[str, Any]] = json_field(default_factory=list)
    demand_per_kw_month: float | None = None
    co2_kg_per_kwh: float | None = None

    @property
    def rates(self) -> Rates:
        return Rates(
            price_per_kwh=self.price_per_kwh,
            periods=[Period(**period) for period in self.periods],
            demand_per_kw_month=self.demand_per_kw_month or 0.0,
            co2_kg_per_kwh=nan if self.co2_kg_per_kwh is None else self.co2_kg_per_kwh,
        )


class Prices:
    """A site's tariffs through time. Before the first of them, its flat price holds."""

    def __init__(self, session: Session, site: Site) -> None:
        query = select(Tariff).where(Tariff.site_id == site.id).order_by(col(Tariff.starts_on))
        self.tariffs = session.exec(query).all()
        flat = Rates(nan if site.energy_price_per_kwh is None else site.energy_price_per_kwh)
        self._rates = [flat, *(tariff.rates for tariff in self.tariffs)]

    def on(self, day: date) -> Rates:
        """The rates that hold on a day."""
        tariffs_begun = bisect_right(self.tariffs, day, key=lambda tariff: tariff.starts_on)
        return self._rates[tariffs_begun]


def energy_price(session: Session, site: Site, now: datetime) -> float | None:
    """The mean price of a kWh for a load that is steady round the clock, demand charge included."""
    rates = Prices(session, site).on(site.today(now))
    return none_if_nan(rates.steady_price_per_kwh)


def co2_kg_per_kwh(session: Session, site: Site, now: datetime) -> float | None:
    """The CO₂ that goes with a kWh today, if the site's tariff states it."""
    rates = Prices(session, site).on(site.today(now))
    return none_if_nan(rates.co2_kg_per_kwh)


def none_if_nan(value: float) -> float | None:
    """The value, or None for NaN."""
    return None if isnan(value) else float(value)
