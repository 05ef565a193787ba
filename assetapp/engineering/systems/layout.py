"""A described system as the engineering sees it: its pipes, its pumps and its liquid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from sqlmodel import Session, col, select

from analytics.arrays import Floats, Values, first_known
from analytics.hydraulics import water
from analytics.hydraulics.duty import Arrangement, DutyPoint, System, Unit, solve
from analytics.hydraulics.fittings import MATERIALS, change_of_bore_k, fittings_k, standard_bores_m
from analytics.hydraulics.head import G_M_S2, barometric_pressure_pa, npsh_available_m
from analytics.hydraulics.pipes import Element, Parallel, Pipe, Resistance, Run
from analytics.performance import ASSUMED_WATER_C
from analytics.pump import Pump
from analytics.signals import Quantity
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.state import outlook_in
from assetapp.engineering.systems.models import PumpSystem, Section, Side, SystemPump
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, Duty

# However worn a pump seems, it is left this share of its head.
_MIN_HEAD_SHARE = 0.05

# Sections that follow one another make a branch, and branches side by side make a group.
_Branch = list[Section]
_Group = list[_Branch]


@dataclass(frozen=True)
class Member:
    """A pump of a system. `head_share` is the share of its curve's head that wear has left."""

    asset: Asset
    pump: Pump
    trim: float
    head_share: float

    @property
    def has_curve(self) -> bool:
        """Whether it has a head curve with some flow and some head."""
        head = self.pump.curve.head
        return bool(head) and head.flows[-1] > 0 and head.values.max() > 0

    @cached_property
    def as_new(self) -> Unit:
        """The pump at its rated speed, with no wear."""
        return Unit(self.pump.curve, self.pump.curve_speed_ratio, self.trim)

    @cached_property
    def today(self) -> Unit:
        """The pump at its rated speed, as worn as it is."""
        return replace(self.as_new, head_share=self.head_share)


def member_of(session: Session, asset: Asset, trim: float = 1.0) -> Member:
    """The pump, with the wear that the health checks have shown against its own baseline."""
    drift = outlook_in(session.get(HealthState, asset.id)).drift(Quantity.HEAD)
    head_share = 1.0
    if drift and drift.shown:
        head_share = max(1 + drift.change, _MIN_HEAD_SHARE)
    return Member(asset, Machine.load(session, asset).pump(session), trim, head_share)


def bore_of(section: Section) -> float | None:
    """The bore in metres, as given or else from the nominal size and schedule."""
    return section.bore_m or standard_bores_m(section.schedule).get(section.nominal_in or 0)


@dataclass(frozen=True)
class Layout:
    """A system with its sections in the order of the flow, and its pumps in service by tag.

    Where a method takes two flows, `own_m3_s` is one pump's and `total_m3_s` is that of them all.
    """

    record: PumpSystem
    sections: Sequence[Section]
    members: Sequence[Member]

    @classmethod
    def load(cls, session: Session, record: PumpSystem) -> "Layout":
        query = select(Section).where(Section.system_id == record.id).order_by(col(Section.id))
        sides = list(Side)
        sections = sorted(session.exec(query), key=lambda section: sides.index(section.side))
        links = session.exec(select(SystemPump).where(SystemPump.system_id == record.id)).all()
        members = [
            member_of(session, link.asset, link.trim)
            for link in sorted(links, key=lambda link: link.asset.tag)
            if not link.asset.retired
        ]
        return cls(record, sections, members)

    @classmethod
    def of_pump(cls, session: Session, asset_id: int) -> "Layout | None":
        """The layout of the system that a pump belongs to, if there is one."""
        query = select(PumpSystem).join(SystemPump).where(SystemPump.asset_id == asset_id)
        record = session.exec(query).first()
        return cls.load(session, record) if record else None

    @property
    def in_series(self) -> bool:
        return self.record.arrangement == Arrangement.SERIES

    @cached_property
    def _first_pump(self) -> Pump:
        """The pump whose liquid is taken as the system's."""
        return self.members[0].pump if self.members else Pump()

    @cached_property
    def temperature_c(self) -> float:
        return float(first_known(self._first_pump.liquid_temperature_c, ASSUMED_WATER_C))

    @cached_property
    def density_kg_m3(self) -> float:
        water_kg_m3 = water.density_kg_m3(self._water_c)
        return float(first_known(self._first_pump.density_kg_m3, water_kg_m3))

    @property
    def _water_c(self) -> float:
        """The temperature, kept within the range of the formulas for water."""
        return min(max(self.temperature_c, 0.0), 200.0)

    def _as_head_m(self, level_m: float | None, pressure_pa: float | None) -> float:
        return (level_m or 0.0) + (pressure_pa or 0.0) / (self.density_kg_m3 * G_M_S2)

    @property
    def source_head_m(self) -> float:
        """The level of the source, plus the pressure on it as a head."""
        return self._as_head_m(self.record.suction_level_m, self.record.suction_pressure_pa)

    @property
    def static_m(self) -> float | None:
        """The static head. It is None until the delivery has a level or a pressure."""
        record = self.record
        if record.delivery_level_m is None and record.delivery_pressure_pa is None:
            return None
        delivery_head_m = self._as_head_m(record.delivery_level_m, record.delivery_pressure_pa)
        return delivery_head_m - self.source_head_m

    @cached_property
    def system(self) -> System | None:
        """The system curve, as fitted or else from the sections. None without a static head."""
        record = self.record
        if record.fitted_static_m is not None and record.fitted_k_s2_m5 is not None:
            return System(record.fitted_static_m, Resistance(record.fitted_k_s2_m5))
        if self.static_m is None:
            return None
        return System(
            self.static_m,
            common=self.run_of(Side.COMMON_SUCTION, Side.COMMON_DISCHARGE),
            each=self.run_of(Side.SUCTION, Side.DISCHARGE),
            drawdown_s_m2=self._drawdown_s_m2,
        )

    @property
    def _drawdown_s_m2(self) -> float:
        """How far a well's level falls for each m³/s. It is zero for any other source."""
        capacity_m2_s = self.record.specific_capacity_m2_s
        return 1 / capacity_m2_s if capacity_m2_s else 0.0

    @cached_property
    def usual(self) -> list[Member]:
        """The pumps that usually run together: all in series, and otherwise the duty pumps.

        With no duty pump it is the first. A pump with no head curve is left out.
        """
        members = [member for member in self.members if member.has_curve]
        if self.in_series:
            return members
        on_duty = [member for member in members if member.asset.duty == Duty.DUTY]
        return on_duty or members[:1]

    def duty(self, units: Sequence[Unit]) -> DutyPoint | None:
        """Where those pumps run on the system. None without a pump or a system curve."""
        if self.system is None or not units:
            return None
        return solve(units, self.system, self.record.arrangement)

    def suction_head_m(self, own_m3_s: Values, total_m3_s: Values) -> Floats:
        """The head at a pump's suction flange: that of the source, less drawdown and losses."""
        common_loss_m = self.run_of(Side.COMMON_SUCTION).loss_m(total_m3_s)
        own_loss_m = self.run_of(Side.SUCTION).loss_m(own_m3_s)
        drawdown_m = self._drawdown_s_m2 * total_m3_s
        return self.source_head_m - drawdown_m - (common_loss_m + own_loss_m)

    def npsh_available_m(self, own_m3_s: Values, total_m3_s: Values) -> Floats:
        """The NPSH available to a pump. It is NaN without the level of the source."""
        suction_m = self.suction_head_m(own_m3_s, total_m3_s)
        if self.record.suction_level_m is None:
            suction_m = np.full_like(suction_m, np.nan)
        pump = self._first_pump
        water_pa = water.vapour_pressure_pa(self.temperature_c) if pump.pumps_water else None
        return npsh_available_m(
            suction_m,
            barometric_pa=barometric_pressure_pa(self.record.site.altitude_m or 0.0),
            vapour_pa=first_known(pump.vapour_pressure_pa, water_pa),
            density_kg_m3=self.density_kg_m3,
        )

    def pipe_of(self, section: Section) -> Pipe | None:
        """One copy of a section's pipe with its fittings. None for equipment alone."""
        bore_m = bore_of(section)
        if bore_m is None:
            return None
        from_bore_m = section.from_bore_m or bore_m
        # The K of a change of bore is for the smaller bore's velocity, so refer it to this one's.
        velocity_head_ratio = (bore_m / min(from_bore_m, bore_m)) ** 4
        change_k = change_of_bore_k(from_bore_m, bore_m) * velocity_head_ratio

        material = MATERIALS[section.material]
        hazen_williams_c = section.hazen_williams_c or material.hazen_williams_c
        viscosity_pa_s = water.dynamic_viscosity_pa_s(self._water_c)
        return Pipe(
            length_m=section.length_m or 0.0,
            bore_m=bore_m,
            roughness_m=material.roughness_m
            if section.roughness_m is None
            else section.roughness_m,
            loss_k=fittings_k(section.fittings, bore_m) + change_k + (section.loss_k or 0.0),
            hazen_williams_c=hazen_williams_c if self.record.hazen_williams else None,
            viscosity_m2_s=float(viscosity_pa_s / water.density_kg_m3(self._water_c)),
        )

    def element_of(self, section: Section) -> Element:
        """A section's pipe and equipment, with all its copies side by side."""
        parts: list[Element] = []
        pipe = self.pipe_of(section)
        if pipe:
            parts.append(pipe)
        if section.equipment_loss_m and section.equipment_flow_m3_s:
            parts.append(Resistance(section.equipment_loss_m / section.equipment_flow_m3_s**2))
        copy = Run(parts)
        return copy if section.copies == 1 else Parallel([copy] * section.copies)

    def run_of(self, *sides: Side) -> Run:
        """All the pipework on those sides, as one element."""
        return Run([self._element_of_group(group) for group in self._groups(sides)])

    def flows_m3_s(self, own_m3_s: float, total_m3_s: float) -> Iterator[tuple[Section, float]]:
        """Each section, with the flow through all of its copies together."""
        for side in Side:
            side_m3_s = own_m3_s if side in (Side.SUCTION, Side.DISCHARGE) else total_m3_s
            for group in self._groups([side]):
                yield from self._flows_in_group(group, side_m3_s)

    def _flows_in_group(self, group: _Group, flow_m3_s: float) -> Iterator[tuple[Section, float]]:
        element = self._element_of_group(group)
        by_branch = element.flows_m3_s(flow_m3_s) if isinstance(element, Parallel) else [flow_m3_s]
        for branch, branch_m3_s in zip(group, by_branch, strict=True):
            for section in branch:
                yield section, float(branch_m3_s)

    def _groups(self, sides: Sequence[Side]) -> list[_Group]:
        """The groups on those sides, which follow one another.

        A section that names no group, or no branch, makes one of its own.
        """
        groups: dict[object, dict[object, _Branch]] = {}
        for section in self.sections:
            if section.side not in sides:
                continue
            group_key = (section.side, section.parallel_group.lower() or section.id)
            branch_key = section.branch.lower() or section.id
            branches = groups.setdefault(group_key, {})
            branches.setdefault(branch_key, []).append(section)
        return [list(branches.values()) for branches in groups.values()]

    def _element_of_group(self, group: _Group) -> Element:
        branches = [Run([self.element_of(section) for section in branch]) for branch in group]
        return Parallel(branches) if len(branches) > 1 else branches[0]
