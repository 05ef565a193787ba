"""What a well and its pump should do: at high and low water, and over a season."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from sqlmodel import Session

from analytics.energy.drawn import input_power_w, shaft_power_w
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.tariffs import J_PER_KWH
from analytics.hydraulics.duty import State, System, Unit, solve
from analytics.hydraulics.well_log import Seen
from analytics.hydraulics.wells import Season
from analytics.signals import Quantity
from assetapp.core.language.i18n import _
from assetapp.engineering.systems.layout import Layout, Member
from assetapp.engineering.systems.models import Side
from assetapp.engineering.wells.survey import Survey


@dataclass(frozen=True)
class WellDuty:
    """The pump running alone, from one static level."""

    label: str
    static_m: float
    system: System
    flow_m3_s: float
    head_m: float
    state: State
    drawdown_m: float
    submergence_m: float | None


@dataclass(frozen=True)
class Outlook:
    survey: Survey
    layout: Layout | None

    @classmethod
    def load(cls, session: Session, survey: Survey) -> "Outlook":
        pump = survey.pump_asset
        return cls(survey, Layout.of_pump(session, pump.id) if pump else None)

    @cached_property
    def _member(self) -> Member | None:
        members = self.layout.members if self.layout else []
        return next((one for one in members if one.asset is self.survey.pump_asset), None)

    @property
    def unit(self) -> Unit | None:
        return self._member.today if self._member and self._member.has_curve else None

    @property
    def owns_system(self) -> bool:
        """Whether all the pumps of the system draw on this well, as its specific capacity means."""
        members = self.layout.members if self.layout else []
        return {one.asset.parent_id for one in members} == {self.survey.asset.id}

    def _pipework(self, static_m: float) -> System | None:
        """From water at that depth, with no drawdown. A fitted curve has drawdown mixed in."""
        layout, over_pump_m = self.layout, self.survey.submergence_at(static_m)
        if not layout or layout.static_m is None or over_pump_m is None or not layout.sections:
            return None
        return System(
            layout.static_m + (layout.record.suction_level_m or 0.0) - over_pump_m,
            layout.run_of(Side.COMMON_SUCTION, Side.COMMON_DISCHARGE),
            layout.run_of(Side.SUCTION, Side.DISCHARGE),
        )

    @property
    def duty_lacks(self) -> list[str]:
        survey, layout = self.survey, self.layout
        if survey.pump_asset is None:
            return [_("a pump listed under the well")]
        piped = layout and layout.static_m is not None and layout.sections
        needs = {
            _("the pump's pipework and delivery level, as a system"): piped,
            _("the pump's head curve"): self.unit if layout else survey.pump.curve.head,
            _("the pump setting"): survey.well.setting_m,
            _("a static level"): survey.static,
            _("a specific capacity"): survey.drawdown_curve,
        }
        return [name for name, known in needs.items() if not known]

    @cached_property
    def duties(self) -> list[WellDuty]:
        if not (ends := self.survey.static_range):
            return []
        levels = {_("Highest static level"): ends[0], _("Lowest static level"): ends[1]}
        if ends[0].value == ends[1].value:
            levels = {_("Static level"): ends[0]}
        return [duty for label, seen in levels.items() if (duty := self._duty(label, seen))]

    def _duty(self, label: str, static: Seen) -> WellDuty | None:
        curve, pipework = self.survey.drawdown_curve, self._pipework(static.value)
        if not (curve and pipework and self.unit):
            return None
        system = curve.added_to(pipework)
        point = solve([self.unit], system)
        drawdown_m = curve.drawdown_m(point.flow_m3_s)
        left_m = self.survey.submergence_at(static.value + drawdown_m)
        duty = point.flow_m3_s, point.head_m, point.states[0]
        return WellDuty(label, static.value, system, *duty, drawdown_m, left_m)

    @property
    def season_lacks(self) -> list[str]:
        well = self.survey.well
        needs = {
            _("the aquifer's transmissivity"): well.transmissivity_m2_s,
            _("its storativity"): well.storativity,
            _("the well's bore"): well.bore_m,
            _("a flow"): self.survey.flow_m3_s,
        }
        return [name for name, known in needs.items() if not known]

    @cached_property
    def season(self) -> Season | None:
        well, flow = self.survey.well, self.survey.flow_m3_s
        if not (well.transmissivity_m2_s and well.storativity and well.bore_m and flow):
            return None
        aquifer = well.transmissivity_m2_s, well.storativity
        return Season(*aquifer, well.bore_m / 2, flow, well.season_s)

    @property
    def well_loss_m(self) -> float:
        """At the season's flow. Only a step test tells it from the aquifer's."""
        curve = self.survey.drawdown_curve
        return replace(curve, b_s_m2=0).drawdown_m(self.survey.flow_m3_s or 0) if curve else 0.0

    @property
    def season_depth_m(self) -> float | None:
        """Of the water at its end."""
        season, static = self.season, self.survey.static
        return static.value + season.drawdown_m + self.well_loss_m if season and static else None

    @cached_property
    def other_head_m(self) -> float | None:
        """All but the aquifer's drawdown: from the pipework, or else from the measured head."""
        survey = self.survey
        if (flow := survey.flow_m3_s) is None:
            return None
        if survey.static and (pipework := self._pipework(survey.static.value)):
            return float(pipework.head_m(flow)) + self.well_loss_m
        head, curve = survey.last.get(Quantity.HEAD), survey.drawdown_curve
        return head.value - curve.b_s_m2 * flow if head and curve else None

    @cached_property
    def efficiency(self) -> float | None:
        """Wire to water: the last worked out from readings, or else the curve's and the motor's."""
        survey, pump = self.survey, self.survey.pump
        if last := survey.last.get(Quantity.WIRE_TO_WATER):
            return last.value or None
        if not (self.unit and (flow := survey.flow_m3_s)):
            return None
        shaft_w = shaft_power_w(self.unit, flow, self.unit.scale, survey.density_kg_m3)
        water_w = hydraulic_power_w(flow, self.unit.head_m(flow), survey.density_kg_m3)
        share = float(water_w / input_power_w(pump, shaft_w, on_drive=pump.variable_speed))
        return share if math.isfinite(share) and share > 0 else None

    @property
    def season_energy_j(self) -> float | None:
        if not (self.season and self.efficiency and self.other_head_m is not None):
            return None
        energy_j = self.season.energy_j(
            self.other_head_m, self.efficiency, self.survey.density_kg_m3
        )
        return energy_j if energy_j > 0 else None

    def season_cost(self, price_per_kwh: float | None) -> float | None:
        energy_j = self.season_energy_j
        return (
            None
            if energy_j is None or price_per_kwh is None
            else price_per_kwh * energy_j / J_PER_KWH
        )
