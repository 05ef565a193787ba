"""What is known of a pump's duty and of each measure, before any price.

These types are stored as JSON, under the names of their fields.
"""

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
    """A pump's mean duty in one range of flows, in which it spends `share` of its running time.

    `speed` is a share of the rated speed, and `needed_m` is the system's head with open valves.
    """

    share: float
    flow_m3_s: float | None
    head_m: float | None
    speed: float | None
    input_w: float
    needed_m: float | None = None


@dataclass(frozen=True)
class Finding:
    """What one measure would save, as mean power over today's hours, or why it saves nothing.

    `gap` names the data that is missing, and `futile` why the measure would not help. `figures`
    holds the details of the design, and `after` the duty that would follow.
    """

    saved_w: float | None = None
    gap: Gap | None = None
    futile: Futile | None = None
    basis: Basis = Basis.DUTY
    figures: dict[str, float | str] = field(default_factory=dict)
    after: list[Band] = field(default_factory=list)


@dataclass(frozen=True)
class Assessment:
    """A pump's duty, with the finding for each measure and what the findings rest on."""

    findings: dict[MeasureKind, Finding]
    run_s_per_year: float | None = None
    hours_stated: bool = False
    bands: list[Band] = field(default_factory=list)
    readings: int = 0
    span: tuple[int, int] | None = None  # the times of the first and last readings, in ms
    flow_estimated: bool = False
    power_estimated: bool = False
    system: str = ""  # the name of the pump's system
    static_m: float | None = None
    by_demand: bool = True  # whether demand sets the flow
    in_company: bool = False  # whether other pumps run at the same time
    required_m3_s: float | None = None

    @property
    def input_w(self) -> float:
        """The mean input power while running."""
        return sum(band.share * band.input_w for band in self.bands)


ASSESSMENT = TypeAdapter(Assessment)


def kwh_per_year(power_w: float | None, run_s_per_year: float | None) -> float | None:
    if power_w is None or run_s_per_year is None:
        return None
    return power_w * run_s_per_year / J_PER_KWH


def appraise(
    *,
    kwh_before: float | None,
    kwh_saved: float | None,
    price_per_kwh: float | None,
    upkeep_per_year: float,
    investment: float | None,
    terms: Terms,
) -> Appraisal | None:
    """A measure's worth, from its yearly energies. None if an energy or the price is unknown."""
    if kwh_before is None or kwh_saved is None or not price_per_kwh:
        return None
    cost_before = kwh_before * price_per_kwh
    cost_after = (kwh_before - kwh_saved) * price_per_kwh + upkeep_per_year
    return Appraisal(cost_before, cost_after, investment, terms)
