"""Ranking pumps for a duty: the conditions of the choice, and the calculation's JSON."""

import math
from collections.abc import Sequence
from typing import Literal

from pydantic import Field
from scipy.constants import hour, kilo

from analytics.condition.standards import Service
from analytics.energy.appraisal import Terms
from analytics.hydraulics.curves import CurvePoint
from analytics.sizing.selection import Adjustment, Enquiry, Fit, Flaw, Motors, Offer, Order, rank
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.calculation import StrictModel
from assetapp.engineering.studies.declare import (
    StudyInput,
    choice,
    figure,
    flag,
    number,
    outcome,
    rows,
    text,
)
from assetapp.engineering.studies.design import Duty
from assetapp.engineering.studies.flaws import describe_flaws
from assetapp.engineering.studies.kinds import common, motors
from assetapp.engineering.studies.measures import (
    HOUR,
    KW,
    KWH,
    M3_H,
    MM,
    MONEY,
    MONEY_PER_KWH,
    SHARE,
    M,
)
from assetapp.engineering.studies.shipped_tables import MOTOR_MARGINS
from assetapp.engineering.studies.tables import SHIPPED, Tables
from assetapp.engineering.studies.terms import PLAIN

_ADJUSTMENTS = {"trim": N_("Trimming the impeller"), "speed": N_("A speed drive")}
_ORDERS = {
    "overall": N_("Fewest reservations, then cost"),
    "cost": N_("Life-cycle cost"),
    "efficiency": N_("Efficiency"),
}
_MAX_PUMPS = 5000
_MAX_POINTS = 1000


class Conditions(StudyInput):
    """Everything besides the duty that decides which pump is best."""

    adjustment: Literal["trim", "speed"] = choice(
        N_("Meet the duty by"), _ADJUSTMENTS, default="trim"
    )
    stack_stages: bool = flag(
        N_("Stack single stages"),
        hint=N_("A curve of one stage, such as a well's bowl, is tried with as many as it takes."),
    )
    npsha_m: float | None = number(
        N_("NPSH available"),
        "",
        M,
        (-20, 5000),
        default=None,
        hint=N_("If empty, it is not checked."),
    )
    widest_mm: float | None = number(
        N_("Greatest outside diameter"), "", MM, (1, 20_000), default=None
    )
    yearly_h: float = number(N_("Running hours a year"), "", HOUR, (1, 8784), default=3000)
    price_per_kwh: float | None = number(
        N_("Energy price"), "", MONEY_PER_KWH, (0, 1e9), default=None
    )
    years: int = number(N_("Years"), "", PLAIN, (1, 50), default=10)
    rate_share: float = number(N_("Discount rate"), "", SHARE, (0, 1), default=Terms.rate)
    motor_efficiency: float = common.efficiency(N_("Motor efficiency"), "", default=0.9)
    motor_series: Literal["iec", "nema"] = motors.motor_series()
    order: Literal["overall", "cost", "efficiency"] = choice(
        N_("Rank by"), _ORDERS, default="overall"
    )

    def enquiry(self, duty: Duty, tables: Tables, service: Service = Service.WATER) -> Enquiry:
        """The duty and these conditions, in SI, as `analytics` takes them."""
        return Enquiry(
            flow_m3_s=duty.flow_m3_s,
            head_m=duty.head_m,
            motors=self._motors(tables, least_margin=duty.motor_margin),
            adjustment=Adjustment(self.adjustment),
            npsha_m=self.npsha_m,
            widest_m=_mm_to_m(self.widest_mm),
            motor_efficiency=self.motor_efficiency,
            yearly_s=self.yearly_h * hour,
            price_per_kwh=self.price_per_kwh,
            terms=Terms(self.rate_share, self.years),
            service=service,
            least_head_m=duty.least_head_m,
            stacks=self.stack_stages,
        )

    def _motors(self, tables: Tables, *, least_margin: float) -> Motors:
        margins = []
        for row in tables[MOTOR_MARGINS]:
            most_shaft_w = row.most_hp.si if row.has("most_hp") else math.inf
            margins.append((most_shaft_w, row.margin_share.si))
        series = motors.SERIES[self.motor_series]
        sizes_w = [row.term(series.columns[0].name).si for row in tables[series]]
        return Motors(margins, sizes_w, least_margin)


class SheetPoint(StudyInput):
    """A point of a maker's data sheet."""

    flow_m3_h: float = number(N_("Flow"), "", M3_H, (0, 360_000))
    head_m: float | None = number(N_("Head"), "", M, (0, 5000), default=None)
    efficiency: float | None = number(N_("Efficiency"), "", SHARE, (0, 1), default=None)
    npshr_m: float | None = number(N_("NPSH required"), "", M, (0, 200), default=None)

    def curve_point(self) -> CurvePoint:
        return CurvePoint(self.flow_m3_h / hour, self.head_m, self.efficiency, self.npshr_m)


class PumpOffered(StudyInput):
    """A pump that is sent to be ranked, in place of the catalogue."""

    name: str = text(N_("Model"))
    points: list[SheetPoint] = rows(N_("Curves"), required=True, most=_MAX_POINTS)
    outside_diameter_mm: float | None = number(
        N_("Outside diameter"), "", MM, (1, 20_000), default=None
    )
    motor_kw: float | None = number(N_("Motor power"), "", KW, (0.001, 50_000), default=None)
    stages: int | None = number(N_("Stages"), "", PLAIN, (1, 500), default=None)
    price: float | None = number(N_("Price"), "", MONEY, (0, 1e12), default=None)

    def offer(self) -> Offer:
        flows = {point.flow_m3_h for point in self.points}
        if len(flows) < len(self.points):
            message = _("%(name)s: two points have the same flow.", name=self.name)
            raise RefusedError(message, "pumps")
        return Offer(
            self.name,
            [point.curve_point() for point in self.points],
            outside_diameter_m=_mm_to_m(self.outside_diameter_mm),
            motor_w=None if self.motor_kw is None else self.motor_kw * kilo,
            price=self.price,
            stages=self.stages,
        )


class PumpEnquiry(Conditions):
    flow_m3_h: float = number(N_("Flow"), "", M3_H, (0.01, 360_000))
    head_m: float = common.head_m(N_("Total head"), "")
    pumps: list[PumpOffered] = rows(
        N_("Pumps"), hint=N_("If there are none, the API ranks the catalogue."), most=_MAX_PUMPS
    )


class PumpJudged(StrictModel):
    """How one pump fits the duty. A figure that its data cannot give is None."""

    name: str = outcome(N_("Model"))
    stages: int | None = figure(N_("Stages"), "", PLAIN)
    scale: float | None = figure(N_("Its impeller or speed, over the curve's"), "", SHARE)
    efficiency: float | None = figure(N_("Efficiency"), "", SHARE)
    best_flow_share: float | None = figure(N_("Of best-efficiency flow"), "", SHARE)
    npsh_margin_m: float | None = figure(N_("NPSH margin"), "", M)
    shaft_power_kw: float | None = figure(N_("Shaft power"), "", KW)
    motor_kw: float | None = figure(N_("Motor power"), "", KW)
    motor_load: float | None = figure(N_("Motor load"), "", SHARE)
    yearly_kwh: float | None = figure(N_("Energy a year"), "", KWH)
    life_cycle_cost: float | None = figure(N_("Life-cycle cost"), "", MONEY)
    flaws: list[Flaw] = outcome(N_("Why it is rejected, and then any reservations"))
    reasons: list[str] = outcome(N_("The same, in words"))

    @classmethod
    def from_fit(cls, fit: Fit) -> "PumpJudged":
        flaws = [*fit.faults, *fit.reservations]
        return cls(
            name=fit.offer.name,
            stages=fit.offer.stages,
            scale=finite_or_none(fit.scale),
            efficiency=finite_or_none(fit.efficiency),
            best_flow_share=finite_or_none(fit.best_flow_share),
            npsh_margin_m=finite_or_none(fit.npsh_margin_m),
            shaft_power_kw=finite_or_none(fit.shaft_w / kilo),
            motor_kw=finite_or_none(fit.motor_w / kilo),
            motor_load=finite_or_none(fit.motor_load),
            yearly_kwh=finite_or_none(fit.yearly_kwh),
            life_cycle_cost=finite_or_none(fit.life_cycle_cost),
            flaws=flaws,
            reasons=describe_flaws(fit, flaws),
        )


class PumpRanking(StrictModel):
    suitable: list[PumpJudged] = Field(description=N_("The best first."))
    rejected: list[PumpJudged] = Field(description=N_("The nearest to the duty first."))


def rank_pumps(inputs: PumpEnquiry, catalogue: Sequence[Offer], tables: Tables) -> PumpRanking:
    """Rank the pumps that were sent, or the catalogue if none was."""
    enquiry = inputs.enquiry(Duty(inputs.flow_m3_h / hour, inputs.head_m), tables)
    sent = [pump.offer() for pump in inputs.pumps]
    ranking = rank(sent or catalogue, enquiry, Order(inputs.order))
    return PumpRanking(
        suitable=[PumpJudged.from_fit(fit) for fit in ranking.suitable],
        rejected=[PumpJudged.from_fit(fit) for fit in ranking.rejected],
    )


def pump_selection(inputs: PumpEnquiry) -> PumpRanking:
    """Rank pumps for a duty, and say why each of the others fails."""
    if not inputs.pumps:
        raise RefusedError(_("“%(name)s” is missing.", name="pumps"), "pumps")
    return rank_pumps(inputs, [], SHIPPED)


def finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _mm_to_m(length_mm: float | None) -> float | None:
    return None if length_mm is None else length_mm / 1e3
