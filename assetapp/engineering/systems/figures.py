"""What a system's page and report say of it: the duty point, the losses and the verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytics.energy.staging import Station
from analytics.hydraulics.changes import Resistances
from analytics.hydraulics.duty import Arrangement, State, System, solve
from analytics.hydraulics.pipes import LAMINAR_BELOW, TURBULENT_ABOVE, Resistance, Run, bore_for_m
from assetapp.core.language.i18n import _
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems import wording
from assetapp.engineering.systems.layout import Layout, Member
from assetapp.engineering.systems.measured import Measured
from assetapp.engineering.systems.models import Control, Section, Side
from assetapp.maintenance.alerts.wording import stated

# Usual practice, in m/s.
_FASTEST_SUCTION, _FASTEST_DISCHARGE = 2.0, 3.0
_RECENT_POINTS = 3
# Of the flow or head. Less is within what is known of any pipework.
_AGREEMENT = 0.05
_FLOW, _HEAD = Dimension.FLOW, Dimension.HEIGHT


@dataclass(frozen=True)
class PumpPoint:
    member: Member
    speed: float  # of its rated one
    flow_m3_s: float
    head_m: float
    state: State
    best_flow_share: float
    input_power_w: float
    npsha_m: float
    npshr_m: float


@dataclass(frozen=True)
class SectionLoss:
    """`flow_m3_s` is that of one copy."""

    section: Section
    flow_m3_s: float
    velocity_m_s: float | None
    friction_m: float
    loss_m: float
    warning: str


class Figures:
    """With the `chosen` pumps running, those on drives at a `speed`; by default the usual ones."""

    def __init__(self, layout: Layout, chosen: Sequence[Member] = (), speed: float = 1.0) -> None:
        self.layout, self.running, self.speed = layout, list(chosen or layout.usual), speed
        self.station = station_of(layout, self.running)
        self.units = self.station.at_speed(range(len(self.running)), speed) if self.station else []
        self.duty = layout.duty(self.units)

    @cached_property
    def pumps(self) -> list[PumpPoint]:
        if not (self.station and (duty := self.duty)):
            return []
        powers = self.station.power_w(range(len(self.units)), self.units, duty)
        points, lifted_m = [], 0.0
        for n, (member, unit) in enumerate(zip(self.running, self.units, strict=True)):
            flow, best = duty.flows_m3_s[n], member.pump.best_flow_m3_s or np.nan
            npsha_m = float(self.layout.npsh_available_m(flow, duty.flow_m3_s)) + lifted_m
            # A trim leaves the impeller's eye, and so the NPSH required, as it was.
            npshr_m = float(unit.curve.least_npshr_m(flow, unit.speed_ratio))
            speed = unit.speed_ratio / member.pump.curve_speed_ratio
            figures = duty.heads_m[n], duty.states[n], flow / (best * unit.scale), powers[n]
            points.append(PumpPoint(member, speed, flow, *figures, npsha_m, npshr_m))
            if self.station.arrangement == Arrangement.SERIES:
                lifted_m += duty.heads_m[n] - float(self.station.system.each.loss_m(flow))
        return points

    @cached_property
    def losses(self) -> list[SectionLoss]:
        """At the duty point; where demand sets the flow, or there is none, at the flow required."""
        if (flow := self.loss_flow_m3_s) is None:
            return [
                SectionLoss(one, np.nan, None, np.nan, np.nan, "") for one in self.layout.sections
            ]
        sharing = max(len(self.running), 1)
        own = flow if self.layout.record.arrangement == Arrangement.SERIES else flow / sharing
        return [self._loss(*one) for one in self.layout.flows_m3_s(own, flow)]

    @property
    def loss_flow_m3_s(self) -> float | None:
        record, free = self.layout.record, self.duty.flow_m3_s if self.duty else None
        flows = (record.required_flow_m3_s, free)
        return next(filter(None, flows if record.control == Control.DEMAND else flows[::-1]), None)

    def needed_head_m(self, flow_m3_s: float) -> float:
        """Of the running pumps together, for that flow."""
        system, count = self.layout.system, max(len(self.running), 1)
        if system is None:
            return np.nan
        if self.layout.record.arrangement == Arrangement.SERIES:
            return float(system.common_head_m(flow_m3_s) + count * system.each.loss_m(flow_m3_s))
        return float(system.head_m(flow_m3_s, count))

    def verdict(self, measured: Measured, found: Resistances | None) -> list[tuple[str, str]]:
        """Why the pumps run where they do, as sentences with their tones."""
        lines = [*self._on_requirement(), *self._on_readings(measured)]
        lines += [
            (stated(one), "warning")
            for one in wording.statements(self.layout.record, found).values()
        ]
        worn = [one for one in self.layout.members if one.head_share < 1]
        for one in worn:
            text = _(
                "%(tag)s is worn: it has lost %(share)s of its head.",
                tag=one.asset.tag,
                share=amount(1 - one.head_share, Dimension.SHARE),
            )
            lines.append((text, "warning"))
        if found and self.layout.record.control == Control.PIPEWORK:
            if not found.shifts:
                lines.append((_("The system's resistance has not changed."), "good"))
            if worn or found.shifts:
                lines += self._on_lost_flow(found)
        return lines

    def _on_requirement(self) -> Iterator[tuple[str, str]]:
        duty, required = self.duty, self.layout.record.required_flow_m3_s
        if duty and not duty.delivers:
            values = {
                "static": amount(self.needed_head_m(0), _HEAD),
                "most": amount(duty.head_m, _HEAD),
            }
            text = _(
                "It cannot deliver: the static head is %(static)s, and shut-off %(most)s.", **values
            )
            yield text, "critical"
        elif duty and required:
            values = {
                "flow": amount(duty.flow_m3_s, _FLOW),
                "required": amount(required, _FLOW),
                "head": amount(self.needed_head_m(required), _HEAD),
            }
            if duty.flow_m3_s >= required:
                yield _("It can give %(flow)s, and %(required)s is required.", **values), "good"
                return
            text = _(
                "As described it gives %(flow)s, short of the %(required)s required, which takes "
                "%(head)s.",
                **values,
            )
            if self.losses and not self.layout.record.fitted:
                worst = max(self.losses, key=lambda one: one.loss_m)
                values = {"name": worst.section.name, "head": amount(worst.loss_m, _HEAD)}
                text += " " + _("The largest loss is %(head)s, in “%(name)s”.", **values)
            yield text, "warning"

    def _on_readings(self, measured: Measured) -> Iterator[tuple[str, str]]:
        if not (measured.time_ms.size and (system := self.layout.system)):
            return
        points, recent = measured.against(self.layout, system), slice(-_RECENT_POINTS, None)
        flow, head_m, over_m = (
            float(np.median(one[recent]))
            for one in (points.flow_m3_s, points.head_m, points.loss_m - points.predicted_m)
        )
        values = {"flow": amount(flow, _FLOW), "head": amount(head_m, _HEAD)}
        gap = amount(abs(over_m), _HEAD)
        if abs(over_m) <= _AGREEMENT * head_m:
            text, tone = _("That agrees with the system curve."), "good"
        elif over_m < 0:
            text, tone = _("That is %(gap)s under the system curve.", gap=gap), "neutral"
        elif self.layout.record.control == Control.DEMAND:
            text, tone = _("Of that, the valves throw away %(gap)s.", gap=gap), "warning"
        else:
            text, tone = _("That is %(gap)s over the system curve.", gap=gap), "neutral"
        yield _("Measured: %(flow)s at %(head)s.", **values) + " " + text, tone

    def _on_lost_flow(self, found: Resistances) -> Iterator[tuple[str, str]]:
        if not (self.units and (system := self.layout.system)):
            return
        was, now = (
            with_extra(system, k) for k in (found.sound_extra_k_s2_m5, found.present_extra_k_s2_m5)
        )
        new = [replace(unit, head_share=1.0) for unit in self.units]
        sound, worn, both = (
            solve(units, one, self.layout.record.arrangement).flow_m3_s
            for units, one in ((new, was), (self.units, was), (self.units, now))
        )
        had, wear, other = (amount(q, _FLOW) for q in (sound, sound - worn, abs(worn - both)))
        text = _("Of the %(flow)s that it gave, wear has cost %(wear)s.", flow=had, wear=wear)
        if worn >= sound:
            text = _("It gave %(flow)s, and shows no wear.", flow=had)
        if both <= worn:
            change = _("The change in the system has cost %(flow)s.", flow=other)
        else:
            change = _("The changed system takes %(flow)s more.", flow=other)
        yield f"{text} {change}", "neutral"

    def _loss(self, section: Section, flow_m3_s: float) -> SectionLoss:
        pipe, own = self.layout.pipe_of(section), flow_m3_s / section.copies
        loss_m = float(self.layout.element_of(section).loss_m(flow_m3_s))
        if pipe is None:
            return SectionLoss(section, own, None, 0.0, loss_m, "")
        velocity, warning = float(pipe.velocity_m_s(own)), ""
        on_suction = section.side in (Side.SUCTION, Side.COMMON_SUCTION)
        if velocity > (most := _FASTEST_SUCTION if on_suction else _FASTEST_DISCHARGE):
            warning = _(
                "Over the usual %(most)s. It takes a bore of %(bore)s.",
                most=amount(most, Dimension.LIQUID_SPEED, as_typed=True),
                bore=amount(bore_for_m(own, most), Dimension.BORE),
            )
        elif (
            (0 if pipe.hazen_williams_c else LAMINAR_BELOW) <= pipe.reynolds(own) < TURBULENT_ABOVE
        ):
            warning = _("The flow is not fully turbulent, so its friction is uncertain.")
        return SectionLoss(section, own, velocity, float(pipe.friction_m(own)), loss_m, warning)


def with_extra(system: System, k_s2_m5: float) -> System:
    return replace(system, common=Run([system.common, Resistance(k_s2_m5)]))


def station_of(layout: Layout, members: Sequence[Member]) -> Station | None:
    """Of those pumps, as worn as they are today."""
    if layout.system is None or not members:
        return None
    return Station(
        [one.pump for one in members],
        [one.today for one in members],
        layout.system,
        layout.record.arrangement,
        layout.density_kg_m3,
        storage=layout.record.control == Control.PIPEWORK,
    )
