"""The stored assessments at today's prices: each site's and each pump's measures, ranked."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from sqlmodel import Session, col, select

from analytics.energy.appraisal import Appraisal, Terms
from assetapp.engineering.savings import wording
from assetapp.engineering.savings.assessment import (
    ASSESSMENT,
    METHOD_VERSION,
    Assessment,
    Finding,
    appraise,
    kwh_per_year,
)
from assetapp.engineering.savings.models import MeasureKind, Quote, SiteTerms, StoredAssessment
from assetapp.engineering.savings.promises import Ordered, ordered
from assetapp.engineering.savings.watch import IN_SERVICE
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.tariffs import co2_kg_per_kwh, energy_price


@dataclass(frozen=True)
class Prices:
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
    under_way: Ordered | None

    @property
    def finding(self) -> Finding:
        return self.assessment.findings[self.kind]

    @property
    def saves(self) -> bool:
        return not (self.finding.gap or self.finding.futile)

    @property
    def saved_w(self) -> float:
        return (self.finding.saved_w or 0.0) * self.saves

    @property
    def share(self) -> float | None:
        """Of the pump's energy."""
        return self.saved_w / self.assessment.input_w if self.saves else None

    @property
    def kwh_per_year(self) -> float | None:
        return kwh_per_year(self.saved_w, self.assessment.run_s_per_year) if self.saves else None

    @property
    def co2_kg_per_year(self) -> float | None:
        kwh, factor = self.kwh_per_year, self.prices.co2_kg_per_kwh
        return None if kwh is None or factor is None else kwh * factor

    @property
    def investment(self) -> float | None:
        if self.quote and self.quote.investment is not None:
            return self.quote.investment
        return self.asset.overhaul_cost if self.kind == MeasureKind.OVERHAUL else None

    @property
    def upkeep_per_year(self) -> float:
        return (self.quote and self.quote.upkeep_per_year) or 0.0

    @cached_property
    def appraisal(self) -> Appraisal | None:
        before = kwh_per_year(self.assessment.input_w, self.assessment.run_s_per_year)
        price, terms = self.prices.per_kwh, self.prices.terms
        return appraise(
            before, self.kwh_per_year, price, self.upkeep_per_year, self.investment, terms
        )

    @property
    def money_per_year(self) -> float | None:
        """After any added upkeep."""
        return self.appraisal.saving if self.appraisal else None

    @property
    def title(self) -> str:
        return str(wording.KINDS[self.kind])

    @property
    def action(self) -> str:
        """What to do; or else why it saves nothing, or the datum that it lacks."""
        return wording.action(self.kind, self.finding)

    @property
    def verdict(self) -> str:
        """Whether it pays. Empty if it saves nothing."""
        if not self.saves:
            return ""
        return wording.verdict(self.appraisal, self.assessment, self.prices.currency)

    @property
    def assumptions(self) -> list[str]:
        if self.finding.saved_w is None:
            return []
        prices = self.prices
        return [
            *wording.of_method(self.kind, self.finding, self.assessment),
            *wording.of_duty(self.assessment, self.asset.site.zone),
            *wording.of_money(prices.per_kwh, prices.currency, prices.terms, self.quote),
        ]


@dataclass(frozen=True)
class PumpSavings:
    """`measures` has every kind, the best first; none until the job has assessed the pump."""

    asset: Asset
    assessment: Assessment | None
    measures: list[Measure]

    @property
    def ranked(self) -> list[Measure]:
        return [one for one in self.measures if one.saves]

    @property
    def futile(self) -> list[Measure]:
        return [one for one in self.measures if one.finding.futile]

    @property
    def unassessed(self) -> list[Measure]:
        return [one for one in self.measures if one.finding.gap]

    @property
    def best(self) -> Measure | None:
        """The one that counts in totals, as the others are alternatives to it."""
        worthwhile = (one for one in self.ranked if not one.appraisal or one.appraisal.saving > 0)
        return next(worthwhile, None)


@dataclass(frozen=True)
class SiteSavings:
    site: Site
    prices: Prices
    pumps: list[PumpSavings]
    ordered: list[Ordered]

    @cached_property
    def ranked(self) -> list[Measure]:
        return sorted((one for pump in self.pumps for one in pump.ranked), key=_rank)

    @cached_property
    def counted(self) -> list[Measure]:
        """The best measure of each pump."""
        return sorted((pump.best for pump in self.pumps if pump.best), key=_rank)

    def counts(self, measure: Measure) -> bool:
        return any(one is measure for one in self.counted)

    def total(self, figure: str) -> float | None:
        """Of `money_per_year`, `kwh_per_year` or `co2_kg_per_year`, where it is known."""
        known = [value for one in self.counted if (value := getattr(one, figure)) is not None]
        return sum(known) if known else None


def savings_of(
    session: Session, now: datetime, *, site_id: int | None = None, asset_id: int | None = None
) -> list[SiteSavings]:
    """By site, as each has its own currency. Either id narrows it."""
    scope = [col(Asset.site_id) == site_id] * bool(site_id)
    scope += [col(Asset.id) == asset_id] * bool(asset_id)
    current = (col(StoredAssessment.asset_id) == Asset.id) & (
        col(StoredAssessment.method_version) == METHOD_VERSION
    )
    query = select(Asset, StoredAssessment.content).outerjoin(StoredAssessment, current)
    pumps = session.exec(query.where(IN_SERVICE, *scope).order_by(Asset.tag)).all()
    quoted = session.exec(select(Quote).join(Asset).where(*scope))
    quotes = {(one.asset_id, one.kind): one for one in quoted}
    terms = {one.site_id: Terms(one.rate, one.years) for one in session.exec(select(SiteTerms))}
    orders = ordered(session, *scope)
    under_way = {(o.order.asset_id, o.promise.kind): o for o in orders if o.order.unfinished}

    sites: dict[int, SiteSavings] = {}
    for asset, content in pumps:
        if (site := asset.site).id not in sites:
            prices = Prices(
                site.currency,
                energy_price(session, site, now),
                co2_kg_per_kwh(session, site, now),
                terms.get(site.id, Terms()),
            )
            own = [one for one in orders if one.order.asset.site_id == site.id]
            sites[site.id] = SiteSavings(site, prices, [], own)
        assessment, measures = None, []
        if content:
            assessment, prices = ASSESSMENT.validate_python(content), sites[site.id].prices
            for kind in MeasureKind:
                key = asset.id, kind
                measures.append(
                    Measure(asset, kind, assessment, prices, quotes.get(key), under_way.get(key))
                )
        sites[site.id].pumps.append(PumpSavings(asset, assessment, sorted(measures, key=_rank)))
    return sorted(sites.values(), key=lambda one: one.site.name)


def _rank(measure: Measure) -> tuple[bool, float, float, float]:
    """By money; what has no price follows by energy, and what has no hours by power."""
    money, kwh = measure.money_per_year, measure.kwh_per_year
    return money is None, -(money or 0), -(kwh or 0), -measure.saved_w
