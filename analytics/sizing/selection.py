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
from analytics.energy.tariffs import J_PER_KWH
from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3, CurvePoint, PumpCurve
from analytics.hydraulics.duty import State, Unit
from analytics.hydraulics.wells import NPSH_MARGIN_M
from analytics.pump import Pump

# The most speed, over the curve's: the affinity laws are trusted a fifth either way.
FASTEST = 1.2
# A curve within this fraction of the duty meets it, as none is drawn or read more finely.
_CURVE_TOLERANCE = 0.002


class Adjustment(StrEnum):
    """How a pump is brought to the duty: by trimming its impeller, or with a speed drive."""

    TRIM = "trim"
    SPEED = "speed"


class Order(StrEnum):
    """What suitable pumps are ranked by."""

    OVERALL = "overall"  # fewest reservations, and then the cost
    COST = "cost"
    EFFICIENCY = "efficiency"


class Flaw(StrEnum):
    """What speaks against an offer. A fault rules it out, and a reservation does not."""

    # Faults.
    NO_HEAD = "no-head"
    TOO_WEAK = "too-weak"
    TOO_STRONG = "too-strong"
    OFF_CURVE = "off-curve"
    UNSTABLE = "unstable"
    OUTSIDE_WINDOW = "outside-window"
    CAVITATES = "cavitates"
    OVERLOADS = "overloads"
    TOO_WIDE = "too-wide"
    # Reservations.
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
    """A pump that a maker offers, with its data sheet. None means that a figure is not stated."""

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
    """The rules for choosing a motor.

    Attributes:
        margins: Pairs of a greatest shaft power, W, and the fraction to add up to that power, in
            order of rising power.
        sizes_w: The standard sizes of motor, in rising order.
        least_margin: The least fraction to add at any power.
    """

    margins: Sequence[tuple[float, float]]
    sizes_w: Sequence[float]
    least_margin: float = 0.0

    def least_w(self, shaft_w: float, peak_w: float) -> float:
        """The least rating that covers the duty's power with its margin, and the curve's peak."""
        margin = next((share for most_w, share in self.margins if shaft_w <= most_w), 0.0)
        return max(shaft_w * (1 + max(margin, self.least_margin)), peak_w)

    def standard_w(self, least_w: float) -> float:
        """The smallest standard size that is enough, or `least_w` itself if none is."""
        return next((size for size in self.sizes_w if size >= least_w), least_w)


@dataclass(frozen=True)
class Enquiry:
    """The duty that a pump is sought for, the site's limits, and what running it will cost."""

    flow_m3_s: float
    head_m: float
    motors: Motors
    adjustment: Adjustment = Adjustment.TRIM
    npsha_m: float | None = None
    widest_m: float | None = None  # the greatest outside diameter that fits, as in a well
    motor_efficiency: float = 0.9
    yearly_s: float = 0.0  # the running time in a year
    price_per_kwh: float | None = None
    terms: Terms = field(default_factory=Terms)
    service: Service = Service.WATER
    least_head_m: float | None = None  # for a pump that works over a band of pressures
    stacks: bool = False  # whether a curve of one stage stands for any number of them


@dataclass(frozen=True)
class Fit:
    """How an offer would work at the duty. A figure that is unknown is NaN."""

    offer: Offer
    scale: float = math.nan  # its impeller diameter or its speed, over the curve's
    efficiency: float = math.nan
    best_flow_share: float = math.nan  # the duty's flow over the best-efficiency flow
    npshr_m: float = math.nan
    npsh_margin_m: float = math.nan
    shaft_w: float = math.nan
    motor_w: float = math.nan  # the motor that is offered, or else the standard size
    least_motor_w: float = math.nan
    yearly_kwh: float = math.nan
    energy_cost: float = math.nan  # over the years, at today's value
    advised_npsh_margin_m: float = math.nan  # A smaller margin would raise an alert in service.
    # The flow at the least head over the best-efficiency flow; infinite past the end of the curve.
    most_flow_share: float = math.nan
    faults: Sequence[Flaw] = ()
    reservations: Sequence[Flaw] = ()

    @property
    def motor_load(self) -> float:
        """The shaft power over the motor's rating."""
        return self.shaft_w / self.motor_w

    @property
    def life_cycle_cost(self) -> float:
        """The price plus the cost of the energy, or NaN if either is unknown."""
        return self.energy_cost + float(floats(self.offer.price))


def fit_of(offer: Offer, enquiry: Enquiry) -> Fit:
    """Bring an offer to the duty by its trim or speed, and name its faults and reservations."""
    if enquiry.stacks and offer.stages == 1:
        offer = _stacked(offer, enquiry)
    curve = PumpCurve(offer.points)
    if not (curve.head and curve.head.flows[-1] > 0 and curve.head.values.max() > 0):
        return Fit(offer, faults=[Flaw.NO_HEAD])

    scale = float(Unit(curve).scale_for(enquiry.flow_m3_s, enquiry.head_m))
    if abs(scale - 1) < _CURVE_TOLERANCE:
        scale = 1.0
    pump = _AdjustedPump(curve, scale, is_trimmed=enquiry.adjustment == Adjustment.TRIM)
    if fault := pump.fault_at(enquiry.flow_m3_s):
        return Fit(offer, scale, faults=[fault])
    fit = _figures(offer, pump, enquiry)
    return replace(fit, faults=_faults(fit, enquiry), reservations=_reservations(fit, enquiry))


def _stacked(offer: Offer, enquiry: Enquiry) -> Offer:
    """The offer with the fewest stages that give the head, less one stage's motor and price."""
    stage_head_m = float(PumpCurve(offer.points).head(enquiry.flow_m3_s)) * (1 + _CURVE_TOLERANCE)
    if not 0 < stage_head_m < enquiry.head_m:
        return offer
    stages = math.ceil(enquiry.head_m / stage_head_m)
    points = [
        replace(
            point,
            head_m=_times(point.head_m, stages),
            shaft_power_w=_times(point.shaft_power_w, stages),
        )
        for point in offer.points
    ]
    return replace(offer, points=points, stages=stages, motor_w=None, price=None)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


@dataclass(frozen=True)
class _AdjustedPump:
    """A maker's curve at the `scale` of impeller, or else of speed, that meets the duty."""

    curve: PumpCurve
    scale: float
    is_trimmed: bool

    def fault_at(self, flow_m3_s: float) -> Flaw | None:
        """Why the pump cannot be brought to the duty, if it cannot."""
        most_scale = 1 if self.is_trimmed else FASTEST
        if not LEAST_TRUSTED <= self.scale <= most_scale:
            return Flaw.TOO_WEAK if self.scale > 1 else Flaw.TOO_STRONG
        state = Unit(self.curve, self.scale).state_at(flow_m3_s)
        if state == State.ON_CURVE:
            return None
        return Flaw.UNSTABLE if state == State.UNSTABLE else Flaw.OFF_CURVE

    def efficiency(self, flow_m3_s: Values) -> Floats:
        if self.is_trimmed:
            efficiency = self.curve.efficiency(flow_m3_s / self.scale)
        else:
            efficiency = self.curve.efficiency_at(flow_m3_s, self.scale)
        return floats(np.where((efficiency > 0) & (efficiency < 1), efficiency, np.nan))

    def shaft_w(self, flow_m3_s: Values, head_m: Values) -> Floats:
        hydraulic_w = hydraulic_power_w(flow_m3_s, head_m, CATALOGUE_DENSITY_KG_M3)
        return ratio(hydraulic_w, self.efficiency(flow_m3_s))

    def shaft_w_beyond(self, flow_m3_s: float) -> Floats:
        """The shaft power at each of the maker's points from that flow on.

        Points nearer shut-off are left out, as the efficiency there is too small to give the power.
        """
        flows_m3_s = self.scale * self.curve.head.flows
        heads_m = self.scale**2 * self.curve.head.values
        return self.shaft_w(flows_m3_s, heads_m)[flows_m3_s >= flow_m3_s]

    def npshr_m(self, flow_m3_s: float) -> float:
        # A trim leaves the impeller's eye, and so the NPSH at a flow, as it was.
        speed_ratio = 1.0 if self.is_trimmed else self.scale
        return float(self.curve.npshr_m(flow_m3_s, speed_ratio))

    def best_flow_share_at(self, head_m: float | None) -> float:
        """The flow at a head, over the best-efficiency flow; infinite past the end of the curve."""
        if head_m is None:
            return math.nan
        flows_m3_s = self.curve.head.grid()
        reached_m3_s = flows_m3_s[self.scale**2 * self.curve.head(flows_m3_s) <= head_m]
        if not reached_m3_s.size:
            return math.inf
        return float(ratio(reached_m3_s[0], self.curve.best_flow_m3_s))


def _figures(offer: Offer, pump: _AdjustedPump, enquiry: Enquiry) -> Fit:
    """The power, motor, energy and NPSH of a pump that reaches the duty."""
    flow_m3_s = enquiry.flow_m3_s
    shaft_w = float(pump.shaft_w(flow_m3_s, enquiry.head_m))
    peak_w = float(np.fmax.reduce(pump.shaft_w_beyond(flow_m3_s), initial=shaft_w))
    least_motor_w = enquiry.motors.least_w(shaft_w, peak_w)
    motor_w = offer.motor_w or enquiry.motors.standard_w(least_motor_w)

    input_w = shaft_w / enquiry.motor_efficiency
    if not pump.is_trimmed and input_w > 0:
        input_w /= float(speed_drive_efficiency(motor_w, floats(input_w)))
    yearly_kwh = input_w * enquiry.yearly_s / J_PER_KWH
    yearly_cost = yearly_kwh * float(floats(enquiry.price_per_kwh))

    npshr_m = pump.npshr_m(flow_m3_s)
    best_flow_share = float(ratio(flow_m3_s / pump.scale, pump.curve.best_flow_m3_s))
    in_preferred_region = np.array(PREFERRED_REGION[0] <= best_flow_share <= PREFERRED_REGION[1])
    installed = Pump(pump.curve, curve_speed_rpm=offer.speed_rpm, motor=Motor(motor_w))
    advised_margin_m = npsh_margin_needed_m(
        floats(npshr_m), in_preferred_region, enquiry.service, installed
    )
    return Fit(
        offer=offer,
        scale=pump.scale,
        efficiency=float(pump.efficiency(flow_m3_s)),
        best_flow_share=best_flow_share,
        npshr_m=npshr_m,
        npsh_margin_m=float(floats(enquiry.npsha_m)) - npshr_m,
        shaft_w=shaft_w,
        motor_w=motor_w,
        least_motor_w=least_motor_w,
        yearly_kwh=yearly_kwh,
        energy_cost=enquiry.terms.present_value(yearly_cost),
        advised_npsh_margin_m=float(advised_margin_m),
        most_flow_share=pump.best_flow_share_at(enquiry.least_head_m),
    )


def _npsh_margin_m(fit: Fit) -> float:
    """The margin, rounded so that one exactly on a limit is not under it by accident."""
    return round(fit.npsh_margin_m, 9)


def _faults(fit: Fit, enquiry: Enquiry) -> list[Flaw]:
    least_share, most_share = WINDOW
    width_m = fit.offer.outside_diameter_m
    applies = {
        Flaw.OUTSIDE_WINDOW: fit.best_flow_share < least_share or fit.best_flow_share > most_share,
        Flaw.CAVITATES: _npsh_margin_m(fit) < NPSH_MARGIN_M,
        Flaw.OVERLOADS: fit.motor_load > 1,
        Flaw.TOO_WIDE: bool(width_m and enquiry.widest_m and width_m > enquiry.widest_m + 1e-9),
    }
    return [flaw for flaw, holds in applies.items() if holds]


def _reservations(fit: Fit, enquiry: Enquiry) -> list[Flaw]:
    least_share, most_share = WINDOW
    applies = {
        Flaw.DEEP_TRIM: enquiry.adjustment == Adjustment.TRIM and fit.scale < LEAST_PLAIN_TRIM,
        Flaw.OVERSPEED: fit.scale > 1,
        Flaw.OFF_BEST: least_share <= fit.best_flow_share < PREFERRED_REGION[0],
        Flaw.RUNS_OUT: fit.most_flow_share > most_share,
        Flaw.TIGHT_NPSH: NPSH_MARGIN_M <= _npsh_margin_m(fit) < fit.advised_npsh_margin_m,
        Flaw.TIGHT_MOTOR: fit.shaft_w <= fit.motor_w < fit.least_motor_w,
        Flaw.POWER_UNKNOWN: math.isnan(fit.shaft_w),
        Flaw.BEST_UNKNOWN: math.isnan(fit.best_flow_share),
        Flaw.NPSH_UNKNOWN: enquiry.npsha_m is not None and math.isnan(fit.npshr_m),
        Flaw.WIDTH_UNKNOWN: enquiry.widest_m is not None and fit.offer.outside_diameter_m is None,
    }
    return [flaw for flaw, holds in applies.items() if holds]


@dataclass(frozen=True)
class Ranking:
    """Offers sorted for one duty."""

    suitable: list[Fit]  # the best first
    rejected: list[Fit]  # the nearest to the duty first
    # Whether prices counted. If one is missing, none does, as that pump would look cheap.
    priced: bool


def rank(offers: Iterable[Offer], enquiry: Enquiry, order: Order = Order.OVERALL) -> Ranking:
    """Fit each offer to the duty, and put the suitable ones in that order.

    Ties go to the lower cost, then fewer stages, the lower price and the smaller adjustment. The
    cost is that of the life cycle, or the yearly energy if a price is missing.
    """
    fits = [fit_of(offer, enquiry) for offer in offers]
    suitable = [fit for fit in fits if not fit.faults]
    rejected = [fit for fit in fits if fit.faults]
    priced = all(math.isfinite(fit.life_cycle_cost) for fit in suitable if fit.shaft_w > 0)

    def best_first(fit: Fit) -> list[float]:
        leading_key = 0.0
        if order == Order.OVERALL:
            leading_key = len(fit.reservations)
        elif order == Order.EFFICIENCY:
            leading_key = -fit.efficiency
        cost = fit.life_cycle_cost if priced else fit.yearly_kwh
        keys = floats([leading_key, cost, fit.offer.stages, fit.offer.price, abs(fit.scale - 1)])
        return list(np.nan_to_num(keys, nan=math.inf))  # What is unknown comes last.

    def distance_from_duty(fit: Fit) -> float:
        return abs(math.log(fit.scale)) if fit.scale > 0 else math.inf

    suitable.sort(key=best_first)
    rejected.sort(key=distance_from_duty)
    return Ranking(suitable, rejected, priced)


def trimmed(points: Sequence[CurvePoint], scale: float) -> list[CurvePoint]:
    """The data sheet of an impeller trimmed to `scale` r times its diameter.

    Each point moves to Q r, H r² and P r³ at the same efficiency. NPSH stays at its own flows.
    """
    by_flow: dict[float, CurvePoint] = {}
    for point in points:
        if point.head_m is None and point.efficiency is None and point.shaft_power_w is None:
            continue
        flow_m3_s = point.flow_m3_s * scale
        by_flow[flow_m3_s] = CurvePoint(
            flow_m3_s,
            head_m=_times(point.head_m, scale**2),
            efficiency=point.efficiency,
            shaft_power_w=_times(point.shaft_power_w, scale**3),
        )
    for point in points:
        if point.npshr_m is not None:
            at_same_flow = by_flow.get(point.flow_m3_s, CurvePoint(point.flow_m3_s))
            by_flow[point.flow_m3_s] = replace(at_same_flow, npshr_m=point.npshr_m)
    return [by_flow[flow_m3_s] for flow_m3_s in sorted(by_flow)]
