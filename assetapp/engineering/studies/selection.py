"""Ranking pumps for a duty: its conditions, the command, and the verdicts in words."""

import math
from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from analytics.condition.standards import Service
from analytics.energy.appraisal import Terms
from analytics.energy.regulation import LEAST_TRUSTED, WINDOW
from analytics.hydraulics.curves import CurvePoint
from analytics.hydraulics.wells import NPSH_MARGIN_M
from analytics.sizing.selection import Adjustment, Enquiry, Fit, Flaw, Motors, Offer, Order, rank
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import N_, _, _l
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies.calculation import Fields
from assetapp.engineering.studies.declare import About, Given, choice, figure, flag, number, words
from assetapp.engineering.studies.design import Duty
from assetapp.engineering.studies.kinds import motors, usual
from assetapp.engineering.studies.measures import MONEY
from assetapp.engineering.studies.shipped_tables import MOTOR_MARGINS
from assetapp.engineering.studies.tables import SHIPPED, Tables

_ADJUSTMENTS = {"trim": N_("Trimming the impeller"), "speed": N_("A speed drive")}
_ORDERS = {
    "overall": N_("Fewest reservations, then cost"),
    "cost": N_("Life-cycle cost"),
    "efficiency": N_("Efficiency"),
}
_FLAWS = {
    Flaw.NO_HEAD: _l("Its curve gives no head."),
    Flaw.TOO_WEAK: _l("Too small: it would need %(scale)s of its impeller or speed."),
    Flaw.TOO_STRONG: _l(
        "Too large: it would need %(scale)s of its impeller or speed, and the least is %(least)s."
    ),
    Flaw.OFF_CURVE: _l("The duty lies outside the maker's curve."),
    Flaw.UNSTABLE: _l("The duty lies where its head rises with flow, so it would hunt."),
    Flaw.OUTSIDE_WINDOW: _l(
        "It would run at %(share)s of best-efficiency flow, outside %(low)s to %(high)s."
    ),
    Flaw.CAVITATES: _l("It needs %(npshr)s of NPSH. The margin is %(margin)s, under %(needed)s."),
    Flaw.OVERLOADS: _l("It needs %(shaft)s, and its motor has %(motor)s."),
    Flaw.TOO_WIDE: _l("At %(width)s it is too wide."),
    Flaw.DEEP_TRIM: _l("For a trim of over a tenth, ask for the maker's curve."),
    Flaw.OVERSPEED: _l("It would run above the curve's speed. Ask the maker."),
    Flaw.OFF_BEST: _l("It would run well under its best-efficiency flow."),
    Flaw.RUNS_OUT: _l(
        "At the cut-in it would run past %(high)s of best-efficiency flow, or off its curve, and "
        "the set would start more often than designed. A steeper curve suits it better."
    ),
    Flaw.TIGHT_NPSH: _l("Its NPSH margin of %(margin)s is under the %(advised)s that is advised."),
    Flaw.TIGHT_MOTOR: _l(
        "Its motor should have %(least_motor)s, for a margin and the whole curve."
    ),
    Flaw.POWER_UNKNOWN: _l("Its curve gives no efficiency or power here."),
    Flaw.BEST_UNKNOWN: _l("Its curve shows no point of best efficiency."),
    Flaw.NPSH_UNKNOWN: _l("Its curve gives no NPSH here."),
    Flaw.WIDTH_UNKNOWN: _l("Its outside diameter is not known."),
}
_MOST_PUMPS, _MOST_POINTS = 5000, 1000


class Conditions(Given):
    adjustment: Literal["trim", "speed"] = choice(N_("Meet the duty by"), _ADJUSTMENTS, "trim")
    stack_stages: bool = flag(
        N_("Stack single stages"),
        hint=N_("A curve of one stage, such as a well's bowl, is tried with as many as it takes."),
    )
    npsha_m: float | None = number(
        N_("NPSH available"), "", -20, 5000, None, hint=N_("If empty, it is not checked.")
    )
    widest_mm: float | None = number(N_("Greatest outside diameter"), "", 1, 20_000, None)
    yearly_h: float = number(N_("Running hours a year"), "", 1, 8784, 3000)
    price_per_kwh: float | None = number(N_("Energy price"), "", 0, 1e9, None)
    years: int = number(N_("Years"), "", 1, 50, 10)
    rate_share: float = number(N_("Discount rate"), "", 0, 1, Terms.rate)
    motor_efficiency: float = usual.efficiency(N_("Motor efficiency"), "", 0.9)
    motor_series: Literal["iec", "nema"] = motors.series()
    order: Literal["overall", "cost", "efficiency"] = choice(N_("Rank by"), _ORDERS, "overall")

    def enquiry(self, duty: Duty, tables: Tables, service: Service = Service.WATER) -> Enquiry:
        margins = [
            (row.most_hp.si if row.has("most_hp") else math.inf, row.margin_share.si)
            for row in tables[MOTOR_MARGINS]
        ]
        series = motors.SERIES[self.motor_series]
        sizes_w = [getattr(row, series.columns[0].name).si for row in tables[series]]
        return Enquiry(
            duty.flow_m3_s,
            duty.head_m,
            Motors(margins, sizes_w, duty.motor_margin),
            Adjustment(self.adjustment),
            self.npsha_m,
            self.widest_mm and self.widest_mm / 1e3,
            self.motor_efficiency,
            self.yearly_h * 3600,
            self.price_per_kwh,
            Terms(self.rate_share, self.years),
            service,
            duty.least_head_m,
            self.stack_stages,
        )


def in_words(fit: Fit, flaws: Sequence[Flaw]) -> list[str]:
    shares = {"scale": fit.scale, "least": LEAST_TRUSTED, "share": fit.best_flow_share}
    figures = {
        Dimension.SHARE: shares | {"low": WINDOW[0], "high": WINDOW[1]},
        Dimension.HEIGHT: {
            "npshr": fit.npshr_m,
            "margin": fit.npsh_margin_m,
            "needed": NPSH_MARGIN_M,
            "advised": fit.advised_npsh_margin_m,
        },
        Dimension.SHAFT_POWER: {
            "shaft": fit.shaft_w,
            "motor": fit.motor_w,
            "least_motor": fit.least_motor_w,
        },
        Dimension.BORE: {"width": fit.offer.outside_diameter_m or math.nan},
    }
    values = {
        name: amount(value, dimension)
        for dimension, named in (figures.items() if flaws else ())
        for name, value in named.items()
    }
    return [str(_FLAWS[flaw]) % values for flaw in flaws]


class SheetPoint(Given):
    flow_m3_h: float = number(N_("Flow"), "", 0, 360_000)
    head_m: float | None = number(N_("Head"), "", 0, 5000, None)
    efficiency: float | None = number(N_("Efficiency"), "", 0, 1, None)
    npshr_m: float | None = number(N_("NPSH required"), "", 0, 200, None)


class PumpOffered(Given):
    name: str = words(N_("Model"))
    points: list[SheetPoint] = About(N_("Curves")).field(min_length=1, max_length=_MOST_POINTS)
    outside_diameter_mm: float | None = number(N_("Outside diameter"), "", 1, 20_000, None)
    motor_kw: float | None = number(N_("Motor power"), "", 0.001, 50_000, None)
    stages: int | None = number(N_("Stages"), "", 1, 500, None)
    price: float | None = number(N_("Price"), "", 0, 1e12, None, measure=MONEY)

    def offer(self) -> Offer:
        if len({one.flow_m3_h for one in self.points}) < len(self.points):
            raise RefusedError(
                _("%(name)s: two points have the same flow.", name=self.name), "pumps"
            )
        return Offer(
            self.name,
            [
                CurvePoint(p.flow_m3_h / 3600, p.head_m, p.efficiency, p.npshr_m)
                for p in self.points
            ],
            outside_diameter_m=self.outside_diameter_mm and self.outside_diameter_mm / 1e3,
            motor_w=self.motor_kw and self.motor_kw * 1e3,
            price=self.price,
            stages=self.stages,
        )


class PumpEnquiry(Conditions):
    flow_m3_h: float = number(N_("Flow"), "", 0.01, 360_000)
    head_m: float = usual.head_m(N_("Total head"), "")
    pumps: list[PumpOffered] = About(
        N_("Pumps"), hint=N_("If there are none, the API ranks the catalogue.")
    ).field([], max_length=_MOST_PUMPS)


class PumpJudged(Fields):
    name: str = figure(N_("Model"))
    stages: int | None = figure(N_("Stages"))
    scale: float | None = figure(N_("Its impeller or speed, over the curve's"))
    efficiency: float | None = figure(N_("Efficiency"))
    best_flow_share: float | None = figure(N_("Of best-efficiency flow"))
    npsh_margin_m: float | None = figure(N_("NPSH margin"))
    shaft_power_kw: float | None = figure(N_("Shaft power"))
    motor_kw: float | None = figure(N_("Motor power"))
    motor_load: float | None = figure(N_("Motor load"))
    yearly_kwh: float | None = figure(N_("Energy a year"))
    life_cycle_cost: float | None = figure(N_("Life-cycle cost"))
    flaws: list[Flaw] = figure(N_("Why it is rejected, and then any reservations"))
    reasons: list[str] = figure(N_("The same, in words"))

    @classmethod
    def of(cls, fit: Fit) -> "PumpJudged":
        names = ("scale", "efficiency", "best_flow_share", "npsh_margin_m", "motor_load")
        figures = {name: getattr(fit, name) for name in (*names, "yearly_kwh", "life_cycle_cost")}
        figures |= {"shaft_power_kw": fit.shaft_w / 1e3, "motor_kw": fit.motor_w / 1e3}
        known = {name: one if math.isfinite(one) else None for name, one in figures.items()}
        flaws = [*fit.faults, *fit.reservations]
        return cls(
            name=fit.offer.name,
            stages=fit.offer.stages,
            flaws=flaws,
            reasons=in_words(fit, flaws),
            **known,
        )


class PumpRanking(Fields):
    suitable: list[PumpJudged] = Field(description=N_("The best first."))
    rejected: list[PumpJudged] = Field(description=N_("The nearest to the duty first."))


def ranked(given: PumpEnquiry, catalogue: Sequence[Offer], tables: Tables) -> PumpRanking:
    enquiry = given.enquiry(Duty(given.flow_m3_h / 3600, given.head_m), tables)
    found = rank([one.offer() for one in given.pumps] or catalogue, enquiry, Order(given.order))
    suitable, rejected = (list(map(PumpJudged.of, one)) for one in (found.suitable, found.rejected))
    return PumpRanking(suitable=suitable, rejected=rejected)


def pump_selection(given: PumpEnquiry) -> PumpRanking:
    """Rank pumps for a duty, and say why each of the others fails."""
    if not given.pumps:
        raise RefusedError(_("“%(name)s” is missing.", name="pumps"), "pumps")
    return ranked(given, [], SHIPPED)
