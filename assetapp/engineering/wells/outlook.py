"""What a well and its pump should do: at high and low water, and over a season."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sqlmodel import Session

from analytics.energy.drawn import input_power_w, shaft_power_w
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.tariffs import J_PER_KWH
from analytics.hydraulics.duty import State, System, Unit, solve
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
    """What is predicted for a well. `layout` is that of its pump's system, if it has one."""

    survey: Survey
    layout: Layout | None

    @classmethod
    def load(cls, session: Session, survey: Survey) -> "Outlook":
        pump = survey.pump_asset
        return cls(survey, Layout.of_pump(session, pump.id) if pump else None)

    @property
    def _members(self) -> Sequence[Member]:
        return self.layout.members if self.layout else []

    @cached_property
    def unit(self) -> Unit | None:
        """The well's pump as worn today. None unless it is in a system and has a head curve."""
        for member in self._members:
            if member.asset is self.survey.pump_asset and member.has_curve:
                return member.today
        return None

    @property
    def owns_system(self) -> bool:
        """Whether all the system's pumps draw on this well, as its specific capacity assumes."""
        return {member.asset.parent_id for member in self._members} == {self.survey.asset.id}

    def _pipework(self, static_depth_m: float) -> System | None:
        """The system curve from water at that depth, with no drawdown.

        It takes the sections, as a fitted curve has the drawdown mixed in.
        """
        layout = self.layout
        if layout is None or layout.static_m is None or not layout.sections:
            return None
        submergence_m = self.survey.submergence_at(static_depth_m)
        if submergence_m is None:
            return None
        # This level takes the place of the one that the system states for its source.
        stated_level_m = layout.record.suction_level_m or 0.0
        return System(
            static_m=layout.static_m + stated_level_m - submergence_m,
            common=layout.run_of(Side.COMMON_SUCTION, Side.COMMON_DISCHARGE),
            each=layout.run_of(Side.SUCTION, Side.DISCHARGE),
        )

    @property
    def duty_lacks(self) -> list[str]:
        """What is missing for a duty point, in words."""
        survey = self.survey
        layout = self.layout
        if survey.pump_asset is None:
            return [_("a pump listed under the well")]
        has_pipework = layout and layout.static_m is not None and layout.sections
        needs = {
            _("the pump's pipework and delivery level, as a system"): has_pipework,
            _("the pump's head curve"): self.unit if layout else survey.pump.curve.head,
            _("the pump setting"): survey.well.setting_m,
            _("a static level"): survey.static,
            _("a specific capacity"): survey.drawdown_curve,
        }
        return [name for name, known in needs.items() if not known]

    @cached_property
    def duties(self) -> list[WellDuty]:
        """The duty points from the year's highest and lowest water, or one if they are alike."""
        if self.survey.static_range is None:
            return []
        highest, lowest = self.survey.static_range
        if highest.value == lowest.value:
            duties = [self._duty(_("Static level"), highest.value)]
        else:
            duties = [
                self._duty(_("Highest static level"), highest.value),
                self._duty(_("Lowest static level"), lowest.value),
            ]
        return [duty for duty in duties if duty]

    def _duty(self, label: str, static_depth_m: float) -> WellDuty | None:
        curve = self.survey.drawdown_curve
        pipework = self._pipework(static_depth_m)
        if not (curve and pipework and self.unit):
            return None
        system = curve.added_to(pipework)
        point = solve([self.unit], system)
        drawdown_m = curve.drawdown_m(point.flow_m3_s)
        return WellDuty(
            label=label,
            static_m=static_depth_m,
            system=system,
            flow_m3_s=point.flow_m3_s,
            head_m=point.head_m,
            state=point.states[0],
            drawdown_m=drawdown_m,
            submergence_m=self.survey.submergence_at(static_depth_m + drawdown_m),
        )

    @property
    def season_lacks(self) -> list[str]:
        """What is missing for a season's figures, in words."""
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
        """A season of steady pumping at the pump's known flow."""
        well = self.survey.well
        flow_m3_s = self.survey.flow_m3_s
        if not (well.transmissivity_m2_s and well.storativity and well.bore_m and flow_m3_s):
            return None
        return Season(
            transmissivity_m2_s=well.transmissivity_m2_s,
            storativity=well.storativity,
            radius_m=well.bore_m / 2,
            flow_m3_s=flow_m3_s,
            length_s=well.season_s,
        )

    @property
    def well_loss_m(self) -> float:
        """The well's own loss, C Q², at the season's flow. It is zero without a step test."""
        curve = self.survey.drawdown_curve
        if curve is None:
            return 0.0
        return replace(curve, b_s_m2=0).drawdown_m(self.survey.flow_m3_s or 0)

    @property
    def season_depth_m(self) -> float | None:
        """The depth of the water at the end of the season."""
        static = self.survey.static
        if self.season is None or static is None:
            return None
        return static.value + self.season.drawdown_m + self.well_loss_m

    @cached_property
    def other_head_m(self) -> float | None:
        """The head less the aquifer's drawdown: from the pipework, or else the measured head."""
        survey = self.survey
        flow_m3_s = survey.flow_m3_s
        if flow_m3_s is None:
            return None
        pipework = self._pipework(survey.static.value) if survey.static else None
        if pipework:
            return float(pipework.head_m(flow_m3_s)) + self.well_loss_m
        head = survey.last_values.get(Quantity.HEAD)
        if head and survey.drawdown_curve:
            return head.value - survey.drawdown_curve.b_s_m2 * flow_m3_s
        return None

    @cached_property
    def efficiency(self) -> float | None:
        """Wire-to-water efficiency: the last from readings, or else the curve's and the motor's."""
        survey = self.survey
        measured = survey.last_values.get(Quantity.WIRE_TO_WATER)
        if measured:
            return measured.value or None
        flow_m3_s = survey.flow_m3_s
        if not (self.unit and flow_m3_s):
            return None
        shaft_w = shaft_power_w(self.unit, flow_m3_s, self.unit.scale, survey.density_kg_m3)
        input_w = input_power_w(survey.pump, shaft_w, on_drive=survey.pump.variable_speed)
        water_w = hydraulic_power_w(flow_m3_s, self.unit.head_m(flow_m3_s), survey.density_kg_m3)
        efficiency = float(water_w / input_w)
        return efficiency if math.isfinite(efficiency) and efficiency > 0 else None

    @property
    def season_energy_j(self) -> float | None:
        """The electrical energy that the season takes."""
        if not (self.season and self.efficiency) or self.other_head_m is None:
            return None
        density_kg_m3 = self.survey.density_kg_m3
        energy_j = self.season.energy_j(self.other_head_m, self.efficiency, density_kg_m3)
        return energy_j if energy_j > 0 else None

    def season_cost(self, price_per_kwh: float | None) -> float | None:
        """What the season's energy costs, if both it and the price are known."""
        energy_j = self.season_energy_j
        if energy_j is None or price_per_kwh is None:
            return None
        return price_per_kwh * energy_j / J_PER_KWH
