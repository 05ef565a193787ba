"""A described system as the engineering sees it: its pipes, its pumps and its liquid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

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


@dataclass(frozen=True)
class Member:
    """A pump of a system. `head_share` is the head that it has left, of its curve's."""

    asset: Asset
    pump: Pump
    trim: float
    head_share: float

    @property
    def has_curve(self) -> bool:
        head = self.pump.curve.head
        return bool(head) and head.flows[-1] > 0 and head.values.max() > 0

    @cached_property
    def as_new(self) -> Unit:
        """At its rated speed."""
        return Unit(self.pump.curve, self.pump.curve_speed_ratio, self.trim)

    @cached_property
    def today(self) -> Unit:
        return replace(self.as_new, head_share=self.head_share)


def member_of(session: Session, asset: Asset, trim: float = 1.0) -> Member:
    """Wear is what the health checks have shown against the pump's own baseline."""
    drift = outlook_in(session.get(HealthState, asset.id)).drift(Quantity.HEAD)
    share = max(1 + drift.change, 0.05) if drift and drift.shown else 1.0
    return Member(asset, Machine.load(session, asset).pump(session), trim, share)


def bore_of(section: Section) -> float | None:
    return section.bore_m or standard_bores_m(section.schedule).get(section.nominal_in or 0)


@dataclass(frozen=True)
class Layout:
    record: PumpSystem
    sections: Sequence[Section]
    members: Sequence[Member]  # those in service

    @classmethod
    def load(cls, session: Session, record: PumpSystem) -> "Layout":
        sections = select(Section).where(Section.system_id == record.id).order_by(col(Section.id))
        links = session.exec(select(SystemPump).where(SystemPump.system_id == record.id)).all()
        return cls(
            record,
            sorted(session.exec(sections), key=lambda one: list(Side).index(one.side)),
            [
                member_of(session, link.asset, link.trim)
                for link in sorted(links, key=lambda link: link.asset.tag)
                if not link.asset.retired
            ],
        )

    @classmethod
    def of_pump(cls, session: Session, asset_id: int) -> "Layout | None":
        query = select(PumpSystem).join(SystemPump).where(SystemPump.asset_id == asset_id)
        record = session.exec(query).first()
        return cls.load(session, record) if record else None

    @cached_property
    def _liquid(self) -> Pump:
        return self.members[0].pump if self.members else Pump()

    @cached_property
    def temperature_c(self) -> float:
        return float(first_known(self._liquid.liquid_temperature_c, ASSUMED_WATER_C))

    @cached_property
    def density_kg_m3(self) -> float:
        return float(first_known(self._liquid.density_kg_m3, water.density_kg_m3(self._water_c)))

    @property
    def _water_c(self) -> float:
        return min(max(self.temperature_c, 0.0), 200.0)

    def _as_head_m(self, level_m: float | None, pressure_pa: float | None) -> float:
        return (level_m or 0.0) + (pressure_pa or 0.0) / (self.density_kg_m3 * G_M_S2)

    @property
    def source_head_m(self) -> float:
        return self._as_head_m(self.record.suction_level_m, self.record.suction_pressure_pa)

    @property
    def static_m(self) -> float | None:
        """From the levels and pressures; None until the delivery's is given."""
        record = self.record
        if record.delivery_level_m is None and record.delivery_pressure_pa is None:
            return None
        return (
            self._as_head_m(record.delivery_level_m, record.delivery_pressure_pa)
            - self.source_head_m
        )

    @cached_property
    def system(self) -> System | None:
        """None while too little is known."""
        record = self.record
        if record.fitted_static_m is not None and record.fitted_k_s2_m5 is not None:
            return System(record.fitted_static_m, Resistance(record.fitted_k_s2_m5))
        if (static_m := self.static_m) is None:
            return None
        common = self.run_of(Side.COMMON_SUCTION, Side.COMMON_DISCHARGE)
        return System(
            static_m, common, self.run_of(Side.SUCTION, Side.DISCHARGE), self._drawdown_s_m2
        )

    @property
    def _drawdown_s_m2(self) -> float:
        return 1 / capacity if (capacity := self.record.specific_capacity_m2_s) else 0.0

    @cached_property
    def usual(self) -> list[Member]:
        """Those that run together: all in series, and otherwise the duty pumps."""
        members = [one for one in self.members if one.has_curve]
        if self.record.arrangement == Arrangement.SERIES:
            return members
        return [one for one in members if one.asset.duty == Duty.DUTY] or members[:1]

    def duty(self, units: Sequence[Unit]) -> DutyPoint | None:
        return solve(units, self.system, self.record.arrangement) if self.system and units else None

    def suction_head_m(self, own_m3_s: Values, total_m3_s: Values) -> Floats:
        """At a pump's suction flange, from the level."""
        common_m = self.run_of(Side.COMMON_SUCTION).loss_m(total_m3_s)
        lost_m = common_m + self.run_of(Side.SUCTION).loss_m(own_m3_s)
        return self.source_head_m - self._drawdown_s_m2 * total_m3_s - lost_m

    def npsh_available_m(self, own_m3_s: Values, total_m3_s: Values) -> Floats:
        """Unknown without the suction level."""
        liquid, known = self._liquid, self.record.suction_level_m is not None
        of_water = water.vapour_pressure_pa(self.temperature_c) if liquid.pumps_water else None
        return npsh_available_m(
            self.suction_head_m(own_m3_s, total_m3_s) + (0 if known else float("nan")),
            barometric_pressure_pa(self.record.site.altitude_m or 0.0),
            first_known(liquid.vapour_pressure_pa, of_water),
            self.density_kg_m3,
        )

    def pipe_of(self, section: Section) -> Pipe | None:
        if (bore_m := bore_of(section)) is None:
            return None
        material, from_m = MATERIALS[section.material], section.from_bore_m or bore_m
        # That of a change of bore is for the smaller one's velocity.
        change_k = change_of_bore_k(from_m, bore_m) * (bore_m / min(from_m, bore_m)) ** 4
        hazen_c = section.hazen_williams_c or material.hazen_williams_c
        viscosity = water.dynamic_viscosity_pa_s(self._water_c) / water.density_kg_m3(self._water_c)
        return Pipe(
            section.length_m or 0.0,
            bore_m,
            material.roughness_m if section.roughness_m is None else section.roughness_m,
            fittings_k(section.fittings, bore_m) + change_k + (section.loss_k or 0.0),
            hazen_c if self.record.hazen_williams else None,
            viscosity_m2_s=float(viscosity),
        )

    def element_of(self, section: Section) -> Element:
        """With all its copies."""
        loss_m, flow = section.equipment_loss_m, section.equipment_flow_m3_s
        equipment = Resistance(loss_m / flow**2) if loss_m and flow else None
        one = Run(list(filter(None, [self.pipe_of(section), equipment])))
        return one if section.copies == 1 else Parallel([one] * section.copies)

    def run_of(self, *sides: Side) -> Run:
        return Run([self._joined(group) for group in self._groups(sides)])

    def flows_m3_s(self, own_m3_s: float, total_m3_s: float) -> Iterator[tuple[Section, float]]:
        """Through each section, with all its copies, when one pump and all give those flows."""
        for side in Side:
            flow = own_m3_s if side in (Side.SUCTION, Side.DISCHARGE) else total_m3_s
            for group in self._groups([side]):
                joined = self._joined(group)
                shares = joined.flows_m3_s(flow) if isinstance(joined, Parallel) else [flow]
                for branch, share in zip(group, shares, strict=True):
                    yield from ((section, float(share)) for section in branch)

    def _groups(self, sides: Sequence[Side]) -> list[list[list[Section]]]:
        """What follows one another; in each, what lies side by side; and in each, its sections."""
        groups: dict[object, dict[object, list[Section]]] = {}
        for section in (one for one in self.sections if one.side in sides):
            group = section.side, section.parallel_group.lower() or section.id
            branch = section.branch.lower() or section.id
            groups.setdefault(group, {}).setdefault(branch, []).append(section)
        return [list(branches.values()) for branches in groups.values()]

    def _joined(self, group: list[list[Section]]) -> Element:
        branches = [Run([self.element_of(section) for section in branch]) for branch in group]
        return Parallel(branches) if len(branches) > 1 else branches[0]
