"""The stored assessments at today's prices: each site's and each pump's measures, ranked."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from sqlmodel import Session, col, select

from analytics.energy.appraisal import Appraisal, Terms
from assetapp.engineering.savings import assumptions, wording
from assetapp.engineering.savings.assessment import (
    ASSESSMENT,
    METHOD_VERSION,
    Assessment,
    Finding,
    appraise,
    kwh_per_year,
)
from assetapp.engineering.savings.models import MeasureKind, Quote, SiteTerms, StoredAssessment
from assetapp.engineering.savings.promises import OrderedMeasure, ordered_measures
from assetapp.engineering.savings.watch import IN_SERVICE
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.tariffs import co2_kg_per_kwh, energy_price


@dataclass(frozen=True)
class Prices:
    """What a site's energy costs today, in money and in CO₂, and its terms for investing."""

    currency: str
    per_kwh: float | None
    co2_kg_per_kwh: float | None
    terms: Terms


@dataclass(frozen=True)
class Measure:
    """One way to save on one pump. A figure is None where something that it needs is unknown."""

    asset: Asset
    kind: MeasureKind
    assessment: Assessment
    prices: Prices
    quote: Quote | None
    under_way: OrderedMeasure | None  # an unfinished order for this measure

    @property
    def finding(self) -> Finding:
        return self.assessment.findings[self.kind]

    @property
    def saves(self) -> bool:
        return not (self.finding.gap or self.finding.futile)

    @property
    def saved_w(self) -> float:
        if not self.saves:
            return 0.0
        return self.finding.saved_w or 0.0

    @property
    def share(self) -> float | None:
        """The saving, as a share of the pump's energy."""
        return self.saved_w / self.assessment.input_w if self.saves else None

    @property
    def kwh_per_year(self) -> float | None:
        return kwh_per_year(self.saved_w, self.assessment.run_s_per_year) if self.saves else None

    @property
    def co2_kg_per_year(self) -> float | None:
        if self.kwh_per_year is None or self.prices.co2_kg_per_kwh is None:
            return None
        return self.kwh_per_year * self.prices.co2_kg_per_kwh

    @property
    def investment(self) -> float | None:
        """The quoted price. Without one, an overhaul costs what the register says."""
        if self.quote and self.quote.investment is not None:
            return self.quote.investment
        return self.asset.overhaul_cost if self.kind == MeasureKind.OVERHAUL else None

    @property
    def upkeep_per_year(self) -> float:
        if self.quote is None:
            return 0.0
        return self.quote.upkeep_per_year or 0.0

    @cached_property
    def appraisal(self) -> Appraisal | None:
        return appraise(
            kwh_before=kwh_per_year(self.assessment.input_w, self.assessment.run_s_per_year),
            kwh_saved=self.kwh_per_year,
            price_per_kwh=self.prices.per_kwh,
            upkeep_per_year=self.upkeep_per_year,
            investment=self.investment,
            terms=self.prices.terms,
        )

    @property
    def money_per_year(self) -> float | None:
        """The yearly saving, after any added upkeep."""
        return self.appraisal.saving if self.appraisal else None

    @property
    def title(self) -> str:
        return str(wording.KINDS[self.kind])

    @property
    def action(self) -> str:
        """What to do, or why the measure saves nothing, or which data it lacks."""
        return wording.action(self.kind, self.finding)

    @property
    def verdict(self) -> str:
        """A sentence on whether the measure pays. Empty if it saves nothing."""
        if not self.saves:
            return ""
        return wording.verdict(self.appraisal, self.assessment, self.prices.currency)

    @property
    def assumptions(self) -> list[str]:
        """Sentences on what the saving rests on. Empty if no saving could be worked out."""
        if self.finding.saved_w is None:
            return []
        prices = self.prices
        return [
            *assumptions.of_method(self.kind, self.finding, self.assessment),
            *assumptions.of_duty(self.assessment, self.asset.site.zone),
            *assumptions.of_money(prices.per_kwh, prices.currency, prices.terms, self.quote),
        ]


@dataclass(frozen=True)
class PumpSavings:
    """A pump's measures of every kind, the best first. It has none until the job assesses it."""

    asset: Asset
    assessment: Assessment | None
    measures: list[Measure]

    @property
    def ranked(self) -> list[Measure]:
        """The measures that save energy."""
        return [measure for measure in self.measures if measure.saves]

    @property
    def futile(self) -> list[Measure]:
        """The measures that would save nothing."""
        return [measure for measure in self.measures if measure.finding.futile]

    @property
    def unassessed(self) -> list[Measure]:
        """The measures for which data is missing."""
        return [measure for measure in self.measures if measure.finding.gap]

    @property
    def best(self) -> Measure | None:
        """The measure that counts in totals, as the others are alternatives to it."""
        for measure in self.ranked:
            if measure.appraisal is None or measure.appraisal.saving > 0:
                return measure
        return None


@dataclass(frozen=True)
class SiteSavings:
    """The measures of a site's pumps, and those that have been ordered."""

    site: Site
    prices: Prices
    pumps: list[PumpSavings]
    ordered: list[OrderedMeasure]

    @cached_property
    def ranked(self) -> list[Measure]:
        """Every measure that saves energy, the best first."""
        return sorted((measure for pump in self.pumps for measure in pump.ranked), key=_rank)

    @cached_property
    def counted(self) -> list[Measure]:
        """The best measure of each pump."""
        return sorted((pump.best for pump in self.pumps if pump.best), key=_rank)

    def counts(self, measure: Measure) -> bool:
        return any(best is measure for best in self.counted)

    def total(self, figure: str) -> float | None:
        """The sum of a figure over the counted measures, leaving out those where it is unknown.

        `figure` is `money_per_year`, `kwh_per_year` or `co2_kg_per_year`.
        """
        values = [getattr(measure, figure) for measure in self.counted]
        known = [value for value in values if value is not None]
        return sum(known) if known else None


def savings_of(
    session: Session, now: datetime, *, site_id: int | None = None, asset_id: int | None = None
) -> list[SiteSavings]:
    """The savings of the pumps in service, by site, as each site has its own currency.

    Give `site_id` or `asset_id` for one site or one pump.
    """
    conditions = []
    if site_id:
        conditions.append(col(Asset.site_id) == site_id)
    if asset_id:
        conditions.append(col(Asset.id) == asset_id)

    quotes = {
        (quote.asset_id, quote.kind): quote
        for quote in session.exec(select(Quote).join(Asset).where(*conditions))
    }
    terms_by_site = {
        stored.site_id: Terms(stored.rate, stored.years)
        for stored in session.exec(select(SiteTerms))
    }
    jobs = ordered_measures(session, *conditions)
    under_way = {
        (job.order.asset_id, job.promise.kind): job for job in jobs if job.order.unfinished
    }

    by_site: dict[int, SiteSavings] = {}
    for asset, assessment in _assessed_pumps(session, conditions):
        site = asset.site
        if site.id not in by_site:
            prices = _prices(session, site, terms_by_site.get(site.id, Terms()), now)
            site_jobs = [job for job in jobs if job.order.asset.site_id == site.id]
            by_site[site.id] = SiteSavings(site, prices, pumps=[], ordered=site_jobs)
        site_savings = by_site[site.id]

        measures = []
        if assessment:
            measures = [
                Measure(
                    asset=asset,
                    kind=kind,
                    assessment=assessment,
                    prices=site_savings.prices,
                    quote=quotes.get((asset.id, kind)),
                    under_way=under_way.get((asset.id, kind)),
                )
                for kind in MeasureKind
            ]
        site_savings.pumps.append(PumpSavings(asset, assessment, sorted(measures, key=_rank)))
    return sorted(by_site.values(), key=lambda site_savings: site_savings.site.name)


def _assessed_pumps(
    session: Session, conditions: list[Any]
) -> list[tuple[Asset, Assessment | None]]:
    """The pumps in service, by tag, each with its assessment if it has one by today's method."""
    is_current = (col(StoredAssessment.asset_id) == Asset.id) & (
        col(StoredAssessment.method_version) == METHOD_VERSION
    )
    query = (
        select(Asset, StoredAssessment.content)
        .outerjoin(StoredAssessment, is_current)
        .where(IN_SERVICE, *conditions)
        .order_by(Asset.tag)
    )
    return [
        (asset, ASSESSMENT.validate_python(content) if content else None)
        for asset, content in session.exec(query)
    ]


def _prices(session: Session, site: Site, terms: Terms, now: datetime) -> Prices:
    return Prices(
        currency=site.currency,
        per_kwh=energy_price(session, site, now),
        co2_kg_per_kwh=co2_kg_per_kwh(session, site, now),
        terms=terms,
    )


def _rank(measure: Measure) -> tuple[float, float, float]:
    """A sort key that puts the most money first.

    Measures with no price follow, by energy, and then those with no hours, by power.
    """
    money = measure.money_per_year
    by_money = math.inf if money is None else -money
    return by_money, -(measure.kwh_per_year or 0), -measure.saved_w
