"""The figures of the indicators page."""

from datetime import date

from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db, load_optional
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension, find_unit
from assetapp.gateways.api.references import TAG, site_id_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.schema import Date, Name, Output, Query, about, optional
from assetapp.gateways.api.units import UNIT, from_si
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import AssetType, Site
from assetapp.reporting.indicators.period import Money, Period
from assetapp.reporting.indicators.selection import Selection
from assetapp.reporting.indicators.wording import INDICATORS

resource = Resource(
    "indicators",
    _l("Indicators"),
    _l("The figures of the indicators page. Null, or an empty list, means no data."),
)
_HOUR = UNIT[Dimension.DURATION]
_PERCENT = UNIT[Dimension.SHARE]
_KWH = find_unit(Dimension.ENERGY, "kWh")


class IndicatorQuery(Query):
    site: Name = optional(_l("Empty is every site."))
    type: AssetType = optional(_l("Type"))
    first: Date = optional(_l("First day"), alias="from")
    last: Date = optional(_l("Last day"), alias="to")


class Amount(Output):
    currency: str
    amount: float


class AssetFigures(Output):
    asset: str = about(TAG)
    failures: int
    downtime_h: float | None
    cost: float | None
    currency: str


class ModeFigures(Output):
    failure_mode: str | None
    failures: int
    downtime_h: float | None


class Indicators(Output):
    first_day: date
    last_day: date
    availability_pct: float | None = about(INDICATORS["availability"].definition)
    downtime_h: float | None
    failures: int
    mtbf_h: float | None = about(INDICATORS["mtbf"].definition)
    mttr_h: float | None = about(INDICATORS["mttr"].definition)
    mean_downtime_h: float | None = about(_l("As MTTR, with the waiting."))
    compliance_pct: float | None = about(INDICATORS["compliance"].definition)
    planned_pct: float | None = about(INDICATORS["planned"].definition)
    backlog_h: float | None
    backlog_weeks: float | None = about(INDICATORS["backlog"].definition)
    cost: list[Amount] = about(INDICATORS["cost"].definition)
    energy_kwh: float | None = about(INDICATORS["energy"].definition)
    energy_measured_kwh: float | None
    energy_cost: list[Amount]
    saved: list[Amount] = about(INDICATORS["saved"].definition)
    assets: list[AssetFigures] = about(_l("Worst assets"))
    failure_modes: list[ModeFigures] = about(_l("Worst failure modes"))


def _amounts(money: Money) -> list[Amount]:
    return [
        Amount(currency=currency, amount=round(amount, 2)) for currency, amount in money.items()
    ]


@resource.operation(
    "GET /indicators",
    Role.VIEWER,
    _l("Read the indicators"),
    _l("By default, of the last 90 days."),
)
def get_indicators(query: IndicatorQuery) -> Indicators:
    now = utc_now()
    site = load_optional(Site, site_id_of(query.site))
    selection = Selection.asked(
        db(), query.first, query.last, now, site=site, asset_type=query.type
    )
    period = Period.of(db(), selection, now)
    return Indicators(
        first_day=selection.first,
        last_day=selection.last,
        availability_pct=from_si(period.availability, _PERCENT),
        downtime_h=from_si(period.down_s, _HOUR),
        failures=len(period.failures),
        mtbf_h=from_si(period.mtbf_s, _HOUR),
        mttr_h=from_si(period.mttr_s, _HOUR),
        mean_downtime_h=from_si(period.mean_downtime_s, _HOUR),
        compliance_pct=from_si(period.compliance, _PERCENT),
        planned_pct=from_si(period.planned_share, _PERCENT),
        backlog_h=from_si(period.backlog_s, _HOUR),
        backlog_weeks=period.backlog_weeks,
        cost=_amounts(period.cost),
        energy_kwh=from_si(period.energy_j, _KWH),
        energy_measured_kwh=from_si(period.energy.measured.energy_j, _KWH),
        energy_cost=_amounts(period.energy_cost),
        saved=_amounts(period.saved),
        assets=[
            AssetFigures(
                asset=figures.asset.tag,
                failures=figures.failures,
                downtime_h=from_si(figures.down_s, _HOUR),
                cost=figures.cost,
                currency=figures.asset.site.currency,
            )
            for figures in period.by_asset
        ],
        failure_modes=[
            ModeFigures(
                failure_mode=figures.mode,
                failures=figures.failures,
                downtime_h=from_si(figures.down_s, _HOUR),
            )
            for figures in period.by_mode
        ],
    )
