"""The `duty-point` calculation: where one or more pumps run on a pipe."""

from typing import Annotated, Literal

from pydantic import Field
from scipy.constants import hour

from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.duty import Arrangement, State, System, Unit, solve
from analytics.hydraulics.pipes import WATER_VISCOSITY_M2_S, Element, Pipe, Resistance, Run
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.engineering.studies.calculation import StrictModel
from assetapp.engineering.systems.wording import STATES

_NonNegative = Annotated[float, Field(ge=0, le=1e7)]
_Ratio = Annotated[float, Field(ge=0.05, le=2)]
_MAX_POINTS = 1000


class PumpGiven(StrictModel):
    """A pump, as its curve and the speed and impeller that it runs with."""

    curve_flow_m3_h: list[_NonNegative] = Field(
        min_length=1, max_length=_MAX_POINTS, description=_("The flows of its curve's points.")
    )
    curve_head_m: list[_NonNegative] = Field(max_length=_MAX_POINTS, description=_("Their heads."))
    speed_ratio_frac: _Ratio = Field(default=1, description=_("Its speed over the curve's."))
    trim_ratio_frac: _Ratio = Field(default=1, description=_("Its impeller over the curve's."))

    def unit(self, name: str) -> Unit:
        """The pump as `analytics` takes it. A refusal of its curve calls it by `name`."""
        points = [CurvePoint(flow / hour, head) for flow, head in self._checked_points(name)]
        return Unit(PumpCurve(points), self.speed_ratio_frac, self.trim_ratio_frac)

    def _checked_points(self, name: str) -> list[tuple[float, float]]:
        """Each flow with its head, in order of flow."""
        if len(self.curve_flow_m3_h) != len(self.curve_head_m):
            raise RefusedError(_("%(name)s: give a head for each flow.", name=name), "pumps")
        points = sorted(zip(self.curve_flow_m3_h, self.curve_head_m, strict=True))
        flows = [flow for flow, _head in points]
        heads = [head for _flow, head in points]
        if len(set(flows)) < len(flows):
            raise RefusedError(_("%(name)s: two points have the same flow.", name=name), "pumps")
        if max(flows) == 0 or max(heads) == 0:
            message = _("%(name)s: the curve needs a head at some flow.", name=name)
            raise RefusedError(message, "pumps")
        if len(heads) > 1 and heads[-1] >= max(heads[:-1]):
            message = _("%(name)s: the head must fall as the flow rises.", name=name)
            raise RefusedError(message, "pumps")
        return points


class Installation(StrictModel):
    """The pumps, and the system that they deliver into."""

    arrangement: Literal["single", "parallel", "series"] = Field(
        default="single", description=_("single, parallel or series.")
    )
    pumps: list[PumpGiven] = Field(min_length=1, max_length=20, description=_("Each that runs."))
    static_head_m: float = Field(ge=-1e4, le=1e4, description=_("Of levels and pressures."))
    pipe_length_m: _NonNegative = Field(
        default=0, description=_("Of the pipe that all flow passes.")
    )
    pipe_diameter_mm: float | None = Field(default=None, ge=1, le=1e4, description=_("Its bore."))
    minor_loss_k: _NonNegative = Field(default=0, description=_("Its fittings and exit, together."))
    roughness_mm: _NonNegative | None = Field(default=None, description=_("For Darcy-Weisbach."))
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
        if self.pipe_diameter_mm is None:
            message = _("“%(name)s” is missing.", name="pipe_diameter_mm")
            raise RefusedError(message, "pipe_diameter_mm")
        has_one_friction_law = (self.roughness_mm is None) != (self.hazen_williams_c is None)
        if self.pipe_length_m and not has_one_friction_law:
            message = _("Give either roughness_mm or hazen_williams_c.")
            raise RefusedError(message, "roughness_mm")
        roughness_mm = self.roughness_mm or 0
        if roughness_mm > self.pipe_diameter_mm / 5:
            raise RefusedError(_("roughness_mm is over a fifth of the bore."), "roughness_mm")
        return Pipe(
            length_m=self.pipe_length_m,
            bore_m=self.pipe_diameter_mm / 1e3,
            roughness_m=roughness_mm / 1e3,
            loss_k=self.minor_loss_k,
            hazen_williams_c=self.hazen_williams_c,
            viscosity_m2_s=self.kinematic_viscosity_m2_s,
        )


class Duty(StrictModel):
    delivers: bool = Field(description=_("Whether there is any flow."))
    flow_m3_h: float = Field(description=_("In all."))
    head_m: float = Field(description=_("Of the pumps together; with no flow, at shut-off."))
    pump_flows_m3_h: list[float] = Field(description=_("Of each pump."))
    pump_heads_m: list[float] = Field(description=_("Of each pump."))
    pump_states: list[State] = Field(
        description=_("on-curve, off-curve, unstable, shut-out, no-delivery or overrun.")
    )
    warnings: list[str] = Field(description=_("Each state but on-curve, in words."))


def duty_point(inputs: Installation) -> Duty:
    """The flow and head at which pumps meet a system."""
    if inputs.arrangement == "single" and len(inputs.pumps) > 1:
        raise RefusedError(_("Several pumps are in “parallel” or in “series”."), "arrangement")
    units = [pump.unit(f"pumps[{index}]") for index, pump in enumerate(inputs.pumps)]
    arrangement = Arrangement.SERIES if inputs.arrangement == "series" else Arrangement.PARALLEL
    solution = solve(units, inputs.system(), arrangement)
    return Duty(
        delivers=solution.delivers,
        flow_m3_h=solution.flow_m3_s * hour,
        head_m=solution.head_m,
        pump_flows_m3_h=[flow * hour for flow in solution.flows_m3_s],
        pump_heads_m=solution.heads_m,
        pump_states=solution.states,
        warnings=[
            _warning(number, state)
            for number, state in enumerate(solution.states, start=1)
            if state != State.ON_CURVE
        ],
    )


def _warning(number: int, state: State) -> str:
    label, _tone, meaning = STATES[state]
    return _("Pump %(number)s: %(state)s. %(why)s", number=number, state=label, why=meaning)
