"""The `weibull` and `replacement-age` calculations: a part's life, and when to replace it."""

from typing import Annotated

from pydantic import Field

from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import (
    CONFIDENCE,
    ENOUGH_FAILURES,
    Pattern,
    UnfitError,
    Weibull,
    fit_weibull,
    plotting_positions,
)
from assetapp.condition.life_data import wording
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.engineering.studies.calculation import StrictModel

_Age = Annotated[float, Field(gt=0, le=1e12)]
_Cost = Annotated[float, Field(ge=1e-6, le=1e15)]
_Limits = Annotated[tuple[float, float], Field(description=_("Its lower and upper limits."))]
_MAX_LIVES = 20_000


class Lives(StrictModel):
    failures_h: list[_Age] = Field(
        max_length=_MAX_LIVES, description=_("Ages at failure, such as [4190, 6210, 8140].")
    )
    suspensions_h: list[_Age] = Field(
        default=[],
        max_length=_MAX_LIVES,
        description=_("Ages of parts that still run, or were taken out before they failed."),
    )
    intervals_h: list[tuple[Annotated[float, Field(ge=0)], _Age]] = Field(
        default=[],
        max_length=_MAX_LIVES,
        description=_("Failures between two inspections, each [last seen sound, found failed]."),
    )
    confidence: float = Field(
        default=CONFIDENCE, ge=0.5, le=0.999, description=_("Of the limits, as a fraction.")
    )


class PlotPoint(StrictModel):
    age_h: float = Field(description=_("A failure's age, or the middle of its interval."))
    failed_share: float = Field(description=_("Its median rank, adjusted for suspensions."))


class LifeFit(StrictModel):
    shape_beta: float = Field(description=_("Above 1 the risk grows with age; below 1 it falls."))
    shape_beta_limits: _Limits
    scale_eta_h: float = Field(description=_("The age by which 63 in 100 have failed."))
    scale_eta_limits_h: _Limits
    mean_life_h: float = Field(description=_("The mean age at failure."))
    mean_life_limits_h: _Limits
    b10_life_h: float = Field(description=_("The age by which 1 in 10 has failed."))
    b10_life_limits_h: _Limits
    confidence: float = Field(description=_("Of the limits, which are two-sided."))
    log_likelihood: float = Field(description=_("At its maximum."))
    pattern: Pattern = Field(description=_("One of wear-out, random, early and unclear."))
    note: str = Field(description=_("What the pattern means."))
    points: list[PlotPoint] = Field(description=_("For a probability plot."))


def weibull(inputs: Lives) -> LifeFit:
    """Fit a Weibull distribution to the lives of a part."""
    try:
        fit = fit_weibull(
            inputs.failures_h, inputs.suspensions_h, inputs.intervals_h, inputs.confidence
        )
    except UnfitError as error:
        raise RefusedError(str(wording.FLAWS[error.flaw])) from None
    if fit.failures < ENOUGH_FAILURES:
        note = _(
            "With fewer than %(count)s failures, these figures are rough.", count=ENOUGH_FAILURES
        )
    else:
        note = str(wording.MEANINGS[fit.pattern])
    ages_h, failed_shares = plotting_positions(
        inputs.failures_h, inputs.suspensions_h, inputs.intervals_h
    )
    shape = fit.shape
    scale = fit.scale
    mean = fit.mean
    b10 = fit.b10
    return LifeFit(
        shape_beta=shape.value,
        shape_beta_limits=(shape.low, shape.high),
        scale_eta_h=scale.value,
        scale_eta_limits_h=(scale.low, scale.high),
        mean_life_h=mean.value,
        mean_life_limits_h=(mean.low, mean.high),
        b10_life_h=b10.value,
        b10_life_limits_h=(b10.low, b10.high),
        confidence=inputs.confidence,
        log_likelihood=fit.log_likelihood,
        pattern=fit.pattern,
        note=note,
        points=[
            PlotPoint(age_h=age_h, failed_share=share)
            for age_h, share in zip(ages_h, failed_shares, strict=True)
        ],
    )


class LifeAndCosts(StrictModel):
    shape_beta: float = Field(ge=0.01, le=1e6, description=_("The Weibull shape."))
    scale_eta_h: float = Field(ge=1e-6, le=1e12, description=_("The Weibull scale."))
    planned_cost: _Cost = Field(description=_("Of one replacement before failure."))
    failure_cost: _Cost = Field(description=_("Of one after failure, with all that it causes."))


class BestAge(StrictModel):
    optimal_age_h: float | None = Field(description=_("The best age, or null if no age pays."))
    cost_per_h: float = Field(description=_("At that age, or else of running to failure."))
    run_to_failure_cost_per_h: float = Field(description=_("With no planned replacement."))
    saving_share: float = Field(description=_("The fraction of that which the best age saves."))
    note: str = Field(description=_("Why no age pays, if none does."))


def replacement_age(inputs: LifeAndCosts) -> BestAge:
    """Find the age at which replacing a part costs least."""
    life = Weibull(inputs.shape_beta, inputs.scale_eta_h)
    policy = AgeReplacement(life, inputs.planned_cost, inputs.failure_cost)
    return BestAge(
        optimal_age_h=policy.best_age,
        cost_per_h=policy.best_rate,
        run_to_failure_cost_per_h=policy.run_to_failure_rate,
        saving_share=policy.saving,
        note="" if policy.best_age else wording.why_no_age_pays(policy),
    )
