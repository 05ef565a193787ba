"""What is known of a pump's duty and of each measure, before any price. It is stored as it is."""

from dataclasses import dataclass, field

from pydantic import TypeAdapter

from analytics.energy.appraisal import Appraisal, Terms
from analytics.energy.measures import Futile, Gap
from analytics.energy.tariffs import J_PER_KWH
from analytics.energy.verification import Basis
from assetapp.engineering.savings.models import MeasureKind

# Raise this when a method or these types change: each pump is then assessed afresh.
METHOD_VERSION = 1


@dataclass(frozen=True)
class Band:
    """`speed` is a share of the rated one, and `needed_m` the system's head with open valves."""

    share: float
    flow_m3_s: float | None
    head_m: float | None
    speed: float | None
    input_w: float
    needed_m: float | None = None


@dataclass(frozen=True)
class Finding:
    """A saving of mean power over today's hours, or why there is none. `after` is by band."""

    saved_w: float | None = None
    gap: Gap | None = None
    futile: Futile | None = None
    basis: Basis = Basis.DUTY
    figures: dict[str, float | str] = field(default_factory=dict)
    after: list[Band] = field(default_factory=list)


@dataclass(frozen=True)
class Assessment:
    findings: dict[MeasureKind, Finding]
    run_s_per_year: float | None = None
    hours_stated: bool = False
    bands: list[Band] = field(default_factory=list)
    readings: int = 0
    span: tuple[int, int] | None = None
    flow_estimated: bool = False
    power_estimated: bool = False
    system: str = ""
    static_m: float | None = None
    by_demand: bool = True
    in_company: bool = False
    required_m3_s: float | None = None

    @property
    def input_w(self) -> float:
        return sum(band.share * band.input_w for band in self.bands)


ASSESSMENT = TypeAdapter(Assessment)


def kwh_per_year(power_w: float | None, run_s_per_year: float | None) -> float | None:
    return (
        None if power_w is None or run_s_per_year is None else power_w * run_s_per_year / J_PER_KWH
    )


def appraise(
    kwh_before: float | None,
    kwh_saved: float | None,
    price_per_kwh: float | None,
    upkeep_per_year: float,
    investment: float | None,
    terms: Terms,
) -> Appraisal | None:
    """None without the energy or its price."""
    if kwh_before is None or kwh_saved is None or not price_per_kwh:
        return None
    after = (kwh_before - kwh_saved) * price_per_kwh + upkeep_per_year
    return Appraisal(kwh_before * price_per_kwh, after, investment, terms)
