import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import (
    Flaw,
    Pattern,
    UnfitError,
    Weibull,
    fit_weibull,
    plotting_positions,
)
from tests.support.cases import cases

FAILURES = [410, 620, 640, 810, 1100]
SUSPENSIONS = [970, 1090]
INTERVALS = [(0, 500), (500, 1000), (500, 1000), (1000, 1500)]


def peer_log_likelihood(shape, scale, intervals):
    life = stats.weibull_min(shape, scale=scale)
    within = sum(math.log(life.sf(sound) - life.sf(found)) for sound, found in intervals)
    return life.logpdf(FAILURES).sum() + life.logsf(SUSPENSIONS).sum() + within


def evenly_spread(shape, count):
    return stats.weibull_min(shape, scale=1000).ppf((np.arange(count) + 0.5) / count).tolist()


@pytest.mark.parametrize("case", cases("weibull"))
def test_fits_agree_with_the_peers(case):
    fit = fit_weibull(case["inputs"]["failures_h"], case["inputs"]["suspensions_h"])
    found = [estimate.value for estimate in (fit.shape, fit.scale, fit.mean, fit.b10)]
    assert found == pytest.approx(list(case["expected"].values()), rel=1e-5)


@pytest.mark.parametrize("failures", [FAILURES, []])
def test_failures_between_inspections_agree_with_scipy(failures):
    data = stats.CensoredData(uncensored=failures, right=SUSPENSIONS, interval=INTERVALS)
    shape, _location, scale = stats.weibull_min.fit(data, 2, floc=0, scale=1000)
    fit = fit_weibull(failures, SUSPENSIONS, INTERVALS)
    assert (fit.shape.value, fit.scale.value) == pytest.approx((shape, scale), rel=1e-4)


@pytest.mark.parametrize("width", [0, 1e-9])
def test_a_narrow_interval_is_an_exact_age(width):
    fit = fit_weibull([], SUSPENSIONS, [(age, age + width) for age in FAILURES])
    peer = stats.weibull_min.fit(stats.CensoredData(FAILURES, right=SUSPENSIONS), floc=0)
    assert fit.shape.value == pytest.approx(peer[0], rel=1e-4)


@pytest.mark.parametrize(("intervals", "confidence"), [([], 0.95), (INTERVALS[:2], 0.8)])
def test_at_each_limit_the_profile_likelihood_has_fallen_by_half_chi_squared(intervals, confidence):
    fit = fit_weibull(FAILURES, SUSPENSIONS, intervals, confidence)
    top = peer_log_likelihood(fit.shape.value, fit.scale.value, intervals)
    assert fit.log_likelihood == pytest.approx(top)
    # The shape and scale that give a figure its value, for each value of what is left free.
    profiles = {
        "shape": lambda value, free: (value, 400 * free),
        "scale": lambda value, free: (free, value),
        "mean": lambda value, free: (free, value / special.gamma(1 + 1 / free)),
        "b10": lambda value, free: (free, value / (-math.log(0.9)) ** (1 / free)),
    }
    for name, parameters in profiles.items():
        for limit in (getattr(fit, name).low, getattr(fit, name).high):
            best = optimize.minimize_scalar(
                lambda free, of, value: -peer_log_likelihood(*of(value, free), intervals),
                bounds=(1, 6),
                args=(parameters, limit),
            )
            assert 2 * (top + best.fun) == pytest.approx(stats.chi2.ppf(confidence, 1), rel=2e-3)


def test_the_limits_hold_the_truth_about_as_often_as_they_say():
    samples = np.random.default_rng(1).weibull(2.5, (100, 20))
    fits = [fit_weibull(lives[lives < 0.9], [0.9] * sum(lives >= 0.9)) for lives in samples]
    for figure, truth in {"shape": 2.5, "scale": 1, "b10": 0.4065}.items():
        limits = [getattr(fit, figure) for fit in fits]
        # 95 are expected, with a standard deviation of 2.2.
        assert 89 <= sum(limit.low <= truth <= limit.high for limit in limits) < 100


@pytest.mark.parametrize("factor", [1e-9, 3.6e9])
def test_the_unit_of_age_does_not_matter(factor):
    plain = fit_weibull(FAILURES)
    scaled = fit_weibull([age * factor for age in FAILURES])
    assert scaled.shape.low == pytest.approx(plain.shape.low, rel=1e-5)
    assert scaled.b10.high == pytest.approx(plain.b10.high * factor, rel=1e-5)


@pytest.mark.parametrize("ages", [(1000, 1000.01), (1, 1e6)])
def test_two_failures_have_the_closed_form(ages):
    # The score equation comes to u tanh u = 1, where u = shape × ln(t₂ / t₁) / 2 = 1.19968.
    expected = 2 * 1.19968 / math.log(ages[1] / ages[0])
    assert fit_weibull(ages).shape.value == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "count", "pattern"),
    [
        (3, 10, Pattern.WEAR_OUT),
        (0.4, 10, Pattern.EARLY),
        (1, 40, Pattern.RANDOM),
        (1, 6, Pattern.UNCLEAR),
        (1.4, 8, Pattern.UNCLEAR),
        (8, 4, Pattern.UNCLEAR),
    ],
)
def test_a_pattern_is_named_only_as_far_as_the_limits_show_it(shape, count, pattern):
    assert fit_weibull(evenly_spread(shape, count)).pattern == pattern


@pytest.mark.parametrize(
    ("lives", "flaw"),
    [
        (([], [10, 20]), Flaw.TOO_FEW),
        (([10], [20]), Flaw.TOO_FEW),
        (([10, 10, 10],), Flaw.NO_SPREAD),
        (([10, 10], [30]), Flaw.NO_SPREAD),
        (([], [5], [(0, 20), (10, 30)]), Flaw.NO_SPREAD),
        (([0, 10, 20],), Flaw.BAD_AGE),
        (([10, 20], [-1]), Flaw.BAD_AGE),
        (([10, 20, math.nan],), Flaw.BAD_AGE),
        (([10, 20], [math.inf]), Flaw.BAD_AGE),
        (([10, 20], [], [(30, 20)]), Flaw.BAD_INTERVAL),
        (([10, 20], [], [(math.nan, 20)]), Flaw.BAD_INTERVAL),
        (([], [50, 60], [(0, 10), (0, 10)]), Flaw.UNDETERMINED),
    ],
)
def test_lives_that_give_no_distribution_are_refused(lives, flaw):
    with pytest.raises(UnfitError) as refusal:
        fit_weibull(*lives)
    assert refusal.value.flaw == flaw


def test_a_suspension_shares_its_rank_among_the_later_failures():
    # Of 5: F10 S20 F30 S30 F50. Each rank adds (6 − the last) / (1 + those still at risk).
    ranks = np.array([1, 1 + 5 / 4, 2.25 + 3.75 / 2])
    ages, shares = plotting_positions([30, 10], [30, 20], [(40, 60)])
    assert ages.tolist() == [10, 30, 50]
    assert shares == pytest.approx((ranks - 0.3) / 5.4)


@pytest.mark.parametrize("case", cases("age-replacement"))
def test_the_best_age_agrees_with_the_peer(case):
    shape, scale, *costs = case["inputs"].values()
    policy = AgeReplacement(Weibull(shape, scale), *costs)
    expected = list(case["expected"].values())
    assert [policy.best_age, policy.best_rate] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("shape", "age"), [(0.5, 300), (2.5, 4000), (400, 100)])
def test_the_cost_rate_agrees_with_quadrature(shape, age):
    life = stats.weibull_min(shape, scale=1000)
    expected = (2 * life.sf(age) + 9 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]
    assert AgeReplacement(Weibull(shape, 1000), 2, 9).rate_at(age) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("shape", "failure_cost"), [(0.5, 50), (1, 50), (3, 1), (3, 0.5), (1.02, 2)]
)
def test_no_age_pays_without_wear_and_a_dearer_failure(shape, failure_cost):
    policy = AgeReplacement(Weibull(shape, 1000), 1, failure_cost)
    assert (policy.best_age, policy.saving) == (None, 0)
    assert policy.best_rate == pytest.approx(failure_cost / (1000 * math.gamma(1 + 1 / shape)))


@pytest.mark.parametrize("cost", [0, -1, math.nan, math.inf])
def test_a_cost_is_finite_and_above_zero(cost):
    with pytest.raises(ValueError, match="above zero"):
        AgeReplacement(Weibull(2, 1000), cost, 5)
