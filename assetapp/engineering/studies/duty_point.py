"""Where pumps run on a pipe."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field

from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.duty import Arrangement, State, System, Unit, solve
from analytics.hydraulics.pipes import WATER_VISCOSITY_M2_S, Element, Pipe, Resistance, Run
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.engineering.studies.calculation import Fields
from assetapp.engineering.systems.wording import STATES

_Amount = Annotated[float, Field(ge=0, le=1e7)]
_Ratio = Annotated[float, Field(ge=0.05, le=2)]
_MOST_POINTS = 1000


class PumpGiven(Fields):
    curve_flow_m3_h: list[_Amount] = Field(
        min_length=1, max_length=_MOST_POINTS, description=_("The flows of its curve's points.")
    )
    curve_head_m: list[_Amount] = Field(max_length=_MOST_POINTS, description=_("Their heads."))
    speed_ratio_frac: _Ratio = Field(default=1, description=_("Its speed over the curve's."))
    trim_ratio_frac: _Ratio = Field(default=1, description=_("Its impeller over the curve's."))

    def unit(self, name: str) -> Unit:
        flows, heads = self.curve_flow_m3_h, self.curve_head_m
        if len(flows) != len(heads):
            raise RefusedError(_("%(name)s: give a head for each flow.", name=name), "pumps")
        points = sorted(zip(flows, heads, strict=True))
        if any(first[0] == second[0] for first, second in pairwise(points)):
            raise RefusedError(_("%(name)s: two points have the same flow.", name=name), "pumps")
        if not (points[-1][0] and max(heads)):
            raise RefusedError(
                _("%(name)s: the curve needs a head at some flow.", name=name), "pumps"
            )
        if len(points) > 1 and points[-1][1] >= max(head for _flow, head in points[:-1]):
            raise RefusedError(
                _("%(name)s: the head must fall as the flow rises.", name=name), "pumps"
            )
        curve = PumpCurve([CurvePoint(flow / 3600, head) for flow, head in points])
        return Unit(curve, self.speed_ratio_frac, self.trim_ratio_frac)


class Installation(Fields):
    arrangement: Literal["single", "parallel", "series"] = Field(
        default="single", description=_("single, parallel or series.")
    )
    pumps: list[PumpGiven] = Field(min_length=1, max_length=20, description=_("Each that runs."))
    static_head_m: float = Field(ge=-1e4, le=1e4, description=_("Of levels and pressures."))
    pipe_length_m: _Amount = Field(default=0, description=_("Of the pipe that all flow passes."))
    pipe_diameter_mm: float | None = Field(default=None, ge=1, le=1e4, description=_("Its bore."))
    minor_loss_k: _Amount = Field(default=0, description=_("Its fittings and exit, together."))
    roughness_mm: _Amount | None = Field(default=None, description=_("For Darcy-Weisbach."))
    hazen_williams_c: float | None = Field(
        default=None, ge=10, le=200, description=_("For Hazen-Williams, in place of the roughness.")
    )
    kinematic_viscosity_m2_s: float = Field(
        default=WATER_VISCOSITY_M2_S, ge=1e-8, le=1, description=_("Water at 20 °C by default.")
    )
    system_k_s2_m5: float = Field(
        default=0, ge=0, le=1e15, description=_("Any other loss, as k Q² with Q in m³/s.")
    )

    def system(self) -> System:
        losses: list[Element] = [Resistance(self.system_k_s2_m5)]
        if self.pipe_length_m or self.minor_loss_k:
            losses.append(self._pipe())
        return System(self.static_head_m, Run(losses))

    def _pipe(self) -> Pipe:
        bore_mm, roughness_mm = self.pipe_diameter_mm, self.roughness_mm
        if bore_mm is None:
            raise RefusedError(
                _("“%(name)s” is missing.", name="pipe_diameter_mm"), "pipe_diameter_mm"
            )
        if self.pipe_length_m and (roughness_mm is None) == (self.hazen_williams_c is None):
            message = _("Give either roughness_mm or hazen_williams_c.")
            raise RefusedError(message, "roughness_mm")
        if (roughness_mm or 0) > bore_mm / 5:
            raise RefusedError(_("roughness_mm is over a fifth of the bore."), "roughness_mm")
        return Pipe(
            self.pipe_length_m,
            bore_mm / 1e3,
            (roughness_mm or 0) / 1e3,
            self.minor_loss_k,
            self.hazen_williams_c,
            viscosity_m2_s=self.kinematic_viscosity_m2_s,
        )


class Duty(Fields):
    delivers: bool = Field(description=_("Whether there is any flow."))
    flow_m3_h: float = Field(description=_("In all."))
    head_m: float = Field(description=_("Of the pumps together; with no flow, at shut-off."))
    pump_flows_m3_h: list[float] = Field(description=_("Of each pump."))
    pump_heads_m: list[float] = Field(description=_("Of each pump."))
    pump_states: list[State] = Field(
        description=_("on-curve, off-curve, unstable, shut-out, no-delivery or overrun.")
    )
    warnings: list[str] = Field(description=_("Each state but on-curve, in words."))


def duty_point(given: Installation) -> Duty:
    """The flow and head at which pumps meet a system."""
    if given.arrangement == "single" and len(given.pumps) > 1:
        raise RefusedError(_("Several pumps are in “parallel” or in “series”."), "arrangement")
    units = [pump.unit(f"pumps[{n}]") for n, pump in enumerate(given.pumps)]
    in_series = given.arrangement == "series"
    found = solve(units, given.system(), Arrangement.SERIES if in_series else Arrangement.PARALLEL)
    return Duty(
        delivers=found.delivers,
        flow_m3_h=found.flow_m3_s * 3600,
        head_m=found.head_m,
        pump_flows_m3_h=[flow * 3600 for flow in found.flows_m3_s],
        pump_heads_m=found.heads_m,
        pump_states=found.states,
        warnings=[
            _("Pump %(number)s: %(state)s. %(why)s", number=n, state=STATES[s][0], why=STATES[s][2])
            for n, s in enumerate(found.states, start=1)
            if s != State.ON_CURVE
        ],
    )
