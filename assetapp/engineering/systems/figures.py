"""What a system's page and report say of it: the duty point, the losses and the verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytics.energy.staging import Station
from analytics.hydraulics.changes import Resistances
from analytics.hydraulics.duty import State, System, Unit, solve
from analytics.hydraulics.pipes import (
    LAMINAR_BELOW,
    TURBULENT_ABOVE,
    Pipe,
    Resistance,
    Run,
    bore_for_m,
)
from assetapp.core.language.i18n import _
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems import wording
from assetapp.engineering.systems.layout import Layout, Member
from assetapp.engineering.systems.measured import Measured
from assetapp.engineering.systems.models import Control, Section, Side
from assetapp.maintenance.alerts.wording import stated

# Usual practice.
_MAX_SUCTION_VELOCITY_M_S = 2.0
_MAX_DISCHARGE_VELOCITY_M_S = 3.0
# The measured duty point is the median of this many of the latest.
_RECENT_POINTS = 3
# A difference under this share of the head is within what is known of any pipework.
_AGREEMENT = 0.05


@dataclass(frozen=True)
class PumpPoint:
    """Where one pump runs at the system's duty point."""

    member: Member
    flow_m3_s: float
    head_m: float
    state: State
    best_flow_share: float
    input_power_w: float
    npsha_m: float
    npshr_m: float


@dataclass(frozen=True)
class SectionLoss:
    """The head that one section loses. `flow_m3_s` is that through one of its copies."""

    section: Section
    flow_m3_s: float = np.nan
    velocity_m_s: float | None = None
    friction_m: float = np.nan
    loss_m: float = np.nan
    warning: str = ""

    @property
    def fittings_m(self) -> float:
        """The part of the loss that is in fittings and equipment."""
        return max(self.loss_m - self.friction_m, 0)


class Figures:
    """A system with the `chosen` pumps running, or else the usual ones.

    Pumps on drives run at `speed`, which is a share of their rated speed.
    """

    def __init__(self, layout: Layout, chosen: Sequence[Member] = (), speed: float = 1.0) -> None:
        self.layout = layout
        self.running = list(chosen or layout.usual)
        self.speed = speed
        self.station = station_of(layout, self.running)
        self.units: list[Unit] = []
        if self.station:
            self.units = self.station.at_speed(range(len(self.running)), speed)
        self.duty = layout.duty(self.units)

    @cached_property
    def pumps(self) -> list[PumpPoint]:
        """Each running pump at the duty point. It is empty if there is no duty point."""
        station = self.station
        duty = self.duty
        if station is None or duty is None:
            return []
        powers_w = station.power_w(range(len(self.units)), self.units, duty)
        points = []
        boost_m = 0.0  # what the pumps before it, in series, add to a pump's suction
        for index, (member, unit) in enumerate(zip(self.running, self.units, strict=True)):
            flow_m3_s = duty.flows_m3_s[index]
            best_flow_m3_s = (member.pump.best_flow_m3_s or np.nan) * unit.scale
            point = PumpPoint(
                member=member,
                flow_m3_s=flow_m3_s,
                head_m=duty.heads_m[index],
                state=duty.states[index],
                best_flow_share=flow_m3_s / best_flow_m3_s,
                input_power_w=powers_w[index],
                npsha_m=float(self.layout.npsh_available_m(flow_m3_s, duty.flow_m3_s)) + boost_m,
                # A trim leaves the impeller's eye, and so the NPSH required, as it was.
                npshr_m=float(unit.curve.least_npshr_m(flow_m3_s, unit.speed_ratio)),
            )
            points.append(point)
            if self.layout.in_series:
                boost_m += point.head_m - float(station.system.each.loss_m(flow_m3_s))
        return points

    @cached_property
    def losses(self) -> list[SectionLoss]:
        """Each section's loss at `loss_flow_m3_s`, in the order of the flow."""
        total_m3_s = self.loss_flow_m3_s
        if total_m3_s is None:
            return [SectionLoss(section) for section in self.layout.sections]
        own_m3_s = total_m3_s if self.layout.in_series else total_m3_s / self._pump_count
        flows = self.layout.flows_m3_s(own_m3_s, total_m3_s)
        return [self._loss(section, flow_m3_s) for section, flow_m3_s in flows]

    @property
    def loss_flow_m3_s(self) -> float | None:
        """The flow at which losses are shown.

        It is the flow required where demand sets the flow, and otherwise the duty point's. Either
        stands in for the other if that is unknown or zero.
        """
        required_m3_s = self.layout.record.required_flow_m3_s
        duty_m3_s = self.duty.flow_m3_s if self.duty else None
        if self.layout.record.control == Control.DEMAND:
            return required_m3_s or duty_m3_s or None
        return duty_m3_s or required_m3_s or None

    def needed_head_m(self, flow_m3_s: float) -> float:
        """The head that the running pumps must give together for a flow, or NaN if unknown."""
        system = self.layout.system
        if system is None:
            return np.nan
        if self.layout.in_series:
            own_losses_m = self._pump_count * system.each.loss_m(flow_m3_s)
            return float(system.common_head_m(flow_m3_s) + own_losses_m)
        return float(system.head_m(flow_m3_s, self._pump_count))

    @property
    def _pump_count(self) -> int:
        """With no pump to run, the pipework is worked out as for one."""
        return max(len(self.running), 1)

    def _loss(self, section: Section, flow_m3_s: float) -> SectionLoss:
        copy_m3_s = flow_m3_s / section.copies
        loss_m = float(self.layout.element_of(section).loss_m(flow_m3_s))
        pipe = self.layout.pipe_of(section)
        if pipe is None:
            return SectionLoss(section, copy_m3_s, friction_m=0.0, loss_m=loss_m)
        return SectionLoss(
            section,
            copy_m3_s,
            velocity_m_s=float(pipe.velocity_m_s(copy_m3_s)),
            friction_m=float(pipe.friction_m(copy_m3_s)),
            loss_m=loss_m,
            warning=_pipe_warning(pipe, section.side, copy_m3_s),
        )

    def verdict(
        self, measured: Measured, diagnosis: Resistances | None
    ) -> Iterator[tuple[str, str]]:
        """What to tell the user of the system, as sentences with their tones."""
        layout = self.layout
        yield from self._on_requirement()
        yield from self._on_readings(measured)
        for statement in wording.statements(layout.record, diagnosis).values():
            yield stated(statement), "warning"

        worn = [member for member in layout.members if member.head_share < 1]
        for member in worn:
            text = _(
                "%(tag)s is worn: it has lost %(share)s of its head.",
                tag=member.asset.tag,
                share=amount(1 - member.head_share, Dimension.SHARE),
            )
            yield text, "warning"

        if diagnosis and layout.record.control == Control.PIPEWORK:
            if not diagnosis.shifts:
                yield _("The system's resistance has not changed."), "good"
            if worn or diagnosis.shifts:
                yield from self._on_lost_flow(diagnosis)

    def _on_requirement(self) -> Iterator[tuple[str, str]]:
        """Whether the pumps deliver at all, and whether they give the flow that is required."""
        duty = self.duty
        required_m3_s = self.layout.record.required_flow_m3_s
        if duty is None:
            return
        if not duty.delivers:
            text = _(
                "It cannot deliver: the static head is %(static)s, and shut-off %(most)s.",
                static=_head(self.needed_head_m(0)),
                most=_head(duty.head_m),
            )
            yield text, "critical"
        elif required_m3_s and duty.flow_m3_s >= required_m3_s:
            text = _(
                "It can give %(flow)s, and %(required)s is required.",
                flow=_flow(duty.flow_m3_s),
                required=_flow(required_m3_s),
            )
            yield text, "good"
        elif required_m3_s:
            yield self._shortfall(duty.flow_m3_s, required_m3_s), "warning"

    def _shortfall(self, flow_m3_s: float, required_m3_s: float) -> str:
        text = _(
            "As described it gives %(flow)s, short of the %(required)s required, which takes "
            "%(head)s.",
            flow=_flow(flow_m3_s),
            required=_flow(required_m3_s),
            head=_head(self.needed_head_m(required_m3_s)),
        )
        if not self.losses or self.layout.record.fitted:
            return text
        largest = max(self.losses, key=lambda loss: loss.loss_m)
        where = _(
            "The largest loss is %(head)s, in “%(name)s”.",
            head=_head(largest.loss_m),
            name=largest.section.name,
        )
        return f"{text} {where}"

    def _on_readings(self, measured: Measured) -> Iterator[tuple[str, str]]:
        """How the latest measured points compare with the system curve."""
        layout = self.layout
        if measured.time_ms.size == 0 or layout.system is None:
            return
        points = measured.against(layout, layout.system)
        recent = slice(-_RECENT_POINTS, None)
        flow_m3_s = float(np.median(points.flow_m3_s[recent]))
        head_m = float(np.median(points.head_m[recent]))
        excess_m = float(np.median(points.loss_m[recent] - points.predicted_m[recent]))

        gap = _head(abs(excess_m))
        tone = "neutral"
        if abs(excess_m) <= _AGREEMENT * head_m:
            comparison = _("That agrees with the system curve.")
            tone = "good"
        elif excess_m < 0:
            comparison = _("That is %(gap)s under the system curve.", gap=gap)
        elif layout.record.control == Control.DEMAND:
            comparison = _("Of that, the valves throw away %(gap)s.", gap=gap)
            tone = "warning"
        else:
            comparison = _("That is %(gap)s over the system curve.", gap=gap)
        point = _("Measured: %(flow)s at %(head)s.", flow=_flow(flow_m3_s), head=_head(head_m))
        yield f"{point} {comparison}", tone

    def _on_lost_flow(self, diagnosis: Resistances) -> Iterator[tuple[str, str]]:
        """How much of the change in flow is due to the pumps' wear, and how much to the system."""
        system = self.layout.system
        worn_units = self.units
        if system is None or not worn_units:
            return
        new_units = [replace(unit, head_share=1.0) for unit in worn_units]
        sound_system = _with_extra_resistance(system, diagnosis.sound_extra_k_s2_m5)
        present_system = _with_extra_resistance(system, diagnosis.present_extra_k_s2_m5)
        arrangement = self.layout.record.arrangement
        sound_m3_s = solve(new_units, sound_system, arrangement).flow_m3_s
        worn_m3_s = solve(worn_units, sound_system, arrangement).flow_m3_s
        present_m3_s = solve(worn_units, present_system, arrangement).flow_m3_s

        if worn_m3_s >= sound_m3_s:
            on_wear = _("It gave %(flow)s, and shows no wear.", flow=_flow(sound_m3_s))
        else:
            on_wear = _(
                "Of the %(flow)s that it gave, wear has cost %(wear)s.",
                flow=_flow(sound_m3_s),
                wear=_flow(sound_m3_s - worn_m3_s),
            )
        change = _flow(abs(worn_m3_s - present_m3_s))
        if present_m3_s <= worn_m3_s:
            on_system = _("The change in the system has cost %(flow)s.", flow=change)
        else:
            on_system = _("The changed system takes %(flow)s more.", flow=change)
        yield f"{on_wear} {on_system}", "neutral"


def _pipe_warning(pipe: Pipe, side: Side, flow_m3_s: float) -> str:
    """A sentence if the flow is too fast, or too slow for the friction law."""
    on_suction = side in (Side.SUCTION, Side.COMMON_SUCTION)
    max_m_s = _MAX_SUCTION_VELOCITY_M_S if on_suction else _MAX_DISCHARGE_VELOCITY_M_S
    if pipe.velocity_m_s(flow_m3_s) > max_m_s:
        return _(
            "Over the usual %(most)s. It takes a bore of %(bore)s.",
            most=amount(max_m_s, Dimension.LIQUID_SPEED, as_typed=True),
            bore=amount(bore_for_m(flow_m3_s, max_m_s), Dimension.BORE),
        )
    # Darcy-Weisbach holds for laminar flow too, but Hazen-Williams does not.
    uncertain_from = 0 if pipe.hazen_williams_c else LAMINAR_BELOW
    if uncertain_from <= pipe.reynolds(flow_m3_s) < TURBULENT_ABOVE:
        return _("The flow is not fully turbulent, so its friction is uncertain.")
    return ""


def station_of(layout: Layout, members: Sequence[Member]) -> Station | None:
    """Those pumps on the system, as worn as they are today. None without a pump or a system."""
    if layout.system is None or not members:
        return None
    return Station(
        pumps=[member.pump for member in members],
        units=[member.today for member in members],
        system=layout.system,
        arrangement=layout.record.arrangement,
        density_kg_m3=layout.density_kg_m3,
        storage=layout.record.control == Control.PIPEWORK,
    )


def _with_extra_resistance(system: System, k_s2_m5: float) -> System:
    return replace(system, common=Run([system.common, Resistance(k_s2_m5)]))


def _flow(flow_m3_s: float) -> str:
    return amount(flow_m3_s, Dimension.FLOW)


def _head(head_m: float) -> str:
    return amount(head_m, Dimension.HEIGHT)
