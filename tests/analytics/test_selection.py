"""Expected figures are worked by hand from H = 50 − 0.004 Q², with Q in L/s."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.energy.appraisal import Terms
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.sizing.selection import (
    Adjustment,
    Enquiry,
    Flaw,
    Motors,
    Offer,
    Order,
    fit_of,
    rank,
    trimmed,
)
from tests.support.cases import check, each_case

MOTORS = Motors([(5e3, 0.3), (math.inf, 0.1)], [11e3, 22e3, 30e3, 37e3])
WEIGHT_N_M3 = 998.2 * 9.80665


def pump(name="A", best=0.8, **more):
    """Its efficiency is a parabola with its peak at 50 L/s, and it needs 2 + 0.04 Q of NPSH."""
    points = [
        CurvePoint(q / 1e3, 50 - 0.004 * q**2, best * (1 - (q / 50 - 1) ** 2), 2 + 0.04 * q)
        for q in (0, 50, 80)
    ]
    return Offer(name, points, **more)


def duty(flow_l_s=50, head_m=40, **more):
    return Enquiry(flow_l_s / 1e3, head_m, MOTORS, **more)


def scaled(scale, flow_l_s=50, **more):
    """The duty to which a point of the curve moves."""
    return duty(scale * flow_l_s, scale**2 * (50 - 0.004 * flow_l_s**2), **more)


def names(fits):
    return "".join(fit.offer.name for fit in fits)


def test_a_pump_at_its_best_point_has_no_flaw():
    fit = fit_of(pump(), duty(npsha_m=6))
    assert (fit.scale, fit.faults, fit.reservations) == (1, [], [])
    assert (fit.efficiency, fit.best_flow_share) == pytest.approx((0.8, 1))
    assert fit.npsh_margin_m == pytest.approx(2)
    assert fit.shaft_w == pytest.approx(24_472, rel=1e-4)  # 9,789 × 0.05 × 40 ÷ 0.8


def test_the_motor_covers_the_end_of_the_curve():
    fit = fit_of(pump(), duty())
    # 9,789 × 0.08 × 24.4 ÷ 0.512, which is more than the duty and its tenth.
    assert fit.least_motor_w == pytest.approx(37_320, rel=1e-4)
    assert fit.motor_w == fit.least_motor_w  # It is larger than any listed.


@pytest.mark.parametrize(
    ("shaft_w", "least_margin", "least_w"), [(5e3, 0, 6500), (6e3, 0, 6600), (6e3, 0.5, 9000)]
)
def test_the_margin_is_by_size_unless_the_method_asks_for_more(shaft_w, least_margin, least_w):
    motors = replace(MOTORS, least_margin=least_margin)
    assert motors.least_w(shaft_w, shaft_w) == pytest.approx(least_w)


def test_the_standard_motor_is_the_next_that_is_enough():
    sizes_w = [MOTORS.standard_w(least_w) for least_w in (1, 22e3, 22_001)]
    assert sizes_w == [11e3, 22e3, 30e3]


def test_a_trim_keeps_the_efficiency_and_the_npsh_at_a_flow():
    fit = fit_of(pump(), scaled(0.95))
    assert (fit.scale, fit.efficiency) == pytest.approx((0.95, 0.8), rel=1e-4)
    assert fit.shaft_w == pytest.approx(24_472 * 0.95**3, rel=1e-4)
    assert fit.npshr_m == pytest.approx(2 + 0.04 * 47.5)


def test_a_lower_speed_costs_some_efficiency_and_needs_less_npsh():
    fit = fit_of(pump(), scaled(0.85, adjustment=Adjustment.SPEED))
    assert fit.efficiency == pytest.approx(0.79672, rel=1e-4)  # 1 − 0.2 × 0.85^−0.1
    assert fit.npshr_m == pytest.approx(4 * 0.85**2, rel=1e-4)
    assert fit.reservations == []


@each_case("energy-cases.json", "well-trim")
def test_the_published_trim(case):
    sheet = case["inputs"]
    flows = sheet["curve_Q_Ls"]
    heads = sheet["curve_H_m"]
    points = [CurvePoint(q / 1e3, h) for q, h in zip(flows, heads, strict=True)]
    fit = fit_of(Offer("A", points), duty(sheet["Q_duty_Ls"], sheet["H_duty_m"]))
    check(case, D_new_mm=fit.scale * sheet["D_mm"], Q_homologous_Ls=sheet["Q_duty_Ls"] / fit.scale)
    assert (Flaw.DEEP_TRIM in fit.reservations) == case["expected"]["needs_maker_curve"]


@pytest.mark.parametrize(
    ("enquiry", "faults", "reservations"),
    [
        (scaled(1.001), [], []),
        (scaled(1.01), [Flaw.TOO_WEAK], []),
        (scaled(0.91), [], []),
        (scaled(0.89), [], [Flaw.DEEP_TRIM]),
        (scaled(0.79), [Flaw.TOO_STRONG], []),
        (scaled(1.19, adjustment=Adjustment.SPEED), [], [Flaw.OVERSPEED]),
        (scaled(1.21, adjustment=Adjustment.SPEED), [Flaw.TOO_WEAK], []),
        (scaled(1, 29), [Flaw.OUTSIDE_WINDOW], []),
        (scaled(1, 31), [], [Flaw.OFF_BEST]),
        (scaled(1, 36), [], []),
        (scaled(1, 59), [], []),
        (scaled(1, 61), [Flaw.OUTSIDE_WINDOW], []),
        (scaled(1, 90), [Flaw.OFF_CURVE], []),
        (duty(npsha_m=5), [], []),
        (duty(npsha_m=4.5), [], [Flaw.TIGHT_NPSH]),
        (duty(npsha_m=4.49), [Flaw.CAVITATES], []),
        (duty(widest_m=0.3), [], [Flaw.WIDTH_UNKNOWN]),
    ],
)
def test_each_limit_of_the_duty(enquiry, faults, reservations):
    fit = fit_of(pump(), enquiry)
    assert (list(fit.faults), list(fit.reservations)) == (faults, reservations)


@pytest.mark.parametrize(
    ("offer", "faults", "reservations"),
    [
        (pump(motor_w=22e3, outside_diameter_m=0.3), [Flaw.OVERLOADS], []),
        (pump(motor_w=30e3, outside_diameter_m=0.3), [], [Flaw.TIGHT_MOTOR]),
        (pump(motor_w=45e3, outside_diameter_m=0.3), [], []),
        (pump(outside_diameter_m=0.301), [Flaw.TOO_WIDE], []),
        (Offer("A", [CurvePoint(0.05, efficiency=0.8)]), [Flaw.NO_HEAD], []),
        (
            Offer("A", [CurvePoint(0.05, 40)], outside_diameter_m=0.3),
            [],
            [Flaw.POWER_UNKNOWN, Flaw.BEST_UNKNOWN, Flaw.NPSH_UNKNOWN],
        ),
    ],
)
def test_each_limit_of_the_offer(offer, faults, reservations):
    fit = fit_of(offer, duty(npsha_m=6, widest_m=0.3))
    assert (list(fit.faults), list(fit.reservations)) == (faults, reservations)


def test_a_duty_on_the_rising_side_of_a_hump_is_rejected():
    hump = Offer("A", [CurvePoint(0, 40), CurvePoint(0.03, 46), CurvePoint(0.06, 40)])
    assert fit_of(hump, duty(15, 44.5)).faults == [Flaw.UNSTABLE]


RUNNING = {"yearly_s": 1000 * 3600, "price_per_kwh": 0.1, "terms": Terms(0.1, 2)}


def test_life_cycle_cost_is_the_price_and_the_discounted_energy():
    fit = fit_of(pump(price=5000), duty(**RUNNING))
    assert fit.yearly_kwh == pytest.approx(27_192, rel=1e-4)  # 24.472 ÷ 0.9 × 1,000
    assert fit.life_cycle_cost == pytest.approx(5000 + 2719.2 * (1 / 1.1 + 1 / 1.21), rel=1e-4)


def test_a_speed_drive_adds_its_own_losses():
    by_trim = fit_of(pump(), duty(**RUNNING, adjustment=Adjustment.TRIM))
    by_speed = fit_of(pump(), duty(**RUNNING, adjustment=Adjustment.SPEED))
    assert 1.01 < by_speed.yearly_kwh / by_trim.yearly_kwh < 1.1


# Their energy costs 4,719, 5,393 and 5,034. C's motor does not cover its whole curve.
OFFERS = [
    pump("A", 0.8, price=6000),
    pump("B", 0.7, price=5000),
    pump("C", 0.75, price=4000, motor_w=30e3),
]


@pytest.mark.parametrize(
    ("order", "ranking"), [(Order.OVERALL, "BAC"), (Order.COST, "CBA"), (Order.EFFICIENCY, "ACB")]
)
def test_each_order(order, ranking):
    found = rank(OFFERS, duty(**RUNNING), order)
    assert (names(found.suitable), found.priced) == (ranking, True)


def test_one_missing_price_ranks_all_by_energy():
    found = rank([*OFFERS, pump("D", 0.6)], duty(**RUNNING), Order.COST)
    assert (names(found.suitable), found.priced) == ("ACBD", False)


@pytest.mark.parametrize("order", Order)
def test_a_pump_of_unknown_power_comes_last(order):
    bare = Offer("X", [CurvePoint(0.05, 40)], price=1)
    assert names(rank([bare, *OFFERS], duty(**RUNNING), order).suitable)[-1] == "X"


def test_the_rejected_come_nearest_first():
    far, near = (Offer(name, trimmed(pump().points, r)) for name, r in (("F", 0.6), ("N", 0.9)))
    found = rank([Offer("X", []), far, near, pump("M", motor_w=1e3)], duty())
    assert (names(found.rejected), found.suitable) == ("MNFX", [])


def test_a_trimmed_sheet_follows_the_affinity_laws_but_for_npsh():
    points = [CurvePoint(0, 50), CurvePoint(0.05, 40, 0.8, 4, 1000)]
    assert trimmed(points, 0.5) == [
        CurvePoint(0, 12.5),
        CurvePoint(0.025, 10, 0.8, None, 125),
        CurvePoint(0.05, npshr_m=4),
    ]


@given(st.floats(0.81, 0.99), st.floats(31, 59))
def test_the_trim_found_gives_the_duty(scale, flow_l_s):
    enquiry = scaled(scale, flow_l_s)
    fit = fit_of(pump(), enquiry)
    curve = PumpCurve(trimmed(pump().points, fit.scale))
    assert curve.head_m(enquiry.flow_m3_s) == pytest.approx(enquiry.head_m, rel=1e-4)
    water_w = WEIGHT_N_M3 * enquiry.flow_m3_s * enquiry.head_m
    assert fit.shaft_w == pytest.approx(water_w / curve.efficiency(enquiry.flow_m3_s), rel=1e-4)


def test_of_equal_pumps_the_one_with_fewer_stages_comes_first():
    assert names(rank([pump("A", stages=3), pump("B", stages=2)], duty()).suitable) == "BA"


def test_a_single_stage_is_stacked_until_it_gives_the_head():
    bowl = pump(stages=1, price=100, motor_w=30e3)
    # Three stages give 120 m at 50 L/s, and 3 × 0.95² × 40 m at 0.95 of that flow.
    fit = fit_of(bowl, duty(47.5, 108.3, stacks=True))
    assert (fit.offer.stages, fit.offer.price, fit.faults) == (3, None, [])
    assert fit.scale == pytest.approx(0.95, abs=2e-3)
    assert fit_of(bowl, duty(50, 80, stacks=True)).offer.stages == 2
    assert fit_of(bowl, duty(50, 80)).faults == [Flaw.TOO_WEAK]
    assert fit_of(pump(stages=2), duty(50, 80, stacks=True)).faults == [Flaw.TOO_WEAK]


@pytest.mark.parametrize(
    ("least_head_m", "reservations"), [(37, []), (34, [Flaw.RUNS_OUT]), (10, [Flaw.RUNS_OUT])]
)
def test_a_pump_on_pressure_switches_is_also_judged_at_its_cut_in(least_head_m, reservations):
    # 120 % of its best flow is 60 L/s, at 35.6 m. Its curve ends at 24.4 m.
    fit = fit_of(pump(), duty(least_head_m=least_head_m))
    assert fit.reservations == reservations
