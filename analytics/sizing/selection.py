"""Screening and ranking makers' curves for one duty."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from analytics.arrays import Floats, Values, floats, ratio
from analytics.condition.standards import PREFERRED_REGION, Service, npsh_margin_needed_m
from analytics.energy.appraisal import Terms
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.motor import Motor, speed_drive_efficiency
from analytics.energy.regulation import LEAST_PLAIN_TRIM, LEAST_TRUSTED, WINDOW
from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3, CurvePoint, PumpCurve
from analytics.hydraulics.duty import State, Unit
from analytics.hydraulics.wells import NPSH_MARGIN_M
from analytics.pump import Pump

FASTEST = 1.2  # of the curve's speed: the affinity laws are trusted a fifth either way
# A curve this close to the duty meets it, as none is drawn or read more finely.
_CLOSE = 0.002


class Adjustment(StrEnum):
    TRIM = "trim"
    SPEED = "speed"


class Order(StrEnum):
    OVERALL = "overall"  # fewest reservations, and then the cost
    COST = "cost"
    EFFICIENCY = "efficiency"


class Flaw(StrEnum):
    NO_HEAD = "no-head"
    TOO_WEAK = "too-weak"
    TOO_STRONG = "too-strong"
    OFF_CURVE = "off-curve"
    UNSTABLE = "unstable"
    OUTSIDE_WINDOW = "outside-window"
    CAVITATES = "cavitates"
    OVERLOADS = "overloads"
    TOO_WIDE = "too-wide"
    # The rest are reservations.
    DEEP_TRIM = "deep-trim"
    OVERSPEED = "overspeed"
    OFF_BEST = "off-best"
    RUNS_OUT = "runs-out"
    TIGHT_NPSH = "tight-npsh"
    TIGHT_MOTOR = "tight-motor"
    BEST_UNKNOWN = "best-unknown"
    POWER_UNKNOWN = "power-unknown"
    NPSH_UNKNOWN = "npsh-unknown"
    WIDTH_UNKNOWN = "width-unknown"


@dataclass(frozen=True)
class Offer:
    name: str
    points: Sequence[CurvePoint]
    speed_rpm: float | None = None
    impeller_m: float | None = None
    outside_diameter_m: float | None = None
    motor_w: float | None = None
    price: float | None = None
    stages: int | None = None


@dataclass(frozen=True)
class Motors:
    """`margins` are the greatest shaft power for each, and both lists rise."""

    margins: Sequence[tuple[float, float]]
    sizes_w: Sequence[float]
    least_margin: float = 0.0

    def least_w(self, shaft_w: float, peak_w: float) -> float:
        margin = next((share for most_w, share in self.margins if shaft_w <= most_w), 0.0)
        return max(shaft_w * (1 + max(margin, self.least_margin)), peak_w)

    def standard_w(self, least_w: float) -> float:
        return next((size for size in self.sizes_w if size >= least_w), least_w)


@dataclass(frozen=True)
class Enquiry:
    flow_m3_s: float
    head_m: float
    motors: Motors
    adjustment: Adjustment = Adjustment.TRIM
    npsha_m: float | None = None
    widest_m: float | None = None
    motor_efficiency: float = 0.9
    yearly_s: float = 0.0
    price_per_kwh: float | None = None
    terms: Terms = field(default_factory=Terms)
    service: Service = Service.WATER
    least_head_m: float | None = None  # of a pump that works over a band of pressures
    stacks: bool = False  # A curve of one stage stands for any number of them.


@dataclass(frozen=True)
class Fit:
    """An offer at the duty. `scale` is its impeller or speed over the curve's. Unknown is NaN."""

    offer: Offer
    scale: float = math.nan
    efficiency: float = math.nan
    best_flow_share: float = math.nan
    npshr_m: float = math.nan
    npsh_margin_m: float = math.nan
    shaft_w: float = math.nan
    motor_w: float = math.nan
    least_motor_w: float = math.nan
    yearly_kwh: float = math.nan
    energy_cost: float = math.nan  # over the years, at today's value
    advised_npsh_margin_m: float = math.nan  # under which it would raise an alert in service
    most_flow_share: float = math.nan  # at the least head; infinite past the end of the curve
    faults: Sequence[Flaw] = ()
    reservations: Sequence[Flaw] = ()

    @property
    def motor_load(self) -> float:
        return self.shaft_w / self.motor_w

    @property
    def life_cycle_cost(self) -> float:
        return self.energy_cost + float(floats(self.offer.price))


def _stacked(offer: Offer, enquiry: Enquiry) -> Offer:
    """With the fewest stages that give the head. The motor and price of one no longer hold."""
    each_m = float(PumpCurve(offer.points).head(enquiry.flow_m3_s)) * (1 + _CLOSE)
    if not 0 < each_m < enquiry.head_m:
        return offer
    stages = math.ceil(enquiry.head_m / each_m)
    points = [
        replace(
            one,
            head_m=one.head_m and one.head_m * stages,
            shaft_power_w=one.shaft_power_w and one.shaft_power_w * stages,
        )
        for one in offer.points
    ]
    return replace(offer, points=points, stages=stages, motor_w=None, price=None)


def _most_flow_share(curve: PumpCurve, scale: float, least_head_m: float | None) -> float:
    if least_head_m is None:
        return math.nan
    flows = curve.head.grid(200)
    beyond = flows[scale**2 * curve.head(flows) <= least_head_m]
    return float(ratio(beyond[0], curve.best_flow_m3_s)) if beyond.size else math.inf


def fit_of(offer: Offer, enquiry: Enquiry) -> Fit:
    if enquiry.stacks and offer.stages == 1:
        offer = _stacked(offer, enquiry)
    curve, flow = PumpCurve(offer.points), enquiry.flow_m3_s
    if not (curve.head and curve.head.flows[-1] > 0 and curve.head.values.max() > 0):
        return Fit(offer, faults=[Flaw.NO_HEAD])
    trims = enquiry.adjustment == Adjustment.TRIM
    scale = float(Unit(curve).scale_for(flow, enquiry.head_m))
    scale = 1.0 if abs(scale - 1) < _CLOSE else scale
    if not LEAST_TRUSTED <= scale <= (1 if trims else FASTEST):
        return Fit(offer, scale, faults=[Flaw.TOO_WEAK if scale > 1 else Flaw.TOO_STRONG])
    if (state := Unit(curve, scale).state_at(flow)) != State.ON_CURVE:
        return Fit(
            offer, scale, faults=[Flaw.UNSTABLE if state == State.UNSTABLE else Flaw.OFF_CURVE]
        )

    def efficiency(flows: Values) -> Floats:
        found = curve.efficiency(flows / scale) if trims else curve.efficiency_at(flows, scale)
        return floats(np.where((found > 0) & (found < 1), found, np.nan))

    def shaft_w(flows: Values, heads: Values) -> Floats:
        return ratio(hydraulic_power_w(flows, heads, CATALOGUE_DENSITY_KG_M3), efficiency(flows))

    at_duty_w, flows = float(shaft_w(flow, enquiry.head_m)), scale * curve.head.flows
    # Near shut-off the efficiency is too small to give the power.
    along_w = shaft_w(flows, scale**2 * curve.head.values)[flows >= flow]
    least_w = enquiry.motors.least_w(at_duty_w, float(np.fmax.reduce(along_w, initial=at_duty_w)))
    motor_w = offer.motor_w or enquiry.motors.standard_w(least_w)
    drawn_w = at_duty_w / enquiry.motor_efficiency
    if not trims and drawn_w > 0:
        drawn_w /= float(speed_drive_efficiency(motor_w, floats(drawn_w)))
    yearly_kwh = drawn_w * enquiry.yearly_s / 3.6e6
    # A trim leaves the impeller's eye, and so the NPSH at a flow, as it was.
    npshr_m = float(curve.npshr_m(flow, 1.0 if trims else scale))
    share = float(ratio(flow / scale, curve.best_flow_m3_s))
    preferred = np.array(PREFERRED_REGION[0] <= share <= PREFERRED_REGION[1])
    pump = Pump(curve, offer.speed_rpm, motor=Motor(motor_w))
    fit = Fit(
        offer,
        scale,
        float(efficiency(flow)),
        share,
        npshr_m,
        float(floats(enquiry.npsha_m)) - npshr_m,
        at_duty_w,
        motor_w,
        least_w,
        yearly_kwh,
        enquiry.terms.present_value(yearly_kwh * float(floats(enquiry.price_per_kwh))),
        float(npsh_margin_needed_m(floats(npshr_m), preferred, enquiry.service, pump)),
        _most_flow_share(curve, scale, enquiry.least_head_m),
    )
    return _judged(fit, enquiry)


def _judged(fit: Fit, enquiry: Enquiry) -> Fit:
    share, width_m = fit.best_flow_share, fit.offer.outside_diameter_m
    margin_m = round(fit.npsh_margin_m, 9)
    faults = {
        Flaw.OUTSIDE_WINDOW: share < WINDOW[0] or share > WINDOW[1],
        Flaw.CAVITATES: margin_m < NPSH_MARGIN_M,
        Flaw.OVERLOADS: fit.motor_load > 1,
        Flaw.TOO_WIDE: bool(width_m and enquiry.widest_m and width_m > enquiry.widest_m + 1e-9),
    }
    reservations = {
        Flaw.DEEP_TRIM: enquiry.adjustment == Adjustment.TRIM and fit.scale < LEAST_PLAIN_TRIM,
        Flaw.OVERSPEED: fit.scale > 1,
        Flaw.OFF_BEST: WINDOW[0] <= share < PREFERRED_REGION[0],
        Flaw.RUNS_OUT: fit.most_flow_share > WINDOW[1],
        Flaw.TIGHT_NPSH: NPSH_MARGIN_M <= margin_m < fit.advised_npsh_margin_m,
        Flaw.TIGHT_MOTOR: fit.shaft_w <= fit.motor_w < fit.least_motor_w,
        Flaw.POWER_UNKNOWN: math.isnan(fit.shaft_w),
        Flaw.BEST_UNKNOWN: math.isnan(share),
        Flaw.NPSH_UNKNOWN: enquiry.npsha_m is not None and math.isnan(fit.npshr_m),
        Flaw.WIDTH_UNKNOWN: enquiry.widest_m is not None and width_m is None,
    }
    found = [[flaw for flaw, holds in one.items() if holds] for one in (faults, reservations)]
    return replace(fit, faults=found[0], reservations=found[1])


@dataclass(frozen=True)
class Ranking:
    """Prices count only if `priced`: one that is missing would make its pump look cheap."""

    suitable: list[Fit]
    rejected: list[Fit]  # the nearest to the duty first
    priced: bool


def rank(offers: Iterable[Offer], enquiry: Enquiry, order: Order = Order.OVERALL) -> Ranking:
    fits = [fit_of(offer, enquiry) for offer in offers]
    suitable = [one for one in fits if not one.faults]
    priced = all(math.isfinite(one.life_cycle_cost) for one in suitable if one.shaft_w > 0)

    def key(fit: Fit) -> list[float]:
        cost = fit.life_cycle_cost if priced else fit.yearly_kwh
        first = {Order.OVERALL: len(fit.reservations), Order.EFFICIENCY: -fit.efficiency}
        offer = fit.offer
        keys = floats([first.get(order, 0), cost, offer.stages, offer.price, abs(fit.scale - 1)])
        return list(np.nan_to_num(keys, nan=math.inf))

    def miss(fit: Fit) -> float:
        return abs(math.log(fit.scale)) if fit.scale > 0 else math.inf

    rejected = sorted((one for one in fits if one.faults), key=miss)
    return Ranking(sorted(suitable, key=key), rejected, priced)


def trimmed(points: Sequence[CurvePoint], scale: float) -> list[CurvePoint]:
    """A data sheet for a smaller impeller: Q r, H r² and P r³. NPSH stays at its own flows."""

    def times(value: float | None, power: int) -> float | None:
        return None if value is None else value * scale**power

    moved = {
        one.flow_m3_s * scale: CurvePoint(
            one.flow_m3_s * scale,
            times(one.head_m, 2),
            one.efficiency,
            None,
            times(one.shaft_power_w, 3),
        )
        for one in points
        if (one.head_m, one.efficiency, one.shaft_power_w) != (None, None, None)
    }
    for one in points:
        if one.npshr_m is not None:
            flow = one.flow_m3_s
            moved[flow] = replace(moved.get(flow, CurvePoint(flow)), npshr_m=one.npshr_m)
    return [moved[flow] for flow in sorted(moved)]
